//! The mesh plugin of fairline: watertight STL and OBJ from Bezier patches.
//!
//! Each sheet becomes a grid that is fine enough for the tolerance. Where sheets meet, each takes in the
//! other's vertices, so a closed surface gives a closed mesh however its patches are laid out.

mod grid;
mod mesh;
mod obj;
mod stl;

use fairline_model::{Diagnostic, Format, FormatInfo, Tolerance};

/// The formats of this crate, for a registry.
pub fn formats() -> Vec<Box<dyn Format>> {
    vec![Box::new(stl::Stl), Box::new(obj::Obj)]
}

fn write_only(name: &'static str, summary: &'static str, extensions: &'static [&'static str]) -> FormatInfo {
    let mut info = FormatInfo::new(name, summary, extensions, Tolerance::Percent(0.01));
    info.reads = false;
    info
}

fn unreadable() -> Diagnostic {
    Diagnostic::error("fairline writes meshes but does not read them")
        .remedy("give the curves or surfaces that the mesh was made from")
}

/// A name as one word of a line of text, where `#` would begin a comment and `\` continue the line.
fn word(name: &str) -> String {
    name.chars()
        .map(|c| if c.is_whitespace() || c.is_control() || "#\\".contains(c) { '_' } else { c })
        .collect()
}
