//! One Bezier segment of any degree, rational if it has weights.

use glam::DVec4;
use smallvec::SmallVec;

use crate::{Point, Transform, Vector};

/// A length under this share of a neighbouring one is rounding noise: text formats carry 9 to 17 digits.
pub(crate) const NEGLIGIBLE: f64 = 1e-9;
/// How far inside a segment a retracted handle's tangent and curvature are read.
const JUST_INSIDE: f64 = 1e-5;
/// Bounds the chords of one segment, whatever flatness is asked for.
const MAX_FLATTENING_STEPS: f64 = 200_000.0;

/// Control points in homogeneous form.
type Net = SmallVec<[DVec4; 8]>;

/// A Bezier segment over the parameters 0 to 1. Polynomial ones up to cubics take no allocation.
#[derive(Clone, Debug, PartialEq)]
pub struct Segment {
    points: SmallVec<[Point; 4]>,
    weights: Option<Box<[f64]>>,
}

/// Where a curve is, where it heads and how it bends.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// The position.
    pub point: Point,
    /// The unit tangent; zero on a segment of no length.
    pub tangent: Vector,
    /// The curvature times the binormal. In the xy plane, `bend.z` is the signed curvature.
    pub bend: Vector,
}

impl Frame {
    /// The curvature vector: towards the centre of curvature, as long as the curvature.
    pub fn curvature(&self) -> Vector {
        self.bend.cross(self.tangent)
    }
}

impl Segment {
    /// A straight line.
    pub fn line(start: Point, end: Point) -> Self {
        Self { points: SmallVec::from_slice(&[start, end]), weights: None }
    }

    /// A quadratic.
    pub fn quadratic(points: [Point; 3]) -> Self {
        Self { points: SmallVec::from_slice(&points), weights: None }
    }

    /// A cubic.
    pub fn cubic(points: [Point; 4]) -> Self {
        Self { points: SmallVec::from_buf(points), weights: None }
    }

    /// A segment of any degree. `None` unless there are two or more finite points and, if there are
    /// weights, one positive and finite weight for each. Equal weights are dropped.
    pub fn new(points: &[Point], weights: Option<&[f64]>) -> Option<Self> {
        let usable = |w: &[f64]| w.len() == points.len() && w.iter().all(|w| *w > 0.0 && w.is_finite());
        (points.len() >= 2 && points.iter().all(|p| p.is_finite()) && weights.is_none_or(usable)).then(|| {
            Self {
                points: SmallVec::from_slice(points),
                weights: weights.filter(|w| w.iter().any(|other| *other != w[0])).map(Box::from),
            }
        })
    }

    /// The control points, not multiplied by the weights.
    #[inline]
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The control points, to be moved.
    pub fn points_mut(&mut self) -> &mut [Point] {
        &mut self.points
    }

    /// The weights of a rational segment.
    #[inline]
    pub fn weights(&self) -> Option<&[f64]> {
        self.weights.as_deref()
    }

    /// One less than the number of control points.
    #[inline]
    pub fn degree(&self) -> usize {
        self.points.len() - 1
    }

    /// The first point.
    #[inline]
    pub fn start(&self) -> Point {
        self.points[0]
    }

    /// The last point.
    #[inline]
    pub fn end(&self) -> Point {
        self.points[self.degree()]
    }

    /// The length of the control polygon, which bounds the length of the curve.
    pub fn reach(&self) -> f64 {
        self.points.windows(2).map(|leg| leg[0].distance(leg[1])).sum()
    }

    /// Whether the ends differ and every control point lies on the line through them.
    pub fn is_straight(&self) -> bool {
        let chord = self.end() - self.start();
        let limit = NEGLIGIBLE * chord.length_squared();
        let inner = &self.points[1..self.degree()];
        limit > 0.0 && inner.iter().all(|p| (*p - self.start()).cross(chord).length() <= limit)
    }

    /// The same curve as a cubic, if it is a polynomial of degree three or less.
    #[inline]
    pub fn as_cubic(&self) -> Option<[Point; 4]> {
        match (&self.points[..], &self.weights) {
            (&[a, b], None) => Some([a, a + (b - a) / 3.0, b + (a - b) / 3.0, b]),
            (&[a, b, c], None) => Some([a, a + (b - a) * (2.0 / 3.0), c + (b - c) * (2.0 / 3.0), c]),
            (&[a, b, c, d], None) => Some([a, b, c, d]),
            _ => None,
        }
    }

    /// The position at `t`.
    #[inline]
    pub fn at(&self, t: f64) -> Point {
        self.jet(t)[0]
    }

    /// The position and its first two derivatives at `t`.
    #[inline]
    pub fn jet(&self, t: f64) -> [Vector; 3] {
        let mut jet = match (&self.points[..], &self.weights) {
            (&[a, b], None) => [a + (b - a) * t, b - a, Vector::ZERO],
            (&[a, b, c], None) => {
                let (u, v) = (b - a, c - b);
                [a + (2.0 * u + (v - u) * t) * t, 2.0 * u.lerp(v, t), 2.0 * (v - u)]
            }
            (&[a, b, c, d], None) => {
                let (u, v, w) = (b - a, c - b, d - c);
                let (early, late) = (u.lerp(v, t), v.lerp(w, t));
                let speed = early.lerp(late, t);
                [a + (u + early + speed) * t, 3.0 * speed, 6.0 * (late - early)]
            }
            _ => self.general_jet(t),
        };
        if t == 1.0 {
            jet[0] = self.end();
        }
        jet
    }

    fn general_jet(&self, t: f64) -> [Vector; 3] {
        let mut net = self.net();
        let n = self.degree() as f64;
        let mut second = DVec4::ZERO;
        while net.len() > 2 {
            if let [a, b, c] = net[..] {
                second = n * (n - 1.0) * (a - 2.0 * b + c);
            }
            reduce(&mut net, t);
        }
        let (value, first) = (net[0].lerp(net[1], t), n * (net[1] - net[0]));
        let p = value.truncate() / value.w;
        let d1 = (first.truncate() - first.w * p) / value.w;
        [self.start() + p, d1, (second.truncate() - 2.0 * first.w * d1 - second.w * p) / value.w]
    }

    /// Position, tangent and curvature at `t`. Where the curve stalls, as on a retracted handle, the
    /// last two are read just inside.
    pub fn frame(&self, t: f64) -> Frame {
        let [point, mut d1, mut d2] = self.jet(t);
        if self.degree() > 1 && d1.length() <= NEGLIGIBLE * self.reach() {
            [_, d1, d2] = self.jet(if t < 0.5 { t + JUST_INSIDE } else { t - JUST_INSIDE });
        }
        let speed = d1.length();
        if speed == 0.0 {
            return Frame { point, tangent: Vector::ZERO, bend: Vector::ZERO };
        }
        let tangent = d1 / speed;
        let bend = if self.is_straight() { Vector::ZERO } else { tangent.cross(d2) / speed / speed };
        Frame { point, tangent, bend }
    }

    /// The arc length, by Gauss's rule: good to about nine digits unless the segment has a cusp.
    pub fn length(&self) -> f64 {
        const PANELS: usize = 8;
        const RULE: [(f64, f64); 2] = [
            (0.339_981_043_584_856_3, 0.652_145_154_862_546_1),
            (0.861_136_311_594_052_6, 0.347_854_845_137_453_9),
        ];
        if self.degree() == 1 {
            return self.reach();
        }
        let speed =
            |panel: usize, x: f64| self.jet((panel as f64 + 0.5 + 0.5 * x) / PANELS as f64)[1].length();
        let panel = |i| RULE.iter().map(|&(x, weight)| weight * (speed(i, x) + speed(i, -x))).sum::<f64>();
        (0..PANELS).map(panel).sum::<f64>() / (2 * PANELS) as f64
    }

    /// The parts before and after `t`. They share their new end exactly, and keep the old ones.
    pub fn split(&self, t: f64) -> (Self, Self) {
        let mut net = self.net();
        let (mut before, mut after) = (Net::new(), Net::new());
        while let (Some(&first), Some(&last)) = (net.first(), net.last()) {
            before.push(first);
            after.push(last);
            reduce(&mut net, t);
        }
        after.reverse();
        let mut after = self.with_net(&after);
        after.points[self.degree()] = self.end();
        (self.with_net(&before), after)
    }

    /// The part from `from` to `to`, where `0 <= from < to <= 1`.
    pub fn part(&self, from: f64, to: f64) -> Self {
        let head = if to < 1.0 { self.split(to).0 } else { self.clone() };
        if from <= 0.0 {
            return head;
        }
        let mut part = head.split(from / to).1;
        // The neighbouring part ends at exactly this point.
        part.points[0] = self.split(from).0.end();
        part
    }

    /// The same curve, run backwards.
    pub fn reversed(&self) -> Self {
        Self {
            points: self.points.iter().rev().copied().collect(),
            weights: self.weights().map(|w| w.iter().rev().copied().collect()),
        }
    }

    /// The image under `transform`.
    pub fn transformed(&self, transform: &Transform) -> Self {
        Self {
            points: self.points.iter().map(|p| transform.transform_point3(*p)).collect(),
            weights: self.weights.clone(),
        }
    }

    /// The same curve with `degree`, or as it is if that is no higher than its own.
    pub fn elevated(&self, degree: usize) -> Self {
        if degree <= self.degree() {
            return self.clone();
        }
        let mut net = self.net();
        for n in self.degree() + 1..=degree {
            net.push(net[n - 1]);
            for i in (1..n).rev() {
                net[i] = net[i].lerp(net[i - 1], i as f64 / n as f64);
            }
        }
        let mut raised = self.with_net(&net);
        raised.points[degree] = self.end();
        raised
    }

    /// How many equal parameter steps keep every chord within `flatness` of the curve: a bound for
    /// polynomials, and a generous estimate for rational segments.
    pub fn flattening_steps(&self, flatness: f64) -> usize {
        let n = self.degree() as f64;
        let mut second =
            self.points.windows(3).map(|p| (p[0] - 2.0 * p[1] + p[2]).length()).fold(0.0, f64::max);
        if let Some(weights) = self.weights() {
            let (least, most) = weights.iter().fold((f64::MAX, 0.0_f64), |(a, b), w| (a.min(*w), b.max(*w)));
            second *= (most / least).powi(2);
        }
        ((n * (n - 1.0) * second / (8.0 * flatness)).sqrt().ceil().min(MAX_FLATTENING_STEPS) as usize).max(1)
    }

    /// Appends to `points` the ends of `steps` equal steps of the parameter.
    pub fn extend_polyline(&self, points: &mut Vec<Point>, steps: usize) {
        let step = (steps as f64).recip();
        let inner = (1..steps).map(|i| i as f64 * step);
        points.reserve(steps);
        match self.as_cubic() {
            Some([a, b, c, d]) => {
                let (u, v, w) = (b - a, c - b, d - c);
                let (first, second, third) = (3.0 * u, 3.0 * (v - u), w - 2.0 * v + u);
                points.extend(inner.map(|t| a + (first + (second + third * t) * t) * t));
            }
            None => points.extend(inner.map(|t| self.at(t))),
        }
        points.push(self.end());
    }

    /// Relative to the start, so that a segment far from the origin keeps its digits.
    fn net(&self) -> Net {
        let weight = |i: usize| self.weights().map_or(1.0, |w| w[i]);
        self.points.iter().enumerate().map(|(i, p)| (*p - self.start()).extend(1.0) * weight(i)).collect()
    }

    fn with_net(&self, net: &[DVec4]) -> Self {
        let rational = self.weights.is_some();
        let point = |q: &DVec4| self.start() + if rational { q.truncate() / q.w } else { q.truncate() };
        Self {
            points: net.iter().map(point).collect(),
            weights: rational.then(|| net.iter().map(|q| q.w).collect()),
        }
    }
}

/// One round of de Casteljau's algorithm.
fn reduce(net: &mut Net, t: f64) {
    for i in 1..net.len() {
        net[i - 1] = net[i - 1].lerp(net[i], t);
    }
    net.pop();
}
