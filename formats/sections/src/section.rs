//! What a layout's reader returns: the points, and where each stands in the file.

use std::ops::Range;

use fairline_model::{Break, Point, PointSet, Units};

use crate::scan::{Line, Sheet};
use crate::settings::Layout;
use crate::shape;

/// Names longer than this are prose.
const MAX_NAME_CHARS: usize = 200;

/// The sections of one file.
pub(crate) struct Reading {
    pub layout: Layout,
    pub sections: Vec<Section>,
    pub units: Option<Units>,
    /// The names that [`Meta::group`](fairline_model::Meta::group) refers to.
    pub groups: Vec<String>,
}

impl Reading {
    pub fn new(layout: Layout, sections: Vec<Section>) -> Self {
        Self { layout, sections, units: None, groups: Vec::new() }
    }
}

/// Which field of a row holds what.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Columns {
    /// Those of x, y and z.
    pub axes: [Option<usize>; 3],
    /// From each of those fields' unit to the document's.
    pub scale: Point,
    /// That of a point number.
    pub index: Option<usize>,
}

impl Columns {
    /// The first two or three axes in the given columns.
    pub fn new(columns: &[usize]) -> Self {
        Self { axes: [0, 1, 2].map(|axis| columns.get(axis).copied()), scale: Point::ONE, index: None }
    }

    /// Not finite if a field is absent or text.
    pub fn point(&self, values: &[f64]) -> Point {
        let value = |column: usize| values.get(column).copied().unwrap_or(f64::INFINITY);
        Point::from(self.axes.map(|column| column.map_or(0.0, value))) * self.scale
    }
}

/// Where the text of each coordinate of a point is, if it has its own.
pub(crate) type Cells = [Option<Range<usize>>; 3];

/// How a section's points stand in the file, which decides how they can be rewritten.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Storage {
    /// A line for each point.
    Rows(Columns),
    /// A line for each point, with marks.
    Xsec,
    /// Fields whose number is fixed by the layout.
    Cells(Vec<Cells>),
    /// Points that were worked out from the lines, and cannot be put back.
    Derived,
}

/// What a layout says of a section's ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Ends {
    Closed,
    Open,
    /// Closed if they meet.
    AsGiven,
    /// Also closed if only the closing point seems to be missing.
    Unknown,
    /// The same, with the benefit of the doubt.
    LikelyClosed,
}

/// A field that states how many rows there are.
#[derive(Clone, Debug)]
pub(crate) struct Count {
    pub span: Range<usize>,
    /// The lines whose rows it counts.
    pub lines: Range<usize>,
    /// What it counts besides.
    pub extra: usize,
}

pub(crate) struct Section {
    pub set: PointSet,
    pub ends: Ends,
    pub storage: Storage,
    /// For each point, its index in [`Storage::Cells`], or else its line.
    pub slots: Vec<u32>,
    /// The slots that only repeat a point, each with that point's index.
    pub echoes: Vec<(u32, usize)>,
    /// The points that the file gives in the opposite order.
    pub reversed: Range<usize>,
    pub counts: Vec<Count>,
    /// The line that opens the section.
    pub heading: Option<usize>,
}

impl Section {
    pub fn new(storage: Storage, ends: Ends) -> Self {
        Self {
            set: PointSet::default(),
            ends,
            storage,
            slots: Vec::new(),
            echoes: Vec::new(),
            reversed: 0..0,
            counts: Vec::new(),
            heading: None,
        }
    }

    pub fn len(&self) -> usize {
        self.slots.len()
    }

    pub fn push(&mut self, point: Point, line: Line) {
        self.set.points.push(point);
        self.slots.push(line.index as u32);
    }

    /// Adds a point to a section of [`Storage::Cells`].
    pub fn push_cells(&mut self, point: Point, cells: Cells) {
        if let Storage::Cells(all) = &mut self.storage {
            self.set.points.push(point);
            self.slots.push(all.len() as u32);
            all.push(cells);
        }
    }

    pub fn set_name(&mut self, name: &str) {
        let name =
            name.split_whitespace().collect::<Vec<_>>().join(" ").replace(char::is_control, "\u{FFFD}");
        let is_name = name.chars().any(char::is_alphanumeric) && name.chars().count() <= MAX_NAME_CHARS;
        self.set.meta.name = is_name.then_some(name);
    }

    /// Where the point `index` is in the file's text.
    pub fn offset(&self, index: usize, sheet: &Sheet) -> usize {
        let slot = self.slots[index] as usize;
        match &self.storage {
            Storage::Cells(cells) => cells[slot].iter().flatten().next().map_or(0, |span| span.start),
            _ => sheet.line(slot).span().start,
        }
    }

    /// The lines from that of point `points.start` to that of the last in `points`, while in the file's order.
    pub fn lines(&self, points: Range<usize>) -> Range<usize> {
        self.slots[points.start] as usize..self.slots[points.end - 1] as usize + 1
    }

    /// Makes one outline of two sides, the second starting at point `second`: both from the nose, or both
    /// towards it. The outline starts at the tail.
    pub fn join_sides(&mut self, second: usize, towards_nose: bool) {
        self.reversed = if towards_nose { second..self.len() } else { 0..second };
        self.set.points[self.reversed.clone()].reverse();
        self.slots[self.reversed.clone()].reverse();
        if shape::coincide(self.set.points[second - 1], self.set.points[second], self.set.size()) {
            self.set.points.remove(second - 1);
            self.echoes.push((self.slots.remove(second - 1), second - 1));
            self.reversed = self.reversed.start.saturating_sub(1)..self.reversed.end - 1;
        }
    }

    /// Drops a last point that repeats the first, which inherits its mark.
    pub fn drop_closing_point(&mut self) {
        self.set.points.pop();
        self.echoes.extend(self.slots.pop().map(|slot| (slot, 0)));
        let last = self.len();
        let Some(mut mark) = self.set.breaks.pop_if(|mark| mark.index == last) else { return };
        match self.set.breaks.first_mut().filter(|first| first.index == 0) {
            Some(first) => *first = merged(*first, mark),
            None => {
                mark.index = 0;
                self.set.breaks.insert(0, mark);
            }
        }
    }
}

fn merged(mut first: Break, last: Break) -> Break {
    first.corner |= last.corner;
    if !first.corner {
        first.tangent = first.tangent.or(last.tangent);
        first.normal = first.normal.or(last.normal);
    }
    first
}
