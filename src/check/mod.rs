//! The continuity of every joint, and the distance from an original.

mod compare;
mod corners;
mod distance;
mod edges;
mod joint;
mod samples;
mod seam;

pub use compare::Comparison;
pub(crate) use compare::in_units_of;
pub(crate) use distance::{ACCURACY, chain_deviation, distance};
use fairline_model::measure::each_joint;
use fairline_model::surface::{Seam, seams};
use fairline_model::{Chain, Document, Result, Tolerance, Units};
pub use joint::{Class, JointCheck, Ratios};
use rayon::prelude::*;
pub use seam::SeamCheck;
use serde::Serialize;

use self::corners::Corners;
use crate::{Settings, as_text, describe};

/// What to check besides the settings of a run.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct CheckOptions<'a> {
    /// The document to measure the deviation from. A bare tolerance is in its units.
    pub against: Option<&'a Document>,
    /// Whether shallow joints between two lines are faults, as they are after `fit`.
    pub polylines: bool,
    /// Whether [`ChainCheck::joints`] holds every joint, and not just the faults.
    pub all_joints: bool,
}

/// The findings for one document.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// The document's units, if it has any.
    #[serde(serialize_with = "as_text::optional")]
    pub units: Option<Units>,
    /// The segments of the chosen chains.
    pub segments: usize,
    /// Their joints, by class.
    pub joint_counts: ClassCounts,
    /// The chosen chains.
    pub chains: Vec<ChainCheck>,
    /// The seams of the chosen surfaces, by class.
    pub seam_counts: ClassCounts,
    /// Their faults or, with [`CheckOptions::all_joints`], all of them.
    pub seams: Vec<SeamCheck>,
    /// How it differs from the original, if one was given.
    pub against: Option<Comparison>,
}

/// Joints or seams by [`Class`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ClassCounts {
    /// Those of any class that are faults.
    pub faults: usize,
    /// [`Class::Gap`].
    pub gaps: usize,
    /// [`Class::Corner`].
    pub corners: usize,
    /// [`Class::Facet`].
    pub facets: usize,
    /// [`Class::Kink`].
    pub kinks: usize,
    /// [`Class::G1`].
    pub g1: usize,
    /// [`Class::G2`].
    pub g2: usize,
    /// Those joints of [`Class::G2`] that are C2 as well.
    pub c2: usize,
}

/// The findings for one chain.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ChainCheck {
    /// Its place among the document's chains, from 1.
    pub number: usize,
    /// Its name, if it has one.
    pub name: Option<String>,
    /// As messages name it.
    pub description: String,
    /// Whether it is a loop.
    pub closed: bool,
    /// How many segments it has.
    pub segments: usize,
    /// Its faults or, with [`CheckOptions::all_joints`], all its joints.
    pub joints: Vec<JointCheck>,
}

impl Check {
    /// Checks the chosen parts of `document`.
    pub fn of(document: &Document, settings: &Settings, options: CheckOptions) -> Result<Self> {
        let selection = settings.selection.resolve(document)?;
        let (original, tolerance) = match options.against {
            Some(original) => {
                (in_units_of(document, original), compare::tolerance(document, original, settings))
            }
            None => (Default::default(), settings.tolerance_for(document)),
        };
        let corners = Corners::of_original(&original, settings.corner_angle);
        let checker =
            Checker { document, tolerance, corner_angle: settings.corner_angle, corners: &corners, options };
        let chosen = |(index, chain): &(usize, &Chain)| selection.matches(document, *index, &chain.meta);
        let (chains, counts): (Vec<_>, Vec<_>) = document
            .chains
            .par_iter()
            .enumerate()
            .filter(chosen)
            .map(|(index, chain)| checker.chain(index, chain))
            .unzip();
        let chosen = |seam: &Seam| {
            seam.surfaces.iter().any(|&i| selection.matches(document, i, &document.surfaces[i].meta))
        };
        let seams = seams(&document.surfaces).into_iter().filter(chosen);
        let mut seams: Vec<_> =
            seams.map(|seam| SeamCheck::of(document, seam, settings.corner_angle)).collect();
        let mut seam_counts = ClassCounts::default();
        seams.iter().for_each(|seam| seam_counts.count(seam.class, seam.fault));
        seams.retain(|seam| seam.fault || options.all_joints);
        let compare = |_| Comparison::of(&original, document, tolerance, settings);
        Ok(Self {
            units: document.units,
            segments: chains.iter().map(|chain| chain.segments).sum(),
            joint_counts: counts.into_iter().fold(ClassCounts::default(), ClassCounts::plus),
            chains,
            seam_counts,
            seams,
            against: options.against.map(compare).transpose()?,
        })
    }

    /// Whether nothing is at fault.
    pub fn passed(&self) -> bool {
        self.joint_counts.faults + self.seam_counts.faults == 0
            && self.against.as_ref().is_none_or(Comparison::passed)
    }
}

struct Checker<'a> {
    document: &'a Document,
    tolerance: Tolerance,
    corner_angle: f64,
    corners: &'a Corners,
    options: CheckOptions<'a>,
}

impl Checker<'_> {
    fn chain(&self, index: usize, chain: &Chain) -> (ChainCheck, ClassCounts) {
        let size = chain.size();
        let tolerance = self.tolerance.resolve(self.document.units, size);
        let (mut joints, mut counts) = (Vec::new(), ClassCounts::default());
        for joint in each_joint(chain) {
            let mut found = JointCheck::of(chain, size, &joint, self.corner_angle, tolerance);
            // A corner of the original is still one if it has opened to just under the corner angle.
            if matches!(found.class, Class::Kink | Class::Facet)
                && self.corners.has_one_near(joint.point(), tolerance)
            {
                found.class = Class::Corner;
            }
            found.fault = matches!(found.class, Class::Gap | Class::Kink | Class::G1)
                || found.class == Class::Facet && self.options.polylines;
            counts.count(found.class, found.fault);
            counts.c2 += usize::from(found.c2);
            if found.fault || self.options.all_joints {
                joints.push(found);
            }
        }
        let check = ChainCheck {
            number: index + 1,
            name: chain.meta.name.clone(),
            description: describe(self.document, "chain", index, &chain.meta),
            closed: chain.closed,
            segments: chain.segments.len(),
            joints,
        };
        (check, counts)
    }
}

impl ClassCounts {
    /// All of them.
    pub fn total(&self) -> usize {
        self.gaps + self.corners + self.facets + self.kinks + self.g1 + self.g2
    }

    fn count(&mut self, class: Class, fault: bool) {
        *match class {
            Class::Gap => &mut self.gaps,
            Class::Corner => &mut self.corners,
            Class::Facet => &mut self.facets,
            Class::Kink => &mut self.kinks,
            Class::G1 => &mut self.g1,
            Class::G2 => &mut self.g2,
        } += 1;
        self.faults += usize::from(fault);
    }

    fn plus(self, other: Self) -> Self {
        Self {
            faults: self.faults + other.faults,
            gaps: self.gaps + other.gaps,
            corners: self.corners + other.corners,
            facets: self.facets + other.facets,
            kinks: self.kinks + other.kinks,
            g1: self.g1 + other.g1,
            g2: self.g2 + other.g2,
            c2: self.c2 + other.c2,
        }
    }
}
