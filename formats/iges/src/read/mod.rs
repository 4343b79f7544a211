//! IGES to a document.

mod conic;
mod geometry;
mod linking;
mod scope;
mod skipped;
mod structure;
mod walk;

use std::sync::Arc;

use fairline_model::limits::MAX_FILE_BYTES;
use fairline_model::{Diagnostic, DiagnosticKind, Document, Log, Place, Result, Transform, Units, Vector};
pub(crate) use geometry::{Strand, strands};
use iges_parser::File;
use scope::Placer;
pub(crate) use structure::{Matrices, Structure};
use walk::Walker;

use crate::encoding::Wide;
use crate::fault::from_parser;
use crate::source::Source;

/// What to read besides free geometry.
#[derive(Clone, Copy)]
pub(crate) struct Wanted {
    pub surface_curves: bool,
    pub annotation: bool,
}

pub(crate) fn read(bytes: &Arc<Vec<u8>>, wanted: Wanted, log: &mut Log) -> Result<Document> {
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(Diagnostic::limit(format!("the file is larger than {MAX_FILE_BYTES} bytes")));
    }
    let wide = Wide::of(bytes);
    let narrow = wide.as_ref().map_or_else(|| Arc::clone(bytes), |wide| wide.to_utf8().into());
    let file = File::parse(narrow).map_err(from_parser)?;
    let units = units(&file, log);
    let structure = Structure::scan(&file, log)?;
    let mut walker = Walker::new(&structure, wanted);
    let model = walker.model()?;
    let Walker { frames, mut parts, skipped, definitions, .. } = walker;
    skipped.report(&file, wanted, log);
    let mut placer = Placer {
        structure: &structure,
        definitions: &definitions,
        parts: &mut parts,
        items: Vec::new(),
        placements: vec![Transform::from_scale(Vector::splat(file.global().scale().recip()))],
    };
    let mut document = placer.place(model)?;
    let Placer { items, placements, .. } = placer;
    document.units = units;
    document.source =
        Some(fairline_model::Source::new(Source { file, wide, units, parts, items, frames, placements }));
    Ok(document)
}

fn units(file: &File, log: &mut Log) -> Option<Units> {
    let global = file.global();
    let units = global.unit().and_then(|unit| Units::from_millimetres(unit.millimetres));
    if let Some(doubt) = global.unit_doubt() {
        let taken =
            units.map_or("the units are unknown".into(), |units| format!("lengths are taken as {units}"));
        let warning = Diagnostic::warning(DiagnosticKind::Assumed, format!("{doubt}; {taken}"));
        let place = Place { line: file.global_line(), column: 1 };
        log.push(warning.at(place).remedy("check a known length, and give --units if it is wrong"));
    }
    if global.scale() != 1.0 {
        let cause = format!(
            "the model scale is {}; lengths are divided by it, which some programs omit",
            global.scale()
        );
        log.push(Diagnostic::note(DiagnosticKind::Assumed, cause));
    }
    units
}
