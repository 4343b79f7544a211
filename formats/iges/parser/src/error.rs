//! What can be wrong with a file.

use std::fmt;

use crate::Id;

/// A result whose error is an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A fault in a file, and where it is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// The line of the file, from 1.
    pub line: usize,
    /// The column, from 1.
    pub column: usize,
    /// The entity at fault and its type number.
    pub entity: Option<(Id, u32)>,
    /// What is wrong.
    pub cause: String,
}

impl Error {
    pub(crate) fn new(line: usize, column: usize, cause: impl Into<String>) -> Self {
        Self { line, column, entity: None, cause: cause.into() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}: ", self.line, self.column)?;
        if let Some((id, kind)) = self.entity {
            write!(f, "entity {kind} at {id}: ")?;
        }
        f.write_str(&self.cause)
    }
}

impl std::error::Error for Error {}

/// A file's bytes as they may stand in a message: short, and with no control characters.
pub(crate) fn quoted(bytes: &[u8]) -> String {
    const LONGEST: usize = 32;
    let bytes = bytes.trim_ascii();
    let more = if bytes.len() > LONGEST { "..." } else { "" };
    format!("`{}{more}`", bytes[..bytes.len().min(LONGEST)].escape_ascii())
}
