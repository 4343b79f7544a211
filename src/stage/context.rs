//! What a stage is told, and where it records what it did.

use std::ops::RangeInclusive;

use fairline_model::measure::CORNER_ANGLE;
use fairline_model::{Arguments, Diagnostic, Document, Log, Meta, Result, SegmentKinds, Tolerance};
use serde::Serialize;

use crate::{Selection, StageInfo};

/// The tolerance for a document that comes from no format: that of a drawing.
const FALLBACK_TOLERANCE: Tolerance = Tolerance::Percent(0.1);

/// What holds for every stage of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The user's tolerance. It also bounds the stages that have no bound of their own.
    pub tolerance: Option<Tolerance>,
    /// A joint that turns more than this, in radians, is a corner.
    pub corner_angle: f64,
    /// The parts to work on.
    pub selection: Selection,
    /// The segments that the target format holds.
    pub kinds: SegmentKinds,
    /// Whether the result may go to the format of its source, so that losing [`Document::source`] matters.
    pub(crate) patches: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            tolerance: None,
            corner_angle: CORNER_ANGLE,
            selection: Selection::default(),
            kinds: SegmentKinds::Any,
            patches: true,
        }
    }
}

impl Settings {
    /// A corner angle in radians, from its text in degrees.
    pub(crate) fn parse_corner_angle(degrees: &str) -> Result<f64> {
        let angle = degrees.parse::<f64>().ok().filter(|angle| (0.0..=180.0).contains(angle));
        angle.map(f64::to_radians).ok_or_else(|| {
            Diagnostic::error(format!("`{degrees}` is not a corner angle"))
                .remedy("give degrees from 0 to 180")
        })
    }

    /// The user's tolerance, or else the default of `document`.
    pub fn tolerance_for(&self, document: &Document) -> Tolerance {
        self.tolerance.or(document.default_tolerance).unwrap_or(FALLBACK_TOLERANCE)
    }
}

/// What one stage did.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct StageSummary {
    /// The stage's name.
    pub name: &'static str,
    /// Chains that it changed or made.
    pub changed: usize,
    /// Chosen chains or point sets that it had to leave as they were.
    pub skipped: usize,
    /// The furthest that it moved a curve, in the document's units.
    pub deviation: f64,
    /// The largest deviation as a share of that curve's tolerance.
    pub tolerance_used: f64,
}

/// A stage's arguments and settings, and its record of what it did.
pub struct Context<'a> {
    pub(crate) info: StageInfo,
    pub(crate) arguments: &'a Arguments,
    pub(crate) settings: Settings,
    /// Narrows [`Settings::selection`] for this stage.
    pub(crate) selection: Selection,
    pub(crate) joints: Option<&'a [RangeInclusive<usize>]>,
    /// The document as it entered the pipeline, if there are several stages.
    pub(crate) original: Option<&'a mut Document>,
    pub(crate) summary: StageSummary,
    /// Set by a stage that scales the whole document.
    pub(crate) rescaled: Option<f64>,
    pub(crate) log: &'a mut Log,
}

impl<'a> Context<'a> {
    pub(crate) fn new(
        info: StageInfo,
        arguments: &'a Arguments,
        settings: Settings,
        log: &'a mut Log,
    ) -> Self {
        let summary = StageSummary { name: info.name, ..StageSummary::default() };
        Self {
            info,
            arguments,
            settings,
            selection: Selection::default(),
            joints: None,
            original: None,
            rescaled: None,
            summary,
            log,
        }
    }

    /// The values of the stage's parameters.
    pub fn arguments(&self) -> &'a Arguments {
        self.arguments
    }

    /// The corner angle, the target's segments and the rest.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The tolerance, in the document's units, for a curve with the diagonal `size`.
    pub fn tolerance(&self, document: &Document, size: f64) -> f64 {
        self.settings.tolerance_for(document).resolve(document.units, size)
    }

    /// Whether the user chose the chain or point set at `index`. A stage must also leave locked chains alone.
    pub fn selects(&self, document: &Document, index: usize, meta: &Meta) -> bool {
        self.settings.selection.matches(document, index, meta)
            && self.selection.matches(document, index, meta)
    }

    /// Adds a warning or a note.
    pub fn log(&mut self, diagnostic: Diagnostic) {
        self.log.push(diagnostic);
    }

    /// For a stage that changes the document by itself: counts one changed chain.
    pub fn record_change(&mut self, deviation: f64, tolerance: f64) {
        self.summary.changed += 1;
        self.summary.deviation = self.summary.deviation.max(deviation);
        self.summary.tolerance_used = self.summary.tolerance_used.max(deviation / tolerance);
    }

    /// For a stage that changes the document by itself: counts chains that it had to leave, and says why.
    pub fn record_skipped(&mut self, count: usize, why: Diagnostic) {
        self.summary.skipped += count;
        self.log.push(why);
    }
}
