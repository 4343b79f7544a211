//! The contours of glyphs that are drawn command by command, as PostScript outlines are.

use fairline_model::glam::{DAffine2, DVec2};
use skrifa::GlyphId;
use skrifa::font::glyph::outline::PathElement;
use skrifa::raw::ps::cff::CffFontRef;
use skrifa::raw::ps::charstring::CommandSink;
use skrifa::raw::types::{F2Dot14, Fixed};

use crate::contour::{Contour, ContourPoint, Kind};
use crate::digits::round_to;

/// A number of 16.16 bits holds this many decimals.
const DECIMALS: i32 = 4;
/// A contour that ends this near its start, in font units, ends there: its rounded steps need not sum to zero.
const CLOSING_GAP: f64 = 2e-3;
/// A charstring's scale leads to sixty-fourths of a unit.
const SCALE_UNIT: f64 = 64.0;

/// Gathers points. Every contour of a font is closed.
#[derive(Default)]
struct Pen {
    contours: Vec<Contour>,
    placement: DAffine2,
}

/// The glyph `id` at the location `coords`. It is evaluated here because skrifa's own drawing, like FreeType's,
/// drops the fraction of each coordinate.
pub(super) fn charstring(cff: &CffFontRef, id: GlyphId, coords: &[F2Dot14]) -> Result<Vec<Contour>, String> {
    let index = cff.subfont_index(id).ok_or("it is in no subfont")?;
    let subfont = cff.subfont(index, coords).map_err(|error| error.to_string())?;
    let transform = cff.transform(&subfont, None);
    let scale = DVec2::splat(transform.scale.map_or(1.0, |scale| scale.to_f64() / SCALE_UNIT));
    let matrix = DAffine2::from_cols_array(&transform.matrix.elements().map(Fixed::to_f64));
    let mut pen = Pen { placement: DAffine2::from_scale(scale) * matrix, ..Pen::default() };
    cff.evaluate_charstring(&subfont, id, coords, &mut pen).map_err(|error| error.to_string())?;
    Ok(pen.into_contours())
}

/// A glyph that skrifa has drawn.
pub(super) fn path(elements: &[PathElement]) -> Vec<Contour> {
    let mut pen = Pen::default();
    for element in elements {
        match *element {
            PathElement::MoveTo { x, y } => pen.start([x, y].map(f64::from)),
            PathElement::LineTo { x, y } => pen.add(&[x, y].map(f64::from), Kind::Line),
            PathElement::QuadTo { cx0, cy0, x, y } => pen.add(&[cx0, cy0, x, y].map(f64::from), Kind::QCurve),
            PathElement::CurveTo { cx0, cy0, cx1, cy1, x, y } => {
                pen.add(&[cx0, cy0, cx1, cy1, x, y].map(f64::from), Kind::Curve);
            }
            PathElement::Close => {}
        }
    }
    pen.into_contours()
}

impl Pen {
    fn start(&mut self, point: [f64; 2]) {
        self.contours.push(Contour::default());
        self.add(&point, Kind::Line);
    }

    /// Adds a segment by the `coordinates` of its handles and its end. A line of no length is left out.
    fn add(&mut self, coordinates: &[f64], kind: Kind) {
        let Some(Contour { points }) = self.contours.last_mut() else { return };
        for (index, pair) in coordinates.chunks(2).enumerate() {
            let at = self.placement.transform_point2(DVec2::from_slice(pair)).map(|x| round_to(x, DECIMALS));
            let kind = if 2 * index + 2 == coordinates.len() { kind } else { Kind::OffCurve };
            if kind != Kind::Line || points.last().is_none_or(|last| last.at != at) {
                points.push(ContourPoint::new(at, kind));
            }
        }
    }

    fn into_contours(mut self) -> Vec<Contour> {
        self.contours.iter_mut().for_each(close);
        self.contours.retain(Contour::draws);
        self.contours
    }
}

/// Makes one node of the first and the last if they are in one place. A level handle stays level.
fn close(contour: &mut Contour) {
    if let [first, .., handle, last] = &mut contour.points[..]
        && first.at.abs_diff_eq(last.at, CLOSING_GAP)
    {
        if !handle.is_node() {
            handle.at = DVec2::select(handle.at.cmpeq(last.at), first.at, handle.at);
        }
        first.kind = last.kind;
        contour.points.pop();
    }
}

impl CommandSink for Pen {
    fn move_to(&mut self, x: Fixed, y: Fixed) {
        self.start([x, y].map(Fixed::to_f64));
    }

    fn line_to(&mut self, x: Fixed, y: Fixed) {
        self.add(&[x, y].map(Fixed::to_f64), Kind::Line);
    }

    fn curve_to(&mut self, cx0: Fixed, cy0: Fixed, cx1: Fixed, cy1: Fixed, x: Fixed, y: Fixed) {
        self.add(&[cx0, cy0, cx1, cy1, x, y].map(Fixed::to_f64), Kind::Curve);
    }

    fn close(&mut self) {}
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_contour_whose_steps_nearly_sum_to_zero_closes_without_a_speck() {
        let mut pen = Pen::default();
        pen.start([0.0, 10.0]);
        pen.add(&[0.0, 10.0], Kind::Line);
        pen.add(&[0.0, 90.25], Kind::Line);
        pen.add(&[60.0, 90.25, 60.0, 10.0002, 0.0001, 10.0002], Kind::Curve);
        let points = pen.into_contours().remove(0).points;
        assert_eq!((points.len(), points[0].kind), (4, Kind::Curve));
        assert_eq!(points[3].at, DVec2::new(60.0, 10.0));
    }
}
