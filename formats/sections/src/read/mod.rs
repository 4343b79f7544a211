//! Finds a file's layout, reads it, and settles what all layouts share: ends, order and limits.

mod airfoil;
mod hull;
mod ibl;
mod lawgs;
mod mascaret;
mod offsets;
mod rail;
mod stream;
mod table;
pub(crate) mod xsec;

use fairline_model::limits::MAX_COORDINATE;
use fairline_model::{Diagnostic, DiagnosticKind, Log, Point, Result};

use crate::scan::{Line, Sheet, number, quoted};
use crate::section::{Ends, Reading, Section, Storage};
use crate::settings::{Layout, Settings};
use crate::shape;

/// A missing closing point leaves a step like its neighbours; two missing leave twice that.
pub(crate) const MAX_CLOSING_STEPS: f64 = 1.9;
/// The same where the layout is one of loops.
const MAX_LIKELY_CLOSING_STEPS: f64 = 4.0;
/// Ends nearer than this share of the size may have been meant to meet, so the reading is reported.
const NEAR_ENDS: f64 = 0.25;

pub(crate) fn read(sheet: &Sheet, settings: &Settings, log: &mut Log) -> Result<Reading> {
    if sheet.len() == 0 {
        return Err(Diagnostic::error("the file is empty"));
    }
    let layout = settings.layout.unwrap_or_else(|| layout_of(sheet, settings));
    let mut reading = match layout {
        Layout::Xsec => xsec::read(sheet, log),
        Layout::Rows | Layout::Table | Layout::Blocks | Layout::Sides | Layout::Lednicer => {
            table::read(sheet, 0..sheet.len(), None, layout, settings, log)
        }
        Layout::OpenVsp => airfoil::read_openvsp(sheet, log),
        Layout::OpenFast => airfoil::read_openfast(sheet, log),
        Layout::Simpack => rail::read_simpack(sheet, settings, log),
        Layout::Ibl => ibl::read(sheet),
        Layout::Lawgs => lawgs::read(sheet, log),
        Layout::Pdstrip => hull::read_pdstrip(sheet, log),
        Layout::Ghs => hull::read_ghs(sheet, log),
        Layout::Offsets => offsets::read(sheet, log),
        Layout::Mascaret => mascaret::read(sheet),
    }?;
    rail::apply_miniprof_header(sheet, &mut reading);
    reading.units = reading.units.or(sheet.units);
    reading.sections.retain(|section| section.len() > 0);
    if reading.sections.is_empty() {
        return Err(Diagnostic::error("the file holds no points"));
    }
    if sheet.dialect.decimal_comma && settings.decimal_comma.is_none() {
        log.push(assumed("commas were read as decimal marks", "--decimal point reads them otherwise"));
    }
    for section in &mut reading.sections {
        if settings.cylindrical {
            wrap_round_axis(section, sheet)?;
        }
        check_range(section, sheet)?;
    }
    check_brackets(sheet, &reading.sections, log)?;
    if !settings.ordered {
        check_order(&reading.sections, sheet, log)?;
    }
    settle_ends(&mut reading.sections, settings, log);
    Ok(reading)
}

/// Whether the text might hold points: a line starts with two numbers, or several in a row each hold two.
pub(crate) fn has_rows(sheet: &Sheet) -> bool {
    let holds_two = |line: Line| line.values().iter().filter(|value| value.is_finite()).count() >= 2;
    sheet.content().any(|line| line.leading_numbers().len() >= 2)
        || (3..=sheet.len()).any(|end| sheet.lines(end - 3..end).all(holds_two))
        || offsets::is_offsets(sheet)
}

fn layout_of(sheet: &Sheet, settings: &Settings) -> Layout {
    if settings.columns.is_some() {
        return Layout::Rows;
    }
    type Signature = fn(&Sheet) -> bool;
    let signatures: [(Signature, Layout); 9] = [
        (airfoil::is_openvsp, Layout::OpenVsp),
        (airfoil::is_openfast, Layout::OpenFast),
        (rail::is_simpack, Layout::Simpack),
        (ibl::is_ibl, Layout::Ibl),
        (lawgs::is_lawgs, Layout::Lawgs),
        (hull::is_pdstrip, Layout::Pdstrip),
        (hull::is_ghs, Layout::Ghs),
        (offsets::is_offsets, Layout::Offsets),
        (mascaret::is_mascaret, Layout::Mascaret),
    ];
    match signatures.iter().find(|(matches, _)| matches(sheet)) {
        Some((_, layout)) => *layout,
        None if xsec::is_xsec(sheet, settings) => Layout::Xsec,
        None => Layout::Rows,
    }
}

/// A note of the reading taken, and of the flag that takes another.
fn assumed(reading: impl Into<String>, otherwise: impl Into<String>) -> Diagnostic {
    Diagnostic::note(DiagnosticKind::Assumed, reading).remedy(otherwise)
}

/// `1 row` or `2 rows`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// How a message names a section.
fn called(section: &Section, index: usize) -> String {
    format!("section {}", section.set.meta.name.as_deref().map_or_else(|| (index + 1).to_string(), quoted))
}

fn wrap_round_axis(section: &mut Section, sheet: &Sheet) -> Result<()> {
    if let Some(index) = section.set.points.iter().position(|point| point.z <= 0.0) {
        let error = Diagnostic::error("the third column must be a radius above zero");
        return Err(error.at(sheet.place(section.offset(index, sheet))).remedy("leave out --cylindrical"));
    }
    for point in &mut section.set.points {
        let (sine, cosine) = (point.y / point.z).sin_cos();
        *point = Point::new(point.x, point.z * sine, point.z * cosine);
    }
    if !matches!(section.storage, Storage::Cells(_)) {
        section.storage = Storage::Derived;
    }
    Ok(())
}

fn check_range(section: &Section, sheet: &Sheet) -> Result<()> {
    let is_beyond = |point: &Point| !point.is_finite() || point.abs().max_element() > MAX_COORDINATE;
    match section.set.points.iter().position(is_beyond) {
        Some(index) => {
            Err(Diagnostic::limit(format!("a coordinate is beyond the limit of {MAX_COORDINATE:e}"))
                .at(sheet.place(section.offset(index, sheet))))
        }
        None => Ok(()),
    }
}

/// Old tables put brackets round a trailing edge's ordinates, and accountants round negative numbers.
fn check_brackets(sheet: &Sheet, sections: &[Section], log: &mut Log) -> Result<()> {
    /// The tail of each side may be in brackets, and may be given twice.
    const MAX_BRACKETED: usize = 4;
    if !sheet.text.contains('(') {
        return Ok(());
    }
    let is_bracketed = |field: &str| {
        let inner = field.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        inner.is_some_and(|inner| {
            inner.contains(['.', ',']) && number::value(inner, sheet.dialect.decimal_comma) > Some(0.0)
        })
    };
    let has_brackets = |section: &Section, slot: usize| match &section.storage {
        Storage::Cells(cells) => {
            cells[slot].iter().flatten().any(|span| is_bracketed(&sheet.text[span.clone()]))
        }
        _ => sheet.line(slot).fields().any(is_bracketed),
    };
    let mut bracketed = sections.iter().flat_map(|section| {
        let points = (0..section.len()).filter(move |i| has_brackets(section, section.slots[*i] as usize));
        points.map(move |index| section.offset(index, sheet))
    });
    let Some(first) = bracketed.next().map(|offset| sheet.place(offset)) else { return Ok(()) };
    let remedy = "if they are negative, write them with a minus; if not, take the brackets off";
    if bracketed.count() >= MAX_BRACKETED {
        let error = Diagnostic::error("many numbers are in brackets, which may mean that they are negative");
        return Err(error.at(first).remedy(remedy));
    }
    let warning = Diagnostic::warning(DiagnosticKind::Assumed, "numbers in brackets were read as positive");
    log.push(warning.at(first).remedy(remedy));
    Ok(())
}

fn check_order(sections: &[Section], sheet: &Sheet, log: &mut Log) -> Result<()> {
    for (index, section) in sections.iter().enumerate() {
        if let Some((reversals, first)) = shape::disorder(&section.set) {
            let count = section.len();
            let cause =
                format!("the points are not in curve order: the path doubles back at {reversals} of {count}");
            return Err(Diagnostic::error(cause)
                .at(sheet.place(section.offset(first, sheet)))
                .within(called(section, index))
                .remedy("sort the rows along each curve, with a blank line between curves; if they are in order, give --ordered"));
        }
    }
    let unmarked = sections.iter().filter(|section| section.set.breaks.is_empty());
    let restart = unmarked.flat_map(|s| shape::restarts(&s.set.points).map(|at| s.offset(at, sheet))).next();
    log.extend(restart.map(|offset| {
        Diagnostic::warning(DiagnosticKind::Assumed, "the points jump back here, and were read as one curve")
            .at(sheet.place(offset))
            .remedy("if a new curve starts, put a blank line before it; if not, give --ordered")
    }));
    Ok(())
}

fn settle_ends(sections: &mut [Section], settings: &Settings, log: &mut Log) {
    let (mut completed, mut loops_left_open, mut gaps) = (0, 0, Vec::new());
    for section in sections.iter_mut() {
        let ends =
            settings.closed.map_or(section.ends, |closed| if closed { Ends::Closed } else { Ends::Open });
        let points = &section.set.points;
        let meet = shape::ends_meet(points);
        let steps = if ends == Ends::LikelyClosed { MAX_LIKELY_CLOSING_STEPS } else { MAX_CLOSING_STEPS };
        let is_loop = !meet && shape::omits_closing_point(points, steps);
        section.set.closed = match ends {
            Ends::Closed => points.len() > 2,
            Ends::Open => false,
            Ends::AsGiven => meet,
            Ends::Unknown | Ends::LikelyClosed => meet || is_loop,
        };
        let gap = points[0].distance(points[points.len() - 1]);
        match ends {
            Ends::AsGiven if is_loop => loops_left_open += 1,
            Ends::Unknown | Ends::LikelyClosed if is_loop => completed += 1,
            Ends::Unknown | Ends::LikelyClosed if !meet && gap < NEAR_ENDS * shape::size(points) => {
                gaps.push(gap)
            }
            _ => {}
        }
        if section.set.closed && meet {
            section.drop_closing_point();
        }
    }
    let which =
        |count: usize| if sections.len() == 1 { "the section".into() } else { counted(count, "section") };
    if completed > 0 {
        let reading = format!("closed {}: a smooth loop that lacks only its closing point", which(completed));
        log.push(assumed(reading, "--ends open leaves the gap"));
    }
    if loops_left_open > 0 {
        let reading =
            format!("left {} open, though one more step would close a loop", which(loops_left_open));
        log.push(assumed(reading, "--ends closed joins the ends"));
    }
    if let Some(widest) = gaps.iter().copied().reduce(f64::max) {
        let widest: f64 = format!("{widest:.1e}").parse().unwrap_or(widest);
        let bound = if gaps.len() > 1 { "up to " } else { "" };
        let reading = format!("left {} open: the ends are {bound}{widest} apart", which(gaps.len()));
        log.push(assumed(reading, "--ends closed joins them"));
    }
}
