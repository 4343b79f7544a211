//! Rounds a contour to as few decimals as keep its joints what they are.

use std::collections::HashMap;

use fairline_model::Chain;
use fairline_model::measure::{Joint, MAX_CURVATURE_JUMP, MAX_KINK, joints};

/// The share of the tolerance that rounding may take.
const SHARE: f64 = 1e-3;
/// A value with no more decimals than this lies on some grid, and is kept.
const GRID_DECIMALS: i32 = 6;
/// Values that agree to this many decimals are one; past it, rounding saves nothing worth having.
const MAX_DECIMALS: i32 = 9;

pub(crate) fn round_to(value: f64, decimals: i32) -> f64 {
    let scale = 10_f64.powi(decimals);
    // Adding zero turns -0 into 0.
    (value * scale).round() / scale + 0.0
}

/// `chain` with short coordinates. Those that also occur in `old` keep all their digits.
pub(crate) fn shorten(chain: &Chain, old: &Chain, tolerance: f64, corner_angle: f64) -> Chain {
    let key = |value: f64| round_to(value, MAX_DECIMALS).to_bits();
    let is_short = |value: f64| round_to(value, GRID_DECIMALS) == value;
    let values = old.segments.iter().flat_map(|segment| segment.points()).flat_map(|p| [p.x, p.y]);
    let known: HashMap<_, _> = values.filter(|v| !is_short(*v)).map(|value| (key(value), value)).collect();
    let exact = joints(chain);
    let fewest = (-(SHARE * tolerance * 2_f64.sqrt()).log10()).ceil().clamp(0.0, MAX_DECIMALS.into()) as i32;
    for decimals in fewest..=MAX_DECIMALS {
        let round = |value: f64| match (known.get(&key(value)), round_to(value, MAX_DECIMALS)) {
            (Some(old), _) => *old,
            (None, near) if is_short(near) => near,
            _ => round_to(value, decimals),
        };
        let mut rounded = Chain::new(chain.segments.clone(), chain.closed);
        for point in rounded.segments.iter_mut().flat_map(|segment| segment.points_mut()) {
            (point.x, point.y) = (round(point.x), round(point.y));
        }
        let (found, mut pairs) = (joints(&rounded), chain.segments.iter().zip(&rounded.segments));
        if found.len() == exact.len()
            && exact.iter().zip(&found).all(|(exact, found)| is_as_good(exact, found, corner_angle))
            && pairs.all(|(exact, rounded)| exact.is_straight() == rounded.is_straight())
        {
            return rounded;
        }
    }
    Chain::new(chain.segments.clone(), chain.closed)
}

/// A G2 joint may lose half its margin, so that other programs' arithmetic still finds it G2.
fn is_as_good(exact: &Joint, found: &Joint, corner_angle: f64) -> bool {
    if exact.is_g2() {
        found.turn <= exact.turn.midpoint(MAX_KINK) && found.jump <= exact.jump.midpoint(MAX_CURVATURE_JUMP)
    } else {
        exact.class(corner_angle) == found.class(corner_angle)
    }
}

#[cfg(test)]
mod tests {
    use fairline_model::measure::CORNER_ANGLE;
    use fairline_model::{Point, Segment};

    use super::*;

    fn split_at(t: f64) -> Chain {
        let points = [(0., 0.), (30., 170.), (210., 290.), (400., 310.)].map(|(x, y)| Point::new(x, y, 0.));
        let (head, tail) = Segment::cubic(points).split(t);
        Chain::new(vec![head, tail], false)
    }

    #[test]
    fn a_short_segment_gets_the_digits_that_its_joint_needs() {
        let has_decimals = |chain: &Chain, decimals| {
            chain.segments.iter().flat_map(|s| s.points()).all(|p| round_to(p.x, decimals) == p.x)
        };
        let [long, short] =
            [1. / 3., 1. / 700.].map(|t| shorten(&split_at(t), &Chain::default(), 1.0, CORNER_ANGLE));
        assert!(has_decimals(&long, 3) && !has_decimals(&short, 4) && has_decimals(&short, 9));
        assert!(joints(&long)[0].is_g2() && joints(&short)[0].is_g2());
    }

    #[test]
    fn coordinates_that_were_read_keep_their_digits() {
        let chain = split_at(1. / 7.);
        assert_eq!(shorten(&chain, &chain, 1.0, CORNER_ANGLE).segments[1], chain.segments[1]);
    }
}
