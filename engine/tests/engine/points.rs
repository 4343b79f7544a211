//! `fit` on measured points.

use std::f64::consts::PI;

use fairline_engine::{Options, corners as found_corners, fit_points, scatter};
use fairline_model::measure::Polyline;
use fairline_model::{Break, Chain, Point, PointSet, Vector};

use crate::shapes::*;

fn fitted(set: &PointSet, tolerance: f64) -> Chain {
    let chain = fit_points(set, &Options::new(tolerance)).chain;
    assert_near_points(set, &chain, tolerance);
    assert_eq!(rough_joints(&chain), 0);
    chain
}

/// A NACA four-digit section from the trailing edge round to it again, with `count` steps a side.
fn airfoil(count: usize, thickness: f64, camber: f64) -> PointSet {
    looped(2 * count, |a| {
        let x = 0.5 + 0.5 * a.cos();
        let half = 0.2969 * x.sqrt() - x * (0.126 + x * (0.3516 - x * (0.2843 - x * 0.1036)));
        p(x, 4.0 * camber * x * (1.0 - x) + 5.0 * thickness * half * (PI - a).signum())
    })
}

fn with_noise(mut set: PointSet, amount: f64) -> PointSet {
    let mut random = Random(7);
    set.points.iter_mut().for_each(|point| *point += random.vector(false) * amount);
    set
}

#[test]
fn points_on_a_circle_give_its_curvature() {
    for (count, tolerance) in [(12, 1e-2), (50, 1e-3), (300, 1e-5)] {
        let chain = fitted(&looped(count, |a| p(a.cos(), a.sin()) * 10.0), tolerance);
        let error = comb(&chain).iter().map(|curvature| (curvature * 10.0 - 1.0).abs()).fold(0.0, f64::max);
        assert!(error < tolerance.sqrt() * 2.0, "{count} points: off by {error}");
    }
}

#[test]
fn a_few_points_on_an_ellipse_give_the_ellipse() {
    let ellipse = |a: f64| p(14.0 * (a + 0.2).cos(), 5.0 * (a + 0.2).sin());
    let chain = fitted(&looped(11, ellipse), 0.01);
    assert!(chain.segments.len() <= 4, "{}", chain.segments.len());
    assert!(Polyline::new(chain.flatten(1e-3)).farthest_of_points(&looped(300, ellipse).points) < 0.25);
}

#[test]
fn a_long_step_beside_short_ones_does_not_swing_out() {
    let bank =
        [p(0.0, 0.0), p(0.2, 0.5), p(0.35, 1.0), p(0.45, 1.5), p(40.0, 8.0), p(40.5, 7.6), p(41.0, 7.4)];
    let curve = fitted(&PointSet::new(bank.to_vec(), false), 0.005).flatten(1e-3);
    assert!(Polyline::new(bank.to_vec()).farthest_of_points(&curve) < 0.6);
}

#[test]
fn a_thinly_sampled_nose_is_no_corner_and_a_trailing_edge_is_one() {
    for (count, thickness, tolerance) in
        [(12, 0.06, 4e-4), (20, 0.04, 1e-4), (30, 0.12, 1e-4), (60, 0.02, 4e-4)]
    {
        let set = airfoil(count, thickness, 0.04);
        assert_eq!(corners(&fitted(&set, tolerance)), [set.points[0]], "{count} steps");
    }
}

#[test]
fn a_blunt_edge_has_two_corners_and_a_nose_of_two_turns_has_none() {
    let mut set = airfoil(30, 0.12, 0.02);
    set.points.retain(|point| point.x < 0.93);
    assert_eq!(found_corners(&set, &Options::new(1e-4)), [0, set.points.len() - 1]);

    let upper = [p(7.5, 5.6), p(5.0, 4.4), p(2.5, 2.8), p(1.25, 1.7)];
    let lower = [p(0.0, 0.0), p(1.25, -1.0), p(2.5, -0.7), p(5.0, -0.3), p(7.5, 0.0), p(30.0, 1.0)];
    assert_eq!(found_corners(&PointSet::new([&upper[..], &lower].concat(), false), &Options::new(0.01)), []);
}

#[test]
fn the_corner_of_a_thin_wedge_is_its_tip() {
    let set = with_noise(airfoil(80, 0.05, 0.1), 2e-5);
    assert_eq!(found_corners(&set, &Options::new(4e-4)), [0]);
}

#[test]
fn symmetric_points_give_a_symmetric_curve() {
    // The nose is a point of the data, and then lies between two.
    for skip_nose in [false, true] {
        let mut set = airfoil(25, 0.12, 0.0);
        set.points.retain(|point| !skip_nose || point.x > 1e-9);
        let chain = fitted(&set, 1e-4);
        let points: Vec<_> = chain.segments.iter().flat_map(|segment| segment.points().to_vec()).collect();
        let images = points.iter().rev().map(|point| p(point.x, -point.y));
        assert!(points.iter().zip(images).all(|(point, image)| point.distance(image) < 1e-9));
        assert!(comb(&chain).iter().all(|curvature| *curvature > -1e-3));
    }
}

#[test]
fn a_point_on_the_mirror_is_held_like_any_other() {
    let half_circle = PointSet::new(sampled(12, PI, |a| p(a.sin(), a.cos())), false);
    for step in 0..20 {
        fitted(&half_circle, 1e-4 * 1.2_f64.powi(step));
    }
}

#[test]
fn noisy_points_show_their_lines_and_corners() {
    let outline = Chain::polyline(&[p(0.0, 0.0), p(60.0, 0.0), p(80.0, 40.0), p(10.0, 50.0)], true);
    let chain = fitted(&Random(3).points(&outline, 0.2, 0.015, false), 0.1);
    assert_eq!((chain.segments.len(), lines(&chain)), (4, 4));

    let chain = fitted(&Random(4).points(&rounded_rectangle(30.0), 0.5, 0.02, false), 0.1);
    assert_eq!((lines(&chain), corners(&chain).len()), (4, 0));
}

#[test]
fn points_closer_than_their_noise_give_a_lean_curve() {
    let curve = |x: f64| p(x, 3.0 * (x / 4.0).sin());
    let mut set = with_noise(PointSet::new(sampled(60_000, 30.0, curve), false), 0.005);
    // The first point is at the front of its noise, and leaves others over a tolerance behind it.
    (set.points[0], set.points[2]) = (p(0.005, 0.005), p(-0.004, -0.004));
    let chain = fitted(&set, 0.01);
    assert!(chain.segments.len() <= 6, "{}", chain.segments.len());
    assert!(Polyline::new(chain.flatten(1e-4)).farthest_of_points(&sampled(500, 30.0, curve)) < 0.01);
}

#[test]
fn noise_beyond_the_tolerance_is_measured_and_followed() {
    for (count, noise) in [(150, 0.02), (3000, 0.011), (3000, 0.05)] {
        let set = with_noise(looped(count, |a| p(a.cos(), a.sin()) * 100.0), noise);
        fitted(&set, 0.01);
        let deviation = noise / 3.0_f64.sqrt();
        assert_eq!(
            scatter(&set).map(|found| (found / deviation - 1.0).abs() < 0.25),
            (count > 150).then_some(true)
        );
    }
}

#[test]
fn repeated_points_change_nothing() {
    let set = airfoil(20, 0.1, 0.03);
    let doubled = PointSet::new(set.points.iter().flat_map(|point| [*point; 2]).collect(), true);
    assert_eq!(fitted(&doubled, 2e-4), fitted(&set, 2e-4));
}

#[test]
fn stated_breaks_are_obeyed() {
    let mut set = PointSet::new(sampled(20, 10.0, |x| p(x, 0.1 * (x - 5.0).abs() + 0.02 * x * x)), false);
    let mut level = Break::smooth(0);
    level.tangent = Some(Vector::new(-2.0, 0.1, 0.0));
    set.breaks = vec![level, Break::corner(10), Break::smooth(15)];
    let chain = fit_points(&set, &Options::new(0.002)).chain;
    assert_near_points(&set, &chain, 0.002);
    assert!(chain.segments[0].frame(0.0).tangent.distance(Vector::new(2.0, -0.1, 0.0).normalize()) < 1e-12);
    let joints = fairline_model::measure::joints(&chain);
    let at = |index: usize| joints.iter().find(|joint| joint.point() == set.points[index]).unwrap();
    assert!(at(10).turn > 0.15 && at(15).is_g2());
}

#[test]
fn few_points_give_the_simplest_curve() {
    let fit =
        |points: &[Point]| fit_points(&PointSet::new(points.to_vec(), false), &Options::new(0.01)).chain;
    assert_eq!(fit(&[]).segments, []);
    assert_eq!(fit(&[Point::X, Point::X]).segments, []);
    assert_eq!(fit(&[Point::X, Point::Y]), Chain::polyline(&[Point::X, Point::Y], false));
    assert_eq!(fit(&[p(0.0, 0.0), p(1.0, 0.2), p(2.0, 0.0)]).segments.len(), 1);
}
