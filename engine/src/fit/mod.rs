//! `fit`: the fewest G2 segments, from curves, polylines or measured points.

mod blends;
mod corners;
mod count;
mod outline;
mod run;
mod simplify;
mod straights;
mod symmetry;

use fairline_model::measure::each_joint;
use fairline_model::{Chain, PointSet};
use outline::Outline;
pub(crate) use outline::corners_of;
use run::{Fitted, Fitter};

use crate::{Options, Outcome};

pub(crate) fn fit(chain: &Chain, options: &Options) -> Outcome {
    if chain.keep_node_count {
        return crate::smooth(chain, options);
    }
    let Some(outline) = Outline::of_chain(chain, options) else { return Outcome::unchanged(chain) };
    let fitted = fit_outline(&outline, chain.size(), options);
    let good_already = || {
        !options.c2
            && chain.segments.iter().all(|segment| options.kinds.holds(segment))
            && each_joint(chain).all(|joint| joint.is_g2() || joint.turn > options.corner_angle)
    };
    let exact = || options.keep_arcs && chain.segments.iter().all(|segment| segment.weights().is_some());
    if options.segments.is_none()
        && (fitted.segments.len() >= chain.segments.len() || exact())
        && good_already()
    {
        return Outcome::unchanged(chain);
    }
    Outcome::new(chain, fitted.segments, fitted.deviation, options)
}

pub(crate) fn fit_points(set: &PointSet, options: &Options) -> Outcome {
    let outline = Outline::of_points(set, options);
    let mut empty = Chain::new(Vec::new(), outline.as_ref().is_some_and(|outline| outline.closed));
    empty.meta = set.meta.clone();
    let fitted = outline.map(|outline| fit_outline(&outline, set.size(), options)).unwrap_or_default();
    Outcome::new(&empty, fitted.segments, fitted.deviation, options)
}

fn fit_outline(outline: &Outline, size: f64, options: &Options) -> Fitted {
    let fit =
        |options: &Options| symmetry::fit(outline, &Fitter { options, evidence: outline.evidence, size });
    let mut fitted = match options.segments {
        Some(count) => count::with_count(count, size, options, fit),
        None => fit(options),
    };
    if outline.closed {
        let gap = |i: &usize| fitted.segments[*i].start().distance(outline.path[0]);
        let nearest = (0..fitted.segments.len()).min_by(|a, b| gap(a).total_cmp(&gap(b)));
        fitted.segments.rotate_left(nearest.unwrap_or(0));
    }
    fitted
}
