//! Stand-ins for segments that a target format cannot hold.

use crate::arc::EllipticArc;
use crate::{Point, Segment};

/// Halving ten times shrinks a smooth segment's error by 1e-12, beyond any useful tolerance.
const MAX_HALVINGS: usize = 10;
/// The error of a Hermite cubic has one or two humps; this many samples find them to a few percent.
const ERROR_SAMPLES: usize = 16;

/// The segments that a format holds exactly.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SegmentKinds {
    /// Any degree, rational or not.
    #[default]
    Any,
    /// Polynomials up to cubics, and arcs of ellipses.
    CubicsAndArcs,
    /// Polynomials up to cubics.
    Cubics,
}

impl SegmentKinds {
    /// Whether `segment` is one of these.
    pub fn holds(self, segment: &Segment) -> bool {
        let cubic = segment.degree() <= 3 && segment.weights().is_none();
        match self {
            Self::Any => true,
            Self::CubicsAndArcs => cubic || EllipticArc::of(segment).is_some(),
            Self::Cubics => cubic,
        }
    }
}

impl Segment {
    /// Cubics within `tolerance` of this segment, with the same ends and end tangents. A polynomial of
    /// degree three or less gives one, exactly.
    pub fn to_cubics(&self, tolerance: f64) -> Vec<[Point; 4]> {
        if let Some(cubic) = self.as_cubic() {
            return vec![cubic];
        }
        let mut cubics = Vec::new();
        let mut pending = vec![(0.0, 1.0, 0)];
        while let Some((from, to, depth)) = pending.pop() {
            let ([a, da, _], [b, db, _]) = (self.jet(from), self.jet(to));
            let third = (to - from) / 3.0;
            let points = [a, a + da * third, b - db * third, b];
            let cubic = Segment::cubic(points);
            let error = |i: usize| {
                let t = i as f64 / ERROR_SAMPLES as f64;
                cubic.at(t).distance(self.at(from + (to - from) * t))
            };
            if depth == MAX_HALVINGS || (1..ERROR_SAMPLES).all(|i| error(i) <= 0.9 * tolerance) {
                cubics.push(points);
            } else {
                let middle = 0.5 * (from + to);
                pending.extend([(middle, to, depth + 1), (from, middle, depth + 1)]);
            }
        }
        cubics
    }
}
