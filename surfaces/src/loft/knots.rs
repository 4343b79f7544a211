//! The fewest knots on which all sections fit.
//!
//! A cubic's error grows as the fourth power of its span, which says how many knots are needed and where. A
//! few sections lead that search, on thinned points; any other that then fails joins them.

use super::basis::Basis;
use super::fit::{Fit, Trace};

/// Trials in one search.
const MAX_TRIALS: usize = 10;
/// Searches before the spans that still fail are simply halved.
const MAX_SEARCHES: usize = 3;
/// Rounds of halving. A span is then a billionth of what it was.
const MAX_HALVINGS: usize = 30;
/// Errors never come out quite even, so this many times the ideal number of spans are needed.
const UNEVENNESS: f64 = 1.08;
/// The share of the limit that the leaders may reach on thinned points.
const LEADERS_SHARE: f64 = 0.93;
/// A span with less than this share of the limit counts as if it had that, so that it grows by steps.
const LEAST_ERROR: f64 = 0.01;
/// The power of the error by which knots move. A quarter would be exact for a lone span, but overshoots.
const DAMPING: f64 = 0.2;
/// Beyond a span for each known point and this many more, more knots cannot help.
const SPARE_SPANS: usize = 20_000;

/// The largest distance in each span, as a share of its limit.
fn errors<'a>(basis: &Basis, fits: impl IntoIterator<Item = &'a Fit>) -> Vec<f64> {
    let mut errors = vec![0.0_f64; basis.spans()];
    for foot in fits.into_iter().flat_map(|fit| &fit.feet) {
        errors[foot.span] = errors[foot.span].max(foot.distance / foot.target.limit);
    }
    errors
}

fn largest(errors: &[f64]) -> f64 {
    errors.iter().copied().fold(0.0, f64::max)
}

/// Shared knots, and the fit of each of `traces` within `share` of its limits if that can be had. The error
/// is the index of a trace that cannot be fitted within its limits.
pub(super) fn fit_all(traces: &[&Trace], closed: bool, share: f64) -> Result<(Basis, Vec<Fit>), usize> {
    if let Some(lines) = traces.iter().map(|trace| trace.straight()).collect() {
        return Ok((Basis::new(1, vec![0.0, 1.0], false), lines));
    }
    let mut leaders = vec![0, traces.len() / 2, traces.len() - 1];
    leaders.dedup();
    let start = if closed { 12 } else { 6 };
    let mut basis = Basis::new(3, (0..=start).map(|i| f64::from(i) / f64::from(start)).collect(), closed);
    let mut aim = LEADERS_SHARE * share;
    let most = SPARE_SPANS + 2 * traces.iter().map(|trace| trace.known_points()).max().unwrap_or(0);
    let mut worst = 0;
    for round in 0..MAX_SEARCHES + MAX_HALVINGS {
        if round < MAX_SEARCHES {
            basis =
                search(&leaders.iter().map(|i| traces[*i]).collect::<Vec<_>>(), basis, aim, round == 0, most);
        }
        let fit = |(index, trace): (usize, &&Trace)| trace.fit(&basis, true).ok_or(index);
        let fits: Vec<_> = traces.iter().enumerate().map(fit).collect::<Result<_, _>>()?;
        let each: Vec<_> = fits.iter().map(|fit| largest(&errors(&basis, [fit]))).collect();
        worst = (0..each.len()).max_by(|a, b| each[*a].total_cmp(&each[*b])).unwrap_or(0);
        if each[worst] <= 1.0 {
            return Ok((basis, fits));
        }
        if round + 1 >= MAX_SEARCHES {
            basis = halved(&basis, &errors(&basis, &fits));
        } else if leaders.contains(&worst) {
            aim *= LEADERS_SHARE / each[worst].min(2.0);
        } else {
            leaders.push(worst);
        }
        if basis.spans() > most {
            break;
        }
    }
    Err(worst)
}

/// The fewest knots found on which `traces` stay within `aim` of their limits, or else the last tried.
fn search(traces: &[&Trace], mut basis: Basis, aim: f64, may_shrink: bool, most: usize) -> Basis {
    let least = match (may_shrink, basis.closed) {
        (false, _) => basis.spans(),
        (true, true) => 4,
        (true, false) => 1,
    };
    let mut best: Option<Basis> = None;
    let mut failures = 0;
    for _ in 0..MAX_TRIALS {
        let Some(fits) = traces.iter().map(|trace| trace.fit(&basis, false)).collect::<Option<Vec<_>>>()
        else {
            break;
        };
        let errors: Vec<_> =
            errors(&basis, &fits).iter().map(|error| (error / aim).max(LEAST_ERROR)).collect();
        let ideal: f64 = errors.iter().map(|error| error.sqrt().sqrt()).sum();
        let mut wanted =
            ((UNEVENNESS * ideal).round() as usize).clamp(least, least.max(most.min(4 * basis.spans())));
        if largest(&errors) <= 1.0 {
            (best, failures) = (Some(basis.clone()), 0);
        } else {
            failures += 1;
            wanted = wanted.max(if failures > 2 { basis.spans() + failures % 2 } else { 0 });
        }
        if best.as_ref().is_some_and(|best| wanted >= best.spans()) {
            break;
        }
        basis = spread(&basis, &errors, wanted);
    }
    best.unwrap_or(basis)
}

/// `count` spans that share out the `errors` of `basis` more evenly.
fn spread(basis: &Basis, errors: &[f64], count: usize) -> Basis {
    let needs: Vec<_> = errors.iter().map(|error| error.min(1e6).powf(DAMPING)).collect();
    let step = needs.iter().sum::<f64>() / count as f64;
    let (mut breaks, mut passed) = (vec![0.0], 0.0);
    for (ends, need) in basis.breaks.windows(2).zip(needs) {
        while breaks.len() < count && step * breaks.len() as f64 <= passed + need {
            breaks.push(ends[0] + (ends[1] - ends[0]) * (step * breaks.len() as f64 - passed) / need);
        }
        passed += need;
    }
    breaks.push(1.0);
    Basis::new(3, breaks, basis.closed)
}

fn halved(basis: &Basis, errors: &[f64]) -> Basis {
    let mut breaks = vec![0.0];
    for (ends, error) in basis.breaks.windows(2).zip(errors) {
        breaks.extend((*error > 1.0).then_some(ends[0].midpoint(ends[1])));
        breaks.push(ends[1]);
    }
    Basis::new(3, breaks, basis.closed)
}
