//! Cutting an outline along chords that stay inside it.

use fairline_model::glam::DVec2;
use fairline_model::{Point, Segment, Vector};

use crate::runs::Piece;

/// The vertices that stand for a curved piece.
const STEPS: usize = 8;
/// Chords are tried from at most this many vertices, which keeps each cut linear in the outline.
const MAX_STARTS: usize = 48;
/// A chord leaves the outline by at least this angle, in radians, so that it makes no sliver.
const CLEARANCE: f64 = 1e-3;

/// A closed outline and points along it. The region is on its left.
pub(super) struct Polygon<'a> {
    pieces: &'a [Piece],
    /// The piece and the parameter of each vertex.
    places: Vec<(usize, f64)>,
    pub(super) points: Vec<Point>,
    flat: Vec<DVec2>,
    axes: (Vector, Vector),
}

impl<'a> Polygon<'a> {
    pub(super) fn new(pieces: &'a [Piece], normal: Vector) -> Self {
        let steps = |piece: &Piece| if piece.curve.is_straight() { 1 } else { STEPS };
        let along =
            |(index, count): (usize, usize)| (0..count).map(move |i| (index, i as f64 / count as f64));
        let places: Vec<_> = pieces.iter().map(steps).enumerate().flat_map(along).collect();
        let points: Vec<_> = places.iter().map(|&(piece, t)| pieces[piece].curve.at(t)).collect();
        let (x, y) = normal.any_orthonormal_pair();
        let flat = points.iter().map(|p| DVec2::new(p.dot(x), p.dot(y))).collect();
        Self { pieces, places, points, flat, axes: (x, y) }
    }

    fn len(&self) -> usize {
        self.points.len()
    }

    /// The outline from one vertex forwards to another, or all the way round to the same.
    pub(super) fn between(&self, from: usize, to: usize) -> Vec<Piece> {
        let ((first, start), (last, end)) = (self.places[from], self.places[to]);
        let last = if to <= from { last + self.pieces.len() } else { last };
        let part = |index: usize| {
            let (from, to) =
                (if index == first { start } else { 0.0 }, if index == last { end } else { 1.0 });
            (from < to).then(|| self.pieces[index % self.pieces.len()].part(from, to))
        };
        (first..=last).filter_map(part).collect()
    }

    /// The directions in which the outline comes to a vertex and leaves it.
    fn tangents(&self, vertex: usize) -> [DVec2; 2] {
        let (piece, t) = self.places[vertex];
        let before =
            if t == 0.0 { ((piece + self.pieces.len() - 1) % self.pieces.len(), 1.0) } else { (piece, t) };
        [before, (piece, t)].map(|(piece, t)| {
            let tangent = self.pieces[piece].curve.frame(t).tangent;
            DVec2::new(tangent.dot(self.axes.0), tangent.dot(self.axes.1))
        })
    }

    fn legs(&self, vertex: usize) -> [DVec2; 2] {
        let at = |offset: usize| self.flat[(vertex + offset) % self.len()];
        [at(0) - at(self.len() - 1), at(1) - at(0)]
    }

    /// Whether a chord from `vertex` to `target` sets out into the region.
    fn opens(&self, vertex: usize, target: DVec2) -> bool {
        let chord = target - self.flat[vertex];
        let angle =
            |from: DVec2, to: DVec2| from.perp_dot(to).atan2(from.dot(to)).rem_euclid(std::f64::consts::TAU);
        [self.legs(vertex), self.tangents(vertex)].into_iter().all(|[arriving, leaving]| {
            (CLEARANCE..angle(leaving, -arriving) - CLEARANCE).contains(&angle(leaving, chord))
        })
    }

    /// Whether the chord from `a` to `b` meets an edge that ends at neither.
    fn blocks(&self, a: DVec2, b: DVec2) -> bool {
        let edges = self.flat.iter().zip(self.flat.iter().cycle().skip(1));
        edges
            .filter(|(p, q)| ![a, b].contains(p) && ![a, b].contains(q))
            .any(|(p, q)| cross([a, b], [*p, *q]))
    }

    /// The start of an edge that meets another.
    pub(super) fn crossing(&self) -> Option<Point> {
        let meets = |at: &usize| self.blocks(self.flat[*at], self.flat[(at + 1) % self.len()]);
        (0..self.len()).find(meets).map(|at| self.points[at])
    }

    fn starts(&self, keep: impl Fn(&usize) -> bool) -> Vec<usize> {
        let all: Vec<_> = (0..self.len()).filter(keep).collect();
        all.iter().copied().step_by(all.len().div_ceil(MAX_STARTS).max(1)).collect()
    }
}

/// Whether two line segments meet. Passing within rounding of an end counts.
fn cross([a, b]: [DVec2; 2], [p, q]: [DVec2; 2]) -> bool {
    let (ab, pq) = (b - a, q - p);
    let within = |share: f64| (-1e-9..=1.0 + 1e-9).contains(&(share / ab.perp_dot(pq)));
    within((p - a).perp_dot(pq)) && within((p - a).perp_dot(ab))
}

/// `runs` joined end to start by lines, and the last to the first.
fn joined<const N: usize>(runs: [Vec<Piece>; N]) -> Option<Vec<Piece>> {
    let mut outline = Vec::new();
    for (run, next) in runs.iter().zip(runs.iter().cycle().skip(1)) {
        outline.extend_from_slice(run);
        outline.push(Piece::new(Segment::line(run.last()?.curve.end(), next.first()?.curve.start())));
    }
    Some(outline)
}

/// The parts on either side of the best chord: a short one from a hollow, with much area on both sides.
pub(super) fn halve(polygon: &Polygon) -> Option<[Vec<Piece>; 2]> {
    let (flat, count) = (&polygon.flat, polygon.len());
    let fan = |i: usize, j: usize| (flat[i] - flat[0]).perp_dot(flat[j] - flat[0]);
    let mut swept = vec![0.0];
    (0..count).for_each(|i| swept.push(swept[i] + fan(i, (i + 1) % count)));
    let hollow = |vertex: &usize| {
        [polygon.legs(*vertex), polygon.tangents(*vertex)].iter().any(|[a, b]| a.angle_to(*b) < -CLEARANCE)
    };
    let mut chords = Vec::new();
    for (start, end) in
        polygon.starts(hollow).into_iter().flat_map(|start| (0..count).map(move |end| (start, end)))
    {
        let (i, j) = (start.min(end), start.max(end));
        let area = swept[j] - swept[i] + fan(j, i);
        let smaller = area.min(swept[count] - area);
        if smaller > 0.0 && (2..count - 1).contains(&(j - i)) {
            chords.push((flat[i].distance_squared(flat[j]) / smaller, i, j));
        }
    }
    chords.sort_by(|a, b| a.0.total_cmp(&b.0));
    let clear = |&(_, i, j): &(f64, usize, usize)| {
        polygon.opens(i, flat[j]) && polygon.opens(j, flat[i]) && !polygon.blocks(flat[i], flat[j])
    };
    let (_, i, j) = chords.into_iter().find(clear)?;
    Some([joined([polygon.between(i, j)])?, joined([polygon.between(j, i)])?])
}

/// The two regions that chords from far-apart points of `hole` make of `outline`. They miss the `others`.
pub(super) fn bridge(
    outline: &[Piece],
    hole: &[Piece],
    others: &[Vec<Piece>],
    normal: Vector,
) -> Option<[Vec<Piece>; 2]> {
    let (outer, inner) = (Polygon::new(outline, normal), Polygon::new(hole, normal));
    let others: Vec<_> = others.iter().map(|other| Polygon::new(other, normal)).collect();
    let nearest_from = |start: usize, taken: Option<(usize, usize)>| {
        let from = inner.flat[start];
        let mut ends: Vec<_> = (0..outer.len()).collect();
        ends.sort_by(|a, b| {
            outer.flat[*a].distance_squared(from).total_cmp(&outer.flat[*b].distance_squared(from))
        });
        let clear = |end: &usize| {
            let to = outer.flat[*end];
            inner.opens(start, to)
                && outer.opens(*end, from)
                && taken.is_none_or(|(i, o)| {
                    i != start && o != *end && !cross([from, to], [inner.flat[i], outer.flat[o]])
                })
                && !others.iter().chain([&outer, &inner]).any(|polygon| polygon.blocks(from, to))
        };
        Some((start, ends.into_iter().find(clear)?))
    };
    let mut starts = inner.starts(|_| true);
    let first = starts.iter().find_map(|start| nearest_from(*start, None))?;
    let remoteness = |start: &usize| inner.flat[*start].distance_squared(inner.flat[first.0]);
    starts.sort_by(|a, b| remoteness(b).total_cmp(&remoteness(a)));
    let second = starts.iter().find_map(|start| nearest_from(*start, Some(first)))?;
    let region =
        |a: (usize, usize), b: (usize, usize)| joined([outer.between(a.1, b.1), inner.between(b.0, a.0)]);
    Some([region(first, second)?, region(second, first)?])
}
