use std::f64::consts::{PI, TAU};

use fairline_model::arc::EllipticArc;
use fairline_model::{Chain, Point, Segment, Vector};

use crate::shapes::*;
use crate::sweep::swept;

/// Extrudes `outlines` and returns the sheets of one cap. A fold would add to their area.
#[track_caller]
fn cap_sheets(outlines: Vec<Chain>) -> usize {
    let area = measure(&document(outlines.clone())).section.amount();
    let mut prism = swept(outlines, Chain::polyline(&[Point::ZERO, Point::Z], false));
    assert_near(volume(&prism), area, 1e-9);
    prism.surfaces.retain(|sheet| sheet.meta.name.as_ref().is_some_and(|name| name.starts_with("end cap")));
    assert_near(measure(&prism).surface.amount(), area, 1e-9);
    prism.surfaces.len()
}

#[test]
fn plain_shapes_take_one_sheet() {
    let arc = |radius: f64| {
        EllipticArc::new(Point::ZERO, Vector::X * radius, Vector::Y * radius, 0.0, PI).segments()
    };
    let mut arch = arc(2.0);
    arch.push(Segment::line(Point::X * -2.0, Point::X * -1.8));
    arch.extend(Chain::new(arc(1.8), false).reversed().segments);
    arch.push(Segment::line(Point::X * 1.8, Point::X * 2.0));
    let spike = |i: i32| (Vector::X * f64::from(1 + 2 * (i % 2))).rotate_z(TAU * f64::from(i) / 10.0);
    let star = Chain::polyline(&(0..10).map(spike).collect::<Vec<_>>(), true);
    let triangle = polygon(&[(0.0, 0.0), (1.0, 0.0), (0.0, 3.0)], 0.0);
    for outline in [circle(Point::X, 1.0), rectangle(1.0, 3.0, 0.0), triangle, Chain::new(arch, true), star] {
        assert_eq!(cap_sheets(vec![outline]), 1);
    }
}

#[test]
fn combs_and_spirals_are_cut_up() {
    let tooth =
        |i: i32| [(0.0, 5.0), (1.0, 5.0), (1.0, 1.0), (2.0, 1.0)].map(|(x, y)| (x + 2.0 * f64::from(i), y));
    let comb: Vec<_> = (0..6).flat_map(tooth).chain([(12.0, 0.0), (0.0, 0.0)]).collect();
    assert!(cap_sheets(vec![polygon(&comb, 0.0)]) < 16);
    let coil =
        |i: i32, offset: f64| (Vector::X * (offset + f64::from(i) / 10.0)).rotate_z(f64::from(i) * 0.4);
    let spiral: Vec<_> = (0..40).map(|i| coil(i, 2.0)).chain((0..40).rev().map(|i| coil(i, 1.0))).collect();
    assert!(cap_sheets(vec![Chain::polyline(&spiral, true)]) < 40);
}

#[test]
fn holes_stay_open_and_islands_are_filled() {
    assert_eq!(cap_sheets(vec![circle(Point::ZERO, 2.0), circle(Point::ZERO, 1.0)]), 2);
    let holes = [(-2.0, 0.0), (0.0, 0.3), (2.0, -0.2)].map(|(x, y)| circle(Point::new(x, y, 0.0), 0.6));
    cap_sheets([rectangle(6.0, 2.0, 0.0), circle(Point::X * 2.0, 0.2)].into_iter().chain(holes).collect());
}
