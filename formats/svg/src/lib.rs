//! The SVG plugin of fairline.
//!
//! Every drawn subpath is a chain, in the root element's user units with y negated. A document that came
//! from SVG is written by patching the changed subpaths into the original bytes.

mod encoding;
mod outline;
mod read;
mod record;
mod write;

use fairline_model::{
    Arguments, Document, Format, FormatInfo, Input, Log, Output, Parameter, ParameterKind, Recognition,
    Result, SegmentKinds, Tolerance, WriteOptions, plane,
};

use crate::record::Record;

const HIDDEN: Parameter =
    Parameter::new("hidden", ParameterKind::Flag, "Read hidden SVG layers and shapes too");

/// Licence comments and entity declarations may come first, but the root's tag is within this many bytes.
const HEAD_BYTES: usize = 64 << 10;

/// The formats of this crate, for a registry.
pub fn formats() -> Vec<Box<dyn Format>> {
    vec![Box::new(Svg)]
}

struct Svg;

impl Format for Svg {
    fn info(&self) -> FormatInfo {
        let summary = "SVG paths and shapes, patched in place";
        let mut info = FormatInfo::new("svg", summary, &["svg", "svgz"], Tolerance::Percent(0.1));
        info.segments = SegmentKinds::CubicsAndArcs;
        info.read_parameters = &[HIDDEN];
        info.write_parameters = &[plane::VIEW];
        info
    }

    fn recognise(&self, input: &Input) -> Recognition {
        let Ok(bytes) = input.content.bytes() else { return Recognition::No };
        let named = has_extension(&input.name, "svg") || has_extension(&input.name, "svgz");
        // Dropping what is not ASCII text looks past byte-order marks and the zeros of UTF-16.
        let mut ascii = bytes.iter().take(HEAD_BYTES).copied().filter(u8::is_ascii_graphic);
        let is_markup = ascii.next() == Some(b'<');
        let has_tag = || ascii.collect::<Vec<_>>().windows(3).any(|word| word == b"svg");
        if (named && encoding::is_compressed(bytes)) || (is_markup && (named || has_tag())) {
            Recognition::Certain
        } else if named {
            Recognition::Possible
        } else {
            Recognition::No
        }
    }

    fn read(&self, input: &Input, arguments: &Arguments, log: &mut Log) -> Result<Document> {
        read::read(input.content.bytes()?, arguments.flag(HIDDEN.name), log)
    }

    fn write(&self, document: &Document, options: &WriteOptions, log: &mut Log) -> Result<Output> {
        let document = plane::lay_flat(document, options, log)?;
        let compress = has_extension(&options.name, "svgz");
        let bytes = match document.source.as_ref().and_then(|source| source.get::<Record>()) {
            Some(record) => record.file.edited(write::edits(&document, record, options, log)?, compress)?,
            None => encoding::packed(write::new_file(&document, options, log)?.into_bytes(), compress)?,
        };
        Ok(Output::new(bytes))
    }
}

fn has_extension(name: &str, extension: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, found)| found.eq_ignore_ascii_case(extension))
}
