//! What the reader keeps so that the writer can patch the file.

use std::ops::Range;

use fairline_model::Segment;
use fairline_model::glam::DAffine2;

use crate::encoding::File;
use crate::outline::Subpath;

/// The `Source` of a document that was read from SVG. All ranges are of the file's decoded text.
pub(crate) struct Record {
    pub file: File,
    /// The root element.
    pub root: Range<usize>,
    pub shapes: Vec<Shape>,
    /// One for each chain that was read; a chain's origins are indices into these.
    pub items: Vec<Item>,
}

/// One subpath in one of the places where it is drawn.
pub(crate) struct Item {
    pub shape: usize,
    pub subpath: usize,
    /// From the element's coordinates to the document's.
    pub placement: DAffine2,
}

/// A path, a basic shape or a glyph.
pub(crate) struct Shape {
    pub subpaths: Vec<Subpath>,
    /// The whole element.
    pub element: Range<usize>,
    pub spelling: Spelling,
    /// Why it must not be rewritten.
    pub locked: Option<&'static str>,
    /// Whether it has a marker at each node.
    pub marked: bool,
    /// Whether another element refers to it, so that it must stay even if it is emptied.
    pub referenced: bool,
    /// Whether it is mere lines with no stated fill, so that other shapes in its place would turn black.
    pub fills_nothing: bool,
}

/// How an element gives its geometry.
pub(crate) enum Spelling {
    /// In a `d` attribute.
    Data {
        value: Range<usize>,
        /// The value, if it has references to characters or entities.
        expanded: Option<String>,
        /// Inkscape's attribute with a letter for each node.
        node_types: Option<Range<usize>>,
        /// Inkscape's attribute that has it rebuild `d` as a star, a spiral or an arc.
        generator: Option<Range<usize>>,
    },
    /// In these attributes of a basic shape.
    Attributes(Vec<Range<usize>>),
}

impl Record {
    /// The segments that were read for `item`, to the bit.
    pub fn segments(&self, item: &Item) -> Vec<Segment> {
        let shape = &self.shapes[item.shape];
        shape.subpaths[item.subpath].segments(&item.placement, shape.marked)
    }
}
