//! The conditions for G2, and for C2: at each joint, the jump times both handle lengths is zero.
//!
//! In that form a jump is a length, and nearly linear in the unknowns.

use fairline_model::Vector;

use super::layout::{Layout, SegmentAxes, WIDEST};
use super::objective::{Scales, Tooth};
use crate::spline::Spline;

/// The weight of a squared jump: about a thousand times that of the distance which mending it costs.
const STIFFNESS: f64 = 10.0;

/// What must agree across a joint.
#[derive(Clone, Copy)]
enum Quantity {
    Bend(Vector),
    Surge,
}

impl Quantity {
    /// At the end of `segment` if it is `incoming`, and otherwise at its start.
    #[inline]
    fn of(self, spline: &Spline, segment: usize, incoming: bool) -> f64 {
        let Self::Bend(axis) = self else { return spline.cubic(segment).surge(f64::from(incoming)) };
        let [_, b, c, _] = spline.points(segment);
        let node = &spline.nodes[if incoming { spline.next(segment) } else { segment }];
        let (handle, leg) = if incoming { (node.before, b - c) } else { (node.after, c - b) };
        node.tangent.cross(leg).dot(axis) / (1.5 * handle * handle)
    }
}

pub(super) struct Condition {
    node: usize,
    sides: [Option<usize>; 2],
    quantity: Quantity,
    /// The value on a side that has no segment.
    imposed: f64,
    pub weight: f64,
    /// The derivatives, by `count` unknowns from the number `start` on.
    pub row: [f64; WIDEST],
    pub start: usize,
    pub count: usize,
    pub value: f64,
}

pub(super) fn conditions<const D: usize>(spline: &Spline, scales: &[Scales], c2: bool) -> Vec<Condition> {
    let mut conditions = Vec::with_capacity(spline.nodes.len());
    for node in 0..spline.nodes.len() {
        let sides = spline.beside(node);
        let end = match sides {
            [Some(_), Some(_)] => None,
            [incoming, _] => match spline.end_bends[usize::from(incoming.is_some())] {
                None => continue,
                end => end,
            },
        };
        let unit = sides.into_iter().flatten().map(|segment| scales[segment].unit).fold(1.0, f64::min);
        let bends = Vector::AXES[if D == 2 { 2 } else { 0 }..].iter();
        let bends = bends.map(|axis| (Quantity::Bend(*axis), end.map_or(0.0, |end| end.bend.dot(*axis))));
        let surge =
            end.map_or(Some(0.0), |end| end.surge).filter(|_| c2).map(|surge| (Quantity::Surge, surge));
        conditions.extend(bends.chain(surge).map(|(quantity, imposed)| Condition {
            node,
            sides,
            quantity,
            imposed,
            weight: STIFFNESS / (unit * unit),
            row: [0.0; WIDEST],
            start: Layout::<D>::start(sides[0].or(sides[1]).unwrap_or(0)),
            count: Layout::<D>::SEGMENT + if end.is_none() { Layout::<D>::NODE } else { 0 },
            value: 0.0,
        }));
    }
    conditions
}

impl Condition {
    #[inline]
    fn sides_of(&self, spline: &Spline) -> (f64, f64) {
        let side = |i: usize| match self.sides[i] {
            Some(segment) => self.quantity.of(spline, segment, i == 0),
            None => self.imposed,
        };
        (side(0), side(1))
    }

    #[inline]
    fn handles(&self, spline: &Spline) -> f64 {
        let node = &spline.nodes[self.node];
        match self.sides {
            [None, _] => node.after * node.after,
            [_, None] => node.before * node.before,
            _ => node.before * node.after,
        }
    }

    #[inline]
    pub fn value_on(&self, spline: &Spline) -> f64 {
        let (incoming, outgoing) = self.sides_of(spline);
        (incoming - outgoing) * self.handles(spline)
    }

    /// The jump as a share of the curvature, or of `floor` if that is more.
    pub fn mismatch(&self, spline: &Spline, floor: f64) -> f64 {
        let (incoming, outgoing) = self.sides_of(spline);
        let floor = match self.quantity {
            Quantity::Bend(_) => floor,
            Quantity::Surge => self.handles(spline).sqrt().recip(),
        };
        let share = (incoming - outgoing).abs() / incoming.abs().max(floor);
        if share.is_nan() { f64::INFINITY } else { share }
    }

    pub fn segments(&self) -> impl Iterator<Item = usize> {
        self.sides.into_iter().flatten()
    }

    pub fn linearise<const D: usize>(&mut self, spline: &Spline) {
        let handles = self.handles(spline);
        self.value = self.value_on(spline);
        self.row = [0.0; WIDEST];
        let growth = self.value * if self.count == Layout::<D>::SEGMENT { 2.0 } else { 1.0 };
        let mut offset = 0;
        for (segment, t, sign, handle) in
            [(self.sides[0], 1.0, 1.0, 2 * D), (self.sides[1], 0.0, -1.0, 2 * D - 1)]
        {
            let Some(segment) = segment else { continue };
            let cubic = spline.cubic(segment);
            let tooth = Tooth::new(t, cubic.velocity(t), cubic.acceleration(t));
            let row = SegmentAxes::<D>::new(spline, segment).row(match self.quantity {
                Quantity::Bend(axis) => tooth.bend_by_points(axis),
                Quantity::Surge => tooth.surge_by_points(),
            });
            for (sum, derivative) in self.row[offset..].iter_mut().zip(&row[..4 * D]) {
                *sum += sign * handles * derivative;
            }
            // The node's own handle: the unknown next to its shifts and turns, on this segment's side.
            self.row[offset + handle] += growth;
            offset += Layout::<D>::NODE;
        }
    }
}
