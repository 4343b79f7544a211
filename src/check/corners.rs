//! Corners of one document, to be looked for in another.

use fairline_model::measure::{Joint, MAX_KINK, each_joint};
use fairline_model::{Chain, Document, Point, Tolerance};

use super::edges::Edges;

/// Within this share of the corner angle, either reading of a joint is right.
const DOUBT: f64 = 0.05;
/// A chain under this many tolerances across has no corners that could be told from its size.
const SPECK: f64 = 10.0;

/// Places where a document's tangent jumps.
pub(super) struct Corners(Edges);

impl Corners {
    /// The joints of `original` that may be called corners.
    pub fn of_original(original: &Document, corner_angle: f64) -> Self {
        Self::turning_more_than(original, (1.0 - DOUBT) * corner_angle)
    }

    /// Every joint of `document` that is not G1.
    pub fn of_result(document: &Document) -> Self {
        Self::turning_more_than(document, MAX_KINK)
    }

    fn turning_more_than(document: &Document, angle: f64) -> Self {
        let joints = document.chains.iter().flat_map(each_joint).filter(|joint| joint.turn > angle);
        Self(Edges::new(joints.map(|joint| [joint.point(); 2]).collect()))
    }

    pub fn has_one_near(&self, point: Point, reach: f64) -> bool {
        self.0.distance(point) <= reach
    }

    /// The undoubted corners of `chain`, a chain of `original`, that have none of these within the tolerance.
    pub fn missing(
        &self,
        original: &Document,
        chain: &Chain,
        tolerance: Tolerance,
        corner_angle: f64,
    ) -> Vec<Point> {
        let size = chain.size();
        let reach = tolerance.resolve(original.units, size);
        let undoubted = |joint: &Joint| {
            let beside_speck =
                [joint.previous, joint.index].iter().any(|&i| chain.segments[i].reach() < reach);
            joint.turn > ((1.0 + DOUBT) * corner_angle).max(MAX_KINK)
                && !beside_speck
                && size >= SPECK * reach
        };
        let corners = each_joint(chain).filter(undoubted).map(|joint| joint.point());
        corners.filter(|point| !self.has_one_near(*point, reach)).collect()
    }
}
