//! The published curve methods, each true to its source. `docs/stages.md` cites them.
//!
//! They move a curve without a bound. Where a method has no answer, the curve stays as it was and a message
//! names the joint or section.

mod blend;
mod close;
mod fit_stack;
mod harmonize;
mod hermite;
mod joint;
mod local_c2;
mod mirror;
mod spline;
mod tangents;

use fairline_model::{Diagnostic, Document, Point};
pub(crate) use fit_stack::fit_stack;

use crate::{Context, Stage, describe_point};

/// A length or a sine under this share of its neighbours is rounding noise: text formats carry 9 to 17 digits.
const NEGLIGIBLE: f64 = 1e-9;

pub(crate) fn stages() -> Vec<Box<dyn Stage>> {
    vec![
        Box::new(local_c2::LocalC2),
        Box::new(spline::Spline),
        Box::new(harmonize::Harmonize),
        Box::new(hermite::Hermite),
        Box::new(fit_stack::FitStack),
        Box::new(close::Close),
        Box::new(mirror::Mirror),
        Box::new(blend::Blend),
    ]
}

/// For a method that needs curves: names each chosen point set, and leaves it.
fn pass_over_points(document: &mut Document, context: &mut Context) {
    context.each_point_set(document, |_, _| {
        Err(Diagnostic::error("it is measured points, not a curve").remedy("run `fit` or `spline` first"))
    });
}

/// Names the joint where the segment `index` starts.
fn at_joint(diagnostic: Diagnostic, index: usize, point: Point) -> Diagnostic {
    diagnostic.within(format!("joint {index} at {}", describe_point(point)))
}

/// Names the point of a section that is at `index`.
fn at_point(diagnostic: Diagnostic, index: usize, point: Point) -> Diagnostic {
    diagnostic.within(format!("point {} at {}", index + 1, describe_point(point)))
}
