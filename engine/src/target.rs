//! What a spline must stay near: a polyline in the solver's coordinates, addressed by its length (stations).

use std::ops::Range;

use fairline_model::{Point, Vector};

use crate::cloud::Cloud;
use crate::cubic::angle;
use crate::guide::{Span, spans};
use crate::lobes::Lobes;
use crate::tips::{Tip, heads_one_way, tips};

/// A dense polyline this many times as long as the line through its means is noise, like measured points.
const SCRIBBLE: f64 = 1.1;

/// What the polyline stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Evidence {
    /// A curve, which it follows to within `flatness` tolerances: every point of an edge counts.
    Curve { flatness: f64 },
    /// Measured points: the edges only say roughly where the curve runs.
    Points,
}

/// A point that the spline must pass near.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Witness {
    pub point: Point,
    pub station: f64,
    /// How near, in tolerances: one, or more between measured points.
    pub slack: f64,
}

#[derive(Debug)]
pub(crate) struct Target {
    /// A closed target repeats its first point.
    points: Vec<Point>,
    stations: Vec<f64>,
    /// The path's own points, if they are so dense that `points` are their means.
    cloud: Option<Cloud>,
    /// For measured points, where the curve runs between them.
    guide: Vec<Span>,
    /// The slack of the first and the last vertex.
    end_slacks: [f64; 2],
    closed: bool,
    tips: Vec<Tip>,
    pub lobes: Lobes,
    /// The size of the whole chain, which sets the least curvature that matters.
    pub size: f64,
}

impl Target {
    /// `end_tangents` are those that are known; `None` for a loop.
    pub fn new(
        path: Vec<Point>,
        end_tangents: Option<[Option<Vector>; 2]>,
        evidence: Evidence,
        size: f64,
    ) -> Self {
        let closed = end_tangents.is_none();
        let length = |points: &[Point]| points.windows(2).map(|edge| edge[0].distance(edge[1])).sum::<f64>();
        let cloud = match evidence {
            Evidence::Points => Cloud::of(&path),
            Evidence::Curve { flatness: 0.0 } => {
                Cloud::of(&path).filter(|(_, means)| length(&path) > SCRIBBLE * length(means))
            }
            Evidence::Curve { .. } => None,
        };
        let (cloud, points) = cloud.map_or((None, path), |(cloud, means)| (Some(cloud), means));
        let mut stations = vec![0.0; points.len()];
        for i in 1..points.len() {
            stations[i] = stations[i - 1] + points[i].distance(points[i - 1]);
        }
        let guide = if evidence == Evidence::Points {
            spans(&points, closed, end_tangents.unwrap_or_default(), size)
        } else {
            Vec::new()
        };
        let (end_slacks, lobes) = ([1.0; 2], Lobes::unknown());
        let target =
            Self { points, stations, cloud, guide, end_slacks, closed, tips: Vec::new(), lobes, size };
        Self { tips: if heads_one_way(&target.points) { Vec::new() } else { tips(&target) }, ..target }
    }

    /// Makes the first (side 0) or last vertex a mere guide: the middle of a step between measured points.
    pub fn loosen_end(&mut self, side: usize) {
        /// A circle bulges a quarter of the half step times the turn beside it, and a nose more.
        const BULGE_PER_TURN: f64 = 0.7;
        let last = self.points.len() - 1;
        let inwards = |i: usize| self.points[if side == 0 { i.min(last) } else { last.saturating_sub(i) }];
        let (half_step, next) = (inwards(1) - inwards(0), inwards(2) - inwards(1));
        let bulge = 1.0 + BULGE_PER_TURN * half_step.length() * angle(half_step, next);
        self.guide[side * (last - 1)].doubt = bulge;
        self.end_slacks[side] = 1.0 + bulge;
    }

    /// The tips of hairpins from `from` up to `to`.
    pub fn tips(&self, from: f64, to: f64) -> impl Iterator<Item = Tip> {
        let lap = |station: f64| if self.closed { (station / self.length()).floor() as isize } else { 0 };
        (lap(from)..=lap(to)).flat_map(move |lap| {
            let passed = lap as f64 * self.length();
            let first_at = |station: f64| self.tips.partition_point(|tip| tip.station + passed < station);
            let within = self.tips.get(first_at(from)..first_at(to)).unwrap_or_default();
            within.iter().map(move |tip| Tip { station: tip.station + passed, ..*tip })
        })
    }

    /// The vertices that have an edge on both sides.
    pub fn inner_vertices(&self) -> Range<isize> {
        isize::from(!self.closed)..self.points.len() as isize - 1
    }

    /// Counts the target's waves, so that the spline can be kept from adding any.
    pub fn count_lobes(&mut self, end_bends: [f64; 2]) {
        self.lobes = Lobes::of(&self.points, &self.stations, self.closed, end_bends);
    }

    pub fn is_measured(&self) -> bool {
        !self.guide.is_empty()
    }

    /// Whether its vertices stand for clusters of points. See [`Target::scattered`].
    pub fn is_cloud(&self) -> bool {
        self.cloud.is_some()
    }

    pub fn length(&self) -> f64 {
        self.stations[self.points.len() - 1]
    }

    /// The station of a vertex of the path that the target was made from.
    pub fn station(&self, vertex: usize) -> f64 {
        let Some(cloud) = &self.cloud else { return self.stations[vertex] };
        let (mean, share) = cloud.place(vertex);
        (1.0 - share) * self.stations[mean] + share * self.stations[mean + 1]
    }

    /// Of the points that the vertex at `station` stands for, those over `distance` from the polyline.
    pub fn scattered(&self, station: f64, distance: f64) -> impl Iterator<Item = Point> {
        /// Stations that differ by less than this, in tolerances, differ by rounding.
        const SAME: f64 = 1e-6;
        self.cloud.iter().flat_map(move |cloud| {
            let edges = self.points.len() as isize - 1;
            let here = self.vertices(station - SAME, station + SAME);
            here.flat_map(move |number| cloud.beyond(number.rem_euclid(edges) as usize, distance))
        })
    }

    /// The farthest that the curve may be from the polyline anywhere.
    pub fn greatest_slack(&self) -> f64 {
        1.0 + self.guide.iter().map(|span| span.bulge() + span.doubt).fold(0.0, f64::max)
    }

    /// The point at `station`, which runs on round a closed target and stops at the ends of an open one.
    pub fn at(&self, station: f64) -> Witness {
        let within =
            if self.closed { station.rem_euclid(self.length()) } else { station.clamp(0.0, self.length()) };
        let edge = self.stations.partition_point(|s| *s <= within).clamp(1, self.points.len() - 1) - 1;
        let t = (within - self.stations[edge])
            / (self.stations[edge + 1] - self.stations[edge]).max(f64::MIN_POSITIVE);
        let point = self.points[edge].lerp(self.points[edge + 1], t);
        let Some(span) = self.guide.get(edge) else { return Witness { point, station, slack: 1.0 } };
        let between = 1.0 + span.doubt * (6.0 * t * (1.0 - t)).min(1.0);
        let slack = between.max(self.slack(edge + usize::from(t > 0.5)));
        Witness { point: point + span.offset(t), station, slack }
    }

    /// The direction at `station`, averaged over `reach` either side.
    pub fn tangent(&self, station: f64, reach: f64) -> Option<Vector> {
        (self.at(station + reach).point - self.at(station - reach).point).try_normalize()
    }

    /// The vertices from `from` up to `to`, numbered on round a closed target. See [`Target::vertex`].
    pub fn vertices(&self, from: f64, to: f64) -> Range<isize> {
        let first_at = |station: f64| {
            let laps = if self.closed { (station / self.length()).floor() } else { 0.0 };
            let within = station - laps * self.length();
            laps as isize * (self.points.len() as isize - 1)
                + self.stations.partition_point(|s| *s < within) as isize
        };
        first_at(from)..first_at(to)
    }

    #[inline]
    pub fn vertex(&self, number: isize) -> Witness {
        let edges = self.points.len() as isize - 1;
        let laps = if (0..=edges).contains(&number) { 0 } else { number.div_euclid(edges) };
        let i = (number - laps * edges) as usize;
        let station = self.stations[i] + laps as f64 * self.length();
        Witness { point: self.points[i], station, slack: self.slack(i) }
    }

    #[inline]
    fn slack(&self, vertex: usize) -> f64 {
        match vertex {
            0 => self.end_slacks[0],
            _ if vertex + 1 == self.points.len() => self.end_slacks[1],
            _ => 1.0,
        }
    }

    /// The greatest curvature that the vertices within `reach` of `station`, or next to it, call for.
    pub fn sharpest(&self, station: f64, reach: f64) -> f64 {
        /// Enough vertices to find the sharpest, however dense they are.
        const MAX_VERTICES: usize = 200;
        /// A kink of one radian must be rounded within about this many tolerances.
        const ROUNDING: f64 = 2.0;
        let near = self.vertices(station - reach, station + reach);
        let (first, last) =
            if self.closed { (isize::MIN, isize::MAX) } else { (1, self.points.len() as isize - 2) };
        let curvature = |i: isize| {
            let [a, b, c] = [i - 1, i, i + 1].map(|i| self.vertex(i).point);
            let (turn, spacing) = (angle(b - a, c - b), 0.5 * (a.distance(b) + b.distance(c)));
            // A thinly sampled nose is sharper than its turn spread over its steps.
            let spread = turn / spacing * (1.0 + turn);
            if self.is_measured() { spread } else { spread.max(turn * turn / ROUNDING) }
        };
        let vertices =
            ((near.start - 1).max(first).min(last - 1).max(first))..=near.end.max(first + 1).min(last);
        vertices.step_by(near.len() / MAX_VERTICES + 1).map(curvature).fold(0.0, f64::max)
    }

    /// Appends, in order, at most about `most` of the vertices from `from` to `to`, and points on the edges
    /// wherever the gaps would be wider than `least` even steps.
    pub fn witnesses(&self, from: f64, to: f64, least: usize, most: usize, out: &mut Vec<Witness>) {
        let vertices = self.vertices(from, to);
        let step = (to - from) / least as f64;
        if vertices.len() > most && !self.is_measured() {
            out.extend((0..least).map(|i| self.at(from + step * (i as f64 + 0.5))));
            return;
        }
        let fill = |out: &mut Vec<Witness>, a: f64, b: f64| {
            let parts = (((b - a) / step).round() as usize).min(least);
            out.extend((1..parts).map(|i| self.at(a + (b - a) * i as f64 / parts as f64)));
        };
        let (count, taken) = (vertices.len(), vertices.len().min(most));
        let mut behind = from - 0.5 * step;
        for i in 0..taken {
            let skipped = if taken == count { i } else { (2 * i + 1) * count / (2 * taken) };
            let vertex = self.vertex(vertices.start + skipped as isize);
            if vertex.station - behind > step {
                fill(out, behind, vertex.station);
            }
            behind = vertex.station;
            out.push(vertex);
        }
        fill(out, behind, to + 0.5 * step);
    }
}
