//! Adds nodes to a short spline until it settles.

use super::seed::{fit_segment, reseed};
use super::{OVERGROWTH, Progress, whole};
use crate::solver::{Settings, Verdict, settle};
use crate::spline::{Node, Spline};
use crate::target::Target;

/// Each round halves the worst segments, so this many reach a feature four thousand times smaller.
const MAX_ROUNDS: usize = 12;
/// Rounds spent on flaws before it is put up with.
const MAX_FLAW_ROUNDS: usize = 2;
/// Beyond this error the solver's result is a worse start than a fresh guess.
const ASTRAY: f64 = 6.0;
/// Errors this close are equal, so that a symmetric curve is split on both sides at once.
const TIE: f64 = 1e-3;
/// A transition shorter than this share of a segment gets a node of its own at its end.
const SHORT_TRANSITION: f64 = 0.4;

/// Settles `spline`, with more nodes if it needs them.
pub(super) fn refine(spline: &mut Spline, target: &Target, settings: &Settings, may_add: bool) -> Progress {
    let mut flawed: Option<(Spline, usize)> = None;
    let mut flaw_rounds = 0;
    // The first guess with the same nodes added, to go back to when the solver has strayed.
    let (mut guess, mut restarts) = (spline.clone(), 0);
    for round in 0..MAX_ROUNDS {
        if spline.segments() > whole(settings) + OVERGROWTH && flawed.is_none() {
            return Progress::Outgrown;
        }
        let verdict = settle(spline, target, settings);
        let (chosen, astray) = match verdict {
            Verdict::Fair => return Progress::Settled,
            Verdict::Flawed(flaws) => {
                if flawed.as_ref().is_none_or(|(_, least)| flaws.severity() < *least) {
                    flawed = Some((spline.clone(), flaws.severity()));
                }
                (flaws.segments(), flaw_rounds == 0)
            }
            // Late in the search a good-looking state that still fails is a trap, and is left too.
            Verdict::Failed(errors) => {
                (peaks(spline, &errors), round % 4 == 3 || errors.iter().any(|e| *e > ASTRAY))
            }
        };
        flaw_rounds += usize::from(flawed.is_some());
        let mut chosen: Vec<_> =
            chosen.into_iter().filter_map(|segment| long_enough(&guess, segment)).collect();
        chosen.sort_unstable();
        chosen.dedup();
        if !may_add || chosen.is_empty() || !guess.is_sound() || flaw_rounds > MAX_FLAW_ROUNDS {
            break;
        }
        for &segment in chosen.iter().rev() {
            split(&mut guess, segment, target);
            if !astray {
                split(spline, segment, target);
            }
        }
        if astray {
            spline.clone_from(&guess);
            restarts += 1;
            if restarts > 1 || !settings.guess_is_input {
                reseed(spline, target);
            }
        }
    }
    let Some((settled, _)) = flawed else { return Progress::Stuck };
    *spline = settled;
    Progress::Settled
}

/// `segment`, or its longer neighbour if it is too short for a split to help.
fn long_enough(spline: &Spline, segment: usize) -> Option<usize> {
    /// In tolerances. Nothing smaller can be a feature that the tolerance asks for.
    const SHORTEST: f64 = 0.8;
    let span = |i: &usize| spline.span(*i);
    let beside = [spline.beside(segment)[0], spline.beside(spline.next(segment))[1]];
    let longer = beside.into_iter().flatten().max_by(|a, b| span(a).total_cmp(&span(b)));
    [Some(segment), longer].into_iter().flatten().find(|i| span(i) >= SHORTEST)
}

/// The worst segment, and any other that fails and is the worst of its neighbourhood.
fn peaks(spline: &Spline, errors: &[f64]) -> Vec<usize> {
    const NEIGHBOURHOOD: usize = 2;
    let count = errors.len();
    let worst = errors.iter().copied().fold(0.0, f64::max);
    let near = |i: usize, j: usize| {
        let gap = i.abs_diff(j);
        gap <= NEIGHBOURHOOD || spline.lap.is_some() && count - gap <= NEIGHBOURHOOD
    };
    let beats = |a: f64, b: f64| a >= b * (1.0 - TIE);
    // A jump counts on both sides of its joint; the longer side is the one to split.
    let score = |i: usize| errors[i].min(f64::MAX) * spline.length(i).powf(0.1);
    let is_peak = |&i: &usize| {
        beats(errors[i], worst.min(1.2))
            && (0..count)
                .all(|j| !near(i, j) || !beats(errors[j], worst.min(1.2)) || beats(score(i), score(j)))
    };
    let found: Vec<_> = (0..count).filter(is_peak).collect();
    if found.is_empty() { vec![count / 2] } else { found }
}

/// Splits `segment` where a transition at one of its ends should end, or else in the middle.
fn split(spline: &mut Spline, segment: usize, target: &Target) {
    let (from, to) = spline.stations(segment);
    let [head, tail] = [segment, spline.next(segment)].map(|i| spline.nodes[i].transition / (to - from));
    let mut shares = Vec::new();
    if tail < SHORT_TRANSITION && tail <= head * (1.0 + TIE) {
        shares.push(1.0 - tail);
    }
    if head < SHORT_TRANSITION && head <= tail * (1.0 + TIE) {
        shares.push(head);
    }
    if shares.is_empty() {
        shares.push(0.5);
    }
    for share in shares {
        let station = from + share * (to - from);
        let cubic = spline.cubic(segment);
        let (aim, mut t) = (target.at(station).point, (station - from) / (spline.stations(segment).1 - from));
        let range = (0.3 * t, 1.0 - 0.3 * (1.0 - t));
        for _ in 0..4 {
            t = (t + cubic.foot_step(t, cubic.at(t) - aim, cubic.velocity(t))).max(range.0).min(range.1);
        }
        spline.split(segment, t, station);
    }
}

/// Gives a node to the end of each transition that is plainly too short for its segment.
pub(crate) fn split_long_segments(spline: &mut Spline, target: &Target) {
    /// One cubic eases a jump over no less than about this share of itself.
    const HOPELESS: f64 = 0.12;
    let count = spline.segments();
    let mut nodes = Vec::with_capacity(spline.nodes.len());
    for segment in 0..count {
        let (from, to) = spline.stations(segment);
        let next = spline.next(segment);
        let end = Node { station: to, ..spline.nodes[next] };
        let mut piece = Spline { nodes: vec![spline.nodes[segment], end], lap: None, end_bends: [None; 2] };
        let (head, tail) = (piece.nodes[0].transition, end.transition);
        let stations = [(tail, to - tail), (head, from + head)]
            .into_iter()
            .filter(|(reach, _)| *reach < HOPELESS * (to - from));
        for (_, station) in stations {
            let tangent = target.tangent(station, 0.1 * head.min(tail)).unwrap_or(end.tangent);
            piece.nodes.insert(1, Node::free(target.at(station).point, tangent, station));
        }
        let pieces = piece.segments();
        for part in (0..pieces).filter(|_| pieces > 1) {
            fit_segment(&mut piece, part, target);
        }
        let before = piece.nodes[pieces].before;
        nodes.extend_from_slice(&piece.nodes[..pieces]);
        if next == 0 { nodes[0].before = before } else { spline.nodes[next].before = before }
    }
    nodes.extend_from_slice(&spline.nodes[count..]);
    spline.nodes = nodes;
}
