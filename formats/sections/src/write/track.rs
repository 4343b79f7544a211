//! A chain as a fine polyline, for finding places on it. A place is a segment's index plus its parameter.

use fairline_model::{Point, Segment};

/// The fine polyline is this much closer to the curve than the tolerance, so its own error hardly counts.
const FINENESS: f64 = 16.0;
/// Each curved segment gets this many steps at least, so that an S-bend shows.
const MIN_STEPS: usize = 6;
/// Rounds of Newton's method; it starts within a sixteenth of the tolerance.
const REFINEMENTS: usize = 3;

#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub place: f64,
    pub point: Point,
    /// Along the polyline from its start.
    pub length: f64,
    /// How many chords within the tolerance the curve needs up to here: sag grows with the square of length.
    pub chords: f64,
}

pub(super) struct Track<'a> {
    pub segments: &'a [Segment],
    pub vertices: Vec<Vertex>,
}

/// How far along the line from `a` to `b`, between 0 and 1, `point` is nearest, and how far from there it is.
pub(super) fn nearest_on_chord(point: Point, a: Point, b: Point) -> (f64, f64) {
    let share = if a == b { 0.0 } else { ((point - a).dot(b - a) / a.distance_squared(b)).clamp(0.0, 1.0) };
    (share, point.distance(a.lerp(b, share)))
}

impl<'a> Track<'a> {
    /// There must be a segment.
    pub fn new(segments: &'a [Segment], tolerance: f64) -> Self {
        let mut last = Vertex { place: 0.0, point: segments[0].start(), length: 0.0, chords: 0.0 };
        let mut vertices = vec![last];
        for (index, segment) in segments.iter().enumerate() {
            let is_line = segment.degree() == 1 && segment.weights().is_none();
            let steps =
                if is_line { 1 } else { segment.flattening_steps(tolerance / FINENESS).max(MIN_STEPS) };
            for step in 1..=steps {
                let t = step as f64 / steps as f64;
                let (point, middle) = (segment.at(t), segment.at(t - 0.5 / steps as f64));
                last = Vertex {
                    place: index as f64 + t,
                    point,
                    length: last.length + point.distance(last.point),
                    chords: last.chords + (nearest_on_chord(middle, last.point, point).1 / tolerance).sqrt(),
                };
                vertices.push(last);
            }
        }
        Self { segments, vertices }
    }

    pub fn end(&self) -> Vertex {
        self.vertices[self.vertices.len() - 1]
    }

    /// The segment at `place`, and the parameter on it.
    pub fn locate(&self, place: f64) -> (usize, f64) {
        let index = (place as usize).min(self.segments.len() - 1);
        (index, place - index as f64)
    }

    pub fn at(&self, place: f64) -> Point {
        let (index, t) = self.locate(place);
        self.segments[index].at(t)
    }

    /// The value of `to` where `from` has `value`. Both must rise along the track.
    pub fn convert(&self, value: f64, from: impl Fn(&Vertex) -> f64, to: impl Fn(&Vertex) -> f64) -> f64 {
        let after =
            self.vertices.partition_point(|vertex| from(vertex) < value).clamp(1, self.vertices.len() - 1);
        let (a, b) = (&self.vertices[after - 1], &self.vertices[after]);
        let share =
            if from(b) > from(a) { ((value - from(a)) / (from(b) - from(a))).clamp(0.0, 1.0) } else { 0.0 };
        to(a) + share * (to(b) - to(a))
    }

    /// How far the curve between two places is from the chord that joins them.
    pub fn sag(&self, from: f64, to: f64) -> f64 {
        let (a, b) = (self.at(from), self.at(to));
        let first = self.vertices.partition_point(|vertex| vertex.place <= from);
        let between = self.vertices[first..].iter().take_while(|vertex| vertex.place < to).map(|v| v.point);
        between
            .chain([self.at(0.5 * (from + to))])
            .map(|point| nearest_on_chord(point, a, b).1)
            .fold(0.0, f64::max)
    }

    /// The nearest place to `point` on the edges that start at the vertices `edges`, and its distance.
    pub fn nearest(&self, point: Point, edges: impl Iterator<Item = usize>) -> Option<(f64, f64)> {
        let on_edge = |edge: usize| {
            let (a, b) = (self.vertices[edge], self.vertices[edge + 1]);
            let (share, distance) = nearest_on_chord(point, a.point, b.point);
            (a.place + share * (b.place - a.place), distance)
        };
        let (place, _) = edges.map(on_edge).min_by(|a, b| a.1.total_cmp(&b.1))?;
        let (index, mut t) = self.locate(place);
        let segment = &self.segments[index];
        for _ in 0..REFINEMENTS {
            let [here, velocity, _] = segment.jet(t);
            let next = (t + (point - here).dot(velocity) / velocity.length_squared()).clamp(0.0, 1.0);
            if segment.at(next).distance(point) < here.distance(point) {
                t = next;
            }
        }
        Some((index as f64 + t, segment.at(t).distance(point)))
    }

    /// The places, never falling, nearest to each of `points` in turn; `None` if one is further than `reach`.
    pub fn follow(&self, points: &[Point], reach: f64) -> Option<Vec<f64>> {
        /// The curve between two points is at most this many times their distance, even round a thin nose.
        const DETOUR: f64 = 3.0;
        let mut places: Vec<f64> = Vec::with_capacity(points.len());
        let (mut edge, mut previous) = (0, self.vertices[0].point);
        for &point in points {
            let start = places.last().copied().unwrap_or(0.0);
            let limit =
                self.convert(start, |v| v.place, |v| v.length) + DETOUR * (point.distance(previous) + reach);
            let ahead =
                (edge..self.vertices.len() - 1).take_while(|edge| self.vertices[*edge].length <= limit);
            // The first stretch within reach is the right one: a later one is the other side of a thin section.
            let is_near = |edge: &usize| {
                nearest_on_chord(point, self.vertices[*edge].point, self.vertices[edge + 1].point).1 <= reach
            };
            let (place, _) =
                self.nearest(point, ahead.skip_while(|edge| !is_near(edge)).take_while(is_near))?;
            places.push(place.max(start));
            edge += self.vertices[edge + 1..self.vertices.len() - 1].partition_point(|v| v.place <= place);
            previous = point;
        }
        Some(places)
    }

    /// The places that divide the track as `points` divide their own path, which returns to its start if `closed`.
    pub fn spread(&self, points: &[Point], closed: bool) -> Vec<f64> {
        let shares = shares(points, closed);
        shares
            .into_iter()
            .map(|share| self.convert(share * self.end().length, |v| v.length, |v| v.place))
            .collect()
    }
}

/// How far along their path each of `points` is, from 0 to 1.
pub(super) fn shares(points: &[Point], closed: bool) -> Vec<f64> {
    let mut lengths = vec![0.0];
    for pair in points.windows(2) {
        lengths.push(lengths[lengths.len() - 1] + pair[0].distance(pair[1]));
    }
    let closing = if closed { points[0].distance(points[points.len() - 1]) } else { 0.0 };
    let total = (lengths[lengths.len() - 1] + closing).max(f64::MIN_POSITIVE);
    lengths.into_iter().map(|length| length / total).collect()
}
