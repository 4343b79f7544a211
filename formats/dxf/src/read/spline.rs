//! SPLINE, by control points or by fit points.

use fairline_model::bspline::{Curve, Knots};
use fairline_model::interpolate::{Ends, spline};
use fairline_model::link::weld;
use fairline_model::{Bounds, Chain, Diagnostic, DiagnosticKind, Point, Result, Segment, Vector};

use super::curves::{CLOSED, check_count};
use super::tally::Tally;
use crate::groups::Record;

const PERIODIC: i64 = 2;
/// Points this near, as a share of the spline's size, are one: about what six written decimals leave.
const SAME_POINT: f64 = 1e-6;

pub(super) fn read(record: &Record, tally: &mut Tally) -> Result<Chain> {
    let closed = record.integer(70)? & (CLOSED | PERIODIC) != 0;
    let controls = record.points(10)?;
    if controls.is_empty() {
        let points = record.points(11)?;
        check_count(record, 74, points.len(), tally)?;
        return through_fit_points(record, points, closed);
    }
    check_count(record, 73, controls.len(), tally)?;
    let slack = SAME_POINT * Bounds::of(controls.iter().copied()).diagonal();
    let mut chain = of_control_points(record, controls, closed, tally)?;
    let apart = |before: &Segment, after: &Segment| before.end().distance(after.start()) > slack;
    if chain.segments.windows(2).any(|pair| apart(&pair[0], &pair[1])) {
        return Err(Diagnostic::error("a knot is repeated so often that the curve has a gap")
            .remedy("split the spline there, and export it again"));
    }
    chain.closed = closed && !apart(&chain.segments[chain.segments.len() - 1], &chain.segments[0]);
    if closed && !chain.closed {
        let cause = "it is flagged closed, but its ends do not meet; it was read as open";
        tally.doubt(record.blame(Diagnostic::warning(DiagnosticKind::Assumed, cause)));
    }
    weld(&mut chain.segments, chain.closed);
    Ok(chain)
}

fn of_control_points(
    record: &Record,
    mut points: Vec<Point>,
    closed: bool,
    tally: &mut Tally,
) -> Result<Chain> {
    let (mut knots, mut weights) = (record.numbers(40)?, record.numbers(41)?);
    check_count(record, 72, knots.len(), tally)?;
    let (degree, count) = (record.number_or(71, 3.0)? as usize, points.len());
    if degree >= count + usize::from(closed) {
        return Err(Diagnostic::error(format!("{count} control points are too few for degree {degree}")));
    }
    if knots.is_empty() {
        let cause = "it has no knots; uniform ones were taken";
        tally.doubt(record.blame(Diagnostic::warning(DiagnosticKind::Assumed, cause)));
        knots = match closed {
            true => (0..=count).map(|i| i as f64).collect(),
            false => (0..=count + degree).map(|i| i.clamp(degree, count) as f64).collect(),
        };
    }
    // A periodic spline may give each control point once, with the knots of one period.
    if closed && knots.len() == count + 1 {
        let period = knots[count] - knots[0];
        let before = knots[count - degree..count].iter().map(|knot| knot - period);
        let after = knots[1..=degree].iter().map(|knot| knot + period);
        knots = before.chain(knots.iter().copied()).chain(after).collect();
        points.extend_from_within(..degree);
        weights.extend_from_within(..degree.min(weights.len()));
    }
    let needed = points.len() + degree + 1;
    if knots.len() != needed {
        let cause =
            format!("{count} control points of degree {degree} need {needed} knots, not {}", knots.len());
        return Err(Diagnostic::error(cause).remedy("export the drawing again"));
    }
    let knots = Knots::new(degree, knots)?;
    let domain = knots.domain();
    Curve::new(knots, &points, Some(&weights[..]).filter(|weights| !weights.is_empty()))?.to_chain(domain)
}

/// As CAD systems draw it: the C2 cubic with chord-length knots, natural at an end that has no tangent.
fn through_fit_points(record: &Record, mut points: Vec<Point>, closed: bool) -> Result<Chain> {
    let slack = SAME_POINT * Bounds::of(points.iter().copied()).diagonal();
    points.dedup_by(|a, b| a.distance(*b) <= slack);
    let direction = |code: i32| record.point_or(code, Vector::ZERO).map(Vector::try_normalize);
    let mut ends = Ends::Open(direction(12)?, direction(13)?);
    let closed = closed && points.len() > 2;
    if closed {
        let first = points[0];
        points.pop_if(|last| last.distance(first) <= slack);
        match ends {
            Ends::Open(Some(_), Some(_)) => points.push(first),
            _ => ends = Ends::Closed,
        }
    }
    let next = points.iter().skip(1).chain(points.first().filter(|_| ends == Ends::Closed));
    let spans: Vec<_> = points.iter().zip(next).map(|(from, to)| from.distance(*to)).collect();
    let cubics = spline(&points, &spans, ends).unwrap_or_default();
    let mut chain = Chain::new(cubics.into_iter().map(Segment::cubic).collect(), closed);
    chain.spans = Some(spans);
    Ok(chain)
}
