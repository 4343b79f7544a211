//! Matches a changed section's new points with the rows that it was read from.
//!
//! Where the curve still passes the old points, each row moves to its nearest place on it. The user's spacing
//! and the other columns then stay true, and the written points are as near the old ones as the curve is.

use std::borrow::Cow;

use fairline_model::{Chain, PointSet};

use super::Item;
use super::number::Digits;
use super::sample::{self, Plan};
use super::track::{self, Track};
use crate::section::Section;

/// A curve within this many tolerances of all the old points was fitted to them, not moved.
const REACH: f64 = 2.0;
/// A loop's own start stands for the first point only from this near: the tolerance, less room for rounding.
const AT_START: f64 = 0.95;

pub(super) struct Aligned<'a> {
    pub set: Cow<'a, PointSet>,
    /// For each old point, the first new point that its row gives way to; then the number of new points.
    pub starts: Vec<usize>,
    pub digits: Digits,
    /// How far the chords stray from the curve.
    pub sag: f64,
}

/// New points for the rows of `old`, whose number may change.
pub(super) fn rows<'a>(item: Item<'a>, old: &Section, plan: Plan) -> Aligned<'a> {
    let chain = match item {
        Item::Chain(chain) => started_near(chain, &old.set, plan.tolerance),
        Item::Points(set) if set.points.len() == old.len() => {
            return Aligned {
                set: Cow::Borrowed(set),
                starts: (0..=old.len()).collect(),
                digits: Digits::default(),
                sag: 0.0,
            };
        }
        Item::Points(set) => {
            let (before, after) =
                (track::shares(&old.set.points, old.set.closed), track::shares(&set.points, set.closed));
            return Aligned {
                set: Cow::Borrowed(set),
                starts: starts(&before, &after),
                digits: Digits::default(),
                sag: 0.0,
            };
        }
    };
    let track = Track::new(&chain.segments, plan.tolerance);
    let (places, follows) = places(&chain, &track, &old.set, plan.tolerance);
    let wanted = match plan.count {
        None if follows => places.clone(),
        _ => old.echoes.iter().map(|(_, index)| places[*index]).collect(),
    };
    let mut samples = sample::sample(&chain, &track, &wanted, plan);
    let starts = starts(&places, &samples.places);
    if follows {
        // The fit honoured the directions that the user gave, so they still hold.
        for given in &old.set.breaks {
            let at = samples.set.breaks.binary_search_by_key(&starts[given.index], |mark| mark.index);
            if let Some(mark) = at.ok().map(|at| &mut samples.set.breaks[at]) {
                (mark.tangent, mark.normal) = (given.tangent, given.normal);
            }
        }
    }
    Aligned { set: Cow::Owned(samples.set), starts, digits: Digits::within(plan.tolerance), sag: samples.sag }
}

/// One new point for each of `old`, for layouts that fix their number.
pub(super) fn cells<'a>(
    item: Item<'a>,
    old: &Section,
    tolerance: f64,
) -> Option<(Cow<'a, PointSet>, Digits)> {
    let (set, digits) = match item {
        Item::Points(set) => (Cow::Borrowed(set), Digits::default()),
        Item::Chain(chain) => {
            let chain = started_near(chain, &old.set, tolerance);
            let track = Track::new(&chain.segments, tolerance);
            let points =
                places(&chain, &track, &old.set, tolerance).0.into_iter().map(|place| track.at(place));
            (Cow::Owned(PointSet::new(points.collect(), chain.closed)), Digits::within(tolerance))
        }
    };
    (set.points.len() == old.len() && set.closed == old.set.closed).then_some((set, digits))
}

/// A place on the chain for each old point, and whether it is the nearest one.
fn places(chain: &Chain, track: &Track, old: &PointSet, tolerance: f64) -> (Vec<f64>, bool) {
    let nearest = track.follow(&old.points, REACH * tolerance);
    let follows = nearest.is_some();
    let mut places = nearest.unwrap_or_else(|| track.spread(&old.points, old.closed));
    sample::snap(&mut places, track, tolerance);
    places[0] = 0.0;
    if let [_, .., last] = &mut places[..]
        && !chain.closed
        && !old.closed
        && track.at(*last).distance(track.end().point) <= REACH * tolerance
    {
        *last = track.end().place;
    }
    (places, follows)
}

fn starts(old: &[f64], new: &[f64]) -> Vec<usize> {
    old.iter().map(|place| new.partition_point(|other| other < place)).chain([new.len()]).collect()
}

/// `chain`, starting where the file's loop does if it passes there.
fn started_near<'a>(chain: &'a Chain, old: &PointSet, tolerance: f64) -> Cow<'a, Chain> {
    let first = old.points[0];
    if !chain.closed || chain.segments[0].start().distance(first) <= AT_START * tolerance {
        return Cow::Borrowed(chain);
    }
    let track = Track::new(&chain.segments, tolerance);
    let nearest = track
        .nearest(first, 0..track.vertices.len() - 1)
        .filter(|(_, distance)| *distance <= REACH * tolerance);
    let Some(mut place) = nearest.map(|(place, _)| [place]) else { return Cow::Borrowed(chain) };
    sample::snap(&mut place, &track, tolerance);
    let (index, t) = track.locate(place[0]);
    let mut segments = chain.segments.clone();
    segments.rotate_left(index);
    if t > 0.0 && t < 1.0 {
        let (before, after) = segments[0].split(t);
        segments[0] = after;
        segments.push(before);
    }
    Cow::Owned(chain.with_segments(segments))
}
