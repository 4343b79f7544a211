//! What the page is told of a file: the tree of its parts, its faults and its messages.

use std::collections::HashMap;

use fairline_model::surface::seams;
use fairline_model::{Diagnostic, DiagnosticKind, Log, Severity, Tolerance};
use fairline_surfaces::props;
use rayon::prelude::*;
use serde::Serialize;

use super::Subject;
use super::faults::Fault;
use super::scene::{self, Tiling};
use super::tree::{Part, Tree};
use super::view::View;

/// Measured points are fitted this closely for their properties, if the run has no tolerance.
const MEASURING_TOLERANCE: Tolerance = Tolerance::Percent(0.01);

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct File<'a> {
    units: Option<String>,
    density: Option<&'a (f64, String)>,
    /// Whether there is a before.
    compared: bool,
    /// Whether the surfaces were built from the curves.
    built: bool,
    view: [[f64; 3]; 2],
    flat: bool,
    has_depth: bool,
    /// A part comes after its parent.
    parts: Vec<Part<'a>>,
    faults: Vec<Fault>,
    messages: Vec<Message>,
}

#[derive(Serialize)]
struct Message {
    severity: &'static str,
    text: String,
}

impl<'a> File<'a> {
    pub fn of(subject: &'a Subject) -> Self {
        let Subject { after: document, corner_angle, .. } = subject;
        let measure = || props(document, subject.tolerance.unwrap_or(MEASURING_TOLERANCE), &mut Log::new());
        let (curves, properties) = rayon::join(|| scene::curves(subject), measure);
        let surfaces = scene::surfaces(subject);
        let tiling = Tiling::of(document, &curves);
        let points = tiling.points(&curves, &surfaces);
        let view = View::of(&points);

        let mut tree = Tree::new(subject, &tiling, &properties);
        let sheets: HashMap<_, _> =
            surfaces.iter().map(|&(i, sheet)| (i, tree.add_surface(i, sheet))).collect();
        tree.add_volumes(&sheets);
        let parts = tree.add_curves(&curves);

        let seams = seams(&document.surfaces).into_iter().filter(|seam| seam.is_fault(*corner_angle));
        let mut faults: Vec<_> = seams
            .filter_map(|seam| {
                Some(Fault::of_seam(&seam, *seam.surfaces.iter().find_map(|i| sheets.get(i))?))
            })
            .collect();
        let placed = curves.par_iter().zip(parts);
        faults.par_extend(placed.flat_map_iter(|(curve, part)| Fault::of_curve(curve, part, *corner_angle)));
        // The table of faults has the unmended joints.
        let messages = subject.log.iter().filter(|entry| entry.kind != DiagnosticKind::Unmended);

        Self {
            units: document.units.map(|units| units.to_string()),
            density: subject.density.as_ref(),
            compared: curves.iter().any(|curve| !curve.before.is_empty()),
            built: scene::is_built(subject),
            view: [view.right.into(), view.up.into()],
            flat: view.flat && surfaces.is_empty(),
            has_depth: points.iter().any(|point| point.z != 0.0),
            parts: tree.finish(),
            faults,
            messages: messages.map(Message::of).collect(),
        }
    }
}

impl Message {
    fn of(diagnostic: &Diagnostic) -> Self {
        let severity = match diagnostic.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            _ => "note",
        };
        Self { severity, text: diagnostic.to_string() }
    }
}
