//! The free format of the Global and Parameter sections.

use nom::character::complete::{one_of, space0, usize};
use nom::sequence::delimited;
use nom::{IResult, Parser};

use crate::error::quoted;
use crate::number::{leading_number, number};

/// A list reserves room for no more items than this on the word of its count.
const MAX_RESERVED: usize = 4096;

/// The bytes that end a field and a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Delimiters {
    pub field: u8,
    pub record: u8,
}

impl Delimiters {
    pub const USUAL: Self = Self { field: b',', record: b';' };

    pub fn ends(self, byte: u8) -> bool {
        byte == self.field || byte == self.record
    }
}

/// The declared length of the string that `text` starts with, and all that follows its `H`.
pub(crate) fn hollerith(text: &[u8]) -> Option<(usize, &[u8])> {
    let parsed: IResult<_, _, ()> = delimited(space0, usize, one_of("Hh")).parse(text);
    parsed.ok().map(|(rest, length)| (length, rest))
}

/// Where the string of `length` bytes at the start of `text` ends, and whether a delimiter bears that out.
/// If none does, the string is taken to end at the nearest one.
pub(crate) fn string_end(text: &[u8], length: usize, delimiters: Delimiters) -> (usize, bool) {
    let (body, rest) = text.split_at(length.min(text.len()));
    if rest.trim_ascii_start().first().is_some_and(|byte| delimiters.ends(*byte)) {
        return (length, true);
    }
    let behind = body.iter().rposition(|byte| delimiters.ends(*byte));
    let ahead = rest.iter().position(|byte| delimiters.ends(*byte)).map(|at| body.len() + at);
    // The padding at the end of a line is no evidence of distance.
    let distance =
        |at: &usize| text[body.len().min(*at)..body.len().max(*at)].iter().filter(|b| **b != b' ').count();
    (behind.into_iter().chain(ahead).min_by_key(distance).unwrap_or(text.len()), false)
}

/// A fault at the field that a [`Cursor`] read last.
pub(crate) type Fault = String;

/// Reads the fields of one record in turn. A field that is empty or beyond the end takes its default.
#[derive(Clone)]
pub(crate) struct Cursor<'a> {
    text: &'a [u8],
    delimiters: Delimiters,
    next: usize,
    /// Where the field read last begins.
    pub last: usize,
    /// How many fields have been read.
    pub taken: usize,
    /// Whether the record delimiter has been passed.
    pub ended: bool,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a [u8], delimiters: Delimiters) -> Self {
        Self { text, delimiters, next: 0, last: 0, taken: 0, ended: false }
    }

    fn field(&mut self) -> Result<&'a [u8], Fault> {
        if self.ended {
            return Ok(&[]);
        }
        let rest = self.text[self.next..].trim_ascii_start();
        (self.last, self.taken) = (self.text.len() - rest.len(), self.taken + 1);
        let length = rest.iter().position(|byte| self.delimiters.ends(*byte));
        let length = length.ok_or("the record stops without its closing delimiter")?;
        (self.next, self.ended) = (self.last + length + 1, rest[length] == self.delimiters.record);
        Ok(rest[..length].trim_ascii_end())
    }

    #[inline(always)]
    pub fn real_or(&mut self, default: f64) -> Result<f64, Fault> {
        let mut rest = &self.text[self.next..];
        while let Some(shorter) = rest.strip_prefix(b"    ") {
            rest = shorter;
        }
        let rest = rest.trim_ascii_start();
        if let Some((value, length)) = leading_number(rest)
            && rest.get(length) == Some(&self.delimiters.field)
            && !self.ended
        {
            self.last = self.text.len() - rest.len();
            (self.next, self.taken) = (self.last + length + 1, self.taken + 1);
            return Ok(value);
        }
        self.unusual_real(default)
    }

    /// A field that is empty, padded, the last of its record or no number.
    fn unusual_real(&mut self, default: f64) -> Result<f64, Fault> {
        match self.field()? {
            [] => Ok(default),
            text => number(text).ok_or_else(|| format!("{} is not a number", quoted(text))),
        }
    }

    #[inline]
    pub fn real(&mut self) -> Result<f64, Fault> {
        self.real_or(0.0)
    }

    pub fn reals<const N: usize>(&mut self) -> Result<[f64; N], Fault> {
        let mut values = [0.0; N];
        for value in &mut values {
            *value = self.real()?;
        }
        Ok(values)
    }

    pub fn integer(&mut self) -> Result<i32, Fault> {
        let value = self.real()?;
        let whole = value as i32;
        if f64::from(whole) == value {
            Ok(whole)
        } else {
            Err(format!("{value:?} is not a usable whole number"))
        }
    }

    pub fn count(&mut self) -> Result<usize, Fault> {
        let value = self.integer()?;
        usize::try_from(value).map_err(|_| format!("the count {value} is negative"))
    }

    pub fn skip(&mut self, fields: usize) -> Result<(), Fault> {
        (0..fields).try_for_each(|_| self.field().map(drop))
    }

    /// Reads `count` items, all of which must at least begin before the record ends.
    pub fn list<T>(
        &mut self,
        count: usize,
        what: &str,
        mut item: impl FnMut(&mut Self) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        if count > self.text.len() - self.next {
            return Err(format!("the record declares {count} {what}, more than it has room for"));
        }
        let mut items = Vec::with_capacity(count.min(MAX_RESERVED));
        while items.len() < count {
            if self.ended {
                return Err(format!("the record ends after {} of its {count} {what}", items.len()));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn string(&mut self) -> Result<Vec<u8>, Fault> {
        let Some((length, rest)) = hollerith(&self.text[self.next..]).filter(|_| !self.ended) else {
            return Ok(self.field()?.to_vec());
        };
        let (end, _) = string_end(rest, length, self.delimiters);
        self.next = self.text.len() - rest.len() + end;
        self.field()?;
        Ok(rest[..end].to_vec())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strings_may_hold_delimiters_and_fields_may_be_missing() {
        let mut cursor = Cursor::new(b" 5Ha,b; ,,2.;3.,comment", Delimiters::USUAL);
        assert_eq!(cursor.string().unwrap(), b"a,b; ");
        assert_eq!(cursor.real_or(9.0), Ok(9.0));
        assert_eq!(cursor.reals(), Ok([2.0, 0.0]));
    }

    #[test]
    fn a_string_of_the_wrong_length_ends_at_the_nearest_delimiter() {
        for text in ["2Hname,7;", "5Hname,77;", "99Hname;"] {
            assert_eq!(Cursor::new(text.as_bytes(), Delimiters::USUAL).string().unwrap(), b"name", "{text}");
        }
    }
}
