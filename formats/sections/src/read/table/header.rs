//! The names of a table's columns, and the axes and units that they state.

use fairline_model::Units;

use super::rows::{Pattern, Rows};
use crate::scan::{Dialect, Line, Separator, Sheet};

/// How far above the rows the names may be: a line of units and a rule may come between.
const MAX_LINES_ABOVE: usize = 3;

pub(super) struct Header {
    pub line: usize,
    /// One for each column.
    pub names: Vec<String>,
    units: Vec<Option<Units>>,
}

/// The runs of letters in `name`, in lower case.
pub(super) fn words(name: &str) -> Vec<String> {
    name.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

/// The axis that a name such as `x`, `Y [mm]`, `z/c` or `Position X` stands for.
fn axis(name: &str) -> Option<usize> {
    const FILLERS: [&str; 12] = [
        "c",
        "in",
        "pos",
        "position",
        "coord",
        "coordinate",
        "point",
        "points",
        "value",
        "axis",
        "actual",
        "chord",
    ];
    let mut words = words(name);
    words.retain(|word| !FILLERS.contains(&word.as_str()) && unit_named(word).is_none());
    ["x", "y", "z"].iter().position(|axis| words == [*axis])
}

/// A unit by its symbol or its English name.
pub(crate) fn unit_named(word: &str) -> Option<Units> {
    let word = word.to_lowercase().replace("metre", "meter");
    let symbol = match word.strip_suffix('s').filter(|stem| stem.len() > 2).unwrap_or(&word) {
        "µm" | "μm" | "micron" | "micrometer" => "um",
        "nanometer" => "nm",
        "millimeter" => "mm",
        "centimeter" => "cm",
        "meter" => "m",
        "inche" => "in",
        "foot" | "feet" => "ft",
        symbol @ ("nm" | "um" | "mm" | "cm" | "m" | "km" | "in" | "inch" | "ft" | "mil") => symbol,
        _ => return None,
    };
    symbol.parse().ok()
}

/// The unit that ends a name such as `x in µm` or `Height (mm)`.
fn unit_of(name: &str) -> Option<Units> {
    words(name).last().filter(|_| !name.contains('/')).and_then(|word| unit_named(word))
}

/// The value on a line such as `Units: mm` or `VARIABLES = x, y`, if its key is one of `keys`.
fn setting<'a>(line: Line<'a>, keys: &[&str]) -> Option<&'a str> {
    let (key, value) = line.label().split_once(['=', ':', ',', ';', '\t'])?;
    let is_setting = line.label()[key.len()..].starts_with(['=', ':']) || words(value).len() == 1;
    (is_setting && keys.contains(&&*key.trim().to_lowercase())).then_some(value)
}

/// The unit that a line of a preamble gives: as a setting, or alone as Inventor's tables do.
pub(super) fn stated_unit(line: Line) -> Option<Units> {
    let text = setting(line, &["unit", "units", "length unit", "length units"]).unwrap_or(line.label());
    unit_named(text.trim_matches(|c: char| !c.is_alphanumeric()))
}

/// The names on `line`, if there is one for each column.
fn names_on(line: Line, sheet: &Sheet, pattern: Pattern) -> Option<Vec<String>> {
    let split = |separator, text: &str| -> Vec<String> {
        Dialect { separator, ..sheet.dialect }.fields(text).map(|span| text[span].to_owned()).collect()
    };
    if let Some(list) = setting(line, &["columndef", "variables", "columns"]) {
        let names = with_units_attached(split(Separator::Any, list));
        // `Columns: 3` names none.
        return (names.len() >= 2).then_some(names);
    }
    let text = line.label();
    let is_plain = !line.is_comment() && sheet.dialect.is_delimited();
    let own = if is_plain { line.fields().map(str::to_owned).collect() } else { Vec::new() };
    let padding = vec![String::new(); pattern.first_column()];
    let others = [
        split(Separator::Each('\t'), text),
        split(Separator::Each(','), text),
        split(Separator::Each(';'), text),
        text.split("  ").map(|name| name.trim().to_owned()).filter(|name| !name.is_empty()).collect(),
        with_units_attached(split(Separator::Space, text)),
    ];
    let fits = |names: &Vec<String>| {
        let used = names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
        let lettered = names.iter().filter(|name| name.chars().any(char::is_alphabetic)).count();
        (used == pattern.width() || (*names == own && used > pattern.width()))
            && lettered >= 2
            && !names.iter().skip(1).any(|name| name.parse::<f64>().is_ok())
    };
    std::iter::once(own.clone()).chain(others.map(|names| [padding.clone(), names].concat())).find(fits)
}

fn with_units_attached(words: Vec<String>) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for word in words {
        match names.last_mut().filter(|name| word.starts_with(['(', '[']) && !name.ends_with([')', ']'])) {
            Some(name) => *name = format!("{name} {word}"),
            None => names.push(word),
        }
    }
    names
}

impl Header {
    pub fn find(sheet: &Sheet, rows: &Rows) -> Option<Self> {
        let mut units_row = None;
        for line in sheet.lines(0..rows.lines.start).rev().take(MAX_LINES_ABOVE) {
            let Some(names) = names_on(line, sheet, rows.pattern) else { continue };
            let units: Vec<_> = names.iter().map(|name| unit_of(name)).collect();
            let only_units =
                names.iter().zip(&units).all(|(name, unit)| words(name).len() == usize::from(unit.is_some()));
            let header = Self { line: line.index, names, units: units_row.clone().unwrap_or(units) };
            if only_units && units_row.is_none() {
                units_row = Some(header.units);
                continue;
            }
            // Between spaces, any title of the right number of words would pass for names.
            let is_plain = !line.is_comment() && (sheet.dialect.is_delimited() || rows.pattern.width() > 3);
            let has_meaning = header.axes().iter().any(Option::is_some)
                || header.sides().is_some()
                || header.units.iter().flatten().count() >= 2;
            if is_plain || has_meaning {
                return Some(header);
            }
        }
        None
    }

    /// The first column named for each of x, y and z.
    pub fn axes(&self) -> [Option<usize>; 3] {
        [0, 1, 2].map(|wanted| self.names.iter().position(|name| axis(name) == Some(wanted)))
    }

    /// The first column whose name has one of `wanted` as a word.
    pub fn column_for(&self, wanted: &[&str]) -> Option<usize> {
        self.names.iter().position(|name| words(name).iter().any(|word| wanted.contains(&word.as_str())))
    }

    /// The columns of an upper side's x and y and a lower side's, if the names say so.
    pub fn sides(&self) -> Option<[usize; 4]> {
        let of_side = |endings: &[&str]| -> Vec<usize> {
            let says =
                |word: &String| endings.contains(&word.trim_start_matches(['x', 'y', 'z'])) && word.len() > 1;
            let mut columns: Vec<_> =
                (0..self.names.len()).filter(|column| words(&self.names[*column]).iter().any(says)).collect();
            let is_x = |column: &usize| words(&self.names[*column]).iter().any(|word| word.starts_with('x'));
            columns.sort_by_key(|column| !is_x(column));
            columns
        };
        let upper = of_side(&["u", "up", "upper", "top"]);
        let lower = of_side(&["l", "lo", "low", "lower", "bot", "bottom"]);
        match (&upper[..], &lower[..]) {
            (&[x, y], &[lower_x, lower_y]) => Some([x, y, lower_x, lower_y]),
            (&[y], &[lower_y]) => {
                let named = self.axes()[0].or_else(|| self.column_for(&["station"]));
                named.or(y.min(lower_y).checked_sub(1)).map(|x| [x, y, x, lower_y])
            }
            _ => None,
        }
    }

    pub fn unit(&self, column: usize) -> Option<Units> {
        self.units.get(column).copied().flatten()
    }
}
