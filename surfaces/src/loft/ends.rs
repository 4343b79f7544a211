//! Sections that differ in how they end: closed, open by a blunt trailing edge, one step short of a loop, or
//! flattened to a line.

use fairline_model::{Chain, Diagnostic, DiagnosticKind, Point, PointSet, Result};

use super::outline::Outline;
use super::section::Shape;
use super::stack::Stack;

/// A gap is one step if it is no longer, and turns no more, than this many times the steps beside it.
const ONE_STEP: f64 = 1.5;
/// The turn, in radians, that rounding and noise may add to that.
const TURN_SLACK: f64 = 0.05;
/// Gaps line up if the cosine between their directions from the centre is more than this: 20 degrees.
const IN_LINE: f64 = 0.94;
/// A line lies across an open section if the cosine to the chord between its ends is less than this.
const ACROSS: f64 = 0.1;
/// A corner is taken for the trailing edge even if it is this share of the size further off than a smooth place.
const CORNER_BONUS: f64 = 0.25;
/// A straight side is a blunt trailing edge only if it is shorter than this share of the size.
const MAX_BASE: f64 = 0.3;

/// Closes the sections that lack only their closing step, unless their gaps form a slit that may stay open.
pub(super) fn close_loops(stack: &mut Stack, cap: bool) -> Option<Diagnostic> {
    let is_short =
        |at: &usize| matches!(&stack.sections[*at].shape, Shape::Points(set) if lacks_one_step(set));
    let short: Vec<_> = stack.curves.iter().copied().filter(is_short).collect();
    let way = |at: usize| (stack.rings[at].gap_middle() - stack.rings[at].centre).normalize_or_zero();
    let in_line = |pair: &[usize]| {
        // The sections may still run either way round.
        let turn = stack.turn(pair[0], pair[1]);
        let turned = if turn.w.abs() < 0.5_f64.sqrt() { way(pair[0]) } else { turn * way(pair[0]) };
        turned.dot(way(pair[1])) > IN_LINE
    };
    let all_open = stack.curves.iter().all(|at| !stack.sections[*at].is_closed());
    if short.is_empty() || (!cap && all_open && stack.curves.windows(2).all(in_line)) {
        return None;
    }
    for &index in &short {
        if let Shape::Points(mut set) = stack.sections[index].shape.clone() {
            set.closed = true;
            stack.reshape(index, Shape::Points(set));
        }
    }
    let cause = format!("sections taken as closed, since one more step closes them: {}", short.len());
    Some(Diagnostic::note(DiagnosticKind::Assumed, cause))
}

fn lacks_one_step(set: &PointSet) -> bool {
    let &[a, b, c, .., x, y, z] = &set.points[..] else { return false };
    let turn = |a: Point, b: Point, c: Point| (b - a).angle_between(c - b);
    let runs_on = |[a, b, c, d]: [Point; 4]| turn(b, c, d) <= ONE_STEP * turn(a, b, c) + TURN_SLACK;
    !set.closed
        && z.distance(a) <= ONE_STEP * a.distance(b).max(y.distance(z))
        && (runs_on([x, y, z, a]) || runs_on([c, b, a, z]))
}

/// Makes a line at an end of the stack run there and back if both sides of its neighbour close in on it, as
/// at a chisel's edge or a boat's stem.
pub(super) fn double_lines(stack: &mut Stack) {
    let last = stack.sections.len() - 1;
    for (index, other) in [(0, 1), (last, last - 1)] {
        let (own, neighbour) = (&stack.rings[index], &stack.rings[other]);
        let [a, b] = own.far_pair().map(|at| own.points[at]);
        let across = (b - a).normalize().dot(neighbour.gap().normalize()).abs() < ACROSS;
        let is_line = !stack.is_point(index) && own.is_straight();
        if is_line && neighbour.normal().is_some() && (neighbour.is_loop() || across) {
            let mut chain = Chain::polyline(&[a, b, a], false);
            (chain.closed, chain.meta) = (true, stack.sections[index].meta().clone());
            stack.reshape(index, Shape::Curve(chain));
        }
    }
}

/// Where some sections have a blunt trailing edge, opens the closed ones at theirs.
pub(super) fn open_alike(stack: &Stack, outlines: &mut [Outline]) -> Result<()> {
    let Some(first) = outlines.iter().position(|outline| !outline.closed) else { return Ok(()) };
    let forwards = (first + 1..outlines.len()).map(|own| (own, own - 1));
    for (own, open) in forwards.chain((0..first).rev().map(|own| (own, own + 1))) {
        let (index, other) = (stack.curves[own], stack.curves[open]);
        let (ring, neighbour) = (&stack.rings[index], &stack.rings[other]);
        if !outlines[own].closed {
            continue;
        }
        if !neighbour.is_loop() && !ring.is_straight() {
            let cause = format!("it is closed, but {} is open", stack.name(other));
            return Err(stack
                .refuse(index, cause)
                .remedy("close the open sections, or open the closed ones"));
        }
        let edges = &outlines[open].edges;
        let gap = edges[0].curve.start().midpoint(edges[edges.len() - 1].curve.end());
        let scale = ring.size() / neighbour.size();
        let aim = ring.centre + stack.turn(other, index) * (gap - neighbour.centre) * scale;
        open_near(&mut outlines[own], aim, ring.size());
    }
    Ok(())
}

/// Opens `outline` near `aim`: at a corner if one is near, and by a whole side if that is a blunt base.
fn open_near(outline: &mut Outline, aim: Point, size: f64) {
    let (edges, count) = (&outline.edges, outline.edges.len());
    let start = |edge: usize| edges[edge % count].curve.start();
    let cost =
        |edge: usize| start(edge).distance(aim) - if edges[edge].corner { CORNER_BONUS * size } else { 0.0 };
    let best = (0..count).min_by(|a, b| cost(*a).total_cmp(&cost(*b))).unwrap_or(0);
    let corners: Vec<_> = (0..count).filter(|edge| edges[*edge].corner).collect();
    let sides = corners.iter().zip(corners.iter().cycle().skip(1)).map(|(from, to)| (*from, *to));
    let is_base = |&(from, to): &(usize, usize)| {
        let (direction, length) = (start(to) - start(from)).normalize_and_length();
        let mut points =
            (from..from + (to + count - from) % count).flat_map(|at| edges[at % count].curve.points());
        [from, to].contains(&best)
            && (f64::MIN_POSITIVE..MAX_BASE * size).contains(&length)
            && points.all(|point| (*point - start(from)).cross(direction).length() <= outline.tolerance)
    };
    let remoteness = |&(from, to): &(usize, usize)| start(from).midpoint(start(to)).distance(aim).to_bits();
    let (end, first) = sides.filter(is_base).min_by_key(remoteness).unwrap_or((best, best));
    outline.open_between(first, end);
}
