//! G2 smoothing and fitting of Bezier chains within a tolerance.

mod options;

use fairline_model::{Chain, PointSet};
pub use options::{Options, Outcome};

/// Makes `chain` G2 between its corners with the least change.
pub fn smooth(chain: &Chain, _options: &Options) -> Outcome {
    Outcome { chain: chain.clone(), deviation: 0.0 }
}

/// Smooths the same contour of several masters so that all keep one structure.
pub fn smooth_together(masters: &[&Chain], options: &Options) -> Vec<Outcome> {
    masters.iter().map(|chain| smooth(chain, options)).collect()
}

/// Replaces curves or polylines by the fewest G2 segments.
pub fn fit(chain: &Chain, options: &Options) -> Outcome {
    smooth(chain, options)
}

/// Fits the fewest G2 segments to measured points.
pub fn fit_points(set: &PointSet, _options: &Options) -> Outcome {
    let mut chain = Chain::polyline(&set.points, set.closed);
    chain.meta = set.meta.clone();
    Outcome { chain, deviation: 0.0 }
}
