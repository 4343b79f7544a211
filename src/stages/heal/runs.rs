//! Orders loose pieces into runs, across the narrowest gaps first.

use fairline_model::link::link;
use fairline_model::{Bounds, Chain, Point, Segment};

/// The gaps that each pass bridges, as shares of the tolerance. Starting narrow lets pieces that are shorter
/// than the tolerance find their true neighbours before they are taken for specks or branches.
const PASSES: [f64; 7] = [1e-6, 1e-3, 1.0 / 64.0, 1.0 / 16.0, 0.25, 0.5, 1.0];

pub(super) struct Run {
    /// Indices of chains, and whether each is run backwards. The lowest runs forwards.
    pub pieces: Vec<(usize, bool)>,
    pub closed: bool,
    pub bounds: Bounds,
    ends: [Point; 2],
}

impl Run {
    /// With the gaps still open.
    pub fn segments(&self, chains: &[&Chain]) -> Vec<Segment> {
        let piece = |&(index, reversed): &(usize, bool)| match reversed {
            true => chains[index].reversed().segments,
            false => chains[index].segments.clone(),
        };
        self.pieces.iter().flat_map(piece).collect()
    }
}

/// Puts each of the chains with the rising `indices` into one run. None may be empty.
pub(super) fn runs(chains: &[&Chain], indices: Vec<usize>, tolerance: f64) -> Vec<Run> {
    let alone = |index: usize| {
        let Chain { segments, closed, .. } = chains[index];
        let ends = [segments[0].start(), segments[segments.len() - 1].end()];
        Run { pieces: vec![(index, false)], closed: *closed, bounds: chains[index].bounds(), ends }
    };
    let mut runs: Vec<_> = indices.into_iter().map(alone).collect();
    for distance in PASSES.map(|share| share * tolerance) {
        let (open, rest): (Vec<_>, _) =
            runs.into_iter().partition(|run| !run.closed && run.bounds.diagonal() > distance);
        runs = rest;
        for linked in link(&open.iter().map(|run| run.ends).collect::<Vec<_>>(), distance) {
            let mut run = Run {
                pieces: Vec::new(),
                closed: linked.closed,
                bounds: Bounds::EMPTY,
                ends: [Point::ZERO; 2],
            };
            for piece in &linked.pieces {
                let part = &open[piece.index];
                if run.pieces.is_empty() {
                    run.ends[0] = part.ends[usize::from(piece.reversed)];
                }
                run.ends[1] = part.ends[usize::from(!piece.reversed)];
                run.bounds = run.bounds.union(part.bounds);
                if piece.reversed {
                    run.pieces.extend(part.pieces.iter().rev().map(|&(index, reversed)| (index, !reversed)));
                } else {
                    run.pieces.extend(&part.pieces);
                }
            }
            runs.push(run);
        }
        runs.sort_by_cached_key(|run| run.pieces.iter().min().copied());
    }
    runs
}
