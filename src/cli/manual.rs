//! `completions` and `man`, both made from the flags.

use std::io;
use std::process::ExitCode;

use clap::Command;
use clap::builder::PossibleValuesParser;
use clap_mangen::Man;
use fairline_model::{Diagnostic, FormatInfo, Result};

use super::args::command;
use super::console::print;
use crate::Registry;

pub fn completions(registry: &Registry, shell: clap_complete::Shell) -> Result<ExitCode> {
    let formats = |able: fn(&FormatInfo) -> bool| {
        registry.formats().map(|format| format.info()).filter(able).map(|info| info.name).collect::<Vec<_>>()
    };
    // These flags take more than the bare names, so only the script may know them as their values.
    let names = [
        ("from", formats(|info| info.reads)),
        ("to", formats(|info| info.writes)),
        ("stage", registry.stages().map(|stage| stage.info().name).collect()),
    ];
    let offer = |flag: clap::Arg| match names.iter().find(|(id, _)| flag.get_id() == id) {
        Some((_, names)) => flag.value_parser(PossibleValuesParser::new(names)),
        None => flag,
    };
    let mut command = command(registry).mut_subcommands(|verb| verb.mut_args(offer));
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "fairline", &mut script);
    print(&String::from_utf8_lossy(&script))
}

/// One page with every verb, since only one can be piped to `man`.
pub fn man(registry: &Registry) -> Result<ExitCode> {
    let mut command = command(registry).disable_help_subcommand(true);
    command.build();
    let top = Man::new(command.clone());
    let mut page = roff(&top, &[Man::render_title, Man::render_name_section, Man::render_synopsis_section])?;
    page += &examples(&command);
    for verb in command.get_subcommands() {
        let usage = verb.clone().render_usage().to_string();
        let about = verb.get_about().map(ToString::to_string).unwrap_or_default();
        let options = roff(&Man::new(verb.clone()), &[Man::render_options_section])?;
        page += &format!(".SH \"FAIRLINE {}\"\n{}.PP\n", verb.get_name().to_uppercase(), escaped(&about));
        page += &format!(
            ".nf\n{}.fi\n{}{}",
            escaped(&usage),
            options.replace("\n.SH ", "\n.SS "),
            examples(verb)
        );
    }
    print(&page)
}

type Section = fn(&Man, &mut dyn io::Write) -> io::Result<()>;

fn roff(man: &Man, sections: &[Section]) -> Result<String> {
    let mut text = Vec::new();
    let rendered = sections.iter().try_for_each(|render| render(man, &mut text));
    rendered.map_err(|error| Diagnostic::error(error.to_string()))?;
    Ok(String::from_utf8_lossy(&text).into_owned())
}

/// The text that ends the help, with its headings as those of subsections.
fn examples(command: &Command) -> String {
    let text = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let section = |paragraph: &str| match paragraph.split_once(":\n") {
        Some((title, body)) => format!(".SS \"{}\"\n.nf\n{}.fi\n", title.to_uppercase(), escaped(body)),
        None => format!(".PP\n{}", escaped(paragraph)),
    };
    text.split("\n\n").map(section).collect()
}

fn escaped(text: &str) -> String {
    text.lines().map(|line| format!("\\&{}\n", line.replace('\\', "\\e").replace('-', "\\-"))).collect()
}
