//! Tangents at measured points: those that the data gives, and Akima's estimate.

use fairline_model::{Break, Point, Vector};

use super::NEGLIGIBLE;

/// The unit tangent that `mark` asks for: its own, or else `heading` projected into the plane of its normal.
/// `None` if it gives neither, or `heading` runs along the normal.
pub(super) fn marked_tangent(mark: &Break, heading: Vector) -> Option<Vector> {
    if let Some(tangent) = mark.tangent {
        return tangent.try_normalize();
    }
    let projected = heading.reject_from_normalized(mark.normal?.try_normalize()?);
    (projected.length() > NEGLIGIBLE * heading.length()).then(|| projected.normalize())
}

/// The unit tangent at the middle of five points. Each chord beside it counts as much as the far side bends.
/// `None` where the points double back.
pub(super) fn akima(points: [Point; 5]) -> Option<Vector> {
    let [first, before, after, last] = [0, 1, 2, 3].map(|i| points[i + 1] - points[i]);
    let (early, late) = (first.cross(before).length(), after.cross(last).length());
    let noise = NEGLIGIBLE * (first.length() * before.length() + after.length() * last.length());
    // Both weights vanish on a line, and also where two lines meet.
    if early + late <= noise {
        return (before.normalize_or_zero() + after.normalize_or_zero()).try_normalize();
    }
    (late * before + early * after).try_normalize()
}

/// The unit tangent at `end`, towards `next`, from two more points on the parabola through the three.
pub(super) fn akima_at_end(end: Point, next: Point, third: Point) -> Option<Vector> {
    let beyond = |a: Point, b: Point, c: Point| 3.0 * (a - b) + c;
    let (next, third) = (next - end, third - end);
    let near = beyond(Point::ZERO, next, third);
    // On a line whose steps grow quickly the parabola doubles back.
    akima([beyond(near, Point::ZERO, next), near, Point::ZERO, next, third])
        .filter(|tangent| tangent.dot(next) > 0.0)
        .or(next.try_normalize())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn points<const N: usize>(rows: [[f64; 2]; N]) -> [Point; N] {
        rows.map(|[x, y]| Point::new(x, y, 0.0))
    }

    #[test]
    fn a_straight_side_decides_the_tangent() {
        assert_eq!(akima(points([[0., 0.], [1., 0.], [2., 0.], [3., 1.], [3., 3.]])), Some(Vector::X));
    }

    #[test]
    fn two_lines_share_the_tangent_evenly() {
        let tangent = akima(points([[-2., 0.], [-1., 0.], [0., 0.], [0., 5.], [0., 10.]])).unwrap();
        assert!(tangent.distance(Vector::new(1.0, 1.0, 0.0).normalize()) < 1e-15);
    }

    #[test]
    fn an_end_has_the_tangent_of_its_parabola() {
        let [a, b, c] = points([[1., 1.], [2., 4.], [3., 9.]]);
        assert!(akima_at_end(a, b, c).unwrap().distance(Vector::new(1.0, 2.0, 0.0).normalize()) < 1e-15);
    }

    #[test]
    fn an_end_never_points_away_from_its_neighbour() {
        let [a, b, c] = points([[0., 0.], [1., 0.], [9., 0.]]);
        assert_eq!(akima_at_end(a, b, c), Some(Vector::X));
    }
}
