//! One sentence on how far some joints are from G2.

use super::{Joint, MAX_CURVATURE_JUMP, MAX_KINK};

/// Says how many of `joints`, which should all be smooth, are not G2, by how much, and where the worst are.
/// `name` names the curve that a joint's number stands for.
pub fn describe_mismatch(joints: &[(usize, Joint)], name: impl Fn(usize) -> String) -> String {
    let total = joints.len();
    let faults = joints.iter().filter(|(_, joint)| !joint.is_g2()).count();
    if faults == 0 {
        return format!("all {total} smooth joints are G2");
    }
    let beyond = |limit: f64, measure: fn(&Joint) -> f64, what: &str, show: fn(f64) -> String| {
        let mut found: Vec<_> = joints.iter().filter(|(_, joint)| measure(joint) > limit).collect();
        found.sort_by(|a, b| measure(&a.1).total_cmp(&measure(&b.1)));
        let (curve, worst) = found.last()?;
        let median = show(measure(&found[found.len() / 2].1));
        let [x, y, _] = worst.point().to_array().map(|value| (value * 1e3).round() / 1e3 + 0.0);
        let (count, most, curve) = (found.len(), show(measure(worst)), name(*curve));
        Some(format!("the {what} jumps at {count} (median {median}, most {most} in {curve} at ({x}, {y}))"))
    };
    let parts = [
        beyond(MAX_CURVATURE_JUMP, |joint| joint.jump, "curvature", |jump| format!("{:.1}%", 100.0 * jump)),
        beyond(MAX_KINK, |joint| joint.turn, "tangent", |turn| format!("{:.2}°", turn.to_degrees())),
    ];
    let parts: Vec<_> = parts.into_iter().flatten().collect();
    format!("{faults} of {total} smooth joints are not G2: {}", parts.join("; "))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Point, Segment};

    #[test]
    fn counts_and_places_the_faults() {
        let line = Segment::line(Point::new(-1., 0., 0.), Point::ZERO);
        let bend = |y| Segment::quadratic([Point::ZERO, Point::X, Point::new(2., y, 0.)]);
        let joints = [0.0, 0.1, 1.0].map(|y| Joint::between(&line, &bend(y), 1.0));
        let joints: Vec<_> = joints.into_iter().enumerate().collect();
        assert_eq!(describe_mismatch(&joints[..1], |_| unreachable!()), "all 1 smooth joints are G2");
        assert_eq!(
            describe_mismatch(&joints, |curve| format!("curve {curve}")),
            "2 of 3 smooth joints are not G2: \
             the curvature jumps at 2 (median 50.0%, most 50.0% in curve 2 at (0, 0))"
        );
    }
}
