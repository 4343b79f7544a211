//! Makes curves curvature-continuous (G2) within a tolerance.

mod as_text;
mod pipeline;
mod registry;
mod select;
mod stage;
mod stages;

pub mod check;
pub mod files;
pub mod report;
pub mod surfaces;

pub use fairline_engine as engine;
pub use fairline_model as model;
pub use pipeline::{JointCounts, Pipeline, Summary};
pub use registry::Registry;
pub use select::Selection;
pub use stage::{
    Changed, Context, Job, Settings, Stage, StageInfo, StageSummary, describe, describe_length,
    describe_point,
};
