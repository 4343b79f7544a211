//! Puts every point on a grid, choosing among the grid points nearby those that best keep G2.
//!
//! Each node gets a few [`candidates`] for itself and its two handles. A joint's smoothness depends on the
//! choices at three nodes in a row, so the best of all combinations is a shortest path: see [`search`].
//! Slanted tangents and short handles are the weak spots, since few grid points suit them.

mod candidates;
mod costs;
mod search;

use std::sync::Mutex;

use fairline_model::measure::{JointClass, Polyline, describe_mismatch, deviation, joints};
use fairline_model::{
    Arguments, Chain, Diagnostic, DiagnosticKind, Document, Parameter, ParameterKind, Result, Segment,
};
use rayon::prelude::*;

use crate::{Context, Job, Stage, StageInfo, describe};
use candidates::Outline;

const STEP: Parameter = Parameter::new("step", ParameterKind::Number, "The spacing of the grid").or("1");

/// The search estimates the deviation from samples. It aims at these shares of the tolerance in turn, until
/// the measured deviation is within it.
const AIMS: [f64; 4] = [0.98, 0.9, 0.7, 0.4];
/// Deviations are measured to this share of the tolerance.
const ACCURACY: f64 = 0.005;
/// The share of the tolerance spent on cubics for arcs, which a grid cannot hold.
const CUBIC_SHARE: f64 = 0.05;
/// A coordinate this close to the grid, in steps, is on it.
const NOISE: f64 = 1e-6;

struct Grid;

pub(crate) fn stages() -> Vec<Box<dyn Stage>> {
    vec![Box::new(Grid)]
}

impl Stage for Grid {
    fn info(&self) -> StageInfo {
        StageInfo::new("grid", "Moves every point to the nearby grid point that best keeps G2", &[STEP])
            .bounded()
    }

    fn validate(&self, arguments: &Arguments) -> Result<()> {
        Step::of(arguments).map(drop)
    }

    fn run(&self, document: &mut Document, context: &mut Context) -> Result<()> {
        let step = Step::of(context.arguments())?;
        let excesses = Mutex::new(Vec::new());
        context.each_chain(document, |chain, job| {
            let Some((rounded, strayed)) = round(chain, step, job) else { return Ok(None) };
            if strayed > job.tolerance {
                excesses.lock().expect("no holder panics").push(strayed / job.tolerance);
            }
            Ok(Some(rounded.into()))
        });
        let excesses = excesses.into_inner().expect("no holder panics");
        if let Some(worst) = excesses.iter().copied().reduce(f64::max) {
            let (step, count) = (step.0, excesses.len());
            let cause = format!(
                "the grid of {step} takes {count} of the chains beyond the tolerance, at most {worst:.2} times"
            );
            let warning = Diagnostic::warning(DiagnosticKind::Lost, cause);
            context.log(warning.remedy("give a finer grid or a larger tolerance"));
        }
        if let Some(mismatch) = mismatch(document, context) {
            context.log(Diagnostic::note(
                DiagnosticKind::Unmended,
                format!("on the grid of {}, {mismatch}", step.0),
            ));
        }
        Ok(())
    }
}

/// The spacing of the grid.
#[derive(Clone, Copy)]
struct Step(f64);

impl Step {
    fn of(arguments: &Arguments) -> Result<Self> {
        let step = arguments.get(STEP.name).filter(|step: &f64| step.is_normal() && *step > 0.0);
        step.map(Self).ok_or_else(|| Diagnostic::error("the step of the grid must be more than 0"))
    }

    /// A coordinate in steps, without the noise that would round equal values apart.
    fn count(self, value: f64) -> f64 {
        let steps = value / self.0;
        let half = (2.0 * steps).round() / 2.0;
        if (steps - half).abs() < NOISE { half } else { steps }
    }

    /// The coordinate that is `count` steps. Three steps of 0.1 are 0.3, which multiplying would miss.
    fn times(self, count: f64) -> f64 {
        let per_unit = self.0.recip();
        // Adding zero turns -0 into 0.
        0.0 + if per_unit.fract() == 0.0 { count / per_unit } else { count * self.0 }
    }

    fn nearest(self, chain: &Chain) -> Chain {
        let mut rounded = Chain::new(chain.segments.clone(), chain.closed);
        for point in rounded.segments.iter_mut().flat_map(Segment::points_mut) {
            *point = point.map(|value| self.times(self.count(value).round()));
        }
        rounded
    }
}

/// `chain` on the grid and how far that is from its original, or `None` if it is on the grid already.
fn round(chain: &Chain, step: Step, job: &mut Job) -> Option<(Chain, f64)> {
    if chain.segments.iter().all(|s| s.as_cubic().is_some()) && step.nearest(chain).segments == chain.segments
    {
        return None;
    }
    let accuracy = ACCURACY * job.tolerance;
    // After a stage that meant to move the curve further, only this stage's own change counts.
    let is_near = |original: &&Chain| {
        deviation(&original.segments, &chain.segments, accuracy) <= job.tolerance + 2.0 * accuracy
    };
    let original = job.original.filter(is_near).unwrap_or(chain);
    let rounded = choose_points(chain, original, step, job);
    // The tolerance wins over what earlier stages gained. A master cannot go back alone to its old nodes.
    if rounded.1 > job.tolerance && chain.family.is_none() && original.closed == chain.closed {
        let input = choose_points(original, original, step, job);
        if input.1 <= job.tolerance {
            let cause = "it keeps its input shape, as the new one has no grid points within the tolerance";
            let warning = Diagnostic::warning(DiagnosticKind::Unmended, cause);
            job.log(warning.remedy("give a finer grid or a larger tolerance"));
            return Some(input);
        }
    }
    Some(rounded)
}

/// The smoothest form of `chain` on the grid that is within the tolerance of `original`, or else the closest;
/// and how far from `original` it is.
fn choose_points(chain: &Chain, original: &Chain, step: Step, job: &Job) -> (Chain, f64) {
    let (tolerance, accuracy) = (job.tolerance, ACCURACY * job.tolerance);
    let cubics = |segment: &Segment| match segment.as_cubic() {
        Some(_) => vec![segment.clone()],
        None => segment.to_cubics(CUBIC_SHARE * tolerance).into_iter().map(Segment::cubic).collect(),
    };
    let ideal = Chain::new(chain.segments.iter().flat_map(cubics).collect(), chain.closed);
    let nearest = step.nearest(&ideal);
    let measured = |rounded: Chain| {
        let strayed = deviation(&original.segments, &rounded.segments, accuracy);
        (rounded, strayed)
    };
    let height = nearest.segments[0].start().z;
    if nearest.bounds().extent().z > 0.0 || nearest.segments == ideal.segments {
        return measured(nearest);
    }

    let outline = Outline::new(&ideal, step, job.corner_angle);
    let spans = costs::spans(&outline, &ideal, &Polyline::new(original.flatten(accuracy)), step);
    let candidates = candidates::for_all(&outline);
    let closer = |a: (Chain, f64), b| std::cmp::min_by(a, b, |a, b| a.1.total_cmp(&b.1));
    let mut closest = (nearest.clone(), f64::INFINITY);
    for aim in AIMS {
        let choice = search::best(&outline, &spans, &candidates, aim * tolerance / step.0);
        let result = measured(outline.chain(&choice, step, height));
        if result.1 <= tolerance {
            return result;
        }
        closest = closer(closest, result);
    }
    closer(closest, measured(nearest))
}

/// How far the smooth joints of the chosen chains are from G2, if there are any.
fn mismatch(document: &Document, context: &Context) -> Option<String> {
    let corner_angle = context.settings().corner_angle;
    let chosen = document.chains.par_iter().enumerate();
    let chosen = chosen
        .filter(|(index, chain)| chain.locked.is_none() && context.selects(document, *index, &chain.meta));
    let smooth: Vec<_> = chosen
        .flat_map_iter(|(index, chain)| joints(chain).into_iter().map(move |joint| (index, joint)))
        .filter(|(_, joint)| !matches!(joint.class(corner_angle), JointClass::Corner | JointClass::Facet))
        .collect();
    let name = |index: usize| describe(document, "chain", index, &document.chains[index].meta);
    (!smooth.is_empty()).then(|| describe_mismatch(&smooth, name))
}
