//! Stages in a row.

mod file;
mod step;
mod summary;

use fairline_model::{Chain, Diagnostic, DiagnosticKind, Document, Log, Parameter, Result, Tolerance};
pub(crate) use step::scaled;
use step::{Allowance, Step};
use summary::Census;
pub use summary::{JointCounts, Summary};

use crate::check::{ACCURACY, distance};
use crate::{Context, Registry, Selection, Settings, StageInfo, describe_length};

/// Stages with their arguments, run in order. The default has none and changes nothing.
#[derive(Clone, Default)]
pub struct Pipeline {
    steps: Vec<Step>,
}

impl Pipeline {
    /// A pipeline of stages, each written as `NAME` or `NAME:KEY=VALUE,...`.
    pub fn parse(registry: &Registry, stages: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self> {
        let steps = stages.into_iter().map(|text| Step::parse(registry, text.as_ref()));
        Ok(Self { steps: steps.collect::<Result<_>>()? })
    }

    /// Reads a pipeline file, and puts the tolerance, corner angle and selection that it gives in `settings`.
    pub fn from_toml(registry: &Registry, text: &str, settings: &mut Settings) -> Result<Self> {
        Ok(Self { steps: file::read(registry, text, settings)? })
    }

    /// Adds the stages of `other` after these.
    pub fn append(&mut self, other: Self) {
        self.steps.extend(other.steps);
    }

    /// The keys that a pipeline takes for a stage besides the stage's own.
    pub(crate) fn common_parameters(stage: &StageInfo) -> Vec<Parameter> {
        step::common_parameters(stage)
    }

    /// Whether every stage keeps within the tolerance by itself.
    pub(crate) fn is_bounded(&self) -> bool {
        self.steps.iter().all(|step| step.stage.info().bounded)
    }

    /// Runs every stage on `document`.
    pub fn run(&self, document: &mut Document, settings: &Settings, log: &mut Log) -> Result<Summary> {
        // One stage knows its own deviation; several are measured against a copy, so errors cannot pile up.
        let mut original = (self.steps.len() > 1).then(|| document.clone());
        self.run_beside(document, original.as_mut(), settings, log)
    }

    /// Like [`Pipeline::run`], for a caller that keeps a copy of `document` as `original`. A `transform`
    /// stage moves that too, so that the two can be laid over each other.
    pub(crate) fn run_beside(
        &self,
        document: &mut Document,
        mut original: Option<&mut Document>,
        settings: &Settings,
        log: &mut Log,
    ) -> Result<Summary> {
        let chosen = settings.selection.resolve(document)?;
        if self.steps.is_empty() {
            return Ok(Summary::before(document, settings));
        }
        original.iter_mut().for_each(|original| drop(chosen.pin(original)));
        let settings = Settings { selection: chosen.pin(document), ..settings.clone() };
        let summary = self.fold(document, original.as_deref_mut(), settings, log);
        original.into_iter().chain([document]).for_each(Selection::unpin);
        summary
    }

    fn fold(
        &self,
        document: &mut Document,
        mut original: Option<&mut Document>,
        mut settings: Settings,
        log: &mut Log,
    ) -> Result<Summary> {
        let mut summary = Summary::before(document, &settings);
        let mut census = Census::of(document, &settings);
        for step in &self.steps {
            let selection = step.selection.resolve_and_explain(document, log)?;
            log.extend(step.idle_joints(document));
            let own = step.settings(&settings, document, summary.tolerance_used);
            let mut context = Context::new(step.stage.info(), &step.arguments, own.clone(), log);
            context.selection = selection;
            context.joints = step.joints.as_deref();
            context.original = original.as_deref_mut();
            step.stage.run(document, &mut context)?;
            let Context { summary: done, rescaled, .. } = context;
            let share = done.tolerance_used * tolerance_ratio(&own, &settings, document);
            if let Some(factor) = rescaled {
                rescale(&mut settings.tolerance, factor);
                rescale(&mut document.default_tolerance, factor);
                summary.deviation *= factor;
            }
            let before = std::mem::replace(&mut census, Census::of(document, &settings));
            summary.add(done, share, &before, &census);
        }
        summary.after(document, &settings);
        let moves = summary.stages.iter().filter(|stage| stage.deviation > 0.0).count();
        if let Some(original) = original.filter(|_| moves > 1) {
            // The stages' sum is a bound too, and the better one where a stage added or dropped whole pieces.
            let measured = distance(original, document, summary.tolerance);
            summary.deviation = summary.deviation.min(measured.deviation);
            summary.tolerance_used = summary.tolerance_used.min(measured.tolerance_used);
        }
        self.warn_of_excess(&summary, &settings, log);
        Ok(summary)
    }

    fn warn_of_excess(&self, summary: &Summary, settings: &Settings, log: &mut Log) {
        // With no tolerance given, only stages that each keep to the default can let the user down together.
        let expected = settings.tolerance.is_some() || self.steps.len() > 1 && self.is_bounded();
        let promised = expected && self.steps.iter().all(|step| !matches!(step.allowance, Allowance::Own(_)));
        if promised && summary.tolerance_used > 1.0 + ACCURACY {
            let (length, times) =
                (describe_length(summary.deviation), describe_length(summary.tolerance_used));
            let cause =
                format!("the result lies up to {length} from the original, {times} times the tolerance");
            let warning = Diagnostic::warning(DiagnosticKind::Lost, cause);
            log.push(match self.steps.len() {
                1 => warning,
                _ => warning.remedy(
                    "each stage may use the whole tolerance; in `convert`, their `tolerance` keys share it out",
                ),
            });
        }
    }
}

/// A stage's tolerance over the run's. Between a length and a percentage, it is the largest for any chain.
fn tolerance_ratio(stage: &Settings, run: &Settings, document: &Document) -> f64 {
    let [own, whole] = [stage, run].map(|settings| settings.tolerance_for(document));
    let sizes =
        document.chains.iter().take_while(|_| own != whole).map(Chain::size).filter(|size| *size > 0.0);
    let ratios = sizes.map(|size| own.resolve(document.units, size) / whole.resolve(document.units, size));
    ratios.reduce(f64::max).unwrap_or(1.0)
}

/// A bare tolerance is a length in the input, so it grows with the drawing.
fn rescale(tolerance: &mut Option<Tolerance>, factor: f64) {
    if let Some(Tolerance::Absolute(length)) = tolerance {
        *length *= factor;
    }
}
