//! `check` against joints and distances that are known in closed form.

use fairline::model::arc::EllipticArc;
use fairline::model::{Chain, Point, Segment, Transform, Vector};
use serde_json::{Value, json};

use crate::common::Scratch;
use crate::{cubics, elbow, point};

fn joint(chain: Chain) -> Value {
    let scratch = Scratch::new();
    scratch.write_chains("a.json", [chain]).line("check a.json --json").json()["chains"][0]["joints"][0]
        .take()
}

fn levels(joint: &Value) -> Vec<&'static str> {
    ["g0", "g1", "g2", "c1", "c2"].into_iter().filter(|level| joint[level] == true).collect()
}

#[track_caller]
fn assert_near(found: &Value, expected: f64, within: f64) {
    assert!((found.as_f64().unwrap() - expected).abs() <= within, "{found} is not {expected}");
}

fn circle(radius: f64) -> Chain {
    let arc =
        EllipticArc::new(Point::ZERO, radius * Vector::X, radius * Vector::Y, 0.0, std::f64::consts::TAU);
    Chain::new(arc.segments(), true)
}

fn moved(chain: &Chain, x: f64) -> Chain {
    chain.transformed(&Transform::from_translation(x * Vector::X))
}

/// The parabola y = x^2 from -1 to 0 and from 0 to 2.
fn parabola() -> Chain {
    let halves =
        [[point(-1., 1.), point(-0.5, 0.), point(0., 0.)], [point(0., 0.), point(1., 0.), point(2., 4.)]];
    Chain::new(halves.map(Segment::quadratic).into(), false)
}

#[test]
fn c1_and_c2_refer_to_the_knots() {
    let mut chain = parabola();
    assert_eq!(levels(&joint(chain.clone())), ["g0", "g1", "g2"]);
    chain.spans = Some(vec![1.0, 2.0]);
    let found = joint(chain);
    assert_eq!(levels(&found), ["g0", "g1", "g2", "c1", "c2"]);
    assert_near(&found["curvatures"][0], 2.0, 1e-12);
    assert_near(&found["ratios"]["r"], 0.5, 1e-12);
}

#[test]
fn farins_ratios_are_g2_and_not_c2() {
    // The legs meet at (0, 3); the ratios are 1/3, 3/4 and 1/2.
    let mut chain = cubics(&[[-5., -4.], [-4., -1.], [-3., 0.], [-1., 0.], [3., 0.], [7., -4.], [8., -8.]]);
    chain.spans = Some(vec![1.0, 2.0]);
    let found = joint(chain);
    assert_eq!(levels(&found), ["g0", "g1", "g2", "c1"]);
    for (name, value) in [("r0", 1.0 / 3.0), ("r1", 0.75), ("r", 0.5)] {
        assert_near(&found["ratios"][name], value, 1e-12);
    }
    assert_eq!(found["ratios"]["second_differences"][1], 0.25);
    assert_eq!(found["ratios"]["second_differences"][2], Value::Null);
}

#[test]
fn equal_curvatures_in_different_planes_are_not_g2() {
    for degrees in [180.0_f64, 30.0] {
        let mut chain = parabola();
        chain.segments[1] = chain.segments[1].transformed(&Transform::from_rotation_x(degrees.to_radians()));
        let found = joint(chain);
        assert_eq!((&found["class"], &found["fault"]), (&json!("g1"), &json!(true)));
        assert_near(&found["jump"], 2.0 * (degrees / 2.0).to_radians().sin(), 1e-9);
    }
}

#[test]
fn corners_pass_and_kinks_fail() {
    let scratch = Scratch::new();
    let mut chain = parabola();
    chain.segments[1] = chain.segments[1].transformed(&Transform::from_rotation_z(6_f64.to_radians()));
    scratch.write_chains("kink.json", [chain]);
    scratch.line("check kink.json").exits(1).says("(0, 0)  G0 kink (fault)  6.00");
    scratch.line("check kink.json --corner-angle 5").succeeds().says("G0 corner");

    scratch.write_chains(
        "facet.json",
        [Chain::polyline(&[point(0., 0.), point(10., 0.), point(20., 1.)], false)],
    );
    scratch.line("check facet.json").succeeds().says("1 facet");
    scratch.line("check facet.json --polylines").exits(1);
}

#[test]
fn the_deviation_of_concentric_circles_is_the_difference_of_their_radii() {
    let scratch = Scratch::new();
    scratch.write_chains("a.json", [circle(10.0)]).write_chains("b.json", [circle(10.25)]);
    let run = scratch.line("check b.json --against a.json --tolerance 0.3 --json").succeeds();
    assert_near(&run.json()["against"]["deviation"], 0.25, 0.002);
    scratch.line("check b.json --against a.json --tolerance 0.24").exits(1).says("beyond the tolerance");
}

#[test]
fn order_direction_and_units_make_no_difference() {
    let scratch = Scratch::new();
    let (near, far) = (circle(10.0), moved(&circle(5.0), 100.0));
    scratch
        .write_chains("a.json", [near.clone(), far.clone()])
        .write_chains("b.json", [moved(&far, 0.1).reversed(), near]);
    scratch.line("convert b.json -o inches.json --stage transform:units=in").succeeds();
    let run = scratch.line("check inches.json --against a.json --tolerance 0.2 --json").succeeds();
    assert_near(&run.json()["against"]["tolerance_used"], 0.5, 0.01);
}

#[test]
fn a_missing_chain_a_lost_corner_and_an_opened_loop_are_faults() {
    let scratch = Scratch::new();
    scratch.write_chains("two.json", [circle(10.0), circle(5.0)]).write_chains("one.json", [circle(10.0)]);
    scratch.line("check one.json --against two.json").exits(1).says("chain 2 of the original: 5 away");
    scratch.line("check two.json --against one.json").exits(1).says("chain 2: 5 away");

    let mut open = circle(10.0);
    open.closed = false;
    scratch.write_chains("open.json", [open]);
    scratch.line("check open.json --against one.json").exits(1).says("no longer closed");

    scratch.write_chains(
        "sharp.json",
        [Chain::polyline(&[point(0., 0.), point(150., 0.), point(150., 150.)], false)],
    );
    scratch.write_chains("round.json", [elbow("round")]);
    scratch
        .line("check round.json --against sharp.json -t 20")
        .exits(1)
        .says("the corner at (150, 0) is lost");
}

#[test]
fn measured_points_are_held_to_the_curve_and_not_the_reverse() {
    let scratch = Scratch::new();
    scratch.write_chains("curve.json", [parabola()]).write("points.xsec", "-1 1\n0 -0.05\n1 1\n2 4\n");
    let run = scratch.line("check curve.json --against points.xsec --tolerance 0.06 --json").succeeds();
    assert_near(&run.json()["against"]["deviation"], 0.05, 3e-4);
}

#[test]
fn sections_are_held_to_the_surface_that_was_made_from_them() {
    let scratch = Scratch::new();
    let raised = |radius, z| circle(radius).transformed(&Transform::from_translation(z * Vector::Z));
    scratch.write_chains("rings.json", [circle(10.0), raised(10.0, 30.0)]);
    scratch.line("loft rings.json -o tube.igs -t 0.001").succeeds();
    scratch.line("check tube.igs --against rings.json -t 0.001").succeeds();
    scratch.write_chains("wider.json", [circle(10.0), raised(10.25, 15.0)]);
    let run = scratch.line("check tube.igs --against wider.json -t 0.1 --json").exits(1);
    assert_near(&run.json()["against"]["deviation"], 0.25, 0.002);
}

#[test]
fn a_drawing_that_is_cut_elsewhere_is_the_same_drawing() {
    let scratch = Scratch::new();
    let cut_at = |x| [[0., x], [x, 200.]].map(|ends| Chain::polyline(&ends.map(|x| point(x, 0.)), false));
    scratch.write_chains("a.json", cut_at(100.)).write_chains("b.json", cut_at(105.));
    scratch.line("check b.json --against a.json -t 0.01").succeeds();
}
