//! `check`: the table of joints, and the verdict.

use std::cmp::Ordering;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use fairline_model::{Diagnostic, DiagnosticKind, Point, Result};

use super::args::CheckArgs;
use super::record::Record;
use super::session::Session;
use super::wording::{self, count, table};
use crate::check::{ChainCheck, Check, CheckOptions, Class, ClassCounts, JointCheck, SeamCheck};
use crate::{describe_length, describe_point};

/// Rows that fit on a screen. A file with no more joints has all listed, and any other its worst faults.
const MAX_ROWS: usize = 24;
/// In a batch, each file gets just a hint of where to look.
const MAX_BATCH_ROWS: usize = 3;

pub fn check(args: &CheckArgs, mut session: Session) -> Result<ExitCode> {
    let items = session.gather(&args.inputs, None)?;
    let originals = args.against.as_deref().filter(|path| session.is_plain_folder(path));
    session.each(
        &items,
        |item| (item.path.display().to_string(), None),
        |session, item, record| {
            let original = originals.map(|folder| namesake(folder, &item.relative, session)).transpose()?;
            check_file(&item.path, original.as_deref().or(args.against.as_deref()), args, session, record)
        },
    )
}

/// The file at `relative` in `folder`, with that extension or any other that is read.
fn namesake(folder: &Path, relative: &Path, session: &Session) -> Result<PathBuf> {
    let same = folder.join(relative);
    let extensions = session.registry.formats().flat_map(|format| format.info().extensions);
    let mut candidates =
        std::iter::once(same.clone()).chain(extensions.map(|extension| same.with_extension(extension)));
    candidates
        .find(|path| path.exists())
        .ok_or_else(|| Diagnostic::error(format!("there is no original {}", same.display())))
}

fn check_file(
    path: &Path,
    original: Option<&Path>,
    args: &CheckArgs,
    session: &Session,
    record: &mut Record,
) -> Result<()> {
    let opened = session.read(path, record)?;
    let original = original.map(|path| session.read_as(path, None, record)).transpose()?;
    let parameters = [Some(&opened), original.as_ref()]
        .into_iter()
        .flatten()
        .flat_map(|file| file.format.info().read_parameters);
    session.warn_of_unused_flags(&parameters.copied().collect::<Vec<_>>(), record);
    let (document, original) = (opened.document, original.map(|opened| opened.document));
    if document.chains.is_empty() && document.surfaces.is_empty() && original.is_none() {
        let warning =
            Diagnostic::warning(DiagnosticKind::Skipped, "the file holds no curves, so no joint was checked");
        let measured = !document.point_sets.is_empty();
        record.log.push(if measured {
            warning.remedy("`fairline fit` makes curves from points")
        } else {
            warning
        });
    }

    let seams = document.surfaces.iter().map(|sheet| sheet.spans_u.len() + sheet.spans_v.len() + 2);
    let joints: usize = document.chains.iter().map(|chain| chain.segments.len()).chain(seams).sum();
    let mut options = CheckOptions::default();
    options.against = original.as_ref();
    options.polylines = args.polylines;
    options.all_joints = args.all || session.common.json || joints <= MAX_ROWS && !session.batch;
    let check = Check::of(&document, &session.settings, options)?;

    let rows = if args.all {
        usize::MAX
    } else if session.batch {
        MAX_BATCH_ROWS
    } else {
        MAX_ROWS
    };
    if !session.common.json {
        record.lines = [
            joint_table(&check, rows, args.ratios),
            seam_table(&check, rows),
            verdict(&check, rows, args.polylines),
        ]
        .concat();
    }
    record.fault = !check.passed();
    record.totals = vec![
        ("chains", check.chains.len()),
        ("joints", check.joint_counts.total()),
        ("faults", check.joint_counts.faults),
    ];
    record.add_data(&check);
    let mut settings = session.settings.clone();
    settings.tolerance = check.against.as_ref().map(|comparison| comparison.tolerance).or(settings.tolerance);
    let before = original
        .filter(|_| record.wants_picture)
        .map(|original| crate::check::in_units_of(&document, &original).into_owned());
    record.draw(before, document, &settings);
    if let Some(subject) = &mut record.subject {
        subject
            .log
            .extend(undrawn_faults(&check).map(|cause| Diagnostic::warning(DiagnosticKind::Invalid, cause)));
    }
    Ok(())
}

/// The faults that a report does not find by itself.
fn undrawn_faults(check: &Check) -> impl Iterator<Item = String> {
    let joints = check.chains.iter().flat_map(|chain| &chain.joints).filter(|joint| joint.fault);
    let tally = |class, noun| {
        Some(joints.clone().filter(|joint| joint.class == class).count())
            .filter(|n| *n > 0)
            .map(|n| count(n, noun))
    };
    let counts = [tally(Class::Gap, "gap"), tally(Class::Facet, "facet")];
    check.against.iter().flat_map(|against| against.faults.clone()).chain(counts.into_iter().flatten())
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
