//! Gathers what the model, or one subfigure, draws.

use std::collections::{BTreeMap, HashSet};

use fairline_model::limits::{MAX_COORDINATE, MAX_EXPANSION};
use fairline_model::{Diagnostic, Point, Result, Transform};
use iges_parser::{Entity, Id, Record, Status};

use super::Wanted;
use super::geometry::{self, Kind};
use super::linking::{Loose, Root};
use super::scope::{Child, Geometry, Scope};
use super::skipped::{Reason, Skipped};
use super::structure::{Matrices, Structure};
use crate::fault::{about, from_parser};
use crate::source::{Access, IDENTITY, Leaf, Lock, Part};

/// Parameter lines that may be read again because several parents list one entity. Each may hold a dozen
/// segments, which are built as they are counted.
const MAX_REPEATS: usize = 100_000;
/// Bezier control points that splines may become: this many, and this many for each byte of the file.
/// A bicubic sheet with one-digit numbers takes two a byte.
const MAX_BEZIER_POINTS: (usize, usize) = (MAX_EXPANSION / 2, 2);

/// What an entity inherits from those that hold it.
#[derive(Clone, Copy)]
struct Setting {
    frame: u32,
    group: Option<usize>,
    access: Access,
    at_top: bool,
}

/// The state that all scopes of a file share.
pub(super) struct Walker<'a> {
    pub structure: &'a Structure<'a>,
    pub frames: Vec<Transform>,
    pub parts: Vec<Part>,
    pub skipped: Skipped,
    pub definitions: BTreeMap<Id, Scope>,
    wanted: Wanted,
    matrices: Matrices,
    seen: Vec<bool>,
    repeats: usize,
    bezier_points: usize,
}

/// One scope while it is gathered.
#[derive(Default)]
struct Gathered {
    scope: Scope,
    loose: Loose,
    /// Groups overlap, and faces share edges.
    visited: HashSet<Id>,
}

impl<'a> Walker<'a> {
    pub fn new(structure: &'a Structure<'a>, wanted: Wanted) -> Self {
        Self {
            structure,
            frames: vec![Transform::IDENTITY],
            parts: Vec::new(),
            skipped: Skipped::default(),
            definitions: BTreeMap::new(),
            wanted,
            matrices: Matrices::default(),
            seen: vec![false; structure.file.ids().len()],
            repeats: 0,
            bezier_points: 0,
        }
    }

    /// The model itself. The subfigures that it places are left in [`Walker::definitions`].
    pub fn model(&mut self) -> Result<Scope> {
        let structure = self.structure;
        let mut roots = Vec::new();
        for id in structure.file.ids() {
            let (entry, roles) = (structure.file.entry(id), structure.roles(id));
            let is_curve = matches!(Kind::of(entry), Kind::Curve | Kind::Composite);
            if is_curve
                && (roles.parametric || roles.built_on && !self.wanted.surface_curves)
                && !roles.defined
            {
                self.skipped.add(Reason::Used);
            } else if entry.kind == 308 && !roles.placed {
                self.skipped.add(Reason::Unplaced);
            } else if entry.kind == 308 || roles.is_consumed() || roles.defined || roles.grouped {
            } else if is_curve
                && entry.status.subordinate & Status::PART != 0
                && structure.has_hidden_pointers
            {
                self.skipped.add(Reason::Dependent);
            } else {
                roots.push(id);
            }
        }
        self.scope(&roots, true)
    }

    fn scope(&mut self, members: &[Id], at_top: bool) -> Result<Scope> {
        let mut gathered = Gathered::default();
        let setting = Setting { frame: IDENTITY, group: None, access: Access::Free, at_top };
        members.iter().try_for_each(|id| self.visit(*id, setting, &mut gathered))?;
        let Gathered { mut scope, loose, .. } = gathered;
        loose.link(self.structure, &mut self.parts, &mut scope);
        for child in &scope.children {
            if !self.definitions.contains_key(&child.base) {
                let definition = match self.structure.parent(child.base).map(|record| &record.entity) {
                    Some(Entity::Subfigure { members, .. }) => self.scope(members, false)?,
                    _ => self.scope(&[child.base], false)?,
                };
                self.definitions.insert(child.base, definition);
            }
        }
        Ok(scope)
    }

    fn visit(&mut self, id: Id, mut setting: Setting, out: &mut Gathered) -> Result<()> {
        let (structure, entry) = (self.structure, self.structure.file.entry(id));
        let (roles, kind) = (structure.roles(id), Kind::of(entry));
        if (roles.grouped || roles.built_on) && !out.visited.insert(id) {
            return Ok(());
        }
        self.count_visit(id)?;
        setting.access = self.access(id, setting.access);
        let parent = structure.parent(id);
        match (parent, parent.map(|record| &record.entity)) {
            (Some(record), Some(Entity::Group(members))) => {
                let name = structure.name(id, &record.properties).unwrap_or_else(|| id.to_string());
                let group = Some(out.scope.add_group(name, id, setting.group));
                let inner = Setting { group, frame: self.frame_within(id, setting.frame)?, ..setting };
                let drawn_here = |member: &&Id| {
                    let roles = structure.roles(**member);
                    !(roles.is_consumed() || roles.defined && setting.at_top)
                };
                members.iter().filter(drawn_here).try_for_each(|member| self.visit(*member, inner, out))?;
            }
            // Some exporters mark a 142 so too, and its curve in model space is still wanted.
            _ if entry.status.usage == Status::PARAMETRIC && kind != Kind::Other => {
                self.skipped.add(Reason::Used)
            }
            _ if entry.status.usage == Status::ANNOTATION
                && !self.wanted.annotation
                && kind != Kind::Other =>
            {
                self.skipped.add(Reason::Annotation);
            }
            (_, Some(Entity::Instance { definition: base, .. } | Entity::Array { base, .. })) => {
                let matrix = self.matrices.of(structure.file, id)?;
                let is_subfigure = structure.file.entry(*base).kind == 308;
                let inner =
                    if is_subfigure { self.matrices.of(structure.file, *base)? } else { Transform::IDENTITY };
                let outer = self.frames[setting.frame as usize];
                out.scope.children.push(Child {
                    id,
                    base: *base,
                    group: setting.group,
                    outer,
                    matrix,
                    inner,
                });
            }
            (Some(record), Some(Entity::Builds(_))) => self.built(id, record, setting, out)?,
            _ if setting.access == Access::Borrowed && matches!(kind, Kind::Surface | Kind::Other) => {}
            _ => match kind {
                Kind::Curve | Kind::Composite => {
                    let first = out.loose.strands.len();
                    let name = self.curve(id, None, &mut setting, &mut out.loose)?;
                    let (name, group) = (name.map(Into::into), setting.group.map(|group| group as u32));
                    let count = (out.loose.strands.len() - first) as u32;
                    out.loose.roots.push(Root { id, name, group, access: setting.access, strands: count });
                }
                Kind::Surface if roles.built_on => {}
                Kind::Points | Kind::Surface => self.sheet_or_points(id, None, setting, out)?,
                Kind::Other => self.skipped.add_entity(entry),
            },
        }
        Ok(())
    }

    fn access(&self, id: Id, inherited: Access) -> Access {
        let roles = self.structure.roles(id);
        match inherited {
            Access::Free if roles.built_on || roles.parametric => Access::Locked(Lock::Used),
            Access::Free if roles.owners > 1 => Access::Locked(Lock::Shared),
            other => other,
        }
    }

    /// A surface, face or solid.
    fn built(&mut self, id: Id, record: &Record, setting: Setting, out: &mut Gathered) -> Result<()> {
        let (file, Entity::Builds(uses)) = (self.structure.file, &record.entity) else { return Ok(()) };
        // A trimmed surface with no boundary is its whole base surface.
        if let [only] = uses[..]
            && file.entry(id).kind == 144
            && Kind::of(file.entry(only.id)) == Kind::Surface
            && setting.access != Access::Borrowed
        {
            let frame = self.frame_within(id, setting.frame)?;
            self.count_visit(only.id)?;
            return self.sheet_or_points(
                only.id,
                Some(id),
                Setting { frame, access: Access::Locked(Lock::Used), ..setting },
                out,
            );
        }
        if setting.access != Access::Borrowed {
            self.skipped.add_entity(file.entry(id));
        }
        if self.wanted.surface_curves {
            let inner =
                Setting { frame: self.frame_within(id, setting.frame)?, access: Access::Borrowed, ..setting };
            uses.iter()
                .filter(|used| !used.parametric)
                .try_for_each(|used| self.visit(used.id, inner, out))?;
        }
        Ok(())
    }

    /// Adds the strands of a curve or composite, tightens `setting.access` to suit them, and returns its name.
    fn curve(
        &mut self,
        id: Id,
        composite: Option<Id>,
        setting: &mut Setting,
        out: &mut Loose,
    ) -> Result<Option<String>> {
        let (structure, file) = (self.structure, self.structure.file);
        if let Some(Record { entity: Entity::Composite(members), properties, .. }) = structure.parent(id) {
            let frame = self.frame_within(id, setting.frame)?;
            for &member in members {
                self.count_visit(member)?;
                match Kind::of(file.entry(member)) {
                    Kind::Curve | Kind::Composite | Kind::Points => {
                        let mut inner =
                            Setting { frame, access: self.access(member, setting.access), ..*setting };
                        self.curve(member, Some(id), &mut inner, out)?;
                        setting.access = inner.access;
                    }
                    _ => self.skipped.add_entity(file.entry(member)),
                }
            }
            return Ok(structure.name(id, properties));
        }
        let (Record { entity, properties, .. }, transform) = self.load(id, setting.frame)?;
        self.skipped.add_gap(id, geometry::spline_gap(&entity));
        let strands =
            geometry::strands(entity, file.entry(id).form, &transform).map_err(|e| about(file, id, e))?;
        let points = strands.iter().flat_map(|strand| &strand.segments).flat_map(|segment| segment.points());
        check_range(points.copied()).map_err(|error| about(file, id, error))?;
        if strands.is_empty() {
            self.skipped.add(Reason::NoLength);
        }
        if setting.access == Access::Free && strands.len() > 1 {
            setting.access = Access::Locked(Lock::Broken);
        } else if setting.access == Access::Free && !is_invertible(&self.frames[setting.frame as usize]) {
            setting.access = Access::Locked(Lock::Flattened);
        }
        let leaf = Leaf { id, composite, frame: setting.frame, reversed: false, listed_backwards: false };
        out.strands.extend(strands.into_iter().map(|strand| (leaf, strand)));
        Ok(structure.name(id, &properties))
    }

    /// `wrapper` is the entity whose name and level a surface goes by, if not its own.
    fn sheet_or_points(
        &mut self,
        id: Id,
        wrapper: Option<Id>,
        setting: Setting,
        out: &mut Gathered,
    ) -> Result<()> {
        let (structure, file) = (self.structure, self.structure.file);
        let (Record { entity, properties, .. }, transform) = self.load(id, setting.frame)?;
        let mut geometry = match Kind::of(file.entry(id)) {
            Kind::Points => Geometry::Points(geometry::point_set(&entity)),
            _ => Geometry::Surface(geometry::surface(entity).map_err(|error| about(file, id, error))?),
        };
        if matches!(&geometry, Geometry::Points(set) if set.points.len() < 2) {
            self.skipped.add(Reason::Point);
            return Ok(());
        }
        if transform != Transform::IDENTITY {
            geometry = geometry.transformed(&transform);
        }
        geometry.check_range().map_err(|error| about(file, id, error))?;
        let known_as = wrapper.unwrap_or(id);
        let meta = geometry.meta_mut();
        meta.name = structure.name(id, &properties).or_else(|| structure.name(known_as, &[]));
        meta.group = setting.group;
        meta.labels = structure.labels(known_as, std::iter::once(known_as.to_string()));
        let leaf =
            Leaf { id, composite: None, frame: setting.frame, reversed: false, listed_backwards: false };
        let undoable = is_invertible(&self.frames[setting.frame as usize]);
        let access = if undoable { setting.access } else { Access::Locked(Lock::Flattened) };
        out.scope.add(
            geometry,
            Part { leaves: [leaf].into(), is_chain: false, closed: false, access, placed: 0 },
            &mut self.parts,
        );
        Ok(())
    }

    /// An entity's record, and the map from its coordinates to the scope's.
    fn load(&mut self, id: Id, frame: u32) -> Result<(Record, Transform)> {
        let file = self.structure.file;
        let record = file.record(id).map_err(from_parser)?;
        self.bezier_points = self.bezier_points.saturating_add(geometry::bezier_points(&record.entity));
        let limit = MAX_BEZIER_POINTS.0 + MAX_BEZIER_POINTS.1 * file.bytes().len();
        if self.bezier_points > limit {
            let cause = format!("the file's splines would need more than {limit} Bezier control points");
            return Err(about(file, id, Diagnostic::limit(cause).remedy("export them with lower degrees")));
        }
        Ok((record, self.frames[frame as usize] * self.matrices.of(file, id)?))
    }

    /// The frame of the members of `id`, which itself lies in `frame`.
    fn frame_within(&mut self, id: Id, frame: u32) -> Result<u32> {
        let matrix = self.matrices.of(self.structure.file, id)?;
        if matrix == Transform::IDENTITY {
            return Ok(frame);
        }
        self.frames.push(self.frames[frame as usize] * matrix);
        Ok(self.frames.len() as u32 - 1)
    }

    fn count_visit(&mut self, id: Id) -> Result<()> {
        if std::mem::replace(&mut self.seen[id.index()], true) {
            self.repeats += self.structure.file.line_count(id).max(1);
        }
        if self.repeats <= MAX_REPEATS {
            return Ok(());
        }
        let cause =
            format!("entities that are listed several times come to more than {MAX_REPEATS} extra lines");
        Err(about(self.structure.file, id, Diagnostic::limit(cause)))
    }
}

pub(super) fn is_invertible(transform: &Transform) -> bool {
    transform.matrix3.determinant().is_normal() && transform.inverse().is_finite()
}

pub(super) fn check_range(mut points: impl Iterator<Item = Point>) -> Result<()> {
    if points.all(|point| point.is_finite() && point.abs().max_element() <= MAX_COORDINATE) {
        return Ok(());
    }
    Err(Diagnostic::limit(format!("its coordinates reach beyond {MAX_COORDINATE:e}")))
}
