//! A tree of boxes, to find what lies near a point.

use crate::{Bounds, Point};

/// Heap-ordered: node `i` has the children `2i` and `2i + 1`, and the second half are leaves of one item each.
#[derive(Clone, Debug)]
pub(super) struct BoxTree {
    nodes: Vec<Bounds>,
    items: Vec<usize>,
}

impl BoxTree {
    pub(super) fn new(boxes: &[Bounds]) -> Self {
        let leaves = boxes.len().next_power_of_two();
        let mut items: Vec<_> = (0..boxes.len()).collect();
        let centre = |item: &usize| boxes[*item].min.midpoint(boxes[*item].max);
        for width in (1..=leaves.ilog2()).rev().map(|level| 1 << level) {
            for run in items.chunks_mut(width).filter(|run| run.len() > width / 2) {
                let axis = Bounds::of(run.iter().map(centre)).extent().max_position();
                run.select_nth_unstable_by(width / 2, |a, b| centre(a)[axis].total_cmp(&centre(b)[axis]));
            }
        }
        let mut nodes = vec![Bounds::EMPTY; 2 * leaves];
        nodes[leaves..].iter_mut().zip(&items).for_each(|(leaf, item)| *leaf = boxes[*item]);
        for node in (1..leaves).rev() {
            nodes[node] = nodes[2 * node].union(nodes[2 * node + 1]);
        }
        Self { nodes, items }
    }

    /// Visits the items whose boxes lie within `reach` of `point`, roughly the nearest first. Each visit
    /// returns the reach from then on.
    pub(super) fn search(&self, point: Point, mut reach: f64, mut visit: impl FnMut(usize) -> f64) {
        let leaves = self.nodes.len() / 2;
        let gap = |node: usize| self.nodes[node].distance_squared(point);
        let mut pending = vec![1];
        while let Some(node) = pending.pop() {
            if self.nodes[node].is_empty() || gap(node) > reach * reach {
                continue;
            }
            if node >= leaves {
                reach = visit(self.items[node - leaves]);
            } else {
                let nearer = 2 * node + usize::from(gap(2 * node + 1) < gap(2 * node));
                pending.extend([nearer ^ 1, nearer]);
            }
        }
    }
}
