//! The IGES plugin of fairline.
//!
//! It reads free curves and untrimmed spline surfaces exactly. A document that came from IGES is written by
//! patching the original: only entities whose shape changed are replaced, and the directory keeps its numbers.

mod encoding;
mod fault;
mod read;
mod source;
mod write;

use fairline_model::{
    Arguments, Content, Document, Format, FormatInfo, Input, Log, Output, Parameter, ParameterKind,
    Recognition, Result, Tolerance, Units, WriteOptions,
};

const SURFACE_CURVES: Parameter = Parameter::new(
    "surface-curves",
    ParameterKind::Flag,
    "Also read the curves that surfaces and solids use; the originals are never changed",
);
const ANNOTATION: Parameter = Parameter::new(
    "annotation",
    ParameterKind::Flag,
    "Also read the lines and curves that are marked as annotation",
);
const SPLINE_ENTITY: Parameter = Parameter::new(
    "spline-entity",
    ParameterKind::Choice(&["126", "112"]),
    "Write curves as B-splines (126) or as parametric splines (112)",
)
.or("126");
const NEW_FILE: Parameter = Parameter::new(
    "new-file",
    ParameterKind::Flag,
    "Write only the geometry that was read, instead of patching the IGES input",
);

/// The formats of this crate, for a registry.
pub fn formats() -> Vec<Box<dyn Format>> {
    vec![Box::new(Iges)]
}

struct Iges;

impl Format for Iges {
    fn info(&self) -> FormatInfo {
        let summary = "IGES 5.3: curves and spline surfaces from CAD";
        let mut info =
            FormatInfo::new("iges", summary, &["igs", "iges"], Tolerance::Physical(0.01, Units::MM));
        info.read_parameters = &[SURFACE_CURVES, ANNOTATION];
        info.write_parameters = &[SPLINE_ENTITY, NEW_FILE];
        info
    }

    fn recognise(&self, input: &Input) -> Recognition {
        let found = input.content.bytes().is_ok_and(|bytes| match encoding::Wide::of(bytes) {
            Some(wide) => wide.looks_like_iges(),
            None => iges_parser::looks_like_iges(bytes),
        });
        if found { Recognition::Certain } else { Recognition::No }
    }

    fn read(&self, input: &Input, arguments: &Arguments, log: &mut Log) -> Result<Document> {
        let wanted = read::Wanted {
            surface_curves: arguments.flag(SURFACE_CURVES.name),
            annotation: arguments.flag(ANNOTATION.name),
        };
        read::read(input.content.bytes()?, wanted, log)
    }

    fn write(&self, document: &Document, options: &WriteOptions, log: &mut Log) -> Result<Output> {
        let style = write::Style {
            tolerance: options.tolerance,
            units: document.units,
            corner_angle: options.corner_angle,
            parametric: options.arguments.text(SPLINE_ENTITY.name) == Some("112"),
        };
        let source = document.source.as_ref().and_then(|source| source.get());
        match source.filter(|_| !options.arguments.flag(NEW_FILE.name)) {
            Some(source) => write::patch(document, source, style, log),
            None => write::new_file(document, style, log).map(Content::from),
        }
        .map(Output::new)
    }
}
