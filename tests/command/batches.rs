//! Several inputs, and folders.

use serde_json::Value;

use crate::common::{Scratch, sample};
use crate::{ELBOW_SVG, elbow};

fn tree() -> Scratch {
    let scratch = Scratch::new();
    scratch
        .write("in/a.svg", ELBOW_SVG)
        .write("in/deep/er/b.svg", ELBOW_SVG)
        .write("in/photo.png", "not read");
    scratch.write("in/LICENSE.txt", "Anyone may use these.\n").write("in/.cache/c.svg", "hidden");
    scratch.write_chains("in/deep/c.json", [elbow("c")]);
    scratch
}

#[test]
fn a_folder_comes_out_as_the_same_tree() {
    let scratch = tree();
    scratch.line("convert in -o out").succeeds().says("3 files: 3 done, 0 failed").says("LICENSE.txt");
    for name in ["a.svg", "deep/er/b.svg", "deep/c.json"] {
        assert_eq!(scratch.bytes(&format!("out/{name}")), scratch.bytes(&format!("in/{name}")));
    }
    scratch.line("convert in -o tables --to csv").succeeds();
    assert!(scratch.path("tables/deep/er/b.csv").is_file());
}

#[test]
fn an_output_folder_within_the_input_is_not_read_again() {
    let scratch = tree();
    for _ in 0..2 {
        scratch.line("convert in -o in/out").succeeds().says("3 files");
    }
}

#[test]
fn one_bad_file_does_not_stop_the_rest() {
    let scratch = tree();
    scratch.write("in/0.svg", "<svg");
    scratch.line("smooth in -o out").exits(2).says("3 done, 1 failed").says("failed: in");
    assert!(scratch.path("out/a.svg").exists() && !scratch.path("out/0.svg").exists());

    let all: Value = serde_json::from_str(&scratch.line("smooth in -o out --json").exits(2).stdout).unwrap();
    let statuses: Vec<_> = all["files"].as_array().unwrap().iter().map(|file| &file["status"]).collect();
    assert_eq!(statuses, ["error", "ok", "ok", "ok"]);
    assert_eq!((&all["total"]["failed"], &all["total"]["chains"]), (&1.into(), &3.into()));
}

#[test]
fn two_inputs_for_one_output_are_refused_before_any_work() {
    let scratch = tree();
    scratch.write("other/a.svg", ELBOW_SVG).write_chains("in/a.json", [elbow("a")]);
    scratch.line("convert in/a.svg other/a.svg -o out").exits(2).says("both in/a.svg and other/a.svg");
    scratch.line("convert in -o out --to igs").exits(2).says("would be written here");
    scratch.line("convert in/a.svg in/a.json -o out.svg").exits(2).says("must be a folder");
    scratch.line("convert in -o in").exits(2).says("--in-place");
    assert!(!scratch.path("out").exists());
}

#[test]
fn a_folder_is_checked_against_its_namesakes() {
    let scratch = tree();
    scratch.line("smooth in -o out --to json").succeeds();
    scratch.line("check out --against in").succeeds().says("3 files: 3 done");
    scratch.line("check in").exits(1).says("3 with faults");
}

#[test]
fn masters_go_with_their_designspace_and_not_again_alone() {
    let scratch = Scratch::new();
    let run = scratch.run(&["convert", &sample("pebble"), "-o", "out", "--json"]);
    let all: Value = serde_json::from_str(&run.stdout).unwrap();
    let mut inputs = all["files"].as_array().unwrap().iter().map(|file| file["input"].as_str().unwrap());
    assert!(inputs.all(|name| !name.ends_with(".ufo")));
    assert!(scratch.path("out/Pebble-Bold.ufo/glyphs").is_dir());
}

#[test]
fn the_number_of_threads_changes_no_byte() {
    let scratch = Scratch::new();
    let inputs = ["swan.svg", "bracket.igs", "blade.xsec"];
    let paths = inputs.map(sample);
    for jobs in ["1", "3"] {
        scratch.run(&["fit", &paths[0], &paths[1], &paths[2], "-o", jobs, "--jobs", jobs]).succeeds();
    }
    for name in inputs {
        assert_eq!(scratch.bytes(&format!("1/{name}")), scratch.bytes(&format!("3/{name}")), "{name}");
    }
}
