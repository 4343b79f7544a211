//! From a document to bytes: a patch of its own source, or a new file.

mod biarcs;
mod entities;
mod new_file;
mod parts;
mod patch;
mod references;
mod shapes;
mod stretches;
mod tags;

use std::borrow::Cow;

use fairline_model::{Chain, Diagnostic, DiagnosticKind, Document, Log, Meta, Result, Source, WriteOptions};

use crate::drawing::Drawing;

pub(crate) fn bytes(document: &Document, options: &WriteOptions, log: &mut Log) -> Result<Vec<u8>> {
    if !document.surfaces.is_empty() {
        let remedy = "write IGES, STL or OBJ";
        if curves(document).next().is_none() {
            return Err(Diagnostic::error("there are only surfaces, and DXF gets only curves").remedy(remedy));
        }
        let cause = format!("surfaces are not written to DXF; {} left out", document.surfaces.len());
        log.push(Diagnostic::warning(DiagnosticKind::Lost, cause).remedy(remedy));
    }
    if !document.point_sets.is_empty() {
        let cause = "measured points are written as polylines through them";
        log.push(Diagnostic::note(DiagnosticKind::Lost, cause).remedy("`fit` makes curves of them"));
    }
    let version = options.arguments.text(crate::VERSION.name);
    match document.source.as_ref().and_then(Source::get::<Drawing>) {
        Some(drawing) if version.is_none() => return patch::patched(drawing, document, options, log),
        Some(_) => log.push(Diagnostic::warning(
            DiagnosticKind::Lost,
            "a new DXF has only the curves and their layers: no blocks, colours, text or other entities",
        )),
        None => {}
    }
    Ok(new_file::text(document, version == Some("r12"), options, log).into_bytes())
}

/// The chains, and then each point set as a polyline.
fn curves(document: &Document) -> impl Iterator<Item = Cow<'_, Chain>> {
    let polylines = document.point_sets.iter().map(|set| {
        let mut chain = Chain::polyline(&set.points, set.closed);
        chain.meta = set.meta.clone();
        Cow::Owned(chain)
    });
    document.chains.iter().map(Cow::Borrowed).chain(polylines).filter(|chain| !chain.segments.is_empty())
}

/// The layer for a curve: its layer or level, or else the name of its group.
fn layer<'a>(document: &'a Document, meta: &'a Meta) -> &'a str {
    let own = meta.labels.iter().find(|(kind, _)| matches!(*kind, "layer" | "level")).map(|(_, name)| name);
    let inherited = || document.lineage(meta.group).find_map(|group| group.labels.get("layer"));
    let group = || document.lineage(meta.group).map(|group| &group.name).find(|name| !name.is_empty());
    own.or_else(inherited).or_else(group).map_or("0", String::as_str)
}
