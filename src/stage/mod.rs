//! The `Stage` trait, and what a stage is given to work with.

mod context;
mod each;
mod job;
mod names;
mod ties;

pub use context::{Context, Settings, StageSummary};
use fairline_model::{Arguments, Document, Parameter, Result};
pub use job::{Changed, Job};
pub(crate) use names::{describe, describe_length, describe_point};
pub(crate) use ties::{carried, stretch};

/// One step of a pipeline. It knows no format and touches no file.
pub trait Stage: Send + Sync {
    /// Its name and parameters.
    fn info(&self) -> StageInfo;

    /// Refuses arguments that are wrong whatever the input, before any file is read.
    fn validate(&self, _arguments: &Arguments) -> Result<()> {
        Ok(())
    }

    /// Changes `document`. Most stages leave the bookkeeping to [`Context::each_chain`].
    fn run(&self, document: &mut Document, context: &mut Context) -> Result<()>;
}

/// What the host needs to know of a stage.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StageInfo {
    /// For `--stage`.
    pub name: &'static str,
    /// One line for `fairline stages`.
    pub summary: &'static str,
    /// Its own parameters. The pipeline adds `select` and `tolerance`, and `joint` where that applies.
    pub parameters: &'static [Parameter],
    /// Whether it keeps within the tolerance by itself. If not, and the user gave a tolerance, a chain that
    /// it would move further is left as it was.
    pub bounded: bool,
    /// Whether it can be limited to chosen joints; see [`Job::wants_joint`].
    pub by_joint: bool,
}

impl StageInfo {
    /// A stage that moves whole chains without a bound.
    pub const fn new(name: &'static str, summary: &'static str, parameters: &'static [Parameter]) -> Self {
        Self { name, summary, parameters, bounded: false, by_joint: false }
    }

    /// Sets [`StageInfo::bounded`].
    pub const fn bounded(self) -> Self {
        Self { bounded: true, ..self }
    }

    /// Sets [`StageInfo::by_joint`].
    pub const fn by_joint(self) -> Self {
        Self { by_joint: true, ..self }
    }
}
