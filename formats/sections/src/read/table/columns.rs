//! Decides which columns hold the coordinates.

use fairline_model::{Diagnostic, DiagnosticKind, Log, Result, Units, nearest_name};

use super::header::Header;
use super::rows::Rows;
use crate::read::assumed;
use crate::scan::{Line, Sheet, count, quoted};
use crate::section::Columns;
use crate::settings::Settings;

const INDEX_NAMES: [&str; 12] =
    ["index", "idx", "i", "n", "no", "nr", "id", "point", "node", "number", "t", "time"];
const SECTION_NAMES: [&str; 8] =
    ["section", "station", "profile", "curve", "slice", "element", "contour", "rib"];
const ANGLE_NAMES: [&str; 8] = ["theta", "rtheta", "θ", "rθ", "phi", "angle", "deg", "degrees"];
/// A column that tells sections apart keeps each value for this many rows, on average, at least.
const MIN_ROWS_PER_KEY: usize = 3;
/// Layouts in which three numbers are always x, y and z.
const XYZ_EXTENSIONS: [&str; 5] = ["xsec", "sldcrv", "crv", "curve", "xyz"];
const HOW_TO_PICK: &str = "pick them with --columns, by name or counted from 1, as in --columns 2,3";

/// What a table's columns mean.
pub(super) struct Choice {
    pub columns: Columns,
    /// Where a row holds a point of each side: those of the lower.
    pub lower: Option<Columns>,
    /// A column whose value changes from one section to the next.
    pub key: Option<usize>,
    /// Whether the user or the header chose, so that the other columns may hold anything.
    pub named: bool,
    pub units: Option<Units>,
}

impl Choice {
    pub fn of(columns: Columns) -> Self {
        Self { columns, lower: None, key: None, named: true, units: None }
    }

    fn from_list(list: &[usize], named: bool) -> Self {
        let (upper, lower) = list.split_at(if list.len() == 4 { 2 } else { list.len() });
        Self {
            lower: (!lower.is_empty()).then(|| Columns::new(lower)),
            named,
            ..Self::of(Columns::new(upper))
        }
    }

    fn uses(&self, column: usize) -> bool {
        self.lower.iter().chain([&self.columns]).any(|columns| columns.axes.contains(&Some(column)))
    }
}

/// What a row holds in the column that tells sections apart. Its spelling does not count.
#[derive(Clone, Copy)]
pub(super) enum Key<'a> {
    Number(f64),
    Name(&'a str),
}

impl<'a> Key<'a> {
    pub fn on(line: Line<'a>, column: usize) -> Option<Self> {
        match *line.values().get(column)? {
            value if value.is_finite() => Some(Self::Number(value)),
            _ => line.fields().nth(column).filter(|name| !name.is_empty()).map(Self::Name),
        }
    }
}

impl PartialEq for Key<'_> {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Number(a), Self::Number(b)) => a == b,
            (Self::Name(a), Self::Name(b)) => a.eq_ignore_ascii_case(b),
            _ => false,
        }
    }
}

/// A table, for questions about its columns.
pub(super) struct Survey<'a> {
    pub sheet: &'a Sheet<'a>,
    pub rows: &'a Rows,
    pub header: Option<&'a Header>,
}

impl Survey<'_> {
    pub fn choose(&self, settings: &Settings, log: &mut Log) -> Result<Choice> {
        let numeric = self.rows.pattern.numeric_columns();
        if settings.columns.is_none() {
            self.check_named_axes()?;
        }
        let mut choice = match (&settings.columns, self.by_name(&numeric)) {
            (Some(list), _) => Choice::from_list(&self.given(list)?, true),
            (None, Some(choice)) => choice,
            (None, None) => self.by_content(&numeric, settings, log)?,
        };
        choice.columns.index =
            numeric.iter().copied().find(|column| !choice.uses(*column) && self.counts_up(*column));
        choice.key = self.key(&choice);
        self.apply_units(&mut choice, log);
        let is_spare = |column: &&usize| !choice.uses(**column) && choice.key != Some(**column);
        if settings.columns.is_none() && (numeric.iter().find(is_spare).is_some() || choice.lower.is_some()) {
            log.push(assumed(self.describe(&choice), "--columns picks others"));
        }
        if !settings.cylindrical && settings.columns.is_none() && self.names_an_angle(&choice) {
            let (cause, remedy) = match choice.columns.axes[2] {
                Some(_) => (
                    "the columns are named as cylindrical coordinates, and were read as x, y and z",
                    "--cylindrical wraps x, r*theta and r round the x axis; --columns 1,2,3 confirms this reading",
                ),
                None => (
                    "the columns are named as polar coordinates, and were read as x and y",
                    "convert them to x and y; --columns 1,2 confirms this reading",
                ),
            };
            log.push(Diagnostic::warning(DiagnosticKind::Assumed, cause).remedy(remedy));
        }
        Ok(choice)
    }

    fn column(&self, column: usize) -> impl Iterator<Item = f64> + Clone {
        self.rows.regular(self.sheet).map(move |line| line.values()[column])
    }

    fn name(&self, column: usize) -> String {
        let name = self.header.and_then(|header| header.names.get(column)).filter(|name| !name.is_empty());
        name.map_or_else(|| (column + 1).to_string(), |name| quoted(name))
    }

    fn list(&self, columns: impl IntoIterator<Item = usize>) -> String {
        columns.into_iter().map(|column| self.name(column)).collect::<Vec<_>>().join(", ")
    }

    fn describe(&self, choice: &Choice) -> String {
        let list = |columns: &Columns| self.list(columns.axes.into_iter().flatten());
        match &choice.lower {
            Some(lower) => format!(
                "read columns {} as an upper side and {} as a lower",
                list(&choice.columns),
                list(lower)
            ),
            None => format!("read columns {} as the coordinates", list(&choice.columns)),
        }
    }

    fn given(&self, list: &str) -> Result<Vec<usize>> {
        let names = self.header.map_or(&[][..], |header| &header.names);
        let width = self.rows.regular(self.sheet).next().map_or(0, |line| line.values().len());
        let find = |wanted: &str| {
            let wanted = wanted.trim();
            let by_axis = ["x", "y", "z"].iter().position(|axis| wanted.eq_ignore_ascii_case(axis));
            let column = wanted.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
            let column = column
                .or_else(|| names.iter().position(|name| name == wanted))
                .or_else(|| names.iter().position(|name| name.to_lowercase() == wanted.to_lowercase()))
                .or_else(|| self.header?.axes()[by_axis?])
                .or_else(|| self.header?.column_for(&[&wanted.to_lowercase()]));
            column.filter(|column| *column < width && self.column(*column).all(f64::is_finite)).ok_or_else(
                || {
                    let numeric = self.list(self.rows.pattern.numeric_columns());
                    let nearest =
                        nearest_name(wanted, names.iter().map(String::as_str)).filter(|_| column.is_none());
                    Diagnostic::error(format!("there is no column of numbers {}", quoted(wanted))).remedy(
                        match nearest {
                            Some(name) => format!("did you mean {}?", quoted(name)),
                            None => {
                                format!("columns are counted from 1, and those with numbers are {numeric}")
                            }
                        },
                    )
                },
            )
        };
        let columns = list.split(',').map(find).collect::<Result<Vec<_>>>()?;
        if !(2..=4).contains(&columns.len()) {
            return Err(Diagnostic::error(format!(
                "--columns takes two to four columns, not {}",
                columns.len()
            )));
        }
        Ok(columns)
    }

    /// A column that is named as an axis must not be passed over for its spelling.
    fn check_named_axes(&self) -> Result<()> {
        let (Some(header), Some(row)) = (self.header, self.rows.regular(self.sheet).next()) else {
            return Ok(());
        };
        let is_text = |column: &usize| row.values().get(*column).is_some_and(|value| value.is_infinite());
        match header.axes().into_iter().flatten().find(is_text) {
            Some(column) => Err(row
                .error(format!("the column {} does not hold numbers", self.name(column)))
                .remedy(format!("if others hold the coordinates, {HOW_TO_PICK}"))),
            None => Ok(()),
        }
    }

    fn by_name(&self, numeric: &[usize]) -> Option<Choice> {
        let header = self.header?;
        if let Some(sides) =
            header.sides().filter(|sides| sides.iter().all(|column| numeric.contains(column)))
        {
            return Some(Choice::from_list(&sides, true));
        }
        let axes = header.axes().map(|column| column.filter(|column| numeric.contains(column)));
        let station =
            header.column_for(&["station"]).filter(|c| numeric.contains(c) && !axes.contains(&Some(*c)));
        let list: Vec<_> = axes.iter().filter_map(|column| column.or(station)).collect();
        (axes.iter().flatten().count() >= 2).then(|| Choice::from_list(&list, true))
    }

    fn by_content(&self, numeric: &[usize], settings: &Settings, log: &mut Log) -> Result<Choice> {
        let first = numeric[0];
        let is_named =
            |names: &[&str]| self.header.and_then(|header| header.column_for(names)) == Some(first);
        let is_bare = self.header.is_none() && !XYZ_EXTENSIONS.contains(&&*settings.extension);
        let has_no_name =
            self.header.and_then(|header| header.names.get(first)).is_some_and(String::is_empty);
        let is_label = match numeric.len() {
            2 => false,
            3 => is_named(&INDEX_NAMES) || (self.counts_up(first) && (is_bare || has_no_name)),
            _ => {
                is_named(&INDEX_NAMES)
                    || is_named(&SECTION_NAMES)
                    || self.column(first).all(|value| count(value).is_some())
            }
        };
        let sides = match *numeric {
            [x, y, lower_y] if is_bare => Some([x, y, x, lower_y]),
            [x, y, lower_x, lower_y] => Some([x, y, lower_x, lower_y]),
            _ => None,
        };
        if let Some(sides) = sides.filter(|sides| self.are_sides(*sides)) {
            return Ok(Choice::from_list(&sides, false));
        }
        let coordinates = &numeric[usize::from(is_label)..];
        let place = self.sheet.line(self.rows.lines.start).place();
        if coordinates.len() > 3 {
            let cause = format!(
                "which of the columns {} hold the coordinates is not known",
                self.list(numeric.iter().copied())
            );
            return Err(Diagnostic::error(cause).at(place).remedy(HOW_TO_PICK));
        }
        if self.rows.pattern.has_text() && self.header.is_none() && !self.sheet.dialect.is_delimited() {
            let cause = "the layout is not known: the rows hold words as well as numbers";
            return Err(Diagnostic::error(cause)
                .at(place)
                .remedy(format!("if some columns are coordinates, {HOW_TO_PICK}")));
        }
        let choice = Choice::from_list(coordinates, false);
        if self.header.is_some() && !is_label && coordinates.len() == 3 && !self.names_an_angle(&choice) {
            log.push(assumed(self.describe(&choice), "--columns picks others"));
        }
        Ok(choice)
    }

    /// Whether a column numbers the rows: from 0 or 1, by ones, starting afresh now and then.
    fn counts_up(&self, column: usize) -> bool {
        let values = self.column(column);
        let (mut steps, mut by_one) = (0, 0);
        for (before, after) in values.clone().zip(values.clone().skip(1)) {
            if count(after).is_none() {
                return false;
            }
            (steps, by_one) = (steps + 1, by_one + usize::from(after == before + 1.0));
        }
        values.take(1).all(|first| first == 0.0 || first == 1.0) && steps >= 2 && 4 * by_one >= 3 * steps
    }

    /// Whether two pairs of columns leave one nose, part, and draw together again at one tail.
    fn are_sides(&self, [x, y, lower_x, lower_y]: [usize; 4]) -> bool {
        /// The thickest section, and the widest gap between the sides' ends, as shares of the chord.
        const THICKNESS: f64 = 0.5;
        const GAP: f64 = 0.05;
        let rows = || self.rows.regular(self.sheet).map(|line| line.values());
        let (Some(first), Some(last)) = (rows().next(), rows().last()) else { return false };
        let chord = last[x] - first[x];
        let apart = |row: &[f64]| (row[x] - row[lower_x]).hypot(row[y] - row[lower_y]);
        let varies = |column: usize| rows().any(|row| row[column] != first[column]);
        let thickest = rows().map(apart).fold(0.0, f64::max);
        (varies(y) && varies(lower_y) && rows().all(|row| row[y] >= row[lower_y]))
            && thickest <= THICKNESS * chord
            && apart(first).max(apart(last)) < (GAP * chord).min(0.5 * thickest)
    }

    fn key(&self, choice: &Choice) -> Option<usize> {
        let named = self.header.and_then(|header| header.column_for(&SECTION_NAMES));
        let column = named.unwrap_or(self.rows.pattern.first_column());
        if named.is_none() && choice.uses(column) {
            return None;
        }
        let keys = self.rows.regular(self.sheet).map(|line| Key::on(line, column));
        let changes =
            keys.clone().zip(keys.clone().skip(1)).filter(|(before, after)| before != after).count();
        let rows_per_key = if named.is_some() { 2 } else { MIN_ROWS_PER_KEY };
        (keys.count() >= rows_per_key * (changes + 1) && choice.lower.is_none()).then_some(column)
    }

    /// Takes the unit of the first coordinate, and converts the others to it.
    fn apply_units(&self, choice: &mut Choice, log: &mut Log) {
        let Some(header) = self.header else { return };
        let stated: Option<Vec<_>> =
            choice.columns.axes.iter().flatten().map(|column| header.unit(*column)).collect();
        let Some(stated @ [unit, ..]) = stated.as_deref() else { return };
        for (axis, own) in stated.iter().enumerate().filter(|(_, own)| *own != unit) {
            choice.columns.scale[axis] = own.millimetres() / unit.millimetres();
            let cause = format!("converted {} from {own} to {unit}", ["x", "y", "z"][axis]);
            log.push(Diagnostic::note(DiagnosticKind::Assumed, cause));
        }
        if let Some(lower) = &mut choice.lower {
            lower.scale = choice.columns.scale;
        }
        choice.units = Some(*unit);
    }

    fn names_an_angle(&self, choice: &Choice) -> bool {
        let angle = self.header.and_then(|header| header.column_for(&ANGLE_NAMES));
        angle.is_some_and(|column| choice.uses(column))
    }
}
