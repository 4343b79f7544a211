//! The measures behind `fairline check`, which every result is also held to.

mod distance;
mod joints;
mod mismatch;

pub use distance::{Polyline, deviation, distance_to_edge, flatten, polyline_deviation};
pub use joints::{CORNER_ANGLE, Joint, JointClass, MAX_CURVATURE_JUMP, MAX_KINK, each_joint, joints};
pub use mismatch::describe_mismatch;
