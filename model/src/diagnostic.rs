//! Errors, warnings and notes: file, place, cause and remedy. Libraries return them; only the command prints.

use std::fmt;
use std::ops::Deref;

/// A result whose error is a [`Diagnostic`].
pub type Result<T, E = Diagnostic> = std::result::Result<T, E>;

/// How much a diagnostic matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// For information.
    Note,
    /// The result may not be what the user wanted; `--strict` fails on it.
    Warning,
    /// The work could not be done.
    Error,
}

/// What a diagnostic is about, for callers to match on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DiagnosticKind {
    /// Input or usage that breaks the rules.
    Invalid,
    /// Input beyond one of the [`limits`](crate::limits).
    Limit,
    /// One reading was taken of something ambiguous.
    Assumed,
    /// Something was not read, or was left alone.
    Skipped,
    /// The target cannot hold something, or holds it only approximately.
    Lost,
    /// A joint is still not G2.
    Unmended,
}

/// A line and a column of a text, both counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    /// The line.
    pub line: usize,
    /// The column.
    pub column: usize,
}

impl Place {
    /// Where the byte at `offset` of `text` is. Takes time in proportion to `offset`.
    pub fn of_offset(text: &[u8], offset: usize) -> Self {
        let before = &text[..offset.min(text.len())];
        let column = before.iter().rev().take_while(|byte| **byte != b'\n').count() + 1;
        Self { line: before.iter().filter(|byte| **byte == b'\n').count() + 1, column }
    }
}

/// The fields of a [`Diagnostic`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Details {
    /// How much it matters.
    pub severity: Severity,
    /// What it is about.
    pub kind: DiagnosticKind,
    /// The file's name as the user gave it.
    pub file: Option<String>,
    /// Where in the file.
    pub place: Option<Place>,
    /// The thing at fault, in the format's own terms.
    pub within: Option<String>,
    /// What is wrong.
    pub cause: String,
    /// What to do about it.
    pub remedy: Option<String>,
}

/// One message for the user. Its fields are those of [`Details`].
#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic(Box<Details>);

impl Diagnostic {
    fn new(severity: Severity, kind: DiagnosticKind, cause: String) -> Self {
        Self(Box::new(Details { severity, kind, file: None, place: None, within: None, cause, remedy: None }))
    }

    /// An error in the input or the usage.
    pub fn error(cause: impl Into<String>) -> Self {
        Self::new(Severity::Error, DiagnosticKind::Invalid, cause.into())
    }

    /// An error for input beyond a limit.
    pub fn limit(cause: impl Into<String>) -> Self {
        Self::new(Severity::Error, DiagnosticKind::Limit, cause.into())
    }

    /// A warning.
    pub fn warning(kind: DiagnosticKind, cause: impl Into<String>) -> Self {
        Self::new(Severity::Warning, kind, cause.into())
    }

    /// A note.
    pub fn note(kind: DiagnosticKind, cause: impl Into<String>) -> Self {
        Self::new(Severity::Note, kind, cause.into())
    }

    /// Names the file, unless one is named already: a plugin knows better which file of a folder it is.
    pub fn in_file(mut self, file: impl Into<String>) -> Self {
        self.0.file.get_or_insert_with(|| file.into());
        self
    }

    /// Sets the place.
    pub fn at(mut self, place: Place) -> Self {
        self.0.place = Some(place);
        self
    }

    /// Names the thing at fault.
    pub fn within(mut self, thing: impl Into<String>) -> Self {
        self.0.within = Some(thing.into());
        self
    }

    /// Says what to do.
    pub fn remedy(mut self, remedy: impl Into<String>) -> Self {
        self.0.remedy = Some(remedy.into());
        self
    }
}

impl Deref for Diagnostic {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.place) {
            (Some(file), Some(Place { line, column })) => write!(f, "{file}:{line}:{column}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some(Place { line, column })) => write!(f, "line {line}, column {column}: ")?,
            (None, None) => {}
        }
        if let Some(within) = &self.within {
            write!(f, "{within}: ")?;
        }
        f.write_str(&self.cause)?;
        self.remedy.iter().try_for_each(|remedy| write!(f, "\n  help: {remedy}"))
    }
}

impl std::error::Error for Diagnostic {}

/// The warnings and notes of a piece of work, in order. The host adds the file's name.
pub type Log = Vec<Diagnostic>;
