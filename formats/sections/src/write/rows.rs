//! Rewrites a changed section's rows, each in the style of the row that it replaces.

use std::ops::Range;

use fairline_model::text::Edit;
use fairline_model::{Break, Point};

use super::align::Aligned;
use super::number::Digits;
use super::xsec;
use crate::read::{self, MAX_CLOSING_STEPS};
use crate::scan::{Line, Separator, Sheet, number};
use crate::section::{Columns, Count, Ends, Section, Storage};
use crate::shape;

/// Why a change cannot be written in a file's own layout.
pub(super) type Misfit = &'static str;

/// The new points that take the place of one line.
struct Replacement {
    line: usize,
    points: Range<usize>,
    /// Whether the first point is repeated after them.
    closes: bool,
    reversed: bool,
}

/// The edits to one section.
pub(super) struct Rewrite<'a> {
    sheet: &'a Sheet<'a>,
    old: &'a Section,
    new: &'a Aligned<'a>,
    digits: Digits,
}

impl<'a> Rewrite<'a> {
    pub fn new(sheet: &'a Sheet, old: &'a Section, new: &'a Aligned) -> Self {
        let mut digits = new.digits;
        digits.decimal_comma = sheet.dialect.decimal_comma;
        Self { sheet, old, new, digits }
    }

    pub fn edits(&self, edits: &mut Vec<Edit>) -> Result<(), Misfit> {
        let (station, closed_by_heading) = match &self.old.storage {
            Storage::Rows(columns) => {
                self.check_axes(columns)?;
                (None, false)
            }
            _ => self.edit_heading(edits),
        };
        let replacements = self.replacements(closed_by_heading);
        let mut written = Vec::with_capacity(replacements.len());
        let mut point_number = 0.0;
        for (position, replacement) in replacements.iter().enumerate() {
            let line = self.sheet.line(replacement.line);
            let mut indices: Vec<_> =
                replacement.points.clone().chain(replacement.closes.then_some(0)).collect();
            if replacement.reversed {
                indices.reverse();
            }
            let rows: Vec<String> = match &self.old.storage {
                Storage::Rows(columns) => {
                    let own = |line: usize| {
                        columns.index.and_then(|c| self.sheet.line(line).values().get(c).copied())
                    };
                    // Numbering starts afresh wherever the file's does.
                    if position == 0 || own(replacement.line) <= own(replacements[position - 1].line) {
                        point_number =
                            own(replacement.line).filter(|own| own.is_finite()).unwrap_or(1.0) - 1.0;
                    }
                    let row = |index: &usize| {
                        point_number += 1.0;
                        self.table_row(line, columns, self.new.set.points[*index], point_number)
                    };
                    indices.iter().map(row).collect()
                }
                _ => indices.iter().map(|index| self.xsec_row(line, *index, station)).collect(),
            };
            written.push((replacement.line, rows.len()));
            self.push_line_edit(line, rows, edits);
        }
        edits.extend(self.old.counts.iter().map(|count| self.count_edit(count, &written)));
        Ok(())
    }

    /// A coordinate that has no column cannot change.
    fn check_axes(&self, columns: &Columns) -> Result<(), Misfit> {
        let holds = |axis: usize| {
            let fixed = self.old.set.points[0][axis];
            self.new.set.points.iter().all(|p| p[axis] == fixed || self.digits.round(p[axis] - fixed) == 0.0)
        };
        (0..3)
            .all(|axis| columns.axes[axis].is_some() || holds(axis))
            .then_some(())
            .ok_or("a section left its plane")
    }

    /// Returns the station of rows that have two numbers, and whether the heading closes the section.
    fn edit_heading(&self, edits: &mut Vec<Edit>) -> (Option<f64>, bool) {
        let set = &*self.new.set;
        let station = xsec::station(set, self.digits);
        let line = self.old.heading.map(|line| self.sheet.line(line));
        let Some((line, Ok(heading))) = line.map(|line| (line, read::xsec::heading(line, self.sheet))) else {
            return (station.filter(|z| *z == 0.0), false);
        };
        let has_pairs = self.sheet.line(self.old.slots[0] as usize).leading_numbers().len() == 2;
        let station = station.filter(|_| has_pairs);
        let ends_hold = match heading.closed {
            Some(closed) => closed == set.closed,
            None => set.closed == self.old.set.closed,
        };
        if ends_hold
            && heading.name == set.meta.name
            && station.is_none_or(|z| z == self.digits.round(heading.z))
        {
            return (station, heading.closed == Some(true));
        }
        let mut text = xsec::heading(set.meta.name.as_deref(), set, station, Digits::default());
        if !heading.comment.is_empty() {
            text.extend([" ", heading.comment]);
        }
        edits.push(Edit::new(line.span(), text));
        (station, set.closed)
    }

    /// In the file's order.
    fn replacements(&self, closed_by_heading: bool) -> Vec<Replacement> {
        let (old, set, starts) = (self.old, &*self.new.set, &self.new.starts);
        let is_closing = |index: usize| index == 0 && old.set.closed;
        let is_implied = old.set.closed
            && matches!(old.ends, Ends::Unknown | Ends::LikelyClosed)
            && shape::omits_closing_point(&set.points, MAX_CLOSING_STEPS);
        let closes = set.closed
            && !closed_by_heading
            && !is_implied
            && !old.echoes.iter().any(|(_, i)| is_closing(*i));
        let own = old.slots.iter().enumerate().map(|(index, line)| Replacement {
            line: *line as usize,
            points: starts[index]..starts[index + 1],
            closes: closes && index + 1 == old.len(),
            reversed: old.reversed.contains(&index),
        });
        let echoes = old.echoes.iter().map(|&(line, index)| {
            let start = starts[index].min(set.points.len() - 1);
            let count = usize::from(set.closed || !is_closing(index));
            Replacement { line: line as usize, points: start..start + count, closes: false, reversed: false }
        });
        let mut all: Vec<_> = own.chain(echoes).collect();
        all.sort_by_key(|replacement| replacement.line);
        all
    }

    /// `line` up to its comment, with other coordinates.
    fn table_row(&self, line: Line, columns: &Columns, point: Point, point_number: f64) -> String {
        let text = self.sheet.text;
        let (mut row, mut done) = (String::new(), line.span().start);
        for (column, span) in line.field_spans().enumerate() {
            let value = match columns.axes.iter().position(|own| *own == Some(column)) {
                Some(axis) if line.values()[column] * columns.scale[axis] == point[axis] => continue,
                Some(axis) => {
                    self.digits.scaled(1.0 / columns.scale[axis]).text(point[axis] / columns.scale[axis])
                }
                None if columns.index == Some(column) => point_number.to_string(),
                None => continue,
            };
            let has_unit = !number::suffix(&text[span.clone()]).is_empty();
            let unit =
                self.sheet.units.filter(|_| has_unit).map(|units| units.to_string()).unwrap_or_default();
            let is_bare = !text[..span.start].ends_with('"');
            let quote =
                if is_bare && value.contains(',') && self.sheet.dialect.separator == Separator::Each(',') {
                    "\""
                } else {
                    ""
                };
            // Numbers that filled their Fortran fields had nothing between them.
            let space = if text[..span.start].ends_with(|c: char| c.is_ascii_digit()) { " " } else { "" };
            row.extend([&text[done..span.start], space, quote, &value, &unit, quote]);
            done = span.end;
        }
        row + &text[done..line.span().end - self.comment(line).len()]
    }

    fn xsec_row(&self, line: Line, index: usize, station: Option<f64>) -> String {
        let (text, set) = (self.sheet.text, &self.new.set);
        let separator = match self.sheet.dialect.separator {
            Separator::Each(',') if self.digits.decimal_comma => "\",\"".into(),
            Separator::Each(separator) => separator.to_string(),
            _ => " ".into(),
        };
        let quote = if separator.len() > 1 { "\"" } else { "" };
        let axes = if station.is_some() { 2 } else { 3 };
        let numbers: Vec<_> =
            set.points[index].to_array()[..axes].iter().map(|value| self.digits.text(*value)).collect();
        let own = &text[line.span()];
        let indent = &own[..own.len() - own.trim_start().len()];
        let mark: Option<&Break> =
            set.breaks.binary_search_by_key(&index, |mark| mark.index).ok().map(|at| &set.breaks[at]);
        let mark = mark.map(|mark| separator.replace('"', "") + &xsec::mark(mark)).unwrap_or_default();
        format!("{indent}{quote}{}{quote}{mark}", numbers.join(&separator))
    }

    /// The comment that ends `line`, with the space before it.
    fn comment(&self, line: Line) -> &'a str {
        let last = line.field_spans().last().map_or(line.span().end, |span| span.end);
        let rest = &self.sheet.text[last..line.span().end];
        let (before, comment) = read::xsec::split_comment(rest);
        if comment.is_empty() { "" } else { &rest[before.trim_end().len()..] }
    }

    /// Joins the edit to the one before if they touch, so that a million rows need not be a million edits.
    fn push_line_edit(&self, line: Line, mut rows: Vec<String>, edits: &mut Vec<Edit>) {
        let comment = self.comment(line);
        match rows.first_mut() {
            Some(first) => *first += comment,
            None if !comment.is_empty() => rows.push(comment.trim_start().into()),
            None => {}
        }
        let span = line.whole_span();
        let ending = if rows.is_empty() { "" } else { &self.sheet.text[line.span().end..span.end] };
        let text = rows.join(if ending.is_empty() { self.sheet.newline() } else { ending }) + ending;
        match edits.last_mut().filter(|last| last.range.end == span.start) {
            Some(last) => {
                last.range.end = span.end;
                last.text += &text;
            }
            None => edits.push(Edit::new(span, text)),
        }
    }

    fn count_edit(&self, count: &Count, written: &[(usize, usize)]) -> Edit {
        let rows: usize =
            written.iter().filter(|(line, _)| count.lines.contains(line)).map(|(_, rows)| rows).sum();
        let fraction = self.sheet.text[count.span.clone()].trim_start_matches(|c: char| c.is_ascii_digit());
        let fraction = if fraction.chars().all(|c| matches!(c, '.' | ',' | '0')) { fraction } else { "" };
        Edit::new(count.span.clone(), format!("{}{fraction}", rows + count.extra))
    }
}
