//! The C2 cubic spline through a chain's joints or a section's points.
//!
//! Uniform knots with the end slopes kept are Roach and Forrest's task 2; chord knots with natural ends are the
//! weighted Bezier spline. Each run between corners is one spline.

use fairline_model::interpolate::{Ends, spline};
use fairline_model::measure::{JointClass, joints};
use fairline_model::{
    Arguments, Chain, Diagnostic, DiagnosticKind, Document, Parameter, ParameterKind, Point, PointSet,
    Result, Segment, Vector,
};

use super::tangents::marked_tangent;
use super::{NEGLIGIBLE, at_joint, at_point};
use crate::{Changed, Context, Job, Stage, StageInfo};

const PARAMETERS: &[Parameter] = &[
    Parameter::new(
        "knots",
        ParameterKind::Choice(&["chord", "uniform"]),
        "Knot spans as long as the chords, or all equal",
    )
    .or("chord"),
    Parameter::new(
        "ends",
        ParameterKind::Choice(&["slopes", "natural"]),
        "Keep the end handles, or let the curvature fall to zero",
    )
    .or("slopes"),
];
const COINCIDENT: &str = "it coincides with the next, so two knots would be one";

pub(super) struct Spline;

impl Stage for Spline {
    fn info(&self) -> StageInfo {
        let summary =
            "The C2 cubic spline through the joints or points (Roach and Forrest; weighted splines)";
        StageInfo::new("spline", summary, PARAMETERS).by_joint()
    }

    fn run(&self, document: &mut Document, context: &mut Context) -> Result<()> {
        let method = Method::of(context.arguments());
        context.each_chain(document, |chain, job| method.through_joints(chain, job).map(Some));
        context.each_point_set(document, |set, job| method.through_points(set, job).map(Some));
        Ok(())
    }
}

struct Method {
    chord_knots: bool,
    keep_slopes: bool,
}

/// The segments from one corner or end to the next. On a closed curve their indices may pass the seam.
struct Run {
    start: usize,
    count: usize,
}

impl Method {
    fn of(arguments: &Arguments) -> Self {
        Self {
            chord_knots: arguments.text("knots") == Some("chord"),
            keep_slopes: arguments.text("ends") == Some("slopes"),
        }
    }

    fn through_joints(&self, chain: &Chain, job: &Job) -> Result<Changed> {
        let count = chain.segments.len();
        if count < 2 {
            return Err(Diagnostic::error("it has one segment, and so no joint between two"));
        }
        let mut nodes: Vec<_> = chain.segments.iter().map(Segment::start).collect();
        nodes.extend(chain.segments.last().filter(|_| !chain.closed).map(Segment::end));
        let spans = self.spans(&nodes, chain.closed, chain.size()).map_err(|index| {
            at_joint(Diagnostic::error(COINCIDENT).remedy("run `heal` first"), index, nodes[index])
        })?;
        let mut corners = joints(chain);
        corners.retain(|joint| {
            let corner = joint.class(job.corner_angle) == JointClass::Corner && !job.has_chosen_joints();
            corner || !job.wants_joint(joint.index)
        });
        let runs = runs(count, chain.closed, corners.iter().map(|joint| joint.index));
        if !runs.is_empty() && runs.iter().all(|run| run.count == 1) {
            return Err(Diagnostic::error("every joint is a corner, or was not chosen")
                .remedy("`--corner-angle 180` rounds corners"));
        }
        let slope =
            |index: usize, t: f64| self.keep_slopes.then(|| chain.segments[index].jet(t)[1] / spans[index]);
        let mut segments = chain.segments.clone();
        interpolate(&mut segments, &nodes, &spans, &runs, |run| {
            let last = (run.start + run.count - 1) % count;
            (run.count > 1).then(|| Ends::Open(slope(run.start, 0.0), slope(last, 1.0)))
        })?;
        let mut result = chain.with_segments(segments);
        result.spans = Some(spans);
        Ok(result.into())
    }

    fn through_points(&self, set: &PointSet, job: &mut Job) -> Result<Changed> {
        let points = &set.points;
        if points.len() < 2 {
            return Err(Diagnostic::error("it has too few points: a curve needs two"));
        }
        let spans = self.spans(points, set.closed, set.size()).map_err(|index| {
            at_point(
                Diagnostic::error(COINCIDENT).remedy("`fit` merges repeated points"),
                index,
                points[index],
            )
        })?;
        let corners = set.breaks.iter().filter(|mark| mark.corner).map(|mark| mark.index);
        let runs = runs(spans.len(), set.closed, corners);
        // A given tangent is only a direction; the chord beside it gives the speed.
        let slope = |node: usize, segment: usize| -> Option<Vector> {
            let chord = points[(segment + 1) % points.len()] - points[segment];
            let mark = set.breaks.binary_search_by_key(&node, |mark| mark.index).ok()?;
            let tangent = marked_tangent(&set.breaks[mark], chord).filter(|_| self.keep_slopes)?;
            Some(tangent * chord.length() / spans[segment])
        };
        let slopes = |run: &Run| {
            let end = run.start + run.count;
            [slope(run.start, run.start), slope(end % points.len(), (end - 1) % spans.len())]
        };
        if self.keep_slopes && runs.iter().any(|run| slopes(run).contains(&None)) {
            job.log(Diagnostic::note(DiagnosticKind::Assumed, "ends with no given tangent are natural"));
        }
        let line = |i: usize| Segment::line(points[i], points[(i + 1) % points.len()]);
        let mut segments: Vec<_> = (0..spans.len()).map(line).collect();
        interpolate(&mut segments, points, &spans, &runs, |run| {
            let [start, end] = slopes(run);
            (run.count > 1 || start.or(end).is_some()).then_some(Ends::Open(start, end))
        })?;
        let mut chain = Chain::new(segments, set.closed);
        chain.spans = Some(spans);
        Ok(Changed::measured(chain, 0.0))
    }

    /// The span after each node, or the index of one that coincides with the next.
    fn spans(&self, nodes: &[Point], closed: bool, size: f64) -> Result<Vec<f64>, usize> {
        (0..nodes.len() - usize::from(!closed))
            .map(|i| match nodes[i].distance(nodes[(i + 1) % nodes.len()]) {
                chord if chord <= NEGLIGIBLE * size => Err(i),
                chord if self.chord_knots => Ok(chord),
                _ => Ok(1.0),
            })
            .collect()
    }
}

/// The runs of `count` segments between rising `corners`. A loop without corners has none.
fn runs(count: usize, closed: bool, corners: impl Iterator<Item = usize>) -> Vec<Run> {
    let mut starts: Vec<_> =
        (!closed).then_some(0).into_iter().chain(corners.filter(|i| *i < count)).collect();
    starts.dedup();
    let ends = starts.iter().skip(1).copied().chain(starts.first().map(|first| first + count));
    starts.iter().zip(ends).map(|(&start, end)| Run { start, count: end - start }).collect()
}

/// Replaces each run that `ends_of` gives ends for by its spline; with no runs, the whole loop.
fn interpolate(
    segments: &mut [Segment],
    nodes: &[Point],
    spans: &[f64],
    runs: &[Run],
    ends_of: impl Fn(&Run) -> Option<Ends>,
) -> Result<()> {
    let count = segments.len();
    let mut place = |start: usize, cubics: Option<Vec<[Point; 4]>>| {
        let cubics = cubics.ok_or_else(|| Diagnostic::error("the spline's equations have no solution"))?;
        for (i, cubic) in cubics.into_iter().enumerate() {
            segments[(start + i) % count] = Segment::cubic(cubic);
        }
        Ok(())
    };
    if runs.is_empty() {
        if count < 3 {
            return Err(Diagnostic::error("it has too few points: a closed spline needs three"));
        }
        return place(0, spline(nodes, spans, Ends::Closed));
    }
    runs.iter().filter_map(|run| Some((run, ends_of(run)?))).try_for_each(|(run, ends)| {
        let own_nodes: Vec<_> = (0..=run.count).map(|i| nodes[(run.start + i) % nodes.len()]).collect();
        let own_spans: Vec<_> = (0..run.count).map(|i| spans[(run.start + i) % count]).collect();
        place(run.start, spline(&own_nodes, &own_spans, ends))
    })
}
