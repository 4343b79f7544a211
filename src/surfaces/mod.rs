//! Surfaces from curves, and physical properties.
//!
//! ```
//! use fairline::model::{Log, Point, PointSet, Tolerance};
//! use fairline::surfaces::{LoftOptions, loft, props};
//!
//! let circle = |z: f64, count: u32| {
//!     let angles = (0..count).map(|i| std::f64::consts::TAU * f64::from(i) / f64::from(count));
//!     PointSet::new(angles.map(|a| Point::new(a.cos(), a.sin(), z)).collect(), true).into()
//! };
//! let (mut options, mut log) = (LoftOptions::new(Tolerance::Absolute(1e-4)), Log::new());
//! options.cap = true;
//! let cylinder = loft(vec![circle(0.0, 24), circle(2.0, 37)], &options, &mut log)?.document;
//! let volume = props(&cylinder, options.tolerance, &mut log).total.volume.amount();
//! assert!((volume - std::f64::consts::TAU).abs() < 1e-3);
//! # Ok::<(), fairline::model::Diagnostic>(())
//! ```

use fairline_model::{Log, Result};
pub use fairline_surfaces::*;

/// The sine within which `fit-stack` snaps an end tangent to an axis, as in the paper.
const SNAP: f64 = 0.05;

/// Patches through the curves that the stage `fit-stack` fits to `sections`: one column between each two breaks.
pub fn loft_fit_stack(sections: Vec<Section>, options: &LoftOptions, log: &mut Log) -> Result<Loft> {
    loft_in_step(sections, |sets| crate::stages::fit_stack(sets, SNAP), options, log)
}
