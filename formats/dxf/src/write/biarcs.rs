//! Tangent arcs in place of a plane curve, for versions that have no SPLINE.

use fairline_model::glam::DVec2;
use fairline_model::{Point, Segment};

/// The error falls eightfold with each halving, so this many leave 1e-9 of it.
const MAX_HALVINGS: usize = 10;
/// The error of a biarc has up to four humps; this many samples find them to a tenth.
const SAMPLES: usize = 16;
/// A piece whose ends turn further from its chord, in radians, is halved without being measured.
const MAX_END_ANGLE: f64 = 1.0;

/// Adds the start and the bulge of each arc, for a `segment` that is parallel to the xy plane.
pub(super) fn push(vertices: &mut Vec<(Point, f64)>, segment: &Segment, accuracy: f64) {
    let mut pending = vec![(0.0, 1.0, 0)];
    while let Some((from, to, depth)) = pending.pop() {
        let (start, end) = (segment.frame(from), segment.frame(to));
        let chord = (end.point - start.point).truncate();
        let [leaving, arriving] = [start, end].map(|frame| angle(chord, frame.tangent.truncate()));
        // The arcs meet on the chord's perpendicular bisector.
        let joint = (chord + chord.perp() * ((leaving - arriving) / 4.0).tan()) / 2.0;
        let half_sweeps = [-(3.0 * leaving + arriving) / 4.0, (leaving + 3.0 * arriving) / 4.0];
        let error = |i: usize| {
            let point = (segment.at(from + (to - from) * i as f64 / SAMPLES as f64) - start.point).truncate();
            match (point - joint).dot(chord) < 0.0 {
                true => off_arc(point, joint, half_sweeps[0]),
                false => off_arc(point - joint, chord - joint, half_sweeps[1]),
            }
        };
        let tame = leaving.abs().max(arriving.abs()) <= MAX_END_ANGLE && chord != DVec2::ZERO;
        if tame && (depth == MAX_HALVINGS || (1..SAMPLES).all(|i| error(i) <= 0.9 * accuracy)) {
            let starts = [start.point, start.point + joint.extend(0.0)];
            vertices.extend(starts.into_iter().zip(half_sweeps.map(|half| (half / 2.0).tan())));
        } else if depth == MAX_HALVINGS {
            vertices.push((start.point, 0.0));
        } else {
            let middle = 0.5 * (from + to);
            pending.extend([(middle, to, depth + 1), (from, middle, depth + 1)]);
        }
    }
}

fn angle(from: DVec2, to: DVec2) -> f64 {
    from.perp_dot(to).atan2(from.dot(to))
}

/// The distance, to first order, from `point` to the arc from the origin along `chord`. It needs no centre.
fn off_arc(point: DVec2, chord: DVec2, half_sweep: f64) -> f64 {
    let tangent = DVec2::from_angle(-half_sweep).rotate(chord.normalize());
    (half_sweep.sin() / chord.length() * point.length_squared() - tangent.perp_dot(point)).abs()
}
