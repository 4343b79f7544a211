//! What a reader makes, a stage changes and a writer takes.

use std::any::Any;
use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use crate::{Bounds, Chain, PointSet, Surface, Tolerance, Units};

/// The geometry of one file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Document {
    /// The unit of every coordinate, if the source says.
    pub units: Option<Units>,
    /// The curves.
    pub chains: Vec<Chain>,
    /// The measured data.
    pub point_sets: Vec<PointSet>,
    /// The sheets of patches.
    pub surfaces: Vec<Surface>,
    /// The tree of parts. A group comes after its parent.
    pub groups: Vec<Group>,
    /// A default tolerance that depends on the file, such as a share of a font's em. It overrules the format's.
    pub default_tolerance: Option<Tolerance>,
    /// The reader's record of the file, with which its writer patches the original.
    pub source: Option<Source>,
}

impl Document {
    /// The box round all geometry.
    pub fn bounds(&self) -> Bounds {
        let chains = self.chains.iter().map(Chain::bounds);
        let sets = self.point_sets.iter().map(PointSet::bounds);
        chains.chain(sets).chain(self.surfaces.iter().map(Surface::bounds)).fold(Bounds::EMPTY, Bounds::union)
    }

    /// Adds a group and returns its index.
    pub fn add_group(&mut self, name: impl Into<String>, parent: Option<usize>) -> usize {
        self.groups.push(Group { name: name.into(), parent, ..Group::default() });
        self.groups.len() - 1
    }

    /// The group `innermost`, then its parent, and so on to the top.
    pub fn lineage(&self, innermost: Option<usize>) -> impl Iterator<Item = &Group> {
        let group = |index: Option<usize>| self.groups.get(index?);
        std::iter::successors(group(innermost), move |child| group(child.parent)).take(self.groups.len())
    }
}

/// A named part: an SVG `g`, an IGES group or subfigure, a glyph, a DXF block.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Group {
    /// As the user knows it.
    pub name: String,
    /// An index into [`Document::groups`].
    pub parent: Option<usize>,
    /// Further labels that a selection matches, such as a glyph's characters under `text`.
    pub labels: BTreeMap<String, String>,
    /// Set if it has coordinates of its own, as a glyph has. [`Sheets`](crate::Sheets) lays such groups out.
    pub cell: Option<crate::Cell>,
}

/// What a chain, point set or surface is called and where it came from.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Meta {
    /// As the user knows it.
    pub name: Option<String>,
    /// An index into [`Document::groups`].
    pub group: Option<usize>,
    /// Further labels that a selection matches, by kind: `id`, `layer`, `level`.
    pub labels: Vec<(&'static str, String)>,
    /// The items of [`Document::source`] that this stands for, as its reader numbers them.
    ///
    /// When patching, a writer replaces the first, removes the rest, removes the items that nothing stands
    /// for any more, and appends geometry that has no origin.
    pub origins: Vec<usize>,
}

/// A reader's own record of a file. Only that format knows its type.
#[derive(Clone)]
pub struct Source(Arc<dyn Any + Send + Sync>);

impl Source {
    /// Wraps a record.
    pub fn new(record: impl Any + Send + Sync) -> Self {
        Self(Arc::new(record))
    }

    /// The record, if it is a `T`; that is, if the file had the caller's format.
    pub fn get<T: Any>(&self) -> Option<&T> {
        self.0.downcast_ref()
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Source")
    }
}
