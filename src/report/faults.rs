//! The rows of the page's table of what is not mended.

use fairline_model::Point;
use fairline_model::measure::{JointClass, MAX_KINK};
use fairline_model::surface::Seam;
use serde::Serialize;

use super::packing::Short;
use super::scene::Curve;

#[derive(Serialize)]
pub(super) struct Fault {
    part: usize,
    kind: FaultKind,
    size: Short,
    point: [f64; 3],
}

/// Each with the measure of its size.
#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
enum FaultKind {
    /// In tolerances.
    Strays,
    /// In units of length.
    Gap,
    /// In radians.
    Kink,
    /// As a share of the larger curvature.
    Jump,
}

impl Fault {
    /// Where the curve strays, and its joints that are not G2.
    pub fn of_curve(curve: &Curve, part: usize, corner_angle: f64) -> Vec<Self> {
        let Some(after) = curve.after else { return Vec::new() };
        let fault = |kind, size, point: Point| Self { part, kind, size: Short(size), point: point.into() };
        let joints = after.joints().into_iter().filter_map(|joint| match joint.class(corner_angle) {
            JointClass::Kink => Some(fault(FaultKind::Kink, joint.turn, joint.point())),
            JointClass::G1 => Some(fault(FaultKind::Jump, joint.jump, joint.point())),
            _ => None,
        });
        let stray = curve.excess().zip(curve.deviation).and_then(|(excess, deviation)| {
            Some(fault(FaultKind::Strays, excess, after.farthest_place(&curve.before, deviation)?))
        });
        stray.into_iter().chain(joints).collect()
    }

    pub fn of_seam(seam: &Seam, part: usize) -> Self {
        let (kind, size) = match seam.turn {
            _ if seam.torn => (FaultKind::Gap, seam.gap),
            turn if turn > MAX_KINK => (FaultKind::Kink, turn),
            _ => (FaultKind::Jump, seam.jump),
        };
        Self { part, kind, size: Short(size), point: seam.point.into() }
    }
}
