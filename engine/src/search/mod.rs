//! Chooses the nodes. A long spline is worked in overlapping windows, so time grows with its length alone.

mod prune;
mod refine;
mod ring;
pub(crate) mod seed;

pub(crate) use refine::split_long_segments;
use ring::Ring;

use crate::solver::Settings;
use crate::spline::{Node, Spline};
use crate::target::Target;

/// Segments in a window. A change dies away over two or three, so a window holds several changes.
const WINDOW: usize = 8;
/// A spline with no more segments than this is one window.
const WHOLE: usize = 12;
/// The same where nodes keep their balance, which the end of a window cannot. Few runs of a glyph are longer.
const WHOLE_IN_BALANCE: usize = 48;
/// Segments at the end of a window that the next one takes up again.
const OVERLAP: usize = 2;

/// A window this much longer than a whole is worked in windows, or one stubborn part would hold up the rest.
const OVERGROWTH: usize = 6;
/// Times running that a window may outgrow itself. Its segments are then a thousand times shorter.
const MAX_REGROWTHS: usize = 10;

/// What became of a spline that was worked on.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    Settled,
    /// It is a first guess again, with too many nodes for one window.
    Outgrown,
    /// It is in no useful state.
    Stuck,
}

/// What the search may do to the set of nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Nodes {
    Keep,
    /// Adds what the tolerance needs, and takes out again what it can of those that the input does not have.
    Fewest,
}

/// The settled spline, or `None` if some part of it would not settle.
pub(crate) fn search(
    mut spline: Spline,
    target: &Target,
    settings: &Settings,
    nodes: Nodes,
) -> Option<Spline> {
    let refine = |window: &mut Spline| refine::refine(window, target, settings, nodes != Nodes::Keep);
    match if spline.segments() <= whole(settings) { refine(&mut spline) } else { Progress::Outgrown } {
        Progress::Settled => spline.nodes.iter_mut().for_each(|node| node.settled = true),
        Progress::Outgrown => spline = in_windows(spline, refine)?,
        Progress::Stuck => return None,
    }
    if !spline.nodes.iter().any(Node::is_spare) {
        return Some(spline);
    }
    if spline.segments() > whole(settings) {
        spline = in_windows(spline, |window| {
            prune::prune(window, target, settings);
            Progress::Settled
        })?;
    }
    if spline.segments() <= whole(settings) {
        prune::prune(&mut spline, target, settings);
    }
    Some(spline)
}

/// The most segments that are solved as one.
fn whole(settings: &Settings) -> usize {
    if settings.keep_balance { WHOLE_IN_BALANCE } else { WHOLE }
}

fn in_windows(spline: Spline, mut work: impl FnMut(&mut Spline) -> Progress) -> Option<Spline> {
    let mut ring = Ring::new(spline);
    let (mut from, mut regrowths) = (0, 0);
    // Every settled window but the last leaves fewer segments ahead than it found.
    loop {
        // A closed spline is followed past its seam, which its first window could only pin.
        let end = ring.segments() + if ring.is_closed() { OVERLAP } else { 0 };
        let last = end - from <= WINDOW + OVERLAP;
        let to = if last { end } else { from + WINDOW };
        if ring.is_closed() && to - from >= ring.segments() {
            let mut whole = ring.into_spline();
            return (work(&mut whole) == Progress::Settled).then_some(whole);
        }
        let mut window = ring.window(from, to);
        let (progress, segments) = (work(&mut window), window.segments());
        regrowths = if progress == Progress::Settled { 0 } else { regrowths + 1 };
        if progress == Progress::Stuck || regrowths > MAX_REGROWTHS {
            return None;
        }
        ring.replace(from, to, window, progress == Progress::Settled);
        if progress == Progress::Outgrown {
            continue;
        }
        if last {
            return Some(ring.into_spline());
        }
        from += segments.saturating_sub(OVERLAP);
    }
}
