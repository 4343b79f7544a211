use proptest::prelude::*;

use super::*;
use crate::arc::EllipticArc;
use crate::{Segment, Surface};

/// A basis function by the Cox-de Boor recurrence, which shares nothing with the code under test.
fn basis(knots: &[f64], degree: usize, t: f64) -> f64 {
    if degree == 0 {
        return f64::from(knots[0] <= t && t < knots[1]);
    }
    let ramp = |from: f64, to: f64| if from == to { 0.0 } else { (t - from) / (to - from) };
    ramp(knots[0], knots[degree]) * basis(knots, degree - 1, t)
        + ramp(knots[degree + 1], knots[1]) * basis(&knots[1..], degree - 1, t)
}

fn wavy(i: usize) -> Point {
    let x = i as f64;
    Point::new(x, (1.7 * x).sin() * 3.0, (0.6 * x).cos())
}

fn multiplicities(knots: &Knots) -> Vec<usize> {
    knots.values().chunk_by(|a, b| a == b).map(<[_]>::len).collect()
}

fn assert_same(a: &[Segment], b: &[Segment], within: f64) {
    assert_eq!(a.len(), b.len());
    for (a, b) in a.iter().zip(b) {
        for t in [0.0, 0.3, 0.7, 1.0] {
            assert!(a.at(t).distance(b.at(t)) <= within, "{a:?} is not {b:?}");
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn unclamped_trimmed_rational_curves_convert_both_ways(
        degree in 1..7usize,
        steps in prop::collection::vec(0.2..2.0, 16..24),
        weights in prop::collection::vec(0.5..2.0, 24),
        (head, tail) in (0.0..0.4, 0.0..0.4),
    ) {
        let values: Vec<f64> = steps.iter().scan(-3.0, |sum, step| { *sum += step; Some(*sum) }).collect();
        let knots = Knots::new(degree, values.clone()).unwrap();
        let points: Vec<_> = (0..knots.point_count()).map(wavy).collect();
        let (start, end) = knots.domain().into_inner();
        let mut from = start + head * (end - start);
        let curve = Curve::new(knots, &points, Some(&weights[..points.len()])).unwrap();
        let chain = curve.to_chain(from..=end - tail * (end - start)).unwrap();
        for (segment, span) in chain.segments.iter().zip(chain.spans.as_ref().unwrap()) {
            let share = |i: usize| weights[i] * basis(&values[i..], degree, from + 0.3 * span);
            let sum: Point = (0..points.len()).map(|i| points[i] * share(i)).sum();
            let wanted = sum / (0..points.len()).map(share).sum::<f64>();
            prop_assert!(segment.at(0.3).distance(wanted) < 1e-11);
            from += span;
        }
        let merged = Curve::from_run(&chain.segments, chain.spans.as_deref(), 0.0).unwrap();
        prop_assert_eq!(merged.points().len(), chain.segments.len() + degree);
        assert_same(&merged.to_chain(merged.knots().domain()).unwrap().segments, &chain.segments, 1e-9);
    }
}

#[test]
fn tangent_joints_take_double_knots_and_corners_triple_ones() {
    let cubic = |p: [[f64; 2]; 4]| Segment::cubic(p.map(|[x, y]| Point::new(x, y, 0.0)));
    let run = [
        cubic([[0., 0.], [0., 1.], [1., 2.], [2., 2.]]),
        cubic([[2., 2.], [5., 2.], [6., 1.], [7., 0.]]),
        cubic([[7., 0.], [8., 3.], [9., 1.], [9., 0.]]),
    ];
    let curve = Curve::from_run(&run, Some(&[1.0; 3]), 0.0).unwrap();
    assert_eq!(multiplicities(curve.knots()), [4, 2, 3, 4]);
    assert_eq!(curve.knots().values()[4..7], [1.0, 1.0, 4.0]);
    assert_same(&curve.to_chain(curve.knots().domain()).unwrap().segments, &run, 1e-14);
}

#[test]
fn slack_closes_a_kink_left_by_rounding() {
    let (before, mut after) = Segment::cubic([0, 1, 2, 3].map(wavy)).split(0.4);
    after.points_mut()[1].y += 1e-6;
    let run = [before, after];
    assert_eq!(multiplicities(Curve::from_run(&run, None, 1e-8).unwrap().knots()), [4, 3, 4]);
    assert_eq!(multiplicities(Curve::from_run(&run, None, 1e-5).unwrap().knots()), [4, 2, 4]);
}

#[test]
fn mixed_degrees_and_weights_keep_their_shape() {
    let mut run = EllipticArc::new(Point::ZERO, Point::X, Point::Y, 0.0, 3.0).segments();
    run.insert(0, Segment::line(Point::new(1.0, -2.0, 0.0), Point::X));
    run.push(Segment::cubic([run[2].end(), wavy(1), wavy(2), wavy(3)]));
    let curve = Curve::from_run(&run, None, 0.0).unwrap();
    assert_same(&curve.to_chain(curve.knots().domain()).unwrap().segments, &run, 1e-13);
}

#[test]
fn faults_are_named() {
    let cause = |degree, values: &[f64]| Knots::new(degree, values.to_vec()).unwrap_err().cause.clone();
    assert_eq!(cause(1, &[0.0, 0.5, 0.25, 1.0]), "knot 3 is 0.25, less than the 0.5 before it");
    assert_eq!(cause(1, &[0.0, 1.0, 1.0, 2.0]), "the knots span no interval");
    let knots = Knots::new(1, vec![0.0, 0.0, 1.0, 1.0]).unwrap();
    let error = Curve::new(knots, &[Point::X, Point::Y], Some(&[1.0, -1.0])).unwrap_err();
    assert_eq!(error.cause, "weight 2 is -1");
}

#[test]
fn a_sheet_gets_its_own_knots_back() {
    let u = Knots::new(3, vec![0., 0., 0., 0., 1., 3., 3., 4., 4., 4., 4.]).unwrap();
    let v = Knots::new(2, vec![0., 0., 0., 2., 2., 3., 5., 5., 5.]).unwrap();
    let points: Vec<_> = (0..42).map(wavy).collect();
    let weights: Vec<_> = (0..42).map(|i| 1.0 + 0.1 * f64::from(i % 5)).collect();
    let sheet = Sheet::new(u.clone(), v.clone(), &points, Some(&weights)).unwrap();
    let surface = sheet.to_surface(u.domain(), v.domain()).unwrap();
    assert_eq!((&surface.spans_u[..], &surface.spans_v[..]), (&[1., 2., 1.][..], &[2., 1., 2.][..]));

    let share =
        |i: usize| weights[i] * basis(&u.values()[i % 7..], 3, 1.0) * basis(&v.values()[i / 7..], 2, 3.0);
    let corner = (0..42).map(|i| points[i] * share(i)).sum::<Point>() / (0..42).map(share).sum::<f64>();
    assert!(surface.patches[7].points()[0].distance(corner) < 1e-12);

    let merged = Sheet::from_surface(&surface, 1e-12).unwrap();
    assert_eq!(merged.knots(), (&u, &v));
    assert!(merged.points().iter().zip(&points).all(|(a, b)| a.distance(*b) < 1e-11));

    let mut torn = surface.patches.clone();
    torn.swap(0, 4);
    assert!(Sheet::from_surface(&Surface::new(torn, surface.spans_u, surface.spans_v), 1e-6).is_none());
}
