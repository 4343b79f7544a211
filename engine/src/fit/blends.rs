//! The last resort: a simplified polyline with every vertex rounded. It is G2 and within the tolerance by
//! construction, though neither lean nor fair.

use fairline_model::{Point, Segment};

use super::simplify::simplify;

/// The shares of the tolerance that simplifying and rounding may take.
const SIMPLIFYING: f64 = 0.45;
const ROUNDING: f64 = 0.45;

pub(super) fn blends(path: &[Point], tolerance: f64) -> Vec<Segment> {
    let mut vertices: Vec<_> = simplify(path, SIMPLIFYING * tolerance).into_iter().map(|i| path[i]).collect();
    vertices.dedup();
    let (mut segments, mut at) = (Vec::new(), path[0]);
    for corner in vertices.windows(3) {
        let (behind, ahead) = (corner[0] - corner[1], corner[2] - corner[1]);
        // With both handles on the vertex the ends are flat, and the middle is an eighth of the legs' sum away.
        let reach = 8.0 * ROUNDING * tolerance / (behind.normalize() + ahead.normalize()).length();
        let [from, to] = [behind, ahead].map(|leg| corner[1] + leg * (reach / leg.length()).min(0.5));
        if at.distance(from) > 1e-3 * behind.length() {
            segments.push(Segment::line(at, from));
            at = from;
        }
        segments.push(Segment::cubic([at, corner[1], corner[1], to]));
        at = to;
    }
    segments.push(Segment::line(at, path[path.len() - 1]));
    segments
}
