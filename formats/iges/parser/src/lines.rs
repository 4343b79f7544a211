//! Cuts a file into lines and sorts them into sections.

use std::ops::Range;

use crate::{Error, Result};

/// Bytes in a line.
pub(crate) const WIDTH: usize = 80;
/// Columns before the section letter.
pub(crate) const DATA_WIDTH: usize = 72;
/// Columns of a Parameter line before its pointer to the directory.
pub(crate) const PARAMETER_WIDTH: usize = 64;
/// A line of 80 characters in UTF-8 is no longer than this.
const MAX_WIDTH: usize = 4 * WIDTH;
const LETTERS: &[u8; 5] = b"SGDPT";
const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

/// Where one line is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Line {
    start: u32,
    /// Counted from 1.
    pub number: u32,
    /// Bytes before the section letter.
    data: u16,
    length: u16,
}

impl Line {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.start as usize + usize::from(self.length)
    }

    pub fn data(self, bytes: &[u8]) -> &[u8] {
        &bytes[self.start as usize..][..usize::from(self.data)]
    }

    /// The data of a Parameter line. Hand-made files run on where the pointer to the directory belongs.
    pub fn parameter_data(self, bytes: &[u8]) -> &[u8] {
        let data = self.data(bytes);
        match data.split_last_chunk::<{ DATA_WIDTH - PARAMETER_WIDTH }>() {
            Some((text, pointer)) if every(pointer, |byte| byte.is_ascii_digit() | (byte <= b' ')) => text,
            _ => data,
        }
    }
}

/// The lines of each section.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sections {
    pub start: Vec<Line>,
    pub global: Vec<Line>,
    pub directory: Vec<Line>,
    pub parameters: Vec<Line>,
    pub terminate: Option<Line>,
    /// The number of the last line read.
    pub last: usize,
}

impl Sections {
    pub fn split(bytes: &[u8]) -> Result<Self> {
        if u32::try_from(bytes.len()).is_err() {
            return Err(Error::new(1, 1, "the file is larger than 4 GiB"));
        }
        let mut sections = Self::default();
        let mut current = 0;
        for (index, range) in line_ranges(bytes).enumerate() {
            let (text, number) = (&bytes[range.clone()], index + 1);
            if text.iter().rev().all(|byte| byte.is_ascii_whitespace() || matches!(byte, 0 | 0x1A)) {
                continue;
            }
            let (column, section) = classify(text, range.end == bytes.len(), sections.last == 0)
                .map_err(|cause| Error::new(number, text.len().min(DATA_WIDTH) + 1, cause))?;
            if section < current {
                let (found, after) = (char::from(LETTERS[section]), char::from(LETTERS[current]));
                return Err(Error::new(
                    number,
                    column + 1,
                    format!("section {found} cannot follow section {after}"),
                ));
            }
            (current, sections.last) = (section, number);
            let (start, length) = (range.start as u32, text.len() as u16);
            let line = Line { start, number: number as u32, data: column as u16, length };
            match LETTERS[section] {
                b'S' => sections.start.push(line),
                b'G' => sections.global.push(line),
                b'D' => sections.directory.push(line),
                b'P' => sections.parameters.push(line),
                _ => return Ok(Self { terminate: Some(line), ..sections }),
            }
        }
        Ok(sections)
    }
}

/// Whether the first line is one that an IGES file starts with, in any of the standard's three forms.
pub fn looks_like_iges(bytes: &[u8]) -> bool {
    let head = &bytes[..bytes.len().min(4 * MAX_WIDTH)];
    let mut lines =
        line_ranges(head).map(|range| head[range].trim_ascii_end()).filter(|text| !text.is_empty());
    lines.next().is_some_and(|text| {
        let numbered = |column: usize| text[column + 1..].iter().any(u8::is_ascii_digit);
        letter_column(text)
            .is_some_and(|at| at >= PARAMETER_WIDTH && b"SGCB".contains(&text[at]) && numbered(at))
    })
}

/// The column of the section letter, from 0, and the section's place in the order.
fn classify(text: &[u8], last: bool, first: bool) -> Result<(usize, usize), &'static str> {
    let column = letter_column(text).filter(|_| text.len() <= MAX_WIDTH);
    let section = column.and_then(|column| LETTERS.iter().position(|letter| *letter == text[column]));
    match (column.zip(section), text.get(DATA_WIDTH)) {
        (Some(found), _) => Ok(found),
        (_, Some(b'C')) if first => Err("this is the compressed form of IGES; only the fixed form is read"),
        (_, Some(b'B')) if first => Err("this is the binary form of IGES; only the fixed ASCII form is read"),
        _ if first => Err("this is not IGES: column 73 holds no section letter"),
        _ if last && text.len() < WIDTH => Err("the file stops in the middle of a line: it was cut short"),
        _ => Err("column 73 holds no section letter (S, G, D, P or T)"),
    }
}

/// Edited or UTF-8 text moves the letter out of column 73, so it is also sought before the sequence number.
fn letter_column(text: &[u8]) -> Option<usize> {
    if text.len() == WIDTH && LETTERS.contains(&text[DATA_WIDTH]) {
        return Some(DATA_WIDTH);
    }
    let text = text.trim_ascii_end();
    let column = text.iter().rposition(|byte| !byte.is_ascii_digit() && *byte != b' ')?;
    let numbered = (2..=WIDTH - DATA_WIDTH + 1).contains(&(text.len() - column));
    if numbered && LETTERS.contains(&text[column]) {
        return Some(column);
    }
    text.get(DATA_WIDTH).is_some_and(u8::is_ascii_uppercase).then_some(DATA_WIDTH)
}

/// Lines end in LF, CRLF or CR, or are 80 bytes each with nothing between them.
fn line_ranges(bytes: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut at = if bytes.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
    let unbroken = bytes
        .get(at..at + 2 * WIDTH)
        .is_some_and(|two| line_end(two).is_none() && LETTERS.contains(&two[WIDTH + DATA_WIDTH]));
    std::iter::from_fn(move || {
        let (start, rest) = (at, bytes.get(at..).filter(|rest| !rest.is_empty())?);
        let length = if unbroken { rest.len().min(WIDTH) } else { line_end(rest).unwrap_or(rest.len()) };
        at += length + line_break(&rest[length..]).len();
        Some(start..start + length)
    })
}

fn line_end(text: &[u8]) -> Option<usize> {
    match text.split_first_chunk::<WIDTH>() {
        Some((line, [b'\n' | b'\r', ..])) if every(line, |byte| byte > b'\r') => Some(WIDTH),
        _ => text.iter().position(|byte| matches!(byte, b'\n' | b'\r')),
    }
}

/// Unlike `all`, this never stops early, so the compiler tests many bytes at once.
#[inline(always)]
fn every<const N: usize>(bytes: &[u8; N], test: impl Fn(u8) -> bool) -> bool {
    bytes.iter().fold(true, |so_far, byte| so_far & test(*byte))
}

/// The line break that `text` starts with, if any.
pub(crate) fn line_break(text: &[u8]) -> &[u8] {
    match text {
        [b'\r', b'\n', ..] => &text[..2],
        [b'\r' | b'\n', ..] => &text[..1],
        _ => &[],
    }
}
