//! A document to IGES: as a new file, or by patching the one that it came from.

mod curves;
mod draft;
mod new_file;
mod patch;
mod succession;
mod surfaces;
mod surgery;

use fairline_model::{Bounds, Diagnostic, Result, Tolerance, Transform, Units};
use iges_parser::{Editor, Unit};
pub(crate) use new_file::new_file;
pub(crate) use patch::patch;

/// The share of the tolerance that writing may use, under the thousandth that stages leave for it.
const SLACK_OF_TOLERANCE: f64 = 5e-4;
/// Nor may it move a curve by more than this share of its size, however loose the tolerance.
const SLACK_OF_SIZE: f64 = 1e-6;

/// How shapes become entities.
#[derive(Clone, Copy)]
pub(crate) struct Style {
    pub tolerance: Tolerance,
    pub units: Option<Units>,
    pub corner_angle: f64,
    /// Whether splines are 112s.
    pub parametric: bool,
}

/// A [`Style`] for one shape, in the coordinates in which it is written.
#[derive(Clone, Copy)]
struct Accuracy {
    /// How far a stand-in may stray.
    tolerance: f64,
    /// How far a node may move to save a knot.
    slack: f64,
}

impl Accuracy {
    /// For coordinates that are enlarged by `scale` to give the present ones.
    fn within(self, scale: f64) -> Self {
        Self { tolerance: self.tolerance / scale, slack: self.slack / scale }
    }
}

/// The most that `transform` stretches an axis.
fn scale(transform: &Transform) -> f64 {
    (0..3).map(|axis| transform.matrix3.col(axis).length()).fold(0.0, f64::max)
}

impl Style {
    /// For a shape within `bounds`, which is enlarged by `scale` where the tolerance applies.
    fn accuracy(self, bounds: Bounds, scale: f64) -> Accuracy {
        let tolerance = self.tolerance.resolve(self.units, bounds.diagonal() * scale) / scale;
        Accuracy { tolerance, slack: (SLACK_OF_TOLERANCE * tolerance).min(SLACK_OF_SIZE * bounds.diagonal()) }
    }
}

/// The unit of IGES that `units` is, if any.
fn iges_unit(units: Units) -> Option<Unit> {
    Unit::ALL.into_iter().find(|unit| (unit.millimetres / units.millimetres() - 1.0).abs() < 1e-12)
}

fn finish(editor: Editor) -> Result<Vec<u8>> {
    editor.finish().map_err(|error| Diagnostic::error(error.cause))
}
