//! The font plugins of fairline: TrueType, OpenType, UFO and designspace.
//!
//! A glyph is a [`Group`](fairline_model::Group) with a [`Cell`](fairline_model::Cell), and each of its
//! contours is a chain in the glyph's own coordinates. Components stay references.

mod binary;
mod contour;
mod designspace;
mod digits;
mod nodes;
mod redraw;
mod typeface;
mod ufo;
mod xml;

use fairline_model::{Format, FormatInfo, SegmentKinds, Tolerance};

/// The formats of this crate, for a registry.
pub fn formats() -> Vec<Box<dyn Format>> {
    vec![Box::new(binary::Binary), Box::new(ufo::Ufo), Box::new(designspace::Designspace)]
}

/// What the three formats share. Each document overrules the tolerance with a thousandth of its own em.
fn format_info(name: &'static str, summary: &'static str, extensions: &'static [&'static str]) -> FormatInfo {
    let mut info = FormatInfo::new(name, summary, extensions, Tolerance::Absolute(1.0));
    (info.cells, info.segments) = (true, SegmentKinds::Cubics);
    info
}

/// The first few of `names` for a message, and how many more there are.
fn some_of(names: &[impl AsRef<str>]) -> String {
    const SHOWN: usize = 8;
    let shown: Vec<_> = names.iter().take(SHOWN).map(|name| format!("`{}`", name.as_ref())).collect();
    match names.len().saturating_sub(SHOWN) {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// The last part of `path` as its stem and its extension.
fn split_name(path: &str) -> (&str, &str) {
    let name = path.trim_end_matches(['/', '\\']).rsplit(['/', '\\']).next().unwrap_or_default();
    name.rsplit_once('.').unwrap_or((name, ""))
}
