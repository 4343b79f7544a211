//! Smooths the masters of a variable font so that they stay compatible.
//!
//! Each is smoothed alone. A node that one needs is then cut into the others at the same share of the
//! segment, which changes neither their shape nor their continuity.

use fairline_model::{Chain, Segment};

use super::{smooth, smoothed};
use crate::{Options, Outcome};

pub(crate) fn smooth_together(masters: &[&Chain], options: &Options) -> Vec<Outcome> {
    let count = masters.first().map_or(0, |chain| chain.segments.len());
    if masters.len() < 2 || masters.iter().any(|chain| chain.segments.len() != count) {
        return masters.iter().map(|chain| smooth(chain, options)).collect();
    }
    let alone = |chain: &&Chain| {
        smoothed(chain, true, options)
            .unwrap_or_else(|| (chain.segments.iter().map(|s| vec![s.clone()]).collect(), 0.0))
    };
    let mut results: Vec<_> = masters.iter().map(alone).collect();
    for source in 0..count {
        let richest =
            results.iter().map(|(sources, _)| &sources[source]).max_by_key(|segments| segments.len());
        let wanted = richest.map(|segments| shares(segments)).unwrap_or_default();
        results.iter_mut().for_each(|(sources, _)| match_nodes(&mut sources[source], &wanted));
        for k in 0..=wanted.len() {
            let degree = results.iter().map(|(sources, _)| sources[source][k].degree()).max().unwrap_or(1);
            results
                .iter_mut()
                .for_each(|(sources, _)| sources[source][k] = sources[source][k].elevated(degree));
        }
    }
    let outcome = |(chain, (sources, deviation)): (&&Chain, (Vec<Vec<Segment>>, f64))| {
        Outcome::new(chain, sources.concat(), deviation, options)
    };
    masters.iter().zip(results).map(outcome).collect()
}

/// Where the inner nodes of `segments` are, as shares of their length.
fn shares(segments: &[Segment]) -> Vec<f64> {
    let total = segments.iter().map(Segment::length).sum::<f64>().max(f64::MIN_POSITIVE);
    let passed = segments.iter().scan(0.0, |passed, segment| {
        *passed += segment.length() / total;
        Some(*passed)
    });
    passed.take(segments.len() - 1).collect()
}

/// Cuts `segments` at those of the `wanted` shares that are farthest from a node, until they have as many.
fn match_nodes(segments: &mut Vec<Segment>, wanted: &[f64]) {
    /// A cut keeps this share of a segment away from its ends, so that it leaves no tiny segment.
    const CLEARANCE: f64 = 0.15;
    for _ in segments.len()..=wanted.len() {
        let own = shares(segments);
        let gap = |share: f64| own.iter().map(|other| (other - share).abs()).fold(1.0, f64::min);
        let share = wanted.iter().copied().max_by(|a, b| gap(*a).total_cmp(&gap(*b))).unwrap_or(0.5);
        let i = own.partition_point(|other| *other < share);
        let (from, to) = (i.checked_sub(1).map_or(0.0, |i| own[i]), own.get(i).copied().unwrap_or(1.0));
        let t = ((share - from) / (to - from).max(f64::MIN_POSITIVE)).clamp(CLEARANCE, 1.0 - CLEARANCE);
        let (head, tail) = segments[i].split(t);
        segments.splice(i..=i, [head, tail]);
    }
}
