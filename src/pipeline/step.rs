//! One stage with its arguments, and the `NAME:KEY=VALUE,...` form of it.

use std::ops::RangeInclusive;
use std::sync::Arc;

use fairline_model::{Arguments, Diagnostic, Parameter, ParameterKind, Result, Tolerance};

use crate::select::number_range;
use crate::{Registry, Selection, Settings, Stage, StageInfo};

pub(super) const SELECT: Parameter = Parameter::new(
    "select",
    ParameterKind::Text("PATTERN,..."),
    "Work only on these chains, as with --select",
);
pub(super) const TOLERANCE: Parameter =
    Parameter::new("tolerance", ParameterKind::Tolerance, "This stage's own tolerance");
pub(super) const CORNER_ANGLE: Parameter =
    Parameter::new("corner-angle", ParameterKind::Number, "This stage's own corner angle, in degrees");
const JOINT: Parameter = Parameter::new(
    "joint",
    ParameterKind::Text("N,N-M,..."),
    "Work only on these joints, as `fairline check` numbers them",
);

#[derive(Clone)]
pub(super) struct Step {
    pub stage: Arc<dyn Stage>,
    pub arguments: Arguments,
    pub selection: Selection,
    pub joints: Option<Vec<RangeInclusive<usize>>>,
    pub tolerance: Option<Tolerance>,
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
        let stage = registry.stage(name.trim())?;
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
        let arguments = Arguments::parse(&[info.parameters, &common].concat(), pairs)?;
        stage.validate(&arguments)?;
        let text =
            |parameter: Parameter| arguments.text(parameter.name).filter(|_| common.contains(&parameter));
        Ok(Self {
            selection: Selection::new(text(SELECT)),
            joints: text(JOINT).map(joint_ranges).transpose()?,
            tolerance: text(TOLERANCE).map(str::parse).transpose()?,
            corner_angle: text(CORNER_ANGLE).map(Settings::parse_corner_angle).transpose()?,
            stage,
            arguments,
        })
    }

    /// The run's settings with this stage's own in their place.
    pub fn settings(&self, run: &Settings) -> Settings {
        Settings {
            tolerance: self.tolerance.or(run.tolerance),
            corner_angle: self.corner_angle.unwrap_or(run.corner_angle),
            ..run.clone()
        }
    }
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
