//! What the model or a subfigure draws, in its own coordinates, and how that is placed in the document.

use std::collections::{BTreeMap, BTreeSet};

use fairline_model::limits::MAX_EXPANSION;
use fairline_model::{
    Chain, Diagnostic, Document, Instance, Meta, PointSet, Result, Surface, Transform, Vector,
};
use iges_parser::{Array, Entity, Id};

use super::structure::{Structure, name_from};
use super::walk::{check_range, is_invertible};
use crate::fault::about;
use crate::source::{Item, MODEL, Part, Shape};

/// Control points that count as one segment against the limit.
const POINTS_PER_SEGMENT: usize = 4;
/// A placed shape or group takes the memory of about this many segments.
const SHAPE_COST: usize = 4;

pub(super) enum Geometry {
    Chain(Chain),
    Points(PointSet),
    Surface(Surface),
}

impl Geometry {
    pub fn meta_mut(&mut self) -> &mut Meta {
        match self {
            Self::Chain(chain) => &mut chain.meta,
            Self::Points(set) => &mut set.meta,
            Self::Surface(surface) => &mut surface.meta,
        }
    }

    fn shape(&self) -> Shape<'_> {
        match self {
            Self::Chain(chain) => Shape::Chain(chain),
            Self::Points(set) => Shape::Points(set),
            Self::Surface(surface) => Shape::Surface(surface),
        }
    }

    pub fn placed(shape: Shape, transform: &Transform) -> Self {
        match shape {
            Shape::Chain(chain) => Self::Chain(chain.transformed(transform)),
            Shape::Points(set) => Self::Points(set.transformed(transform)),
            Shape::Surface(surface) => Self::Surface(surface.transformed(transform)),
        }
    }

    pub fn transformed(&self, transform: &Transform) -> Self {
        Self::placed(self.shape(), transform)
    }

    pub fn check_range(&self) -> Result<()> {
        let mut result = Ok(());
        self.shape()
            .for_each_net(|points, _| result = result.clone().and(check_range(points.iter().copied())));
        result
    }

    fn add_to(self, document: &mut Document) {
        match self {
            Self::Chain(chain) => document.chains.push(chain),
            Self::Points(set) => document.point_sets.push(set),
            Self::Surface(surface) => document.surfaces.push(surface),
        }
    }
}

/// An instance or an array.
pub(super) struct Child {
    pub id: Id,
    pub base: Id,
    pub group: Option<usize>,
    /// The transforms of the groups round it, its own, and that of its subfigure.
    pub outer: Transform,
    pub matrix: Transform,
    pub inner: Transform,
}

#[derive(Default)]
pub(super) struct Scope {
    /// Until a shape is placed, its one origin is the index of its part.
    content: Document,
    pub children: Vec<Child>,
}

impl Scope {
    pub fn reserve(&mut self, chains: usize) {
        self.content.chains.reserve_exact(chains);
    }

    pub fn add(&mut self, mut geometry: Geometry, part: Part, parts: &mut Vec<Part>) {
        geometry.meta_mut().origins = vec![parts.len()];
        parts.push(part);
        geometry.add_to(&mut self.content);
    }

    pub fn add_group(&mut self, name: String, id: Id, parent: Option<usize>) -> usize {
        let group = self.content.add_group(name, parent);
        self.content.groups[group].labels.insert("id".into(), id.to_string());
        group
    }

    fn shapes(&self) -> impl Iterator<Item = Shape<'_>> {
        Shape::all(&self.content)
    }
}

/// Expands instances into the document.
pub(super) struct Placer<'a> {
    pub structure: &'a Structure<'a>,
    pub definitions: &'a BTreeMap<Id, Scope>,
    pub parts: &'a mut [Part],
    pub items: Vec<Item>,
    pub placements: Vec<Transform>,
}

impl Placer<'_> {
    pub fn place(&mut self, mut model: Scope) -> Result<Document> {
        let mut costs = BTreeMap::new();
        let mut total = 0_usize;
        for child in &model.children {
            total = total.saturating_add(self.cost(child, &mut costs));
            if total > MAX_EXPANSION {
                let cause = format!("instances would add more than {MAX_EXPANSION} segments and placements");
                let limit = Diagnostic::limit(cause).remedy("export the parts of the assembly one by one");
                return Err(about(self.structure.file, child.id, limit));
            }
        }
        let unscale = self.placements[MODEL as usize];
        if unscale != Transform::IDENTITY {
            let mut scaled = Document::default();
            for geometry in model.shapes().map(|shape| Geometry::placed(shape, &unscale)) {
                geometry.check_range().map_err(|error| error.within("the model at its model scale"))?;
                geometry.add_to(&mut scaled);
            }
            scaled.groups = std::mem::take(&mut model.content.groups);
            model.content = scaled;
        }
        self.items = model.shapes().map(|shape| self.item(shape, MODEL)).collect();
        let Document { chains, point_sets, surfaces, .. } = &mut model.content;
        let metas = chains.iter_mut().map(|chain| &mut chain.meta);
        let metas = metas.chain(point_sets.iter_mut().map(|set| &mut set.meta));
        for (origin, meta) in metas.chain(surfaces.iter_mut().map(|surface| &mut surface.meta)).enumerate() {
            meta.origins[0] = origin;
        }
        for child in &model.children {
            self.expand(child, unscale, child.group, &mut model.content)?;
        }
        Ok(model.content)
    }

    fn item(&mut self, shape: Shape, placement: u32) -> Item {
        let part = shape.meta().origins[0];
        self.parts[part].placed += 1;
        Item { part: part as u32, placement, fingerprint: shape.fingerprint() }
    }

    fn entity(&self, id: Id) -> &Entity {
        self.structure.parent(id).map_or(&Entity::Other, |record| &record.entity)
    }

    fn cost(&self, child: &Child, known: &mut BTreeMap<Id, usize>) -> usize {
        let each = known.get(&child.base).copied().unwrap_or_else(|| {
            let scope = &self.definitions[&child.base];
            let mut own = SHAPE_COST * (1 + scope.content.groups.len());
            for shape in scope.shapes() {
                own += SHAPE_COST + shape.meta().labels.len() / 2;
                shape.for_each_net(|points, _| own += points.len().div_ceil(POINTS_PER_SEGMENT));
            }
            scope.children.iter().fold(own, |sum, inner| sum.saturating_add(self.cost(inner, known)))
        });
        known.insert(child.base, each);
        // An empty array costs something too, since each is visited.
        each.saturating_mul(position_count(self.entity(child.id)).max(1))
    }

    fn expand(
        &mut self,
        child: &Child,
        outer: Transform,
        group: Option<usize>,
        document: &mut Document,
    ) -> Result<()> {
        let (structure, scope) = (self.structure, &self.definitions[&child.base]);
        let Some(record) = structure.parent(child.id) else { return Ok(()) };
        let defined_as = match self.entity(child.base) {
            Entity::Subfigure { name, .. } => Some(name_from(name)).filter(|name| !name.is_empty()),
            _ => None,
        };
        let own_name = structure.name(child.id, &record.properties);
        let name = defined_as.or(own_name.clone()).unwrap_or_else(|| child.base.to_string());
        for position in positions(&record.entity, child.matrix) {
            let placement = outer * child.outer * position * child.inner;
            let top = document.add_group(&name, group);
            let labels = &mut document.groups[top].labels;
            labels.insert("id".into(), child.id.to_string());
            labels.extend(own_name.clone().map(|name| ("name".into(), name)));
            let within = |local: Option<usize>| Some(local.map_or(top, |local| top + 1 + local));
            for inner in &scope.content.groups {
                let index = document.add_group(&inner.name, within(inner.parent));
                document.groups[index].labels.clone_from(&inner.labels);
            }
            self.placements.push(placement);
            for shape in scope.shapes() {
                let mut geometry = Geometry::placed(shape, &placement);
                geometry.check_range().map_err(|error| about(structure.file, child.id, error))?;
                let item = self.item(geometry.shape(), self.placements.len() as u32 - 1);
                match &mut geometry {
                    Geometry::Chain(chain) if is_invertible(&placement) => {
                        chain.instance = Some(Instance::new(item.part as usize, placement));
                    }
                    Geometry::Chain(chain) => chain.locked = Some("its placement cannot be undone".into()),
                    _ => {}
                }
                let meta = geometry.meta_mut();
                (meta.origins[0], meta.group) = (self.items.len(), within(meta.group));
                self.items.push(item);
                geometry.add_to(document);
            }
            scope
                .children
                .iter()
                .try_for_each(|inner| self.expand(inner, placement, within(inner.group), document))?;
        }
        Ok(())
    }
}

fn position_count(entity: &Entity) -> usize {
    match entity {
        Entity::Array { layout: Array::Grid { counts, .. }, .. } => counts[0].saturating_mul(counts[1]),
        Entity::Array { layout: Array::Circle { count, .. }, .. } => *count,
        _ => 1,
    }
}

/// Where an instance or array puts its copies, given its own `matrix`.
fn positions(entity: &Entity, matrix: Transform) -> Vec<Transform> {
    let (shift, grow) =
        (Transform::from_translation, |scale: f64| Transform::from_scale(Vector::splat(scale)));
    // No exporter means a scale of zero, which would draw nothing.
    let grow = |scale: f64| grow(if scale == 0.0 { 1.0 } else { scale });
    match entity {
        Entity::Instance { shift: by, scale, .. } => vec![shift((*by).into()) * matrix * grow(*scale)],
        Entity::Array { origin, layout, listed, omits_listed, .. } => {
            let listed: BTreeSet<_> = listed.iter().collect();
            let drawn = |i: &usize| listed.is_empty() || listed.contains(&(i + 1)) != *omits_listed;
            let from_origin = |i: usize| match *layout {
                Array::Grid { scale, counts: [_, rows], steps, angle } => {
                    let offset = Vector::new((i / rows) as f64 * steps[0], (i % rows) as f64 * steps[1], 0.0);
                    Transform::from_rotation_z(angle) * shift(offset) * grow(scale)
                }
                Array::Circle { radius, start, step, .. } => {
                    let (sin, cos) = (start + step * i as f64).sin_cos();
                    shift(radius * Vector::new(cos, sin, 0.0))
                }
                _ => Transform::IDENTITY,
            };
            (0..position_count(entity))
                .filter(drawn)
                .map(|i| matrix * shift((*origin).into()) * from_origin(i))
                .collect()
        }
        _ => Vec::new(),
    }
}
