//! Measured data: points in order, with nothing said of the curve between them.

use crate::{Bounds, Meta, Point, Transform, Vector};

/// Ordered points on one curve.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PointSet {
    /// In curve order. A closed set does not repeat its first point.
    pub points: Vec<Point>,
    /// Whether the curve runs on from the last point to the first.
    pub closed: bool,
    /// The points that the data marks, by rising index.
    pub breaks: Vec<Break>,
    /// Names, and the way back to the source.
    pub meta: Meta,
}

/// A marked point, where a fitted curve has a node.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Break {
    /// Which of [`PointSet::points`].
    pub index: usize,
    /// Whether the tangent may jump here; if not, it must not.
    pub corner: bool,
    /// The curve's direction, if given.
    pub tangent: Option<Vector>,
    /// A direction at right angles to the curve, if given.
    pub normal: Option<Vector>,
}

impl Break {
    /// A break where the tangent may jump.
    pub fn corner(index: usize) -> Self {
        Self { index, corner: true, ..Self::default() }
    }

    /// A break with one tangent.
    pub fn smooth(index: usize) -> Self {
        Self { index, ..Self::default() }
    }
}

impl PointSet {
    /// A set with no breaks, name or source.
    pub fn new(points: Vec<Point>, closed: bool) -> Self {
        Self { points, closed, ..Self::default() }
    }

    /// The box round the points.
    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.points.iter().copied())
    }

    /// The diagonal of [`PointSet::bounds`].
    pub fn size(&self) -> f64 {
        self.bounds().diagonal()
    }

    /// The image under `transform`.
    pub fn transformed(&self, transform: &Transform) -> Self {
        let carried = |mark: &Break| Break {
            tangent: mark.tangent.map(|t| transform.transform_vector3(t)),
            normal: mark.normal.map(|n| transform.matrix3.inverse().transpose() * n),
            ..*mark
        };
        Self {
            points: self.points.iter().map(|p| transform.transform_point3(*p)).collect(),
            closed: self.closed,
            breaks: self.breaks.iter().map(carried).collect(),
            meta: self.meta.clone(),
        }
    }
}
