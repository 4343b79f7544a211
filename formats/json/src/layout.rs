//! Where lines break: one for each segment, point or patch, so that files read and compare well.

use std::io::{Error, Result, Write};

use serde_json::ser::Formatter;

/// Segments, measured points and patches are within this many objects and arrays.
const ROW_DEPTH: usize = 4;

#[derive(Default)]
pub(crate) struct Layout {
    depth: usize,
    /// Whether an element of an array is about to start.
    at_element: bool,
}

impl Layout {
    fn open<W: ?Sized + Write>(&mut self, out: &mut W, bracket: &[u8]) -> Result<()> {
        if std::mem::take(&mut self.at_element) && self.depth <= ROW_DEPTH {
            write!(out, "\n{:1$}", "", self.depth)?;
        }
        self.depth += 1;
        out.write_all(bracket)
    }
}

impl Formatter for Layout {
    fn begin_array<W: ?Sized + Write>(&mut self, out: &mut W) -> Result<()> {
        self.open(out, b"[")
    }

    fn end_array<W: ?Sized + Write>(&mut self, out: &mut W) -> Result<()> {
        self.depth -= 1;
        out.write_all(b"]")
    }

    fn begin_array_value<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> Result<()> {
        self.at_element = true;
        out.write_all(if first { b"" } else { b"," })
    }

    fn end_array_value<W: ?Sized + Write>(&mut self, _: &mut W) -> Result<()> {
        self.at_element = false;
        Ok(())
    }

    fn begin_object<W: ?Sized + Write>(&mut self, out: &mut W) -> Result<()> {
        self.open(out, b"{")
    }

    fn end_object<W: ?Sized + Write>(&mut self, out: &mut W) -> Result<()> {
        self.depth -= 1;
        out.write_all(b"}")
    }

    fn begin_object_key<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> Result<()> {
        out.write_all(match (first, self.depth) {
            (true, _) => b"",
            (false, 1) => b",\n ",
            (false, _) => b", ",
        })
    }

    fn begin_object_value<W: ?Sized + Write>(&mut self, out: &mut W) -> Result<()> {
        out.write_all(b": ")
    }

    /// Absent values are left out, so the only null is serde's stand-in for NaN or infinity.
    fn write_null<W: ?Sized + Write>(&mut self, _: &mut W) -> Result<()> {
        Err(Error::other("the geometry holds a number that is not finite"))
    }
}
