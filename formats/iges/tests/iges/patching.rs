//! Changed documents written over their originals.

use fairline_model::{Chain, Document, Point, Segment, Transform, Units};
use iges_parser::{Entity, File};
use proptest::prelude::*;

use crate::support::*;

/// Rounds the joint before segment `index`, as the engine would: both sides give up their ends to a cubic.
fn round(chain: &mut Chain, index: usize) {
    let previous = (index + chain.segments.len() - 1) % chain.segments.len();
    let (before, after) = (chain.segments[previous].part(0.0, 0.75), chain.segments[index].part(0.25, 1.0));
    let node = chain.segments[index].start();
    let blend = Segment::cubic([
        before.end(),
        before.end().lerp(node, 0.7),
        after.start().lerp(node, 0.7),
        after.start(),
    ]);
    (chain.segments[previous], chain.segments[index], chain.spans) = (before, after, None);
    chain.segments.insert(index, blend);
}

/// Writes `document`, checks that the result draws it, and returns the bytes.
fn patched(document: &Document) -> Vec<u8> {
    let bytes = write(document);
    assert_same_curves(&read(&bytes), document);
    bytes
}

fn colours(bytes: &[u8]) -> Vec<i32> {
    let file = File::parse(bytes.to_vec()).unwrap();
    file.ids().map(|id| file.entry(id).colour).collect()
}

fn steps() -> Vec<Item> {
    vec![line(0., 0., 4., 0.), line(4., 4., 4., 0.), line(4., 4., 8., 4.), line(8., 4., 8., 8.)]
}

#[test]
fn only_the_changed_entities_of_a_chain_are_rewritten() {
    let mut items = steps();
    items.iter_mut().zip(1..).for_each(|(item, colour)| item.colour = colour);
    items.push(item("5001,3Ha;b,1,3;unknown"));
    let original = file(&items);
    let mut document = read(&original);
    round(&mut document.chains[0], 1);
    let bytes = patched(&document);
    assert_eq!(kinds(&bytes), [102, 110, 110, 110, 5001, 110, 126]);
    assert_eq!(colours(&bytes), [1, 2, 3, 4, 0, 1, 1]);
    assert_eq!(parameters(&bytes, 3), "110,4.,4.,0.,4.,1.,0.;");
    for pointer in [5, 7, 9] {
        assert_eq!(parameters(&bytes, pointer), parameters(&original, pointer));
    }
}

#[test]
fn a_shortened_arc_stays_an_arc() {
    let mut document = read(&file(&[line(-4., 0., 0., 0.), item("100,0,0,2,0,0,0,4;")]));
    round(&mut document.chains[0], 1);
    let mut found = kinds(&patched(&document));
    found.sort();
    assert_eq!(found, [100, 102, 110, 126]);
}

#[test]
fn a_composite_keeps_its_transform_name_and_order() {
    let mut items = steps();
    items.push(Item { transform: 11, ..item("102,4,1,3,5,7,0,1,13;") });
    items.extend([item("124,0,-1,0,5,1,0,0,0,0,0,1,0;"), Item { form: 15, ..item("406,1,3Hrib;") }]);
    let mut document = read(&file(&items));
    round(&mut document.chains[0], 2);
    let bytes = patched(&document);
    assert_eq!(read(&bytes).chains[0].meta.name.as_deref(), Some("rib"));
    assert!(
        ["102,5,1,15,3,5,7,0,1,13;", "102,5,1,3,15,5,7,0,1,13;"].contains(&parameters(&bytes, 9).as_str())
    );
    assert_near(&nodes(&read(&bytes).chains[0]), &nodes(&document.chains[0]));
}

#[test]
fn a_gap_that_linking_closed_is_no_change_and_stays() {
    let mut items = steps();
    items[2] = line(4.000_001, 4., 8., 4.);
    let original = file(&items);
    let mut document = read(&original);
    assert_eq!((document.chains.len(), write(&document)), (1, original.clone()));
    round(&mut document.chains[0], 1);
    let bytes = patched(&document);
    assert_eq!(parameters(&bytes, 5), parameters(&original, 5));
    let file = File::parse(bytes).unwrap();
    let starts_at_corner =
        |id| matches!(file.record(id).unwrap().entity, Entity::Line { start: [4.0, 4.0, 0.0], .. });
    assert!(file.ids().any(starts_at_corner));
}

#[test]
fn one_spline_for_many_lines_leaves_nulls_and_true_groups() {
    let mut document = read(&file(&[&steps()[..], &[Item { form: 7, ..item("402,4,1,3,5,7;") }]].concat()));
    let (head, tail) = Segment::cubic([xy(0., 0.), xy(5., 1.), xy(7., 3.), xy(8., 8.)]).split(0.4);
    document.chains[0].segments = vec![head, tail];
    let bytes = patched(&document);
    let at = kinds(&bytes).iter().position(|kind| *kind == 126).unwrap();
    assert_eq!(kinds(&bytes).iter().filter(|kind| **kind == 0).count(), 3);
    assert_eq!(parameters(&bytes, 9), format!("402,1,{};", 2 * at + 1));
}

#[test]
fn a_merged_chain_keeps_its_place_and_direction() {
    let mut document = read(&file(&[line(0., 0., 1., 0.), line(0., 5., 9., 5.), line(9., 0., 1., 0.)]));
    document.chains[0].segments = vec![Segment::line(xy(0., 0.), xy(9., 0.))];
    let bytes = patched(&document);
    assert_eq!(kinds(&bytes), [110, 110, 0]);
    assert_near(&nodes(&read(&bytes).chains[0]), &[xy(0., 0.), xy(9., 0.)]);
}

#[test]
fn a_smooth_run_is_cut_where_the_colour_changes() {
    let mut document = read(&file(&[line(0., 0., 4., 1.), Item { colour: 3, ..line(4., 1., 8., 0.) }]));
    let (head, tail) = Segment::cubic([xy(0., 0.), xy(3., 1.), xy(5., 1.), xy(8., 0.)]).split(0.5);
    document.chains[0].segments = vec![head, tail];
    let bytes = patched(&document);
    assert_eq!((kinds(&bytes), colours(&bytes)), (vec![126, 126], vec![0, 3]));
}

#[test]
fn merged_removed_and_new_chains_follow_their_origins() {
    let original =
        file(&[line(0., 0., 4., 0.), line(9., 0., 5., 0.), line(0., 7., 1., 7.), item("102,1,5;")]);
    let mut document = read(&original);
    let mut merged = Chain::polyline(&[xy(9., 0.), xy(5., 0.), xy(4., 0.), xy(0., 0.)], false);
    merged.meta.origins = [&document.chains[0].meta.origins[..], &document.chains[1].meta.origins].concat();
    document.chains = vec![merged, Chain::polyline(&[xy(20., 20.), xy(30., 30.)], false)];
    let bytes = patched(&document);
    assert_eq!(kinds(&bytes), [110, 102, 0, 0, 110, 110, 110]);
    assert_eq!(parameters(&bytes, 1), parameters(&original, 1));
}

fn twice_placed() -> Document {
    let placed = [
        item("308,0,1Ha,4,1,3,5,7;"),
        item("408,9,20,0,0,3;"),
        Item { transform: 15, ..item("408,9,.1,70,0;") },
    ];
    read(&file(&[&steps()[..], &placed, &[item("124,.6,-.8,0,5,.8,.6,0,0,0,0,1,0;")]].concat()))
}

#[test]
fn a_change_to_every_placement_goes_into_the_subfigure() {
    let mut document = twice_placed();
    document.chains.iter_mut().for_each(|chain| round(chain, 1));
    let bytes = patched(&document);
    assert_eq!(kinds(&bytes).len(), 10);
    assert_eq!(parameters(&bytes, 7), "110,8,4,0,8,8,0;");
    assert!(read(&bytes).chains.iter().all(|chain| chain.instance.is_some()));
}

#[test]
fn a_change_to_one_placement_takes_the_curve_out_of_the_subfigure() {
    let mut document = twice_placed();
    round(&mut document.chains[1], 1);
    assert_eq!(parameters(&patched(&document), 9), "308,0,1Ha,0;");
    assert!(says(&write_with(&document, &[]).1, "no longer agree"));
}

#[test]
fn the_model_scale_and_units_stay() {
    let global = GLOBAL.replace("1.,2,2HMM", "4.,1,2HIN");
    let mut document = read(&file_with(&global, &steps()));
    round(&mut document.chains[0], 1);
    document.chains.push(Chain::polyline(&[xy(5., 5.), xy(6., 6.)], false));
    assert_eq!(patched(&document)[..243], file_with(&global, &steps())[..243]);
    document.units = Some(Units::MM);
    assert_eq!(read(&patched(&document)).units, Some(Units::MM));
}

#[test]
fn fitted_points_and_moved_sheets_take_their_entities_places() {
    let sheet = "128,1,1,1,1,0,0,1,0,0,0,0,1,1,0,0,1,1,1,1,1,1,0,0,0,1,0,0,0,1,0,1,1,0,0,1,0,1;";
    let mut document =
        read(&file(&[Item { form: 1, colour: 5, ..item("106,1,3,0,0,0,1,1,2,0;") }, item(sheet)]));
    let mut chain = Chain::new(vec![Segment::quadratic([xy(0., 0.), xy(1., 2.), xy(2., 0.)])], false);
    chain.meta = document.point_sets.remove(0).meta;
    document.chains.push(chain);
    document.surfaces[0] = document.surfaces[0].transformed(&Transform::from_translation(Point::Z));
    let bytes = patched(&document);
    assert_eq!((kinds(&bytes), colours(&bytes)), (vec![126, 128], vec![5, 0]));
    assert_eq!(read(&bytes).surfaces[0].patches, document.surfaces[0].patches);
}

#[test]
fn a_locked_chain_is_never_rewritten() {
    let original = file(&[line(0., 0., 1., 0.), item("122,1,0,0,5;"), item("102,1,1;")]);
    let mut document = read(&original);
    document.chains[0].segments[0].points_mut()[1].y = 1.0;
    let (bytes, log) = write_with(&document, &[]);
    assert!(bytes == original && says(&log, "without their changes"));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 128, rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn any_rounding_of_any_loop_is_drawn(
        sides in prop::collection::vec((any::<bool>(), 0..2, any::<bool>()), 4..9),
        listed in 0..4usize,
        (backwards, seam) in (any::<bool>(), 0..4usize),
    ) {
        let corner = |i: usize| ((i % sides.len()) as f64 / sides.len() as f64 * std::f64::consts::TAU).sin_cos();
        let side = |(i, &(turned, colour, _)): (usize, &(bool, i32, bool))| {
            let (a, b) = if turned { (corner(i + 1), corner(i)) } else { (corner(i), corner(i + 1)) };
            Item { colour, ..line(a.0, a.1, b.0, b.1) }
        };
        let mut items: Vec<_> = sides.iter().enumerate().map(side).collect();
        items.push(item(format!("102,{listed}{};", [",7", ",5", ",3"][..listed].concat())));
        let mut document = read(&file(&items));
        let chain = &mut document.chains[0];
        (0..sides.len()).rev().filter(|i| sides[*i].2).for_each(|i| round(chain, i));
        chain.segments.rotate_left(seam);
        if backwards {
            *chain = chain.reversed();
        }
        prop_assert!(read(&patched(&document)).chains[0].closed);
    }
}
