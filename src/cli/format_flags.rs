//! Flags made from the parameters that formats declare, so that a new format needs no change here.

use std::collections::BTreeMap;

use clap::{Arg, ArgAction, ArgMatches, Command};
use fairline_model::{Arguments, Parameter, ParameterKind, Result};

use super::wording::{help, value_form};
use crate::Registry;

/// Keeps a format's flags apart from the command's own.
const ID_PREFIX: &str = "format-";
/// More formats than this with one option are variants of the first.
const MAX_NAMED_FORMATS: usize = 4;

/// The flags that were given. Each goes to every format that takes its value.
pub struct FormatFlags(BTreeMap<&'static str, String>);

/// One format's declaration of a parameter.
struct Declaration {
    format: &'static str,
    parameter: Parameter,
    writing: bool,
}

fn declarations(registry: &Registry) -> BTreeMap<&'static str, Vec<Declaration>> {
    let mut by_name: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for info in registry.formats().map(|format| format.info()) {
        for (parameters, writing) in [(info.read_parameters, false), (info.write_parameters, true)] {
            for &parameter in parameters {
                by_name.entry(parameter.name).or_default().push(Declaration {
                    format: info.name,
                    parameter,
                    writing,
                });
            }
        }
    }
    by_name
}

/// Adds the readers' flags to a verb that reads, and the writers' to one that writes.
pub fn add(mut verb: Command, registry: &Registry) -> Command {
    let has = |verb: &Command, name: &str| verb.get_arguments().any(|flag| flag.get_long() == Some(name));
    let (reads, writes) = (has(&verb, "from"), has(&verb, "output"));
    for (name, mut declared) in declarations(registry) {
        declared.retain(|declaration| if declaration.writing { writes } else { reads });
        if !declared.is_empty() && !has(&verb, name) {
            verb = verb.arg(flag(name, &declared));
        }
    }
    verb
}

/// Each distinct parameter among those that formats declare, with the formats that do.
pub fn meanings(declared: impl Iterator<Item = (&'static str, Parameter)>) -> Vec<(Parameter, String)> {
    let mut meanings: Vec<(Parameter, Vec<&str>)> = Vec::new();
    for (format, parameter) in declared {
        match meanings.iter_mut().find(|(known, _)| *known == parameter) {
            Some((_, formats)) if formats.contains(&format) => {}
            Some((_, formats)) => formats.push(format),
            None => meanings.push((parameter, vec![format])),
        }
    }
    let named = |formats: Vec<&str>| match formats.len() {
        ..=MAX_NAMED_FORMATS => formats.join(", "),
        _ => format!("{} and others", formats[0]),
    };
    meanings.into_iter().map(|(parameter, formats)| (parameter, named(formats))).collect()
}

fn flag(name: &'static str, declared: &[Declaration]) -> Arg {
    let meanings = meanings(declared.iter().map(|declaration| (declaration.format, declaration.parameter)));
    let line = |(parameter, formats): &(Parameter, String)| format!("{formats}: {}", help(parameter));
    let flag = Arg::new(format!("{ID_PREFIX}{name}"))
        .long(name)
        .action(ArgAction::Set)
        .help(meanings.iter().map(line).collect::<Vec<_>>().join("\n"))
        .help_heading(if declared[0].writing { "Writing some formats" } else { "Reading some formats" })
        .hide_short_help(true);
    match meanings[..] {
        [(Parameter { kind: ParameterKind::Flag, default: None | Some("false"), .. }, _), ..] => {
            flag.num_args(0).default_missing_value("true")
        }
        [(Parameter { kind, .. }, _)] => flag.value_name(value_form(kind)).allow_hyphen_values(true),
        _ => flag.value_name("VALUE").allow_hyphen_values(true),
    }
}

impl FormatFlags {
    /// An error if no format takes a value.
    pub fn given(registry: &Registry, matches: &ArgMatches) -> Result<Self> {
        let mut given = BTreeMap::new();
        for (name, declared) in declarations(registry) {
            let Ok(Some(value)) = matches.try_get_one::<String>(&format!("{ID_PREFIX}{name}")) else {
                continue;
            };
            let checks = declared.iter().map(|declaration| check(&declaration.parameter, value));
            checks.reduce(|first, next| if next.is_ok() { next } else { first }).transpose()?;
            given.insert(name, value.clone());
        }
        Ok(Self(given))
    }

    /// Passes one of the command's own flags on to the formats that declare its name.
    pub fn insert(&mut self, name: &'static str, value: String) {
        self.0.insert(name, value);
    }

    /// The values for a reader's or a writer's `parameters`.
    pub fn arguments(&self, parameters: &[Parameter]) -> Result<Arguments> {
        let given = self.0.iter().map(|(name, value)| (*name, value.as_str()));
        Arguments::parse(parameters, given.filter(|(name, value)| takes(parameters, name, value)))
    }

    /// The flags that are none of `parameters`.
    pub fn unused<'a>(&'a self, parameters: &'a [Parameter]) -> impl Iterator<Item = &'static str> + 'a {
        self.0.iter().filter(|(name, value)| !takes(parameters, name, value)).map(|(name, _)| *name)
    }
}

fn takes(parameters: &[Parameter], name: &str, value: &str) -> bool {
    parameters.iter().any(|parameter| parameter.name == name && check(parameter, value).is_ok())
}

fn check(parameter: &Parameter, value: &str) -> Result<()> {
    Arguments::parse(&[*parameter], [(parameter.name, value)]).map(drop)
}
