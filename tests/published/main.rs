//! The published methods through the command, against the papers' values and dense solves.

#[path = "../common/mod.rs"]
mod common;

mod deniskin;
mod farin_hansford;
mod fit_stack;
mod local_c2;
mod spline;

use common::{Run, Scratch};
use fairline::model::{Chain, Point, Segment};
use serde_json::Value;

/// Rows of two or three coordinates.
fn points<const N: usize>(rows: &[[f64; N]]) -> Vec<Point> {
    rows.iter().map(|row| Point::new(row[0], row[1], row.get(2).copied().unwrap_or(0.0))).collect()
}

/// The open chain of cubics with these control points.
fn cubics(points: &[Point]) -> Chain {
    Chain::new(
        points.windows(4).step_by(3).map(|p| Segment::cubic([p[0], p[1], p[2], p[3]])).collect(),
        false,
    )
}

/// What came of a stage.
struct Staged {
    chains: Vec<Chain>,
    run: Run,
    scratch: Scratch,
}

impl Staged {
    /// `stage` may be followed by further arguments.
    fn chain(chain: &Chain, stage: &str) -> Self {
        let scratch = Scratch::new();
        scratch.write_chains("in.json", [chain.clone()]);
        Self::run(scratch, "in.json", stage)
    }

    fn sections(text: &str, stage: &str) -> Self {
        let scratch = Scratch::new();
        scratch.write("in.xsec", text);
        Self::run(scratch, "in.xsec", stage)
    }

    fn run(scratch: Scratch, input: &str, stage: &str) -> Self {
        let run = scratch.line(&format!("convert {input} -o out.json --stage {stage}")).succeeds();
        Self { chains: scratch.document("out.json").chains, run, scratch }
    }

    fn segments(&self) -> &[Segment] {
        &self.chains[0].segments
    }

    /// What `check` says of each joint of the result.
    fn joints(&self) -> Vec<Value> {
        joints_in(&self.scratch, "out.json")
    }

    fn is_g2(&self) -> bool {
        let joints = self.joints();
        !joints.is_empty()
            && joints.iter().all(|joint| joint["g2"] == true && joint["jump"].as_f64().unwrap() < 1e-9)
    }
}

fn joints_in(scratch: &Scratch, name: &str) -> Vec<Value> {
    scratch.line(&format!("check {name} --all --json")).json()["chains"][0]["joints"]
        .as_array()
        .unwrap()
        .clone()
}

fn joints_of(chain: &Chain) -> Vec<Value> {
    joints_in(Scratch::new().write_chains("in.json", [chain.clone()]), "in.json")
}

/// Roach and Forrest's ratios of the second differences at a joint.
fn second_difference_ratios(joint: &Value) -> Point {
    Point::from_array([0, 1, 2].map(|axis| joint["ratios"]["second_differences"][axis].as_f64().unwrap()))
}

#[track_caller]
fn assert_near(found: Point, expected: Point, slack: f64) {
    assert!(found.abs_diff_eq(expected, slack), "{found} is not {expected}");
}

#[track_caller]
fn assert_left_alone(chain: &Chain, stage: &str, messages: &[&str]) {
    let staged = Staged::chain(chain, stage);
    assert_eq!(staged.segments(), chain.segments);
    messages.iter().fold(staged.run, |run, message| run.says(message));
}

#[test]
fn a_method_for_curves_names_the_points_that_it_cannot_use() {
    for stage in ["local-c2", "harmonize", "close", "blend"] {
        Staged::sections("section rib\n0 0\n1 2\n3 3\n", stage).run.says("`rib`").says("not a curve");
    }
}
