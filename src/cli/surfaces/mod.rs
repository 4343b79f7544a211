//! `loft`, `sweep` and `props`.

mod loft;
mod props;
mod sweep;

use std::path::{Path, PathBuf};

use clap::Args;
use fairline_model::bspline::Sheet;
use fairline_model::{Document, Parameter, Result, Surface, Tolerance, Transform, Units, Vector, limits};
pub use loft::{LoftArgs, loft};
pub use props::{PropsArgs, props};
use serde_json::json;
pub use sweep::{SweepArgs, sweep};

use super::record::Record;
use super::session::{Session, Target};
use super::wording::count;
use crate::Selection;
use crate::pipeline::scaled;

/// The formats that stand triangles in for patches, and so need a share of the tolerance.
const MESHES: [&str; 2] = ["stl", "obj"];

#[derive(Args)]
struct Destination {
    /// The file to write: .igs, .json, .stl or .obj; - is standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The output's format [default: that of OUT]
    #[arg(long, value_name = "FORMAT", help_heading = "Writing")]
    to: Option<String>,
}

/// What a verb has read, so that it can tell which of the formats' flags were of no use.
#[derive(Default)]
struct Reading(Vec<Parameter>);

impl Reading {
    /// The parts of `path` that `selection` picks.
    fn open(
        &mut self,
        session: &Session,
        path: &Path,
        selection: &Selection,
        record: &mut Record,
    ) -> Result<Document> {
        let opened = session.read(path, record)?;
        let mut document = opened.document;
        self.0.extend(opened.format.info().read_parameters);
        let selection =
            selection.resolve(&document).map_err(|error| error.in_file(path.display().to_string()))?;
        selection.retain(&mut document);
        Ok(document)
    }

    fn finish(mut self, session: &Session, target: Option<&Target>, record: &mut Record) {
        self.0.extend(target.iter().flat_map(|target| target.format.info().write_parameters));
        session.warn_of_unused_flags(&self.0, record);
    }
}

/// Brings the curves of `document` to `units`, if both are known.
fn convert_units(document: &mut Document, units: Option<Units>) {
    let Some((from, to)) = document.units.zip(units).filter(|(from, to)| from != to) else { return };
    let factor = from.millimetres() / to.millimetres();
    let scaling = Transform::from_scale(Vector::splat(factor));
    document.chains.iter_mut().for_each(|chain| *chain = chain.transformed(&scaling));
    document.point_sets.iter_mut().for_each(|set| *set = set.transformed(&scaling));
    if let Some(Tolerance::Absolute(length)) = &mut document.default_tolerance {
        *length *= factor;
    }
    document.units = units;
}

/// The share of the tolerance that is left for the surface itself when it is written to `target`.
fn surface_share(target: &Target) -> f64 {
    if MESHES.contains(&target.format.info().name) { 0.5 } else { 1.0 }
}

/// Writes a loft or a sweep within the tolerance that it was made to, and says what it holds.
fn write(session: &Session, target: &Target, document: &Document, record: &mut Record) -> Result<String> {
    let tolerance = document.default_tolerance.unwrap_or(session.settings.tolerance_for(document));
    session.write(target, document, tolerance, record)?;
    let patches: usize = document.surfaces.iter().map(|sheet| sheet.patches.len()).sum();
    if record.wants_data {
        let slack = 1e-3 * tolerance.resolve(document.units, 0.0);
        let net =
            |sheet: &Surface| Sheet::from_surface(sheet, slack).map_or(0, |spline| spline.points().len());
        let control_points: usize = document.surfaces.iter().map(net).sum();
        record.add_data(&json!({
            "surfaces": document.surfaces.len(),
            "patches": patches,
            "control_points": control_points,
            "units": document.units.map(|units| units.to_string()),
        }));
    }
    Ok(format!(
        "{} of {patches} {}",
        count(document.surfaces.len(), "sheet"),
        if patches == 1 { "patch" } else { "patches" }
    ))
}

fn number(text: &str) -> Result<f64, String> {
    let number = text.trim().parse().ok().filter(|number: &f64| number.abs() <= limits::MAX_COORDINATE);
    number.ok_or_else(|| format!("`{text}` is not a number that fairline can use"))
}
