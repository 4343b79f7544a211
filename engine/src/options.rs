//! What the caller asks of the engine, and what it gets back.

use fairline_model::measure::CORNER_ANGLE;
use fairline_model::{Chain, Segment, SegmentKinds};

/// The finest tolerance, as a share of a chain's size, that polylines of bounded length can verify.
const FINEST: f64 = 1e-8;
/// A tolerance over this share of a chain's size is not used up: the shape would be lost.
const COARSEST: f64 = 0.05;

/// Settings for smoothing and fitting.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// How far the result may stray, in the chain's units. A bound, not an estimate.
    pub tolerance: f64,
    /// A joint that turns more than this, in radians, is a corner.
    pub corner_angle: f64,
    /// How much even curvature counts against closeness; 1 is the usual balance and 0 ignores it.
    pub fairness: f64,
    /// Fitting only: this many segments, as close as they get, instead of as few as the tolerance allows.
    pub segments: Option<usize>,
    /// Makes new curves C2 over their [`Chain::spans`], for receivers that want single knots.
    pub c2: bool,
    /// Keeps arcs of circles and ellipses exact: like a line, an arc gives up only its ends.
    pub keep_arcs: bool,
    /// The segments that the result may hold. Others are replaced by cubics.
    pub kinds: SegmentKinds,
    /// Smoothing only: mends just the joints with these indices, each that of the segment which starts there.
    pub joints: Option<Vec<usize>>,
    /// Keeps the ratio of the two handles at each slanted node, on which interpolating masters relies.
    pub(crate) keep_balance: bool,
}

impl Options {
    /// The usual settings for `tolerance`.
    pub fn new(tolerance: f64) -> Self {
        Self {
            tolerance,
            corner_angle: CORNER_ANGLE,
            fairness: 1.0,
            segments: None,
            c2: false,
            keep_arcs: false,
            kinds: SegmentKinds::Any,
            joints: None,
            keep_balance: false,
        }
    }

    /// These options for a chain of the given size; `None` if nothing can be done within their tolerance.
    pub(crate) fn for_size(&self, size: f64) -> Option<Self> {
        let workable = size > 0.0 && size.is_finite() && self.tolerance >= FINEST * size;
        workable.then(|| Self {
            tolerance: self.tolerance.min(COARSEST * size),
            fairness: self.fairness.max(0.0),
            ..self.clone()
        })
    }
}

/// A smoothed or fitted chain. [`joints`](fairline_model::measure::joints) names any joint left unmended.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The result, with the input's names and source. Segments that did not change are the same to the bit.
    pub chain: Chain,
    /// The largest distance to the input, either way; for a point set, from a point to the curve.
    pub deviation: f64,
}

impl Outcome {
    pub(crate) fn unchanged(chain: &Chain) -> Self {
        Self { chain: chain.clone(), deviation: 0.0 }
    }

    pub(crate) fn new(input: &Chain, segments: Vec<Segment>, deviation: f64, options: &Options) -> Self {
        if segments == input.segments {
            return Self::unchanged(input);
        }
        let mut chain = input.with_segments(segments);
        chain.spans = options.c2.then(|| crate::pieces::spans(&chain.segments, options.corner_angle));
        Self { chain, deviation }
    }
}
