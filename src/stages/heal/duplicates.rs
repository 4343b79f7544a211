//! Finds the chains that only draw again what another draws.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::HashMap;
use std::ops::Range;

use fairline_model::measure::{Polyline, flatten};
use fairline_model::{Chain, Point, Segment};

use super::ID;

/// A duplicate also lies within this share of its own size of its original, or else any two short neighbours
/// would be duplicates.
const MAX_OFFSET: f64 = 0.1;
/// Distances are measured to this share of the tolerance.
const ACCURACY: f64 = 0.02;
/// The side of a grid cell, in tolerances. Large enough that most searches stay in one cell.
const CELL: f64 = 8.0;
/// A chain is compared with this many others in each cell, which keeps the time linear in a tangle.
const MAX_COMPARED: usize = 32;
/// Where tangents have a lower cosine, a chain may start back along itself.
const FOLD_COSINE: f64 = -0.97;
/// One chain loses at most this many copies of itself, which keeps the time linear in a scribble.
const MAX_FOLDS: usize = 4;

/// The rising indices of the chains that no other covers. A duplicate starts or ends at a node of its original, and may
/// run either way along all or a part of it.
pub(super) fn distinct(chains: &[Cow<Chain>], tolerance: f64) -> Vec<usize> {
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
        let (start, end) = (segments[0].start(), segments[segments.len() - 1].end());
        let probes = [start, segments[segments.len() / 2].at(0.5), end];
        let covers = |other: &usize| {
            polyline(*other).farthest_of_points(&probes) <= limit
                && polyline(*other).farthest_of_path(polyline(index).points(), 0.0, ACCURACY * limit) <= limit
        };
        let mut cells: Vec<_> = corners(start, tolerance).chain(corners(end, tolerance)).map(cell).collect();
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
        for node in segments.iter().map(Segment::start).chain([end]) {
            let near = nodes.entry(cell(node)).or_default();
            near.extend((near.last() != Some(&index)).then_some(index));
        }
        true
    });
    order.sort_unstable();
    order
}

/// The segments that stay if an end of `chain` only runs back along the rest. Readers link an entity and its
/// duplicate so; what one entity draws is left as it is.
pub(super) fn without_retrace(chain: &Chain, tolerance: f64) -> Option<Range<usize>> {
    let ids = chain.meta.labels.iter().filter(|(kind, _)| *kind == ID).count();
    if ids.max(chain.meta.origins.len()) < 2 {
        return None;
    }
    let trim = |kept: &Range<usize>| unfolded(&chain.segments, kept.clone(), tolerance);
    std::iter::successors(trim(&(0..chain.segments.len())), trim).take(MAX_FOLDS).last()
}

/// The longer side of the first fold in `part`, if it covers the other.
fn unfolded(segments: &[Segment], part: Range<usize>, tolerance: f64) -> Option<Range<usize>> {
    let is_fold = |&index: &usize| {
        segments[index - 1].frame(1.0).tangent.dot(segments[index].frame(0.0).tangent) < FOLD_COSINE
    };
    let fold = part.clone().skip(1).find(is_fold)?;
    let length = |side: &Range<usize>| segments[side.clone()].iter().map(Segment::length).sum::<f64>();
    let (out, back) = (part.start..fold, fold..part.end);
    let (kept, dropped) = if length(&back) > length(&out) + tolerance { (back, out) } else { (out, back) };
    let limit = tolerance.min(MAX_OFFSET * length(&dropped));
    let [own, other] = [kept.clone(), dropped].map(|side| flatten(&segments[side], ACCURACY * limit));
    (Polyline::new(own).farthest_of_path(&other, 0.0, ACCURACY * limit) <= limit).then_some(kept)
}

fn corners(centre: Point, reach: f64) -> impl Iterator<Item = Point> {
    (0..8).map(move |bits| {
        centre + Point::from_array([1, 2, 4].map(|bit| if bits & bit == 0 { -reach } else { reach }))
    })
}
