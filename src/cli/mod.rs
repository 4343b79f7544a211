//! The `fairline` command, for a program that adds formats or stages to it.
//!
//! ```no_run
//! fn main() -> std::process::ExitCode {
//!     let registry = fairline::Registry::builtin(); // then add_format, add_stage
//!     fairline::cli::main(&registry)
//! }
//! ```

mod args;
mod batch;
mod check;
mod console;
mod conversion;
mod convert;
mod findings;
mod format_flags;
mod guard;
mod interruption;
mod list;
mod manual;
mod pictures;
mod record;
mod session;
mod surfaces;
mod tally;
mod tasks;
mod wording;

use std::process::ExitCode;

use args::{Cli, Verb};
use clap::FromArgMatches;
use fairline_model::Result;
use format_flags::FormatFlags;
use session::Session;

use crate::Registry;

/// `check` found a fault, or `--strict` met a warning.
const EXIT_FAULT: u8 = 1;
/// Bad usage, or a file could not be read or written.
const EXIT_ERROR: u8 = 2;

/// Runs the command on the arguments of the process, with the formats and stages of `registry`.
///
/// It takes over the process: it prints, sets up rayon's global pool, handles Ctrl-C, and exits on bad usage.
pub fn main(registry: &Registry) -> ExitCode {
    run(registry).unwrap_or_else(|error| {
        console::Console::default().diagnostic(&error);
        ExitCode::from(EXIT_ERROR)
    })
}

fn run(registry: &Registry) -> Result<ExitCode> {
    let matches = args::command(registry).get_matches();
    let Cli { verb } = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let (name, own) = matches.subcommand().unwrap_or(("", &matches));
    let session = |common| Session::new(name, registry, common, FormatFlags::given(registry, own)?);
    match &verb {
        Verb::Smooth(args) => convert::smooth(args, session(&args.files.common)?),
        Verb::Fit(args) => convert::fit(args, session(&args.smooth.files.common)?),
        Verb::Convert(args) => convert::convert(args, session(&args.files.common)?),
        Verb::Check(args) => check::check(args, session(&args.common)?),
        Verb::Loft(args) => surfaces::loft(args, session(&args.common)?),
        Verb::Sweep(args) => surfaces::sweep(args, session(&args.common)?),
        Verb::Props(args) => surfaces::props(args, session(&args.common)?),
        Verb::Formats(args) => list::formats(registry, args),
        Verb::Stages(args) => list::stages(registry, args),
        Verb::Completions { shell } => manual::completions(registry, *shell),
        Verb::Man => manual::man(registry),
    }
}
