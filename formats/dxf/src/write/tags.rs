//! Spelling groups, and handing out handles.

use std::fmt::{Display, Write};

use fairline_model::Point;

/// DXF text under construction.
pub(super) struct Tags {
    pub text: String,
    newline: &'static str,
    /// The next handle, if the file has handles.
    pub free_handle: Option<u128>,
}

impl Tags {
    pub fn new(newline: &'static str, free_handle: Option<u128>) -> Self {
        Self { text: String::new(), newline, free_handle }
    }

    pub fn put(&mut self, code: i32, value: impl Display) -> &mut Self {
        // Writing to a string cannot fail.
        let _ = write!(self.text, "{code:>3}{0}{value}{0}", self.newline);
        self
    }

    pub fn put_all(&mut self, groups: &[(i32, &str)]) -> &mut Self {
        groups.iter().fold(self, |tags, (code, value)| tags.put(*code, value))
    }

    /// With the digits that give the same `f64` back.
    pub fn number(&mut self, code: i32, value: f64) -> &mut Self {
        self.put(code, format_args!("{:?}", value + 0.0))
    }

    pub fn point(&mut self, code: i32, point: Point) -> &mut Self {
        self.number(code, point.x).number(code + 10, point.y).number(code + 20, point.z)
    }

    pub fn new_handle(&mut self) -> Option<String> {
        let handle = self.free_handle?;
        self.free_handle = Some(handle + 1);
        Some(format!("{handle:X}"))
    }

    /// Takes the text so far.
    pub fn take(&mut self) -> String {
        std::mem::take(&mut self.text)
    }
}
