//! `smooth`: G2 with the least change. Also what it shares with `fit`.

use std::sync::atomic::{AtomicUsize, Ordering};

use fairline_engine::{Options, Outcome};
use fairline_model::measure::{Joint, JointClass, each_joint};
use fairline_model::{
    Arguments, Chain, Diagnostic, DiagnosticKind, Document, Parameter, ParameterKind, PointSet, Result,
};

use crate::{Changed, Context, Job, Stage, StageInfo, describe_length, describe_point};

/// A designer's polygon has a shallow corner or two; this many in one chain are a flattened curve.
const POLYLINE_FACETS: usize = 6;

/// Under this deviation, in tolerances, noise costs no segments.
const NOISY: f64 = 0.25;
/// Normal noise passes this many deviations at fewer than one point in a million.
const NOISE_BAND: f64 = 5.0;

pub(super) const FAIRNESS: Parameter = Parameter::new(
    "fairness",
    ParameterKind::Number,
    "How much even curvature counts against closeness; 0 ignores it",
)
.or("1");
pub(super) const C2: Parameter =
    Parameter::new("c2", ParameterKind::Flag, "Make new curves C2, for receivers that want single knots");
pub(super) const KEEP_ARCS: Parameter = Parameter::new(
    "keep-arcs",
    ParameterKind::Flag,
    "Keep arcs exact: like a line, an arc gives up only its ends",
);

pub(super) struct Smooth;

impl Stage for Smooth {
    fn info(&self) -> StageInfo {
        let summary = "G2 with the least change: keeps nodes, adds few; fits point sets";
        StageInfo::new("smooth", summary, &[FAIRNESS, C2, KEEP_ARCS]).bounded().by_joint()
    }

    fn validate(&self, arguments: &Arguments) -> Result<()> {
        validate(arguments)
    }

    fn run(&self, document: &mut Document, context: &mut Context) -> Result<()> {
        super::heal::advise(document, context);
        let arguments = context.arguments();
        let facets = AtomicUsize::new(0);
        context.each_family(document, |masters, job| {
            let mut options = options(arguments, job);
            let all_joints = 0..masters[0].segments.len();
            options.joints =
                job.has_chosen_joints().then(|| all_joints.filter(|&i| job.wants_joint(i)).collect());
            let outcomes = match masters {
                [chain] => vec![fairline_engine::smooth(chain, &options)],
                _ => fairline_engine::smooth_together(masters, &options),
            };
            let shallow = name_unmended(masters, &outcomes, job);
            if shallow >= POLYLINE_FACETS {
                facets.fetch_add(shallow, Ordering::Relaxed);
            }
            Ok(outcomes.into_iter().map(changed).collect())
        });
        if let count @ 1.. = facets.into_inner() {
            let cause = format!("{count} shallow joints between lines were left alone");
            let note = Diagnostic::note(DiagnosticKind::Skipped, cause);
            context
                .log(note.remedy("if these are curves exported as polylines, `fairline fit` rebuilds them"));
        }
        fit_point_sets(document, context);
        Ok(())
    }
}

pub(super) fn validate(arguments: &Arguments) -> Result<()> {
    if arguments.get::<f64>(FAIRNESS.name).is_some_and(|weight| weight < 0.0) {
        return Err(Diagnostic::error("`fairness` cannot be negative").remedy("1 is the usual balance"));
    }
    Ok(())
}

pub(super) fn options(arguments: &Arguments, job: &Job) -> Options {
    let mut options = Options::new(job.tolerance);
    options.corner_angle = job.corner_angle;
    options.kinds = job.kinds;
    options.fairness = arguments.get(FAIRNESS.name).unwrap_or(options.fairness);
    options.c2 = arguments.flag(C2.name);
    options.keep_arcs = arguments.flag(KEEP_ARCS.name);
    options.segments = arguments.get("segments");
    options
}

pub(super) fn changed(outcome: Outcome) -> Option<Changed> {
    Some(Changed::measured(outcome.chain, outcome.deviation))
}

pub(super) fn fit_point_sets(document: &mut Document, context: &mut Context) {
    let arguments = context.arguments();
    context.each_point_set(document, |set, job| {
        if set.size() == 0.0 {
            return Err(Diagnostic::error("a curve needs two different points"));
        }
        let options = options(arguments, job);
        let outcome = fairline_engine::fit_points(set, &options);
        if let Some(warning) = follows_noise(set, &outcome.chain, options) {
            job.log(warning);
        }
        let flagged = |joint: &Joint| {
            set.breaks.iter().any(|mark| mark.corner && set.points[mark.index] == joint.point())
        };
        for joint in each_joint(&outcome.chain) {
            if joint.is_fault(job.corner_angle) && !flagged(&joint) {
                job.log(unmended(&joint, job.corner_angle));
            }
        }
        Ok(changed(outcome))
    });
}

/// Warns of each joint that should be G2 and is not, and returns the number of shallow joints between lines.
pub(super) fn name_unmended(masters: &[&Chain], outcomes: &[Outcome], job: &mut Job) -> usize {
    let mut facets = 0;
    for (number, (before, outcome)) in masters.iter().zip(outcomes).enumerate() {
        // New nodes renumber the joints, so those that the user did not choose are known by their place.
        let spared = |joint: &Joint, job: &Job| {
            let mut nodes = before.segments.iter().enumerate();
            job.has_chosen_joints() && nodes.any(|(i, s)| !job.wants_joint(i) && s.start() == joint.point())
        };
        for joint in each_joint(&outcome.chain) {
            facets += usize::from(joint.class(job.corner_angle) == JointClass::Facet);
            if joint.is_fault(job.corner_angle) && !spared(&joint, job) {
                let warning = unmended(&joint, job.corner_angle);
                job.log(match &warning.within {
                    Some(place) if masters.len() > 1 => {
                        warning.clone().within(format!("master {}, {place}", number + 1))
                    }
                    _ => warning,
                });
            }
        }
    }
    facets
}

/// A warning, if a tolerance that covers the noise of `set` would do with under half the segments of `fitted`.
fn follows_noise(set: &PointSet, fitted: &Chain, mut options: Options) -> Option<Diagnostic> {
    let scatter = fairline_engine::scatter(set).filter(|_| options.segments.is_none());
    let scatter = scatter.filter(|scatter| *scatter > NOISY * options.tolerance)?;
    options.tolerance = NOISE_BAND * scatter;
    let count = fairline_engine::fit_points(set, &options).chain.segments.len();
    (2 * count < fitted.segments.len()).then(|| {
        let [scatter, enough] = [scatter, options.tolerance].map(describe_length);
        let cause = format!("the points scatter by about {scatter}, so the curve has to follow their noise");
        let remedy = format!("a tolerance of {enough} gives a fairer curve, with about {count} segments");
        Diagnostic::warning(DiagnosticKind::Assumed, cause).remedy(remedy)
    })
}

fn unmended(joint: &Joint, corner_angle: f64) -> Diagnostic {
    let fault = match joint.class(corner_angle) {
        JointClass::G1 => format!("the curvature jumps by {}%", describe_length(100.0 * joint.jump)),
        _ => format!("the tangent turns by {} degrees", describe_length(joint.turn.to_degrees())),
    };
    Diagnostic::warning(DiagnosticKind::Unmended, format!("not mended within the tolerance: {fault}"))
        .within(format!("joint {} at {}", joint.index, describe_point(joint.point())))
}
