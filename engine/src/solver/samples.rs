//! Points of the target, each with its foot on the spline.

use fairline_model::Vector;

use crate::cubic::Cubic;
use crate::spline::{Hold, Spline};
use crate::target::{Target, Witness};

/// Samples per segment while solving. The error of a good cubic has about four humps.
const SOLVING: usize = 8;
/// Vertices per segment while solving: a few of a polyline, and more of measured points, to average noise.
const SOLVING_VERTICES: usize = 8;
const SOLVING_POINTS: usize = 48;
/// Samples per segment while checking, besides every vertex: they find a hump's top to two percent.
const CHECKING: usize = 32;
/// The weight of a sample between measured points, which only guards against swinging out.
const GUIDE_WEIGHT: f64 = 0.05;
/// The tip of a measured hairpin may lie between two points, and so this many tolerances beyond both.
const MEASURED_TIP_SLACK: f64 = 3.0;
/// How far, in tolerances, the tangent that stands in for the curve at a foot may be from it.
const FOOT_ACCURACY: f64 = 0.0015;
/// Enough Newton steps to cross a segment and settle in the next.
const MAX_FOOT_STEPS: usize = 10;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    pub witness: Witness,
    /// Of the squared distance in the objective.
    pub weight: f64,
    /// How much reweighting has raised that.
    pub emphasis: f64,
    pub segment: usize,
    pub t: f64,
    /// Whether it is the tip of a hairpin. Its foot is then where the spline reaches farthest that way.
    pub is_tip: bool,
    /// The unit tangent at the foot, or the way that a tip points.
    pub tangent: Vector,
    /// From the sample to the spline, across the tangent.
    pub offset: Vector,
    /// The distance, as a share of the slack.
    pub error: f64,
}

/// The few samples that a spline is solved on.
pub(crate) fn for_solving(spline: &Spline, target: &Target) -> Vec<Sample> {
    let most = if target.is_measured() { SOLVING_POINTS } else { SOLVING_VERTICES };
    gather(spline, target, SOLVING, most, false)
}

/// The samples over `limit`, out of many: every point, and those along what the spline may take of a line.
pub(crate) fn failing(spline: &Spline, target: &Target, limit: f64) -> Vec<Sample> {
    /// What the spline may bow between two samples of a dense target, in tolerances.
    const BOW: f64 = 0.05;
    let mut samples = gather(spline, target, CHECKING, usize::MAX, true);
    let fails = |sample: &Sample| sample.error > limit || sample.error.is_nan();
    if !target.is_cloud() {
        samples.retain(fails);
        return samples;
    }
    let (mut failing, mut suspects, cubics) = (Vec::new(), Vec::new(), cubics(spline));
    for (i, sample) in samples.iter().enumerate() {
        let around = &samples[i.saturating_sub(1)..samples.len().min(i + 2)];
        let room = limit - BOW - around.iter().map(|other| other.offset.length()).fold(0.0, f64::max);
        let points = target.scattered(sample.witness.station, room).filter(|_| !sample.is_tip);
        suspects
            .extend(points.map(|point| Sample { witness: Witness { point, ..sample.witness }, ..*sample }));
        locate_on(spline, &cubics, &mut suspects);
        suspects.push(*sample);
        failing.extend(suspects.drain(..).filter(fails));
    }
    failing
}

fn gather(spline: &Spline, target: &Target, least: usize, most: usize, with_lines: bool) -> Vec<Sample> {
    let mut samples = Vec::with_capacity(spline.segments() * (least + 2));
    let mut witnesses = Vec::with_capacity(least + 2);
    let line_part = |node: usize| match (spline.nodes[node].hold, spline.nodes[node].home) {
        (Hold::Line(line), Some(home)) => {
            let (far, own) = (home.station + line.room * line.rate, spline.nodes[node].station);
            // Where the line has grown, it must be near what it now covers.
            let edge = if with_lines {
                far
            } else if (own - home.station) * line.room < 0.0 {
                home.station
            } else {
                own
            };
            Some(target.vertices(edge.min(own), edge.max(own)))
        }
        _ => None,
    };
    let thinned = |vertices: std::ops::Range<isize>| {
        let stride = if with_lines { 1 } else { vertices.len() / 4 + 1 };
        vertices.step_by(stride).map(|i| target.vertex(i))
    };
    for segment in 0..spline.segments() {
        let (from, to) = spline.stations(segment);
        witnesses.clear();
        witnesses.extend(line_part(segment).into_iter().flat_map(thinned));
        target.witnesses(from, to, least, most, &mut witnesses);
        witnesses.extend(line_part(spline.next(segment)).into_iter().flat_map(thinned));
        if spline.nodes[spline.next(segment)].hold == Hold::Mirror {
            witnesses.push(target.at(to));
        }
        let firm = witnesses.iter().filter(|w| w.slack == 1.0).count().max(3);
        let weight = (firm as f64).recip();
        let sample = |witness: Witness| Sample {
            witness,
            weight: if witness.slack == 1.0 { weight } else { GUIDE_WEIGHT * weight / witness.slack.powi(2) },
            emphasis: 1.0,
            segment,
            t: ((witness.station - from) / (to - from).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0),
            is_tip: false,
            tangent: Vector::X,
            offset: Vector::ZERO,
            error: 0.0,
        };
        samples.extend(witnesses.iter().copied().map(sample));
        samples.extend(target.tips(from, to).map(|tip| {
            let slack = if target.is_measured() { MEASURED_TIP_SLACK } else { 1.0 };
            let witness = Witness { point: tip.point, station: tip.station, slack };
            Sample { is_tip: true, tangent: tip.outwards, weight, ..sample(witness) }
        }));
    }
    locate(spline, &mut samples);
    samples
}

/// Moves every foot to the nearest point of `spline` in its neighbourhood.
pub(crate) fn locate(spline: &Spline, samples: &mut [Sample]) {
    locate_on(spline, &cubics(spline), samples);
}

/// Each segment, with the square of the step of its parameter over which it is as good as its tangent.
fn cubics(spline: &Spline) -> Vec<(Cubic, f64)> {
    let cubics = (0..spline.segments()).map(|i| spline.cubic(i));
    cubics.map(|cubic| (cubic, 2.0 * FOOT_ACCURACY / cubic.greatest_acceleration())).collect()
}

#[inline]
fn locate_on(spline: &Spline, cubics: &[(Cubic, f64)], samples: &mut [Sample]) {
    let runs_on = |node: usize| matches!(spline.nodes[node].hold, Hold::Line(_) | Hold::Mirror);
    let runs_on = [runs_on(0), runs_on(spline.nodes.len() - 1)];
    for sample in samples {
        if sample.is_tip {
            locate_tip(spline, cubics, sample);
        } else {
            locate_one(cubics, spline.lap.is_some(), runs_on, sample);
        }
    }
}

fn locate_tip(spline: &Spline, cubics: &[(Cubic, f64)], sample: &mut Sample) {
    let outwards = sample.tangent;
    for _ in 0..MAX_FOOT_STEPS {
        let (cubic, _) = &cubics[sample.segment];
        sample.t = cubic.summit(outwards, sample.t);
        let rise = cubic.velocity(sample.t).dot(outwards);
        let onwards = match sample.t {
            0.0 if rise < 0.0 => spline.beside(sample.segment)[0],
            1.0 if rise > 0.0 => spline.beside(spline.next(sample.segment))[1],
            _ => None,
        };
        let Some(segment) = onwards else { break };
        (sample.segment, sample.t) = (segment, 1.0 - sample.t);
    }
    let beyond = (cubics[sample.segment].0.at(sample.t) - sample.witness.point).dot(outwards);
    (sample.offset, sample.error) = (outwards * beyond, beyond.abs() / sample.witness.slack);
}

#[inline]
fn locate_one(cubics: &[(Cubic, f64)], closed: bool, runs_on: [bool; 2], sample: &mut Sample) {
    let last = cubics.len() - 1;
    let (mut segment, mut t) = (sample.segment, sample.t);
    for step in 1..=MAX_FOOT_STEPS {
        let (cubic, straight) = &cubics[segment];
        let (offset, velocity) = (cubic.at(t) - sample.witness.point, cubic.velocity(t));
        let (along, speed_squared) = (offset.dot(velocity), velocity.length_squared());
        // Near enough that the distance to the tangent is the distance to the curve.
        let overshoot = along / speed_squared.max(f64::MIN_POSITIVE);
        let slides = overshoot * overshoot <= *straight && (0.0..=1.0).contains(&(t - overshoot));
        let found = slides || along * overshoot <= 1e-3 + 0.01 * offset.length_squared();
        let (back, forth) = (t == 0.0 && along > 0.0, t == 1.0 && along < 0.0);
        let off_end = !closed && (back && segment == 0 || forth && segment == last);
        if found || off_end || step == MAX_FOOT_STEPS {
            let tangent = velocity * speed_squared.max(f64::MIN_POSITIVE).sqrt().recip();
            let across = offset - velocity * overshoot;
            let t = if slides { t - overshoot } else { t };
            let gap = if found || off_end && runs_on[usize::from(forth)] { across } else { offset };
            (sample.segment, sample.t, sample.tangent, sample.offset) = (segment, t, tangent, across);
            sample.error = gap.length() / sample.witness.slack;
            return;
        }
        if back {
            (segment, t) = (if segment == 0 { last } else { segment - 1 }, 1.0);
        } else if forth {
            (segment, t) = (if segment == last { 0 } else { segment + 1 }, 0.0);
        } else {
            t = (t + cubic.foot_step(t, offset, velocity)).clamp(0.0, 1.0);
        }
    }
}

/// The largest error; infinite if any is not a number.
pub(crate) fn worst(samples: &[Sample]) -> f64 {
    samples.iter().map(|s| if s.error.is_nan() { f64::INFINITY } else { s.error }).fold(0.0, f64::max)
}

/// Gives each node the station that it now faces. Returns the largest shift, as a share of a segment.
pub(crate) fn restation(spline: &mut Spline, target: &Target) -> f64 {
    let mut largest = 0.0_f64;
    for i in 0..spline.nodes.len() {
        let node = spline.nodes[i];
        let [behind, ahead] =
            spline.beside(i).map(|segment| segment.map_or(f64::INFINITY, |segment| spline.span(segment)));
        // An end of the spline has no neighbour to stop it, so it may move as far out as in.
        let [behind, ahead] =
            [behind, ahead].map(|span| if span.is_finite() { span } else { behind.min(ahead) });
        let station = match (node.hold, node.home) {
            (Hold::Line(line), Some(home)) if node.slid() * line.room >= 0.0 => {
                home.station + node.slid() * line.rate
            }
            (Hold::Free | Hold::Level | Hold::Line(_), _) => {
                let reach = 0.1 * behind.min(ahead);
                let mut station = node.station;
                for _ in 0..3 {
                    let (back, forth) = (target.at(station - reach).point, target.at(station + reach).point);
                    let rate = 2.0 * reach / back.distance(forth).max(1e-3 * reach).max(f64::MIN_POSITIVE);
                    let direction = (forth - back).normalize_or(node.tangent);
                    let shift = (node.point - target.at(station).point).dot(direction) * rate;
                    station =
                        (station + shift).max(node.station - 0.8 * behind).min(node.station + 0.8 * ahead);
                    if shift.abs() < 0.1 * reach {
                        break;
                    }
                }
                station
            }
            _ => node.station,
        };
        let station = match (spline.beside(i), node.hold) {
            ([None, _], Hold::Line(_)) => station.min(node.station + 0.95 * ahead),
            ([_, None], Hold::Line(_)) => station.max(node.station - 0.95 * behind),
            _ => station.max(node.station - 0.95 * behind).min(node.station + 0.95 * ahead),
        };
        largest = largest.max((station - node.station).abs() / behind.min(ahead));
        spline.nodes[i].station = station;
    }
    largest
}
