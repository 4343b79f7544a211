//! The tips of hairpins. A curve that shoots past one is still near every point of its target, so distance
//! alone cannot hold it back.

use fairline_model::{Point, Vector};

use crate::cubic::angle;
use crate::target::Target;

/// A hairpin is judged by arms this many tolerances long. One too wide to show within them cannot be overshot.
const ARM: f64 = 5.0;
/// The least turn between the arms, in radians.
const HAIRPIN: f64 = 2.1;
/// Arms that wander, as through noise, end nearer than this share of their length and make no hairpin.
const DIRECT: f64 = 0.6;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tip {
    pub point: Point,
    pub station: f64,
    /// The unit direction in which it points.
    pub outwards: Vector,
}

/// Whether every edge is within sixty degrees of the chord, which rules out hairpins quickly.
pub(crate) fn heads_one_way(points: &[Point]) -> bool {
    let way = (points[points.len() - 1] - points[0]).normalize_or_zero();
    let along = |edge: Vector| edge.dot(way) * edge.dot(way).abs() > 0.25 * edge.length_squared();
    points.windows(2).all(|edge| along(edge[1] - edge[0]))
}

/// The tips of `target`, by rising station.
pub(crate) fn tips(target: &Target) -> Vec<Tip> {
    let (mut found, mut sharpest): (Vec<Tip>, f64) = (Vec::new(), 0.0);
    let inner = target.inner_vertices();
    let reachable = target.vertices(-ARM, target.length() + ARM);
    let (mut behind, mut ahead) = (reachable.start.min(inner.start - 1), inner.start + 1);
    for number in inner {
        let own = target.vertex(number);
        while behind + 1 < number && target.vertex(behind + 1).station <= own.station - ARM {
            behind += 1;
        }
        ahead = ahead.max(number + 1);
        while ahead + 1 < reachable.end && target.vertex(ahead).station < own.station + ARM {
            ahead += 1;
        }
        let ends = [behind, ahead].map(|end| target.vertex(end));
        let [a, b] = ends.map(|end| own.point - end.point);
        let is_direct =
            |side: usize| [a, b][side].length() > DIRECT * (ends[side].station - own.station).abs();
        if a.dot(b) <= 0.0 || !is_direct(0) || !is_direct(1) {
            continue;
        }
        let (turn, outwards) = (angle(a, -b), (a.normalize() + b.normalize()).normalize());
        if turn <= HAIRPIN {
            continue;
        }
        let tip = Tip { point: own.point, station: own.station, outwards };
        match found.last_mut() {
            Some(last) if tip.station - last.station < ARM && last.outwards.dot(outwards) > 0.0 => {
                if turn > sharpest {
                    (last.outwards, sharpest) = (outwards, turn);
                }
                if (tip.point - last.point).dot(last.outwards) > 0.0 {
                    (last.point, last.station) = (tip.point, tip.station);
                }
            }
            _ => {
                found.push(tip);
                sharpest = turn;
            }
        }
    }
    found
}
