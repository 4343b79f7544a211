//! Hull stations as PDSTRIP and GHS count them out: x along the hull, y across and z up.

use fairline_model::{Diagnostic, DiagnosticKind, Log, Point, Result};

use super::stream;
use crate::scan::{Line, Sheet, count};
use crate::section::{Columns, Count, Ends, Reading, Section, Storage};
use crate::settings::Layout;

/// The number of stations and whether they are halves, if `line` opens a PDSTRIP file.
fn pdstrip_header(line: Line) -> Option<(usize, bool)> {
    let [stations] = *line.leading_numbers() else { return None };
    let flag = line.fields().nth(1)?.trim_matches('.').to_lowercase();
    let symmetric = ["t", "true"].contains(&&*flag);
    let fits = (symmetric || ["f", "false"].contains(&&*flag)) && line.values().get(2)?.is_finite();
    Some((count(stations).filter(|_| fits)?, symmetric))
}

pub(super) fn is_pdstrip(sheet: &Sheet) -> bool {
    sheet.content().find(|line| !line.leading_numbers().is_empty()).and_then(pdstrip_header).is_some()
}

pub(super) fn read_pdstrip(sheet: &Sheet, log: &mut Log) -> Result<Reading> {
    let mut lines = sheet.content();
    let (header, (stations, symmetric)) =
        lines.find_map(|line| Some((line, pdstrip_header(line)?))).ok_or_else(|| {
            Diagnostic::error("a PDSTRIP file starts with a count of stations, T or F, and a draught")
        })?;
    let mut sections = Vec::new();
    while sections.len() < stations {
        let line = lines.next().ok_or_else(|| {
            header
                .error(format!("this line declares {stations} stations, and the file has {}", sections.len()))
        })?;
        let (x, points) = match *line.numbers() {
            [x, points, 0.0] => count(points).map(|points| (x, points)),
            [_, _, _, ..] => return Err(line.error("a station with gaps, as on a twin hull, cannot be read")),
            _ => None,
        }
        .ok_or_else(|| {
            line.error(format!("{} is not a station: x, a count of points and 0", line.quoted()))
        })?;
        let numbers = stream::numbers(&mut lines, 2 * points, line, sheet)?;
        let mut section = Section::new(Storage::Cells(Vec::new()), Ends::AsGiven);
        for (y, z) in numbers.iter().zip(&numbers[points..]) {
            section.push_cells(Point::new(x, y.0, z.0), [None, Some(y.1.clone()), Some(z.1.clone())]);
        }
        section.set_name(&format!("station {}", sections.len() + 1));
        sections.push(section);
    }
    if let Some(extra) = lines.find(|line| !line.numbers().is_empty()) {
        return Err(extra.error(format!("numbers follow the last of the {stations} stations declared")));
    }
    if symmetric {
        log.push(Diagnostic::note(DiagnosticKind::Assumed, "the stations are halves, and were not mirrored"));
    }
    Ok(Reading::new(Layout::Pdstrip, sections))
}

/// Whether `line` opens a shape: a star, then a name and a count of stations.
fn opens_shape(line: Line, sheet: &Sheet) -> bool {
    line.text() == "*" && line.index + 2 < sheet.len() && sheet.line(line.index + 2).numbers().len() == 1
}

pub(super) fn is_ghs(sheet: &Sheet) -> bool {
    sheet.content().take_while(|line| line.numbers().len() != 2).any(|line| opens_shape(line, sheet))
}

pub(super) fn read_ghs(sheet: &Sheet, log: &mut Log) -> Result<Reading> {
    let mut reading = Reading::new(Layout::Ghs, Vec::new());
    let mut lines = sheet.lines(0..sheet.len());
    while let Some(star) = lines.find(|line| opens_shape(*line, sheet)) {
        let (name, header) = (sheet.line(star.index + 1).label(), sheet.line(star.index + 2));
        let stations =
            count(header.numbers()[0]).ok_or_else(|| header.error("this is not a count of stations"))?;
        lines.nth(1);
        for station in 1..=stations {
            let mut section = ghs_station(&mut lines, header)?;
            section.set_name(&format!("{name:.80} {station}"));
            section.set.meta.group = Some(reading.groups.len());
            reading.sections.push(section);
        }
        reading.groups.push(name.into());
    }
    log.push(Diagnostic::note(
        DiagnosticKind::Assumed,
        "read the shapes of a GHS file, with x the negative of each position; components were not applied",
    ));
    Ok(reading)
}

fn ghs_station<'a>(lines: &mut impl Iterator<Item = Line<'a>>, header: Line<'a>) -> Result<Section> {
    let mut pair = |declared: Line| {
        let line =
            lines.next().ok_or_else(|| declared.error("the file ends before all that this line counts"))?;
        match *line.leading_numbers() {
            [a, b, ..] => Ok((line, a, b)),
            _ => Err(line.error(format!("{} is not a pair of numbers", line.quoted()))),
        }
    };
    let (line, position, points) = pair(header)?;
    let points = count(points).ok_or_else(|| line.error("a station is a position and a count of points"))?;
    let columns = Columns { axes: [None, Some(0), Some(1)], ..Columns::new(&[]) };
    let mut section = Section::new(Storage::Rows(columns), Ends::AsGiven);
    for _ in 0..points {
        let (row, y, z) = pair(line)?;
        section.push(Point::new(0.0 - position, y, z), row);
    }
    let rows = line.index + 1..line.index + 1 + points;
    section.counts.extend(line.field_spans().nth(1).map(|span| Count { span, lines: rows, extra: 0 }));
    Ok(section)
}
