//! Ruled lofts, and Deniskin's surfaces of dependent cross-sections.
//!
//! From one section to the next, the station advances evenly along the axis while the shape across the axis
//! changes by a function `f` that runs from 0 to 1. A linear `f` gives the ruled surface.

use fairline_model::{Point, Surface, Vector};

use super::stations::mean;
use super::strip::Strip;
use crate::runs::SPECK;

/// Sheets from each section to the next, and to the first again if they form a `ring`. `shares` are the Bezier
/// ordinates of `f`, and `axis` gives the axis between two sections. Sheets that run on without a crease are one.
pub(super) fn blend(
    strips: &[Strip],
    ring: bool,
    shares: &[f64],
    axis: impl Fn(usize, usize) -> Vector,
) -> Option<Vec<Surface>> {
    let (count, degree) = (strips[0].rows.len(), shares.len() - 1);
    let pairs: Vec<_> = (0..count - usize::from(!ring)).map(|from| (from, (from + 1) % count)).collect();
    let distance = |from, to| mean(&Strip::row(strips, from), &Strip::row(strips, to), Vector::length);
    let steps: Vec<_> =
        pairs.iter().map(|&(from, to)| (from, to, axis(from, to), distance(from, to))).collect();
    let mut sheets = Vec::new();
    for strip in strips {
        let mut runs: Vec<(Vec<Vec<Point>>, Vec<f64>)> = Vec::new();
        for &(from, to, axis, length) in &steps {
            let row = |(k, share): (usize, &f64)| -> Vec<Point> {
                let between = |(a, b): (&Point, &Point)| {
                    let along = axis * axis.dot(*b - *a);
                    if k == degree {
                        *b
                    } else {
                        *a + along * (k as f64 / degree as f64) + (*b - *a - along) * *share
                    }
                };
                strip.rows[from].iter().zip(&strip.rows[to]).map(between).collect()
            };
            let rows: Vec<_> = shares.iter().enumerate().map(row).collect();
            let ratio = runs.last().and_then(|(net, _)| runs_on(&net[net.len() - 2], &rows[0], &rows[1]));
            match runs.last_mut().zip(ratio) {
                Some(((net, spans), ratio)) => {
                    spans.push(spans[spans.len() - 1] * ratio);
                    net.extend(rows.into_iter().skip(1));
                }
                None => runs.push((rows, vec![length])),
            }
        }
        for (net, spans) in runs {
            sheets.push(strip.sheet(&net, degree, spans)?);
        }
    }
    Some(sheets)
}

/// The ratio of the legs that leave the row `joint` to those that arrive, if all are in line and in that ratio.
fn runs_on(before: &[Point], joint: &[Point], after: &[Point]) -> Option<f64> {
    let legs = || before.iter().zip(joint).zip(after).map(|((a, b), c)| (*b - *a, *c - *b));
    let (arriving, leaving) =
        legs().fold((0.0, 0.0), |sums, (a, b)| (sums.0 + a.length(), sums.1 + b.length()));
    let ratio = leaving / arriving;
    let limit = SPECK * leaving;
    (ratio.is_normal() && legs().all(|(a, b)| b.distance(a * ratio) <= limit)).then_some(ratio)
}
