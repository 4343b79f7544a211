//! The tree of a file's parts, with their geometry and their physical properties.

use std::collections::HashMap;

use fairline_model::{Meta, Surface, Vector};
use fairline_surfaces::{Measures, Properties};
use rayon::prelude::*;
use serde::Serialize;

use super::Subject;
use super::comb::Comb;
use super::packing::{PackedPatch, PackedShape, Short};
use super::properties::Physical;
use super::scene::{self, Curve, Tiling};
use super::shape::Shape;

/// The part that is the file itself.
const ROOT: usize = 0;

/// The file, a group, a curve or a surface.
#[derive(Default, Serialize)]
pub(super) struct Part<'a> {
    name: String,
    parent: Option<usize>,
    /// Whether the name is only a number of ours.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    unnamed: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    glyph: Option<Glyph<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    curve: Option<CurveData<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    surface: Option<SurfaceData<'a>>,
    physical: Physical,
}

#[derive(Serialize)]
struct Glyph<'a> {
    /// Its characters.
    text: Option<&'a str>,
    /// How far it is drawn from its own coordinates.
    offset: [f64; 3],
    /// Left, bottom, right and top of its advance width, from descender to ascender.
    frame: Option<[Short; 4]>,
}

#[derive(Serialize)]
struct CurveData<'a> {
    before: Vec<PackedShape<'a>>,
    after: Vec<PackedShape<'a>>,
    comb: Option<Comb>,
    tolerance: Option<Short>,
    #[serde(skip_serializing_if = "Option::is_none")]
    deviation: Option<Short>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    strays: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    unchanged: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    locked: Option<&'a str>,
}

#[derive(Serialize)]
struct SurfaceData<'a> {
    patches: Vec<PackedPatch<'a>>,
}

/// Gathers the parts. A group is added when something is found in it, so that empty ones stay out.
pub(super) struct Tree<'a, 'b> {
    subject: &'a Subject,
    tiling: &'b Tiling,
    properties: &'b Properties,
    /// Each with the measures of itself alone.
    parts: Vec<(Part<'a>, Measures)>,
    groups: Vec<Option<usize>>,
    /// The part that holds the curves with no result.
    leftovers: Option<usize>,
}

impl<'a, 'b> Tree<'a, 'b> {
    pub fn new(subject: &'a Subject, tiling: &'b Tiling, properties: &'b Properties) -> Self {
        let parts = vec![(Part { name: subject.name.clone(), ..Part::default() }, Measures::default())];
        let groups = vec![None; subject.after.groups.len()];
        Self { subject, tiling, properties, parts, groups, leftovers: None }
    }

    /// Adds the result's surface `index`, and returns its part.
    pub fn add_surface(&mut self, index: usize, surface: &'a Surface) -> usize {
        let parent = self.group(surface.meta.group);
        let patches = surface.patches.iter().map(PackedPatch::of).collect();
        let part =
            Part { surface: Some(SurfaceData { patches }), ..leaf("surface", index, &surface.meta, parent) };
        self.add(part, self.properties.surfaces[index])
    }

    /// Gives each body's volume to the innermost part that holds it, if `sheets` has a part for all of it.
    pub fn add_volumes(&mut self, sheets: &HashMap<usize, usize>) {
        for body in
            self.properties.bodies.iter().filter(|b| b.surfaces.iter().all(|i| sheets.contains_key(i)))
        {
            let holder = match body.surfaces[..] {
                [only] => sheets[&only],
                _ => self.group(body.group),
            };
            let own = &mut self.parts[holder].1;
            own.volume = own.volume + body.measures.volume;
            own.open_surfaces += body.measures.open_surfaces;
        }
    }

    /// Adds the curves, and returns their parts.
    pub fn add_curves(&mut self, curves: &[Curve<'a>]) -> Vec<usize> {
        let pack = |curve: &Curve<'a>| {
            CurveData::of(
                curve,
                self.tiling.offset(curve.cell).unwrap_or_default(),
                self.subject.corner_angle,
            )
        };
        let packed: Vec<_> = curves.par_iter().map(pack).collect();
        curves.iter().zip(packed).map(|(curve, data)| self.add_curve(curve, data)).collect()
    }

    fn add_curve(&mut self, curve: &Curve<'a>, data: CurveData<'a>) -> usize {
        let Some(shape) = curve.shapes().next() else { return ROOT };
        let (parent, measures) = match curve.after {
            Some(Shape::Chain(chain)) => (self.group(chain.meta.group), self.properties.chains[curve.index]),
            Some(Shape::Points(set)) => (self.group(set.meta.group), self.properties.point_sets[curve.index]),
            None if curve.cell.is_some() => (self.group(curve.cell), Measures::default()),
            None => (self.leftovers(), Measures::default()),
        };
        let kind = if shape.chain().is_some() { "chain" } else { "section" };
        self.add(Part { curve: Some(data), ..leaf(kind, curve.index, shape.meta(), parent) }, measures)
    }

    /// The parts, with their properties summed up the tree.
    pub fn finish(mut self) -> Vec<Part<'a>> {
        let mut holds_glyphs = vec![false; self.parts.len()];
        for index in (0..self.parts.len()).rev() {
            let (part, measures) = &mut self.parts[index];
            let physical = Physical::of(measures);
            part.physical = if holds_glyphs[index] { physical.without_spread() } else { physical };
            if let (Some(parent), measures) = (part.parent, *measures) {
                holds_glyphs[parent] |= holds_glyphs[index] || part.glyph.is_some();
                self.parts[parent].1 = self.parts[parent].1 + measures;
            }
        }
        self.parts.into_iter().map(|(part, _)| part).collect()
    }

    fn add(&mut self, part: Part<'a>, measures: Measures) -> usize {
        self.parts.push((part, measures));
        self.parts.len() - 1
    }

    fn leftovers(&mut self) -> usize {
        let name = if scene::is_built(self.subject) { "Input curves" } else { "Only in the input" };
        let part = || Part { name: name.into(), parent: Some(ROOT), ..Part::default() };
        let index = self.leftovers.unwrap_or_else(|| self.add(part(), Measures::default()));
        *self.leftovers.insert(index)
    }

    /// The part for one of the document's groups.
    fn group(&mut self, index: Option<usize>) -> usize {
        let Some((index, group)) = index.and_then(|i| Some((i, self.subject.after.groups.get(i)?))) else {
            return ROOT;
        };
        if let Some(part) = self.groups[index] {
            return part;
        }
        let parent = Some(self.group(group.parent.filter(|parent| *parent < index)));
        let unnamed = group.name.is_empty();
        let name = if unnamed { format!("group {}", index + 1) } else { group.name.clone() };
        let frame = group.cell.as_ref().map(|cell| cell.frame).filter(|frame| !frame.is_empty());
        let glyph = self.tiling.offset(Some(index)).map(|offset| Glyph {
            text: group.labels.get("text").map(String::as_str),
            offset: offset.into(),
            frame: frame.map(|frame| [frame.min.x, frame.min.y, frame.max.x, frame.max.y].map(Short)),
        });
        let part = self.add(Part { name, parent, unnamed, glyph, ..Part::default() }, Measures::default());
        *self.groups[index].insert(part)
    }
}

/// A curve's or a surface's part. One with no name is numbered as in messages.
fn leaf<'a>(kind: &str, index: usize, meta: &Meta, parent: usize) -> Part<'a> {
    let given = meta.name.clone().filter(|name| !name.is_empty());
    let unnamed = given.is_none();
    let name = given.unwrap_or_else(|| format!("{kind} {}", index + 1));
    Part { name, parent: Some(parent), unnamed, ..Part::default() }
}

impl<'a> CurveData<'a> {
    fn of(curve: &Curve<'a>, offset: Vector, corner_angle: f64) -> Self {
        let pack = |shape: &Shape<'a>| PackedShape::of(*shape, offset, corner_angle);
        Self {
            before: curve.before.iter().map(pack).collect(),
            after: curve.after.iter().map(pack).collect(),
            comb: Comb::fitting(curve.shapes(), curve.bounds().diagonal()),
            tolerance: curve.tolerance.map(Short),
            deviation: curve.deviation.map(Short),
            strays: curve.excess().is_some(),
            unchanged: curve.is_unchanged(),
            locked: curve.after.and_then(|shape| shape.chain()?.locked.as_deref()),
        }
    }
}
