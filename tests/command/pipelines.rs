//! Stages in a row, their limits, and the plain stages.

use fairline::model::arc::EllipticArc;
use fairline::model::measure::joints;
use fairline::model::{Chain, Document, Instance, Log, Point, Tolerance, Transform, Units, Vector};
use fairline::{Pipeline, Registry, Settings};

use crate::common::Scratch;
use crate::{cubics, elbow, point};

fn two_elbows() -> Scratch {
    let scratch = Scratch::new();
    scratch.write_chains("a.json", [elbow("left"), elbow("right")]);
    scratch
}

/// Two cubics whose joint `harmonize` slides from x = 0 to x = -10/3.
fn uneven() -> Chain {
    cubics(&[[-30., -30.], [-20., -5.], [-10., 0.], [0., 0.], [10., 0.], [20., -20.], [30., -40.]])
}

fn run(stages: &[&str], chains: Vec<Chain>, tolerance: f64) -> (Vec<Chain>, fairline::Summary, Log) {
    let (mut document, mut settings, mut log) = (Document::default(), Settings::default(), Log::new());
    document.chains = chains;
    settings.tolerance = Some(Tolerance::Absolute(tolerance));
    let summary = Pipeline::parse(&Registry::builtin(), stages)
        .unwrap()
        .run(&mut document, &settings, &mut log)
        .unwrap();
    (document.chains, summary, log)
}

#[test]
fn a_misspelling_gets_the_nearest_name() {
    let scratch = two_elbows();
    let convert = |stage: &str| scratch.line(&format!("convert a.json -o b.json --stage {stage}")).exits(2);
    convert("harmonise").says("did you mean `harmonize`?");
    convert("spline:knot=chord").says("stage `spline`").says("did you mean `knots`?");
    convert("spline:knots=cord").says("chord or uniform");
    convert("smooth:select=rigth").says("did you mean `right`?");
    convert("smooth:joint=first").says("such as 1,4-6");
    convert("transform:move=1").says("X,Y");
    convert("transform:scale").says("scale=VALUE");
    convert("transform:scale=2,scale=3").says("given twice");
    convert("smooth,fit").says("one --stage for each");
    scratch.line("convert a.json -o b --to igse").exits(2).says("did you mean `iges`?");
    assert!(!scratch.path("b.json").exists());
}

#[test]
fn a_file_and_flags_give_the_same_pipeline() {
    let scratch = two_elbows();
    let file = "tolerance = 0.5\n[[stage]]\nname = 'transform'\nmove = [1, 2.5]\nselect = 'left'\n\
                [[stage]]\nname = 'smooth'\njoint = [2]\nkeep-arcs = true\n";
    scratch.write("p.toml", file).line("convert a.json -o file.json --pipeline p.toml").succeeds();
    let flags = "-t 0.5 --stage transform:move=1,2.5,select=left --stage smooth:joint=2,keep-arcs";
    scratch.line(&format!("convert a.json -o flags.json {flags}")).succeeds();
    assert_eq!(scratch.text("file.json"), scratch.text("flags.json"));
    let starts: Vec<_> =
        scratch.document("file.json").chains.iter().map(|chain| chain.segments[0].start()).collect();
    assert_eq!(starts, [point(1., 2.5), Point::ZERO]);
}

#[test]
fn a_fault_in_a_pipeline_file_has_its_line() {
    let scratch = two_elbows();
    let convert = |text: &str| {
        scratch.write("p.toml", text).line("convert a.json -o b.json --pipeline p.toml").exits(2)
    };
    convert("[[stage]]\nname = 'cubic'\n\n[[stage]]\nname = 'smoth'\n").says("p.toml:4:1:").says("`smooth`");
    convert("\ntolerence = 1\n").says("p.toml:2:1:").says("`tolerance`");
    convert("[[stages]]\nname = 'fit'\n").says("did you mean `stage`?");
    convert("[[stage]]\nname = fit\n").says("p.toml:2:");
    convert("").says("no stage");
}

#[test]
fn a_selection_limits_the_work_in_its_own_format_and_the_content_in_another() {
    let scratch = two_elbows();
    scratch.line("smooth a.json -o b.json --select right -t 1").succeeds().says("2 mended, 0 left");
    let chains = scratch.document("b.json").chains;
    assert_eq!(chains[0].segments, elbow("").segments);
    assert!(joints(&chains[1]).iter().all(|joint| joint.is_g2()));
    scratch.line("convert a.json -o b.svg --select chain:2").succeeds();
    assert_eq!(scratch.document("b.svg").chains.len(), 1);
}

#[test]
fn a_chosen_number_keeps_its_chain_when_a_stage_drops_an_earlier_one() {
    let scratch = Scratch::new();
    let far = |name, y| elbow(name).transformed(&Transform::from_translation(y * Vector::Y));
    scratch.write_chains("a.json", [elbow("a"), elbow("twin"), far("b", 500.), far("c", 1000.)]);
    scratch.line("smooth a.json -o b.json --heal --select chain:1-3 -t 1").succeeds();
    let chains = scratch.document("b.json").chains;
    let smoothed: Vec<_> =
        chains.iter().map(|chain| joints(chain).iter().all(|joint| joint.is_g2())).collect();
    assert_eq!(smoothed, [true, true, false]);
    assert!(chains.iter().all(|chain| chain.meta.labels.is_empty()));
}

#[test]
fn a_joint_that_was_not_chosen_is_neither_mended_nor_blamed() {
    let (chains, _, log) = run(&["smooth:joint=2"], vec![elbow("")], 1.0);
    let faults: Vec<_> =
        joints(&chains[0]).into_iter().filter(|joint| !joint.is_g2()).map(|joint| joint.point()).collect();
    assert_eq!((faults, log), (vec![point(100., 0.)], Log::new()));
}

#[test]
fn an_explicit_tolerance_holds_back_a_stage_with_no_bound() {
    let scratch = Scratch::new();
    scratch.write_chains("a.json", [uneven()]);
    let convert = |flags: &str| scratch.line(&format!("convert a.json -o b.json --stage harmonize {flags}"));
    convert("-t 0.01").succeeds().says("chain 1: left unchanged by `harmonize`");
    assert_eq!(scratch.bytes("b.json"), scratch.bytes("a.json"));
    convert("-t 0.01 --strict").exits(1);
    assert!(!convert("--strict").succeeds().stderr.contains("tolerance"));
    assert!(joints(&scratch.document("b.json").chains[0])[0].is_g2());
}

#[test]
fn the_total_is_measured_against_the_original_and_not_summed() {
    let there_and_back = ["blend:m=0.5,e=0.5", "transform:scale=2,move=500,0", "blend:m=2,e=2"];
    let (_, summary, _) = run(&there_and_back, vec![uneven()], 10.0);
    let [flattened, moved, swollen] = [0, 1, 2].map(|stage| summary.stages[stage].deviation);
    assert!(flattened > 1.0 && moved == 0.0 && (swollen / flattened - 2.0).abs() < 0.1, "{summary:?}");
    assert!(summary.deviation < 0.11, "{summary:?}");
    assert_eq!(summary.tolerance, Tolerance::Absolute(20.0));
}

#[test]
fn the_rest_of_the_tolerance_is_what_earlier_stages_left() {
    let (_, first, _) = run(&["blend:m=0.9,e=0.9"], vec![elbow("")], 100.0);
    let tolerance = first.deviation / 0.8;
    let (chains, summary, log) =
        run(&["blend:m=0.9,e=0.9", "smooth:tolerance=rest"], vec![elbow("")], tolerance);
    assert!(joints(&chains[0]).iter().all(|joint| joint.is_g2()) && log.is_empty(), "{log:?}");
    let (smooth, rest) = (&summary.stages[1], 1.0 - summary.stages[0].tolerance_used);
    assert!((smooth.deviation / smooth.tolerance_used / tolerance - rest).abs() < 1e-9, "{summary:?}");
    assert!(summary.deviation <= tolerance && summary.tolerance_used <= 1.0, "{summary:?}");
}

#[test]
fn a_joint_that_is_a_corner_in_any_placement_stays_one() {
    let kinked = cubics(&[[0., 0.], [10., -2.], [20., 0.], [30., 0.], [40., 1.], [50., 1.], [60., 0.]]);
    let placed = |scale: Vector| {
        let map = Transform::from_scale(scale);
        let mut chain = kinked.transformed(&map);
        chain.instance = Some(Instance::new(0, map));
        chain
    };
    let (after, ..) = run(&["smooth"], vec![placed(Vector::ONE), placed(Vector::new(0.3, 1., 1.))], 1.0);
    assert!(joints(&after[1]).iter().any(|joint| joint.turn.to_degrees() > 18.0));
}

#[test]
fn placements_change_as_one_within_the_tolerance_of_each() {
    let maps = [Vector::ONE, Vector::new(8., 0.5, 1.), Vector::new(0.5, 6., 1.)].map(Transform::from_scale);
    let placed = |map: &Transform| {
        let mut chain = elbow("").transformed(map);
        chain.instance = Some(Instance::new(7, *map));
        chain
    };
    let before: Vec<_> = maps.iter().map(placed).collect();
    let (after, summary, _) = run(&["smooth"], before.clone(), 1.0);
    assert_eq!(summary.stages[0].changed, 3);
    for ((old, new), map) in before.iter().zip(&after).zip(&maps) {
        assert!(fairline::model::measure::deviation(&old.segments, &new.segments, 1e-3) <= 1.0);
        let expected = after[0].transformed(map);
        let pairs =
            expected.segments.iter().zip(&new.segments).flat_map(|(a, b)| a.points().iter().zip(b.points()));
        assert!(pairs.map(|(a, b)| a.distance(*b)).all(|gap| gap < 1e-9));
    }
}

#[test]
fn locked_chains_are_counted_and_left() {
    let mut chain = elbow("");
    chain.locked = Some("a surface uses it".into());
    let (chains, summary, log) = run(&["smooth"], vec![chain.clone()], 1.0);
    assert_eq!((chains, summary.stages[0].skipped), (vec![chain], 1));
    assert_eq!(log[0].cause, "1 chain left alone: a surface uses it");
}

#[test]
fn cubic_keeps_a_circle_within_any_tolerance() {
    let arc = EllipticArc::new(Point::ZERO, Vector::X, Vector::Z, 0.0, std::f64::consts::TAU);
    for tolerance in [1e-2, 1e-4, 1e-7] {
        let (chains, ..) = run(&["cubic"], vec![Chain::new(arc.segments(), true)], tolerance);
        for segment in &chains[0].segments {
            assert!(segment.degree() == 3 && segment.weights().is_none());
            assert!((0..=20).all(|i| (segment.at(f64::from(i) / 20.0).length() - 1.0).abs() <= tolerance));
        }
    }
}

#[test]
fn transform_scales_then_turns_then_moves_then_converts() {
    let scratch = two_elbows();
    let stage = "transform:units=cm,move=0,0,30,rotate=90,scale=2,1,about=50,0";
    scratch.line(&format!("convert a.json -o b.json --stage {stage}")).succeeds();
    let document = scratch.document("b.json");
    assert_eq!(document.units.and_then(Units::name), Some("cm"));
    assert!(document.chains[0].segments[2].end().distance(Point::new(-10., 20., 3.)) < 1e-12);
}

#[test]
fn stages_lists_the_keys_that_it_parses() {
    let scratch = two_elbows();
    let listed: serde_json::Value =
        serde_json::from_str(&scratch.line("stages --json").succeeds().stdout).unwrap();
    for stage in listed.as_array().unwrap() {
        for parameter in stage["parameters"].as_array().unwrap() {
            let [name, key] = [&stage["name"], &parameter["name"]].map(|text| text.as_str().unwrap());
            let parsed = Pipeline::parse(&Registry::builtin(), [format!("{name}:{key}=1")]);
            assert!(parsed.err().is_none_or(|error| !error.cause.contains("no parameter")), "{name}:{key}");
        }
    }
    scratch.line("stages spline").succeeds().says("knots=chord|uniform");
}
