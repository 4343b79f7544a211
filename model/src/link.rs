//! Links loose pieces whose ends meet into chains, in linear time.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;

use crate::{Chain, Point, Segment};

/// The side of a grid cell, in linking distances. Large enough that most searches stay in one cell.
const CELL: f64 = 8.0;
/// An end with this many others in the cells round it lies in a tangle, and is linked to none.
const MAX_CROWD: usize = 256;
/// A gap under this share of a segment is closed by moving its end alone: nothing measures the difference.
const UNNOTICED_GAP: f64 = 1e-12;

/// One piece of a [`Run`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Piece {
    /// Its place in the caller's list.
    pub index: usize,
    /// Whether the run passes through it backwards.
    pub reversed: bool,
}

/// Pieces that follow one another.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Run {
    /// In order. The one with the lowest index runs forwards, and comes first in a closed run.
    pub pieces: Vec<Piece>,
    /// Whether the last piece leads into the first.
    pub closed: bool,
}

impl Run {
    /// The run as one nameless chain, with its gaps closed by [`weld`]. `segments` gives those of a piece.
    pub fn chain<'a>(&self, segments: impl Fn(usize) -> &'a [Segment]) -> Chain {
        let mut all = Vec::new();
        for piece in &self.pieces {
            if piece.reversed {
                all.extend(segments(piece.index).iter().rev().map(Segment::reversed));
            } else {
                all.extend_from_slice(segments(piece.index));
            }
        }
        weld(&mut all, self.closed);
        Chain::new(all, self.closed)
    }
}

/// Puts each piece, given by its start and end, into one run. Runs come in the order of their lowest indices.
///
/// Two ends are linked if they lie within `distance` of each other and of no third end. So a branch ends
/// all runs that reach it, as does a piece shorter than `distance`: leave such specks out.
pub fn link(ends: &[[Point; 2]], distance: f64) -> Vec<Run> {
    let neighbours = sole_neighbours(ends.as_flattened(), distance);
    let partner = |end: usize| neighbours[end].filter(|&other| neighbours[other] == Some(end));
    // The ends by which further pieces are entered after leaving by `exit`.
    let walk = |exit: usize| {
        std::iter::successors(partner(exit), move |entry| partner(entry ^ 1))
            .take_while(move |entry| entry / 2 != exit / 2)
    };
    let mut taken = vec![false; ends.len()];
    let (mut runs, mut entries) = (Vec::new(), Vec::new());
    for index in 0..ends.len() {
        if taken[index] {
            continue;
        }
        entries.clear();
        entries.extend(std::iter::once(2 * index).chain(walk(2 * index + 1)));
        let (ahead, closed) = (entries.len(), partner(entries[entries.len() - 1] ^ 1).is_some());
        if !closed {
            entries.extend(walk(2 * index).map(|end| end ^ 1));
            entries[ahead..].reverse();
            entries.rotate_left(ahead);
        }
        let pieces: Vec<_> =
            entries.iter().map(|end| Piece { index: end / 2, reversed: end % 2 == 1 }).collect();
        pieces.iter().for_each(|piece| taken[piece.index] = true);
        runs.push(Run { pieces, closed });
    }
    runs
}

/// For each point, the other one within `distance` if there is exactly one.
fn sole_neighbours(points: &[Point], distance: f64) -> Vec<Option<usize>> {
    // Cells are named by floats, which no coordinate overflows. Adding zero turns -0 into 0.
    let cell = |p: Point| {
        let rounded = if distance > 0.0 { (p / (CELL * distance)).round() } else { p };
        (rounded + 0.0).to_array().map(f64::to_bits)
    };
    // Each bucket is a list through `earlier`. A map that held the cells' names would be ten times the size.
    const END: u32 = u32::MAX;
    let mask = (2 * points.len()).next_power_of_two() - 1;
    let bucket = |key: [u64; 3]| FixedState::default().hash_one((key[0], key[1], key[2])) as usize & mask;
    let mut latest = vec![END; mask + 1];
    let earlier: Vec<_> =
        points.iter().zip(0..).map(|(p, i)| std::mem::replace(&mut latest[bucket(cell(*p))], i)).collect();
    let members = |key: [u64; 3]| {
        let entry = |index: u32| (index != END).then_some(index as usize);
        let earlier = &earlier;
        let list = std::iter::successors(entry(latest[bucket(key)]), move |&j| entry(earlier[j]));
        list.filter(move |&j| cell(points[j]) == key)
    };
    let sole = |(i, point): (usize, &Point)| {
        let (low, high) = (cell(point - distance), cell(point + distance));
        let sides =
            |axis: usize| [low[axis], high[axis]].into_iter().take(1 + usize::from(low[axis] != high[axis]));
        let cells = sides(0).flat_map(|x| sides(1).flat_map(move |y| sides(2).map(move |z| [x, y, z])));
        let others = cells.flat_map(members);
        let mut found = None;
        for (seen, j) in others.enumerate() {
            if seen > MAX_CROWD
                || j != i && points[j].distance(*point) <= distance && found.replace(j).is_some()
            {
                return None;
            }
        }
        found
    };
    points.iter().enumerate().map(sole).collect()
}

/// Makes each segment start exactly where the one before it ends, and the first too if `closed`.
///
/// At each gap the longer segment is turned and scaled about its far end. That bends no line, keeps a
/// circle a circle, and changes its tangents and curvatures only by the gap's share of its length.
pub fn weld(segments: &mut [Segment], closed: bool) {
    let count = segments.len();
    let chord = |segment: &Segment| segment.start().distance(segment.end());
    for i in (1..count).chain((closed && count > 0).then_some(0)) {
        let previous = (i + count - 1) % count;
        let (end, start) = (segments[previous].end(), segments[i].start());
        if end == start {
            continue;
        }
        if chord(&segments[previous]) >= chord(&segments[i]) {
            move_end(&mut segments[previous], start);
        } else {
            let mut turned = segments[i].reversed();
            move_end(&mut turned, end);
            segments[i] = turned.reversed();
        }
    }
}

fn move_end(segment: &mut Segment, target: Point) {
    let (pivot, degree) = (segment.start(), segment.degree());
    let (old, new, gap) = (segment.end() - pivot, target - pivot, segment.end().distance(target));
    let chord = old.length();
    // A segment that nearly loops would swing much further than its end.
    if gap > UNNOTICED_GAP * chord && gap < chord / 2.0 && segment.reach() < 2.0 * chord {
        let (from, to) = (old / chord, new.normalize());
        let (axis, cos) = (from.cross(to), from.dot(to));
        for point in &mut segment.points_mut()[1..degree] {
            let arm = *point - pivot;
            let turned = arm * cos + axis.cross(arm) + axis * (axis.dot(arm) / (1.0 + cos));
            *point = pivot + turned * (new.length() / chord);
        }
    }
    segment.points_mut()[degree] = target;
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arc::EllipticArc;

    fn runs(lines: &[[f64; 4]], distance: f64) -> Vec<String> {
        let ends: Vec<_> =
            lines.iter().map(|l| [Point::new(l[0], l[1], 0.), Point::new(l[2], l[3], 0.)]).collect();
        let piece = |p: &Piece| format!("{}{}", if p.reversed { '-' } else { '+' }, p.index);
        let text =
            |run: &Run| run.pieces.iter().map(piece).collect::<String>() + if run.closed { "o" } else { "" };
        link(&ends, distance).iter().map(text).collect()
    }

    #[test]
    fn pieces_are_ordered_and_turned() {
        let lines =
            [[1., 0., 2., 0.], [3., 0., 2., 0.], [9., 9., 8., 8.], [1., 0., 0., 0.], [-1., 0., -0., 0.]];
        assert_eq!(runs(&lines, 0.0), ["+4-3+0-1", "+2"]);
    }

    #[test]
    fn loops_close_and_start_at_their_first_piece() {
        let lines = [[0., 0., 1., 0.], [0., 0., 1., 1.], [1., 0., 1., 1.], [5., 5., 5., 5.]];
        assert_eq!(runs(&lines, 1e-9), ["+0+2-1o", "+3o"]);
    }

    #[test]
    fn a_branch_links_nothing() {
        assert_eq!(runs(&[[0., 0., 1., 0.], [1., 0., 2., 0.], [1., 0., 1., 1.]], 1e-9), ["+0", "+1", "+2"]);
    }

    #[test]
    fn the_distance_holds_wherever_the_cells_fall() {
        for step in 0..200 {
            let x = f64::from(step) * 0.011;
            assert_eq!(runs(&[[-9., 0., x, x], [x + 0.07, x - 0.07, 9., 0.]], 0.1), ["+0+1"]);
            assert_eq!(runs(&[[-9., 0., x, x], [x + 0.08, x - 0.07, 9., 0.]], 0.1), ["+0", "+1"]);
        }
    }

    #[test]
    fn welding_keeps_a_circle_round() {
        let mut segments = EllipticArc::new(Point::ZERO, Point::X, Point::Y, 0.0, 1.5).segments();
        segments.push(Segment::line(segments[0].end() + 1e-4, Point::Y));
        weld(&mut segments, false);
        assert_eq!((segments[0].start(), segments[0].end()), (Point::X, segments[1].start()));
        assert!((EllipticArc::of(&segments[0]).unwrap().radius().unwrap() - 1.0).abs() < 1e-3);
    }
}
