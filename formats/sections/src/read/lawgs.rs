//! The Langley Wireframe Geometry Standard: named grids, each line of which is a section.

use fairline_model::{Diagnostic, DiagnosticKind, Log, Point, Result};

use super::stream;
use crate::scan::{Line, Sheet, count};
use crate::section::{Ends, Reading, Section, Storage};
use crate::settings::Layout;

/// A grid's numbers after its identity and two counts, when it is neither mirrored nor moved.
const IN_PLACE: [f64; 11] = [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 0.0];

/// The lines of a grid and the points on each, if `line` is a grid's header.
fn grid_size(line: Line) -> Option<(usize, usize)> {
    let [id, lines, points, ref placement @ ..] = *line.numbers() else { return None };
    let is_symmetry = |value: f64| count(value).is_some_and(|plane| plane <= 3);
    let fits = placement.len() == IN_PLACE.len() && is_symmetry(placement[0]) && is_symmetry(placement[10]);
    count(id).and(count(lines).zip(count(points))).filter(|(lines, points)| fits && *lines.min(points) > 0)
}

pub(super) fn is_lawgs(sheet: &Sheet) -> bool {
    let mut rows = sheet.content().filter(|line| line.numbers().len() > 1);
    rows.next().and_then(grid_size).is_some() && rows.next().is_some_and(|row| row.numbers().len() % 3 == 0)
}

pub(super) fn read(sheet: &Sheet, log: &mut Log) -> Result<Reading> {
    let mut reading = Reading::new(Layout::Lawgs, Vec::new());
    let (mut lines, mut name, mut placed) = (sheet.content(), "", None);
    while let Some(header) = lines.next() {
        if header.numbers().len() <= 1 {
            name = header.label();
            continue;
        }
        let (rows, points) = grid_size(header).ok_or_else(|| {
            header.error(format!("{} is not the 14 numbers that open a LaWGS grid", header.quoted()))
        })?;
        if header.numbers()[3..] != IN_PLACE {
            placed.get_or_insert(header);
        }
        let numbers =
            stream::numbers(&mut lines, rows.saturating_mul(points).saturating_mul(3), header, sheet)?;
        for (row, numbers) in numbers.chunks(3 * points).enumerate() {
            let mut section = Section::new(Storage::Cells(Vec::new()), Ends::AsGiven);
            for xyz in numbers.chunks(3) {
                let point = Point::new(xyz[0].0, xyz[1].0, xyz[2].0);
                section.push_cells(point, [0, 1, 2].map(|axis| Some(xyz[axis].1.clone())));
            }
            section.set_name(&format!("{name:.80} {}", row + 1));
            section.set.meta.group = Some(reading.groups.len());
            reading.sections.push(section);
        }
        reading.groups.push(std::mem::take(&mut name).to_owned());
    }
    log.extend(placed.map(|header| {
        let cause = "grids were read in their own coordinates: symmetry and placement were not applied";
        Diagnostic::warning(DiagnosticKind::Skipped, cause).at(header.place())
    }));
    Ok(reading)
}
