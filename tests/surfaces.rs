//! `loft`, `sweep` and `props` through the command.

mod common;

use std::f64::consts::{PI, TAU};

use common::{Scratch, corpus, sample};
use fairline::model::Point;
use fairline::model::surface::farthest_of_points;
use serde_json::Value;

/// A drawing in millimetres.
fn svg(content: &str) -> String {
    let page = r#"xmlns="http://www.w3.org/2000/svg" width="100mm" height="100mm" viewBox="0 0 100 100""#;
    format!("<svg {page}>{content}</svg>")
}

/// A section of `count` points round a circle, each followed by its `mark`.
fn circle(radius: f64, z: f64, count: u32, mark: impl Fn(u32) -> &'static str) -> String {
    let row = |i: u32| {
        let (sin, cos) = (TAU * f64::from(i) / f64::from(count)).sin_cos();
        format!("{} {} {}\n", radius * cos, radius * sin, mark(i))
    };
    format!("section at{z} z={z} closed\n{}", (0..count).map(row).collect::<String>())
}

fn solid(scratch: &Scratch, name: &str) -> Value {
    scratch.run(&["props", name, "--json"]).succeeds().json()["solid"].take()
}

#[track_caller]
fn assert_near(found: &Value, expected: f64, share: f64) {
    let found = found.as_f64().unwrap();
    assert!((found - expected).abs() <= share * expected.abs(), "{found} is not {expected}");
}

#[test]
fn sections_in_several_formats_and_units_make_one_solid() {
    let scratch = Scratch::new();
    scratch.write("a.svg", svg(r#"<circle r="30"/>"#)).write("round.svg", svg(r#"<circle r="20"/>"#));
    scratch.write("c.xsec", format!("units cm\n{}", circle(1.0, 0.0, 30, |_| "")));
    scratch.write("d.xsec", "section tip\n0 0 0\n");
    scratch.line("convert round.svg -o b.dxf").succeeds();
    for output in ["cone.igs", "cone.json"] {
        let line =
            format!("loft a.svg b.dxf c.xsec d.xsec --stations 0,10,20,30 -t 0.001mm --cap -o {output}");
        scratch.line(&line).succeeds().says("4 sections -> 2 sheets");
        assert_near(&solid(&scratch, output)["volume"], 9000.0 * PI, 1e-4);
        scratch.run(&["check", output]).succeeds();
    }
    scratch.line("props cone.igs --density 2g/cm3").succeeds().says("56.54").says("masses in g");
}

#[test]
fn each_mode_gives_its_own_volume_and_continuity() {
    let scratch = Scratch::new();
    let marked = |(radius, z)| circle(radius, z, 48, |i| if i % 6 == 0 { "smooth" } else { "" });
    scratch.write("vase.xsec", [(1.0, 0.0), (2.0, 2.0), (1.0, 4.0)].map(marked).concat());
    // The mean of the radius squared.
    let modes = [
        ("--mode smooth", 43.0 / 15.0),
        ("--mode fit-stack", 43.0 / 15.0),
        ("--mode ruled", 7.0 / 3.0),
        ("--mode cubic", 2.0 + 13.0 / 35.0),
        ("--mode quintic", 2.0 + 181.0 / 462.0),
        ("--blend 0,1,1", 2.0 + 11.0 / 30.0),
    ];
    for (mode, square) in modes {
        scratch.line(&format!("loft vase.xsec {mode} --cap -o vase.igs")).succeeds();
        assert_near(&solid(&scratch, "vase.igs")["volume"], 4.0 * PI * square, 2e-3);
        scratch.line("check vase.igs").succeeds();
    }
}

#[test]
fn check_finds_the_curvature_jump_of_a_sweep_along_a_line_and_an_arc() {
    let scratch = Scratch::new();
    scratch.write("pipe.svg", svg(r#"<circle cx="50" cy="50" r="4"/><circle cx="50" cy="50" r="3"/>"#));
    scratch.write("rail.svg", svg(r#"<path d="M0 0H40A20 20 0 0 1 60 20"/>"#));
    scratch.line("sweep pipe.svg --along rail.svg -o pipe.igs").succeeds().says("--origin centre");
    scratch.line("sweep pipe.svg --along rail.svg --origin centre --cap --strict -o pipe.igs").succeeds();
    assert_near(&solid(&scratch, "pipe.igs")["volume"], 7.0 * PI * (40.0 + 10.0 * PI), 1e-8);
    scratch.line("check pipe.igs").exits(1).says("2 seams not G2");

    scratch.line("smooth rail.svg -o fair.svg").succeeds();
    scratch.line("sweep pipe.svg --along fair.svg --origin centre -o pipe.igs").succeeds();
    scratch.line("check pipe.igs").succeeds();
}

#[test]
fn a_profile_drawn_at_the_start_of_its_path_can_stay_there() {
    let scratch = Scratch::new();
    scratch.write("bar.xsec", "section bar z=5 closed\n10 20\n14 20\n14 22\n10 22\n");
    scratch.write("rail.xsec", "section rail\n10 20 5\n10 20 15\n");
    scratch.line("sweep bar.xsec --along rail.xsec --origin path --cap -o bar.json").succeeds();
    let bar = solid(&scratch, "bar.json");
    [12.0, 21.0, 10.0].iter().zip(0..).for_each(|(at, axis)| assert_near(&bar["centroid"][axis], *at, 1e-9));
}

#[test]
fn refusals_name_the_file_and_the_section_and_write_nothing() {
    let scratch = Scratch::new();
    scratch
        .write("hub.xsec", circle(1.0, 0.0, 20, |_| ""))
        .write("arch.xsec", "section arch z=2\n-1 0\n0 1\n1 0\n");
    let run = scratch.line("loft hub.xsec arch.xsec -o out.igs").exits(2);
    run.says("hub.xsec: section 1 `at0`: it is closed, but section 2 `arch` is open");
    scratch.line("loft hub.xsec hub.xsec -o out.igs").exits(2).says("--stations");
    scratch
        .line("loft hub.xsec hub.xsec --stations 0,1 --blend 1,0 -o out.igs")
        .exits(2)
        .says("start with 0");
    assert!(!scratch.path("out.igs").exists());
}

#[test]
fn an_open_surface_has_no_volume() {
    let scratch = Scratch::new();
    scratch.run(&["loft", &sample("blade.xsec"), "-o", "blade.igs"]).succeeds();
    scratch.line("props blade.igs").succeeds().says("so it has no volume");
    assert!(solid(&scratch, "blade.igs").is_null());
}

#[test]
#[ignore = "needs the corpus"]
fn real_hulls_rivers_and_wings_keep_the_tolerance_and_stay_near_their_sections() {
    let scratch = Scratch::new();
    let stacks = [
        ("hull_cartopper_offsets.csv", "*", 0.01),
        ("hull_pdstrip_geomet.out", "*", 1e-3),
        ("river_mascaret.geo", "*", 0.1),
        ("agardb_wing_body.wgs", "wing *", 1e-4),
        ("rotor37_profile_axial_x.dat", "*", 1e-3),
    ];
    for (name, select, tolerance) in stacks {
        let (input, limit) = (corpus(&format!("sections/stacks/{name}")), tolerance.to_string());
        scratch
            .run(&["loft", &input, "--strict", "--select", select, "-t", &limit, "-o", "out.igs"])
            .succeeds();
        scratch.line("check out.igs").succeeds();
        let (sections, made) = (scratch.document(&input), scratch.document("out.igs"));
        let chosen = sections.point_sets.iter().filter(|set| {
            set.meta.name.as_deref().unwrap_or_default().starts_with(select.trim_end_matches('*'))
        });
        let points: Vec<Point> = chosen.flat_map(|set| set.points.clone()).collect();
        assert!(farthest_of_points(&points, &made.surfaces, tolerance / 100.0) <= 1.01 * tolerance, "{name}");
        assert!(made.bounds().extent().cmplt(2.0 * sections.bounds().extent()).all(), "{name}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_fit_of_a_serif_does_not_slide_past_its_corner() {
    let (scratch, letters) = (Scratch::new(), corpus("bench/serif.svg"));
    let flags = ["--select", "chain:49", "--stations", "0,1000", "--cap", "-t", "1", "-o", "prism.json"];
    scratch.run(&[&["loft", &letters, &letters], &flags[..]].concat()).succeeds();
    let section = scratch.run(&["props", &letters, "--select", "chain:49", "--json"]).succeeds().json();
    let area = section["section"]["area"].as_f64().unwrap();
    assert_near(&solid(&scratch, "prism.json")["volume"], 1000.0 * area, 0.01);
}
