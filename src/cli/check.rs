//! `check`: each file with its original.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use fairline_model::{Diagnostic, DiagnosticKind, Document, Result, Sheets};

use super::args::CheckArgs;
use super::batch::require_one_reader;
use super::findings;
use super::record::Record;
use super::session::Session;
use super::wording::count;
use crate::check::{Check, CheckOptions, Class};

/// Rows that fit on a screen. A file with no more joints has all listed, and any other its worst faults.
const MAX_ROWS: usize = 24;
/// In a batch, each file gets just a hint of where to look.
const MAX_BATCH_ROWS: usize = 3;

pub fn check(args: &CheckArgs, mut session: Session) -> Result<ExitCode> {
    require_one_reader(args.inputs.iter().chain(&args.against).map(PathBuf::as_path))?;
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
    session.settings.selection.resolve_and_explain(&document, &mut record.log)?;

    let seams = document.surfaces.iter().map(|sheet| sheet.spans_u.len() + sheet.spans_v.len() + 2);
    let joints: usize = document.chains.iter().map(|chain| chain.segments.len()).chain(seams).sum();
    let all_joints = args.all || session.common.json || joints <= MAX_ROWS && !session.batch;
    let options = CheckOptions { against: original.as_ref(), polylines: args.polylines, all_joints };
    let check = Check::of(&document, &session.settings, options)?;

    let rows = if args.all {
        usize::MAX
    } else if session.batch {
        MAX_BATCH_ROWS
    } else {
        MAX_ROWS
    };
    if !session.common.json {
        record.lines = findings::lines(&check, rows, args);
    }
    record.log.extend(caveat(&check, &document, original.as_ref()));
    record.fault = !check.passed();
    record.tolerance_used = check.against.as_ref().map(|against| against.tolerance_used);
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

/// Why the verdict may not mean what it seems to.
fn caveat(check: &Check, document: &Document, original: Option<&Document>) -> Option<Diagnostic> {
    let is_font = |document: &Document| Sheets::of(document).is_some();
    let warning = |cause: &str| Diagnostic::warning(DiagnosticKind::Skipped, cause);
    let strayed = check.against.as_ref().is_some_and(|against| against.over_tolerance > 0);
    match original {
        Some(original) if strayed && is_font(original) != is_font(document) => Some(
            warning(
                "only one of the two files is a font, and a sheet moves each glyph to a place of its own",
            )
            .remedy("compare two fonts, such as a UFO and its source, or two sheets"),
        ),
        None if document.chains.is_empty() && document.surfaces.is_empty() => {
            let remedy =
                (!document.point_sets.is_empty()).then_some("`fairline fit` makes curves from points");
            Some(remedy.into_iter().fold(warning("the file holds no curves"), Diagnostic::remedy))
        }
        _ => None,
    }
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
