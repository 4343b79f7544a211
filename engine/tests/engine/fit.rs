//! `fit` on polylines and curves.

use std::f64::consts::TAU;

use fairline_engine::{Options, fit, smooth};
use fairline_model::arc::EllipticArc;
use fairline_model::{Chain, Point, Segment};

use crate::shapes::*;

fn fitted(chain: &Chain, tolerance: f64) -> Chain {
    let result = fit(chain, &Options::new(tolerance)).chain;
    assert_faithful(chain, &result, tolerance);
    assert_eq!(rough_joints(&result), 0);
    result
}

fn flattened(chain: &Chain, flatness: f64) -> Chain {
    Chain::polyline(&chain.flatten(flatness), chain.closed)
}

#[test]
fn a_cubic_is_found_again_in_its_parts_and_in_its_polyline() {
    let cubic = Segment::cubic([p(0.0, 0.0), p(40.0, 90.0), Point::new(120.0, -40.0, 30.0), p(200.0, 30.0)]);
    let parts =
        Chain::new((0..7).map(|i| cubic.part(f64::from(i) / 7.0, f64::from(i + 1) / 7.0)).collect(), false);
    assert_eq!(fitted(&flattened(&parts, 0.005), 0.1).segments.len(), 1);
    assert_eq!(fit(&parts, &Options::new(0.1)).chain.segments.len(), 1);
}

#[test]
fn a_circle_and_a_lone_arc_stay_exact() {
    let arc = |sweep: f64| EllipticArc::new(Point::ZERO, p(5.0, 0.0), p(0.0, 5.0), 0.0, sweep).segments();
    let mut dome = arc(2.0);
    dome.push(Segment::line(dome[1].end(), dome[0].start()));
    for chain in [Chain::new(arc(TAU), true), Chain::new(dome, true)] {
        assert_eq!(fitted(&chain, 0.3), chain);
    }
}

#[test]
fn a_polygon_stays_and_loses_its_idle_vertices() {
    let square = [p(0.0, 0.0), p(50.0, 0.0), p(100.0, 0.0), p(100.0, 100.0), p(0.0, 100.0)];
    let after = fitted(&Chain::polyline(&square, true), 0.1);
    assert_eq!((after.segments.len(), lines(&after)), (4, 4));
}

#[test]
fn the_sides_of_a_flattened_rounded_rectangle_are_lines_again() {
    let after = fitted(&flattened(&rounded_rectangle(30.0), 0.02), 0.3);
    assert_eq!(lines(&after), 4);
    assert!(after.segments.len() <= 12, "{}", after.segments.len());
}

#[test]
fn a_coarse_helix_is_g2() {
    let helix = sampled(149, 149.0 / 12.0, |a| Point::new(9.0 * a.cos(), 9.0 * a.sin(), a));
    assert!(fitted(&Chain::polyline(&helix, false), 0.01).segments.len() < 149);
}

#[test]
fn a_hairpin_is_not_overshot() {
    for width in [0.3, 0.4, 0.6] {
        let sliver = sampled(2000, TAU, |a| p(60.0 * a.cos(), width * a.sin() + 8.0 * (a.cos()).powi(2)));
        let mut chain = Chain::polyline(&sliver[..2000], true);
        chain.segments.rotate_left(300);
        assert!(fitted(&chain, 0.2).segments.len() < 20);
    }
}

#[test]
fn teeth_with_specks_of_fillets_keep_their_lines() {
    let mut teeth = vec![p(0.0, 0.0)];
    for k in 0..20 {
        let (x, y) = (f64::from(k) * 12.0, if k % 2 == 0 { 9.0 } else { 0.0 });
        teeth.extend([p(x, y), p(x + 12.0, y)]);
    }
    let fillet = |w: &[Point]| [w[0], w[1], w[2]].map(|point| w[1] + (point - w[1]).clamp_length_max(0.3));
    let (mut segments, mut at) = (Vec::new(), teeth[0]);
    for points in teeth.windows(3).map(fillet) {
        segments.extend([Segment::line(at, points[0]), Segment::quadratic(points)]);
        at = points[2];
    }
    let chain = Chain::new(segments, false);
    assert!(fitted(&flattened(&chain, 0.0005), 1.0).segments.len() <= chain.segments.len());
}

#[test]
fn it_never_needs_more_segments_than_smooth() {
    for seed in 0..15 {
        let chain = Random(seed).chain(6, false, false);
        let smoothed = smooth(&chain, &Options::new(0.05)).chain;
        assert!(
            rough_joints(&smoothed) > 0 || fitted(&chain, 0.05).segments.len() <= smoothed.segments.len()
        );
    }
}
