//! Sheets as B-spline surfaces (128).

use fairline_model::bspline::Sheet;
use fairline_model::{Bounds, Point, Surface};
use iges_parser::Fields;

use super::Accuracy;
use super::draft::{Draft, coordinates};

/// Edges that agree to this share of the sheet's size close it.
const CLOSED: f64 = 1e-12;

/// One 128, or one for each patch if they make no single sheet.
pub(super) fn drafts(surface: &Surface, accuracy: Accuracy) -> Vec<Draft> {
    if let Some(sheet) = Sheet::from_surface(surface, accuracy.tolerance) {
        return vec![draft(&sheet)];
    }
    let alone = surface.patches.iter().map(|patch| Surface::new(vec![patch.clone()], vec![1.0], vec![1.0]));
    alone.filter_map(|patch| Sheet::from_surface(&patch, 0.0)).map(|sheet| draft(&sheet)).collect()
}

fn draft(sheet: &Sheet) -> Draft {
    let ((u, v), points, weights) = (sheet.knots(), sheet.points(), sheet.weights());
    let (width, allowed) = (u.point_count(), CLOSED * Bounds::of(points.iter().copied()).diagonal());
    let meet = |a: &Point, b: &Point| a.distance(*b) <= allowed;
    let closed_u = points.chunks(width).all(|row| meet(&row[0], &row[width - 1]));
    let closed_v = points.iter().zip(&points[points.len() - width..]).all(|(a, b)| meet(a, b));
    let fields = Fields::new(128)
        .integers([width - 1, v.point_count() - 1, u.degree(), v.degree()].map(|count| count as i32))
        .integers([closed_u, closed_v, weights.is_none(), false, false].map(i32::from))
        .reals(u.values().iter().chain(v.values()).copied())
        .reals(weights.unwrap_or_else(|| vec![1.0; points.len()]))
        .reals(coordinates(&points))
        .reals([u, v].into_iter().flat_map(|knots| <[f64; 2]>::from(knots.domain().into_inner())));
    Draft::new(fields)
}
