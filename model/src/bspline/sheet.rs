//! B-spline surfaces.

use std::ops::RangeInclusive;

use super::knots::Span;
use super::merge::Rows;
use super::{Control, Knots, points_of, weights_of};
use crate::{Diagnostic, Patch, Point, Result, Surface};

/// Weights along a shared edge that differ by this share are one.
const SAME_WEIGHT: f64 = 1e-9;
/// What solvers leave of a sheet's size. Rows near a pole are too short to be their own measure.
const SAME_POINT: f64 = 1e-10;

/// A tensor-product B-spline surface, rational if it has weights.
#[derive(Clone, Debug)]
pub struct Sheet {
    u: Knots,
    v: Knots,
    controls: Vec<Control>,
}

impl Sheet {
    /// Checks that the points and weights, u index fastest, suit the knots.
    pub fn new(u: Knots, v: Knots, points: &[Point], weights: Option<&[f64]>) -> Result<Self> {
        let count = u.point_count().saturating_mul(v.point_count());
        Ok(Self { u, v, controls: Control::checked_list(points, weights, count)? })
    }

    /// `surface` as one clamped sheet, with each knot repeated as seldom as its continuity there allows.
    ///
    /// `None` unless the patches fill the grid, have equal degrees, and share their edges within `slack`.
    pub fn from_surface(surface: &Surface, slack: f64) -> Option<Self> {
        let (degree_u, degree_v) = surface.patches.first()?.degrees();
        let rows = shared_net(surface, slack)?;
        let floor = SAME_POINT * surface.bounds().diagonal();
        let (u, rows) = Rows { degree: degree_u, rows: &rows, floor }.merge(Some(&surface.spans_u));
        let (v, columns) =
            Rows { degree: degree_v, rows: &transposed(&rows), floor }.merge(Some(&surface.spans_v));
        Some(Self { u, v, controls: transposed(&columns).concat() })
    }

    /// The knots along u and v.
    pub fn knots(&self) -> (&Knots, &Knots) {
        (&self.u, &self.v)
    }

    /// The control points, u index fastest, not multiplied by the weights.
    pub fn points(&self) -> Vec<Point> {
        points_of(&self.controls)
    }

    /// The weights, unless all are equal.
    pub fn weights(&self) -> Option<Vec<f64>> {
        weights_of(&self.controls)
    }

    /// The part within both ranges (see [`Knots::domain`]) as a patch for each pair of spans.
    pub fn to_surface(&self, range_u: RangeInclusive<f64>, range_v: RangeInclusive<f64>) -> Result<Surface> {
        let (spans_u, spans_v) = (self.u.spans(&range_u), self.v.spans(&range_v));
        if spans_u.is_empty() || spans_v.is_empty() {
            return Err(Diagnostic::error("the parameter ranges cover none of the knots"));
        }
        let rows: Vec<_> =
            self.controls.chunks(self.u.point_count()).map(|row| split(&self.u, &spans_u, row)).collect();
        let columns: Vec<_> = transposed(&rows).iter().map(|c| split(&self.v, &spans_v, c)).collect();
        let (width, height) = (self.u.degree + 1, self.v.degree + 1);
        let patch = |index: usize| {
            let (left, bottom) = (index % spans_u.len() * width, index / spans_u.len() * height);
            let net: Vec<_> =
                (0..width * height).map(|k| columns[left + k % width][bottom + k / width]).collect();
            Patch::new(self.u.degree, self.v.degree, points_of(&net), weights_of(&net))
                .ok_or_else(|| Diagnostic::error("the weights are too far apart"))
        };
        let patches = (0..spans_u.len() * spans_v.len()).map(patch).collect::<Result<_>>()?;
        let lengths = |spans: &[Span]| spans.iter().map(|span| span.to - span.from).collect();
        Ok(Surface::new(patches, lengths(&spans_u), lengths(&spans_v)))
    }
}

/// The Bezier points of each span of one row, `degree + 1` apiece.
fn split(knots: &Knots, spans: &[Span], row: &[Control]) -> Vec<Control> {
    let mut all = Vec::with_capacity(spans.len() * (knots.degree + 1));
    for (i, span) in spans.iter().enumerate() {
        let start = all.len();
        all.extend_from_slice(&row[span.index - knots.degree..=span.index]);
        knots.to_bezier(*span, &mut all[start..]);
        if i > 0 && knots.joins(spans[i - 1], *span) {
            all[start] = all[start - 1];
        }
    }
    all
}

fn transposed(rows: &[Vec<Control>]) -> Vec<Vec<Control>> {
    (0..rows[0].len()).map(|i| rows.iter().map(|row| row[i]).collect()).collect()
}

/// The rows along u of all control points, with each shared edge once.
fn shared_net(surface: &Surface, slack: f64) -> Option<Vec<Vec<Control>>> {
    let (p, q) = surface.patches.first()?.degrees();
    let (across, up) = (surface.spans_u.len(), surface.spans_v.len());
    if surface.patches.len() != across * up || surface.patches.iter().any(|patch| patch.degrees() != (p, q)) {
        return None;
    }
    let mut rows = vec![Vec::<Control>::with_capacity(across * p + 1); up * q + 1];
    for (index, patch) in surface.patches.iter().enumerate() {
        let (left, bottom) = (index % across * p, index / across * q);
        let net = Control::list(patch.points(), patch.weights());
        // A patch's weights count only up to a factor.
        let scale = rows[bottom].get(left).map_or(1.0, |corner| corner.weight) / net[0].weight;
        for (k, control) in net.iter().enumerate() {
            let (row, weight) = (&mut rows[bottom + k / (p + 1)], control.weight * scale);
            match row.get(left + k % (p + 1)) {
                None => row.push(Control { weight, ..*control }),
                Some(known) if known.point.distance(control.point) > slack => return None,
                Some(known) if (known.weight - weight).abs() > SAME_WEIGHT * weight => return None,
                Some(_) => {}
            }
        }
    }
    Some(rows)
}
