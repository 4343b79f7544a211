//! Fitting one section, between two corners, on given knots.
//!
//! Least squares on the distance across the curve, with only a light pull along it towards each point's own
//! parameter. The points may so slide to where the spline suits them, but not so far that they lose their
//! partners in the next section.

use fairline_model::glam::DMat3;
use fairline_model::{Point, Vector};

use super::basis::{Basis, Four};
use super::outline::{Outline, Target};

/// The weight of the distance along the curve, against that across it.
const PULL: f64 = 0.004;
/// Rounds of solving and finding the nearest points again.
const ROUNDS: usize = 2;
/// Steps towards the nearest point in each round.
const MAX_STEPS: usize = 4;
/// The fewest targets in a span; gaps between known points are filled from the guide.
const PER_SPAN: f64 = 5.0;
/// The same when a fit is to be judged finally.
const PER_SPAN_FINALLY: f64 = 7.0;
/// The least weight of a point guessed between measured ones.
const LEAST_WEIGHT: f64 = 0.02;
/// The weight that holds an end or its tangent in place.
const HELD: f64 = 1e7;
/// How far inside its part of a section an end's tangent is read, as a share of the parameter.
const JUST_INSIDE: f64 = 1e-10;

/// A target and the place of the fit nearest to it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Foot {
    pub(super) target: Target,
    pub(super) span: usize,
    /// The parameter within the span.
    pub(super) x: f64,
    pub(super) distance: f64,
    weight: f64,
    /// Where the curve should be at this place for the target to keep its own parameter.
    aim: Point,
}

pub(super) struct Fit {
    pub(super) controls: Vec<Point>,
    pub(super) feet: Vec<Foot>,
}

/// Part of a section, over its own parameter from 0 to 1.
pub(super) struct Trace<'a> {
    outline: &'a Outline,
    from: f64,
    to: f64,
    known: Vec<Target>,
    /// The ends, unless it is a whole loop, and the tangent at each that is no corner of this section.
    ends: Option<[(Point, Option<Vector>); 2]>,
}

impl<'a> Trace<'a> {
    /// The parts of `outline` from each of `corners` to the next, or the whole loop if there are none.
    pub(super) fn between(outline: &'a Outline, corners: &[f64]) -> Vec<Self> {
        let known = outline.known(0.0);
        let own: Vec<_> = outline
            .edges
            .iter()
            .zip(&outline.at)
            .filter(|(edge, _)| edge.corner)
            .map(|(_, at)| *at)
            .collect();
        let end = |t: f64| {
            let Target { point, tangent, .. } = outline.sample(t);
            let sharp = own.iter().any(|at| ((at - t) - (at - t).round()).abs() < JUST_INSIDE);
            (point, (!sharp).then_some(tangent))
        };
        let mut stops: Vec<_> = corners.iter().map(|t| (*t, end(*t))).collect();
        let Some(&(_, first)) = stops.first() else {
            return vec![Self { outline, from: 0.0, to: 1.0, known, ends: None }];
        };
        stops.push((1.0, if outline.closed { first } else { end(1.0) }));
        let part = |pair: &[(f64, (Point, Option<Vector>))]| {
            let (from, to) = (pair[0].0, pair[1].0);
            let inside = known.partition_point(|k| k.t < from + JUST_INSIDE)
                ..known.partition_point(|k| k.t < to - JUST_INSIDE);
            let known = known
                .get(inside)
                .unwrap_or_default()
                .iter()
                .map(|k| Target { t: (k.t - from) / (to - from), ..*k });
            Self { outline, from, to, known: known.collect(), ends: Some([pair[0].1, pair[1].1]) }
        };
        stops.windows(2).map(part).collect()
    }

    pub(super) fn known_points(&self) -> usize {
        self.known.len()
    }

    fn sample(&self, t: f64) -> Target {
        Target { t, ..self.outline.sample(self.from + t * (self.to - self.from)) }
    }

    /// The line between its ends, if that is near enough and both are corners.
    pub(super) fn straight(&self) -> Option<Fit> {
        let [(start, None), (end, None)] = self.ends? else { return None };
        let mut feet = self.feet(&Basis::new(1, vec![0.0, 1.0], false), true);
        for foot in &mut feet {
            foot.x =
                ((foot.target.point - start).dot(end - start) / start.distance_squared(end)).clamp(0.0, 1.0);
            foot.distance = start.lerp(end, foot.x).distance(foot.target.point);
        }
        feet.iter()
            .all(|foot| foot.distance <= foot.target.limit)
            .then(|| Fit { controls: vec![start, end], feet })
    }

    /// Targets all along: the known points, thinned unless `finally`, and the guide where they are sparse.
    fn feet(&self, basis: &Basis, finally: bool) -> Vec<Foot> {
        let per_span = if finally { PER_SPAN_FINALLY } else { PER_SPAN };
        let mut feet: Vec<Foot> =
            Vec::with_capacity(basis.spans() * 8 + if finally { self.known.len() } else { 0 });
        // Positions are counted in spans, so that each span weighs the same.
        let mut last = 0.0;
        let mut add = |target: Target, position: f64| {
            let span = (position as usize).min(basis.spans() - 1);
            let half = (position - last) / 2.0;
            feet.last_mut().into_iter().for_each(|before| before.weight += half);
            let weight = if feet.is_empty() { 2.0 * half } else { half };
            feet.push(Foot {
                target,
                span,
                x: position - span as f64,
                distance: 0.0,
                weight,
                aim: target.point,
            });
            last = position;
        };
        let (mut span, mut reached) = (0, 0.0);
        for known in self.known.iter().map(Some).chain([None]) {
            let t = known.map_or(1.0, |known| known.t);
            while span + 1 < basis.spans() && basis.breaks[span + 1] <= t {
                span += 1;
            }
            let position =
                span as f64 + (t - basis.breaks[span]) / (basis.breaks[span + 1] - basis.breaks[span]);
            let gap = position - reached;
            let parts = (gap * per_span).ceil();
            for between in (1..parts as usize).map(|part| reached + gap * part as f64 / parts) {
                let (span, x) = (between as usize, between.fract());
                add(
                    self.sample(basis.breaks[span] + x * (basis.breaks[span + 1] - basis.breaks[span])),
                    between,
                );
            }
            if let Some(known) = known.filter(|_| finally || gap * per_span > 0.5) {
                add(*known, position);
                reached = position;
            }
        }
        feet.last_mut().into_iter().for_each(|foot| foot.weight += basis.spans() as f64 - last);
        for foot in &mut feet {
            foot.weight *= (self.outline.tolerance / foot.target.limit).powi(2).max(LEAST_WEIGHT);
        }
        feet
    }

    /// The fit on `basis`, unless its knots are too close to solve for.
    pub(super) fn fit(&self, basis: &Basis, finally: bool) -> Option<Fit> {
        let mut feet = self.feet(basis, finally);
        let mut controls = Vec::new();
        for _ in 0..ROUNDS {
            controls = self.solve(basis, &feet)?;
            let curve: Vec<_> = (0..basis.spans()).map(|span| basis.polynomial(&controls, span)).collect();
            feet.iter_mut().for_each(|foot| foot.step(basis, &curve));
        }
        Some(Fit { controls, feet })
    }

    fn solve(&self, basis: &Basis, feet: &[Foot]) -> Option<Vec<Point>> {
        let origin = feet.first()?.target.point;
        let mut spans = vec![Equations::ZERO; basis.spans()];
        for foot in feet {
            let metric = metric(foot.target.tangent, PULL) * foot.weight;
            spans[foot.span].add(basis.values(foot.span, foot.x), metric, foot.aim - origin);
        }
        let last = basis.spans() - 1;
        let sides = [
            (0, [1.0, 0.0, 0.0, 0.0], [1.0, -1.0, 0.0, 0.0]),
            (last, [0.0, 0.0, 0.0, 1.0], [0.0, 0.0, -1.0, 1.0]),
        ];
        for (&(point, tangent), (span, end, handle)) in self.ends.iter().flatten().zip(sides) {
            spans[span].add(end, DMat3::IDENTITY * HELD, point - origin);
            tangent
                .into_iter()
                .for_each(|tangent| spans[span].add(handle, metric(tangent, 0.0) * HELD, Point::ZERO));
        }
        let (mut matrix, mut right) = (basis.matrix(3), vec![0.0; 3 * basis.controls()]);
        for (span, equations) in spans.iter().enumerate() {
            for i in 0..4 {
                let a = basis.control(span, i);
                (0..3).for_each(|axis| right[3 * a + axis] += equations.right[i][axis]);
                for j in 0..=i {
                    let b = basis.control(span, j);
                    let block = &equations.blocks[i * (i + 1) / 2 + j];
                    for (row, entries) in SYMMETRIC.iter().enumerate() {
                        for (column, entry) in
                            entries.iter().enumerate().take(if i == j { row + 1 } else { 3 })
                        {
                            *matrix.entry(3 * a.max(b) + row, 3 * a.min(b) + column) += block[*entry];
                        }
                    }
                }
            }
        }
        matrix.factor()?.solve(&mut right);
        let mut controls: Vec<_> = right.chunks(3).map(|xyz| origin + Point::from_slice(xyz)).collect();
        if let Some([(start, _), (end, _)]) = self.ends {
            (controls[0], controls[last + 3]) = (start, end);
        }
        Some(controls)
    }
}

impl Foot {
    /// Moves to the nearest point of `curve`, which is a polynomial for each span.
    fn step(&mut self, basis: &Basis, curve: &[[Point; 4]]) {
        let width = |span: usize| basis.breaks[span + 1] - basis.breaks[span];
        let (mut span, mut x) = (self.span, self.x);
        let mut velocity = Vector::ZERO;
        self.distance = f64::INFINITY;
        for _ in 0..MAX_STEPS {
            let [a, b, c, d] = curve[span];
            let offset = self.target.point - (a + x * (b + x * (c + x * d)));
            if offset.length_squared() >= self.distance {
                break;
            }
            velocity = b + x * (2.0 * c + 3.0 * x * d);
            (self.span, self.x, self.distance) = (span, x, offset.length_squared());
            let along = offset.dot(velocity);
            let step = along / velocity.length_squared().max(f64::MIN_POSITIVE);
            // What is left along the curve no longer shows in the distance.
            if step * along <= 1e-3 * self.target.limit.powi(2) {
                break;
            }
            x += step.clamp(-0.5, 0.5);
            let count = curve.len();
            if x > 1.0 && (basis.closed || span + 1 < count) {
                (span, x) = ((span + 1) % count, (x - 1.0) * width(span) / width((span + 1) % count));
            } else if x < 0.0 && (basis.closed || span > 0) {
                let before = (span + count - 1) % count;
                (span, x) = (before, 1.0 + x * width(span) / width(before));
            }
            x = x.clamp(0.0, 1.0);
        }
        self.distance = self.distance.sqrt();
        let slid = basis.breaks[self.span] + self.x * width(self.span) - self.target.t;
        let slid = if basis.closed && slid.abs() > 0.5 { slid - slid.signum() } else { slid };
        self.aim = self.target.point + velocity * (slid / width(self.span));
        self.target.tangent = velocity.normalize_or(self.target.tangent);
    }
}

/// Weighs distances across `tangent` by one, and along it by `pull`.
#[inline]
fn metric(tangent: Vector, pull: f64) -> DMat3 {
    let less = tangent * (1.0 - pull);
    DMat3::IDENTITY - DMat3::from_cols(less * tangent.x, less * tangent.y, less * tangent.z)
}

/// Where the entries of a symmetric 3 by 3 matrix are among its six.
const SYMMETRIC: [[usize; 3]; 3] = [[0, 1, 2], [1, 3, 4], [2, 4, 5]];

/// One span's share of the normal equations: a symmetric block for each pair of its control points.
#[derive(Clone, Copy)]
struct Equations {
    blocks: [[f64; 6]; 10],
    right: [Vector; 4],
}

impl Equations {
    const ZERO: Self = Self { blocks: [[0.0; 6]; 10], right: [Vector::ZERO; 4] };

    #[inline]
    fn add(&mut self, shares: Four, metric: DMat3, aim: Point) {
        let DMat3 { x_axis: x, y_axis: y, z_axis: z } = metric;
        let (entries, pull) = ([x.x, x.y, x.z, y.y, y.z, z.z], metric * aim);
        let [a, b, c, d] = shares;
        let products = [a * a, b * a, b * b, c * a, c * b, c * c, d * a, d * b, d * c, d * d];
        for (block, product) in self.blocks.iter_mut().zip(products) {
            block.iter_mut().zip(entries).for_each(|(sum, entry)| *sum += product * entry);
        }
        self.right.iter_mut().zip(shares).for_each(|(sum, share)| *sum += pull * share);
    }
}
