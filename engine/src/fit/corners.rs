//! Finds the corners of measured points.
//!
//! A corner is a turn that the points beside it do not lead up to. A thinly sampled nose turns as sharply,
//! but its neighbours turn the same way, by amounts that die away quickly.

use std::f64::consts::PI;

use fairline_model::{Point, Vector};

use super::simplify::noise;
use crate::cubic::angle;
use crate::frame::diameter;

const DEGREE: f64 = PI / 180.0;
/// Directions are taken over arms this many times the noise, which blurs them by about two degrees.
const ARM_PER_NOISE: f64 = 60.0;
/// The range of an arm, in tolerances.
const SHORTEST_ARM: f64 = 1.0;
const LONGEST_ARM: f64 = 10.0;
/// A corner turns this many times what noise does.
const NOISE_MARGIN: f64 = 12.0;
/// A corner turns this many times what its neighbours do; a blunt one, which is likelier a slip, more.
const SHARP_CONTRAST: f64 = 4.0;
const BLUNT_CONTRAST: f64 = 7.0;
const BLUNT: f64 = 30.0 * DEGREE;
/// Two turns the same way are as likely a nose as a blunt edge, so more again is asked of them.
const BLUNT_EDGE_CONTRAST: f64 = 11.0;
/// Data tends to start at a corner, such as a trailing edge, so less is asked of a sharp seam.
const SEAM_CONTRAST: f64 = 2.0;
/// Beside a nose the points turn at least this much, and curvature falls by this factor in one step.
const NOSE_SHOULDER: f64 = 2.5 * DEGREE;
const NOSE_DECAY: f64 = 1.7;
/// A turn this sharp between steps this long a share of the data is a polygon's, whatever lies beside it.
const POLYGON_TURN: f64 = 80.0 * DEGREE;
const POLYGON_STEP: f64 = 0.15;
/// One such step is enough if it is this many times the other: no curve is sampled so.
const LOPSIDED: f64 = 8.0;

#[derive(Clone, Copy, Default)]
struct Turn {
    angle: f64,
    axis: Vector,
    /// The lengths of the two arms.
    arms: [f64; 2],
}

impl Turn {
    fn curvature(&self) -> f64 {
        self.angle / (self.arms[0] + self.arms[1]).max(f64::MIN_POSITIVE)
    }
}

struct Walk<'a> {
    points: &'a [Point],
    /// For each point, the first one an arm behind it and the first one an arm ahead.
    steps: [Vec<Option<u32>>; 2],
}

impl<'a> Walk<'a> {
    fn new(points: &'a [Point], closed: bool, arm: f64) -> Self {
        let count = points.len();
        let steps = [0, 1].map(|ahead| {
            let index = |k: usize| if ahead == 1 { k % count } else { count - 1 - k % count };
            let (mut found, mut reach) = (vec![None; count], 0);
            for k in 0..count {
                let limit = if closed { k + count / 2 + 1 } else { count };
                reach = (reach.max(k + 1)..limit)
                    .find(|&j| points[index(j)].distance(points[index(k)]) >= arm)
                    .unwrap_or(limit);
                found[index(k)] = (reach < limit).then(|| index(reach) as u32);
            }
            found
        });
        Self { points, steps }
    }

    fn step(&self, from: usize, side: usize) -> Option<usize> {
        self.steps[side][from].map(|i| i as usize)
    }

    fn turn_of(&self, behind: usize, at: usize, ahead: usize) -> Turn {
        let (a, b) = (self.points[at] - self.points[behind], self.points[ahead] - self.points[at]);
        Turn { angle: angle(a, b), axis: a.cross(b), arms: [a.length(), b.length()] }
    }

    fn turn(&self, at: usize) -> Option<Turn> {
        Some(self.turn_of(self.step(at, 0)?, at, self.step(at, 1)?))
    }

    /// The point within an arm of `at` that juts out farthest: in a thin wedge, not the one that turns most.
    fn apex(&self, at: usize) -> usize {
        let (Some(behind), Some(ahead)) = (self.step(at, 0), self.step(at, 1)) else { return at };
        let (count, own) = (self.points.len(), self.points[at]);
        let outwards =
            [behind, ahead].map(|i| (own - self.points[i]).normalize_or_zero()).iter().sum::<Vector>();
        let height = |i: usize| (self.points[i] - own).dot(outwards);
        let between = (1..(ahead + count - behind) % count).map(|k| (behind + k) % count);
        between.fold(at, |best, i| if height(i) > height(best) { i } else { best })
    }

    /// The turns one, two and three arms away on one side.
    fn flank(&self, at: usize, side: usize) -> [Option<Turn>; 3] {
        let mut path = [Some(at); 5];
        for k in 1..5 {
            path[k] = path[k - 1].and_then(|i| self.step(i, side));
        }
        std::array::from_fn(|k| {
            Some(self.turn_of(path[k + 2 * (1 - side)]?, path[k + 1]?, path[k + 2 * side]?))
        })
    }
}

/// The indices of the corners among `points`, which do not repeat. The ends of an open set are not listed.
pub(super) fn find(points: &[Point], closed: bool, tolerance: f64, corner_angle: f64) -> Vec<usize> {
    let (size, noise) = (diameter(points.iter()), noise(points).min(0.5 * tolerance));
    let walk = Walk::new(
        points,
        closed,
        (ARM_PER_NOISE * noise).clamp(SHORTEST_ARM * tolerance, LONGEST_ARM * tolerance),
    );
    let angles: Vec<f32> =
        (0..points.len()).map(|i| walk.turn(i).map_or(0.0, |turn| turn.angle as f32)).collect();
    let is_sharpest = |i: usize| {
        let beats = |side: usize| {
            let next = |j: &usize| Some((j + [points.len() - 1, 1][side]) % points.len());
            let mut within = std::iter::successors(next(&i), next)
                .take_while(|j| walk.step(i, side).is_some_and(|end| end != *j));
            within.all(|j| angles[j] < angles[i] || angles[j] == angles[i] && side == 1)
        };
        beats(0) && beats(1)
    };
    let is_corner = |&i: &usize| {
        let Some(turn) = walk.turn(i) else { return false };
        let shorter = turn.arms[0].min(turn.arms[1]);
        let longer = turn.arms[0].max(turn.arms[1]);
        let side = if longer > LOPSIDED * shorter { longer } else { shorter };
        if turn.angle > POLYGON_TURN.max(corner_angle) && side > POLYGON_STEP * size && is_sharpest(i) {
            return true;
        }
        let least = corner_angle.max(NOISE_MARGIN * noise / shorter);
        turn.angle > least
            && is_sharpest(i)
            && stands_out(turn, [walk.flank(i, 0), walk.flank(i, 1)], closed && i == 0, least)
    };
    let sharp = (0..points.len()).filter(|&i| f64::from(angles[i]) > corner_angle);
    let mut corners: Vec<_> = sharp.filter(is_corner).map(|i| walk.apex(i)).collect();
    corners.sort_unstable();
    corners.dedup();
    corners
}

/// Whether a turn stands out from its flanks, alone or as one of a pair, as at a blunt edge or a step.
fn stands_out(turn: Turn, flanks: [[Option<Turn>; 3]; 2], seam: bool, least: f64) -> bool {
    let alone = [[flanks[0][0], flanks[0][1]], [flanks[1][0], flanks[1][1]]];
    let paired = |side: usize| {
        let partner =
            flanks[side][0].filter(|partner| partner.angle > least.max(BLUNT) && turn.angle > BLUNT)?;
        let mut outer = alone;
        outer[side] = [flanks[side][1], flanks[side][2]];
        let same_way = partner.axis.dot(turn.axis) > 0.0;
        let contrast = if same_way { BLUNT_EDGE_CONTRAST } else { SHARP_CONTRAST };
        Some(contrasts(Turn { angle: turn.angle.min(partner.angle), ..turn }, outer, contrast))
    };
    let contrast = match turn.angle {
        sharp if seam && sharp > 2.0 * BLUNT => SEAM_CONTRAST,
        sharp if sharp > BLUNT => SHARP_CONTRAST,
        _ => BLUNT_CONTRAST,
    };
    contrasts(turn, alone, contrast) || (0..2).any(|side| paired(side) == Some(true))
}

fn contrasts(turn: Turn, flanks: [[Option<Turn>; 2]; 2], contrast: f64) -> bool {
    // Where its arms are longer than a neighbour's, the same curvature turns a point further.
    let expected = |beside: &Turn| {
        beside.angle.max((beside.curvature() * (turn.arms[0] + turn.arms[1])).min(3.0 * beside.angle))
    };
    let beside = flanks.iter().filter_map(|flank| flank[0].as_ref()).map(expected).reduce(f64::max);
    let is_shoulder = |flank: &[Option<Turn>; 2]| match flank {
        [Some(near), Some(far)] => {
            near.angle > NOSE_SHOULDER
                && near.axis.dot(turn.axis) > 0.0
                && near.curvature() > NOSE_DECAY * far.curvature()
        }
        _ => false,
    };
    beside.is_some_and(|beside| turn.angle > contrast * beside)
        && !(turn.angle > BLUNT && flanks.iter().all(is_shoulder))
}
