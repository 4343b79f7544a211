//! Chooses the entities that draw some segments: the plainest that hold them exactly.

use std::f64::consts::TAU;

use fairline_model::arc::EllipticArc;
use fairline_model::bspline::Curve;
use fairline_model::measure::flatten;
use fairline_model::{Bounds, Diagnostic, DiagnosticKind, Log, Point, Segment, Transform, Vector};

use super::biarcs;
use super::parts::{Form, NOISE, Part, parts, rounding};
use crate::ocs::axes;

/// The share of the tolerance that a stand-in may add to what the stages have used.
const STAND_IN_SHARE: f64 = 1e-3;
/// The highest degree that DXF readers commonly evaluate.
const MAX_SPLINE_DEGREE: usize = 11;

pub(super) enum Shape {
    Line(Point, Point),
    /// Anticlockwise about its normal.
    Arc {
        arc: EllipticArc,
        normal: Vector,
    },
    /// Vertices with their bulges, in the coordinates of the plane with `normal`; or in space if there is none.
    Polyline {
        vertices: Vec<(Point, f64)>,
        normal: Option<Vector>,
        closed: bool,
    },
    Spline {
        curve: Curve,
        normal: Option<Vector>,
        closed: bool,
    },
}

/// Chooses shapes that a version has, and remembers what it could not hold exactly.
#[derive(Default)]
pub(super) struct Chooser {
    has_splines: bool,
    as_polylines: usize,
    lowered: usize,
}

impl Chooser {
    pub fn new(has_splines: bool) -> Self {
        Self { has_splines, ..Self::default() }
    }

    /// One entity for all `segments`; or with `in_pieces`, one for each line, arc and stretch of other curves.
    pub fn shapes(
        &mut self,
        segments: &[Segment],
        closed: bool,
        in_pieces: bool,
        tolerance: f64,
    ) -> Vec<Shape> {
        let parts = parts(segments);
        let curved = |part: &Part| matches!(part.form, Form::Curve);
        let stretches: Vec<_> = parts.chunk_by(|a, b| !in_pieces || curved(a) && curved(b)).collect();
        let closed = closed && stretches.len() == 1;
        stretches
            .into_iter()
            .filter_map(|parts| self.shape(parts, closed, STAND_IN_SHARE * tolerance))
            .collect()
    }

    pub fn report(&self, log: &mut Log) {
        if self.as_polylines > 0 {
            let cause = format!(
                "R12 has no SPLINE or ELLIPSE, so curves are written as polylines of tangent arcs, or of lines if \
                 they are not plane ({} in all); they follow the curves closely, but are not G2",
                self.as_polylines
            );
            let remedy =
                "save the drawing as DXF 2000 or later, or give `--dxf-version 2000` for the curves alone";
            log.push(Diagnostic::warning(DiagnosticKind::Lost, cause).remedy(remedy));
        }
        if self.lowered > 0 {
            let cause = format!(
                "segments above degree {MAX_SPLINE_DEGREE} are written as cubics ({} in all)",
                self.lowered
            );
            log.push(Diagnostic::warning(DiagnosticKind::Lost, cause));
        }
    }

    fn shape(&mut self, parts: &[Part], closed: bool, accuracy: f64) -> Option<Shape> {
        let segments = || parts.iter().flat_map(|part| part.segments);
        let normal = plane_normal(&segments().flat_map(Segment::points).copied().collect::<Vec<_>>());
        let exact = |part: &Part| match part.form {
            Form::Line => true,
            Form::Arc(arc) => normal.is_some() && arc.radius().is_some(),
            Form::Curve => false,
        };
        match (parts, parts.first()?.form) {
            ([only], Form::Line) => {
                return Some(Shape::Line(only.segments[0].start(), only.segments[0].end()));
            }
            ([only], Form::Arc(arc)) if self.has_splines || exact(only) => return Some(upright(arc, normal)),
            _ if parts.iter().all(exact) => return Some(polyline(parts, normal, closed, accuracy)),
            _ if !self.has_splines => {
                self.as_polylines += 1;
                return Some(polyline(parts, normal, closed, accuracy));
            }
            _ => {}
        }
        let mut held = Vec::new();
        for segment in segments() {
            if segment.degree() > MAX_SPLINE_DEGREE {
                self.lowered += 1;
                held.extend(segment.to_cubics(accuracy).into_iter().map(Segment::cubic));
            } else {
                held.push(segment.clone());
            }
        }
        Some(Shape::Spline { curve: Curve::from_run(&held, None, 0.0)?, normal, closed })
    }
}

impl Shape {
    /// A point near its middle.
    pub fn middle(&self) -> Point {
        match self {
            Self::Line(start, end) => start.midpoint(*end),
            Self::Arc { arc, .. } => arc.at(arc.sweep / 2.0),
            Self::Polyline { vertices, normal, .. } => {
                axes(normal.unwrap_or(Vector::Z)) * vertices[vertices.len() / 2].0
            }
            Self::Spline { curve, .. } => curve.points()[curve.knots().point_count() / 2],
        }
    }
}

pub(super) fn is_whole(arc: &EllipticArc) -> bool {
    arc.sweep >= TAU * (1.0 - NOISE)
}

/// The normal of the plane that holds all `points`, facing up; exactly z if that will do.
fn plane_normal(points: &[Point]) -> Option<Vector> {
    let (origin, bounds) = (*points.first()?, Bounds::of(points.iter().copied()));
    let slack = rounding(bounds.diagonal(), origin);
    if bounds.extent().z <= slack {
        return Some(Vector::Z);
    }
    let longest = |a: &Vector, b: &Vector| a.length_squared().total_cmp(&b.length_squared());
    let along = points.iter().map(|point| *point - origin).max_by(longest)?;
    let normal = points.iter().map(|point| along.cross(*point - origin)).max_by(longest)?.try_normalize()?;
    points
        .iter()
        .all(|point| (*point - origin).dot(normal).abs() <= slack)
        .then_some(normal * normal.z.signum())
}

/// Many receivers ignore the extrusion direction, so a clockwise arc is written backwards, not upside down.
fn upright(arc: EllipticArc, normal: Option<Vector>) -> Shape {
    let own = arc.u.cross(arc.v).normalize_or(Vector::Z);
    let normal = normal.unwrap_or(own);
    if own.dot(normal) >= 0.0 {
        return Shape::Arc { arc, normal };
    }
    Shape::Arc { arc: EllipticArc::new(arc.centre, arc.u, -arc.v, -arc.sweep, arc.sweep), normal }
}

/// Exact for lines and for circular arcs in the plane; within `accuracy` of anything else.
fn polyline(parts: &[Part], normal: Option<Vector>, closed: bool, accuracy: f64) -> Shape {
    let only_lines = parts.iter().all(|part| matches!(part.form, Form::Line));
    let normal = normal.filter(|normal| *normal == Vector::Z || !only_lines);
    let into_plane = Transform::from_mat3(axes(normal.unwrap_or(Vector::Z)).transpose());
    let (mut vertices, mut end) = (Vec::new(), Point::ZERO);
    for part in parts {
        let flat: Vec<_> = part.segments.iter().map(|segment| segment.transformed(&into_plane)).collect();
        end = flat[flat.len() - 1].end();
        match (part.form, normal) {
            (Form::Line, _) => vertices.push((flat[0].start(), 0.0)),
            (Form::Arc(arc), Some(normal)) if arc.radius().is_some() => {
                let turn = arc.u.cross(arc.v).dot(normal).signum();
                // A bulge grows without bound as its arc closes.
                let halves = if arc.sweep > 0.75 * TAU { 2.0 } else { 1.0 };
                let bulge = turn * (arc.sweep / halves / 4.0).tan();
                vertices.push((flat[0].start(), bulge));
                vertices.extend(
                    (halves > 1.0).then(|| (into_plane.transform_point3(arc.at(arc.sweep / 2.0)), bulge)),
                );
            }
            (_, Some(_)) => flat.iter().for_each(|segment| biarcs::push(&mut vertices, segment, accuracy)),
            (_, None) => {
                vertices.extend(flatten(&flat, accuracy).into_iter().map(|point| (point, 0.0)));
                vertices.pop();
            }
        }
    }
    vertices.extend((!closed).then_some((end, 0.0)));
    Shape::Polyline { vertices, normal, closed }
}
