//! The corpus's DXF files through the command.

mod common;

use common::{Scratch, corpus};

fn drawings() -> Vec<String> {
    let paths =
        std::fs::read_dir(corpus("dxf")).unwrap().map(|entry| entry.unwrap().path().display().to_string());
    let drawings: Vec<_> = paths.filter(|path| path.ends_with(".dxf")).collect();
    assert!(!drawings.is_empty());
    drawings
}

#[test]
#[ignore = "needs the corpus"]
fn convert_returns_each_file_byte_for_byte() {
    let scratch = Scratch::new();
    for path in drawings() {
        scratch.run(&["convert", &path, "-o", "out.dxf", "--strict"]).succeeds();
        assert!(!scratch.document(&path).chains.is_empty(), "{path}");
        assert!(scratch.bytes("out.dxf") == std::fs::read(&path).unwrap(), "{path}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn a_smoothed_file_is_g2_within_the_tolerance_and_stays_as_it_is() {
    let scratch = Scratch::new();
    for path in drawings() {
        let run = scratch.run(&["smooth", &path, "-o", "out.dxf"]).succeeds();
        if run.stderr.contains("R12 has no SPLINE") {
            continue;
        }
        scratch.run(&["check", "out.dxf", "--against", &path]).succeeds();
        scratch.line("smooth out.dxf -o again.dxf").succeeds();
        assert!(scratch.bytes("again.dxf") == scratch.bytes("out.dxf"), "{path}");
    }
}
