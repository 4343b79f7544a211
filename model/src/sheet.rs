//! Groups with coordinates of their own, such as glyphs, and their layout for formats with one drawing space.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::limits::{MAX_EXPANSION, MAX_NESTING};
use crate::{Bounds, Chain, Diagnostic, Document, Group, Point, Result, Transform, Vector};

/// The gap between cells, as a share of the height of a row.
const GAP: f64 = 0.15;
/// The width of a sheet over its height, about that of a screen.
const ASPECT: f64 = 1.6;
/// A row has room for this many square cells at least, so that a word stays on one line.
const MIN_ROW: f64 = 12.0;
/// Leaves room for a number and an extension within the 255 bytes that file systems allow.
const MAX_STEM_BYTES: usize = 200;

/// What makes a [`Group`] a drawing of its own, as a glyph is. The chains of different cells overlap.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cell {
    /// The room that it asks for: a glyph's advance width, from descender to ascender.
    pub frame: Bounds,
    /// Other cells that are drawn in this one: the index of the group, and the map into this cell.
    pub components: Vec<(usize, Transform)>,
}

impl Cell {
    /// A cell with no components.
    pub fn new(frame: Bounds) -> Self {
        Self { frame, components: Vec::new() }
    }
}

/// Lays out the cells of a document. Made once, it draws each sheet in time linear in that sheet.
#[derive(Clone, Debug)]
pub struct Sheets<'a> {
    document: &'a Document,
    chains: Vec<Vec<&'a Chain>>,
}

impl<'a> Sheets<'a> {
    /// A label of each cell's group in a sheet: its chains bound one shape together, by the nonzero rule.
    pub const FILL: &'static str = "fill";

    /// `None` if the document has no cells, and so needs no layout.
    pub fn of(document: &'a Document) -> Option<Self> {
        document.groups.iter().find(|group| group.cell.is_some())?;
        let mut chains = vec![Vec::new(); document.groups.len()];
        for chain in &document.chains {
            if let Some(list) = chain.meta.group.and_then(|group| chains.get_mut(group)) {
                list.push(chain);
            }
        }
        Some(Self { document, chains })
    }

    /// The groups that are cells and have chains or components, in order.
    pub fn cells(&self) -> Vec<usize> {
        let draws = |i: usize, cell: &Cell| !(self.chains[i].is_empty() && cell.components.is_empty());
        (0..self.chains.len()).filter(|&i| self.cell(i).is_some_and(|cell| draws(i, cell))).collect()
    }

    /// `cells`, and every cell that is drawn in one of them.
    pub fn with_components(&self, cells: &[usize]) -> BTreeSet<usize> {
        let (mut found, mut pending) = (BTreeSet::new(), cells.to_vec());
        while let Some(index) = pending.pop() {
            if let Some(cell) = self.cell(index).filter(|_| found.insert(index)) {
                pending.extend(cell.components.iter().map(|(base, _)| base));
            }
        }
        found
    }

    /// A plain document with `cells` in rows and their components drawn. The first keeps its coordinates,
    /// and the others move by whole units.
    pub fn lay_out(&self, cells: &[usize]) -> Result<Document> {
        let mut room = MAX_EXPANSION;
        let mut drawings = Vec::new();
        for (index, cell) in cells.iter().filter_map(|&index| Some((index, self.cell(index)?))) {
            let mut parts = Vec::new();
            self.gather(index, Transform::IDENTITY, 0, &mut room, &mut parts)
                .map_err(|error| error.within(format!("`{}`", self.document.groups[index].name)))?;
            drawings.push((index, cell.frame, parts));
        }
        let placed = |(chain, placement): &(&Chain, Transform)| chain.transformed(placement);
        let drawings: Vec<(_, _, Vec<_>)> = drawings
            .into_iter()
            .map(|(i, frame, parts)| (i, frame, parts.iter().map(placed).collect()))
            .collect();
        let boxes: Vec<_> = drawings
            .iter()
            .map(|(_, frame, chains)| chains.iter().map(Chain::bounds).fold(*frame, Bounds::union))
            .collect();

        let Document { units, default_tolerance, .. } = *self.document;
        let mut sheet = Document { units, default_tolerance, ..Document::default() };
        let mut copies = HashMap::new();
        for ((index, _, chains), offset) in drawings.into_iter().zip(Self::offsets(&boxes)) {
            let group = self.copy_group(index, &mut copies, &mut sheet);
            sheet.groups[group].labels.insert(Self::FILL.into(), "nonzero".into());
            for mut chain in chains {
                chain.segments.iter_mut().flat_map(|s| s.points_mut()).for_each(|point| *point += offset);
                (chain.meta.group, chain.family) = (Some(group), None);
                chain.meta.origins.clear();
                sheet.chains.push(chain);
            }
        }
        Ok(sheet)
    }

    /// The shifts that set `boxes` like lines of text: left to right on a shared baseline, then downwards.
    pub fn offsets(boxes: &[Bounds]) -> Vec<Vector> {
        let Some(first) = boxes.first() else { return Vec::new() };
        let height = boxes.iter().map(|b| b.extent().y).sum::<f64>() / boxes.len() as f64;
        let gap = GAP * height;
        let length: f64 = boxes.iter().map(|b| b.extent().x + gap).sum();
        let right = first.min.x + (ASPECT * length * (height + gap)).sqrt().max(MIN_ROW * height);

        let (mut offsets, mut rest, mut floor) = (Vec::new(), boxes, None);
        while !rest.is_empty() {
            let (mut pen, mut shifts) = (first.min.x, Vec::new());
            for cell in rest {
                if !shifts.is_empty() && pen + cell.extent().x > right {
                    break;
                }
                let shift = (pen - cell.min.x).ceil();
                shifts.push(shift);
                pen = shift + cell.max.x + gap;
            }
            let (row, later) = rest.split_at(shifts.len());
            let row = row.iter().copied().fold(Bounds::EMPTY, Bounds::union);
            let baseline = floor.map_or(0.0, |floor: f64| (floor - gap - row.max.y).floor());
            offsets.extend(shifts.into_iter().map(|x| Point::new(x, baseline, 0.0)));
            (rest, floor) = (later, Some(baseline + row.min.y));
        }
        offsets
    }

    /// A distinct file name, without an extension, for each of `cells`.
    pub fn file_stems(&self, cells: &[usize]) -> Vec<String> {
        let mut stems = FileStems::default();
        let path = |index: usize| {
            let names: Vec<_> = self.document.lineage(Some(index)).map(|group| group.name.as_str()).collect();
            names.into_iter().rev().collect::<Vec<_>>().join("-")
        };
        cells.iter().map(|&index| stems.claim(&path(index))).collect()
    }

    fn cell(&self, index: usize) -> Option<&'a Cell> {
        self.document.groups.get(index)?.cell.as_ref()
    }

    fn gather(
        &self,
        index: usize,
        placement: Transform,
        depth: usize,
        room: &mut usize,
        parts: &mut Vec<(&'a Chain, Transform)>,
    ) -> Result<()> {
        let Some(cell) = self.cell(index) else { return Ok(()) };
        if depth > MAX_NESTING {
            return Err(Diagnostic::limit(format!("components are nested over {MAX_NESTING} deep"))
                .remedy("look for a component that contains itself"));
        }
        if depth > 0 {
            let added = 1 + self.chains[index].iter().map(|chain| chain.segments.len()).sum::<usize>();
            *room = room
                .checked_sub(added)
                .ok_or_else(|| Diagnostic::limit(format!("components add over {MAX_EXPANSION} segments")))?;
        }
        parts.extend(self.chains[index].iter().map(|chain| (*chain, placement)));
        let mut components = cell.components.iter();
        components.try_for_each(|(base, map)| self.gather(*base, placement * *map, depth + 1, room, parts))
    }

    /// Copies a group and those of its ancestors that `sheet` lacks, and returns its new index.
    fn copy_group(&self, index: usize, copies: &mut HashMap<usize, usize>, sheet: &mut Document) -> usize {
        let groups = &self.document.groups;
        let earlier = |child: &usize| groups[*child].parent.filter(|parent| parent < child);
        let lineage: Vec<_> = std::iter::successors(Some(index), earlier).collect();
        let mut parent = None;
        for &old in lineage.iter().rev() {
            parent = Some(*copies.entry(old).or_insert_with(|| {
                sheet.groups.push(Group { parent, cell: None, ..groups[old].clone() });
                sheet.groups.len() - 1
            }));
        }
        copies[&index]
    }
}

/// Turns names into file names that are legal and distinct on any system, by the convention of UFO fonts:
/// a capital is followed by `_`, so that `A` and `a` differ where case does not count.
#[derive(Clone, Debug, Default)]
pub struct FileStems {
    taken: HashSet<String>,
}

impl FileStems {
    /// A file name for `name`, without an extension, unlike any given before.
    pub fn claim(&mut self, name: &str) -> String {
        let mut legal = String::new();
        for letter in name.chars() {
            if legal.len() >= MAX_STEM_BYTES {
                break;
            }
            let illegal = letter.is_control() || r#""*+/:<>?[\]()|"#.contains(letter);
            legal.push(if illegal || letter == '.' && legal.is_empty() { '_' } else { letter });
            legal.extend(letter.is_uppercase().then_some('_'));
        }
        let guarded = |part: &str| if is_device(part) { format!("_{part}") } else { part.to_owned() };
        let base = if legal.is_empty() {
            "_".into()
        } else {
            legal.split('.').map(guarded).collect::<Vec<_>>().join(".")
        };
        // Numbering from the count of names finds a free one at once, however many clash.
        let (mut stem, mut number) = (base.clone(), self.taken.len());
        while !self.taken.insert(stem.to_lowercase()) {
            stem = format!("{base}{number:015}");
            number += 1;
        }
        stem
    }
}

/// Whether Windows reserves this file name.
fn is_device(name: &str) -> bool {
    let port = name.strip_prefix("com").or(name.strip_prefix("lpt"));
    matches!(name, "con" | "prn" | "aux" | "nul" | "clock$")
        || port.is_some_and(|number| matches!(number.as_bytes(), [b'1'..=b'9']))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::DiagnosticKind;

    /// `count` cells, each a unit of 100 with a diagonal that overhangs it on both sides.
    fn cells(count: usize) -> Document {
        let mut document = Document::default();
        for i in 0..count {
            let group = document.add_group(format!("g{i}"), None);
            document.groups[group].cell =
                Some(Cell::new(Bounds::of([Point::ZERO, Point::new(100., 100., 0.)])));
            let mut chain =
                Chain::polyline(&[Point::new(-20., -(i as f64), 0.), Point::new(130., 90., 0.)], false);
            chain.meta.group = Some(group);
            document.chains.push(chain);
        }
        document
    }

    fn add_component(document: &mut Document, to: usize, base: usize) {
        let placement = Transform::from_translation(Vector::new(5., 7., 0.));
        document.groups[to].cell.as_mut().unwrap().components.push((base, placement));
    }

    #[test]
    fn cells_do_not_overlap_and_the_first_stays_put() {
        let document = cells(60);
        let sheets = Sheets::of(&document).unwrap();
        let sheet = sheets.lay_out(&sheets.cells()).unwrap();
        assert_eq!(sheet.chains[0].segments, document.chains[0].segments);
        assert!(Sheets::of(&sheet).is_none());
        assert!(sheet.bounds().extent().y > 500.0, "the cells fill several rows");
        let boxes: Vec<_> = sheet.chains.iter().map(Chain::bounds).collect();
        for (i, a) in boxes.iter().enumerate() {
            assert!(boxes[..i].iter().all(|b| a.min.x > b.max.x || a.max.y < b.min.y), "cell {i}");
        }
    }

    #[test]
    fn nested_components_are_drawn_in_the_cell_that_uses_them() {
        let mut document = cells(4);
        add_component(&mut document, 2, 1);
        add_component(&mut document, 1, 0);
        let sheets = Sheets::of(&document).unwrap();
        assert_eq!(sheets.with_components(&[2]), BTreeSet::from([0, 1, 2]));
        let sheet = sheets.lay_out(&[2]).unwrap();
        assert_eq!((sheet.groups.len(), sheet.chains.len()), (1, 3));
        assert_eq!(sheet.chains[2].segments[0].start(), Point::new(-10., 14., 0.));
    }

    #[test]
    fn a_component_that_contains_itself_is_refused() {
        let mut document = cells(1);
        add_component(&mut document, 0, 0);
        let error = Sheets::of(&document).unwrap().lay_out(&[0]).unwrap_err();
        assert_eq!((error.kind, error.within.as_deref()), (DiagnosticKind::Limit, Some("`g0`")));
    }

    #[test]
    fn file_names_are_legal_and_distinct_whatever_the_case() {
        let mut stems = FileStems::default();
        let names = ["A", "a", ".notdef", "../x", "con.alt", "", "a_"].map(|name| stems.claim(name));
        assert_eq!(names, ["A_", "a", "_notdef", "_._x", "_con.alt", "_", "a_000000000000006"]);
        assert!(stems.claim(&"É".repeat(300)).len() < 230);
    }
}
