//! Chooses the nodes. A long spline is worked in overlapping windows, so time grows with its length alone.

mod prune;
mod refine;
mod ring;
pub(crate) mod seed;

pub(crate) use refine::split_long_segments;
use ring::Ring;

use crate::solver::Settings;
use crate::spline::Spline;
use crate::target::Target;

/// Segments in a window. A change dies away over two or three, so a window holds several changes.
const WINDOW: usize = 8;
/// A spline with no more segments than this is one window.
const WHOLE: usize = 12;
/// The same where nodes keep their balance, which the end of a window cannot. Few runs of a glyph are longer.
const WHOLE_IN_BALANCE: usize = 48;
/// Segments at the end of a window that the next one takes up again.
const OVERLAP: usize = 2;

/// What the search may do to the set of nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Nodes {
    Keep,
    Add,
    Fewest,
}

/// The settled spline, or `None` if some part of it would not settle.
pub(crate) fn search(
    mut spline: Spline,
    target: &Target,
    settings: &Settings,
    nodes: Nodes,
) -> Option<Spline> {
    let may_add = nodes != Nodes::Keep;
    if spline.segments() <= if settings.keep_balance { WHOLE_IN_BALANCE } else { WHOLE } {
        if !refine::refine(&mut spline, target, settings, may_add) {
            return None;
        }
        spline.nodes.iter_mut().for_each(|node| node.settled = true);
    } else {
        spline = in_windows(spline, |window| refine::refine(window, target, settings, may_add))?;
    }
    if nodes == Nodes::Fewest && spline.segments() > WHOLE {
        spline = in_windows(spline, |window| {
            prune::prune(window, target, settings);
            true
        })?;
    }
    if nodes == Nodes::Fewest && spline.segments() <= WHOLE {
        prune::prune(&mut spline, target, settings);
    }
    Some(spline)
}

fn in_windows(spline: Spline, mut work: impl FnMut(&mut Spline) -> bool) -> Option<Spline> {
    let mut ring = Ring::new(spline);
    let mut from = 0;
    // Every window but the last leaves fewer segments ahead than it found.
    loop {
        // A closed spline is followed past its seam, which its first window could only pin.
        let end = ring.segments() + if ring.is_closed() { OVERLAP } else { 0 };
        let last = end - from <= WINDOW + OVERLAP;
        let to = if last { end } else { from + WINDOW };
        if ring.is_closed() && to - from >= ring.segments() {
            let mut whole = ring.into_spline();
            return work(&mut whole).then_some(whole);
        }
        let mut window = ring.window(from, to);
        if !work(&mut window) {
            return None;
        }
        let segments = window.segments();
        ring.replace(from, to, window);
        if last {
            return Some(ring.into_spline());
        }
        from += segments.saturating_sub(OVERLAP);
    }
}
