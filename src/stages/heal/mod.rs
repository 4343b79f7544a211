//! `heal`: closes gaps within the tolerance, orients pieces, and drops duplicates and specks.

mod advice;
mod batches;
mod cure;
mod duplicates;
mod gaps;
mod runs;

pub(super) use advice::advise;
use batches::{Batch, batches};
use cure::{Counts, Cure};
use fairline_model::{Bounds, Chain, Diagnostic, DiagnosticKind, Document, Result};
use rayon::prelude::*;

use crate::stage::{carried, stretch};
use crate::{Context, Stage, StageInfo};

/// The kind of label that names one thing, and says nothing of how it is drawn.
const ID: &str = "id";

pub(crate) fn stages() -> Vec<Box<dyn Stage>> {
    vec![Box::new(Heal)]
}

struct Heal;

impl Stage for Heal {
    fn info(&self) -> StageInfo {
        StageInfo::new("heal", "Close gaps, join and orient pieces, and drop duplicates and specks", &[])
            .bounded()
    }

    fn run(&self, document: &mut Document, context: &mut Context) -> Result<()> {
        report_held(document, context);
        let is_chosen = |index: usize| context.selects(document, index, &document.chains[index].meta);
        let batches = batches(&document.chains, is_chosen);
        let results: Vec<_> = batches.par_iter().map(|batch| heal(batch, document, context)).collect();
        let mut chains: Vec<_> = std::mem::take(&mut document.chains).into_iter().map(Some).collect();
        let mut counts = Counts::default();
        for (batch, (healed, own_counts)) in batches.iter().zip(results) {
            batch.iter().flatten().for_each(|index| chains[*index] = None);
            for Healed { index, chain, moved, tolerance } in healed {
                moved.into_iter().for_each(|moved| context.record_change(moved, tolerance));
                chains[index] = Some(chain);
            }
            counts.add(&own_counts);
        }
        document.chains = chains.into_iter().flatten().collect();
        counts.note().into_iter().for_each(|note| context.log(note));
        Ok(())
    }
}

fn keeps_nodes(chain: &Chain) -> bool {
    chain.keep_node_count || chain.family.is_some()
}

/// What a percentage refers to: all the pieces, since a speck is small only beside the rest.
fn size(chains: &[&Chain]) -> f64 {
    chains.iter().map(|chain| chain.bounds()).fold(Bounds::EMPTY, Bounds::union).diagonal()
}

fn report_held(document: &mut Document, context: &mut Context) {
    // The host counts the locked chains, and gives their reasons.
    context.each_chain(document, |_, _| Ok(None));
    let is_held = |(index, chain): &(usize, &Chain)| {
        keeps_nodes(chain) && chain.locked.is_none() && context.selects(document, *index, &chain.meta)
    };
    let count = document.chains.iter().enumerate().filter(is_held).count();
    if count > 0 {
        let cause = format!("chains whose nodes must stay were left alone ({count} in all)");
        context
            .record_skipped(count, Diagnostic::note(DiagnosticKind::Skipped, cause).within("stage `heal`"));
    }
}

struct Healed {
    /// The chain whose place it takes.
    index: usize,
    chain: Chain,
    /// `None` if it is that chain still.
    moved: Option<f64>,
    tolerance: f64,
}

/// Heals the largest placement within a tolerance that holds for all, and makes the others follow.
fn heal(batch: &Batch, document: &Document, context: &Context) -> (Vec<Healed>, Counts) {
    let placements: Vec<Vec<_>> =
        batch.iter().map(|set| set.iter().map(|index| &document.chains[*index]).collect()).collect();
    let sizes: Vec<_> = placements.iter().map(|chains| size(chains)).collect();
    let leader = (0..sizes.len()).fold(0, |best, seat| if sizes[seat] > sizes[best] { seat } else { best });
    let scale =
        |seat: usize| if seat == leader { 1.0 } else { stretch(placements[leader][0], placements[seat][0]) };
    let allowed = |seat: usize| context.tolerance(document, sizes[seat]);
    let tolerance = (0..sizes.len()).map(|seat| allowed(seat) / scale(seat)).fold(f64::INFINITY, f64::min);

    let cure = Cure::of(&placements[leader], tolerance);
    let joined: Vec<_> = placements.iter().map(|chains| cure.joined(chains)).collect();
    let mut healed = Vec::new();
    for (place, mended) in cure.runs.iter().enumerate() {
        let (old, first) = (&joined[leader][place], mended.run.first());
        let new = old.with_segments(mended.segments.clone());
        let as_read = placements[leader][first];
        let is_same = new.segments == as_read.segments && new.closed == as_read.closed;
        for (seat, set) in batch.iter().enumerate() {
            let copy = &joined[seat][place];
            let chain = match seat == leader {
                _ if is_same => placements[seat][first].clone(),
                true => new.clone(),
                false => copy.with_segments(carried(old, &new, copy).segments),
            };
            let moved = (!is_same).then(|| mended.moved * scale(seat));
            healed.push(Healed { index: set[first], chain, moved, tolerance: allowed(seat) });
        }
    }
    (healed, cure.counts)
}
