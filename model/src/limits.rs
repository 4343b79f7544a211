//! What every reader refuses, so that a small or broken file cannot take all time and memory.
//!
//! A reader checks these by counting, before it builds anything.

/// Bytes in one file. The largest CAD exports in use are a few hundred megabytes.
pub const MAX_FILE_BYTES: u64 = 2 << 30;
/// Levels of elements, groups or instances. Drawings in use stay under 30.
pub const MAX_NESTING: usize = 256;
/// Segments, patches and placements that instances may add to those written out in a file.
pub const MAX_EXPANSION: usize = 5_000_000;
/// The degree of a curve or patch. CAD kernels stop at 25 or 32.
pub const MAX_DEGREE: usize = 64;
/// The size of a coordinate. Its sixth power, which curvature formulas reach, must stay finite.
pub const MAX_COORDINATE: f64 = 1e30;
