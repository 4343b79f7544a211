//! What a run did, in figures.

use fairline_model::measure::{JointClass, each_joint};
use fairline_model::{Chain, Document, Tolerance, Units};
use rayon::prelude::*;
use serde::Serialize;

use crate::{Settings, StageSummary, as_text};

/// What a pipeline did to one document.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The units of the result, if it has any.
    #[serde(serialize_with = "as_text::optional")]
    pub units: Option<Units>,
    /// The tolerance, as it applies to the result.
    #[serde(serialize_with = "as_text::required")]
    pub tolerance: Tolerance,
    /// Chains in the input.
    pub chains_before: usize,
    /// Chains in the result.
    pub chains: usize,
    /// Segments in the input.
    pub segments_before: usize,
    /// Segments in the result.
    pub segments: usize,
    /// Measured points in the input.
    pub points_before: usize,
    /// Point sets in the result.
    pub point_sets: usize,
    /// Surfaces in the result.
    pub surfaces: usize,
    /// The joints of the chosen chains, if any stage ran.
    pub joints: Option<JointCounts>,
    /// The furthest that a curve of the result lies from the input, in the result's units.
    pub deviation: f64,
    /// The largest deviation as a share of that curve's tolerance.
    pub tolerance_used: f64,
    /// Each stage, in order.
    pub stages: Vec<StageSummary>,
}

/// The joints of a result, by class.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct JointCounts {
    /// Smooth joints that lacked G2, and that a stage mended or removed.
    pub mended: usize,
    /// Smooth joints that are not G2.
    pub left: usize,
    /// Joints that are G2.
    pub g2: usize,
    /// Joints that turn more than the corner angle.
    pub corners: usize,
    /// Shallow joints between two lines.
    pub facets: usize,
}

impl Summary {
    pub(super) fn before(document: &Document, settings: &Settings) -> Self {
        let (chains, segments) = (document.chains.len(), segments(document));
        Self {
            units: document.units,
            tolerance: settings.tolerance_for(document),
            chains_before: chains,
            chains,
            segments_before: segments,
            segments,
            points_before: document.point_sets.iter().map(|set| set.points.len()).sum(),
            point_sets: document.point_sets.len(),
            surfaces: document.surfaces.len(),
            joints: None,
            deviation: 0.0,
            tolerance_used: 0.0,
            stages: Vec::new(),
        }
    }

    /// Adds a stage, with its `share` of the tolerance and the joints as it found and left them. Joining
    /// chains makes new joints, so those mended are counted stage by stage.
    pub(super) fn add(
        &mut self,
        stage: StageSummary,
        share: f64,
        Census(before): &Census,
        Census(after): &Census,
    ) {
        let mended = (before.left + before.facets).saturating_sub(after.left + after.facets);
        let earlier = self.joints.map_or(0, |joints| joints.mended);
        self.joints = Some(JointCounts { mended: earlier + mended, ..*after });
        self.deviation += stage.deviation;
        self.tolerance_used += share;
        self.stages.push(stage);
    }

    pub(super) fn after(&mut self, document: &Document, settings: &Settings) {
        (self.units, self.tolerance) = (document.units, settings.tolerance_for(document));
        (self.chains, self.segments) = (document.chains.len(), segments(document));
        (self.point_sets, self.surfaces) = (document.point_sets.len(), document.surfaces.len());
    }
}

fn segments(document: &Document) -> usize {
    document.chains.iter().map(|chain| chain.segments.len()).sum()
}

/// The joints that stages may work on, at one moment.
#[derive(Default)]
pub(super) struct Census(JointCounts);

impl Census {
    pub fn of(document: &Document, settings: &Settings) -> Self {
        let chosen = |(index, chain): &(usize, &Chain)| {
            chain.locked.is_none() && settings.selection.matches(document, *index, &chain.meta)
        };
        let chains = document.chains.par_iter().enumerate().filter(chosen);
        chains
            .map(|(_, chain)| Self::of_chain(chain, settings.corner_angle))
            .reduce(Self::default, Self::plus)
    }

    fn of_chain(chain: &Chain, corner_angle: f64) -> Self {
        let mut counts = JointCounts::default();
        for joint in each_joint(chain) {
            match joint.class(corner_angle) {
                JointClass::G2 => counts.g2 += 1,
                JointClass::Corner => counts.corners += 1,
                JointClass::Facet => counts.facets += 1,
                _ => counts.left += 1,
            }
        }
        Self(counts)
    }

    fn plus(self, Self(other): Self) -> Self {
        let Self(own) = self;
        Self(JointCounts {
            mended: 0,
            left: own.left + other.left,
            g2: own.g2 + other.g2,
            corners: own.corners + other.corners,
            facets: own.facets + other.facets,
        })
    }
}
