//! The measures behind `fairline check`, which every result is also held to.

mod distance;
mod joints;

pub use distance::{Polyline, deviation, flatten};
pub use joints::{CORNER_ANGLE, Joint, JointClass, MAX_CURVATURE_JUMP, MAX_KINK, each_joint, joints};
