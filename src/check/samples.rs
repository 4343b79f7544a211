//! The distance from measured points to a curve of which only samples were written.

use fairline_model::interpolate::{Ends, spline};
use fairline_model::measure::{Polyline, flatten};
use fairline_model::{Point, PointSet, Segment};

/// Samples that turn more than this, in radians, lie at a corner: sampling a bend gives far smaller turns.
const SHARP: f64 = std::f64::consts::FRAC_PI_4;

/// Between its samples the curve is known only to lie near their polygon or their spline, so each point is
/// measured to the nearer of the two.
pub(super) fn farthest_from_samples(points: &[Point], samples: &PointSet, flatness: f64) -> f64 {
    let mut polygon = samples.points.clone();
    polygon.extend(samples.points.first().filter(|_| samples.closed));
    polygon.dedup();
    let curve = Polyline::new(through(&polygon, flatness));
    let polygon = Polyline::new(polygon);
    polygon.distances(points).zip(curve.distances(points)).map(|(a, b)| a.min(b)).fold(0.0, f64::max)
}

/// A path along the splines through `polygon`, one from each corner to the next.
fn through(polygon: &[Point], flatness: f64) -> Vec<Point> {
    let is_sharp =
        |&i: &usize| (polygon[i] - polygon[i - 1]).angle_between(polygon[i + 1] - polygon[i]) > SHARP;
    let last = polygon.len().saturating_sub(1);
    let (mut path, mut start) = (Vec::new(), 0);
    for end in (1..last).filter(is_sharp).chain((!polygon.is_empty()).then_some(last)) {
        let run = &polygon[start..=end];
        let chords: Vec<_> = run.windows(2).map(|pair| pair[0].distance(pair[1])).collect();
        path.extend(match spline(run, &chords, Ends::Open(None, None)) {
            Some(cubics) => flatten(&cubics.into_iter().map(Segment::cubic).collect::<Vec<_>>(), flatness),
            None => run.to_vec(),
        });
        start = end;
    }
    path
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_point_between_two_samples_is_measured_to_their_curve() {
        let on_circle = |degrees: f64, radius: f64| {
            radius * Point::new(degrees.to_radians().cos(), degrees.to_radians().sin(), 0.0)
        };
        let samples = PointSet::new((0..24).map(|i| on_circle(15.0 * f64::from(i), 1.0)).collect(), true);
        let found = farthest_from_samples(&[on_circle(187.5, 1.002)], &samples, 1e-7);
        assert!((found - 0.002).abs() < 2e-5, "{found}");
    }
}
