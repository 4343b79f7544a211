//! One pass over the records: the header's facts, and the curves and inserts of each block.

use std::ops::Range;

use encoding_rs::Encoding;
use fairline_model::text::Decoded;
use fairline_model::{Chain, Diagnostic, DiagnosticKind, Point, Result};

use super::curves;
use super::inserts::Insert;
use super::tally::Tally;
use crate::drawing::{Facts, MODEL_SPACE};
use crate::groups::{Reader, Record, cut_short, handle, starts_with_section};
use crate::{names, units};

/// The properties that bear on how a curve is drawn, each with the values that mean "as the layer".
const STYLE: [(i32, &str, &[&str]); 6] = [
    (62, "colour", &["256"]),
    (420, "true colour", &[]),
    (6, "linetype", &["BYLAYER", ""]),
    (48, "linetype scale", &["1", "1.0"]),
    (370, "lineweight", &["-1"]),
    (440, "transparency", &["0"]),
];

pub(super) struct Scanned {
    pub facts: Facts,
    /// Model space comes first.
    pub blocks: Vec<Block>,
    pub tally: Tally,
}

#[derive(Default)]
pub(super) struct Block {
    pub name: String,
    pub base: Point,
    pub curves: Vec<Curve>,
    /// Its part of the drawing's figures, once the curves are linked.
    pub figures: Range<usize>,
    pub inserts: Vec<Insert>,
    /// Reported only if the block is drawn.
    pub tally: Tally,
}

/// A curve entity.
pub(super) struct Curve {
    pub chain: Chain,
    pub range: Range<usize>,
    pub handle: Option<u64>,
    pub look: Look,
}

/// What entities must share to be linked.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Look {
    pub layer: String,
    /// Empty if all is as the layer has it.
    pub style: String,
    pub name: Option<String>,
}

struct Scanner<'a> {
    reader: Reader<'a>,
    /// Whether the text was decoded as Windows-1252 for want of better.
    guessed: bool,
    code_page: Option<&'static Encoding>,
    block: usize,
    found: Scanned,
}

pub(super) fn scan(decoded: &Decoded) -> Result<Scanned> {
    if !starts_with_section(&decoded.text) {
        return Err(Diagnostic::error("this is no DXF file: it does not start with a SECTION"));
    }
    let found = Scanned { facts: Facts::default(), blocks: vec![Block::default()], tally: Tally::default() };
    let reader = Reader::new(&decoded.text, 0);
    let mut scanner =
        Scanner { reader, guessed: decoded.guessed, code_page: None, block: MODEL_SPACE, found };
    scanner.sections()?;
    Ok(scanner.found)
}

impl<'a> Scanner<'a> {
    fn sections(&mut self) -> Result<()> {
        let mut record = Record::default();
        let mut section = None;
        let mut more = self.next(&mut record)?;
        while more {
            match (section, record.kind()) {
                (None, "SECTION") => {
                    (section, self.block) = (record.text(2).or(Some("")), MODEL_SPACE);
                    if section == Some("HEADER") {
                        self.header(&record);
                    }
                }
                (None, "EOF") => {
                    if !self.found.facts.has_entities_section {
                        self.found.facts.end_of_entities = record.range().start;
                    }
                    return Ok(());
                }
                (None, "ENDSEC") => {}
                (None, _) => return Err(record.blame(Diagnostic::error("it stands outside any section"))),
                (Some(name), "ENDSEC" | "SECTION" | "EOF") => {
                    if name == "ENTITIES" {
                        self.found.facts.end_of_entities = record.range().start;
                        self.found.facts.has_entities_section = true;
                    }
                    section = None;
                    if record.kind() != "ENDSEC" {
                        let warning =
                            Diagnostic::warning(DiagnosticKind::Assumed, "the section before has no ENDSEC");
                        self.found.tally.doubt(record.blame(warning));
                        continue;
                    }
                }
                (Some("TABLES"), "BLOCK_RECORD") if record.text(2).is_some_and(is_model_space) => {
                    self.found.facts.model_space = record.handle();
                }
                (Some("BLOCKS"), "BLOCK") => self.begin_block(&record).map_err(|why| record.blame(why))?,
                (Some("BLOCKS" | "ENTITIES"), "POLYLINE") => {
                    (record, more) = self.polyline(&record)?;
                    continue;
                }
                (Some("BLOCKS" | "ENTITIES"), _) => {
                    self.entity(&record, &[], record.range()).map_err(|why| record.blame(why))?;
                }
                _ => {}
            }
            more = self.next(&mut record)?;
        }
        if section.is_some() || !self.found.facts.has_entities_section {
            return Err(cut_short().at(self.reader.place()));
        }
        let cause = "the file has no EOF, so it may have been cut short after its entities";
        self.found.tally.doubt(Diagnostic::warning(DiagnosticKind::Assumed, cause).at(self.reader.place()));
        Ok(())
    }

    fn next(&mut self, record: &mut Record<'a>) -> Result<bool> {
        let more = self.reader.next(record)?;
        let handles = record.groups.iter().filter(|group| matches!(group.code, 5 | 105));
        let above = handles.filter_map(|group| handle(group.value)).max().map(|used| u128::from(used) + 1);
        self.found.facts.free_handle = self.found.facts.free_handle.max(above);
        Ok(more)
    }

    fn header(&mut self, record: &Record) {
        let facts = &mut self.found.facts;
        for pair in record.groups.windows(2).filter(|pair| pair[0].code == 9) {
            let value = &pair[1];
            match (pair[0].value, value.code) {
                ("$ACADVER", 1) if value.value.starts_with("AC1") => {
                    facts.has_splines = value.value >= "AC1012" && !value.value.contains('.');
                    facts.has_light_polylines = facts.has_splines && value.value >= "AC1014";
                }
                ("$DWGCODEPAGE", 3) => {
                    self.code_page = names::code_page(value.value).filter(|_| self.guessed)
                }
                ("$HANDSEED", 5) => facts.seed_group = Some(value.range.clone()),
                ("$INSUNITS", 70) => {
                    facts.units = value.value.parse().ok().and_then(units::from_code);
                    facts.units_group = Some(value.range.clone());
                }
                _ => {}
            }
        }
    }

    fn begin_block(&mut self, record: &Record) -> Result<()> {
        const EXTERNAL: i64 = 4;
        let name = self.name(record.text(2).unwrap_or_default());
        if is_model_space(&name) {
            self.block = MODEL_SPACE;
            return Ok(());
        }
        let mut block = Block { name, base: record.point_or(10, Point::ZERO)?, ..Block::default() };
        if record.integer(70)? & EXTERNAL != 0 {
            block.tally.skip("external reference", 1);
        }
        self.block = self.found.blocks.len();
        self.found.blocks.push(block);
        Ok(())
    }

    /// Reads the vertices after `header`, and returns the record that follows them and whether there is one.
    fn polyline(&mut self, header: &Record<'a>) -> Result<(Record<'a>, bool)> {
        let (mut record, mut range, mut vertices) = (Record::default(), header.range(), Vec::new());
        let mut more = self.next(&mut record)?;
        while matches!(record.kind(), "VERTEX" | "SEQEND") {
            range.end = record.range().end;
            if record.kind() == "SEQEND" {
                more = self.next(&mut record)?;
                break;
            }
            vertices.push(curves::Vertex::of(&record).map_err(|why| record.blame(why))?);
            more = self.next(&mut record)?;
        }
        self.entity(header, &vertices, range).map_err(|why| header.blame(why))?;
        Ok((record, more))
    }

    fn entity(&mut self, record: &Record, vertices: &[curves::Vertex], range: Range<usize>) -> Result<()> {
        let kind = record.kind();
        if matches!(kind, "ENDBLK" | "SEQEND") {
            return Ok(());
        }
        // Exporters that state no version, or too old a one, show by their entities what the receiver takes.
        let facts = &mut self.found.facts;
        facts.has_splines |= matches!(kind, "SPLINE" | "ELLIPSE" | "LWPOLYLINE");
        facts.has_light_polylines |= kind == "LWPOLYLINE";
        let look = self.look(record);
        let name = record.text(2).filter(|_| kind == "INSERT").map(|name| self.name(name));
        let block = &mut self.found.blocks[self.block];
        if self.block == MODEL_SPACE && record.integer(67)? == 1 {
            block.tally.skip("in paper space", 1);
        } else if record.integer(60)? == 1 {
            block.tally.skip("invisible", 1);
        } else if let Some(name) = name {
            block.inserts.push(Insert::of(record, name, look.layer)?);
        } else if let Some(chain) = curves::read(record, vertices, &mut block.tally)? {
            block.curves.push(Curve { chain, range, handle: record.handle(), look });
        }
        Ok(())
    }

    fn look(&self, record: &Record) -> Look {
        let stated = |(code, name, usual): &(i32, &str, &[&str])| {
            let value =
                record.text(*code).filter(|value| !usual.iter().any(|u| u.eq_ignore_ascii_case(value)))?;
            Some(format!("{name} {}", self.name(value).to_uppercase()))
        };
        let ours =
            record.groups.windows(2).find(|pair| pair[0].code == 1001 && pair[0].value == names::APPLICATION);
        Look {
            layer: self.name(record.text(8).filter(|layer| !layer.is_empty()).unwrap_or("0")),
            style: STYLE.iter().filter_map(stated).collect::<Vec<_>>().join(", "),
            name: ours.filter(|pair| pair[1].code == 1000).map(|pair| self.name(pair[1].value)),
        }
    }

    fn name(&self, value: &str) -> String {
        names::decoded(value, self.code_page)
    }
}

fn is_model_space(name: &str) -> bool {
    ["*Model_Space", "$Model_Space"].iter().any(|known| known.eq_ignore_ascii_case(name))
}
