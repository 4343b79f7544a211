//! Airfoil layouts that announce themselves: OpenVSP and OpenFAST. The others are tables.

use fairline_model::{Diagnostic, DiagnosticKind, Log, Point, Result};

use crate::scan::{Line, Sheet, count};
use crate::section::{Columns, Count, Ends, Reading, Section, Storage};
use crate::settings::Layout;
use crate::shape;

pub(super) fn is_openvsp(sheet: &Sheet) -> bool {
    let mut head = sheet.content().take(8);
    head.any(|line| line.label().ends_with("AIRFOIL FILE"))
        && head.any(|line| line.text().contains("Sym Flag"))
}

pub(super) fn is_openfast(sheet: &Sheet) -> bool {
    openfast_count(sheet).is_some()
}

/// The line with the count of coordinates, which in a polar file follows a few other settings.
fn openfast_count<'a>(sheet: &'a Sheet) -> Option<Line<'a>> {
    let names_count =
        |line: &Line| line.text().split(['!', '#']).next().is_some_and(|text| text.contains("NumCoords"));
    sheet.content().take(20).find(names_count)
}

/// The `x y` rows that `lines` start with.
fn pairs<'a>(lines: impl Iterator<Item = Line<'a>>) -> Section {
    let mut section = Section::new(Storage::Derived, Ends::Unknown);
    for line in lines {
        let [x, y] = *line.numbers() else { break };
        section.storage = Storage::Rows(Columns::new(&[line.first_column(), line.first_column() + 1]));
        section.push(Point::new(x, y, 0.0), line);
    }
    section
}

/// The count that starts `line`, for the points `range` of `section`.
fn stated(line: Line, section: &Section, range: std::ops::Range<usize>, extra: usize) -> Option<Count> {
    Some(Count { span: line.field_spans().nth(line.first_column())?, lines: section.lines(range), extra })
}

fn first_count(line: Line) -> Result<usize> {
    let value = line.leading_numbers().first().copied().and_then(count);
    value.ok_or_else(|| line.error(format!("{} does not start with a count", line.quoted())))
}

pub(super) fn read_openvsp(sheet: &Sheet, log: &mut Log) -> Result<Reading> {
    let Some(flag) = sheet.content().find(|line| line.text().contains("Sym Flag")) else {
        return Err(Diagnostic::error("an OpenVSP airfoil needs a `Sym Flag` line"));
    };
    let rest = sheet.content().skip_while(|line| line.index <= flag.index);
    let counts: Vec<_> = rest.clone().take(2).take_while(|line| line.leading_numbers().len() == 1).collect();
    let mut section = pairs(rest.clone().skip(counts.len()));
    let declared = counts.iter().map(|line| first_count(*line)).collect::<Result<Vec<_>>>()?;
    let total = section.len();
    match (first_count(flag)? != 0, &declared[..]) {
        (_, &[upper, lower]) if upper + lower == total && upper.min(lower) >= 2 => {
            let second = shape::restarts(&section.set.points).next().unwrap_or(upper);
            let sides =
                [stated(counts[0], &section, 0..second, 0), stated(counts[1], &section, second..total, 0)];
            section.counts.extend(sides.into_iter().flatten());
            section.join_sides(second, false);
        }
        (true, &[upper, ..]) if upper == total && upper >= 2 => {
            for index in 0..total {
                let (point, line) = (section.set.points[index], sheet.line(section.slots[index] as usize));
                section.push(Point::new(point.x, 0.0 - point.y, 0.0), line);
            }
            section.storage = Storage::Derived;
            section.join_sides(total, false);
            log.push(Diagnostic::note(DiagnosticKind::Assumed, "the lower side is the upper's mirror image"));
        }
        _ => {
            let place = rest.clone().nth(counts.len() + total).unwrap_or(flag);
            return Err(
                place.error(format!("the OpenVSP header counts {declared:?} points, and {total} follow it"))
            );
        }
    }
    if let Some(name) = flag.index.checked_sub(1) {
        section.set_name(sheet.line(name).label());
    }
    Ok(Reading::new(Layout::OpenVsp, vec![section]))
}

pub(super) fn read_openfast(sheet: &Sheet, log: &mut Log) -> Result<Reading> {
    let header =
        openfast_count(sheet).ok_or_else(|| Diagnostic::error("an OpenFAST airfoil needs `NumCoords`"))?;
    let Some(declared) = first_count(header).ok().filter(|count| *count > 2) else {
        return Err(header
            .error("this OpenFAST file holds no outline")
            .remedy("read the file of coordinates instead"));
    };
    // The first pair is a reference point, which the count includes.
    let mut outline = sheet.content().skip_while(|line| line.index <= header.index).skip(1);
    let mut section = pairs(outline.clone());
    let found = section.len() + 1;
    if found != declared {
        let cause =
            format!("`NumCoords` is {declared}, and {found} pairs follow, the reference point included");
        if let Some(stop) = outline.nth(section.len()).filter(|_| found < declared) {
            return Err(stop.error(cause).remedy("correct this row"));
        }
        log.push(Diagnostic::warning(DiagnosticKind::Assumed, cause).at(header.place()));
    }
    if section.len() > 0 {
        section.counts.extend(stated(header, &section, 0..section.len(), 1));
    }
    Ok(Reading::new(Layout::OpenFast, vec![section]))
}
