//! B-spline curves.

use std::ops::RangeInclusive;

use super::merge::Rows;
use super::{Control, Knots, points_of, weights_of};
use crate::measure::{Joint, MAX_CURVATURE_JUMP};
use crate::{Chain, Diagnostic, Point, Result, Segment};

/// A B-spline curve of any degree, rational if it has weights.
#[derive(Clone, Debug)]
pub struct Curve {
    knots: Knots,
    controls: Vec<Control>,
}

impl Curve {
    /// Checks that the points and weights suit the knots.
    pub fn new(knots: Knots, points: &[Point], weights: Option<&[f64]>) -> Result<Self> {
        Ok(Self { controls: Control::checked_list(points, weights, knots.point_count())?, knots })
    }

    /// One clamped curve through consecutive `segments`, of their highest degree; `None` if there are none.
    ///
    /// Knots are spaced by `spans`, or by handle lengths if that needs fewer. So a cubic run has double
    /// knots where it is G1, single ones where it is C2, and triple ones only at corners. A node may move by
    /// `slack` to close a kink that rounding left; apart from that the shape is kept to about nine digits.
    pub fn from_run(segments: &[Segment], spans: Option<&[f64]>, slack: f64) -> Option<Self> {
        let degree = segments.iter().map(Segment::degree).max()?;
        let mut pieces: Vec<_> = segments.iter().map(|segment| segment.elevated(degree)).collect();
        for i in 1..pieces.len() {
            if let Some(straightened) = straighten(&pieces[i - 1], &pieces[i], slack) {
                pieces[i - 1..=i].clone_from_slice(&straightened);
            }
        }
        let mut row = vec![Control { point: pieces[0].start(), weight: 1.0 }];
        for piece in &pieces {
            let controls = Control::list(piece.points(), piece.weights());
            let scale = row[row.len() - 1].weight / controls[0].weight;
            row.extend(controls[1..].iter().map(|c| Control { weight: c.weight * scale, ..*c }));
        }
        let (knots, mut rows) = Rows { degree, rows: &[row], floor: 0.0 }.merge(spans);
        Some(Self { knots, controls: rows.pop()? })
    }

    /// The degree and the knots.
    pub fn knots(&self) -> &Knots {
        &self.knots
    }

    /// The control points, not multiplied by the weights.
    pub fn points(&self) -> Vec<Point> {
        points_of(&self.controls)
    }

    /// The weights, unless all are equal.
    pub fn weights(&self) -> Option<Vec<f64>> {
        weights_of(&self.controls)
    }

    /// The part within `range` (see [`Knots::domain`]) as a segment for each span, with [`Chain::spans`] set.
    ///
    /// The chain is not marked closed. It has a gap where the curve has one, which takes a knot that is
    /// repeated more often than the degree.
    pub fn to_chain(&self, range: RangeInclusive<f64>) -> Result<Chain> {
        let spans = self.knots.spans(&range);
        if spans.is_empty() {
            let (from, to) = range.into_inner();
            return Err(Diagnostic::error(format!("the parameters {from} to {to} cover none of the knots")));
        }
        let mut segments: Vec<Segment> = Vec::with_capacity(spans.len());
        let (mut net, mut points) = (Vec::new(), Vec::new());
        for (i, span) in spans.iter().enumerate() {
            net.clear();
            net.extend_from_slice(&self.controls[span.index - self.knots.degree..=span.index]);
            self.knots.to_bezier(*span, &mut net);
            if i > 0 && self.knots.joins(spans[i - 1], *span) {
                net[0].point = segments[i - 1].end();
            }
            points.clear();
            points.extend(net.iter().map(|c| c.point));
            let segment = Segment::new(&points, weights_of(&net).as_deref());
            segments.push(segment.ok_or_else(|| Diagnostic::error("the weights are too far apart"))?);
        }
        let mut chain = Chain::new(segments, false);
        chain.spans = Some(spans.iter().map(|span| span.to - span.from).collect());
        Ok(chain)
    }
}

/// Both segments with their node put on the line between its handles, if that is near and harms no curvature.
fn straighten(before: &Segment, after: &Segment, slack: f64) -> Option<[Segment; 2]> {
    let degree = before.degree();
    // Below cubics, a node also bears on the curvature at the far end.
    if degree < 3 || before.weights().or(after.weights()).is_some() {
        return None;
    }
    let (back, node, ahead) = (before.points()[degree - 1], after.start(), after.points()[1]);
    let share = back.distance(node) / (back.distance(node) + node.distance(ahead));
    let moved = back + (ahead - back) * share;
    let mut pair = [before.clone(), after.clone()];
    pair[0].points_mut()[degree] = moved;
    pair[1].points_mut()[0] = moved;
    let harmless = || Joint::between(&pair[0], &pair[1], f64::INFINITY).jump <= MAX_CURVATURE_JUMP;
    (moved.distance(node) <= slack && harmless()).then_some(pair)
}
