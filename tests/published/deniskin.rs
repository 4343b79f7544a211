//! `close`, `mirror` and `blend`.

use fairline::model::Transform;
use fairline::model::arc::EllipticArc;

use super::*;

fn sextic() -> Chain {
    let rows =
        [[0., 0., 0.], [-1., 1., 0.], [0., 3., 1.], [3., 4., 0.], [6., 3., -1.], [7., 1., 0.], [6., 0., 0.]];
    Chain::new(vec![Segment::new(&points(&rows), None).unwrap()], false)
}

/// Four cubics in space, G2 at their joints.
fn wave() -> Chain {
    let polygon = Chain::polyline(
        &points(&[[0., 0., 0.], [1., 3., 1.], [4., 4., 0.], [7., 2., 2.], [8., -1., 0.]]),
        false,
    );
    Staged::chain(&polygon, "spline --corner-angle 180").chains.remove(0)
}

fn quarter_ellipse() -> Chain {
    Chain::new(
        EllipticArc::new(Point::ZERO, 3.0 * Point::X, Point::Y, 0.0, std::f64::consts::FRAC_PI_2).segments(),
        false,
    )
}

#[test]
fn close_gives_a_loop_that_is_g2_at_both_joints() {
    let mut ends_in_a_line = quarter_ellipse();
    ends_in_a_line.segments[0] = Segment::line(Point::ZERO, Point::X);
    for (before, stage) in [
        (sextic(), "close"),
        (wave(), "close"),
        (wave(), "close:l=2.5 --tolerance 0.001"),
        (quarter_ellipse(), "close"),
        (ends_in_a_line, "close:y=4"),
    ] {
        let after = Staged::chain(&before, stage);
        let (closing, rest) = after.segments().split_last().unwrap();
        assert!(after.chains[0].closed && closing.degree() == 6 && after.is_g2(), "{stage}");
        assert_eq!(rest, before.segments);
        assert_eq!(after.joints().len(), rest.len() + 1);
    }
}

#[test]
fn close_scales_the_derivatives_by_l_and_leaves_the_middle_free() {
    let after = Staged::chain(&sextic(), "close:l=0.5,x=3,y=-6,z=2");
    let [p, q] = after.segments() else { panic!() };
    for (own, other) in [(q.jet(0.0), p.jet(1.0)), (q.jet(1.0), p.jet(0.0))] {
        assert_near(own[1], 0.5 * other[1], 1e-12);
        assert_near(own[2], 0.25 * other[2], 1e-12);
    }
    assert_eq!(q.points()[3], Point::new(3.0, -6.0, 2.0));
    assert!(after.joints().iter().all(|joint| joint["c2"] == true));
}

#[test]
fn close_keeps_the_knots_of_a_spline() {
    assert!(Staged::chain(&wave(), "close").joints()[1..].iter().all(|joint| joint["c2"] == true));
}

#[test]
fn close_names_what_it_cannot_close() {
    let line = Chain::polyline(&[Point::ZERO, Point::X], false);
    assert_left_alone(&line, "close", &["chain 1", "double back"]);
    let retracted = cubics(&points(&[[0., 0.], [1., 2.], [3., 1.], [3., 1.]]));
    assert_left_alone(&retracted, "close", &["joint 1 at (3, 1)", "retracted"]);
}

#[test]
fn mirror_makes_an_ellipse_of_a_quarter_wherever_it_lies() {
    let turned = Transform::from_translation(Point::splat(5.0))
        * Transform::from_axis_angle(Point::new(0.6, 0.0, 0.8), 1.1);
    let shifted = Transform::from_translation(Point::new(2.0, -1.0, 0.0));
    for (motion, stage) in [(Transform::IDENTITY, "mirror"), (turned, "mirror"), (shifted, "mirror:x=2,y=-1")]
    {
        let after = Staged::chain(&quarter_ellipse().transformed(&motion), stage);
        assert!(after.chains[0].closed && after.segments().len() == 4 && after.is_g2());
        let nodes = after.segments().iter().map(|segment| motion.inverse().transform_point3(segment.start()));
        assert_near(nodes.clone().sum(), Point::ZERO, 1e-12);
        assert_near(nodes.map(Point::abs).sum(), Point::new(6.0, 2.0, 0.0), 1e-12);
    }
}

#[test]
fn mirror_closes_a_half_or_leaves_a_blunt_end_open() {
    let half = cubics(&points(&[[0., 0.], [0., 1.], [4., 1.], [9., 0.]]));
    let after = Staged::chain(&half, "mirror");
    assert_eq!(after.segments()[1].points(), points(&[[9., 0.], [4., -1.], [0., -1.], [0., 0.]]));
    assert!(after.chains[0].closed && after.joints()[0]["g2"] == true);

    let blunt = cubics(&points(&[[0., 0.], [0., 1.], [4., 1.], [9., 0.25]]));
    let after = Staged::chain(&blunt, "mirror:y=0");
    assert!(!after.chains[0].closed && after.is_g2());
    assert_eq!(after.segments()[0].start(), Point::new(9.0, -0.25, 0.0));
    assert_left_alone(&blunt, "mirror:y=5", &["chain 1", "neither end"]);
}

#[test]
fn mirror_completes_measured_points_with_their_breaks() {
    let after = Staged::sections("4 0\n3 2 corner\n1 3\n0 3\n", "mirror");
    let whole = after.scratch.document("out.json").point_sets.remove(0);
    assert!(whole.closed && whole.points.len() == 12);
    assert_eq!(whole.points.iter().sum::<Point>(), Point::ZERO);
    let corners: Vec<_> = whole.breaks.iter().map(|mark| whole.points[mark.index].abs()).collect();
    assert_eq!(corners, [Point::new(3.0, 2.0, 0.0); 4]);
}

#[test]
fn blend_with_e_of_one_changes_one_segment_and_no_end_curvature() {
    let before = wave();
    for power in 1..=3 {
        let after = Staged::chain(&before, &format!("blend:e=1,m=0.3,p={power},segment=2"));
        let same: Vec<_> =
            after.segments().iter().zip(&before.segments).map(|(new, old)| new == old).collect();
        assert_eq!(same, [true, false, true, true]);
        for t in [0.0, 1.0] {
            let (new, old) = (after.segments()[1].frame(t), before.segments[1].frame(t));
            assert_near(new.tangent, old.tangent, 1e-12);
            assert_near(new.bend, old.bend, 1e-11);
        }
    }
}

#[test]
fn blend_is_the_compound_function_exactly() {
    for before in [wave(), sextic(), quarter_ellipse()] {
        let after = Staged::chain(&before, "blend:e=0.8,m=1.5,p=2");
        for (new, old) in after.segments().iter().zip(&before.segments) {
            for t in [0.1, 0.5, 0.77_f64] {
                let chord = old.start().lerp(old.end(), t.powi(3) * (10.0 - 15.0 * t + 6.0 * t * t));
                let factor = 0.8 + 0.7 * (4.0 * t * (1.0 - t)).powi(2);
                assert_near(new.at(t), chord.lerp(old.at(t), factor), 1e-12);
            }
            assert_near(new.frame(0.0).bend, old.frame(0.0).bend / 0.8, 1e-10);
        }
    }
    assert!(Staged::chain(&wave(), "blend:e=0.5").is_g2());
    assert_eq!(
        Staged::chain(&sextic(), "blend:e=0,m=0").segments(),
        [Segment::line(Point::ZERO, 6.0 * Point::X)]
    );
}

#[test]
fn senseless_parameters_are_refused() {
    let scratch = Scratch::new();
    scratch.write_chains("in.json", [sextic()]);
    for (stage, name) in
        [("blend:e=-1", "`e`"), ("blend:p=0", "`p`"), ("blend:segment=0", "`segment`"), ("close:l=0", "`l`")]
    {
        scratch.line(&format!("convert in.json -o out.json --stage {stage}")).exits(2).says(name);
    }
    assert_left_alone(&sextic(), "blend:segment=3", &["no segment 3"]);
}
