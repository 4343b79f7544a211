//! The JSON plugin of fairline: the model, exactly.
//!
//! Every number is written with the digits that give the same `f64` back. A file of version 1 opens in every
//! later release; keys that a release does not know are passed over, and kept when the file is rewritten.

mod layout;
mod patch;
mod read;
mod schema;
mod write;

use fairline_model::{
    Arguments, Document, Format, FormatInfo, Input, Log, Output, Recognition, Result, Source, Tolerance,
    WriteOptions,
};

/// The default tolerance, which a file need not state.
const TOLERANCE: Tolerance = Tolerance::Percent(0.01);
/// How much of a file is searched for the signature.
const SNIFFED_BYTES: usize = 4096;
/// A tool that sorts keys puts the geometry before the format's name.
const SIGNATURES: [&str; 4] = ["\"fairline\"", "\"chains\"", "\"point_sets\"", "\"segments\""];

/// The formats of this crate, for a registry.
pub fn formats() -> Vec<Box<dyn Format>> {
    vec![Box::new(Json)]
}

struct Json;

/// The file that a document was read from.
struct Original(Input);

impl Format for Json {
    fn info(&self) -> FormatInfo {
        let mut info = FormatInfo::new("json", "fairline's model, exactly", &["json"], TOLERANCE);
        info.cells = true;
        info
    }

    fn recognise(&self, input: &Input) -> Recognition {
        let Ok(bytes) = input.content.bytes() else { return Recognition::No };
        let head = fairline_model::text::head(bytes, SNIFFED_BYTES);
        let has_our_word = SIGNATURES.iter().any(|word| head.contains(word));
        if head.trim_start().starts_with('{') && has_our_word {
            Recognition::Certain
        } else {
            Recognition::No
        }
    }

    fn read(&self, input: &Input, _: &Arguments, log: &mut Log) -> Result<Document> {
        let decoded = fairline_model::text::decode(input.content.bytes()?, None)?;
        let mut document = read::document(&decoded.text, log)?;
        document.source = Some(Source::new(Original(input.clone())));
        Ok(document)
    }

    fn write(&self, document: &Document, _: &WriteOptions, _: &mut Log) -> Result<Output> {
        let text = write::text(document)?;
        let Some(Original(input)) = document.source.as_ref().and_then(Source::get) else {
            return Ok(Output::new(text.into_bytes()));
        };
        let original = fairline_model::text::decode(input.content.bytes()?, None)?;
        Ok(Output::new(original.splice(&patch::edits(&original.text, &text, document)?)))
    }
}
