//! What makes a G2 spline unfair all the same: a new wave, a jump hidden in a short length, or a spike.

use fairline_model::Vector;

use crate::solver::Settings;
use crate::spline::Spline;
use crate::target::Target;

/// A change of curvature within this many tolerances of a joint looks like a jump at it.
const INSTANT: f64 = 1.0;
/// So does one within this share of a long segment.
const INSTANT_SHARE: f64 = 0.025;
/// The curvature round a joint is read at these multiples of that length.
const AROUND: [f64; 3] = [1.0, 4.0, 8.0];
/// The share of the curvature round a joint that may arrive at once.
const MAX_SUDDEN_SHARE: f64 = 0.52;
/// The same within a share of a long segment, where we choose the nodes and can be stricter.
const MAX_STEEP_SHARE: f64 = 0.3;
/// A bend with a radius under this many tolerances is a rounded corner, in which all change is sudden.
const ROUNDED_CORNER: f64 = 8.5;

/// Curvature may peak at this many times the sharpest that the target shows nearby.
const MAX_PEAK: f64 = 3.0;

/// The segment to blame for each flaw.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Flaws {
    pub wave: Option<usize>,
    /// Those with a cliff or a spike.
    pub rough: Vec<usize>,
}

impl Flaws {
    pub fn of(spline: &Spline, target: &Target, settings: &Settings) -> Self {
        let steepest = if settings.guess_is_input { MAX_SUDDEN_SHARE } else { MAX_STEEP_SHARE };
        let cliffs = (0..spline.nodes.len()).filter_map(|node| cliff(spline, node, target.size, steepest));
        let mut rough: Vec<_> =
            cliffs.chain((0..spline.segments()).filter(|&i| has_spike(spline, i, target))).collect();
        rough.sort_unstable();
        rough.dedup();
        Self { wave: target.lobes.extra_wave(spline), rough }
    }

    /// Zero if there are none. A wave shows in the outline itself, the others only in its comb.
    pub fn severity(&self) -> usize {
        2 * usize::from(self.wave.is_some()) + self.rough.len()
    }

    /// In rising order.
    pub fn segments(&self) -> Vec<usize> {
        let mut segments: Vec<_> = self.rough.iter().copied().chain(self.wave).collect();
        segments.sort_unstable();
        segments.dedup();
        segments
    }
}

/// Whether `segment` doubles back where the target does not. Distance cannot see that, nor can a joint.
pub(crate) fn folds(spline: &Spline, segment: usize, target: &Target) -> bool {
    const STEPS: usize = 16;
    /// The cosine of a turn, within two steps, that is as good as a cusp.
    const REVERSAL: f64 = -0.8;
    /// A hairpin this many tolerances away excuses it.
    const NEARBY: f64 = 5.0;
    let [a, b, c, d] = spline.points(segment);
    if (b - a).dot(c - b) > 0.0 && (c - b).dot(d - c) > 0.0 {
        return false;
    }
    let (cubic, (from, to)) = (spline.cubic(segment), spline.stations(segment));
    let ways: [_; STEPS + 1] =
        std::array::from_fn(|i| cubic.velocity(i as f64 / STEPS as f64).normalize_or_zero());
    ways.windows(3).any(|ways| ways[0].dot(ways[2]) < REVERSAL)
        && target.tips(from - NEARBY, to + NEARBY).next().is_none()
}

/// Whether `segment` bends somewhere far more sharply than the target gives it reason to.
fn has_spike(spline: &Spline, segment: usize, target: &Target) -> bool {
    const STEPS: usize = 24;
    let (cubic, (from, to), length) =
        (spline.cubic(segment), spline.stations(segment), spline.length(segment));
    // A peak of less than this is lost in the segment's own curvature, or in the tolerance.
    let harmless = (2.0 * spline.turning(segment) / length + 16.0 / (length * length)).max(2.0 / target.size);
    let (mut passed, mut behind, mut rising, mut peak) = (0.0, cubic.at(0.0), true, 0.0);
    let mut peaks = Vec::new();
    for step in 0..=STEPS {
        let t = step as f64 / STEPS as f64;
        let (point, curvature) = (cubic.at(t), cubic.bend(t).length());
        if rising && curvature < peak && peak > harmless {
            peaks.push((passed, peak));
        }
        (passed, behind, rising, peak) =
            (passed + point.distance(behind), point, curvature >= peak, curvature);
    }
    peaks.extend((rising && peak > harmless).then_some((passed, peak)));
    peaks.iter().any(|(at, peak)| {
        *peak > MAX_PEAK * target.sharpest(from + (to - from) * at / passed, 0.1 * (to - from))
    })
}

/// The steeper side of `node`, if most of the curvature round it arrives at once.
fn cliff(spline: &Spline, node: usize, size: f64, steepest: f64) -> Option<usize> {
    let sides = spline.beside(node);
    let imposed = |side: usize| {
        if sides[side].is_some() { Some(Vector::ZERO) } else { Some(spline.end_bends[side]?.bend) }
    };
    let imposed = [imposed(0)?, imposed(1)?];
    let is_sudden = |reach: [f64; 2], share: f64| {
        let read = |side: usize, times: f64| match sides[side] {
            Some(segment) => bend_away(spline, segment, side, times * reach[side]),
            None => imposed[side],
        };
        let near = [read(0, 1.0), read(1, 1.0)];
        let change = near[0].distance(near[1]);
        if change * size < share {
            return None;
        }
        let around =
            (0..2).flat_map(|side| AROUND.map(|times| read(side, times).length())).fold(0.0, f64::max);
        let at = read(usize::from(sides[1].is_some()), 0.0);
        let steeper = usize::from(near[1].distance(at) > near[0].distance(at));
        (change > share * around && around * ROUNDED_CORNER < 1.0)
            .then(|| sides[steeper].or(sides[1 - steeper]))?
    };
    let in_proportion =
        sides.map(|segment| segment.map_or(0.0, |segment| INSTANT_SHARE * spline.length(segment)));
    is_sudden([INSTANT; 2], MAX_SUDDEN_SHARE).or_else(|| is_sudden(in_proportion, steepest))
}

/// The bend at `distance` from the end (side 0) or the start (side 1) of `segment`, or zero past the spline.
fn bend_away(spline: &Spline, mut segment: usize, side: usize, mut distance: f64) -> Vector {
    /// Parameters, from the near end, between which length is taken as even.
    const STEPS: [f64; 11] = [0.0, 0.01, 0.03, 0.06, 0.1, 0.17, 0.27, 0.4, 0.6, 0.8, 1.0];
    let parameter = |share: f64| if side == 0 { 1.0 - share } else { share };
    for _ in 0..spline.segments() {
        let cubic = spline.cubic(segment);
        let mut behind = cubic.at(parameter(0.0));
        for step in STEPS.windows(2) {
            let ahead = cubic.at(parameter(step[1]));
            let length = behind.distance(ahead);
            if distance < length {
                return cubic.bend(parameter(step[0] + (step[1] - step[0]) * distance / length));
            }
            (distance, behind) = (distance - length, ahead);
        }
        let node = if side == 0 { segment } else { spline.next(segment) };
        let Some(next) = spline.beside(node)[side] else { break };
        segment = next;
    }
    spline.end_bends[side].map_or(Vector::ZERO, |end| end.bend)
}
