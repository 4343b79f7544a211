//! Entities against closed forms, and the structure round them.

use std::f64::consts::{PI, TAU};

use fairline_model::{Chain, Point, Units};

use crate::support::*;

const QUARTER_TURN: &str = "124,0,-1,0,0,1,0,0,0,0,0,1,0;";
const FLAT_SHEET: &str = "128,1,1,1,1,0,0,1,0,0,0,0,1,1,0,0,1,1,1,1,1,1,0,0,0,1,0,0,0,1,0,1,1,0,0,1,0,1;";

fn only(items: &[Item]) -> Chain {
    let mut chains = read(&file(items)).chains;
    assert_eq!(chains.len(), 1);
    chains.remove(0)
}

fn starts(items: &[Item]) -> Vec<Point> {
    read(&file(items)).chains.iter().map(|chain| chain.segments[0].start()).collect()
}

#[test]
fn arcs_run_counter_clockwise_and_may_be_whole() {
    let arc = only(&[item("100,7,1,1,1,3,3,1;")]);
    assert!((arc.length() - 3.0 * PI).abs() < 1e-8 && !arc.closed);
    assert!(samples(&arc).all(|p| (p.distance(Point::new(1., 1., 7.)) - 2.0).abs() < 1e-14));
    let circle = only(&[item("100,0,0,0,1,0,1,1E-13;")]);
    assert!((circle.length() - TAU).abs() < 1e-8 && circle.closed);
}

#[test]
fn a_mirrored_quarter_stays_a_quarter() {
    let mirror = Item { form: 1, ..item("124,-1,0,0,0,0,1,0,0,0,0,1,0;") };
    let arc = only(&[Item { transform: 3, ..item("100,0,0,0,1,0,0,1;") }, mirror]);
    assert_near(&nodes(&arc), &[xy(-1., 0.), xy(0., 1.)]);
}

#[test]
fn conics_lie_on_their_equations_in_any_position() {
    let conics = [
        ([1., 0., 4., 0., 0., -4.], [2., 0., 0., -1.]),
        ([-4., 0., -1., 8., 0., 0.], [2., 0., 1., 2.]),
        ([1., 1., 1., 0., 0., -3.], [1., 1., -2., 1.]),
        ([1., 0., -1., 0., 0., -9.], [-5., 4., -5., -4.]),
        ([-1., 0., 1., 0., 0., -9.], [-4., 5., 0., 3.]),
        ([0., 1., 0., 0., 0., -1.], [0.01, 100., 4., 0.25]),
        ([1., 0., 0., 0., -4., 0.], [2., 1., -4., 4.]),
        ([1., -2., 1., -1., -1., 0.], [1., 0., 1., 3.]),
    ];
    for ([a, b, c, d, e, f], [x0, y0, x1, y1]) in conics {
        let chain = only(&[item(format!("104,{a},{b},{c},{d},{e},{f},0,{x0},{y0},{x1},{y1};"))]);
        let all = nodes(&chain);
        assert_near(&[all[0], all[all.len() - 1]], &[xy(x0, y0), xy(x1, y1)]);
        for Point { x, y, .. } in samples(&chain) {
            assert!((a * x * x + b * x * y + c * y * y + d * x + e * y + f).abs() < 1e-9, "{a} {b} {c}");
        }
    }
    assert_eq!(only(&[item("104,1,0,4,0,0,-4,0,2,0,0,-1;")]).segments.len(), 3);
}

#[test]
fn point_lists_are_polylines_data_or_annotation_by_their_form() {
    let list = |form| file(&[Item { form, ..item("106,1,3,5,0,0,1,0,1,1;") }]);
    assert_eq!(read(&list(11)).chains[0].segments.len(), 2);
    assert!(read(&list(63)).chains[0].closed);
    assert_eq!(read(&list(1)).point_sets[0].points[2], Point::new(1., 1., 5.));
    let (document, log) = try_read(&list(40), &[]).unwrap();
    assert!(document.chains.is_empty() && says(&log, "1 annotation"));
}

#[test]
fn a_parametric_spline_runs_over_its_own_span() {
    let chain = only(&[item("112,3,2,3,1,2,4,1,1,0,0,0,0,1,0,0,0,0,1,3,1,0,0,4,4,1,0,8,12,6,1;")]);
    assert_near(
        &[0.0, 0.5, 1.0].map(|t| chain.segments[0].at(t)),
        &[Point::X, Point::new(2., 1., 1.), Point::new(3., 4., 8.)],
    );
    assert_eq!(chain.spans, Some(vec![2.0]));
}

#[test]
fn spline_segments_that_miss_each_other_meet_halfway() {
    let text = "112,3,1,2,2,0,1,2,0,1,0,0,0,0,0,0,0,0,0,0,1,1,0,0,.02,0,0,0,0,0,0,0;";
    let (document, log) = try_read(&file(&[item(text)]), &[]).unwrap();
    assert_near(&nodes(&document.chains[0]), &[xy(0., 0.), xy(1., 0.01), xy(2., 0.02)]);
    assert!(says(&log, "miss each other by up to 2.0e-2"));
}

#[test]
fn an_unclamped_spline_is_trimmed_to_its_range() {
    // These points make the uniform quadratic (t, t²) over the knots -2 to 4.
    let chain =
        only(&[item("126,3,2,1,0,1,0,-2,-1,0,1,2,3,4,1,1,1,1,-.5,0,0,.5,0,0,1.5,2,0,2.5,6,0,.5,1.75;")]);
    assert_near(&nodes(&chain), &[xy(0.5, 0.25), xy(1., 1.), xy(1.75, 1.75 * 1.75)]);
    assert!(samples(&chain).all(|p| (p.y - p.x * p.x).abs() < 1e-14));
}

#[test]
fn a_spline_that_jumps_is_two_locked_chains() {
    let chains =
        read(&file(&[item("126,3,1,1,0,1,0,0,0,1,1,2,2,1,1,1,1,0,0,0,1,0,0,1,5,0,2,5,0,0,2;")])).chains;
    assert_eq!(chains.iter().map(|chain| chain.locked.is_some()).collect::<Vec<_>>(), [true, true]);
}

#[test]
fn transforms_act_from_the_inside_out() {
    let chain = only(&[
        Item { transform: 3, ..line(1., 0., 2., 0.) },
        Item { transform: 5, ..item(QUARTER_TURN) },
        item("124,1,0,0,10,0,1,0,0,0,0,1,0;"),
        Item { transform: 9, ..item("102,1,1;") },
        item(QUARTER_TURN),
    ]);
    assert_near(&nodes(&chain), &[xy(-1., 10.), xy(-2., 10.)]);
}

#[test]
fn lengths_are_divided_by_the_model_scale() {
    let document = read(&file_with(&GLOBAL.replace("1.,2,2HMM", ".5,1,2HIN"), &[line(0., 0., 1., 0.)]));
    assert_eq!((document.units, document.chains[0].length()), (Some(Units::INCH), 2.0));
}

#[test]
fn instances_scale_then_turn_then_shift() {
    let document = read(&file(&[
        line(1., 0., 2., 0.),
        item("308,0,4Hbolt,1,1;"),
        item(QUARTER_TURN),
        Item { transform: 5, ..item("408,3,10,0,0,3;") },
        item("308,0,5Hplate,1,7;"),
        item("408,9,0,100,0;"),
        item("408,3;"),
    ]));
    let [nested, plain] = &document.chains[..] else { panic!() };
    assert_near(&nodes(nested), &[xy(10., 103.), xy(10., 106.)]);
    assert_eq!(nested.instance.unwrap().key, plain.instance.unwrap().key);
    let lineage: Vec<_> = document.lineage(nested.meta.group).map(|group| group.name.as_str()).collect();
    assert_eq!(lineage, ["bolt", "plate"]);
}

#[test]
fn arrays_place_the_listed_positions() {
    let array = |text: &str| starts(&[line(0., 0., 1., 0.), item("308,0,1Ha,1,1;"), item(text)]);
    assert_near(&array("412,3,1,5,5,0,2,2,10,20,0,1,1,2;"), &[xy(5., 5.), xy(15., 5.), xy(15., 25.)]);
    assert_near(&array(&format!("414,3,4,1,1,0,2,0,{},2,0,2,3;", PI / 2.0)), &[xy(1., 3.), xy(-1., 1.)]);
}

#[test]
fn composite_members_may_run_against_their_list() {
    let members = [line(1., 0., 0., 0.), line(1., 1., 1., 0.), line(1., 1., 4., 1.), line(7., 7., 8., 8.)];
    let chains = read(&file(&[&members[..], &[item("102,4,1,3,5,7;")]].concat())).chains;
    assert_near(&nodes(&chains[0]), &[xy(0., 0.), xy(1., 0.), xy(1., 1.), xy(4., 1.)]);
    assert_near(&nodes(&chains[1]), &[xy(7., 7.), xy(8., 8.)]);
}

#[test]
fn free_curves_link_unless_they_branch_differ_in_level_or_are_copies() {
    let (a, b) = (line(0., 0., 1., 0.), line(1., 1., 1., 1e-7));
    assert!(only(&[a.clone(), b.clone(), line(0., 0., 1., 1.)]).closed);
    assert_eq!(starts(&[a.clone(), b.clone(), line(1., 0., 2., 0.)]).len(), 3);
    assert_eq!(starts(&[a.clone(), Item { level: 2, ..b }]).len(), 2);
    assert_eq!(starts(&[a.clone(), line(1., 1., 1., 1e-3)]).len(), 2);
    assert_eq!(starts(&[a.clone(), a]).len(), 2);
}

#[test]
fn names_levels_and_groups_are_found() {
    let document = read(&file(&[
        Item { level: 7, ..item("126,1,1,0,0,1,0,0,0,1,1,1,1,0,0,0,1,1,1,0,1,0,1,3;") },
        Item { form: 15, ..item("406,1,7Hrib, 1;;") },
        Item { form: 3, ..item("406,2,7,4Hwing;") },
        Item { form: 7, label: "RIBS", ..item("402,1,1;") },
        Item { form: 1, label: "ALL", ..item("402,2,7,1;") },
    ]));
    let [chain] = &document.chains[..] else { panic!() };
    assert_eq!(chain.meta.name.as_deref(), Some("rib, 1;"));
    assert_eq!(chain.meta.labels, [("level", "7".into()), ("layer", "wing".into()), ("id", "D1".into())]);
    let lineage: Vec<_> = document.lineage(chain.meta.group).map(|group| group.name.as_str()).collect();
    assert_eq!(lineage, ["RIBS", "ALL"]);
}

#[test]
fn curves_that_surfaces_use_are_counted_or_extracted() {
    let bytes = file(&[
        item(FLAT_SHEET),
        item("100,0,.5,.5,.7,.5,.7,.5;"),
        item("100,0,.5,.5,.6,.5,.6,.5;"),
        item("142,0,1,5,3,0;"),
        item("144,1,1,0,7;"),
    ]);
    let (document, log) = try_read(&bytes, &[]).unwrap();
    assert!(document.chains.is_empty() && document.surfaces.is_empty());
    assert!(says(&log, "left alone: 2 curves") && says(&log, "1 trimmed surface"));

    let (mut document, _) = try_read(&bytes, &[("surface-curves", "true")]).unwrap();
    assert_eq!(
        document.chains.iter().map(|chain| chain.segments[0].start()).collect::<Vec<_>>(),
        [xy(0.7, 0.5)]
    );
    assert_eq!(write(&document), bytes);
    document.chains[0].segments.pop();
    let patched = write(&document);
    assert_eq!(kinds(&patched), [128, 100, 100, 142, 144, 100]);
    assert_eq!(parameters(&patched, 3), parameters(&bytes, 3));
}

#[test]
fn a_free_composite_of_curves_that_a_surface_uses_is_locked() {
    assert!(only(&[line(0., 0., 1., 0.), item("122,1,0,0,5;"), item("102,1,1;")]).locked.is_some());
}

#[test]
fn dependent_curves_are_free_only_if_nothing_unknown_could_use_them() {
    let dependent = Item { status: 10000, ..line(0., 0., 1., 0.) };
    assert_eq!(starts(std::slice::from_ref(&dependent)).len(), 1);
    assert_eq!(starts(&[dependent, item("5001,1;")]).len(), 0);
}

#[test]
fn annotation_is_read_on_request() {
    let bytes = file(&[Item { status: 100, ..line(0., 0., 1., 0.) }]);
    assert_eq!(read(&bytes).chains.len(), 0);
    assert_eq!(try_read(&bytes, &[("annotation", "true")]).unwrap().0.chains.len(), 1);
}

#[test]
fn a_spline_surface_is_read_over_its_own_spans() {
    // Two patches along v of (u, v, u v²), with spans 2 and then 1 and 3.
    let block = |v: f64| {
        let mut k = [0.0; 48];
        (k[1], k[16], k[20], k[33], k[37], k[41]) = (1.0, v, 1.0, v * v, 2.0 * v, 1.0);
        k.map(|value| value.to_string()).join(",")
    };
    let surface = read(&file(&[item(format!("114,3,1,1,2,0,2,0,1,4,{},{};", block(0.0), block(1.0)))]))
        .surfaces
        .remove(0);
    assert_eq!((&surface.spans_u[..], &surface.spans_v[..]), (&[2.0][..], &[1.0, 3.0][..]));
    assert_near(&[surface.patches[1].jet(0.5, 0.5).point], &[Point::new(1.0, 2.5, 6.25)]);
}

#[test]
fn a_trimmed_surface_with_no_boundary_is_its_sheet() {
    assert_eq!(read(&file(&[item(FLAT_SHEET), item("144,1,0,0,0;")])).surfaces.len(), 1);
}
