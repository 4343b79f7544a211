//! The first guess for a run: the input itself, with one tangent at each node.

use fairline_model::measure::Joint;
use fairline_model::{Segment, Vector};

use super::mend::{Mender, Part};
use super::plan::{is_level, is_retracted};
use crate::cubic::angle;
use crate::end::End;
use crate::pieces::transition;
use crate::search::seed::{fit_segment, split_loops, spread_tiny_segments};
use crate::search::{Nodes, split_long_segments};
use crate::spline::{Hold, Node, Spline};
use crate::stretch::Stretch;

/// A level tangent is kept through a kink of up to this many radians; a larger one is no extreme.
const LEVEL_KINK: f64 = 0.06;
/// A node slides over about this share of a segment at most, so that it stays the node that was drawn.
const PLAY: f64 = 0.25;

pub(super) struct Guesser<'a> {
    pub mender: &'a Mender<'a>,
    pub stretch: &'a Stretch<'a>,
    pub parts: &'a [Part],
    pub hold_levels: bool,
}

impl Guesser<'_> {
    /// `vertices` are those of the stretch's path at which the parts start.
    pub fn spline(&self, vertices: &[usize], ends: Option<[End; 2]>) -> Spline {
        let count = self.parts.len();
        let inner = |i: usize| self.inner_node(vertices[i], self.shape(i + count - 1), self.shape(i));
        let mut nodes: Vec<_> = match self.stretch.end_nodes() {
            Some([first, last]) => [first].into_iter().chain((1..count).map(inner)).chain([last]).collect(),
            None => (0..count).map(inner).collect(),
        };
        for (index, node) in nodes.iter_mut().enumerate() {
            node.home.iter_mut().for_each(|home| home.index = index);
        }
        for (side, end) in ends.into_iter().flatten().enumerate() {
            nodes[side * count].transition = self.transition_to(end, side);
        }
        let mut spline = self.stretch.spline(nodes);
        (0..count).for_each(|segment| self.set_handles(&mut spline, segment));
        if self.mender.nodes != Nodes::Keep {
            split_loops(&mut spline);
            split_long_segments(&mut spline, &self.stretch.target);
            spread_tiny_segments(&mut spline, &self.stretch.target);
        }
        self.enter_lines(&mut spline);
        spline
    }

    fn shape(&self, part: usize) -> &Segment {
        &self.parts[part % self.parts.len()].piece.shape
    }

    /// In tolerances.
    fn transition(&self, turn: f64, jump: f64) -> f64 {
        self.stretch.frame.length_in(transition(turn, jump, self.mender.options.tolerance))
    }

    fn transition_to(&self, end: End, side: usize) -> f64 {
        let End::Line { far, near, .. } = end else { return f64::INFINITY };
        let curve = self.shape(side * (self.parts.len() - 1));
        let turn = angle(curve.frame(side as f64).tangent, (near - far) * (1.0 - 2.0 * side as f64));
        self.transition(turn, steady_bend(curve, side).length())
    }

    fn inner_node(&self, vertex: usize, incoming: &Segment, outgoing: &Segment) -> Node {
        let joint = Joint::between(incoming, outgoing, self.mender.size);
        let sides = [(joint.before.tangent, incoming, 1), (joint.after.tangent, outgoing, 0)];
        // The direction of a retracted handle counts only if the other side confirms it.
        let confirmed = sides.iter().all(|(tangent, ..)| is_level(*tangent));
        let level = sides
            .iter()
            .find(|(tangent, shape, side)| is_level(*tangent) && (confirmed || !is_retracted(shape, *side)));
        let mut node = match level.filter(|_| self.hold_levels && joint.turn <= LEVEL_KINK) {
            Some((tangent, ..)) => self.stretch.node(vertex, *tangent, Hold::Level),
            None => {
                // Turning a long handle moves the curve more than turning a short one.
                let mean = joint.before.tangent * incoming.reach() + joint.after.tangent * outgoing.reach();
                self.stretch.node(vertex, mean, Hold::Free)
            }
        };
        let reaches = [incoming, outgoing].map(|shape| self.stretch.frame.length_in(shape.reach()));
        node.home.iter_mut().for_each(|home| home.play = reaches.map(|reach| PLAY * reach));
        let length = self.transition(joint.turn, steady_bend(incoming, 1).distance(steady_bend(outgoing, 0)));
        // A side no longer than the transition can take all of it.
        if reaches[0].min(reaches[1]) > length {
            node.transition = length;
        }
        node
    }

    /// The input's own handles, or fitted ones where it has none to speak of.
    fn set_handles(&self, spline: &mut Spline, segment: usize) {
        let (shape, next) = (self.shape(segment), spline.next(segment));
        match shape.as_cubic().filter(|_| !is_retracted(shape, 0) && !is_retracted(shape, 1)) {
            Some([a, b, c, d]) if a != b && c != d => {
                spline.nodes[segment].after = self.stretch.frame.length_in(a.distance(b));
                spline.nodes[next].before = self.stretch.frame.length_in(c.distance(d));
            }
            _ => drop(fit_segment(spline, segment, &self.stretch.target)),
        }
    }

    fn enter_lines(&self, spline: &mut Spline) {
        /// A transition starts this share of its segment inside the line.
        const SHARE: f64 = 0.25;
        /// A tiny segment grows further into it: this many tolerances, less so many for each radian that it turns.
        const GROWTH: f64 = 2.0;
        const LESS_PER_RADIAN: f64 = 0.75;
        for (node, segment) in [(0, 0), (spline.nodes.len() - 1, spline.segments() - 1)] {
            let unsplit = spline.segments() == self.parts.len();
            let growth = if unsplit { GROWTH - LESS_PER_RADIAN * spline.turning(segment) } else { 0.0 };
            let reach =
                (0.5 * spline.nodes[node].transition).min((SHARE * spline.length(segment)).max(growth));
            spline.nodes[node].enter_line(reach);
        }
    }
}

/// The curvature at one end, read a little inside where a short handle makes a spike of it.
fn steady_bend(shape: &Segment, side: usize) -> Vector {
    let inside = if is_retracted(shape, side) { 0.25 } else { 0.0 };
    shape.frame((side as f64 - inside).abs()).bend
}
