//! Mends one run of pieces. A run that will not settle is cut, so that only its worst joint keeps its input.

use fairline_model::measure::Joint;
use fairline_model::{Point, Segment};

use super::plan::{is_level, is_retracted};
use crate::Options;
use crate::pieces::{Piece, extend_path, transition};
use crate::search::seed::{fit_segment, split_loops, spread_tiny_segments};
use crate::search::{Nodes, search, split_long_segments};
use crate::spline::{Hold, Node, Spline};
use crate::stretch::{End, INPUT_FLATNESS, Stretch, enter_line};
use crate::target::Evidence;

/// Times that the neighbourhood of one stubborn joint is halved before the joint is left.
const MAX_NARROWINGS: usize = 3;
/// The error, in tolerances, that a second try aims under.
const CAREFUL_LIMIT: f64 = 0.85;
/// A level tangent is kept through a kink of up to this many radians; a larger one is no extreme.
const LEVEL_KINK: f64 = 0.06;
/// A node slides over about this share of a segment at most, so that it stays the node that was drawn.
const PLAY: f64 = 0.25;

/// A piece of a run. `slot` is where the caller wants what becomes of it.
#[derive(Clone)]
pub(super) struct Part {
    pub piece: Piece,
    pub slot: usize,
}

pub(super) struct Mended {
    /// In order, each with the slot of the part that it replaces.
    pub segments: Vec<(usize, Segment)>,
    pub deviation: f64,
}

pub(super) struct Mender<'a> {
    pub options: &'a Options,
    /// The size of the whole chain.
    pub size: f64,
    pub nodes: Nodes,
}

impl Mender<'_> {
    /// `None` if nothing could be mended.
    pub fn mend(&self, parts: &[Part], ends: Option<[End; 2]>) -> Option<Mended> {
        self.solve(parts, ends).or_else(|| self.in_halves(parts, ends, 0))
    }

    fn solve(&self, parts: &[Part], ends: Option<[End; 2]>) -> Option<Mended> {
        let (path, vertices) = self.path(parts, ends);
        let mut stretch =
            Stretch::new(&path, ends, Evidence::Curve { flatness: INPUT_FLATNESS }, self.size, self.options);
        stretch.settings.guess_is_input = true;
        // The usual try is quick. The second looks closer and keeps more in hand; the last lets levels go.
        for (trust_samples, hold_levels) in [(true, true), (false, true), (false, false)] {
            stretch.settings.trust_samples = trust_samples;
            if !trust_samples {
                stretch.settings.limit = CAREFUL_LIMIT;
            }
            let guess = self.guess(&stretch, parts, &vertices, ends, hold_levels)?;
            let Some(spline) = search(guess, &stretch.target, &stretch.settings, self.nodes) else {
                continue;
            };
            let segments = stretch.segments(&spline);
            if let Some(deviation) = stretch.deviation(&segments) {
                return Some(Mended { segments: in_slots(&spline, segments, parts), deviation });
            }
        }
        None
    }

    /// The polyline that stands for the run and the lines at its ends, and the vertex of each node in it.
    fn path(&self, parts: &[Part], ends: Option<[End; 2]>) -> (Vec<Point>, Vec<usize>) {
        let far = |side: usize| if let End::Line { far, .. } = ends?[side] { Some(far) } else { None };
        let mut path: Vec<_> = far(0).into_iter().chain([parts[0].piece.shape.start()]).collect();
        let mut vertices = vec![path.len() - 1];
        for part in parts {
            extend_path(&mut path, part.piece.drawn(), INPUT_FLATNESS * self.options.tolerance);
            vertices.push(path.len() - 1);
        }
        path.extend(far(1));
        (path, vertices)
    }

    /// The input itself, with one tangent at each node.
    fn guess(
        &self,
        stretch: &Stretch,
        parts: &[Part],
        vertices: &[usize],
        ends: Option<[End; 2]>,
        hold_levels: bool,
    ) -> Option<Spline> {
        let count = parts.len();
        let shape = |i: usize| &parts[i % count].piece.shape;
        let inner =
            |i: usize| self.inner_node(stretch, vertices[i], shape(i + count - 1), shape(i), hold_levels);
        let mut nodes: Vec<_> = match stretch.end_nodes() {
            Some([first, last]) => [first].into_iter().chain((1..count).map(inner)).chain([last]).collect(),
            None => (0..count).map(inner).collect(),
        };
        for (index, node) in nodes.iter_mut().enumerate() {
            node.home.iter_mut().for_each(|home| home.index = index);
        }
        let mut spline = stretch.spline(nodes);
        for i in 0..count {
            match shape(i).as_cubic().filter(|_| !is_retracted(shape(i), 0) && !is_retracted(shape(i), 1)) {
                Some([a, b, c, d]) if a != b && c != d => {
                    let next = spline.next(i);
                    spline.nodes[i].after = stretch.frame.length_in(a.distance(b));
                    spline.nodes[next].before = stretch.frame.length_in(c.distance(d));
                }
                _ => drop(fit_segment(&mut spline, i, &stretch.target)),
            }
        }
        for (side, end) in ends.into_iter().flatten().enumerate() {
            if let End::Line { far, near, .. } = end {
                let curve = shape(side * (count - 1));
                let own = curve.frame(side as f64);
                let turn = crate::cubic::angle(own.tangent, (near - far) * (1.0 - 2.0 * side as f64));
                let length = transition(turn, steady_bend(curve, side).length(), self.options.tolerance);
                spline.nodes[side * count].transition = stretch.frame.length_in(length);
            }
        }
        if self.nodes != Nodes::Keep {
            split_loops(&mut spline);
            split_long_segments(&mut spline, &stretch.target);
            spread_tiny_segments(&mut spline, &stretch.target);
        }
        for (node, segment) in [(0, 0), (spline.nodes.len() - 1, spline.segments() - 1)] {
            // A tiny segment beside a line grows into it, as far as rounding its turn allows.
            let tiny = (0.8 - 0.3 * spline.turning(segment)) * 2.5;
            let tiny = if spline.segments() == count { tiny } else { 0.0 };
            let reach = (0.5 * spline.nodes[node].transition).min((0.25 * spline.length(segment)).max(tiny));
            enter_line(&mut spline.nodes[node], reach);
        }
        (spline.nodes.len() >= 2).then_some(spline)
    }

    fn inner_node(
        &self,
        stretch: &Stretch,
        vertex: usize,
        incoming: &Segment,
        outgoing: &Segment,
        hold_levels: bool,
    ) -> Node {
        let joint = Joint::between(incoming, outgoing, self.size);
        let sides = [(joint.before.tangent, incoming, 1), (joint.after.tangent, outgoing, 0)];
        let level =
            sides.iter().find(|(tangent, shape, side)| is_level(*tangent) && !is_retracted(shape, *side));
        let mut node = match level.filter(|_| hold_levels && joint.turn <= LEVEL_KINK) {
            Some((tangent, ..)) => stretch.node(vertex, *tangent, Hold::Level),
            // Turning a long handle moves the curve more than turning a short one.
            None => stretch.node(
                vertex,
                joint.before.tangent * incoming.reach() + joint.after.tangent * outgoing.reach(),
                Hold::Free,
            ),
        };
        let length = transition(
            joint.turn,
            steady_bend(incoming, 1).distance(steady_bend(outgoing, 0)),
            self.options.tolerance,
        );
        let play = [incoming, outgoing].map(|shape| stretch.frame.length_in(PLAY * shape.reach()));
        node.home.iter_mut().for_each(|home| home.play = play);
        // A side no longer than the transition can take all of it.
        if incoming.reach().min(outgoing.reach()) > length {
            node.transition = stretch.frame.length_in(length);
        }
        node
    }

    /// Cuts the run in the middle of a piece, where the input is G2, and mends the halves apart.
    fn in_halves(&self, parts: &[Part], ends: Option<[End; 2]>, narrowings: usize) -> Option<Mended> {
        if self.nodes == Nodes::Keep || self.options.c2 && parts.len() > 2 {
            return None;
        }
        let Some(ends) = ends else {
            let (head, tail, join) = halve(&parts[0])?;
            let opened: Vec<_> = [tail].into_iter().chain(parts[1..].iter().cloned()).chain([head]).collect();
            let mut mended = self.in_halves(&opened, Some([join; 2]), 0)?;
            let leading = mended.segments.iter().take_while(|(slot, _)| *slot == parts[0].slot).count();
            mended.segments.rotate_left(leading);
            return Some(mended);
        };
        let at_line = ends.map(|end| matches!(end, End::Line { .. }));
        let faults = parts.len() - 1 + at_line.iter().filter(|at| **at).count();
        if faults == 0 || faults == 1 && narrowings >= 2 * MAX_NARROWINGS {
            return None;
        }
        let cut = match parts {
            [a, b] if faults == 1 => usize::from(b.piece.shape.reach() > a.piece.shape.reach()),
            [_, _] => usize::from(!at_line[0]),
            _ => parts.len() / 2,
        };
        let (head, tail, join) = halve(&parts[cut])?;
        let before: Vec<_> = parts[..cut].iter().cloned().chain([head]).collect();
        let after: Vec<_> = [tail].into_iter().chain(parts[cut + 1..].iter().cloned()).collect();
        let narrowings = narrowings + usize::from(faults == 1);
        let halves =
            [(before, [ends[0], join], 0), (after, [join, ends[1]], 1)].map(|(parts, ends, side)| {
                let needed =
                    parts.len() > 1 || at_line[side] || !self.options.kinds.holds(&parts[0].piece.shape);
                let mend = || {
                    self.solve(&parts, Some(ends)).or_else(|| self.in_halves(&parts, Some(ends), narrowings))
                };
                (needed.then(mend).flatten(), parts)
            });
        halves.iter().any(|(mended, _)| mended.is_some()).then(|| {
            let mut whole = Mended { segments: Vec::new(), deviation: 0.0 };
            for (mended, parts) in halves {
                let half = mended.unwrap_or_else(|| unchanged(&parts));
                whole.segments.extend(half.segments);
                whole.deviation = whole.deviation.max(half.deviation);
            }
            whole
        })
    }
}

fn unchanged(parts: &[Part]) -> Mended {
    let segments =
        parts.iter().flat_map(|part| part.piece.drawn().iter().map(|segment| (part.slot, segment.clone())));
    Mended { segments: segments.collect(), deviation: 0.0 }
}

/// The two halves of a part, cut clear of a cusp in its middle, and the joint between them.
fn halve(part: &Part) -> Option<(Part, Part, End)> {
    let drawn = part.piece.drawn();
    let main = (0..drawn.len()).max_by(|&a, &b| drawn[a].reach().total_cmp(&drawn[b].reach()))?;
    let speed = |t: &f64| drawn[main].jet(*t)[1].length();
    let t = if speed(&0.5) > 0.3 * drawn[main].length() {
        0.5
    } else if speed(&0.25) > speed(&0.75) {
        0.25
    } else {
        0.75
    };
    let ((head, tail), middle) = (drawn[main].split(t), drawn[main].frame(t));
    let half = |shape: Segment, drawn: Vec<Segment>| {
        let mut piece = Piece::new(shape, part.piece.source);
        if let [first, .., last] = &drawn[..] {
            crate::pieces::stretch_to(&mut piece.shape, first.start(), last.end());
            piece.swallowed = Some(drawn);
        }
        Part { piece, slot: part.slot }
    };
    let before = drawn[..main].iter().cloned().chain([head.clone()]).collect();
    let after = [tail.clone()].into_iter().chain(drawn[main + 1..].iter().cloned()).collect();
    let join = End::Join { tangent: middle.tangent, bend: middle.bend };
    Some((half(head, before), half(tail, after), join))
}

/// The curvature at one end, read a little inside where a short handle makes a spike of it.
fn steady_bend(shape: &Segment, side: usize) -> fairline_model::Vector {
    let inside = if is_retracted(shape, side) { 0.25 } else { 0.0 };
    shape.frame((side as f64 - inside).abs()).bend
}

/// Gives each segment the slot of the input node last passed, and starts a loop at its first.
fn in_slots(spline: &Spline, segments: Vec<Segment>, parts: &[Part]) -> Vec<(usize, Segment)> {
    let start =
        spline.nodes.iter().position(|node| node.home.is_some_and(|home| home.index == 0)).unwrap_or(0);
    let mut pairs: Vec<_> = spline.nodes.iter().zip(segments).collect();
    pairs.rotate_left(start);
    let mut index = 0;
    let slotted = |(node, segment): (&Node, Segment)| {
        index = node.home.map_or(index, |home| home.index);
        (parts[index].slot, segment)
    };
    pairs.into_iter().map(slotted).collect()
}
