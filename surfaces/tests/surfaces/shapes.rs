//! Curves to test with, and measures of what is made of them.

use std::f64::consts::{PI, TAU};

use fairline_model::arc::EllipticArc;
use fairline_model::measure::CORNER_ANGLE;
use fairline_model::surface::{Borders, seams};
use fairline_model::{Chain, Document, Log, Point, PointSet, Tolerance, Vector};
use fairline_surfaces::{Measures, props};

pub fn circle(centre: Point, radius: f64) -> Chain {
    Chain::new(EllipticArc::new(centre, Vector::X * radius, Vector::Y * radius, 0.0, TAU).segments(), true)
}

/// Points round an ellipse from the angle `start`; clockwise for a negative `count`.
pub fn ellipse_points(radii: (f64, f64), z: f64, count: i32, start: f64) -> PointSet {
    let angles = (0..count.abs()).map(|i| start + TAU * f64::from(i) / f64::from(count));
    PointSet::new(angles.map(|a| Point::new(radii.0 * a.cos(), radii.1 * a.sin(), z)).collect(), true)
}

pub fn polygon(corners: &[(f64, f64)], z: f64) -> Chain {
    Chain::polyline(&corners.iter().map(|&(x, y)| Point::new(x, y, z)).collect::<Vec<_>>(), true)
}

pub fn rectangle(width: f64, height: f64, z: f64) -> Chain {
    let (x, y) = (width / 2.0, height / 2.0);
    polygon(&[(x, y), (-x, y), (-x, -y), (x, -y)], z)
}

/// A four-digit NACA section of unit chord with a parabolic camber, from the trailing edge round to it again.
pub fn airfoil(thickness: f64, camber: f64, per_side: i32, blunt: bool) -> PointSet {
    let point = |i: i32| {
        let x = (1.0 - (PI * f64::from(i) / f64::from(per_side)).cos()) / 2.0;
        let last = if blunt { 0.09 } else { 0.1036 };
        let half =
            5.0 * thickness * (0.2969 * x.sqrt() - x * (0.126 + x * (0.3516 - x * (0.2843 - x * last))));
        Point::new(x, 4.0 * camber * x * (1.0 - x) - half * f64::from(i.signum()), 0.0)
    };
    PointSet::new((-per_side..per_side + i32::from(blunt)).map(point).collect(), !blunt)
}

pub fn document(chains: impl IntoIterator<Item = Chain>) -> Document {
    let mut document = Document::default();
    document.chains.extend(chains);
    document
}

pub fn measure(document: &Document) -> Measures {
    props(document, Tolerance::Percent(0.001), &mut Log::new()).total
}

/// The volume of a solid, which must be closed with every sheet facing outwards.
#[track_caller]
pub fn volume(document: &Document) -> f64 {
    for shell in Borders::new(&document.surfaces).shells() {
        assert_eq!(shell.opening, None);
        assert!(shell.sheets.iter().all(|(_, flipped)| !flipped), "{shell:?}");
    }
    measure(document).volume.amount()
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, share: f64) {
    assert!((found - expected).abs() <= share * expected.abs(), "{found} is not {expected} to {share}");
}

/// Every seam must be G2 or a corner. Returns how many are corners.
#[track_caller]
pub fn corners(document: &Document) -> usize {
    let seams = seams(&document.surfaces);
    assert!(!seams.is_empty());
    assert_eq!(seams.iter().find(|seam| seam.is_fault(CORNER_ANGLE)), None);
    seams.iter().filter(|seam| seam.turn > CORNER_ANGLE).count()
}

/// A grid of points on every patch.
pub fn samples(document: &Document) -> impl Iterator<Item = Point> {
    let steps = || (0..=6).map(|i| f64::from(i) / 6.0);
    let patches = document.surfaces.iter().flat_map(|sheet| &sheet.patches);
    patches.flat_map(move |patch| steps().flat_map(move |u| steps().map(move |v| patch.at(u, v))))
}
