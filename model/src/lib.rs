//! The geometry that fairline's readers, stages and writers share, and the interface of a format plugin.
//!
//! Everything is `f64`, 3-D and y up. A [`Document`] holds [`Chain`]s of Bezier [`Segment`]s, ordered
//! [`PointSet`]s and [`Surface`]s. This crate does no file or terminal I/O.

pub mod arc;
pub mod banded;
mod bounds;
pub mod bspline;
mod chain;
mod cubics;
mod diagnostic;
mod document;
pub mod interpolate;
pub mod limits;
pub mod link;
pub mod measure;
pub mod plane;
mod plugin;
mod points;
mod segment;
mod sheet;
pub mod surface;
pub mod text;
mod units;

pub use bounds::Bounds;
pub use chain::{Chain, Instance};
pub use cubics::SegmentKinds;
pub use diagnostic::{Details, Diagnostic, DiagnosticKind, Log, Place, Result, Severity};
pub use document::{Document, Group, Meta, Source};
pub use glam;
pub use plugin::*;
pub use points::{Break, PointSet};
pub use segment::{Frame, Segment};
pub use sheet::{Cell, FileStems, Sheets};
pub use surface::{Patch, PatchJet, Surface};
pub use units::{Tolerance, Units};

/// A position in space.
pub type Point = glam::DVec3;
/// A direction or a displacement.
pub type Vector = glam::DVec3;
/// An affine map of space.
pub type Transform = glam::DAffine3;
