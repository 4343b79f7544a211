//! `sweep`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use fairline::Selection;
use fairline::model::{Point, Result};
use fairline::surfaces::{self, SweepOptions};

use super::{Destination, Reading, convert_units, number, scaled, surface_share, write};
use crate::cli::args::Common;
use crate::cli::session::Session;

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
    /// The point of the profile that follows the path [default: 0,0]
    #[arg(long, value_name = "X,Y[,Z]", value_parser = point, allow_hyphen_values = true, help_heading = "Surface")]
    origin: Option<Point>,
    /// Turn the profile about the path, by the right-hand rule
    #[arg(long, value_name = "DEGREES", value_parser = number, allow_negative_numbers = true, help_heading = "Surface")]
    roll: Option<f64>,
    /// Like --select, for the file of the path; --select itself picks the profile
    #[arg(long, value_name = "PATTERN", help_heading = "Surface")]
    select_path: Vec<String>,
    #[command(flatten)]
    pub common: Common,
}

fn point(text: &str) -> Result<Point, String> {
    match text.split(',').map(number).collect::<Result<Vec<_>, _>>()?[..] {
        [x, y] => Ok(Point::new(x, y, 0.0)),
        [x, y, z] => Ok(Point::new(x, y, z)),
        _ => Err("give two or three numbers, such as 0.25,0".into()),
    }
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
        options.origin = args.origin.unwrap_or_default() * factor;
        options.roll = args.roll.unwrap_or_default().to_radians();

        let blame = |fault: fairline::model::Diagnostic| {
            let file =
                if fault.within.as_deref() == Some(surfaces::PROFILE) { &args.profile } else { &args.along };
            fault.in_file(file.display().to_string())
        };
        let mut remarks = Vec::new();
        let mut swept = surfaces::sweep(&profile, &path, &options, &mut remarks).map_err(blame)?;
        record.log.extend(remarks.into_iter().map(blame));
        let made = write(session, &target, &swept, record)?;
        reading.finish(session, Some(&target), record);
        record.lines.push(made);
        swept.chains = path
            .chains
            .iter()
            .map(|chain| fairline::model::Chain::new(chain.segments.clone(), chain.closed))
            .collect();
        record.draw(None, swept, &session.settings);
        Ok(())
    })
}
