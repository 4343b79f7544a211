//! What the reader passed over or doubted, gathered so that each kind is said once.

use std::collections::BTreeMap;

use fairline_model::{Diagnostic, DiagnosticKind, Log};

/// A corrupt file can invent any number of kinds; a summary lists this many.
const LISTED_KINDS: usize = 20;

#[derive(Default)]
pub(super) struct Tally {
    unread: BTreeMap<String, usize>,
    /// The first warning with each cause, and how often it came.
    doubts: BTreeMap<String, (Diagnostic, usize)>,
}

impl Tally {
    /// Counts an entity that gives no curve; `what` is its kind, perhaps with the reason.
    pub fn skip(&mut self, what: &str, count: usize) {
        match self.unread.get_mut(what) {
            Some(total) => *total += count,
            None => drop(self.unread.insert(what.to_owned(), count)),
        }
    }

    pub fn doubt(&mut self, warning: Diagnostic) {
        self.doubts.entry(warning.cause.clone()).or_insert((warning, 0)).1 += 1;
    }

    pub fn absorb(&mut self, other: &Self) {
        other.unread.iter().for_each(|(what, count)| self.skip(what, *count));
        for (cause, (first, count)) in &other.doubts {
            self.doubts.entry(cause.clone()).or_insert((first.clone(), 0)).1 += count;
        }
    }

    pub fn report(self, log: &mut Log) {
        for (first, count) in self.doubts.into_values() {
            let name = first
                .within
                .clone()
                .filter(|_| count > 1)
                .map(|name| format!("{name} and {} more", count - 1));
            log.push(name.into_iter().fold(first, Diagnostic::within));
        }
        let mut kinds: Vec<_> =
            self.unread.iter().take(LISTED_KINDS).map(|(what, count)| format!("{count} {what}")).collect();
        kinds.extend((self.unread.len() > LISTED_KINDS).then(|| "others".to_owned()));
        if !kinds.is_empty() {
            let cause = format!("not read as curves, and kept only in DXF output: {}", kinds.join(", "));
            log.push(Diagnostic::note(DiagnosticKind::Skipped, cause));
        }
    }
}
