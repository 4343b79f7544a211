//! What the page and the plot both show of a file: its curves, paired and measured.

use std::collections::BTreeMap;

use fairline_model::{Bounds, Document, Meta, Point, Sheets, Vector};
use rayon::prelude::*;

use super::Subject;
use super::pairing::pair;
use super::shape::Shape;

/// Deviations are measured to this share of the tolerance.
const ACCURACY: f64 = 0.003;
/// Stands in for a tolerance where there is none, as a share of the curve's size.
const USUAL_TOLERANCE: f64 = 1e-4;

/// One curve of a run. A stage may have removed it, or made it from several or from none.
pub(super) struct Curve<'a> {
    pub before: Vec<Shape<'a>>,
    pub after: Option<Shape<'a>>,
    /// Its index among the result's chains or point sets or, if it has no result, among the input's.
    pub index: usize,
    /// The result's group that is the glyph in which it lies.
    pub cell: Option<usize>,
    pub tolerance: Option<f64>,
    pub deviation: Option<f64>,
}

impl<'a> Curve<'a> {
    pub fn shapes(&self) -> impl Iterator<Item = Shape<'a>> + Clone + '_ {
        self.after.into_iter().chain(self.before.iter().copied())
    }

    pub fn bounds(&self) -> Bounds {
        self.shapes().map(Shape::bounds).fold(Bounds::EMPTY, Bounds::union)
    }

    /// The deviation in tolerances, if that is more than one beyond doubt.
    pub fn excess(&self) -> Option<f64> {
        Some(self.deviation? / self.tolerance?).filter(|ratio| *ratio > 1.0 + 3.0 * ACCURACY)
    }

    fn measure(&mut self, subject: &Subject) {
        let Some(after) = self.after.filter(|_| !self.before.is_empty()) else { return };
        let size =
            self.before.iter().map(|shape| shape.bounds()).fold(Bounds::EMPTY, Bounds::union).diagonal();
        let tolerance = subject.tolerance.map(|tolerance| tolerance.resolve(subject.after.units, size));
        self.tolerance = tolerance.filter(|tolerance| *tolerance > 0.0);
        let accuracy = ACCURACY * self.tolerance.unwrap_or(USUAL_TOLERANCE * size);
        self.deviation = Some(after.deviation(&self.before, accuracy));
    }
}

/// The result's curves in order, and then those of the input that have no result.
pub(super) fn curves(subject: &Subject) -> Vec<Curve<'_>> {
    let drawable = |(_, shape): &(usize, Shape)| shape.points().next().is_some();
    let before = subject.before.as_ref().map(Shape::all).unwrap_or_default();
    let after = Shape::all(&subject.after);
    let [inputs, results] = [&before, &after].map(|side| side.iter().map(|item| item.1).collect::<Vec<_>>());
    let curve = |index, before, after: Option<_>| {
        let cell = after.and_then(|shape| cell_of(&subject.after, Shape::meta(shape)));
        Curve { before, after, index, cell, tolerance: None, deviation: None }
    };
    let mut unclaimed: Vec<_> = before.into_iter().map(|item| Some(item).filter(drawable)).collect();
    let mut curves = Vec::new();
    for (result, originals) in after.into_iter().zip(pair(&inputs, &results)).filter(|item| drawable(&item.0))
    {
        let originals = originals.into_iter().filter_map(|index| Some(unclaimed[index].take()?.1));
        curves.push(curve(result.0, originals.collect(), Some(result.1)));
    }
    curves.extend(unclaimed.into_iter().flatten().map(|(index, shape)| curve(index, vec![shape], None)));
    curves.par_iter_mut().for_each(|curve| curve.measure(subject));
    curves
}

fn cell_of(document: &Document, meta: &Meta) -> Option<usize> {
    let parent = |index: &usize| document.groups.get(*index)?.parent.filter(|parent| parent < index);
    let is_cell = |index: &usize| document.groups.get(*index).is_some_and(|group| group.cell.is_some());
    std::iter::successors(meta.group, parent).find(is_cell)
}

/// Where the glyphs of some curves go on a sheet. In the document they all lie at one origin.
pub(super) struct Tiling(BTreeMap<usize, Vector>);

impl Tiling {
    pub fn of(document: &Document, curves: &[Curve]) -> Self {
        let mut boxes = BTreeMap::new();
        for curve in curves {
            let Some(group) = curve.cell else { continue };
            let frame = document.groups[group].cell.as_ref().map_or(Bounds::EMPTY, |cell| cell.frame);
            let bounds = boxes.entry(group).or_insert(frame);
            *bounds = bounds.union(curve.bounds());
        }
        let offsets = Sheets::offsets(&boxes.values().copied().collect::<Vec<_>>());
        Self(boxes.into_keys().zip(offsets).collect())
    }

    pub fn offset(&self, cell: Option<usize>) -> Option<Vector> {
        self.0.get(&cell?).copied()
    }

    /// The control points of `curves` and of the document's surfaces, as they are drawn.
    pub fn points(&self, document: &Document, curves: &[Curve]) -> Vec<Point> {
        let of_curves = curves.iter().flat_map(|curve| {
            let offset = self.offset(curve.cell).unwrap_or_default();
            curve.shapes().flat_map(Shape::points).map(move |point| point + offset)
        });
        let patches = document.surfaces.iter().flat_map(|surface| &surface.patches);
        of_curves.chain(patches.flat_map(|patch| patch.points()).copied()).collect()
    }
}
