//! G2 smoothing and fitting of Bezier chains within a tolerance.
//!
//! A chain is cut into stretches between corners, lines and joints that are good already. Each stretch
//! becomes a cubic spline whose nodes are chosen by `search` and shaped by `solver`, and is then measured
//! against the input by the code behind `fairline check`. What fails that measure is not used.
//!
//! ```
//! use fairline_engine::{Options, smooth};
//! use fairline_model::{Chain, Point, Segment, measure};
//!
//! // A line runs into a curve, and the curvature jumps where they meet.
//! let p = |x, y| Point::new(x, y, 0.0);
//! let line = Segment::line(p(0.0, 0.0), p(100.0, 0.0));
//! let curve = Segment::cubic([p(100.0, 0.0), p(128.0, 0.0), p(150.0, 22.0), p(150.0, 50.0)]);
//! let outcome = smooth(&Chain::new(vec![line, curve], false), &Options::new(0.1));
//! assert!(outcome.deviation <= 0.1);
//! assert!(measure::joints(&outcome.chain).iter().all(measure::Joint::is_g2));
//! ```

mod cloud;
mod cubic;
mod end;
mod fit;
mod flaws;
mod frame;
mod guide;
mod lobes;
mod options;
mod pieces;
mod search;
mod smooth;
mod solver;
mod spline;
mod stretch;
mod target;
mod tips;

use fairline_model::{Chain, PointSet};
use frame::{chain_diameter, diameter};
pub use options::{Options, Outcome};

/// Makes `chain` G2 between its corners with the least change.
pub fn smooth(chain: &Chain, options: &Options) -> Outcome {
    options
        .for_size(chain_diameter(chain))
        .map_or_else(|| Outcome::unchanged(chain), |options| smooth::smooth(chain, &options))
}

/// Smooths the same contour of several masters so that all keep one structure: as many segments, of the same
/// degrees. Masters that differ in that already are smoothed one by one.
pub fn smooth_together(masters: &[&Chain], options: &Options) -> Vec<Outcome> {
    match options.for_size(masters.iter().map(|chain| chain_diameter(chain)).fold(0.0, f64::max)) {
        Some(options) => smooth::smooth_together(masters, &options),
        None => masters.iter().map(|chain| Outcome::unchanged(chain)).collect(),
    }
}

/// Replaces curves or polylines by the fewest G2 segments.
pub fn fit(chain: &Chain, options: &Options) -> Outcome {
    options
        .for_size(chain_diameter(chain))
        .map_or_else(|| Outcome::unchanged(chain), |options| fit::fit(chain, &options))
}

/// Fits the fewest G2 segments to measured points. Fewer than two distinct points give an empty chain.
pub fn fit_points(set: &PointSet, options: &Options) -> Outcome {
    match options.for_size(diameter(set.points.iter())) {
        Some(options) => fit::fit_points(set, &options),
        None => {
            let mut lines = Chain::polyline(&set.points, set.closed);
            lines.segments.retain(|line| line.reach() > 0.0);
            lines.meta = set.meta.clone();
            Outcome::unchanged(&lines)
        }
    }
}

/// The standard deviation of the noise on `set`, across its curve. `None` if it has too few points to tell
/// noise from shape. A tolerance under about four times this makes [`fit_points`] follow the noise.
pub fn scatter(set: &PointSet) -> Option<f64> {
    fit::scatter_of(set)
}

/// The indices of the points that [`fit_points`] keeps as corners, stated or found, in rising order.
pub fn corners(set: &PointSet, options: &Options) -> Vec<usize> {
    options
        .for_size(diameter(set.points.iter()))
        .map_or_else(Vec::new, |options| fit::corners_of(set, &options))
}
