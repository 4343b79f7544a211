//! A file's bytes with an index of its lines and entities.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use crate::decode::{decode, is_known};
use crate::directory::FIELD;
use crate::lines::{DATA_WIDTH, Line, PARAMETER_WIDTH, Sections};
use crate::parameters::Cursor;
use crate::{Entity, Entry, Error, Global, Id, Record, Result};

/// An IGES file. Its lines, Global section and directory have been read; its parameters have not.
#[derive(Clone, Debug)]
pub struct File {
    pub(crate) bytes: Arc<Vec<u8>>,
    pub(crate) sections: Sections,
    global: Global,
    entries: Vec<Entry>,
    /// Each entity's Parameter lines, from 0. They reach to the next entity's, since line counts often lie.
    pub(crate) extents: Vec<Range<u32>>,
}

impl File {
    /// Indexes a file, in time linear in its size.
    pub fn parse(bytes: impl Into<Arc<Vec<u8>>>) -> Result<Self> {
        let bytes = bytes.into();
        let sections = Sections::split(&bytes)?;
        let fault = |cause: &str| Err(Error::new(sections.last.max(1), 1, cause));
        if sections.last == 0 {
            return fault("the file is empty");
        }
        if sections.terminate.is_none() && sections.parameters.is_empty() {
            return fault("the file ends before its Parameter section: it was cut short");
        }
        if sections.global.is_empty() {
            return fault("the file has no Global section");
        }
        if let [.., last] = sections.directory[..]
            && sections.directory.len() % 2 == 1
        {
            return Err(Error::new(last.number as usize, 1, "the directory ends in half an entry"));
        }
        let text: Vec<u8> = sections.global.iter().flat_map(|line| line.data(&bytes)).copied().collect();
        let mut file =
            Self { global: Global::parse(&text), bytes, sections, entries: Vec::new(), extents: Vec::new() };
        file.read_directory()?;
        if file.sections.terminate.is_none() && !file.closes_record(file.sections.parameters.len() - 1) {
            return Err(Error::new(file.sections.last, 1, "the file ends within a record: it was cut short"));
        }
        Ok(file)
    }

    /// A file with no entities, to append to. `description` fills the Start section.
    pub fn blank(description: &str, global: &Global) -> Self {
        let bytes = crate::editor::blank(description, global);
        let sections = Sections::split(&bytes).expect("lines written by this crate are well formed");
        Self {
            bytes: bytes.into(),
            sections,
            global: global.clone(),
            entries: Vec::new(),
            extents: Vec::new(),
        }
    }

    fn read_directory(&mut self) -> Result<()> {
        let (count, lines) = (self.sections.directory.len() / 2, self.sections.parameters.len() as u32);
        let mut starts = Vec::with_capacity(count);
        self.entries.reserve_exact(count);
        for (id, pair) in (0..).map(Id).zip(self.sections.directory.chunks_exact(2)) {
            let (entry, first) = Entry::parse(&self.bytes, [pair[0], pair[1]])?;
            self.entries.push(entry);
            match u32::try_from(first - 1).ok().filter(|start| *start < lines) {
                // A null entity's pointer may be stale, and must not cut another's record in two.
                Some(start) if entry.kind == 0 && start > 0 && !self.closes_record(start as usize - 1) => {}
                Some(start) => starts.push((start, entry.kind == 0, id)),
                None if entry.kind == 0 => {}
                None => {
                    let hint =
                        if self.sections.terminate.is_none() { ": the file was cut short" } else { "" };
                    return Err(self.bad_start(
                        id,
                        format!("its parameters start at P{first}, and the last line is P{lines}{hint}"),
                    ));
                }
            }
        }
        starts.sort();
        // A null entity owns a line only if no other entity does.
        starts.dedup_by(|later, earlier| later.0 == earlier.0 && later.1);
        self.extents = vec![0..0; count];
        for (i, &(start, _, id)) in starts.iter().enumerate() {
            self.extents[id.index()] = match starts.get(i + 1) {
                Some(&(end, _, other)) if end == start => {
                    return Err(self.bad_start(
                        other,
                        format!("its parameters start at P{}, as do those of {id}", start + 1),
                    ));
                }
                next => start..next.map_or(lines, |next| next.0),
            };
        }
        Ok(())
    }

    fn bad_start(&self, id: Id, cause: String) -> Error {
        let line = self.sections.directory[2 * id.index()].number as usize;
        Error { entity: Some((id, self.entry(id).kind)), ..Error::new(line, FIELD + 1, cause) }
    }

    fn closes_record(&self, line: usize) -> bool {
        self.sections.parameters[line].data(&self.bytes).contains(&self.global.delimiters.record)
    }

    /// The bytes that were parsed.
    pub fn bytes(&self) -> &Arc<Vec<u8>> {
        &self.bytes
    }

    /// The Global section.
    pub fn global(&self) -> &Global {
        &self.global
    }

    /// The line of the file at which the Global section starts, from 1.
    pub fn global_line(&self) -> usize {
        self.sections.global[0].number as usize
    }

    /// Every entity, in directory order.
    pub fn ids(&self) -> impl ExactSizeIterator<Item = Id> + use<> {
        (0..self.entries.len() as u32).map(Id)
    }

    /// The entity that `pointer`, or its negation, points to.
    pub fn id(&self, pointer: i32) -> Option<Id> {
        let id = Id(pointer.unsigned_abs() / 2);
        (pointer % 2 != 0 && id.index() < self.entries.len()).then_some(id)
    }

    /// The directory entry of an entity. Like all that take an [`Id`], it panics on one from another file.
    pub fn entry(&self, id: Id) -> &Entry {
        &self.entries[id.index()]
    }

    /// The line of the file at which an entity's parameters start, from 1.
    pub fn line(&self, id: Id) -> usize {
        self.parameter_lines(id).first().unwrap_or(&self.sections.directory[2 * id.index()]).number as usize
    }

    /// How many lines an entity's parameters take.
    pub fn line_count(&self, id: Id) -> usize {
        self.extents[id.index()].len()
    }

    /// Parses an entity's parameters. Declared counts are checked against the record before anything is built.
    pub fn record(&self, id: Id) -> Result<Record> {
        let (entry, lines) = (self.entry(id), self.parameter_lines(id));
        if !is_known(entry) {
            return Ok(Record::bare(Entity::Other));
        }
        let text = match lines {
            [only] => Cow::Borrowed(only.parameter_data(&self.bytes)),
            _ => {
                let mut joined = Vec::with_capacity(lines.len() * PARAMETER_WIDTH);
                lines.iter().for_each(|line| joined.extend_from_slice(line.parameter_data(&self.bytes)));
                Cow::Owned(joined)
            }
        };
        let mut cursor = Cursor::new(&text, self.global.delimiters);
        decode(self, entry, &mut cursor).map_err(|cause| {
            let (line, column) = self.place(lines, cursor.last);
            Error { entity: Some((id, entry.kind)), ..Error::new(line, column, cause) }
        })
    }

    /// The line and column of a byte of the joined data of `lines`.
    fn place(&self, lines: &[Line], mut offset: usize) -> (usize, usize) {
        for line in lines {
            match offset.checked_sub(line.parameter_data(&self.bytes).len()) {
                Some(further) => offset = further,
                None => return (line.number as usize, offset + 1),
            }
        }
        (lines.last().map_or(1, |line| line.number as usize), DATA_WIDTH)
    }

    pub(crate) fn parameter_lines(&self, id: Id) -> &[Line] {
        let extent = &self.extents[id.index()];
        &self.sections.parameters[extent.start as usize..extent.end as usize]
    }
}
