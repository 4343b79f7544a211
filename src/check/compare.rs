//! Holding a document to its original.

use std::borrow::Cow;

use fairline_model::{
    Bounds, Diagnostic, Document, Result, Surface, Tolerance, Transform, Units, Vector, surface,
};
use serde::Serialize;

use super::corners::Corners;
use super::distance::{ACCURACY, Distance, Part, distance, distance_to_surfaces};
use crate::{Settings, as_text, describe, describe_length, describe_point};

/// How a document differs from its original.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The tolerance, as it applies to the document that was checked.
    #[serde(serialize_with = "as_text::required")]
    pub tolerance: Tolerance,
    /// The largest distance either way, in that document's units; for measured points, from them to the curve.
    pub deviation: f64,
    /// The largest deviation as a share of that curve's tolerance.
    pub tolerance_used: f64,
    /// Curves that lie further away than the tolerance.
    pub over_tolerance: usize,
    /// Corners of the original with none near them now.
    pub corners_lost: usize,
    /// Closed chains of the original that are open now.
    pub chains_opened: usize,
    /// A sentence for each of those faults.
    pub faults: Vec<String>,
}

impl Comparison {
    pub(super) fn of(
        original: &Document,
        result: &Document,
        tolerance: Tolerance,
        settings: &Settings,
    ) -> Result<Self> {
        let (original, result) = (chosen(original, settings)?, chosen(result, settings)?);
        let measured = measure(&original, &result, tolerance)?;
        let name = |part: Part| match part {
            Part::Original(index) => format!("{} of the original", describe_part(&original, index)),
            Part::Surfaces => "the surfaces".into(),
            Part::Result(index) => describe_part(&result, index),
        };
        let away = |&(part, far): &(Part, f64)| {
            format!("{}: {} away, beyond the tolerance", name(part), describe_length(far))
        };
        let mut faults: Vec<_> = measured.beyond.iter().map(away).collect();
        faults.extend(
            measured.opened.iter().map(|&index| format!("{}: no longer closed", name(Part::Original(index)))),
        );
        let (corners, others) = (Corners::of_result(&result), faults.len());
        // Sampled points have no joints to keep a corner in.
        for (index, chain) in
            original.chains.iter().enumerate().filter(|_| result.point_sets.is_empty() && has_curves(&result))
        {
            for point in corners.missing(&original, chain, tolerance, settings.corner_angle) {
                faults.push(format!(
                    "{}: the corner at {} is lost",
                    name(Part::Original(index)),
                    describe_point(point)
                ));
            }
        }
        Ok(Self {
            tolerance,
            deviation: measured.deviation,
            tolerance_used: measured.tolerance_used,
            over_tolerance: measured.beyond.len(),
            corners_lost: faults.len() - others,
            chains_opened: measured.opened.len(),
            faults,
        })
    }

    /// Whether it keeps to the tolerance, the corners and the loops of the original.
    pub fn passed(&self) -> bool {
        self.faults.is_empty()
    }
}

fn has_curves(document: &Document) -> bool {
    !(document.chains.is_empty() && document.point_sets.is_empty())
}

/// Curves against curves and surfaces against surfaces, or else sections against the surfaces made from them.
fn measure(original: &Document, result: &Document, tolerance: Tolerance) -> Result<Distance> {
    let have_surfaces = !(original.surfaces.is_empty() || result.surfaces.is_empty());
    let mut measured = match (has_curves(original), has_curves(result)) {
        (true, true) => distance(original, result, tolerance),
        (true, false) if !have_surfaces && !result.surfaces.is_empty() => {
            distance_to_surfaces(original, result, tolerance)
        }
        (true, false) | (false, true) if !have_surfaces => {
            return Err(Diagnostic::error(
                "only one of the two files has curves, so they cannot be compared",
            ));
        }
        _ => Distance::default(),
    };
    if have_surfaces && original.surfaces != result.surfaces {
        let size =
            original.surfaces.iter().map(Surface::bounds).fold(Bounds::EMPTY, Bounds::union).diagonal();
        let allowed = tolerance.resolve(result.units, size);
        let deviation = surface::deviation(&original.surfaces, &result.surfaces, ACCURACY * allowed);
        measured.add(Part::Surfaces, deviation, allowed);
    }
    Ok(measured)
}

fn chosen<'a>(document: &'a Document, settings: &Settings) -> Result<Cow<'a, Document>> {
    let mut document = Cow::Borrowed(document);
    if !settings.selection.is_everything() {
        settings.selection.resolve(&document)?.retain(document.to_mut());
    }
    Ok(document)
}

fn describe_part(document: &Document, index: usize) -> String {
    match index.checked_sub(document.chains.len()) {
        Some(set) => describe(document, "section", set, &document.point_sets[set].meta),
        None => describe(document, "chain", index, &document.chains[index].meta),
    }
}

/// `original` in the units of `document`. An original without units is in millimetres.
pub fn in_units_of<'a>(document: &Document, original: &'a Document) -> Cow<'a, Document> {
    let factor = unit_ratio(document, original);
    if factor == 1.0 {
        return Cow::Borrowed(original);
    }
    let (mut scaled, map) = (original.clone(), Transform::from_scale(Vector::splat(factor)));
    scaled.units = document.units;
    scaled.chains.iter_mut().for_each(|chain| *chain = chain.transformed(&map));
    scaled.point_sets.iter_mut().for_each(|set| *set = set.transformed(&map));
    scaled.surfaces.iter_mut().for_each(|surface| *surface = surface.transformed(&map));
    Cow::Owned(scaled)
}

/// The tolerance that a run on `original` would have had, in the units of `document`.
pub(super) fn tolerance(document: &Document, original: &Document, settings: &Settings) -> Tolerance {
    match settings.tolerance_for(original) {
        Tolerance::Absolute(length) => Tolerance::Absolute(length * unit_ratio(document, original)),
        physical @ Tolerance::Physical(..) if document.units.is_none() => {
            Tolerance::Absolute(physical.resolve(original.units, 0.0))
        }
        other => other,
    }
}

/// A format that holds no units was written with the numbers of the original.
fn unit_ratio(document: &Document, original: &Document) -> f64 {
    document
        .units
        .map_or(1.0, |units| original.units.unwrap_or(Units::MM).millimetres() / units.millimetres())
}
