//! Directory entries: two lines of eight-column fields for each entity.

use std::fmt;

use crate::error::quoted;
use crate::lines::{DATA_WIDTH, Line};
use crate::{Error, Result};

/// Columns in a field.
pub(crate) const FIELD: usize = 8;

/// An entity's place in the directory. Shown as its pointer: `D37`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(pub(crate) u32);

impl Id {
    /// Counted from 0.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The sequence number of its first directory line.
    pub fn pointer(self) -> i32 {
        (2 * self.0 + 1) as i32
    }
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "D{}", self.pointer())
    }
}

/// The four numbers of the status field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Status {
    /// 0 visible, 1 hidden.
    pub blank: u8,
    /// The sum of [`Status::PART`] and [`Status::GROUPED`], where they apply.
    pub subordinate: u8,
    /// 0 for geometry, or such as [`Status::ANNOTATION`].
    pub usage: u8,
    /// 0 if members take this entry's display attributes, 1 if they keep their own.
    pub hierarchy: u8,
}

impl Status {
    /// In [`Status::subordinate`]: exists only as part of a parent.
    pub const PART: u8 = 1;
    /// In [`Status::subordinate`]: a member of a group.
    pub const GROUPED: u8 = 2;
    /// In [`Status::usage`]: part of a drawing's annotation.
    pub const ANNOTATION: u8 = 1;
    /// In [`Status::usage`]: lies in a surface's (u, v) space.
    pub const PARAMETRIC: u8 = 5;
}

/// An entity's directory entry. A negative structure, font, level or colour is a negated pointer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// The type number.
    pub kind: u32,
    /// The form number.
    pub form: i32,
    /// The definition of a macro or a property.
    pub structure: i32,
    /// The line pattern.
    pub font: i32,
    /// The level.
    pub level: i32,
    /// A pointer to the views that show it, or 0 for all.
    pub view: i32,
    /// A pointer to a 124, or 0.
    pub transform: i32,
    /// A pointer to the placing of its label, or 0.
    pub label_display: i32,
    /// Visibility, dependence and use.
    pub status: Status,
    /// The line weight.
    pub weight: i32,
    /// The colour.
    pub colour: i32,
    /// A short name, padded with blanks or zero bytes.
    pub label: [u8; 8],
    /// A number that goes with the label.
    pub subscript: i32,
}

impl Entry {
    /// The entry and the sequence number of its first Parameter line.
    pub(crate) fn parse(bytes: &[u8], lines: [Line; 2]) -> Result<(Self, i32)> {
        let [first, second] = lines.map(|line| line.data(bytes));
        let fault = |line: usize, field: usize, cause| {
            Error::new(lines[line].number as usize, field * FIELD + 1, cause)
        };
        if first.len() != DATA_WIDTH || second.len() < DATA_WIDTH {
            let line = usize::from(first.len() == DATA_WIDTH);
            return Err(fault(line, 0, "a directory line must have its section letter in column 73".into()));
        }
        let text = |line: usize, field: usize| &[first, second][line][field * FIELD..][..FIELD];
        let mut numbers = [[0; 8]; 2];
        // The count of lines is passed over, since it often lies.
        for (line, field) in (0..8).map(|field| (0, field)).chain([(1, 0), (1, 1), (1, 2), (1, 4)]) {
            let found = text(line, field);
            numbers[line][field] = integer(found)
                .ok_or_else(|| fault(line, field, format!("{} is not a whole number", quoted(found))))?;
        }
        let [
            [kind, start, structure, font, level, view, transform, label_display],
            [again, weight, colour, _, form, ..],
        ] = numbers;
        if kind < 0 || (kind != again && kind != 0 && again != 0) {
            return Err(fault(1, 0, format!("this directory entry gives the types {kind} and {again}")));
        }
        let digit =
            |at: usize| Some(text(0, 8)[at]).filter(u8::is_ascii_digit).map_or(0, |digit| digit - b'0');
        let [blank, subordinate, usage, hierarchy] = [0, 2, 4, 6].map(|at| 10 * digit(at) + digit(at + 1));
        let entry = Self {
            kind: kind.unsigned_abs(),
            structure,
            font,
            level,
            view,
            transform,
            label_display,
            status: Status { blank, subordinate, usage, hierarchy },
            weight,
            colour,
            form,
            label: std::array::from_fn(|i| text(1, 7)[i]),
            // Some exporters let a long label run on into this field.
            subscript: integer(text(1, 8)).unwrap_or(0),
        };
        Ok((entry, start))
    }

    /// The data of both lines, for parameters that take `count` lines from `first`.
    pub(crate) fn lines(&self, first: usize, count: usize) -> [Vec<u8>; 2] {
        let Self { kind, form, structure, font, level, view, transform, label_display, .. } = self;
        let Status { blank, subordinate, usage, hierarchy } = self.status;
        let top = format!(
            "{kind:8}{first:8}{structure:8}{font:8}{level:8}{view:8}{transform:8}{label_display:8}\
             {blank:02}{subordinate:02}{usage:02}{hierarchy:02}"
        );
        let mut bottom =
            format!("{kind:8}{:8}{:8}{count:8}{form:8}{:16}", self.weight, self.colour, "").into_bytes();
        bottom.extend(self.label.map(|byte| byte.max(b' ')));
        bottom.extend(format!("{:8}", self.subscript).bytes());
        [top.into_bytes(), bottom]
    }
}

#[inline]
fn integer(field: &[u8]) -> Option<i32> {
    // Most fields hold their default, and comparing all eight columns at once is quickest.
    if field == b"       0" || field == b"        " {
        return Some(0);
    }
    let (sign, digits) = match field.trim_ascii() {
        [b'-', digits @ ..] => (-1, digits),
        [b'+', digits @ ..] | digits => (1, digits),
    };
    let append = |sum: i32, digit: &u8| digit.is_ascii_digit().then(|| 10 * sum + i32::from(digit - b'0'));
    Some(sign * digits.iter().try_fold(0, append)?)
}
