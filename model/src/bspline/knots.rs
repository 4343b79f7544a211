//! Knot vectors, and the Bezier form of one span.

use std::ops::RangeInclusive;

use super::Control;
use crate::limits::MAX_DEGREE;
use crate::{Diagnostic, Result};

/// A trim that leaves under this share of a span was meant to fall on the knot.
const SLIVER: f64 = 1e-9;

/// A degree and its knots, which never decrease. They need not be clamped.
#[derive(Clone, Debug, PartialEq)]
pub struct Knots {
    pub(super) degree: usize,
    pub(super) values: Vec<f64>,
}

/// The part `from..to` of the span that starts at the knot `index`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub index: usize,
    pub from: f64,
    pub to: f64,
}

impl Knots {
    /// Checks the knots of a spline that has `values.len() - degree - 1` control points.
    pub fn new(degree: usize, values: Vec<f64>) -> Result<Self> {
        if degree > MAX_DEGREE {
            return Err(Diagnostic::limit(format!("the degree is {degree}, and the limit {MAX_DEGREE}")));
        }
        if degree == 0 {
            return Err(Diagnostic::error("the degree is 0, and must be at least 1"));
        }
        if values.len() < 2 * degree + 2 {
            return Err(Diagnostic::error(format!("degree {degree} needs {} control points", degree + 1)));
        }
        if let Some(i) = values.windows(2).position(|pair| pair[1] < pair[0]) {
            let (previous, value) = (values[i], values[i + 1]);
            let cause = format!("knot {} is {value}, less than the {previous} before it", i + 2);
            return Err(Diagnostic::error(cause)
                .remedy("knots must never decrease; correct this value or export the shape again"));
        }
        if values.iter().any(|knot| !(knot - values[0]).is_finite()) {
            return Err(Diagnostic::error("a knot is not a finite number"));
        }
        let knots = Self { degree, values };
        if knots.domain().start() == knots.domain().end() {
            return Err(Diagnostic::error("the knots span no interval"));
        }
        Ok(knots)
    }

    /// The degree.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The knots, each as often as its multiplicity.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// How many control points they take.
    pub fn point_count(&self) -> usize {
        self.values.len() - self.degree - 1
    }

    /// The parameters over which the spline is defined.
    pub fn domain(&self) -> RangeInclusive<f64> {
        self.values[self.degree]..=self.values[self.point_count()]
    }

    /// The spans within `range`, in order.
    pub(super) fn spans(&self, range: &RangeInclusive<f64>) -> Vec<Span> {
        let clip = |index: usize| {
            let (start, end) = (self.values[index], self.values[index + 1]);
            let (from, to) = (start.max(*range.start()), end.min(*range.end()));
            let whole = (end - start).min(range.end() - range.start());
            (to > from && to - from > SLIVER * whole).then_some(Span { index, from, to })
        };
        (self.degree..self.point_count()).filter_map(clip).collect()
    }

    /// Whether the spline is sure to be unbroken from one span to the next.
    pub(super) fn joins(&self, before: Span, after: Span) -> bool {
        after.index - before.index <= self.degree
    }

    /// Turns `net`, the control points `span.index - degree..=span.index`, into the span's Bezier points.
    pub(super) fn to_bezier(&self, span: Span, net: &mut [Control]) {
        let p = self.degree;
        let (left, right) = self.values[span.index + 1 - p..=span.index + p].split_at(p);
        for round in 0..p {
            for i in 0..p - round {
                let low = left[i + round];
                net[i] = net[i].lerp(net[i + 1], (span.from - low) / (right[i] - low));
            }
        }
        for round in 0..p {
            for i in (round + 1..=p).rev() {
                let share = (span.to - span.from) / (right[i - 1 - round] - span.from);
                net[i] = net[i - 1].lerp(net[i], share);
            }
        }
    }
}
