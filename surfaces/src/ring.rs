//! Curves as polygons: their planes, and which lie within which.

use fairline_model::measure::flatten;
use fairline_model::{Bounds, Point, Segment, Vector};

/// The flatness of a ring, as a share of its size: enough to tell a thin wall's two sides apart.
const FLATNESS: f64 = 1e-4;
/// A ring with less area than this share of its size squared is a line.
const LEAST_AREA: f64 = 1e-6;
/// Ends that are closer than this share of the size are those of a blunt trailing edge.
const BLUNT_GAP: f64 = 0.3;
/// Rings whose planes are closer than this share of their size lie in one.
const COPLANAR: f64 = 1e-6;

/// A polygon along a curve, closed by a chord if the curve is open.
#[derive(Clone, Debug)]
pub(crate) struct Ring {
    pub(crate) points: Vec<Point>,
    /// The centroid of the curve.
    pub(crate) centre: Point,
    /// As long as the area enclosed, and at right angles to it.
    pub(crate) area: Vector,
    pub(crate) bounds: Bounds,
}

impl Ring {
    /// `points` must not be empty.
    pub(crate) fn new(points: Vec<Point>) -> Self {
        let origin = points[0];
        let (mut area, mut moment, mut length) = (Vector::ZERO, Vector::ZERO, 0.0);
        for (a, b) in points.windows(2).map(|edge| (edge[0] - origin, edge[1] - origin)) {
            area += a.cross(b) / 2.0;
            moment += a.midpoint(b) * a.distance(b);
            length += a.distance(b);
        }
        let centre = origin + moment / length.max(f64::MIN_POSITIVE);
        Self { bounds: Bounds::of(points.iter().copied()), points, centre, area }
    }

    /// `segments` must not be empty.
    pub(crate) fn along(segments: &[Segment]) -> Self {
        let size = Bounds::of(segments.iter().flat_map(|s| s.points()).copied()).diagonal();
        Self::new(flatten(segments, (FLATNESS * size).max(f64::MIN_POSITIVE)))
    }

    pub(crate) fn size(&self) -> f64 {
        self.bounds.diagonal()
    }

    /// The unit normal about which it runs anticlockwise, if it has an area.
    pub(crate) fn normal(&self) -> Option<Vector> {
        (self.area.length() > LEAST_AREA * self.size().powi(2)).then(|| self.area.normalize())
    }

    /// Whether the curve is closed, or open only by a blunt trailing edge.
    pub(crate) fn is_loop(&self) -> bool {
        self.gap().length() <= BLUNT_GAP * self.size() && self.normal().is_some()
    }

    /// From the end of the curve to its start.
    pub(crate) fn gap(&self) -> Vector {
        self.points[0] - self.points[self.points.len() - 1]
    }

    pub(crate) fn gap_middle(&self) -> Point {
        self.points[0] - self.gap() / 2.0
    }

    /// Whether all its points lie on one line.
    pub(crate) fn is_straight(&self) -> bool {
        let [a, b] = self.far_pair().map(|at| self.points[at]);
        self.points.iter().all(|p| (*p - a).cross(b - a).length() <= LEAST_AREA * a.distance_squared(b))
    }

    /// The indices of two points that are as far apart as any, or nearly so.
    pub(crate) fn far_pair(&self) -> [usize; 2] {
        let farthest = |from: Point| {
            let distance = |index: &usize| self.points[*index].distance_squared(from);
            (0..self.points.len()).max_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
        };
        let one = farthest(self.points[farthest(self.centre)]);
        [one, farthest(self.points[one])]
    }

    /// Whether `other` lies in this ring's plane.
    pub(crate) fn is_level_with(&self, other: &Self) -> bool {
        let limit = COPLANAR * self.size().max(other.size());
        self.normal().is_some_and(|n| other.points.iter().all(|p| (*p - self.centre).dot(n).abs() <= limit))
    }

    /// Whether `point` is inside, seen along the normal.
    pub(crate) fn contains(&self, point: Point) -> bool {
        let (x, y) = self.normal().unwrap_or(Vector::Z).any_orthonormal_pair();
        let flat = |p: &Point| (x.dot(*p - point), y.dot(*p - point));
        let edges = self.points.iter().map(flat).zip(self.points.iter().cycle().skip(1).map(flat));
        let crossings =
            edges.filter(|(a, b)| (a.1 > 0.0) != (b.1 > 0.0) && (a.0 * b.1 > b.0 * a.1) == (b.1 > a.1));
        crossings.count() % 2 == 1
    }

    /// Whether `other` is a hole in this ring, judged by some dozens of its points.
    pub(crate) fn encloses(&self, other: &Self) -> bool {
        let slack = Vector::splat(COPLANAR * self.size());
        let (outer, inner) = (self.bounds, other.bounds);
        (outer.min - slack).cmple(inner.min).all()
            && (outer.max + slack).cmpge(inner.max).all()
            && self.area.length() > other.area.length()
            && self.is_level_with(other)
            && other.points.iter().step_by(other.points.len().div_ceil(32)).all(|p| self.contains(*p))
    }
}

/// For each of `rings` that is a hole, the ring that it is a hole in. An island in a hole is no hole.
pub(crate) fn holes(rings: &[&Ring]) -> Vec<Option<usize>> {
    let axis =
        rings.iter().map(|ring| ring.bounds).fold(Bounds::EMPTY, Bounds::union).extent().max_position();
    let mut order: Vec<_> = (0..rings.len()).collect();
    order.sort_by(|&a, &b| rings[a].bounds.min[axis].total_cmp(&rings[b].bounds.min[axis]));
    let mut hosts = vec![None; rings.len()];
    let mut active: Vec<usize> = Vec::new();
    for index in order {
        active.retain(|&outer| rings[outer].bounds.max[axis] >= rings[index].bounds.min[axis]);
        // The innermost ring round this one starts last.
        let nearest = active.iter().rev().copied().find(|&outer| rings[outer].encloses(rings[index]));
        hosts[index] = nearest.filter(|&outer| hosts[outer].is_none());
        active.push(index);
    }
    hosts
}
