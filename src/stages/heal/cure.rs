//! What is to be done to some chains that are drawn alike.

use std::borrow::Cow;
use std::ops::Range;

use fairline_model::{Chain, Diagnostic, DiagnosticKind, Segment};

use super::runs::{Run, runs};
use super::{duplicates, gaps};

pub(super) struct Cure {
    /// For each chain that retraces itself, the segments that stay.
    trims: Vec<Option<Range<usize>>>,
    /// What is in none of these is dropped.
    pub runs: Vec<Mended>,
    pub counts: Counts,
}

pub(super) struct Mended {
    pub run: Run,
    /// With the gaps closed.
    pub segments: Vec<Segment>,
    /// A bound on how far that moved the curve.
    pub moved: f64,
}

impl Cure {
    pub fn of(chains: &[&Chain], tolerance: f64) -> Self {
        let trims: Vec<_> =
            chains.iter().map(|chain| duplicates::without_retrace(chain, tolerance)).collect();
        let pieces = trimmed(chains, &trims);
        let distinct = duplicates::distinct(&pieces, tolerance);
        let duplicates = trims.iter().flatten().count() + pieces.len() - distinct.len();
        let mut cure = Self { trims, runs: Vec::new(), counts: Counts { duplicates, ..Counts::default() } };
        for run in runs(&pieces, distinct, tolerance) {
            if run.bounds.diagonal() <= tolerance {
                cure.counts.specks += 1;
                continue;
            }
            cure.counts.reversed += run.pieces.iter().filter(|(_, reversed)| *reversed).count();
            let (segments, moved) =
                gaps::closed_up(run.segments(&pieces), run.closed, tolerance, &mut cure.counts);
            cure.runs.push(Mended { run, segments, moved });
        }
        cure
    }

    /// Each run as one chain with its gaps still open, made of `chains` or of another placement of them.
    pub fn joined(&self, chains: &[&Chain]) -> Vec<Chain> {
        let pieces = trimmed(chains, &self.trims);
        self.runs.iter().map(|mended| mended.run.chain(&pieces)).collect()
    }
}

fn trimmed<'a>(chains: &[&'a Chain], trims: &[Option<Range<usize>>]) -> Vec<Cow<'a, Chain>> {
    let trim = |(chain, kept): (&&'a Chain, &Option<Range<usize>>)| {
        let Some(kept) = kept.clone() else { return Cow::Borrowed(*chain) };
        let mut part = chain.with_segments(chain.segments[kept].to_vec());
        part.closed = false;
        Cow::Owned(part)
    };
    chains.iter().zip(trims).map(trim).collect()
}

#[derive(Default)]
pub(super) struct Counts {
    pub gaps: usize,
    reversed: usize,
    duplicates: usize,
    pub specks: usize,
}

impl Counts {
    pub fn add(&mut self, other: &Self) {
        self.gaps += other.gaps;
        self.reversed += other.reversed;
        self.duplicates += other.duplicates;
        self.specks += other.specks;
    }

    pub fn note(&self) -> Option<Diagnostic> {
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
