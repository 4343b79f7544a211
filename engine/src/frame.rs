//! The coordinates that the solver works in: one unit is one tolerance, and z is across the curve's plane.
//!
//! Every length in the solver is thereby a multiple of the tolerance, and no result depends on position,
//! rotation or scale.

use fairline_model::glam::DMat3;
use fairline_model::{Chain, Point, Segment, Vector};

/// Thinner than this, in tolerances, is flat: too little to show in any curvature that we compare.
const FLAT: f64 = 1e-7;
/// A direction that leaves the plane by less than this, in radians, lies in it.
const IN_PLANE: f64 = 1e-8;
/// A curve thinner than this share of its size still has a left and a right, so its waves can be counted.
const SHALLOW: f64 = 0.05;

#[derive(Clone, Debug)]
pub(crate) struct LocalFrame {
    origin: Point,
    axes: DMat3,
    tolerance: f64,
    /// Whether everything lies in z = 0.
    pub planar: bool,
    /// Whether the view along z shows the curve's turning.
    pub shallow: bool,
}

impl LocalFrame {
    /// The frame for `path`. It is planar only if `directions` lie in the path's plane too.
    pub fn new(path: &[Point], directions: &[Vector], tolerance: f64) -> Self {
        let origin = path[0];
        let farthest = |measure: &dyn Fn(Vector) -> f64| {
            let scored = path.iter().map(|p| (measure(*p - origin), *p - origin));
            scored.fold((0.0, Vector::ZERO), |best, next| if next.0 > best.0 { next } else { best })
        };
        if path.iter().all(|p| p.z == origin.z) && directions.iter().all(|d| d.z == 0.0) {
            // The document's own axes keep level tangents exactly level.
            return Self { origin, axes: DMat3::IDENTITY, tolerance, planar: true, shallow: true };
        }
        let (size, along) = farthest(&|v| v.length());
        let x = along.try_normalize().unwrap_or(Vector::X);
        let (_, across) = farthest(&|v| v.cross(x).length_squared());
        let z = x.cross(across).try_normalize().and_then(|z| z.reject_from_normalized(x).try_normalize());
        let z = z.unwrap_or_else(|| x.any_orthonormal_vector());
        let (thickness, _) = farthest(&|v| v.dot(z).abs());
        let planar = thickness <= FLAT * tolerance
            && directions.iter().all(|d| d.dot(z).abs() <= IN_PLANE * d.length());
        let axes = DMat3::from_cols(x, z.cross(x), z);
        Self { origin, axes, tolerance, planar, shallow: thickness <= SHALLOW * size }
    }

    pub fn point_in(&self, point: Point) -> Point {
        self.direction_in(point - self.origin) / self.tolerance
    }

    pub fn direction_in(&self, direction: Vector) -> Vector {
        let local = self.axes.transpose_mul_vec3(direction);
        if self.planar { local.with_z(0.0) } else { local }
    }

    pub fn length_in(&self, length: f64) -> f64 {
        length / self.tolerance
    }

    pub fn bend_in(&self, bend: Vector) -> Vector {
        let local = self.axes.transpose_mul_vec3(bend) * self.tolerance;
        if self.planar { Vector::Z * local.z } else { local }
    }

    pub fn point_out(&self, point: Point) -> Point {
        self.origin + self.vector_out(point)
    }

    pub fn vector_out(&self, vector: Vector) -> Vector {
        self.axes * vector * self.tolerance
    }
}

/// About the largest distance between two of `points`. Unlike a box's diagonal, it is the same at any rotation.
pub(crate) fn diameter<'a>(points: impl Iterator<Item = &'a Point> + Clone) -> f64 {
    let farthest = |from: Point| {
        let scored = points.clone().map(|point| (point.distance_squared(from), *point));
        scored.fold((0.0, from), |best, next| if next.0 > best.0 { next } else { best })
    };
    points.clone().next().map_or(0.0, |first| farthest(farthest(*first).1).0.sqrt())
}

/// The [`diameter`] of a chain's control points.
pub(crate) fn chain_diameter(chain: &Chain) -> f64 {
    diameter(chain.segments.iter().flat_map(Segment::points))
}
