//! The promise, from file to file, on the samples.

use crate::common::{Scratch, sample};

#[test]
fn smooth_mends_every_joint_and_a_second_run_changes_no_byte() {
    let scratch = Scratch::new();
    for name in ["swan.svg", "bracket.igs"] {
        let (input, again) = (sample(name), format!("again-{name}"));
        let faults =
            scratch.run(&["check", &input, "--json"]).exits(1).json()["joint_counts"]["faults"].take();
        let summary = scratch.run(&["smooth", &input, "-o", name, "--json"]).succeeds().json();
        assert_eq!((&summary["joints"]["mended"], &summary["joints"]["left"]), (&faults, &0.into()));

        let check = scratch.run(&["check", name, "--against", &input, "--json"]).succeeds().json();
        let [claimed, found] =
            [&summary, &check["against"]].map(|figures| figures["tolerance_used"].as_f64().unwrap());
        assert!(found > 0.0 && (claimed - found).abs() < 0.05, "{name}: {claimed} against {found}");
        scratch.run(&["smooth", name, "-o", &again]).succeeds();
        assert_eq!(scratch.bytes(name), scratch.bytes(&again));
    }
}

#[test]
fn fit_turns_points_into_one_g2_chain_in_any_curve_format() {
    let (scratch, airfoil) = (Scratch::new(), sample("airfoil.dat"));
    for name in ["a.igs", "a.svg", "a.dxf", "a.json"] {
        scratch
            .run(&["fit", &airfoil, "-o", name, "--tolerance", "2e-4"])
            .succeeds()
            .says("fitted to 80 points");
        let check =
            scratch.run(&["check", name, "--against", &airfoil, "-t", "2e-4", "--json"]).succeeds().json();
        assert_eq!(check["chains"].as_array().unwrap().len(), 1, "{name}");
        assert!(check["segments"].as_u64().unwrap() < 20, "{name}");
    }
}

#[test]
fn points_that_are_fitted_and_sampled_again_keep_to_the_tolerance() {
    let (scratch, airfoil) = (Scratch::new(), sample("airfoil.dat"));
    scratch.run(&["fit", &airfoil, "-o", "a.csv", "-t", "2e-4"]).succeeds();
    scratch.run(&["check", "a.csv", "--against", &airfoil, "-t", "2e-4"]).succeeds();
    scratch.run(&["check", "a.csv", "--against", &airfoil, "-t", "2e-5"]).exits(1);
}

#[test]
fn smooth_points_to_fit_when_it_meets_a_polyline() {
    let scratch = Scratch::new();
    let points: Vec<_> =
        (0..60).map(|i| crate::point(f64::from(i), 10.0 * (f64::from(i) / 20.0).sin())).collect();
    scratch.write_chains("a.json", [fairline::model::Chain::polyline(&points, false)]);
    scratch.line("smooth a.json -o b.json").succeeds().says("`fairline fit`");
    assert_eq!(scratch.bytes("a.json"), scratch.bytes("b.json"));
    scratch.line("fit a.json -o b.json -t 0.02").succeeds();
    scratch.line("check b.json --against a.json -t 0.02 --polylines").succeeds();
}

#[test]
fn fit_names_a_tolerance_that_covers_the_noise() {
    let scratch = Scratch::new();
    let row = |i: u32| {
        let (x, noise) =
            (f64::from(i) / 10.0, f64::from(i.wrapping_mul(i).wrapping_mul(2_654_435_761) >> 22) / 1024.0);
        format!("{x} {}\n", 5.0 * (x / 9.0).sin() + 0.02 * noise)
    };
    scratch.write("scan.xsec", (0..600).map(row).collect::<String>());
    scratch.line("fit scan.xsec -o a.json -t 0.002").succeeds().says("gives a fairer curve");
    scratch.line("fit scan.xsec -o a.json -t 0.02 --strict").succeeds();
}

#[test]
fn every_curve_format_converts_to_every_other() {
    let scratch = Scratch::new();
    let extensions = ["svg", "igs", "dxf", "json"];
    for from in extensions {
        scratch.run(&["convert", &sample("swan.svg"), "-o", &format!("a.{from}")]).succeeds();
        for to in extensions.iter().chain(&["xsec", "csv"]) {
            scratch.line(&format!("convert a.{from} -o b.{to}")).succeeds();
            let check = scratch.line(&format!("check b.{to} --against a.{from} -t 0.001mm --json")).json();
            assert_eq!(check["against"]["faults"], serde_json::json!([]), "{from} to {to}");
        }
    }
}
