//! Mascaret's river sections: `PROFIL reach name chainage`, then an offset, a level and a letter on each row.

use fairline_model::{Point, Result};

use crate::scan::{Line, Sheet};
use crate::section::{Columns, Ends, Reading, Section, Storage};
use crate::settings::Layout;

fn chainage(line: Line) -> Option<f64> {
    let value = line.values().get(3).copied().filter(|value| value.is_finite());
    value.filter(|_| line.starts_with_word("PROFIL"))
}

pub(super) fn is_mascaret(sheet: &Sheet) -> bool {
    let mut lines =
        sheet.content().skip_while(|line| line.leading_numbers().len() < 2 && chainage(*line).is_none());
    // The French title of an airfoil may start the same way, but no letter follows its points.
    lines.next().and_then(chainage).is_some()
        && (lines.clone().any(|line| chainage(line).is_some())
            || lines.next().is_some_and(|l| l.numbers().is_empty()))
}

pub(super) fn read(sheet: &Sheet) -> Result<Reading> {
    let mut reading = Reading::new(Layout::Mascaret, Vec::new());
    let mut z = 0.0;
    for line in sheet.content().skip_while(|line| chainage(*line).is_none()) {
        match (chainage(line), line.values(), reading.sections.last_mut()) {
            (Some(chainage), ..) => {
                let mut section = Section::new(Storage::Rows(Columns::new(&[0, 1])), Ends::AsGiven);
                let reach = line.fields().nth(1).unwrap_or_default();
                if reading.groups.last().is_none_or(|last| last != reach) {
                    reading.groups.push(reach.into());
                }
                section.set_name(line.fields().nth(2).unwrap_or_default());
                section.set.meta.group = Some(reading.groups.len() - 1);
                (section.heading, z) = (Some(line.index), chainage);
                reading.sections.push(section);
            }
            (None, &[offset, level, ..], Some(section)) if offset.is_finite() && level.is_finite() => {
                section.push(Point::new(offset, level, z), line);
            }
            _ => {
                return Err(line.error(format!(
                    "{} is neither a `PROFIL` line nor an offset and a level",
                    line.quoted()
                )));
            }
        }
    }
    Ok(reading)
}
