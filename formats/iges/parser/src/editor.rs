//! Replaces and appends entities, and copies the rest.

use std::collections::BTreeMap;

use crate::directory::FIELD;
use crate::lines::{DATA_WIDTH, Line, PARAMETER_WIDTH, WIDTH, line_break};
use crate::{Entry, Error, Fields, File, Global, Id, Result};

/// The largest number that seven columns hold.
const MAX_SEQUENCE: usize = 9_999_999;

/// Changes to a [`File`]. Every entity keeps its pointer, so those that are not understood stay valid.
#[derive(Debug)]
pub struct Editor<'a> {
    file: &'a File,
    global: Option<Global>,
    /// Each new entry, and its parameters in whole lines.
    written: BTreeMap<Id, (Entry, Vec<u8>)>,
    count: usize,
    not_finite: Option<(Id, u32)>,
}

impl<'a> Editor<'a> {
    /// Starts with no change.
    pub fn new(file: &'a File) -> Self {
        Self { file, global: None, written: BTreeMap::new(), count: file.ids().len(), not_finite: None }
    }

    /// Puts another entity in the place of `id`. Its type is that of `fields`.
    pub fn replace(&mut self, id: Id, entry: Entry, fields: Fields) {
        if !fields.is_finite() {
            self.not_finite = Some((id, fields.kind));
        }
        let text = fields.layout(self.file.global().delimiters, PARAMETER_WIDTH);
        self.written.insert(id, (Entry { kind: fields.kind, ..entry }, text));
    }

    /// Adds an entity at the end of the directory. Its type is that of `fields`.
    pub fn append(&mut self, entry: Entry, fields: Fields) -> Id {
        let id = Id(self.count as u32);
        self.count += 1;
        self.replace(id, entry, fields);
        id
    }

    /// Turns an entity into a null entity.
    pub fn remove(&mut self, id: Id) {
        self.replace(id, Entry::default(), Fields::new(0));
    }

    /// Replaces the Global section by one from [`Global::with_unit`].
    pub fn set_global(&mut self, global: Global) {
        self.global = Some(global);
    }

    /// The new file; the same bytes if nothing was changed.
    pub fn finish(self) -> Result<Vec<u8>> {
        let (bytes, sections) = (&self.file.bytes[..], &self.file.sections);
        if self.written.is_empty() && self.global.is_none() {
            return Ok(bytes.to_vec());
        }
        if self.not_finite.is_some() {
            return Err(Error {
                entity: self.not_finite,
                ..Error::new(1, 1, "a number to be written is not finite")
            });
        }
        let (order, first_lines, parameter_count) = self.arrange();
        if parameter_count.max(2 * self.count) > MAX_SEQUENCE {
            return Err(Error::new(
                1,
                1,
                format!("an IGES section cannot hold more than {MAX_SEQUENCE} lines"),
            ));
        }
        let first = sections.global[0];
        let mut out = Output {
            bytes: Vec::with_capacity(bytes.len()),
            line_break: line_break(&bytes[first.range().end..]),
            zero_padded: bytes[first.range()].get(first.data(bytes).len() + 1) == Some(&b'0'),
        };
        out.bytes.extend_from_slice(&bytes[..first.range().start]);
        let global_count = match &self.global {
            Some(global) => out.global(global),
            None => {
                sections.global.iter().for_each(|line| out.copy(&bytes[line.range()]));
                sections.global.len()
            }
        };
        self.write_directory(&first_lines, &mut out);
        self.write_parameters(&order, &first_lines, &mut out);
        let counts = [sections.start.len(), global_count, 2 * self.count, parameter_count];
        out.terminate(counts, sections.terminate.map(|line| &bytes[line.range().end..]));
        Ok(out.bytes)
    }

    /// The entities in the order of their parameters, the first line of each, and the number of lines.
    fn arrange(&self) -> (Vec<Id>, Vec<usize>, usize) {
        let mut order: Vec<_> = (0..self.count as u32).map(Id).collect();
        let old_start =
            |id: &Id| self.file.extents.get(id.index()).filter(|e| !e.is_empty()).map(|e| e.start);
        order.sort_by_key(|id| old_start(id).unwrap_or(u32::MAX));
        let mut first_lines = vec![0; self.count];
        let mut count = 0;
        for id in &order {
            first_lines[id.index()] = count + 1;
            count += match self.written.get(id) {
                Some((_, text)) => text.len() / PARAMETER_WIDTH,
                None => self.file.parameter_lines(*id).len(),
            };
        }
        (order, first_lines, count)
    }

    fn write_directory(&self, first_lines: &[usize], out: &mut Output) {
        for (index, &first) in first_lines.iter().enumerate() {
            if let Some((entry, text)) = self.written.get(&Id(index as u32)) {
                let [top, bottom] = entry.lines(first, text.len() / PARAMETER_WIDTH);
                out.line(&top, b'D', 2 * index + 1);
                out.line(&bottom, b'D', 2 * index + 2);
                continue;
            }
            let (start, extent) = (out.bytes.len(), &self.file.extents[index]);
            for line in &self.file.sections.directory[2 * index..][..2] {
                out.copy(&self.file.bytes[line.range()]);
            }
            if !extent.is_empty() && extent.start as usize + 1 != first {
                out.bytes[start + FIELD..][..FIELD].copy_from_slice(format!("{first:8}").as_bytes());
            }
        }
    }

    fn write_parameters(&self, order: &[Id], first_lines: &[usize], out: &mut Output) {
        for id in order {
            let numbers = first_lines[id.index()]..;
            if let Some((_, text)) = self.written.get(id) {
                let pointer = format!("{:8}", id.pointer());
                for (data, number) in text.chunks(PARAMETER_WIDTH).zip(numbers) {
                    out.bytes.extend_from_slice(data);
                    out.line(pointer.as_bytes(), b'P', number);
                }
            } else {
                let data = |line: &Line| line.data(&self.file.bytes);
                for (line, number) in self.file.parameter_lines(*id).iter().zip(numbers) {
                    out.line(data(line), b'P', number);
                }
            }
        }
    }
}

/// The bytes of a file with no entities.
pub(crate) fn blank(description: &str, global: &Global) -> Vec<u8> {
    let mut out = Output { bytes: Vec::new(), line_break: b"\n", zero_padded: false };
    let mut text: Vec<_> = description.bytes().map(|byte| byte.clamp(b' ', b'~')).collect();
    text.resize(text.len().max(1).next_multiple_of(DATA_WIDTH), b' ');
    let counts = [out.section(&text, b'S'), out.global(global), 0, 0];
    out.terminate(counts, None);
    out.bytes
}

/// Writes lines in the style of the file that they join.
struct Output<'a> {
    bytes: Vec<u8>,
    line_break: &'a [u8],
    zero_padded: bool,
}

impl Output<'_> {
    fn copy(&mut self, line: &[u8]) {
        self.bytes.extend_from_slice(line);
        self.bytes.extend_from_slice(self.line_break);
    }

    fn numbered(&self, letter: u8, mut number: usize) -> [u8; WIDTH - DATA_WIDTH] {
        let mut field = [if self.zero_padded { b'0' } else { b' ' }; WIDTH - DATA_WIDTH];
        field[0] = letter;
        for digit in field[1..].iter_mut().rev() {
            *digit = b'0' + (number % 10) as u8;
            number /= 10;
            if number == 0 {
                break;
            }
        }
        field
    }

    fn line(&mut self, data: &[u8], letter: u8, number: usize) {
        self.bytes.extend_from_slice(data);
        self.copy(&self.numbered(letter, number));
    }

    fn section(&mut self, text: &[u8], letter: u8) -> usize {
        text.chunks(DATA_WIDTH).zip(1..).for_each(|(data, number)| self.line(data, letter, number));
        text.len() / DATA_WIDTH
    }

    fn global(&mut self, global: &Global) -> usize {
        self.section(&global.fields().layout(global.delimiters, DATA_WIDTH), b'G')
    }

    /// Writes the last line, and then what followed it before or else a line break.
    fn terminate(&mut self, counts: [usize; 4], tail: Option<&[u8]>) {
        let mut data: Vec<_> =
            b"SGDP".iter().zip(counts).flat_map(|(l, count)| self.numbered(*l, count)).collect();
        data.resize(DATA_WIDTH, b' ');
        data.extend(self.numbered(b'T', 1));
        self.bytes.append(&mut data);
        self.bytes.extend_from_slice(tail.unwrap_or(self.line_break));
    }
}
