//! Compiled fonts: TrueType and OpenType, with `glyf`, `CFF` or `CFF2` outlines. Read only.

mod info;
mod instance;
mod outlines;
mod pen;
mod tables;

use std::sync::Arc;

use fairline_model::{
    Arguments, Content, Diagnostic, Document, Format, FormatInfo, Input, Log, Output, Parameter,
    ParameterKind, Recognition, Result, Source, WriteOptions,
};
use plist::Dictionary;
use skrifa::Font;

use crate::typeface::Typeface;
use crate::{format_info, split_name};

const EXTENSIONS: &[&str] = &["ttf", "otf", "ttc", "otc", "woff", "woff2"];
const INSTANCE: Parameter = Parameter::new(
    "instance",
    ParameterKind::Text("NAME|AXIS=VALUE,..."),
    "The instance of a variable font to read, such as Bold or wght=650",
);
const FACE: Parameter =
    Parameter::new("face", ParameterKind::Count, "The font of a collection to read, counted from 0");

pub(crate) struct Binary;

/// What a UFO needs of the font besides its curves.
pub(crate) struct BinarySource {
    pub typeface: Typeface,
    /// The entries of `fontinfo.plist`.
    pub info: Dictionary,
    /// What to tell the user if a UFO is made.
    pub losses: Log,
}

impl Format for Binary {
    fn info(&self) -> FormatInfo {
        let mut info = format_info("font", "TrueType and OpenType fonts, static or variable", EXTENSIONS);
        info.writes = false;
        info.read_parameters = &[INSTANCE, FACE];
        info
    }

    fn recognise(&self, input: &Input) -> Recognition {
        let Content::File(bytes) = &input.content else { return Recognition::No };
        // The extension is enough, so that a damaged font gets a font's error.
        let extension = split_name(&input.name).1.to_ascii_lowercase();
        if tables::has_signature(bytes) || EXTENSIONS.contains(&extension.as_str()) && !is_other_text(bytes) {
            Recognition::Certain
        } else {
            Recognition::No
        }
    }

    fn read(&self, input: &Input, arguments: &Arguments, log: &mut Log) -> Result<Document> {
        let bytes = input.content.bytes()?;
        let (face, tags) = tables::check(bytes, arguments.get(FACE.name), log)?;
        let data: Arc<dyn AsRef<[u8]> + Send + Sync> = bytes.clone();
        let font = Font::new(data, face).ok_or_else(|| damaged("its tables cannot be read"))?;
        let instance = instance::choose(&font, arguments.text(INSTANCE.name), log)?;
        let glyphs = outlines::read(&instance.font, bytes.len())?;
        let mut document = Document::default();
        let typeface = Typeface::add(glyphs, info::metrics(&instance.font), &mut document, None, log);
        let (info, losses) = (info::font_info(&instance), tables::losses(&instance.font, &tags));
        document.source = Some(Source::new(BinarySource { typeface, info, losses }));
        Ok(document)
    }

    fn write(&self, _: &Document, options: &WriteOptions, _: &mut Log) -> Result<Output> {
        let (stem, extension) = split_name(&options.name);
        let (stem, target) =
            (if stem == "-" { "font" } else { stem }, if extension == "otf" { "otf" } else { "ttf" });
        Err(Diagnostic::error("fairline does not write TTF or OTF: a font compiler builds those from a UFO")
            .remedy(format!(
                "write {stem}.ufo, then compile it, as with `fontmake -u {stem}.ufo -o {target}`"
            )))
    }
}

/// Whether a file with a font's extension is XML or JSON instead.
fn is_other_text(bytes: &[u8]) -> bool {
    matches!(bytes.first(), Some(b'<' | b'{'))
}

fn damaged(cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(format!("the font is damaged: {cause}"))
        .remedy("copy, download or export the font again")
}
