//! The cheapest choice of one candidate for each knot, by Viterbi's algorithm.
//!
//! A state is a pair of choices at the two ends of a segment. A closed chain is cut at its seam, where the
//! choices are first fixed by a search of the few knots round it.

use super::candidates::{Knot, Outline};
use super::costs::{self, End, JointCost, Span};

/// Knots on either side of the seam that have a say in it. The effect of a choice fades within two.
const SEAM_REACH: usize = 3;

/// A segment between two candidates, and the cheapest way to it.
#[derive(Clone, Copy)]
struct State {
    cost: f64,
    end: End,
    /// The candidate at the segment's start.
    from: usize,
}

/// The best knots, if the curve should stay within `limit` steps of the original.
pub(super) fn best(outline: &Outline, spans: &[Span], candidates: &[Vec<Knot>], limit: f64) -> Vec<Knot> {
    let count = candidates.len();
    let run = |first: usize, length: usize| -> Vec<&[Knot]> {
        (first..first + length).map(|index| &candidates[index % count][..]).collect()
    };
    if !outline.closed {
        return shortest_path(outline, spans, 0, &run(0, count), limit);
    }
    let first = SEAM_REACH * (count - 1);
    let seam = shortest_path(outline, spans, first, &run(first, 2 * SEAM_REACH + 2), limit);
    let mut options = run(0, count + 2);
    for (index, options) in options.iter_mut().enumerate().filter(|(index, _)| index % count < 2) {
        *options = std::slice::from_ref(&seam[SEAM_REACH + index % count]);
    }
    let mut knots = shortest_path(outline, spans, 0, &options, limit);
    knots.truncate(count);
    knots
}

/// One of each of `options`, which are for the knots from `first` on, counted round the chain.
fn shortest_path(
    outline: &Outline,
    spans: &[Span],
    first: usize,
    options: &[&[Knot]],
    limit: f64,
) -> Vec<Knot> {
    let count = outline.knots.len();
    // For each candidate of the current knot, the segments that end there, cheapest first.
    let mut arrivals: Vec<Vec<State>> = Vec::new();
    // For each segment and pair of its candidates, the best candidate of the knot before.
    let mut trail: Vec<Vec<u8>> = Vec::new();
    for (place, pair) in options.windows(2).enumerate() {
        let (index, starts, ends) = ((first + place) % count, pair[0], pair[1]);
        let (span, behind) = (&spans[index], &spans[(index + spans.len() - 1) % spans.len()]);
        let joint = JointCost {
            goal: outline.goals[index],
            bend: span.bend.max(behind.bend),
            least_bend: outline.size.recip(),
            corner_cosine: outline.corner_angle.cos(),
        };
        let start_offsets: Vec<_> = starts.iter().map(|start| span.start_offsets(start)).collect();
        let mut choices = Vec::with_capacity(starts.len() * ends.len());
        let arrive_at = |end: &Knot| {
            let (end_offsets, own) =
                (span.end_offsets(end), costs::of_knot(outline, (index + 1) % count, end));
            let leave = |(from, start): (usize, &Knot)| {
                let ([leaving, arriving], shape) = span.shape(&outline.controls(index, start, end));
                let (so_far, earlier) = match arrivals.get(from) {
                    Some(ways) => cheapest(ways, &joint, &leaving),
                    None => (costs::of_knot(outline, index, start), 0),
                };
                choices.push(earlier as u8);
                let straying = costs::of_straying(&start_offsets[from], &end_offsets, limit);
                State { cost: so_far + own + shape + straying, end: arriving, from }
            };
            let mut ways: Vec<_> = starts.iter().enumerate().map(leave).collect();
            ways.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            ways
        };
        arrivals = ends.iter().map(arrive_at).collect();
        trail.push(choices);
    }

    let last = arrivals.iter().enumerate().min_by(|a, b| a.1[0].cost.total_cmp(&b.1[0].cost));
    let (mut to, mut from) = last.map_or((0, 0), |(to, ways)| (to, ways[0].from));
    let mut knots = vec![options[options.len() - 1][to]];
    for (starts, choices) in options.iter().zip(&trail).rev() {
        knots.push(starts[from]);
        (to, from) = (from, choices[to * starts.len() + from].into());
    }
    knots.reverse();
    knots
}

/// The least cost of one of `ways` to a joint and of the joint itself, and where that way starts.
fn cheapest(ways: &[State], joint: &JointCost, leaving: &End) -> (f64, usize) {
    let mut best = (f64::INFINITY, 0);
    for way in ways {
        if way.cost >= best.0 {
            break;
        }
        let cost = way.cost + joint.of(&way.end, leaving);
        if cost < best.0 {
            best = (cost, way.from);
        }
    }
    best
}
