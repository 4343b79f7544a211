//! Makes a run of segments one unbroken curve, without its specks.

use fairline_model::Bounds;
use fairline_model::Segment;
use fairline_model::link::weld;
use fairline_model::measure::Joint;

use super::Counts;

/// The healed segments, and a bound on how far the curve moved. A gap wider than `tolerance` stays open.
pub(super) fn closed_up(
    old: Vec<Segment>,
    closed: bool,
    tolerance: f64,
    counts: &mut Counts,
) -> (Vec<Segment>, f64) {
    let count = old.len();
    let width = |index: usize| old[(index + count - 1) % count].end().distance(old[index].start());
    let gaps: Vec<_> = (usize::from(!closed)..count).filter(|index| width(*index) > 0.0).collect();
    counts.gaps += gaps.iter().filter(|index| width(**index) <= tolerance).count();
    let specks = specks(&old, closed, tolerance);
    // Welding keeps lines straight and circles round, but may swing a segment further than the gap is wide.
    for dropped in [specks, vec![false; count]] {
        let kept = || old.iter().zip(&dropped).filter(|(_, dropped)| !**dropped).map(|(segment, _)| segment);
        let mut new: Vec<_> = kept().cloned().collect();
        weld(&mut new, closed);
        let mut moved = kept().zip(&new).map(|(old, new)| shift(old, new)).fold(0.0, f64::max);
        let mut passed = 0;
        for (segment, dropped) in old.iter().zip(&dropped) {
            passed += usize::from(!dropped);
            if *dropped {
                let node = if passed == 0 { new[0].start() } else { new[passed - 1].end() };
                moved = segment.points().iter().map(|point| point.distance(node)).fold(moved, f64::max);
            }
        }
        if moved <= tolerance {
            counts.specks += count - new.len();
            return (new, moved);
        }
    }
    let (mut new, mut moved) = (old.clone(), 0.0_f64);
    for index in gaps.into_iter().filter(|index| width(*index) <= tolerance) {
        let previous = (index + count - 1) % count;
        let middle = old[previous].end().midpoint(old[index].start());
        new[previous].points_mut()[old[previous].degree()] = middle;
        new[index].points_mut()[0] = middle;
        moved = moved.max(width(index) / 2.0);
    }
    (new, moved)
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
        !closed && index % count == 0 || Joint::between(before, after, size).is_g2()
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
