//! Makes a run of segments one unbroken curve, without its specks.

use fairline_model::link::weld;
use fairline_model::measure::Joint;
use fairline_model::{Bounds, Segment};

use super::cure::Counts;

/// Across a gap wider than this share of the tolerance, both sides move. That leaves room for later stages.
const ONE_SIDED: f64 = 0.5;

/// The healed segments, and a bound on how far the curve moved. A gap wider than `tolerance` stays open.
pub(super) fn closed_up(
    old: Vec<Segment>,
    closed: bool,
    tolerance: f64,
    counts: &mut Counts,
) -> (Vec<Segment>, f64) {
    let count = old.len();
    let sides = |index: usize| [old[(index + count - 1) % count].end(), old[index].start()];
    let width = |index: usize| sides(index)[0].distance(sides(index)[1]);
    let is_gap = |index: &usize| width(*index) > 0.0 && width(*index) <= tolerance;
    let gaps: Vec<_> = (usize::from(!closed)..count).filter(is_gap).collect();
    counts.gaps += gaps.len();
    for dropped in [specks(&old, closed, tolerance), vec![false; count]] {
        let kept = old.iter().zip(&dropped).filter(|(_, dropped)| !**dropped).map(|(segment, _)| segment);
        let new = welded(&kept.collect::<Vec<_>>(), closed, tolerance);
        let moved = distance_moved(&old, &dropped, &new);
        if moved <= tolerance {
            counts.specks += count - new.len();
            return (new, moved);
        }
    }
    // Welding would swing a segment further than its gap is wide, so only the ends move.
    let mut new = old.clone();
    for &index in &gaps {
        let (previous, [end, start]) = ((index + count - 1) % count, sides(index));
        new[previous].points_mut()[old[previous].degree()] = end.midpoint(start);
        new[index].points_mut()[0] = end.midpoint(start);
    }
    (new, gaps.into_iter().map(width).fold(0.0, f64::max) / 2.0)
}

/// Closes every gap, and keeps lines straight and circles round.
fn welded(segments: &[&Segment], closed: bool, tolerance: f64) -> Vec<Segment> {
    let (mut all, mut is_real) = (Vec::with_capacity(segments.len()), Vec::with_capacity(segments.len()));
    let mut behind = segments.last().filter(|_| closed).map(|last| last.end());
    for segment in segments {
        let end = behind.replace(segment.end()).unwrap_or(segment.start());
        if end.distance(segment.start()) > ONE_SIDED * tolerance && segment.start() != segment.end() {
            // The longer side of a gap moves, so both come to a segment of no length.
            let middle = end.midpoint(segment.start());
            all.push(Segment::line(middle, middle));
            is_real.push(false);
        }
        all.push((*segment).clone());
        is_real.push(true);
    }
    weld(&mut all, closed);
    all.into_iter().zip(is_real).filter_map(|(segment, is_real)| is_real.then_some(segment)).collect()
}

/// A bound on the distance between `old` and `new`, which has one segment for each that was not `dropped`.
fn distance_moved(old: &[Segment], dropped: &[bool], new: &[Segment]) -> f64 {
    let (mut passed, mut moved) = (0, 0.0_f64);
    for (segment, dropped) in old.iter().zip(dropped) {
        if *dropped {
            let node = if passed == 0 { new[0].start() } else { new[passed - 1].end() };
            moved = segment.points().iter().map(|point| point.distance(node)).fold(moved, f64::max);
        } else {
            moved = moved.max(shift(segment, &new[passed]));
            passed += 1;
        }
    }
    moved
}

/// How far the control points moved, which bounds how far the curve did.
fn shift(old: &Segment, new: &Segment) -> f64 {
    old.points().iter().zip(new.points()).map(|(a, b)| a.distance(*b)).fold(0.0, f64::max)
}

/// Marks each stretch of segments that is no longer than `tolerance` in all, unless the curve is G2 through it.
fn specks(segments: &[Segment], closed: bool, tolerance: f64) -> Vec<bool> {
    let count = segments.len();
    let size = Bounds::of(segments.iter().flat_map(Segment::points).copied()).diagonal();
    let is_smooth = |index: usize| {
        let (before, after) = (&segments[(index + count - 1) % count], &segments[index % count]);
        !closed && index.is_multiple_of(count) || Joint::between(before, after, size).is_g2()
    };
    let is_short = |segment: &Segment| segment.reach() <= tolerance;
    let mut marks = Vec::with_capacity(count);
    for stretch in segments.chunk_by(|a, b| is_short(a) && is_short(b)) {
        let length: f64 = stretch.iter().map(Segment::reach).sum();
        let joints = marks.len()..=marks.len() + stretch.len();
        let is_speck = length <= tolerance && stretch.len() < count && !joints.into_iter().all(is_smooth);
        marks.extend(stretch.iter().map(|segment| is_speck || segment.reach() == 0.0 && size > 0.0));
    }
    if marks.iter().all(|mark| *mark) { vec![false; count] } else { marks }
}
