//! The section text plugin of fairline: airfoils, blade stacks and tables of points.

use fairline_model::Format;

/// The formats of this crate, for a registry.
pub fn formats() -> Vec<Box<dyn Format>> {
    Vec::new()
}
