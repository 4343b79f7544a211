//! Writes a document that has no IGES original.

use std::collections::BTreeMap;

use fairline_model::{Diagnostic, DiagnosticKind, Document, Log, Meta, Result, Transform, Units, Vector};
use iges_parser::{Editor, Entry, Fields, File, Global, Id, Status, Unit};

use super::draft::Drafter;
use super::{Style, finish, iges_unit};
use crate::source::Shape;

/// The stated resolution is the power of ten below this share of the model's size.
const RESOLUTION: f64 = 1e-7;
const NAME_FORM: i32 = 15;
const LEVEL_NAME_FORM: i32 = 3;
/// A group whose members need not point back.
const GROUP_FORM: i32 = 7;
/// The largest number that a directory field holds.
const MAX_LEVEL: i32 = 99_999_999;

pub(crate) fn new_file(document: &Document, style: Style, log: &mut Log) -> Result<Vec<u8>> {
    let units = document.units.unwrap_or(Units::MM);
    let (unit, factor) = iges_unit(units).map_or((Unit::MM, units.millimetres()), |unit| (unit, 1.0));
    let file = File::blank("Written by fairline", &global(document, unit, factor));
    let mut writer = Writer { editor: Editor::new(&file), levels: BTreeMap::new(), respelt: 0 };
    let mut drafter = Drafter::new(style);
    let to_unit = Transform::from_scale(Vector::splat(factor));
    let mut members = vec![Vec::new(); document.groups.len()];
    let first_free_level =
        Shape::all(document).filter_map(|shape| level_number(shape.meta())).max().unwrap_or(0) + 1;
    for shape in Shape::all(document) {
        let meta = shape.meta();
        let group = meta.group.filter(|group| *group < members.len());
        let mut template = entry(group.is_some());
        template.level = writer.level(meta, first_free_level);
        for draft in drafter.shape(shape, &to_unit, template, &mut writer.editor) {
            let (entry, fields) = draft.settle(template, &mut writer.editor);
            let id = writer.append_named(entry, fields, meta.name.as_deref());
            group.into_iter().for_each(|group| members[group].push(id));
        }
    }
    for (index, group) in document.groups.iter().enumerate().rev() {
        let mut own = std::mem::take(&mut members[index]);
        if !own.is_empty() {
            own.sort();
            let parent = group.parent.filter(|parent| *parent < index);
            let mut entry = entry(parent.is_some());
            entry.form = GROUP_FORM;
            let id = writer.append_named(entry, Fields::new(402).list(&own), Some(&group.name));
            parent.into_iter().for_each(|parent| members[parent].push(id));
        }
    }
    for (name, level) in std::mem::take(&mut writer.levels) {
        let fields = Fields::new(406).integers([2, level]).strings([writer.ascii(&name)]);
        writer.editor.append(property(LEVEL_NAME_FORM, 0), fields);
    }
    drafter.report(log);
    if writer.respelt > 0 {
        let cause =
            format!("IGES text is ASCII; names in which `_` stands for other letters: {}", writer.respelt);
        log.push(Diagnostic::note(DiagnosticKind::Lost, cause));
    }
    finish(writer.editor)
}

fn global(document: &Document, unit: Unit, factor: f64) -> Global {
    let bounds = document.bounds();
    let (size, largest) = match bounds.diagonal() * factor {
        size if size.is_normal() => (size, bounds.min.abs().max(bounds.max.abs()).max_element() * factor),
        _ => (1.0, 0.0),
    };
    let resolution = format!("1e{}", (RESOLUTION * size).log10().floor()).parse().unwrap_or(RESOLUTION);
    Global::new("fairline", unit, resolution, largest)
}

fn entry(grouped: bool) -> Entry {
    let mut entry = Entry::default();
    entry.status.subordinate = if grouped { Status::GROUPED } else { 0 };
    entry
}

fn property(form: i32, subordinate: u8) -> Entry {
    let mut entry = Entry::default();
    (entry.form, entry.status.subordinate) = (form, subordinate);
    entry
}

fn label<'a>(meta: &'a Meta, kind: &str) -> Option<&'a str> {
    meta.labels.iter().find(|(own, _)| *own == kind).map(|(_, value)| value.as_str())
}

fn level_number(meta: &Meta) -> Option<i32> {
    let number = label(meta, "level").or(label(meta, "layer"))?.parse().ok();
    number.filter(|level| (0..MAX_LEVEL / 2).contains(level))
}

struct Writer<'a> {
    editor: Editor<'a>,
    /// The level of each named layer.
    levels: BTreeMap<String, i32>,
    respelt: usize,
}

impl Writer<'_> {
    /// A shape's own level, or a new one for each named layer.
    fn level(&mut self, meta: &Meta, first_free: i32) -> i32 {
        let number = level_number(meta);
        let Some(layer) =
            label(meta, "layer").filter(|layer| layer.parse().ok() != number || number.is_none())
        else {
            return number.unwrap_or(0);
        };
        let next = number.unwrap_or(first_free + self.levels.len() as i32);
        let named = *self.levels.entry(layer.into()).or_insert(next);
        number.unwrap_or(named)
    }

    fn append_named(&mut self, mut entry: Entry, mut fields: Fields, name: Option<&str>) -> Id {
        if let Some(name) = name.filter(|name| !name.is_empty()).map(|name| self.ascii(name)) {
            entry.label.copy_from_slice(format!("{name:>8.8}").as_bytes());
            let name = Fields::new(406).integers([1]).strings([name]);
            fields = fields.list(&[]).list(&[self.editor.append(property(NAME_FORM, Status::PART), name)]);
        }
        self.editor.append(entry, fields)
    }

    fn ascii(&mut self, text: &str) -> String {
        let ascii: String =
            text.chars().map(|c| if c == ' ' || c.is_ascii_graphic() { c } else { '_' }).collect();
        self.respelt += usize::from(ascii != text);
        ascii
    }
}
