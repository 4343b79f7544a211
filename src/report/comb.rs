//! The scale of a curvature comb.
//!
//! Curvature spans several powers of ten on an airfoil or a serif, so teeth in strict proportion show either
//! the nose or the rest. Here a tooth grows as `asinh(curvature / knee)`: in proportion up to about the knee,
//! and by the logarithm beyond. A jump is a step at any curvature.

use fairline_model::{Point, Vector};
use serde::Serialize;

use super::packing::Short;
use super::shape::Shape;

/// Enough to find a cubic's peak of curvature to a few percent.
const SAMPLES: usize = 12;
/// The knee, in typical curvatures, so that most of a comb is in proportion.
const KNEE: f64 = 1.5;
/// A radius of this many times a curve's size looks straight, and is not magnified any further.
const FLATTEST: f64 = 10.0;
/// The share of the length whose teeth may be cut off: at a retracted handle they have no bound.
const CUT_OFF: f64 = 0.001;
/// Room above the greatest curvature sampled.
const HEADROOM: f64 = 1.4;
/// A tooth at the knee, and the longest tooth, are at most these shares of the curve's size.
const AT_KNEE: f64 = 0.085;
const LONGEST: f64 = 0.2;

/// How long the tooth for a curvature is.
#[derive(Clone, Copy, Debug, Serialize)]
pub(super) struct Comb {
    knee: Short,
    /// The value of `asinh(curvature / knee)` that the longest tooth stands for.
    ceiling: Short,
    longest: Short,
}

impl Comb {
    /// One scale for all of `shapes`, which are about `size` across. `None` if nothing in them bends.
    pub fn fitting<'a>(shapes: impl Iterator<Item = Shape<'a>> + Clone, size: f64) -> Option<Self> {
        let bends = |(curvature, length): &(f64, f64)| {
            curvature.is_finite() && curvature * size > 1e-4 && *length > 0.0
        };
        let mut samples: Vec<_> = shapes.clone().flat_map(curved_samples).filter(bends).collect();
        if samples.is_empty() {
            // Noise would swamp the scale, so vertices count only where there are no curves to go by.
            samples = shapes.flat_map(vertex_samples).filter(bends).collect();
        }
        samples.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        // What is all but straight says little about the scale that the bends need.
        samples.iter_mut().for_each(|(curvature, length)| *length *= (*curvature * size).min(1.0));
        let total: f64 = samples.iter().map(|(_, length)| length).sum();
        let quantile = |share: f64| {
            let mut left = share * total;
            let reached = samples.iter().find(|(_, length)| {
                left -= length;
                left <= 0.0
            });
            reached.map(|(curvature, _)| *curvature)
        };
        let knee = KNEE * quantile(0.5)?.max((FLATTEST * size).recip());
        let ceiling = (HEADROOM * quantile(1.0 - CUT_OFF)? / knee).max(1.0).asinh();
        let longest = size * (AT_KNEE * ceiling / 1_f64.asinh()).min(LONGEST);
        Some(Self { knee: Short(knee), ceiling: Short(ceiling), longest: Short(longest) })
    }

    pub fn longest(&self) -> f64 {
        self.longest.0
    }

    /// The same scale with no tooth longer than `limit`.
    pub fn within(self, limit: f64) -> Self {
        Self { longest: Short(self.longest().min(limit)), ..self }
    }

    /// The tooth for a curvature vector. It points away from the centre of curvature.
    pub fn tooth(&self, curvature: Vector) -> Vector {
        let share = ((curvature.length() / self.knee.0).asinh() / self.ceiling.0).min(1.0);
        -curvature.normalize_or_zero() * share * self.longest()
    }
}

/// The curvature vector at `point` of the circle through it and its neighbours: all that a polyline has.
pub(super) fn curvature_through([previous, point, next]: [Point; 3]) -> Vector {
    let (incoming, outgoing) = ((point - previous).normalize(), (next - point).normalize());
    let turn = (outgoing - incoming) * (outgoing + incoming).length();
    Some(turn / previous.distance(next)).filter(|bend| bend.is_finite()).unwrap_or_default()
}

/// Curvatures along the curved segments, each with the length that it stands for.
fn curved_samples(shape: Shape<'_>) -> impl Iterator<Item = (f64, f64)> {
    shape.segments().iter().filter(|segment| segment.degree() > 1).flat_map(|segment| {
        (0..SAMPLES).map(|i| {
            let [_, velocity, pull] = segment.jet((i as f64 + 0.5) / SAMPLES as f64);
            let speed = velocity.length();
            ((velocity / speed).cross(pull).length() / speed / speed, speed / SAMPLES as f64)
        })
    })
}

fn vertex_samples(shape: Shape) -> Vec<(f64, f64)> {
    let points: Vec<_> = shape.points().collect();
    let sample = |p: &[Point]| (curvature_through([p[0], p[1], p[2]]).length(), p[0].distance(p[2]) / 2.0);
    points.windows(3).map(sample).collect()
}

#[cfg(test)]
mod tests {
    use fairline_model::{Chain, PointSet, Segment};

    use super::*;

    #[test]
    fn three_points_of_a_circle_give_its_curvature_however_they_are_spaced() {
        let on_circle = |angle: f64| 4.0 * Point::new(angle.cos(), 0.0, angle.sin());
        let found = curvature_through([-0.1, 0.0, 0.7].map(on_circle));
        assert!((found.length() - 0.25).abs() < 1e-12 && found.x < 0.0, "{found}");
        assert_eq!(curvature_through([Point::X, Point::X, Point::Y]), Vector::ZERO);
    }

    #[test]
    fn teeth_point_outwards_grow_with_curvature_and_scale_with_the_curve() {
        let tooth = |scale: f64, curvature: f64| {
            // The retracted handle gives curvature with no bound.
            let points = [[0., 0.], [0., 0.], [1., 2.], [3., 0.]].map(|[x, y]| Point::new(x, y, 0.) * scale);
            let chain = Chain::new(vec![Segment::cubic(points)], false);
            let comb = Comb::fitting([Shape::Chain(&chain)].into_iter(), chain.size()).unwrap();
            -comb.tooth(Vector::Y * curvature / scale).y / chain.size()
        };
        assert!(0.0 < tooth(1.0, 0.1) && tooth(1.0, 0.1) < tooth(1.0, 0.5));
        assert!((tooth(1.0, 0.02) / tooth(1.0, 0.01) - 2.0).abs() < 0.01);
        assert!(tooth(1.0, 1e30) <= LONGEST);
        assert!((tooth(1e-6, 0.5) / tooth(1e6, 0.5) - 1.0).abs() < 1e-9);
    }

    #[test]
    fn what_is_straight_has_no_comb() {
        let set = PointSet::new(vec![Point::ZERO, Point::X, 3.0 * Point::X], false);
        assert!(Comb::fitting([Shape::Points(&set)].into_iter(), 3.0).is_none());
    }
}
