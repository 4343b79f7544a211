//! The work on one chain.

use std::ops::RangeInclusive;

use fairline_model::{Chain, Diagnostic, Log, SegmentKinds};

/// What a stage is told about one chain or point set.
#[non_exhaustive]
pub struct Job<'a> {
    /// In the chain's units; it holds for every placement of the chain.
    pub tolerance: f64,
    /// A joint that turns more than this, in radians, is a corner.
    pub corner_angle: f64,
    /// The segments that the target format holds.
    pub kinds: SegmentKinds,
    /// The chain as it entered the pipeline, if earlier stages ran and it can still be told.
    pub original: Option<&'a Chain>,
    /// [`Job::original`] for each master.
    pub(super) originals: Vec<Option<&'a Chain>>,
    pub(super) joints: Option<&'a [RangeInclusive<usize>]>,
    pub(super) log: Log,
}

impl Job<'_> {
    /// Whether the user chose joints with `joint=`.
    pub fn has_chosen_joints(&self) -> bool {
        self.joints.is_some()
    }

    /// Whether to work on the joint where the segment with this index starts. Users know it by the same
    /// number: joint 1 ends the first segment, and joint 0 is the seam of a closed chain.
    pub fn wants_joint(&self, index: usize) -> bool {
        self.joints.is_none_or(|ranges| ranges.iter().any(|range| range.contains(&index)))
    }

    /// Adds a warning or a note. The host puts the chain's name before whatever it is `within`.
    pub fn log(&mut self, diagnostic: Diagnostic) {
        self.log.push(diagnostic);
    }
}

/// A stage's new version of a chain.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Changed {
    /// The new shape: its `segments`, `closed` and `spans`. The host keeps the names and the source.
    pub chain: Chain,
    /// How far it is from the old one. The host measures that if the stage does not say.
    pub deviation: Option<f64>,
}

impl Changed {
    /// A new shape whose deviation is known.
    pub fn measured(chain: Chain, deviation: f64) -> Self {
        Self { chain, deviation: Some(deviation) }
    }
}

impl From<Chain> for Changed {
    fn from(chain: Chain) -> Self {
        Self { chain, deviation: None }
    }
}
