//! Distances between curves, measured on fine polylines.
//!
//! A tree of boxes over runs of edges finds the nearest point. Between two vertices the distance is bounded,
//! not sampled, so a long edge cannot hide a gap.

use crate::{Bounds, Point, Segment};

/// Edges in a leaf of the tree: testing a few outright is quicker than another level of boxes.
const LEAF: usize = 4;
/// An edge that faces more edges than this is halved instead of being bounded in one go.
const MAX_FACING: usize = 64;
/// Halving an edge this often leaves a millionth of it.
const MAX_HALVINGS: usize = 20;

/// Points along `segments`, both ends included, whose chords stay within `flatness` of the curve.
pub fn flatten(segments: &[Segment], flatness: f64) -> Vec<Point> {
    let mut points: Vec<_> = segments.first().map(Segment::start).into_iter().collect();
    for segment in segments {
        segment.extend_polyline(&mut points, segment.flattening_steps(flatness));
    }
    points
}

/// The largest distance from either curve to the other, to within `accuracy`. Zero if either is empty.
pub fn deviation(a: &[Segment], b: &[Segment], accuracy: f64) -> f64 {
    if a == b {
        return 0.0;
    }
    let step = accuracy / 3.0;
    polyline_deviation(&flatten(a, step), &flatten(b, step), step)
}

/// The same for two polylines.
pub fn polyline_deviation(a: &[Point], b: &[Point], accuracy: f64) -> f64 {
    side_by_side(a, b, accuracy).unwrap_or_else(|| {
        let one_way = Polyline::new(a.to_vec()).farthest_of_path(b, 0.0, accuracy);
        Polyline::new(b.to_vec()).farthest_of_path(a, one_way, accuracy)
    })
}

/// Walks two polylines abreast. The widest gap on the way bounds their deviation, and is the deviation if the
/// vertex that made it is nowhere nearer to the other polyline.
fn side_by_side(a: &[Point], b: &[Point], accuracy: f64) -> Option<f64> {
    let (&[a_start, .., a_end], &[b_start, .., b_end]) = (a, b) else { return None };
    let mut widest = (a_start.distance_squared(b_start), a_start, b);
    let (mut i, mut j) = (1, 1);
    while i + 1 < a.len() || j + 1 < b.len() {
        let a_lags = j + 1 == b.len()
            || i + 1 < a.len() && (b[j] - a[i]).dot(a[i] - a[i - 1] + b[j] - b[j - 1]) >= 0.0;
        let (vertex, other, edge) = if a_lags { (a[i], b, j) } else { (b[j], a, i) };
        let gap = edge_distance_squared(vertex, other[edge - 1], other[edge]);
        if gap > widest.0 {
            widest = (gap, vertex, other);
        }
        (i, j) = (i + usize::from(a_lags), j + usize::from(!a_lags));
    }
    let bound = widest.0.max(a_end.distance_squared(b_end)).sqrt();
    let least = (bound - accuracy).max(0.0).powi(2);
    widest
        .2
        .windows(2)
        .all(|edge| edge_distance_squared(widest.1, edge[0], edge[1]) >= least)
        .then_some(bound)
}

/// A polyline that answers distance queries in logarithmic time.
#[derive(Clone, Debug)]
pub struct Polyline {
    points: Vec<Point>,
    /// A heap-ordered tree: node `i` has the children `2i` and `2i + 1`, and the second half are leaves.
    boxes: Vec<Bounds>,
}

/// A point, the edge nearest to it and the squared distance between them.
#[derive(Clone, Copy)]
struct Foot {
    from: Point,
    edge: usize,
    squared: f64,
}

impl Polyline {
    /// Indexes the edges between consecutive `points`.
    pub fn new(mut points: Vec<Point>) -> Self {
        if let [only] = points[..] {
            points.push(only);
        }
        let used = points.len().saturating_sub(1).div_ceil(LEAF);
        let leaves = used.next_power_of_two();
        let mut boxes = vec![Bounds::EMPTY; 2 * leaves];
        for leaf in 0..used {
            boxes[leaves + leaf] = Bounds::of(points[leaf * LEAF..].iter().take(LEAF + 1).copied());
        }
        for node in (1..leaves).rev() {
            boxes[node] = boxes[2 * node].union(boxes[2 * node + 1]);
        }
        Self { points, boxes }
    }

    /// The vertices.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The index of the edge nearest to `point`; quickest if that is `hint` or soon after. `None` if empty.
    pub fn nearest_edge(&self, point: Point, hint: usize) -> Option<usize> {
        let last = self.points.len().checked_sub(2)?;
        Some(self.foot(point, hint.min(last), 0.0).edge)
    }

    /// The distance from each of `queries` in turn; quickest when they come in curve order. None at all if
    /// the polyline is empty.
    pub fn distances<'a>(&'a self, queries: &'a [Point]) -> impl Iterator<Item = f64> + 'a {
        queries.iter().filter(|_| !self.points.is_empty()).scan(0, |edge, query| {
            let foot = self.foot(*query, *edge, 0.0);
            *edge = foot.edge;
            Some(foot.squared.sqrt())
        })
    }

    /// The largest distance from one of `points` to this polyline.
    pub fn farthest_of_points(&self, points: &[Point]) -> f64 {
        let (mut edge, mut worst) = (0, 0.0_f64);
        for point in points.iter().filter(|_| !self.points.is_empty()) {
            let foot = self.foot(*point, edge, worst);
            (edge, worst) = (foot.edge, worst.max(foot.squared));
        }
        worst.sqrt()
    }

    /// The largest distance from anywhere on the polyline `path` to this one, or `floor` if that is more.
    /// It may fall short by `accuracy`. A high floor saves time.
    pub fn farthest_of_path(&self, path: &[Point], floor: f64, accuracy: f64) -> f64 {
        let Some(first) = path.first().filter(|_| !self.points.is_empty()) else { return floor };
        let mut worst = floor;
        let mut behind = self.foot(*first, 0, worst * worst);
        worst = worst.max(behind.squared.sqrt());
        for point in &path[1..] {
            let ahead = self.foot(*point, behind.edge, worst * worst);
            worst = self.farthest_between(behind, ahead, worst.max(ahead.squared.sqrt()), accuracy, 0);
            behind = ahead;
        }
        worst
    }

    fn farthest_between(&self, a: Foot, b: Foot, worst: f64, accuracy: f64, depth: usize) -> f64 {
        // If our path from one foot to the other stays near the edge, all of the edge is near that path.
        let limit = (worst + accuracy).powi(2);
        let facing = &self.points[a.edge.min(b.edge) + 1..a.edge.max(b.edge) + 1];
        if depth == MAX_HALVINGS
            || facing.len() <= MAX_FACING
                && facing.iter().all(|p| edge_distance_squared(*p, a.from, b.from) <= limit)
            || a.squared.sqrt() + b.squared.sqrt() + a.from.distance(b.from) <= 2.0 * (worst + accuracy)
        {
            return worst;
        }
        let middle = self.foot(a.from.midpoint(b.from), a.edge.midpoint(b.edge), worst * worst);
        let worst = self.farthest_between(a, middle, worst.max(middle.squared.sqrt()), accuracy, depth + 1);
        self.farthest_between(middle, b, worst, accuracy, depth + 1)
    }

    /// The nearest edge, or one found by walking on from `hint` if its squared distance is at most `enough`.
    fn foot(&self, from: Point, hint: usize, enough: f64) -> Foot {
        let edges = self.points.len() - 1;
        let to = |edge: usize| Foot {
            from,
            edge,
            squared: edge_distance_squared(from, self.points[edge], self.points[edge + 1]),
        };
        let mut best = to(hint);
        for next in (hint + 1..edges).map(to) {
            if next.squared > best.squared {
                break;
            }
            best = next;
        }
        if best.squared <= enough {
            return best;
        }
        let leaves = self.boxes.len() / 2;
        let mut pending = [1_usize; usize::BITS as usize];
        let mut count = 1;
        while count > 0 {
            count -= 1;
            let node = pending[count];
            if self.boxes[node].distance_squared(from) >= best.squared {
                continue;
            }
            if node >= leaves {
                let first = (node - leaves) * LEAF;
                best = (first..edges.min(first + LEAF))
                    .map(to)
                    .fold(best, |a, b| if b.squared < a.squared { b } else { a });
            } else {
                let gap = |child: usize| self.boxes[child].distance_squared(from);
                let nearer = 2 * node + usize::from(gap(2 * node + 1) < gap(2 * node));
                (pending[count], pending[count + 1]) = (nearer ^ 1, nearer);
                count += 2;
            }
        }
        best
    }
}

/// The distance from `point` to the line that runs from `start` to `end`.
#[inline]
pub fn distance_to_edge(point: Point, start: Point, end: Point) -> f64 {
    edge_distance_squared(point, start, end).sqrt()
}

#[inline]
fn edge_distance_squared(point: Point, start: Point, end: Point) -> f64 {
    let (along, offset) = (end - start, point - start);
    let t = (offset.dot(along) / along.length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    (offset - along * t).length_squared()
}
