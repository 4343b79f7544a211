use fairline_model::measure::{deviation, joints};
use fairline_model::{Chain, DiagnosticKind, Document, Point, Segment, Transform, Vector};
use proptest::prelude::*;

use crate::{TOLERANCE, at, page, read, write, write_as};

/// The content of the page after `change`.
fn patched(content: &str, change: impl Fn(&mut Vec<Chain>)) -> String {
    let mut document = read(page(content));
    change(&mut document.chains);
    let (text, empty) = (write(&document), page(""));
    text[empty.len() - "</svg>".len()..text.len() - "</svg>".len()].to_owned()
}

fn shift(chain: &mut Chain, x: f64) {
    *chain = chain.transformed(&Transform::from_translation(Vector::X * x));
}

fn halve_first(chain: &mut Chain) {
    let (before, after) = chain.segments[0].split(0.5);
    chain.segments.splice(..1, [before, after]);
}

#[test]
fn other_subpaths_keep_their_text_and_their_place() {
    let content = "<path d='m1,1 2,0\r\n m1,1 1,1 z  m.5.5h0z l1,1'/>";
    let moved = |index: usize| patched(content, |chains| shift(&mut chains[index], 10.0));
    assert_eq!(moved(0), "<path d='M11 1H13\r\n M4 2l1,1 z  m.5.5h0z l1,1'/>");
    assert_eq!(moved(1), "<path d='m1,1 2,0\r\n M14 2L15 3Z  M4.5 2.5h0z l1,1'/>");
    assert_eq!(moved(2), "<path d='m1,1 2,0\r\n m1,1 1,1 z  m.5.5h0z M14.5 2.5L15.5 3.5'/>");
    assert_eq!(patched("<path d='M0 0H1V1zv5'/>", |chains| drop(chains.remove(0))), "<path d='M0 0v5'/>");
}

#[test]
fn unchanged_segments_keep_their_numbers_under_any_transform() {
    let content = "<path transform='rotate(33 7 1)skewX(20)scale(.003)' \
        d='M0 0h8c.123456789012 0 1 1 1.1 2.2s1 1 2 0a1 2 30 1 0 9 9'/>";
    let kept = "d='M0 0H4H8C8.123456789012 0 9 1 9.1 2.2C9.2 3.4 10.1 3.2 11.1 2.2A1 2 30 1 0 20.1 11.2'/>";
    let text = patched(content, |chains| halve_first(&mut chains[0]));
    assert!(text.ends_with(kept), "{text}");
}

#[test]
fn a_changed_basic_shape_becomes_a_path_with_its_other_markup() {
    let content = "<s:rect xmlns:s='http://www.w3.org/2000/svg' id='r' x='1'\n width='8' fill='red' \
        height='4' rx='1'><title>a/</title></s:rect >";
    assert_eq!(
        patched(content, |chains| halve_first(&mut chains[0])),
        "<s:path xmlns:s='http://www.w3.org/2000/svg' id='r' d='M2 0H5H8A1 1 0 0 1 9 1V3A1 1 0 0 1 8 4H2\
        A1 1 0 0 1 1 3V1A1 1 0 0 1 2 0Z' fill='red'><title>a/</title></s:path >"
    );
}

#[test]
fn a_trimmed_arc_is_still_an_arc() {
    let text = patched("<path d='M-5 0A5 5 0 0 1 5 0'/>", |chains| drop(chains[0].segments.remove(0)));
    assert_eq!(text, "<path d='M0 -5A5 5 0 0 1 5 0'/>");
}

#[test]
fn inkscape_attributes_that_no_longer_hold_are_removed() {
    let path = |attributes: &str, data: &str| {
        format!("<path xmlns:s='http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd'{attributes} d='{data}'/>")
    };
    let typed = path(" s:nodetypes='cc' s:type='star'", "M0 0H2");
    assert_eq!(patched(&typed, |chains| shift(&mut chains[0], 1.0)), path(" s:nodetypes='cc'", "M1 0H3"));
    assert!(!patched(&typed, |chains| halve_first(&mut chains[0])).contains("nodetypes"));
}

#[test]
fn a_definition_changes_once_for_all_its_placements() {
    let content = "<defs><path id='p' d='M0 0Q4 4 8 0'/></defs><use href='#p' transform='rotate(7)'/>\
        <use href='#p' transform='scale(1e4 3)'/>";
    let text = patched(content, |chains| chains.iter_mut().for_each(halve_first));
    assert_eq!(text, content.replace("Q4 4 8 0", "Q2 2 4 2Q6 2 8 0"));
}

#[test]
fn placements_that_come_to_differ_are_written_apart_with_a_warning() {
    let mut document = read(page("<path id='p' d='M0 0H1'/><use href='#p' y='5'/>"));
    shift(&mut document.chains[1], 2.0);
    let (bytes, log) = write_as(&document, "out.svg", TOLERANCE);
    let starts: Vec<_> = read(bytes).chains.iter().map(|chain| chain.segments[0].start()).collect();
    assert_eq!((starts, log[0].kind), (vec![at(0.0, 0.0), at(2.0, 5.0)], DiagnosticKind::Lost));
}

#[test]
fn entities_stay_and_a_shape_inside_one_is_patched_there() {
    let file = |shape: &str, data: &str| {
        format!("<!DOCTYPE svg [<!ENTITY s \"{shape}\"><!ENTITY n '2'>]>{}", {
            page(&format!("&s;<g transform='scale(&n;)'>&s;<path fill='red' d='{data}'/></g>"))
        })
    };
    let mut document = read(file("<line fill='red' x2='4'/>", "M0&#32;0H&n;"));
    document.chains.iter_mut().for_each(halve_first);
    assert_eq!(write(&document), file("<path fill='red' d='M0 0H2H4'/>", "M0 0H1H2"));
}

#[test]
fn merged_chains_take_the_first_place_and_new_ones_go_last() {
    let text = patched("<line x2='1'/>\n<line x1='1' x2='1' y2='1'/><!-- end -->", |chains| {
        let second = chains.remove(1);
        chains[0].segments.extend(second.segments);
        chains[0].meta.origins.extend(second.meta.origins);
        chains.push(Chain::polyline(&[at(5.0, 5.0), at(6.0, 7.0)], false));
    });
    assert!(text.starts_with("<path fill='none' d='M0 0H1V1'/><!-- end --><g fill=\"none\""), "{text}");
    assert!(text.ends_with("<path d=\"M5 5L6 7\"/>\n</g>\n"), "{text}");

    let mut empty = read("<svg xmlns='http://www.w3.org/2000/svg'/>");
    empty.chains.push(Chain::polyline(&[Point::ZERO, Point::X], false));
    assert_eq!(read(write(&empty)).chains.len(), 1);
}

#[test]
fn a_locked_shape_is_never_rewritten() {
    let text = page("<path d='M0 0H1 ?'/>");
    let mut document = read(&text);
    shift(&mut document.chains[0], 1.0);
    let (bytes, log) = write_as(&document, "out.svg", TOLERANCE);
    assert_eq!((bytes, log[0].kind), (text.into_bytes(), DiagnosticKind::Lost));
}

/// A line, a transition and a curve that is cut at `cuts`: G2 throughout.
fn smooth_chain(cuts: &[f64]) -> Vec<Segment> {
    let curve = Segment::cubic([at(0.0, 0.0), at(30.0, 0.0), at(70.0, 0.0), at(90.0, 60.0)]);
    let pieces = cuts.iter().scan(curve, |rest, cut| {
        let piece;
        (piece, *rest) = rest.split(*cut);
        Some(piece)
    });
    [Segment::line(at(-50.0, 0.0), at(0.0, 0.0))].into_iter().chain(pieces).collect()
}

/// Valid path data, with every command in both forms and numbers packed as tightly as they go.
fn path_data() -> impl Strategy<Value = String> {
    const COMMANDS: [(char, usize); 10] =
        [('m', 2), ('m', 4), ('z', 0), ('l', 2), ('h', 1), ('v', 1), ('c', 6), ('s', 4), ('q', 4), ('t', 2)];
    let number = prop::sample::select(&[" 0", "-1", " .5", "+2e1", "\n3.25", "-.7E-1"][..]);
    let command = (0..=COMMANDS.len(), any::<bool>(), prop::array::uniform6(number));
    let spell = |(kind, absolute, numbers): (usize, bool, [&str; 6])| {
        let text = match COMMANDS.get(kind) {
            Some(&(letter, count)) => format!("{letter}{}", numbers[..count].concat()),
            None => format!("a{} 10{}", numbers[..3].concat(), numbers[3..5].concat()),
        };
        if absolute { text.to_uppercase() } else { text }
    };
    prop::collection::vec(command.prop_map(spell), 0..20)
        .prop_map(|commands| format!("m1 1{}", commands.concat()))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 128,
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_subpaths_can_move_or_go_without_disturbing_the_rest(data in path_data(), fates: [u8; 21]) {
        let mut document = read(page(&format!("<path transform='rotate(9)' d='{data}'/>")));
        let mut fates = fates.iter().map(|fate| fate % 3);
        document.chains.retain_mut(|chain| match fates.next() {
            Some(0) => false,
            Some(1) => {
                shift(chain, 3.0);
                true
            }
            _ => true,
        });
        let written = read(write(&document)).chains;
        prop_assert_eq!(written.len(), document.chains.len());
        for (new, old) in written.iter().zip(&document.chains) {
            prop_assert_eq!(new.closed, old.closed);
            prop_assert!(deviation(&new.segments, &old.segments, 0.01 * TOLERANCE) < 0.02 * TOLERANCE);
        }
    }

    #[test]
    fn rounding_keeps_joints_g2_and_takes_a_thousandth_of_the_tolerance(
        cuts in prop::collection::vec(-3.5..-0.1_f64, 1..6),
        (power, stretch, turn) in (-6..7, 1.0..20.0, 0.0..6.3),
    ) {
        let scale = 10_f64.powi(power);
        let transform = format!("rotate(17) scale({scale} {})", scale * stretch);
        let mut document: Document = read(page(&format!("<path transform='{transform}' d='M0 0H1'/>")));
        let cuts: Vec<_> = cuts.iter().map(|cut| 10_f64.powf(*cut)).collect();
        let placement = Transform::from_rotation_z(turn) * Transform::from_translation(Vector::X * 333.3);
        document.chains[0].segments = smooth_chain(&cuts).iter().map(|s| s.transformed(&placement)).collect();

        let written = read(write(&document)).chains.remove(0);
        for joint in joints(&written) {
            prop_assert!(joint.turn < 1e-4 && joint.jump < 2e-3, "{joint:?}");
        }
        let moved = deviation(&written.segments, &document.chains[0].segments, 1e-4 * TOLERANCE);
        prop_assert!(moved < 1.1e-3 * TOLERANCE, "{moved}");
    }
}
