//! Units of length, and tolerances that may be given in them.

use std::fmt;
use std::str::FromStr;

use crate::Diagnostic;

/// Names and sizes in millimetres. The first name of each size is the one that is written.
const NAMED: [(&str, f64); 15] = [
    ("mm", 1.0),
    ("cm", 10.0),
    ("m", 1e3),
    ("km", 1e6),
    ("um", 1e-3),
    ("nm", 1e-6),
    ("in", 25.4),
    ("ft", 304.8),
    ("yd", 914.4),
    ("mi", 1_609_344.0),
    ("mil", 0.0254),
    ("uin", 0.000_025_4),
    ("pt", 25.4 / 72.0),
    ("px", 25.4 / 96.0),
    ("inch", 25.4),
];

/// The true length of one unit of a document's coordinates. Parsed from a name (`in`) or a multiple (`0.5mm`).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Units(f64);

impl Units {
    /// Millimetres, which data without units is taken to be in where a target needs some.
    pub const MM: Self = Self(1.0);
    /// Inches.
    pub const INCH: Self = Self(25.4);

    /// The unit that is `millimetres` long, if that is positive and finite.
    pub fn from_millimetres(millimetres: f64) -> Option<Self> {
        (millimetres > 0.0 && millimetres.is_finite()).then_some(Self(millimetres))
    }

    /// The unit's length in millimetres.
    pub fn millimetres(self) -> f64 {
        self.0
    }

    /// The usual abbreviation, if the unit has one.
    pub fn name(self) -> Option<&'static str> {
        NAMED.iter().find(|(_, size)| (size / self.0 - 1.0).abs() < 4.0 * f64::EPSILON).map(|(name, _)| *name)
    }
}

impl fmt::Display for Units {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name() {
            Some(name) => f.write_str(name),
            None => write!(f, "{}mm", self.0),
        }
    }
}

impl FromStr for Units {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Self, Diagnostic> {
        let (number, name) = split_suffix(text);
        let multiple = if number.is_empty() { Some(1.0) } else { number.parse::<f64>().ok() };
        let size = NAMED.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, size)| size);
        multiple.zip(size).and_then(|(multiple, size)| Self::from_millimetres(multiple * size)).ok_or_else(
            || {
                Diagnostic::error(format!("`{text}` is not a unit of length"))
                    .remedy(format!("use one of {}", NAMED.map(|(name, _)| name).join(", ")))
            },
        )
    }
}

fn split_suffix(text: &str) -> (&str, &str) {
    let text = text.trim();
    let number = text.trim_end_matches(|c: char| c.is_alphabetic() || c == '%');
    (number.trim(), &text[number.len()..])
}

/// How far a curve may move. Parsed from `0.2`, `0.01mm` or `0.1%`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Tolerance {
    /// In the document's own units.
    Absolute(f64),
    /// A true length.
    Physical(f64, Units),
    /// A percentage of each chain's diagonal.
    Percent(f64),
}

impl Tolerance {
    /// The tolerance in a document's `units` (millimetres if it has none) for a chain with the diagonal `size`.
    pub fn resolve(self, units: Option<Units>, size: f64) -> f64 {
        match self {
            Self::Absolute(length) => length,
            Self::Physical(length, unit) => length * unit.0 / units.unwrap_or(Units::MM).0,
            Self::Percent(percent) => percent / 100.0 * size,
        }
    }
}

impl fmt::Display for Tolerance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Absolute(length) => write!(f, "{length}"),
            Self::Physical(length, unit) => write!(f, "{length}{unit}"),
            Self::Percent(percent) => write!(f, "{percent}%"),
        }
    }
}

impl FromStr for Tolerance {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Self, Diagnostic> {
        let (number, suffix) = split_suffix(text);
        let value = number.parse::<f64>().ok().filter(|value| *value > 0.0 && value.is_finite()).ok_or_else(
            || {
                Diagnostic::error(format!("`{text}` is not a tolerance"))
                    .remedy("give a positive length, such as 0.2, 0.01mm, 0.001in or 0.1%")
            },
        )?;
        Ok(match suffix {
            "" => Self::Absolute(value),
            "%" => Self::Percent(value),
            unit => Self::Physical(value, unit.parse()?),
        })
    }
}
