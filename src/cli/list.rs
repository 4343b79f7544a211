//! The verbs that describe fairline itself: `formats`, `stages`, `completions` and `man`.

use std::io;
use std::process::ExitCode;

use fairline::model::{Diagnostic, FormatInfo, Parameter, ParameterKind, Result};
use fairline::{Pipeline, Registry, StageInfo};
use serde_json::{Value, json};

use super::args::{ListArgs, command};
use super::console::Console;
use super::wording::{table, value_form};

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
    let as_text = |info: &FormatInfo| {
        let access = match (info.reads, info.writes) {
            (true, true) => format!("read and written; default tolerance {}", info.tolerance),
            (true, false) => format!("read only; default tolerance {}", info.tolerance),
            (false, _) => "written only".into(),
        };
        let flags = |parameters: &'static [Parameter], when: &'static str| {
            parameters.iter().map(move |parameter| {
                vec![format!("  --{}", usage(parameter, " ")), format!("{when}: {}", help(parameter))]
            })
        };
        let rows: Vec<_> =
            flags(info.read_parameters, "reading").chain(flags(info.write_parameters, "writing")).collect();
        let title = format!("{}: {}\n  .{}; {access}", info.name, info.summary, info.extensions.join(" ."));
        [vec![title], table(&rows)].concat().join("\n")
    };
    match args.json {
        true => print(&format!("{:#}\n", Value::from_iter(formats.iter().map(as_json)))),
        false => print(&(formats.iter().map(as_text).collect::<Vec<_>>().join("\n\n") + "\n")),
    }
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
    let section = |title: String, parameters: &[Parameter]| {
        let rows: Vec<_> = parameters
            .iter()
            .map(|parameter| vec![format!("  {}", usage(parameter, "=")), help(parameter)])
            .collect();
        [vec![title], table(&rows)].concat().join("\n") + "\n\n"
    };
    let as_text = |info: &StageInfo| {
        let mut parameters = [info.parameters, &Pipeline::common_parameters(info)].concat();
        parameters.retain(|parameter| !universal.contains(parameter));
        section(format!("{}: {}", info.name, info.summary), &parameters)
    };
    let text = stages.iter().map(as_text).collect::<String>()
        + &section("Every stage also takes".into(), &universal);
    print(&(text + "Run them with `fairline convert IN -o OUT --stage NAME:KEY=VALUE,...`.\n"))
}

pub fn completions(registry: &Registry, shell: clap_complete::Shell) -> Result<ExitCode> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command(registry), "fairline", &mut script);
    print(&String::from_utf8_lossy(&script))
}

/// One page with every verb, since only one can be piped to `man`.
pub fn man(registry: &Registry) -> Result<ExitCode> {
    let render = || -> io::Result<Vec<u8>> {
        let mut command = command(registry).disable_help_subcommand(true);
        command.build();
        let (mut page, top) = (Vec::new(), clap_mangen::Man::new(command.clone()));
        top.render_title(&mut page)?;
        top.render_name_section(&mut page)?;
        top.render_synopsis_section(&mut page)?;
        let preformatted = |title: &str, text: String| {
            let lines =
                text.lines().map(|line| format!("\\&{}\n", line.replace('\\', "\\e").replace('-', "\\-")));
            format!(".SH \"{title}\"\n.nf\n{}.fi\n", lines.collect::<String>())
        };
        page.extend(preformatted("OVERVIEW", help_text(&command)).bytes());
        for verb in command.get_subcommands() {
            page.extend(
                preformatted(&format!("FAIRLINE {}", verb.get_name().to_uppercase()), help_text(verb))
                    .bytes(),
            );
        }
        Ok(page)
    };
    print(&String::from_utf8_lossy(&render().map_err(|error| Diagnostic::error(error.to_string()))?))
}

/// Wrapped to fit a man page's margins in 80 columns.
fn help_text(command: &clap::Command) -> String {
    command.clone().term_width(72).next_line_help(true).render_help().to_string()
}

fn print(text: &str) -> Result<ExitCode> {
    Console::default().write(io::stdout(), text);
    Ok(ExitCode::SUCCESS)
}

fn usage(parameter: &Parameter, separator: &str) -> String {
    match parameter.kind {
        ParameterKind::Flag if parameter.default != Some("true") => parameter.name.into(),
        kind => format!("{}{separator}{}", parameter.name, value_form(kind)),
    }
}

fn help(parameter: &Parameter) -> String {
    parameter
        .default
        .map_or(parameter.help.into(), |default| format!("{} [default: {default}]", parameter.help))
}

fn parameters_json(parameters: &[Parameter]) -> Value {
    let as_json = |parameter: &Parameter| json!({"name": parameter.name, "value": value_form(parameter.kind), "help": parameter.help, "default": parameter.default});
    parameters.iter().map(as_json).collect()
}
