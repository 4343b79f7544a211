//! `check`: the table of joints, and the verdict.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use fairline::check::{ChainCheck, Check, CheckOptions, Class, JointCheck};
use fairline::model::{Diagnostic, DiagnosticKind, Point, Result};
use fairline::{describe_length, describe_point};

use super::args::CheckArgs;
use super::record::Record;
use super::session::Session;
use super::wording::{self, count, table};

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

    let joints: usize = document.chains.iter().map(|chain| chain.segments.len()).sum();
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
        record.lines =
            [joint_table(&check, rows, args.ratios), verdict(&check, rows, args.polylines)].concat();
    }
    record.fault = !check.passed();
    record.totals = vec![
        ("chains", check.chains.len()),
        ("joints", check.joints.total()),
        ("faults", check.joints.faults),
    ];
    record.add_data(&check);
    let mut settings = session.settings.clone();
    settings.tolerance = check.against.as_ref().map(|comparison| comparison.tolerance).or(settings.tolerance);
    let before = original
        .filter(|_| record.wants_picture)
        .map(|original| fairline::check::in_units_of(&document, &original).into_owned());
    record.draw(before, document, &settings);
    Ok(())
}

fn joint_table(check: &Check, most: usize, ratios: bool) -> Vec<String> {
    let mut joints: Vec<_> =
        check.chains.iter().flat_map(|chain| chain.joints.iter().map(move |joint| (chain, joint))).collect();
    let all = joints.len();
    if all > most {
        let badness = |joint: &JointCheck| (!joint.g0, if joint.g1 { 0.0 } else { joint.angle }, joint.jump);
        joints.sort_by(|a, b| badness(b.1).partial_cmp(&badness(a.1)).unwrap_or(std::cmp::Ordering::Equal));
        joints.truncate(most);
    }
    let mut heading = vec!["chain", "joint", "place", "continuity", "angle", "curvatures"];
    if ratios {
        heading.extend(["r", "r0", "r1", "second differences"]);
    }
    let rows = joints.iter().map(|(chain, joint)| row(chain, joint, ratios));
    let rows: Vec<_> = [heading.into_iter().map(String::from).collect()].into_iter().chain(rows).collect();
    let mut lines = if all == 0 { Vec::new() } else { table(&rows) };
    lines.extend(
        (all > most).then(|| format!("these are the worst {most} of {all} faults; --all lists every joint")),
    );
    lines
}

fn row(chain: &ChainCheck, joint: &JointCheck, ratios: bool) -> Vec<String> {
    let geometric = match joint.class {
        Class::G2 => "G2",
        Class::G1 => "G1",
        Class::Corner => "G0 corner",
        Class::Facet => "G0 facet",
        Class::Gap => "gap",
        _ => "G0 kink",
    };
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
        format!("{geometric}{parametric}{}", if joint.fault { " (fault)" } else { "" }),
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

fn verdict(check: &Check, most: usize, polylines: bool) -> Vec<String> {
    let joints = check.joints;
    let mut classes = vec![format!("{} G2 ({} C2)", joints.g2, joints.c2), format!("{} G1", joints.g1)];
    let others =
        [(joints.kinks, "kink"), (joints.facets, "facet"), (joints.corners, "corner"), (joints.gaps, "gap")];
    classes
        .extend(others.iter().filter(|(number, _)| *number > 0).map(|(number, noun)| count(*number, noun)));
    let (chains, segments) = (count(check.chains.len(), "chain"), count(check.segments, "segment"));
    let mut lines =
        vec![format!("{chains}, {segments}, {}: {}", count(joints.total(), "joint"), classes.join(", "))];
    if joints.facets > 0 && !polylines {
        lines.push("a facet is a shallow joint between two lines; --polylines makes it a fault".into());
    }
    let mut faults = Vec::from_iter(
        (joints.faults > 0).then(|| format!("{} not G2", count(joints.faults, "smooth joint"))),
    );
    if let Some(against) = &check.against {
        lines.extend(against.faults.iter().take(most).cloned());
        let deviation =
            wording::deviation(against.deviation, against.tolerance_used, against.tolerance, check.units);
        lines.push(format!("largest deviation: {deviation}"));
        let kinds = [
            (against.over_tolerance, "curve", "beyond the tolerance"),
            (against.corners_lost, "corner", "lost"),
            (against.chains_opened, "loop", "opened"),
        ];
        faults.extend(
            kinds
                .iter()
                .filter(|kind| kind.0 > 0)
                .map(|(number, noun, what)| format!("{} {what}", count(*number, noun))),
        );
    }
    lines.push(if faults.is_empty() { "passed".into() } else { format!("failed: {}", faults.join(", ")) });
    lines
}
