use std::f64::consts::{PI, TAU};

use fairline_model::glam::DQuat;
use fairline_model::measure::{Polyline, deviation};
use fairline_model::{Chain, Log, Point, PointSet, Segment, Tolerance, Transform, Vector};
use fairline_surfaces::{Loft, LoftMode, LoftOptions, Section, loft, loft_in_step};
use proptest::prelude::*;

use crate::shapes::*;

const TOLERANCE: f64 = 1e-4;

pub fn options(mode: LoftMode, cap: bool) -> LoftOptions {
    let mut options = LoftOptions::new(Tolerance::Absolute(TOLERANCE));
    (options.mode, options.cap) = (mode, cap);
    options
}

#[track_caller]
pub fn solid<S: Into<Section>>(sections: impl IntoIterator<Item = S>, mode: LoftMode) -> Loft {
    let mut log = Log::new();
    let made = loft(sections.into_iter().map(Into::into).collect(), &options(mode, true), &mut log).unwrap();
    assert_eq!(log, []);
    made
}

fn refusal(sections: Vec<Section>) -> String {
    loft(sections, &options(LoftMode::Smooth, true), &mut Log::new()).unwrap_err().to_string()
}

pub fn tip(z: f64) -> Section {
    PointSet::new(vec![Vector::Z * z], false).into()
}

pub fn placed(set: &PointSet, twist: f64, z: f64) -> PointSet {
    set.transformed(&Transform::from_rotation_translation(DQuat::from_rotation_z(twist), Vector::Z * z))
}

fn farthest(set: &PointSet, curve: &Chain, tolerance: f64) -> f64 {
    Polyline::new(curve.flatten(tolerance / 300.0)).farthest_of_points(&set.points) / tolerance
}

#[test]
fn circles_with_any_counts_starts_and_directions_make_a_cone() {
    let circles = [(2.0, 0.0, 40, 0.3), (1.75, 1.0, -17, 2.0), (1.25, 3.0, 12, 4.4), (1.0, 4.0, -101, 5.9)];
    for mode in [LoftMode::Smooth, LoftMode::Ruled] {
        let made =
            solid(circles.map(|(r, z, count, start)| ellipse_points((r, r), z, count, start)), mode.clone());
        assert_near(volume(&made.document), PI * 4.0 / 3.0 * 7.0, 1e-4);
        let sides = samples(&made.document).filter(|p| (1e-9..4.0 - 1e-9).contains(&p.z));
        assert!(
            sides.into_iter().all(|p| (p.truncate().length() - (2.0 - p.z / 4.0)).abs() < 2.0 * TOLERANCE)
        );
        assert!(mode == LoftMode::Ruled || (made.document.surfaces.len(), corners(&made.document)) == (3, 4));
    }
}

#[test]
fn a_smooth_loft_follows_a_vase_between_its_sections() {
    let radius = |z: f64| 1.0 + 0.3 * (1.5 * z).sin();
    let stations = (0..=12).map(|i| f64::from(i) / 4.0);
    let made = solid(stations.map(|z| circle(Vector::Z * z, radius(z))), LoftMode::Smooth);
    let exact = PI * (3.0 + 0.4 * (1.0 - 4.5_f64.cos()) + 0.09 * (1.5 - 9.0_f64.sin() / 6.0));
    assert_near(volume(&made.document), exact, 2e-4);
    assert_eq!(corners(&made.document), 4);
}

#[test]
fn points_make_tips_at_the_ends_and_in_the_middle() {
    let base = |z: f64| Section::from(circle(Vector::Z * z, 1.0));
    assert_near(volume(&solid([base(0.0), tip(3.0)], LoftMode::Smooth).document), PI, 1e-4);
    assert_near(volume(&solid([tip(1.0), base(0.0), tip(-2.0)], LoftMode::Ruled).document), PI, 1e-4);
    assert_near(volume(&solid([base(0.0), tip(1.0), base(3.0)], LoftMode::Smooth).document), PI, 1e-4);
}

#[test]
fn blends_change_the_shape_by_their_function_while_the_station_advances_evenly() {
    type Step = (&'static [f64], fn(f64) -> f64);
    let steps: [Step; 3] = [
        (&[0.0, 0.0, 1.0, 1.0], |v| v * v * (3.0 - 2.0 * v)),
        (&[0.0, 0.0, 0.0, 1.0, 1.0, 1.0], |v| v.powi(3) * (10.0 - 15.0 * v + 6.0 * v * v)),
        (&[0.0, 1.0, 1.0], |v| v * (2.0 - v)),
    ];
    for (shares, function) in steps {
        let sections = vec![circle(Point::ZERO, 1.0).into(), circle(Point::new(3.0, 0.0, 5.0), 2.0).into()];
        let made =
            loft(sections, &options(LoftMode::Blend(shares.to_vec()), false), &mut Log::new()).unwrap();
        for point in samples(&made.document) {
            let share = function(point.z / 5.0);
            assert!(((point.x - 3.0 * share).hypot(point.y) - (1.0 + share)).abs() <= TOLERANCE);
        }
    }
}

#[test]
fn quintic_steps_through_parallel_sections_are_one_g2_sheet() {
    let sections = [(0.0, 1.0), (1.0, 2.0), (3.0, 1.5)].map(|(z, r)| circle(Vector::Z * z, r));
    let made = solid(sections, LoftMode::Blend(vec![0.0, 0.0, 0.0, 1.0, 1.0, 1.0]));
    assert_eq!((made.document.surfaces.len(), corners(&made.document)), (3, 4));
}

#[test]
fn corners_meet_corners_whatever_the_start_and_direction() {
    let mut turned = rectangle(1.0, 6.0, 3.0).reversed();
    turned.segments.rotate_left(1);
    let made = solid([rectangle(4.0, 2.0, 0.0), turned], LoftMode::Smooth);
    assert_near(volume(&made.document), (8.0 + 4.0 * 2.5 * 4.0 + 6.0) / 2.0, 1e-12);
    assert!(made.document.surfaces.iter().all(|sheet| sheet.patches.len() == 1));
    assert_eq!((made.document.surfaces.len(), corners(&made.document)), (6, 12));
}

#[test]
fn corners_run_out_into_a_round_section_and_come_back() {
    let sections = [rectangle(2.0, 2.0, 0.0), circle(Vector::Z * 2.0, 1.0), rectangle(2.0, 2.1, 4.0)];
    let made = solid(sections.clone(), LoftMode::Smooth);
    assert_eq!((made.document.surfaces.len(), corners(&made.document)), (6, 12));
    assert!((PI * 4.0..16.0).contains(&volume(&made.document)));
    for (section, curve) in sections.iter().zip(&made.curves) {
        assert!(deviation(&section.segments, &curve.segments, TOLERANCE / 50.0) <= TOLERANCE);
    }
    assert!(fairline_model::measure::joints(&made.curves[1]).iter().all(|joint| joint.turn < 1e-4));
}

#[test]
fn a_shallow_corner_stays_among_lines_and_is_smoothed_beside_a_curve() {
    let roof = |z: f64, eave: bool| {
        let mut chain = polygon(&[(-2.0, 0.0), (3.0, 0.0), (2.0, 1.0), (0.0, 1.05), (-2.0, 1.0)], z);
        if eave {
            let points = [(3.0, 0.0), (3.0, 0.5), (2.4, 0.99), (2.0, 1.0)];
            chain.segments[1] = Segment::cubic(points.map(|(x, y)| Point::new(x, y, z)));
        }
        chain
    };
    for (eave, sides) in [(false, 5), (true, 3)] {
        let made = solid([roof(0.0, eave), roof(1.0, eave)], LoftMode::Smooth).document;
        assert_eq!(made.surfaces.iter().filter(|sheet| sheet.bounds().extent().z > 0.5).count(), sides);
        corners(&made);
    }
}

#[test]
fn unlike_polygons_make_a_solid() {
    let regular =
        |count: i32, z: f64| Chain::polyline(&ellipse_points((1.0, 1.0), z, count, 0.2).points, true);
    let made = solid([regular(3, 0.0), regular(5, 1.0), regular(-4, 2.0)], LoftMode::Ruled);
    assert!((2.0 * 1.29..2.0 * 2.4).contains(&volume(&made.document)));
}

#[test]
fn noses_meet_noses_in_a_twisted_blade() {
    let section = |(count, start, twist, z): (i32, f64, f64, f64)| {
        placed(&ellipse_points((1.0, 0.1), 0.0, count, start), twist, z)
    };
    let sections = [(150, 0.0, 0.0, 0.0), (-211, 1.0, 0.5, 1.0), (180, 4.0, 1.0, 2.0), (-97, 2.5, 1.5, 3.0)];
    let made = solid(sections.map(section), LoftMode::Smooth);
    // Matching any other points would pinch the blade between its sections.
    assert_near(volume(&made.document), 0.3 * PI, 2e-3);
    let own =
        |curve: &Chain, twist: f64| DQuat::from_rotation_z(-twist) * curve.segments[3].start().with_z(0.0);
    for (curve, (.., twist, _)) in made.curves.iter().zip(sections) {
        assert!(own(curve, twist).distance(own(&made.curves[0], 0.0)) < 2e-3);
    }
}

#[test]
fn blunt_and_sharp_trailing_edges_are_closed_together() {
    for (blunt, bases) in
        [([true; 3], 1), ([false; 3], 0), ([true, false, true], 2), ([false, true, false], 1)]
    {
        let mut sections: Vec<_> = (0..3)
            .map(|i| placed(&airfoil(0.12, 0.05, 30 + 11 * i as i32, blunt[i]), 0.0, i as f64))
            .collect();
        sections[1].points.reverse();
        let made = solid(sections.clone(), LoftMode::Smooth);
        assert_near(volume(&made.document), 2.0 * 0.083, 0.03);
        assert_eq!(made.document.surfaces.len(), 3 + bases);
        assert!(
            sections.iter().zip(&made.curves).all(|(set, curve)| farthest(set, curve, TOLERANCE) <= 1.01)
        );
        corners(&made.document);
    }
}

#[test]
fn open_sections_are_turned_to_run_one_way() {
    let arch = |z: f64, sign: f64| {
        let points = (-20..=20).map(|i| sign * f64::from(i) / 20.0).map(|x| Point::new(x, 1.0 - x * x, z));
        PointSet::new(points.collect(), false)
    };
    let made = solid([arch(0.0, 1.0), arch(1.0, -1.0), arch(3.0, 1.0)], LoftMode::Smooth);
    assert_near(volume(&made.document), 4.0, 1e-4);
    let lines =
        [Segment::line(Point::ZERO, Point::X), Segment::line(Point::new(1.0, 2.0, 0.0), Point::Y * 2.0)];
    let sections = lines.map(|line| Chain::new(vec![line], false).into()).to_vec();
    let flat = loft(sections, &options(LoftMode::Smooth, false), &mut Log::new()).unwrap();
    assert_near(measure(&flat.document).surface.amount(), 2.0, 1e-12);
}

#[test]
fn sections_round_a_bend_and_back_to_the_first_make_a_torus() {
    let section = |i: i32| {
        let upright =
            circle(Point::X * 3.0, 1.0).transformed(&Transform::from_rotation_y(TAU * f64::from(i) / 16.0));
        if i % 3 == 0 { upright.reversed() } else { upright }
    };
    let made = solid((0..=16).map(section), LoftMode::Smooth);
    assert_near(volume(&made.document), 6.0 * PI * PI, 5e-4);
    assert_eq!((made.document.surfaces.len(), corners(&made.document)), (1, 0));
}

#[test]
fn noise_within_the_tolerance_is_ironed_out_both_ways() {
    let section = |level: i32| {
        let mut set = ellipse_points((1.0, 0.5), f64::from(level) / 10.0, 3000, f64::from(level));
        for (i, point) in set.points.iter_mut().enumerate() {
            let noise =
                |seed: f64| ((seed * (i as f64 + 0.37 * f64::from(level) + 1.0)).sin() * 43758.5).fract();
            *point += 7e-4 * Vector::new(noise(12.9898), noise(78.233), 0.0);
        }
        Section::from(set)
    };
    let made =
        loft((0..20).map(section).collect(), &LoftOptions::new(Tolerance::Absolute(2e-3)), &mut Log::new())
            .unwrap();
    let [sheet] = &made.document.surfaces[..] else { panic!("noise was taken for corners") };
    assert!(sheet.patches.len() <= 16 && made.deviation <= 2e-3, "{} patches", sheet.patches.len());
}

#[test]
fn curves_in_step_are_skinned_as_they_are() {
    let cubics = |z: f64, radius: f64| {
        let arcs = circle(Vector::Z * z, radius).segments;
        Chain::new(arcs.iter().flat_map(|arc| arc.to_cubics(1.0)).map(Segment::cubic).collect(), true)
    };
    let mut middle = cubics(1.0, 2.0).reversed();
    middle.segments.rotate_left(1);
    let skin = |last: Chain| {
        let sections = vec![cubics(0.0, 1.0).into(), middle.clone().into(), last.into()];
        loft_in_step(sections, |_| unreachable!(), &options(LoftMode::Smooth, true), &mut Log::new())
    };
    let made = skin(cubics(2.0, 1.0)).unwrap();
    assert_eq!((made.document.surfaces[0].patches.len(), corners(&made.document)), (4, 4));
    assert!(deviation(&made.curves[1].segments, &cubics(1.0, 2.0).segments, 1e-7) < 1e-6);
    let triangle = polygon(&[(1.0, 0.0), (0.0, 1.0), (-1.0, -1.0)], 2.0);
    assert!(
        skin(triangle)
            .unwrap_err()
            .to_string()
            .starts_with("section 3: it has 3 segments, and section 1 has 4")
    );
}

#[test]
fn sections_that_cannot_be_matched_are_named_with_the_cause() {
    let round = |x: f64, z: f64| Section::from(circle(Point::new(x, 0.0, z), 1.0));
    let half = Section::from(Chain::new(circle(Point::Z, 1.0).segments[..2].to_vec(), false));
    let eight = polygon(&[(0.0, 0.0), (3.0, 2.0), (3.0, -2.0), (-1.0, 1.0), (-1.0, -1.0)], 1.0);
    let foil = |twist: f64, z: f64| Section::from(placed(&airfoil(0.1, 0.0, 30, true), twist, z));
    let cases = [
        (vec![round(0.0, 0.0)], "a loft needs two sections or more"),
        (
            vec![round(0.0, 0.0).in_file("hub.dat"), half],
            "hub.dat: section 1: it is closed, but section 2 is open",
        ),
        (vec![round(0.0, 0.0), round(0.0, 0.0)], "section 2: it is in the same place as section 1"),
        (vec![round(0.0, 0.0), round(5.0, 0.0)], "section 2: it lies in one plane with section 1"),
        (vec![round(0.0, 0.0), tip(1.0), tip(2.0)], "section 3: it and section 2 are both points"),
        (vec![round(0.0, 0.0), PointSet::default().into()], "section 2: it has no points"),
        (
            vec![round(0.0, 0.0), eight.into()],
            "section 2: it cannot be capped, since it crosses itself near (",
        ),
        (vec![foil(0.0, 0.0), foil(PI, 1.0)], "section 2: it is turned so far against section 1"),
    ];
    for (sections, message) in cases {
        let found = refusal(sections);
        assert!(found.starts_with(message), "{found}");
    }
    let mut log = Log::new();
    loft(vec![round(0.0, 0.0), round(0.0, 2.0), round(0.0, 1.0)], &options(LoftMode::Ruled, false), &mut log)
        .unwrap();
    assert!(log[0].to_string().starts_with("section 3: the loft doubles back"));
}

fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(6);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn wings_keep_the_tolerance_and_close_at_any_place_and_scale(
        ribs in prop::collection::vec((0.05..0.2, 0.0..0.1, 20..70_i32, any::<bool>(), 0.0..1.0), 2..6),
        (blunt, twist, digits) in (any::<bool>(), -0.4..0.4_f64, 3.0..5.0_f64),
        (turn, exponent) in (prop::array::uniform3(-3.0..3.0), -6.0..6.0),
    ) {
        let scale = 10.0_f64.powf(exponent);
        let turn = DQuat::from_scaled_axis(turn.into());
        let place = Transform::from_scale_rotation_translation(Vector::splat(scale), turn, Vector::splat(1e3 * scale));
        let rib = |(i, &(thickness, camber, count, backwards, start)): (usize, &(f64, f64, i32, bool, f64))| {
            let mut set = placed(&airfoil(thickness, camber, count, blunt), twist * i as f64, i as f64).transformed(&place);
            if backwards {
                set.points.reverse();
            }
            set.points.rotate_left(if blunt { 0 } else { (start * f64::from(count)) as usize });
            set
        };
        let sets: Vec<_> = ribs.iter().enumerate().map(rib).collect();
        let tolerance = scale * 10.0_f64.powf(-digits);
        let mut options = options(LoftMode::Ruled, true);
        options.tolerance = Tolerance::Absolute(tolerance);
        let made = loft(sets.iter().cloned().map(Section::from).collect(), &options, &mut Log::new()).unwrap();
        prop_assert!(made.deviation <= tolerance);
        for (set, curve) in sets.iter().zip(&made.curves) {
            prop_assert!(farthest(set, curve, tolerance) <= 1.01);
        }
        let expected: f64 = ribs.windows(2).map(|pair| 0.69 * (pair[0].0 + pair[1].0) / 2.0).sum();
        assert_near(volume(&made.document) / scale.powi(3), expected, 0.08);
    }

    #[test]
    fn any_points_give_a_loft_or_an_error(
        sections in prop::collection::vec((prop::collection::vec(prop::array::uniform3(-2..3_i32), 0..9), any::<bool>()), 0..5),
        (lift, cap) in (0..3_i32, any::<bool>()),
    ) {
        let section = |(level, (points, closed)): (usize, &(Vec<[i32; 3]>, bool))| {
            let point = |p: &[i32; 3]| Point::from(p.map(f64::from)) + Vector::Z * f64::from(lift) * level as f64;
            Section::from(PointSet::new(points.iter().map(point).collect(), *closed))
        };
        let sections = sections.iter().enumerate().map(section).collect();
        if let Ok(made) = loft(sections, &options(LoftMode::Smooth, cap), &mut Log::new()) {
            prop_assert!(made.deviation <= TOLERANCE && samples(&made.document).all(Point::is_finite));
        }
    }
}
