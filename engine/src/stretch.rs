//! A piece of a chain that is solved on its own: from a corner, a line or a good joint to the next.

use fairline_model::measure::{Polyline, flatten, polyline_deviation};
use fairline_model::{Point, Segment, Vector};

use crate::Options;
use crate::end::End;
use crate::frame::LocalFrame;
use crate::solver::Settings;
use crate::spline::{EndBend, Hold, Home, LineEnd, Node, Spline};
use crate::target::{Evidence, Target};

/// How closely, in tolerances, a polyline stands in for a curve of the input.
pub(crate) const INPUT_FLATNESS: f64 = 0.008;
/// The same for the result, when it is measured.
const RESULT_FLATNESS: f64 = 0.005;
/// What the measure itself may miss, and what writers may take for rounding.
const MEASURING_MARGIN: f64 = 0.002;
const ROUNDING_MARGIN: f64 = 0.001;
/// What the solver's samples may miss of the top of a hump.
const SAMPLING_MARGIN: f64 = 0.015;
/// The share of a line that a transition may take at either end. Its middle quarter always stays.
const LINE_SHARE: f64 = 0.37;
/// A tangent that may swing less than this, in radians, is simply held.
const LEAST_SWING: f64 = 0.002;
/// The way that a free end heads is taken over this many tolerances, so that noise cannot turn it round.
const FREE_ARM: f64 = 4.0;

pub(crate) struct Stretch<'a> {
    path: &'a [Point],
    /// `None` for a loop, whose path repeats its first point.
    ends: Option<[End; 2]>,
    evidence: Evidence,
    tolerance: f64,
    pub frame: LocalFrame,
    pub target: Target,
    pub settings: Settings,
}

impl<'a> Stretch<'a> {
    /// `size` is that of the whole chain.
    pub fn new(
        path: &'a [Point],
        ends: Option<[End; 2]>,
        evidence: Evidence,
        size: f64,
        options: &Options,
    ) -> Self {
        let directions: Vec<_> = ends.iter().flatten().flat_map(End::directions).collect();
        let frame = LocalFrame::new(path, &directions, options.tolerance);
        let points = path.iter().map(|p| frame.point_in(*p)).collect();
        let known =
            |end: End| end.held_tangent().map(|tangent| frame.direction_in(tangent).normalize_or_zero());
        let mut target =
            Target::new(points, ends.map(|ends| ends.map(known)), evidence, frame.length_in(size));
        for (side, end) in ends.iter().flatten().enumerate() {
            if evidence == Evidence::Points && end.is_between_points() {
                target.loosen_end(side);
            }
        }
        if frame.shallow {
            let imposed =
                |end: End| if let End::Join { bend, .. } = end { frame.bend_in(bend).z } else { 0.0 };
            target.count_lobes(ends.map_or([0.0; 2], |ends| ends.map(imposed)));
        }
        let sampling = if evidence == Evidence::Points { MEASURING_MARGIN } else { SAMPLING_MARGIN };
        let settings = Settings {
            planar: frame.planar,
            fairness: options.fairness,
            c2: options.c2,
            keep_balance: options.keep_balance,
            limit: passing_deviation(evidence) - RESULT_FLATNESS - sampling,
            trust_samples: false,
            guess_is_input: false,
        };
        Self { path, ends, evidence, tolerance: options.tolerance, frame, target, settings }
    }

    /// A node at home on a vertex of the path.
    pub fn node(&self, vertex: usize, tangent: Vector, hold: Hold) -> Node {
        self.node_at(self.path[vertex], self.target.station(vertex), tangent, hold)
    }

    fn node_at(&self, exact: Point, station: f64, tangent: Vector, hold: Hold) -> Node {
        let (point, tangent) =
            (self.frame.point_in(exact), self.frame.direction_in(tangent).normalize_or(Vector::X));
        let home = Home { point, tangent, station, exact, index: 0, play: [f64::INFINITY; 2] };
        Node { hold, home: Some(home), ..Node::free(point, tangent, station) }
    }

    /// The first and the last node of an open stretch.
    pub fn end_nodes(&self) -> Option<[Node; 2]> {
        let ends = self.ends?;
        let last = self.path.len() - 1;
        Some([0, 1].map(|side| match ends[side] {
            End::Corner { tangent, swing: f64::INFINITY } => {
                let station = side as f64 * self.target.length();
                let heading = self.target.tangent(station, FREE_ARM).map(|way| self.frame.vector_out(way));
                self.node(side * last, heading.unwrap_or(tangent), Hold::Pivot(f64::INFINITY))
            }
            End::Corner { tangent, swing } if swing >= LEAST_SWING => {
                self.node(side * last, tangent, Hold::Pivot(swing))
            }
            End::Corner { tangent, .. } | End::Join { tangent, .. } => {
                self.node(side * last, tangent, Hold::Fixed)
            }
            End::Mirror { tangent, .. } => self.node(side * last, tangent, Hold::Mirror),
            End::Line { far, near, edges } => {
                let (vertex, outwards) = if side == 0 { (edges, -1.0) } else { (last - edges, 1.0) };
                let (station, length) =
                    (self.target.station(vertex), self.frame.length_in(far.distance(near)));
                let rate = (station - self.target.station(side * last)).abs() / length;
                let hold = Hold::Line(LineEnd { room: outwards * LINE_SHARE * length, rate });
                self.node_at(near, station, (far - near) * outwards, hold)
            }
        }))
    }

    /// A spline through `nodes` with this stretch's end conditions.
    pub fn spline(&self, nodes: Vec<Node>) -> Spline {
        let imposed = |end: End| match end {
            End::Join { bend, .. } => Some(EndBend { bend: self.frame.bend_in(bend), surge: None }),
            End::Line { .. } => Some(EndBend { bend: Vector::ZERO, surge: None }),
            End::Corner { .. } | End::Mirror { .. } => None,
        };
        let lap = self.ends.is_none().then(|| self.target.length());
        Spline { nodes, lap, end_bends: self.ends.map_or([None; 2], |ends| ends.map(imposed)) }
    }

    /// The spline in the document's coordinates. What did not move is the same to the bit.
    pub fn segments(&self, spline: &Spline) -> Vec<Segment> {
        let place = |node: &Node| match node.home {
            Some(home) => home.exact + self.frame.vector_out(node.point - home.point),
            None => self.frame.point_out(node.point),
        };
        let segment = |i: usize| {
            let (start, end) = (&spline.nodes[i], &spline.nodes[spline.next(i)]);
            let (a, d) = (place(start), place(end));
            let b = a + self.frame.vector_out(start.tangent * start.after);
            Segment::cubic([a, b, d - self.frame.vector_out(end.tangent * end.before), d])
        };
        (0..spline.segments()).map(segment).collect()
    }

    /// How far `segments` are from the path, by the measure behind `fairline check`; `None` if too far.
    pub fn deviation(&self, segments: &[Segment]) -> Option<f64> {
        let mut drawn = flatten(segments, RESULT_FLATNESS * self.tolerance);
        if let Some([End::Line { far, .. }, _]) = self.ends {
            drawn.insert(0, far);
        }
        if let Some([_, End::Line { far, .. }]) = self.ends {
            drawn.push(far);
        }
        if !drawn.iter().all(|p| p.is_finite()) {
            return None;
        }
        let (accuracy, passing) =
            (MEASURING_MARGIN * self.tolerance, passing_deviation(self.evidence) * self.tolerance);
        if self.evidence == Evidence::Points {
            let (drawn, path) = (Polyline::new(drawn), Polyline::new(self.path.to_vec()));
            let [head, tail] =
                self.ends.map_or([0; 2], |ends| ends.map(|end| usize::from(end.is_between_points())));
            let deviation = drawn.farthest_of_points(&self.path[head..self.path.len() - tail]);
            let stray = 1.5 * self.target.greatest_slack() * self.tolerance;
            return (deviation <= passing && path.farthest_of_path(drawn.points(), stray, accuracy) <= stray)
                .then_some(deviation);
        }
        Some(polyline_deviation(self.path, &drawn, accuracy)).filter(|deviation| *deviation <= passing)
    }
}

/// The largest measured deviation, in tolerances, at which the true one is sure to be under one.
fn passing_deviation(evidence: Evidence) -> f64 {
    let flatness = if let Evidence::Curve { flatness } = evidence { flatness } else { 0.0 };
    1.0 - flatness - RESULT_FLATNESS - MEASURING_MARGIN - ROUNDING_MARGIN
}
