//! How far the curves of two documents lie from each other.
//!
//! A curve is measured against its partner where it has one. Where curves were joined, split or reordered,
//! it is measured against everything on the other side.

use std::collections::HashMap;

use fairline_model::measure::{Polyline, deviation, flatten};
use fairline_model::{Bounds, Chain, Document, Meta, Point, PointSet, Segment, Tolerance, surface};
use rayon::prelude::*;

use super::edges::Edges;
use super::samples::farthest_from_samples;

/// Deviations are measured to this share of the tolerance.
pub(crate) const ACCURACY: f64 = 0.005;
/// However small the tolerance, this share of a curve's size bounds the points that measuring takes.
const FINEST: f64 = 1e-9;
/// Curves whose boxes differ by more than this share of their size are not versions of each other.
const LIKENESS: f64 = 0.1;
/// Long chains that keep their nodes are measured in runs of this many segments, to bound the memory.
const RUN: usize = 1024;
/// A run is measured against its own segments and this many more at each end, as nodes may have slid.
const OVERLAP: usize = 4;

/// The distance between two documents.
#[derive(Default)]
pub(crate) struct Distance {
    pub deviation: f64,
    pub tolerance_used: f64,
    /// The curves beyond the tolerance, and how far away they lie.
    pub beyond: Vec<(Part, f64)>,
    /// Closed chains of the original whose partners are open.
    pub opened: Vec<usize>,
}

/// What was measured. An index is that of a chain or, counting on after them, of a point set.
#[derive(Clone, Copy)]
pub(crate) enum Part {
    Original(usize),
    Result(usize),
    Surfaces,
}

#[derive(Clone, Copy)]
enum Shape<'a> {
    Curve(&'a Chain),
    Points(&'a PointSet),
}

/// The largest distance from either chain to the other.
pub(crate) fn chain_deviation(a: &Chain, b: &Chain, tolerance: f64) -> f64 {
    let accuracy = accuracy(tolerance, a.size());
    let (a, b) = (&a.segments[..], &b.segments[..]);
    if a.len() != b.len() || a.len() <= RUN {
        return deviation(a, b, accuracy);
    }
    let one_way = |from: &[Segment], to: &[Segment], start: usize| {
        let (run, around) = (
            start..to.len().min(start + RUN),
            start.saturating_sub(OVERLAP)..to.len().min(start + RUN + OVERLAP),
        );
        let step = accuracy / 3.0;
        Polyline::new(flatten(&to[around], step)).farthest_of_path(&flatten(&from[run], step), 0.0, step)
    };
    let starts = (0..a.len()).into_par_iter().step_by(RUN);
    starts.map(|start| one_way(a, b, start).max(one_way(b, a, start))).reduce(|| 0.0, f64::max)
}

fn accuracy(tolerance: f64, size: f64) -> f64 {
    (ACCURACY * tolerance).max(FINEST * size)
}

/// Measures both ways between curves, and from measured points to a curve. Both have the same units.
pub(crate) fn distance(original: &Document, result: &Document, tolerance: Tolerance) -> Distance {
    let (old, new) = (shapes(original), shapes(result));
    let allowed = |shape: Shape| tolerance.resolve(result.units, shape.bounds().diagonal());
    let fonts =
        [original, result].iter().all(|document| document.groups.iter().any(|group| group.cell.is_some()));
    let paired = |(i, j): (usize, usize)| {
        old[i].is_like(new[j], allowed(old[i])).then(|| (i, j, old[i].deviation(new[j], allowed(old[i]))))
    };
    let pairs: Vec<_> =
        partners((original, &old), (result, &new), fonts).into_par_iter().filter_map(paired).collect();
    // Partners that lie apart may be cut differently from one drawing. Glyphs overlap, and so make no drawing.
    let (settled, apart): (Vec<_>, Vec<_>) =
        pairs.into_iter().partition(|&(i, _, deviation)| fonts || deviation <= allowed(old[i]));
    let (mut old_far, mut new_far) = (vec![None; old.len()], vec![None; new.len()]);
    let mut found = Distance::default();
    for &(i, j, deviation) in &settled {
        (old_far[i], new_far[j]) = (Some(deviation), Some(0.0));
        if matches!((old[i], new[j]), (Shape::Curve(a), Shape::Curve(b)) if a.closed && !b.closed) {
            found.opened.push(i);
        }
    }
    let mut old_far = measure_loose(&old, old_far, &new, allowed);
    let mut new_far = measure_loose(&new, new_far, &old, allowed);
    for &(i, j, deviation) in &apart {
        old_far[i] = old_far[i].max(std::mem::take(&mut new_far[j])).min(deviation);
    }
    for (shapes, far, part) in
        [(&old, old_far, Part::Original as fn(usize) -> Part), (&new, new_far, Part::Result)]
    {
        far.into_iter()
            .enumerate()
            .for_each(|(i, deviation)| found.add(part(i), deviation, allowed(shapes[i])));
    }
    found
}

/// How far each of `shapes` lies from all of `others` together, unless that is `known`.
fn measure_loose(
    shapes: &[Shape],
    known: Vec<Option<f64>>,
    others: &[Shape],
    allowed: impl Fn(Shape) -> f64 + Sync,
) -> Vec<f64> {
    // Between measured points a curve is free, so it is not held to their polygon.
    let free = others.iter().any(|other| matches!(other, Shape::Points(_)));
    let is_loose = |i: usize| known[i].is_none() && (!free || matches!(shapes[i], Shape::Points(_)));
    let step = |shape: Shape| accuracy(allowed(shape), shape.bounds().diagonal()) / 3.0;
    let others = if (0..shapes.len()).any(is_loose) { others } else { &[] };
    let edges = Edges::new(others.iter().flat_map(|other| other.edges(step(*other))).collect());
    let measure = |i: usize| match is_loose(i) {
        true => shapes[i].farthest_from(&edges, step(shapes[i])),
        false => known[i].unwrap_or(0.0),
    };
    (0..shapes.len()).into_par_iter().map(measure).collect()
}

/// Measures from each curve and point set of `sections` to the surfaces of `result`. Both have the same units.
pub(super) fn distance_to_surfaces(sections: &Document, result: &Document, tolerance: Tolerance) -> Distance {
    let measure = |shape: Shape| {
        let size = shape.bounds().diagonal();
        let allowed = tolerance.resolve(result.units, size);
        let accuracy = accuracy(allowed, size);
        (surface::farthest_of_points(&shape.path(accuracy), &result.surfaces, accuracy), allowed)
    };
    let measured: Vec<_> = shapes(sections).into_par_iter().map(measure).collect();
    let mut found = Distance::default();
    for (index, (deviation, allowed)) in measured.into_iter().enumerate() {
        found.add(Part::Original(index), deviation, allowed);
    }
    found
}

impl Distance {
    pub fn add(&mut self, part: Part, deviation: f64, tolerance: f64) {
        self.deviation = self.deviation.max(deviation);
        // A single point has no size, and so no share of one.
        if tolerance > 0.0 {
            self.tolerance_used = self.tolerance_used.max(deviation / tolerance);
            if deviation > (1.0 + ACCURACY) * tolerance {
                self.beyond.push((part, deviation));
            }
        }
    }
}

fn shapes(document: &Document) -> Vec<Shape<'_>> {
    document.chains.iter().map(Shape::Curve).chain(document.point_sets.iter().map(Shape::Points)).collect()
}

/// By glyph in fonts, whose glyphs overlap and may change their order; otherwise by position in the file.
fn partners<'a>(
    old: (&'a Document, &[Shape]),
    new: (&'a Document, &[Shape]),
    fonts: bool,
) -> Vec<(usize, usize)> {
    let keys = |(document, shapes): (&'a Document, &[Shape])| -> Vec<(Option<&'a str>, usize)> {
        let mut counts = HashMap::new();
        let key = |shape: &Shape| {
            let glyph = document
                .lineage(shape.meta().group)
                .next()
                .filter(|_| fonts)
                .map(|group| group.name.as_str());
            (glyph, *counts.entry(glyph).and_modify(|count| *count += 1).or_insert(0))
        };
        shapes.iter().map(key).collect()
    };
    let positions: HashMap<_, _> = keys(new).into_iter().zip(0..).collect();
    keys(old).iter().enumerate().filter_map(|(i, key)| Some((i, *positions.get(key)?))).collect()
}

impl<'a> Shape<'a> {
    fn meta(self) -> &'a Meta {
        match self {
            Self::Curve(chain) => &chain.meta,
            Self::Points(set) => &set.meta,
        }
    }

    fn bounds(self) -> Bounds {
        match self {
            Self::Curve(chain) => chain.bounds(),
            Self::Points(set) => set.bounds(),
        }
    }

    /// The polyline within `flatness` of a curve, or through the points.
    fn path(self, flatness: f64) -> Vec<Point> {
        match self {
            Self::Curve(chain) => chain.flatten(flatness),
            Self::Points(set) => {
                set.points.iter().chain(set.points.first().filter(|_| set.closed)).copied().collect()
            }
        }
    }

    fn edges(self, flatness: f64) -> Vec<[Point; 2]> {
        let path = self.path(flatness);
        path.iter().zip(path.iter().skip(1).chain(path.last())).map(|(a, b)| [*a, *b]).collect()
    }

    fn is_like(self, other: Self, tolerance: f64) -> bool {
        let slack = LIKENESS * self.bounds().diagonal();
        let [a, b] = [self, other].map(|shape| Bounds::of(shape.path(0.1 * slack)));
        a.min.distance(b.min).max(a.max.distance(b.max)) <= slack + 2.0 * tolerance
    }

    fn deviation(self, other: Self, tolerance: f64) -> f64 {
        let step = accuracy(tolerance, self.bounds().diagonal()) / 3.0;
        let from_points =
            |set: &PointSet, to: Self| Polyline::new(to.path(step)).farthest_of_points(&set.points);
        match (self, other) {
            (Self::Curve(a), Self::Curve(b)) => chain_deviation(a, b, tolerance),
            (Self::Points(set), Self::Points(samples)) => farthest_from_samples(&set.points, samples, step),
            (Self::Points(set), to) | (to, Self::Points(set)) => from_points(set, to),
        }
    }

    fn farthest_from(self, edges: &Edges, accuracy: f64) -> f64 {
        match self {
            Self::Curve(chain) => edges.farthest_of_path(&chain.flatten(accuracy), accuracy),
            Self::Points(set) => set.points.iter().map(|point| edges.distance(*point)).fold(0.0, f64::max),
        }
    }
}
