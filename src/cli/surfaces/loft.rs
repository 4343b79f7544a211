//! `loft`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, ValueEnum};
use fairline_model::{Diagnostic, DiagnosticKind, Document, Result, Tolerance};
use serde_json::json;

use super::{Destination, Reading, convert_units, number, scaled, surface_share, write};
use crate::cli::args::Common;
use crate::cli::record::Record;
use crate::cli::session::Session;
use crate::cli::wording::count;
use crate::describe_length;
use crate::surfaces::{self, Loft, LoftMode, LoftOptions, Section};

const EXAMPLES: &str = "Examples:
  fairline loft blade.crv -o blade.igs --tolerance 0.05%
  fairline loft root.dat tip.dat --stations 0,4 --cap -o wing.stl
  fairline loft square.svg circle.svg --stations 0,80 --mode quintic -o duct.igs";

/// Skin sections with a smooth surface
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct LoftArgs {
    /// Files of sections, as points or curves, in order; a section may be one point
    #[arg(value_name = "SECTIONS", required = true)]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    destination: Destination,
    /// How the surface runs from section to section
    #[arg(long, value_enum, default_value_t, help_heading = "Surface")]
    mode: Mode,
    /// Blend from each section to the next by the Bezier function with these ordinates, such as 0,0.8,1,1
    #[arg(long, value_name = "0,...,1", value_delimiter = ',', value_parser = number, conflicts_with = "mode", help_heading = "Surface")]
    blend: Vec<f64>,
    /// Close the ends, and blunt trailing edges, to make a solid
    #[arg(long, help_heading = "Surface")]
    cap: bool,
    /// Move each section along z by this much, as sections drawn in one plane need
    #[arg(long, value_name = "Z,...", value_delimiter = ',', value_parser = number, allow_hyphen_values = true, help_heading = "Surface")]
    stations: Vec<f64>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
enum Mode {
    /// Curvature-continuous in both directions, apart from corners
    #[default]
    Smooth,
    /// Straight from each section to the next
    Ruled,
    /// Deniskin's blend by the cubic step: it leaves each section at right angles
    Cubic,
    /// Deniskin's blend by the quintic step: at right angles, and without bending
    Quintic,
    /// Patches through the curves of the stage fit-stack, a column between each two breaks
    #[value(alias = "stack")]
    FitStack,
}

impl LoftArgs {
    fn mode(&self) -> LoftMode {
        match self.mode {
            _ if !self.blend.is_empty() => LoftMode::Blend(self.blend.clone()),
            Mode::Smooth | Mode::FitStack => LoftMode::Smooth,
            Mode::Ruled => LoftMode::Ruled,
            Mode::Cubic => LoftMode::Blend(vec![0.0, 0.0, 1.0, 1.0]),
            Mode::Quintic => LoftMode::Blend(vec![0.0, 0.0, 0.0, 1.0, 1.0, 1.0]),
        }
    }
}

pub fn loft(args: &LoftArgs, session: Session) -> Result<ExitCode> {
    let inputs: Vec<&Path> = args.inputs.iter().map(PathBuf::as_path).collect();
    session.once(&inputs, Some(&args.destination.output), |session, record| {
        let target = session.target(&args.destination.output, args.destination.to.as_deref(), None)?;
        let mut reading = Reading::default();
        let open = |path: &&Path| reading.open(session, path, &session.settings.selection, record);
        let mut documents: Vec<_> = inputs.iter().map(open).collect::<Result<_>>()?;
        let units = documents.iter().find_map(|document| document.units);
        documents.iter_mut().for_each(|document| convert_units(document, units));
        let tolerance = session.settings.tolerance_for(&documents[0]);
        let mut options = LoftOptions::new(scaled(tolerance, surface_share(&target)));
        (options.units, options.corner_angle) = (units, session.settings.corner_angle);
        (options.mode, options.cap, options.stations) = (args.mode(), args.cap, args.stations.clone());

        let mut sections = Vec::new();
        for (path, document) in inputs.iter().zip(documents) {
            sections.extend(sections_of(document, &path.display().to_string(), record)?);
        }
        let given = sections.len();
        let make = if args.mode == Mode::FitStack { surfaces::loft_fit_stack } else { surfaces::loft };
        let loft = make(sections, &options, &mut record.log)?;
        let made = write(session, &target, &loft.document, record)?;
        reading.finish(session, Some(&target), record);
        record.lines.push(format!("{} -> {made}", count(given, "section")));
        record.add_data(&json!({ "sections": given, "deviation": loft.deviation }));
        tell_deviation(args, &loft, tolerance, record);
        let mut drawn = loft.document;
        (drawn.chains, drawn.default_tolerance) = (loft.curves, Some(tolerance));
        record.draw(Some(loft.sections), drawn, &session.settings);
        Ok(())
    })
}

/// The curves of a file and its point sets, in the file's own order where it has both.
fn sections_of(document: Document, file: &str, record: &mut Record) -> Result<Vec<Section>> {
    if !document.surfaces.is_empty() {
        let cause =
            format!("{} left out, since only curves are lofted", count(document.surfaces.len(), "surface"));
        record.log.push(Diagnostic::note(DiagnosticKind::Skipped, cause).in_file(file));
    }
    let mixed = !document.chains.is_empty() && !document.point_sets.is_empty();
    let chains =
        document.chains.into_iter().map(|chain| (chain.meta.origins.first().copied(), Section::from(chain)));
    let sets =
        document.point_sets.into_iter().map(|set| (set.meta.origins.first().copied(), Section::from(set)));
    let mut sections: Vec<_> = chains.chain(sets).collect();
    if sections.is_empty() {
        return Err(Diagnostic::error("there is no section to loft").in_file(file));
    }
    sections.sort_by_key(|(origin, _)| origin.filter(|_| mixed));
    Ok(sections.into_iter().map(|(_, section)| section.in_file(file)).collect())
}

fn tell_deviation(args: &LoftArgs, loft: &Loft, tolerance: Tolerance, record: &mut Record) {
    let units = loft.document.units;
    let length = |length: f64| {
        describe_length(length)
            + &units.and_then(|units| units.name()).map_or(String::new(), |name| format!(" {name}"))
    };
    let limit = match tolerance {
        Tolerance::Percent(_) => format!("{tolerance} of each section's chord"),
        _ => length(tolerance.resolve(units, 0.0)),
    };
    let deviation = length(loft.deviation);
    if args.mode != Mode::FitStack {
        record.lines.push(format!("largest deviation: {deviation}, within the tolerance ({limit})"));
        return;
    }
    record.lines.push(format!("largest deviation: {deviation}"));
    let least = loft.document.default_tolerance.map_or(0.0, |least| least.resolve(units, 0.0));
    if args.common.tolerance.is_some() && loft.deviation > least {
        let cause =
            format!("the curves of fit-stack miss the points by {deviation}, more than the tolerance allows");
        let warning = Diagnostic::warning(DiagnosticKind::Lost, cause);
        record
            .log
            .push(warning.remedy("mark more breaks, or use the smooth mode, which keeps the tolerance"));
    }
}
