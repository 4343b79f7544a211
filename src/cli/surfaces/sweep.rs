//! `sweep`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use fairline_model::{Chain, Diagnostic, DiagnosticKind, Document, Point, Result};

use super::{Destination, Reading, convert_units, number, scaled, surface_share, write};
use crate::Selection;
use crate::cli::args::Common;
use crate::cli::session::Session;
use crate::surfaces::{self, SweepOptions};

const EXAMPLES: &str = "Examples:
  fairline sweep profile.svg --along rail.igs -o handrail.igs
  fairline sweep parts.dxf --select PROFILE --along parts.dxf --select-path RAIL --cap -o rail.stl";

/// Drag a profile along a path
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct SweepArgs {
    /// A file of planar curves or points; one within another is a hole
    #[arg(value_name = "PROFILE")]
    profile: PathBuf,
    /// A file of curves or points, each of which the profile's origin follows
    #[arg(long, value_name = "PATH")]
    along: PathBuf,
    #[command(flatten)]
    destination: Destination,
    /// Close the ends, and the gap of an open profile, to make a solid
    #[arg(long, help_heading = "Surface")]
    cap: bool,
    /// The point of the profile that follows the path: X,Y[,Z], `centre`, or `path` for a profile that is
    /// drawn in place at the path's start [default: 0,0]
    #[arg(long, value_name = "POINT", value_parser = Origin::parse, allow_hyphen_values = true, help_heading = "Surface")]
    origin: Option<Origin>,
    /// Turn the profile about the path, by the right-hand rule
    #[arg(long, value_name = "DEGREES", value_parser = number, allow_negative_numbers = true, help_heading = "Surface")]
    roll: Option<f64>,
    /// Like --select, for the file of the path; --select itself picks the profile
    #[arg(long, value_name = "PATTERN", help_heading = "Surface")]
    select_path: Vec<String>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Clone, Copy)]
enum Origin {
    At(Point),
    Centre,
    Path,
}

impl Origin {
    fn parse(text: &str) -> Result<Self, String> {
        match (text, text.split(',').map(number).collect::<Result<Vec<_>, _>>().as_deref()) {
            ("centre" | "center", _) => Ok(Self::Centre),
            ("path", _) => Ok(Self::Path),
            (_, Ok(&[x, y])) => Ok(Self::At(Point::new(x, y, 0.0))),
            (_, Ok(&[x, y, z])) => Ok(Self::At(Point::new(x, y, z))),
            _ => Err("give two or three numbers, such as 0.25,0, or `centre` or `path`".into()),
        }
    }

    /// `factor` is what the profile was scaled by to have the path's units.
    fn point(self, profile: &Document, path: &Document, factor: f64) -> Point {
        match self {
            Self::At(point) => point * factor,
            Self::Centre => profile.bounds().min.midpoint(profile.bounds().max),
            Self::Path => {
                let curves = path.chains.iter().flat_map(|chain| &chain.segments).map(|curve| curve.start());
                let points = path.point_sets.iter().flat_map(|set| &set.points).copied();
                curves.chain(points).next().unwrap_or_default()
            }
        }
    }
}

/// A note if the profile lies off to one side of its origin, as one drawn on a page does.
fn off_origin(profile: &Document) -> Option<Diagnostic> {
    let bounds = profile.bounds();
    // Along an axis in which it has no extent, it merely stands at a station.
    let aside = Point::ZERO.clamp(bounds.min, bounds.max) * bounds.extent();
    (aside != Point::ZERO).then(|| {
        Diagnostic::note(DiagnosticKind::Assumed, "it lies to one side of its origin, and so of the path")
            .within(surfaces::PROFILE)
            .remedy("--origin centre puts it on the path, and --origin path leaves it where it is drawn")
    })
}

pub fn sweep(args: &SweepArgs, session: Session) -> Result<ExitCode> {
    session.once(&[&args.profile, &args.along], Some(&args.destination.output), |session, record| {
        let target = session.target(&args.destination.output, args.destination.to.as_deref(), None)?;
        let mut reading = Reading::default();
        let mut profile = reading.open(session, &args.profile, &session.settings.selection, record)?;
        let path = reading.open(session, &args.along, &Selection::new(&args.select_path), record)?;
        let factor =
            profile.units.zip(path.units).map_or(1.0, |(own, to)| own.millimetres() / to.millimetres());
        convert_units(&mut profile, path.units);
        let mut options =
            SweepOptions::new(scaled(session.settings.tolerance_for(&profile), surface_share(&target)));
        (options.corner_angle, options.cap) = (session.settings.corner_angle, args.cap);
        options.origin = args.origin.map_or(Point::ZERO, |origin| origin.point(&profile, &path, factor));
        options.roll = args.roll.unwrap_or_default().to_radians();

        let blame = |fault: Diagnostic| {
            let file =
                if fault.within.as_deref() == Some(surfaces::PROFILE) { &args.profile } else { &args.along };
            fault.in_file(file.display().to_string())
        };
        let mut remarks = Vec::new();
        let mut swept = surfaces::sweep(&profile, &path, &options, &mut remarks).map_err(blame)?;
        remarks.extend(off_origin(&profile).filter(|_| args.origin.is_none()));
        record.log.extend(remarks.into_iter().map(blame));
        let made = write(session, &target, &swept, record)?;
        reading.finish(session, Some(&target), record);
        record.lines.push(made);
        swept.chains =
            path.chains.iter().map(|chain| Chain::new(chain.segments.clone(), chain.closed)).collect();
        record.draw(None, swept, &session.settings);
        if let Some(subject) = &mut record.subject {
            subject.selection = Selection::default();
        }
        Ok(())
    })
}
