//! Polylines with fewer vertices, and the noise on a run of points.

use fairline_model::measure::distance_to_edge;
use fairline_model::{Point, Vector};

/// Past this depth the data is too lopsided for Douglas and Peucker's split, and is halved instead.
const MAX_DEPTH: usize = 24;
/// Places at which noise is sampled: their median is then good to a few percent.
const NOISE_SAMPLES: usize = 1000;

/// The vertex between `from` and `to` that is farthest from their chord, and how far.
pub(super) fn farthest(path: &[Point], from: usize, to: usize) -> (usize, f64) {
    let distances = (from + 1..to).map(|i| (i, distance_to_edge(path[i], path[from], path[to])));
    distances.fold((from, 0.0), |best, next| if next.1 > best.1 { next } else { best })
}

/// The indices, ends included, of a polyline within `tolerance` of `path`.
pub(super) fn simplify(path: &[Point], tolerance: f64) -> Vec<usize> {
    let mut kept = vec![0];
    let mut pending = vec![(0, path.len() - 1, 0)];
    while let Some((from, to, depth)) = pending.pop() {
        let (vertex, distance) = farthest(path, from, to);
        if distance > tolerance {
            let cut = if depth < MAX_DEPTH { vertex } else { from.midpoint(to) };
            pending.extend([(cut, to, depth + 1), (from, cut, depth + 1)]);
            continue;
        }
        // A split can fall in the middle of a line that runs parallel to an early chord.
        match kept[..] {
            [.., before, _]
                if to - before <= 64 * (to - from) && farthest(path, before, to).1 <= tolerance =>
            {
                kept.pop();
            }
            _ => {}
        }
        kept.push(to);
    }
    kept
}

/// The [`noise`], if the points are so many and so close that it cannot be their curve's own shape.
pub(super) fn scatter(path: &[Point]) -> Option<f64> {
    const LEAST_POINTS: usize = 400;
    (path.len() >= LEAST_POINTS).then(|| noise(path))
}

/// The standard deviation of the points across their curve, from the median fourth difference.
pub(super) fn noise(path: &[Point]) -> f64 {
    /// The median of that difference for normal noise of deviation one.
    const MEDIAN_PER_DEVIATION: f64 = 1.41;
    // How far a point is off its neighbours' chord, per product of the two steps: half the curvature.
    let bow = |p: &[Point]| -> (Vector, f64) {
        let (chord, steps) = ((p[2] - p[0]).normalize_or_zero(), p[0].distance(p[1]) * p[1].distance(p[2]));
        ((p[1] - p[0]).reject_from_normalized(chord) / steps.max(f64::MIN_POSITIVE), steps)
    };
    let difference = |p: &[Point]| {
        let [(behind, _), (own, steps), (ahead, _)] = [0, 1, 2].map(|i| bow(&p[i..]));
        (own - 0.5 * (behind + ahead)).length() * steps
    };
    let mut differences: Vec<_> =
        path.windows(5).step_by(path.len() / NOISE_SAMPLES + 1).map(difference).collect();
    differences.sort_by(f64::total_cmp);
    differences.get(differences.len() / 2).map_or(0.0, |median| median / MEDIAN_PER_DEVIATION)
}
