//! One entity's shape, exactly, in Bezier form.

use std::ops::RangeInclusive;

use fairline_model::bspline::{Curve, Knots, Sheet};
use fairline_model::link::weld;
use fairline_model::{Chain, Diagnostic, Patch, Point, PointSet, Result, Segment, Surface, Transform};
use iges_parser::{Entity, Entry};

use super::conic;

/// Gaps within one spline up to this share of its coordinates are what five-digit coefficients leave.
const ROUNDING: f64 = 1e-4;
/// A 112 is continuous by definition, so its segments are joined across gaps of up to this share of their length.
const SPLINE_GAP: f64 = 0.1;
const CLOSED_POLYLINE_FORM: i32 = 63;

/// What an entity's type and form make it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Curve,
    Composite,
    Points,
    Surface,
    Other,
}

impl Kind {
    pub fn of(entry: &Entry) -> Self {
        match (entry.kind, entry.form) {
            (110, 1 | 2) | (106, 20..=40) => Self::Other,
            (106, ..=3) => Self::Points,
            (100 | 104 | 106 | 110 | 112 | 126, _) => Self::Curve,
            (102, _) => Self::Composite,
            (114 | 128, _) => Self::Surface,
            _ => Self::Other,
        }
    }
}

/// An unbroken stretch of one entity.
#[derive(Clone, Debug, Default)]
pub(crate) struct Strand {
    pub segments: Vec<Segment>,
    /// Empty unless the entity has knots.
    pub spans: Vec<f64>,
}

impl Strand {
    pub fn ends(&self) -> [Point; 2] {
        [self.segments[0].start(), self.segments[self.segments.len() - 1].end()]
    }

    /// Where only one of the two has knots, the other's segments get unit spans.
    pub fn append(&mut self, mut next: Self) {
        if self.segments.is_empty() {
            *self = next;
            return;
        }
        if !(self.spans.is_empty() && next.spans.is_empty()) {
            self.spans.resize(self.segments.len(), 1.0);
            next.spans.resize(next.segments.len(), 1.0);
        }
        self.segments.append(&mut next.segments);
        self.spans.append(&mut next.spans);
    }

    pub fn reverse(&mut self) {
        self.segments.reverse();
        self.segments.iter_mut().for_each(|segment| *segment = segment.reversed());
        self.spans.reverse();
    }
}

/// A curve entity under `transform`: one strand, none if it has no length, or several if it jumps.
pub(crate) fn strands(entity: Entity, form: i32, transform: &Transform) -> Result<Vec<Strand>> {
    let Chain { mut segments, spans, .. } = match entity {
        Entity::Arc { z, centre, start, end } => Chain::new(conic::circle(z, centre, start, end), false),
        Entity::Conic { coefficients, z, start, end } => {
            Chain::new(conic::conic(coefficients, form, z, [start, end])?, false)
        }
        Entity::Points(points) => Chain::polyline(&points_of(&points), form == CLOSED_POLYLINE_FORM),
        Entity::Line { start, end } => Chain::new(vec![Segment::line(start.into(), end.into())], false),
        Entity::Spline { breaks, segments } => spline(&breaks, &segments)?,
        Entity::BSpline { degree, knots, weights, points, range } => {
            let knots = Knots::new(degree, knots)?;
            let range = range_in(&knots, range);
            Curve::new(knots, &points_of(&points), Some(&weights))?.to_chain(range)?
        }
        _ => Chain::default(),
    };
    if *transform != Transform::IDENTITY {
        segments.iter_mut().flat_map(Segment::points_mut).for_each(|p| *p = transform.transform_point3(*p));
    }
    Ok(cut_at_jumps(segments, spans.unwrap_or_default()))
}

fn cut_at_jumps(mut segments: Vec<Segment>, mut spans: Vec<f64>) -> Vec<Strand> {
    let has_length = |segment: &Segment| segment.points().iter().any(|p| *p != segment.start());
    let mut kept = segments.iter().map(has_length);
    spans.retain(|_| kept.next().unwrap_or(true));
    segments.retain(has_length);
    let reach = segments.iter().map(|s| s.start().abs().max(s.end().abs()).max_element()).fold(0.0, f64::max);
    let mut strands = Vec::new();
    for i in (0..segments.len()).rev() {
        if i == 0 || segments[i - 1].end().distance(segments[i].start()) > ROUNDING * reach {
            let mut strand = match i {
                0 => Strand { segments: std::mem::take(&mut segments), spans: std::mem::take(&mut spans) },
                _ => Strand { segments: segments.split_off(i), spans: spans.split_off(i.min(spans.len())) },
            };
            weld(&mut strand.segments, false);
            strands.push(strand);
        }
    }
    strands.reverse();
    strands
}

/// The loose points of a 106. A last point that repeats the first closes the set.
pub(super) fn point_set(entity: &Entity) -> PointSet {
    let mut points = if let Entity::Points(points) = entity { points_of(points) } else { Vec::new() };
    let closed = points.len() > 3 && points.first() == points.last();
    points.truncate(points.len() - usize::from(closed));
    PointSet::new(points, closed)
}

/// How many control points an entity has in Bezier form, at most. High degrees multiply them.
pub(super) fn bezier_points(entity: &Entity) -> usize {
    let count = |degree: usize, knots: &[f64]| {
        (degree + 1).saturating_mul(knots.windows(2).filter(|k| k[0] < k[1]).count())
    };
    match entity {
        Entity::BSpline { degree, knots, .. } => count(*degree, knots),
        Entity::BSplineSurface { degrees, knots, .. } => {
            count(degrees[0], &knots[0]).saturating_mul(count(degrees[1], &knots[1]))
        }
        _ => 0,
    }
}

pub(super) fn surface(entity: Entity) -> Result<Surface> {
    match entity {
        Entity::SplineSurface { breaks, patches } => spline_surface(&breaks, &patches),
        Entity::BSplineSurface { degrees, knots: [u, v], weights, points, ranges } => {
            let (u, v) = (Knots::new(degrees[0], u)?, Knots::new(degrees[1], v)?);
            let (range_u, range_v) = (range_in(&u, ranges[0]), range_in(&v, ranges[1]));
            Sheet::new(u, v, &points_of(&points), Some(&weights))?.to_surface(range_u, range_v)
        }
        _ => Ok(Surface::default()),
    }
}

fn points_of(points: &[[f64; 3]]) -> Vec<Point> {
    points.iter().copied().map(Point::from).collect()
}

/// Exporters that do not know the range leave it out or write zeros.
fn range_in(knots: &Knots, range: Option<[f64; 2]>) -> RangeInclusive<f64> {
    range.filter(|range| *range != [0.0; 2]).map_or(knots.domain(), |[a, b]| a.min(b)..=a.max(b))
}

fn spans_of(breaks: &[f64]) -> Result<Vec<f64>> {
    let span = |(i, pair): (usize, &[f64])| match *pair {
        [previous, value] if value < previous => {
            let cause = format!("breakpoint {} is {value}, less than the {previous} before it", i + 2);
            Err(Diagnostic::error(cause)
                .remedy("breakpoints must rise; correct this value or export the shape again"))
        }
        _ => Ok(pair[1] - pair[0]),
    };
    breaks.windows(2).enumerate().map(span).collect()
}

/// The Bezier points of a cubic in powers of a parameter that runs from 0 to `span`.
fn bezier([a, b, c, d]: [Point; 4], span: f64) -> [Point; 4] {
    let (b, c, d) = (b * span, c * span * span, d * span * span * span);
    [a, a + b / 3.0, a + (2.0 * b + c) / 3.0, a + b + c + d]
}

fn cubic(k: &[f64; 12], span: f64) -> Segment {
    Segment::cubic(bezier(std::array::from_fn(|i| Point::new(k[i], k[4 + i], k[8 + i])), span))
}

/// The widest gap between the segments of a 112, each of which has its own start.
pub(super) fn spline_gap(entity: &Entity) -> f64 {
    let Entity::Spline { breaks, segments } = entity else { return 0.0 };
    let gap = |(pair, at): (&[[f64; 12]], &[f64])| {
        cubic(&pair[0], at[1] - at[0]).end().distance(cubic(&pair[1], 0.0).start())
    };
    segments.windows(2).zip(breaks.windows(2)).map(gap).fold(0.0, f64::max)
}

fn spline(breaks: &[f64], coefficients: &[[f64; 12]]) -> Result<Chain> {
    let spans = spans_of(breaks)?;
    let mut chain =
        Chain::new(coefficients.iter().zip(&spans).map(|(k, span)| cubic(k, *span)).collect(), false);
    for i in 1..chain.segments.len() {
        let [before, after] = &mut chain.segments[i - 1..=i] else { continue };
        if before.end().distance(after.start()) <= SPLINE_GAP * before.reach().max(after.reach()) {
            let node = before.end().midpoint(after.start());
            (before.points_mut()[3], after.points_mut()[0]) = (node, node);
        }
    }
    chain.spans = Some(spans);
    Ok(chain)
}

fn spline_surface(breaks: &[Vec<f64>; 2], blocks: &[[f64; 48]]) -> Result<Surface> {
    let (spans_u, spans_v) = (spans_of(&breaks[0])?, spans_of(&breaks[1])?);
    let patch = |index: usize| {
        let (column, row) = (index % spans_u.len(), index / spans_u.len());
        let k = &blocks[column * spans_v.len() + row];
        let term = |i: usize| Point::new(k[i], k[16 + i], k[32 + i]);
        let rows = [0, 4, 8, 12].map(|at| bezier([at, at + 1, at + 2, at + 3].map(term), spans_u[column]));
        let columns = [0, 1, 2, 3].map(|i| bezier(rows.map(|row| row[i]), spans_v[row]));
        Patch::new(3, 3, (0..16).map(|i| columns[i % 4][i / 4]).collect(), None)
    };
    let patches = (0..blocks.len()).map(patch).collect::<Option<Vec<_>>>();
    match patches
        .filter(|patches| !patches.is_empty() && spans_u.iter().chain(&spans_v).all(|span| *span > 0.0))
    {
        Some(patches) => Ok(Surface::new(patches, spans_u, spans_v)),
        None => Err(Diagnostic::error("the breakpoints span no patch, or the coefficients are too large")),
    }
}
