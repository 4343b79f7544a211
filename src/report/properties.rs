//! The physical properties that the page lists for a chosen part.

use fairline_surfaces::{Measures, Moments};
use serde::Serialize;

use super::packing::Short;

/// What a part lacks is left out.
#[derive(Default, Serialize)]
pub(super) struct Physical {
    #[serde(skip_serializing_if = "Option::is_none")]
    length: Option<Short>,
    #[serde(skip_serializing_if = "Option::is_none")]
    area: Option<Short>,
    #[serde(skip_serializing_if = "Option::is_none")]
    volume: Option<Short>,
    /// Whether it has surfaces that enclose no volume.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    open: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    spread: Option<Spread>,
}

/// Where a part lies and how widely, at a density of one.
#[derive(Serialize)]
struct Spread {
    centroid: [Short; 3],
    /// The second moments about the centroid, for axes along x, y and z.
    moments: [Short; 3],
    /// The power of length that they have.
    power: u8,
}

impl Physical {
    /// A part with surfaces is measured by them, and not by the sections that lie in them.
    pub fn of(measures: &Measures) -> Self {
        let Measures { length, section, surface, volume, open_surfaces, .. } = measures;
        let amount = |moments: &Moments| Some(Short(moments.amount())).filter(|amount| amount.0 != 0.0);
        let spread = |moments: &Moments, power| {
            let centroid = moments.centroid()?.to_array().map(Short);
            Some(Spread { centroid, moments: moments.inertia().diagonal().to_array().map(Short), power })
        };
        let has_surfaces = surface.amount() != 0.0;
        let by_dimension = [(volume, 5), (surface, 4), (section, 4), (length, 3)];
        Self {
            length: amount(length).filter(|_| !has_surfaces),
            area: amount(if has_surfaces { surface } else { section }),
            volume: amount(volume),
            open: *open_surfaces > 0,
            spread: by_dimension.into_iter().find_map(|(moments, power)| spread(moments, power)),
        }
    }

    /// For a sum of glyphs, which have no place in common.
    pub fn without_spread(self) -> Self {
        Self { spread: None, ..self }
    }
}
