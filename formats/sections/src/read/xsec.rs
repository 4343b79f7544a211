//! Our own layout: `units` and `section` lines, and rows that may be marked as breaks.

use fairline_model::{Break, Diagnostic, DiagnosticKind, Log, Point, Result, Units, Vector, nearest_name};

use crate::scan::{Line, Separator, Sheet, is_comment, is_space, number, quoted};
use crate::section::{Ends, Reading, Section, Storage};
use crate::settings::{Layout, Settings};

const KEYWORDS: [&str; 2] = ["section", "units"];
const MARKS: [&str; 4] = ["corner", "smooth", "tangent", "normal"];

/// What a `section` line says.
#[derive(Default)]
pub(crate) struct Heading<'a> {
    pub name: Option<String>,
    pub z: f64,
    pub closed: Option<bool>,
    pub comment: &'a str,
}

/// A table whose labels or column names happen to be our keywords is still a table.
pub(super) fn is_xsec(sheet: &Sheet, settings: &Settings) -> bool {
    let is_marked = |line: Line| {
        line.leading_numbers().len() >= 2
            && line.numbers().is_empty()
            && MARKS.iter().any(|mark| after_numbers(line, sheet).to_lowercase().starts_with(mark))
    };
    let is_keyword = |line: Line| KEYWORDS.iter().any(|word| line.starts_with_word(word));
    if settings.extension == "xsec" {
        return sheet.content().next().is_none()
            || sheet.content().any(|line| is_keyword(line) || is_marked(line));
    }
    let names_columns =
        |line: Line| ["x", "y"].iter().all(|axis| line.fields().any(|f| f.eq_ignore_ascii_case(axis)));
    let is_ours = |line: Line| {
        is_keyword(line) && !names_columns(line) && line.text().starts_with(|c: char| c.is_ascii_lowercase())
    };
    sheet.content().any(|line| is_ours(line) || is_marked(line))
        && sheet.content().all(|line| line.leading_numbers().len() <= 3)
        && read(sheet, &mut Log::new()).is_ok_and(|reading| reading.sections.iter().any(|s| s.len() > 0))
        || sheet.content().any(|line| line.starts_with_word("section") && line.text().contains(" z="))
}

pub(super) fn read(sheet: &Sheet, log: &mut Log) -> Result<Reading> {
    let mut reading = Reading::new(Layout::Xsec, Vec::new());
    let mut section = Section::new(Storage::Xsec, Ends::Unknown);
    let mut z = 0.0;
    let is_row = |line: &Line| !line.leading_numbers().is_empty();
    let last_row = sheet.content().rfind(is_row).map_or(0, |line| line.index);
    let mut skipped = None;
    for line in sheet.content() {
        if is_row(&line) {
            add_row(&mut section, line, z, sheet)?;
        } else if line.starts_with_word("section") {
            let heading = heading(line, sheet)?;
            let ends =
                heading.closed.map_or(Ends::AsGiven, |closed| if closed { Ends::Closed } else { Ends::Open });
            reading.sections.push(std::mem::replace(&mut section, Section::new(Storage::Xsec, ends)));
            (section.set.meta.name, section.heading, z) = (heading.name, Some(line.index), heading.z);
        } else if line.starts_with_word("units") {
            let units = units(line, sheet)?;
            if reading.units.replace(units).is_some_and(|earlier| earlier != units) {
                return Err(line
                    .error("this differs from the `units` before it")
                    .remedy("a file has one unit"));
            }
        } else {
            let is_outside = (section.len() == 0 && reading.sections.is_empty()) || line.index > last_row;
            check_prose(line, is_outside)?;
            skipped.get_or_insert(line);
        }
    }
    reading.sections.push(section);
    log.extend(skipped.map(|line| {
        Diagnostic::note(DiagnosticKind::Skipped, format!("{} was taken as a remark", line.quoted()))
            .at(line.place())
    }));
    if let Some(empty) = reading.sections.iter().filter(|section| section.len() == 0).find_map(|s| s.heading)
    {
        let warning = Diagnostic::warning(DiagnosticKind::Skipped, "this section has no points");
        log.push(warning.at(sheet.line(empty).place()));
    }
    Ok(reading)
}

/// Lets a title or a footer pass, but no misspelt keyword and no damaged row.
fn check_prose(line: Line, is_outside: bool) -> Result<()> {
    /// The most by which a misspelling's length differs from the keyword's.
    const SLIP: usize = 1;
    let word = line.text().split(|c: char| !c.is_alphabetic()).next().unwrap_or_default().to_lowercase();
    let meant = nearest_name(&word, KEYWORDS)
        .filter(|keyword| keyword.len().abs_diff(word.len()) <= SLIP && keyword.get(..1) == word.get(..1));
    let is_row = line.values().len() <= 3
        && line.values().iter().any(|value| value.is_finite())
        && number::starts_like_number(line.text());
    if is_outside && meant.is_none() && !is_row {
        return Ok(());
    }
    Err(line.error(format!("{} is neither a row of numbers nor a keyword", line.quoted())).remedy(
        match meant {
            Some(keyword) => format!("did you mean `{keyword}`?"),
            None => "a row is `x y` or `x y z`, and a comment starts with #".into(),
        },
    ))
}

fn add_row(section: &mut Section, line: Line, z: f64, sheet: &Sheet) -> Result<()> {
    let point = match *line.leading_numbers() {
        [x, y] => Point::new(x, y, z),
        [x, y, z] => Point::new(x, y, z),
        _ => {
            return Err(line
                .error(format!("{} is not a point", line.quoted()))
                .remedy("a row is `x y` or `x y z`"));
        }
    };
    if line.numbers().is_empty() {
        section.set.breaks.push(mark(section.len(), line, sheet)?);
    }
    section.push(point, line);
    Ok(())
}

/// A row from its first field that is not a leading number, comment included.
pub(crate) fn after_numbers<'a>(line: Line<'a>, sheet: &'a Sheet) -> &'a str {
    let last_number =
        line.field_spans().nth((line.first_column() + line.leading_numbers().len()).saturating_sub(1));
    let rest = &sheet.text[last_number.map_or(line.span().start, |span| span.end)..line.span().end];
    rest.trim_start_matches(|c| is_space(c) || matches!(c, ',' | ';' | '"' | '|'))
}

/// `text` up to its comment, and the comment.
pub(crate) fn split_comment(text: &str) -> (&str, &str) {
    text.split_at(
        text.char_indices().find(|(at, _)| is_comment(&text[*at..])).map_or(text.len(), |(at, _)| at),
    )
}

fn mark(index: usize, line: Line, sheet: &Sheet) -> Result<Break> {
    let text = split_comment(after_numbers(line, sheet)).0.to_lowercase();
    let is_gap =
        |c: char| is_space(c) || matches!(c, '=' | ';' | '"') || (c == ',' && !sheet.dialect.decimal_comma);
    let mut words =
        text.split(is_gap).map(|word| word.trim_matches(',')).filter(|word| !word.is_empty()).peekable();
    let (mut mark, mut smooth) = (Break::smooth(index), false);
    while let Some(word) = words.next() {
        match word {
            "corner" => mark.corner = true,
            "smooth" => smooth = true,
            "tangent" | "normal" => {
                let parts: Vec<_> =
                    std::iter::from_fn(|| words.next_if(|w| number::starts_like_number(w))).collect();
                let direction = direction(&parts).ok_or_else(|| {
                    line.error(format!("`{word}` needs a direction that is not zero"))
                        .remedy(format!("write `{word}=X,Y` or `{word}=X,Y,Z`"))
                })?;
                *if word == "tangent" { &mut mark.tangent } else { &mut mark.normal } = Some(direction);
            }
            _ => {
                let remedy = match nearest_name(word, MARKS) {
                    Some(meant) => format!("did you mean `{meant}`?"),
                    None => "a row may end in corner, smooth, tangent=X,Y or normal=X,Y".into(),
                };
                return Err(line
                    .error(format!("{} is neither a number nor a mark", quoted(word)))
                    .remedy(remedy));
            }
        }
    }
    if mark.corner && smooth {
        return Err(line.error("a point cannot be both `corner` and `smooth`"));
    }
    Ok(mark)
}

/// Commas part the components, unless something else does: then they are decimal marks.
fn direction(parts: &[&str]) -> Option<Vector> {
    let components: Vec<_> = match parts {
        [joined] => joined.split(',').map(|part| number::value(part, false)).collect::<Option<_>>()?,
        _ => parts.iter().map(|part| either_mark(part)).collect::<Option<_>>()?,
    };
    let direction = match components[..] {
        [x, y] => Vector::new(x, y, 0.0),
        [x, y, z] => Vector::new(x, y, z),
        _ => return None,
    };
    direction.length().is_normal().then_some(direction)
}

fn either_mark(text: &str) -> Option<f64> {
    number::value(text, text.rfind(',') > text.rfind('.'))
}

/// What follows the keyword that starts `line`.
fn after_keyword<'a>(line: Line<'a>, keyword: &str) -> &'a str {
    let text = line.text();
    let Some(inner) = text.strip_prefix('"') else { return &text[keyword.len()..] };
    let rest = &inner[keyword.len()..];
    rest.strip_prefix('"').or_else(|| rest.strip_suffix('"')).unwrap_or(rest)
}

fn units(line: Line, sheet: &Sheet) -> Result<Units> {
    let name = split_comment(after_keyword(line, "units"))
        .0
        .trim_matches(|c| is_gap(c, sheet) || "=:\"".contains(c));
    name.parse()
        .or_else(|error| super::table::unit_named(name).ok_or(error))
        .map_err(|error: Diagnostic| error.at(line.place()))
}

fn is_gap(c: char, sheet: &Sheet) -> bool {
    is_space(c) || sheet.dialect.separator == Separator::Each(c)
}

pub(crate) fn heading<'a>(line: Line<'a>, sheet: &Sheet) -> Result<Heading<'a>> {
    let mut heading = Heading::default();
    let (mut name, mut has_station) = (Vec::<String>::new(), false);
    let mut rest = after_keyword(line, "section");
    let is_gap = |c| is_gap(c, sheet);
    loop {
        rest = rest.trim_start_matches(is_gap);
        if rest.is_empty() || rest.starts_with('#') {
            heading.comment = rest;
            heading.name = (!name.is_empty()).then(|| name.join(" "));
            return Ok(heading);
        }
        if let Some(inner) = rest.strip_prefix('"') {
            let (text, after) = unquote(inner).ok_or_else(|| line.error("the name's quote is not closed"))?;
            name.push(text);
            rest = after;
            continue;
        }
        let station = rest.strip_prefix(['z', 'Z']).and_then(|after| after.trim_start().strip_prefix('='));
        rest = station.map_or(rest, str::trim_start);
        let (word, after) = rest.split_at(rest.find(|c| is_gap(c) || c == '#').unwrap_or(rest.len()));
        rest = after;
        if station.is_some() {
            has_station = true;
            let invalid = || line.error(format!("the station {} is not a number", quoted(word)));
            heading.z = either_mark(word).filter(|_| number::suffix(word).is_empty()).ok_or_else(invalid)?;
        } else if word.eq_ignore_ascii_case("closed") || word.eq_ignore_ascii_case("open") {
            heading.closed = Some(word.eq_ignore_ascii_case("closed"));
        } else if word.contains('=') || (has_station && !name.is_empty()) {
            return Err(line.error(format!("{} has no meaning in a `section` line", quoted(word))).remedy(
                "write `section NAME z=STATION closed`; each part is optional, and a name may be quoted",
            ));
        } else {
            name.push(word.into());
        }
    }
}

/// The text up to a closing quote with its escapes undone, and what follows the quote.
fn unquote(text: &str) -> Option<(String, &str)> {
    let (mut name, mut chars) = (String::new(), text.chars());
    loop {
        name.push(match chars.next()? {
            '"' => return Some((name, chars.as_str())),
            '\\' => match chars.next()? {
                'n' => '\n',
                'r' => '\r',
                other => other,
            },
            other => other,
        });
    }
}
