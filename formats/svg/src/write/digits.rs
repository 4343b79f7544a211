//! How far each number may be rounded, and the rounding.
//!
//! A point may move by a thousandth of the tolerance, and by no more than keeps the tangents and curvatures
//! that depend on it. The bounds are first-order and for the worst case, so tiny handles get many digits and
//! the rest of the path few.

use std::f64::consts::FRAC_1_SQRT_2;

use fairline_model::glam::DVec2;
use fairline_model::measure::{MAX_CURVATURE_JUMP, MAX_KINK};

use super::landmarks::Landmarks;
use crate::outline::{Step, Subpath};

/// The share of the tolerance that rounding may take.
pub(super) const TOLERANCE_SHARE: f64 = 1e-3;
/// The most that rounding turns a tangent, in radians. Each side of a joint may take as much.
pub(super) const TURN: f64 = MAX_KINK / 20.0;
/// The most that rounding changes a curvature, as a share.
const JUMP: f64 = MAX_CURVATURE_JUMP / 10.0;
/// A straight curve's handles stay this near to its chord, as a share of it, so that it reads as straight.
const STRAIGHTNESS: f64 = 1e-10;
/// The largest power of ten that an `f64` holds exactly, and so rounds to a short decimal with.
const MAX_SCALE: f64 = 1e22;

/// What a subpath's numbers must keep, in its own coordinates.
#[derive(Clone, Copy)]
pub(super) struct Precision {
    /// How far a stand-in for a segment may stray.
    pub tolerance: f64,
    /// The error that the way to the page and back leaves in a coordinate.
    pub noise: f64,
    /// The most that the page stretches one direction more than another.
    pub distortion: f64,
}

/// Rounds the points of `subpath`. Those that `original` has too get its values, exactly.
pub(super) fn round(subpath: &mut Subpath, original: Option<&Subpath>, precision: Precision) {
    let mut points: Vec<_> = subpath.points().collect();
    let slack = slack(subpath, &points, precision);
    let known =
        Landmarks::new(original.into_iter().flat_map(Subpath::points).map(|p| (p, ())), precision.noise);
    let kept: Vec<_> = points.iter().map(|p| known.at(*p).next().map(|(exact, ())| exact)).collect();
    for axis in 0..2 {
        round_axis(&mut points, axis, &slack, &kept, precision.noise);
    }
    let targets =
        std::iter::once(&mut subpath.start).chain(subpath.steps.iter_mut().flat_map(Step::points_mut));
    targets.zip(points).for_each(|(target, point)| *target = point);
}

/// Neighbours with one coordinate are rounded as one, so that level lines and handles stay level, retracted
/// handles retracted and loops closed.
fn round_axis(points: &mut [DVec2], axis: usize, slack: &[f64], kept: &[Option<DVec2>], noise: f64) {
    let count = points.len();
    let level = |a: DVec2, b: DVec2| (a[axis] - b[axis]).abs() <= noise;
    let wrapped = points.iter().rev().take_while(|p| level(**p, points[0])).count();
    let index = |i: usize| if i < wrapped { count - wrapped + i } else { i - wrapped };
    let mut start = 0;
    while start < count {
        let first = points[index(start)];
        let end = (start + 1..count).find(|&i| !level(points[index(i)], first)).unwrap_or(count);
        let run = (start..end).map(index);
        let shared = run.clone().find_map(|i| kept[i]).map_or_else(
            || shorten(first[axis], run.clone().map(|i| slack[i]).fold(f64::INFINITY, f64::min)),
            |exact| exact[axis],
        );
        run.for_each(|i| points[i][axis] = kept[i].map_or(shared, |exact| exact[axis]));
        start = end;
    }
}

/// `value` with as few decimals as keep a point, both of whose coordinates are rounded, within `slack`.
pub(super) fn shorten(value: f64, slack: f64) -> f64 {
    let mut scale = 1.0;
    while scale * slack < FRAC_1_SQRT_2 {
        scale *= 10.0;
        if scale > MAX_SCALE || value.abs() * scale > f64::EPSILON.recip() {
            return value;
        }
    }
    (value * scale).round() / scale
}

/// How far each of `points`, which are those of `subpath`, may move.
fn slack(subpath: &Subpath, points: &[DVec2], precision: Precision) -> Vec<f64> {
    let (low, high) = points.iter().fold((points[0], points[0]), |(a, b), p| (a.min(*p), b.max(*p)));
    let flattest = low.distance(high).recip();
    let mut slack = vec![TOLERANCE_SHARE * precision.tolerance; points.len()];
    let mut first = 0;
    for step in &subpath.steps {
        let last = first + step.points().len();
        let mut limit = |from: usize, to: usize, most: f64| {
            let most = most / precision.distortion.powi(2);
            slack[from..=to].iter_mut().for_each(|slack| *slack = slack.min(most));
        };
        let p = &points[first..=last];
        let chord = p[p.len() - 1] - p[0];
        if chord != DVec2::ZERO {
            let aspect = match step {
                Step::Arc(arc, _) => 2.0 * (arc.radii.max_element() / arc.radii.min_element()).powi(2),
                _ => 1.0,
            };
            limit(first, last, TURN * chord.length() / 2.0 / aspect);
        }
        if p.len() > 2 {
            let straight =
                |q: &DVec2| chord.perp_dot(*q - p[0]).abs() < STRAIGHTNESS * chord.length_squared();
            if p.iter().all(straight) && chord.abs().min_element() > precision.noise {
                limit(first, last, STRAIGHTNESS * chord.length());
            }
            let n = p.len() - 1;
            limit(first, first + 2, end_slack([p[0], p[1], p[2]], n, flattest, precision.noise));
            limit(last - 2, last, end_slack([p[n], p[n - 1], p[n - 2]], n, flattest, precision.noise));
        }
        first = last;
    }
    slack
}

/// How far the three points at one end of a curve may move. Curvatures under `flattest` count as that.
fn end_slack([node, handle, next]: [DVec2; 3], degree: usize, flattest: f64, noise: f64) -> f64 {
    let (length, leg) = (node.distance(handle), handle.distance(next));
    if length <= noise {
        return if leg <= noise { f64::INFINITY } else { TURN * leg / 2.0 };
    }
    let factor = (degree - 1) as f64 / degree as f64 / (length * length);
    let curvature = factor * (handle - node).perp_dot(next - handle).abs() / length;
    let sensitivity = 2.0 * factor * (1.0 + leg / length) + 4.0 * curvature / length;
    (TURN * length / 2.0).min(JUMP * curvature.max(flattest) / sensitivity)
}
