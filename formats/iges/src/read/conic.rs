//! Circular arcs (100) and conics (104) as rational quadratics.

use std::f64::consts::TAU;

use fairline_model::arc::EllipticArc;
use fairline_model::glam::DVec2;
use fairline_model::{Diagnostic, Result, Segment, Vector};

/// Ends this near in angle make a whole turn. Exporters repeat the start, give or take its last digit.
const WHOLE_TURN: f64 = 1e-9;
/// A quadratic coefficient under this share of the other is zero.
const VANISHING: f64 = 1e-14;
/// The same, if the form says parabola: turning six-digit coefficients leaves this much.
const VANISHING_IN_PARABOLA: f64 = 1e-5;
const PARABOLA_FORM: i32 = 3;

/// A conic's own axes.
struct Axes {
    x: DVec2,
    z: f64,
}

impl Axes {
    fn local(&self, point: [f64; 2]) -> DVec2 {
        DVec2::new(self.x.dot(point.into()), self.x.perp_dot(point.into()))
    }

    fn vector(&self, local: DVec2) -> Vector {
        self.x.rotate(local).extend(0.0)
    }

    fn point(&self, local: DVec2) -> Vector {
        self.x.rotate(local).extend(self.z)
    }
}

pub(super) fn circle(z: f64, centre: [f64; 2], start: [f64; 2], end: [f64; 2]) -> Vec<Segment> {
    let [centre, start, end] = [centre, start, end].map(DVec2::from);
    let (u, w) = (start - centre, end - centre);
    if u == DVec2::ZERO {
        return Vec::new();
    }
    let sweep = counter_clockwise(u, w);
    EllipticArc { centre: centre.extend(z), u: u.extend(0.0), v: u.perp().extend(0.0), sweep }.segments()
}

fn counter_clockwise(from: DVec2, to: DVec2) -> f64 {
    let angle = from.perp_dot(to).atan2(from.dot(to));
    if angle.abs() <= WHOLE_TURN { TAU } else { angle.rem_euclid(TAU) }
}

/// The kind comes from the coefficients, and the conic need not be in standard position.
pub(super) fn conic(coefficients: [f64; 6], form: i32, z: f64, ends: [[f64; 2]; 2]) -> Result<Vec<Segment>> {
    let [a, b, c, d, e, constant] = coefficients;
    let x = if b == 0.0 { DVec2::X } else { DVec2::from_angle(0.5 * b.atan2(a - c)) };
    let square_along = |v: DVec2| a * v.x * v.x + b * v.x * v.y + c * v.y * v.y;
    let (axes, squares) = (Axes { x, z }, DVec2::new(square_along(x), square_along(x.perp())));
    let (linear, ends) = (axes.local([d, e]), ends.map(|end| axes.local(end)));
    let vanishing = if form == PARABOLA_FORM { VANISHING_IN_PARABOLA } else { VANISHING };
    let segments = if squares.abs().min_element() <= vanishing * squares.abs().max_element() {
        parabola(&axes, squares, linear, constant, ends)
    } else {
        let centre = -linear / (2.0 * squares);
        let radii_squared = -(constant + linear.dot(centre) / 2.0) / squares;
        let ends = ends.map(|end| end - centre);
        match (radii_squared.x > 0.0, radii_squared.y > 0.0) {
            (true, true) => Some(ellipse(&axes, centre, radii_squared.map(f64::sqrt), ends)),
            (false, false) => None,
            _ => hyperbola(&axes, centre, radii_squared, ends),
        }
    };
    segments.filter(|segments| !segments.is_empty()).ok_or_else(|| {
        Diagnostic::error("the coefficients and ends describe no arc of an ellipse, hyperbola or parabola")
            .remedy("correct them, or export the curve again as a spline")
    })
}

fn ellipse(axes: &Axes, centre: DVec2, radii: DVec2, ends: [DVec2; 2]) -> Vec<Segment> {
    let [start, end] = ends.map(|end| end / radii);
    let (x, y) = (axes.vector(radii * DVec2::X), axes.vector(radii * DVec2::Y));
    EllipticArc::new(axes.point(centre), x, y, start.y.atan2(start.x), counter_clockwise(start, end))
        .segments()
}

fn hyperbola(axes: &Axes, centre: DVec2, radii_squared: DVec2, ends: [DVec2; 2]) -> Option<Vec<Segment>> {
    let radii = radii_squared.abs().map(f64::sqrt);
    let (real, imaginary) = if radii_squared.x > 0.0 { (DVec2::X, DVec2::Y) } else { (DVec2::Y, DVec2::X) };
    let (real, imaginary) = (real * radii * real.dot(ends[0]).signum(), imaginary * radii);
    let [from, to] = ends.map(|end| (end.dot(imaginary) / imaginary.length_squared()).asinh());
    if !(to - from).is_finite() || real.dot(ends[1]) < 0.0 {
        return None;
    }
    // Unit steps keep the weights near one.
    let count = (to - from).abs().ceil().max(1.0);
    let (step, weight) = ((to - from) / count, ((to - from) / count / 2.0).cosh());
    let at = |steps: f64, weight: f64| {
        let t = from + step * steps;
        axes.point(centre + (real * t.cosh() + imaginary * t.sinh()) / weight)
    };
    let segment = |i: f64| {
        Segment::new(&[at(i, 1.0), at(i + 0.5, weight), at(i + 1.0, 1.0)], Some(&[1.0, weight, 1.0]))
    };
    (0..count as u32).map(|i| segment(i.into())).collect()
}

fn parabola(
    axes: &Axes,
    squares: DVec2,
    linear: DVec2,
    constant: f64,
    ends: [DVec2; 2],
) -> Option<Vec<Segment>> {
    let (across, along) =
        if squares.x.abs() > squares.y.abs() { (DVec2::X, DVec2::Y) } else { (DVec2::Y, DVec2::X) };
    let blossom = |s: f64, t: f64| {
        let middle = (s + t) / 2.0;
        let height =
            -(squares.dot(across) * s * t + linear.dot(across) * middle + constant) / linear.dot(along);
        axes.point(across * middle + along * height)
    };
    let [from, to] = ends.map(|end| end.dot(across));
    Segment::new(&[blossom(from, from), blossom(from, to), blossom(to, to)], None)
        .map(|segment| vec![segment])
}
