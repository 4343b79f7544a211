//! The Unified Font Object: a folder with one XML file for each glyph.

mod build;
pub(crate) mod drawing;
mod glif;
pub(crate) mod patch;
mod patch_glif;
mod property_list;
pub(crate) mod read;

use std::collections::BTreeMap;

use fairline_model::{
    Arguments, Content, Diagnostic, DiagnosticKind, Document, Format, FormatInfo, Input, Log, Output,
    Parameter, ParameterKind, Recognition, Result, Source, WriteOptions, plane,
};

use crate::binary::BinarySource;
use crate::designspace::DesignspaceSource;
use crate::redraw::Style;
use crate::{format_info, some_of, split_name};
use read::{Folder, Layer};

/// The files of a UFO by their path within it.
pub(crate) type Files = BTreeMap<String, Vec<u8>>;

const LAYER: Parameter = Parameter::new(
    "layer",
    ParameterKind::Text("NAME"),
    "The layer of a UFO to read, if not the default one",
);

pub(crate) struct Ufo;

impl Format for Ufo {
    fn info(&self) -> FormatInfo {
        let mut info = format_info("ufo", "Unified Font Object, the source of a font", &["ufo"]);
        info.folder = true;
        info.read_parameters = &[LAYER];
        info.write_parameters = &[drawing::GLYPH_HEIGHT, plane::VIEW];
        info
    }

    fn recognise(&self, input: &Input) -> Recognition {
        let extension = split_name(&input.name).1.to_ascii_lowercase();
        match &input.content {
            Content::Folder(files) if files.contains_key("metainfo.plist") || extension == "ufo" => {
                Recognition::Certain
            }
            Content::File(bytes) if extension == "ufoz" && bytes.starts_with(b"PK") => Recognition::Certain,
            _ => Recognition::No,
        }
    }

    fn read(&self, input: &Input, arguments: &Arguments, log: &mut Log) -> Result<Document> {
        let folder = Folder::open(&input.name, &input.content)?;
        let mut document = Document::default();
        let layer = Layer::read(&folder, arguments.text(LAYER.name), &mut document, None, log)?;
        let others = folder.layers_besides(&[&layer])?;
        if !others.is_empty() {
            let cause = format!("other layers were not read: {}", some_of(&others));
            log.push(Diagnostic::note(DiagnosticKind::Skipped, cause).remedy("`--layer` chooses one"));
        }
        document.source = Some(Source::new(layer));
        Ok(document)
    }

    fn write(&self, document: &Document, options: &WriteOptions, log: &mut Log) -> Result<Output> {
        let source = document.source.as_ref();
        if source.and_then(Source::get::<DesignspaceSource>).is_some() {
            return Err(Diagnostic::error("a UFO holds one master, and the input is a designspace")
                .remedy("write a .designspace, and the masters are written beside it"));
        }
        let document = &*plane::lay_flat(document, options, log)?;
        let style = Style::new(options, document.units);
        drawing::log_losses(document, log);
        let content = if let Some(layer) = source.and_then(Source::get::<Layer>) {
            let (revisions, strays) = layer.typeface.revise(&document.chains);
            let mut changes = patch::changes(layer, &revisions, |_| style, log)?;
            let new_glyphs = drawing::glyphs(document, strays, options, style)?;
            changes.extend(patch::additions(layer, new_glyphs)?);
            layer.folder.with(changes)
        } else if let Some(font) = source.and_then(Source::get::<BinarySource>) {
            build::from_binary(font, document, options, style, log)?.into()
        } else {
            build::from_drawing(document, options, style, log)?.into()
        };
        Ok(Output::new(content))
    }
}
