//! Axis-aligned boxes.

use crate::{Point, Vector};

/// The smallest axis-aligned box round some points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The least coordinate on each axis.
    pub min: Point,
    /// The greatest coordinate on each axis.
    pub max: Point,
}

impl Bounds {
    /// The box round no points.
    pub const EMPTY: Self = Self { min: Point::INFINITY, max: Point::NEG_INFINITY };

    /// The box round `points`.
    pub fn of(points: impl IntoIterator<Item = Point>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, p| bounds.union(Self { min: p, max: p }))
    }

    /// The box round both boxes.
    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// Whether the box holds no point.
    pub fn is_empty(&self) -> bool {
        self.min.x > self.max.x
    }

    /// Width, height and depth; zero if empty.
    pub fn extent(&self) -> Vector {
        (self.max - self.min).max(Vector::ZERO)
    }

    /// The distance between opposite corners; zero if empty.
    pub fn diagonal(&self) -> f64 {
        self.extent().length()
    }

    /// The squared distance from `point` to the box; zero inside.
    #[inline]
    pub fn distance_squared(&self, point: Point) -> f64 {
        (self.min - point).max(point - self.max).max(Vector::ZERO).length_squared()
    }
}
