//! `loft`, `sweep` and `props`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;
use fairline::model::{Diagnostic, Result};

use super::args::Common;
use super::session::Session;

/// Skin sections with a smooth surface
#[derive(Args)]
pub struct LoftArgs {
    /// Files of sections, as points or curves, in order
    #[arg(value_name = "SECTIONS", required = true)]
    inputs: Vec<PathBuf>,
    /// The file to write; - is standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The output's format [default: that of OUT]
    #[arg(long, value_name = "FORMAT", help_heading = "Writing")]
    to: Option<String>,
    #[command(flatten)]
    pub common: Common,
}

/// Drag a profile along a path
#[derive(Args)]
pub struct SweepArgs {
    #[command(flatten)]
    pub common: Common,
}

/// Measure lengths, areas, volumes and moments
#[derive(Args)]
pub struct PropsArgs {
    #[command(flatten)]
    pub common: Common,
}

pub fn loft(args: &LoftArgs, session: Session) -> Result<ExitCode> {
    let inputs: Vec<&Path> = args.inputs.iter().map(PathBuf::as_path).collect();
    session.once(&inputs, Some(&args.output), |session, record| {
        let target = session.target(&args.output, args.to.as_deref(), None)?;
        let sections = session.read(inputs[0], record)?.document;
        session.write(&target, &sections, session.settings.tolerance_for(&sections), record)?;
        record.draw(None, sections, &session.settings);
        Ok(())
    })
}

pub fn sweep(_: &SweepArgs, _: Session) -> Result<ExitCode> {
    Err(Diagnostic::error("not built yet"))
}

pub fn props(_: &PropsArgs, _: Session) -> Result<ExitCode> {
    Err(Diagnostic::error("not built yet"))
}
