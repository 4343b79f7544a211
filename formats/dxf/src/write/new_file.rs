//! A new drawing: the entities, and the least in tables and objects that CAD systems insist on.

use std::collections::BTreeMap;

use fairline_model::{
    Bounds, Diagnostic, DiagnosticKind, Document, Log, Point, Transform, Units, Vector, WriteOptions,
};

use super::entities::{Dress, Speller};
use super::shapes::Chooser;
use super::tags::Tags;
use crate::{names, units};

/// Handles that are referred to before their records are written. The rest follow from [`FIRST_FREE`].
const ROOT_DICTIONARY: &str = "1";
const GROUPS: &str = "2";
const PLOT_STYLES: &str = "3";
const NORMAL_PLOT_STYLE: &str = "4";
const SPACES: [(&str, &str); 2] = [("*Model_Space", "5"), ("*Paper_Space", "6")];
const FIRST_FREE: u128 = 0x10;
/// The first view shows this many times the drawing's size.
const VIEW_MARGIN: f64 = 1.1;

pub(super) fn text(document: &Document, r12: bool, options: &WriteOptions, log: &mut Log) -> String {
    let (units, scale) = units_and_scale(document.units, r12, log);
    let scaling = Transform::from_scale(Vector::splat(scale));
    let tags = Tags::new("\n", (!r12).then_some(FIRST_FREE));
    let mut speller = Speller { tags, has_subclasses: !r12, has_light_polylines: !r12 };
    let mut chooser = Chooser::new(!r12);
    // Layers that differ only in case are one.
    let mut layers = BTreeMap::from([("0".to_owned(), "0".to_owned())]);
    let mut bounds = Bounds::EMPTY;
    for chain in super::curves(document) {
        let layer = names::layer(super::layer(document, &chain.meta), r12);
        let layer = layers.entry(layer.to_ascii_uppercase()).or_insert(layer).clone();
        let name = chain
            .meta
            .name
            .iter()
            .flat_map(|name| [(1001, names::APPLICATION.into()), (1000, names::escaped(name))]);
        let dress = Dress::new(layer, (!r12).then(|| SPACES[0].1.into()), name.collect());
        let tolerance = scale * options.tolerance.resolve(document.units, chain.size());
        let chain = chain.transformed(&scaling);
        bounds = bounds.union(chain.bounds());
        for shape in chooser.shapes(
            &chain.segments,
            chain.closed,
            options.arguments.flag(crate::PIECES.name),
            tolerance,
        ) {
            speller.entity(&shape, &dress);
        }
    }
    chooser.report(log);
    let bounds = if bounds.is_empty() { Bounds::of([Point::ZERO]) } else { bounds };
    let entities = speller.tags.take();
    let mut frame = Frame { tags: speller.tags, r12 };
    frame.section("TABLES", |frame| frame.tables(bounds, layers.values()));
    frame.section("BLOCKS", Frame::blocks);
    frame.section("ENTITIES", |frame| frame.tags.text += &entities);
    if !r12 {
        frame.section("OBJECTS", Frame::objects);
    }
    // The header comes last, as it states the next free handle.
    let body = frame.tags.put(0, "EOF").take();
    frame.section("HEADER", |frame| frame.header(bounds, units));
    if !r12 {
        frame.section("CLASSES", |_| {});
    }
    frame.tags.text + &body
}

/// The code for `$INSUNITS`, and the scale that brings coordinates to those units.
fn units_and_scale(given: Option<Units>, r12: bool, log: &mut Log) -> (usize, f64) {
    let Some(given) = given else { return (0, 1.0) };
    let (written, scale) =
        if units::code(given).is_some() { (given, 1.0) } else { (Units::MM, given.millimetres()) };
    if written != given {
        log.push(Diagnostic::note(
            DiagnosticKind::Assumed,
            format!("DXF has no unit {given}; the drawing is in mm"),
        ));
    }
    if r12 {
        log.push(Diagnostic::note(
            DiagnosticKind::Lost,
            format!("R12 cannot say that the units are {written}"),
        ));
    }
    (units::code(written).unwrap_or_default(), scale)
}

/// Writes all that surrounds the entities.
struct Frame {
    tags: Tags,
    r12: bool,
}

impl Frame {
    fn section(&mut self, name: &str, content: impl FnOnce(&mut Self)) {
        self.tags.put(0, "SECTION").put(2, name);
        content(self);
        self.tags.put(0, "ENDSEC");
    }

    fn header(&mut self, bounds: Bounds, units: usize) {
        let tags = self.tags.put(9, "$ACADVER").put(1, if self.r12 { "AC1009" } else { "AC1015" });
        tags.put(9, "$DWGCODEPAGE").put(3, "ANSI_1252");
        tags.put(9, "$EXTMIN").point(10, bounds.min).put(9, "$EXTMAX").point(10, bounds.max);
        if let Some(seed) = tags.free_handle {
            let imperial = matches!(units, 1..=3 | 8..=10 | 21..);
            tags.put(9, "$HANDSEED").put(5, format_args!("{seed:X}"));
            tags.put(9, "$MEASUREMENT").put(70, u8::from(!imperial)).put(9, "$INSUNITS").put(70, units);
        }
    }

    fn tables<'a>(&mut self, bounds: Bounds, layers: impl Iterator<Item = &'a String>) {
        let r12 = self.r12;
        self.table("VPORT", "Viewport", &["*ACTIVE"], |tags| {
            let (centre, extent) =
                (bounds.min.midpoint(bounds.max), bounds.extent().truncate().max_element());
            tags.put_all(&[(10, "0.0"), (20, "0.0"), (11, "1.0"), (21, "1.0")])
                .number(12, centre.x)
                .number(22, centre.y);
            tags.point(16, Vector::Z).point(17, Point::ZERO);
            tags.number(40, if extent > 0.0 { VIEW_MARGIN * extent } else { 1.0 })
                .put_all(&[(41, "1.0"), (42, "50.0")]);
        });
        let linetypes: &[_] = if r12 { &["CONTINUOUS"] } else { &["ByBlock", "ByLayer", "Continuous"] };
        self.table("LTYPE", "Linetype", linetypes, |tags| {
            tags.put_all(&[(3, ""), (72, "65"), (73, "0"), (40, "0.0")]);
        });
        self.table("LAYER", "Layer", &layers.map(String::as_str).collect::<Vec<_>>(), |tags| {
            tags.put(62, 7).put(6, linetypes[linetypes.len() - 1]);
            tags.put_all(if r12 { &[] } else { &[(370, "-3"), (390, NORMAL_PLOT_STYLE)] });
        });
        self.table("STYLE", "TextStyle", &["STANDARD"], |tags| {
            tags.put_all(&[
                (40, "0.0"),
                (41, "1.0"),
                (50, "0.0"),
                (71, "0"),
                (42, "2.5"),
                (3, "txt"),
                (4, ""),
            ]);
        });
        self.table("VIEW", "View", &[], |_| {});
        self.table("UCS", "UCS", &[], |_| {});
        self.table("APPID", "RegApp", &["ACAD", names::APPLICATION], |_| {});
        if !r12 {
            self.table("DIMSTYLE", "DimStyle", &["STANDARD"], |_| {});
            self.table("BLOCK_RECORD", "Block", &SPACES.map(|(name, _)| name), |_| {});
        }
    }

    fn table(&mut self, kind: &str, class: &str, entries: &[&str], fields: impl Fn(&mut Tags)) {
        let table = self.tags.new_handle();
        self.tags.put(0, "TABLE").put(2, kind);
        if let Some(table) = &table {
            self.tags.put(5, table).put(330, 0).put(100, "AcDbSymbolTable");
        }
        self.tags.put(70, entries.len());
        if kind == "DIMSTYLE" {
            self.tags.put(100, "AcDbDimStyleTable");
        }
        for (index, name) in entries.iter().enumerate() {
            let handle =
                if kind == "BLOCK_RECORD" { Some(SPACES[index].1.into()) } else { self.tags.new_handle() };
            self.tags.put(0, kind);
            if let Some((handle, table)) = handle.zip(table.as_ref()) {
                self.tags.put(if kind == "DIMSTYLE" { 105 } else { 5 }, handle).put(330, table);
                self.tags.put(100, "AcDbSymbolTableRecord").put(100, format_args!("AcDb{class}TableRecord"));
            }
            self.tags.put(2, name).put_all(if kind == "BLOCK_RECORD" { &[] } else { &[(70, "0")] });
            fields(&mut self.tags);
        }
        self.tags.put(0, "ENDTAB");
    }

    fn blocks(&mut self) {
        for (name, record) in SPACES {
            let (Some(begin), Some(end)) = (self.tags.new_handle(), self.tags.new_handle()) else { return };
            let common = [(330, record), (100, "AcDbEntity"), (8, "0")];
            self.tags.put(0, "BLOCK").put(5, begin).put_all(&common).put(100, "AcDbBlockBegin");
            self.tags.put(2, name).put(70, 0).point(10, Point::ZERO).put(3, name).put(1, "");
            self.tags.put(0, "ENDBLK").put(5, end).put_all(&common).put(100, "AcDbBlockEnd");
        }
    }

    fn objects(&mut self) {
        let mut dictionary = |kind: &str, handle: &str, owner: &str, content: &[(i32, &str)]| {
            self.tags
                .put_all(&[(0, kind), (5, handle), (330, owner), (100, "AcDbDictionary"), (281, "1")])
                .put_all(content);
        };
        let root = [(3, "ACAD_GROUP"), (350, GROUPS), (3, "ACAD_PLOTSTYLENAME"), (350, PLOT_STYLES)];
        dictionary("DICTIONARY", ROOT_DICTIONARY, "0", &root);
        dictionary("DICTIONARY", GROUPS, ROOT_DICTIONARY, &[]);
        let styles = [
            (3, "Normal"),
            (350, NORMAL_PLOT_STYLE),
            (100, "AcDbDictionaryWithDefault"),
            (340, NORMAL_PLOT_STYLE),
        ];
        dictionary("ACDBDICTIONARYWDFLT", PLOT_STYLES, ROOT_DICTIONARY, &styles);
        self.tags.put_all(&[(0, "ACDBPLACEHOLDER"), (5, NORMAL_PLOT_STYLE), (330, PLOT_STYLES)]);
    }
}
