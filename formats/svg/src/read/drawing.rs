//! Gathers the shapes that the walk finds, and makes chains of them once all their placements are known.

use std::collections::HashMap;

use fairline_model::glam::DAffine2;
use fairline_model::{Chain, Document, Instance, Meta, Result, Transform, Vector};
use roxmltree::Node;

use super::findings::Findings;
use super::paint::Paint;
use super::style::Style;
use super::walk::Context;
use super::{shapes, xml};
use crate::outline::{Step, Subpath, check_coordinates, stretches};
use crate::record::{Item, Shape};

/// Scales this alike are one, written with other rounding.
const SAME_SCALE: f64 = 1.001;

/// One drawing of a shape.
struct Placement<'a> {
    node: Node<'a, 'a>,
    shape: usize,
    map: DAffine2,
    group: Option<usize>,
    paint: Paint<'a>,
}

/// What all the placements of a shape come to.
#[derive(Clone, Copy, Default)]
struct Usage {
    /// Whether it is drawn more than once, or through a `use`.
    shared: bool,
    /// The most that any placement magnifies it.
    scale: f64,
    /// The index of its first item.
    first_item: Option<usize>,
}

#[derive(Default)]
pub(super) struct Drawing<'a> {
    document: Document,
    shapes: Vec<Shape>,
    usages: Vec<Usage>,
    placements: Vec<Placement<'a>>,
    /// Shapes by where their markup starts, which all expansions of an entity share.
    by_offset: HashMap<usize, usize>,
    /// By the same offsets, the most that a clip path or the like magnifies a shape.
    indirect_scales: HashMap<usize, f64>,
    /// The containers round the element in hand.
    open: Vec<Node<'a, 'a>>,
    /// For the first of those, as far as a shape has needed it: the innermost named group.
    groups: Vec<Option<usize>>,
}

impl<'a> Drawing<'a> {
    pub fn is_empty(&self) -> bool {
        self.placements.is_empty()
    }

    pub fn shows(&self, node: Node) -> bool {
        let offset = node.range().start;
        self.by_offset.contains_key(&offset) || self.indirect_scales.contains_key(&offset)
    }

    pub fn open_group(&mut self, node: Node<'a, 'a>) {
        self.open.push(node);
    }

    pub fn close_group(&mut self) {
        self.open.pop();
        self.groups.truncate(self.open.len());
    }

    fn group(&mut self) -> Option<usize> {
        let mut innermost = self.groups.last().copied().flatten();
        for &node in &self.open[self.groups.len()..] {
            let text = xml::value(node, "unicode");
            if let Some(name) = xml::label(node).or(xml::value(node, "glyph-name")).or(text) {
                let index = self.document.add_group(name, innermost);
                let mode = xml::foreign(node, xml::INKSCAPE, "groupmode");
                let layer = mode.filter(|mode| mode.value() == "layer").map(|_| name);
                let labels = [("id", xml::value(node, "id")), ("layer", layer), ("text", text)];
                self.document.groups[index].labels =
                    labels.iter().filter_map(|&(kind, label)| Some((kind.into(), label?.into()))).collect();
                innermost = Some(index);
            }
            self.groups.push(innermost);
        }
        innermost
    }

    pub fn show_indirectly(&mut self, node: Node, scale: f64) {
        let most = self.indirect_scales.entry(node.range().start).or_default();
        *most = most.max(scale);
    }

    /// Adds a placement of a shape. Returns the shape, and whether it is new.
    pub fn place(
        &mut self,
        style: &Style<'a>,
        context: &mut Context<'a>,
        findings: &mut Findings<'a>,
    ) -> (&mut Shape, bool) {
        let (node, fresh) = (style.node, self.shapes.len());
        let mut index = *self.by_offset.entry(node.range().start).or_insert(fresh);
        if index == fresh {
            self.shapes.push(shapes::read(style, &mut context.ruler, findings));
        } else if !matches!(shapes::geometry(node), ["d" | "points"]) {
            // Relative lengths can give each placement an outline of its own.
            let mut again = shapes::read(style, &mut context.ruler, &mut Findings::default());
            if again.subpaths != self.shapes[index].subpaths {
                again.locked = Some("its size depends on where it is used");
                self.shapes[index].locked = again.locked;
                self.shapes.push(again);
                index = fresh;
            }
        }
        self.usages.resize(self.shapes.len(), Usage::default());
        let (usage, shape) = (&mut self.usages[index], &self.shapes[index]);
        usage.shared |= index != fresh || context.through_use;
        usage.scale = usage.scale.max(stretches(&context.placement).1);
        let is_dot =
            |subpath: &Subpath| (subpath.closed || !subpath.steps.is_empty()) && !subpath.has_length();
        if index == fresh && shape.subpaths.iter().any(is_dot) {
            findings.skipped(node, "a subpath of no length is no curve, and is not read");
        }
        if shape.subpaths.iter().any(Subpath::has_length) {
            let group = self.group();
            self.placements.push(Placement {
                node,
                shape: index,
                map: context.placement,
                group,
                paint: context.paint,
            });
        }
        (&mut self.shapes[index], index == fresh)
    }

    /// The document with its chains and groups, and the shapes and items that the chains stand for.
    pub fn finish(mut self) -> Result<(Document, Vec<Shape>, Vec<Item>)> {
        for (shape, usage) in self.shapes.iter_mut().zip(&self.usages) {
            if self.indirect_scales.get(&shape.element.start).is_some_and(|s| *s > SAME_SCALE * usage.scale) {
                shape
                    .locked
                    .get_or_insert("a clip path, mask, marker, pattern or filter may show it magnified");
            }
            if shape.marked && shape.subpaths.iter().any(has_divided_arc) {
                shape.locked.get_or_insert("dividing its long arcs would add markers");
            }
        }
        let mut items = Vec::with_capacity(self.placements.len());
        self.document.chains.reserve(self.placements.len());
        for Placement { node, shape: index, mut map, group, paint } in self.placements {
            // Adding zero turns a negative zero, which other writers would print, into a plain one.
            map.translation += 0.0;
            let (shape, usage) = (&self.shapes[index], &mut self.usages[index]);
            let first_item = *usage.first_item.get_or_insert(items.len());
            let stroke = paint.describe(stretches(&map).1);
            let curves = shape.subpaths.iter().enumerate().filter(|(_, subpath)| subpath.has_length());
            for (count, (position, subpath)) in curves.enumerate() {
                let mut chain = Chain::new(subpath.segments(&map, shape.marked), subpath.closed);
                check_coordinates(&chain).map_err(|error| {
                    xml::blame(error, node).remedy("correct its numbers or its transforms")
                })?;
                chain.meta = meta(node, group, items.len());
                let alone = shape.referenced || paint.is_fragile(subpath);
                chain.meta.labels.push((
                    "style",
                    if alone { format!("{stroke} for {}", items.len()) } else { stroke.clone() },
                ));
                chain.instance = usage.shared.then(|| Instance::new(first_item + count, in_space(&map)));
                chain.locked = shape.locked.map(String::from);
                chain.keep_node_count = shape.marked;
                self.document.chains.push(chain);
                items.push(Item { shape: index, subpath: position, placement: map });
            }
        }
        Ok((self.document, self.shapes, items))
    }
}

fn has_divided_arc(subpath: &Subpath) -> bool {
    subpath.walk().filter(|(_, step)| matches!(step, Step::Arc(..))).any(|(from, arc)| {
        let mut pieces = Vec::new();
        arc.draw(from, &DAffine2::IDENTITY, &mut pieces);
        pieces.len() > 1
    })
}

fn meta<'a>(node: Node<'a, 'a>, group: Option<usize>, origin: usize) -> Meta {
    let mut meta = Meta::default();
    meta.name = xml::label(node).map(|name| xml::abridged(name).into());
    meta.group = group;
    meta.labels.extend(xml::value(node, "id").map(|id| ("id", xml::abridged(id).into())));
    meta.origins = vec![origin];
    meta
}

/// z is scaled like the plane, so that it is never the most or the least stretched direction.
fn in_space(map: &DAffine2) -> Transform {
    let depth = Vector::Z * map.matrix2.determinant().abs().sqrt();
    let [x, y, shift] = [map.matrix2.x_axis, map.matrix2.y_axis, map.translation].map(|v| v.extend(0.0));
    Transform::from_cols(x, y, depth, shift)
}
