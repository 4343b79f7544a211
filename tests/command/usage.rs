//! Flags, help and where messages go.

use crate::ELBOW_SVG;
use crate::common::{Scratch, sample};

#[test]
fn bad_usage_exits_with_2_and_says_what_to_give() {
    let scratch = Scratch::new();
    scratch.write("a.svg", ELBOW_SVG);
    for (flags, advice) in [
        ("", "--output"),
        ("-o b.svg -t 0", "positive length"),
        ("-o b.svg -t -1", "positive length"),
        ("-o b.svg -t 1parsec", "not a unit"),
        ("-o b.svg --corner-angle 200", "0 to 180"),
        ("-o b.svg --fairness -1", "negative"),
        ("-o b.svg --segments 0", "one segment"),
        ("-o b.svg --jobs 0", "--jobs"),
        ("-o b.svg --in-place", "cannot be used with"),
        ("-o b.xsec --points many", "whole number"),
        ("-o b.svg --plot b.svg", "two outputs"),
        ("-o b.svg --plot b.png", "ends in .svg"),
        ("-o b.svg --report nowhere/b.html", "no folder nowhere"),
        ("-o b.svg --select chain:7", "from 1 to 1"),
        ("- - -o b", "only once"),
    ] {
        scratch.line(&format!("fit a.svg {flags}")).exits(2).says(advice);
    }
    assert!(!scratch.path("b.svg").exists());
}

#[test]
fn messages_go_to_standard_error_without_colour() {
    let scratch = Scratch::new();
    scratch.write("a.svg", ELBOW_SVG);
    let run = scratch.line("convert a.svg -o b.svg --points 5").succeeds().says("--points does nothing here");
    assert!(run.stdout.is_empty() && !run.stderr.contains('\x1b'), "{run:?}");
    scratch.line("convert a.svg -o b.svg --points 5 --strict").exits(1);
    let run = scratch.line("convert a.svg -o b.svg --points 5 --quiet").succeeds();
    assert_eq!((&*run.stdout, &*run.stderr), ("", ""));
}

#[cfg(target_os = "linux")]
#[test]
fn a_result_that_cannot_be_printed_is_an_error() {
    let scratch = Scratch::new();
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let output = scratch.command(&["check", &sample("swan.svg"), "--json"]).stdout(full).output().unwrap();
    crate::common::Run::from(output).exits(2).says("standard output: cannot write");
}

#[test]
fn what_is_chosen_and_not_there_gets_a_warning() {
    let scratch = Scratch::new();
    scratch.write("a.svg", ELBOW_SVG);
    scratch
        .line("smooth a.svg -o b.svg --select elbow --select knee --strict")
        .exits(1)
        .says("matches `knee`");
    scratch.line("convert a.svg -o b.svg --stage smooth:joint=2,3 --strict").exits(1).says("has a joint 3");
    scratch.line("convert a.svg -o b.svg --stage smooth:joint=0-1,2 --strict").succeeds();
}

#[test]
fn a_name_from_a_file_cannot_steer_the_terminal() {
    let scratch = Scratch::new();
    let run = scratch.write_chains("a.json", [crate::elbow("\x1b[2J")]).line("check a.json").exits(1);
    assert!(run.stdout.contains("[2J") && !run.stdout.contains('\x1b'));
}

#[test]
fn a_formats_parameters_are_flags() {
    let scratch = Scratch::new();
    scratch.write("a.csv", "t,x,y\n9,0,0\n8,1,1\n7,2,1.5\n6,3,1\n");
    scratch.line("convert a.csv -o a.json --columns 2,3 --units in").succeeds();
    let document = scratch.document("a.json");
    assert_eq!(
        (document.point_sets[0].points[2].y, document.units),
        (1.5, Some(fairline::model::Units::INCH))
    );
    scratch.line("formats").succeeds().says("--columns");
}

#[test]
fn help_completions_and_the_man_page_cover_every_verb() {
    let scratch = Scratch::new();
    let (man, completions) =
        (scratch.line("man").succeeds().stdout, scratch.line("completions bash").succeeds().stdout);
    assert!(man.contains(".TH fairline 1") && completions.contains("--columns"));
    for verb in ["smooth", "fit", "convert", "check", "loft", "sweep", "props"] {
        scratch.line(&format!("{verb} --help")).succeeds().says(&format!("\n  fairline {verb} "));
        assert!(man.contains(&format!("FAIRLINE {}", verb.to_uppercase())) && completions.contains(verb));
    }
}

#[test]
fn a_font_is_chosen_by_text_and_split_into_glyphs() {
    let (scratch, font) = (Scratch::new(), sample("pebble/Pebble.ttf"));
    scratch
        .run(&["convert", &font, "-o", "glyphs", "--split", "--to", "svg", "--select", "on"])
        .succeeds()
        .says("glyphs of its letters")
        .says("3 chains");
    assert_eq!(std::fs::read_dir(scratch.path("glyphs")).unwrap().count(), 2);
    assert_eq!(scratch.document("glyphs/o.svg").chains.len(), 2);
}
