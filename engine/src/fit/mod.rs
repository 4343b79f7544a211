//! `fit`: the fewest G2 segments, from curves, polylines or measured points.

mod corners;
mod count;
mod curve;
mod fallback;
mod outline;
mod run;
mod simplify;
mod straights;
mod symmetry;

use fairline_model::arc::EllipticArc;
use fairline_model::measure::each_joint;
use fairline_model::{Chain, PointSet};
use outline::Outline;
pub(crate) use outline::{corners_of, scatter_of};
use run::{Fitted, Fitter};

use crate::frame::{chain_diameter, diameter};
use crate::{Options, Outcome};

/// Fits after the first, each without the corners that the one before showed to be false.
const MAX_REFITS: usize = 3;

pub(crate) fn fit(chain: &Chain, options: &Options) -> Outcome {
    let is_ellipse = || {
        chain.segments.iter().all(|segment| EllipticArc::of(segment).is_some())
            && each_joint(chain).all(|joint| joint.is_g2())
    };
    if chain.keep_node_count || options.segments.is_none() && is_ellipse() {
        return crate::smooth(chain, options);
    }
    let Some(outline) = Outline::of_chain(chain, options) else { return Outcome::unchanged(chain) };
    let Fitted { segments, deviation } = fit_outline(outline, chain_diameter(chain), options);
    let fitted = Outcome::new(chain, segments, deviation, options);
    let cost = |chain: &Chain| {
        let faults = each_joint(chain).filter(|joint| !joint.is_g2() && joint.turn <= options.corner_angle);
        (faults.count(), chain.segments.len())
    };
    let (faults, count) = cost(&fitted.chain);
    if options.segments.is_some() || faults == 0 && count < chain.segments.len() {
        return fitted;
    }
    // Where the input's own nodes do as well, they stay.
    let smoothed = crate::smooth(chain, options);
    if cost(&smoothed.chain) <= (faults, count) { smoothed } else { fitted }
}

pub(crate) fn fit_points(set: &PointSet, options: &Options) -> Outcome {
    let outline = Outline::of_points(set, options);
    let mut empty = Chain::new(Vec::new(), outline.as_ref().is_some_and(|outline| outline.closed));
    empty.meta = set.meta.clone();
    let fitted =
        outline.map(|outline| fit_outline(outline, diameter(set.points.iter()), options)).unwrap_or_default();
    Outcome::new(&empty, fitted.segments, fitted.deviation, options)
}

fn fit_outline(mut outline: Outline, size: f64, options: &Options) -> Fitted {
    let mut fitted = fit_once(&outline, size, options);
    for _ in 0..MAX_REFITS {
        let chain = Chain::new(fitted.segments, outline.closed);
        let again = outline.drop_false_corners(&chain, options.corner_angle);
        fitted.segments = chain.segments;
        if !again {
            break;
        }
        fitted = fit_once(&outline, size, options);
    }
    if outline.closed {
        let gap = |i: &usize| fitted.segments[*i].start().distance(outline.path[0]);
        let nearest = (0..fitted.segments.len()).min_by(|a, b| gap(a).total_cmp(&gap(b)));
        fitted.segments.rotate_left(nearest.unwrap_or(0));
    }
    fitted
}

fn fit_once(outline: &Outline, size: f64, options: &Options) -> Fitted {
    let fit =
        |options: &Options| symmetry::fit(outline, &Fitter { options, evidence: outline.evidence, size });
    match options.segments {
        Some(count) => count::with_count(count, size, options, fit),
        None => fit(options),
    }
}
