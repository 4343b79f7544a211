//! Surfaces from curves, and physical properties.
//!
//! [`loft`] skins a stack of sections, [`sweep`] drags a profile along a path, and [`props`] measures the
//! sections and solids of a document.

mod cap;
mod loft;
mod props;
mod ring;
mod runs;
mod sweep;

pub use loft::{Loft, LoftMode, LoftOptions, Section, loft, loft_in_step};
pub use props::{Body, Measures, Moments, Properties, props};
pub use sweep::{PROFILE, SweepOptions, sweep};

use fairline_model::{Point, Surface};

/// A point as a message shows it.
fn place(point: Point) -> String {
    let digits = (4.0 - point.abs().max_element().log10().floor()).clamp(0.0, 12.0) as usize;
    let [x, y, z] = point.to_array().map(|c| format!("{c:.digits$}").parse().unwrap_or(c) + 0.0);
    format!("({x}, {y}, {z})")
}

/// Calls `sheets` by `name`, with numbers if there are several.
fn named(mut sheets: Vec<Surface>, name: &str) -> Vec<Surface> {
    let several = sheets.len() > 1;
    for (index, sheet) in sheets.iter_mut().enumerate() {
        sheet.meta.name = Some(if several { format!("{name} {}", index + 1) } else { name.into() });
    }
    sheets
}
