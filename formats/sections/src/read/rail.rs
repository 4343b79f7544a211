//! Wheel and rail profiles: SIMPACK and MiniProf. Both are tables with settings above them.

use fairline_model::{Diagnostic, DiagnosticKind, Log, Result, Units};

use super::table;
use crate::scan::{Line, Sheet, number};
use crate::section::{Columns, Count, Reading, Storage};
use crate::settings::{Layout, Settings};

/// Settings with which SIMPACK would move the points; all are idle at zero.
const SIMPACK_MOVES: [&str; 6] = ["shift.y", "shift.z", "rotate", "mirror.y", "mirror.z", "inversion"];

pub(super) fn is_simpack(sheet: &Sheet) -> bool {
    preamble(sheet).any(|line| line.starts_with_word("point.begin"))
}

/// The lines above the first row of numbers.
fn preamble<'a>(sheet: &'a Sheet) -> impl Iterator<Item = Line<'a>> {
    sheet.lines(0..sheet.len()).take_while(|line| line.numbers().len() < 2)
}

/// The text after `key =` in the preamble, up to a space.
fn setting<'a>(sheet: &'a Sheet, key: &str) -> Option<(Line<'a>, &'a str)> {
    preamble(sheet).find_map(|line| {
        let value = line.text().strip_prefix(key)?.trim_start().strip_prefix('=')?;
        Some((line, value.split_whitespace().next()?))
    })
}

pub(super) fn read_simpack(sheet: &Sheet, settings: &Settings, log: &mut Log) -> Result<Reading> {
    let find = |keyword| {
        let line = sheet.content().find(|line| line.starts_with_word(keyword));
        line.map(|line| line.index)
            .ok_or_else(|| Diagnostic::error(format!("the SIMPACK profile has no `{keyword}`")))
    };
    let rows = find("point.begin")? + 1..find("point.end")?;
    // A third column holds weights.
    let first = sheet.lines(rows.clone()).find(|line| !line.is_comment()).map_or(0, Line::first_column);
    let mut reading =
        table::read(sheet, rows, Some(Columns::new(&[first, first + 1])), Layout::Table, settings, log)?;
    let value = |key| number::value(setting(sheet, key)?.1, false);
    reading.layout = Layout::Simpack;
    reading.units = value("units.len.f").and_then(|per_metre| Units::from_millimetres(1e3 / per_metre));
    log.push(Diagnostic::note(
        DiagnosticKind::Assumed,
        "SIMPACK's y and z were read as x and y; its z points down",
    ));
    for key in SIMPACK_MOVES.into_iter().filter(|key| value(key).is_some_and(|value| value != 0.0)) {
        log.push(Diagnostic::warning(
            DiagnosticKind::Skipped,
            format!("the setting `{key}` was not applied"),
        ));
    }
    Ok(reading)
}

/// MiniProf measures in millimetres, and may count its points.
pub(super) fn apply_miniprof_header(sheet: &Sheet, reading: &mut Reading) {
    let is_signature = |line: Line| {
        ["#MINIWHEELPROF", "#MINIRAILPROF", "ColumnDef="].iter().any(|s| line.text().starts_with(s))
    };
    if !preamble(sheet).any(is_signature) {
        return;
    }
    reading.units.get_or_insert(Units::MM);
    if let ([section], Some((line, digits))) = (&mut reading.sections[..], setting(sheet, "XYPoints"))
        && matches!(section.storage, Storage::Rows(_))
        && let Some(offset) = sheet.text[line.span()].rfind(digits)
    {
        let start = line.span().start + offset;
        section.counts.push(Count { span: start..start + digits.len(), lines: 0..sheet.len(), extra: 0 });
    }
}
