//! Finds the rows of data among titles, preambles and trailers.

use std::collections::BTreeMap;
use std::ops::Range;

use fairline_model::{Diagnostic, DiagnosticKind, Log, Result};

use crate::read::counted;
use crate::scan::{Line, Sheet, number};

/// Fewer rows than this, cut off by text, are a setting or a summary rather than a curve.
const MIN_ROWS: usize = 3;
/// The labels of rows that a spreadsheet puts under a table.
const SUMMARIES: [&str; 4] = ["total", "sum", "mean", "average"];

/// Which of a line's first 64 fields are numbers, and which are text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Pattern {
    numbers: u64,
    text: u64,
}

impl Pattern {
    pub fn of(line: Line) -> Self {
        let mut pattern = Self::default();
        for (column, value) in line.values().iter().take(64).enumerate() {
            pattern.numbers |= u64::from(value.is_finite()) << column;
            pattern.text |= u64::from(value.is_infinite()) << column;
        }
        pattern
    }

    pub fn numeric_columns(self) -> Vec<usize> {
        (0..64).filter(|column| self.numbers >> column & 1 == 1).collect()
    }

    pub fn has_text(self) -> bool {
        self.text != 0
    }

    pub fn first_column(self) -> usize {
        (self.numbers | self.text).trailing_zeros() as usize
    }

    /// One more than the last column in use.
    pub fn width(self) -> usize {
        64 - (self.numbers | self.text).leading_zeros() as usize
    }

    /// Whether one has a number in its first column and the other text, and two or more numbers follow in both.
    fn differs_in_key(self, other: Self) -> bool {
        self.numbers ^ other.numbers == 1
            && self.text ^ other.text == 1
            && (self.numbers & other.numbers).count_ones() >= 2
    }

    /// Whether `other` is this pattern but for absent values, and remarks in columns that hold no number.
    pub fn admits(self, other: Self) -> bool {
        other.numbers != 0 && other.numbers & !self.numbers == 0 && other.text & self.numbers == 0
    }
}

/// Where a file's data is.
pub(super) struct Rows {
    /// That of most rows.
    pub pattern: Pattern,
    /// From the first row to the last, with whatever lies between.
    pub lines: Range<usize>,
}

impl Rows {
    /// The rows that have the usual pattern.
    pub fn regular<'a>(&self, sheet: &'a Sheet) -> impl Iterator<Item = Line<'a>> + Clone + use<'a> {
        let pattern = self.pattern;
        sheet.lines(self.lines.clone()).filter(move |line| Pattern::of(*line) == pattern)
    }
}

/// Rows with no line of words between them.
struct Cluster {
    lines: Range<usize>,
    rows: usize,
}

pub(super) fn find(sheet: &Sheet, within: Range<usize>, log: &mut Log) -> Result<Rows> {
    let pattern = commonest(sheet, within.clone()).ok_or_else(no_rows)?;
    let clusters = clusters(sheet, within.clone(), pattern);
    let longest = clusters.iter().max_by_key(|cluster| cluster.rows).ok_or_else(no_rows)?;
    let total: usize = clusters.iter().map(|cluster| cluster.rows).sum();
    let content = sheet.lines(within.clone()).filter(|line| !line.is_comment()).count();
    if longest.rows < MIN_ROWS && (total < 2 || 2 * total < content || pattern.has_text()) {
        return Err(no_rows().at(sheet.line(longest.lines.start).place()));
    }

    // Under column names, an instrument's data is the longest run; other runs have other names above them.
    let title = |cluster: &Cluster| cluster.lines.start.checked_sub(1).map(|above| sheet.line(above));
    let names = title(longest)
        .filter(|line| sheet.dialect.is_delimited() && Pattern::of(*line).text.count_ones() >= 2);
    let is_data = |cluster: &&Cluster| {
        cluster.rows >= MIN_ROWS.min(longest.rows)
            && names.is_none_or(|names| title(cluster).is_some_and(|line| line.text() == names.text()))
    };
    let (first, last) = (clusters.iter().find(is_data), clusters.iter().rfind(is_data));
    let mut lines = first.unwrap_or(longest).lines.start..last.unwrap_or(longest).lines.end;

    let is_summary = |line: Line| SUMMARIES.iter().any(|word| line.starts_with_word(word));
    while lines.len() > MIN_ROWS && is_summary(sheet.line(lines.end - 1)) {
        lines.end -= 1;
    }
    let belongs = |line: &Line| {
        let own = Pattern::of(*line);
        let is_whole = line.values().len() >= pattern.numeric_columns().last().map_or(0, |last| last + 1);
        pattern.admits(own)
            && is_whole
            && !is_summary(*line)
            && (sheet.dialect.is_delimited() || !own.has_text())
    };
    lines.start -= sheet.lines(within.start..lines.start).rev().take_while(belongs).count();
    lines.end += sheet.lines(lines.end..within.end).take_while(belongs).count();
    // A first column may name some sections and number others: 1, 2, tip.
    let has_other_key =
        |line: &Line| sheet.dialect.is_delimited() && pattern.differs_in_key(Pattern::of(*line));
    let run = |count: usize| if count >= MIN_ROWS { count } else { 0 };
    lines.start -= run(sheet.lines(within.start..lines.start).rev().take_while(has_other_key).count());
    lines.end += run(sheet.lines(lines.end..within.end).take_while(has_other_key).count());
    let rows = Rows { pattern, lines };
    report_left_out(sheet, within, &rows, names.is_some(), log);
    Ok(rows)
}

fn no_rows() -> Diagnostic {
    Diagnostic::error("the layout is not known: there is no run of rows with two or three numbers each")
        .remedy(
            "give a point on each row, as `x y` or `x y z`; --decimal and --encoding help if they are there",
        )
}

/// Of patterns that are equally common, one without text.
fn commonest(sheet: &Sheet, within: Range<usize>) -> Option<Pattern> {
    let mut census: BTreeMap<Pattern, usize> = BTreeMap::new();
    for pattern in sheet.lines(within).map(Pattern::of).filter(|pattern| pattern.numbers.count_ones() >= 2) {
        *census.entry(pattern).or_default() += 1;
    }
    census
        .into_iter()
        .max_by_key(|(pattern, count)| (*count, !pattern.has_text()))
        .map(|(pattern, _)| pattern)
}

fn clusters(sheet: &Sheet, within: Range<usize>, pattern: Pattern) -> Vec<Cluster> {
    let (mut clusters, mut cut_off) = (Vec::<Cluster>::new(), true);
    for line in sheet.lines(within) {
        let own = Pattern::of(line);
        if own != pattern {
            cut_off |= own.has_text() && !pattern.admits(own) && !number::starts_like_number(line.text());
            continue;
        }
        match clusters.last_mut().filter(|_| !cut_off) {
            Some(cluster) => (cluster.lines.end, cluster.rows) = (line.index + 1, cluster.rows + 1),
            None => clusters.push(Cluster { lines: line.index..line.index + 1, rows: 1 }),
        }
        cut_off = false;
    }
    clusters
}

/// Warns of what lies outside the data and might have been meant as part of it.
fn report_left_out(sheet: &Sheet, within: Range<usize>, rows: &Rows, has_names: bool, log: &mut Log) {
    let outside = sheet.lines(within.start..rows.lines.start).chain(sheet.lines(rows.lines.end..within.end));
    let is_beside = |line: Line| {
        (line.index == rows.lines.end && line.blanks_before() == 0)
            || (line.index + 1 == rows.lines.start && sheet.line(rows.lines.start).blanks_before() == 0)
    };
    let is_damaged = |line: Line| {
        if !is_beside(line) {
            return false;
        }
        let numeric = line.fields().filter(|field| number::starts_like_number(field)).count();
        let is_title = line.index < rows.lines.start && (numeric < 2 || Pattern::of(line).text == 0);
        let has_one_slip = (Pattern::of(line).numbers ^ rows.pattern.numbers).count_ones() <= 1
            && Pattern::of(line).has_text()
            && Pattern::of(line).width() == rows.pattern.width()
            && (sheet.dialect.is_delimited() || (line.index > 0 && line.text().contains('.')));
        !line.is_comment() && (has_one_slip || (!is_title && number::starts_like_number(line.text())))
    };
    if let Some(line) = outside.clone().find(|line| is_damaged(*line)) {
        let cause = format!("{} is not a row like the others, and was left out", line.quoted());
        log.push(Diagnostic::warning(DiagnosticKind::Skipped, cause).at(line.place()));
    }
    let mut numeric = outside.filter(|line| line.numbers().len() >= 2 && !is_damaged(*line));
    let count = numeric.clone().count();
    if let Some(first) = numeric.next() {
        let cause = format!("left out {} of numbers outside the main table", counted(count, "line"));
        let is_setting = count < MIN_ROWS && (has_names || Pattern::of(first) != rows.pattern);
        let report = if is_setting { Diagnostic::note } else { Diagnostic::warning };
        log.push(report(DiagnosticKind::Skipped, cause).at(first.place()));
    }
}
