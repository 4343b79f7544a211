//! One Bezier patch.

use glam::DVec4;
use smallvec::SmallVec;

use crate::segment::NEGLIGIBLE;
use crate::{Bounds, Point, Segment, Transform, Vector};

/// How far towards the middle of a patch the normal of a pole is read.
const JUST_INSIDE: f64 = 1e-5;
/// Bounds the cells along one side of a patch, whatever flatness is asked for.
const MAX_FLATTENING_STEPS: f64 = 2_000.0;

/// A tensor-product Bezier patch over the unit square, rational if it has weights.
#[derive(Clone, Debug, PartialEq)]
pub struct Patch {
    degree_u: usize,
    points: Vec<Point>,
    weights: Option<Vec<f64>>,
}

/// A point of a patch and the derivatives there.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PatchJet {
    /// The position.
    pub point: Point,
    /// The derivative along u.
    pub du: Vector,
    /// The derivative along v.
    pub dv: Vector,
    /// The second derivative along u.
    pub duu: Vector,
    /// The mixed second derivative.
    pub duv: Vector,
    /// The second derivative along v.
    pub dvv: Vector,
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

    /// The box round the control points, which holds the patch.
    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.points.iter().copied())
    }

    /// The image under `transform`.
    pub fn transformed(&self, transform: &Transform) -> Self {
        let points = self.points.iter().map(|p| transform.transform_point3(*p)).collect();
        Self { degree_u: self.degree_u, points, weights: self.weights.clone() }
    }

    /// The same shape with u run backwards, and so with its other side out.
    pub fn flipped(&self) -> Self {
        let width = self.degree_u + 1;
        Self {
            degree_u: self.degree_u,
            points: reverse_rows(&self.points, width),
            weights: self.weights().map(|weights| reverse_rows(weights, width)),
        }
    }

    /// The position at `u` and `v`.
    pub fn at(&self, u: f64, v: f64) -> Point {
        self.jet(u, v).point
    }

    /// The position and its first two derivatives at `u` and `v`.
    pub fn jet(&self, u: f64, v: f64) -> PatchJet {
        let (degree_u, degree_v) = self.degrees();
        let (across, up) = (bernstein(degree_u, u), bernstein(degree_v, v));
        let [mut h, mut hu, mut hv, mut huu, mut huv, mut hvv] = [DVec4::ZERO; 6];
        for (row, [b, db, ddb]) in up.iter().copied().enumerate() {
            let [mut q, mut dq, mut ddq] = [DVec4::ZERO; 3];
            for (column, [a, da, dda]) in across.iter().copied().enumerate() {
                let control = self.homogeneous(column, row);
                (q, dq, ddq) = (q + control * a, dq + control * da, ddq + control * dda);
            }
            (h, hu, huu) = (h + q * b, hu + dq * b, huu + ddq * b);
            (hv, huv, hvv) = (hv + q * db, huv + dq * db, hvv + q * ddb);
        }
        let p = h.truncate() / h.w;
        let rest = |q: DVec4| q.truncate() - q.w * p;
        let (du, dv) = (rest(hu) / h.w, rest(hv) / h.w);
        PatchJet {
            point: self.points[0] + p,
            du,
            dv,
            duu: (rest(huu) - 2.0 * hu.w * du) / h.w,
            duv: (rest(huv) - hu.w * dv - hv.w * du) / h.w,
            dvv: (rest(hvv) - 2.0 * hv.w * dv) / h.w,
        }
    }

    /// The unit normal, on the side of `du x dv`. At a pole, such as the tip of a cone, it is read just inside.
    /// Zero on a patch of no area.
    pub fn normal(&self, u: f64, v: f64) -> Vector {
        let PatchJet { du, dv, .. } = self.jet(u, v);
        let normal = du.cross(dv);
        if normal.length() > NEGLIGIBLE * (du.length_squared() + dv.length_squared()) {
            return normal.normalize_or_zero();
        }
        let inside = |t: f64| t + (0.5 - t) * JUST_INSIDE;
        let PatchJet { du, dv, .. } = self.jet(inside(u), inside(v));
        du.cross(dv).normalize_or_zero()
    }

    /// The curve along u at a fixed `v`.
    pub fn along_u(&self, v: f64) -> Segment {
        let (degree_u, degree_v) = self.degrees();
        self.isocurve(degree_u, degree_v, v, |along, across| (along, across))
    }

    /// The curve along v at a fixed `u`.
    pub fn along_v(&self, u: f64) -> Segment {
        let (degree_u, degree_v) = self.degrees();
        self.isocurve(degree_v, degree_u, u, |along, across| (across, along))
    }

    /// How many equal steps along u and along v keep a grid of triangles within `flatness` of the patch: a
    /// bound for polynomials, and a generous estimate for rational patches.
    pub fn flattening_steps(&self, flatness: f64) -> (usize, usize) {
        let (m, n) = self.degrees();
        let p = |i: usize, j: usize| self.points[j * (m + 1) + i];
        let largest = |columns: usize, rows: usize, difference: &dyn Fn(usize, usize) -> Vector| {
            let cells = (0..rows).flat_map(|j| (0..columns).map(move |i| (i, j)));
            cells.map(|(i, j)| difference(i, j).length()).fold(0.0, f64::max)
        };
        let uu = largest(m - 1, n + 1, &|i, j| p(i, j) - 2.0 * p(i + 1, j) + p(i + 2, j));
        let vv = largest(m + 1, n - 1, &|i, j| p(i, j) - 2.0 * p(i, j + 1) + p(i, j + 2));
        let uv = largest(m, n, &|i, j| p(i, j) - p(i + 1, j) - p(i, j + 1) + p(i + 1, j + 1));
        let spread = self.weights().map_or(1.0, |weights| {
            weights.iter().copied().fold(0.0, f64::max) / weights.iter().copied().fold(f64::MAX, f64::min)
        });
        // Filip, Magedson and Markot, 1986: the error is at most (uu + 2 uv + vv) / 8 over one cell.
        let steps = |degree: usize, second: f64| {
            let bound = ((degree * (degree - 1)) as f64 * second + (m * n) as f64 * uv) * spread * spread;
            ((bound / (4.0 * flatness)).sqrt().ceil().min(MAX_FLATTENING_STEPS) as usize).max(1)
        };
        (steps(m, uu), steps(n, vv))
    }

    /// Relative to the first point, so that a patch far from the origin keeps its digits.
    #[inline]
    fn homogeneous(&self, column: usize, row: usize) -> DVec4 {
        let index = row * (self.degree_u + 1) + column;
        (self.points[index] - self.points[0]).extend(1.0) * self.weights().map_or(1.0, |w| w[index])
    }

    fn isocurve(
        &self,
        degree: usize,
        across: usize,
        t: f64,
        place: fn(usize, usize) -> (usize, usize),
    ) -> Segment {
        let shares = bernstein(across, t);
        let control = |i: usize| {
            // An edge keeps its control points to the bit, so that neighbours agree on it.
            if t == 0.0 || t == 1.0 {
                let (column, row) = place(i, if t == 0.0 { 0 } else { across });
                let index = row * (self.degree_u + 1) + column;
                return (self.points[index], self.weights().map_or(1.0, |w| w[index]));
            }
            let line = (0..=across).map(|j| place(i, j)).map(|(column, row)| self.homogeneous(column, row));
            let h: DVec4 = line.zip(&shares).map(|(control, share)| control * share[0]).sum();
            (self.points[0] + h.truncate() / h.w, h.w)
        };
        let (points, weights): (Vec<_>, Vec<_>) = (0..=degree).map(control).unzip();
        Segment::new(&points, self.weights().map(|_| &weights[..]))
            .unwrap_or_else(|| Segment::line(points[0], points[degree]))
    }
}

/// Each Bernstein polynomial of `degree` at `t`, with its first two derivatives.
#[inline]
fn bernstein(degree: usize, t: f64) -> SmallVec<[[f64; 3]; 6]> {
    let s = 1.0 - t;
    let mut values = SmallVec::from_elem([0.0; 3], degree + 1);
    let slots: &mut [[f64; 3]] = &mut values;
    slots[0][0] = 1.0;
    for order in 1..=degree {
        let [mut x, mut dx, mut ddx] = [0.0; 3];
        for slot in &mut slots[..=order] {
            let [y, dy, ddy] = *slot;
            *slot = [t * x + s * y, t * dx + s * dy + (x - y), t * ddx + s * ddy + 2.0 * (dx - dy)];
            [x, dx, ddx] = [y, dy, ddy];
        }
    }
    values
}

pub(super) fn reverse_rows<T: Clone>(grid: &[T], width: usize) -> Vec<T> {
    grid.chunks(width.max(1)).flat_map(|row| row.iter().rev().cloned()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// An eighth of the unit sphere, with its pole at v = 1.
    fn octant() -> Patch {
        let quarter = [(1.0, 0.0, 1.0), (1.0, 1.0, 0.5_f64.sqrt()), (0.0, 1.0, 1.0)];
        let net = quarter
            .iter()
            .flat_map(|&(r, z, a)| quarter.map(|(x, y, b)| (Point::new(r * x, r * y, z), a * b)));
        let (points, weights) = net.unzip();
        Patch::new(2, 2, points, Some(weights)).unwrap()
    }

    #[test]
    fn a_sphere_has_unit_radius_normals_and_curvature() {
        let patch = octant();
        for (u, v) in [(0.0, 0.0), (0.3, 0.6), (1.0, 0.9)] {
            let PatchJet { point, du, dv, duu, duv, dvv } = patch.jet(u, v);
            assert!(patch.normal(u, v).distance(point) < 1e-14);
            for (second, first) in [(duu, du.dot(du)), (duv, du.dot(dv)), (dvv, dv.dot(dv))] {
                assert!((second.dot(point) + first).abs() < 1e-13);
            }
            assert!(patch.along_u(v).at(u).distance(point) < 1e-14);
            assert!(patch.along_v(u).at(v).distance(point) < 1e-14);
            assert!(patch.flipped().normal(1.0 - u, v).distance(-point) < 1e-14);
        }
        assert!(patch.normal(0.4, 1.0).distance(Vector::Z) < 1e-4);
    }

    #[test]
    fn a_grid_of_the_flattening_steps_is_flat_enough() {
        let patch = octant();
        let (columns, rows) = patch.flattening_steps(1e-3);
        let node = |i: usize, j: usize| patch.at(i as f64 / columns as f64, j as f64 / rows as f64);
        for (i, j) in (0..rows).flat_map(|j| (0..columns).map(move |i| (i, j))) {
            assert!(1.0 - node(i, j).midpoint(node(i + 1, j + 1)).length() < 1e-3);
        }
    }
}
