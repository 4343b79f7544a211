//! One stage with its arguments, and the `NAME:KEY=VALUE,...` form of it.

use std::ops::RangeInclusive;
use std::sync::Arc;

use fairline_model::{
    Arguments, Chain, Diagnostic, DiagnosticKind, Document, Log, Parameter, ParameterKind, Result, Tolerance,
};

use crate::select::number_range;
use crate::{Registry, Selection, Settings, Stage, StageInfo};

pub(super) const SELECT: Parameter = Parameter::new(
    "select",
    ParameterKind::Text("PATTERN,..."),
    "Work only on these chains, as with --select",
);
pub(super) const CORNER_ANGLE: Parameter =
    Parameter::new("corner-angle", ParameterKind::Number, "This stage's own corner angle, in degrees");
const TOLERANCE: Parameter = Parameter::new(
    "tolerance",
    ParameterKind::Text("LENGTH|rest"),
    "This stage's own tolerance, or what earlier stages have left of the run's",
);
const JOINT: Parameter = Parameter::new(
    "joint",
    ParameterKind::Text("N,N-M,..."),
    "Work only on these joints, as `fairline check` numbers them",
);

/// What `tolerance=rest` gets even if earlier stages used all: with none, a stage could do nothing.
const LEAST_REST: f64 = 0.1;

/// How far one stage may move a curve.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Allowance {
    /// The run's tolerance.
    Whole,
    /// What earlier stages have left of that.
    Rest,
    Own(Tolerance),
}

#[derive(Clone)]
pub(super) struct Step {
    pub stage: Arc<dyn Stage>,
    pub arguments: Arguments,
    pub selection: Selection,
    pub joints: Option<Vec<RangeInclusive<usize>>>,
    pub allowance: Allowance,
    corner_angle: Option<f64>,
}

/// A stage's own parameter hides a common one of the same name.
pub(super) fn common_parameters(stage: &StageInfo) -> Vec<Parameter> {
    let common = [SELECT, TOLERANCE, CORNER_ANGLE].into_iter().chain(stage.by_joint.then_some(JOINT));
    common.filter(|common| stage.parameters.iter().all(|own| own.name != common.name)).collect()
}

impl Step {
    pub fn parse(registry: &Registry, text: &str) -> Result<Self> {
        let (name, list) = text.split_once(':').unwrap_or((text, ""));
        let stage =
            registry.stage(name.trim()).map_err(|error| match name.trim().contains([',', '=', ' ']) {
                true => error.remedy("write NAME:KEY=VALUE,KEY=VALUE, with one --stage for each stage"),
                false => error,
            })?;
        let given = split_arguments(list, &stage.info());
        Self::new(stage, &given)
    }

    pub fn new(stage: Arc<dyn Stage>, given: &[(String, String)]) -> Result<Self> {
        let name = stage.info().name;
        Self::checked(stage, given).map_err(|error| error.within(format!("stage `{name}`")))
    }

    fn checked(stage: Arc<dyn Stage>, given: &[(String, String)]) -> Result<Self> {
        let info = stage.info();
        let common = common_parameters(&info);
        let pairs = given.iter().map(|(key, value)| (key.as_str(), value.as_str()));
        let parameters = [info.parameters, &common].concat();
        require_one_value_each(given, &parameters)?;
        let arguments = Arguments::parse(&parameters, pairs)?;
        stage.validate(&arguments)?;
        let text =
            |parameter: Parameter| arguments.text(parameter.name).filter(|_| common.contains(&parameter));
        Ok(Self {
            selection: Selection::new(text(SELECT)),
            joints: text(JOINT).map(joint_ranges).transpose()?,
            allowance: match text(TOLERANCE) {
                None => Allowance::Whole,
                Some("rest") => Allowance::Rest,
                Some(length) => Allowance::Own(length.parse()?),
            },
            corner_angle: text(CORNER_ANGLE).map(Settings::parse_corner_angle).transpose()?,
            stage,
            arguments,
        })
    }

    /// The run's settings with this stage's own in their place. Earlier stages have `used` that share of
    /// the run's tolerance.
    pub fn settings(&self, run: &Settings, document: &Document, used: f64) -> Settings {
        let tolerance = match self.allowance {
            Allowance::Whole => run.tolerance,
            Allowance::Rest => Some(scaled(run.tolerance_for(document), (1.0 - used).max(LEAST_REST))),
            Allowance::Own(tolerance) => Some(tolerance),
        };
        Settings { tolerance, corner_angle: self.corner_angle.unwrap_or(run.corner_angle), ..run.clone() }
    }

    /// A warning for each chosen joint that no chain of `document` has.
    pub fn idle_joints(&self, document: &Document) -> Log {
        let has = |chain: &Chain, range: &RangeInclusive<usize>| {
            usize::from(!chain.closed).max(*range.start())
                < chain.segments.len().min(range.end().saturating_add(1))
        };
        let ranges = self.joints.iter().flatten().filter(|_| document.point_sets.is_empty());
        let idle = ranges.filter(|range| !document.chains.iter().any(|chain| has(chain, range)));
        let warn = |range: &RangeInclusive<usize>| {
            Diagnostic::warning(DiagnosticKind::Skipped, format!("no chain has a joint {}", range.start()))
                .within(format!("stage `{}`", self.stage.info().name))
                .remedy("`fairline check --all` lists the joints with their numbers")
        };
        idle.map(warn).collect()
    }
}

/// `tolerance` times `factor`, in the same units.
pub(crate) fn scaled(tolerance: Tolerance, factor: f64) -> Tolerance {
    match tolerance {
        Tolerance::Absolute(length) => Tolerance::Absolute(length * factor),
        Tolerance::Physical(length, units) => Tolerance::Physical(length * factor, units),
        Tolerance::Percent(percent) => Tolerance::Percent(percent * factor),
        other => other,
    }
}

/// An error for a key that has no value, or two.
fn require_one_value_each(given: &[(String, String)], parameters: &[Parameter]) -> Result<()> {
    for (place, (key, value)) in given.iter().enumerate() {
        if given[..place].iter().any(|(earlier, _)| earlier == key) {
            return Err(
                Diagnostic::error(format!("`{key}` is given twice")).remedy("keep one, or repeat the stage")
            );
        }
        if value.is_empty() && parameters.iter().any(|parameter| parameter.name == key) {
            return Err(
                Diagnostic::error(format!("`{key}` has no value")).remedy(format!("write {key}=VALUE"))
            );
        }
    }
    Ok(())
}

/// A piece with no `=` continues a list, as in `move=1,2`; otherwise it is a flag, which it sets.
fn split_arguments(list: &str, stage: &StageInfo) -> Vec<(String, String)> {
    let parameters = [stage.parameters, &common_parameters(stage)].concat();
    let kind = |name: &str| parameters.iter().find(|known| known.name == name).map(|known| known.kind);
    let mut given: Vec<(String, String)> = Vec::new();
    for piece in list.split(',').map(str::trim).filter(|piece| !piece.is_empty()) {
        match (piece.split_once('='), given.last_mut()) {
            (Some((key, value)), _) => given.push((key.trim().into(), value.trim().into())),
            (None, _) if kind(piece) == Some(ParameterKind::Flag) => {
                given.push((piece.into(), "true".into()))
            }
            (None, Some((key, value))) if matches!(kind(key), Some(ParameterKind::Text(_))) => {
                *value = format!("{value},{piece}");
            }
            (None, _) => given.push((piece.into(), String::new())),
        }
    }
    given
}

fn joint_ranges(text: &str) -> Result<Vec<RangeInclusive<usize>>> {
    text.split(',').map(number_range).collect::<Option<_>>().ok_or_else(|| {
        Diagnostic::error(format!("`joint` cannot be `{text}`"))
            .remedy("give numbers or ranges, such as 1,4-6")
    })
}
