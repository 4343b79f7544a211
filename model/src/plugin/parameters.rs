//! Named options: declared once, then listed, parsed and checked from that declaration.

use std::collections::BTreeMap;
use std::str::FromStr;

use crate::{Diagnostic, Result, Tolerance};

/// Names less alike than this, by edit distance, are not offered as a correction.
const MIN_LIKENESS: f64 = 0.4;

/// The values that a parameter takes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum ParameterKind {
    /// `true` or `false`.
    Flag,
    /// A whole number, zero or more.
    Count,
    /// A finite number.
    Number,
    /// A [`Tolerance`].
    Tolerance,
    /// One of these words.
    Choice(&'static [&'static str]),
    /// Text that its owner parses; this is its form as help shows it, such as `X,Y[,Z]`.
    Text(&'static str),
}

/// One option of a format or a stage.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// In lower case, with hyphens.
    pub name: &'static str,
    /// What it takes.
    pub kind: ParameterKind,
    /// One line for the user.
    pub help: &'static str,
    /// The value that [`Arguments::parse`] gives it if the user gives none.
    pub default: Option<&'static str>,
}

impl Parameter {
    /// A parameter with no default.
    pub const fn new(name: &'static str, kind: ParameterKind, help: &'static str) -> Self {
        Self { name, kind, help, default: None }
    }

    /// Sets the default.
    pub const fn or(self, default: &'static str) -> Self {
        Self { default: Some(default), ..self }
    }

    fn check(&self, value: &str) -> Result<()> {
        let expected = match self.kind {
            ParameterKind::Flag if value.parse::<bool>().is_err() => "true or false".into(),
            ParameterKind::Count if value.parse::<usize>().is_err() => "a whole number".into(),
            ParameterKind::Number if !value.parse().is_ok_and(f64::is_finite) => "a number".into(),
            ParameterKind::Tolerance => return value.parse::<Tolerance>().map(drop),
            ParameterKind::Choice(words) if !words.contains(&value) => words.join(" or "),
            _ => return Ok(()),
        };
        Err(Diagnostic::error(format!("`{}` cannot be `{value}`", self.name))
            .remedy(format!("give {expected}")))
    }
}

/// Checked values for some parameters.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Arguments(BTreeMap<&'static str, String>);

impl Arguments {
    /// Checks the `given` names and values against `parameters`, and adds the defaults.
    pub fn parse<'a>(
        parameters: &[Parameter],
        given: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Result<Self> {
        let mut values: BTreeMap<_, _> =
            parameters.iter().filter_map(|p| Some((p.name, p.default?.to_owned()))).collect();
        for (name, value) in given {
            let parameter =
                parameters.iter().find(|p| p.name == name).ok_or_else(|| unknown(name, parameters))?;
            parameter.check(value)?;
            values.insert(parameter.name, value.to_owned());
        }
        Ok(Self(values))
    }

    /// The value as given.
    pub fn text(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(String::as_str)
    }

    /// The value as the type of its kind: `bool`, `usize`, `f64` or [`Tolerance`].
    pub fn get<T: FromStr>(&self, name: &str) -> Option<T> {
        self.text(name)?.parse().ok()
    }

    /// Whether a flag is set.
    pub fn flag(&self, name: &str) -> bool {
        self.get(name).unwrap_or(false)
    }
}

fn unknown(name: &str, parameters: &[Parameter]) -> Diagnostic {
    let names: Vec<_> = parameters.iter().map(|p| p.name).collect();
    Diagnostic::error(format!("there is no parameter `{name}`")).remedy(
        match nearest_name(name, names.iter().copied()) {
            Some(nearest) => format!("did you mean `{nearest}`?"),
            None if names.is_empty() => "it takes no parameters".into(),
            None => format!("the parameters are {}", names.join(", ")),
        },
    )
}

/// The one of `names` that `misspelt` most likely means, if any is like it.
pub fn nearest_name<'a>(misspelt: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let scored = names.into_iter().map(|name| (strsim::normalized_damerau_levenshtein(misspelt, name), name));
    scored
        .filter(|(likeness, _)| *likeness >= MIN_LIKENESS)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, name)| name)
}
