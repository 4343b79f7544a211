//! Chapter 9 of *The Essentials of CAGD*: `harmonize`, `hermite`, and G2 without C2.

use fairline::model::Transform;
use fairline::model::arc::EllipticArc;

use super::*;

/// Legs that meet at (4, 8) with the ratios 1/3 and 3/4, and a joint this far from one handle to the other.
fn example(share: f64) -> Chain {
    let [b0, b1, b2, b4, b5, b6] =
        points(&[[0., -3.], [0., 0.], [1., 2.], [7., 5.], [11., 1.], [11., -2.]])[..]
    else {
        unreachable!()
    };
    cubics(&[b0, b1, b2, b2.lerp(b4, share), b4, b5, b6])
}

#[test]
fn the_books_ratios_are_g2_and_not_c2() {
    // Over knots spaced as the handles are, the joint is C1.
    let mut chain = example(1.0 / 3.0);
    chain.spans = Some(vec![1.0, 2.0]);
    let joint = &joints_of(&chain)[0];
    let ratios = Point::from_array(["r0", "r1", "r"].map(|name| joint["ratios"][name].as_f64().unwrap()));
    assert_near(ratios, Point::new(1.0 / 3.0, 0.75, 0.5), 1e-12);
    assert_eq!(["g2", "c1", "c2"].map(|name| joint[name] == true), [true, true, false]);
}

#[test]
fn harmonize_finds_the_books_joint_in_any_plane() {
    for motion in [Transform::IDENTITY, Transform::from_axis_angle(Point::new(0.6, 0.0, 0.8), 1.1)] {
        let before = example(0.7).transformed(&motion);
        let after = Staged::chain(&before, "harmonize");
        assert_near(after.segments()[1].start(), motion.transform_point3(Point::new(3.0, 3.0, 0.0)), 1e-12);
        assert_eq!(after.segments()[0].points()[..3], before.segments[0].points()[..3]);
        assert_eq!(after.segments()[1].points()[1..], before.segments[1].points()[1..]);
        assert!(after.is_g2());
        assert_eq!(Staged::chain(&after.chains[0], "harmonize").segments(), after.segments());
    }
}

#[test]
fn harmonize_mends_every_joint_of_a_loop_in_one_pass() {
    let rows =
        [[4., 0.], [4., 1.], [3., 2.], [0., 2.], [-1., 2.], [-3., 1.5], [-3., 0.], [-3., -1.], [-1., -3.]];
    let mut egg = cubics(&points(&[&rows[..], &[[0., -3.], [2., -3.], [4., -2.], [4., 0.]]].concat()));
    egg.closed = true;
    assert!(Staged::chain(&egg, "harmonize").is_g2());
}

#[test]
fn harmonize_names_what_it_cannot_mend() {
    let inflection = [[0., 0.], [1., 2.], [2., 3.], [3., 3.], [4., 3.], [5., 5.], [6., 9.]];
    assert_left_alone(&cubics(&points(&inflection)), "harmonize", &["joint 1 at (3, 3)", "inflection"]);
    let mut after_line = cubics(&points(&inflection));
    after_line.segments[0] = Segment::line(Point::new(0.0, 3.0, 0.0), Point::new(3.0, 3.0, 0.0));
    assert_left_alone(&after_line, "harmonize", &["joint 1", "straight"]);
    let mut twisted = example(0.5);
    twisted.segments[1].points_mut()[2].z = 3.0;
    Staged::chain(&twisted, "harmonize").run.says("joint 1").says("different planes");
}

#[test]
fn a_circle_is_left_without_a_word() {
    let circle = Chain::new(EllipticArc::new(Point::ZERO, Point::X, Point::Y, 0.0, 7.0).segments(), true);
    for stage in ["harmonize --strict", "local-c2 --strict"] {
        assert_left_alone(&circle, stage, &[]);
    }
}

#[test]
fn hermite_handles_are_four_tenths_of_the_chord() {
    let after = Staged::sections("0 0 tangent=0,2\n3 4 tangent=5,0\n9 -4 tangent=0,-1\n", "hermite --strict");
    let expected = cubics(&points(&[[0., 0.], [0., 2.], [1., 4.], [3., 4.], [7., 4.], [9., 0.], [9., -4.]]));
    assert_eq!(after.segments(), expected.segments);
}

#[test]
fn hermite_projects_the_neighbour_into_the_plane_of_a_normal() {
    let after = Staged::sections("0 0 0 normal=0,0,1\n3 4 12 normal=-2,0,0\n", "hermite");
    let expected =
        [Point::new(0.6, 0.8, 0.0), Point::new(0.0, 4.0, 12.0).normalize()].map(|tangent| 5.2 * tangent);
    let control = after.segments()[0].points();
    assert_near(control[1] - control[0], expected[0], 1e-14);
    assert_near(control[3] - control[2], expected[1], 1e-14);
}

#[test]
fn hermite_says_what_the_data_lacks() {
    let after = Staged::sections("5 0 tangent=0,1\n3 4\n-5 0 tangent=0,-1\n", "hermite");
    assert_near(after.segments()[1].frame(0.0).tangent, Point::new(-0.8, 0.6, 0.0), 1e-14);
    after.run.says("1 of 3 points");

    let after = Staged::sections("section rib\n0 0 normal=1,0\n3 0 normal=0,1\n", "hermite");
    assert!(after.chains.is_empty());
    after.run.says("`rib`").says("point 1").says("along its normal");
}
