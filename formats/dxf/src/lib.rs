//! The DXF plugin of fairline.

use fairline_model::Format;

/// The formats of this crate, for a registry.
pub fn formats() -> Vec<Box<dyn Format>> {
    Vec::new()
}
