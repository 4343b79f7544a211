//! Physical properties of sections and solids, summed up the tree of groups as in Schwing and Spangler's
//! SMART system (NASA CR-180686).

mod integrals;
mod moments;

use std::collections::BTreeMap;
use std::ops::Add;

use fairline_model::measure::CORNER_ANGLE;
use fairline_model::surface::{Borders, Shell};
use fairline_model::{Chain, Diagnostic, DiagnosticKind, Document, Log, Segment, Tolerance, Vector};
pub use moments::Moments;

use crate::place;
use crate::ring::{Ring, holes};
use crate::runs::{ends_meet, fitted};

/// The properties of one part, or the sum of several. What a part lacks has an amount of zero.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Measures {
    /// The length of the curves.
    pub length: Moments,
    /// The area within closed curves; negative for a hole. A curve that is not planar is seen along its normal.
    pub section: Moments,
    /// The area of the surfaces.
    pub surface: Moments,
    /// The volume within closed surfaces; negative for a cavity.
    pub volume: Moments,
    /// How many curves are open, and so enclose no area.
    pub open_curves: usize,
    /// How many surfaces are open, and so enclose no volume.
    pub open_surfaces: usize,
}

impl Add for Measures {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            length: self.length + other.length,
            section: self.section + other.section,
            surface: self.surface + other.surface,
            volume: self.volume + other.volume,
            open_curves: self.open_curves + other.open_curves,
            open_surfaces: self.open_surfaces + other.open_surfaces,
        }
    }
}

/// Sheets that are joined along their borders, measured as one part.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Body {
    /// Indices into [`Document::surfaces`].
    pub surfaces: Vec<usize>,
    /// The innermost group that holds them all.
    pub group: Option<usize>,
    /// Their area and volume.
    pub measures: Measures,
}

/// The properties of everything in a document. All lists but the bodies are in the document's order.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Properties {
    /// Of each chain.
    pub chains: Vec<Measures>,
    /// Of the curve through each point set.
    pub point_sets: Vec<Measures>,
    /// The area of each sheet. Volumes belong to bodies.
    pub surfaces: Vec<Measures>,
    /// Of each set of joined sheets.
    pub bodies: Vec<Body>,
    /// Of all that each group holds, at any depth.
    pub groups: Vec<Measures>,
    /// Of the whole document.
    pub total: Measures,
}

/// Measures `document` to about nine digits. Point sets are first fitted within `tolerance`.
///
/// A closed curve within another of the same group and plane is a hole in it. A curve whose ends nearly meet,
/// as at a blunt trailing edge, has the area within the line between them.
pub fn props(document: &Document, tolerance: Tolerance, log: &mut Log) -> Properties {
    let fit = |set: &fairline_model::PointSet| {
        fitted(set, tolerance.resolve(document.units, set.size()), CORNER_ANGLE)
    };
    let fits: Vec<_> = document.point_sets.iter().map(fit).collect();
    let curves: Vec<_> = document.chains.iter().chain(&fits).collect();
    let mut properties = Properties { chains: sections(&curves, log), ..Properties::default() };
    properties.surfaces = vec![Measures::default(); document.surfaces.len()];
    for shell in Borders::new(&document.surfaces).shells() {
        let body = body(document, &shell, &mut properties.surfaces);
        if let Some(opening) = shell.opening {
            let cause = format!("the surface is open at {}, so it has no volume", place(opening));
            let note = Diagnostic::note(DiagnosticKind::Skipped, cause)
                .remedy("loft or sweep with --cap for a solid");
            log.extend(properties.bodies.iter().all(|body| body.measures.open_surfaces == 0).then_some(note));
        }
        properties.bodies.push(body);
    }

    // The last entry stands for what is in no group.
    let top = document.groups.len();
    let mut sums = vec![Measures::default(); top + 1];
    let curves = curves.iter().map(|curve| curve.meta.group).zip(properties.chains.iter().copied());
    for (group, measures) in curves.chain(properties.bodies.iter().map(|body| (body.group, body.measures))) {
        let group = group.map_or(top, |group| group.min(top));
        sums[group] = sums[group] + measures;
    }
    for (index, group) in document.groups.iter().enumerate().rev() {
        let parent = group.parent.filter(|parent| *parent < index).unwrap_or(top);
        sums[parent] = sums[parent] + sums[index];
    }
    properties.total = sums.pop().unwrap_or_default();
    properties.groups = sums;
    properties.point_sets = properties.chains.split_off(document.chains.len());
    properties
}

fn sections(curves: &[&Chain], log: &mut Log) -> Vec<Measures> {
    let ring = |chain: &&Chain| {
        let ring = (!chain.segments.is_empty()).then(|| Ring::along(&chain.segments));
        ring.filter(|ring| ends_meet(chain) || ring.is_loop())
    };
    let rings: Vec<_> = curves.iter().map(ring).collect();
    let mut measures: Vec<_> =
        curves.iter().zip(&rings).map(|(chain, ring)| section(chain, ring.is_some())).collect();
    let mut groups = BTreeMap::<_, (Vec<_>, Vec<_>)>::new();
    for (index, ring) in rings.iter().enumerate() {
        groups.entry(curves[index].meta.group).or_default().extend(ring.iter().map(|ring| (index, ring)));
    }
    for (indices, rings) in groups.values() {
        for (index, _) in indices.iter().zip(holes(rings)).filter(|(_, host)| host.is_some()) {
            measures[*index].section = measures[*index].section * -1.0;
        }
    }
    let blunt = curves.iter().zip(&rings).filter(|(chain, ring)| ring.is_some() && !ends_meet(chain)).count();
    if blunt > 0 {
        let cause = format!("sections closed for their area by a line between their ends: {blunt}");
        log.push(Diagnostic::note(DiagnosticKind::Assumed, cause));
    }
    measures
}

fn section(chain: &Chain, encloses: bool) -> Measures {
    let (Some(first), Some(last)) = (chain.segments.first(), chain.segments.last()) else {
        return Measures::default();
    };
    let start = first.start();
    let (mut length, mut area) = (Moments::about(start), Vector::ZERO);
    for segment in &chain.segments {
        integrals::along(segment, |point, step| {
            length.include(point - start, step.length(), f64::INFINITY);
            area += (point - start).cross(step);
        });
    }
    let mut measures = Measures { length, open_curves: usize::from(!encloses), ..Measures::default() };
    if let (true, Some(centre), Some(normal)) = (encloses, length.centroid(), area.try_normalize()) {
        measures.section = Moments::about(centre);
        for segment in chain.segments.iter().chain([&Segment::line(last.end(), start)]) {
            integrals::along(segment, |point, step| {
                let offset = (point - centre).reject_from_normalized(normal);
                measures.section.include(offset, offset.cross(step).dot(normal) / 2.0, 2.0);
            });
        }
    }
    measures
}

/// Measures `shell`, and enters the area of each of its sheets in `sheets`.
fn body(document: &Document, shell: &Shell, sheets: &mut [Measures]) -> Body {
    let surfaces: Vec<_> = shell.sheets.iter().map(|(index, _)| *index).collect();
    let bounds = document.surfaces[surfaces[0]].bounds();
    let mut measures =
        Measures { open_surfaces: usize::from(shell.opening.is_some()), ..Measures::default() };
    for &(index, flipped) in &shell.sheets {
        for patch in &document.surfaces[index].patches {
            let [area, volume] = integrals::over(patch, bounds.min.midpoint(bounds.max));
            sheets[index].surface = sheets[index].surface + area;
            if shell.opening.is_none() {
                measures.volume = measures.volume + volume * if flipped { -1.0 } else { 1.0 };
            }
        }
        measures.surface = measures.surface + sheets[index].surface;
    }
    let groups = surfaces.iter().map(|index| document.surfaces[*index].meta.group);
    Body { group: groups.reduce(|a, b| common_group(document, a, b)).flatten(), surfaces, measures }
}

fn common_group(document: &Document, a: Option<usize>, b: Option<usize>) -> Option<usize> {
    let (mut a, mut b) = (a?, b?);
    while a != b {
        // A group comes after its parent, so the later of the two cannot be the common one.
        let later = if a > b { &mut a } else { &mut b };
        *later = document.groups.get(*later)?.parent.filter(|parent| parent < later)?;
    }
    Some(a)
}
