//! The reader's record of where each shape came from. It holds no geometry: the writer reads again the few
//! entities that it must compare.

use std::hash::{BuildHasher, Hasher};

use fairline_model::{Chain, Document, Meta, Point, PointSet, Surface, Transform, Units};
use foldhash::quality::FixedState;
use iges_parser::{File, Id};
use smallvec::SmallVec;

use crate::encoding::Wide;

/// The identity, in [`Source::frames`].
pub(crate) const IDENTITY: u32 = 0;
/// The model itself, in [`Source::placements`]. It undoes the model scale.
pub(crate) const MODEL: u32 = 0;

pub(crate) struct Source {
    pub file: File,
    /// Set if `file` is not the bytes as saved.
    pub wide: Option<Wide>,
    pub units: Option<Units>,
    pub parts: Vec<Part>,
    /// What [`Meta::origins`] index.
    pub items: Vec<Item>,
    /// From the coordinates of composites and groups to those of the subfigure or model that holds them.
    pub frames: Vec<Transform>,
    /// From the coordinates of the model and its subfigures to the document's.
    pub placements: Vec<Transform>,
}

/// The entities behind one shape, however often it is placed.
pub(crate) struct Part {
    /// In the order of the chain.
    pub leaves: SmallVec<[Leaf; 1]>,
    pub is_chain: bool,
    pub closed: bool,
    pub access: Access,
    /// How many items place it.
    pub placed: u32,
}

/// What the writer may do to a part's entities.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    Free,
    /// They must stay as they are.
    Locked(Lock),
    /// They were extracted from a surface, so a changed copy is added beside them.
    Borrowed,
}

/// Why entities must stay as they are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lock {
    Used,
    Shared,
    Broken,
    Flattened,
}

impl Lock {
    pub fn reason(self) -> &'static str {
        match self {
            Self::Used => "a surface uses it too",
            Self::Shared => "several composites or subfigures share it",
            Self::Broken => "its entity jumps, and so holds several curves",
            Self::Flattened => "its transform cannot be undone",
        }
    }
}

/// One curve, point list or surface entity of a part.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Leaf {
    pub id: Id,
    /// The 102 that lists it.
    pub composite: Option<Id>,
    /// Into [`Source::frames`].
    pub frame: u32,
    /// Whether the chain runs through the entity backwards.
    pub reversed: bool,
    /// Whether the chain runs through the composite's list backwards.
    pub listed_backwards: bool,
}

/// One shape of the document as it was read.
pub(crate) struct Item {
    pub part: u32,
    /// Into [`Source::placements`].
    pub placement: u32,
    pub fingerprint: u64,
}

/// Any geometry of a document.
#[derive(Clone, Copy)]
pub(crate) enum Shape<'a> {
    Chain(&'a Chain),
    Points(&'a PointSet),
    Surface(&'a Surface),
}

impl<'a> Shape<'a> {
    pub fn all(document: &'a Document) -> impl Iterator<Item = Self> {
        let curves =
            document.chains.iter().map(Self::Chain).chain(document.point_sets.iter().map(Self::Points));
        curves.chain(document.surfaces.iter().map(Self::Surface))
    }

    pub fn meta(self) -> &'a Meta {
        match self {
            Self::Chain(chain) => &chain.meta,
            Self::Points(set) => &set.meta,
            Self::Surface(surface) => &surface.meta,
        }
    }

    /// Calls `visit` with the points and weights of each segment or patch, or with all of a set's points.
    pub fn for_each_net(self, mut visit: impl FnMut(&[Point], Option<&[f64]>)) {
        match self {
            Self::Chain(chain) => chain.segments.iter().for_each(|s| visit(s.points(), s.weights())),
            Self::Points(set) => visit(&set.points, None),
            Self::Surface(surface) => surface.patches.iter().for_each(|p| visit(p.points(), p.weights())),
        }
    }

    /// Differs if any number of the geometry does.
    pub fn fingerprint(self) -> u64 {
        let mut hasher = FixedState::default().build_hasher();
        hasher.write_u8(match self {
            Self::Chain(_) => 0,
            Self::Points(set) => 1 + u8::from(set.closed),
            Self::Surface(_) => 3,
        });
        self.for_each_net(|points, weights| {
            hasher.write_usize(points.len());
            let mut add = |number: f64| hasher.write_u64((number + 0.0).to_bits());
            points.iter().for_each(|point| point.to_array().into_iter().for_each(&mut add));
            weights.unwrap_or_default().iter().copied().for_each(add);
        });
        hasher.finish()
    }
}
