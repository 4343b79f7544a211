//! `smooth`, `fit` and `convert`: read, run a pipeline, write.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use fairline_model::{Diagnostic, DiagnosticKind, Document, Result, Sheets, Tolerance};

use super::args::{ConvertArgs, Files, FitArgs, SmoothArgs};
use super::record::Record;
use super::session::{Opened, Session, Target};
use super::{batch, wording};
use crate::{Pipeline, Selection, Settings, Summary, files};

pub fn smooth(args: &SmoothArgs, session: Session) -> Result<ExitCode> {
    let pipeline = Pipeline::parse(session.registry, stages("smooth:", args))?;
    run(&args.files, &pipeline, session)
}

pub fn fit(args: &FitArgs, session: Session) -> Result<ExitCode> {
    let segments = args.segments.map(|count| format!("segments={count},")).unwrap_or_default();
    let pipeline = Pipeline::parse(session.registry, stages(&format!("fit:{segments}"), &args.smooth))?;
    run(&args.smooth.files, &pipeline, session)
}

pub fn convert(args: &ConvertArgs, mut session: Session) -> Result<ExitCode> {
    let mut pipeline = Pipeline::default();
    if let Some(path) = &args.pipeline {
        let (input, mut defaults) = (files::load(path)?, Settings::default());
        let read = input.content.bytes().and_then(|bytes| {
            Pipeline::from_toml(
                session.registry,
                &fairline_model::text::head(bytes, bytes.len()),
                &mut defaults,
            )
        });
        pipeline = read.map_err(|error| error.in_file(input.name))?;
        session.configure(defaults);
        session.sources.add(path);
    }
    pipeline.append(Pipeline::parse(session.registry, &args.stage)?);
    run(&args.files, &pipeline, session)
}

/// The stages that the flags of `smooth` or `fit` stand for; `main` is that stage's own beginning.
fn stages(main: &str, args: &SmoothArgs) -> Vec<String> {
    let fairness = args.fairness.map(|weight| format!(",fairness={weight}")).unwrap_or_default();
    let main = format!("{main}c2={},keep-arcs={}{fairness}", args.c2, args.keep_arcs);
    let (heal, grid) =
        (args.heal.then(|| "heal".to_owned()), args.grid.map(|step| format!("grid:step={step}")));
    heal.into_iter().chain([main]).chain(grid).collect()
}

fn run(args: &Files, pipeline: &Pipeline, mut session: Session) -> Result<ExitCode> {
    let items = session.gather(&args.inputs, args.output.as_deref())?;
    let outputs = match &args.output {
        None if args.inputs.iter().any(|input| files::is_stream(input)) => {
            return Err(Diagnostic::error("a pipe cannot be changed in place").remedy("give -o instead"));
        }
        None => items.iter().map(|item| item.path.clone()).collect(),
        Some(output) if args.split && session.batch => batch::outputs(&items, output, Some(""))?,
        Some(output) if !args.split && is_folder(output, args, &session)? => {
            batch::outputs(&items, output, extension(args, &session)?)?
        }
        Some(output) => vec![output.clone()],
    };
    if !args.in_place && !args.split {
        outputs.iter().try_for_each(|output| session.sources.protect_from(output))?;
    }
    let tasks: Vec<(PathBuf, PathBuf)> = items.into_iter().map(|item| item.path).zip(outputs).collect();
    session.each(
        &tasks,
        |(input, output)| (input.display().to_string(), Some(output.as_path())),
        |session, (input, output), record| Conversion { args, pipeline, session }.run(input, output, record),
    )
}

/// Whether `output` is a folder to write into.
fn is_folder(output: &Path, args: &Files, session: &Session) -> Result<bool> {
    let to = args.to.as_deref().map(|name| session.registry.format(name)).transpose()?;
    let named = session.registry.format_of_path(output);
    let is_document = named.is_some_and(|format| format.info().folder || !output.is_dir());
    if session.batch && (is_document || files::is_stream(output) || output.is_file()) {
        let error = Diagnostic::error("with several inputs or a folder, the output must be a folder");
        return Err(error
            .in_file(output.display().to_string())
            .remedy("name a folder, and give --to for another format"));
    }
    let slash = output.as_os_str().to_string_lossy().ends_with(std::path::is_separator);
    let holds_document = to.is_some_and(|format| format.info().folder) && !slash && !output.is_dir();
    Ok(session.batch || !is_document && !holds_document && (slash || output.is_dir()))
}

/// The extension that `--to` gives to the files of a folder.
fn extension<'a>(args: &'a Files, session: &Session) -> Result<Option<&'a str>> {
    let Some(to) = args.to.as_deref() else { return Ok(None) };
    let info = session.registry.format(to)?.info();
    Ok(if to != info.name && info.extensions.contains(&to) {
        Some(to)
    } else {
        info.extensions.first().copied()
    })
}

struct Conversion<'a> {
    args: &'a Files,
    pipeline: &'a Pipeline,
    session: &'a Session<'a>,
}

impl Conversion<'_> {
    fn run(&self, input: &Path, output: &Path, record: &mut Record) -> Result<()> {
        let Self { args, pipeline, session } = *self;
        let Opened { mut document, format } = session.read(input, record)?;
        let target = match args.in_place {
            true => Target::in_place(input, format)?,
            false => session.target(output, args.to.as_deref(), Some((input, format)))?,
        };
        let (from, to) = (format.info(), target.format.info());
        session.warn_of_unused_flags(&[from.read_parameters, to.write_parameters].concat(), record);
        if document.chains.is_empty() && document.point_sets.is_empty() && document.surfaces.is_empty() {
            record.log.push(Diagnostic::warning(DiagnosticKind::Skipped, "the file holds no curves"));
        }

        let mut settings = session.settings.clone();
        settings.kinds = to.segments;
        let chosen = settings.selection.resolve(&document)?;
        let is_font = Sheets::of(&document).is_some();
        // In its own format a file keeps what was not chosen; another format gets only the selection.
        if is_font && !to.cells {
            settings.selection = chosen.with_components(&document);
        } else if !is_font && from.name != to.name && !chosen.is_everything() {
            std::mem::take(&mut settings.selection).resolve(&document)?.retain(&mut document);
        }
        let patched = document.source.is_some();
        let mut before = record.wants_picture.then(|| document.clone());
        let summary = match &mut before {
            Some(before) => pipeline.run_beside(&mut document, before, &settings, &mut record.log)?,
            None => pipeline.run(&mut document, &settings, &mut record.log)?,
        };

        if args.in_place && patched && document.source.is_none() {
            let error = Diagnostic::error("not overwritten, since all else in the file would be lost");
            return Err(error.remedy("write the result to a new file with -o"));
        }
        if args.output.as_deref() != Some(output) && !args.in_place {
            create_folder(output.parent().unwrap_or(output))?;
        }
        match Sheets::of(&document) {
            _ if args.split => self.split(&document, &chosen, output, summary.tolerance, record)?,
            Some(sheets) if !to.cells && !chosen.is_everything() => {
                session.write(
                    &target,
                    &sheets.lay_out(&chosen.cells(&document))?,
                    summary.tolerance,
                    record,
                )?;
            }
            _ => session.write(&target, &document, summary.tolerance, record)?,
        }
        summarise(&summary, record);
        settings.tolerance = Some(summary.tolerance);
        if is_font {
            settings.selection = chosen;
        }
        record.draw(before, document, &settings);
        if let Some(subject) = record.subject.as_mut().filter(|_| !pipeline.is_bounded()) {
            subject.tolerance = None;
        }
        Ok(())
    }

    fn split(
        &self,
        font: &Document,
        chosen: &Selection,
        folder: &Path,
        tolerance: Tolerance,
        record: &mut Record,
    ) -> Result<()> {
        let sheets = Sheets::of(font)
            .ok_or_else(|| Diagnostic::error("--split needs a font, and this has no glyphs"))?;
        let (cells, extension) =
            (chosen.cells(font), extension(self.args, self.session)?.unwrap_or_default());
        record.sources.protect_from(&folder.join(extension))?;
        create_folder(folder)?;
        for (&cell, stem) in cells.iter().zip(sheets.file_stems(&cells)) {
            let target = self.session.target(
                &folder.join(format!("{stem}.{extension}")),
                self.args.to.as_deref(),
                None,
            )?;
            self.session.write(&target, &sheets.lay_out(&[cell])?, tolerance, record)?;
        }
        record.output = Some(folder.display().to_string());
        record.lines.push(wording::count(cells.len(), "file"));
        Ok(())
    }
}

fn create_folder(folder: &Path) -> Result<()> {
    let failed = |error| {
        Diagnostic::error(format!("cannot make this folder: {error}")).in_file(folder.display().to_string())
    };
    fs::create_dir_all(folder).map_err(failed)
}

fn summarise(summary: &Summary, record: &mut Record) {
    record.lines.extend(wording::summary(summary));
    record.add_data(summary);
    record.totals = vec![
        ("chains", summary.chains),
        ("segments before", summary.segments_before),
        ("segments", summary.segments),
    ];
    if let Some(joints) = summary.joints {
        record.totals.extend([("joints mended", joints.mended), ("joints left", joints.left)]);
    }
}
