//! Farin and Hansford's G1 cubics through points with tangents or normals.

use fairline_model::{
    Arguments, Break, Chain, Diagnostic, DiagnosticKind, Document, Parameter, ParameterKind, Point, PointSet,
    Result, Segment, Vector,
};

use super::tangents::marked_tangent;
use super::{NEGLIGIBLE, at_joint, at_point};
use crate::{Changed, Context, Job, Stage, StageInfo};

const PARAMETERS: &[Parameter] =
    &[Parameter::new("handle", ParameterKind::Number, "The length of a handle, as a share of the chord")
        .or("0.4")];
const COINCIDENT: &str = "it coincides with the next, so there is no chord";

pub(super) struct Hermite;

impl Stage for Hermite {
    fn info(&self) -> StageInfo {
        let summary = "G1 cubics through points with tangents or normals (Farin and Hansford)";
        StageInfo::new("hermite", summary, PARAMETERS)
    }

    fn validate(&self, arguments: &Arguments) -> Result<()> {
        handle_share(arguments).map(drop)
    }

    fn run(&self, document: &mut Document, context: &mut Context) -> Result<()> {
        let share = handle_share(context.arguments())?;
        context.each_chain(document, |chain, _| reset_handles(chain, share).map(Some));
        context.each_point_set(document, |set, job| join(set, share, job).map(Some));
        Ok(())
    }
}

fn handle_share(arguments: &Arguments) -> Result<f64> {
    let share = arguments.get("handle").filter(|share| *share > 0.0);
    share.ok_or_else(|| Diagnostic::error("`handle` must be more than 0").remedy("0.4 suits most curves"))
}

fn cubic([start, end]: [Point; 2], [leaving, arriving]: [Vector; 2], share: f64) -> Segment {
    let handle = share * start.distance(end);
    Segment::cubic([start, start + handle * leaving, end - handle * arriving, end])
}

/// A chain's own nodes and tangents are the data. Its lines stay lines.
fn reset_handles(chain: &Chain, share: f64) -> Result<Changed> {
    let noise = NEGLIGIBLE * chain.size();
    let rebuilt = |(index, segment): (usize, &Segment)| match [segment.start(), segment.end()] {
        [start, end] if start.distance(end) <= noise => {
            Err(at_joint(Diagnostic::error(COINCIDENT), index, start))
        }
        _ if segment.is_straight() => Ok(segment.clone()),
        ends => Ok(cubic(ends, [0.0, 1.0].map(|t| segment.frame(t).tangent), share)),
    };
    Ok(chain.with_segments(chain.segments.iter().enumerate().map(rebuilt).collect::<Result<_>>()?).into())
}

fn join(set: &PointSet, share: f64, job: &mut Job) -> Result<Changed> {
    let (points, count) = (&set.points, set.points.len());
    if count < 2 {
        return Err(Diagnostic::error("it has too few points: a curve needs two"));
    }
    let chords: Vec<_> =
        (0..count - usize::from(!set.closed)).map(|i| points[(i + 1) % count] - points[i]).collect();
    let noise = NEGLIGIBLE * set.size();
    if let Some(index) = chords.iter().position(|chord| chord.length() <= noise) {
        return Err(at_point(Diagnostic::error(COINCIDENT), index, points[index]));
    }
    let mut marks: Vec<_> = (0..count).map(Break::smooth).collect();
    for mark in set.breaks.iter().filter(|mark| mark.index < count) {
        marks[mark.index] = *mark;
    }
    let is_given = |mark: &Break| mark.tangent.or(mark.normal).is_some();
    let tangent = |node: usize, chord: Vector| {
        let (mark, is_end) = (&marks[node], !set.closed && (node == 0 || node == count - 1));
        let (tangent, cause) = if is_given(mark) {
            (marked_tangent(mark, chord), "its direction is zero, or its neighbour lies along its normal")
        } else if mark.corner || is_end {
            (chord.try_normalize(), COINCIDENT)
        } else {
            (between(chords[(node + count - 1) % count], chords[node]), "the points double back here")
        };
        tangent.ok_or_else(|| at_point(Diagnostic::error(cause), node, points[node]))
    };
    let segment = |(from, &chord): (usize, &Vector)| {
        let to = (from + 1) % count;
        Ok(cubic([points[from], points[to]], [tangent(from, chord)?, tangent(to, chord)?], share))
    };
    let segments = chords.iter().enumerate().map(segment).collect::<Result<_>>()?;
    let estimated = marks.iter().filter(|mark| !is_given(mark) && !mark.corner).count();
    if estimated > 0 {
        let cause =
            format!("no tangent or normal at {estimated} of {count} points: their neighbours give one");
        let remedy = "add `tangent=X,Y` or `normal=X,Y` to their rows";
        job.log(Diagnostic::warning(DiagnosticKind::Assumed, cause).remedy(remedy));
    }
    Ok(Changed::measured(Chain::new(segments, set.closed), 0.0))
}

/// The tangent, where two chords meet, of the circle through their ends.
fn between(before: Vector, after: Vector) -> Option<Vector> {
    (before / before.length_squared() + after / after.length_squared()).try_normalize()
}
