//! Bezier patches, and sheets of them.

use crate::{Bounds, Meta, Point, Segment, Transform};

/// A tensor-product Bezier patch over the unit square, rational if it has weights.
#[derive(Clone, Debug, PartialEq)]
pub struct Patch {
    degree_u: usize,
    points: Vec<Point>,
    weights: Option<Vec<f64>>,
}

impl Patch {
    /// A patch from its control points, u index fastest. `None` unless both degrees are at least one, the
    /// counts fit them, the points are finite and the weights positive. Equal weights are dropped.
    pub fn new(
        degree_u: usize,
        degree_v: usize,
        points: Vec<Point>,
        weights: Option<Vec<f64>>,
    ) -> Option<Self> {
        let count = degree_u.checked_add(1)?.checked_mul(degree_v.checked_add(1)?)?;
        let valid = degree_u.min(degree_v) >= 1 && points.len() == count;
        (valid && Segment::new(&points, weights.as_deref()).is_some()).then(|| Self {
            degree_u,
            points,
            weights: weights.filter(|w| w.iter().any(|other| *other != w[0])),
        })
    }

    /// The degrees along u and v.
    pub fn degrees(&self) -> (usize, usize) {
        (self.degree_u, self.points.len() / (self.degree_u + 1) - 1)
    }

    /// The control points, u index fastest, not multiplied by the weights.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The weights of a rational patch.
    pub fn weights(&self) -> Option<&[f64]> {
        self.weights.as_deref()
    }

    /// The image under `transform`.
    pub fn transformed(&self, transform: &Transform) -> Self {
        let points = self.points.iter().map(|p| transform.transform_point3(*p)).collect();
        Self { degree_u: self.degree_u, points, weights: self.weights.clone() }
    }
}

/// One smooth sheet: a rectangular grid of patches of equal degrees. Its outside is where `du x dv` points.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Surface {
    /// `spans_u.len()` times `spans_v.len()` patches, u index fastest.
    pub patches: Vec<Patch>,
    /// The parameter length of each column of patches.
    pub spans_u: Vec<f64>,
    /// The parameter length of each row of patches.
    pub spans_v: Vec<f64>,
    /// Names, and the way back to the source.
    pub meta: Meta,
}

impl Surface {
    /// A sheet with no name and no source.
    pub fn new(patches: Vec<Patch>, spans_u: Vec<f64>, spans_v: Vec<f64>) -> Self {
        Self { patches, spans_u, spans_v, meta: Meta::default() }
    }

    /// The box round the control points, which holds the sheet.
    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.patches.iter().flat_map(|patch| patch.points.iter().copied()))
    }

    /// The image under `transform`.
    pub fn transformed(&self, transform: &Transform) -> Self {
        let patches = self.patches.iter().map(|patch| patch.transformed(transform)).collect();
        Self { meta: self.meta.clone(), ..Self::new(patches, self.spans_u.clone(), self.spans_v.clone()) }
    }
}
