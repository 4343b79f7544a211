//! What the reader remembers of a file, for the writer to patch it.

use std::ops::Range;
use std::sync::Arc;

use fairline_model::{Chain, Point, Segment, Transform, Units};

/// The index of model space among the blocks.
pub(crate) const MODEL_SPACE: usize = 0;

pub(crate) struct Drawing {
    pub bytes: Arc<Vec<u8>>,
    pub facts: Facts,
    /// The curve entities; [`fairline_model::Meta::origins`] are indices of these.
    pub entities: Vec<Entity>,
    /// The entities, linked into chains.
    pub figures: Vec<Figure>,
    /// One for each of the document's groups.
    pub placements: Vec<Placement>,
}

/// What is known of the file as a whole. Ranges and offsets are in its decoded text.
#[derive(Default)]
pub(crate) struct Facts {
    /// Whether its version has SPLINE, ELLIPSE and subclass markers: R13 or later.
    pub has_splines: bool,
    /// Whether its version has LWPOLYLINE: R14 or later.
    pub has_light_polylines: bool,
    pub units: Option<Units>,
    /// The value of `$INSUNITS`.
    pub units_group: Option<Range<usize>>,
    /// The value of `$HANDSEED`.
    pub seed_group: Option<Range<usize>>,
    /// A handle above all that are used, if the file has handles.
    pub free_handle: Option<u128>,
    /// The handle of the block record that owns model space.
    pub model_space: Option<u64>,
    /// Where the ENTITIES section ends, or where one could go.
    pub end_of_entities: usize,
    pub has_entities_section: bool,
}

pub(crate) struct Entity {
    /// All its records: a POLYLINE's vertices too.
    pub range: Range<usize>,
    /// An index into [`Drawing::figures`].
    pub figure: usize,
    /// Its part of the figure's chain.
    pub segments: Range<usize>,
}

/// A chain in the coordinates of its block.
pub(crate) struct Figure {
    pub chain: Chain,
    pub block: usize,
    /// How many of the document's chains draw it.
    pub placed: usize,
}

/// One drawing of a block: an INSERT, or a cell of its array.
pub(crate) struct Placement {
    pub block: usize,
    /// From the block's coordinates to the document's.
    pub transform: Transform,
}

/// The middle of an entity's segments, whichever way they run.
pub(crate) fn middle(segments: &[Segment]) -> Point {
    segments[segments.len() / 2].at(if segments.len() % 2 == 1 { 0.5 } else { 0.0 })
}
