//! `smooth`, `fit` and `convert`: their pipelines, and where each input goes.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use fairline_model::{Diagnostic, Result};

use super::args::{ConvertArgs, Files, FitArgs, SmoothArgs};
use super::batch;
use super::conversion::Conversion;
use super::session::Session;
use crate::{Pipeline, Settings, files};

pub fn smooth(args: &SmoothArgs, session: Session) -> Result<ExitCode> {
    let pipeline = Pipeline::parse(session.registry, stages("smooth:", args))?;
    run(&args.files, &pipeline, true, session)
}

pub fn fit(args: &FitArgs, session: Session) -> Result<ExitCode> {
    let segments = args.segments.map(|count| format!("segments={count},")).unwrap_or_default();
    let pipeline = Pipeline::parse(session.registry, stages(&format!("fit:{segments}"), &args.smooth))?;
    run(&args.smooth.files, &pipeline, args.segments.is_none(), session)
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
    run(&args.files, &pipeline, pipeline.is_bounded(), session)
}

/// The stages that the flags of `smooth` or `fit` stand for; `main` is that stage's own beginning.
fn stages(main: &str, args: &SmoothArgs) -> Vec<String> {
    let fairness = args.fairness.map(|weight| format!(",fairness={weight}")).unwrap_or_default();
    let rest = if args.heal { ",tolerance=rest" } else { "" };
    let main = format!("{main}c2={},keep-arcs={}{fairness}{rest}", args.c2, args.keep_arcs);
    let (heal, grid) =
        (args.heal.then(|| "heal".to_owned()), args.grid.map(|step| format!("grid:step={step}")));
    heal.into_iter().chain([main]).chain(grid).collect()
}

/// `bounded` says whether the pipeline keeps to the format's tolerance when the user gives none.
fn run(args: &Files, pipeline: &Pipeline, bounded: bool, mut session: Session) -> Result<ExitCode> {
    let bounded = bounded || session.settings.tolerance.is_some();
    let items = session.gather(&args.inputs, args.output.as_deref())?;
    if let (Some(output), Some(to), true) = (&args.output, args.to.as_deref(), session.batch) {
        session.target(output, Some(to), None)?;
    }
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
        |session, (input, output), record| {
            Conversion { args, pipeline, bounded, session }.run(input, output, record)
        },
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
pub fn extension<'a>(args: &'a Files, session: &Session) -> Result<Option<&'a str>> {
    let Some(to) = args.to.as_deref() else { return Ok(None) };
    let info = session.registry.format(to)?.info();
    Ok(if to != info.name && info.extensions.contains(&to) {
        Some(to)
    } else {
        info.extensions.first().copied()
    })
}
