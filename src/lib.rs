//! Makes curves curvature-continuous (G2) within a tolerance.
//!
//! Data flows one way: a [`Format`](model::Format) reads bytes into a [`Document`](model::Document), a
//! [`Pipeline`] of [`Stage`]s changes it, and a format writes it. The [`Registry`] finds both by name, takes
//! those of other crates, and [reads](Registry::read) and [writes](Registry::write) files.
//!
//! ```
//! use fairline::check::{Check, CheckOptions};
//! use fairline::model::{Chain, Document, Log, Point, Segment, Tolerance};
//! use fairline::{Pipeline, Registry, Settings};
//!
//! // A line runs into a bend: the tangent carries over, and the curvature does not.
//! let point = |x, y| Point::new(x, y, 0.0);
//! let line = Segment::line(point(0.0, 0.0), point(100.0, 0.0));
//! let bend = Segment::cubic([point(100.0, 0.0), point(128.0, 0.0), point(150.0, 22.0), point(150.0, 50.0)]);
//! let mut document = Document::default();
//! document.chains.push(Chain::new(vec![line, bend], false));
//!
//! let mut settings = Settings::default();
//! settings.tolerance = Some(Tolerance::Absolute(0.5));
//! assert!(!Check::of(&document, &settings, CheckOptions::default())?.passed());
//!
//! let pipeline = Pipeline::parse(&Registry::builtin(), ["smooth"])?;
//! let summary = pipeline.run(&mut document, &settings, &mut Log::new())?;
//! assert!(summary.deviation <= 0.5);
//! assert!(Check::of(&document, &settings, CheckOptions::default())?.passed());
//! # Ok::<(), fairline::model::Diagnostic>(())
//! ```
//!
//! For one chain with no document round it, call the [`engine`] itself.

mod as_text;
mod pipeline;
mod registry;
mod select;
mod stage;
mod stages;

pub mod check;
pub mod cli;
pub mod files;
pub mod report;
pub mod surfaces;

pub use fairline_engine as engine;
pub use fairline_model as model;
pub use pipeline::{JointCounts, Pipeline, Summary};
pub use registry::Registry;
pub use select::Selection;
pub use stage::{Changed, Context, Job, Settings, Stage, StageInfo, StageSummary};
use stage::{describe, describe_length, describe_point};
