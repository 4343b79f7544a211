//! Shapes a spline with a given set of nodes: G2, fair, and if it can, within the tolerance.
//!
//! Least squares comes first. Samples that are still too far are then weighted up, round by round, which
//! leads towards the least maximum and makes fairness give way only where the tolerance needs it. The
//! solver sees a few samples per segment; a result is checked on all, and any that fail join the few.

mod continuity;
mod descent;
mod layout;
mod objective;
mod samples;

use descent::Descent;
use samples::{Sample, restation, worst};

use crate::cubic::angle;
use crate::flaws::{Flaws, folds};
use crate::spline::{Hold, Spline};
use crate::target::Target;

/// Least-squares steps between two samplings, and the gain at which they stop.
const FIRST_STEPS: usize = 10;
const FIRST_GAIN: f64 = 0.1;
const MAX_SAMPLINGS: usize = 3;
/// Nodes that have moved this share of a segment no longer suit their samples and scales.
const RESAMPLE_SHIFT: f64 = 0.25;
const MAX_ROUNDS: usize = 20;
/// Reweighting aims a little under the limit, so that it gets there in few rounds.
const AIM: f64 = 0.88;
/// Reweighting seldom gains more than this factor on least squares; beyond it, it is not tried.
const HOPELESS: f64 = 3.5;
/// Each round must remove about this share of what the last might have left.
const EXPECTED_PROGRESS: f64 = 0.75;
/// Times that a flaw is made dearer before it is put up with.
const MAX_FLAW_ROUNDS: usize = 3;
/// Under this error the few samples of a smooth curve leave little doubt, and the final measure settles it.
const SAFE_ERROR: f64 = 0.8;
/// The error that a fold counts as: so large that the search starts afresh.
const FOLD_ERROR: f64 = 10.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub planar: bool,
    pub fairness: f64,
    pub c2: bool,
    pub keep_balance: bool,
    /// The largest error that passes, a little under one to leave room for what measuring misses.
    pub limit: f64,
    /// Whether the target is smooth enough to be judged by a few samples when they are all close.
    pub trust_samples: bool,
    /// Whether the first guess is the input's own curve, and so better than any made from the target.
    pub guess_is_input: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Verdict {
    Fair,
    /// G2 and within the tolerance, but not fair.
    Flawed(Flaws),
    /// The error of each segment.
    Failed(Vec<f64>),
}

/// Shapes `spline` to `target`. Whatever the verdict, it is left as the solver ended.
pub(crate) fn settle(spline: &mut Spline, target: &Target, settings: &Settings) -> Verdict {
    if !spline.is_sound() {
        return Verdict::Failed(vec![f64::INFINITY; spline.segments()]);
    }
    if settings.planar {
        settle_in::<2>(spline, target, settings)
    } else {
        settle_in::<3>(spline, target, settings)
    }
}

fn settle_in<const D: usize>(spline: &mut Spline, target: &Target, settings: &Settings) -> Verdict {
    let mut descent = Descent::<D>::new(spline, target, settings);
    for sampling in 1..=MAX_SAMPLINGS {
        descent.descend(FIRST_STEPS, FIRST_GAIN);
        let moved = restation(descent.spline, target) > RESAMPLE_SHIFT;
        if !moved || sampling == MAX_SAMPLINGS {
            break;
        }
        descent = Descent::new(descent.spline, target, settings);
    }
    let verdict = tighten(&mut descent, target, settings);
    restation(spline, target);
    verdict
}

fn tighten<const D: usize>(descent: &mut Descent<D>, target: &Target, settings: &Settings) -> Verdict {
    let mut best: Option<(Spline, Flaws)> = None;
    let (mut flaw_rounds, mut hope) = (0, HOPELESS - 1.0);
    for _ in 0..MAX_ROUNDS {
        if worst(&descent.samples) <= settings.limit {
            if !descent.polish() || !corners_hold(descent.spline) {
                break;
            }
            if passes_everywhere(descent, target, settings) {
                if (0..descent.spline.segments()).any(|segment| folds(descent.spline, segment, target)) {
                    break;
                }
                let flaws = Flaws::of(descent.spline, target, settings);
                if flaws.severity() == 0 {
                    return Verdict::Fair;
                }
                descent.objective.discourage(&flaws);
                if best.as_ref().is_none_or(|(_, least)| flaws.severity() < least.severity()) {
                    best = Some((descent.spline.clone(), flaws));
                }
                flaw_rounds += 1;
                if flaw_rounds > MAX_FLAW_ROUNDS {
                    break;
                }
                descent.descend(3, 0.05);
            }
            hope = hope.max(1.0).max(worst(&descent.samples).min(HOPELESS) - 1.0);
        }
        if worst(&descent.samples) > 1.0 + hope {
            break;
        }
        hope *= EXPECTED_PROGRESS;
        let aim = AIM * settings.limit;
        for sample in descent.samples.iter_mut().filter(|sample| sample.error > aim) {
            let boost = if sample.witness.slack > 1.0 { 3.0 } else { 1.3 };
            sample.emphasis *= (boost * (sample.error / aim).powi(3)).min(6.0);
        }
        descent.descend(2, 0.15);
    }
    match best {
        Some((spline, flaws)) => {
            *descent.spline = spline;
            Verdict::Flawed(flaws)
        }
        None => {
            let mut errors = descent.errors();
            let folded =
                errors.iter_mut().enumerate().filter(|(segment, _)| folds(descent.spline, *segment, target));
            folded.for_each(|(_, error)| *error = error.max(FOLD_ERROR));
            Verdict::Failed(errors)
        }
    }
}

fn corners_hold(spline: &Spline) -> bool {
    spline.nodes.iter().all(|node| match (node.hold, node.home) {
        (Hold::Pivot(swing), Some(home)) => angle(node.tangent, home.tangent) <= swing * 1.05,
        _ => true,
    })
}

/// Checks the spline on all samples, and adds the worst of each run of failing ones to the solver's.
fn passes_everywhere<const D: usize>(descent: &mut Descent<D>, target: &Target, settings: &Settings) -> bool {
    /// Failing samples closer than this share of a segment pull the same way, so one speaks for them.
    const CELLS: f64 = 16.0;
    let few = worst(&descent.samples);
    if few > settings.limit || settings.trust_samples && few <= SAFE_ERROR {
        return few <= settings.limit;
    }
    restation(descent.spline, target);
    let failing = samples::failing(descent.spline, target, settings.limit);
    let cell = |sample: &Sample| (sample.segment, (sample.t * CELLS) as usize);
    for run in failing.chunk_by(|a, b| cell(a) == cell(b)) {
        let farthest = run.iter().fold(run[0], |a, b| if b.error > a.error { *b } else { a });
        let weight =
            0.1 / (farthest.witness.slack * descent.objective.scales[farthest.segment].distance_unit).powi(2);
        descent.samples.push(Sample { weight, ..farthest });
    }
    failing.is_empty()
}
