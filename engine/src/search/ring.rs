//! The nodes of a long spline, from which windows are taken and put back in time proportional to their size.

use std::collections::VecDeque;

use crate::cubic::Cubic;
use crate::spline::{EndBend, Hold, Node, Spline, control_points};

/// A deque, turned so that the last window edited is at its front. Node numbers run on round a closed
/// spline, and the stations with them.
pub(super) struct Ring {
    nodes: VecDeque<Node>,
    /// The number of the node at the front.
    front: usize,
    lap: Option<f64>,
    end_bends: [Option<EndBend>; 2],
}

impl Ring {
    pub fn new(spline: Spline) -> Self {
        Self { nodes: spline.nodes.into(), front: 0, lap: spline.lap, end_bends: spline.end_bends }
    }

    pub fn segments(&self) -> usize {
        self.nodes.len() - usize::from(self.lap.is_none())
    }

    pub fn is_closed(&self) -> bool {
        self.lap.is_some()
    }

    pub fn node(&self, number: usize) -> Node {
        let (ahead, count) = (number as isize - self.front as isize, self.nodes.len() as isize);
        self.nodes[ahead.rem_euclid(count) as usize]
            .lapped(self.lap.unwrap_or(0.0) * ahead.div_euclid(count) as f64)
    }

    /// The nodes `from..=to` as an open spline. An end at a settled joint keeps that joint as it is; one at
    /// any other joint is merely pinned, for a later window to settle.
    pub fn window(&self, from: usize, to: usize) -> Spline {
        let mut window =
            Spline { nodes: (from..=to).map(|i| self.node(i)).collect(), lap: None, end_bends: [None; 2] };
        for (side, number, index) in [(0, from, 0), (1, to, to - from)] {
            let node = &mut window.nodes[index];
            if !self.is_closed() && number == side * self.segments() {
                window.end_bends[side] = self.end_bends[side];
            } else if node.settled {
                let behind = number.checked_sub(1).unwrap_or(self.segments() - 1);
                let (segment, t) = if side == 0 { (behind, 1.0) } else { (number, 0.0) };
                let cubic = Cubic::new(control_points(&self.node(segment), &self.node(segment + 1)));
                window.end_bends[side] = Some(EndBend { bend: cubic.bend(t), surge: Some(cubic.surge(t)) });
                node.hold = Hold::Fixed;
            } else {
                (node.hold, node.home) =
                    (if node.home.is_some() { Hold::Fixed } else { Hold::Pivot(f64::INFINITY) }, None);
            }
        }
        window
    }

    /// Puts `window` in the place of the nodes `from..=to`.
    pub fn replace(&mut self, from: usize, to: usize, mut window: Spline, settled: bool) {
        let last = window.nodes.len() - 1;
        for (index, old) in [(0, self.node(from)), (last, self.node(to))] {
            let node = &mut window.nodes[index];
            (node.hold, node.home) = (old.hold, old.home);
        }
        window.nodes[1..last].iter_mut().for_each(|node| node.settled = settled);
        self.turn_to(from);
        self.nodes.drain(..=to - from);
        window.nodes.into_iter().rev().for_each(|node| self.nodes.push_front(node));
    }

    fn turn_to(&mut self, number: usize) {
        let lap = self.lap.unwrap_or(0.0);
        for _ in self.front..number {
            let node = self.nodes.pop_front();
            self.nodes.extend(node.map(|node| node.lapped(lap)));
        }
        for _ in number..self.front {
            if let Some(node) = self.nodes.pop_back() {
                self.nodes.push_front(node.lapped(-lap));
            }
        }
        self.front = number;
    }

    pub fn into_spline(mut self) -> Spline {
        self.turn_to(0);
        Spline { nodes: self.nodes.into(), lap: self.lap, end_bends: self.end_bends }
    }
}
