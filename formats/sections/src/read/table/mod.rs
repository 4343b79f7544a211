//! Rows and columns with no keywords: CSV, instrument files, Selig and Lednicer airfoils, MSES, TurboGrid, blocks.

mod columns;
mod gather;
mod header;
mod rows;
mod split;

use std::ops::Range;

use columns::{Choice, Survey};
use fairline_model::{Bounds, Diagnostic, DiagnosticKind, Log, Result, Units};
use gather::Gathered;
use header::Header;
pub(super) use header::unit_named;

use super::{assumed, counted};
use crate::scan::{Line, Sheet, count};
use crate::section::{Columns, Count, Ends, Reading, Section};
use crate::settings::{Layout, Settings};
use crate::shape;

/// Above more lines than this, the first is part of a preamble rather than a title.
const MAX_TITLE_LINES: usize = 3;
/// Shorter runs that follow on from each other are one curve with blank lines in it.
const MIN_BLOCK_ROWS: usize = 8;

/// Reads the table that is somewhere in the lines `within`.
pub(super) fn read(
    sheet: &Sheet,
    within: Range<usize>,
    columns: Option<Columns>,
    layout: Layout,
    settings: &Settings,
    log: &mut Log,
) -> Result<Reading> {
    let rows = rows::find(sheet, within.clone(), log)?;
    let header = Header::find(sheet, &rows);
    let choice = match columns {
        Some(columns) => Choice::of(columns),
        None => Survey { sheet, rows: &rows, header: header.as_ref() }.choose(settings, log)?,
    };
    let table = Table { sheet, above: within.start..rows.lines.start, header, key: choice.key };
    let mut reading = match choice.lower {
        Some(lower) => {
            let section = gather::gather_sides(sheet, &rows, [choice.columns, lower])?;
            table.single(Layout::Sides, section)
        }
        None => table.divide(gather::gather(sheet, &rows, &choice, log)?, layout, settings, log)?,
    };
    reading.units = choice.units.or_else(|| table.unit_in_preamble(log));
    Ok(reading)
}

struct Table<'a> {
    sheet: &'a Sheet<'a>,
    /// The lines above the first row.
    above: Range<usize>,
    header: Option<Header>,
    key: Option<usize>,
}

impl Table<'_> {
    fn divide(
        &self,
        mut found: Gathered,
        layout: Layout,
        settings: &Settings,
        log: &mut Log,
    ) -> Result<Reading> {
        let counts = self.take_count_line(&mut found, layout, log)?;
        let points = &found.all.set.points;
        let mut ranges = match layout {
            Layout::Table => split::ranges([], points.len()),
            Layout::Blocks => split::ranges(found.gaps.iter().map(|gap| gap.point), points.len()),
            _ if settings.extension == "sldcrv" => split::ranges([], points.len()),
            _ => self.bare_blocks(&found).unwrap_or_else(|| split::sections(points, &found.gaps)),
        };
        if !matches!(layout, Layout::Table | Layout::Blocks)
            && let Some((second, towards_nose)) = second_side(&found, &ranges, counts, layout)?
        {
            return Ok(self.two_sides(found.all, second, towards_nose, counts, log));
        }
        if let [.., before, stray] = &ranges[..]
            && stray.len() == 1
            && found.gaps.last().is_some_and(|gap| gap.point == stray.start && !gap.certain)
            && layout == Layout::Rows
            && (ranges.len() == 2 || shape::is_airfoil(&points[before.clone()]))
        {
            let place = self.sheet.line(found.all.slots[stray.start] as usize).place();
            let warning =
                Diagnostic::warning(DiagnosticKind::Skipped, "left out a stray point after the closed loop");
            log.push(warning.at(place).remedy("--layout table keeps it"));
            ranges.pop();
        }
        self.report_division(&found, &ranges, layout, log);
        if let [range] = &ranges[..] {
            let mut section = found.all;
            section.set.points.truncate(range.end);
            section.slots.truncate(range.end);
            self.note_count(&mut section);
            return Ok(self.single(Layout::Table, section));
        }
        Ok(Reading::new(Layout::Blocks, ranges.into_iter().map(|range| self.block(&found, range)).collect()))
    }

    /// The runs, if these are runs of `x y z` with nothing but blank lines between. Such runs may follow on from
    /// each other, as the strokes of a pen do. But a lone blank line is taken for a slip, as are those in a single
    /// loop, and one that cuts a few rows off a run.
    fn bare_blocks(&self, found: &Gathered) -> Option<Vec<Range<usize>>> {
        let points = &found.all.set.points;
        let is_slip = |start: usize, at: usize| {
            (at - start).min(points.len() - at) < MIN_BLOCK_ROWS && split::runs_on(points, at)
        };
        let mut starts = vec![0];
        for gap in &found.gaps {
            if !is_slip(starts[starts.len() - 1], gap.point) {
                starts.push(gap.point);
            }
        }
        let blocks = split::ranges(starts, points.len());
        let is_block = |block: &Range<usize>| {
            block.len() >= MIN_BLOCK_ROWS
                && Bounds::of(points[block.clone()].iter().copied()).extent().min_element() > 0.0
        };
        let is_bare = self.header.is_none() && found.labels.is_empty();
        // Slips are few: a blank line after every few rows is a habit.
        let has_blocks = blocks.len() > 2 && found.gaps.len() < 2 * blocks.len() - 2;
        (is_bare && has_blocks && blocks.iter().all(is_block) && !shape::ends_meet(points)).then_some(blocks)
    }

    /// Removes a first row that holds Lednicer's two counts, or a title such as `63 415`, and returns the counts.
    fn take_count_line(
        &self,
        found: &mut Gathered,
        layout: Layout,
        log: &mut Log,
    ) -> Result<Option<CountLine<'_>>> {
        let (Some(&slot), [first, rest @ ..]) = (found.all.slots.first(), &found.all.set.points[..]) else {
            return Ok(None);
        };
        let line = self.sheet.line(slot as usize);
        let counts = match *line.numbers() {
            [upper, lower] => count(upper).zip(count(lower)).filter(|(upper, lower)| *upper.min(lower) >= 2),
            _ => None,
        };
        let Some((upper, lower)) = counts.filter(|_| rest.len() >= 4) else {
            return match layout {
                Layout::Lednicer => {
                    Err(line.error("a Lednicer airfoil starts with the counts of its two sides"))
                }
                _ => Ok(None),
            };
        };
        let bounds = Bounds::of(rest.iter().copied());
        let is_far = bounds.distance_squared(*first).sqrt() > bounds.diagonal();
        let restarts = shape::restarts(rest).next().is_some();
        let are_counts = layout == Layout::Lednicer
            || (restarts && (is_far || upper + lower == rest.len()))
            || (is_far && upper + lower == rest.len() && !shape::is_airfoil(rest));
        if matches!(layout, Layout::Table | Layout::Blocks)
            || !(are_counts || (is_far && shape::is_airfoil(rest)))
        {
            return Ok(None);
        }
        found.all.set.points.remove(0);
        found.all.slots.remove(0);
        found.gaps.retain(|gap| gap.point > 1);
        found.gaps.iter_mut().for_each(|gap| gap.point -= 1);
        found.labels.iter_mut().for_each(|(_, point)| *point = point.saturating_sub(1));
        if !are_counts {
            let reading = format!("{} is far from the airfoil, and was not read as a point", line.quoted());
            log.push(assumed(reading, "--layout table keeps it").at(line.place()));
        }
        Ok(are_counts.then_some(CountLine { line, sides: [upper, lower] }))
    }

    fn two_sides(
        &self,
        mut all: Section,
        second: usize,
        towards_nose: bool,
        counts: Option<CountLine>,
        log: &mut Log,
    ) -> Reading {
        let sides = [0..second, second..all.len()];
        let [upper, lower] = sides.clone().map(|side| side.len());
        match counts {
            Some(CountLine { line, sides: stated }) => {
                let spans = line.field_spans().skip(line.first_column());
                all.counts = spans
                    .zip(sides)
                    .map(|(span, side)| Count { span, lines: all.lines(side), extra: 0 })
                    .collect();
                if stated != [upper, lower] {
                    let [a, b] = stated;
                    let cause =
                        format!("the counts are {a} and {b}, but the sides have {upper} and {lower} points");
                    log.push(Diagnostic::warning(DiagnosticKind::Assumed, cause).at(line.place()));
                }
            }
            None => {
                let reading = format!("read one outline from two sides of {upper} and {lower} points");
                let place = self.sheet.line(all.slots[second] as usize).place();
                log.push(
                    assumed(reading, "--layout blocks or --layout table reads them as they stand").at(place),
                );
            }
        }
        all.join_sides(second, towards_nose);
        self.single(if counts.is_some() { Layout::Lednicer } else { Layout::Sides }, all)
    }

    fn report_division(&self, found: &Gathered, ranges: &[Range<usize>], layout: Layout, log: &mut Log) {
        let starts_section = |point: usize| ranges.binary_search_by_key(&point, |range| range.start).is_ok();
        let is_remark = |line: Line| line.is_comment() || self.repeats_header(line);
        let lines = found.labels.iter().filter(|(_, point)| !starts_section(*point));
        if let Some(line) = lines.map(|(line, _)| self.sheet.line(*line)).find(|line| !is_remark(*line)) {
            let cause = format!("passed over {} in the middle of a curve", line.quoted());
            log.push(Diagnostic::warning(DiagnosticKind::Skipped, cause).at(line.place()));
        }
        if let Some(lone) = ranges.iter().find(|range| range.len() == 1) {
            let place = self.sheet.line(found.all.slots[lone.start] as usize).place();
            log.push(
                Diagnostic::warning(DiagnosticKind::Assumed, "this row was read as a section of one point")
                    .at(place),
            );
        }
        if layout != Layout::Rows {
            return;
        }
        let end = ranges.last().map_or(0, |range| range.end);
        if let Some(gap) = found.gaps.iter().find(|gap| gap.point < end && !starts_section(gap.point)) {
            let place = self.sheet.line(found.all.slots[gap.point] as usize).place();
            let reading = "the curve was read as running on past a blank line or a remark";
            log.push(assumed(reading, "--layout blocks starts a section at each").at(place));
        }
        if found.gaps.iter().filter(|gap| gap.certain).count() + 1 < ranges.len() {
            let reading = format!("read the rows as {}", counted(ranges.len(), "section"));
            log.push(assumed(reading, "--layout table reads them as one"));
        }
    }

    fn unit_in_preamble(&self, log: &mut Log) -> Option<Units> {
        let mut preamble = self.sheet.lines(self.above.clone());
        let (line, units) = preamble.find_map(|line| Some((line, header::stated_unit(line)?)))?;
        log.push(
            assumed(format!("lengths were taken as {units}"), "--units overrules this").at(line.place()),
        );
        Some(units)
    }

    fn repeats_header(&self, line: Line) -> bool {
        self.header.as_ref().is_some_and(|header| self.sheet.line(header.line).text() == line.text())
    }

    /// A reading of one section, named by the file's title.
    fn single(&self, layout: Layout, mut section: Section) -> Reading {
        let above = self.sheet.lines(self.above.clone()).filter(|line| !line.label().is_empty());
        let is_short = self.above.len() <= MAX_TITLE_LINES || shape::is_airfoil(&section.set.points);
        let title =
            above.take(1).find(|line| is_short && !self.repeats_header(*line) && !line.text().contains('='));
        match self.key_of(&section) {
            Some(key) => section.set_name(key),
            None => section.set_name(title.map_or("", name_on)),
        }
        Reading::new(layout, vec![section])
    }

    fn key_of(&self, section: &Section) -> Option<&str> {
        self.key.and_then(|column| self.sheet.line(*section.slots.first()? as usize).fields().nth(column))
    }

    /// One of several sections, named by the nearest label above it.
    fn block(&self, found: &Gathered, range: Range<usize>) -> Section {
        let mut section = Section::new(found.all.storage.clone(), Ends::Unknown);
        section.set.points = found.all.set.points[range.clone()].to_vec();
        section.slots = found.all.slots[range.clone()].to_vec();
        let from =
            range.start.checked_sub(1).map_or(self.above.start, |last| found.all.slots[last] as usize + 1);
        let mut above = self.sheet.lines(from..section.slots[0] as usize).rev();
        let label = above.find(|line| line.numbers().is_empty() && !self.repeats_header(*line));
        if label.and_then(gather::section_word) == Some("profile") {
            section.ends = Ends::LikelyClosed;
        }
        section.heading = label.map(|line| line.index);
        section.set_name(self.key_of(&section).or(label.map(name_on)).unwrap_or_default());
        self.note_count(&mut section);
        section
    }

    /// Records a line just above the rows that holds nothing but their number.
    fn note_count(&self, section: &mut Section) {
        let above = section.slots.first().and_then(|first| (*first as usize).checked_sub(1));
        let line =
            above.map(|index| self.sheet.line(index)).filter(|line| line.numbers() == [section.len() as f64]);
        if let Some(span) = line.and_then(|line| line.field_spans().nth(line.first_column())) {
            section.counts.push(Count { span, lines: section.lines(0..section.len()), extra: 0 });
        }
    }
}

/// Lednicer's counts of the points on each side.
#[derive(Clone, Copy)]
struct CountLine<'a> {
    line: Line<'a>,
    sides: [usize; 2],
}

/// A label as a name, without the `section` that our own tables put before it.
fn name_on(line: Line<'_>) -> &str {
    line.label().strip_prefix("section ").unwrap_or(line.label())
}

/// Where the second side starts, and whether the sides run towards the nose, if the points are two sides.
fn second_side(
    found: &Gathered,
    ranges: &[Range<usize>],
    counts: Option<CountLine>,
    layout: Layout,
) -> Result<Option<(usize, bool)>> {
    let points = &found.all.set.points;
    let restart = shape::restarts(points).next();
    if counts.is_none() && layout != Layout::Sides {
        let second = match ranges {
            [_] => restart,
            [_, second] if !found.gaps.iter().any(|gap| gap.certain) => Some(second.start),
            _ => None,
        };
        return Ok(second.and_then(|second| Some((second, split::sides(points, second)?))));
    }
    let stated = counts.map(|counts| counts.sides[0]);
    let second =
        restart.or(found.gaps.first().map(|gap| gap.point)).or(stated).filter(|at| *at < points.len());
    let second = second.ok_or_else(|| {
        Diagnostic::error("there is no place where a second side starts")
            .remedy("put a blank line between the sides")
    })?;
    Ok(Some((second, split::sides(points, second).unwrap_or(false))))
}
