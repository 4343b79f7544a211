//! `smooth`: G2 with the least change. Only segments beside a faulty joint move, and every node stays.

mod guess;
mod halves;
mod masters;
mod mend;
mod plan;

use fairline_model::measure::deviation;
use fairline_model::{Chain, Segment};
pub(crate) use masters::smooth_together;
use mend::{Mender, Part};
use plan::Plan;

use crate::end::End;
use crate::frame::chain_diameter;
use crate::pieces::{pieces, swallow_specks, trim_arcs};
use crate::search::Nodes;
use crate::{Options, Outcome};

/// Passes after the first, for what it left or laid bare.
const MAX_REPEATS: usize = 2;
/// How closely, in tolerances, the result of a later pass is measured against the input.
const ACCURACY: f64 = 0.004;

pub(crate) fn smooth(chain: &Chain, options: &Options) -> Outcome {
    let pass = |chain: &Chain| smoothed(chain, chain.keep_node_count, options);
    let Some((sources, moved)) = pass(chain) else { return Outcome::unchanged(chain) };
    let mut outcome = Outcome::new(chain, sources.concat(), moved, options);
    // What a second run would change is changed now, if the tolerance has room. It would renumber chosen joints.
    for _ in (0..MAX_REPEATS).filter(|_| options.joints.is_none()) {
        let Some((sources, _)) = pass(&outcome.chain) else { break };
        let segments = sources.concat();
        let moved = deviation(&chain.segments, &segments, ACCURACY * options.tolerance);
        if moved > (1.0 - 2.0 * ACCURACY) * options.tolerance {
            break;
        }
        outcome = Outcome::new(chain, segments, moved, options);
    }
    outcome
}

/// What becomes of each segment, and the deviation; `None` if nothing changes. With `keep_structure`, every
/// segment becomes at least one and every line stays a line.
fn smoothed(chain: &Chain, keep_structure: bool, options: &Options) -> Option<(Vec<Vec<Segment>>, f64)> {
    let (size, mut pieces) = (chain.size(), pieces(chain));
    if !keep_structure {
        swallow_specks(&mut pieces, chain.closed, size, options);
    }
    if options.keep_arcs && !chain.keep_node_count {
        pieces = trim_arcs(pieces, chain.closed, size, options);
    }
    let count = Some(pieces.len()).filter(|count| *count > 0)?;
    let nodes = if chain.keep_node_count { Nodes::Keep } else { Nodes::Fewest };
    let mender = Mender { options, size: chain_diameter(chain), nodes };
    let mut slots: Vec<Vec<Segment>> = vec![Vec::new(); count];
    let (mut deviation, mut trimmed_lines) = (None::<f64>, Vec::new());
    for run in Plan::new(&pieces, chain.closed, size, keep_structure, options).runs() {
        let part = |i: usize| Part { piece: pieces[i % count].clone(), slot: i % count };
        let parts: Vec<_> = (run.first..run.first + run.count).map(part).collect();
        let Some(mended) = mender.mend(&parts, run.ends) else { continue };
        deviation = Some(deviation.unwrap_or(0.0).max(mended.deviation));
        mended.segments.into_iter().for_each(|(slot, segment)| slots[slot].push(segment));
        let lines =
            [run.first + count - 1, run.first + run.count].into_iter().zip(run.ends.into_iter().flatten());
        trimmed_lines
            .extend(lines.filter(|(_, end)| matches!(end, End::Line { .. })).map(|(i, _)| i % count));
    }
    let deviation = deviation?;
    for (slot, piece) in slots.iter_mut().zip(&pieces).filter(|(slot, _)| slot.is_empty()) {
        slot.extend_from_slice(piece.drawn());
    }
    for i in trimmed_lines {
        let behind =
            slots[(i + count - 1) % count].last().filter(|_| chain.closed || i > 0).map(Segment::end);
        let ahead =
            slots[(i + 1) % count].first().filter(|_| chain.closed || i + 1 < count).map(Segment::start);
        let old = &pieces[i].shape;
        let line = Segment::line(behind.unwrap_or(old.start()), ahead.unwrap_or(old.end()));
        slots[i] = vec![if keep_structure { line.elevated(old.degree()) } else { line }];
    }
    let mut sources = vec![Vec::new(); chain.segments.len()];
    for (slot, piece) in slots.into_iter().zip(&pieces) {
        sources[piece.source].extend(slot);
    }
    if keep_structure {
        restore_empty_segments(&mut sources, chain);
    }
    Some((sources, deviation))
}

/// Puts back the segments of no length, wherever their node has moved.
fn restore_empty_segments(sources: &mut [Vec<Segment>], chain: &Chain) {
    let Some(mut at) = sources.iter().flatten().next().map(Segment::start) else { return };
    for (segments, old) in sources.iter_mut().zip(&chain.segments) {
        match segments.last() {
            Some(last) => at = last.end(),
            None => {
                let mut empty = old.clone();
                empty.points_mut().fill(at);
                segments.push(empty);
            }
        }
    }
}
