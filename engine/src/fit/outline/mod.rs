//! What `fit` works from: one polyline, with the places where the curve must break or pass.

mod curves;
mod points;
mod polyline;

use fairline_model::measure::each_joint;
use fairline_model::{Chain, Point, Segment};
pub(crate) use points::{corners_of, scatter_of};

use super::run::{Anchor, Fitted, Fitter};
use crate::Options;
use crate::end::End;
use crate::target::Evidence;

/// Points closer than this many tolerances are one point written twice.
const REPEATED: f64 = 1e-4;

/// A vertex at which one run ends and the next begins.
#[derive(Clone, Debug)]
pub(super) struct Cut {
    pub vertex: usize,
    /// What the run before meets here, and what the run after does.
    pub ends: [End; 2],
    /// The input of the run after, if it is G2 as it stands.
    pub good: Option<Good>,
    /// Whether it is a corner only by our reading of noisy points.
    pub guessed: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Good {
    segments: Vec<Segment>,
    /// Whether they must stay, even if fewer would do.
    exact: bool,
}

impl Cut {
    pub fn new(vertex: usize, ends: [End; 2]) -> Self {
        Self { vertex, ends, good: None, guessed: false }
    }
}

pub(super) struct Outline {
    /// A closed outline repeats its first point.
    pub path: Vec<Point>,
    pub closed: bool,
    /// By rising vertex. An open outline has one at each end; a closed one none at its last vertex.
    pub cuts: Vec<Cut>,
    /// By rising vertex.
    pub anchors: Vec<Anchor>,
    pub evidence: Evidence,
    /// The farthest that a vertex has been moved from its point.
    pub deviation: f64,
}

impl Outline {
    /// `None` if the chain has no length.
    pub fn of_chain(chain: &Chain, options: &Options) -> Option<Self> {
        if chain.segments.iter().all(|segment| segment.degree() == 1) {
            Self::of_polyline(chain, options)
        } else {
            Self::of_curves(chain, options)
        }
    }

    pub fn fit(&self, fitter: &Fitter) -> Fitted {
        if self.cuts.is_empty() {
            return fitter.run(&self.path, None, &self.anchors);
        }
        let mut fitted = Fitted { segments: Vec::new(), deviation: self.deviation };
        for (i, cut) in self.cuts.iter().enumerate().take(self.cuts.len() - usize::from(!self.closed)) {
            let run = || self.fit_run(cut, &self.cuts[(i + 1) % self.cuts.len()], fitter);
            fitted.append(match &cut.good {
                Some(Good { segments, exact }) => (!exact && segments.len() > 1)
                    .then(run)
                    .filter(|fewer| fewer.segments.len() < segments.len())
                    .unwrap_or_else(|| Fitted { segments: segments.clone(), deviation: 0.0 }),
                None => run(),
            });
        }
        fitted
    }

    fn fit_run(&self, cut: &Cut, next: &Cut, fitter: &Fitter) -> Fitted {
        let (from, lap) = (cut.vertex, self.path.len() - 1);
        let to = if next.vertex > from { next.vertex } else { next.vertex + lap };
        let wrapped = (to > lap).then(|| [&self.path[from..], &self.path[1..=to - lap]].concat());
        let path = wrapped.as_deref().unwrap_or_else(|| &self.path[from..=to]);
        let (behind, ahead) =
            self.anchors.split_at(self.anchors.partition_point(|anchor| anchor.vertex <= from));
        let shifted = |anchor: &Anchor| Anchor { vertex: (anchor.vertex + lap - from) % lap, ..*anchor };
        let inside = |anchor: &Anchor| (1..to - from).contains(&anchor.vertex);
        let anchors: Vec<_> = ahead.iter().chain(behind).map(shifted).take_while(inside).collect();
        fitter.run(path, Some([cut.ends[1], next.ends[0]]), &anchors)
    }

    /// Drops the guessed corners at which `fitted` hardly turns, and says whether there were any.
    pub fn drop_false_corners(&mut self, fitted: &Chain, corner_angle: f64) -> bool {
        let bits = |point: Point| point.to_array().map(f64::to_bits);
        let kinks = each_joint(fitted).filter(|joint| joint.turn <= corner_angle && !joint.is_g2());
        let kinks: std::collections::BTreeSet<_> = kinks.map(|joint| bits(joint.point())).collect();
        let count = self.cuts.len();
        self.cuts.retain(|cut| !cut.guessed || !kinks.contains(&bits(self.path[cut.vertex])));
        self.cuts.len() < count
    }
}
