//! Text to lines of numbers, in one pass. Every layout is read from the result.

mod dialect;
pub(crate) mod number;

use std::ops::Range;

pub(crate) use dialect::{Dialect, Separator, is_comment, is_space};
use fairline_model::{Diagnostic, Place, Result, Units};
use number::Field;

/// Stands for a field of text among a line's values. An absent one is NaN.
const TEXT: f64 = f64::INFINITY;
/// How much of a line a message quotes.
const QUOTED_CHARS: usize = 60;

/// The lines of a file that are not blank.
pub(crate) struct Sheet<'a> {
    pub text: &'a str,
    pub dialect: Dialect,
    /// The unit of numbers that carry one, as in `12.5mm`. Later ones are converted to the first's.
    pub units: Option<Units>,
    entries: Vec<Entry>,
    values: Vec<f64>,
}

/// Kept to 16 bytes, since there is one for each of a million rows.
struct Entry {
    start: u32,
    end: u32,
    values_end: u32,
    blanks_before: u16,
    comment: bool,
}

/// One line of a [`Sheet`].
#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    sheet: &'a Sheet<'a>,
    pub index: usize,
}

/// Where the line that starts at `start` ends, and where the next starts. LF, CR LF, CR CR LF and CR all end one.
fn line_end(text: &str, start: usize) -> (usize, usize) {
    let rest = &text.as_bytes()[start..];
    let length = rest.iter().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(rest.len());
    let ending = match rest[length..] {
        [] => 0,
        [b'\r', b'\r', b'\n', ..] => 3,
        [b'\r', b'\n', ..] => 2,
        _ => 1,
    };
    (start + length, start + length + ending)
}

impl<'a> Sheet<'a> {
    pub fn new(text: &'a str, decimal_comma: Option<bool>) -> Result<Self> {
        if text.len() >= u32::MAX as usize {
            return Err(Diagnostic::limit("the text is longer than 4 GiB"));
        }
        let dialect = Dialect::of(text, decimal_comma);
        let mut sheet = Self { text, dialect, units: None, entries: Vec::new(), values: Vec::new() };
        let (mut start, mut blanks_before) = (0, 0_u16);
        while start < text.len() {
            let (end, next) = line_end(text, start);
            let line = &text[start..end];
            let bare = line.trim_start_matches(|c| is_space(c) || c == ',' || c == ';');
            let comment = is_comment(bare) || bare.starts_with('%');
            if comment || sheet.push_values(line) {
                let values_end = sheet.values.len() as u32;
                sheet.entries.push(Entry {
                    start: start as u32,
                    end: end as u32,
                    values_end,
                    blanks_before,
                    comment,
                });
                blanks_before = 0;
            } else {
                blanks_before = blanks_before.saturating_add(1);
            }
            start = next;
        }
        Ok(sheet)
    }

    /// Whether the line has a field that is not empty.
    fn push_values(&mut self, line: &str) -> bool {
        if line.chars().all(|c| is_space(c) || matches!(c, ',' | ';' | '"' | '|')) {
            return false;
        }
        let (mut numbers, mut has_text, mut units) = (0, false, self.units);
        for span in self.dialect.fields(line) {
            self.values.push(match number::field(&line[span], self.dialect.decimal_comma) {
                Field::Number { value, units: own, .. } => {
                    numbers += 1;
                    own.map_or(value, |own| {
                        value * (own.millimetres() / units.get_or_insert(own).millimetres())
                    })
                }
                Field::Absent => f64::NAN,
                Field::Text => {
                    has_text = true;
                    TEXT
                }
            });
        }
        if numbers >= 2 && !has_text {
            self.units = units;
        }
        true
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn line(&self, index: usize) -> Line<'_> {
        Line { sheet: self, index }
    }

    pub fn lines(&self, range: Range<usize>) -> impl DoubleEndedIterator<Item = Line<'_>> + Clone {
        range.map(|index| self.line(index))
    }

    /// The lines that are not comments.
    pub fn content(&self) -> impl DoubleEndedIterator<Item = Line<'_>> + Clone {
        self.lines(0..self.len()).filter(|line| !line.is_comment())
    }

    /// What ends the first line.
    pub fn newline(&self) -> &str {
        let (end, next) = line_end(self.text, 0);
        if end == next { "\n" } else { &self.text[end..next] }
    }

    /// Takes time in proportion to `offset`, so it is for a bounded number of messages.
    pub fn place(&self, offset: usize) -> Place {
        let (mut start, mut line) = (0, 1);
        loop {
            let (end, next) = line_end(self.text, start);
            if offset < next || end == next {
                return Place { line, column: self.text[start..offset].chars().count() + 1 };
            }
            (start, line) = (next, line + 1);
        }
    }
}

impl<'a> Line<'a> {
    fn entry(self) -> &'a Entry {
        &self.sheet.entries[self.index]
    }

    /// Without its line end.
    pub fn span(self) -> Range<usize> {
        self.entry().start as usize..self.entry().end as usize
    }

    /// With its line end.
    pub fn whole_span(self) -> Range<usize> {
        self.span().start..line_end(self.sheet.text, self.span().end).1
    }

    /// Without padding, or the separators of empty fields at its ends.
    pub fn text(self) -> &'a str {
        self.sheet.text[self.span()].trim_matches(|c| is_space(c) || c == ',' || c == ';')
    }

    /// The text as a title or a name: without quotes round it or a comment's mark.
    pub fn label(self) -> &'a str {
        let text = self.text();
        let text = ['"', '\''].iter().find_map(|q| text.strip_prefix(*q)?.strip_suffix(*q)).unwrap_or(text);
        text.trim_start_matches(|c| is_space(c) || matches!(c, '#' | '!' | '%' | '/')).trim_end()
    }

    /// Whether the first word is `keyword`, in any case.
    pub fn starts_with_word(self, keyword: &str) -> bool {
        let text = self.text().trim_start_matches('"');
        text.get(..keyword.len()).is_some_and(|head| head.eq_ignore_ascii_case(keyword))
            && !text[keyword.len()..].starts_with(|c: char| c.is_alphanumeric() || c == '_')
    }

    pub fn is_comment(self) -> bool {
        self.entry().comment
    }

    pub fn blanks_before(self) -> usize {
        self.entry().blanks_before.into()
    }

    /// One for each field: finite for a number, NaN if absent, infinite for text.
    pub fn values(self) -> &'a [f64] {
        let start = self.index.checked_sub(1).map_or(0, |previous| self.sheet.entries[previous].values_end);
        &self.sheet.values[start as usize..self.entry().values_end as usize]
    }

    /// The numbers that the line starts with.
    pub fn leading_numbers(self) -> &'a [f64] {
        let values = self.values();
        let values = &values[values.iter().take_while(|value| value.is_nan()).count()..];
        &values[..values.iter().take_while(|value| value.is_finite()).count()]
    }

    /// The numbers, if the line holds nothing else; otherwise none.
    pub fn numbers(self) -> &'a [f64] {
        let numbers = self.leading_numbers();
        if self.values().iter().filter(|value| !value.is_nan()).count() == numbers.len() {
            numbers
        } else {
            &[]
        }
    }

    /// The column of the first field that is not absent.
    pub fn first_column(self) -> usize {
        self.values().iter().take_while(|value| value.is_nan()).count()
    }

    /// Where each field is in the file's text.
    pub fn field_spans(self) -> impl Iterator<Item = Range<usize>> + use<'a> {
        let start = self.span().start;
        self.sheet
            .dialect
            .fields(&self.sheet.text[self.span()])
            .map(move |span| start + span.start..start + span.end)
    }

    pub fn fields(self) -> impl Iterator<Item = &'a str> {
        self.field_spans().map(move |span| &self.sheet.text[span])
    }

    pub fn place(self) -> Place {
        self.sheet.place(self.span().start)
    }

    pub fn error(self, cause: impl Into<String>) -> Diagnostic {
        Diagnostic::error(cause).at(self.place())
    }

    /// The start of the line, for a message.
    pub fn quoted(self) -> String {
        quoted(self.text())
    }
}

/// The start of `text` between backticks, safe to print.
pub(crate) fn quoted(text: &str) -> String {
    let shown: String =
        text.chars().take(QUOTED_CHARS).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("`{shown}{}`", if text.chars().nth(QUOTED_CHARS).is_some() { "..." } else { "" })
}

/// `value` as a count, if it is a whole number that a file could hold so many of.
pub(crate) fn count(value: f64) -> Option<usize> {
    (value.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(&value)).then_some(value as usize)
}
