//! Fits one run, from corner to corner or round a smooth loop: its lines, and the curves between them.

use fairline_model::{Point, Segment, Vector};

use super::fallback::threaded;
use super::simplify::scatter;
use super::straights::{Finder, Straight, meets};
use crate::Options;
use crate::end::End;
use crate::target::Evidence;

/// From this deviation of the noise, in tolerances, a fit saves too few segments to be worth its time.
const ROUGH: f64 = 0.7;

/// A vertex that the curve passes through smoothly, along `tangent` if one is given.
#[derive(Clone, Copy, Debug)]
pub(super) struct Anchor {
    pub vertex: usize,
    pub tangent: Option<Vector>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Fitted {
    pub segments: Vec<Segment>,
    pub deviation: f64,
}

impl Fitted {
    pub fn append(&mut self, mut other: Self) {
        self.segments.append(&mut other.segments);
        self.deviation = self.deviation.max(other.deviation);
    }
}

#[derive(Clone, Copy)]
pub(super) struct Fitter<'a> {
    pub options: &'a Options,
    pub evidence: Evidence,
    /// The size of the whole chain.
    pub size: f64,
}

impl Fitter<'_> {
    /// `ends` is `None` for a loop, whose path repeats its first point.
    pub fn run(&self, path: &[Point], ends: Option<[End; 2]>, anchors: &[Anchor]) -> Fitted {
        if let Some(segments) =
            self.is_rough(path, ends, anchors).then(|| threaded(path, ends.is_none())).flatten()
        {
            return Fitted { segments, deviation: 0.0 };
        }
        if !anchors.is_empty() {
            return self.curve(path, ends, anchors, 0);
        }
        let finder = Finder::new(path, self.evidence, self.options.tolerance);
        if let Some(ends) = ends {
            return self.with_lines(path, ends, &finder.straights(path, Some(ends)));
        }
        // Started at a vertex of its simplified form, a loop has no line across its seam.
        let start = finder.vertices(path)[1];
        let mut turned = [&path[start..], &path[1..=start]].concat();
        let mut lines = finder.straights(&turned, None);
        let Some(&first) = lines.first() else { return self.curve(path, None, &[], 0) };
        let lap = turned.len() - 1;
        turned.extend_from_within(1..=first.to);
        lines.push(Straight { from: first.from + lap, to: first.to + lap, ..first });
        let curves: Vec<_> =
            lines.windows(2).map(|pair| self.between(&turned, Ok(pair[0]), Ok(pair[1]))).collect();
        let mut fitted = Fitted::default();
        let mut at = curves.last().and_then(|curve| curve.segments.last()).map_or(first.start, Segment::end);
        for (line, curve) in lines.iter().zip(curves) {
            fitted.append(trimmed(line, at, curve.segments[0].start()));
            at = curve.segments[curve.segments.len() - 1].end();
            fitted.append(curve);
        }
        fitted
    }

    /// Whether measured points scatter so far beyond the tolerance that the curve must visit nearly each.
    fn is_rough(&self, path: &[Point], ends: Option<[End; 2]>, anchors: &[Anchor]) -> bool {
        let is_free = |end: &End| matches!(end, End::Corner { swing: f64::INFINITY, .. });
        self.evidence == Evidence::Points
            && ends.iter().flatten().all(is_free)
            && anchors.iter().all(|anchor| anchor.tangent.is_none())
            && scatter(path).is_some_and(|scatter| scatter > ROUGH * self.options.tolerance)
    }

    fn with_lines(&self, path: &[Point], ends: [End; 2], lines: &[Straight]) -> Fitted {
        let last = path.len() - 1;
        let sides: Vec<_> =
            [Err(ends[0])].into_iter().chain(lines.iter().copied().map(Ok)).chain([Err(ends[1])]).collect();
        let (mut fitted, mut at) = (Fitted::default(), path[0]);
        for pair in sides.windows(2) {
            let direct = match (pair[0], pair[1]) {
                (Err(end), Ok(line)) => line.from == 0 && line.start == path[0] && meets(&line, end),
                (Ok(line), Err(end)) => line.to == last && line.end == path[last] && meets(&line, end),
                _ => false,
            };
            let curve = if direct { Fitted::default() } else { self.between(path, pair[0], pair[1]) };
            if let Ok(line) = pair[0] {
                fitted.append(trimmed(&line, at, curve.segments.first().map_or(line.end, Segment::start)));
            }
            fitted.append(curve);
            at = fitted.segments.last().map_or(at, Segment::end);
        }
        fitted
    }

    /// The curve from one line, or the path's start, to the next, or the path's end.
    fn between(&self, path: &[Point], behind: Result<Straight, End>, ahead: Result<Straight, End>) -> Fitted {
        let ends = [
            behind.map_or_else(
                |end| end,
                |line| End::Line { far: line.start, near: line.end, edges: line.to - line.from },
            ),
            ahead.map_or_else(
                |end| end,
                |line| End::Line { far: line.end, near: line.start, edges: line.to - line.from },
            ),
        ];
        let range = behind.map_or(0, |line| line.from)..=ahead.map_or(path.len() - 1, |line| line.to);
        self.curve(&path[range], Some(ends), &[], 0)
    }
}

fn trimmed(line: &Straight, start: Point, end: Point) -> Fitted {
    Fitted { segments: vec![Segment::line(start, end)], deviation: line.deviation }
}
