//! Fits the curve from a corner or a line to the next.

use std::ops::Range;

use fairline_model::measure::{Polyline, flatten};
use fairline_model::{Point, Vector};

use super::fallback::rounded;
use super::run::{Anchor, Fitted, Fitter};
use crate::end::End;
use crate::search::seed::{greedy, reseed};
use crate::search::{Nodes, search};
use crate::spline::{Hold, Node, Spline};
use crate::stretch::Stretch;

/// How far, in tolerances, a first guess starts inside a line.
const FIRST_ENTRY: f64 = 8.0;
/// How far a marked point's tangent may swing from the first guess, in radians.
const ANCHOR_SWING: f64 = 1.0;
/// A path that will not settle is halved at most this often, so that little of it is left to the last resort.
const MAX_HALVINGS: usize = 24;
/// A path with fewer vertices than this is not worth halving.
const LEAST_TO_HALVE: usize = 12;

impl Fitter<'_> {
    /// At least one segment, whatever happens.
    pub fn curve(
        &self,
        path: &[Point],
        ends: Option<[End; 2]>,
        anchors: &[Anchor],
        halvings: usize,
    ) -> Fitted {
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
            start.enter_line(reach);
            end.enter_line(reach);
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
