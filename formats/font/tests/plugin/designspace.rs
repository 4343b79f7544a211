use fairline_model::Segment;

use crate::*;

const LIGHT: &str = "0,0,line 100,0 100,100 0,100,qcurve";
const BOLD: &str = "0,0,line 300,0 300,100 0,100,qcurve";

/// A designspace at `in/a.designspace` with a master of one glyph for each path, value and contour.
fn family(axis: &str, masters: &[(&str, u32, &str)]) -> Input {
    let source = |(path, value, _): &(&str, u32, &str)| {
        format!(
            "<source filename='{path}'><location><dimension name='a' xvalue='{value}'/></location></source>"
        )
    };
    let sources: String = masters.iter().map(source).collect();
    let xml = format!(
        "<designspace><axes><axis name='a' {axis}/></axes><sources>{sources}</sources></designspace>"
    );
    let mut input = Input::new("in/a.designspace", xml.into_bytes());
    input.companions = masters
        .iter()
        .map(|(path, _, points)| ((*path).into(), ufo(&[("a", &glif(points))]).into()))
        .collect();
    assert!(format("designspace").companions(&input).unwrap().iter().eq(input.companions.keys()));
    input
}

fn open(input: &Input, log: &mut Log) -> Document {
    read("designspace", input, &[], log).unwrap()
}

fn pair() -> Input {
    family("", &[("light.ufo", 0, LIGHT), ("sub/bold.ufo", 1, BOLD)])
}

#[test]
fn an_unchanged_family_gives_the_same_bytes_and_the_mismatch_halfway() {
    let (input, mut log) = (pair(), Log::new());
    let document = open(&input, &mut log);
    assert!(document.chains[0].family.is_some() && document.chains[0].family == document.chains[1].family);
    for path in ["out/b.designspace", "./in/x/../a.designspace"] {
        let output = write("designspace", path, &document, &mut log).unwrap();
        assert_eq!((&output.content, &output.companions), (&input.content, &input.companions));
    }
    assert!(says(&log, "halfway between masters, all 1 smooth joints are G2"));
}

#[test]
fn two_g2_masters_can_have_a_jump_between_them() {
    let arch =
        |handle: u32, drop: u32| format!("-100,-{drop},move -{handle},0 0,0,qcurve 20,0 100,-40,qcurve");
    let input = family("", &[("a.ufo", 0, &arch(10, 10)), ("b.ufo", 1, &arch(30, 90))]);
    let mut log = Log::new();
    write("designspace", "out/a.designspace", &open(&input, &mut log), &mut log).unwrap();
    // The curvature goes as drop / handle²: 0.1 in both masters, and 0.125 on the left halfway.
    assert!(says(&log, "1 of 1 smooth joints are not G2: the curvature jumps at 1 (median 20.0%"), "{log:?}");
}

#[test]
fn masters_move_to_a_folder_of_their_own_rather_than_replace_the_originals() {
    let outside = family("", &[("../x/a.ufo", 0, LIGHT), ("../y/a.ufo", 1, BOLD)]);
    for (input, path, homes) in [
        (pair(), "in/new.designspace", ["new-masters/light.ufo", "new-masters/bold.ufo"]),
        (outside, "out/a.designspace", ["a-masters/a.ufo", "a-masters/1/a.ufo"]),
    ] {
        let document = open(&input, &mut Log::new());
        let output = write("designspace", path, &document, &mut Log::new()).unwrap();
        assert!(
            output.companions.len() == 2 && homes.iter().all(|home| output.companions.contains_key(*home))
        );
        let mut again = Input::new(path, output.content);
        again.companions = output.companions;
        assert_eq!(open(&again, &mut Log::new()).chains, document.chains);
    }
}

#[test]
fn a_change_in_one_master_leaves_all_with_the_same_kinds_of_point() {
    let mut document = open(&pair(), &mut Log::new());
    document.chains[0].segments[0] = Segment::cubic(document.chains[0].segments[0].as_cubic().unwrap());
    let output = write("designspace", "out/a.designspace", &document, &mut Log::new()).unwrap();
    for master in output.companions.values() {
        let points = text(master, "glyphs/a.glif").split("<point").skip(1);
        let kinds: Vec<_> = points.map(|point| point.split('"').nth(5).unwrap_or("off")).collect();
        assert_eq!(kinds, ["line", "off", "off", "curve", "off", "qcurve"]);
    }
    let mut log = Log::new();
    split_segment(&mut document, 1, 0);
    write("designspace", "out/a.designspace", &document, &mut log).unwrap();
    assert!(says(&log, "no longer compatible in `a`"));
}

#[test]
fn masters_may_differ_only_along_a_discrete_axis() {
    for (axis, warns) in [("", true), ("values='0 1'", false)] {
        let mut log = Log::new();
        let document =
            open(&family(axis, &[("a.ufo", 0, LIGHT), ("b.ufo", 1, "0,0,line 9,9,line")]), &mut log);
        assert_ne!(document.chains[0].family, document.chains[1].family);
        assert_eq!(says(&log, "different contours or segments in `a`"), warns);
    }
}

#[test]
fn a_family_and_a_single_font_do_not_stand_in_for_each_other() {
    let error = write("ufo", "a.ufo", &open(&pair(), &mut Log::new()), &mut Log::new()).unwrap_err();
    assert!(error.cause.contains("one master"));
    assert!(write("designspace", "a.designspace", &Document::default(), &mut Log::new()).is_err());
}
