//! From a document to a file: a patch of the original, or a new drawing.

mod changes;
mod data;
mod digits;
mod fresh;
mod landmarks;
mod patch;
mod steps;

pub(crate) use fresh::new_file;
pub(crate) use patch::edits;
