//! `formats` and `stages`: the plugins, with their parameters.

use std::process::ExitCode;

use fairline_model::{FormatInfo, Parameter, ParameterKind, Result};
use serde_json::{Value, json};

use super::args::ListArgs;
use super::console::print;
use super::format_flags::meanings;
use super::wording::{help, value_form};
use crate::{Pipeline, Registry, StageInfo};

/// The column at which descriptions start, and their width, so that a list fits in 100 columns.
const INDENT: usize = 26;
const WIDTH: usize = 74;

pub fn formats(registry: &Registry, args: &ListArgs) -> Result<ExitCode> {
    let formats: Vec<_> = match &args.name {
        Some(name) => vec![registry.format(name)?.info()],
        None => registry.formats().map(|format| format.info()).collect(),
    };
    let as_json = |info: &FormatInfo| {
        json!({
            "name": info.name,
            "summary": info.summary,
            "extensions": info.extensions,
            "reads": info.reads,
            "writes": info.writes,
            "tolerance": info.tolerance.to_string(),
            "read_parameters": parameters_json(info.read_parameters),
            "write_parameters": parameters_json(info.write_parameters),
        })
    };
    if args.json {
        return print(&format!("{:#}\n", Value::from_iter(formats.iter().map(as_json))));
    }
    let entry = |info: &FormatInfo| {
        let access = match (info.reads, info.writes) {
            (true, true) => format!("Read and written; default tolerance {}", info.tolerance),
            (true, false) => format!("Read only; default tolerance {}", info.tolerance),
            (false, _) => "Written only".into(),
        };
        (info.name.to_owned(), format!("{}\n.{}\n{access}", info.summary, info.extensions.join(" .")))
    };
    let options = |title: &str, side: fn(&FormatInfo) -> &'static [Parameter]| {
        let declared =
            formats.iter().flat_map(|info| side(info).iter().map(|parameter| (info.name, *parameter)));
        let entry = |(parameter, formats): &(Parameter, String)| {
            (format!("--{}", usage(parameter, " ")), format!("{formats}: {}", help(parameter)))
        };
        section(title, meanings(declared).iter().map(entry))
    };
    let reading = options("Options for reading", |info| info.read_parameters);
    let writing = options("Options for writing", |info| info.write_parameters);
    print(&[section("Formats", formats.iter().map(entry)), reading, writing].concat())
}

pub fn stages(registry: &Registry, args: &ListArgs) -> Result<ExitCode> {
    let stages: Vec<_> = match &args.name {
        Some(name) => vec![registry.stage(name)?.info()],
        None => registry.stages().map(|stage| stage.info()).collect(),
    };
    if args.json {
        let as_json = |info: &StageInfo| {
            let parameters = parameters_json(&[info.parameters, &Pipeline::common_parameters(info)].concat());
            json!({"name": info.name, "summary": info.summary, "bounded": info.bounded, "parameters": parameters})
        };
        return print(&format!("{:#}\n", Value::from_iter(stages.iter().map(as_json))));
    }
    let universal = Pipeline::common_parameters(&StageInfo::new("", "", &[]));
    let section = |title: &str, parameters: &[Parameter]| match parameters {
        [] => format!("{title}\n\n"),
        _ => section(title, parameters.iter().map(|parameter| (usage(parameter, "="), help(parameter)))),
    };
    let as_text = |info: &StageInfo| {
        let mut parameters = [info.parameters, &Pipeline::common_parameters(info)].concat();
        parameters.retain(|parameter| !universal.contains(parameter));
        section(&format!("{}: {}", info.name, info.summary), &parameters)
    };
    let text =
        stages.iter().map(as_text).collect::<String>() + &section("Every stage also takes", &universal);
    print(&(text + "Run them with `fairline convert IN -o OUT --stage NAME:KEY=VALUE,...`.\n"))
}

fn usage(parameter: &Parameter, separator: &str) -> String {
    match parameter.kind {
        ParameterKind::Flag if parameter.default != Some("true") => parameter.name.into(),
        kind => format!("{}{separator}{}", parameter.name, value_form(kind)),
    }
}

/// Terms with their descriptions beside them, under `title`; nothing if there are none.
fn section(title: &str, entries: impl Iterator<Item = (String, String)>) -> String {
    let margin = format!("\n{:INDENT$}", "");
    let entry = |(term, description): (String, String)| {
        let gap = if term.len() + 4 > INDENT { &margin } else { &margin[term.len() + 3..] };
        format!("  {term}{gap}{}\n", description.lines().flat_map(wrap).collect::<Vec<_>>().join(&margin))
    };
    let body: String = entries.map(entry).collect();
    if body.is_empty() { body } else { format!("{title}\n{body}\n") }
}

fn wrap(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.len() + 1 + word.len() <= WIDTH => *line = format!("{line} {word}"),
            _ => lines.push(word.into()),
        }
    }
    lines
}

fn parameters_json(parameters: &[Parameter]) -> Value {
    let as_json = |parameter: &Parameter| {
        let value = match parameter.kind {
            ParameterKind::Choice(words) => words.join("|"),
            kind => value_form(kind),
        };
        json!({"name": parameter.name, "value": value, "help": parameter.help, "default": parameter.default})
    };
    parameters.iter().map(as_json).collect()
}
