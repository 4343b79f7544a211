//! The files of a UFO that change when a layer is written back.

use std::collections::HashSet;

use fairline_model::{Chain, Diagnostic, DiagnosticKind, FileStems, Log, Result};
use quick_xml::escape::escape;

use super::patch_glif::{Fate, patch};
use super::property_list::top;
use super::read::Layer;
use super::{Files, glif};
use crate::contour::Contour;
use crate::redraw::{Style, redraw};
use crate::some_of;
use crate::typeface::{Glyph, Revision, try_each, unique_name};
use crate::xml::append;

/// The files of the glyphs whose outlines differ from what was read.
pub(crate) fn changes(
    layer: &Layer,
    revisions: &[Revision],
    style: impl Fn(&Chain) -> Style + Sync,
    log: &mut Log,
) -> Result<Files> {
    let glyphs = &layer.typeface.glyphs;
    let patched = try_each(revisions, |index, revision| {
        let old = &glyphs[index].contours;
        let fate = |(old, chain): (&Contour, &Option<&Chain>)| match chain {
            None if old.draws() => Fate::Gone,
            None => Fate::Same,
            Some(chain) => {
                let (style, trace) = (style(chain), old.trace());
                let is_spelled_right = style.implies_nodes || !trace.nodes.contains(&None);
                if trace.is(chain) && is_spelled_right {
                    Fate::Same
                } else {
                    Fate::Redrawn(redraw(old, chain, style))
                }
            }
        };
        let fates: Vec<_> = old.iter().zip(&revision.kept).map(fate).collect();
        let added: Vec<_> =
            revision.added.iter().map(|chain| redraw(&Contour::default(), chain, style(chain))).collect();
        if added.is_empty() && fates.iter().all(|fate| matches!(fate, Fate::Same)) {
            return Ok(None);
        }
        patch(&layer.folder.xml(&layer.paths[index])?, old, &fates, &added).map(Some)
    })?;

    let (mut files, mut unlabelled, mut hinted) = (Files::new(), Vec::new(), Vec::new());
    for (index, patched) in patched.into_iter().enumerate() {
        let Some(patched) = patched else { continue };
        unlabelled.extend(patched.lost_label.then_some(&glyphs[index].name));
        hinted.extend(patched.has_hints.then_some(&glyphs[index].name));
        files.insert(layer.paths[index].clone(), patched.bytes);
    }
    if !unlabelled.is_empty() {
        let cause = format!("points with a name or an identifier are gone from {}", some_of(&unlabelled));
        log.push(Diagnostic::warning(DiagnosticKind::Lost, cause));
    }
    if !hinted.is_empty() {
        let cause = format!("the hints of {} were made for the old outlines", some_of(&hinted));
        log.push(Diagnostic::warning(DiagnosticKind::Lost, cause).remedy("hint these glyphs again"));
    }
    Ok(files)
}

/// The files of `new` glyphs, and the layer's list with them in it.
pub(super) fn additions(layer: &Layer, new: Vec<Glyph>) -> Result<Files> {
    let mut files = Files::new();
    if new.is_empty() {
        return Ok(files);
    }
    let mut names = layer.typeface.glyphs.iter().map(|glyph| (glyph.name.clone(), 0)).collect();
    let taken: HashSet<_> = layer.folder.files.keys().map(|path| path.to_lowercase()).collect();
    let (mut stems, mut lines) = (FileStems::default(), Vec::new());
    for mut glyph in new {
        glyph.name = unique_name(&glyph.name, &mut names);
        let path = |file: &str| format!("{}/{file}", layer.directory);
        let mut file = format!("{}.glif", stems.claim(&glyph.name));
        while taken.contains(&path(&file).to_lowercase()) {
            file = format!("{}.glif", stems.claim(&glyph.name));
        }
        lines.push(format!("<key>{}</key>", escape(&glyph.name)));
        lines.push(format!("<string>{}</string>", escape(&file)));
        files.insert(path(&file), glif::write(&glyph, if layer.version < 3.0 { 1 } else { 2 }));
    }
    let path = format!("{}/contents.plist", layer.directory);
    let list = layer.folder.xml(&path)?;
    let tree = list.parse("plist")?;
    let edit = append(&list.decoded.text, top(&list, &tree, "dict")?, &lines);
    files.insert(path, list.decoded.splice(&[edit]));
    Ok(files)
}
