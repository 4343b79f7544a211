//! Finds the chains that only draw again what another draws.

use std::cell::OnceCell;
use std::collections::HashMap;

use fairline_model::measure::{Polyline, deviation};
use fairline_model::{Chain, Point, Segment};

/// A duplicate also lies within this share of its own size of its original, or else any two short neighbours
/// would be duplicates.
const MAX_OFFSET: f64 = 0.1;
/// Distances are measured to this share of the tolerance.
const ACCURACY: f64 = 0.02;
/// The side of a grid cell, in tolerances. Large enough that most searches stay in one cell.
const CELL: f64 = 8.0;
/// A chain is compared with this many others in each cell, which keeps the time linear in a tangle.
const MAX_COMPARED: usize = 32;

/// The rising indices of the chains that no other covers. A duplicate starts at a node of its original, and may
/// run either way along all or a part of it.
pub(super) fn distinct(chains: &[&Chain], tolerance: f64) -> Vec<usize> {
    let mut order: Vec<_> = (0..chains.len()).collect();
    if chains.len() == 1 {
        return order;
    }
    // Longer chains come first. Lengths that agree within the tolerance mostly keep the file's order.
    order.sort_by_cached_key(|&index| {
        std::cmp::Reverse((chains[index].length() / (CELL * tolerance)).round() as u64)
    });
    let flat: Vec<OnceCell<Polyline>> = vec![OnceCell::new(); chains.len()];
    let polyline =
        |index: usize| flat[index].get_or_init(|| Polyline::new(chains[index].flatten(ACCURACY * tolerance)));
    let cell = |point: Point| ((point / (CELL * tolerance)).round() + 0.0).to_array().map(f64::to_bits);
    let mut nodes: HashMap<[u64; 3], Vec<usize>> = HashMap::new();
    order.retain(|&index| {
        let segments = &chains[index].segments;
        let limit = tolerance.min(MAX_OFFSET * chains[index].size());
        let probes = [segments[segments.len() / 2].at(0.5), segments[segments.len() - 1].end()];
        let covers = |other: &usize| {
            polyline(*other).farthest_of_points(&probes) <= limit
                && polyline(*other).farthest_of_path(polyline(index).points(), 0.0, ACCURACY * limit) <= limit
        };
        let mut cells: Vec<_> = corners(segments[0].start(), tolerance).map(cell).collect();
        cells.sort_unstable();
        cells.dedup();
        if cells
            .iter()
            .filter_map(|cell| nodes.get(cell))
            .flat_map(|near| near.iter().rev().take(MAX_COMPARED))
            .any(covers)
        {
            return false;
        }
        for node in segments.iter().map(Segment::start).chain([probes[1]]) {
            let near = nodes.entry(cell(node)).or_default();
            near.extend((near.last() != Some(&index)).then_some(index));
        }
        true
    });
    order.sort_unstable();
    order
}

/// The first half of a loop that only goes out and comes back. Readers make one of an entity and its duplicate.
pub(super) fn way_out(chain: &Chain, tolerance: f64) -> Option<Chain> {
    let (out, back) = chain.segments.split_at(chain.segments.len() / 2);
    let limit = tolerance.min(MAX_OFFSET * chain.size());
    let is_pair = chain.closed && chain.meta.origins.len() == 2 && !out.is_empty();
    (is_pair && deviation(out, back, ACCURACY * limit) <= limit).then(|| {
        let mut half = chain.with_segments(out.to_vec());
        half.closed = false;
        half
    })
}

fn corners(centre: Point, reach: f64) -> impl Iterator<Item = Point> {
    (0..8).map(move |bits| {
        centre + Point::from_array([1, 2, 4].map(|bit| if bits & bit == 0 { -reach } else { reach }))
    })
}
