//! Smooths the masters of a variable font so that they stay compatible, and still interpolate well.
//!
//! A smooth node stays smooth between two masters if its tangents are parallel in them, as at an extreme, or
//! if its handles have one ratio in both. So slanted nodes keep their ratio, and where any master needs a
//! node, the input of every master is cut at the same parameter and all are smoothed again.
//!
//! Weak spots: curvature does not interpolate linearly, so G2 masters have small jumps between them. Where a
//! curve leaves a line whose slant differs between masters, nothing keeps the ratio of handle to line. Between
//! masters of very different proportions, the rounds may end with the shape still beyond the tolerance.

use fairline_model::measure::{Polyline, each_joint};
use fairline_model::{Chain, Point, Segment};

use super::{smooth, smoothed};
use crate::{Options, Outcome};

/// Times that the masters are cut and smoothed again. Nodes still unmatched then are cut into the results.
const MAX_ROUNDS: usize = 4;
/// How closely, in tolerances, the shape halfway between masters is followed.
const FLATNESS: f64 = 0.03;
/// One part of a cut segment is at least this share of the longest, so that the cuts stay apart.
const LEAST_PART: f64 = 0.02;

/// For each segment, the rising parameters at which to cut it.
type Cuts = Vec<Vec<f64>>;

/// One master, smoothed.
struct Smoothed {
    /// What became of each segment.
    sources: Vec<Vec<Segment>>,
    deviation: f64,
    /// The joints that should be G2 and are not.
    faults: usize,
}

pub(crate) fn smooth_together(masters: &[&Chain], options: &Options) -> Vec<Outcome> {
    let count = masters.first().map_or(0, |chain| chain.segments.len());
    if masters.len() < 2 || masters.iter().any(|chain| chain.segments.len() != count) {
        return masters.iter().map(|chain| smooth(chain, options)).collect();
    }
    let mut options = Options { keep_balance: true, ..options.clone() };
    let mut inputs: Vec<Chain> = masters.iter().map(|&chain| chain.clone()).collect();
    let mut results: Vec<_> = inputs.iter().map(|chain| Smoothed::of(chain, &options)).collect();
    let rounds = if masters.iter().any(|chain| chain.keep_node_count) { 0 } else { MAX_ROUNDS };
    for _ in 0..rounds {
        let cuts = cuts_for_new_nodes(&results)
            .or_else(|| cuts_against_straying(&inputs, &results, options.tolerance));
        let Some(cuts) = cuts else { break };
        inputs.iter_mut().for_each(|chain| *chain = cut(chain, &cuts));
        options.joints = options.joints.map(|joints| renumbered(&joints, &cuts));
        results = inputs.iter().zip(&results).map(|(chain, last)| last.again(chain, &options)).collect();
    }
    (0..inputs[0].segments.len()).for_each(|source| make_alike(&mut results, source));
    let outcome = |(chain, result): (&&Chain, Smoothed)| {
        Outcome::new(chain, result.sources.concat(), result.deviation, &options)
    };
    masters.iter().zip(results).map(outcome).collect()
}

impl Smoothed {
    fn of(chain: &Chain, options: &Options) -> Self {
        let (sources, deviation) = smoothed(chain, true, options)
            .unwrap_or_else(|| (chain.segments.iter().map(|s| vec![s.clone()]).collect(), 0.0));
        let whole = Chain::new(sources.concat(), chain.closed);
        let faults = each_joint(&whole).filter(|joint| joint.is_fault(options.corner_angle)).count();
        Self { sources, deviation, faults }
    }

    /// The same master after a cut. It makes do with its nodes if it can, or they would pile up with each round.
    fn again(&self, chain: &Chain, options: &Options) -> Self {
        let mut frozen = chain.clone();
        frozen.keep_node_count = true;
        let frugal = Self::of(&frozen, options);
        if frugal.faults <= self.faults { frugal } else { Self::of(chain, options) }
    }
}

fn if_any(cuts: Cuts) -> Option<Cuts> {
    cuts.iter().any(|cuts| !cuts.is_empty()).then_some(cuts)
}

/// Cuts each segment as the master did that added most nodes to it.
fn cuts_for_new_nodes(results: &[Smoothed]) -> Option<Cuts> {
    let cuts = |source: usize| {
        let richest = results.iter().map(|result| &result.sources[source]).max_by_key(|parts| parts.len());
        richest.filter(|parts| parts.len() > 1).map(|parts| shares(parts)).unwrap_or_default()
    };
    if_any((0..results[0].sources.len()).map(cuts).collect())
}

/// Where the inner nodes of `parts` are, as shares of their length.
fn shares(parts: &[Segment]) -> Vec<f64> {
    let least = LEAST_PART * parts.iter().map(Segment::length).fold(f64::MIN_POSITIVE, f64::max);
    let lengths: Vec<_> = parts.iter().map(|part| part.length().max(least)).collect();
    let total: f64 = lengths.iter().sum();
    (1..parts.len()).map(|node| lengths[..node].iter().sum::<f64>() / total).collect()
}

/// Halves the curves that leave the tolerance halfway between one master and the next. Each master is within
/// it, but points may have slid far along one and not along the other; a node between pins them.
fn cuts_against_straying(inputs: &[Chain], results: &[Smoothed], tolerance: f64) -> Option<Cuts> {
    let mut cuts = vec![Vec::new(); inputs[0].segments.len()];
    for (old, new) in inputs.windows(2).zip(results.windows(2)) {
        let drawn = old[0].segments.iter().zip(&old[1].segments);
        let drawn = Polyline::new(drawn.flat_map(|(a, b)| halfway(a, b, tolerance)).collect());
        for (cuts, (a, b)) in cuts.iter_mut().zip(new[0].sources.iter().zip(&new[1].sources)) {
            if a[0].degree() > 1 && drawn.farthest_of_points(&halfway(&a[0], &b[0], tolerance)) > tolerance {
                *cuts = vec![0.5];
            }
        }
    }
    if_any(cuts)
}

/// Points along the average of two segments.
fn halfway(a: &Segment, b: &Segment, tolerance: f64) -> Vec<Point> {
    let steps = a.flattening_steps(FLATNESS * tolerance).max(b.flattening_steps(FLATNESS * tolerance)).max(1);
    (0..=steps).map(|step| step as f64 / steps as f64).map(|t| a.at(t).midpoint(b.at(t))).collect()
}

fn cut(chain: &Chain, cuts: &Cuts) -> Chain {
    let mut segments = Vec::new();
    for (segment, cuts) in chain.segments.iter().zip(cuts) {
        let (mut rest, mut done) = (segment.clone(), 0.0);
        for &t in cuts {
            let (head, tail) = rest.split((t - done) / (1.0 - done));
            segments.push(head);
            (rest, done) = (tail, t);
        }
        segments.push(rest);
    }
    chain.with_segments(segments)
}

/// The numbers that `joints` have after the `cuts`.
fn renumbered(joints: &[usize], cuts: &Cuts) -> Vec<usize> {
    joints.iter().map(|&joint| joint + cuts.iter().take(joint).map(Vec::len).sum::<usize>()).collect()
}

/// Gives one segment as many parts in every master, of the same degrees. No shape changes.
fn make_alike(results: &mut [Smoothed], source: usize) {
    let count = results.iter().map(|result| result.sources[source].len()).max().unwrap_or(0);
    for parts in results.iter_mut().map(|result| &mut result.sources[source]) {
        for _ in parts.len()..count {
            let longest = (0..parts.len()).max_by(|&a, &b| parts[a].reach().total_cmp(&parts[b].reach()));
            let longest = longest.unwrap_or(0);
            let (head, tail) = parts[longest].split(0.5);
            parts.splice(longest..=longest, [head, tail]);
        }
    }
    for part in 0..count {
        let degree = results.iter().map(|result| result.sources[source][part].degree()).max().unwrap_or(1);
        for parts in results.iter_mut().map(|result| &mut result.sources[source]) {
            parts[part] = parts[part].elevated(degree);
        }
    }
}

#[cfg(test)]
mod tests {
    use fairline_model::measure::{MAX_KINK, deviation, joints};

    use super::*;

    /// A stem, a bowl of two quarters whose handles reach `tension` of the way, and a stem.
    fn arch(width: f64, height: f64, tension: f64) -> Chain {
        let at = |x: f64, y: f64| Point::new(x * width, y * height, 0.0);
        let left = [at(-1.0, 0.0), at(-1.0, tension), at(-tension, 1.0), at(0.0, 1.0)];
        let right = [at(0.0, 1.0), at(0.6 * tension, 1.0), at(0.6, tension), at(0.6, 0.0)];
        let (up, down) = (Segment::line(at(-1.0, -0.2), left[0]), Segment::line(right[3], at(0.6, -1.0)));
        Chain::new(vec![up, Segment::cubic(left), Segment::cubic(right), down], false)
    }

    fn average(a: &Chain, b: &Chain) -> Chain {
        let mut mean = a.clone();
        for (segment, other) in mean.segments.iter_mut().zip(&b.segments) {
            segment.points_mut().iter_mut().zip(other.points()).for_each(|(p, q)| *p = p.midpoint(*q));
        }
        mean
    }

    #[test]
    fn new_nodes_have_no_kink_between_masters_and_the_shape_there_holds() {
        let (light, bold) = (arch(500.0, 300.0, 0.55), arch(200.0, 450.0, 0.75));
        for tolerance in [0.5, 1.0, 2.0] {
            let outcomes = smooth_together(&[&light, &bold], &Options::new(tolerance));
            let [a, b] = [0, 1].map(|seat| &outcomes[seat].chain);
            assert!(a.segments.len() > 4 && a.segments.len() == b.segments.len());
            assert!(joints(a).iter().chain(&joints(b)).all(|joint| joint.is_g2()));
            let (old, new) = (average(&light, &bold), average(a, b));
            assert!(joints(&new).iter().all(|joint| joint.turn < MAX_KINK), "{tolerance}");
            assert!(deviation(&old.segments, &new.segments, 0.01 * tolerance) < 1.05 * tolerance);
        }
    }

    #[test]
    fn only_the_chosen_joint_is_mended_though_nodes_come_before_it() {
        let (light, bold) = (arch(500.0, 300.0, 0.55), arch(200.0, 450.0, 0.75));
        let options = Options { joints: Some(vec![3]), ..Options::new(0.1) };
        for Outcome { chain, .. } in smooth_together(&[&light, &bold], &options) {
            let found = joints(&chain);
            assert!(found.len() > 3 && !found[0].is_g2() && found[found.len() - 1].is_g2());
        }
    }
}
