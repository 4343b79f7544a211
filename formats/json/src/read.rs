//! JSON text to a document.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use fairline_model::limits::MAX_NESTING;
use fairline_model::{
    Bounds, Break, Cell, Chain, Diagnostic, DiagnosticKind, Document, Instance, Log, Meta, Place, PointSet,
    Result, Surface, Transform,
};
use serde::Deserialize;
use serde_json::Value;

use crate::schema::{
    self, CellRecord, ChainRecord, File, GroupRecord, MetaRecord, PointSetRecord, SurfaceRecord,
};

/// The model holds a label's kind for the life of the process, so their number and length are bounded.
const MAX_LABEL_KINDS: usize = 1024;
const MAX_LABEL_KIND_BYTES: usize = 64;
/// How many unknown keys a message names.
const NAMED_KEYS: usize = 8;

/// Chains are numbered first as origins, then point sets, then surfaces.
pub(crate) fn document(text: &str, log: &mut Log) -> Result<Document> {
    let file: File = match serde_json::from_str(text) {
        Ok(file) => file,
        // Another version or another program's file is a better explanation than the key that did not fit.
        Err(error) => return Err(header_fault(text).unwrap_or_else(|| located(&error))),
    };
    check_header(&file.format.into(), &file.version)?;

    let mut reader =
        Reader { groups: file.groups.len(), items: 0, unknown: file.unknown.into_keys().collect() };
    let mut document = Document::default();
    document.units = file.units.map(|units| units.parse()).transpose()?;
    document.default_tolerance = file.tolerance.map(|tolerance| tolerance.parse()).transpose()?;
    for (index, record) in file.groups.into_iter().enumerate() {
        reader.add_group(record, &mut document).map_err(|error| error.within(format!("groups[{index}]")))?;
    }
    document.chains = each("chains", file.chains, |record| reader.chain(record))?;
    document.point_sets = each("point_sets", file.point_sets, |record| reader.point_set(record))?;
    document.surfaces = each("surfaces", file.surfaces, |record| reader.surface(record))?;

    if !reader.unknown.is_empty() {
        let keys: Vec<_> = reader.unknown.iter().take(NAMED_KEYS).map(|key| format!("{key:?}")).collect();
        log.push(Diagnostic::note(DiagnosticKind::Skipped, format!("unknown keys: {}", keys.join(", "))));
    }
    Ok(document)
}

fn each<R, T>(key: &str, records: Vec<R>, mut read: impl FnMut(R) -> Result<T>) -> Result<Vec<T>> {
    let item = |(index, record)| read(record).map_err(|error| error.within(format!("{key}[{index}]")));
    records.into_iter().enumerate().map(item).collect()
}

pub(crate) fn located(error: &serde_json::Error) -> Diagnostic {
    let place = Place { line: error.line(), column: error.column().max(1) };
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    Diagnostic::error(if error.is_eof() { "the file ends in the middle of a value" } else { cause }).at(place)
}

fn header_fault(text: &str) -> Option<Diagnostic> {
    #[derive(Deserialize)]
    struct Header {
        #[serde(default)]
        format: Value,
        #[serde(default)]
        version: Value,
    }
    let header: Header = serde_json::from_str(text).ok()?;
    check_header(&header.format, &header.version).err()
}

fn check_header(format: &Value, version: &Value) -> Result<()> {
    let start =
        format!("a file starts {{\"format\": \"{}\", \"version\": {}", schema::FORMAT, schema::VERSION);
    if format != schema::FORMAT {
        return Err(Diagnostic::error("this JSON is not fairline's model").remedy(start));
    }
    match version.as_f64().filter(|number| number.fract() == 0.0).map(|number| number as u64) {
        Some(schema::VERSION) => Ok(()),
        Some(later) if later > schema::VERSION => Err(Diagnostic::error(format!(
            "the file has version {later}, and this release reads version {}",
            schema::VERSION
        ))
        .remedy("use a later release of fairline")),
        _ => Err(Diagnostic::error("the file has no valid `version`").remedy(start)),
    }
}

struct Reader {
    groups: usize,
    items: usize,
    unknown: BTreeSet<String>,
}

impl Reader {
    fn add_group(&mut self, record: GroupRecord, document: &mut Document) -> Result<()> {
        if record.parent.is_some_and(|parent| parent >= document.groups.len()) {
            return Err(Diagnostic::error("`parent` must be the index of an earlier group"));
        }
        if document.lineage(record.parent).count() >= MAX_NESTING {
            return Err(Diagnostic::limit(format!("groups nest more than {MAX_NESTING} deep")));
        }
        let index = document.add_group(record.name, record.parent);
        document.groups[index].labels = record.labels;
        document.groups[index].cell = record.cell.map(|cell| self.cell(cell)).transpose()?;
        self.unknown.extend(record.unknown.into_keys());
        Ok(())
    }

    fn cell(&self, record: CellRecord) -> Result<Cell> {
        let mut cell = Cell::new(Bounds::of(schema::points(record.frame)));
        for component in record.components {
            self.check_group(component.group)?;
            cell.components.push((component.group, component.placement.into()));
        }
        Ok(cell)
    }

    fn check_group(&self, group: usize) -> Result<()> {
        if group >= self.groups {
            return Err(Diagnostic::error(format!(
                "`group` is {group}, and there are {} groups",
                self.groups
            )));
        }
        Ok(())
    }

    fn meta(&mut self, record: MetaRecord) -> Result<Meta> {
        record.group.map(|group| self.check_group(group)).transpose()?;
        let mut meta = Meta::default();
        (meta.name, meta.group, meta.origins) = (record.name, record.group, vec![self.items]);
        for (kind, value) in record.labels {
            meta.labels.push((label_kind(kind)?, value));
        }
        self.items += 1;
        self.unknown.extend(record.unknown.into_keys());
        Ok(meta)
    }

    fn chain(&mut self, record: ChainRecord) -> Result<Chain> {
        let mut chain = Chain::new(record.segments.into_iter().map(|s| s.0).collect(), record.closed);
        if record
            .spans
            .as_ref()
            .is_some_and(|spans| spans.len() != chain.segments.len() || !are_lengths(spans))
        {
            return Err(Diagnostic::error("`spans` must hold one parameter length for each segment"));
        }
        if let Some(instance) = record.instance {
            let placement = Transform::from(instance.placement);
            if !placement.matrix3.determinant().is_normal() {
                return Err(Diagnostic::error("`placement` must be invertible"));
            }
            chain.instance = Some(Instance::new(instance.key, placement));
        }
        chain.meta = self.meta(record.meta)?;
        (chain.spans, chain.locked) = (record.spans, record.locked);
        (chain.keep_node_count, chain.family) = (record.keep_node_count, record.family);
        Ok(chain)
    }

    fn point_set(&mut self, record: PointSetRecord) -> Result<PointSet> {
        let mut set = PointSet::new(schema::points(record.points), record.closed);
        for given in record.breaks {
            if given.index >= set.points.len() || set.breaks.last().is_some_and(|b| b.index >= given.index) {
                return Err(Diagnostic::error(format!("the break at index {} is out of place", given.index))
                    .remedy("breaks must name points of the set, in rising order from 0"));
            }
            let mut mark = Break::smooth(given.index);
            mark.corner = given.corner;
            (mark.tangent, mark.normal) = (given.tangent.map(|t| t.0), given.normal.map(|n| n.0));
            set.breaks.push(mark);
        }
        set.meta = self.meta(record.meta)?;
        Ok(set)
    }

    fn surface(&mut self, record: SurfaceRecord) -> Result<Surface> {
        let patches: Vec<_> = record.patches.into_iter().map(|patch| patch.0).collect();
        let (columns, rows) = (record.spans_u.len(), record.spans_v.len());
        if columns.checked_mul(rows) != Some(patches.len()) {
            let count = patches.len();
            return Err(Diagnostic::error(format!("{count} patches do not fill {columns} by {rows} spans")));
        }
        if !are_lengths(&record.spans_u) || !are_lengths(&record.spans_v) {
            return Err(Diagnostic::error("a span cannot be negative"));
        }
        if patches.iter().any(|patch| patch.degrees() != patches[0].degrees()) {
            return Err(Diagnostic::error("the patches of a surface must have equal degrees"));
        }
        let mut surface = Surface::new(patches, record.spans_u, record.spans_v);
        surface.meta = self.meta(record.meta)?;
        Ok(surface)
    }
}

fn are_lengths(spans: &[f64]) -> bool {
    spans.iter().all(|span| *span >= 0.0)
}

fn label_kind(kind: String) -> Result<&'static str> {
    static KINDS: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut kinds = KINDS.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(known) = kinds.get(kind.as_str()) {
        return Ok(known);
    }
    if kinds.len() >= MAX_LABEL_KINDS || kind.len() > MAX_LABEL_KIND_BYTES {
        return Err(Diagnostic::limit(format!(
            "labels may be of {MAX_LABEL_KINDS} kinds, each named in {MAX_LABEL_KIND_BYTES} bytes"
        )));
    }
    let kind: &'static str = kind.leak();
    kinds.insert(kind);
    Ok(kind)
}
