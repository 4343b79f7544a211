//! A section as the fit sees it: short edges, the points that must be met, and a parameter for both.

use std::collections::BTreeSet;

use fairline_engine::{Options, corners};
use fairline_model::measure::{JointClass, joints};
use fairline_model::{Chain, Point, PointSet, Segment, Vector};

use super::guide::{self, turn};
use super::matching::interpolate;
use crate::runs::{ends_meet, pieces, split};

/// The most that an edge turns, in radians, and its greatest length as a share of the section's. Within
/// these, the parameter may advance evenly along it.
const MAX_EDGE: (f64, f64) = (0.15, 1.0 / 48.0);
/// A segment with a leg under this share of the mean, such as a retracted handle, runs at an uneven speed and
/// is cut into this many edges. A fit that followed its stall would slide past the end and turn back.
const STALL: (f64, f64) = (0.3, 8.0);
/// A curve is held to this share of its tolerance at the samples; the rest covers peaks between them.
const CURVE_MARGIN: f64 = 0.9;

#[derive(Clone, Debug)]
pub(super) struct Edge {
    pub(super) curve: Segment,
    /// How far the true section may lie from it.
    pub(super) slack: f64,
    /// Whether it starts at a corner.
    pub(super) corner: bool,
}

/// A point of a section that the fit is held to.
#[derive(Clone, Copy, Debug)]
pub(super) struct Target {
    pub(super) t: f64,
    pub(super) point: Point,
    pub(super) tangent: Vector,
    /// How far from it the fit may pass.
    pub(super) limit: f64,
    /// Whether it is known to lie on the section, and not guessed between measured points.
    pub(super) known: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Outline {
    pub(super) edges: Vec<Edge>,
    pub(super) closed: bool,
    /// The rising parameter at the start of each edge and at the end of the last. It spans one unit.
    pub(super) at: Vec<f64>,
    /// The known points, each with its edge's index plus its share of that edge.
    points: Vec<(f64, Point)>,
    pub(super) tolerance: f64,
    /// Whether the edges are the section itself.
    exact: bool,
}

impl Outline {
    pub(super) fn of_points(set: &PointSet, tolerance: f64, corner_angle: f64) -> Self {
        let mut options = Options::new(tolerance);
        options.corner_angle = corner_angle;
        let (edges, points) = guide::through(set, &corners(set, &options));
        Self { edges, closed: set.closed, at: Vec::new(), points, tolerance, exact: false }.divided()
    }

    /// A curve that was exported as a polyline is taken as its points.
    pub(super) fn of_curve(chain: &Chain, tolerance: f64, corner_angle: f64) -> Self {
        let closed = ends_meet(chain);
        let curves: Vec<_> = pieces(chain).into_iter().map(|piece| piece.curve).collect();
        let chain = Chain::new(curves, closed);
        let joints = joints(&chain);
        let facets = joints.iter().filter(|joint| joint.class(corner_angle) == JointClass::Facet).count();
        if 2 * facets > joints.len() && facets > 4 && chain.segments.iter().all(Segment::is_straight) {
            let end = chain.segments.last().map(Segment::end).filter(|_| !closed);
            let points = chain.segments.iter().map(Segment::start).chain(end).collect();
            return Self::of_points(&PointSet::new(points, closed), tolerance, corner_angle);
        }
        let edge = |curve| Edge { curve, slack: 0.0, corner: false };
        let mut edges: Vec<_> = chain.segments.into_iter().map(edge).collect();
        let of_class =
            |class: JointClass| joints.iter().filter(move |joint| joint.class(corner_angle) == class);
        of_class(JointClass::Corner).for_each(|joint| edges[joint.index].corner = true);
        // A shallow corner is meant where there are only lines, and is smoothed over among curves.
        let runs = split(&(0..edges.len()).collect::<Vec<_>>(), closed, |_, after| edges[*after].corner);
        let polygonal = runs.into_iter().filter(|run| run.iter().all(|at| edges[*at].curve.is_straight()));
        let lines: BTreeSet<_> = polygonal.flatten().collect();
        of_class(JointClass::Facet)
            .for_each(|joint| edges[joint.index].corner = lines.contains(&joint.index));
        edges[0].corner |= !closed;
        let tolerance = CURVE_MARGIN * tolerance;
        let mut outline =
            Self { edges, closed, at: Vec::new(), points: Vec::new(), tolerance, exact: true }.divided();
        outline.points =
            outline.edges.iter().enumerate().map(|(i, edge)| (i as f64, edge.curve.start())).collect();
        outline
    }

    fn divided(mut self) -> Self {
        let longest = MAX_EDGE.1 * self.edges.iter().map(|edge| edge.curve.reach()).sum::<f64>();
        let mut starts = vec![0];
        for edge in std::mem::take(&mut self.edges) {
            let legs = edge.curve.points().windows(2).filter_map(|leg| (leg[1] - leg[0]).try_normalize());
            let turning: f64 = legs.clone().zip(legs.skip(1)).map(|(a, b)| turn(a, b).length()).sum();
            let mean = edge.curve.reach() / edge.curve.degree() as f64;
            let stalls = edge.curve.points().windows(2).any(|leg| leg[0].distance(leg[1]) < STALL.0 * mean);
            let least = if stalls { STALL.1 } else { 1.0 };
            let parts = (turning / MAX_EDGE.0).max(edge.curve.reach() / longest).ceil().max(least);
            self.edges.extend((0..parts as usize).map(|part| Edge {
                curve: edge.curve.part(part as f64 / parts, (part + 1) as f64 / parts),
                corner: edge.corner && part == 0,
                ..edge
            }));
            starts.push(self.edges.len());
        }
        for (place, _) in &mut self.points {
            let edge = (*place as usize).min(starts.len() - 2);
            *place = starts[edge] as f64 + (*place - edge as f64) * (starts[edge + 1] - starts[edge]) as f64;
        }
        self
    }

    /// Opens a closed outline, keeping the edges from `first` round to just before `end`. It has no parameter yet.
    pub(super) fn open_between(&mut self, first: usize, end: usize) {
        let count = self.edges.len();
        let kept = count - (first + count - end) % count;
        self.edges.rotate_left(first);
        self.edges.truncate(kept);
        self.points
            .iter_mut()
            .for_each(|(place, _)| *place = (*place - first as f64).rem_euclid(count as f64));
        self.points.retain(|(place, _)| *place <= kept as f64);
        (self.closed, self.edges[0].corner) = (false, true);
    }

    /// Moves the parameter from the values `old`, which span one unit, to `new`.
    pub(super) fn reparametrise(&mut self, old: &[f64], new: &[f64]) {
        for at in &mut self.at {
            let laps = (*at - old[0]).floor();
            *at = laps + interpolate(old, new, *at - laps);
        }
    }

    /// The section at `t`. A closed one repeats.
    pub(super) fn sample(&self, t: f64) -> Target {
        let own = if self.closed { self.at[0] + (t - self.at[0]).rem_euclid(1.0) } else { t };
        let index = self.at.partition_point(|at| *at <= own).clamp(1, self.edges.len()) - 1;
        let x = (own - self.at[index]) / (self.at[index + 1] - self.at[index]);
        Target { t, ..self.on_edge(index, x.clamp(0.0, 1.0)) }
    }

    fn on_edge(&self, index: usize, x: f64) -> Target {
        let Edge { curve, slack, .. } = &self.edges[index];
        let [point, velocity, _] = curve.jet(x);
        Target {
            t: self.at[index] + x * (self.at[index + 1] - self.at[index]),
            point,
            tangent: velocity.try_normalize().unwrap_or_else(|| curve.frame(x).tangent),
            limit: self.tolerance + slack,
            known: self.exact,
        }
    }

    /// The known points by rising parameter; on a closed outline, from `start` on.
    pub(super) fn known(&self, start: f64) -> Vec<Target> {
        let target = |&(place, point): &(f64, Point)| {
            let index = (place as usize).min(self.edges.len() - 1);
            let guide = self.on_edge(index, place - index as f64);
            let t = if self.closed { start + (guide.t - start).rem_euclid(1.0) } else { guide.t };
            Target { t, point, limit: self.tolerance, known: true, ..guide }
        };
        let mut targets: Vec<_> = self.points.iter().map(target).collect();
        targets.sort_by(|a, b| a.t.total_cmp(&b.t));
        targets
    }
}
