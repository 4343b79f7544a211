//! DXF's syntax: a group is a line with a code and a line with a value, and a record runs from one group of
//! code 0 to the next.

use std::ops::Range;

use fairline_model::limits::MAX_COORDINATE;
use fairline_model::{Diagnostic, Place, Point, Result};

/// The code of a comment, which may stand anywhere.
pub(crate) const COMMENT: i32 = 999;
/// A file with no line feed in this many bytes ends its lines with carriage returns alone.
const FIRST_LINES: usize = 4096;
/// How much of a bad value a message quotes.
const QUOTED_CHARS: usize = 40;

#[derive(Clone, Debug)]
pub(crate) struct Group<'a> {
    pub code: i32,
    /// Without the space round it.
    pub value: &'a str,
    /// With that space, which is a part of a name or a text.
    pub verbatim: &'a str,
    /// Both lines, with their ends.
    pub range: Range<usize>,
    /// The line of the value, counted from 1.
    line: usize,
}

impl Group<'_> {
    pub fn number(&self) -> Result<f64> {
        // Some exporters use their locale's decimal comma.
        match self.value.parse::<f64>().or_else(|_| self.value.replacen(',', ".", 1).parse()) {
            Ok(number) if number.abs() <= MAX_COORDINATE => Ok(number),
            Ok(number) if number.is_finite() => {
                Err(Diagnostic::limit(format!("{number:e} is beyond the limit of {MAX_COORDINATE:e}"))
                    .at(self.place()))
            }
            _ => Err(Diagnostic::error(format!(
                "group {} must be a number, not {}",
                self.code,
                quoted(self.value)
            ))
            .at(self.place())
            .remedy("correct this value or export the drawing again")),
        }
    }

    pub fn place(&self) -> Place {
        Place { line: self.line, column: 1 }
    }
}

/// An entity, a table entry, an object or a section's marker.
#[derive(Debug, Default)]
pub(crate) struct Record<'a> {
    /// The first has code 0 and names the kind.
    pub groups: Vec<Group<'a>>,
}

impl<'a> Record<'a> {
    pub fn kind(&self) -> &'a str {
        self.groups.first().map_or("", |group| group.value)
    }

    pub fn range(&self) -> Range<usize> {
        self.groups
            .first()
            .zip(self.groups.last())
            .map_or(0..0, |(first, last)| first.range.start..last.range.end)
    }

    /// The groups that are the record's own, and not an application's between `102 {NAME` and `102 }`.
    pub fn own(&self) -> impl Iterator<Item = &Group<'a>> {
        let mut inside = false;
        self.groups.iter().filter(move |group| {
            if group.code == 102 {
                inside = group.value.starts_with('{');
            }
            !inside && group.code != 102
        })
    }

    pub fn find(&self, code: i32) -> Option<&Group<'a>> {
        self.own().find(|group| group.code == code)
    }

    pub fn text(&self, code: i32) -> Option<&'a str> {
        self.find(code).map(|group| group.value)
    }

    pub fn handle(&self) -> Option<u64> {
        self.text(5).and_then(handle)
    }

    pub fn number_or(&self, code: i32, default: f64) -> Result<f64> {
        self.find(code).map_or(Ok(default), Group::number)
    }

    pub fn required(&self, code: i32) -> Result<f64> {
        self.find(code).ok_or_else(|| Diagnostic::error(format!("group {code} is missing")))?.number()
    }

    /// A count, a switch or flags; zero if absent.
    pub fn integer(&self, code: i32) -> Result<i64> {
        Ok(self.number_or(code, 0.0)? as i64)
    }

    pub fn numbers(&self, code: i32) -> Result<Vec<f64>> {
        self.own().filter(|group| group.code == code).map(Group::number).collect()
    }

    /// The point whose x has `code`. Its y and z have codes 10 and 20 higher.
    pub fn point_or(&self, code: i32, default: Point) -> Result<Point> {
        let axis = |axis: usize| self.number_or(code + 10 * axis as i32, default[axis]);
        Ok(Point::new(axis(0)?, axis(1)?, axis(2)?))
    }

    /// A point that must be there. Before R11, its z was the entity's elevation.
    pub fn point(&self, code: i32) -> Result<Point> {
        let z = self.number_or(code + 20, self.number_or(38, 0.0)?)?;
        Ok(Point::new(self.required(code)?, self.required(code + 10)?, z))
    }

    /// All points whose x has `code`.
    pub fn points(&self, code: i32) -> Result<Vec<Point>> {
        let (mut points, mut ys): (Vec<Point>, usize) = (Vec::new(), 0);
        for group in self.own() {
            match (group.code.wrapping_sub(code), points.last_mut()) {
                (0, _) => points.push(Point::X * group.number()?),
                (10, Some(point)) => (point.y, ys) = (group.number()?, ys + 1),
                (20, Some(point)) => point.z = group.number()?,
                _ => {}
            }
        }
        if ys != points.len() {
            return Err(Diagnostic::error(format!("each group {code} needs one group {}", code + 10)));
        }
        Ok(points)
    }

    /// Names this record in `diagnostic`, and gives it this place if it has none.
    pub fn blame(&self, diagnostic: Diagnostic) -> Diagnostic {
        let place = diagnostic.place.or(self.groups.first().map(Group::place));
        let name = match self.handle() {
            Some(handle) => format!("{} with handle {handle:X}", self.kind()),
            None => self.kind().to_owned(),
        };
        place.into_iter().fold(diagnostic.within(name), Diagnostic::at)
    }
}

/// Reads records one after another.
pub(crate) struct Reader<'a> {
    text: &'a str,
    offset: usize,
    line: usize,
    line_end: u8,
    ahead: Option<Group<'a>>,
}

impl<'a> Reader<'a> {
    /// A reader of `text` from `offset`, where a group starts. It counts lines from there.
    pub fn new(text: &'a str, offset: usize) -> Self {
        let line_end = if newline(text) == "\r" { b'\r' } else { b'\n' };
        Self { text, offset, line: 0, line_end, ahead: None }
    }

    /// Fills `record` with the next one, and says whether there was any. Nothing is read beyond `EOF`.
    pub fn next(&mut self, record: &mut Record<'a>) -> Result<bool> {
        record.groups.clear();
        record.groups.extend(self.ahead.take());
        while record.kind() != "EOF" {
            match self.group()? {
                None => break,
                Some(group) if group.code == COMMENT && record.groups.is_empty() => {}
                Some(group) if group.code == 0 && !record.groups.is_empty() => {
                    self.ahead = Some(group);
                    break;
                }
                Some(group) => record.groups.push(group),
            }
        }
        Ok(!record.groups.is_empty())
    }

    /// The line that was read last.
    pub fn place(&self) -> Place {
        Place { line: self.line.max(1), column: 1 }
    }

    fn group(&mut self) -> Result<Option<Group<'a>>> {
        // Blank lines where a code belongs can mean nothing else, and editors leave them at both ends.
        let (start, code) = loop {
            let start = self.offset;
            match self.line().map(str::trim_ascii) {
                None => return Ok(None),
                Some("") => {}
                Some(code) => break (start, code),
            }
        };
        let code = code.parse().map_err(|_| {
            Diagnostic::error(format!("a group code should be here, not {}", quoted(code)))
                .at(self.place())
                .remedy("a line is missing or split just above, or this is no DXF file")
        })?;
        let verbatim = self.line().ok_or_else(|| cut_short().at(self.place()))?;
        Ok(Some(Group {
            code,
            value: verbatim.trim_ascii(),
            verbatim,
            range: start..self.offset,
            line: self.line,
        }))
    }

    fn line(&mut self) -> Option<&'a str> {
        let rest = self.text.get(self.offset..).filter(|rest| !rest.is_empty())?;
        let length = rest.bytes().position(|byte| byte == self.line_end).map_or(rest.len(), |end| end + 1);
        self.offset += length;
        self.line += 1;
        // DOS ended files with control-Z.
        Some(rest[..length].trim_end_matches(['\n', '\r', '\u{1A}']))
    }
}

/// The line end that `text` uses.
pub(crate) fn newline(text: &str) -> &'static str {
    let head = &text.as_bytes()[..text.len().min(FIRST_LINES)];
    match head.iter().position(|byte| *byte == b'\n') {
        Some(end) if head[..end].ends_with(b"\r") => "\r\n",
        None if head.contains(&b'\r') => "\r",
        _ => "\n",
    }
}

pub(crate) fn starts_with_section(head: &str) -> bool {
    let mut reader = Reader::new(head, 0);
    let first = std::iter::from_fn(|| reader.group().ok().flatten()).find(|group| group.code != COMMENT);
    first.is_some_and(|group| group.code == 0 && group.value == "SECTION")
}

pub(crate) fn handle(text: &str) -> Option<u64> {
    u64::from_str_radix(text, 16).ok()
}

pub(crate) fn cut_short() -> Diagnostic {
    Diagnostic::error("the file ends too soon").remedy("it was cut short; copy or export it again")
}

fn quoted(text: &str) -> String {
    format!("`{}`", text.chars().take(QUOTED_CHARS).flat_map(char::escape_debug).collect::<String>())
}
