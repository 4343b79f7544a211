//! A boatbuilder's table of offsets: stations across; down, each line's heights and then its half-breadths.

use std::collections::BTreeMap;

use fairline_model::{Break, Diagnostic, DiagnosticKind, Log, Point, Result, Units};

use crate::scan::{Line, Sheet, number, quoted};
use crate::section::{Ends, Reading, Section, Storage};
use crate::settings::Layout;

/// The columns before the stations': the axis, given once for its rows, and the name of the line.
const LABEL_COLUMNS: usize = 2;
const SHAPE: &str = "a table of offsets has the axis (length, height or width) in column 1, the line's name in \
    column 2, and a column for each station; each named line needs a height row and a width row";

/// The inches in `1-4-1`: feet, inches and eighths, and a sixteenth more or less if a sign follows.
fn feet_inches_eighths(text: &str) -> Option<f64> {
    let sixteenth = if text.ends_with('+') {
        0.0625
    } else if text.ends_with('-') {
        -0.0625
    } else {
        0.0
    };
    let mut parts = text.trim_end_matches(['+', '-']).split('-').map(|part| part.trim().parse::<u16>().ok());
    let (feet, inches, eighths) = (parts.next()??, parts.next()??, parts.next()??);
    (parts.next().is_none() && inches < 12 && eighths < 8)
        .then(|| f64::from(feet) * 12.0 + f64::from(inches) + f64::from(eighths) / 8.0 + sixteenth)
}

fn axis(label: &str) -> Option<usize> {
    let label = label.to_lowercase();
    let words: [&[&str]; 3] = [&["length", "position"], &["width", "breadth"], &["height"]];
    words.iter().position(|words| words.iter().any(|word| label.contains(word)))
}

/// The cells of `line`. A table of offsets may hold no plain number by which to tell its separator.
fn cells<'a>(line: Line<'a>, sheet: &'a Sheet) -> Vec<&'a str> {
    if sheet.dialect.is_delimited() {
        return line.fields().collect();
    }
    let text = &sheet.text[line.span()];
    let separator = ['\t', ';'].into_iter().find(|c| text.contains(*c)).unwrap_or(',');
    text.split(separator).map(|cell| cell.trim().trim_matches('"')).collect()
}

pub(super) fn is_offsets(sheet: &Sheet) -> bool {
    let head = sheet.content().take(100).filter(|line| line.leading_numbers().is_empty());
    let rows: Vec<_> =
        head.map(|line| cells(line, sheet)).filter(|cells| cells.len() >= LABEL_COLUMNS + 3).collect();
    let has_axis = |wanted| rows.iter().any(|cells| axis(cells[0]) == Some(wanted));
    (0..3).all(has_axis)
        || rows.iter().any(|cells| cells.iter().filter_map(|c| feet_inches_eighths(c)).count() >= 3)
}

struct Row<'a> {
    line: Line<'a>,
    name: String,
    values: Vec<Option<f64>>,
}

pub(super) fn read(sheet: &Sheet, log: &mut Log) -> Result<Reading> {
    let mut rows: [Vec<Row>; 3] = Default::default();
    let (mut current, mut names, mut imperial, mut plain) = (None, Vec::new(), false, None);
    for line in sheet.content() {
        let cells = cells(line, sheet);
        if cells.len() <= LABEL_COLUMNS {
            continue;
        }
        if !cells[0].is_empty() {
            current = axis(cells[0]);
        }
        let Some(axis) = current else {
            if rows.iter().any(|rows| !rows.is_empty()) {
                return Err(line.error(format!("{} is not an axis", quoted(cells[0]))).remedy(SHAPE));
            }
            names = cells[LABEL_COLUMNS..].to_vec();
            continue;
        };
        let mut values = Vec::new();
        for cell in &cells[LABEL_COLUMNS..] {
            values.push(
                match (feet_inches_eighths(cell), number::field(cell, sheet.dialect.decimal_comma)) {
                    (Some(inches), _) => {
                        imperial = true;
                        Some(inches)
                    }
                    (None, number::Field::Number { value, .. }) => {
                        plain = plain.or((value != 0.0).then_some(line));
                        Some(value)
                    }
                    (None, number::Field::Absent) => None,
                    _ => return Err(line.error(format!("{} is not an offset", quoted(cell))).remedy(SHAPE)),
                },
            );
        }
        rows[axis].push(Row { line, name: cells[1].to_lowercase(), values });
    }
    if let Some(line) = plain.filter(|_| imperial) {
        return Err(line.error("plain numbers are mixed with feet, inches and eighths"));
    }
    let mut reading = Reading::new(Layout::Offsets, stations(&rows, &names)?);
    reading.units = imperial.then_some(Units::INCH);
    log.push(Diagnostic::note(
        DiagnosticKind::Assumed,
        "read a table of offsets as half stations: x is the length, y the width and z the height as given",
    ));
    Ok(reading)
}

fn stations([lengths, widths, heights]: &[Vec<Row>; 3], names: &[&str]) -> Result<Vec<Section>> {
    let ([lengths], true) = (&lengths[..], widths.len() == heights.len()) else {
        return Err(Diagnostic::error("this table of offsets has a layout that is not known").remedy(SHAPE));
    };
    let mut widths: BTreeMap<&str, &Row> = widths.iter().map(|row| (&*row.name, row)).collect();
    let mut sections: Vec<_> =
        lengths.values.iter().map(|_| Section::new(Storage::Derived, Ends::AsGiven)).collect();
    for height in heights {
        let width = widths.remove(&*height.name).ok_or_else(|| {
            height
                .line
                .error(format!("the line {} has no widths of its own", quoted(&height.name)))
                .remedy(SHAPE)
        })?;
        let is_corner = ["chine", "knuckle"].iter().any(|word| height.name.contains(word));
        for (section, ((x, y), z)) in
            sections.iter_mut().zip(lengths.values.iter().zip(&width.values).zip(&height.values))
        {
            let (Some(x), Some(y), Some(z)) = (*x, *y, *z) else { continue };
            if is_corner {
                section.set.breaks.push(Break::corner(section.len()));
            }
            section.push(Point::new(x, y, z), height.line);
        }
    }
    for (section, name) in sections.iter_mut().zip(names) {
        section.set_name(&format!("station {name}"));
    }
    Ok(sections)
}
