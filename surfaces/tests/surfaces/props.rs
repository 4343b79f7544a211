use std::f64::consts::PI;

use fairline_model::glam::{DMat3, DQuat};
use fairline_model::{Chain, Log, Point, Surface, Tolerance, Transform, Vector};
use fairline_surfaces::props;

use crate::shapes::*;
use crate::sweep::swept;

fn brick(size: Vector) -> Vec<Surface> {
    swept(
        vec![rectangle(size.x, size.y, 0.0)],
        Chain::polyline(&[-Vector::Z * size.z / 2.0, Vector::Z * size.z / 2.0], false),
    )
    .surfaces
}

#[test]
fn sections_have_their_closed_forms_wherever_they_lie() {
    let turn = DQuat::from_scaled_axis(Vector::new(0.3, -1.1, 0.6));
    let place = Transform::from_rotation_translation(turn, Vector::new(1e5, -3e4, 7.0));
    let ellipse = circle(Point::ZERO, 1.0).transformed(&Transform::from_scale(Vector::new(3.0, 1.0, 1.0)));
    let cases = [
        (rectangle(4.0, 2.0, 0.0), 12.0, 8.0, [8.0 / 3.0, 32.0 / 3.0]),
        (ellipse.reversed(), 13.364_893_220_555_26, 3.0 * PI, [0.75 * PI, 6.75 * PI]),
    ];
    for (chain, length, area, [least, most]) in cases {
        let found = measure(&document([chain.transformed(&place)]));
        assert_near(found.length.amount(), length, 1e-10);
        assert_near(found.section.amount(), area, 1e-10);
        assert!(found.section.centroid().unwrap().distance(place.translation) < 1e-9);
        for ((moment, axis), (expected, own)) in found
            .section
            .principal()
            .into_iter()
            .zip([least, most, least + most].into_iter().zip(Vector::AXES))
        {
            assert_near(moment, expected, 1e-9);
            assert_near(axis.dot(turn * own).abs(), 1.0, 1e-9);
        }
    }
}

#[test]
fn holes_count_against_their_own_group_only() {
    let mut plate = document([
        circle(Point::X, 0.5),
        rectangle(4.0, 2.0, 0.0),
        circle(Point::X, 0.25),
        circle(Point::NEG_X, 0.5),
    ]);
    plate.chains[3].meta.group = Some(plate.add_group("pin", None));
    let found = props(&plate, Tolerance::Percent(0.01), &mut Log::new());
    for (chain, expected) in found.chains.iter().zip([-PI / 4.0, 8.0, PI / 16.0, PI / 4.0]) {
        assert_near(chain.section.amount(), expected, 1e-12);
    }
}

#[test]
fn a_torus_has_its_inertia() {
    let torus = measure(&swept(vec![circle(Point::ZERO, 1.0)], circle(Point::Y, 3.0))).volume;
    let expected = DMat3::from_diagonal(Vector::new(5.125, 5.125, 9.75)) * 6.0 * PI * PI;
    assert!(
        torus.inertia().abs_diff_eq(expected, 1e-8) && torus.centroid().unwrap().distance(Point::Y) < 1e-11
    );
}

#[test]
fn solids_add_up_the_tree_whichever_way_their_sheets_face() {
    let mut parts = document([]);
    let top = parts.add_group("machine", None);
    for (name, x) in [("left", -2.0), ("right", 4.0)] {
        let group = parts.add_group(name, Some(top));
        for (index, sheet) in brick(Vector::new(1.0, 2.0, 3.0)).iter().enumerate() {
            let sheet = sheet.transformed(&Transform::from_translation(Vector::X * x));
            let mut sheet = if (index % 3 == 0) == (x < 0.0) { sheet.flipped() } else { sheet };
            sheet.meta.group = Some(group);
            parts.surfaces.push(sheet);
        }
    }
    let found = props(&parts, Tolerance::Percent(0.01), &mut Log::new());
    assert_near(found.groups[1].volume.inertia().z_axis.z, 2.5, 1e-12);
    assert_near(found.groups[top].surface.amount(), 44.0, 1e-12);
    assert_near(found.groups[top].volume.inertia().z_axis.z, 2.0 * (2.5 + 6.0 * 9.0), 1e-12);
    assert!(found.total.volume.centroid().unwrap().distance(Point::X) < 1e-12);
}

#[test]
fn a_shell_that_faces_inwards_within_another_is_a_cavity() {
    let hose = swept(vec![circle(Point::ZERO, 1.0), circle(Point::ZERO, 0.5)], circle(Point::ZERO, 3.0));
    assert_near(volume(&hose), 4.5 * PI * PI, 1e-11);
}

#[test]
fn open_shapes_enclose_nothing_and_say_so() {
    let mut open = document([Chain::polyline(&[Point::ZERO, Point::X, Point::ONE], false)]);
    open.surfaces = brick(Vector::ONE)[1..].to_vec();
    let mut log = Log::new();
    let found = props(&open, Tolerance::Percent(0.01), &mut log).total;
    assert_eq!(
        (found.section.amount(), found.volume.amount(), found.open_curves, found.open_surfaces),
        (0.0, 0.0, 1, 1)
    );
    assert_near(found.surface.amount(), 5.0, 1e-12);
    assert!(log[0].cause.ends_with("so it has no volume"));
}
