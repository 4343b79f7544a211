//! Tells the user of another stage that `heal` should have come first.

use std::borrow::Cow;

use fairline_model::link::link;
use fairline_model::{Chain, Diagnostic, DiagnosticKind, Document};

use super::batches::batches;
use super::{duplicates, runs, size};
use crate::Context;

/// What is drawn twice is mostly one entity. Looking for longer duplicates would slow every run.
const MAX_DUPLICATE_SEGMENTS: usize = 16;

/// Logs a note if the chosen chains have loose ends that `heal` would join.
pub(in crate::stages) fn advise(document: &Document, context: &mut Context) {
    let chains = &document.chains;
    if chains.iter().filter(|chain| !chain.closed).count() < 2 {
        return;
    }
    let is_loose =
        |index: usize| !chains[index].closed && context.selects(document, index, &chains[index].meta);
    let is_broken = |set: &[usize]| {
        let pieces: Vec<_> = set.iter().map(|index| &chains[*index]).collect();
        pieces.len() > 1 && have_faults(&pieces, context.tolerance(document, size(&pieces)))
    };
    if batches(chains, is_loose).iter().any(|batch| is_broken(&batch[0])) {
        let note =
            Diagnostic::note(DiagnosticKind::Skipped, "gaps or doubled pieces break some curves apart");
        context.log(note.remedy("`--heal` joins them first"));
    }
}

fn have_faults(pieces: &[&Chain], tolerance: f64) -> bool {
    let ends: Vec<_> = pieces.iter().map(|chain| runs::ends(chain)).collect();
    let short = pieces.iter().filter(|chain| chain.segments.len() <= MAX_DUPLICATE_SEGMENTS);
    let short: Vec<_> = short.map(|chain| Cow::Borrowed(*chain)).collect();
    link(&ends, tolerance).len() < pieces.len() || duplicates::distinct(&short, tolerance).len() < short.len()
}
