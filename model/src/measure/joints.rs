//! How smoothly segments meet.

use crate::segment::NEGLIGIBLE;
use crate::{Chain, Frame, Point, Segment};

/// The usual corner angle, in radians: ten degrees.
pub const CORNER_ANGLE: f64 = std::f64::consts::PI / 18.0;
/// Tangents this close, in radians, are one: about what six written digits leave of an exact tangent.
pub const MAX_KINK: f64 = 1e-3;
/// Curvatures that differ by this share are one: a curvature comb does not show it.
pub const MAX_CURVATURE_JUMP: f64 = 0.01;

/// Where two segments meet.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Joint {
    /// The index of the segment that starts here. The seam of a closed chain comes first.
    pub index: usize,
    /// The index of the segment that ends here.
    pub previous: usize,
    /// The end of the incoming segment.
    pub before: Frame,
    /// The start of the outgoing segment.
    pub after: Frame,
    /// The angle between the tangents, in radians.
    pub turn: f64,
    /// The change of curvature, as a share of the larger curvature or of one over the chain's size.
    pub jump: f64,
    /// Whether both segments are straight.
    pub between_lines: bool,
}

/// What a joint is, for a given corner angle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum JointClass {
    /// It turns more than the corner angle.
    Corner,
    /// Two lines meet at less than the corner angle: a shallow corner, or a curve exported as a polyline.
    Facet,
    /// The tangent jumps, by less than the corner angle.
    Kink,
    /// One tangent, but the curvature jumps.
    G1,
    /// One tangent and one curvature.
    G2,
}

impl Joint {
    /// Measures the joint from `incoming` to `outgoing` on a chain of the given size. Both indices are zero.
    pub fn between(incoming: &Segment, outgoing: &Segment, size: f64) -> Self {
        let (before, after) = (incoming.frame(1.0), outgoing.frame(0.0));
        let scale = before.bend.length().max(after.bend.length()).max(size.recip());
        Self {
            index: 0,
            previous: 0,
            before,
            after,
            turn: 2.0 * (before.tangent.distance(after.tangent) / 2.0).min(1.0).asin(),
            jump: before.bend.distance(after.bend) / scale,
            between_lines: incoming.is_straight() && outgoing.is_straight(),
        }
    }

    /// Where it is.
    pub fn point(&self) -> Point {
        self.after.point
    }

    /// Whether tangent and curvature both carry over.
    pub fn is_g2(&self) -> bool {
        self.turn <= MAX_KINK && self.jump <= MAX_CURVATURE_JUMP
    }

    /// What the joint is if those that turn more than `corner_angle` radians are corners.
    pub fn class(&self, corner_angle: f64) -> JointClass {
        match self.turn {
            _ if self.is_g2() => JointClass::G2,
            turn if turn <= MAX_KINK => JointClass::G1,
            turn if turn > corner_angle => JointClass::Corner,
            _ if self.between_lines => JointClass::Facet,
            _ => JointClass::Kink,
        }
    }

    /// Whether `smooth` should mend it, and `check` calls it a fault.
    pub fn is_fault(&self, corner_angle: f64) -> bool {
        matches!(self.class(corner_angle), JointClass::Kink | JointClass::G1)
    }
}

/// Every joint of `chain`, in order. Segments of no length are passed over.
pub fn joints(chain: &Chain) -> Vec<Joint> {
    each_joint(chain).collect()
}

/// The same as [`joints`], one at a time, for chains too long to hold them all.
pub fn each_joint(chain: &Chain) -> impl Iterator<Item = Joint> + '_ {
    let size = chain.size();
    let real =
        move || (0..chain.segments.len()).filter(move |&i| chain.segments[i].reach() > NEGLIGIBLE * size);
    let mut behind = real().next_back().filter(|_| chain.closed);
    real().filter_map(move |index| {
        let previous = behind.replace(index)?;
        Some(Joint {
            index,
            previous,
            ..Joint::between(&chain.segments[previous], &chain.segments[index], size)
        })
    })
}
