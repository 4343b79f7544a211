//! Takes the jitter out of the shared parameter.
//!
//! Each section's pace comes from its own points, so sampling and noise make it differ a little from the next.
//! The lines across the stack then wander, and the surface ripples. Here the length of each small step of the
//! parameter is smoothed from section to section, while corners and sharp noses stay where they are.

use fairline_model::glam::DQuat;

use super::matching::{best_shift, interpolate, samples};
use super::outline::Outline;
use super::stations::running_sums;

/// With fewer sections there is no telling jitter from shape.
const LEAST_SECTIONS: usize = 6;
/// Steps of the parameter round a section.
const CELLS: f64 = 96.0;
/// The width of the smoothing: this share of the sections, and no fewer and no more than these.
const WIDTH: (f64, f64, f64) = (0.12, 2.0, 20.0);

/// Steadies the parameter of `outlines` between the values `anchors`, which rise from 0. With no anchors,
/// closed outlines are also free to turn. `turns` carries each one's plane into that of the next.
pub(super) fn steady(outlines: &mut [Outline], anchors: &[f64], stations: &[f64], turns: &[DQuat]) {
    if outlines.len() < LEAST_SECTIONS {
        return;
    }
    let weights: Vec<_> = (0..outlines.len()).map(|section| weights(stations, section)).collect();
    let smoothed = |section: usize, value: &dyn Fn(usize) -> f64| {
        weights[section].iter().map(|(other, weight)| weight * value(*other)).sum::<f64>()
    };
    let rulers: Vec<_> = outlines.iter().map(Ruler::new).collect();
    let stops: Vec<_> = [0.0].into_iter().chain(anchors.iter().skip(1).copied()).chain([1.0]).collect();
    let (mut new, mut old) = (Vec::new(), vec![Vec::new(); outlines.len()]);
    for ends in stops.windows(2) {
        let cells = ((ends[1] - ends[0]) * CELLS).ceil() as usize;
        let line = |i: usize| ends[0] + (ends[1] - ends[0]) * i as f64 / cells as f64;
        let lengths: Vec<Vec<_>> =
            rulers.iter().map(|ruler| (0..=cells).map(|i| ruler.length_to(line(i))).collect()).collect();
        let logarithm = |own: &Vec<f64>| -> Vec<f64> {
            own.windows(2).map(|cell| (cell[1] - cell[0]).max(f64::EPSILON * own[cells].abs()).ln()).collect()
        };
        let logarithms: Vec<_> = lengths.iter().map(logarithm).collect();
        for (section, (old, own)) in old.iter_mut().zip(&lengths).enumerate() {
            let sums =
                running_sums((0..cells).map(|i| smoothed(section, &|other| logarithms[other][i]).exp()));
            let inner = sums[1..cells].iter().map(|sum| own[0] + (own[cells] - own[0]) * sum / sums[cells]);
            old.extend([ends[0]].into_iter().chain(inner.map(|length| rulers[section].parameter_at(length))));
        }
        new.extend((0..cells).map(line));
    }
    new.push(1.0);
    for (outline, mut old) in outlines.iter_mut().zip(old) {
        old.push(1.0);
        outline.reparametrise(&old, &new);
    }
    if anchors.is_empty() {
        let samples: Vec<_> = outlines.iter().map(samples).collect();
        let shifts = samples.windows(2).zip(turns).map(|(pair, turn)| best_shift(&pair[0], *turn, &pair[1]));
        let turned = running_sums(shifts.map(|shift| shift - shift.round()));
        for (section, outline) in outlines.iter_mut().enumerate() {
            let jitter = turned[section] - smoothed(section, &|other| turned[other]);
            outline.at.iter_mut().for_each(|at| *at -= jitter);
        }
    }
}

/// The sections near one, and their shares in the value there of a line fitted through theirs.
fn weights(stations: &[f64], section: usize) -> Vec<(usize, f64)> {
    let width = (WIDTH.0 * stations.len() as f64).clamp(WIDTH.1, WIDTH.2);
    let reach = (3.0 * width) as usize;
    let near = section.saturating_sub(reach)..stations.len().min(section + reach + 1);
    let bell = |other: usize| (-0.5 * (other.abs_diff(section) as f64 / width).powi(2)).exp();
    let apart = |other: usize| stations[other] - stations[section];
    let [sum, first, second] =
        [0, 1, 2].map(|power| near.clone().map(|other| bell(other) * apart(other).powi(power)).sum::<f64>());
    let share = |other: usize| bell(other) * (second - first * apart(other)) / (sum * second - first * first);
    near.map(|other| (other, share(other))).collect()
}

/// The length along an outline by its parameter. Both go on rising as a closed one repeats.
struct Ruler {
    at: Vec<f64>,
    lengths: Vec<f64>,
}

impl Ruler {
    fn new(outline: &Outline) -> Self {
        let lengths = running_sums(outline.edges.iter().map(|edge| edge.curve.reach()));
        Self { at: outline.at.clone(), lengths }
    }

    fn length_to(&self, t: f64) -> f64 {
        repeating(&self.at, &self.lengths, t)
    }

    fn parameter_at(&self, length: f64) -> f64 {
        repeating(&self.lengths, &self.at, length)
    }
}

/// The broken line through `from` and `to`, repeated end to end, at `x`.
fn repeating(from: &[f64], to: &[f64], x: f64) -> f64 {
    let [period, rise] = [from, to].map(|values| values[values.len() - 1] - values[0]);
    let laps = ((x - from[0]) / period).floor();
    laps * rise + interpolate(from, to, x - laps * period)
}
