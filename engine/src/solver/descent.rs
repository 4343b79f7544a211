//! Levenberg-Marquardt steps on the objective, with the continuity conditions as stiff penalties.
//!
//! Each step is corrected for the curvature of the conditions with the factor that gave it, so the
//! stiffness does not shorten the steps. [`Descent::polish`] then meets the conditions to rounding.

use fairline_model::banded::Cholesky;

use super::continuity::{Condition, conditions};
use super::layout::Layout;
use super::objective::{Model, Objective};
use super::samples::{Sample, locate};
use super::{Settings, samples};
use crate::spline::Spline;
use crate::target::Target;

const FIRST_DAMPING: f64 = 0.02;
const LEAST_DAMPING: f64 = 1e-4;
/// Damping falls by this factor after a good step. More makes the next step fail too often.
const EASING: f64 = 2.5;
/// Tries at ever more damping before a step is given up.
const MAX_RETRIES: usize = 6;
/// A step is corrected at most this often, and not if its jumps cost this little each.
const CORRECTIONS: usize = 2;
const NEGLIGIBLE_PENALTY: f64 = 1e-3;
/// How much stiffer the conditions are while polishing: each pass then gains about seven digits.
const POLISH_STIFFENING: f64 = 1e4;
const POLISH_ROUNDS: usize = 5;
const POLISH_PASSES: usize = 4;
/// The jump, as a share of the curvature, at which polishing stops, and the most that it may leave.
const POLISHED: f64 = 1e-8;
const MAX_MISMATCH: f64 = 1e-5;

/// The costs round a step that was taken.
struct Step {
    before: f64,
    after: f64,
    /// What the model expected after it, if neither damping nor the trust region held it back.
    foretold: Option<f64>,
}

struct Trial {
    cost: f64,
    /// Of the full step.
    share: f64,
    /// What the model expects of the full step.
    gain: f64,
}

pub(super) struct Descent<'a, const D: usize> {
    pub spline: &'a mut Spline,
    pub samples: Vec<Sample>,
    pub objective: Objective,
    layout: Layout<D>,
    conditions: Vec<Condition>,
    model: Model,
    damping: f64,
    least_curvature: f64,
    /// Whether the first guess is near enough to the end for the model to be believed.
    starts_close: bool,
    trial: Spline,
    trial_samples: Vec<Sample>,
}

impl<'a, const D: usize> Descent<'a, D> {
    pub fn new(spline: &'a mut Spline, target: &Target, settings: &Settings) -> Self {
        let objective = Objective::new(spline, target, settings.fairness);
        let mut samples = samples::for_solving(spline, target);
        for sample in &mut samples {
            sample.weight /= objective.scales[sample.segment].distance_unit.powi(2);
        }
        Self {
            samples,
            layout: Layout::new(spline, settings.keep_balance),
            conditions: conditions::<D>(spline, &objective.scales, settings.c2),
            objective,
            model: Model::default(),
            damping: FIRST_DAMPING,
            least_curvature: target.size.recip(),
            starts_close: settings.guess_is_input,
            trial: spline.clone(),
            trial_samples: Vec::new(),
            spline,
        }
    }

    /// Takes up to `steps` steps, until one gains less than `enough` of the cost or is too small to see.
    pub fn descend(&mut self, steps: usize, enough: f64) {
        /// A gain in mean squared distance, per segment, of a fourteenth of a tolerance.
        const INVISIBLE: f64 = 5e-3;
        for _ in 0..steps {
            let Some(Step { before, after, foretold }) = self.step() else { break };
            let slight = enough * after + INVISIBLE * self.spline.segments() as f64;
            // A step that ends where its model said has reached the bottom, and needs no next one to show it.
            if before - after < slight || foretold.is_some_and(|cost| (after - cost).abs() < 2.0 * slight) {
                break;
            }
        }
    }

    fn step(&mut self) -> Option<Step> {
        let mut cost = self.objective.evaluate::<D>(self.spline, &self.samples, Some(&mut self.model));
        let mut downhill = vec![0.0; self.layout.size];
        for (segment, gradient) in self.model.gradients.iter().enumerate() {
            self.layout.add_vector(&mut downhill, Layout::<D>::start(segment), &gradient[..4 * D], -1.0);
        }
        for condition in &mut self.conditions {
            condition.linearise::<D>(self.spline);
            cost += condition.weight * condition.value.powi(2);
            let pull = -condition.weight * condition.value;
            self.layout.add_vector(&mut downhill, condition.start, &condition.row[..condition.count], pull);
        }
        for _ in 0..MAX_RETRIES {
            if let Some(Trial { cost: after, share, gain }) =
                self.try_step(&downhill).filter(|trial| trial.cost < cost)
            {
                let foretold = (self.starts_close && share == 1.0 && self.damping <= FIRST_DAMPING)
                    .then_some(cost - gain);
                std::mem::swap(self.spline, &mut self.trial);
                std::mem::swap(&mut self.samples, &mut self.trial_samples);
                self.damping =
                    if share < 1.0 { self.damping * 2.0 } else { (self.damping / EASING).max(LEAST_DAMPING) };
                return Some(Step { before: cost, after, foretold });
            }
            self.damping *= 8.0;
        }
        self.damping = FIRST_DAMPING;
        None
    }

    /// Sets the trial spline.
    fn try_step(&mut self, downhill: &[f64]) -> Option<Trial> {
        let factor = self.factor(1.0, self.damping)?;
        let mut step = downhill.to_vec();
        factor.solve(&mut step);
        let gain = step.iter().zip(downhill).map(|(step, slope)| step * slope).sum();
        let share = self.layout.trusted_share(self.spline, &step, &self.objective.reaches);
        step.iter_mut().for_each(|value| *value *= share);
        self.layout.apply(self.spline, &step, &mut self.trial);
        let mut penalty = self.penalty();
        for _ in 0..CORRECTIONS {
            if penalty < NEGLIGIBLE_PENALTY * self.conditions.len() as f64 {
                break;
            }
            let mut corrected = self.correction(&factor, 1.0, 1.0 - share);
            corrected.iter_mut().zip(&step).for_each(|(correction, step)| *correction += step);
            self.layout.apply(self.spline, &corrected, &mut self.trial);
            let less = self.penalty();
            if less < penalty {
                (step, penalty) = (corrected, less);
            } else {
                self.layout.apply(self.spline, &step, &mut self.trial);
                break;
            }
        }
        self.trial_samples.clone_from(&self.samples);
        locate(&self.trial, &mut self.trial_samples);
        let cost = self.objective.evaluate::<D>(&self.trial, &self.trial_samples, None) + penalty;
        Some(Trial { cost, share, gain })
    }

    fn penalty(&self) -> f64 {
        self.conditions.iter().map(|c| c.weight * c.value_on(&self.trial).powi(2)).sum()
    }

    /// The least change that brings the trial's jumps to the share `kept` of those at the linearisation.
    fn correction(&self, factor: &Cholesky, stiffening: f64, kept: f64) -> Vec<f64> {
        let mut step = vec![0.0; self.layout.size];
        for c in &self.conditions {
            let pull = -stiffening * c.weight * (c.value_on(&self.trial) - kept * c.value);
            self.layout.add_vector(&mut step, c.start, &c.row[..c.count], pull);
        }
        factor.solve(&mut step);
        step
    }

    fn factor(&self, stiffening: f64, damping: f64) -> Option<Cholesky> {
        let mut matrix = self.layout.empty.clone();
        let n = Layout::<D>::SEGMENT;
        for (segment, (block, scales)) in
            self.model.blocks.chunks_exact(n * n).zip(&self.objective.scales).enumerate()
        {
            // What a step spoils at second order grows with the segment's bulge, and so does its damping.
            let damping = damping * (1.0 + scales.length * scales.turning / scales.unit);
            let shift = damping / scales.length.powi(2);
            let diagonal =
                |i: usize| if i < D || (2 * D + 1..=3 * D).contains(&i) { shift } else { 0.2 * damping };
            let entry = |i: usize, j: usize| block[i * n + j] + if i == j { diagonal(i) } else { 0.0 };
            self.layout.add_block(&mut matrix, Layout::<D>::start(segment), n, entry);
        }
        for c in &self.conditions {
            let weight = stiffening * c.weight;
            self.layout.add_block(&mut matrix, c.start, c.count, |i, j| weight * c.row[i] * c.row[j]);
        }
        matrix.factor()
    }

    /// Meets the conditions exactly by the least change, if Newton's method can.
    pub fn polish(&mut self) -> bool {
        let mut mismatch = self.mismatch(self.spline);
        for _ in 0..POLISH_ROUNDS {
            if mismatch <= POLISHED {
                break;
            }
            self.conditions.iter_mut().for_each(|c| c.linearise::<D>(self.spline));
            let Some(factor) = self.factor(POLISH_STIFFENING, self.damping.clamp(FIRST_DAMPING, 1.0)) else {
                break;
            };
            self.trial.clone_from(self.spline);
            let mut step = vec![0.0; self.layout.size];
            let mut penalty = self.penalty();
            for _ in 0..POLISH_PASSES {
                let correction = self.correction(&factor, POLISH_STIFFENING, 0.0);
                let share = self.layout.trusted_share(self.spline, &correction, &self.objective.reaches);
                step.iter_mut().zip(&correction).for_each(|(step, correction)| *step += share * correction);
                self.layout.apply(self.spline, &step, &mut self.trial);
                let before = std::mem::replace(&mut penalty, self.penalty());
                mismatch = self.mismatch(&self.trial);
                if mismatch <= POLISHED || penalty > 0.01 * before {
                    break;
                }
            }
            if !mismatch.is_finite() {
                return false;
            }
            std::mem::swap(self.spline, &mut self.trial);
        }
        locate(self.spline, &mut self.samples);
        mismatch <= MAX_MISMATCH
    }

    fn mismatch(&self, spline: &Spline) -> f64 {
        self.conditions.iter().map(|c| c.mismatch(spline, self.least_curvature)).fold(0.0, f64::max)
    }

    /// For each segment, the larger of its samples' errors and of the jumps at its ends, in tolerances.
    pub fn errors(&self) -> Vec<f64> {
        let mut errors = vec![0.0_f64; self.spline.segments()];
        for sample in &self.samples {
            errors[sample.segment] = errors[sample.segment].max(sample.error);
        }
        for c in &self.conditions {
            let jump = c.weight.sqrt() * c.value_on(self.spline).abs();
            c.segments().for_each(|segment| errors[segment] = errors[segment].max(jump));
        }
        errors
    }
}
