//! What parts the fields of a line and marks the decimals. Each pair is tried on a sample of the file, and the
//! one that makes the most rows of one pattern wins.

use std::collections::BTreeMap;
use std::ops::Range;

use super::number::{self, Field};

/// Bytes sampled at each of a file's start, middle and end: hundreds of rows, whatever the preamble.
const SAMPLE_BYTES: usize = 16 << 10;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Separator {
    /// Each of these ends a field, which may be empty or quoted.
    Each(char),
    /// Any run of white space.
    Space,
    /// Any run of white space, commas and semicolons.
    Any,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Dialect {
    pub separator: Separator,
    pub decimal_comma: bool,
}

/// White space, with the control characters and stray byte-order marks that editors leave.
#[inline]
pub(crate) fn is_space(c: char) -> bool {
    c <= ' ' || (!c.is_ascii() && (c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{200B}')))
}

/// Whether a line, or the rest of one, is a comment.
pub(crate) fn is_comment(text: &str) -> bool {
    // A spreadsheet's errors, such as #N/A and #DIV/0!, start like comments.
    const CELL_ERRORS: [&str; 6] = ["#N/A", "#DIV/", "#VALUE!", "#REF!", "#NUM!", "#NAME?"];
    match text.as_bytes() {
        [b'#', ..] => !CELL_ERRORS.iter().any(|error| text.starts_with(error)),
        [b'!', ..] | [b'/', b'/', ..] | [b'"', b'#' | b'!', ..] => true,
        _ => false,
    }
}

impl Dialect {
    pub fn of(text: &str, decimal_comma: Option<bool>) -> Self {
        let sample = sample(text);
        let has = |c: char| sample.iter().any(|line| line.contains(c));
        let marks =
            decimal_comma.map_or(if has(',') { vec![false, true] } else { vec![false] }, |mark| vec![mark]);
        let separators = [Separator::Space]
            .into_iter()
            .chain([';', '\t', ',', '|'].into_iter().filter(|c| has(*c)).map(Separator::Each));
        let mut best = (Self { separator: Separator::Space, decimal_comma: marks[0] }, Score::default());
        for separator in separators {
            for &decimal_comma in &marks {
                let dialect = Self { separator, decimal_comma };
                let score = dialect.score(&sample);
                if score > best.1 {
                    best = (dialect, score);
                }
            }
        }
        let loose = Self { separator: Separator::Any, decimal_comma: false };
        let may_be_mixed = !marks[0] && !best.0.decimal_comma && (has(',') || has(';'));
        if may_be_mixed && loose.score(&sample).wholly_numeric > best.1.rows { loose } else { best.0 }
    }

    /// Whether a field keeps its column when those before it are empty or hold spaces.
    pub fn is_delimited(self) -> bool {
        matches!(self.separator, Separator::Each(_))
    }

    /// Where the fields of `line` are, without their padding and quotes, up to any comment.
    pub fn fields(self, line: &str) -> Fields<'_> {
        // A spreadsheet quotes a whole row that was pasted into one cell.
        let inner = line.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        match inner.filter(|inner| !inner.contains('"')) {
            Some(inner) => Fields { line: &line[..=inner.len()], at: 1, separator: self.separator },
            None => Fields { line, at: 0, separator: self.separator },
        }
    }

    fn score(self, sample: &[&str]) -> Score {
        let mut by_pattern: BTreeMap<u64, Score> = BTreeMap::new();
        let (mut with_comma, mut with_point) = (0, 0);
        'lines: for line in sample {
            let (mut pattern, mut has_text, mut has_groups) = (0_u64, false, false);
            for (column, span) in self.fields(line).take(64).enumerate() {
                let text = &line[span];
                match number::field(text, self.decimal_comma) {
                    Field::Number { grouped, .. } => {
                        pattern |= 1 << column;
                        has_groups |= grouped;
                        with_comma += usize::from(text.contains(','));
                    }
                    Field::Absent => {}
                    Field::Text if is_spaced_row(text) => continue 'lines,
                    Field::Text => {
                        has_text = true;
                        with_point += usize::from(text.parse::<f64>().is_ok());
                    }
                }
            }
            if pattern.count_ones() >= 2 {
                let score = by_pattern.entry(pattern).or_default();
                score.rows += 1;
                score.wholly_numeric += usize::from(!has_text);
                score.ungrouped += usize::from(!has_groups);
                score.delimited_text += usize::from(has_text && self.is_delimited());
            }
        }
        let is_credible = !self.decimal_comma || with_comma >= with_point;
        by_pattern.into_values().max().filter(|_| is_credible).unwrap_or_default()
    }
}

/// Whether a field starts with two numbers, so that the separator on trial has left a row in one piece.
fn is_spaced_row(field: &str) -> bool {
    field.split_whitespace().take(2).filter(|word| word.parse::<f64>().is_ok()).count() == 2
}

/// Counts of lines, the weightiest first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    rows: usize,
    wholly_numeric: usize,
    ungrouped: usize,
    delimited_text: usize,
}

fn sample(text: &str) -> Vec<&str> {
    let boundary = |at: usize| (at..text.len()).find(|at| text.is_char_boundary(*at)).unwrap_or(text.len());
    let pieces = if text.len() <= 3 * SAMPLE_BYTES {
        vec![text]
    } else {
        let starts = [0, text.len() / 2, text.len() - SAMPLE_BYTES];
        starts.map(|start| &text[boundary(start)..boundary(start + SAMPLE_BYTES)]).to_vec()
    };
    let lines = pieces.into_iter().flat_map(|piece| piece.split(['\n', '\r']));
    lines.filter(|line| !line.is_empty() && !is_comment(line.trim_start())).collect()
}

/// See [`Dialect::fields`].
pub(crate) struct Fields<'a> {
    line: &'a str,
    at: usize,
    separator: Separator,
}

impl Fields<'_> {
    /// The field that starts at a quote at `start`, and where the closing quote ends.
    fn quoted(&self, start: usize) -> Option<(Range<usize>, usize)> {
        let bytes = self.line[start..].strip_prefix('"')?.as_bytes();
        let mut at = 0;
        while at < bytes.len() {
            match bytes[at..] {
                [b'"', b'"', ..] => at += 2,
                [b'"', ..] => return Some((start + 1..start + 1 + at, start + at + 2)),
                _ => at += 1,
            }
        }
        None
    }

    fn trimmed(&self, span: Range<usize>) -> Range<usize> {
        let text = self.line[span.clone()].trim_start_matches(is_space);
        let start = span.end - text.len();
        start..start + text.trim_end_matches(is_space).len()
    }

    fn delimited(&mut self, separator: char) -> Option<Range<usize>> {
        let rest = self.line.get(self.at..)?.trim_start_matches(|c| c != separator && is_space(c));
        let start = self.line.len() - rest.len();
        if is_comment(rest) {
            return None;
        }
        let (quoted, from) = self.quoted(start).map_or((None, start), |(span, end)| (Some(span), end));
        let mut end = from;
        for (offset, byte) in self.line.bytes().enumerate().skip(from) {
            if char::from(byte) == separator {
                break;
            }
            if matches!(byte, b' ' | b'\t') && is_comment(&self.line[offset + 1..]) {
                self.line = &self.line[..offset];
                break;
            }
            end = offset + 1;
        }
        self.at = end + 1;
        Some(self.trimmed(quoted.unwrap_or(start..end)))
    }

    fn spaced(&mut self, parts: impl Fn(char) -> bool + Copy) -> Option<Range<usize>> {
        let rest = self.line[self.at..].trim_start_matches(parts);
        let start = self.line.len() - rest.len();
        if rest.is_empty() || is_comment(rest) {
            return None;
        }
        if let Some((span, end)) = self.quoted(start) {
            self.at = end;
            return Some(self.trimmed(span));
        }
        let mut length = rest.len();
        let mut previous = ' ';
        for (offset, c) in rest.char_indices() {
            if parts(c) || (previous.is_ascii_digit() && (c == '#' || (c == '-' && is_glued(rest, offset)))) {
                length = offset;
                break;
            }
            previous = c;
        }
        self.at = start + length;
        Some(start..self.at)
    }
}

/// Whether the minus at `offset` starts a second number, as where one fills its Fortran field: `1.0000-0.0012`.
fn is_glued(text: &str, offset: usize) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    text[..offset].trim_end_matches(is_digit).ends_with('.')
        && number::starts_like_number(text)
        && text[offset + 1..].trim_start_matches(is_digit).starts_with('.')
}

impl Iterator for Fields<'_> {
    type Item = Range<usize>;

    fn next(&mut self) -> Option<Range<usize>> {
        match self.separator {
            Separator::Each(separator) => self.delimited(separator),
            Separator::Space => self.spaced(is_space),
            Separator::Any => self.spaced(|c| is_space(c) || c == ',' || c == ';'),
        }
    }
}
