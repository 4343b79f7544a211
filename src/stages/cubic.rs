//! `cubic`: any segment to cubics.

use fairline_model::{Document, Parameter, ParameterKind, Result, Segment};

use crate::{Context, Stage, StageInfo};

const KEEP_LINES: Parameter = Parameter::new("keep-lines", ParameterKind::Flag, "Leave lines as lines");

pub(super) struct Cubic;

impl Stage for Cubic {
    fn info(&self) -> StageInfo {
        let summary = "Every segment to cubics: exactly up to degree 3, otherwise within the tolerance";
        StageInfo::new("cubic", summary, &[KEEP_LINES]).bounded()
    }

    fn run(&self, document: &mut Document, context: &mut Context) -> Result<()> {
        let keep_lines = context.arguments().flag(KEEP_LINES.name);
        context.each_chain(document, |chain, job| {
            let mut segments = Vec::with_capacity(chain.segments.len());
            for segment in &chain.segments {
                if keep_lines && segment.degree() == 1 {
                    segments.push(segment.clone());
                } else {
                    segments.extend(segment.to_cubics(job.tolerance).into_iter().map(Segment::cubic));
                }
            }
            let mut cubics = chain.with_segments(segments);
            if cubics.segments.len() == chain.segments.len() {
                cubics.spans.clone_from(&chain.spans);
            }
            Ok(Some(cubics.into()))
        });
        Ok(())
    }
}
