//! The font plugins of fairline: TrueType, OpenType, UFO and designspace.

use fairline_model::Format;

/// The formats of this crate, for a registry.
pub fn formats() -> Vec<Box<dyn Format>> {
    Vec::new()
}
