//! Pictures of a run: the HTML report and the SVG plot.
//!
//! ```
//! use fairline::model::{Chain, Document, Point};
//! use fairline::report::{self, Subject};
//!
//! let mut document = Document::default();
//! document.chains.push(Chain::polyline(&[Point::ZERO, Point::X, Point::Y], true));
//! let subjects = [Subject::new("triangle", document)];
//! assert!(report::html("check", &subjects).starts_with("<!DOCTYPE html>"));
//! assert!(report::plot(&subjects).contains("3 segments"));
//! ```

mod comb;
mod data;
mod faults;
mod html;
mod packing;
mod pairing;
mod plot;
mod properties;
mod scene;
mod shape;
mod tree;
mod view;

use fairline_model::measure::CORNER_ANGLE;
use fairline_model::{Document, Log, Tolerance};

use crate::Selection;
pub use html::html;
pub use plot::plot;

/// One file of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Subject {
    /// The file's name.
    pub name: String,
    /// What the result is compared with, if anything.
    ///
    /// Its chains and point sets are paired with the result's in order or, where the counts differ, by
    /// [`origins`](fairline_model::Meta::origins) and then by name. Glyphs are paired by name.
    pub before: Option<Document>,
    /// The result; empty if the file failed.
    pub after: Document,
    /// How far the result was allowed to stray, if there was a bound.
    pub tolerance: Option<Tolerance>,
    /// A joint that turns more than this, in radians, is a corner.
    pub corner_angle: f64,
    /// The parts that are drawn. All are, if it chooses none of the result's.
    pub selection: Selection,
    /// The mass of a cubic unit of the result, and the name of that mass's unit, which may be empty.
    pub density: Option<(f64, String)>,
    /// The file's errors, warnings and notes.
    pub log: Log,
}

impl Subject {
    /// A document on its own, with the usual corner angle.
    pub fn new(name: impl Into<String>, after: Document) -> Self {
        let name = name.into();
        Self {
            name,
            before: None,
            after,
            tolerance: None,
            corner_angle: CORNER_ANGLE,
            selection: Selection::default(),
            density: None,
            log: Log::new(),
        }
    }
}
