//! Writes a new file in each layout.

use fairline_model::{Diagnostic, Point, PointSet, Result, Units};

use super::number::Digits;
use super::{Target, xsec};
use crate::shape;

/// The width of an airfoil's first column, as XFOIL writes it.
const AIRFOIL_COLUMN: usize = 12;

/// One section, ready to be written.
pub(super) struct Outline {
    pub set: PointSet,
    pub name: Option<String>,
    pub digits: Digits,
}

impl Outline {
    /// With the first repeated at the end if closed.
    fn path(&self) -> Vec<Point> {
        self.set.points.iter().chain(self.set.points.first().filter(|_| self.set.closed)).copied().collect()
    }

    fn row(&self, point: Point, axes: usize, separator: &str) -> String {
        let fields: Vec<_> = point.to_array()[..axes].iter().map(|value| self.digits.text(*value)).collect();
        fields.join(separator)
    }

    fn rows(&self, points: &[Point], axes: usize, separator: &str) -> String {
        points.iter().map(|point| self.row(*point, axes, separator) + "\n").collect()
    }

    /// The name on one line, or else `number`.
    fn label(&self, number: usize) -> String {
        let name = self.name.as_deref().unwrap_or_default().replace(char::is_control, " ");
        if name.trim().is_empty() { number.to_string() } else { name }
    }

    pub fn station(&self) -> Option<f64> {
        xsec::station(&self.set, self.digits)
    }
}

/// What starts a file.
pub(super) fn preamble(target: Target, outlines: &[Outline], units: Option<Units>) -> String {
    match target {
        Target::Xsec => units.map(|units| format!("units {units}\n")).unwrap_or_default(),
        Target::Ibl => "open\narclength\n".into(),
        Target::Csv(separator) => {
            let unit = units.and_then(Units::name).map(|name| format!(" [{name}]")).unwrap_or_default();
            let mut names: Vec<_> =
                ["x", "y", "z"][..axes(outlines)].iter().map(|axis| format!("{axis}{unit}")).collect();
            if outlines.len() > 1 {
                names.insert(0, "section".into());
            }
            names.join(&separator.to_string()) + "\n"
        }
        _ => String::new(),
    }
}

/// Two if every point has z zero, else three.
fn axes(outlines: &[Outline]) -> usize {
    if outlines.iter().all(|outline| outline.station() == Some(0.0)) { 2 } else { 3 }
}

/// The sections, numbered from `first`.
pub(super) fn sections(target: Target, outlines: &[Outline], first: usize) -> Result<String> {
    let (axes, several) = (axes(outlines), outlines.len() > 1 || first > 1);
    let mut text = String::new();
    let mut previous_key = String::new();
    for (outline, number) in outlines.iter().zip(first..) {
        let gap = if number > 1 { "\n" } else { "" };
        text += &match target {
            Target::Xsec => xsec_section(outline),
            Target::Selig if number > 1 => {
                format!("999.0 999.0\n{}", airfoil_rows(outline, &airfoil_path(outline)))
            }
            Target::Selig => format!("{}\n{}", title(outline), airfoil_rows(outline, &airfoil_path(outline))),
            Target::Lednicer => lednicer(outline)?,
            Target::Csv(separator) if several => {
                let mut key = outline.label(number);
                if key == previous_key {
                    key = format!("{key} ({number})");
                }
                let cell = csv_cell(&key);
                previous_key = key;
                let row = |point: &Point| {
                    format!("{cell}{separator}{}\n", outline.row(*point, axes, &separator.to_string()))
                };
                outline.path().iter().map(row).collect()
            }
            Target::Csv(separator) => outline.rows(&outline.path(), axes, &separator.to_string()),
            Target::Table if several => {
                format!(
                    "{gap}# section {}\n{}",
                    outline.label(number),
                    outline.rows(&outline.path(), axes, " ")
                )
            }
            // Without names, a first column of 0, 1, 2 would be read as point numbers.
            Target::Table if axes == 3 => format!("# x y z\n{}", outline.rows(&outline.path(), axes, " ")),
            Target::Table => outline.rows(&outline.path(), axes, " "),
            Target::TurboGrid => {
                format!("{gap}# Profile {number}\n{}", outline.rows(&outline.path(), 3, " "))
            }
            Target::Ibl => ibl_section(outline, number),
            Target::Sldcrv => outline.rows(&outline.path(), 3, " "),
        };
    }
    Ok(text)
}

fn xsec_section(outline: &Outline) -> String {
    let (set, station) = (&outline.set, outline.station());
    let mut text = xsec::heading(outline.name.as_deref(), set, station, outline.digits) + "\n";
    let mut marks = set.breaks.iter().peekable();
    for (index, point) in set.points.iter().enumerate() {
        text += &outline.row(*point, if station.is_some() { 2 } else { 3 }, " ");
        if let Some(mark) = marks.next_if(|mark| mark.index == index) {
            text.extend([" ", &xsec::mark(mark)]);
        }
        text.push('\n');
    }
    text
}

/// A curve from each corner to the next, since Creo runs a spline through all the points of one.
fn ibl_section(outline: &Outline, number: usize) -> String {
    let path = outline.path();
    let corners = outline.set.breaks.iter().filter(|mark| mark.corner).map(|mark| mark.index);
    let inner = corners.filter(|index| (1..path.len() - 1).contains(index));
    let bounds: Vec<_> = std::iter::once(0).chain(inner).chain([path.len() - 1]).collect();
    let mut text = format!("begin section ! {number}\n");
    for (pair, curve) in bounds.windows(2).zip(1..) {
        text += &format!("begin curve ! {curve}\n");
        for (point, row) in path[pair[0]..=pair[1]].iter().zip(1..) {
            text += &format!("{row} {}\n", outline.row(*point, 3, " "));
        }
    }
    text
}

/// Quoted, so that it stays one cell; a spreadsheet must not take it for a formula, nor we for a comment.
fn csv_cell(text: &str) -> String {
    if text.chars().all(char::is_alphanumeric) {
        return text.into();
    }
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@', '#', '!']) { "'" } else { "" };
    format!("\"{guard}{}\"", text.replace('"', "\"\""))
}

/// A title that no program takes for a point or a comment.
fn title(outline: &Outline) -> String {
    let name = outline.name.as_deref().unwrap_or_default().replace(char::is_control, " ");
    let starts_with_pair =
        name.split([' ', ',', ';']).filter(|word| !word.is_empty()).take(2).all(|w| w.parse::<f64>().is_ok());
    let is_safe = name.starts_with(char::is_alphanumeric) && !starts_with_pair;
    if is_safe { name } else { format!("Airfoil {name}").trim_end().into() }
}

/// From the trailing edge over the top to the nose, and back underneath.
fn airfoil_path(outline: &Outline) -> Vec<Point> {
    let mut path = outline.set.points.clone();
    if outline.set.closed {
        if !shape::is_airfoil(&outline.path()) {
            let tail = (0..path.len()).rev().max_by(|a, b| path[*a].x.total_cmp(&path[*b].x));
            path.rotate_left(tail.unwrap_or(0));
        }
        path.push(path[0]);
    }
    let twice_area: f64 = path.windows(2).map(|pair| (pair[0] - path[0]).cross(pair[1] - path[0]).z).sum();
    if twice_area < 0.0 && (outline.set.closed || shape::is_airfoil(&path)) {
        path.reverse();
    }
    path
}

fn airfoil_rows(outline: &Outline, points: &[Point]) -> String {
    let field = |value: f64| {
        let text = outline.digits.text(value);
        let sign = if text.starts_with('-') { "" } else { " " };
        let point = if text.contains(['.', 'e']) { "" } else { ".0" };
        format!("{sign}{text}{point}")
    };
    points.iter().map(|point| format!("{:AIRFOIL_COLUMN$} {}\n", field(point.x), field(point.y))).collect()
}

fn lednicer(outline: &Outline) -> Result<String> {
    let path = airfoil_path(outline);
    let nose = (0..path.len()).min_by(|a, b| path[*a].x.total_cmp(&path[*b].x)).unwrap_or(0);
    if nose == 0 || nose + 1 == path.len() {
        return Err(Diagnostic::error(
            "the curve has no nose between two sides, so it is no Lednicer airfoil",
        )
        .remedy("write it as .xsec, or with --to table"));
    }
    let upper: Vec<_> = path[..=nose].iter().rev().copied().collect();
    let (upper_rows, lower_rows) = (airfoil_rows(outline, &upper), airfoil_rows(outline, &path[nose..]));
    Ok(format!("{}\n {}. {}.\n\n{upper_rows}\n{lower_rows}", title(outline), upper.len(), path.len() - nose))
}
