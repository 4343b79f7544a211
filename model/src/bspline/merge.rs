//! Bezier pieces to one B-spline with as few knots as their continuity allows.

use super::{Control, Knots};

/// Control points that differ by this share of their piece's length are one.
const SAME: f64 = 1e-9;
/// What arithmetic leaves of a coordinate, as a share of its size.
const NOISE: f64 = 16.0 * f64::EPSILON;
/// Removing several knots compounds the errors that each removal accepts by about this much.
const COMPOUNDING: f64 = 16.0;
/// Spans stay within this factor of the first. CAD kernels merge knots that are much closer.
const MAX_SPAN_DRIFT: f64 = 1e5;

/// Rows of Bezier pieces that must share one knot vector. Neighbouring pieces share their end point.
pub(super) struct Rows<'a> {
    pub degree: usize,
    pub rows: &'a [Vec<Control>],
    /// Control points this near are one, however short their piece.
    pub floor: f64,
}

impl Rows<'_> {
    /// The clamped knots and each row's control points, over `spans` unless handle lengths do better.
    pub fn merge(&self, spans: Option<&[f64]>) -> (Knots, Vec<Vec<Control>>) {
        let candidates = [spans.and_then(|s| self.breaks(s)), self.breaks(&self.spans_by_handles())];
        let best = candidates.into_iter().flatten().map(|breaks| (self.orders(&breaks), breaks));
        if let Some((orders, breaks)) = best.rev().max_by_key(|(orders, _)| orders.iter().sum::<usize>()) {
            for most in [self.degree, 2, 1] {
                let knots = self.knots(&breaks, |joint| orders[joint].min(most));
                if let Some(rows) = self.rows.iter().map(|row| self.controls(row, &knots)).collect() {
                    return (knots, rows);
                }
            }
        }
        let uniform: Vec<_> = (0..=self.count()).map(|i| i as f64).collect();
        (self.knots(&uniform, |_| 0), self.rows.to_vec())
    }

    fn count(&self) -> usize {
        (self.rows[0].len() - 1) / self.degree
    }

    fn piece<'r>(&self, row: &'r [Control], index: usize) -> &'r [Control] {
        &row[index * self.degree..=(index + 1) * self.degree]
    }

    fn allowance(&self, piece: &[Control]) -> f64 {
        let reach: f64 = piece.windows(2).map(|leg| leg[0].point.distance(leg[1].point)).sum();
        SAME * reach + NOISE * piece[0].point.length() + self.floor
    }

    /// The spans over which pieces with one tangent also have one speed.
    fn spans_by_handles(&self) -> Vec<f64> {
        let handle = |node: usize, tip: usize| -> f64 {
            self.rows.iter().map(|row| row[node].point.distance(row[tip].point) * row[tip].weight).sum()
        };
        let mut spans = vec![1.0];
        for joint in 1..self.count() {
            let node = joint * self.degree;
            let span = spans[joint - 1] * handle(node, node + 1) / handle(node, node - 1);
            spans.push(if (1.0 / MAX_SPAN_DRIFT..MAX_SPAN_DRIFT).contains(&span) { span } else { 1.0 });
        }
        spans
    }

    /// The distinct knots for `spans`, if they are usable.
    fn breaks(&self, spans: &[f64]) -> Option<Vec<f64>> {
        let mut breaks = vec![0.0];
        for span in spans {
            breaks.push(breaks[breaks.len() - 1] + span);
        }
        let rising = breaks.windows(2).all(|pair| pair[0] < pair[1] && pair[1].is_finite());
        (rising && spans.len() == self.count()).then_some(breaks)
    }

    /// How many derivatives carry over each joint, in every row.
    fn orders(&self, breaks: &[f64]) -> Vec<usize> {
        let order = |(joint, at): (usize, &[f64])| {
            let ratio = (at[2] - at[1]) / (at[1] - at[0]);
            let orders = self.rows.iter().map(|row| {
                let mut before = self.piece(row, joint).to_vec();
                let mut after = self.piece(row, joint + 1).to_vec();
                if ratio <= 1.0 {
                    return continuity(before, &after, ratio, self.allowance(&after));
                }
                before.reverse();
                after.reverse();
                continuity(after, &before, ratio.recip(), self.allowance(&before))
            });
            orders.min().unwrap_or(0)
        };
        breaks.windows(3).enumerate().map(order).collect()
    }

    fn knots(&self, breaks: &[f64], order: impl Fn(usize) -> usize) -> Knots {
        let inner = |i: usize| i > 0 && i < self.count();
        let multiplicity = |i| if inner(i) { self.degree - order(i - 1) } else { self.degree + 1 };
        let values = breaks.iter().enumerate().flat_map(|(i, &at)| std::iter::repeat_n(at, multiplicity(i)));
        Knots { degree: self.degree, values: values.collect() }
    }

    /// The control points of `row` over `knots`, if they give the row back.
    fn controls(&self, row: &[Control], knots: &Knots) -> Option<Vec<Control>> {
        let p = self.degree;
        let spans = knots.spans(&knots.domain());
        let mut net = Vec::new();
        let mut controls = Vec::with_capacity(knots.point_count());
        let mut first = 0;
        for i in 0..knots.point_count() {
            first += usize::from(spans[first].index < i);
            let shares = |piece: usize| {
                let span = spans[piece];
                knots.values[i + 1..=i + p].iter().map(move |t| (t - span.from) / (span.to - span.from))
            };
            // Every piece that the point bears on has this blossom; take the one that extrapolates least.
            let gain = |piece: usize| shares(piece).map(|s| s.abs() + (1.0 - s).abs()).product::<f64>();
            let pieces = (first..spans.len()).take_while(|&piece| spans[piece].index <= i + p);
            let piece = pieces.min_by(|a, b| gain(*a).total_cmp(&gain(*b)))?;
            net.clear();
            net.extend_from_slice(self.piece(row, piece));
            shares(piece).for_each(|share| reduce(&mut net, share));
            controls.push(net[0]);
        }
        let faithful = spans.iter().enumerate().all(|(piece, span)| {
            let wanted = self.piece(row, piece);
            net.clear();
            net.extend_from_slice(&controls[span.index - p..=span.index]);
            knots.to_bezier(*span, &mut net);
            let allowed = COMPOUNDING * self.allowance(wanted);
            net.iter().zip(wanted).all(|(a, b)| agree(*a, *b, allowed))
        });
        (faithful && controls.iter().all(|c| c.weight > 0.0)).then_some(controls)
    }
}

/// How many derivatives `short` shares with `long`, which leads into it and has a span `1 / ratio` as long.
fn continuity(mut long: Vec<Control>, short: &[Control], ratio: f64, allowed: f64) -> usize {
    let continues = |wanted: &&Control| {
        reduce(&mut long, 1.0 + ratio);
        agree(long[long.len() - 1], **wanted, allowed)
    };
    short[1..short.len() - 1].iter().take_while(continues).count()
}

fn agree(a: Control, b: Control, allowed: f64) -> bool {
    a.point.distance(b.point) <= allowed && (a.weight - b.weight).abs() <= SAME * b.weight
}

/// One round of de Casteljau's algorithm.
fn reduce(net: &mut Vec<Control>, t: f64) {
    for i in 1..net.len() {
        net[i - 1] = net[i - 1].lerp(net[i], t);
    }
    net.pop();
}
