//! Distances between surfaces.

use super::boxes::BoxTree;
use super::{Patch, PatchJet};
use crate::{Point, Surface};

/// Steps along each side of a patch at which the distance is sampled.
const SAMPLES: usize = 8;
/// Steps along each side of a patch from which the search for its nearest point may start.
const STARTS: usize = 4;
/// Steps of that search, those that are halved included.
const MAX_STEPS: usize = 24;

/// The largest distance from either set of sheets to the other. Zero if either is empty.
///
/// An estimate: it is sampled on a 9 by 9 grid in every patch, and each sample is good to `accuracy`.
pub fn deviation(a: &[Surface], b: &[Surface], accuracy: f64) -> f64 {
    let [a, b] = [a, b].map(patches);
    if a.is_empty() || b.is_empty() || a == b {
        return 0.0;
    }
    farthest(samples(&b), &a, farthest(samples(&a), &b, 0.0, accuracy), accuracy)
}

/// The largest distance from one of `points` to `surfaces`, good to `accuracy`. Infinite if there is no sheet.
pub fn farthest_of_points(points: &[Point], surfaces: &[Surface], accuracy: f64) -> f64 {
    farthest(points.iter().copied(), &patches(surfaces), 0.0, accuracy)
}

fn patches(surfaces: &[Surface]) -> Vec<&Patch> {
    surfaces.iter().flat_map(|sheet| &sheet.patches).collect()
}

fn samples(patches: &[&Patch]) -> impl Iterator<Item = Point> {
    patches.iter().flat_map(|patch| grid(SAMPLES).map(|(u, v)| patch.at(u, v)))
}

fn grid(steps: usize) -> impl Iterator<Item = (f64, f64)> {
    let nodes = move || (0..=steps).map(move |i| i as f64 / steps as f64);
    nodes().flat_map(move |v| nodes().map(move |u| (u, v)))
}

fn farthest(points: impl Iterator<Item = Point>, to: &[&Patch], mut worst: f64, accuracy: f64) -> f64 {
    let tree = BoxTree::new(&to.iter().map(|patch| patch.bounds()).collect::<Vec<_>>());
    for point in points {
        let mut nearest = f64::INFINITY;
        tree.search(point, nearest, |patch| {
            if nearest > worst {
                nearest = nearest.min(distance(to[patch], point, worst, accuracy));
            }
            if nearest > worst { nearest } else { 0.0 }
        });
        worst = worst.max(nearest);
    }
    worst
}

/// The distance to `patch`, or any distance to it that is no more than `enough`.
fn distance(patch: &Patch, point: Point, enough: f64, accuracy: f64) -> f64 {
    // Starting off the edges keeps clear of poles, where the step is undefined.
    let inset = |t: f64| 0.01 + 0.98 * t;
    let measured = |(u, v): (f64, f64)| (patch.at(inset(u), inset(v)).distance(point), inset(u), inset(v));
    let nearest = grid(STARTS).map(measured).min_by(|a, b| a.0.total_cmp(&b.0));
    // A search from beside a pole can still run into it, so the middle is tried too.
    nearest.into_iter().chain([measured((0.5, 0.5))]).fold(f64::INFINITY, |least, start| {
        if least <= enough { least } else { least.min(descend(patch, point, start, accuracy)) }
    })
}

fn descend(patch: &Patch, point: Point, (mut least, mut u, mut v): (f64, f64, f64), accuracy: f64) -> f64 {
    let measured = |(u, v): (f64, f64)| (patch.at(u, v).distance(point), u, v);
    let mut stride = 1.0;
    for _ in 0..MAX_STEPS {
        let jet = patch.jet(u, v);
        let (step_u, step_v) = jet.step_towards(point, u, v);
        let next = measured((u + stride * step_u, v + stride * step_v));
        let moved = (jet.du * step_u + jet.dv * step_v).length() * stride;
        if next.0 < least {
            ((least, u, v), stride) = (next, (2.0 * stride).min(1.0));
        } else {
            stride /= 2.0;
        }
        if moved < accuracy / 4.0 {
            break;
        }
    }
    least
}

impl PatchJet {
    /// The Gauss-Newton step from `u` and `v`, where this jet was taken, towards the place nearest to `point`.
    /// It stays within the unit square, and slides along a side that stops it.
    pub fn step_towards(&self, point: Point, u: f64, v: f64) -> (f64, f64) {
        let (du, dv, offset) = (self.du, self.dv, point - self.point);
        let within = |step: f64, at: f64| if step.is_finite() { step.clamp(-at, 1.0 - at) } else { 0.0 };
        let normal = du.cross(dv);
        let free_u = within(offset.cross(dv).dot(normal) / normal.length_squared(), u);
        let step_v = within((offset - du * free_u).dot(dv) / dv.length_squared(), v);
        (within((offset - dv * step_v).dot(du) / du.length_squared(), u), step_v)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn wall(radius: f64, height: f64) -> Surface {
        let quarter = [(radius, 0.0), (radius, radius), (0.0, radius)];
        let points = [0.0, height].into_iter().flat_map(|z| quarter.map(|(x, y)| Point::new(x, y, z)));
        let patch = Patch::new(2, 1, points.collect(), Some([1.0, 0.5_f64.sqrt(), 1.0].repeat(2)));
        Surface::new(vec![patch.unwrap()], vec![1.0], vec![1.0])
    }

    #[test]
    fn points_beside_a_pole_are_found() {
        let rows = [1.0, -1.0].map(|side| [(0.0, 0.0), (0.0, 0.4 * side), (0.3, 0.7 * side)]);
        let points = rows.as_flattened().iter().map(|&(x, y)| Point::new(x, y, 0.0)).collect();
        let lens = Patch::new(2, 1, points, None).unwrap();
        let inside: Vec<_> = grid(40).map(|(u, v)| lens.at(u * u, v)).collect();
        assert!(farthest_of_points(&inside, &[Surface::new(vec![lens], vec![1.0], vec![1.0])], 1e-7) < 1e-6);
    }

    #[test]
    fn cylinders_lie_apart_by_their_radii_and_heights() {
        assert!((deviation(&[wall(1.0, 2.0)], &[wall(1.3, 2.0).flipped()], 1e-9) - 0.3).abs() < 1e-8);
        assert!((deviation(&[wall(1.0, 2.0)], &[wall(1.3, 2.4)], 1e-9) - 0.5).abs() < 1e-8);
        let points = [Point::new(0.6, 0.8, 1.0), Point::new(3.0, 4.0, 5.0)];
        assert!((farthest_of_points(&points, &[wall(1.0, 2.0)], 1e-9) - 5.0).abs() < 1e-8);
    }
}
