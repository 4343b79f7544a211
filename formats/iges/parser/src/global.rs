//! The Global section: delimiters, units and resolution.

use crate::fields::{Fields, Value};
use crate::number::number;
use crate::parameters::{Delimiters, hollerith, string_end};

/// The places of fields, counted from 0.
const SCALE: usize = 12;
const UNIT_FLAG: usize = 13;
const UNIT_NAME: usize = 14;
const RESOLUTION: usize = 18;
/// The standard has 26 fields. Damaged strings may split into more, but not into this many.
const MAX_FIELDS: usize = 256;
/// The unit flag that defers to the unit name.
const SEE_NAME: f64 = 3.0;

/// A unit of length that IGES has a flag for.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Unit {
    /// Global field 14.
    pub flag: u8,
    /// Global field 15.
    pub name: &'static str,
    /// Its length.
    pub millimetres: f64,
}

impl Unit {
    /// All of them, inches first.
    pub const ALL: [Self; 10] = [
        Self::new(1, "INCH", 25.4),
        Self::new(2, "MM", 1.0),
        Self::new(4, "FT", 304.8),
        Self::new(5, "MI", 1_609_344.0),
        Self::new(6, "M", 1e3),
        Self::new(7, "KM", 1e6),
        Self::new(8, "MIL", 0.0254),
        Self::new(9, "UM", 1e-3),
        Self::new(10, "CM", 10.0),
        Self::new(11, "UIN", 0.000_025_4),
    ];
    /// Millimetres.
    pub const MM: Self = Self::ALL[1];

    const fn new(flag: u8, name: &'static str, millimetres: f64) -> Self {
        Self { flag, name, millimetres }
    }

    fn named(name: &[u8]) -> Option<Self> {
        let name = name.trim_ascii().to_ascii_uppercase();
        let name = match &name[..] {
            b"IN" | b"INCHES" => b"INCH",
            b"MILLIMETER" | b"MILLIMETERS" | b"MILLIMETRE" | b"MILLIMETRES" => &b"MM"[..],
            b"METER" | b"METERS" | b"METRE" | b"METRES" => b"M",
            b"FEET" | b"FOOT" => b"FT",
            other => other,
        };
        Self::ALL.into_iter().find(|unit| unit.name.as_bytes() == name)
    }
}

/// What the Global section says of the model.
#[derive(Clone, Debug)]
pub struct Global {
    pub(crate) delimiters: Delimiters,
    values: Vec<Value>,
    /// Where the unit flag is, which is not its proper place if a damaged string has shifted the fields.
    flag_at: usize,
    unit: Option<Unit>,
    doubt: Option<String>,
}

impl Default for Global {
    fn default() -> Self {
        Self::new("iges-parser", Unit::MM, 1e-6, 0.0)
    }
}

impl Global {
    /// The section of a new file from the sending `system`, whose coordinates reach `largest`.
    /// The dates are fixed, so that equal models give equal files.
    pub fn new(system: &str, unit: Unit, resolution: f64, largest: f64) -> Self {
        const DATE: &str = "19700101.000000";
        const VERSION_5_3: i32 = 11;
        let fields = Fields::default()
            .strings([",", ";", system, &format!("{system}.igs"), system, env!("CARGO_PKG_VERSION")])
            .integers([32, f32::MAX_10_EXP, f32::DIGITS as i32, f64::MAX_10_EXP, f64::DIGITS as i32])
            .strings([system])
            .reals([1.0])
            .integers([unit.flag.into()])
            .strings([unit.name])
            .integers([1])
            .reals([1.0 / unit.millimetres])
            .strings([DATE])
            .reals([resolution, largest])
            .strings(["", ""])
            .integers([VERSION_5_3, 0])
            .strings([DATE]);
        Self {
            delimiters: Delimiters::USUAL,
            values: fields.values,
            flag_at: UNIT_FLAG,
            unit: Some(unit),
            doubt: None,
        }
    }

    /// Reads as much as can be trusted; [`Global::unit_doubt`] tells of the rest.
    pub(crate) fn parse(text: &[u8]) -> Self {
        let delimiters = delimiters(text);
        let (values, first_repair) = values(text, delimiters);
        let mut global = Self { delimiters, values, flag_at: UNIT_FLAG, unit: None, doubt: None };
        let names_unit =
            |at: usize| global.number(at).is_some() && global.text(at + 1).and_then(Unit::named).is_some();
        let found =
            (0..global.values.len()).filter(|at| names_unit(*at)).min_by_key(|at| at.abs_diff(UNIT_FLAG));
        global.flag_at = found.unwrap_or(UNIT_FLAG);
        let damaged = global.flag_at != UNIT_FLAG || first_repair.is_some_and(|at| at <= UNIT_NAME);
        (global.unit, global.doubt) = global.decide_unit(damaged);
        global
    }

    fn decide_unit(&self, damaged: bool) -> (Option<Unit>, Option<String>) {
        let flag = self.number(self.flag_at).filter(|flag| *flag != SEE_NAME);
        let flagged = Unit::ALL.into_iter().find(|unit| Some(f64::from(unit.flag)) == flag);
        let name = self.text(self.flag_at + 1).filter(|name| !name.trim_ascii().is_empty());
        let named = name.and_then(Unit::named);
        let omitted = name.is_none() && matches!(self.values.get(self.flag_at), None | Some(Value::Empty));
        let (unit, doubt) = match (flagged, named) {
            (_, None) if damaged => (None, "the Global section is damaged, and names no unit"),
            (None, None) if omitted => {
                (Some(Unit::ALL[0]), "the Global section gives no unit, and IGES then means inches")
            }
            (None, None) => (None, "the Global section gives a unit that IGES does not have"),
            (Some(a), Some(b)) if a != b => {
                (flagged, "the unit flag and the unit name disagree, and the flag rules")
            }
            (None, _) if flag.is_some() => {
                (named, "the unit flag is none that IGES has, so the unit name rules")
            }
            _ if damaged => {
                (named, "a string in the Global section has the wrong length or fields are out of place")
            }
            _ if self.field(SCALE).is_some_and(|scale| scale <= 0.0) => {
                (flagged.or(named), "the model scale is not positive, so 1 is used")
            }
            _ => return (flagged.or(named), None),
        };
        (unit, Some(doubt.into()))
    }

    /// The unit of the coordinates, before [`Global::scale`]; `None` if there is no telling.
    pub fn unit(&self) -> Option<Unit> {
        self.unit
    }

    /// Why [`Global::unit`] may be wrong, if it may.
    pub fn unit_doubt(&self) -> Option<&str> {
        self.doubt.as_deref()
    }

    /// Stored length over true length.
    pub fn scale(&self) -> f64 {
        self.field(SCALE).filter(|scale| scale.is_normal() && *scale > 0.0).unwrap_or(1.0)
    }

    /// Points nearer than this are one point.
    pub fn resolution(&self) -> Option<f64> {
        self.field(RESOLUTION).filter(|resolution| *resolution > 0.0)
    }

    /// This section, saying that the same numbers are in `unit`.
    pub fn with_unit(&self, unit: Unit) -> Self {
        let mut changed = Self { unit: Some(unit), doubt: None, ..self.clone() };
        changed.values.resize(self.values.len().max(self.flag_at + 2), Value::Empty);
        changed.values[self.flag_at] = Value::Integer(unit.flag.into());
        changed.values[self.flag_at + 1] = Value::Text(unit.name.into());
        changed
    }

    pub(crate) fn fields(&self) -> Fields {
        Fields { kind: 0, values: self.values.clone() }
    }

    fn field(&self, field: usize) -> Option<f64> {
        self.number((field + self.flag_at).checked_sub(UNIT_FLAG)?)
    }

    fn number(&self, at: usize) -> Option<f64> {
        match *self.values.get(at)? {
            Value::Real(value) => Some(value),
            Value::Integer(value) => Some(value.into()),
            _ => None,
        }
    }

    fn text(&self, at: usize) -> Option<&[u8]> {
        match self.values.get(at)? {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }
}

/// The first two fields, each `1Hx` or empty.
fn delimiters(text: &[u8]) -> Delimiters {
    let one = |text, default| match hollerith(text) {
        Some((1, [byte, rest @ ..])) => (*byte, rest),
        _ => (default, text),
    };
    let (field, rest) = one(text, Delimiters::USUAL.field);
    let (record, _) = one(rest.trim_ascii_start().get(1..).unwrap_or_default(), Delimiters::USUAL.record);
    Delimiters { field, record }
}

/// The fields, and the place of the first that had to be repaired.
fn values(mut text: &[u8], delimiters: Delimiters) -> (Vec<Value>, Option<usize>) {
    let (mut values, mut first_repair) = (Vec::new(), None);
    while values.len() < MAX_FIELDS {
        let mut string = None;
        if let Some((length, rest)) = hollerith(text) {
            let (end, sound) = string_end(rest, length, delimiters);
            (string, text) = (Some((Value::Text(rest[..end].to_vec()), sound)), &rest[end..]);
        }
        let (bare, rest) =
            text.split_at(text.iter().position(|byte| delimiters.ends(*byte)).unwrap_or(text.len()));
        let bare = bare.trim_ascii();
        let (value, sound) = string.unwrap_or_else(|| match number(bare) {
            Some(value) if bare.iter().all(u8::is_ascii_digit) && value <= i32::MAX.into() => {
                (Value::Integer(value as i32), true)
            }
            Some(value) => (Value::Real(value), true),
            None if bare.is_empty() => (Value::Empty, true),
            None => (Value::Text(bare.to_vec()), false),
        });
        if !sound {
            first_repair.get_or_insert(values.len());
        }
        values.push(value);
        match rest {
            [byte, more @ ..] if *byte == delimiters.field => text = more,
            _ => break,
        }
    }
    (values, first_repair)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The unit's name and whether it is in doubt.
    fn unit(file_name: &str, units: &str) -> (Option<&'static str>, bool) {
        let global =
            Global::parse(format!(",,1Ha,{file_name},1Hb,1Hc,32,38,6,308,15,,{units},1,1.,,0.5;").as_bytes());
        assert_eq!(global.resolution(), Some(0.5));
        (global.unit().map(|unit| unit.name), global.unit_doubt().is_some())
    }

    #[test]
    fn a_flag_or_a_name_is_enough() {
        assert_eq!(unit("3Ha,b", "1.,2,2HMM"), (Some("MM"), false));
        assert_eq!(unit("", ",6,"), (Some("M"), false));
        assert_eq!(unit("", "1.,3,2Hcm"), (Some("CM"), false));
    }

    #[test]
    fn anything_else_is_doubted() {
        assert_eq!(unit("", "1.,,"), (Some("INCH"), true));
        assert_eq!(unit("", "1.,1,2HMM"), (Some("INCH"), true));
        assert_eq!(unit("", "1.,3,5HCUBIT"), (None, true));
        assert_eq!(unit("", "0.,2,2HMM"), (Some("MM"), true));
    }

    #[test]
    fn the_unit_is_found_behind_a_string_of_any_wrong_length() {
        for length in (0..28).filter(|length| *length != 5) {
            assert_eq!(unit(&format!("{length}Ha.igs"), "1.,2,2HMM"), (Some("MM"), true), "{length}");
        }
    }

    #[test]
    fn other_delimiters_are_read() {
        assert_eq!(delimiters(b"1H//1H#/"), Delimiters { field: b'/', record: b'#' });
        assert_eq!(delimiters(b",1H#,"), Delimiters { field: b',', record: b'#' });
        assert_eq!(delimiters(b"1H,,,"), Delimiters::USUAL);
    }
}
