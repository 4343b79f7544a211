//! Arcs of circles and ellipses, which the model holds exactly as rational quadratics.

use std::f64::consts::{FRAC_PI_2, TAU};

use crate::{Point, Segment, Vector};

/// Axes that agree this closely make a circle; about what exporters' ten or so digits leave.
const ROUNDNESS: f64 = 1e-8;

/// The points `centre + u cos(a) + v sin(a)` for `a` from 0 to `sweep`.
///
/// `u` and `v` are conjugate radii, so the image of an arc under any affine map has this form too.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EllipticArc {
    /// The centre.
    pub centre: Point,
    /// From the centre to the start.
    pub u: Vector,
    /// From the centre to the point a quarter turn on.
    pub v: Vector,
    /// In radians; negative runs away from `v`.
    pub sweep: f64,
}

impl EllipticArc {
    /// The arc of `centre + x cos(a) + y sin(a)` that begins at `a = start`.
    pub fn new(centre: Point, x: Vector, y: Vector, start: f64, sweep: f64) -> Self {
        let (sin, cos) = start.sin_cos();
        Self { centre, u: x * cos + y * sin, v: y * cos - x * sin, sweep }
    }

    /// The arc that `segment` draws, if it is a rational quadratic on an ellipse. The sweep is positive.
    pub fn of(segment: &Segment) -> Option<Self> {
        let (&[a, b, c], &[wa, wb, wc]) = (segment.points(), segment.weights()?) else { return None };
        let cos = wb / (wa * wc).sqrt();
        if cos >= 1.0 || segment.is_straight() {
            return None;
        }
        let sin = ((1.0 - cos) * (1.0 + cos)).sqrt();
        let x = (b - a.midpoint(c)) * cos / (sin * sin);
        let half = sin.atan2(cos);
        Some(Self::new(b - x / cos, x, (c - a) / (2.0 * sin), -half, 2.0 * half))
    }

    /// The point at `angle` from the start.
    pub fn at(&self, angle: f64) -> Point {
        self.centre + self.u * angle.cos() + self.v * angle.sin()
    }

    /// The radius, if the arc is circular.
    pub fn radius(&self) -> Option<f64> {
        let (a, b) = (self.u.length(), self.v.length());
        ((a - b).abs() <= ROUNDNESS * a && self.u.dot(self.v).abs() <= ROUNDNESS * a * a).then_some(a)
    }

    /// The major and the minor radius, at right angles and turning the same way as `u` and `v`.
    pub fn principal_axes(&self) -> (Vector, Vector) {
        let angle = 0.5 * (2.0 * self.u.dot(self.v)).atan2(self.u.length_squared() - self.v.length_squared());
        let turned = Self::new(self.centre, self.u, self.v, angle, 0.0);
        (turned.u, turned.v)
    }

    /// The arc as segments of at most a quarter turn. A whole turn, the most that is drawn, ends
    /// exactly where it starts.
    pub fn segments(&self) -> Vec<Segment> {
        let sweep = self.sweep.clamp(-TAU, TAU);
        let count = ((sweep.abs() / FRAC_PI_2 - ROUNDNESS).ceil() as usize).max(1);
        let step = sweep / count as f64;
        let weight = (step / 2.0).cos();
        let whole = sweep.abs() >= TAU * (1.0 - f64::EPSILON * 8.0);
        let node = |i: usize| self.at(if whole && i == count { 0.0 } else { step * i as f64 });
        (0..count)
            .filter_map(|i| {
                let (sin, cos) = (step * (i as f64 + 0.5)).sin_cos();
                let apex = self.centre + (self.u * cos + self.v * sin) / weight;
                Segment::new(&[node(i), apex, node(i + 1)], Some(&[1.0, weight, 1.0]))
            })
            .collect()
    }
}
