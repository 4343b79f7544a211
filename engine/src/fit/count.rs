//! A fixed number of segments: the tightest tolerance that needs no more of them.

use fairline_model::Segment;

use super::run::Fitted;
use crate::Options;

/// The range of tolerances searched, as shares of the chain's size.
const LOOSEST: f64 = 0.25;
const TIGHTEST: f64 = 1e-7;
/// Steps of this factor find a tolerance that is too tight; halving that step then gets within 5%.
const STRIDE: f64 = 4.0;
const BISECTIONS: usize = 5;

/// Exactly `count` segments, unless corners alone need more.
pub(super) fn with_count(
    count: usize,
    size: f64,
    options: &Options,
    fit: impl Fn(&Options) -> Fitted,
) -> Fitted {
    let at = |tolerance: f64| fit(&Options { tolerance, ..options.clone() });
    let (mut loose, mut tight) = (LOOSEST * size, 0.0);
    let (mut best, mut bisections) = (at(loose), 0);
    while bisections < BISECTIONS && loose > TIGHTEST * size {
        let tolerance = if tight == 0.0 { loose / STRIDE } else { (loose * tight).sqrt() };
        bisections += usize::from(tight > 0.0);
        let trial = at(tolerance);
        if trial.segments.len() > count.max(best.segments.len()) {
            tight = tolerance;
            continue;
        }
        loose = tolerance;
        if trial.deviation <= best.deviation
            || trial.segments.len() < best.segments.len() && best.segments.len() > count
        {
            best = trial;
        }
    }
    for _ in best.segments.len()..count {
        let reach = |i: &usize| best.segments[*i].reach();
        let Some(longest) = (0..best.segments.len()).max_by(|a, b| reach(a).total_cmp(&reach(b))) else {
            break;
        };
        let halves: [Segment; 2] = best.segments[longest].split(0.5).into();
        best.segments.splice(longest..=longest, halves);
    }
    best
}
