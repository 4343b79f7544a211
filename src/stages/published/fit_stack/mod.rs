//! Schwing and Spangler's least-squares fit of a stack of sections, one cubic between each two breaks.
//!
//! The tangents at the breaks are estimated first and held. The pieces are then fitted in order, each in all
//! sections together, so that the ratio of outgoing to incoming handle at a break is the same in every
//! section. Patches through such curves join smoothly.

mod handles;
mod pieces;

use std::collections::HashMap;

use fairline_model::{
    Arguments, Chain, Diagnostic, DiagnosticKind, Document, Parameter, ParameterKind, PointSet, Result,
};
use handles::{Equations, solve};
use pieces::{Piece, pieces};

use crate::{Context, Stage, StageInfo};

const PARAMETERS: &[Parameter] = &[Parameter::new(
    "snap",
    ParameterKind::Number,
    "An end tangent whose sine to an axis is less than this lies along it; 0 for never",
)
.or("0.05")];
/// With a larger sine, a tangent could be near two axes at once.
const MAX_SNAP: f64 = 0.7;

pub(super) struct FitStack;

impl Stage for FitStack {
    fn info(&self) -> StageInfo {
        let summary = "One cubic between each two breaks, in step in all sections (Schwing and Spangler)";
        StageInfo::new("fit-stack", summary, PARAMETERS)
    }

    fn validate(&self, arguments: &Arguments) -> Result<()> {
        snap(arguments).map(drop)
    }

    fn run(&self, document: &mut Document, context: &mut Context) -> Result<()> {
        let numbered = document.point_sets.iter().enumerate();
        let chosen = numbered.filter(|(index, set)| context.selects(document, *index, &set.meta));
        let sections: Vec<_> = chosen.map(|(_, set)| set).collect();
        match fit_stack(&sections, snap(context.arguments())?) {
            Ok(chains) => {
                let identity = |set: &PointSet| set.points.as_ptr().addr();
                let fitted: HashMap<_, _> = sections.into_iter().map(identity).zip(chains).collect();
                context.each_point_set(document, |set, _| {
                    Ok(fitted.get(&identity(set)).cloned().map(Into::into))
                });
            }
            Err(why) => {
                let cause = format!("{}, so `fit-stack` changed nothing", why.cause);
                let warning = Diagnostic::warning(DiagnosticKind::Skipped, cause);
                let warning = why.remedy.iter().fold(warning, Diagnostic::remedy);
                context.record_skipped(sections.len(), why.within.iter().fold(warning, Diagnostic::within));
            }
        }
        Ok(())
    }
}

fn snap(arguments: &Arguments) -> Result<f64> {
    let snap = arguments.get("snap").filter(|snap| (0.0..=MAX_SNAP).contains(snap));
    snap.ok_or_else(|| Diagnostic::error(format!("`snap` must be from 0 to {MAX_SNAP}")))
}

/// A chain for each of `sections`, with its names. All have the same [`Chain::spans`], over which each is C1
/// at its smooth breaks. `snap` is 0.05 in the paper. An error names the section at fault.
pub(crate) fn fit_stack(sections: &[&PointSet], snap: f64) -> Result<Vec<Chain>> {
    let name = |index: usize| match &sections[index].meta.name {
        Some(name) => format!("section {} `{name}`", index + 1),
        None => format!("section {}", index + 1),
    };
    let split = |(index, set): (usize, &&PointSet)| pieces(set, snap).map_err(|why| why.within(name(index)));
    let stack: Vec<Vec<Piece>> = sections.iter().enumerate().map(split).collect::<Result<_>>()?;
    let Some(count) = stack.first().map(Vec::len) else {
        return Err(Diagnostic::error("there are no measured sections").remedy("`fit` takes curves"));
    };
    let closed = sections[0].closed;
    for (index, pieces) in stack.iter().enumerate() {
        if sections[index].closed != closed {
            let (own, other) = if closed { ("open", "closed") } else { ("closed", "open") };
            return Err(
                Diagnostic::error(format!("it is {own} and {} is {other}", name(0))).within(name(index))
            );
        }
        if pieces.len() != count {
            let [own, other] = [pieces.len(), count].map(|pieces| pieces + usize::from(!closed));
            return Err(Diagnostic::error(format!("it has {own} breaks and {} has {other}", name(0)))
                .within(name(index))
                .remedy("mark as many points `corner` or `smooth` in each section"));
        }
    }
    // The two handle lengths of each piece, by piece and then by section.
    let mut lengths: Vec<Vec<[f64; 2]>> = Vec::with_capacity(count);
    let mut spans: Vec<f64> = Vec::with_capacity(count);
    for place in 0..count {
        let equations: Vec<_> = stack.iter().map(|pieces| Equations::of(&pieces[place])).collect();
        let side =
            |handles: &Vec<[f64; 2]>, side: usize| handles.iter().map(|pair| pair[side]).collect::<Vec<_>>();
        let incoming = lengths.last().map(|handles| side(handles, 1));
        let across_seam =
            lengths.first().filter(|_| closed && place == count - 1).map(|handles| side(handles, 0));
        let found = solve(&equations, incoming.as_deref(), across_seam.as_deref());
        spans.push(
            spans.last().zip(incoming).map_or(1.0, |(span, incoming)| span * found[0][0] / incoming[0]),
        );
        lengths.push(found);
    }
    let chain = |(index, pieces): (usize, &Vec<Piece>)| {
        let segments = pieces.iter().zip(&lengths).map(|(piece, handles)| piece.cubic(handles[index]));
        let mut chain = Chain::new(segments.collect(), closed);
        (chain.spans, chain.meta) = (Some(spans.clone()), sections[index].meta.clone());
        chain
    };
    Ok(stack.iter().enumerate().map(chain).collect())
}
