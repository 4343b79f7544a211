//! Decides where one curve ends and the next starts.
//!
//! A blank line or a remark may part two curves or fall in the middle of one, so the points on both sides of it
//! decide. With no mark at all, a change of station or a finished loop does.

use std::ops::Range;

use fairline_model::{Bounds, Point};

use crate::shape::{self, JUMP};

/// A step that turns this much at both its ends goes sideways, to another curve.
const SIDEWAYS: f64 = 60_f64.to_radians();
/// The fewest rows of a section that nothing but its station marks.
const MIN_STATION_ROWS: usize = 3;
/// The most that the starts, and the ends, of two sides are apart, as shares of the size.
const NOSE_GAP: f64 = 0.01;
const TAIL_GAP: f64 = 0.05;

/// Something that stands before a point and might start a section.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gap {
    pub point: usize,
    /// Whether it starts one whatever the points look like.
    pub certain: bool,
}

/// The ranges of `0..count` that start at zero and at each of `starts`.
pub(super) fn ranges(starts: impl IntoIterator<Item = usize>, count: usize) -> Vec<Range<usize>> {
    let bounds: Vec<_> = std::iter::once(0).chain(starts).chain([count]).collect();
    bounds.windows(2).map(|pair| pair[0]..pair[1]).filter(|range| !range.is_empty()).collect()
}

pub(super) fn sections(points: &[Point], gaps: &[Gap]) -> Vec<Range<usize>> {
    let is_one_airfoil = shape::is_airfoil(points);
    let mut starts = Vec::new();
    let mut run = Run::at(0);
    for (index, gap) in gaps.iter().enumerate() {
        let next = gaps.get(index + 1).map_or(points.len(), |next| next.point);
        run.extend_to(gap.point, points);
        if gap.certain || run.is_loop(points) || (!is_one_airfoil && run.ends_before(gap.point..next, points))
        {
            starts.push(gap.point);
            run = Run::at(gap.point);
        }
    }
    let unmarked = |range: Range<usize>| {
        let part = &points[range.clone()];
        let starts = stations(part).or_else(|| loops(part)).unwrap_or_default();
        ranges(starts, part.len())
            .into_iter()
            .map(move |inner| range.start + inner.start..range.start + inner.end)
    };
    ranges(starts, points.len()).into_iter().flat_map(unmarked).collect()
}

/// Whether the step to the point `at` is no jump.
pub(super) fn runs_on(points: &[Point], at: usize) -> bool {
    let step = |to: usize| points.get(to.saturating_sub(1)..=to).map_or(0.0, shape::size);
    step(at) <= JUMP * step(at - 1).max(step(at + 1))
}

/// The section being gathered. Its box is kept up as it grows, so that many gaps cost no more than few.
struct Run {
    points: Range<usize>,
    bounds: Bounds,
}

impl Run {
    fn at(start: usize) -> Self {
        Self { points: start..start, bounds: Bounds::EMPTY }
    }

    fn extend_to(&mut self, end: usize, all: &[Point]) {
        self.bounds = self.bounds.union(Bounds::of(all[self.points.end..end].iter().copied()));
        self.points.end = end;
    }

    fn is_loop(&self, all: &[Point]) -> bool {
        let size = self.bounds.diagonal();
        matches!(all[self.points.clone()], [first, _, _, .., last] if size > 0.0 && shape::coincide(first, last, size))
    }

    /// Whether the points `next` are another curve.
    fn ends_before(&self, next: Range<usize>, all: &[Point]) -> bool {
        let (before, after) = (&all[self.points.clone()], &all[next]);
        let (&[.., a, b], &[c, d, ..]) = (before, after) else { return false };
        let steps =
            |part: &[Point]| part.windows(2).map(|pair| pair[0].distance(pair[1])).fold(0.0, f64::max);
        let nearby =
            steps(&before[before.len().saturating_sub(3)..]).max(steps(&after[..after.len().min(3)]));
        let is_level =
            |axis: usize| self.bounds.extent()[axis] == 0.0 && after.iter().all(|p| p[axis] == c[axis]);
        (0..3).any(|axis| b[axis] != c[axis] && is_level(axis))
            || b.distance(c) > JUMP * nearby
            || shape::turn(a, b, c).min(shape::turn(b, c, d)) > SIDEWAYS
    }
}

/// Where sections start, if one coordinate holds still through each and the curve never just runs on.
fn stations(points: &[Point]) -> Option<Vec<usize>> {
    let is_flat = |axis: usize| points.iter().all(|point| point[axis] == points[0][axis]);
    if (0..3).any(is_flat) {
        return None;
    }
    (0..3).rev().find_map(|axis| {
        let runs = || points.chunk_by(move |a, b| a[axis] == b[axis]);
        // A tip or a stem may be a single point.
        let inner = runs().count().saturating_sub(1);
        let is_section = |(index, run): (usize, &[Point])| {
            run.len() >= MIN_STATION_ROWS || (run.len() == 1 && inner > 1 && (index == 0 || index == inner))
        };
        let is_parted = |(before, after): (&[Point], &[Point])| match (before, after) {
            (&[.., a, b], &[c, d, ..]) => {
                b.distance(c) > 0.5 * JUMP * a.distance(b).max(c.distance(d))
                    || b.distance(before[0]) <= JUMP * a.distance(b) && before.len() > MIN_STATION_ROWS + 1
                    || shape::turn(a, b, c).min(shape::turn(b, c, d)) > SIDEWAYS
            }
            _ => true,
        };
        (runs().enumerate().all(is_section) && runs().zip(runs().skip(1)).all(is_parted)).then(|| {
            let ends = runs().scan(0, |end, run| {
                *end += run.len();
                Some(*end)
            });
            ends.take(inner).collect()
        })
    })
}

/// Where sections start, if the points are nothing but loops that each return to their first point.
fn loops(points: &[Point]) -> Option<Vec<usize>> {
    let (mut starts, mut start) = (Vec::new(), 0);
    loop {
        start += 4 + points.get(start + 3..)?.iter().position(|point| *point == points[start])?;
        if start == points.len() {
            return Some(starts);
        }
        starts.push(start);
    }
}

/// Whether the points before `second` and those from it on are the two sides of one outline, and if so whether
/// they run towards its nose.
pub(super) fn sides(points: &[Point], second: usize) -> Option<bool> {
    let (&[a, _, .., b], &[c, _, .., d]) = points.split_at(second) else { return None };
    let size = shape::size(points);
    let (starts, ends) = (a.distance(c), b.distance(d));
    let is_flat = Bounds::of(points.iter().copied()).extent().min_element() == 0.0;
    let are_sides = starts.min(ends) <= if is_flat { NOSE_GAP * size } else { 0.0 }
        && starts.max(ends) <= TAIL_GAP * size
        && a.distance(b) > 0.5 * size;
    are_sides.then_some(starts > ends)
}
