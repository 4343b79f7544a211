//! The parameter of each section across the stack.
//!
//! The distance between sections suits a shape that turns, such as a dome or an elbow. The distance along the
//! axis suits one that is a function of its station, such as a vase or a swept wing. The one over which the
//! rows are nearer to parabolas is taken.

use fairline_model::{Point, Vector};

use super::spline::Row;

/// A step that advances along the axis by less than this share of its length is no function of the station.
const LEAST_ADVANCE: f64 = 0.05;

/// Rising from 0 to 1, with one more for the first row again if they form a `ring`. `axis` gives the axis
/// from a row to the next.
pub(super) fn stations(rows: &[Row], ring: bool, axis: impl Fn(usize) -> Vector) -> Vec<f64> {
    let steps = 0..rows.len() - usize::from(!ring);
    let next = |step: usize| &rows[(step + 1) % rows.len()];
    let lengths: Vec<_> = steps.clone().map(|i| mean(&rows[i], next(i), Vector::length)).collect();
    let advance = |(i, axis): (usize, Vector)| mean(&rows[i], next(i), |leg| leg.dot(axis)).abs();
    let advances: Vec<_> = steps.map(|i| (i, axis(i))).map(advance).collect();
    let usable = !ring && advances.iter().zip(&lengths).all(|(own, length)| *own > LEAST_ADVANCE * length);
    let [by_length, by_axis] = [lengths, advances].map(|steps| {
        let sums = running_sums(steps);
        sums.iter().map(|sum| sum / sums[sums.len() - 1]).collect::<Vec<_>>()
    });
    if usable && roughness(rows, &by_axis) < roughness(rows, &by_length) { by_axis } else { by_length }
}

/// Zero, and the sum after each of `steps`.
pub(super) fn running_sums(steps: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut sums = vec![0.0];
    steps.into_iter().for_each(|step| sums.push(sums[sums.len() - 1] + step));
    sums
}

/// The mean `measure` of the legs between the matching points of two rows.
pub(super) fn mean(from: &[Point], to: &[Point], measure: impl Fn(Vector) -> f64) -> f64 {
    from.iter().zip(to).map(|(a, b)| measure(*b - *a)).sum::<f64>() / from.len() as f64
}

/// The integral of the squared third derivative, by divided differences.
fn roughness(rows: &[Row], stations: &[f64]) -> f64 {
    let window = |(rows, at): (&[Row], &[f64])| {
        let share = |i: usize| (0..4).filter(|j| *j != i).map(|j| at[i] - at[j]).product::<f64>().recip();
        let shares = [1, 2, 3].map(|i| (&rows[i], share(i)));
        let third = |(column, first): (usize, &Point)| {
            shares.iter().map(|(row, share)| (row[column] - *first) * *share).sum::<Vector>().length_squared()
        };
        rows[0].iter().enumerate().map(third).sum::<f64>() * (at[3] - at[0])
    };
    rows.windows(4).zip(stations.windows(4)).map(window).sum()
}
