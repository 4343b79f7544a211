//! Makes a new UFO, of version 3.

use fairline_model::{Diagnostic, DiagnosticKind, Document, FileStems, Log, Result, WriteOptions};
use plist::{Dictionary, Value};
use rayon::prelude::*;

use super::property_list::to_bytes;
use super::read::{DEFAULT_DIRECTORY, DEFAULT_EM};
use super::{Files, drawing, glif};
use crate::binary::BinarySource;
use crate::contour::Contour;
use crate::redraw::{Style, redrawn};
use crate::split_name;
use crate::typeface::{Glyph, Metrics, Names, printable, try_each, unique_name};

/// The source of a compiled font, as far as it can be told.
pub(super) fn from_binary(
    font: &BinarySource,
    document: &Document,
    options: &WriteOptions,
    style: Style,
    log: &mut Log,
) -> Result<Files> {
    let (revisions, strays) = font.typeface.revise(&document.chains);
    let mut glyphs = try_each(&font.typeface.glyphs, |index, old| {
        let revision = &revisions[index];
        let kept = old.contours.iter().zip(&revision.kept).filter_map(|(old, chain)| match chain {
            Some(chain) => Some(redrawn(old, chain, style)),
            None => (!old.draws()).then(|| old.clone()),
        });
        let added = revision.added.iter().map(|chain| redrawn(&Contour::default(), chain, style));
        Ok(Glyph { contours: kept.chain(added).collect(), ..old.clone() })
    })?;
    if !strays.is_empty() {
        let mut names: Names = glyphs.iter().map(|glyph| (glyph.name.clone(), 0)).collect();
        let new = drawing::glyphs(document, strays, options, style)?.into_iter();
        glyphs.extend(new.map(|glyph| Glyph { name: unique_name(&glyph.name, &mut names), ..glyph }));
    }
    log.extend(font.losses.iter().cloned());
    assemble(&glyphs, font.info.clone())
}

/// A font with the curves of any other format as its glyphs.
pub(super) fn from_drawing(
    document: &Document,
    options: &WriteOptions,
    style: Style,
    log: &mut Log,
) -> Result<Files> {
    let glyphs = drawing::all_glyphs(document, options, style)?;
    let frame = document.groups.iter().find_map(|group| Some(group.cell.as_ref()?.frame));
    if glyphs.is_empty() {
        return Err(Diagnostic::error("there are no curves to make glyphs of")
            .remedy("`fairline fit` makes curves of measured points"));
    }
    if frame.is_none() && options.arguments.text(drawing::GLYPH_HEIGHT.name).is_none() {
        let cause = format!("the drawing keeps its coordinates, in an em of {DEFAULT_EM}");
        let note = Diagnostic::note(DiagnosticKind::Assumed, cause);
        log.push(note.remedy("`--glyph-height 700` scales it and sets each glyph on the baseline"));
    }
    let usual = Metrics::of_em(DEFAULT_EM);
    let (descender, ascender) =
        frame.map_or((usual.descender, usual.ascender), |frame| (frame.min.y, frame.max.y));
    let mut info = Dictionary::new();
    info.insert("familyName".into(), printable(split_name(&options.name).0).into());
    info.insert("styleName".into(), "Regular".into());
    for (key, value) in
        [("unitsPerEm", ascender - descender), ("ascender", ascender), ("descender", descender)]
    {
        info.insert(key.into(), (value.round() as i64).into());
    }
    assemble(&glyphs, info)
}

fn assemble(glyphs: &[Glyph], mut info: Dictionary) -> Result<Files> {
    let mut stems = FileStems::default();
    let file_names: Vec<_> =
        glyphs.iter().map(|glyph| format!("{}.glif", stems.claim(&glyph.name))).collect();
    let glif =
        |(glyph, file): (&Glyph, &String)| (format!("{DEFAULT_DIRECTORY}/{file}"), glif::write(glyph, 2));
    let mut files: Files = glyphs.par_iter().zip(&file_names).map(glif).collect();

    let names = || glyphs.iter().map(|glyph| glyph.name.clone());
    let mut contents: Dictionary = names().zip(file_names).collect();
    contents.sort_keys();
    info.sort_keys();
    let meta = Dictionary::from_iter([("creator", Value::from("fairline")), ("formatVersion", 3.into())]);
    let lib = Dictionary::from_iter([("public.glyphOrder", names().map(Value::from).collect::<Vec<_>>())]);
    let layer = vec![Value::from("public.default"), DEFAULT_DIRECTORY.into()];
    files.insert(format!("{DEFAULT_DIRECTORY}/contents.plist"), to_bytes(contents)?);
    files.insert("fontinfo.plist".into(), to_bytes(info)?);
    files.insert("metainfo.plist".into(), to_bytes(meta)?);
    files.insert("lib.plist".into(), to_bytes(lib)?);
    files.insert("layercontents.plist".into(), to_bytes(vec![Value::from(layer)])?);
    Ok(files)
}
