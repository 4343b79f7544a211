//! Writing a changed document back into its file.

use fairline_model::Transform;

use super::*;

const BASE: &str = "0:LINE 5:A 8:cut 10:0 20:0 11:9 21:0";
const SIDE: &str = "0:LINE 5:B 102:{ACAD_REACTORS 330:F0 102:} 102:{ACAD_XDICTIONARY 360:E0 102:} 330:1F 8:cut \
                    10:9 20:6 11:9 21:0 1001:CAM 1000:slow";
const TOP: &str = "0:LINE 5:C 8:cut 10:9 20:6 11:0 21:6";
const HATCH: &str = "0:HATCH 5:D 97:2 330:A 330:B 75:0";
const OBJECTS: &str = "0:GROUP 5:F0 330:1 340:B 340:C 0:DICTIONARY 5:E0 330:B 350:E1 0:XRECORD 5:E1 330:E0";

fn frame() -> Document {
    read(drawing(MODERN, "", &format!("{BASE} 0:TEXT 1:keep {SIDE} {TOP} {HATCH}"), OBJECTS))
}

#[test]
fn only_the_changed_entity_is_replaced_and_it_keeps_what_it_had() {
    let mut document = frame();
    document.chains[0].segments[1] = bow(xy(9., 0.), xy(9., 6.));
    let (before, after) = (write(&frame()), write(&document));
    let (head, tail) = before.split_once(&groups(SIDE)).unwrap();
    let new = words(after.strip_prefix(head).unwrap().strip_suffix(tail).unwrap());
    let kept = "0:SPLINE 5:B 102:{ACAD_REACTORS 330:F0 102:} 102:{ACAD_XDICTIONARY 360:E0 102:} 330:1F 100:AcDbEntity 8:cut";
    assert!(new.starts_with(kept) && new.ends_with("1001:CAM 1000:slow"), "{new}");
    assert_same_curves(&read(after).chains, &document.chains);
}

#[test]
fn a_reversed_chain_changes_nothing() {
    let mut document = frame();
    document.chains[0] = document.chains[0].reversed();
    assert_eq!(write(&document), write(&frame()));
}

#[test]
fn a_further_entity_gets_a_new_handle_and_joins_groups_and_hatches() {
    let mut document = frame();
    document.chains[0]
        .segments
        .splice(1..2, [Segment::line(xy(9., 0.), xy(9., 5.)), bow(xy(9., 5.), xy(9., 6.))]);
    let text = words(write(&document));
    for expected in [
        "0:LINE 5:B",
        "0:SPLINE 5:101 102:{ACAD_REACTORS 330:F0 102:} 330:1F",
        "9:$HANDSEED 5:102",
        "97:3 330:A 330:B 330:101 75:0",
        "340:B 340:101 340:C",
    ] {
        assert!(text.contains(expected), "no {expected} in {text}");
    }
}

#[test]
fn a_removed_entity_leaves_no_reference_and_no_orphan() {
    let mut document = frame();
    document.chains[0].segments.splice(0..2, [Segment::line(Point::ZERO, xy(9., 6.))]);
    document.chains[0].meta.origins.remove(1);
    let text = words(write(&document));
    assert!(text.contains("97:1 330:A 75:0") && text.ends_with("330:1 340:C 0:ENDSEC 0:EOF"), "{text}");
    assert_eq!(kinds(write(&document)), "LINE TEXT LINE HATCH");
}

#[test]
fn chains_may_go_and_come() {
    let mut document = frame();
    document.chains[0] = Chain::new(vec![bow(Point::ZERO, Point::X)], false);
    assert_eq!(kinds(write(&document)), "TEXT HATCH SPLINE");

    let mut bare = read(groups("0:SECTION 2:HEADER 0:ENDSEC 0:EOF"));
    bare.chains.push(Chain::polyline(&[Point::ZERO, Point::X], false));
    assert_same_curves(&read(write(&bare)).chains, &bare.chains);
}

#[test]
fn a_polyline_stays_one_entity_with_the_files_line_ends() {
    let text = with_entities("0:LWPOLYLINE 5:A 70:1 10:0 20:0 10:4 20:0 42:0.5 10:4 20:3 210:0 220:0 230:-1");
    let mut document = read(text.replace('\n', "\r\n"));
    document.chains[0].segments[0] = bow(Point::ZERO, xy(-4., 0.));
    let text = write(&document);
    assert_eq!((kinds(&text).as_str(), text.matches('\n').count()), ("SPLINE", text.matches("\r\n").count()));
    assert_same_curves(&read(text).chains, &document.chains);
}

#[test]
fn r12_gets_a_polyline_and_a_warning() {
    let mut document = read(drawing("9:$ACADVER 1:AC1009", "", "0:LINE 8:cut 62:3 10:0 20:0 11:4 21:0", ""));
    document.chains[0].segments[0] = bow(Point::ZERO, xy(4., 0.));
    let (bytes, log) = write_with(&document, &[]);
    assert!(words(&bytes).contains("0:POLYLINE 8:cut 62:3 66:1") && said(&log, "R12 has no SPLINE"));
    assert!(
        deviation(&read(bytes).chains[0].segments, &document.chains[0].segments, 1e-6) <= 1e-3 * TOLERANCE
    );
}

fn stamped() -> Document {
    let block = "0:BLOCK 2:b 10:1 20:1 0:LINE 5:A 62:3 10:0 20:0 11:2 21:0 0:ENDBLK";
    read(drawing(MODERN, block, "0:INSERT 2:b 10:5 20:0 50:30 0:INSERT 2:b 8:big 41:3 42:-2", ""))
}

#[test]
fn a_change_to_all_placements_goes_into_the_block() {
    let mut document = stamped();
    for chain in &mut document.chains {
        chain.segments[0] = bow(Point::ZERO, xy(2., 0.)).transformed(&chain.instance.unwrap().placement);
    }
    let text = write(&document);
    assert_eq!(kinds(&text), "INSERT INSERT");
    assert_same_curves(&read(text).chains, &document.chains);
}

#[test]
fn placements_that_no_longer_agree_leave_the_block() {
    let (mut moved, mut fewer) = (stamped(), stamped());
    moved.chains[1] = moved.chains[1].transformed(&Transform::from_translation(Point::Y));
    fewer.chains.remove(0);
    for document in [moved, fewer] {
        let (bytes, log) = write_with(&document, &[]);
        assert!(said(&log, "model space") && words(&bytes).contains("8:big 62:3"));
        assert_same_curves(&read(bytes).chains, &document.chains);
    }
}

#[test]
fn stated_units_correct_the_header() {
    let mut document = frame();
    document.units = Some(fairline_model::Units::INCH);
    assert_eq!(words(write(&document)), words(write(&frame())).replace("70:4", "70:1"));
}

#[test]
fn a_rewritten_entity_keeps_the_spaces_in_its_texts() {
    let text = with_entities("0:LINE 8:_cut_ 10:0 20:0 11:4 21:0 1001:CAM 1000:__slow").replace('_', " ");
    let mut document = read(text);
    document.chains[0].segments[0] = bow(Point::ZERO, xy(4., 0.));
    let text = write(&document);
    assert!(text.contains("8\n cut \n") && text.contains("1000\n  slow\n"), "{text}");
}
