use std::f64::consts::TAU;

use fairline_engine::{Options, smooth};
use fairline_model::arc::EllipticArc;
use fairline_model::{Chain, Point, Segment, Vector};

use crate::shapes::*;

fn smoothed(chain: &Chain, tolerance: f64) -> Chain {
    let result = smooth(chain, &Options::new(tolerance)).chain;
    assert_faithful(chain, &result, tolerance);
    assert_eq!(faults(&result), 0);
    result
}

fn cubic(points: [(f64, f64); 4]) -> Segment {
    Segment::cubic(points.map(|(x, y)| p(x, y)))
}

/// An egg with a node at each extreme, and a jump of curvature at every one.
fn egg() -> Chain {
    let segments = [
        [(200.0, 0.0), (200.0, 70.0), (130.0, 160.0), (0.0, 160.0)],
        [(0.0, 160.0), (-90.0, 160.0), (-150.0, 100.0), (-150.0, 0.0)],
        [(-150.0, 0.0), (-150.0, -80.0), (-80.0, -150.0), (0.0, -150.0)],
        [(0.0, -150.0), (115.0, -150.0), (200.0, -90.0), (200.0, 0.0)],
    ];
    Chain::new(segments.map(cubic).to_vec(), true)
}

#[test]
fn a_circle_stays_a_circle() {
    let circle =
        Chain::new(EllipticArc::new(p(3.0, 4.0), p(5.0, 0.0), p(0.0, 5.0), 0.0, TAU).segments(), true);
    assert_eq!(smoothed(&circle, 0.01), circle);
}

#[test]
fn extremes_keep_their_level_tangents_and_their_height() {
    let (before, after) = (egg(), smoothed(&egg(), 3.0));
    assert_eq!(faults(&before), 4);
    assert_eq!(after.segments.len(), 4);
    for (k, (old, new)) in before.segments.iter().zip(&after.segments).enumerate() {
        let [node, handle] = [0, 1].map(|i| new.points()[i][k % 2]);
        assert_eq!((node, handle), (old.start()[k % 2], old.start()[k % 2]));
    }
}

#[test]
fn nodes_are_added_only_as_the_tolerance_needs_them() {
    let counts = [3.0, 0.1, 0.001].map(|tolerance| smoothed(&egg(), tolerance).segments.len());
    assert!(counts[0] == 4 && counts[1] > 4 && counts[2] >= counts[1], "{counts:?}");
}

#[test]
fn lines_give_up_only_their_ends_and_gain_no_wave() {
    let after = smoothed(&rounded_rectangle(30.0), 0.2);
    let sides: Vec<_> = after.segments.iter().filter(|segment| segment.degree() == 1).collect();
    assert_eq!(sides.len(), 4);
    for side in sides {
        let [start, end] = [side.start(), side.end()].map(Point::abs);
        assert!(start.x == 150.0 && end.x == 150.0 || start.y == 100.0 && end.y == 100.0, "{side:?}");
    }
    assert!(comb(&after).iter().all(|curvature| *curvature > -1e-3 / 30.0));
}

#[test]
fn a_transition_is_as_long_as_the_tolerance_allows() {
    // Easing a jump `dk` over a length `L` moves a curve by about `dk L^2 / 24`.
    let (radius, tolerance) = (40.0, 0.05);
    let after = smoothed(&rounded_rectangle(radius), tolerance);
    let shortest = after.segments.iter().map(Segment::length).fold(f64::MAX, f64::min);
    assert!(shortest > 0.5 * (24.0 * tolerance * radius).sqrt(), "{shortest}");
}

#[test]
fn a_slight_kink_is_mended_and_a_corner_is_kept() {
    let bent = |degrees: f64| {
        let way = Vector::new(degrees.to_radians().cos(), degrees.to_radians().sin(), 0.0);
        let outgoing = Segment::cubic([Point::ZERO, way * 30.0, p(60.0, 25.0), p(80.0, 50.0)]);
        Chain::new(vec![cubic([(-90.0, 30.0), (-60.0, 8.0), (-30.0, 0.0), (0.0, 0.0)]), outgoing], false)
    };
    assert_eq!(corners(&smoothed(&bent(6.0), 0.3)), []);
    assert_eq!(smoothed(&bent(14.0), 0.3), bent(14.0));
}

#[test]
fn two_lines_keep_their_shallow_joint() {
    let chain = Chain::polyline(&[p(0.0, 0.0), p(100.0, 0.0), p(200.0, 5.0)], false);
    assert_eq!(smoothed(&chain, 1.0), chain);
}

#[test]
fn retracted_handles_specks_and_cusps_are_handled() {
    let lead = Segment::line(p(-80.0, 0.0), p(0.0, 0.0));
    let retracted = cubic([(0.0, 0.0), (0.0, 0.0), (50.0, 0.0), (70.0, 40.0)]);
    smoothed(&Chain::new(vec![lead.clone(), retracted], false), 0.1);

    let speck = Segment::line(p(0.0, 0.0), p(0.004, 0.003));
    let onwards = cubic([(0.004, 0.003), (30.0, 0.003), (50.0, 20.0), (50.0, 50.0)]);
    let after = smoothed(&Chain::new(vec![lead.clone(), speck, onwards], false), 0.1);
    assert!(after.segments.iter().all(|segment| segment.length() > 0.1));

    let cusp = cubic([(0.0, 0.0), (60.0, 0.0), (30.0, 30.0), (30.0, -30.0)]);
    assert!(cusp.jet(0.5)[1].length() < 1e-12);
    smoothed(&Chain::new(vec![lead, cusp], false), 0.1);
}

#[test]
fn a_long_chain_changes_only_beside_its_fault() {
    let wave = |k: i32| {
        let (x, y) = (f64::from(k) * 30.0, if k % 2 == 0 { 12.0 } else { -12.0 });
        cubic([(x, 0.0), (x + 10.0, y), (x + 20.0, y), (x + 30.0, 0.0)])
    };
    let good = smoothed(&Chain::new((0..60).map(wave).collect(), false), 0.5);
    let mut spoilt = good.clone();
    let points = spoilt.segments[30].points_mut();
    points[1] = points[0].lerp(points[1], 0.9) + p(0.0, 0.3);
    let after = smoothed(&spoilt, 0.5);
    assert_eq!(after.segments[..28], good.segments[..28]);
    assert!(after.segments.ends_with(&good.segments[33..]));
}

#[test]
fn no_transition_folds_back_on_a_line() {
    for seed in 0..40 {
        // A fillet so small that it is nearly a corner, between a long line and a short one.
        let mut random = Random(seed);
        let (radius, sweep, rest) =
            (random.between(0.3, 4.0), random.between(0.05, 1.5), random.between(1.0, 9.0));
        let arc = EllipticArc { centre: p(0.0, radius), u: p(0.0, -radius), v: p(radius, 0.0), sweep }
            .segments()
            .remove(0);
        let onwards = Segment::line(arc.end(), arc.end() + arc.frame(1.0).tangent * rest);
        let chain = Chain::new(vec![Segment::line(p(-900.0, 0.0), arc.start()), arc, onwards], false);
        let after = smoothed(&chain, 1.0);
        let mut ways =
            after.segments.iter().flat_map(|s| (0..=50).map(|i| s.frame(f64::from(i) / 50.0).tangent));
        assert!(ways.all(|way| way.x + way.y > 0.0), "seed {seed}");
    }
}

#[test]
fn degenerate_chains_come_back_unchanged() {
    let dot = Chain::new(vec![Segment::line(Point::ONE, Point::ONE)], true);
    for chain in [Chain::default(), dot] {
        assert_eq!(smooth(&chain, &Options::new(1.0)).chain, chain);
    }
    for tolerance in [0.0, -1.0, f64::NAN, 1e-300] {
        assert_eq!(smooth(&egg(), &Options::new(tolerance)).chain, egg());
    }
}
