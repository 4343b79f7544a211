//! Moments by Gauss's rule, halving the interval until two estimates agree. Areas within curves and volumes
//! within surfaces are summed as cones from a point nearby.

use fairline_model::{Patch, Point, Segment, Vector};

use super::Moments;

/// The positive nodes and the weights of the eight-point rule on -1 to 1.
const RULE: [(f64, f64); 4] = [
    (0.183_434_642_495_649_8, 0.362_683_783_378_362),
    (0.525_532_409_916_329, 0.313_706_645_877_887_3),
    (0.796_666_477_413_626_7, 0.222_381_034_453_374_5),
    (0.960_289_856_497_536_3, 0.101_228_536_290_376_3),
];
/// The agreement asked of two estimates, relative to the whole; the finer one is far better still.
const AGREEMENT: f64 = 1e-9;
/// Only a cusp or a fold takes this many halvings of a segment, and then little is left of it.
const MAX_CURVE_HALVINGS: usize = 16;
/// The same for a patch, where each halving costs more.
const MAX_PATCH_HALVINGS: usize = 5;

fn nodes(start: f64, width: f64) -> impl Iterator<Item = (f64, f64)> + Clone {
    let both = RULE.into_iter().flat_map(|(x, weight)| [(-x, weight), (x, weight)]);
    both.map(move |(x, weight)| (start + width * (1.0 + x) / 2.0, width * weight / 2.0))
}

/// Calls `visit` with a point and its step along the curve at each node of a rule that suits `segment`.
pub(super) fn along(segment: &Segment, mut visit: impl FnMut(Point, Vector)) {
    let steps = |start: f64, width: f64| {
        nodes(start, width)
            .map(|(t, weight)| (segment.jet(t), weight))
            .map(|([p, d, _], weight)| (p, d * weight))
    };
    let length = |start: f64, width: f64| steps(start, width).map(|(_, step)| step.length()).sum::<f64>();
    let mut pending = vec![(0.0, 1.0, length(0.0, 1.0), 0)];
    while let Some((start, width, coarse, depth)) = pending.pop() {
        let halves = [start, start + width / 2.0]
            .map(|start| (start, width / 2.0, length(start, width / 2.0), depth + 1));
        if depth == MAX_CURVE_HALVINGS
            || (halves[0].2 + halves[1].2 - coarse).abs() <= AGREEMENT * segment.reach()
        {
            halves.iter().flat_map(|half| steps(half.0, half.1)).for_each(|(point, step)| visit(point, step));
        } else {
            pending.extend(halves);
        }
    }
}

/// The moments of the area of `patch`, and of the volume between it and `origin`.
pub(super) fn over(patch: &Patch, origin: Point) -> [Moments; 2] {
    let cell = |u: f64, v: f64, width: f64| {
        let [mut area, mut volume] = [Moments::about(origin); 2];
        for ((u, a), (v, b)) in nodes(u, width).flat_map(|u| nodes(v, width).map(move |v| (u, v))) {
            let jet = patch.jet(u, v);
            let (offset, normal) = (jet.point - origin, jet.du.cross(jet.dv) * (a * b));
            area.include(offset, normal.length(), f64::INFINITY);
            volume.include(offset, offset.dot(normal) / 3.0, 3.0);
        }
        (u, v, width, [area, volume])
    };
    let whole = cell(0.0, 0.0, 1.0);
    let limit = AGREEMENT * whole.3[0].amount();
    let mut sums = [Moments::about(origin); 2];
    let mut pending = vec![(whole, 0)];
    while let Some(((u, v, width, coarse), depth)) = pending.pop() {
        let half = width / 2.0;
        let quarters =
            [(u, v), (u + half, v), (u, v + half), (u + half, v + half)].map(|(u, v)| cell(u, v, half));
        let area: f64 = quarters.iter().map(|quarter| quarter.3[0].amount()).sum();
        if depth + 1 == MAX_PATCH_HALVINGS || (area - coarse[0].amount()).abs() <= limit {
            sums = quarters
                .iter()
                .fold(sums, |[area, volume], quarter| [area + quarter.3[0], volume + quarter.3[1]]);
        } else {
            pending.extend(quarters.map(|quarter| (quarter, depth + 1)));
        }
    }
    sums
}
