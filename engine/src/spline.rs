//! The curve being shaped: nodes with one tangent and two handle lengths each, so that G1 holds by construction.

use fairline_model::{Point, Vector};

use crate::cubic::{Cubic, angle};

/// How a node may move.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Hold {
    Free,
    /// Only along its tangent: an extreme of an outline.
    Level,
    /// Only along the line that the spline leaves or joins.
    Line(LineEnd),
    /// It stays, and its tangent may swing this many radians from its home: a corner or an open end.
    Pivot(f64),
    Fixed,
    /// Only across its tangent: a node on a mirror.
    Mirror,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LineEnd {
    /// How much of the line the node may take, along its tangent: negative at the start of a spline.
    pub room: f64,
    /// Stations per length along the line; above one where the points on it are noisy.
    pub rate: f64,
}

/// Where a node of the input was.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Home {
    pub point: Point,
    pub tangent: Vector,
    pub station: f64,
    /// The same point in the document's coordinates, to the bit.
    pub exact: Point,
    /// The input segment that starts here.
    pub index: usize,
    /// About how far the node may slide from here, backwards and forwards.
    pub play: [f64; 2],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Node {
    pub point: Point,
    pub tangent: Vector,
    /// The lengths of the incoming and the outgoing handle.
    pub before: f64,
    pub after: f64,
    /// The place on the target that the node faces.
    pub station: f64,
    pub hold: Hold,
    pub home: Option<Home>,
    /// The length, either side, over which the input's jump here can be eased within the tolerance.
    pub transition: f64,
    /// Whether the joint is G2 already, with both its segments within the tolerance.
    pub settled: bool,
}

impl Node {
    pub fn free(point: Point, tangent: Vector, station: f64) -> Self {
        Self {
            point,
            tangent,
            before: 1.0,
            after: 1.0,
            station,
            hold: Hold::Free,
            home: None,
            transition: f64::INFINITY,
            settled: false,
        }
    }

    /// How far the node has slid from its home, along its tangent.
    pub fn slid(&self) -> f64 {
        self.home.map_or(0.0, |home| (self.point - home.point).dot(self.tangent))
    }

    /// Moves a line's node a little way into the line, where a transition of length `reach` would begin.
    pub fn enter_line(&mut self, reach: f64) {
        if let Hold::Line(line) = self.hold {
            let slide = line.room.signum() * reach.min(0.5 * line.room.abs());
            self.point += self.tangent * slide;
            self.station += slide * line.rate;
            (self.before, self.after) = (self.before + slide.abs(), self.after + slide.abs());
        }
    }

    /// Whether the search may take the node out.
    pub fn is_spare(&self) -> bool {
        self.home.is_none() && self.hold == Hold::Free
    }

    /// The same node, a lap of `length` further on.
    pub fn lapped(mut self, length: f64) -> Self {
        self.station += length;
        if let Some(home) = &mut self.home {
            home.station += length;
        }
        self
    }
}

/// The curvature that a neighbour imposes on an end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct EndBend {
    pub bend: Vector,
    /// For C2, [`Cubic::surge`] too.
    pub surge: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Spline {
    pub nodes: Vec<Node>,
    /// For a closed spline, the length of its target.
    pub lap: Option<f64>,
    pub end_bends: [Option<EndBend>; 2],
}

impl Spline {
    pub fn segments(&self) -> usize {
        self.nodes.len() - usize::from(self.lap.is_none())
    }

    /// The index of the node that ends `segment`.
    #[inline]
    pub fn next(&self, segment: usize) -> usize {
        if segment + 1 == self.nodes.len() { 0 } else { segment + 1 }
    }

    /// The segments that end and start at `node`.
    pub fn beside(&self, node: usize) -> [Option<usize>; 2] {
        let count = self.segments();
        [node.checked_sub(1).or(self.lap.map(|_| count - 1)), (node < count).then_some(node)]
    }

    #[inline]
    pub fn points(&self, segment: usize) -> [Point; 4] {
        control_points(&self.nodes[segment], &self.nodes[self.next(segment)])
    }

    #[inline]
    pub fn cubic(&self, segment: usize) -> Cubic {
        Cubic::new(self.points(segment))
    }

    /// The stations at which `segment` starts and ends.
    pub fn stations(&self, segment: usize) -> (f64, f64) {
        let next = self.next(segment);
        (
            self.nodes[segment].station,
            self.nodes[next].station + self.lap.filter(|_| next == 0).unwrap_or(0.0),
        )
    }

    /// The length of the target that `segment` faces.
    pub fn span(&self, segment: usize) -> f64 {
        let (from, to) = self.stations(segment);
        to - from
    }

    /// Whether every segment is finite and faces a part of the target after the one before it.
    pub fn is_sound(&self) -> bool {
        (0..self.segments()).all(|i| {
            let (from, to) = self.stations(i);
            (to - from).is_finite() && from < to && self.length(i).is_normal()
        })
    }

    /// Roughly the length of `segment`.
    pub fn length(&self, segment: usize) -> f64 {
        let [a, b, c, d] = self.points(segment);
        0.5 * (a.distance(d) + a.distance(b) + b.distance(c) + c.distance(d))
    }

    /// Roughly how far `segment` turns, whichever way.
    pub fn turning(&self, segment: usize) -> f64 {
        let (start, end) = (&self.nodes[segment], &self.nodes[self.next(segment)]);
        let chord = end.point - start.point;
        angle(start.tangent, chord) + angle(chord, end.tangent)
    }

    /// Adds a node at `t` of `segment`. The shape stays as it is.
    pub fn split(&mut self, segment: usize, t: f64, station: f64) {
        let (cubic, next) = (self.cubic(segment), self.next(segment));
        let velocity = cubic.velocity(t);
        let mut node = Node::free(cubic.at(t), velocity.normalize_or(self.nodes[segment].tangent), station);
        (node.before, node.after) = (velocity.length() * t / 3.0, velocity.length() * (1.0 - t) / 3.0);
        self.nodes[segment].after *= t;
        self.nodes[next].before *= 1.0 - t;
        self.nodes.insert(segment + 1, node);
    }
}

#[inline]
pub(crate) fn control_points(start: &Node, end: &Node) -> [Point; 4] {
    [start.point, start.point + start.tangent * start.after, end.point - end.tangent * end.before, end.point]
}
