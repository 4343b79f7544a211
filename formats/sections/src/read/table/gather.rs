//! Turns a table's rows into points, and notes what stands between them.

use fairline_model::{Diagnostic, DiagnosticKind, Log, Point, Result};

use super::columns::{Choice, Key};
use super::header::words;
use super::rows::{Pattern, Rows};
use super::split::Gap;
use crate::read::counted;
use crate::scan::{Line, Sheet, number, quoted};
use crate::section::{Columns, Ends, Section, Storage};

/// The pair that parts the elements of an ISES or MSES file.
const ELEMENT_MARK: Point = Point::new(999.0, 999.0, 0.0);
/// A label with one of these words starts a section, if the label before it has the same.
const SECTION_WORDS: [&str; 7] = ["section", "profile", "station", "curve", "element", "slice", "rib"];

/// All the points of a table, as one section for now.
pub(super) struct Gathered {
    pub all: Section,
    pub gaps: Vec<Gap>,
    /// The lines of words among the rows, each with the point that follows it.
    pub labels: Vec<(usize, usize)>,
}

/// The word of [`SECTION_WORDS`] in a line that is not a row.
pub(super) fn section_word(line: Line) -> Option<&'static str> {
    let words = words(line.label());
    SECTION_WORDS.into_iter().find(|wanted| words.iter().any(|word| word == wanted))
}

/// The point on `line`, with NaN for an absent value, if it is a row at all.
fn point(line: Line, columns: &Columns, rows: &Rows, named: bool) -> Option<Point> {
    let (point, pattern) = (columns.point(line.values()), Pattern::of(line));
    let is_row = pattern == rows.pattern || rows.pattern.admits(pattern) || (named && point.is_finite());
    let has_text = point.to_array().iter().any(|value| value.is_infinite());
    (!line.is_comment() && !has_text && (is_row || line.values().iter().all(|value| value.is_nan())))
        .then_some(point)
}

/// Refuses a line among the rows that starts like one, unless it counts those below it.
fn check_label(line: Line, sheet: &Sheet, rows: &Rows) -> Result<()> {
    if line.is_comment()
        || !(number::starts_like_number(line.text()) || rows.pattern.admits(Pattern::of(line)))
    {
        return Ok(());
    }
    let below =
        sheet.lines(line.index + 1..rows.lines.end).take_while(|row| Pattern::of(*row) == rows.pattern);
    if matches!(line.numbers(), [count] if *count == below.count() as f64) {
        return Ok(());
    }
    let wanted = rows.pattern.numeric_columns();
    let is_text = |column: usize| line.values().get(column).is_some_and(|value| value.is_infinite());
    Err(
        match line.field_spans().enumerate().find(|(column, _)| wanted.contains(column) && is_text(*column)) {
            Some((_, span)) => {
                Diagnostic::error(format!("{} is not a number", quoted(&sheet.text[span.clone()])))
                    .at(sheet.place(span.start))
                    .remedy("correct it, or make the line a comment with #; --decimal sets the decimal mark")
            }
            None => {
                let found = counted(line.values().iter().filter(|value| value.is_finite()).count(), "number");
                line.error(format!(
                    "this row has {found} and most have {}, so the layout is not known",
                    wanted.len()
                ))
                .remedy("give each point a row of its own, all with the same columns")
            }
        },
    )
}

pub(super) fn gather(sheet: &Sheet, rows: &Rows, choice: &Choice, log: &mut Log) -> Result<Gathered> {
    let mut all = Section::new(Storage::Rows(choice.columns), Ends::Unknown);
    all.set.points.reserve_exact(rows.lines.len());
    let (mut gaps, mut labels, mut absent) = (Vec::new(), Vec::new(), Vec::new());
    // In a double-spaced file only a wider space means anything.
    let usual_blanks = sheet.lines(rows.lines.clone()).skip(1).map(Line::blanks_before).min().unwrap_or(0);
    let word = sheet.lines(0..rows.lines.start).rev().take(2).find_map(section_word);
    let (mut gap, mut key) = (None, None);
    for line in sheet.lines(rows.lines.clone()) {
        if line.blanks_before() > usual_blanks {
            gap.get_or_insert(false);
        }
        match point(line, &choice.columns, rows, choice.named) {
            Some(ELEMENT_MARK) if line.numbers().len() == 2 && is_far(&all.set.points) => gap = Some(true),
            Some(point) if point.is_finite() => {
                let own_key = choice.key.and_then(|column| Key::on(line, column));
                if own_key.is_some_and(|own| key.replace(own) != Some(own)) {
                    gap = Some(true);
                }
                if let Some(certain) = gap.take().filter(|_| all.len() > 0) {
                    gaps.push(Gap { point: all.len(), certain });
                }
                all.push(point, line);
            }
            Some(_) => {
                gap.get_or_insert(false);
                absent.extend(line.values().iter().any(|value| value.is_finite()).then_some(line));
            }
            None => {
                check_label(line, sheet, rows)?;
                *gap.get_or_insert(false) |= word.is_some() && section_word(line) == word;
                labels.push((line.index, all.len()));
            }
        }
    }
    if let Some(first) = absent.first() {
        let cause = format!("left out {} with a coordinate missing", counted(absent.len(), "row"));
        log.push(Diagnostic::warning(DiagnosticKind::Skipped, cause).at(first.place()));
    }
    Ok(Gathered { all, gaps, labels })
}

/// Whether a curve that ends with `points` cannot be passing through the element mark.
fn is_far(points: &[Point]) -> bool {
    matches!(*points, [.., a, b] if b.distance(ELEMENT_MARK) > 10.0 * a.distance(b))
}

/// The outline of a table that has a point of each side on every row.
pub(super) fn gather_sides(sheet: &Sheet, rows: &Rows, sides: [Columns; 2]) -> Result<Section> {
    let shares_x = sides[0].axes[0] == sides[1].axes[0];
    let has_cells = !shares_x && sides[0].scale == Point::ONE;
    let storage = if has_cells { Storage::Cells(Vec::new()) } else { Storage::Derived };
    let mut section = Section::new(storage, Ends::Unknown);
    let mut second = 0;
    for columns in &sides {
        second = section.len();
        for line in sheet.lines(rows.lines.clone()) {
            match point(line, columns, rows, false) {
                Some(point) if !point.is_finite() => {}
                Some(point) if has_cells => {
                    section.push_cells(point, columns.axes.map(|column| line.field_spans().nth(column?)));
                }
                Some(point) => section.push(point, line),
                None => check_label(line, sheet, rows)?,
            }
        }
    }
    let (&[first, .., last], [_, _, ..]) = section.set.points.split_at(second) else {
        return Err(Diagnostic::error("each side needs two points at least"));
    };
    section.join_sides(second, first.x > last.x);
    Ok(section)
}
