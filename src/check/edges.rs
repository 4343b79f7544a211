//! The nearest of many loose edges.

use fairline_model::measure::distance_to_edge;
use fairline_model::{Bounds, Point};

/// Edges in a leaf of the tree: testing a few outright is quicker than another level of boxes.
const LEAF: usize = 8;
/// Halving a path's edge this often leaves a billionth of it.
const MAX_HALVINGS: usize = 30;

/// Edges in a tree of boxes: node `i` holds a range of them, and `2i` and `2i + 1` its halves.
pub(super) struct Edges {
    edges: Vec<[Point; 2]>,
    boxes: Vec<Bounds>,
}

/// A distance, and the edge that lies at it.
type Nearest = (f64, [Point; 2]);

impl Edges {
    pub fn new(mut edges: Vec<[Point; 2]>) -> Self {
        let mut boxes = vec![Bounds::EMPTY; 2 * edges.len().div_ceil(LEAF).next_power_of_two()];
        split(&mut edges, &mut boxes, 1);
        Self { edges, boxes }
    }

    /// Infinite if there is no edge.
    pub fn distance(&self, point: Point) -> f64 {
        self.nearest(point).0
    }

    /// The largest distance from anywhere on the polyline `path`. It may fall short by `accuracy`.
    pub fn farthest_of_path(&self, path: &[Point], accuracy: f64) -> f64 {
        let mut worst = path.last().map_or(0.0, |last| self.distance(*last));
        let mut pending = Vec::new();
        for pair in path.windows(2).filter(|_| !self.edges.is_empty()) {
            pending.push((pair[0], pair[1], 0));
            while let Some((from, to, depth)) = pending.pop() {
                let (distance, edge) = self.nearest(from);
                worst = worst.max(distance);
                // The distance to one edge is convex, so its values at the ends bound it in between.
                if depth < MAX_HALVINGS && distance_to_edge(to, edge[0], edge[1]) > worst + accuracy {
                    let middle = from.midpoint(to);
                    pending.extend([(from, middle, depth + 1), (middle, to, depth + 1)]);
                }
            }
        }
        worst
    }

    fn nearest(&self, point: Point) -> Nearest {
        let mut best = (f64::INFINITY, [point; 2]);
        self.search(point, &self.edges, 1, &mut best);
        best
    }

    fn search(&self, point: Point, edges: &[[Point; 2]], node: usize, best: &mut Nearest) {
        if edges.len() <= LEAF {
            for &edge in edges {
                let distance = distance_to_edge(point, edge[0], edge[1]);
                if distance < best.0 {
                    *best = (distance, edge);
                }
            }
            return;
        }
        let (low, high) = edges.split_at(edges.len() / 2);
        let mut halves = [(low, 2 * node), (high, 2 * node + 1)]
            .map(|(half, i)| (self.boxes[i].distance_squared(point), half, i));
        halves.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (gap, half, child) in halves {
            if gap < best.0 * best.0 {
                self.search(point, half, child, best);
            }
        }
    }
}

fn split(edges: &mut [[Point; 2]], boxes: &mut [Bounds], node: usize) {
    boxes[node] = Bounds::of(edges.iter().flatten().copied());
    if edges.len() > LEAF {
        let (axis, half) = (boxes[node].extent().max_position(), edges.len() / 2);
        edges.select_nth_unstable_by(half, |a, b| (a[0] + a[1])[axis].total_cmp(&(b[0] + b[1])[axis]));
        let (low, high) = edges.split_at_mut(half);
        split(low, boxes, 2 * node);
        split(high, boxes, 2 * node + 1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_edge_cannot_hide_a_gap() {
        let dash = |i: i32| [Point::new(f64::from(i), 0., 0.), Point::new(f64::from(i + 1), 0., 0.)];
        let dashes = Edges::new((0..100).filter(|i| !(31..34).contains(i)).map(dash).collect());
        let found = dashes.farthest_of_path(&[Point::new(0., 2., 0.), Point::new(100., 2., 0.)], 1e-6);
        assert!((found - 2.5).abs() < 1e-5, "{found}");
    }
}
