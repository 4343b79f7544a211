//! Creo's `.ibl`: sections made of curves. Curves that follow on are one set, with a corner between them.

use fairline_model::{Break, Point, Result};

use crate::scan::{Line, Sheet};
use crate::section::{Columns, Ends, Reading, Section, Storage};
use crate::settings::Layout;

const HEADER_WORDS: [&str; 5] = ["open", "closed", "index", "arclength", "pointwise"];

fn begins(line: Line, what: &str) -> bool {
    line.starts_with_word("begin")
        && line.text().to_lowercase().split('!').next().is_some_and(|t| t.contains(what))
}

pub(super) fn is_ibl(sheet: &Sheet) -> bool {
    sheet.content().take_while(|line| line.numbers().len() < 2).any(|line| begins(line, "section"))
}

pub(super) fn read(sheet: &Sheet) -> Result<Reading> {
    let mut sections: Vec<Section> = Vec::new();
    let (mut ends, mut heading, mut new_curve) = (Ends::AsGiven, None, true);
    for line in sheet.content() {
        let first = line.first_column();
        let (point, mut columns) = match *line.numbers() {
            [x, y, z] => (Point::new(x, y, z), Columns::new(&[first, first + 1, first + 2])),
            [_, x, y, z] => (Point::new(x, y, z), Columns::new(&[first + 1, first + 2, first + 3])),
            _ if begins(line, "section") => {
                (heading, new_curve) = (Some(line.index), true);
                continue;
            }
            _ if begins(line, "curve") => {
                new_curve = true;
                continue;
            }
            [] if sections.is_empty() && heading.is_none() => {
                if line.starts_with_word("closed") {
                    ends = Ends::LikelyClosed;
                }
                continue;
            }
            [] if HEADER_WORDS.iter().any(|word| line.starts_with_word(word)) => continue,
            _ => {
                return Err(line
                    .error(format!("{} is not a row of an .ibl file", line.quoted()))
                    .remedy("a row is `x y z`, with or without a point number before it"));
            }
        };
        columns.index = (line.numbers().len() == 4).then_some(first);
        let storage = Storage::Rows(columns);
        let follows_on = |section: &Section| heading.is_none() && section.set.points.last() == Some(&point);
        match sections.last_mut() {
            Some(section) if !new_curve || follows_on(section) => {
                if section.storage != storage {
                    section.storage = Storage::Derived;
                }
                if new_curve {
                    join(section);
                }
                section.push(point, line);
            }
            _ => {
                let mut section = Section::new(storage, ends);
                section.heading = heading.take();
                section.push(point, line);
                sections.push(section);
            }
        }
        new_curve = false;
    }
    Ok(Reading::new(Layout::Ibl, sections))
}

/// Hands the last point over to the curve that starts there.
fn join(section: &mut Section) {
    section.set.points.pop();
    let slot = section.slots.pop();
    let index = section.len();
    section.echoes.extend(slot.map(|slot| (slot, index)));
    if section.set.breaks.last().is_none_or(|mark| mark.index < index) {
        section.set.breaks.push(Break::corner(index));
    }
}
