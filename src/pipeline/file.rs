//! The TOML form of a pipeline.

use fairline_model::{Arguments, Diagnostic, Parameter, ParameterKind, Place, Result};
use toml::de::{DeTable, DeValue};

use super::step::{CORNER_ANGLE, SELECT, Step};
use crate::{Registry, Selection, Settings};

const TOLERANCE: Parameter = Parameter::new("tolerance", ParameterKind::Tolerance, "");
const STAGE: Parameter = Parameter::new("stage", ParameterKind::Text(""), "");

pub(super) fn read(registry: &Registry, text: &str, settings: &mut Settings) -> Result<Vec<Step>> {
    let placed = |error: Diagnostic, offset: usize| error.at(Place::of_offset(text.as_bytes(), offset));
    let table = DeTable::parse(text).map_err(|error| {
        placed(Diagnostic::error(error.message()), error.span().map_or(0, |span| span.start))
    })?;
    let mut steps = Vec::new();
    for (key, value) in table.get_ref() {
        match (key.get_ref().as_ref(), value.get_ref()) {
            ("stage", DeValue::Array(stages)) => {
                for stage in stages.iter() {
                    steps.push(
                        step(registry, stage.get_ref()).map_err(|error| placed(error, stage.span().start))?,
                    );
                }
            }
            (name, value) => set(settings, name, value).map_err(|error| placed(error, key.span().start))?,
        }
    }
    if steps.is_empty() {
        return Err(
            Diagnostic::error("the pipeline has no stage").remedy("add a [[stage]] table with a `name`")
        );
    }
    Ok(steps)
}

fn set(settings: &mut Settings, key: &str, value: &DeValue) -> Result<()> {
    if key == STAGE.name {
        return Err(Diagnostic::error("`stage` must be a list").remedy("begin each stage with [[stage]]"));
    }
    Arguments::parse(
        &[TOLERANCE, CORNER_ANGLE, SELECT, STAGE],
        [(key, &*as_text(key, value).unwrap_or_default())],
    )?;
    let text = as_text(key, value)?;
    match key {
        "tolerance" => settings.tolerance = Some(text.parse()?),
        "corner-angle" => settings.corner_angle = Settings::parse_corner_angle(&text)?,
        _ => settings.selection = Selection::new([text]),
    }
    Ok(())
}

fn step(registry: &Registry, entry: &DeValue) -> Result<Step> {
    let unnamed =
        || Diagnostic::error("this stage has no `name`").remedy("add a line such as name = \"smooth\"");
    let table = match entry {
        DeValue::String(text) => return Step::parse(registry, text),
        DeValue::Table(table) => table,
        _ => return Err(unnamed()),
    };
    let pairs = table
        .iter()
        .map(|(key, value)| Ok((key.get_ref().to_string(), as_text(key.get_ref(), value.get_ref())?)));
    let mut given = pairs.collect::<Result<Vec<_>>>()?;
    let (_, name) = given.remove(given.iter().position(|(key, _)| key == "name").ok_or_else(unnamed)?);
    Step::new(registry.stage(&name)?, &given)
}

/// A value as it would be written on the command line.
fn as_text(key: &str, value: &DeValue) -> Result<String> {
    Ok(match value {
        DeValue::String(text) => text.to_string(),
        DeValue::Integer(number) => number.to_string(),
        DeValue::Float(number) => number.to_string(),
        DeValue::Boolean(flag) => flag.to_string(),
        DeValue::Array(items) => {
            items.iter().map(|item| as_text(key, item.get_ref())).collect::<Result<Vec<_>>>()?.join(",")
        }
        _ => {
            return Err(Diagnostic::error(format!(
                "`{key}` must be a number, a string, a boolean or a list"
            )));
        }
    })
}
