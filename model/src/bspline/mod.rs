//! B-splines to Bezier segments and patches, and back. Both ways take linear time.
//!
//! Every conversion evaluates blossoms (Ramshaw, 1989), so unclamped knots and trimmed ranges need no
//! special case, and a control point that both forms share is carried over to the bit.

mod curve;
mod knots;
mod merge;
mod sheet;
#[cfg(test)]
mod tests;

pub use curve::Curve;
pub use knots::Knots;
pub use sheet::Sheet;

use crate::limits::MAX_COORDINATE;
use crate::{Diagnostic, Point, Result};

/// A control point with its weight. Not homogeneous, so a curve far from the origin keeps its digits.
#[derive(Clone, Copy, Debug)]
struct Control {
    point: Point,
    weight: f64,
}

impl Control {
    fn list(points: &[Point], weights: Option<&[f64]>) -> Vec<Self> {
        let weight = |i: usize| weights.map_or(1.0, |w| w[i]);
        points.iter().enumerate().map(|(i, &point)| Self { point, weight: weight(i) }).collect()
    }

    /// Checks what a file gave for a spline of `count` control points.
    fn checked_list(points: &[Point], weights: Option<&[f64]>, count: usize) -> Result<Vec<Self>> {
        for (given, what) in
            [(points.len(), "control points"), (weights.map_or(count, <[_]>::len), "weights")]
        {
            if given != count {
                return Err(Diagnostic::error(format!("the knots need {count} {what}, not {given}")));
            }
        }
        if let Some(i) = points.iter().position(|p| !p.is_finite() || p.abs().max_element() > MAX_COORDINATE)
        {
            return Err(Diagnostic::limit(format!("control point {} lies beyond {MAX_COORDINATE:e}", i + 1)));
        }
        match weights.unwrap_or_default().iter().enumerate().find(|(_, w)| !(w.is_normal() && **w > 0.0)) {
            Some((i, weight)) => Err(Diagnostic::error(format!("weight {} is {weight}", i + 1))
                .remedy("weights must be positive; correct this value or export the shape again")),
            None => Ok(Self::list(points, weights)),
        }
    }

    /// Interpolates, or extrapolates, in homogeneous space. Exact at 0 and 1.
    fn lerp(self, other: Self, t: f64) -> Self {
        if t == 0.0 {
            return self;
        }
        if t == 1.0 {
            return other;
        }
        let weight = self.weight + (other.weight - self.weight) * t;
        Self { point: self.point + (other.point - self.point) * (t * other.weight / weight), weight }
    }
}

fn points_of(controls: &[Control]) -> Vec<Point> {
    controls.iter().map(|c| c.point).collect()
}

fn weights_of(controls: &[Control]) -> Option<Vec<f64>> {
    let rational = controls.iter().any(|c| c.weight != controls[0].weight);
    rational.then(|| controls.iter().map(|c| c.weight).collect())
}
