//! What the page and the plot both show of a file: its curves, paired and measured.

use std::collections::{HashMap, HashSet};

use fairline_model::{Bounds, Document, Point, Sheets, Surface, Vector};
use rayon::prelude::*;

use super::Subject;
use super::pairing::{Item, pair};
use super::shape::Shape;
use crate::Selection;
use crate::check::ACCURACY;

/// Under a tolerance, curves that lie further apart than this share of their size are not versions of one.
const LIKENESS: f64 = 0.1;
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
    fn empty(index: usize, cell: Option<usize>) -> Self {
        Self { before: Vec::new(), after: None, index, cell, tolerance: None, deviation: None }
    }

    pub fn shapes(&self) -> impl Iterator<Item = Shape<'a>> + Clone + '_ {
        self.after.into_iter().chain(self.before.iter().copied())
    }

    pub fn bounds(&self) -> Bounds {
        self.shapes().map(Shape::bounds).fold(Bounds::EMPTY, Bounds::union)
    }

    /// The deviation in tolerances, if that is more than one beyond doubt.
    pub fn excess(&self) -> Option<f64> {
        Some(self.deviation? / self.tolerance?).filter(|ratio| *ratio > 1.0 + ACCURACY)
    }

    pub fn is_unchanged(&self) -> bool {
        matches!((self.after, &self.before[..]), (Some(after), [before]) if after.is_same_as(*before))
    }

    /// Finds the deviation, and returns whether before and after may be versions of one curve.
    fn measure(&mut self, subject: &Subject) -> bool {
        let Some(after) = self.after.filter(|_| !self.before.is_empty()) else { return true };
        let size =
            self.before.iter().map(|shape| shape.bounds()).fold(Bounds::EMPTY, Bounds::union).diagonal();
        let tolerance = subject.tolerance.map(|tolerance| tolerance.resolve(subject.after.units, size));
        let deviation = after.deviation(&self.before, tolerance.unwrap_or(USUAL_TOLERANCE * size));
        let alike = tolerance.is_none_or(|tolerance| deviation <= LIKENESS * size + 2.0 * tolerance);
        if alike {
            (self.tolerance, self.deviation) =
                (tolerance.filter(|tolerance| *tolerance > 0.0), Some(deviation));
        }
        alike
    }
}

/// The chosen curves. Chosen glyphs come in the order in which they were asked for.
pub(super) fn curves(subject: &Subject) -> Vec<Curve<'_>> {
    let selection = selection(subject);
    let mut curves = paired_curves(subject, &selection);
    if !selection.is_everything() {
        let ranks: HashMap<_, _> = selection.cells(&subject.after).into_iter().zip(0..).collect();
        curves
            .sort_by_key(|curve| curve.cell.and_then(|cell| ranks.get(&cell).copied()).unwrap_or(usize::MAX));
    }
    curves
}

/// All that was built is shown, since the selection has chosen what it was built from.
fn selection(subject: &Subject) -> Selection {
    subject.selection.resolve(&subject.after).ok().filter(|_| !is_built(subject)).unwrap_or_default()
}

/// The curves of the result in order, and then those of the input that have no result.
fn paired_curves<'a>(subject: &'a Subject, selection: &Selection) -> Vec<Curve<'a>> {
    let shown = |document: &Document, item: &Item| {
        item.shape.points().next().is_some() && selection.matches(document, item.index, item.shape.meta())
    };
    let inputs = subject.before.as_ref().map(Item::all).unwrap_or_default();
    let results = Item::all(&subject.after);
    let pairs = pair(&inputs, &results);
    let measured = results.par_iter().zip(pairs).filter(|(result, _)| shown(&subject.after, result));
    let measured = measured.map(|(result, mut originals)| {
        originals.retain(|&index| inputs[index].shape.points().next().is_some());
        let before = originals.iter().map(|&index| inputs[index].shape).collect();
        let mut curve =
            Curve { before, after: Some(result.shape), ..Curve::empty(result.index, result.cell) };
        if !curve.measure(subject) {
            curve.before.clear();
            originals.clear();
        }
        (curve, originals)
    });
    let (mut curves, claimed): (Vec<_>, Vec<_>) = measured.unzip();

    let claimed: HashSet<_> = claimed.into_iter().flatten().collect();
    let cells: HashMap<_, _> = results.iter().map(|result| (&result.glyph, result.cell)).collect();
    let Some(before) = &subject.before else { return curves };
    for (_, input) in
        inputs.iter().enumerate().filter(|(i, input)| !claimed.contains(i) && shown(before, input))
    {
        let cell = cells.get(&input.glyph).copied().flatten();
        // A glyph that the result lacks has no place on its sheet.
        if cell.is_some() || input.cell.is_none() {
            curves.push(Curve { before: vec![input.shape], ..Curve::empty(input.index, cell) });
        }
    }
    curves
}

/// The chosen surfaces of the result, each with its index.
pub(super) fn surfaces(subject: &Subject) -> Vec<(usize, &Surface)> {
    let selection = selection(subject);
    let shown = |(index, surface): &(usize, &Surface)| {
        !surface.patches.is_empty() && selection.matches(&subject.after, *index, &surface.meta)
    };
    subject.after.surfaces.iter().enumerate().filter(shown).collect()
}

/// Whether the result's surfaces were built from curves of the input.
pub(super) fn is_built(subject: &Subject) -> bool {
    subject.before.as_ref().is_some_and(|before| before.surfaces.is_empty())
        && !subject.after.surfaces.is_empty()
}

/// Where the glyphs of some curves go on a sheet. In the document they all lie at one origin.
pub(super) struct Tiling(HashMap<usize, Vector>);

impl Tiling {
    pub fn of(document: &Document, curves: &[Curve]) -> Self {
        let (mut order, mut boxes) = (Vec::new(), HashMap::new());
        for curve in curves {
            let Some(group) = curve.cell else { continue };
            let frame = document.groups[group].cell.as_ref().map_or(Bounds::EMPTY, |cell| cell.frame);
            let bounds = boxes.entry(group).or_insert_with(|| {
                order.push(group);
                frame
            });
            *bounds = bounds.union(curve.bounds());
        }
        let offsets = Sheets::offsets(&order.iter().map(|group| boxes[group]).collect::<Vec<_>>());
        Self(order.into_iter().zip(offsets).collect())
    }

    pub fn offset(&self, cell: Option<usize>) -> Option<Vector> {
        self.0.get(&cell?).copied()
    }

    /// The control points of `curves` and `surfaces`, as they are drawn.
    pub fn points(&self, curves: &[Curve], surfaces: &[(usize, &Surface)]) -> Vec<Point> {
        let of_curves = curves.iter().flat_map(|curve| {
            let offset = self.offset(curve.cell).unwrap_or_default();
            curve.shapes().flat_map(Shape::points).map(move |point| point + offset)
        });
        let patches = surfaces.iter().flat_map(|(_, surface)| &surface.patches);
        of_curves.chain(patches.flat_map(|patch| patch.points()).copied()).collect()
    }
}
