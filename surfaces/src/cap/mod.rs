//! Caps: untrimmed sheets that fill an outline exactly, without folding over.
//!
//! A cap is ruled between the two halves of its outline, which suits blades, circles and most other sections,
//! planar or not. Failing that it is a fan from the centre, and failing that the outline is cut in two along
//! a chord and each part is filled. Holes are first joined to the outline by two chords each.

mod cut;
mod ruled;

use fairline_model::{Diagnostic, Result, Segment, Surface, Vector};

use crate::place;
use crate::ring::Ring;
use crate::runs::{Piece, SPECK};
use cut::Polygon;

/// Bounds the cutting. A letter takes under twenty sheets.
const MAX_CUTS: usize = 2_000;

/// Sheets that fill the closed `outline` apart from its `holes`, which run the other way round. They face the
/// side from which the outline runs anticlockwise. It must have an area, and not cross itself by more than
/// `tolerance`.
pub(crate) fn fill(outline: &[Piece], holes: &[Vec<Piece>], tolerance: f64) -> Result<Vec<Surface>> {
    try_fill(with_whole_lines(outline), holes, tolerance).ok_or_else(|| {
        let normal = ring(outline).and_then(|ring| ring.normal()).unwrap_or(Vector::Z);
        let why = match Polygon::new(outline, normal).crossing() {
            Some(point) => format!("it crosses itself near {}", place(point)),
            None if holes.is_empty() => "it encloses no area".into(),
            None => "its holes cross it or each other".into(),
        };
        Diagnostic::error(format!("it cannot be capped, since {why}"))
            .remedy("mend it, give a --tolerance larger than the overlap, or leave out --cap")
    })
}

/// `outline` with each run of pieces that lie in one line as that line.
fn with_whole_lines(outline: &[Piece]) -> Vec<Piece> {
    let in_line = |a: &Piece, b: &Piece| {
        let [p, q] = [a, b].map(|piece| (piece.curve.end() - piece.curve.start()).normalize_or_zero());
        a.curve.is_straight() && b.curve.is_straight() && p.distance(q) <= SPECK
    };
    let whole = |run: &[Piece]| match run[0].curve.is_straight() {
        true => Piece {
            curve: Segment::line(run[0].curve.start(), run[run.len() - 1].curve.end()),
            span: run.iter().map(|piece| piece.span).sum(),
        },
        false => run[0].clone(),
    };
    outline.chunk_by(in_line).map(whole).collect()
}

fn try_fill(outline: Vec<Piece>, holes: &[Vec<Piece>], tolerance: f64) -> Option<Vec<Surface>> {
    let normal = ring(&outline)?.normal()?;
    let mut regions = vec![outline];
    for (index, hole) in holes.iter().enumerate() {
        let inside = hole.first()?.curve.start();
        let host =
            regions.iter().position(|region| ring(region).is_some_and(|ring| ring.contains(inside)))?;
        let region = regions.swap_remove(host);
        regions.extend(cut::bridge(&region, hole, &holes[index + 1..], normal)?);
    }
    fill_regions(regions.clone(), normal, tolerance, false)
        .or_else(|| fill_regions(regions, normal, tolerance, true))
}

fn fill_regions(
    mut regions: Vec<Vec<Piece>>,
    normal: Vector,
    tolerance: f64,
    lenient: bool,
) -> Option<Vec<Surface>> {
    let mut sheets = Vec::new();
    for _ in 0..2 * MAX_CUTS {
        let Some(region) = regions.pop() else { return Some(sheets) };
        let polygon = Polygon::new(&region, normal);
        match ruled::fill(&polygon, normal, tolerance, lenient) {
            Some(sheet) => sheets.push(sheet),
            None => regions.extend(cut::halve(&polygon)?),
        }
    }
    None
}

fn ring(outline: &[Piece]) -> Option<Ring> {
    let segments: Vec<_> = outline.iter().map(|piece| piece.curve.clone()).collect();
    (!segments.is_empty()).then(|| Ring::along(&segments))
}
