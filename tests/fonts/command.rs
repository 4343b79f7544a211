//! Fonts through the command.

use std::collections::BTreeMap;
use std::path::Path;

use crate::common::{Scratch, corpus, sample};
use fairline::model::measure::{CORNER_ANGLE, deviation, joints};
use fairline::model::{Chain, Document, Segment};

/// Every file under `folder`, by its path from there.
fn tree(folder: impl AsRef<Path>) -> BTreeMap<String, Vec<u8>> {
    let mut files = BTreeMap::new();
    for entry in std::fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if entry.path().is_dir() {
            files.extend(
                tree(entry.path()).into_iter().map(|(path, bytes)| (format!("{name}/{path}"), bytes)),
            );
        } else {
            files.insert(name, std::fs::read(entry.path()).unwrap());
        }
    }
    files
}

/// A scratch folder with a copy of the sample family in `in`.
fn pebble() -> Scratch {
    let scratch = Scratch::new();
    for (path, bytes) in tree(sample("pebble")) {
        scratch.write(&format!("in/{path}"), bytes);
    }
    scratch
}

/// The files of `folder` that differ from those of `original`.
fn changed(original: &str, folder: impl AsRef<Path>) -> Vec<String> {
    let (old, new) = (tree(original), tree(folder));
    assert!(old.keys().eq(new.keys()));
    new.into_iter().filter(|(path, bytes)| old[path] != *bytes).map(|(path, _)| path).collect()
}

/// Whether the tangent is level or upright at each node, with that node's height or distance along the line.
fn extremes(chain: &Chain) -> Vec<(bool, f64)> {
    let turning = joints(chain).into_iter().filter(|joint| joint.turn < 1e-9);
    let extreme = |tangent: fairline::model::Vector, at: fairline::model::Point| match (tangent.x, tangent.y)
    {
        (_, 0.0) => Some((true, at.y)),
        (0.0, _) => Some((false, at.x)),
        _ => None,
    };
    turning.filter_map(|joint| extreme(joint.after.tangent, joint.point())).collect()
}

/// Requires what a designer insists on of every contour, and returns how many joints are still not G2.
fn faults_left(old: &Document, new: &Document, tolerance: f64) -> usize {
    assert_eq!((&old.groups, old.chains.len()), (&new.groups, new.chains.len()));
    let pairs = old.chains.iter().zip(&new.chains);
    let faults = pairs.map(|(before, after)| {
        let glyph = &old.groups[before.meta.group.unwrap()].name;
        assert!(deviation(&before.segments, &after.segments, 0.002) <= 1.01 * tolerance, "{glyph}");
        let kept = extremes(after);
        assert!(extremes(before).iter().all(|extreme| kept.contains(extreme)), "{glyph}: {kept:?}");
        joints(after).iter().filter(|joint| joint.is_fault(CORNER_ANGLE)).count()
    });
    faults.sum()
}

#[test]
fn smoothing_a_ufo_rewrites_only_the_curved_glyphs_and_only_once() {
    let scratch = pebble();
    scratch.line("smooth in/Pebble-Bold.ufo -o a.ufo").succeeds();
    let glyphs = ["d", "n", "o", "r", "u"].map(|name| format!("glyphs/{name}.glif"));
    assert_eq!(changed(&sample("pebble/Pebble-Bold.ufo"), scratch.path("a.ufo")), glyphs);
    assert_eq!(faults_left(&scratch.document("in/Pebble-Bold.ufo"), &scratch.document("a.ufo"), 1.0), 0);
    scratch.line("smooth a.ufo -o b.ufo").succeeds();
    assert_eq!(tree(scratch.path("a.ufo")), tree(scratch.path("b.ufo")));
}

#[test]
fn a_selection_takes_names_or_text_and_only_in_place_touches_the_source() {
    let scratch = pebble();
    scratch.line("smooth in/Pebble-Bold.ufo -o in/Pebble-Bold.ufo").exits(2);
    scratch.line("smooth in/Pebble-Bold.ufo --in-place --select no").succeeds();
    scratch.line("smooth in/Pebble.designspace --in-place --select r").succeeds();
    let expected = [("Bold", "n"), ("Bold", "o"), ("Bold", "r"), ("Light", "r")];
    assert_eq!(
        changed(&sample("pebble"), scratch.path("in")),
        expected.map(|(m, g)| format!("Pebble-{m}.ufo/glyphs/{g}.glif"))
    );
}

#[test]
fn masters_gain_the_same_nodes_on_the_grid_or_off_it() {
    let scratch = pebble();
    let old = scratch.document("in/Pebble.designspace");
    scratch
        .line("smooth in/Pebble.designspace -o in/Smooth.designspace")
        .succeeds()
        .says("halfway between masters");
    scratch
        .line("smooth in/Pebble.designspace -o grid/Pebble.designspace --grid 1")
        .succeeds()
        .says("on the grid of 1");
    assert_eq!(tree(scratch.path("in/Pebble-Bold.ufo")), tree(sample("pebble/Pebble-Bold.ufo")));
    let [smooth, grid] =
        ["in/Smooth.designspace", "grid/Pebble.designspace"].map(|name| scratch.document(name));
    assert_eq!(faults_left(&old, &smooth, 1.0), 0);
    faults_left(&old, &grid, 1.0);
    assert!(
        grid.chains
            .iter()
            .flat_map(|chain| &chain.segments)
            .flat_map(Segment::points)
            .all(|p| *p == p.round())
    );
    for new in [smooth, grid] {
        let (light, bold) = new.chains.split_at(new.chains.len() / 2);
        assert!(light.iter().zip(bold).all(|(light, bold)| light.family == bold.family));
    }
}

#[test]
fn a_contour_that_the_grid_would_take_beyond_the_tolerance_keeps_its_input() {
    let scratch = pebble();
    scratch
        .line("smooth in/Pebble-Bold.ufo -o a.ufo --grid 1 -t 0.05")
        .succeeds()
        .says("keeps its input shape");
    assert!(faults_left(&scratch.document("in/Pebble-Bold.ufo"), &scratch.document("a.ufo"), 0.05) > 0);
}

#[test]
fn glyphs_go_to_other_formats_as_a_sheet_or_a_file_each() {
    let scratch = pebble();
    scratch.line("convert in/Pebble.ttf -o word.svg --instance Bold --select ón").succeeds();
    let word = scratch.document("word.svg");
    let boxes: Vec<_> = word.chains.iter().map(Chain::bounds).collect();
    assert!(boxes.len() == 4 && boxes[..3].iter().all(|part| part.max.x < boxes[3].min.x), "{boxes:?}");
    scratch.line("convert in/Pebble-Light.ufo -o each --split --to svg").succeeds();
    let names = ["acute", "d", "n", "o", "oacute", "r", "u"].map(|name| format!("{name}.svg"));
    assert_eq!(tree(scratch.path("each")).into_keys().collect::<Vec<_>>(), names);
}

#[test]
fn a_compiled_font_becomes_a_whole_ufo_and_is_never_written() {
    let scratch = pebble();
    scratch
        .line("smooth in/Pebble.ttf -o a.ufo --select o")
        .succeeds()
        .says("not carried into the UFO: kerning");
    assert_eq!(scratch.document("a.ufo").chains.len(), scratch.document("in/Pebble.ttf").chains.len());
    scratch.line("smooth in/Pebble.ttf -o a.otf").exits(2).says("font compiler");
    scratch.write("cut.ttf", &scratch.bytes("in/Pebble.ttf")[..1000]);
    scratch.line("smooth cut.ttf -o b.ufo").exits(2).says("cut.ttf: the font is damaged");
    assert!(!scratch.path("a.otf").exists() && !scratch.path("b.ufo").exists());
}

#[test]
#[ignore = "needs the corpus"]
fn real_sources_come_back_byte_for_byte() {
    let scratch = Scratch::new();
    for name in
        ["MutatorSansLightCondensed.ufo", "TestFamily4-Regular.ufo", "roboto-subset/RobotoSubset-Bold.ufo"]
    {
        let source = corpus(&format!("fonts/{name}"));
        scratch.run(&["convert", &source, "-o", "a.ufo"]).succeeds();
        assert_eq!(tree(scratch.path("a.ufo")), tree(source));
    }
    let family = corpus("fonts/roboto-subset");
    scratch
        .run(&["convert", &format!("{family}/RobotoSubset.designspace"), "-o", "a/RobotoSubset.designspace"])
        .succeeds();
    assert_eq!(tree(scratch.path("a")), tree(family));
}

#[test]
#[ignore = "needs the corpus"]
fn real_sources_lose_nothing_but_the_points_of_their_default_layer() {
    let scratch = Scratch::new();
    for name in ["MutatorSansLightCondensed.ufo", "TestFamily4-Regular.ufo"] {
        let source = corpus(&format!("fonts/{name}"));
        scratch.run(&["smooth", &source, "-o", name, "--tolerance", "1"]).succeeds();
        let rest = |text: String| {
            text.lines().filter(|line| !line.contains("<point ")).map(String::from).collect::<Vec<_>>()
        };
        let paths = changed(&source, scratch.path(name));
        assert!(!paths.is_empty() && paths.iter().all(|path| path.starts_with("glyphs/")));
        for path in paths {
            assert_eq!(
                rest(scratch.text(&format!("{name}/{path}"))),
                rest(scratch.text(&format!("{source}/{path}")))
            );
        }
        faults_left(&scratch.document(&source), &scratch.document(name), 1.0);
    }
}
