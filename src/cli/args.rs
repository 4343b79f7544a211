//! The flags of the command.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, CommandFactory, Parser, Subcommand};
use fairline_model::{Diagnostic, Tolerance, Units};

use super::format_flags;
use super::surfaces::{LoftArgs, PropsArgs, SweepArgs};
use crate::{Registry, Settings};

const EXAMPLES: &str = "\
Examples:
  fairline smooth logo.svg -o smooth.svg --report logo.html
  fairline fit wing.dat -o wing.igs --tolerance 1e-4
  fairline check smooth.svg --against logo.svg
  fairline loft blade.xsec -o blade.stl --cap

Exit status:
  0  done
  1  `check` found a fault, or --strict met a warning
  2  bad usage, or a file could not be read or written";

const SMOOTH_EXAMPLES: &str = "\
Examples:
  fairline smooth part.igs -o smooth.igs --tolerance 0.01mm
  fairline smooth Text.ufo --in-place --select text:Hamburg --grid 1
  fairline smooth icons/ -o smooth-icons/";

const FIT_EXAMPLES: &str = "\
Examples:
  fairline fit wing.dat -o wing.igs --tolerance 1e-4
  fairline fit traced.svg -o clean.svg --tolerance 0.5
  fairline fit scan.csv -o scan.dxf --segments 12";

const CONVERT_EXAMPLES: &str = "\
Examples:
  fairline convert part.igs -o part.svg
  fairline convert rib.json -o c2.json --stage spline:knots=chord,ends=natural
  fairline convert part.dxf -o clean.dxf --stage heal --stage smooth
  fairline convert drawings/ -o clean/ --pipeline clean.toml";

const CHECK_EXAMPLES: &str = "\
Examples:
  fairline check part.igs
  fairline check smooth.svg --against logo.svg --tolerance 0.2
  fairline check rib.json --all --json";

/// Left to itself, clap shows neither way to name the output.
fn usage(verb: &str) -> String {
    format!("fairline {verb} <IN>... -o <OUT> [OPTIONS]\n       fairline {verb} <IN>... --in-place [OPTIONS]")
}

/// The command with the flags that the formats of `registry` add.
pub fn command(registry: &Registry) -> clap::Command {
    Cli::command().mut_subcommands(|verb| format_flags::add(verb, registry))
}

/// Makes curves curvature-continuous (G2) within a tolerance, and keeps the rest of the file
#[derive(Parser)]
#[command(name = "fairline", version, after_help = EXAMPLES, max_term_width = 110)]
pub struct Cli {
    #[command(subcommand)]
    pub verb: Verb,
}

#[derive(Subcommand)]
pub enum Verb {
    /// Make curves G2 with the least change: keeps nodes, adds few, and fits point sets
    #[command(after_help = SMOOTH_EXAMPLES, override_usage = usage("smooth"))]
    Smooth(SmoothArgs),
    /// Make the fewest G2 segments from curves, polylines or points
    #[command(after_help = FIT_EXAMPLES, override_usage = usage("fit"))]
    Fit(FitArgs),
    /// Change the format, or run stages of your choice
    #[command(after_help = CONVERT_EXAMPLES, override_usage = usage("convert"))]
    Convert(ConvertArgs),
    /// Measure the continuity of every joint, and the distance from an original
    #[command(after_help = CHECK_EXAMPLES)]
    Check(CheckArgs),
    Loft(LoftArgs),
    Sweep(SweepArgs),
    Props(PropsArgs),
    /// List the formats and their options
    Formats(ListArgs),
    /// List the stages and their parameters
    Stages(ListArgs),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  fairline completions bash > ~/.local/share/bash-completion/completions/fairline"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    #[command(after_help = "Example:\n  fairline man | man -l -")]
    Man,
}

// What every verb that reads files takes. A doc comment here would become the verb's help.
#[derive(Args)]
pub struct Common {
    /// How far a curve may move: 0.2 (input units), 0.01mm, 0.001in, or 0.1% of each chain's diagonal
    /// [default: the format's]
    #[arg(short, long, value_name = "LENGTH", value_parser = parsed::<Tolerance>, allow_negative_numbers = true)]
    pub tolerance: Option<Tolerance>,
    /// A joint that turns more than this is a corner [default: 10]
    #[arg(long, value_name = "DEGREES", value_parser = corner_angle, allow_negative_numbers = true)]
    pub corner_angle: Option<f64>,
    /// Work only on this name, id, layer, level or glyph, or on text:LETTERS or chain:N-M; takes * and ?
    #[arg(long, value_name = "PATTERN")]
    pub select: Vec<String>,
    /// The input's format, where its content does not show it
    #[arg(long, value_name = "FORMAT", help_heading = "Reading")]
    pub from: Option<String>,
    /// The units of the input's coordinates: mm, cm, m, in, ft and others [default: the file's, or mm]
    #[arg(long, value_name = "UNIT", value_parser = parsed::<Units>, help_heading = "Reading")]
    pub units: Option<Units>,
    /// Draw the run on one HTML page, with curvature combs
    #[arg(long, value_name = "FILE.html", help_heading = "Results")]
    pub report: Option<PathBuf>,
    /// Draw the curvature combs as a still picture
    #[arg(long, value_name = "FILE.svg", help_heading = "Results")]
    pub plot: Option<PathBuf>,
    /// Print the results as JSON on standard output
    #[arg(long, help_heading = "Results")]
    pub json: bool,
    /// Exit with 1 if there is any warning
    #[arg(long, help_heading = "Results")]
    pub strict: bool,
    /// Print nothing but errors
    #[arg(short, long, help_heading = "Results")]
    pub quiet: bool,
    /// Print every warning, and the summary of every file of a batch
    #[arg(short, long, conflicts_with = "quiet", help_heading = "Results")]
    pub verbose: bool,
    /// Threads to use [default: one for each core]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
}

#[derive(Args)]
pub struct Files {
    /// Files or folders; - is standard input
    #[arg(value_name = "IN", required = true)]
    pub inputs: Vec<PathBuf>,
    /// The file to write, or a folder for several inputs; - is standard output
    #[arg(short, long, value_name = "OUT", required_unless_present = "in_place")]
    pub output: Option<PathBuf>,
    /// Overwrite each input
    #[arg(long, conflicts_with_all = ["output", "to", "split"])]
    pub in_place: bool,
    /// The output's format or extension [default: that of OUT, or each input's own in a folder]
    #[arg(long, value_name = "FORMAT", help_heading = "Writing")]
    pub to: Option<String>,
    /// Write each glyph of a font to a file of its own in the folder OUT
    #[arg(long, requires = "to", help_heading = "Writing")]
    pub split: bool,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct SmoothArgs {
    /// First close gaps within the tolerance, and drop duplicates and specks
    #[arg(long, help_heading = "Curves")]
    pub heal: bool,
    /// Keep arcs exact: like a line, an arc gives up only its ends
    #[arg(long, help_heading = "Curves")]
    pub keep_arcs: bool,
    /// Make new curves C2, for receivers that want single knots
    #[arg(long, help_heading = "Curves")]
    pub c2: bool,
    /// How much even curvature counts against closeness; 0 ignores it [default: 1]
    #[arg(long, value_name = "WEIGHT", allow_negative_numbers = true, help_heading = "Curves")]
    pub fairness: Option<f64>,
    /// Put the points on the multiples of this that best keep G2
    #[arg(long, value_name = "STEP", allow_negative_numbers = true, help_heading = "Curves")]
    pub grid: Option<f64>,
    #[command(flatten)]
    pub files: Files,
}

#[derive(Args)]
pub struct FitArgs {
    /// This many segments in each chain, as close as they get, instead of a tolerance
    #[arg(long, value_name = "N", help_heading = "Curves")]
    pub segments: Option<usize>,
    #[command(flatten)]
    pub smooth: SmoothArgs,
}

#[derive(Args)]
pub struct ConvertArgs {
    /// Run a stage; repeat it for several, in order. `fairline stages` lists them
    #[arg(long, value_name = "NAME[:KEY=VALUE,...]", help_heading = "Curves")]
    pub stage: Vec<String>,
    /// Run the stages of a TOML file, before any --stage
    #[arg(long, value_name = "FILE.toml", help_heading = "Curves")]
    pub pipeline: Option<PathBuf>,
    #[command(flatten)]
    pub files: Files,
}

#[derive(Args)]
pub struct CheckArgs {
    /// Files or folders; - is standard input
    #[arg(value_name = "IN", required = true)]
    pub inputs: Vec<PathBuf>,
    /// Hold the input to this file's shape and corners, or to its namesake in this folder
    #[arg(long, value_name = "ORIGINAL")]
    pub against: Option<PathBuf>,
    /// List every joint, and not just the worst faults
    #[arg(long)]
    pub all: bool,
    /// Add the ratios of the control points to the list
    #[arg(long)]
    pub ratios: bool,
    /// Count shallow joints between two lines as faults
    #[arg(long)]
    pub polylines: bool,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct ListArgs {
    /// Show only this one
    pub name: Option<String>,
    /// Print the list as JSON
    #[arg(long)]
    pub json: bool,
}

fn parsed<T: std::str::FromStr<Err = Diagnostic>>(text: &str) -> Result<T, Diagnostic> {
    text.parse()
}

fn corner_angle(text: &str) -> Result<f64, Diagnostic> {
    Settings::parse_corner_angle(text)
}
