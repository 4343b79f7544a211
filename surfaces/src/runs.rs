//! Chains as the edges of patches: smooth runs, parameter spans and weights.

use fairline_engine::{Options, fit_points};
use fairline_model::measure::{Joint, MAX_KINK};
use fairline_model::{Chain, Patch, PointSet, Segment, Surface};

/// A segment under this share of its chain's size is a rounding artefact.
pub(crate) const SPECK: f64 = 1e-9;
/// Spans follow the handles only while they stay within this factor of the segments' lengths.
const MAX_SPAN_DRIFT: f64 = 30.0;

/// A segment and the length of its parameter interval.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub(crate) curve: Segment,
    pub(crate) span: f64,
}

impl Piece {
    pub(crate) fn new(curve: Segment) -> Self {
        Self { span: curve.reach(), curve }
    }

    pub(crate) fn part(&self, from: f64, to: f64) -> Self {
        Self { curve: self.curve.part(from, to), span: self.span * (to - from) }
    }
}

pub(crate) fn reversed(pieces: &[Piece]) -> Vec<Piece> {
    pieces.iter().rev().map(|piece| Piece { curve: piece.curve.reversed(), span: piece.span }).collect()
}

/// The curve through measured points.
pub(crate) fn fitted(set: &PointSet, tolerance: f64, corner_angle: f64) -> Chain {
    let mut options = Options::new(tolerance.max(f64::MIN_POSITIVE));
    options.corner_angle = corner_angle;
    fit_points(set, &options).chain
}

/// Whether `chain` ends where it starts, whether or not it says so.
pub(crate) fn ends_meet(chain: &Chain) -> bool {
    let ends = chain.segments.first().zip(chain.segments.last());
    chain.closed
        || ends.is_some_and(|(first, last)| first.start().distance(last.end()) <= SPECK * chain.size())
}

/// The segments that have a length, with end weights of one, and spans over which tangent joints are C1.
pub(crate) fn pieces(chain: &Chain) -> Vec<Piece> {
    let least = SPECK * chain.size();
    let mut pieces: Vec<Piece> = Vec::new();
    for curve in chain.segments.iter().filter(|segment| segment.reach() > least).map(standard) {
        let by_handles = pieces
            .last()
            .map(|before| before.span * curve.jet(0.0)[1].length() / before.curve.jet(1.0)[1].length());
        let drift = curve.reach() / MAX_SPAN_DRIFT..curve.reach() * MAX_SPAN_DRIFT;
        let span = by_handles.filter(|span| drift.contains(span)).unwrap_or(curve.reach());
        pieces.push(Piece { curve, span });
    }
    pieces
}

/// The same curve with end weights of one, so that neighbouring patches agree on the weights of their edge.
fn standard(segment: &Segment) -> Segment {
    let Some(weights) = segment.weights() else { return segment.clone() };
    let degree = segment.degree();
    let scale = |i: usize| weights[0] * (weights[degree] / weights[0]).powf(i as f64 / degree as f64);
    let mut weights: Vec<_> = weights.iter().enumerate().map(|(i, weight)| weight / scale(i)).collect();
    weights[degree] = 1.0;
    Segment::new(segment.points(), Some(&weights)).unwrap_or_else(|| segment.clone())
}

/// Whether the tangent jumps from one segment to the next.
pub(crate) fn is_crease(before: &Segment, after: &Segment) -> bool {
    Joint::between(before, after, 1.0).turn > MAX_KINK
}

/// `items` parted wherever `parts(before, after)`. In a closed list the first run may begin before the start.
pub(crate) fn split<T: Clone>(items: &[T], closed: bool, parts: impl Fn(&T, &T) -> bool) -> Vec<Vec<T>> {
    let mut runs: Vec<_> = items.chunk_by(|before, after| !parts(before, after)).map(<[T]>::to_vec).collect();
    if closed && runs.len() > 1 && !parts(&items[items.len() - 1], &items[0]) {
        let last = runs.pop().unwrap_or_default();
        runs[0].splice(0..0, last);
    }
    runs
}

/// The sheet of straight lines from each piece of `near` to the segment of `far` in the same place.
pub(crate) fn ruled(near: &[Piece], far: &[Piece]) -> Option<Surface> {
    let degree = near.iter().chain(far).map(|piece| piece.curve.degree()).max()?;
    let patch = |(a, b): (&Piece, &Piece)| {
        let rows = [a, b].map(|piece| piece.curve.elevated(degree));
        let points = rows.iter().flat_map(Segment::points).copied().collect();
        Patch::new(degree, 1, points, Some(rows.iter().flat_map(weights).collect()))
    };
    let patches = near.iter().zip(far).map(patch).collect::<Option<_>>()?;
    Some(Surface::new(patches, near.iter().map(|piece| piece.span).collect(), vec![1.0]))
}

/// A weight for each control point.
pub(crate) fn weights(segment: &Segment) -> impl Iterator<Item = f64> {
    (0..=segment.degree()).map(|i| segment.weights().map_or(1.0, |weights| weights[i]))
}
