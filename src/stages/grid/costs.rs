//! What a choice of grid points costs. The unit is one joint that is no longer G2; lengths are in steps.

use fairline_model::glam::DVec2;
use fairline_model::measure::{MAX_CURVATURE_JUMP, MAX_KINK, Polyline};
use fairline_model::{Chain, Frame, Segment};

use super::Step;
use super::candidates::{Goal, Knot, Outline};

/// Places on each segment, ends included, where its distance from the original is estimated.
const SAMPLES: usize = 13;
/// A joint counts as G2 only this far within the limits, so that any program's arithmetic agrees.
const MARGIN: f64 = 0.98;
/// For having a kink at all, and for each multiple of [`MAX_KINK`]: a kink of one degree costs three joints.
const KINK: (f64, f64) = (0.5, 0.15);
/// For a jump as large as the curvature round about: a jump of a quarter costs one joint more.
const JUMP: f64 = 4.0;
/// For moving a point by one step, squared. Small, so that it only decides between equally smooth choices.
const MOVE: f64 = 0.005;
/// For moving a node one step across its tangent, squared: that changes a stem or tilts a line.
const SWAY: f64 = 1.0;
/// For bending the wrong way at the end of a segment that had no inflection.
const WAVE: f64 = 0.5;
/// For a corner that falls under the corner angle, which a later run would take for a kink and smooth away.
const LOST_CORNER: f64 = 10.0;
/// For a handle or a line that vanishes or turns round.
const COLLAPSE: f64 = 20.0;
/// For leaving the tolerance at all, and for each step beyond it. It outweighs any gain in smoothness.
const EXCESS: (f64, f64) = (50.0, 500.0);

/// Signed distances from the original, at the samples of a segment.
pub(super) type Offsets = [f64; SAMPLES];

/// How a segment ends.
#[derive(Clone, Copy, Default)]
pub(super) struct End {
    tangent: DVec2,
    curvature: f64,
}

/// What is known of one segment before any choice.
pub(super) struct Span {
    degree: usize,
    controls: [DVec2; 4],
    offsets: Offsets,
    normals: [DVec2; SAMPLES],
    /// The sign of its curvature, or zero if it has an inflection.
    sense: f64,
    /// Its largest curvature at an end or in the middle, or the least that counts on a chain of this size.
    pub bend: f64,
    least_bend: f64,
}

pub(super) fn spans(outline: &Outline, chain: &Chain, original: &Polyline, step: Step) -> Vec<Span> {
    let frames = |segment: &Segment| -> [_; SAMPLES] { std::array::from_fn(|k| segment.frame(parameter(k))) };
    let frames: Vec<_> = chain.segments.iter().map(frames).collect();
    let points: Vec<_> = frames.iter().flatten().map(|frame| frame.point).collect();
    let distances: Vec<_> = original.distances(&points).collect();
    // A step along the normal leads further from the original on one side of it only.
    let normals = frames.iter().flatten().map(|frame| frame.tangent.truncate().perp().extend(0.0));
    let probes: Vec<_> =
        points.iter().zip(normals).zip(&distances).map(|((p, normal), d)| *p + normal * *d).collect();
    let signed =
        original.distances(&probes).zip(&distances).map(|(probed, d)| d.copysign(probed - d) / step.0);
    let signed: Vec<_> = signed.collect();
    let least_bend = outline.size.recip();
    let span = |(index, frames): (usize, &[Frame; SAMPLES])| {
        let bends = [0, SAMPLES / 2, SAMPLES - 1].map(|k| frames[k].bend.z * step.0);
        let turns =
            |sign: f64| f64::from(bends.iter().any(|bend| sign * bend > MAX_CURVATURE_JUMP * least_bend));
        Span {
            degree: outline.degrees[index],
            controls: outline.ideal(index),
            offsets: std::array::from_fn(|k| signed[index * SAMPLES + k]),
            normals: frames.map(|frame| frame.tangent.truncate().perp()),
            sense: turns(1.0) - turns(-1.0),
            bend: bends.iter().fold(least_bend, |most, bend| most.max(bend.abs())),
            least_bend,
        }
    };
    frames.iter().enumerate().map(span).collect()
}

fn parameter(sample: usize) -> f64 {
    sample as f64 / (SAMPLES - 1) as f64
}

impl Span {
    /// The offsets if the segment starts at `from`, to first order. Add [`Span::end_offsets`].
    pub(super) fn start_offsets(&self, from: &Knot) -> Offsets {
        let moves = [from.node - self.controls[0], from.after - self.controls[1]];
        std::array::from_fn(|k| {
            let (t, s) = (parameter(k), 1.0 - parameter(k));
            let [node, handle] =
                [[s, 0.0], [s * s, 2.0 * s * t], [s * s * s, 3.0 * s * s * t]][self.degree - 1];
            self.offsets[k] + self.normals[k].dot(node * moves[0] + handle * moves[1])
        })
    }

    /// What ending at `to` adds to the offsets.
    pub(super) fn end_offsets(&self, to: &Knot) -> Offsets {
        let moves = [to.node - self.controls[3], to.before - self.controls[2]];
        std::array::from_fn(|k| {
            let (t, s) = (parameter(k), 1.0 - parameter(k));
            let [node, handle] = [[t, 0.0], [t * t, 0.0], [t * t * t, 3.0 * t * t * s]][self.degree - 1];
            self.normals[k].dot(node * moves[0] + handle * moves[1])
        })
    }

    /// The two ends of the segment with these `controls`, and what its own shape costs.
    pub(super) fn shape(&self, controls: &[DVec2; 4]) -> ([End; 2], f64) {
        let n = self.degree;
        let (start, start_cost) = self.end(controls, [0, 1, n.min(2)], 1.0);
        let (end, end_cost) = self.end(controls, [n, n - 1, n.saturating_sub(2)], -1.0);
        ([start, end], start_cost + end_cost)
    }

    /// One end, from the control points that lead inwards from it; `sign` is negative if they run backwards.
    #[inline]
    fn end(&self, controls: &[DVec2; 4], [at, next, beyond]: [usize; 3], sign: f64) -> (End, f64) {
        let (leg, ideal) = (controls[next] - controls[at], self.controls[next] - self.controls[at]);
        if leg.dot(ideal) <= 0.0 {
            let tangent = sign * (controls[beyond] - controls[at]).normalize_or_zero();
            return (End { tangent, curvature: 0.0 }, if ideal == DVec2::ZERO { 0.0 } else { COLLAPSE });
        }
        let inverse = leg.length_recip();
        let tangent = sign * leg * inverse;
        let turn = tangent.perp_dot(controls[beyond] - controls[next]);
        let curvature = [0.0, 0.5, 2.0 / 3.0][self.degree - 1] * turn * inverse * inverse;
        let is_wave = self.sense * curvature < -MAX_CURVATURE_JUMP * self.least_bend;
        (End { tangent, curvature }, if is_wave { WAVE } else { 0.0 })
    }
}

/// What is to be kept at one joint.
pub(super) struct JointCost {
    pub goal: Goal,
    /// The curvature round about, which a jump is seen against.
    pub bend: f64,
    pub least_bend: f64,
    /// Of the corner angle.
    pub corner_cosine: f64,
}

impl JointCost {
    #[inline]
    pub(super) fn of(&self, before: &End, after: &End) -> f64 {
        let kink = before.tangent.perp_dot(after.tangent).abs() / MAX_KINK;
        match self.goal {
            Goal::Corner if before.tangent.dot(after.tangent) >= self.corner_cosine => return LOST_CORNER,
            Goal::Corner | Goal::Nothing => return 0.0,
            Goal::Tangent => return of_kink(kink),
            Goal::Curvature => {}
        }
        let jump = (before.curvature - after.curvature).abs();
        let scale = before.curvature.abs().max(after.curvature.abs()).max(self.least_bend);
        let is_g2 = kink <= MARGIN && jump <= MARGIN * MAX_CURVATURE_JUMP * scale;
        f64::from(!is_g2) + of_kink(kink) + JUMP * jump / self.bend
    }
}

/// For a turn of `kink` times [`MAX_KINK`].
#[inline]
pub(super) fn of_kink(kink: f64) -> f64 {
    if kink > MARGIN { KINK.0 + KINK.1 * kink } else { 0.0 }
}

/// For putting the knot `index` at `chosen`.
#[inline]
pub(super) fn of_knot(outline: &Outline, index: usize, chosen: &Knot) -> f64 {
    let ideal = &outline.knots[index];
    let moves = [chosen.before - ideal.before, chosen.node - ideal.node, chosen.after - ideal.after];
    let sway = outline.tangents[index].map_or(moves[1].length(), |tangent| tangent.perp_dot(moves[1]));
    MOVE * moves.iter().map(|moved| moved.length_squared()).sum::<f64>() + SWAY * sway * sway
}

/// For a segment whose offsets are the sums of `start` and `end`, and should stay within `limit`.
#[inline]
pub(super) fn of_straying(start: &Offsets, end: &Offsets, limit: f64) -> f64 {
    // A plain comparison, since `f64::max` is slowed by its care for NaN.
    let offsets = start.iter().zip(end).map(|(a, b)| (a + b).abs());
    let excess = offsets.fold(0.0, |most, offset| if offset > most { offset } else { most }) - limit;
    if excess > 0.0 { EXCESS.0 + EXCESS.1 * excess } else { 0.0 }
}
