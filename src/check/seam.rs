//! What `check` says of the lines along which patches meet.

use fairline_model::Document;
use fairline_model::surface::Seam;
use serde::Serialize;

use super::Class;
use crate::describe;

/// The findings for a line of a sheet's grid, or a side that two sheets share. Each is the worst along it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SeamCheck {
    /// The places of the sheets on either hand among the document's surfaces, from 1.
    pub surfaces: [usize; 2],
    /// The first of them, as messages name it.
    pub description: String,
    /// Which of its lines this is.
    pub line: String,
    /// Where it is least smooth.
    pub point: [f64; 3],
    /// What it is.
    pub class: Class,
    /// Whether it makes the check fail.
    pub fault: bool,
    /// The distance between the patches.
    pub gap: f64,
    /// The angle between the tangent planes, in degrees.
    pub angle: f64,
    /// The change of curvature across it, as a share of the larger curvature or of one over the size.
    pub jump: f64,
}

impl SeamCheck {
    pub(super) fn of(document: &Document, seam: Seam, corner_angle: f64) -> Self {
        let first = seam.surfaces[0];
        Self {
            surfaces: seam.surfaces.map(|index| index + 1),
            description: describe(document, "surface", first, &document.surfaces[first].meta),
            point: seam.point.to_array(),
            class: Class::of(seam.class(corner_angle), !seam.torn),
            fault: seam.is_fault(corner_angle),
            gap: seam.gap,
            angle: seam.turn.to_degrees(),
            jump: seam.jump,
            line: seam.name,
        }
    }
}
