//! The DXF plugin of fairline: ASCII DXF, R12 to 2018.
//!
//! The reader keeps the byte range of every curve entity, so that the writer can replace the changed ones and
//! leave every other byte alone.

mod drawing;
mod groups;
mod names;
mod ocs;
mod read;
mod units;
mod write;

use fairline_model::{
    Arguments, Diagnostic, Document, Format, FormatInfo, Input, Log, Output, Parameter, ParameterKind,
    Recognition, Result, Tolerance, Units, WriteOptions, text,
};

/// How much of a file is searched for its first section, which comments may precede.
const SNIFFED_BYTES: usize = 16_384;

const VERSION: Parameter = Parameter::new(
    "dxf-version",
    ParameterKind::Choice(&["r12", "2000"]),
    "Write a new DXF of this version, with the curves only [2000, or patch the input]",
);
const PIECES: Parameter = Parameter::new(
    "dxf-pieces",
    ParameterKind::Flag,
    "Write a chain's lines and arcs as LINE and ARC entities, not as parts of one SPLINE or polyline",
);

/// The formats of this crate, for a registry.
pub fn formats() -> Vec<Box<dyn Format>> {
    vec![Box::new(Dxf)]
}

struct Dxf;

impl Format for Dxf {
    fn info(&self) -> FormatInfo {
        let tolerance = Tolerance::Physical(0.01, Units::MM);
        let mut info = FormatInfo::new("dxf", "CAD drawings: ASCII DXF, R12 to 2018", &["dxf"], tolerance);
        info.write_parameters = &[VERSION, PIECES];
        info
    }

    fn recognise(&self, input: &Input) -> Recognition {
        let Ok(bytes) = input.content.bytes() else { return Recognition::No };
        if binary_kind(bytes).is_some() || groups::starts_with_section(&text::head(bytes, SNIFFED_BYTES)) {
            Recognition::Certain
        } else {
            Recognition::No
        }
    }

    fn read(&self, input: &Input, _: &Arguments, log: &mut Log) -> Result<Document> {
        let bytes = input.content.bytes()?;
        if let Some(kind) = binary_kind(bytes) {
            return Err(
                Diagnostic::error(format!("this is a {kind} file")).remedy("save the drawing as ASCII DXF")
            );
        }
        read::document(bytes, log)
    }

    fn write(&self, document: &Document, options: &WriteOptions, log: &mut Log) -> Result<Output> {
        write::bytes(document, options, log).map(Output::new)
    }
}

/// The relative of ASCII DXF that `bytes` are, if they are one.
fn binary_kind(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [b'A', b'C', b'1', b'0', _, _, 0, ..] => Some("DWG"),
        _ => bytes.starts_with(b"AutoCAD Binary DXF").then_some("binary DXF"),
    }
}
