//! `heal`: closes gaps within the tolerance, orients pieces, and drops duplicates and specks.
//!
//! Chains are compared only with those that are drawn alike: in the same group, with the same labels apart
//! from their ids, and not placed more than once. Any other chain is healed by itself.

mod duplicates;
mod gaps;
mod runs;

use std::collections::HashMap;

use fairline_model::{Bounds, Chain, Diagnostic, DiagnosticKind, Document, Result};
use rayon::prelude::*;

use crate::{Changed, Context, Stage, StageInfo};

/// The kind of label that names one thing, and says nothing of how it is drawn.
const ID: &str = "id";

pub(crate) fn stages() -> Vec<Box<dyn Stage>> {
    vec![Box::new(Heal)]
}

struct Heal;

impl Stage for Heal {
    fn info(&self) -> StageInfo {
        StageInfo::new("heal", "close gaps, join and orient pieces, and drop duplicates and specks", &[])
            .bounded()
    }

    fn run(&self, document: &mut Document, context: &mut Context) -> Result<()> {
        let mut placed: HashMap<usize, usize> = HashMap::new();
        for instance in document.chains.iter().filter_map(|chain| chain.instance) {
            *placed.entry(instance.key).or_default() += 1;
        }
        let is_shared = |chain: &Chain| chain.instance.is_some_and(|instance| placed[&instance.key] > 1);
        let keeps_nodes = |chain: &Chain| chain.keep_node_count || chain.family.is_some();
        context.each_chain(document, |chain, job| {
            let alone = is_shared(chain) && !keeps_nodes(chain);
            let mut healed = alone.then(|| heal_alike(&[chain], job.tolerance).chains).unwrap_or_default();
            Ok(healed.pop().and_then(|(_, chain, moved)| Some(Changed::measured(chain, moved?))))
        });
        let is_free = |index: usize, chain: &Chain| {
            let held = is_shared(chain) || keeps_nodes(chain) || chain.locked.is_some();
            !held && !chain.segments.is_empty() && context.selects(document, index, &chain.meta)
        };
        let heal = |members: Vec<usize>| {
            let chains: Vec<_> = members.iter().map(|index| &document.chains[*index]).collect();
            // A percentage refers to all the pieces, since a speck is small only beside the rest.
            let bounds = chains.iter().map(|chain| chain.bounds()).fold(Bounds::EMPTY, Bounds::union);
            let tolerance = context.tolerance(document, bounds.diagonal());
            (heal_alike(&chains, tolerance), members, tolerance)
        };
        let results: Vec<_> = alike(&document.chains, is_free).into_par_iter().map(heal).collect();
        let mut chains: Vec<_> = std::mem::take(&mut document.chains).into_iter().map(Some).collect();
        let mut counts = Counts::default();
        for (healed, members, tolerance) in results {
            members.iter().for_each(|index| chains[*index] = None);
            for (member, chain, moved) in healed.chains {
                moved.into_iter().for_each(|moved| context.record_change(moved, tolerance));
                chains[members[member]] = Some(chain);
            }
            counts.add(&healed.counts);
        }
        document.chains = chains.into_iter().flatten().collect();
        counts.note().into_iter().for_each(|note| context.log(note));
        Ok(())
    }
}

#[derive(Default)]
struct Counts {
    gaps: usize,
    reversed: usize,
    duplicates: usize,
    specks: usize,
}

impl Counts {
    fn add(&mut self, other: &Self) {
        self.gaps += other.gaps;
        self.reversed += other.reversed;
        self.duplicates += other.duplicates;
        self.specks += other.specks;
    }

    fn note(&self) -> Option<Diagnostic> {
        let deeds = [
            (self.gaps, "gap", "closed"),
            (self.reversed, "piece", "reversed"),
            (self.duplicates, "duplicate", "dropped"),
            (self.specks, "speck", "dropped"),
        ];
        let say =
            |(count, thing, deed)| format!("{count} {thing}{} {deed}", if count == 1 { "" } else { "s" });
        let done: Vec<_> = deeds.into_iter().filter(|deed| deed.0 > 0).map(say).collect();
        (!done.is_empty())
            .then(|| Diagnostic::note(DiagnosticKind::Assumed, done.join(", ")).within("stage `heal`"))
    }
}

struct Healed {
    /// Each with the member whose place it takes, and how far it moved if it changed.
    chains: Vec<(usize, Chain, Option<f64>)>,
    counts: Counts,
}

/// The indices of the free chains, in sets that are drawn alike.
fn alike(chains: &[Chain], is_free: impl Fn(usize, &Chain) -> bool) -> Vec<Vec<usize>> {
    let mut places = HashMap::new();
    let mut sets: Vec<Vec<usize>> = Vec::new();
    for (index, chain) in chains.iter().enumerate().filter(|(index, chain)| is_free(*index, chain)) {
        let labels: Vec<_> = chain.meta.labels.iter().filter(|(kind, _)| *kind != ID).collect();
        let placement = chain.instance.map(|instance| instance.placement.to_cols_array().map(f64::to_bits));
        let place = *places.entry((chain.meta.group, labels, placement)).or_insert(sets.len());
        sets.resize_with(sets.len().max(place + 1), Vec::new);
        sets[place].push(index);
    }
    sets
}

fn heal_alike(chains: &[&Chain], tolerance: f64) -> Healed {
    let halves: Vec<_> = chains.iter().map(|chain| duplicates::way_out(chain, tolerance)).collect();
    let pieces: Vec<_> =
        chains.iter().zip(&halves).map(|(chain, half)| half.as_ref().unwrap_or(chain)).collect();
    let distinct = duplicates::distinct(&pieces, tolerance);
    let duplicates = halves.iter().flatten().count() + pieces.len() - distinct.len();
    let mut healed = Healed { chains: Vec::new(), counts: Counts { duplicates, ..Counts::default() } };
    for run in runs::runs(&pieces, distinct, tolerance) {
        if run.bounds.diagonal() <= tolerance {
            healed.counts.specks += 1;
            continue;
        }
        let Some(first) = run.pieces.iter().map(|(index, _)| *index).min() else { continue };
        let (segments, moved) =
            gaps::closed_up(run.segments(&pieces), run.closed, tolerance, &mut healed.counts);
        if segments == chains[first].segments && run.closed == chains[first].closed {
            healed.chains.push((first, chains[first].clone(), None));
            continue;
        }
        let mut chain = chains[first].with_segments(segments);
        chain.closed = run.closed;
        for &(index, reversed) in run.pieces.iter().filter(|(index, _)| *index != first) {
            let meta = &chains[index].meta;
            chain.meta.origins.extend(&meta.origins);
            chain.meta.labels.extend(meta.labels.iter().filter(|(kind, _)| *kind == ID).cloned());
            healed.counts.reversed += usize::from(reversed);
        }
        healed.chains.push((first, chain, Some(moved)));
    }
    healed
}
