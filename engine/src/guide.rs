//! Where a fair curve runs between measured points, and how sure that is.
//!
//! Each point's turn is shared between its two steps as the curvature beyond them suggests. Points on a circle
//! thus give the circle, and a flat beside a sharp bend stays flat.

use fairline_model::{Point, Vector};

use crate::cubic::angle;

/// The curve may leave the guide by this many times the bulge that the sharper end of a step suggests.
const DOUBT: f64 = 1.6;
/// That may not take it further from the points' polygon than this share of the data's size.
const MAX_STRAY: f64 = 0.008;
/// But it may always leave the guide by this share of the guide's own bulge.
const LEAST_DOUBT: f64 = 0.35;
/// A step over this many times its neighbour learns little from it, and leans from its chord by ever less than
/// this many radians.
const EVEN_ENOUGH: f64 = 3.0;
const MAX_UNEVEN_LEAN: f64 = 0.6;

/// The guide over one step from a point to the next.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    /// How far its velocity differs from the step, at the start and at the end.
    leans: [Vector; 2],
    /// How far the curve may leave it in the middle, in tolerances.
    pub doubt: f64,
}

impl Span {
    /// From the step to the guide, at the share `t` of it.
    #[inline]
    pub fn offset(&self, t: f64) -> Vector {
        (self.leans[0] * (1.0 - t) - self.leans[1] * t) * (t * (1.0 - t))
    }

    /// The most that the guide can be from the step.
    pub fn bulge(&self) -> f64 {
        0.25 * self.leans[0].length().max(self.leans[1].length())
    }
}

struct Polygon<'a> {
    points: &'a [Point],
    closed: bool,
}

impl Polygon<'_> {
    fn step(&self, i: isize) -> Option<Vector> {
        let steps = self.points.len() as isize - 1;
        let i = if self.closed { i.rem_euclid(steps) } else { i };
        (0..steps).contains(&i).then(|| self.points[i as usize + 1] - self.points[i as usize])
    }

    fn curvature(&self, vertex: isize) -> Option<f64> {
        let (behind, ahead) = (self.step(vertex - 1)?, self.step(vertex)?);
        Some(2.0 * angle(behind, ahead) / (behind.length() + ahead.length()))
    }

    fn tangent(&self, vertex: isize) -> Option<Vector> {
        let (behind, ahead, own) = (self.step(vertex - 1)?, self.step(vertex)?, self.curvature(vertex)?);
        // The floor decides between two flats.
        let share = |step: Vector, beyond: isize| {
            step.length() * (self.curvature(beyond).unwrap_or(own) + 1e-4 * own).sqrt()
        };
        let (turn, shares) = (angle(behind, ahead), [share(behind, vertex - 1), share(ahead, vertex + 1)]);
        let most = |step: Vector, other: Vector| {
            let excess = step.length() / (EVEN_ENOUGH * other.length());
            if excess > 1.0 { MAX_UNEVEN_LEAN / excess } else { turn }
        };
        let lean = (turn * shares[0] / (shares[0] + shares[1]))
            .min(most(behind, ahead))
            .max(turn - most(ahead, behind));
        let way = behind.try_normalize()?;
        Some(way * lean.cos() + ahead.reject_from_normalized(way).normalize_or_zero() * lean.sin())
            .and_then(Vector::try_normalize)
    }
}

/// A span for each step of `points`. An open end has its `end_tangents`, or else ends like a circle.
pub(crate) fn spans(
    points: &[Point],
    closed: bool,
    end_tangents: [Option<Vector>; 2],
    size: f64,
) -> Vec<Span> {
    let (polygon, steps) = (Polygon { points, closed }, points.len() as isize - 1);
    let mut behind = (polygon.tangent(0).or(end_tangents[0]), polygon.curvature(0));
    let span = |i: isize| {
        let step = polygon.step(i).unwrap_or_default();
        let (length, along) = (step.length(), step.normalize_or_zero());
        let ahead =
            (polygon.tangent(i + 1).or(end_tangents[1].filter(|_| i + 1 == steps)), polygon.curvature(i + 1));
        let ends = [std::mem::replace(&mut behind, ahead), ahead];
        let leans = [0, 1].map(|side| {
            let tangent =
                ends[side].0.or(ends[1 - side].0.map(|other| -other.reflect(along))).unwrap_or(along);
            // The speed that makes a cubic a circle.
            tangent * (2.0 * length / (1.0 + tangent.dot(along).max(0.0))) - step
        });
        let span = Span { leans, doubt: 0.0 };
        let sharper = ends.iter().filter_map(|end| end.1).fold(0.0, f64::max);
        let doubt =
            (DOUBT * sharper * length * length / 8.0 + 1.0).min(MAX_STRAY * size - 1.0 - span.bulge());
        Span { doubt: doubt.max(LEAST_DOUBT * span.bulge()).max(1.0), ..span }
    };
    (0..steps).map(span).collect()
}
