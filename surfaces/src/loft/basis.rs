//! B-splines of degree one to three with single knots over 0 to 1, clamped or periodic.

use fairline_model::Point;
use fairline_model::banded::Skyline;

/// The B-splines that are alive on one span, or the terms of a polynomial. Those beyond the degree are zero.
pub(super) type Four = [f64; 4];

#[derive(Clone, Debug)]
pub(super) struct Basis {
    pub(super) degree: usize,
    /// Rising from 0 to 1.
    pub(super) breaks: Vec<f64>,
    pub(super) closed: bool,
    /// For each span and each power of its own parameter, the coefficient in each B-spline.
    powers: Vec<[Four; 4]>,
}

impl Basis {
    /// A closed basis needs at least `degree` spans.
    pub(super) fn new(degree: usize, breaks: Vec<f64>, closed: bool) -> Self {
        let spans = breaks.len() as isize - 1;
        let knot = |i: isize| match closed {
            true => breaks[i.rem_euclid(spans) as usize] + i.div_euclid(spans) as f64,
            false => breaks[i.clamp(0, spans) as usize],
        };
        // The recurrence of Cox and de Boor, on polynomials.
        let on_span = |span: isize| {
            let (start, width) = (knot(span), knot(span + 1) - knot(span));
            let mut splines = [[0.0; 4]; 4];
            splines[0][0] = 1.0;
            for order in 1..=degree {
                let lower = std::mem::take(&mut splines);
                for (i, spline) in lower.iter().enumerate().take(order) {
                    let (left, right) =
                        (knot(span + (i + 1) as isize - order as isize), knot(span + i as isize + 1));
                    for power in 0..=order {
                        let shifted = if power == 0 { 0.0 } else { spline[power - 1] };
                        let rising = ((start - left) * spline[power] + width * shifted) / (right - left);
                        splines[i + 1][power] += rising;
                        splines[i][power] += spline[power] - rising;
                    }
                }
            }
            std::array::from_fn(|power| splines.map(|spline| spline[power]))
        };
        Self { degree, powers: (0..spans).map(on_span).collect(), breaks, closed }
    }

    pub(super) fn spans(&self) -> usize {
        self.powers.len()
    }

    pub(super) fn widths(&self) -> Vec<f64> {
        self.breaks.windows(2).map(|pair| pair[1] - pair[0]).collect()
    }

    pub(super) fn controls(&self) -> usize {
        self.spans() + if self.closed { 0 } else { self.degree }
    }

    /// The control point of the `i`th B-spline of `span`.
    #[inline]
    pub(super) fn control(&self, span: usize, i: usize) -> usize {
        if span + i < self.controls() { span + i } else { span + i - self.controls() }
    }

    /// The span of `t`, and its parameter there.
    pub(super) fn locate(&self, t: f64) -> (usize, f64) {
        let span = self.breaks.partition_point(|at| *at <= t).clamp(1, self.spans()) - 1;
        (span, (t - self.breaks[span]) / (self.breaks[span + 1] - self.breaks[span]))
    }

    #[inline]
    pub(super) fn values(&self, span: usize, x: f64) -> Four {
        let [a, b, c, d] = &self.powers[span];
        std::array::from_fn(|i| a[i] + x * (b[i] + x * (c[i] + x * d[i])))
    }

    /// The second derivatives by the span's own parameter.
    pub(super) fn bends(&self, span: usize, x: f64) -> Four {
        let [_, _, c, d] = &self.powers[span];
        std::array::from_fn(|i| 2.0 * c[i] + 6.0 * x * d[i])
    }

    /// The sum of the control points of `span`, each times its share.
    #[inline]
    pub(super) fn blend(&self, controls: &[Point], span: usize, shares: &Four) -> Point {
        (0..=self.degree).map(|i| controls[self.control(span, i)] * shares[i]).sum()
    }

    /// The curve on `span` as a polynomial in its own parameter.
    pub(super) fn polynomial(&self, controls: &[Point], span: usize) -> [Point; 4] {
        self.powers[span].each_ref().map(|shares| self.blend(controls, span, shares))
    }

    /// The Bezier points of the curve. Neighbouring spans share their joint.
    pub(super) fn bezier(&self, controls: &[Point]) -> Vec<Point> {
        let mut points = Vec::with_capacity(self.degree * self.spans() + 1);
        for [a, b, c, _] in (0..self.spans()).map(|span| self.polynomial(controls, span)) {
            points.extend(&[a, a + b / self.degree as f64, a + (2.0 * b + c) / 3.0][..self.degree]);
        }
        points.push(if self.closed { points[0] } else { controls[controls.len() - 1] });
        if !self.closed {
            points[0] = controls[0];
        }
        points
    }

    /// A zero matrix for normal equations with `size` unknowns a control point.
    pub(super) fn matrix(&self, size: usize) -> Skyline {
        let wraps = |control: usize| self.closed && control + self.degree >= self.controls();
        let first = |control: usize| if wraps(control) { 0 } else { control.saturating_sub(self.degree) };
        Skyline::new((0..size * self.controls()).map(|row| size * first(row / size)).collect())
    }
}
