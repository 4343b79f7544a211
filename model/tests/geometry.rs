//! Segments, arcs and their measures against closed forms.

use std::f64::consts::{PI, TAU};

use fairline_model::arc::EllipticArc;
use fairline_model::banded::Skyline;
use fairline_model::glam::DQuat;
use fairline_model::measure::{CORNER_ANGLE, JointClass, Polyline, deviation, distance_to_edge, joints};
use fairline_model::{Chain, Point, Segment, Tolerance, Transform, Units, Vector};

fn p(x: f64, y: f64) -> Point {
    Point::new(x, y, 0.0)
}

fn circle(radius: f64) -> Vec<Segment> {
    EllipticArc::new(Point::ZERO, p(radius, 0.0), p(0.0, radius), 0.3, TAU).segments()
}

fn rational_quartic() -> Segment {
    let points = [p(0.0, 0.0), p(1.0, 3.0), Point::new(4.0, 2.0, 1.0), p(5.0, -1.0), p(7.0, 1.0)];
    Segment::new(&points, Some(&[1.0, 2.5, 0.6, 1.2, 0.9])).unwrap()
}

#[test]
fn curvature_ignores_placement_and_varies_inversely_with_scale() {
    // The parabola y = x^2 has the curvature 2 / (1 + 4 x^2)^1.5.
    let parabola = Segment::quadratic([p(0.0, 0.0), p(0.5, 0.0), p(1.0, 1.0)]);
    for scale in [1e-9, 1.0, 1e9] {
        let (turn, shift) =
            (DQuat::from_scaled_axis(Vector::new(0.5, 2.0, -1.0)), Vector::splat(90.0 * scale));
        let placed = parabola.transformed(&Transform::from_scale_rotation_translation(
            Vector::splat(scale),
            turn,
            shift,
        ));
        for (degree, x) in [(2, 0.0), (3, 0.4), (7, 1.0)] {
            let found = placed.elevated(degree).frame(x).bend.length() * scale;
            assert!((found - 2.0 / (1.0 + 4.0 * x * x).powf(1.5)).abs() < 1e-10, "{scale}, {x}: {found}");
        }
    }
}

#[test]
fn a_circle_has_its_radius_length_and_curvature() {
    let chain = Chain::new(circle(3.0), true);
    assert!((chain.length() - 6.0 * PI).abs() < 1e-9);
    for segment in &chain.segments {
        let frame = segment.frame(0.37);
        assert!((frame.point + frame.curvature() * 9.0).length() < 1e-13);
        assert!((EllipticArc::of(segment).unwrap().radius().unwrap() - 3.0).abs() < 1e-13);
    }
    assert!(joints(&chain).iter().all(|joint| joint.is_g2()));
}

#[test]
fn a_sheared_circle_shows_its_principal_axes() {
    let arc = EllipticArc::new(Point::ONE, p(3.0, 4.0), p(-1.6, 1.2), 1.1, 1.0);
    let (major, minor) = EllipticArc::of(&arc.segments()[0]).unwrap().principal_axes();
    assert!((major.length() - 5.0).abs() < 1e-12 && (minor.length() - 2.0).abs() < 1e-12);
    assert_eq!(arc.radius(), None);
}

#[test]
fn parts_reversals_and_elevations_trace_the_same_curve() {
    let whole = rational_quartic();
    for t in [0.0, 0.3, 1.0] {
        assert!(whole.part(0.2, 0.7).at(t).distance(whole.at(0.2 + 0.5 * t)) < 1e-13);
        assert!(whole.reversed().elevated(9).at(1.0 - t).distance(whole.at(t)) < 1e-13);
    }
    assert_eq!(whole.part(0.0, 0.2).end(), whole.part(0.2, 0.7).start());
}

#[test]
fn cubics_and_polylines_stay_within_what_is_asked() {
    let whole = [rational_quartic()];
    for tolerance in [1e-1, 1e-3, 1e-5] {
        let cubics: Vec<_> = whole[0].to_cubics(tolerance).into_iter().map(Segment::cubic).collect();
        assert!(deviation(&whole, &cubics, 0.01 * tolerance) <= tolerance);
        let lines = Chain::polyline(&Chain::new(whole.to_vec(), false).flatten(tolerance), false);
        assert!(deviation(&whole, &lines.segments, 0.01 * tolerance) <= tolerance);
    }
}

#[test]
fn deviation_is_measured_both_ways_and_between_vertices() {
    assert!((deviation(&circle(3.0), &circle(3.25), 1e-5) - 0.25).abs() < 1e-5);
    let (long, short) =
        ([Segment::line(p(0.0, 0.0), p(10.0, 0.0))], [Segment::line(p(0.0, 0.0), p(4.0, 0.0))]);
    assert_eq!([deviation(&long, &short, 1e-6), deviation(&short, &long, 1e-6)], [6.0; 2]);
    // Both ends of the lid lie on the cup, and its middle is farthest from it.
    let cup = Polyline::new(vec![p(0.0, 0.0), p(0.0, -9.0), p(4.0, -9.0), p(4.0, 0.0)]);
    assert!((cup.farthest_of_path(&[p(0.0, 0.0), p(4.0, 0.0)], 0.0, 1e-6) - 2.0).abs() < 1e-5);
}

#[test]
fn the_tree_finds_the_nearest_edge_of_a_tangle() {
    let tangle = |count: u32, rate: f64| {
        (0..count)
            .map(move |i| f64::from(i) * rate)
            .map(|a| Point::new(a.sin(), (1.7 * a).cos(), (0.3 * a).sin()))
    };
    let (points, queries): (Vec<_>, Vec<_>) = (tangle(300, 0.4).collect(), tangle(100, 2.9).collect());
    for (found, query) in Polyline::new(points.clone()).distances(&queries).zip(&queries) {
        let each = points.windows(2).map(|edge| distance_to_edge(*query, edge[0], edge[1]));
        assert_eq!(found, each.fold(f64::MAX, f64::min));
    }
}

#[test]
fn joints_are_classed_by_tangent_and_curvature() {
    let class = |outgoing: Segment| {
        let speck = Segment::line(Point::ZERO, Point::ZERO);
        let chain = Chain::new(vec![Segment::line(p(-1.0, 0.0), Point::ZERO), speck, outgoing], false);
        let [joint] = joints(&chain)[..] else { panic!("a segment of no length makes no joint") };
        joint.class(CORNER_ANGLE)
    };
    let curve =
        |second: f64, third: f64| Segment::cubic([Point::ZERO, p(1.0, second), p(2.0, third), p(3.0, 2.0)]);
    assert_eq!(class(curve(0.0, 0.0)), JointClass::G2);
    assert_eq!(class(curve(0.0, 0.5)), JointClass::G1);
    assert_eq!(class(curve(0.1, 0.5)), JointClass::Kink);
    assert_eq!(class(curve(0.2, 0.5)), JointClass::Corner);
    assert_eq!(class(Segment::line(Point::ZERO, p(1.0, 0.1))), JointClass::Facet);
}

#[test]
fn a_cyclic_band_is_solved_and_an_indefinite_one_refused() {
    let ring = |diagonal: f64| {
        let mut matrix = Skyline::new(vec![0, 0, 1, 2, 0]);
        for i in 0..5 {
            *matrix.entry(i, i) = diagonal;
            *matrix.entry(i.max((i + 1) % 5), i.min((i + 1) % 5)) = 1.0;
        }
        matrix.factor()
    };
    let wanted = [1.0, -2.0, 3.0, 0.5, 7.0];
    let mut x: Vec<f64> =
        (0..5).map(|i| 4.0 * wanted[i] + wanted[(i + 1) % 5] + wanted[(i + 4) % 5]).collect();
    ring(4.0).unwrap().solve(&mut x);
    assert!(x.iter().zip(wanted).all(|(found, wanted)| (found - wanted).abs() < 1e-14));
    assert!(ring(1.0).is_none());
}

#[test]
fn tolerances_are_lengths_units_or_shares() {
    let resolved =
        |text: &str| text.parse::<Tolerance>().ok().map(|found| found.resolve(Some(Units::INCH), 50.0));
    assert_eq!(["0.5", "12.7mm", "1%"].map(resolved), [Some(0.5); 3]);
    assert_eq!(["0", "-1", "inf", "1furlong", ""].map(resolved), [None; 5]);
}
