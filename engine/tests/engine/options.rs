use fairline_engine::{Options, fit, fit_points, smooth};
use fairline_model::arc::EllipticArc;
use fairline_model::measure::joints;
use fairline_model::{Chain, PointSet, SegmentKinds};

use crate::shapes::*;

fn options(tolerance: f64, change: impl Fn(&mut Options)) -> Options {
    let mut options = Options::new(tolerance);
    change(&mut options);
    options
}

fn bean() -> PointSet {
    looped(120, |a| p(a.cos(), a.sin()) * (10.0 + 2.0 * (2.0 * a).sin() + (3.0 * a + 0.4).cos()))
}

/// The largest mismatch of the first two derivatives over the chain's knots, at joints of two curves.
fn parametric_mismatch(chain: &Chain) -> f64 {
    let spans = chain.spans.as_ref().unwrap();
    // A loop ends where it began, so its seam is no knot.
    let smooth = joints(chain).into_iter().filter(|joint| joint.is_g2() && joint.index > 0);
    let curved = smooth.filter(|j| [j.previous, j.index].iter().all(|i| !chain.segments[*i].is_straight()));
    let mismatches = curved.flat_map(|joint| {
        let (a, b) = (chain.segments[joint.previous].jet(1.0), chain.segments[joint.index].jet(0.0));
        let ratio = spans[joint.index] / spans[joint.previous];
        [1, 2].map(|order| (a[order] * ratio.powi(order as i32)).distance(b[order]) / b[1].length())
    });
    mismatches.reduce(f64::max).unwrap()
}

#[test]
fn c2_results_have_single_knots() {
    let c2 = options(0.02, |options| options.c2 = true);
    let open = PointSet::new(bean().points[..100].to_vec(), false);
    for set in [open, bean()] {
        let chain = fit_points(&set, &c2).chain;
        assert_near_points(&set, &chain, 0.02);
        assert!(parametric_mismatch(&chain) < 1e-4, "closed: {}", set.closed);
    }
    let drawn = fit_points(&bean(), &Options::new(0.01)).chain;
    let chain = smooth(&drawn, &c2).chain;
    assert_faithful(&drawn, &chain, 0.02);
    assert!(parametric_mismatch(&chain) < 1e-4);
}

#[test]
fn a_fixed_number_of_segments_is_met_and_more_get_closer() {
    let deviations = [4, 7, 12].map(|count| {
        let outcome = fit_points(&bean(), &options(1.0, |options| options.segments = Some(count)));
        assert_eq!((outcome.chain.segments.len(), rough_joints(&outcome.chain)), (count, 0));
        assert_near_points(&bean(), &outcome.chain, outcome.deviation * 1.02);
        outcome.deviation
    });
    assert!(deviations[0] > 2.0 * deviations[1] && deviations[1] > 2.0 * deviations[2], "{deviations:?}");
}

#[test]
fn more_fairness_gives_evener_curvature() {
    let mut random = Random(5);
    let points = sampled(40, 2.5, |a| p(10.0 * a.cos(), 6.0 * a.sin()));
    let set =
        PointSet::new(points.into_iter().map(|point| point + random.vector(false) * 0.02).collect(), false);
    let [loose, fair] = [0.0, 100.0].map(|fairness| {
        let comb = comb(&fit_points(&set, &options(0.1, |options| options.fairness = fairness)).chain);
        comb.windows(2).map(|pair| (pair[1] - pair[0]).powi(2)).sum::<f64>()
    });
    assert!(fair < loose, "{fair} against {loose}");
}

#[test]
fn kept_arcs_give_up_only_their_ends() {
    let before = rounded_rectangle(60.0);
    for work in [smooth, fit] {
        let after = work(&before, &options(0.02, |options| options.keep_arcs = true)).chain;
        assert_faithful(&before, &after, 0.02);
        assert_eq!((rough_joints(&after), lines(&after)), (0, 4));
        let arcs: Vec<_> = after.segments.iter().filter_map(EllipticArc::of).collect();
        assert_eq!(arcs.len(), 4);
        assert!(arcs.iter().all(|arc| arc.sweep > 0.8 && (arc.radius().unwrap() - 60.0).abs() < 1e-9));
    }
}

#[test]
fn segments_that_the_target_cannot_hold_become_cubics() {
    let only_cubics =
        options(0.1, |options| (options.kinds, options.keep_arcs) = (SegmentKinds::Cubics, true));
    let after = smooth(&rounded_rectangle(60.0), &only_cubics).chain;
    assert!(faults(&after) == 0 && after.segments.iter().all(|segment| segment.weights().is_none()));
}

#[test]
fn only_chosen_joints_are_mended() {
    let after =
        smooth(&rounded_rectangle(30.0), &options(0.2, |options| options.joints = Some(vec![1, 2]))).chain;
    assert_eq!(faults(&after), 6);
}

#[test]
fn a_chain_with_markers_keeps_its_number_of_nodes() {
    let mut marked = rounded_rectangle(30.0);
    marked.keep_node_count = true;
    for work in [smooth, fit] {
        let after = work(&marked, &Options::new(3.0)).chain;
        assert_eq!((after.segments.len(), faults(&after)), (8, 0));
    }
}
