//! Counts, lengths and tables as the command prints them.

use fairline_model::{Parameter, ParameterKind, Tolerance, Units};

use crate::{JointCounts, Summary, describe_length};

/// More choices than this would push the descriptions of a list off the screen.
const MAX_INLINE_CHOICES: usize = 4;

/// `1 chain`, `2 chains`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// `0.0093 mm`.
fn length(length: f64, units: Option<Units>) -> String {
    let unit = units.and_then(Units::name).map(|name| format!(" {name}")).unwrap_or_default();
    describe_length(length) + &unit
}

/// `0.0093 mm, 93% of the tolerance (0.01 mm)`.
pub fn deviation(distance: f64, used: f64, tolerance: Tolerance, units: Option<Units>) -> String {
    let tolerance = match tolerance {
        Tolerance::Absolute(allowed) => length(allowed, units),
        Tolerance::Physical(allowed, units) if units.name().is_some() => length(allowed, Some(units)),
        Tolerance::Percent(_) => format!("{tolerance} of each chain's size"),
        _ => tolerance.to_string(),
    };
    format!("{}, {:.0}% of the tolerance ({tolerance})", length(distance, units), 100.0 * used)
}

/// The lines that end a run on one file. If it was not `bounded` by a tolerance, they name none.
pub fn summary(summary: &Summary, bounded: bool) -> Vec<String> {
    let mut lines = vec![contents(summary)];
    let Some(joints) = summary.joints.filter(|_| summary.chains > 0) else { return lines };
    let JointCounts { mended, left, g2, corners, .. } = joints;
    lines.push(format!("joints: {mended} mended, {left} left; now {g2} G2 and {}", count(corners, "corner")));
    let several = summary.stages.len() > 1;
    for stage in summary.stages.iter().filter(|stage| several || stage.skipped > 0) {
        let skipped = if stage.skipped > 0 { format!(", {} skipped", stage.skipped) } else { String::new() };
        let (changed, moved) = (count(stage.changed, "chain"), describe_length(stage.deviation));
        lines.push(format!("{}: {changed} changed{skipped}, deviation {moved}", stage.name));
    }
    let total = match bounded {
        true => deviation(summary.deviation, summary.tolerance_used, summary.tolerance, summary.units),
        false => length(summary.deviation, summary.units),
    };
    lines.push(format!("largest deviation{}: {total}", if several { " from the original" } else { "" }));
    lines
}

/// `8 -> 4 chains, 29 -> 40 segments`.
fn contents(summary: &Summary) -> String {
    let change = |before: usize, after: usize, noun: &str| match summary.joints {
        Some(_) if before != 0 && (before != after || noun == "segment") => {
            format!("{before} -> {}", count(after, noun))
        }
        _ => count(after, noun),
    };
    let mut contents = Vec::new();
    if summary.chains + summary.chains_before > 0 || summary.point_sets + summary.surfaces == 0 {
        contents.push(change(summary.chains_before, summary.chains, "chain"));
        contents.push(change(summary.segments_before, summary.segments, "segment"));
    }
    match (summary.point_sets, summary.points_before) {
        (_, 0) => {}
        (0, points) => contents.push(format!("fitted to {}", count(points, "point"))),
        (sets, points) => {
            contents.push(format!("{} ({} read)", count(sets, "point set"), count(points, "point")))
        }
    }
    contents.extend((summary.surfaces > 0).then(|| count(summary.surfaces, "surface")));
    contents.join(", ")
}

/// A parameter's help, with its default and any list of choices that is too long to show as its form.
pub fn help(parameter: &Parameter) -> String {
    let default = parameter.default.map(|value| format!(" [default: {value}]")).unwrap_or_default();
    match parameter.kind {
        ParameterKind::Choice(words) if words.len() > MAX_INLINE_CHOICES => {
            format!("{} [one of: {}]{default}", parameter.help, words.join(", "))
        }
        _ => format!("{}{default}", parameter.help),
    }
}

/// How help shows a parameter's value.
pub fn value_form(kind: ParameterKind) -> String {
    match kind {
        ParameterKind::Flag => "true|false".into(),
        ParameterKind::Count => "N".into(),
        ParameterKind::Number => "NUMBER".into(),
        ParameterKind::Tolerance => "LENGTH".into(),
        ParameterKind::Choice(words) if words.len() > MAX_INLINE_CHOICES => "NAME".into(),
        ParameterKind::Choice(words) => words.join("|"),
        ParameterKind::Text(form) => form.into(),
        _ => "VALUE".into(),
    }
}

/// `rows` as lines with their columns aligned to the left.
pub fn table(rows: &[Vec<String>]) -> Vec<String> {
    let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
    let width =
        |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max();
    let widths: Vec<_> = (0..columns).filter_map(width).collect();
    let line = |row: &Vec<String>| {
        let cells: Vec<_> = row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}")).collect();
        cells.join("  ").trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}
