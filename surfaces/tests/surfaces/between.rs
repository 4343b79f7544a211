//! What a smooth loft does between its sections, and with sections that end in different ways.

use std::f64::consts::PI;

use fairline_model::{Chain, Document, Log, Point, PointSet, Tolerance, Vector};
use fairline_surfaces::{LoftMode, LoftOptions, Section, loft};

use crate::loft::{options, placed, solid, tip};
use crate::shapes::*;

/// The solid through circles, each given as its radius and its height.
fn turned(circles: &[(f64, f64)]) -> Document {
    let section = |&(r, z): &(f64, f64)| if r == 0.0 { tip(z) } else { circle(Vector::Z * z, r).into() };
    let made = solid(circles.iter().map(section), LoftMode::Smooth).document;
    corners(&made);
    made
}

/// How far the side of a turned solid strays from `radius` between two heights.
fn stray(solid: &Document, radius: f64, (from, to): (f64, f64)) -> f64 {
    let within = samples(solid).filter(|point| (from + 1e-6..to - 1e-6).contains(&point.z));
    within.map(|point| (point.truncate().length() - radius).abs()).reduce(f64::max).unwrap()
}

#[test]
fn a_bottle_keeps_its_body_and_its_neck_straight() {
    let bottle =
        turned(&[(1.0, 0.0), (1.0, 1.5), (1.0, 3.0), (0.9, 3.3), (0.4, 3.8), (0.35, 4.0), (0.35, 5.0)]);
    assert!(stray(&bottle, 1.0, (0.0, 3.0)) < 0.004 && stray(&bottle, 0.35, (4.0, 5.0)) < 0.004);
}

#[test]
fn three_equal_sections_make_a_parallel_body() {
    let body = turned(&[(0.0, 0.0), (0.7, 0.5), (1.0, 2.0), (1.0, 3.0), (1.0, 5.0), (0.6, 7.0), (0.2, 8.0)]);
    assert!(stray(&body, 1.0, (2.0, 5.0)) < 0.006);
}

#[test]
fn a_long_step_between_short_ones_does_not_balloon() {
    let pipe = turned(&[(1.1, 0.0), (1.0, 0.1), (1.0, 40.0), (1.1, 40.1)]);
    assert!(stray(&pipe, 1.0, (0.1, 40.0)) < 0.3);
}

#[test]
fn domes_and_parabolas_are_followed_from_few_sections() {
    let latitudes = (1..6).map(|i| (PI * f64::from(i) / 6.0).sin_cos());
    let sphere: Vec<_> = [(0.0, 1.0)].into_iter().chain(latitudes).chain([(0.0, -1.0)]).collect();
    assert_near(volume(&turned(&sphere)), 4.0 * PI / 3.0, 3e-3);
    let slices = (0..=8).map(|i| f64::from(i) / 4.0 - 1.0).map(|z| ((1.0 - z * z).sqrt(), z));
    let ball = measure(&turned(&slices.collect::<Vec<_>>())).volume;
    assert!(ball.centroid().unwrap().z.abs() < 1e-6, "both poles are rounded alike");
    let parabola = [0.0, 0.4, 1.3, 2.0].map(|z| (1.0 + z * z / 2.0, z));
    assert_near(volume(&turned(&parabola)), PI * (2.0 + 8.0 / 3.0 + 1.6), 1e-4);
}

#[test]
fn a_long_side_between_two_steps_stays_near_its_chord() {
    let wall =
        [(0.0, 0.0), (4.0, 1.5), (5.2, 1.5), (5.2, 2.8), (52.0, 4.0), (52.0, 3.0), (58.0, 2.9), (63.0, 3.4)];
    let section = |z: f64| PointSet::new(wall.map(|(x, y)| Point::new(x, y, z)).into(), false).into();
    let mut options = LoftOptions::new(Tolerance::Absolute(0.1));
    options.corner_angle = PI;
    let made = loft(vec![section(0.0), section(9.0)], &options, &mut Log::new()).unwrap();
    assert!(samples(&made.document).all(|point| (-1.0..6.0).contains(&point.y)));
}

/// The least height of a wing's upper side over its lower one, from mid-chord back to the trailing edge.
fn least_thickness(wing: &Document) -> f64 {
    let side = &wing.surfaces[0];
    let rows = side.patches.chunks(side.spans_u.len());
    let slice = |(row, v): (&[fairline_model::Patch], f64)| {
        let outline = Chain::new(row.iter().map(|patch| patch.along_u(v)).collect(), false).flatten(1e-7);
        let thickness = |x: f64| {
            let edges = outline.windows(2).filter(|edge| (edge[0].x < x) != (edge[1].x < x));
            let height = |[a, b]: [Point; 2]| a.lerp(b, (x - a.x) / (b.x - a.x)).y * (a.x - b.x).signum();
            edges.map(|edge| height([edge[0], edge[1]])).sum::<f64>()
        };
        [0.5, 0.8, 0.99, 0.9999].map(thickness).into_iter().fold(f64::MAX, f64::min)
    };
    rows.flat_map(|row| [(row, 0.25), (row, 0.75)]).map(slice).fold(f64::MAX, f64::min)
}

#[test]
fn a_wing_does_not_pass_through_itself() {
    let thinning = [(0.6, false, 0.0), (0.55, false, 0.4), (0.08, false, 1.0), (0.06, false, 4.0)];
    let sharpening = [(0.3, true, 0.0), (0.3, false, 1.0), (0.3, false, 2.0), (0.3, true, 3.0)];
    for ribs in [thinning, sharpening] {
        let rib = |(thickness, blunt, z)| placed(&airfoil(thickness, 0.0, 40, blunt), 0.0, z);
        let wing = solid(ribs.map(rib), LoftMode::Smooth).document;
        assert!(least_thickness(&wing) > 0.0 && volume(&wing) > 0.0);
        corners(&wing);
    }
}

#[test]
fn uneven_sampling_does_not_make_the_lines_across_the_stack_wander() {
    let section = |level: i32| {
        let count = 70 + 13 * (level * 7 % 5);
        Section::from(ellipse_points((1.0, 0.06), f64::from(level) / 10.0, count, f64::from(level)))
    };
    let options = LoftOptions::new(Tolerance::Absolute(1e-3));
    let made = loft((0..20).map(section).collect(), &options, &mut Log::new()).unwrap();
    assert_eq!(made.document.surfaces[0].spans_v.len(), 1);
}

#[test]
fn loops_that_lack_their_closing_step_are_closed_unless_they_form_a_slit() {
    let open = |z: f64, count: i32, start: f64| {
        Section::from(PointSet::new(ellipse_points((1.0, 1.0), z, count, start).points, false))
    };
    let tube = |sections: [Section; 2], cap: bool| {
        let mut log = Log::new();
        let made = loft(sections.into(), &options(LoftMode::Smooth, cap), &mut log).unwrap();
        assert_eq!(log.len(), usize::from(made.curves[0].closed));
        made
    };
    assert_near(volume(&tube([open(0.0, 20, 0.0), open(1.0, -31, 2.0)], true).document), PI, 1e-4);
    assert!(tube([open(0.0, 20, 0.0), open(1.0, 31, 2.0)], false).curves[0].closed);
    assert!(!tube([open(0.0, 20, 0.0), open(1.0, -20, -PI / 10.0)], false).curves[0].closed);
}

#[test]
fn a_line_ends_a_wedge_or_a_hull_without_a_cap() {
    let line = |a: Point, b: Point| Section::from(PointSet::new(vec![a, b], false));
    let edge = line(Point::new(-2.0, 0.0, 3.0), Point::new(2.0, 0.0, 3.0));
    let slab = PointSet::new(ellipse_points((2.0, 0.2), 0.0, 200, 0.0).points, true);
    assert_near(volume(&solid([slab.into(), edge], LoftMode::Smooth).document), 0.6 * PI, 0.05);

    let vee = [(-1.0, 0.0), (0.0, -2.0), (1.0, 0.0)].map(|(x, y)| Point::new(x, y, 0.0));
    let stem = line(Point::new(0.0, -2.0, 3.0), Point::Z * 3.0);
    let bow = solid([Chain::polyline(&vee, false).into(), stem], LoftMode::Smooth).document;
    assert_near(volume(&bow), 3.0, 1e-9);
}

#[test]
fn a_drawn_blunt_edge_goes_with_an_open_one() {
    let corners = [(1.0, 0.05), (0.0, 0.2), (-1.0, 0.0), (0.0, -0.2), (1.0, -0.05)];
    let open = Chain::polyline(&corners.map(|(x, y)| Point::new(x, y, 0.0)), false);
    let made = solid([open, polygon(&corners, 2.0)], LoftMode::Smooth).document;
    assert_near(volume(&made), 0.9, 1e-9);
    assert_eq!(made.surfaces.iter().filter(|sheet| sheet.bounds().extent().z > 1.0).count(), 5);
}
