//! The parameters of a record that is to be written.

use crate::parameters::Delimiters;
use crate::{Id, Record};

/// Reals outside this range are shorter with an exponent.
const PLAIN: std::ops::Range<f64> = 1e-4..1e15;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Empty,
    Integer(i32),
    Real(f64),
    Text(Vec<u8>),
}

/// The parameters of one entity, in order. Reals are written so that they read back to the bit.
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Fields {
    pub(crate) kind: u32,
    pub(crate) values: Vec<Value>,
}

impl Fields {
    /// Starts the record of an entity of type `kind`.
    pub fn new(kind: u32) -> Self {
        Self { kind, values: vec![Value::Integer(kind as i32)] }
    }

    /// Adds integers.
    pub fn integers(mut self, values: impl IntoIterator<Item = i32>) -> Self {
        self.values.extend(values.into_iter().map(Value::Integer));
        self
    }

    /// Adds reals, which must be finite.
    pub fn reals(mut self, values: impl IntoIterator<Item = f64>) -> Self {
        self.values.extend(values.into_iter().map(Value::Real));
        self
    }

    /// Adds strings. Control characters become blanks, since a line break would end the line.
    pub fn strings<S: AsRef<[u8]>>(mut self, values: impl IntoIterator<Item = S>) -> Self {
        self.values.extend(values.into_iter().map(|text| match text.as_ref() {
            [] => Value::Empty,
            bytes => Value::Text(bytes.iter().map(|byte| b' '.max(*byte)).collect()),
        }));
        self
    }

    /// Adds the number of `entities` and a pointer to each.
    pub fn list(self, entities: &[Id]) -> Self {
        self.integers([entities.len() as i32]).integers(entities.iter().map(|id| id.pointer()))
    }

    /// Ends the record with the pointers to groups, notes and properties that `record` ends with.
    pub fn trailing_of(self, record: &Record) -> Self {
        if record.associativities.is_empty() && record.properties.is_empty() {
            return self;
        }
        self.list(&record.associativities).list(&record.properties)
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.values.iter().all(|value| !matches!(value, Value::Real(real) if !real.is_finite()))
    }

    /// The record in whole lines of `width` bytes. Only a string that no line could hold crosses one.
    pub(crate) fn layout(&self, delimiters: Delimiters, width: usize) -> Vec<u8> {
        let mut text = Vec::new();
        let pad = |text: &mut Vec<u8>| text.resize(text.len().next_multiple_of(width), b' ');
        for (i, value) in self.values.iter().enumerate() {
            let mut field = match value {
                Value::Empty => Vec::new(),
                Value::Integer(value) => value.to_string().into_bytes(),
                Value::Real(value) => real(*value).into_bytes(),
                Value::Text(bytes) => [format!("{}H", bytes.len()).as_bytes(), bytes].concat(),
            };
            field.push(if i + 1 == self.values.len() { delimiters.record } else { delimiters.field });
            if text.len() % width + field.len() > width {
                pad(&mut text);
            }
            text.append(&mut field);
        }
        pad(&mut text);
        text
    }
}

/// The shortest text that reads back as `value` and has a decimal point.
fn real(value: f64) -> String {
    let mut text = if value == 0.0 || PLAIN.contains(&value.abs()) {
        (value + 0.0).to_string()
    } else {
        format!("{value:E}")
    };
    if !text.contains('.') {
        text.insert(text.find('E').unwrap_or(text.len()), '.');
    }
    text
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn reals_always_have_a_point() {
        assert_eq!([-0.0, 2.0, 0.25, 1e-6, -1.5e20].map(real), ["0.", "2.", "0.25", "1.E-6", "-1.5E20"]);
    }

    proptest! {
        #[test]
        fn reals_read_back_to_the_bit(value in prop::num::f64::NORMAL | prop::num::f64::SUBNORMAL | prop::num::f64::NEGATIVE | prop::num::f64::POSITIVE) {
            prop_assert_eq!(crate::number::number(real(value).as_bytes()), Some(value));
        }
    }
}
