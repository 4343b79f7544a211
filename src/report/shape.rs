//! Chains and point sets, seen alike.

use fairline_model::measure::{self, Joint, JointClass, Polyline};
use fairline_model::{Bounds, Chain, Meta, Point, PointSet, Segment};

use crate::check::{ACCURACY, chain_deviation};

/// A measured point at which the direction turns by more than this, in radians, is plainly a corner.
const REVERSAL: f64 = 2.2;

/// Something that runs along a curve.
#[derive(Clone, Copy, Debug)]
pub(super) enum Shape<'a> {
    Chain(&'a Chain),
    Points(&'a PointSet),
}

impl<'a> Shape<'a> {
    pub fn meta(self) -> &'a Meta {
        match self {
            Self::Chain(chain) => &chain.meta,
            Self::Points(set) => &set.meta,
        }
    }

    pub fn chain(self) -> Option<&'a Chain> {
        match self {
            Self::Chain(chain) => Some(chain),
            Self::Points(_) => None,
        }
    }

    /// None for a point set.
    pub fn segments(self) -> &'a [Segment] {
        self.chain().map_or(&[], |chain| &chain.segments)
    }

    /// None for a chain.
    pub fn measured_points(self) -> &'a [Point] {
        match self {
            Self::Chain(_) => &[],
            Self::Points(set) => &set.points,
        }
    }

    /// The measured points, or the control points with each joint once.
    pub fn points(self) -> impl Iterator<Item = Point> + 'a {
        let start = self.segments().first().map(Segment::start);
        let controls = self.segments().iter().flat_map(|segment| &segment.points()[1..]);
        start.into_iter().chain(controls.chain(self.measured_points()).copied())
    }

    pub fn is_same_as(self, other: Shape) -> bool {
        self.segments() == other.segments() && self.measured_points() == other.measured_points()
    }

    pub fn bounds(self) -> Bounds {
        Bounds::of(self.points())
    }

    pub fn joints(self) -> Vec<Joint> {
        self.chain().map(measure::joints).unwrap_or_default()
    }

    /// The measured points at which curvature has no meaning: the marked corners, and the plain ones.
    pub fn corner_points(self) -> Vec<usize> {
        let Self::Points(set) = self else { return Vec::new() };
        let count = set.points.len();
        let reverses = |index: &usize| {
            let [previous, point, next] = [count - 1, 0, 1].map(|step| set.points[(index + step) % count]);
            (point - previous).normalize().dot((next - point).normalize()) < REVERSAL.cos()
        };
        let marked = set.breaks.iter().filter(|mark| mark.corner).map(|mark| mark.index);
        let mut corners: Vec<_> = marked.chain((0..count).filter(reverses)).collect();
        corners.sort_unstable();
        corners
    }

    /// For each segment, the class of the joint at its start.
    pub fn joint_classes(self, corner_angle: f64) -> Vec<Option<JointClass>> {
        let mut classes = vec![None; self.segments().len()];
        for joint in self.joints() {
            classes[joint.index] = Some(joint.class(corner_angle));
        }
        classes
    }

    /// The largest distance, to a small share of `tolerance`, between this and all the `originals` that it stands for.
    /// Measured points count one way only, since they say nothing of the curve between them.
    pub fn deviation(self, originals: &[Shape], tolerance: f64) -> f64 {
        let accuracy = ACCURACY * tolerance;
        let flatten = |shape: Shape| match shape {
            Shape::Chain(chain) => chain.flatten(accuracy / 3.0),
            Shape::Points(set) => set.points.clone(),
        };
        match (self, originals) {
            (Self::Chain(chain), [Shape::Chain(original)]) => chain_deviation(original, chain, tolerance),
            _ => {
                let result = Polyline::new(flatten(self));
                originals.iter().fold(0.0, |worst, original| match original {
                    Shape::Chain(_) => result.farthest_of_path(&flatten(*original), worst, accuracy / 3.0),
                    Shape::Points(set) => result.farthest_of_points(&set.points).max(worst),
                })
            }
        }
    }

    /// About where `originals`, which stray by `deviation`, are farthest from this.
    pub fn farthest_place(self, originals: &[Shape], deviation: f64) -> Option<Point> {
        /// Steps along each segment, so that even a line has places between its ends.
        const STEPS: usize = 8;
        let places = |shape: Shape| {
            let steps = |segment: &Segment| segment.flattening_steps(deviation / 50.0).max(STEPS);
            let along = shape.segments().iter().flat_map(|segment| {
                let steps = steps(segment);
                (0..=steps).map(move |i| segment.at(i as f64 / steps as f64))
            });
            along.chain(shape.measured_points().iter().copied()).collect::<Vec<_>>()
        };
        let farthest = |from: Shape, to: Shape| {
            let (from, to) = (places(from), Polyline::new(places(to)));
            to.distances(&from).zip(from.iter().copied()).max_by(|a, b| a.0.total_cmp(&b.0))
        };
        let back =
            if let [original @ Shape::Chain(_)] = originals { farthest(self, *original) } else { None };
        let found = originals.iter().filter_map(|original| farthest(*original, self)).chain(back);
        found.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, place)| place)
    }
}
