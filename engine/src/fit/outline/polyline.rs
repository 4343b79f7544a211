//! The outline of a polyline. It may have millions of lines, so it is read without a copy of them.

use fairline_model::{Chain, Point, Segment, Vector};

use super::{Cut, Outline, REPEATED};
use crate::Options;
use crate::cubic::angle;
use crate::end::End;
use crate::fit::corners;
use crate::target::Evidence;

/// Sharp turns this many tolerances apart, several in a row, are jitter rather than corners.
const JITTER_REACH: f64 = 4.0;
const JITTER_TURNS: usize = 3;

struct Polygon<'a> {
    path: &'a [Point],
    closed: bool,
    options: &'a Options,
}

impl Polygon<'_> {
    /// The edges before and after `vertex`.
    fn edges(&self, vertex: usize) -> [Vector; 2] {
        let lap = self.path.len() - 1;
        [vertex + lap - 1, vertex].map(|i| self.path[i % lap + 1] - self.path[i % lap])
    }

    fn turn(&self, vertex: usize) -> f64 {
        let [behind, ahead] = self.edges(vertex);
        angle(behind, ahead)
    }

    /// Whether the edge after `vertex` is too short to see, and the edges beside it make no corner.
    fn is_sliver(&self, vertex: usize) -> bool {
        let ([behind, own], [_, ahead]) = (self.edges(vertex), self.edges(vertex + 1));
        (self.closed || (1..self.path.len() - 2).contains(&vertex))
            && own.length() < self.options.tolerance
            && angle(behind, ahead) <= self.options.corner_angle
    }

    /// Whether the `k`th of the `sharp` vertices is noise rather than design.
    fn is_jitter(&self, sharp: &[usize], k: usize) -> bool {
        let (vertex, lap, tolerance) = (sharp[k], self.path.len() - 1, self.options.tolerance);
        let around = &sharp[k.saturating_sub(JITTER_TURNS)..sharp.len().min(k + JITTER_TURNS + 1)];
        let is_near =
            |other: &&usize| self.path[**other].distance(self.path[vertex]) < JITTER_REACH * tolerance;
        let crowded = around.iter().filter(is_near).count() > JITTER_TURNS;
        crowded && self.edges(vertex).iter().any(|edge| edge.length() < tolerance)
            || self.is_sliver(vertex)
            || self.is_sliver((vertex + lap - 1) % lap)
    }

    fn cuts(&self) -> Vec<Cut> {
        let (lap, &Options { tolerance, corner_angle, .. }) = (self.path.len() - 1, self.options);
        let sharp: Vec<_> =
            (usize::from(!self.closed)..lap).filter(|&i| self.turn(i) > corner_angle).collect();
        let jitter: Vec<_> = (0..sharp.len()).map(|k| self.is_jitter(&sharp, k)).collect();
        let corner = |k: usize| {
            let end = |edge: Vector| End::corner(edge.normalize(), self.turn(sharp[k]), corner_angle);
            Cut::new(sharp[k], self.edges(sharp[k]).map(end))
        };
        let free =
            |vertex: usize| Cut::new(vertex, self.edges(vertex).map(|edge| End::free(edge.normalize())));
        let mut cuts: Vec<_> = (0..sharp.len()).filter(|k| !jitter[*k]).map(corner).collect();
        if jitter.contains(&true) {
            let points = &self.path[..self.path.len() - usize::from(self.closed)];
            let found = corners::find(points, self.closed, tolerance, corner_angle);
            let in_jitter =
                found.into_iter().filter(|vertex| sharp.binary_search(vertex).is_ok_and(|k| jitter[k]));
            cuts.extend(in_jitter.map(|vertex| Cut { guessed: true, ..free(vertex) }));
        }
        if !self.closed {
            cuts.extend([free(0), free(lap)]);
        }
        cuts.sort_by_key(|cut| cut.vertex);
        cuts
    }
}

impl Outline {
    pub(super) fn of_polyline(chain: &Chain, options: &Options) -> Option<Self> {
        let end = chain.segments.last()?.end();
        let mut path: Vec<_> = chain.segments.iter().map(Segment::start).chain([end]).collect();
        path.dedup_by(|a, b| a.distance(*b) <= REPEATED * options.tolerance);
        let lap = Some(path.len() - 1).filter(|lap| *lap > 0)?;
        path[lap] = end;
        let cuts = Polygon { path: &path, closed: chain.closed, options }.cuts();
        let evidence = Evidence::Curve { flatness: 0.0 };
        Some(Self { path, closed: chain.closed, cuts, anchors: Vec::new(), evidence, deviation: 0.0 })
    }
}
