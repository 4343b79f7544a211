//! The promise on seeded random chains, in the plane and in space, at any scale and far from the origin.

use std::cell::Cell;

use fairline_engine::{Options, Outcome, fit, fit_points, smooth};
use fairline_model::measure::deviation;
use fairline_model::{Chain, Transform};

use crate::shapes::*;

struct Case {
    random: Random,
    space: bool,
    /// Near the origin, with segments from 1 to 100 long.
    chain: Chain,
    tolerance: f64,
    placement: Transform,
    /// For the placed chain.
    options: Options,
}

fn each_case(count: u64, check: impl Fn(Case)) {
    for seed in 0..count {
        println!("seed {seed}");
        let (mut random, space) = (Random(seed), seed % 3 == 0);
        let chain = random.chain(2 + seed as usize % 9, space, seed % 4 == 1);
        let (tolerance, (placement, scale)) = (10f64.powf(random.between(-2.0, -0.7)), random.placement());
        check(Case { random, space, chain, tolerance, placement, options: Options::new(tolerance * scale) });
    }
}

#[test]
fn smooth_keeps_it_and_changes_nothing_the_second_time() {
    each_case(120, |Case { chain, placement, options, .. }| {
        let before = chain.transformed(&placement);
        let outcome = smooth(&before, &options);
        assert_faithful(&before, &outcome.chain, options.tolerance);
        assert_eq!(faults(&outcome.chain), 0);
        let measured = deviation(&before.segments, &outcome.chain.segments, 1e-3 * options.tolerance);
        assert!((outcome.deviation - measured).abs() < 0.03 * options.tolerance);
        assert_eq!(smooth(&outcome.chain, &options).chain, outcome.chain);
    });
}

#[test]
fn fit_keeps_it_on_curves_and_on_polylines() {
    each_case(40, |Case { chain, tolerance, placement, options, .. }| {
        let polyline = Chain::polyline(&chain.flatten(0.05 * tolerance), chain.closed);
        for before in [chain, polyline].map(|chain| chain.transformed(&placement)) {
            let after = fit(&before, &options).chain;
            assert_faithful(&before, &after, options.tolerance);
            assert_eq!(rough_joints(&after), 0);
        }
    });
}

#[test]
fn fit_keeps_it_on_noisy_points() {
    each_case(40, |Case { mut random, space, chain, tolerance, placement, options }| {
        let (step, noise) = (random.between(0.1, 1.5), random.between(0.0, 0.4) * tolerance);
        let set = random.points(&chain, step, noise, space).transformed(&placement);
        let after = fit_points(&set, &options).chain;
        assert_near_points(&set, &after, options.tolerance);
        assert_eq!(rough_joints(&after), 0);
    });
}

/// How many of 40 chains come out the same when they are placed elsewhere first.
fn unmoved_by_placement(work: fn(&Chain, &Options) -> Outcome) -> usize {
    let same = Cell::new(0);
    each_case(40, |Case { mut random, chain, tolerance, placement, options, .. }| {
        // Turned off the axes, since tangents along them are held.
        let chain = chain.transformed(&Transform::from_rotation_z(random.between(0.1, 1.0)));
        let here = work(&chain, &Options::new(tolerance)).chain.transformed(&placement);
        let there = work(&chain.transformed(&placement), &options).chain;
        let apart = deviation(&here.segments, &there.segments, 1e-3 * options.tolerance) / options.tolerance;
        same.set(same.get() + usize::from(apart < 0.01 && here.segments.len() == there.segments.len()));
    });
    same.get()
}

#[test]
fn the_result_does_not_depend_on_position_rotation_or_scale() {
    assert_eq!(unmoved_by_placement(smooth), 40);
    // A long search can magnify the rounding of its input, and end at another curve that is as good.
    assert!(unmoved_by_placement(fit) >= 32);
}
