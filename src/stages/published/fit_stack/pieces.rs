//! A section cut at its breaks, with a tangent at each end of each piece.

use fairline_model::{Break, Diagnostic, Point, PointSet, Result, Segment, Vector};

use crate::describe_point;
use crate::stages::published::NEGLIGIBLE;
use crate::stages::published::tangents::{akima, akima_at_end, marked_tangent};

/// The points from one break to the next.
pub(super) struct Piece {
    /// Two or more, none repeated.
    pub points: Vec<Point>,
    /// From each end towards its handle, of unit length.
    pub directions: [Vector; 2],
}

impl Piece {
    pub fn ends(&self) -> [Point; 2] {
        [self.inward(0, 0), self.inward(1, 0)]
    }

    /// The cubic with handles of these lengths.
    pub fn cubic(&self, lengths: [f64; 2]) -> Segment {
        let ([start, end], [leaving, back]) = (self.ends(), self.directions);
        Segment::cubic([start, start + lengths[0] * leaving, end + lengths[1] * back, end])
    }

    /// A piece of two points is a line.
    fn is_line(&self) -> bool {
        self.points.len() == 2
    }

    /// The point `steps` in from the start (side 0) or the end (side 1).
    fn inward(&self, side: usize, steps: usize) -> Point {
        self.points[if side == 0 { steps } else { self.points.len() - 1 - steps }]
    }

    /// The direction at one end, from this piece's points alone.
    fn own_direction(&self, side: usize) -> Option<Vector> {
        if self.is_line() {
            return (self.inward(side, 1) - self.inward(side, 0)).try_normalize();
        }
        akima_at_end(self.inward(side, 0), self.inward(side, 1), self.inward(side, 2))
    }
}

/// The pieces of `set`, from its first break. The ends of an open section are breaks, marked or not.
pub(super) fn pieces(set: &PointSet, snap: f64) -> Result<Vec<Piece>> {
    let count = set.points.len();
    let mut marks: Vec<Break> = set.breaks.iter().filter(|mark| mark.index < count).copied().collect();
    if !set.closed && count > 0 {
        marks.extend([Break::corner(0), Break::corner(count - 1)]);
    }
    marks.sort_by_key(|mark| mark.index);
    marks.dedup_by_key(|mark| mark.index);
    if count < 2 {
        return Err(Diagnostic::error("it has too few points: a curve needs two"));
    }
    if marks.len() < 2 {
        return Err(Diagnostic::error("it is closed and has fewer than two breaks")
            .remedy("mark the points where its cubics should meet `corner` or `smooth`"));
    }
    let noise = NEGLIGIBLE * set.size();
    let fault = |mark: &Break, what: &str| {
        Diagnostic::error(format!("the break at {} {what}", describe_point(set.points[mark.index])))
    };
    let mut pieces = Vec::new();
    for (place, mark) in marks.iter().enumerate().take(marks.len() - usize::from(!set.closed)) {
        let end = marks.get(place + 1).map_or(marks[0].index + count, |next| next.index);
        let mut points: Vec<_> = (mark.index..=end).map(|i| set.points[i % count]).collect();
        points.dedup_by(|a, b| a.distance(*b) <= noise);
        let [_, .., last] = &mut points[..] else { return Err(fault(mark, "coincides with the next")) };
        *last = set.points[end % count];
        pieces.push(Piece { points, directions: [Vector::ZERO; 2] });
    }
    for (place, mark) in marks.iter().enumerate() {
        let before = (set.closed || place > 0).then(|| (place + pieces.len() - 1) % pieces.len());
        let after = (place < pieces.len()).then_some(place);
        let shared = before.zip(after).filter(|_| !mark.corner).map(|(a, b)| smooth(&pieces[a], &pieces[b]));
        for (side, index, sign) in [(1, before, -1.0), (0, after, 1.0)] {
            let Some(piece) = index.map(|index| &mut pieces[index]) else { continue };
            let estimate = shared.unwrap_or_else(|| Some(sign * piece.own_direction(side)?));
            let tangent = estimate.and_then(|estimate| match before.and(after) {
                _ if mark.tangent.or(mark.normal).is_some() => marked_tangent(mark, estimate),
                None if !piece.is_line() => Some(snapped(estimate, snap)),
                _ => Some(estimate),
            });
            piece.directions[side] = sign * tangent.ok_or_else(|| fault(mark, "has no tangent"))?;
        }
    }
    Ok(pieces)
}

/// The one tangent where `before` runs into `after`.
fn smooth(before: &Piece, after: &Piece) -> Option<Vector> {
    if before.is_line() {
        return before.own_direction(0);
    }
    if after.is_line() {
        return after.own_direction(0);
    }
    akima([before.inward(1, 2), before.inward(1, 1), after.points[0], after.points[1], after.points[2]])
}

/// The axis, with its sign, whose sine to `tangent` is less than `snap`; or else `tangent`.
fn snapped(tangent: Vector, snap: f64) -> Vector {
    let near = Vector::AXES.into_iter().find(|axis| tangent.cross(*axis).length() < snap);
    near.map_or(tangent, |axis| axis * tangent.dot(axis).signum())
}
