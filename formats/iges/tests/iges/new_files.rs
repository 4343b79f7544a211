//! Documents that have no IGES original.

use fairline_model::arc::EllipticArc;
use fairline_model::bspline::{Knots, Sheet};
use fairline_model::{Chain, Point, PointSet, Segment, Units};
use iges_parser::{Entity, File};
use proptest::prelude::*;

use crate::support::*;

fn first_entity(bytes: Vec<u8>) -> Entity {
    let file = File::parse(bytes).unwrap();
    file.record(file.id(1).unwrap()).unwrap().entity
}

fn smooth_pair() -> Chain {
    let first = Segment::cubic([xy(0., 0.), xy(0., 1.), xy(1., 2.), xy(2., 2.)]);
    Chain::new(vec![first, Segment::cubic([xy(2., 2.), xy(5., 2.), xy(6., 1.), xy(7., 0.)])], false)
}

#[test]
fn a_smooth_run_is_one_spline_with_double_knots() {
    let bytes = write(&document([smooth_pair()]));
    assert_eq!(
        parameters(&bytes, 1),
        "126,5,3,1,0,1,0,0.,0.,0.,0.,1.,1.,4.,4.,4.,4.,1.,1.,1.,1.,1.,1.,\
         0.,0.,0.,0.,1.,0.,1.,2.,0.,5.,2.,0.,6.,1.,0.,7.,0.,0.,0.,4.,0.,0.,1.;"
    );
    let text = String::from_utf8(bytes).unwrap();
    assert!(text.lines().all(|line| line.len() == 80));
    assert!(text.lines().last().unwrap().starts_with("S      1G      3D      2P      3 "));
}

#[test]
fn lines_and_arcs_stay_what_they_are_in_a_composite() {
    let mut chain = smooth_pair();
    chain.segments.push(Segment::line(xy(7., 0.), xy(7., -2.)));
    chain
        .segments
        .extend(EllipticArc::new(xy(5., -2.), 2.0 * Point::X, -2.0 * Point::Y, 0.0, 4.0).segments());
    let wanted = document([chain]);
    let bytes = write(&wanted);
    assert_eq!(kinds(&bytes), [126, 110, 124, 100, 102]);
    assert_same_curves(&read(&bytes), &wanted);
}

#[test]
fn parametric_splines_come_on_request() {
    let ellipse =
        Chain::new(EllipticArc::new(xy(20., 0.), Point::X, 2.0 * Point::Z, 0.0, 3.0).segments(), false);
    let wanted = document([smooth_pair(), ellipse]);
    let (bytes, log) = write_with(&wanted, &[("spline-entity", "112")]);
    assert_eq!(kinds(&bytes), [112, 112]);
    assert!(says(&log, "approximated within the tolerance: 1"));
    assert_same_curves(&read(&bytes), &wanted);
}

#[test]
fn names_groups_layers_and_units_carry_over() {
    let mut wanted = document([smooth_pair()]);
    let outer = wanted.add_group("wing", None);
    let name = format!("rib;\n{}é", "long, ".repeat(20));
    wanted.chains[0].meta.group = Some(wanted.add_group("ribs", Some(outer)));
    wanted.chains[0].meta.name = Some(name.clone());
    wanted.chains[0].meta.labels = vec![("layer", "cut".into())];
    wanted.units = Some(Units::INCH);
    let found = read(&write(&wanted));
    let meta = &found.chains[0].meta;
    assert_eq!((found.units, meta.name.clone()), (wanted.units, Some(name.replace(['\n', 'é'], "_"))));
    assert_eq!(
        found.lineage(meta.group).map(|group| group.name.as_str()).collect::<Vec<_>>(),
        ["ribs", "wing"]
    );
    assert_eq!(meta.labels[..2], [("level", "1".into()), ("layer", "cut".into())]);
}

#[test]
fn units_that_iges_lacks_become_millimetres() {
    let mut points = document([Chain::polyline(&[xy(0., 0.), xy(72., 0.)], false)]);
    points.units = "pt".parse().ok();
    let found = read(&write(&points));
    assert_eq!(found.units, Some(Units::MM));
    assert_near(&nodes(&found.chains[0]), &[xy(0., 0.), xy(25.4, 0.)]);
}

#[test]
fn point_sets_come_back_as_data() {
    let mut wanted = document([]);
    wanted.point_sets.push(PointSet::new(vec![Point::X, Point::Y, Point::Z], true));
    let found = read(&write(&wanted)).point_sets.remove(0);
    assert_eq!((&found.points, found.closed), (&wanted.point_sets[0].points, true));
}

#[test]
fn a_sheet_is_one_surface_with_its_least_knots() {
    let u = Knots::new(3, vec![0., 0., 0., 0., 1., 3., 3., 4., 4., 4., 4.]).unwrap();
    let v = Knots::new(1, vec![0., 0., 2., 2.]).unwrap();
    let points: Vec<_> =
        (0..14).map(|i| Point::new(f64::from(i % 7), f64::from(i / 7), f64::from(i).sin())).collect();
    let mut wanted = document([]);
    wanted.surfaces.push(
        Sheet::new(u.clone(), v.clone(), &points, None).unwrap().to_surface(0.0..=4.0, 0.0..=2.0).unwrap(),
    );
    let Entity::BSplineSurface { knots, points: found, .. } = first_entity(write(&wanted)) else { panic!() };
    assert_eq!(knots, [u.values(), v.values()]);
    assert_near(&found.into_iter().map(Point::from).collect::<Vec<_>>(), &points);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn any_circular_arc_is_one_100(
        normal in prop::array::uniform3(-1.0..1.0),
        sweep in prop_oneof![0.01..6.27, Just(std::f64::consts::TAU)],
        radius in 0.01..100.0,
    ) {
        let (x, y) = Point::from(normal).normalize().any_orthonormal_pair();
        let arc = EllipticArc::new(Point::new(3., -4., 5.), x * radius, y * radius, 1.0, sweep);
        let wanted = Chain::new(arc.segments(), false);
        let bytes = write(&document([wanted.clone()]));
        prop_assert_eq!(kinds(&bytes), [124, 100]);
        assert_near(&samples(&read(&bytes).chains[0]).collect::<Vec<_>>(), &samples(&wanted).collect::<Vec<_>>());
    }
}
