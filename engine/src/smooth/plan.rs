//! Which pieces of a chain must change, and what each run of them meets at its ends.

use fairline_model::measure::{Joint, JointClass};
use fairline_model::{Segment, Vector};

use crate::Options;
use crate::cubic::Cubic;
use crate::end::End;
use crate::pieces::{Piece, SPECK, is_line, joints};

/// A line shorter than this many tolerances is too short to be seen as one between curves, and may bend.
const SHORT_LINE: f64 = 6.0;
/// A tangent this close to an axis, in radians, was drawn level.
const LEVEL: f64 = 1e-6;
/// A handle under this share of its segment is as good as retracted: its direction says little.
pub(super) const RETRACTED: f64 = 0.08;
/// Surges that differ by this share, over a handle's length, are one.
const SAME_SURGE: f64 = 1e-4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    Corner,
    /// A fault that the caller did not ask to have mended.
    Spared,
    Good,
    Fault,
}

pub(super) struct Plan<'a> {
    pub pieces: &'a [Piece],
    /// At the start of each piece.
    pub joints: Vec<Option<Joint>>,
    pub states: Vec<State>,
    lines: Vec<bool>,
    changes: Vec<bool>,
    corner_angle: f64,
    speck: f64,
}

/// Consecutive pieces that change, as a first index and a count; the indices run on round a closed chain.
pub(super) struct Run {
    pub first: usize,
    pub count: usize,
    /// `None` for a whole smooth loop.
    pub ends: Option<[End; 2]>,
}

impl<'a> Plan<'a> {
    pub fn new(pieces: &'a [Piece], closed: bool, size: f64, keep_lines: bool, options: &Options) -> Self {
        let count = pieces.len();
        let (next, previous) = (|i: usize| (i + 1) % count, |i: usize| (i + count - 1) % count);
        let joints = joints(pieces, closed, size);
        let state = |i: usize| {
            let chosen = options.joints.as_ref().is_none_or(|chosen| chosen.contains(&pieces[i].source));
            match joints[i].map(|joint| (joint.class(options.corner_angle), joint.between_lines)) {
                None | Some((JointClass::Corner | JointClass::Facet, _)) => State::Corner,
                Some((JointClass::G2, lines))
                    if lines || !options.c2 || is_c2(&pieces[previous(i)].shape, &pieces[i].shape) =>
                {
                    State::Good
                }
                _ if chosen => State::Fault,
                _ => State::Spared,
            }
        };
        let states: Vec<_> = (0..count).map(state).collect();
        let line = |i: usize| {
            let meets_line = |j: usize| {
                joints[j].is_some_and(|joint| joint.between_lines && joint.turn <= options.corner_angle)
            };
            let short = pieces[i].shape.reach() < SHORT_LINE * options.tolerance;
            is_line(&pieces[i].shape) && (keep_lines || !short || meets_line(i) || meets_line(next(i)))
        };
        let lines: Vec<_> = (0..count).map(line).collect();
        let must_change = |i: usize| {
            let faulty = states[i] == State::Fault || states[next(i)] == State::Fault;
            let swallowed = pieces[i].swallowed.is_some() && options.joints.is_none();
            !lines[i] && !pieces[i].exact && (faulty || swallowed || !options.kinds.holds(&pieces[i].shape))
        };
        let mut changes: Vec<_> = (0..count).map(must_change).collect();
        if options.c2 || options.keep_balance {
            // One set of knots must serve a whole run, so a change anywhere in it spreads to all of it. The
            // balance of a slanted node likewise ties its two sides.
            let ties = |i: usize| options.c2 || joints[i].is_some_and(|joint| !is_level(joint.after.tangent));
            for i in (0..2 * count)
                .chain((0..2 * count).rev())
                .map(|i| i % count)
                .filter(|&i| states[i] == State::Good && ties(i))
            {
                let pair = [previous(i), i];
                if pair.iter().all(|&j| !lines[j] && !pieces[j].exact) && pair.iter().any(|&j| changes[j]) {
                    pair.iter().for_each(|&j| changes[j] = true);
                }
            }
        }
        Self {
            pieces,
            joints,
            states,
            lines,
            changes,
            corner_angle: options.corner_angle,
            speck: SPECK * options.tolerance,
        }
    }

    pub fn runs(&self) -> Vec<Run> {
        let count = self.pieces.len();
        let continues = |i: usize| {
            self.changes[i % count]
                && self.changes[(i + count - 1) % count]
                && matches!(self.states[i % count], State::Good | State::Fault)
        };
        if (0..count).all(continues) {
            return vec![Run { first: 0, count, ends: None }];
        }
        let run = |first: usize| {
            let count = 1 + (first + 1..first + count).take_while(|&i| continues(i)).count();
            Run { first, count, ends: Some([self.end(first, 0), self.end(first + count - 1, 1)]) }
        };
        (0..count).filter(|&i| self.changes[i] && !continues(i)).map(run).collect()
    }

    /// What the piece `own` meets at its start (side 0) or its end (side 1).
    fn end(&self, own: usize, side: usize) -> End {
        let count = self.pieces.len();
        let (at, other) = ((own + side) % count, (own + count - 1 + 2 * side) % count);
        let shape = &self.pieces[own % count].shape;
        let tangent = shape.frame(side as f64).tangent;
        let firm = !is_retracted(shape, side);
        let Some(joint) = self.joints[at] else {
            return if firm { End::Corner { tangent, swing: 0.0 } } else { End::open(tangent) };
        };
        let (theirs, neighbour) = ([joint.before, joint.after][side], &self.pieces[other].shape);
        match self.states[at] {
            // Swinging beside a speck could make it look like debris to a second run.
            State::Corner if !(firm && is_level(tangent)) && neighbour.reach() >= self.speck => {
                End::corner(tangent, joint.turn, self.corner_angle)
            }
            State::Corner | State::Spared => End::Corner { tangent, swing: 0.0 },
            State::Fault if self.lines[other] => {
                let ends = [neighbour.start(), neighbour.end()];
                End::Line { far: ends[side], near: ends[1 - side], edges: 1 }
            }
            State::Fault | State::Good => End::Join { tangent: theirs.tangent, bend: theirs.bend },
        }
    }
}

pub(super) fn is_level(tangent: Vector) -> bool {
    tangent.abs().cmple(Vector::splat(LEVEL)).bitmask().count_ones() == 2
}

pub(super) fn is_retracted(shape: &Segment, side: usize) -> bool {
    shape.jet(side as f64)[1].length() < 3.0 * RETRACTED * shape.start().distance(shape.end())
}

/// Whether a G2 joint is also C2 over some knots. One with a line is as good as it can be.
fn is_c2(incoming: &Segment, outgoing: &Segment) -> bool {
    match (incoming.as_cubic(), outgoing.as_cubic()) {
        _ if incoming.is_straight() || outgoing.is_straight() => true,
        (Some(a), Some(b)) => {
            (Cubic::new(a).surge(1.0) - Cubic::new(b).surge(0.0)).abs() * b[0].distance(b[1]) <= SAME_SURGE
        }
        _ => false,
    }
}
