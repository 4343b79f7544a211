//! Files that users bring and fairline does not read, known by their first bytes.

use fairline_model::{Diagnostic, Input};

const EXPORT_DRAWING: &str = "export the drawing as SVG";
const EXPORT_CURVES: &str = "export the curves as IGES or DXF";
const TRACE: &str = "trace it to SVG first; `fairline fit` then cleans the outlines";

/// The first bytes, what they mean, and what to do.
const SIGNATURES: [(&[u8], &str, &str); 7] = [
    (b"%PDF-", "a PDF or Illustrator file", EXPORT_DRAWING),
    (b"%!PS", "a PostScript file", EXPORT_DRAWING),
    (b"ISO-10303-21", "a STEP file", EXPORT_CURVES),
    (b"3D Geometry File Format", "a Rhino model", EXPORT_CURVES),
    (b"\x89PNG", "a PNG picture", TRACE),
    (b"\xff\xd8\xff", "a JPEG picture", TRACE),
    (b"PK\x03\x04", "a ZIP archive or a spreadsheet", "unpack an archive, or save a spreadsheet as CSV"),
];

/// Why no reader should try `input`, where its content shows that.
pub(crate) fn refusal(input: &Input) -> Option<Diagnostic> {
    let bytes = input.content.bytes().ok()?;
    if bytes.is_empty() {
        return Some(Diagnostic::error("the input is empty"));
    }
    let (_, what, remedy) = SIGNATURES.iter().find(|(signature, ..)| bytes.starts_with(signature))?;
    Some(Diagnostic::error(format!("this is {what}, which fairline does not read")).remedy(*remedy))
}
