//! Gives diagnostics their place in an IGES file.

use fairline_model::{Diagnostic, Place};
use iges_parser::{Error, File, Id};

/// The parser's error as ours.
pub(crate) fn from_parser(error: Error) -> Diagnostic {
    let diagnostic = Diagnostic::error(error.cause).at(Place { line: error.line, column: error.column });
    match error.entity {
        Some((id, kind)) => diagnostic
            .within(format!("entity {kind} at {id}"))
            .remedy("correct this line, or export the file again"),
        None => diagnostic.remedy("copy or export the file again, as IGES in fixed ASCII form"),
    }
}

/// Says that `diagnostic` is about the entity `id`.
pub(crate) fn about(file: &File, id: Id, diagnostic: Diagnostic) -> Diagnostic {
    diagnostic
        .at(Place { line: file.line(id), column: 1 })
        .within(format!("entity {} at {id}", file.entry(id).kind))
}
