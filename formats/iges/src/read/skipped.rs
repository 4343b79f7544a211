//! Counts what was not read, or not as written, to say so once.

use std::collections::BTreeMap;

use fairline_model::{Diagnostic, DiagnosticKind, Log};
use iges_parser::{Entry, File, Id};

use super::Wanted;
use crate::fault::about;

/// Types that are named one by one in the message.
const MAX_LISTED: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reason {
    Used,
    Annotation,
    Dependent,
    NoLength,
    Endless,
    Point,
    TrimmedSurface,
    OtherSurface,
    Solid,
    Drafting,
    Unplaced,
    Type(u32),
}

#[derive(Default)]
pub(super) struct Skipped {
    counts: BTreeMap<Reason, usize>,
    /// The spline with the widest gap between two of its segments.
    widest_gap: Option<(Id, f64)>,
}

impl Skipped {
    pub fn add(&mut self, reason: Reason) {
        *self.counts.entry(reason).or_default() += 1;
    }

    /// Counts an entity of a type that is not read, unless it draws nothing.
    pub fn add_entity(&mut self, entry: &Entry) {
        self.add(match entry.kind {
            0 | 123 | 124 | 302..=316 | 322 | 402..=406 | 410 | 502 => return,
            110 => Reason::Endless,
            116 | 132 => Reason::Point,
            143 | 144 | 510 => Reason::TrimmedSurface,
            108 | 118 | 120 | 122 | 140 | 190..=198 => Reason::OtherSurface,
            150..=186 | 514 => Reason::Solid,
            106 | 202..=230 => Reason::Drafting,
            kind => Reason::Type(kind),
        });
    }

    pub fn add_gap(&mut self, id: Id, gap: f64) {
        if gap > self.widest_gap.map_or(0.0, |(_, widest)| widest) {
            self.widest_gap = Some((id, gap));
        }
    }

    pub fn report(mut self, file: &File, wanted: Wanted, log: &mut Log) {
        let resolution = file.global().resolution().unwrap_or(f64::INFINITY);
        if let Some((id, gap)) = self.widest_gap.filter(|(_, gap)| *gap > resolution) {
            let cause =
                format!("its segments miss each other by up to {gap:.1e}; they are taken to meet halfway");
            log.push(about(file, id, Diagnostic::note(DiagnosticKind::Assumed, cause)));
        }
        let note = |cause: String| Diagnostic::note(DiagnosticKind::Skipped, cause);
        if let Some(count) = self.counts.remove(&Reason::Used) {
            let cause = format!("left alone: {}", phrase(Reason::Used, count));
            let remedy = match wanted.surface_curves {
                true => "they lie in a surface's (u, v) space, where there are no lengths",
                false => "--surface-curves reads those that lie in model space",
            };
            log.push(note(cause).remedy(remedy));
        }
        if self.counts.is_empty() {
            return;
        }
        let mut phrases: Vec<_> =
            self.counts.iter().take(MAX_LISTED).map(|(reason, count)| phrase(*reason, *count)).collect();
        if self.counts.len() > MAX_LISTED {
            phrases.push(format!("{} more", self.counts.values().skip(MAX_LISTED).sum::<usize>()));
        }
        log.push(note(format!("not read, and kept only from IGES to IGES: {}", phrases.join(", "))));
    }
}

fn phrase(reason: Reason, count: usize) -> String {
    let (noun, rest) = match reason {
        Reason::Used => ("curve", " that surfaces, solids or hatching use"),
        Reason::Annotation => ("curve", " marked as annotation"),
        Reason::Dependent => ("curve", " that an unknown entity may use"),
        Reason::NoLength => ("curve", " of no length"),
        Reason::Endless => ("endless line", ""),
        Reason::Point => ("point", ""),
        Reason::TrimmedSurface => ("trimmed surface", ""),
        Reason::OtherSurface => ("plane or swept surface", ""),
        Reason::Solid => ("solid", ""),
        Reason::Drafting => ("annotation", ""),
        Reason::Unplaced => ("subfigure", " that nothing places"),
        Reason::Type(kind) => return format!("{count} of type {kind}"),
    };
    format!("{count} {noun}{}{rest}", if count == 1 { "" } else { "s" })
}
