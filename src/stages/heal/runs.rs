//! Orders loose pieces into runs, across the narrowest gaps first.

use std::borrow::Cow;

use fairline_model::link::{self, link};
use fairline_model::{Bounds, Chain, Point, Segment};

use super::ID;

/// The gaps that each pass bridges, as shares of the tolerance. Starting narrow lets pieces that are shorter
/// than the tolerance find their true neighbours before they are taken for specks or branches.
const PASSES: [f64; 7] = [1e-6, 1e-3, 1.0 / 64.0, 1.0 / 16.0, 0.25, 0.5, 1.0];

pub(super) struct Run {
    /// Indices of chains, and whether each is run backwards. The lowest runs forwards, and starts a loop.
    pub pieces: Vec<(usize, bool)>,
    pub closed: bool,
    pub bounds: Bounds,
    ends: [Point; 2],
}

impl Run {
    /// The lowest index, whose chain gives the run its name and place.
    pub fn first(&self) -> usize {
        self.pieces.iter().map(|(index, _)| *index).min().unwrap_or_default()
    }

    /// With the gaps still open. It stands for all its pieces.
    pub fn chain(&self, chains: &[Cow<Chain>]) -> Chain {
        let first = self.first();
        let mut chain = chains[first].with_segments(self.segments(chains));
        chain.closed = self.closed;
        for meta in
            self.pieces.iter().filter(|(index, _)| *index != first).map(|(index, _)| &chains[*index].meta)
        {
            chain.meta.origins.extend(&meta.origins);
            chain.meta.labels.extend(meta.labels.iter().filter(|(kind, _)| *kind == ID).cloned());
        }
        chain
    }

    /// With the gaps still open.
    pub fn segments(&self, chains: &[Cow<Chain>]) -> Vec<Segment> {
        let piece = |&(index, reversed): &(usize, bool)| match reversed {
            true => chains[index].reversed().segments,
            false => chains[index].segments.clone(),
        };
        self.pieces.iter().flat_map(piece).collect()
    }
}

/// Where a chain that is not empty starts and ends.
pub(super) fn ends(chain: &Chain) -> [Point; 2] {
    [chain.segments[0].start(), chain.segments[chain.segments.len() - 1].end()]
}

/// Puts each of the chains with the rising `indices` into one run. None may be empty.
pub(super) fn runs(chains: &[Cow<Chain>], indices: Vec<usize>, tolerance: f64) -> Vec<Run> {
    let alone = |index: usize| {
        let chain = &chains[index];
        Run { pieces: vec![(index, false)], closed: chain.closed, bounds: chain.bounds(), ends: ends(chain) }
    };
    let mut runs: Vec<_> = indices.into_iter().map(alone).collect();
    for distance in PASSES.map(|share| share * tolerance) {
        let (open, rest): (Vec<_>, _) =
            runs.into_iter().partition(|run| !run.closed && run.bounds.diagonal() > distance);
        runs = rest;
        let linked = link(&open.iter().map(|run| run.ends).collect::<Vec<_>>(), distance);
        runs.extend(linked.iter().map(|linked| merged(linked, &open)));
        runs.sort_by_cached_key(Run::first);
    }
    runs
}

/// The one run that `linked` makes of some `parts`.
fn merged(linked: &link::Run, parts: &[Run]) -> Run {
    let mut run =
        Run { pieces: Vec::new(), closed: linked.closed, bounds: Bounds::EMPTY, ends: [Point::ZERO; 2] };
    for piece in &linked.pieces {
        let part = &parts[piece.index];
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
    if run.closed {
        let first = run.first();
        let before = run.pieces.iter().take_while(|(index, _)| *index != first).count();
        run.pieces.rotate_left(before);
    }
    run
}
