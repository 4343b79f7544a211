//! The keys of `--json`, which scripts rely on. Keys may be added here, and never removed.

use serde_json::Value;

use crate::ELBOW_SVG;
use crate::common::{Scratch, repository};

const MESSAGE: &str = "severity kind file line column within cause remedy";
const COUNTS: &str = "faults gaps corners facets kinks g1 g2 c2";

/// Requires each of the objects at the pointers to have just these keys, and the manual to name them.
fn assert_keys(arguments: &str, objects: &[(&str, &str)]) {
    let scratch = Scratch::new();
    let run = scratch.write("a.svg", ELBOW_SVG).line(arguments);
    let printed: Value = serde_json::from_str(&run.stdout).unwrap();
    let manual = std::fs::read_to_string(repository("docs/command-line.md")).unwrap();
    for (pointer, keys) in objects {
        let found: Vec<_> =
            printed.pointer(pointer).and_then(Value::as_object).expect(pointer).keys().collect();
        let mut keys: Vec<_> = keys.split_whitespace().collect();
        keys.sort_unstable();
        assert_eq!(found, keys, "{pointer}");
        for key in keys {
            assert!(manual.contains(&format!("`{key}`")) || manual.contains(&format!("\"{key}\"")), "{key}");
        }
    }
}

#[test]
fn smooth_keeps_its_keys() {
    let file = "input output status messages units tolerance chains_before segments_before points_before \
                chains segments point_sets surfaces joints deviation tolerance_used stages";
    let total = "files failed faulty warnings passed_over tolerance_used \
                 chains segments_before segments joints_mended joints_left";
    let objects = [
        ("", "command files messages total"),
        ("/files/0", file),
        ("/files/0/messages/0", MESSAGE),
        ("/files/0/joints", "mended left g2 corners facets"),
        ("/files/0/stages/0", "name changed skipped deviation tolerance_used"),
        ("/total", total),
    ];
    assert_keys("smooth a.svg -o b.svg --points 5 --json", &objects);
}

#[test]
fn check_keeps_its_keys() {
    let objects = [
        (
            "/files/0",
            "input output status messages units segments joint_counts seam_counts chains seams against",
        ),
        ("/files/0/joint_counts", COUNTS),
        ("/files/0/seam_counts", COUNTS),
        ("/files/0/chains/0", "number name description closed segments joints"),
        (
            "/files/0/chains/0/joints/0",
            "number point class fault g0 g1 g2 c1 c2 angle curvatures jump ratios",
        ),
        ("/files/0/chains/0/joints/0/ratios", "r r0 r1 second_differences"),
        (
            "/files/0/against",
            "tolerance deviation tolerance_used over_tolerance corners_lost chains_opened faults",
        ),
        ("/total", "files failed faulty warnings passed_over tolerance_used chains joints faults"),
    ];
    assert_keys("check a.svg --against a.svg --json", &objects);
}
