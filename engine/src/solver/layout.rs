//! The unknowns, in `D` dimensions, and the banded system over them.
//!
//! Each node has, in order: the logarithm of its incoming handle, `D` shifts (along its tangent first),
//! `D - 1` turns, and the logarithm of its outgoing handle. A segment's unknowns are thus consecutive.

use fairline_model::Vector;
use fairline_model::banded::Skyline;

use crate::spline::{Hold, Node, Spline};

/// The derivatives of one residual by the `4 D` unknowns of a segment.
pub(super) type Row = [f64; 12];

/// The most unknowns that one term has: those of two segments in space.
pub(super) const WIDEST: usize = 19;

const HELD: usize = usize::MAX;
/// The longest step that the linearisation is trusted for: in radians, in logarithms, and as a share of the
/// shorter segment at a node.
const MAX_TURN: f64 = 0.5;
const MAX_STRETCH: f64 = 0.8;
const MAX_SHIFT: f64 = 0.4;
/// One step takes at most this share of what is left of a line's room.
const MAX_APPROACH: f64 = 0.8;

/// A node's tangent and the directions across it.
#[inline]
pub(super) fn axes<const D: usize>(tangent: Vector) -> [Vector; D] {
    let (first, second) = if D == 2 {
        (Vector::new(-tangent.y, tangent.x, 0.0), Vector::Z)
    } else {
        tangent.any_orthonormal_pair()
    };
    std::array::from_fn(|i| [tangent, first, second][i])
}

/// Turns derivatives by a segment's control points into a [`Row`].
pub(super) struct SegmentAxes<const D: usize> {
    start: [Vector; D],
    end: [Vector; D],
    after: f64,
    before: f64,
}

impl<const D: usize> SegmentAxes<D> {
    pub fn new(spline: &Spline, segment: usize) -> Self {
        let (start, end) = (&spline.nodes[segment], &spline.nodes[spline.next(segment)]);
        Self { start: axes(start.tangent), end: axes(end.tangent), after: start.after, before: end.before }
    }

    #[inline]
    pub fn row(&self, by_points: [Vector; 4]) -> Row {
        let dot = |a: Vector, b: Vector| if D == 2 { a.x * b.x + a.y * b.y } else { a.dot(b) };
        let [a, b, c, d] = by_points;
        let mut row = [0.0; 12];
        for k in 0..D {
            row[k] = dot(a + b, self.start[k]);
            row[2 * D + 1 + k] = dot(c + d, self.end[k]);
            row[if k == 0 { 2 * D - 1 } else { D + k - 1 }] = self.after * dot(b, self.start[k]);
            row[if k == 0 { 2 * D } else { 3 * D + k }] = -self.before * dot(c, self.end[k]);
        }
        row
    }
}

pub(super) struct Layout<const D: usize> {
    /// The place in the system of each unknown, or [`HELD`]. It runs on past the seam of a closed spline.
    places: Vec<usize>,
    /// Whether the places rise one by one.
    in_order: bool,
    pub empty: Skyline,
    pub size: usize,
}

impl<const D: usize> Layout<D> {
    pub const NODE: usize = 2 * D + 1;
    pub const SEGMENT: usize = 4 * D;

    pub fn new(spline: &Spline, keep_balance: bool) -> Self {
        let mut places = Vec::with_capacity((spline.nodes.len() + 2) * Self::NODE);
        let mut size = 0;
        for (i, node) in spline.nodes.iter().enumerate() {
            let [incoming, outgoing] = spline.beside(i).map(|segment| segment.is_some());
            for k in 0..Self::NODE {
                if k == 2 * D && keep_balance && node.hold == Hold::Free && incoming && outgoing {
                    // Both handles grow by one unknown.
                    places.push(places[i * Self::NODE]);
                    continue;
                }
                let moves = match (k, node.hold) {
                    (0, _) => incoming,
                    _ if k == 2 * D => outgoing,
                    (_, Hold::Free) => true,
                    (_, Hold::Level | Hold::Line(_)) => k == 1,
                    (_, Hold::Mirror) => (2..=D).contains(&k),
                    (_, Hold::Pivot(_)) => k > D,
                    (_, Hold::Fixed) => false,
                };
                places.push(if moves { size } else { HELD });
                size += usize::from(moves);
            }
        }
        if spline.lap.is_some() {
            (0..2 * Self::NODE).for_each(|k| places.push(places[k]));
        }
        let mut first: Vec<usize> = (0..size).collect();
        for segment in 0..spline.segments() {
            let coupled = places[Self::start(segment)..]
                .iter()
                .take(Self::SEGMENT + Self::NODE)
                .filter(|p| **p != HELD);
            let least = coupled.clone().copied().min().unwrap_or(HELD);
            coupled.for_each(|&place| first[place] = first[place].min(least));
        }
        Self { places, in_order: spline.lap.is_none() && !keep_balance, empty: Skyline::new(first), size }
    }

    /// The number of the first unknown of `segment`.
    #[inline]
    pub fn start(segment: usize) -> usize {
        segment * Self::NODE + 1
    }

    /// Adds `value(i, j)`, for `j <= i < count`, to the entries of the unknowns from `start` on.
    #[inline]
    pub fn add_block(
        &self,
        matrix: &mut Skyline,
        start: usize,
        count: usize,
        value: impl Fn(usize, usize) -> f64,
    ) {
        let (mut moving, mut found) = ([(0, 0); WIDEST], 0);
        for (i, &place) in self.places[start..start + count].iter().enumerate() {
            moving[found] = (i, place);
            found += usize::from(place != HELD);
        }
        for (k, &(i, row)) in moving[..found].iter().enumerate() {
            if self.in_order {
                let entries = matrix.row_end(row, k + 1).iter_mut();
                entries.zip(&moving).for_each(|(entry, &(j, _))| *entry += value(i, j));
                continue;
            }
            for &(j, column) in &moving[..=k] {
                // On a very short loop an unknown meets itself.
                let times = if row == column && i != j { 2.0 } else { 1.0 };
                *matrix.entry(row.max(column), row.min(column)) += times * value(i, j);
            }
        }
    }

    /// Adds `scale` times `values` to the entries of the unknowns from `start` on.
    #[inline]
    pub fn add_vector(&self, vector: &mut [f64], start: usize, values: &[f64], scale: f64) {
        for (&place, value) in self.places[start..].iter().zip(values).filter(|(place, _)| **place != HELD) {
            vector[place] += scale * value;
        }
    }

    fn of_node(&self, solution: &[f64], node: usize) -> [f64; 7] {
        let places = &self.places[node * Self::NODE..][..Self::NODE];
        std::array::from_fn(|k| places.get(k).and_then(|place| solution.get(*place)).copied().unwrap_or(0.0))
    }

    /// The largest share of `step`, up to all of it, that can be trusted.
    pub fn trusted_share(&self, spline: &Spline, step: &[f64], reaches: &[f64]) -> f64 {
        let mut excess = 1.0_f64;
        for (i, reach) in reaches.iter().enumerate().take(spline.nodes.len()) {
            for (k, value) in self.of_node(step, i)[..Self::NODE].iter().enumerate() {
                let limit = match k {
                    _ if k == 0 || k == 2 * D => MAX_STRETCH,
                    _ if k <= D => MAX_SHIFT * reach,
                    _ => MAX_TURN,
                };
                excess = excess.max(value.abs() / limit);
            }
        }
        excess.recip()
    }

    /// Sets `to` to `from` moved by `step`.
    pub fn apply(&self, from: &Spline, step: &[f64], to: &mut Spline) {
        for (i, (node, moved)) in from.nodes.iter().zip(&mut to.nodes).enumerate() {
            move_node::<D>(node, &self.of_node(step, i), moved);
        }
    }
}

fn move_node<const D: usize>(node: &Node, step: &[f64; 7], moved: &mut Node) {
    let axes = axes::<D>(node.tangent);
    let across = |first: usize| (1..D).map(|k| axes[k] * step[first + k]).sum::<Vector>();
    let turn = across(D);
    let mut slide = step[1];
    if let Hold::Line(line) = node.hold {
        let left = MAX_APPROACH * (line.room - node.slid());
        if slide / left > 1.0 {
            slide = left;
        }
    }
    // Sliding along the mean of the old and new tangents follows the curve to second order.
    moved.point = node.point + (node.tangent + 0.5 * turn) * slide + across(1);
    moved.tangent = if turn == Vector::ZERO { node.tangent } else { (node.tangent + turn).normalize() };
    moved.before = node.before * growth(step[0]);
    moved.after = node.after * growth(step[2 * D]);
}

/// Linear where a handle grows, as the curve is in it, and never zero where it shrinks.
#[inline]
fn growth(step: f64) -> f64 {
    const KNEE: f64 = -0.5;
    if step > KNEE { 1.0 + step } else { (1.0 + KNEE).powi(2) / (1.0 + 2.0 * KNEE - step) }
}
