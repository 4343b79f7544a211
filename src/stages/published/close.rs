//! Deniskin's closed composite curve: one segment of degree six from a chain's end back to its start.
//!
//! Position and two derivatives at each end fix three control points there, which leaves the middle one free.

use fairline_model::{
    Arguments, Chain, Diagnostic, Document, Parameter, ParameterKind, Point, Result, Segment, Vector,
};

use super::{NEGLIGIBLE, at_joint, pass_over_points};
use crate::{Changed, Context, Stage, StageInfo};

const PARAMETERS: &[Parameter] = &[
    Parameter::new(
        "l",
        ParameterKind::Number,
        "The new curve's speed over the chain's, at both joints [default: 1 for one segment, else to suit the gap]",
    ),
    Parameter::new(
        "x",
        ParameterKind::Number,
        "The x of the free control point [default: that of the quintic]",
    ),
    Parameter::new("y", ParameterKind::Number, "Its y"),
    Parameter::new("z", ParameterKind::Number, "Its z"),
];
/// An end that points further from the gap than this, in radians, asks for no longer a way round.
const MAX_DETOUR_ANGLE: f64 = 2.2;
/// With `l |P''| <= 4 |P'|`, the second leg of the new polygon cannot turn back on the first.
const MAX_ACCELERATION: f64 = 4.0;

pub(super) struct Close;

impl Stage for Close {
    fn info(&self) -> StageInfo {
        StageInfo::new(
            "close",
            "Close an open chain with one curve, G2 at both joints (Deniskin)",
            PARAMETERS,
        )
    }

    fn validate(&self, arguments: &Arguments) -> Result<()> {
        if arguments.get("l").is_some_and(|l: f64| l <= 0.0) {
            return Err(Diagnostic::error("`l` must be more than 0, or the curve would turn back"));
        }
        Ok(())
    }

    fn run(&self, document: &mut Document, context: &mut Context) -> Result<()> {
        let arguments = context.arguments();
        self.validate(arguments)?;
        let (factor, middle) = (arguments.get("l"), ["x", "y", "z"].map(|axis| arguments.get(axis)));
        context.each_chain(document, |chain, _| close(chain, factor, middle));
        pass_over_points(document, context);
        Ok(())
    }
}

fn close(chain: &Chain, factor: Option<f64>, middle: [Option<f64>; 3]) -> Result<Option<Changed>> {
    let noise = NEGLIGIBLE * chain.size();
    let mut real = chain.segments.iter().filter(|segment| segment.reach() > noise);
    let Some(first) = real.next().filter(|_| !chain.closed) else { return Ok(None) };
    let last = real.next_back().unwrap_or(first);
    let count = chain.segments.len();
    let (start, end) = (chain.segments[0].start(), chain.segments[count - 1].end());
    if start.distance(end) <= noise {
        return Err(Diagnostic::error("its ends meet already").remedy("`heal` makes it a loop"));
    }
    let factor = factor.or((count == 1).then_some(1.0));
    let ([q0, q1, q2], l) =
        continuation(last, end, start, factor).map_err(|why| at_joint(why, count, end))?;
    let ([q6, q5, q4], _) =
        continuation(&first.reversed(), start, end, factor).map_err(|why| at_joint(why, 0, start))?;
    // With no sixth difference the curve is the quintic, which has the least third derivative.
    let mut q3 = q0 + ((q6 - q0) - 6.0 * ((q1 - q0) + (q5 - q0)) + 15.0 * ((q2 - q0) + (q4 - q0))) / 20.0;
    for (axis, given) in middle.into_iter().enumerate() {
        q3[axis] = given.unwrap_or(q3[axis]);
    }
    let closing = Segment::new(&[q0, q1, q2, q3, q4, q5, q6], None)
        .ok_or_else(|| Diagnostic::error("`l` is too large for this chain"))?;
    if closing.is_straight() && (q1 - q0).dot(q6 - q0).min((q6 - q5).dot(q6 - q0)) < 0.0 {
        return Err(Diagnostic::error("both ends run along the gap, so the closing curve would double back")
            .remedy("put its free point off that line, with `x`, `y` or `z`"));
    }
    let mut closed = chain.with_segments(chain.segments.iter().cloned().chain([closing]).collect());
    closed.closed = true;
    let mut spans = chain.spans.clone().unwrap_or_else(|| vec![1.0; count]);
    spans.extend(spans.last().map(|span| l * span));
    closed.spans = Some(spans);
    // What was there has not moved.
    Ok(Some(Changed::measured(closed, 0.0)))
}

/// The three control points that carry on from `segment`, which ends at `from`, towards `to`; and their `l`.
fn continuation(segment: &Segment, from: Point, to: Point, factor: Option<f64>) -> Result<([Point; 3], f64)> {
    let [_, mut first, mut second] = segment.jet(1.0);
    if first.length() <= NEGLIGIBLE * segment.reach() {
        if !segment.is_straight() {
            return Err(Diagnostic::error("its handle is retracted, so it has no curvature to match")
                .remedy("`fit` gives every end a handle"));
        }
        (first, second) = (segment.end() - segment.start(), Vector::ZERO);
    }
    let l = factor.unwrap_or_else(|| {
        // The length of the circular arc that leaves this way and crosses the gap.
        let angle = first.angle_between(to - from).clamp(NEGLIGIBLE, MAX_DETOUR_ANGLE);
        let way = from.distance(to) * angle / angle.sin();
        (way / first.length()).min(MAX_ACCELERATION * first.length() / second.length())
    });
    let step = l * first / 6.0;
    Ok(([from, from + step, from + 2.0 * step + l * l * second / 30.0], l))
}
