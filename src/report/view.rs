//! The direction from which a file is first seen.

use fairline_model::{Bounds, Point, Vector};

/// Points that leave a plane by less than this share of their size lie in it, to the eye.
const THICKNESS: f64 = 1e-5;
/// A model this many times longer along z than it is wide lies on its side, with y up.
const SLENDER: f64 = 2.2;
/// A solid is seen from this far above, and from the best of these bearings, in degrees.
const ELEVATION: f64 = 26.0;
const BEARINGS: [f64; 4] = [30.0, 60.0, -30.0, -60.0];

/// The axes of an orthographic view.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct View {
    pub right: Vector,
    pub up: Vector,
    /// Whether everything lies in a plane that faces the viewer, so that there is nothing to turn.
    pub flat: bool,
}

impl View {
    /// Faces the plane of `points` if they have one, and otherwise looks from where they spread widest.
    pub fn of(points: &[Point]) -> Self {
        let extent = Bounds::of(points.iter().copied()).extent();
        let thin = |normal: &Vector| {
            let off = |point: &Point| normal.dot(*point - points[0]).abs();
            points.iter().all(|point| off(point) <= THICKNESS * extent.length())
        };
        let normals = [Vector::Z, Vector::NEG_Y, Vector::X].into_iter();
        if let Some(normal) = normals.chain(std::iter::once_with(|| rough_normal(points))).find(thin) {
            return Self::facing(normal, if normal.z.abs() > 0.7 { Vector::Y } else { Vector::Z }, true);
        }
        let lying = extent.z > SLENDER * extent.x.max(extent.y);
        let (front, up) = if lying { (Vector::Z, Vector::Y) } else { (Vector::NEG_Y, Vector::Z) };
        let views = BEARINGS.map(|bearing| {
            let (aside, ahead) = bearing.to_radians().sin_cos();
            let toward = front * ahead + Vector::X * aside + up * ELEVATION.to_radians().tan();
            let view = Self::facing(toward.normalize(), up, false);
            (view.spread(points), view)
        });
        views.into_iter().fold(views[0], |best, next| if next.0 > 1.01 * best.0 { next } else { best }).1
    }

    fn facing(toward: Vector, up: Vector, flat: bool) -> Self {
        let right = up.cross(toward).normalize();
        Self { right, up: toward.cross(right), flat }
    }

    /// To the right, up, and towards the viewer.
    pub fn project(&self, point: Point) -> Point {
        Point::from_array([self.right, self.up, self.right.cross(self.up)].map(|axis| axis.dot(point)))
    }

    /// Grows with the area that the points cover in this view: the determinant of their covariance.
    fn spread(&self, points: &[Point]) -> f64 {
        let centre = points.iter().sum::<Vector>() / points.len() as f64;
        let seen = points.iter().map(|point| self.project(*point - centre));
        let sums: Vector = seen.map(|p| Vector::new(p.x * p.x, p.y * p.y, p.x * p.y)).sum();
        sums.x * sums.y - sums.z * sums.z
    }
}

/// The normal of the plane through three of `points` that are far apart.
fn rough_normal(points: &[Point]) -> Vector {
    let longest = |a: Vector, b: Vector| if b.length_squared() > a.length_squared() { b } else { a };
    let offsets = points.iter().map(|point| *point - points[0]);
    let along = offsets.clone().fold(Vector::ZERO, longest).normalize_or(Vector::X);
    let normal = offsets.map(|offset| along.cross(offset)).fold(Vector::ZERO, longest);
    let normal = normal.normalize_or(along.any_orthonormal_vector());
    normal * normal.z.signum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plane_is_seen_at_true_size_and_a_solid_is_not_flat() {
        let tilted = [Point::X, Point::Y, Point::Z, Point::new(1.0, 1.0, -1.0)];
        let view = View::of(&tilted);
        let seen = |point| view.project(point).truncate();
        assert!(view.flat && (seen(tilted[0]).distance(seen(tilted[2])) - 2_f64.sqrt()).abs() < 1e-12);
        assert!(!View::of(&[Point::ZERO, Point::X, Point::Y, Point::Z]).flat);
        assert_eq!(View::of(&[]), View { right: Vector::X, up: Vector::Y, flat: true });
    }
}
