//! `fit`: G2 with the fewest segments.

use fairline_model::{Arguments, Diagnostic, Document, Parameter, ParameterKind, Result};

use super::smooth::{self, C2, FAIRNESS, KEEP_ARCS};
use crate::{Context, Stage, StageInfo};

const SEGMENTS: Parameter = Parameter::new(
    "segments",
    ParameterKind::Count,
    "This many segments in each chain, as close as they get, instead of a tolerance",
);

pub(super) struct Fit;

impl Stage for Fit {
    fn info(&self) -> StageInfo {
        let summary = "G2 with the fewest segments, from curves, polylines or points";
        StageInfo::new("fit", summary, &[SEGMENTS, FAIRNESS, C2, KEEP_ARCS]).bounded()
    }

    fn validate(&self, arguments: &Arguments) -> Result<()> {
        if arguments.get(SEGMENTS.name) == Some(0_usize) {
            return Err(
                Diagnostic::error("`segments` cannot be 0").remedy("a curve needs one segment at least")
            );
        }
        smooth::validate(arguments)
    }

    fn run(&self, document: &mut Document, context: &mut Context) -> Result<()> {
        super::heal::advise(document, context);
        let arguments = context.arguments();
        context.each_family(document, |masters, job| {
            let options = smooth::options(arguments, job);
            let outcomes = match masters {
                [chain] => vec![fairline_engine::fit(chain, &options)],
                // Fitted one by one, masters would get different nodes.
                _ => fairline_engine::smooth_together(masters, &options),
            };
            smooth::name_unmended(masters, &outcomes, job);
            Ok(outcomes.into_iter().map(smooth::changed).collect())
        });
        smooth::fit_point_sets(document, context);
        Ok(())
    }
}
