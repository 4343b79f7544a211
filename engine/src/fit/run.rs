//! Fits one run, from corner to corner or round a smooth loop: its lines, and the curves between them.

use std::ops::Range;

use fairline_model::measure::{Polyline, flatten};
use fairline_model::{Point, Segment, Vector};

use super::fallback::{rounded, threaded};
use super::simplify::scatter;
use super::straights::{Finder, Straight, meets};
use crate::Options;
use crate::search::seed::{greedy, reseed};
use crate::search::{Nodes, search};
use crate::spline::{Hold, Node, Spline};
use crate::stretch::{End, Stretch, enter_line};
use crate::target::Evidence;

/// How far, in tolerances, a first guess starts inside a line.
const FIRST_ENTRY: f64 = 8.0;
/// How far a marked point's tangent may swing from the first guess, in radians.
const ANCHOR_SWING: f64 = 1.0;
/// A path that will not settle is halved at most this often, so that little of it is left to the last resort.
const MAX_HALVINGS: usize = 24;
/// A path with fewer vertices than this is not worth halving.
const LEAST_TO_HALVE: usize = 12;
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

    /// At least one segment, whatever happens.
    fn curve(&self, path: &[Point], ends: Option<[End; 2]>, anchors: &[Anchor], halvings: usize) -> Fitted {
        if let Some(fitted) = self.solve(path, ends, anchors) {
            return fitted;
        }
        let Some(ends) = ends else {
            let (head, tail, join) = cut(path, 0..path.len() - 1);
            return self.curve(&[&tail[..], &head[1..]].concat(), Some([join; 2]), &[], halvings);
        };
        let [head, tail] = ends.map(|end| if let End::Line { edges, .. } = end { edges } else { 0 });
        let (first, last) = (head, path.len() - 1 - tail);
        if last - first < LEAST_TO_HALVE || halvings == MAX_HALVINGS {
            return self.last_resort(&path[first..=last], ends);
        }
        let third = (last - first) / 3;
        let (head, tail, join) = cut(path, first + third..last - third);
        let (before, after) =
            anchors.split_at(anchors.partition_point(|anchor| anchor.vertex < head.len() - 1));
        let shifted = |anchor: &Anchor| Anchor { vertex: anchor.vertex + 2 - head.len(), ..*anchor };
        let mut fitted = self.curve(&head, Some([ends[0], join]), before, halvings + 1);
        let after: Vec<_> = after.iter().map(shifted).collect();
        fitted.append(self.curve(&tail, Some([join, ends[1]]), &after, halvings + 1));
        fitted
    }

    fn last_resort(&self, path: &[Point], ends: [End; 2]) -> Fitted {
        let near = |side: usize| if let End::Line { near, .. } = ends[side] { Some(near) } else { None };
        let led: Vec<_> = near(0).into_iter().chain(path.iter().copied()).chain(near(1)).collect();
        let tangents = [0, 1].map(|side| match ends[side] {
            End::Corner { swing: f64::INFINITY, .. } => None,
            End::Corner { tangent, .. } | End::Join { tangent, .. } | End::Mirror { tangent, .. } => {
                tangent.try_normalize()
            }
            End::Line { far, near, .. } => ((near - far) * (1.0 - 2.0 * side as f64)).try_normalize(),
        });
        let segments = rounded(&led, tangents, self.options.tolerance);
        let deviation =
            Polyline::new(flatten(&segments, 0.01 * self.options.tolerance)).farthest_of_points(path);
        Fitted { segments, deviation }
    }

    fn solve(&self, path: &[Point], ends: Option<[End; 2]>, anchors: &[Anchor]) -> Option<Fitted> {
        let mut stretch = Stretch::new(path, ends, self.evidence, self.size, self.options);
        // The second try keeps more in hand for what the solver's samples missed, and cares less for looks.
        for (margin, fairness) in [(1.0, 1.0), (0.92, 0.1)] {
            stretch.settings.limit *= margin;
            stretch.settings.fairness *= fairness;
            let Some(spline) =
                search(guess(&stretch, path, anchors), &stretch.target, &stretch.settings, Nodes::Fewest)
            else {
                continue;
            };
            let segments = stretch.segments(&spline);
            if let Some(deviation) = stretch.deviation(&segments) {
                return Some(Fitted { segments, deviation });
            }
        }
        None
    }
}

/// The two parts of `path`, cut in the middle of the longest of `edges`, and the flat joint between them.
fn cut(path: &[Point], edges: Range<usize>) -> (Vec<Point>, Vec<Point>, End) {
    let edge = |i: usize| path[i + 1] - path[i];
    let longest = edges.max_by(|a, b| edge(*a).length().total_cmp(&edge(*b).length())).unwrap_or(0);
    let middle = [path[longest].midpoint(path[longest + 1])];
    let join = End::Join { tangent: edge(longest).normalize(), bend: Vector::ZERO };
    ([&path[..=longest], &middle].concat(), [&middle, &path[longest + 1..]].concat(), join)
}

fn trimmed(line: &Straight, start: Point, end: Point) -> Fitted {
    Fitted { segments: vec![Segment::line(start, end)], deviation: line.deviation }
}

fn guess(stretch: &Stretch, path: &[Point], anchors: &[Anchor]) -> Spline {
    let (target, last) = (&stretch.target, path.len() - 1);
    let anchored = |anchor: &Anchor| {
        let (behind, ahead) = (path[(anchor.vertex + last - 1) % last], path[anchor.vertex + 1]);
        let estimate = (path[anchor.vertex] - behind).normalize_or_zero()
            + (ahead - path[anchor.vertex]).normalize_or_zero();
        let hold = if anchor.tangent.is_some() { Hold::Fixed } else { Hold::Pivot(ANCHOR_SWING) };
        stretch.node(anchor.vertex, anchor.tangent.unwrap_or(estimate), hold)
    };
    let mut marks: Vec<_> = anchors.iter().map(anchored).collect();
    match stretch.end_nodes() {
        Some([mut start, mut end]) => {
            let reach = FIRST_ENTRY.max(0.03 * (end.station - start.station));
            enter_line(&mut start, reach);
            enter_line(&mut end, reach);
            marks.insert(0, start);
            marks.push(end);
        }
        None => {
            let start = marks.first().copied().unwrap_or(Node::free(target.at(0.0).point, Vector::X, 0.0));
            marks.extend(marks.is_empty().then_some(start));
            marks.push(start.lapped(target.length()));
        }
    }
    let mut nodes = vec![marks[0]];
    for &mark in &marks[1..] {
        let from = nodes.pop().unwrap_or(mark);
        nodes.extend(greedy(from, mark, target));
    }
    let mut spline = stretch.spline(nodes);
    if spline.lap.is_some() {
        spline.nodes[0].before = spline.nodes.pop().map_or(1.0, |end| end.before);
        // A loop needs three cubics to be any shape at all.
        for _ in spline.nodes.len()..3 {
            let (from, to) = spline.stations(0);
            spline.split(0, 0.5, from.midpoint(to));
            reseed(&mut spline, target);
        }
    }
    spline
}
