//! Curves that are G2 and within the tolerance by construction, though neither lean nor fair.

use fairline_model::interpolate::{Ends, spline};
use fairline_model::{Point, Segment, Vector};

use super::simplify::simplify;
use crate::cubic::angle;

/// The shares of the tolerance that simplifying, rounding and leading in to a given tangent may take.
const SIMPLIFYING: f64 = 0.4;
const ROUNDING: f64 = 0.45;
const LEADING: f64 = 0.1;

/// The spline through every point. Its knots go with the root of each step, which keeps it from looping.
pub(super) fn threaded(path: &[Point], closed: bool) -> Option<Vec<Segment>> {
    let spans: Vec<_> = path.windows(2).map(|step| step[0].distance(step[1]).sqrt()).collect();
    let ends = if closed { Ends::Closed } else { Ends::Open(None, None) };
    let cubics = spline(&path[..path.len() - usize::from(closed)], &spans, ends)?;
    Some(cubics.into_iter().map(Segment::cubic).collect())
}

/// A simplified `path` with every vertex rounded. Its ends are flat, and run along `tangents` where given.
pub(super) fn rounded(path: &[Point], tangents: [Option<Vector>; 2], tolerance: f64) -> Vec<Segment> {
    let mut vertices: Vec<_> = simplify(path, SIMPLIFYING * tolerance).into_iter().map(|i| path[i]).collect();
    vertices.dedup();
    for tangent in [tangents[0], tangents[1].map(|tangent| -tangent)] {
        if let (Some(tangent), [end, next, ..]) = (tangent, &vertices[..]) {
            let turn = angle(tangent, *next - *end);
            let lead = (LEADING * tolerance / turn.min(1.0)).min(0.3 * end.distance(*next));
            vertices.insert(1, *end + tangent * lead);
        }
        vertices.reverse();
    }
    let (mut segments, mut at) = (Vec::new(), path[0]);
    for corner in vertices.windows(3) {
        let (behind, ahead) = (corner[0] - corner[1], corner[2] - corner[1]);
        // With both handles on the vertex the ends are flat, and the middle is an eighth of the legs' sum away.
        let reach = 8.0 * ROUNDING * tolerance / (behind.normalize() + ahead.normalize()).length();
        let reach = reach.min(4.0 * behind.length().min(ahead.length()));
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
