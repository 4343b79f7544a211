//! Running a stage over every chosen chain or point set, in parallel and in order.

use std::collections::BTreeMap;

use fairline_model::measure::Polyline;
use fairline_model::{Chain, Diagnostic, DiagnosticKind, Document, Log, PointSet, Result};
use rayon::prelude::*;

use super::ties::{Tie, corner_angle_for, ties};
use super::{Changed, Context, Job, carried, describe, describe_length, stretch};
use crate::check::{ACCURACY, chain_deviation};

/// Chains differ widely in cost, so the long runs that rayon would hand out leave threads idle at the end.
const CHAINS_PER_TASK: usize = 4;

/// One chain's new shape, how far it moved and its tolerance.
struct Edit {
    index: usize,
    shape: Chain,
    deviation: f64,
    tolerance: f64,
}

/// What became of one tie or point set.
struct Done {
    edits: Result<Vec<Edit>>,
    log: Log,
}

impl Context<'_> {
    /// Runs `work` on each chosen chain that is not locked, in parallel, and records the results.
    ///
    /// `work` returns the new shape, or `None` if there is nothing to do. Its error leaves the chain as it
    /// was and becomes a warning that names the chain. It sees one placement of a shared definition, and
    /// the others follow. A result is refused if it breaks [`Chain::keep_node_count`], makes masters
    /// incompatible, or strays beyond a tolerance that the user gave to a stage with no bound.
    pub fn each_chain(
        &mut self,
        document: &mut Document,
        work: impl Fn(&Chain, &mut Job) -> Result<Option<Changed>> + Sync,
    ) {
        self.each_family(document, |masters, job| {
            let one = |(seat, chain): (usize, &&Chain)| {
                job.original = job.originals[seat];
                work(chain, job)
            };
            masters.iter().enumerate().map(one).collect()
        });
    }

    /// Like [`Context::each_chain`], but `work` takes the same contour of all masters at once, and returns
    /// a result for each. A chain with no [`Chain::family`] comes alone.
    pub fn each_family(
        &mut self,
        document: &mut Document,
        work: impl Fn(&[&Chain], &mut Job) -> Result<Vec<Option<Changed>>> + Sync,
    ) {
        let mut locks: BTreeMap<String, usize> = BTreeMap::new();
        let mut ties = ties(&document.chains);
        ties.retain(|tie| {
            let chosen =
                tie.members().any(|index| self.selects(document, index, &document.chains[index].meta));
            let lock = tie.members().find_map(|index| document.chains[index].locked.as_ref());
            if let Some(why) = lock.filter(|_| chosen) {
                *locks.entry(why.clone()).or_default() += tie.members().count();
            }
            chosen && lock.is_none()
        });
        for (why, count) in locks {
            let chains = if count == 1 { "chain" } else { "chains" };
            let note =
                Diagnostic::note(DiagnosticKind::Skipped, format!("{count} {chains} left alone: {why}"));
            if self.log.contains(&note) {
                self.summary.skipped += count;
            } else {
                self.record_skipped(count, note);
            }
        }
        let done: Vec<_> = ties
            .par_iter()
            .with_max_len(CHAINS_PER_TASK)
            .map(|tie| self.change(document, tie, &work))
            .collect();
        for (tie, done) in ties.iter().zip(done) {
            let first = tie.leaders[0];
            let name = || describe(document, "chain", first, &document.chains[first].meta);
            for edit in self.record(done, tie.members().count(), name) {
                let chain = &mut document.chains[edit.index];
                (chain.segments, chain.closed, chain.spans) =
                    (edit.shape.segments, edit.shape.closed, edit.shape.spans);
            }
        }
    }

    /// Runs `work` on each chosen point set, in parallel. The chain that it returns takes the set's place
    /// and names, after the document's other chains. `None` and errors leave the set as it was.
    pub fn each_point_set(
        &mut self,
        document: &mut Document,
        work: impl Fn(&PointSet, &mut Job) -> Result<Option<Changed>> + Sync,
    ) {
        let fit = |(index, set): (usize, &PointSet)| {
            let tolerance = self.tolerance(document, set.size());
            let mut job = self.job(tolerance, Vec::new());
            let chosen = self.selects(document, index, &set.meta);
            let edits = if chosen { work(set, &mut job) } else { Ok(None) }.and_then(|changed| {
                let Some(Changed { chain, deviation }) = changed else { return Ok(Vec::new()) };
                require_finite(&chain)?;
                let deviation = deviation.unwrap_or_else(|| {
                    Polyline::new(chain.flatten(ACCURACY * tolerance)).farthest_of_points(&set.points)
                });
                self.require_within(deviation, tolerance)?;
                Ok(vec![Edit { index, shape: chain, deviation, tolerance }])
            });
            Done { edits, log: job.log }
        };
        let done: Vec<_> = document.point_sets.par_iter().enumerate().map(fit).collect();
        for (index, (set, done)) in std::mem::take(&mut document.point_sets).into_iter().zip(done).enumerate()
        {
            match self.record(done, 1, || describe(document, "section", index, &set.meta)).pop() {
                Some(Edit { mut shape, .. }) => {
                    shape.meta = set.meta;
                    document.chains.push(shape);
                }
                None => document.point_sets.push(set),
            }
        }
    }

    fn job<'a>(&'a self, tolerance: f64, originals: Vec<Option<&'a Chain>>) -> Job<'a> {
        let (corner_angle, kinds) = (self.settings.corner_angle, self.settings.kinds);
        let original = originals.first().copied().flatten();
        Job { tolerance, corner_angle, kinds, original, originals, joints: self.joints, log: Log::new() }
    }

    fn change(
        &self,
        document: &Document,
        tie: &Tie,
        work: &impl Fn(&[&Chain], &mut Job) -> Result<Vec<Option<Changed>>>,
    ) -> Done {
        let leaders: Vec<_> = tie.leaders.iter().map(|&index| &document.chains[index]).collect();
        let allowed = |chain: &Chain| self.tolerance(document, chain.size());
        let through_copies = tie.copies.iter().map(|&(copy, seat)| {
            allowed(&document.chains[copy]) / stretch(leaders[seat], &document.chains[copy])
        });
        let tolerance =
            leaders.iter().map(|chain| allowed(chain)).chain(through_copies).fold(f64::INFINITY, f64::min);
        let original =
            self.original.as_ref().filter(|original| original.chains.len() == document.chains.len());
        let original = |&index: &usize| {
            Some(&original?.chains[index]).filter(|old| old.meta == document.chains[index].meta)
        };
        let mut job = self.job(tolerance, tie.leaders.iter().map(original).collect());
        for &(copy, seat) in &tie.copies {
            job.corner_angle = corner_angle_for(leaders[seat], &document.chains[copy], job.corner_angle);
        }
        // A chain that is one point has no shape to change, and a percentage of its size is no tolerance.
        if leaders.iter().any(|chain| chain.size() == 0.0) {
            return Done { edits: Ok(Vec::new()), log: job.log };
        }
        let edits = work(&leaders, &mut job).and_then(|results| {
            require_structure(&leaders, &results)?;
            let mut edits = Vec::new();
            for (seat, (old, new)) in leaders.iter().zip(results).enumerate() {
                let differs =
                    |new: &Changed| new.chain.segments != old.segments || new.chain.closed != old.closed;
                let Some(Changed { chain: shape, deviation: known }) = new.filter(differs) else { continue };
                require_finite(&shape)?;
                let moved = known.unwrap_or_else(|| chain_deviation(old, &shape, tolerance));
                self.require_within(moved, tolerance)?;
                for &(index, _) in tie.copies.iter().filter(|(_, of)| *of == seat) {
                    let copy = &document.chains[index];
                    let (shape, deviation) = (carried(old, &shape, copy), moved * stretch(old, copy));
                    edits.push(Edit { index, shape, deviation, tolerance: allowed(copy) });
                }
                edits.push(Edit {
                    index: tie.leaders[seat],
                    shape,
                    deviation: moved,
                    tolerance: allowed(old),
                });
            }
            Ok(edits)
        });
        Done { edits, log: job.log }
    }

    fn require_within(&self, deviation: f64, tolerance: f64) -> Result<()> {
        if self.info.bounded || self.settings.tolerance.is_none() || deviation <= tolerance {
            return Ok(());
        }
        let (length, times) = (describe_length(deviation), describe_length(deviation / tolerance));
        Err(Diagnostic::error(format!("it would move by {length}, which is {times} times the tolerance"))
            .remedy("give a larger tolerance, or none"))
    }

    /// Logs and counts what was done to `count` chains, and returns the edits to be made.
    fn record(&mut self, done: Done, count: usize, name: impl Fn() -> String) -> Vec<Edit> {
        let named = |diagnostic: Diagnostic, within: &Option<String>| match within {
            Some(part) => diagnostic.within(format!("{}, {part}", name())),
            None => diagnostic.within(name()),
        };
        match done.edits {
            Ok(edits) => {
                self.log.extend(done.log.iter().map(|entry| named(entry.clone(), &entry.within)));
                edits.iter().for_each(|edit| self.record_change(edit.deviation, edit.tolerance));
                edits
            }
            Err(error) => {
                let cause = format!("left unchanged by `{}`: {}", self.info.name, error.cause);
                let warning = Diagnostic::warning(DiagnosticKind::Skipped, cause);
                let warning = error.remedy.iter().fold(warning, Diagnostic::remedy);
                self.record_skipped(count, named(warning, &error.within));
                Vec::new()
            }
        }
    }
}

fn require_finite(chain: &Chain) -> Result<()> {
    if chain.segments.iter().all(|segment| segment.points().iter().all(|point| point.is_finite())) {
        return Ok(());
    }
    Err(Diagnostic::error("the method has no finite solution for this shape"))
}

fn require_structure(old: &[&Chain], new: &[Option<Changed>]) -> Result<()> {
    let count = |seat: usize| {
        new.get(seat).and_then(Option::as_ref).map_or(old[seat], |new| &new.chain).segments.len()
    };
    for (seat, chain) in old.iter().enumerate() {
        if chain.keep_node_count && count(seat) != chain.segments.len() {
            return Err(Diagnostic::error("its nodes carry marks, so none may be added or removed"));
        }
        if chain.segments.len() == old[0].segments.len() && count(seat) != count(0) {
            return Err(Diagnostic::error("the masters would no longer have the same nodes"));
        }
    }
    Ok(())
}
