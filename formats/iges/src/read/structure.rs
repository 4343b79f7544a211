//! Which entity holds, places, names or uses which. Status flags often lie, so pointers decide.

use std::collections::BTreeMap;

use fairline_model::glam::DVec3;
use fairline_model::limits::MAX_NESTING;
use fairline_model::{Diagnostic, DiagnosticKind, Log, Result, Transform, text};
use iges_parser::{Entity, Entry, File, Id, Record};

use crate::fault::{about, from_parser};

/// Names are cut here, since every placement copies them. CAD systems stop at 80 to 256.
const MAX_NAME_BYTES: usize = 256;
/// Levels of one entity that become labels, for the same reason.
const MAX_LEVELS: usize = 16;

/// How other entities refer to one.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Roles {
    /// A surface, solid or hatching is built on it.
    pub built_on: bool,
    /// It lies in a surface's (u, v) space.
    pub parametric: bool,
    pub in_composite: bool,
    /// A subfigure holds it, or an array repeats it.
    pub defined: bool,
    pub grouped: bool,
    /// An instance or array places it.
    pub placed: bool,
    /// How many composites, subfigures and arrays draw it.
    pub owners: u8,
}

impl Roles {
    /// Whether it is only a part of other geometry.
    pub fn is_consumed(self) -> bool {
        self.built_on || self.parametric || self.in_composite
    }
}

pub(crate) struct Structure<'a> {
    pub file: &'a File,
    roles: Vec<Roles>,
    /// The entities that point to others.
    parents: BTreeMap<Id, Record>,
    names: BTreeMap<Id, String>,
    level_lists: BTreeMap<Id, Vec<i32>>,
    level_names: BTreeMap<i32, String>,
    /// Whether some entity may use curves through pointers that we cannot find.
    pub has_hidden_pointers: bool,
}

impl<'a> Structure<'a> {
    pub fn scan(file: &'a File, log: &mut Log) -> Result<Self> {
        let mut structure = Self {
            file,
            roles: vec![Roles::default(); file.ids().len()],
            parents: BTreeMap::new(),
            names: BTreeMap::new(),
            level_lists: BTreeMap::new(),
            level_names: BTreeMap::new(),
            has_hidden_pointers: false,
        };
        let mut damaged = Vec::new();
        for id in file.ids() {
            let kind = file.entry(id).kind;
            if matches!(kind, 100 | 104 | 106 | 110 | 112 | 114 | 124 | 126 | 128) {
                continue;
            }
            match file.record(id) {
                Ok(record) => structure.add(id, record),
                Err(error) if matches!(kind, 102 | 308 | 408 | 412 | 414) => return Err(from_parser(error)),
                Err(error) => damaged.push((id, error.cause)),
            }
        }
        if let Some((id, cause)) = damaged.first() {
            let others = match damaged.len() - 1 {
                0 => String::new(),
                count => format!(", like {count} more"),
            };
            let cause = format!("{cause}; it was passed over{others}");
            log.push(about(file, *id, Diagnostic::warning(DiagnosticKind::Skipped, cause)));
            structure.has_hidden_pointers |=
                damaged.iter().any(|(id, _)| !matches!(file.entry(*id).kind, 402 | 406));
        }
        let mut heights = BTreeMap::new();
        structure.parents.keys().try_for_each(|id| structure.height(*id, 0, &mut heights).map(drop))?;
        Ok(structure)
    }

    fn add(&mut self, id: Id, record: Record) {
        match &record.entity {
            Entity::Name(name) => drop(self.names.insert(id, name_from(name))),
            Entity::LevelName { level, name } => drop(self.level_names.insert(*level, name_from(name))),
            Entity::Levels(levels) => {
                drop(self.level_lists.insert(id, levels.iter().copied().take(MAX_LEVELS).collect()))
            }
            Entity::Other => {
                // Points, directions, analytic surfaces, annotation, display and topology hold no model curves.
                let plain = matches!(self.file.entry(id).kind, 0 | 116 | 123 | 132 | 190..=316 | 322 | 402..=410 | 502);
                self.has_hidden_pointers |= !plain;
            }
            entity => {
                for (child, parametric) in children(entity) {
                    let is_subfigure = self.file.entry(child).kind == 308;
                    let roles = &mut self.roles[child.index()];
                    match entity {
                        Entity::Builds(_) if parametric => roles.parametric = true,
                        Entity::Builds(_) => roles.built_on = true,
                        Entity::Group(_) => roles.grouped = true,
                        Entity::Composite(_) => {
                            (roles.in_composite, roles.owners) = (true, roles.owners.saturating_add(1))
                        }
                        _ if is_subfigure => roles.placed |= !matches!(entity, Entity::Subfigure { .. }),
                        _ => (roles.defined, roles.owners) = (true, roles.owners.saturating_add(1)),
                    }
                }
                self.parents.insert(id, record);
            }
        }
    }

    /// How deeply entities nest under `id`. Refusing cycles and great depths here bounds every later walk.
    fn height(&self, id: Id, depth: usize, known: &mut BTreeMap<Id, Option<usize>>) -> Result<usize> {
        let Some(record) = self.parent(id) else { return Ok(0) };
        let height = match known.get(&id) {
            Some(Some(height)) => *height,
            Some(None) => {
                let cycle = Diagnostic::error("it contains itself, through a cycle of pointers");
                return Err(about(self.file, id, cycle.remedy("remove one pointer of the cycle")));
            }
            None if depth >= MAX_NESTING => 1,
            None => {
                known.insert(id, None);
                let mut below =
                    children(&record.entity).map(|(child, _)| self.height(child, depth + 1, known));
                1 + below.try_fold(0, |most, height| height.map(|height| height.max(most)))?
            }
        };
        if depth + height > MAX_NESTING {
            let cause = format!("entities nest more than {MAX_NESTING} deep here");
            return Err(about(self.file, id, Diagnostic::limit(cause)));
        }
        known.insert(id, Some(height));
        Ok(height)
    }

    pub fn roles(&self, id: Id) -> Roles {
        self.roles[id.index()]
    }

    /// The record of an entity that points to others.
    pub fn parent(&self, id: Id) -> Option<&Record> {
        self.parents.get(&id)
    }

    pub fn parents(&self) -> impl Iterator<Item = (Id, &Record)> {
        self.parents.iter().map(|(id, record)| (*id, record))
    }

    /// Its name property or, failing that, its label.
    pub fn name(&self, id: Id, properties: &[Id]) -> Option<String> {
        let entry = self.file.entry(id);
        if properties.is_empty() && entry.label == [b' '; 8] {
            return None;
        }
        let label = || match (name_from(&entry.label), entry.subscript) {
            (label, subscript) if label.is_empty() || subscript == 0 => label,
            (label, subscript) => format!("{label}({subscript})"),
        };
        let property = properties.iter().find_map(|id| self.names.get(id)).filter(|name| !name.is_empty());
        Some(property.cloned().unwrap_or_else(label)).filter(|name| !name.is_empty())
    }

    /// The numbers and names of its levels, its style if that is not the default, and `ids`.
    pub fn labels(&self, id: Id, ids: impl Iterator<Item = String>) -> Vec<(&'static str, String)> {
        let Entry { level, colour, font, weight, status, .. } = self.file.entry(id);
        let list = self.file.id(*level).filter(|_| *level < 0).and_then(|id| self.level_lists.get(&id));
        let levels = list.map_or(std::slice::from_ref(level), Vec::as_slice);
        let names = levels.iter().filter_map(|level| Some(("layer", self.level_names.get(level)?.clone())));
        // Font 1 is solid, as is the default.
        let style = (*colour != 0 || !matches!(font, 0 | 1) || *weight != 0 || status.blank != 0)
            .then(|| ("style", format!("{colour}/{font}/{weight}/{}", status.blank)));
        let mut labels = Vec::with_capacity(levels.len() + usize::from(style.is_some()) + ids.size_hint().0);
        labels.extend(levels.iter().map(|level| ("level", level.to_string())).chain(names).chain(style));
        labels.extend(ids.map(|id| ("id", id)));
        labels.dedup();
        labels
    }
}

/// What an entity points to, and whether that lies in (u, v) space.
fn children(entity: &Entity) -> impl Iterator<Item = (Id, bool)> {
    let (plain, uses): (&[Id], &[_]) = match entity {
        Entity::Composite(members) | Entity::Group(members) | Entity::Subfigure { members, .. } => {
            (members, &[])
        }
        Entity::Instance { definition: base, .. } | Entity::Array { base, .. } => {
            (std::slice::from_ref(base), &[])
        }
        Entity::Builds(uses) => (&[], uses),
        _ => (&[], &[]),
    };
    plain.iter().map(|id| (*id, false)).chain(uses.iter().map(|used| (used.id, used.parametric)))
}

pub(super) fn name_from(bytes: &[u8]) -> String {
    let bytes = &bytes[..bytes.len().min(MAX_NAME_BYTES)];
    let printable: Vec<_> = bytes.iter().map(|byte| b' '.max(*byte)).collect();
    text::head(printable.trim_ascii(), MAX_NAME_BYTES).into_owned()
}

/// The products of chains of 124s, each worked out once.
#[derive(Default)]
pub(crate) struct Matrices(BTreeMap<Id, Transform>);

impl Matrices {
    /// What the transform field of `id` stands for.
    pub fn of(&mut self, file: &File, id: Id) -> Result<Transform> {
        self.follow(file, id, 0)
    }

    fn follow(&mut self, file: &File, id: Id, depth: usize) -> Result<Transform> {
        let pointer = file.entry(id).transform;
        if pointer == 0 {
            return Ok(Transform::IDENTITY);
        }
        let Some(matrix) = file.id(pointer).filter(|matrix| file.entry(*matrix).kind == 124) else {
            let cause = format!("its transform field holds {pointer}, which points to no 124");
            return Err(about(
                file,
                id,
                Diagnostic::error(cause).remedy("correct the field, or set it to 0"),
            ));
        };
        if let Some(known) = self.0.get(&matrix) {
            return Ok(*known);
        }
        if depth == MAX_NESTING {
            let cause = format!("its transforms form a cycle, or a chain of more than {MAX_NESTING}");
            return Err(about(file, id, Diagnostic::limit(cause)));
        }
        let outer = self.follow(file, matrix, depth + 1)?;
        let Entity::Transform(m) = file.record(matrix).map_err(from_parser)?.entity else { return Ok(outer) };
        let [x, y, z, shift] = [0, 1, 2, 3].map(|column| DVec3::new(m[column], m[4 + column], m[8 + column]));
        let product = outer * Transform::from_cols(x, y, z, shift);
        self.0.insert(matrix, product);
        Ok(product)
    }
}
