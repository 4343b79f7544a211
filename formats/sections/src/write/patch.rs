//! Writes a document into the file that it came from, changing only the sections that differ.

use fairline_model::text::Edit;
use fairline_model::{Diagnostic, DiagnosticKind, Log};

use super::fresh;
use super::rows::{Misfit, Rewrite};
use super::{Item, Job, Target, align};
use crate::scan::Sheet;
use crate::section::{Cells, Reading, Section, Storage};
use crate::settings::Layout;

/// The edits, in order, that make the file hold `job`'s document.
pub(super) fn edits(job: &Job, sheet: &Sheet, reading: &Reading, log: &mut Log) -> Result<Vec<Edit>, Misfit> {
    let mut successors: Vec<Option<Item>> = vec![None; reading.sections.len()];
    let mut added = Vec::new();
    for &item in &job.items {
        match item.meta().origins.first().and_then(|origin| successors.get_mut(*origin)) {
            Some(slot @ None) => *slot = Some(item),
            _ => added.push(item),
        }
    }
    let mut patch =
        Patch { job, sheet, reading, edits: Vec::new(), sag: 0.0, copied_columns: false, lost_marks: false };
    patch.edit_units()?;
    for (old, new) in reading.sections.iter().zip(successors) {
        match new {
            Some(Item::Points(set)) if is_same(set, old, reading.layout) => {}
            Some(item) => patch.replace(old, item)?,
            None => patch.remove(old)?,
        }
    }
    patch.append(&added, log)?;
    patch.report(log);
    let mut edits = patch.edits;
    edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
    let are_apart = edits.windows(2).all(|pair| pair[0].range.end <= pair[1].range.start);
    are_apart.then_some(edits).ok_or("two sections share a line")
}

fn is_same(set: &fairline_model::PointSet, old: &Section, layout: Layout) -> bool {
    (set.points == old.set.points && set.closed == old.set.closed)
        && (layout != Layout::Xsec || (set.breaks == old.set.breaks && set.meta.name == old.set.meta.name))
}

struct Patch<'a> {
    job: &'a Job<'a>,
    sheet: &'a Sheet<'a>,
    reading: &'a Reading,
    edits: Vec<Edit>,
    /// The furthest that chords stray, in tolerances.
    sag: f64,
    copied_columns: bool,
    lost_marks: bool,
}

impl Patch<'_> {
    fn edit_units(&mut self) -> Result<(), Misfit> {
        let (old, new) = (self.reading.units, self.job.document.units);
        let Some(units) = new.filter(|_| old != new) else { return Ok(()) };
        if self.reading.layout != Layout::Xsec {
            return if old.is_none() { Ok(()) } else { Err("the units changed") };
        }
        let lines: Vec<_> = self.sheet.content().filter(|line| line.starts_with_word("units")).collect();
        for line in &lines {
            let comment = crate::read::xsec::split_comment(line.text()).1;
            self.edits.push(Edit::new(line.span(), format!("units {units} {comment}").trim_end()));
        }
        if lines.is_empty() {
            let start = self.sheet.content().next().map_or(0, |line| line.span().start);
            self.edits.push(Edit::new(start..start, format!("units {units}{}", self.sheet.newline())));
        }
        Ok(())
    }

    fn replace(&mut self, old: &Section, item: Item) -> Result<(), Misfit> {
        let is_xsec = old.storage == Storage::Xsec;
        let repeats_first = old.set.closed && old.echoes.iter().any(|(_, index)| *index == 0);
        let plan = self.job.plan(item, is_xsec, repeats_first);
        match &old.storage {
            Storage::Derived => {
                let (set, digits) = align::cells(item, old, plan.tolerance).ok_or(NOT_ROWS)?;
                let stays = |(a, b): (&fairline_model::Point, &fairline_model::Point)| {
                    digits.round(a.distance(*b)) == 0.0
                };
                (plan.count.is_none() && set.points.iter().zip(&old.set.points).all(stays))
                    .then_some(())
                    .ok_or(NOT_ROWS)
            }
            Storage::Cells(_) if plan.count.is_some() && matches!(item, Item::Chain(_)) => Err(FIXED_COUNT),
            Storage::Cells(cells) => self.replace_cells(old, cells, item, plan.tolerance),
            Storage::Rows(_) | Storage::Xsec => {
                let new = align::rows(item, old, plan);
                self.sag = self.sag.max(new.sag / plan.tolerance);
                self.lost_marks |=
                    !is_xsec && matches!(item, Item::Points(set) if set.breaks != old.set.breaks);
                if let Storage::Rows(columns) = &old.storage {
                    let own = columns.axes.iter().flatten().count() + usize::from(columns.index.is_some());
                    let values = |slot: &u32| self.sheet.line(*slot as usize).values();
                    let varies = |column: usize| {
                        let first = values(&old.slots[0])[column];
                        first.is_finite()
                            && old.slots.iter().any(|slot| values(slot).get(column) != Some(&first))
                    };
                    let is_other = |column: &usize| {
                        !columns.axes.contains(&Some(*column)) && columns.index != Some(*column)
                    };
                    let width = values(&old.slots[0]).len();
                    self.copied_columns |= width > own && (0..width).filter(is_other).any(varies);
                }
                Rewrite::new(self.sheet, old, &new).edits(&mut self.edits)
            }
        }
    }

    fn replace_cells(
        &mut self,
        old: &Section,
        cells: &[Cells],
        item: Item,
        tolerance: f64,
    ) -> Result<(), Misfit> {
        if self.job.is_wrapped {
            return Err(NOT_ROWS);
        }
        let (set, mut digits) = align::cells(item, old, tolerance).ok_or(FIXED_COUNT)?;
        digits.decimal_comma = self.sheet.dialect.decimal_comma;
        let slots = old.slots.iter().copied().zip(0..).chain(old.echoes.iter().copied());
        for (slot, index) in slots {
            let (before, after) = (old.set.points[index], set.points[index]);
            for axis in (0..3).filter(|axis| digits.round(after[*axis] - before[*axis]) != 0.0) {
                let span = cells[slot as usize][axis].clone().ok_or("a section left its plane")?;
                let space = if self.sheet.text[..span.start].ends_with(|c: char| c.is_ascii_digit()) {
                    " "
                } else {
                    ""
                };
                self.edits.push(Edit::new(span, format!("{space}{}", digits.text(after[axis]))));
            }
        }
        Ok(())
    }

    fn remove(&mut self, old: &Section) -> Result<(), Misfit> {
        let is_free = matches!(self.reading.layout, Layout::Xsec | Layout::Blocks | Layout::Mascaret);
        if !is_free || !old.counts.is_empty() {
            return Err("a section was removed");
        }
        let rows = old.slots.iter().chain(old.echoes.iter().map(|(slot, _)| slot)).map(|slot| *slot as usize);
        self.edits
            .extend(rows.chain(old.heading).map(|line| Edit::new(self.sheet.line(line).whole_span(), "")));
        Ok(())
    }

    fn append(&mut self, items: &[Item], log: &mut Log) -> Result<(), Misfit> {
        if items.is_empty() {
            return Ok(());
        }
        let target = match self.reading.layout {
            Layout::Xsec if !self.sheet.dialect.decimal_comma && !self.sheet.dialect.is_delimited() => {
                Target::Xsec
            }
            Layout::Ibl if !self.sheet.dialect.decimal_comma && !self.sheet.dialect.is_delimited() => {
                Target::Ibl
            }
            _ => return Err(ADDED),
        };
        let outlines = self.job.outlines(items, target, log);
        let text = fresh::sections(target, &outlines, self.reading.sections.len() + 1).map_err(|_| ADDED)?;
        let end = self.sheet.text.len();
        let gap = if end == 0 || self.sheet.text.ends_with(['\n', '\r']) { "" } else { "\n" };
        self.edits.push(Edit::new(end..end, format!("{gap}{text}").replace('\n', self.sheet.newline())));
        Ok(())
    }

    fn report(&self, log: &mut Log) {
        self.job.report_sag(self.sag, log);
        if self.copied_columns {
            let cause = "the other columns of changed rows were copied from the nearest old rows, not worked out anew";
            log.push(Diagnostic::warning(DiagnosticKind::Lost, cause));
        }
        if self.lost_marks {
            log.push(super::lost_marks());
        }
    }
}

const NOT_ROWS: Misfit = "its points are not plain rows";
const FIXED_COUNT: Misfit = "it fixes the number of points";
const ADDED: Misfit = "a section was added";
