//! First guesses: nodes on the target, joined by cubics with least-squares handles.

use fairline_model::Vector;

use crate::cubic::{Cubic, angle, bernstein};
use crate::spline::{Hold, Node, Spline, control_points};
use crate::target::{Target, Witness};

const SAMPLES: usize = 8;
const HANDLE_ROUNDS: usize = 3;
/// The range of a handle, as a share of its segment's length.
const SHORTEST_HANDLE: f64 = 0.12;
const LONGEST_HANDLE: f64 = 0.7;
/// A tangent is averaged over this share of the shorter segment beside it.
const TANGENT_REACH: f64 = 0.08;
/// A guess may be this many tolerances off: about what the solver gains by moving and turning the nodes.
const LOOSENESS: f64 = 5.0;
/// A guessed segment turns at most about this far, in radians; the solver copes badly with hairpins.
const MAX_TURNING: f64 = 2.2;
/// The factor by which a guess grows or shrinks, and how often it may.
const GROWTH: f64 = 1.35;
const MAX_TRIALS: usize = 60;

/// Sets the handles from `start` to `end`, whose station must be the later, and returns the largest error.
pub(super) fn fit_handles(start: &mut Node, end: &mut Node, target: &Target) -> f64 {
    let span = end.station - start.station;
    let witnesses: [Witness; SAMPLES] =
        std::array::from_fn(|i| target.at(start.station + span * (i as f64 + 0.5) / SAMPLES as f64));
    let (mut length, mut behind) = (0.0, start.point);
    let mut feet = witnesses.map(|witness| {
        length += std::mem::replace(&mut behind, witness.point).distance(witness.point);
        length
    });
    length = (length + behind.distance(end.point)).max(f64::MIN_POSITIVE);
    feet.iter_mut().for_each(|t| *t /= length);
    (start.after, end.before) = (0.35 * length, 0.35 * length);
    let mut worst = 0.0_f64;
    for round in 0..=HANDLE_ROUNDS {
        let cubic = Cubic::new(control_points(start, end));
        // A little damping decides the handles of a straight piece.
        let (mut aa, mut ab, mut bb, mut ra, mut rb) = (1e-4, 0.0, 1e-4, 0.0, 0.0);
        worst = 0.0;
        for (witness, t) in witnesses.iter().zip(&mut feet) {
            *t = (*t + cubic.foot_step(*t, cubic.at(*t) - witness.point, cubic.velocity(*t))).clamp(0.0, 1.0);
            let tangent = cubic.velocity(*t).normalize_or_zero();
            let across = |v: Vector| v - tangent * v.dot(tangent);
            let (offset, basis) = (across(cubic.at(*t) - witness.point), bernstein(*t));
            let (a, b) = (across(start.tangent) * basis[1], across(end.tangent) * -basis[2]);
            (aa, ab, bb) = (aa + a.dot(a), ab + a.dot(b), bb + b.dot(b));
            (ra, rb) = (ra - a.dot(offset), rb - b.dot(offset));
            worst = worst.max(offset.length() - (witness.slack - 1.0));
        }
        if round < HANDLE_ROUNDS {
            let (aa, bb) = (1.02 * aa, 1.02 * bb);
            let determinant = aa * bb - ab * ab;
            let within = |handle: f64| handle.max(SHORTEST_HANDLE * length).min(LONGEST_HANDLE * length);
            start.after = within(start.after + (ra * bb - rb * ab) / determinant);
            end.before = within(end.before + (rb * aa - ra * ab) / determinant);
        }
    }
    worst
}

/// [`fit_handles`] for one segment of a spline.
pub(crate) fn fit_segment(spline: &mut Spline, segment: usize, target: &Target) -> f64 {
    let next = spline.next(segment);
    let mut end = Node { station: spline.stations(segment).1, ..spline.nodes[next] };
    let error = fit_handles(&mut spline.nodes[segment], &mut end, target);
    spline.nodes[next].before = end.before;
    error
}

/// Puts every node that may move back on the target at its station, and guesses all handles afresh.
pub(crate) fn reseed(spline: &mut Spline, target: &Target) {
    for i in 0..spline.nodes.len() {
        let spans = spline.beside(i).into_iter().flatten().map(|segment| spline.span(segment));
        let reach = TANGENT_REACH * spans.fold(f64::MAX, f64::min);
        put_on_target(&mut spline.nodes[i], target, reach, i == 0);
    }
    for segment in 0..spline.segments() {
        fit_segment(spline, segment, target);
    }
}

fn put_on_target(node: &mut Node, target: &Target, reach: f64, first: bool) {
    match (node.hold, node.home) {
        (Hold::Free, _) => {
            node.point = target.at(node.station).point;
            node.tangent = target.tangent(node.station, reach).unwrap_or(node.tangent);
        }
        (Hold::Pivot(swing), Some(home)) if swing.is_finite() => node.tangent = home.tangent,
        (Hold::Pivot(_), _) => {
            let inwards = if first { reach } else { -reach };
            node.tangent = target.tangent(node.station + inwards, reach).unwrap_or(node.tangent);
        }
        _ => {}
    }
}

/// Cuts in three each segment that nearly closes on itself: one cubic cannot loop and also ease its ends.
pub(crate) fn split_loops(spline: &mut Spline) {
    /// The share of its length by which the ends of a loop are apart, at most.
    const OPENING: f64 = 0.15;
    for segment in (0..spline.segments()).rev() {
        let ([start, .., end], (from, to)) = (spline.points(segment), spline.stations(segment));
        if start.distance(end) < OPENING * (to - from) {
            spline.split(segment, 2.0 / 3.0, from + (to - from) * 2.0 / 3.0);
            spline.split(segment, 0.5, from + (to - from) / 3.0);
        }
    }
}

/// Lengthens each segment so short that it is really a kink, by moving its nodes into its neighbours.
pub(crate) fn spread_tiny_segments(spline: &mut Spline, target: &Target) {
    /// The length, in tolerances, over which a change of curvature stops looking like a jump.
    const ENOUGH: f64 = 5.0;
    /// A turn of one radian rounded over this many tolerances moves the curve by a third of one.
    const PER_RADIAN: f64 = 2.5;
    /// The share of a neighbour that may be taken.
    const SHARE: f64 = 0.25;
    for segment in 0..spline.segments() {
        let turning = spline.turning(segment);
        let lacking = ENOUGH.min(PER_RADIAN / turning) - spline.span(segment);
        if lacking <= 0.0 || turning > 1.0 {
            continue;
        }
        for (side, node) in [segment, spline.next(segment)].into_iter().enumerate() {
            let (Some(neighbour), Hold::Free | Hold::Level) =
                (spline.beside(node)[side], spline.nodes[node].hold)
            else {
                continue;
            };
            let room =
                SHARE * spline.span(neighbour).min(1.3 * (spline.span(neighbour) - spline.span(segment)));
            let shift = (0.5 * lacking).min(room) * (2.0 * side as f64 - 1.0);
            if room > 0.0 {
                let moved = &mut spline.nodes[node];
                moved.station += shift;
                moved.point += moved.tangent * shift;
                put_on_target(moved, target, 0.3 * shift.abs(), false);
                fit_segment(spline, neighbour, target);
                fit_segment(spline, segment, target);
            }
        }
    }
}

/// Nodes from `start` to `end`, each as far on as one cubic roughly reaches.
pub(crate) fn greedy(start: Node, end: Node, target: &Target) -> Vec<Node> {
    let mut nodes = Vec::new();
    let (mut behind, mut span) = (start, end.station - start.station);
    // Each node passes a tolerance of the target's length or more, which bounds their number.
    while behind.station < end.station {
        let first = nodes.is_empty();
        let left = end.station - behind.station;
        let attempt = |span: f64| {
            let (mut from, mut to) = (behind, end);
            if span < left {
                to = Node::free(end.point, behind.tangent, behind.station + span);
            }
            if first {
                put_on_target(&mut from, target, TANGENT_REACH * span, true);
            }
            put_on_target(&mut to, target, TANGENT_REACH * span, false);
            let error = fit_handles(&mut from, &mut to, target);
            let chord = to.point - from.point;
            let turning = angle(from.tangent, chord) + angle(chord, to.tangent);
            (error <= LOOSENESS && turning <= MAX_TURNING || span <= 1.0, from, to)
        };
        // A remainder too short to stand alone is shared with the segment before it.
        let tidy = |span: f64| if span >= left { left } else { span.min(left / GROWTH) };
        span = tidy(span.max(1.0));
        let mut best = attempt(span);
        let growing = best.0;
        for _ in 0..MAX_TRIALS {
            if growing && span == left || !growing && best.0 {
                break;
            }
            let next = if growing { (span * GROWTH * 1.001).min(left) } else { span / GROWTH };
            let next =
                if growing { tidy(next).max(if span >= left / GROWTH { left } else { 0.0 }) } else { next };
            let trial = attempt(next);
            if growing && !trial.0 {
                break;
            }
            (span, best) = (next, trial);
        }
        nodes.push(best.1);
        behind = best.2;
    }
    nodes.push(behind);
    nodes
}
