//! The JSON format, through its public interface.

use fairline_model::{
    Arguments, Chain, Document, Input, Log, Point, Result, Segment, Tolerance, Units, WriteOptions,
};
use proptest::prelude::*;

/// Frozen: this file must open, with these values, in every later release.
const VERSION_1: &str = include_str!("fixtures/version-1.json");

fn read_logged(text: &str, log: &mut Log) -> Result<Document> {
    fairline_json::formats()[0].read(
        &Input::new("a.json", text.as_bytes().to_vec()),
        &Arguments::default(),
        log,
    )
}

fn read(text: &str) -> Result<Document> {
    read_logged(text, &mut Log::new())
}

fn write(document: &Document) -> Result<String> {
    let options = WriteOptions::new("b.json", Tolerance::Percent(0.01));
    let output = fairline_json::formats()[0].write(document, &options, &mut Log::new())?;
    Ok(String::from_utf8(output.content.bytes()?.to_vec()).unwrap())
}

#[test]
fn version_1_opens() {
    let mut log = Log::new();
    let document = read_logged(VERSION_1, &mut log).unwrap();
    assert_eq!(log, []);
    assert_eq!(document.units, Some(Units::INCH));
    assert_eq!(document.default_tolerance, Some(Tolerance::Physical(0.01, Units::MM)));
    assert_eq!((document.groups[1].parent, &*document.groups[1].labels["text"]), (Some(0), "R"));
    let cell = document.groups[1].cell.as_ref().unwrap();
    assert_eq!((cell.frame.min.y, cell.frame.max.x, cell.components[0].0), (-2.0, 6.0, 0));
    assert_eq!(cell.components[0].1.transform_point3(Point::Y), Point::new(1.0, 2.0, 0.0));

    let [rib, placed] = &document.chains[..] else { panic!("two chains expected") };
    assert_eq!((rib.meta.name.as_deref(), rib.meta.group, rib.closed), (Some("rib"), Some(1), false));
    assert_eq!(rib.meta.labels, [("layer", "ribs".to_owned())]);
    assert_eq!(rib.spans, Some(vec![1.0, 0.5]));
    assert_eq!(rib.segments[0].at(0.5), Point::new(1.5, 0.75, 0.0));
    assert_eq!(rib.segments[1].weights().map(|w| w[1].to_string()).as_deref(), Some("0.7071"));
    assert!(placed.closed && placed.keep_node_count && placed.locked.is_some() && placed.family == Some(7));
    assert_eq!(placed.instance.unwrap().placement.transform_point3(Point::X), Point::new(5.0, 7.0, 7.0));

    let bow = &document.point_sets[0];
    assert!(bow.closed && bow.points[2] == Point::new(1.0, 1.0, 2.0));
    assert!(bow.breaks[0].corner && !bow.breaks[1].corner);
    assert_eq!((bow.breaks[1].tangent, bow.breaks[1].normal), (Some(Point::Y), Some(Point::X)));

    let skin = &document.surfaces[0];
    assert_eq!((skin.patches[0].degrees(), skin.spans_u[0], skin.spans_v[0]), ((2, 1), 2.0, 3.0));
    assert_eq!((skin.patches[0].points()[3], skin.patches[0].weights().unwrap()[1]), (Point::Z, 2.0));
}

#[test]
fn a_new_file_holds_the_whole_model() {
    let mut document = read(VERSION_1).unwrap();
    document.source = None;
    let again = read(&write(&document).unwrap()).unwrap();
    assert_eq!((&again.chains, &again.point_sets), (&document.chains, &document.point_sets));
    assert_eq!((&again.surfaces, &again.groups), (&document.surfaces, &document.groups));
    assert_eq!((again.units, again.default_tolerance), (document.units, document.default_tolerance));
}

#[test]
fn only_what_changed_is_rewritten() {
    let text = VERSION_1.replace(r#""name": "rib","#, r#""name": "rib", "author" : {"id": 1.50},"#);
    let mut log = Log::new();
    let mut document = read_logged(&text, &mut log).unwrap();
    assert!(log[0].cause.contains("author"));
    assert_eq!(write(&document).unwrap(), text);

    document.chains[0] = document.chains[0].with_segments(vec![Segment::line(Point::ZERO, Point::X)]);
    let written = write(&document).unwrap();
    assert_eq!(read(&written).unwrap().chains, document.chains);
    assert!(written.starts_with(&text[..text.find(r#", "spans""#).unwrap()]), "{written}");
    assert!(written.ends_with(&text[text.find(r#"{"closed": true"#).unwrap()..]), "{written}");
}

#[test]
fn a_fitted_point_set_becomes_a_chain() {
    let mut document = read(VERSION_1).unwrap();
    let set = document.point_sets.remove(0);
    let mut chain = Chain::polyline(&set.points, set.closed);
    chain.meta = set.meta;
    document.chains.push(chain);
    let mut log = Log::new();
    let again = read_logged(&write(&document).unwrap(), &mut log).unwrap();
    assert_eq!((again.chains, again.point_sets, log), (document.chains, vec![], vec![]));
}

#[test]
fn faults_are_named() {
    for (right, wrong, message) in [
        (r#""version": 1"#, r#""version": 2, "chains": 5"#, "version 2"),
        (r#""version": 1,"#, "", "no valid `version`"),
        (r#""format": "fairline""#, r#""type": "Feature""#, "not fairline's model"),
        ("[1, 0.7071, 1]", "[1, -1, 1]", "line 6, column"),
        (r#""weights": [1, 0.7"#, r#""wieghts": [1, 0.7"#, "unknown field `wieghts`"),
        ("[4,-1,0]", "[4]", "expected a point"),
        ("[4,-1,0]", "[4,1e99,0]", "beyond the limit"),
        ("[1, 0.5]", "[1]", "chains[0]: `spans`"),
        (r#""group": 1"#, r#""group": 2"#, "there are 2 groups"),
        (r#""parent": 0"#, r#""parent": 1"#, "earlier group"),
        (r#""index": 2"#, r#""index": 3"#, "point_sets[0]: the break at index 3"),
        ("[-1,0,0]", "[0,2,0]", "invertible"),
        ("[2, 1]", "[1, 1]", "needs 4 points"),
        (r#""spans_u": [2]"#, r#""spans_u": [2, 2]"#, "do not fill"),
        (r#""in""#, r#""cubit""#, "not a unit"),
        ("]]}]}]}", "", "ends in the middle"),
    ] {
        let error = read(&VERSION_1.replace(right, wrong)).unwrap_err().to_string();
        assert!(error.contains(message), "{wrong}: {error}");
    }
}

#[test]
fn a_number_that_is_not_finite_is_refused() {
    let mut document = Document::default();
    document.chains.push(Chain::polyline(&[Point::ZERO, Point::NAN], false));
    assert!(write(&document).unwrap_err().cause.contains("not finite"));
}

proptest! {
    #[test]
    fn numbers_and_names_come_back_exactly(xyz in [-1e9..1e9, -1e-9..1e-9, -1.0..1.0], name in any::<String>()) {
        let mut document = Document::default();
        document.chains.push(Chain::polyline(&[Point::ZERO, Point::from(xyz)], false));
        document.chains[0].meta.name = Some(name);
        let again = read(&write(&document).unwrap()).unwrap();
        prop_assert_eq!(&again.chains[0].segments, &document.chains[0].segments);
        prop_assert_eq!(&again.chains[0].meta.name, &document.chains[0].meta.name);
    }
}
