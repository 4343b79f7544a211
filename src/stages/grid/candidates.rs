//! A chain as nodes with handles, measured in steps of the grid, and the grid points that each may take.

use fairline_model::glam::{BVec2, DVec2};
use fairline_model::measure::{JointClass, MAX_KINK, joints};
use fairline_model::{Chain, Point, Segment};

use super::{NOISE, Step, costs};

/// Candidates for each node. The search takes time in proportion to the cube of this.
const MAX_CANDIDATES: usize = 32;
/// How many steps a handle may grow or shrink, and at most which share of its length.
const MAX_STRETCH: (f64, f64) = (4.5, 0.12);
/// How many steps a point may move across the tangent: enough to reach the grid on either side.
const MAX_SWAY: f64 = 1.0;
/// How many steps a smooth node that is off the grid may slide along its tangent.
const MAX_SLIDE: f64 = 2.5;

/// A node and its handles. A handle that is not there is at the node; a quadratic's belongs to its start.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Knot {
    pub before: DVec2,
    pub node: DVec2,
    pub after: DVec2,
}

/// What a joint has that is worth keeping.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Goal {
    Nothing,
    Corner,
    Tangent,
    Curvature,
}

/// The shape to be rounded.
pub(super) struct Outline {
    pub knots: Vec<Knot>,
    pub goals: Vec<Goal>,
    /// At the smooth knots.
    pub tangents: Vec<Option<DVec2>>,
    /// Of the segment that starts at each knot.
    pub degrees: Vec<usize>,
    pub closed: bool,
    pub size: f64,
    pub corner_angle: f64,
}

impl Outline {
    /// `chain` must hold polynomials up to cubics only.
    pub(super) fn new(chain: &Chain, step: Step, corner_angle: f64) -> Self {
        let flat = |point: Point| point.truncate().map(|value| step.count(value));
        let end = chain.segments.last().filter(|_| !chain.closed).map(Segment::end);
        let nodes = chain.segments.iter().map(Segment::start).chain(end).map(flat);
        let mut knots: Vec<_> = nodes.map(|node| Knot { before: node, node, after: node }).collect();
        let count = knots.len();
        for (index, segment) in chain.segments.iter().enumerate() {
            if segment.degree() > 1 {
                knots[index].after = flat(segment.points()[1]);
            }
            if segment.degree() > 2 {
                knots[(index + 1) % count].before = flat(segment.points()[2]);
            }
        }
        let (mut goals, mut tangents) = (vec![Goal::Nothing; count], vec![None; count]);
        for joint in joints(chain).iter().filter(|joint| (joint.previous + 1) % count == joint.index) {
            goals[joint.index] = match joint.class(corner_angle) {
                JointClass::G2 => Goal::Curvature,
                JointClass::G1 => Goal::Tangent,
                JointClass::Corner => Goal::Corner,
                _ => Goal::Nothing,
            };
            tangents[joint.index] = (joint.turn <= MAX_KINK).then(|| joint.after.tangent.truncate());
        }
        let degrees = chain.segments.iter().map(Segment::degree).collect();
        Self {
            knots,
            goals,
            tangents,
            degrees,
            closed: chain.closed,
            size: chain.size() / step.0,
            corner_angle,
        }
    }

    /// The control points of a segment, if its ends were `from` and `to`. The last point fills the array.
    pub(super) fn controls(&self, segment: usize, from: &Knot, to: &Knot) -> [DVec2; 4] {
        match self.degrees[segment] {
            1 => [from.node, to.node, to.node, to.node],
            2 => [from.node, from.after, to.node, to.node],
            _ => [from.node, from.after, to.before, to.node],
        }
    }

    /// The control points of a segment as it is.
    pub(super) fn ideal(&self, segment: usize) -> [DVec2; 4] {
        self.controls(segment, &self.knots[segment], &self.knots[(segment + 1) % self.knots.len()])
    }

    /// The chain through `knots`, in the plane at `height`.
    pub(super) fn chain(&self, knots: &[Knot], step: Step, height: f64) -> Chain {
        let segment = |(index, degree): (usize, &usize)| {
            let controls = self.controls(index, &knots[index], &knots[(index + 1) % knots.len()]);
            let [a, b, c, d] = controls.map(|point| point.map(|count| step.times(count)).extend(height));
            match degree {
                1 => Segment::line(a, b),
                2 => Segment::quadratic([a, b, c]),
                _ => Segment::cubic([a, b, c, d]),
            }
        };
        Chain::new(self.degrees.iter().enumerate().map(segment).collect(), self.closed)
    }

    /// The segment that ends at a knot, and the one that starts there.
    fn around(&self, knot: usize) -> (Option<usize>, Option<usize>) {
        let last = self.degrees.len() - 1;
        (knot.checked_sub(1).or(self.closed.then_some(last)), (knot <= last).then_some(knot))
    }
}

/// For each knot, the likeliest places on the grid. Plain rounding is always among them.
pub(super) fn for_all(outline: &Outline) -> Vec<Vec<Knot>> {
    (0..outline.knots.len()).map(|index| for_knot(outline, index)).collect()
}

fn for_knot(outline: &Outline, index: usize) -> Vec<Knot> {
    let (ideal, (incoming, outgoing)) = (outline.knots[index], outline.around(index));
    // The next two control points on either side, and whether the nearer is this knot's own handle.
    let behind = incoming.map(|segment| {
        let (controls, degree) = (outline.ideal(segment), outline.degrees[segment]);
        (controls[degree - 1], controls[degree.saturating_sub(2)], degree == 3)
    });
    let ahead = outgoing.map(|segment| {
        let controls = outline.ideal(segment);
        (controls[1], controls[2], outline.degrees[segment] > 1)
    });
    let is_smooth = outline.tangents[index].is_some();
    let neighbours: Vec<_> = behind.iter().chain(&ahead).map(|side| side.0).collect();
    let (tangent, slide) =
        outline.tangents[index].map_or((DVec2::X, MAX_SWAY), |tangent| (tangent, MAX_SLIDE));
    let nodes = match ideal.node {
        node if node == node.round() => vec![node],
        node => nearby(node, tangent, slide, &neighbours),
    };
    let [befores, afters] = [behind, ahead].map(|side| match side {
        Some((handle, beyond, true)) => {
            let (direction, length) = (handle - ideal.node).normalize_and_length();
            nearby(
                handle,
                direction,
                (MAX_STRETCH.1 * length).clamp(1.0, MAX_STRETCH.0),
                &[ideal.node, beyond],
            )
        }
        Some((next, _, false)) => vec![next.round()],
        None => vec![ideal.node.round()],
    });
    let [has_before, has_after] = [behind, ahead].map(|side| side.is_some_and(|side| side.2));
    let knot = |before, node, after| Knot {
        before: if has_before { before } else { node },
        node,
        after: if has_after { after } else { node },
    };

    let plain = knot(ideal.before.round(), ideal.node.round(), ideal.after.round());
    let mut ranked = Vec::new();
    for &node in &nodes {
        for &before in &befores {
            for &after in &afters {
                let candidate = knot(before, node, after);
                let (arriving, leaving) = (node - before, after - node);
                let sine = arriving.perp_dot(leaving).abs()
                    / (arriving.length_squared() * leaving.length_squared()).sqrt().max(1.0);
                let kink = if is_smooth { costs::of_kink(sine / MAX_KINK) } else { 0.0 };
                ranked.push((kink + costs::of_knot(outline, index, &candidate), candidate));
            }
        }
    }
    ranked.retain(|(_, candidate)| *candidate != plain);
    if ranked.len() >= MAX_CANDIDATES {
        ranked.select_nth_unstable_by(MAX_CANDIDATES - 1, |a, b| a.0.total_cmp(&b.0));
    }
    [plain]
        .into_iter()
        .chain(ranked.into_iter().map(|(_, candidate)| candidate))
        .take(MAX_CANDIDATES)
        .collect()
}

/// The grid points within `reach` of `point` along `direction`, and close to it across.
///
/// A coordinate that `point` shares with one of its `neighbours` is only rounded, and so is still shared. That
/// keeps level handles and lines, retracted handles, and the zero curvature beside a level line.
fn nearby(point: DVec2, direction: DVec2, reach: f64, neighbours: &[DVec2]) -> Vec<DVec2> {
    let shares = |neighbour: &DVec2| (*neighbour - point).abs().cmplt(DVec2::splat(NOISE));
    let shared = neighbours.iter().map(shares).fold(BVec2::FALSE, |a, b| a | b);
    let range = |is_shared| if is_shared { 0..=0 } else { -(reach.ceil() as i32)..=reach.ceil() as i32 };
    let offsets = range(shared.x).flat_map(|x| range(shared.y).map(move |y| DVec2::new(x.into(), y.into())));
    let is_near = |offset: &DVec2| {
        let moved = point.round() + *offset - point;
        *offset == DVec2::ZERO
            || moved.dot(direction).abs() <= reach && moved.perp_dot(direction).abs() <= MAX_SWAY
    };
    offsets.filter(is_near).map(|offset| point.round() + offset).collect()
}
