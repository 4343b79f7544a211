//! Finds the straight stretches of a polyline or of noisy points.
//!
//! A polyline simplified to just above its noise has edges whose length goes with the radius of curvature.
//! An edge far longer than those beside it is therefore a line, not a gentle curve.

use fairline_model::measure::distance_to_edge;
use fairline_model::{Point, Vector};

use super::simplify::{farthest, noise, simplify};
use crate::cubic::angle;
use crate::end::End;
use crate::target::Evidence;

/// Points this close to a chord, in tolerances, are on it.
const EXACT: f64 = 0.05;
/// A band this many deviations of the noise wide holds nearly all points of a line, up to this many tolerances.
const BAND_PER_NOISE: f64 = 6.5;
const WIDEST_BAND: f64 = 1.8;
/// A line must leave this much, in tolerances, for the transitions that take its ends.
const MAX_OFFSET: f64 = 0.93;
/// Among curves, a line is at least this many tolerances long, and this many times both edges beside it.
const SHORTEST: f64 = 40.0;
const CONTRAST: f64 = 4.0;
/// From this many tolerances, outdoing one of the edges beside it is enough.
const LONG: f64 = 100.0;
/// Fewer measured points than this in a row may well be chance.
const LEAST_POINTS: usize = 5;
/// Where only one side shows the contrast, fewer than this may be the flat of an inflection.
const MANY_POINTS: usize = 16;
/// A polyline with edges longer than this many tolerances was computed, not traced: it has no noise.
const CLEAN_EDGE: f64 = 4.0;
/// Directions this close, in radians, are one.
const ALIGNED: f64 = 1e-7;

/// A line from `start` to `end`, in place of the vertices `from..=to`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Straight {
    pub from: usize,
    pub to: usize,
    pub start: Point,
    pub end: Point,
    pub deviation: f64,
}

pub(super) struct Finder {
    measured: bool,
    tolerance: f64,
    noise: f64,
}

impl Finder {
    pub fn new(path: &[Point], evidence: Evidence, tolerance: f64) -> Self {
        let measured = evidence == Evidence::Points;
        let long_edges =
            path.windows(2).filter(|edge| edge[0].distance(edge[1]) > CLEAN_EDGE * tolerance).count();
        let noise =
            if measured || 2 * long_edges < path.len() - 1 { noise(path).min(0.5 * tolerance) } else { 0.0 };
        Self { measured, tolerance, noise }
    }

    pub fn vertices(&self, path: &[Point]) -> Vec<usize> {
        simplify(
            path,
            (BAND_PER_NOISE * self.noise).clamp(EXACT * self.tolerance, WIDEST_BAND * self.tolerance),
        )
    }

    /// The lines of `path`, in order. `ends` is `None` for a loop that starts where no line passes.
    pub fn straights(&self, path: &[Point], ends: Option<[End; 2]>) -> Vec<Straight> {
        let vertices = self.vertices(path);
        let edge = |i: usize| Some(path[*vertices.get(i + 1)?] - path[vertices[i]]);
        let whole = Straight {
            from: 0,
            to: path.len() - 1,
            start: path[0],
            end: path[path.len() - 1],
            deviation: 0.0,
        };
        let runs_through = || ends.iter().flatten().all(|end| meets(&whole, *end));
        let is_candidate = |&i: &usize| {
            let own = edge(i).unwrap_or_default();
            let (length, beside) = (own.length(), [i.checked_sub(1).and_then(edge), edge(i + 1)]);
            let beside = || beside.iter().flatten();
            let outdoes = |other: &Vector| length > CONTRAST * other.length();
            let stands_out = length > SHORTEST * self.tolerance && beside().all(outdoes);
            let is_long = length > LONG * self.tolerance && beside().any(outdoes);
            let points = vertices[i + 1] - vertices[i] + 1;
            // No curve through a polygon's vertices stays within the tolerance of its sides.
            let is_side = || beside().all(|other| length * angle(own, *other) > 16.0 * self.tolerance);
            match self.measured {
                _ if vertices.len() == 2 => {
                    length > 0.0 && (path.len() >= LEAST_POINTS || !self.measured || runs_through())
                }
                true => stands_out && points >= LEAST_POINTS || is_long && points >= MANY_POINTS,
                false => stands_out || is_long || is_side() || self.is_boxed(path, &vertices, i),
            }
        };
        let pinned = |vertex: usize, side: usize| {
            vertex == side * (path.len() - 1)
                && matches!(ends.map(|ends| ends[side]), Some(End::Corner { .. }))
        };
        let fitted = |i: usize| {
            let (from, to) = (vertices[i], vertices[i + 1]);
            self.line(path, from, to, [pinned(from, 0), pinned(to, 1)])
        };
        (0..vertices.len() - 1).filter(is_candidate).filter_map(fitted).collect()
    }

    /// Whether edge `i` runs between two corners that are rounded more finely than the tolerance.
    fn is_boxed(&self, path: &[Point], vertices: &[usize], i: usize) -> bool {
        /// In tolerances: the least length of the edge, and the reach within which the path must turn.
        const REACH: f64 = 3.0;
        /// In radians.
        const TURN: f64 = 0.9;
        let ([start, end], reach) = ([i, i + 1].map(|k| path[vertices[k]]), REACH * self.tolerance);
        let turns = |far: Point, near: Point, onwards: &mut dyn Iterator<Item = &usize>| {
            let beyond = onwards.map(|vertex| path[*vertex] - near).find(|step| step.length() > reach);
            beyond.is_none_or(|step| angle(near - far, step) > TURN)
        };
        start.distance(end) > reach
            && turns(start, end, &mut vertices[i + 2..].iter())
            && turns(end, start, &mut vertices[..i].iter().rev())
    }

    /// The line along `from..=to`, less the points at an end that curve away. A pinned end stays.
    fn line(&self, path: &[Point], mut from: usize, mut to: usize, pinned: [bool; 2]) -> Option<Straight> {
        let (_, deviation) = farthest(path, from, to);
        if deviation <= EXACT * self.tolerance {
            return Some(Straight { from, to, start: path[from], end: path[to], deviation });
        }
        let (centre, direction) = self.regression(&path[from..=to])?;
        let foot = |p: Point| centre + (p - centre).project_onto_normalized(direction);
        let is_off =
            |i: usize| path[i].distance(foot(path[i])) > (1.5 * self.noise).max(EXACT * self.tolerance);
        let quarter = (to - from) / 4;
        if !pinned[0] {
            from = (from..=from + quarter).find(|&i| !is_off(i))?;
        }
        if !pinned[1] {
            to = (to - quarter..=to).rev().find(|&i| !is_off(i))?;
        }
        let [start, end] =
            [(from, 0), (to, 1)].map(|(i, side)| if pinned[side] { path[i] } else { foot(path[i]) });
        let deviation = path[from..=to].iter().map(|p| distance_to_edge(*p, start, end)).fold(0.0, f64::max);
        (deviation <= MAX_OFFSET * self.tolerance).then_some(Straight { from, to, start, end, deviation })
    }

    /// The least-squares line through the middle of `points`, unless they bow by more than noise explains.
    fn regression(&self, points: &[Point]) -> Option<(Point, Vector)> {
        /// The share of the half length that is used: the ends may already curve away.
        const MIDDLE: f64 = 0.75;
        let (first, last) = (points[0], points[points.len() - 1]);
        let (middle, half) = (first.midpoint(last), 0.5 * (last - first));
        let along = |p: &Point| (*p - middle).dot(half) / half.length_squared();
        let rows: Vec<_> =
            points.iter().map(|p| (along(p), *p - middle)).filter(|(u, _)| u.abs() <= MIDDLE).collect();
        let count = Some(rows.len() as f64).filter(|count| *count >= 3.0)?;
        let mean_u = rows.iter().map(|(u, _)| u).sum::<f64>() / count;
        let centre = rows.iter().map(|(_, p)| *p).sum::<Vector>() / count;
        let moment = |power: i32| rows.iter().map(|(u, _)| (u - mean_u).powi(power)).sum::<f64>();
        let (second, third) = (moment(2), moment(3));
        let slope = rows.iter().map(|(u, p)| *p * (u - mean_u)).sum::<Vector>() / second;
        let parabola = |u: f64| (u - mean_u) * (u - mean_u - third / second) - second / count;
        let norm = rows.iter().map(|(u, _)| parabola(*u).powi(2)).sum::<f64>();
        let bow = rows.iter().map(|(u, p)| *p * parabola(*u)).sum::<Vector>().length() / norm;
        let explained = (3.0 * self.noise / norm.sqrt()).clamp(0.15 * self.tolerance, 0.6 * self.tolerance);
        (bow <= explained).then_some((middle + centre, slope.try_normalize()?))
    }
}

/// Whether `line` may run right up to `end` with no transition.
pub(super) fn meets(line: &Straight, end: End) -> bool {
    let along = |tangent: Vector| angle(tangent, line.end - line.start) <= ALIGNED;
    match end {
        End::Corner { tangent, swing } => angle(tangent, line.end - line.start) <= swing + ALIGNED,
        End::Mirror { tangent, .. } => along(tangent),
        End::Join { tangent, bend } => along(tangent) && bend == Vector::ZERO,
        End::Line { .. } => false,
    }
}
