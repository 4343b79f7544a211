//! The C2 cubic spline through given points, in linear time.
//!
//! The unknowns are the derivatives at the points. Equal second derivatives at each inner point give a
//! symmetric tridiagonal system, which is cyclic for a loop.

use crate::banded::Skyline;
use crate::{Point, Vector};

/// What holds at the ends of a spline.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Ends {
    /// The derivative at the start and at the end. An end without one is natural: its second derivative is zero.
    Open(Option<Vector>, Option<Vector>),
    /// The curve runs on from the last point to the first.
    Closed,
}

/// The cubics of the spline through `points`, with the parameter length `spans[i]` after point `i`.
///
/// A closed spline does not repeat its first point, and so has a span for each point. `None` if the counts
/// disagree, there are fewer than two points, or a span is not positive and finite.
pub fn spline(points: &[Point], spans: &[f64], ends: Ends) -> Option<Vec<[Point; 4]>> {
    let count = points.len();
    let closed = ends == Ends::Closed;
    let usable = |span: &f64| *span > 0.0 && span.is_finite();
    if count < 2 || spans.len() != count - usize::from(!closed) || !spans.iter().all(usable) {
        return None;
    }
    let given = |node: usize| match ends {
        Ends::Open(start, _) if node == 0 => start,
        Ends::Open(_, end) if node == count - 1 => end,
        _ => None,
    };
    let first = |row: usize| if closed && row == count - 1 { 0 } else { row.saturating_sub(1) };
    let mut matrix = Skyline::new((0..count).map(first).collect());
    let mut slopes = vec![Vector::ZERO; count];
    for (from, span) in spans.iter().enumerate() {
        let to = (from + 1) % count;
        let stiffness = span.recip();
        let pull = (points[to] - points[from]) * stiffness * (3.0 * stiffness);
        for (node, other) in [(from, to), (to, from)] {
            *matrix.entry(node, node) += 2.0 * stiffness;
            slopes[node] += match given(node) {
                Some(slope) => 2.0 * stiffness * slope,
                None => pull - stiffness * given(other).unwrap_or_default(),
            };
        }
        if given(from).is_none() && given(to).is_none() {
            *matrix.entry(from.max(to), from.min(to)) += stiffness;
        }
    }
    let factor = matrix.factor()?;
    for axis in 0..3 {
        let mut column: Vec<_> = slopes.iter().map(|slope| slope[axis]).collect();
        factor.solve(&mut column);
        slopes.iter_mut().zip(column).for_each(|(slope, value)| slope[axis] = value);
    }
    let cubic = |(from, span): (usize, &f64)| {
        let (to, third) = ((from + 1) % count, span / 3.0);
        [points[from], points[from] + slopes[from] * third, points[to] - slopes[to] * third, points[to]]
    };
    Some(spans.iter().enumerate().map(cubic).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Segment;

    #[test]
    fn a_cubic_is_its_own_spline() {
        let curve = |t: f64| Point::new(t, t * t, t * t * t);
        let slope = |t: f64| Some(Vector::new(1.0, 2.0 * t, 3.0 * t * t));
        let knots = [-1.0, -0.25, 0.0, 1.5, 2.0];
        let spans: Vec<_> = knots.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let cubics = spline(&knots.map(curve), &spans, Ends::Open(slope(-1.0), slope(2.0))).unwrap();
        for (i, cubic) in cubics.into_iter().enumerate() {
            assert!(Segment::cubic(cubic).at(0.3).distance(curve(knots[i] + 0.3 * spans[i])) < 1e-14);
        }
    }

    #[test]
    fn a_loop_through_a_square_has_handles_of_a_half() {
        let square = [Point::X, Point::Y, -Point::X, -Point::Y];
        let cubics = spline(&square, &[1.0; 4], Ends::Closed).unwrap();
        assert!(cubics[0][1].distance(Point::new(1.0, 0.5, 0.0)) < 1e-15);
        assert!(cubics[3][2].distance(Point::new(1.0, -0.5, 0.0)) < 1e-15);
    }

    #[test]
    fn coincident_knots_have_no_spline() {
        assert_eq!(spline(&[Point::X, Point::Y, Point::Z], &[1.0, 0.0], Ends::Open(None, None)), None);
    }
}
