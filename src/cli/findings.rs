//! What `check` prints: the tables of joints and seams, and the verdict.

use std::cmp::Ordering;

use fairline_model::Point;

use super::args::CheckArgs;
use super::wording::{self, count, table};
use crate::check::{ChainCheck, Check, Class, ClassCounts, JointCheck, SeamCheck};
use crate::{describe_length, describe_point};

/// Each list holds at `most` that many rows.
pub fn lines(check: &Check, most: usize, args: &CheckArgs) -> Vec<String> {
    [joint_table(check, most, args.ratios), seam_table(check, most), verdict(check, most, args.polylines)]
        .concat()
}

/// `rows` under `heading`. If there are more than `most`, they are all faults, and the worst are kept.
fn listing<T>(
    mut items: Vec<T>,
    most: usize,
    badness: impl Fn(&T) -> [f64; 3],
    heading: &[&str],
    row: impl Fn(&T) -> Vec<String>,
) -> Vec<String> {
    let all = items.len();
    if all > most {
        items.sort_by(|a, b| badness(b).partial_cmp(&badness(a)).unwrap_or(Ordering::Equal));
        items.truncate(most);
    }
    let heading = heading.iter().map(|title| title.to_string()).collect();
    let rows: Vec<_> = [heading].into_iter().chain(items.iter().map(row)).collect();
    let mut lines = if all == 0 { Vec::new() } else { table(&rows) };
    lines.extend(
        (all > most).then(|| format!("these are the worst {most} of {all} faults; --all lists everything")),
    );
    lines
}

/// Gaps come first, then kinks by their angle, then jumps of curvature.
fn badness(class: Class, angle: f64, jump: f64) -> [f64; 3] {
    [f64::from(class == Class::Gap), if class == Class::G1 { 0.0 } else { angle }, jump]
}

fn continuity(class: Class, parametric: &str, fault: bool) -> String {
    let geometric = match class {
        Class::G2 => "G2",
        Class::G1 => "G1",
        Class::Corner => "G0 corner",
        Class::Facet => "G0 facet",
        Class::Gap => "gap",
        _ => "G0 kink",
    };
    format!("{geometric}{parametric}{}", if fault { " (fault)" } else { "" })
}

fn joint_table(check: &Check, most: usize, ratios: bool) -> Vec<String> {
    let joints = check.chains.iter().flat_map(|chain| chain.joints.iter().map(move |joint| (chain, joint)));
    let heading = [
        "chain",
        "joint",
        "place",
        "continuity",
        "angle",
        "curvatures",
        "r",
        "r0",
        "r1",
        "second differences",
    ];
    let heading = if ratios { &heading[..] } else { &heading[..6] };
    let badness = |(_, joint): &(_, &JointCheck)| badness(joint.class, joint.angle, joint.jump);
    listing(joints.collect(), most, badness, heading, |(chain, joint)| joint_row(chain, joint, ratios))
}

fn joint_row(chain: &ChainCheck, joint: &JointCheck, ratios: bool) -> Vec<String> {
    let parametric = if joint.c2 {
        " C2"
    } else if joint.c1 {
        " C1"
    } else {
        ""
    };
    let mut row = vec![
        chain.description.trim_start_matches("chain ").to_owned(),
        joint.number.to_string(),
        describe_point(Point::from_array(joint.point)),
        continuity(joint.class, parametric, joint.fault),
        format!("{:.2}", joint.angle),
        joint.curvatures.map(describe_length).join(" -> "),
    ];
    if let Some(found) = joint.ratios.filter(|_| ratios) {
        let text = |ratio: Option<f64>| ratio.map_or("-".into(), |ratio| format!("{ratio:.4}"));
        row.extend([
            text(found.r),
            text(found.r0),
            text(found.r1),
            found.second_differences.map(text).join(" "),
        ]);
    }
    row
}

fn seam_table(check: &Check, most: usize) -> Vec<String> {
    let heading = ["surface", "seam", "worst place", "continuity", "angle", "curvature jump"];
    let row = |seam: &&SeamCheck| {
        vec![
            seam.description.trim_start_matches("surface ").to_owned(),
            seam.line.clone(),
            describe_point(Point::from_array(seam.point)),
            continuity(seam.class, "", seam.fault),
            format!("{:.2}", seam.angle),
            format!("{:.1}%", 100.0 * seam.jump),
        ]
    };
    listing(
        check.seams.iter().collect(),
        most,
        |seam| badness(seam.class, seam.angle, seam.jump),
        &heading,
        row,
    )
}

/// `9 joints: 4 G2 (1 C2), 2 G1, 3 corners`.
fn census(counts: ClassCounts, noun: &str) -> String {
    let c2 = if counts.c2 > 0 { format!(" ({} C2)", counts.c2) } else { String::new() };
    let mut classes = vec![format!("{} G2{c2}", counts.g2), format!("{} G1", counts.g1)];
    let others =
        [(counts.kinks, "kink"), (counts.facets, "facet"), (counts.corners, "corner"), (counts.gaps, "gap")];
    classes
        .extend(others.iter().filter(|(number, _)| *number > 0).map(|(number, noun)| count(*number, noun)));
    format!("{}: {}", count(counts.total(), noun), classes.join(", "))
}

fn verdict(check: &Check, most: usize, polylines: bool) -> Vec<String> {
    let (joints, seams) = (check.joint_counts, check.seam_counts);
    if check.chains.is_empty() && seams.total() == 0 && check.against.is_none() {
        return vec!["no joints to check".into()];
    }
    let mut lines = Vec::new();
    if !check.chains.is_empty() {
        let (chains, segments) = (count(check.chains.len(), "chain"), count(check.segments, "segment"));
        lines.push(format!("{chains}, {segments}, {}", census(joints, "joint")));
    }
    lines.extend((seams.total() > 0).then(|| census(seams, "seam")));
    if joints.facets > 0 && !polylines {
        lines.push("a facet is a shallow joint between two lines; --polylines makes it a fault".into());
    }
    let mut faults = vec![(joints.faults, "smooth joint", "not G2"), (seams.faults, "seam", "not G2")];
    if let Some(against) = &check.against {
        lines.extend(against.faults.iter().take(most).cloned());
        let deviation =
            wording::deviation(against.deviation, against.tolerance_used, against.tolerance, check.units);
        lines.push(format!("largest deviation: {deviation}"));
        faults.push((against.over_tolerance, "part", "beyond the tolerance"));
        faults.extend([(against.corners_lost, "corner", "lost"), (against.chains_opened, "loop", "opened")]);
    }
    let found = faults.iter().filter(|(number, ..)| *number > 0);
    let found: Vec<_> =
        found.map(|(number, noun, what)| format!("{} {what}", count(*number, noun))).collect();
    lines.push(if found.is_empty() { "passed".into() } else { format!("failed: {}", found.join(", ")) });
    lines
}
