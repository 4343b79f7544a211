//! Everything that `check` says of one joint.

use fairline_model::measure::{Joint, JointClass, MAX_CURVATURE_JUMP, MAX_KINK};
use fairline_model::{Chain, Point, Segment, Vector};
use serde::Serialize;

/// A denominator under this share of the lengths around it is rounding noise, and gives no ratio.
const VANISHING: f64 = 1e-9;

/// What a joint or a seam is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Class {
    /// The two sides do not meet.
    Gap,
    /// G0, and it turns more than the corner angle.
    Corner,
    /// G0 between two lines, at less than the corner angle.
    Facet,
    /// G0, at less than the corner angle.
    Kink,
    /// One tangent, but the curvature jumps.
    G1,
    /// One tangent and one curvature.
    G2,
}

impl Class {
    pub(super) fn of(class: JointClass, touching: bool) -> Self {
        match class {
            _ if !touching => Self::Gap,
            JointClass::G2 => Self::G2,
            JointClass::G1 => Self::G1,
            JointClass::Corner => Self::Corner,
            JointClass::Facet => Self::Facet,
            _ => Self::Kink,
        }
    }
}

/// The findings for one joint.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct JointCheck {
    /// The number of segments before it; the seam of a closed chain is 0.
    pub number: usize,
    /// Where it is.
    pub point: [f64; 3],
    /// What it is.
    pub class: Class,
    /// Whether it makes the check fail.
    pub fault: bool,
    /// Whether the position carries over.
    pub g0: bool,
    /// Whether the tangent does too.
    pub g1: bool,
    /// Whether the curvature does too.
    pub g2: bool,
    /// Whether the first derivative carries over, on the source's knots or else on equal ones.
    pub c1: bool,
    /// Whether the second derivative does too.
    pub c2: bool,
    /// The angle between the tangents, in degrees.
    pub angle: f64,
    /// The curvature before and after. In a plane of constant z, a turn to the right is negative.
    pub curvatures: [f64; 2],
    /// The change of the curvature vector, as a share of the larger curvature or of one over the chain's size.
    pub jump: f64,
    /// The papers' ratios, where both segments are polynomials up to cubics.
    pub ratios: Option<Ratios>,
}

/// Ratios of the control points `b0` to `b6` of two cubics that meet at `b3`. One with no value is `None`.
///
/// With `c` where the legs `b1 b2` and `b4 b5` meet, G2 is `r * r == r0 * r1` (Farin and Hansford, *The
/// Essentials of CAGD*, chapter 9).
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Ratios {
    /// The incoming handle over the outgoing one.
    pub r: Option<f64>,
    /// `b1 b2` over `b2 c`.
    pub r0: Option<f64>,
    /// `c b4` over `b4 b5`.
    pub r1: Option<f64>,
    /// `(b3 - 2 b2 + b1) / (b3 - 2 b4 + b5)` for x, y and z (Roach and Forrest, NASA CR-173593).
    pub second_differences: [Option<f64>; 3],
}

impl JointCheck {
    pub(super) fn of(chain: &Chain, size: f64, joint: &Joint, corner_angle: f64, tolerance: f64) -> Self {
        let (incoming, outgoing) = (&chain.segments[joint.previous], &chain.segments[joint.index]);
        let g0 = incoming.end().distance(outgoing.start()) <= tolerance;
        let class = Class::of(joint.class(corner_angle), g0);
        let (g1, g2) = (matches!(class, Class::G1 | Class::G2), class == Class::G2);
        let derivatives = |index: usize, t: f64| {
            let span = chain.spans.as_ref().and_then(|spans| spans.get(index)).unwrap_or(&1.0);
            let [_, first, second] = chain.segments[index].jet(t);
            (first / span, second / span / span)
        };
        let (before, after) = (derivatives(joint.previous, 1.0), derivatives(joint.index, 0.0));
        let c1 = g1 && agree(before.0, after.0, MAX_KINK, 0.0);
        let c2 = c1 && g2 && agree(before.1, after.1, MAX_CURVATURE_JUMP, after.0.length_squared() / size);
        let flat = [incoming, outgoing].iter().flat_map(|s| s.points()).all(|p| p.z == joint.point().z);
        Self {
            number: joint.index,
            point: joint.point().to_array(),
            class,
            fault: false,
            g0,
            g1,
            g2,
            c1,
            c2,
            angle: joint.turn.to_degrees(),
            curvatures: [joint.before.bend, joint.after.bend]
                .map(|bend| if flat { bend.z } else { bend.length() }),
            jump: joint.jump,
            ratios: Ratios::of(incoming, outgoing),
        }
    }
}

/// Whether two vectors differ by at most `share` of the longer, or of `floor`.
fn agree(a: Vector, b: Vector, share: f64, floor: f64) -> bool {
    a.distance(b) <= share * a.length().max(b.length()).max(floor)
}

impl Ratios {
    fn of(incoming: &Segment, outgoing: &Segment) -> Option<Self> {
        let ([_, b1, b2, b3], [_, b4, b5, _]) = (incoming.as_cubic()?, outgoing.as_cubic()?);
        let noise = VANISHING * (incoming.reach() + outgoing.reach());
        let ratio = |above: f64, below: f64| (below.abs() > noise).then(|| above / below);
        let (before, after) = ((b3 - b2) - (b2 - b1), (b3 - b4) - (b4 - b5));
        let reaches = legs_meet([b1, b2], [b5, b4]);
        Some(Self {
            r: ratio(b2.distance(b3), b3.distance(b4)),
            r0: reaches.and_then(|(beyond, _)| ratio(b1.distance(b2), beyond)),
            r1: reaches.and_then(|(_, beyond)| ratio(beyond, b4.distance(b5))),
            second_differences: [0, 1, 2].map(|axis| ratio(before[axis], after[axis])),
        })
    }
}

/// How far beyond its second point each leg comes closest to the other's line; `None` if they are parallel.
fn legs_meet([a0, a1]: [Point; 2], [b0, b1]: [Point; 2]) -> Option<(f64, f64)> {
    let (u, v) = ((a1 - a0).try_normalize()?, (b1 - b0).try_normalize()?);
    let normal = u.cross(v);
    let along = |other: Vector| (b1 - a1).cross(other).dot(normal) / normal.length_squared();
    (normal.length() > VANISHING).then(|| (along(v), along(u)))
}
