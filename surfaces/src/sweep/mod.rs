//! Dragging a planar profile along a space curve.
//!
//! The construction is Schwing and Spangler's (NASA CR-180686), with the twist that they left open removed by
//! a rotation-minimising frame. Lines and arcs of circles give exact patches.

mod frames;
mod profile;
mod spine;

use fairline_model::measure::CORNER_ANGLE;
use fairline_model::{Chain, Diagnostic, Document, Log, Patch, Point, Result, Surface, Tolerance, Transform};

use crate::named;
use crate::runs::{Piece, ends_meet, fitted, is_crease, pieces, split, weights};
use profile::Profile;
use spine::{Spine, Stretch};

/// The share of the tolerance that fitting a profile or a path given as points may take.
const FIT_SHARE: f64 = 0.4;

/// What a message of [`sweep`] is `within` if it concerns the profile. All others concern a path.
pub const PROFILE: &str = "the profile";

/// Settings for [`sweep`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SweepOptions {
    /// How far the surface may stray from the true sweep. A percentage is one of the profile's diagonal.
    pub tolerance: Tolerance,
    /// Where the profile or the path is given as points, a turn of more than this, in radians, is a corner.
    pub corner_angle: f64,
    /// Whether to close the ends, and the gap of an open profile.
    pub cap: bool,
    /// The point of the profile's plane that follows the path.
    pub origin: Point,
    /// How far the profile is turned about the path at its start, in radians.
    pub roll: f64,
}

impl SweepOptions {
    /// The usual settings for `tolerance`.
    pub fn new(tolerance: Tolerance) -> Self {
        Self { tolerance, corner_angle: CORNER_ANGLE, cap: false, origin: Point::ZERO, roll: 0.0 }
    }
}

/// Sweeps all the curves of `profile`, as one shape, along each curve of `path`. Both must have the same
/// units, or none.
///
/// A profile that stands at right angles to the start of the path keeps its attitude. Any other is stood up
/// with its y axis as near to the z axis as can be. Corners of the path are mitred.
pub fn sweep(profile: &Document, path: &Document, options: &SweepOptions, log: &mut Log) -> Result<Document> {
    let mut document = Document::default();
    document.units = path.units.or(profile.units);
    let tolerance = options.tolerance.resolve(document.units, profile.bounds().diagonal());
    let curves = |document: &Document| -> Vec<Chain> {
        let sets =
            document.point_sets.iter().map(|set| fitted(set, FIT_SHARE * tolerance, options.corner_angle));
        document.chains.iter().cloned().chain(sets).filter(|chain| chain.size() > 0.0).collect()
    };
    let fits = [profile, path].iter().filter(|document| !document.point_sets.is_empty()).count();
    let remaining = tolerance * (1.0 - FIT_SHARE * fits as f64);
    let (profile, paths) = (curves(profile), curves(path));
    if paths.is_empty() {
        return Err(Diagnostic::error("there is no curve to sweep along").within("the path"));
    }
    for (index, path) in paths.iter().enumerate() {
        let numbered = if paths.len() > 1 { format!("path {}", index + 1) } else { "the path".into() };
        let name = path.meta.name.clone().unwrap_or(numbered);
        let route = pieces(path);
        let profile = Profile::new(&profile, route[0].curve.frame(0.0).tangent, options, tolerance)?;
        let spine =
            Spine::new(&route, ends_meet(path), &profile, remaining).map_err(|error| error.within(&name))?;
        log.extend(spine.remarks.iter().map(|remark| remark.clone().within(&name)));
        let mut sheets = named(sides(&profile, &spine)?, "side");
        if options.cap && !spine.closed {
            let caps = profile.caps(tolerance)?;
            let placed = |at: Transform| caps.iter().map(move |cap| cap.transformed(&at));
            sheets.extend(named(placed(spine.start()).map(|cap| cap.flipped()).collect(), "start cap"));
            sheets.extend(named(placed(spine.end()).collect(), "end cap"));
        }
        let group = (paths.len() > 1).then(|| document.add_group(name, None));
        sheets.iter_mut().for_each(|sheet| sheet.meta.group = group);
        document.surfaces.extend(sheets);
    }
    document.default_tolerance = Some(Tolerance::Absolute(tolerance));
    Ok(document)
}

/// A sheet for each smooth run of the profile along each smooth run of the path.
fn sides(profile: &Profile, spine: &Spine) -> Result<Vec<Surface>> {
    let mut sheets = Vec::new();
    for outline in &profile.outlines {
        for across in split(&outline.pieces, outline.closed, |a, b| is_crease(&a.curve, &b.curve)) {
            for along in split(&spine.stretches, spine.closed, |_, after| after.follows_corner) {
                let overflow = || Diagnostic::error("the sweep's coordinates are too large to hold");
                sheets.push(sheet(&across, &along).ok_or_else(overflow)?);
            }
        }
    }
    Ok(sheets)
}

fn sheet(across: &[Piece], along: &[Stretch]) -> Option<Surface> {
    let degree_u = across.iter().map(|piece| piece.curve.degree()).max()?;
    let degree_v = along.iter().map(|stretch| stretch.curves[0].degree()).max()?;
    let columns: Vec<_> = across.iter().map(|piece| piece.curve.elevated(degree_u)).collect();
    let mut patches = Vec::new();
    for stretch in along {
        let [centre, x, y] = stretch.curves.each_ref().map(|curve| curve.elevated(degree_v));
        for column in &columns {
            let row = |j: usize| {
                let (centre, x, y) = (centre.points()[j], x.points()[j], y.points()[j]);
                column.points().iter().map(move |p| centre + x * p.x + y * p.y)
            };
            let products = weights(&centre).flat_map(|row| weights(column).map(move |weight| row * weight));
            let points = (0..=degree_v).flat_map(row).collect();
            patches.push(Patch::new(degree_u, degree_v, points, Some(products.collect()))?);
        }
    }
    let spans_u = across.iter().map(|piece| piece.span).collect();
    Some(Surface::new(patches, spans_u, along.iter().map(|stretch| stretch.span).collect()))
}
