//! From bytes to a document: scan the records, link the curves of each block, and place the blocks.

mod curves;
mod figures;
mod inserts;
mod scan;
mod spline;
mod tally;

use std::sync::Arc;

use fairline_model::{Diagnostic, DiagnosticKind, Document, Log, Result, Source, text};

use crate::drawing::Drawing;

pub(crate) fn document(bytes: &Arc<Vec<u8>>, log: &mut Log) -> Result<Document> {
    let decoded = text::decode(bytes, None)?;
    let scan::Scanned { facts, mut blocks, mut tally } = scan::scan(&decoded)?;
    let (entities, mut figures) = figures::link_blocks(&mut blocks, facts.units);
    let mut document = Document::default();
    let placements = inserts::place(&blocks, &mut figures, &mut document, &mut tally)?;
    tally.report(log);
    if facts.units.is_none() {
        let cause = "$INSUNITS gives no units; where some are needed, they are taken as mm";
        log.push(Diagnostic::note(DiagnosticKind::Assumed, cause).remedy("`--units` states them"));
    }
    document.units = facts.units;
    document.source =
        Some(Source::new(Drawing { bytes: bytes.clone(), facts, entities, figures, placements }));
    Ok(document)
}
