//! Segments as lines (110), arcs (100) and splines (126, 112).

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use fairline_model::arc::EllipticArc;
use fairline_model::bspline::Curve;
use fairline_model::measure::Joint;
use fairline_model::{Bounds, Point, Segment, Transform, Vector};
use iges_parser::Fields;

use super::Accuracy;
use super::draft::{Draft, coordinates};

/// Arcs whose centres agree to this share of the radius lie on one circle.
const SAME_CIRCLE: f64 = 1e-7;
/// Readers tell a whole circle from a speck by their own resolution, so an arc stays this far from both.
const LEAST_SWEEP: f64 = 1e-5;
/// Points this near to a plane, as a share of their spread, lie in it.
const FLAT: f64 = 1e-12;

/// Cuts `segments` into the runs that are one entity each: at corners, round lines and circles, and before
/// each index that `cut` picks.
pub(super) fn runs(
    segments: &[Segment],
    corner_angle: f64,
    accuracy: Accuracy,
    cut: impl Fn(usize) -> bool,
) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    let mut run_circle: Option<EllipticArc> = None;
    for (i, segment) in segments.iter().enumerate() {
        let own_circle = circle(segment);
        let continues = i > 0 && !cut(i) && {
            let previous = &segments[i - 1];
            let alike = match (run_circle, own_circle) {
                (Some(run), Some(own)) => extends(&run, &own, accuracy),
                (None, None) if segment.weights().or(previous.weights()).is_some() => {
                    segment.weights().map(<[_]>::len) == previous.weights().map(<[_]>::len)
                }
                (None, None) => true,
                _ => false,
            };
            let has_direction = |s: &Segment| s.degree() > 1 && s.reach() > 0.0;
            alike
                && has_direction(previous)
                && has_direction(segment)
                && Joint::between(previous, segment, 1.0).turn <= corner_angle
        };
        match runs.last_mut().filter(|_| continues) {
            Some(run) => {
                run.end += 1;
                run_circle = run_circle
                    .zip(own_circle)
                    .map(|(run, own)| EllipticArc { sweep: run.sweep + own.sweep, ..run });
            }
            None => {
                runs.push(i..i + 1);
                run_circle = own_circle;
            }
        }
    }
    runs
}

fn circle(segment: &Segment) -> Option<EllipticArc> {
    EllipticArc::of(segment).filter(|arc| arc.radius().is_some())
}

fn extends(run: &EllipticArc, next: &EllipticArc, accuracy: Accuracy) -> bool {
    let allowed = accuracy.slack.min(SAME_CIRCLE * run.u.length());
    run.sweep + next.sweep <= TAU + SAME_CIRCLE
        && run.at(run.sweep + next.sweep).distance(next.at(next.sweep)) <= allowed
        && run.centre.distance(next.centre) <= SAME_CIRCLE * run.u.length()
}

pub(super) fn line(segments: &[Segment]) -> Option<Draft> {
    let [segment] = segments else { return None };
    (segment.degree() == 1).then(|| Draft::new(Fields::new(110).reals(coordinates(segment.points()))))
}

/// The run as a 100, if it is an arc of a circle.
pub(super) fn arc(segments: &[Segment], accuracy: Accuracy) -> Option<Draft> {
    let arcs: Vec<_> = segments.iter().map(circle).collect::<Option<_>>()?;
    let sweep: f64 = arcs.iter().map(|arc| arc.sweep).sum();
    let widest = arcs.iter().max_by(|a, b| a.sweep.total_cmp(&b.sweep))?;
    let (start, end) = (segments[0].start(), segments[segments.len() - 1].end());
    let whole = start == end;
    if !whole && !(LEAST_SWEEP..TAU - LEAST_SWEEP).contains(&sweep) {
        return None;
    }
    let mut centre = widest.centre;
    if sweep < 1.5 * PI {
        // A reader takes the radius from the start, so both ends must be equally far from the centre.
        centre -= (centre - start.midpoint(end)).project_onto(end - start);
    }
    let (radius, x) = (centre.distance(start), (start - centre).normalize());
    let normal = widest.u.cross(widest.v).normalize();
    let level =
        normal.z > 0.0 && normal.truncate().length() <= FLAT && (end.z - start.z).abs() <= FLAT * radius;
    let z = x.cross(normal.cross(x)).normalize();
    let matrix = Transform::from_cols(x, z.cross(x), z, centre);
    let to_local = matrix.inverse();
    let strays = |segment: &Segment| {
        let off = |p: Point| (p.truncate().length() - radius).hypot(p.z);
        [0.5, 1.0]
            .iter()
            .any(|t| !(0.0..=accuracy.slack).contains(&off(to_local.transform_point3(segment.at(*t)))))
    };
    if segments.iter().any(strays) {
        return None;
    }
    if level {
        return Some(Draft::new(
            Fields::new(100).reals([start.z, centre.x, centre.y, start.x, start.y, end.x, end.y]),
        ));
    }
    let end = if whole { radius * Point::X } else { to_local.transform_vector3(end - centre) };
    let fields = Fields::new(100).reals([0.0, 0.0, 0.0, radius, 0.0, end.x, end.y]);
    Some(Draft { matrix: Some(matrix), ..Draft::new(fields) })
}

pub(super) fn bspline(segments: &[Segment], spans: Option<&[f64]>, accuracy: Accuracy) -> Option<Draft> {
    let curve = Curve::from_run(segments, spans, accuracy.slack)?;
    let (knots, points, weights) = (curve.knots(), curve.points(), curve.weights());
    let normal = plane_normal(&points);
    let flags = [normal.is_some(), points.first() == points.last(), weights.is_none(), false];
    let fields = Fields::new(126)
        .integers([points.len() as i32 - 1, knots.degree() as i32])
        .integers(flags.map(i32::from))
        .reals(knots.values().iter().copied())
        .reals(weights.unwrap_or_else(|| vec![1.0; points.len()]))
        .reals(coordinates(&points))
        .reals(<[f64; 2]>::from(knots.domain().into_inner()))
        .reals(normal.unwrap_or_default().to_array());
    Some(Draft::new(fields))
}

pub(super) fn parametric_spline(
    segments: &[Segment],
    spans: Option<&[f64]>,
    accuracy: Accuracy,
) -> Option<Draft> {
    const CUBIC: i32 = 3;
    let cubics: Vec<_> =
        segments.iter().flat_map(|s| s.to_cubics(accuracy.tolerance)).map(Segment::cubic).collect();
    let curve = Curve::from_run(&cubics, spans, accuracy.slack)?;
    let knots: Vec<_> = curve.knots().values().chunk_by(|a, b| a == b).collect();
    let repeats = knots[1..knots.len() - 1].iter().map(|knot| knot.len() as i32).max().unwrap_or(1);
    let chain = curve.to_chain(curve.knots().domain()).ok()?;
    let dimensions = if chain.bounds().extent().z == 0.0 { 2 } else { 3 };
    // The value and the derivatives over 1, 2 and 6 at one end of a segment, for x, y and z in turn.
    let block = |i: usize, t: f64| {
        let (segment, span) = (&chain.segments[i], knots[i + 1][0] - knots[i][0]);
        let ([value, first, second], p) = (segment.jet(t), segment.points());
        let third = (p[3] - p[0]) - 3.0 * (p[2] - p[1]);
        let terms = [value, first / span, second / (2.0 * span * span), third / span.powi(3)];
        (0..12).map(move |k| terms[k % 4][k / 4])
    };
    let count = chain.segments.len();
    let fields = Fields::new(112)
        .integers([CUBIC, CUBIC - repeats, dimensions, count as i32])
        .reals(knots.iter().map(|knot| knot[0]))
        .reals((0..count).flat_map(|i| block(i, 0.0)))
        .reals(block(count - 1, 1.0));
    Some(Draft::new(fields))
}

/// The unit normal of a plane through all `points`, if there is one.
fn plane_normal(points: &[Point]) -> Option<Vector> {
    let bounds = Bounds::of(points.iter().copied());
    if bounds.extent().z == 0.0 {
        return Some(Vector::Z);
    }
    let arms = || points.iter().map(|point| *point - points[0]);
    let longer = |a: Vector, b: Vector| if b.length_squared() > a.length_squared() { b } else { a };
    let along = arms().reduce(longer)?.try_normalize()?;
    let allowed = FLAT * bounds.diagonal();
    let across = arms().map(|arm| along.cross(arm)).reduce(longer)?;
    let normal = if across.length() > allowed { across.normalize() } else { along.any_orthonormal_vector() };
    arms().all(|arm| arm.dot(normal).abs() <= allowed).then_some(normal)
}
