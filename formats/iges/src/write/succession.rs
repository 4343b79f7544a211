//! Decides which old entity each segment of a changed chain stands for.
//!
//! Entities that are still there as they were keep their segments. The segments between them go to the changed
//! entities that lie there, so that colours and names stay where they were.

use std::ops::Range;

use fairline_model::measure::Polyline;
use fairline_model::{Point, Segment};

/// Chords for each curved segment. Even, so that its middle is a vertex and an unchanged one is found exactly.
const CHORDS: usize = 16;
/// How many segments past the last unchanged entity the next is sought by order: more than a transition takes.
const LOOK_AHEAD: usize = 16;

/// What has become of one old entity.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Fate {
    /// The new segments that stand for it; none if it is gone.
    pub segments: Range<usize>,
    /// Whether they run against its old ones.
    pub flipped: bool,
    /// Whether they are its old ones.
    pub intact: bool,
}

/// The fate of each of `old`, such that every one of `new` goes to exactly one. Both must not be empty.
/// Points within `noise` are the same.
pub(super) fn fates(old: &[&[Segment]], new: &[Segment], noise: f64) -> Vec<Fate> {
    let mut fates = vec![Fate::default(); old.len()];
    let map = Map::new(new);
    let mut owners = vec![None; new.len()];
    let (mut hint, mut next) = (0, 0);
    for (index, segments) in old.iter().enumerate() {
        let is_at = |&(start, flipped): &(usize, bool)| {
            let range = start..start + segments.len();
            new.get(range.clone()).is_some_and(|there| same(segments, there, flipped, noise))
                && owners[range].iter().all(Option::is_none)
        };
        // Order comes first, since place says little where a chain runs over itself.
        let found = (next..=next + LOOK_AHEAD).map(|start| (start, false)).find(is_at).or_else(|| {
            let first = map.locate(segments[0].at(0.5), &mut hint).segment;
            let backwards = (first + 1).checked_sub(segments.len()).map(|start| (start, true));
            std::iter::once((first, false)).chain(backwards).find(is_at)
        });
        next = found.map_or(next, |(start, _)| start + segments.len());
        if let Some((start, flipped)) = found {
            owners[start..next].fill(Some(index));
            fates[index] = Fate { segments: start..next, flipped, intact: true };
        }
    }
    if owners.iter().all(Option::is_none)
        && old.iter().copied().flatten().map(Segment::degree).eq(new.iter().map(Segment::degree))
    {
        return one_for_one(old);
    }
    let mut claims: Vec<_> =
        (0..old.len()).filter(|i| !fates[*i].intact).map(|i| map.claim(i, old[i], &mut hint)).collect();
    claims.retain(|claim| owners[claim.spot.segment].is_none());
    claims.sort_by(|a, b| a.spot.segment.cmp(&b.spot.segment).then(a.spot.along.total_cmp(&b.spot.along)));
    share_out(&map, &owners, &claims, &mut fates);
    fates
}

/// The same build in another place, as after a transform: where things lie says nothing.
fn one_for_one(old: &[&[Segment]]) -> Vec<Fate> {
    let fate = |next: &mut usize, segments: &&[Segment]| {
        *next += segments.len();
        Some(Fate { segments: *next - segments.len()..*next, ..Fate::default() })
    };
    old.iter().scan(0, fate).collect()
}

/// Whether two lists of segments are the same, the second read backwards if `flipped`.
pub(super) fn same(a: &[Segment], b: &[Segment], flipped: bool, noise: f64) -> bool {
    let alike = |a: &Segment, b: &Segment| {
        a.degree() == b.degree()
            && a.weights() == b.weights()
            && a.points().iter().zip(b.points()).all(|(p, q)| p.distance(*q) <= noise)
    };
    a.len() == b.len()
        && match flipped {
            false => a.iter().zip(b).all(|(a, b)| alike(a, b)),
            true => a.iter().zip(b.iter().rev()).all(|(a, b)| alike(a, &b.reversed())),
        }
}

/// Gives each stretch between intact entities to the `claims` on it or, if there are none, to a neighbour.
fn share_out(map: &Map, owners: &[Option<usize>], mut claims: &[Claim], fates: &mut [Fate]) {
    let mut start = 0;
    for stretch in owners.chunk_by(|a, b| a == b) {
        let range = start..start + stretch.len();
        start = range.end;
        if stretch[0].is_some() {
            continue;
        }
        let mut here;
        (here, claims) = claims.split_at(claims.partition_point(|claim| claim.spot.segment < range.end));
        for segment in range.clone() {
            let middle = f64::midpoint(map.starts[segment], map.starts[segment + 1]);
            while let [claim, next, ..] = here
                && middle
                    > f64::midpoint(
                        claim.spot.along + claim.length / 2.0,
                        next.spot.along - next.length / 2.0,
                    )
            {
                here = &here[1..];
            }
            let neighbour = || owners[range.start.saturating_sub(1)].or_else(|| *owners.get(range.end)?);
            let Some(owner) = here.first().map(|claim| claim.entity).or_else(neighbour) else { continue };
            let fate = &mut fates[owner];
            fate.segments = match fate.segments.is_empty() {
                true => segment..segment + 1,
                false => fate.segments.start.min(segment)..fate.segments.end.max(segment + 1),
            };
            fate.flipped = here.first().map_or(fate.flipped, |claim| claim.flipped);
            fate.intact = false;
        }
    }
}

/// A place on the new chain.
struct Spot {
    segment: usize,
    /// The length of the chain up to here.
    along: f64,
    direction: Point,
}

/// Where the middle of a changed entity lies on the new chain.
struct Claim {
    entity: usize,
    spot: Spot,
    length: f64,
    flipped: bool,
}

/// The new chain as a polyline that can be searched.
struct Map {
    polyline: Polyline,
    /// For each edge, its segment and the length up to its start.
    edges: Vec<(usize, f64)>,
    /// The length up to each segment, and the whole.
    starts: Vec<f64>,
}

impl Map {
    fn new(segments: &[Segment]) -> Self {
        let (mut points, mut edges, mut starts) = (vec![segments[0].start()], Vec::new(), vec![0.0]);
        let mut along = 0.0;
        for (index, segment) in segments.iter().enumerate() {
            let chords = if segment.degree() == 1 { 1 } else { CHORDS };
            for point in (1..=chords).map(|i| segment.at(i as f64 / chords as f64)) {
                edges.push((index, along));
                along += point.distance(points[points.len() - 1]);
                points.push(point);
            }
            starts.push(along);
        }
        Self { polyline: Polyline::new(points), edges, starts }
    }

    fn locate(&self, point: Point, hint: &mut usize) -> Spot {
        *hint = self.polyline.nearest_edge(point, *hint).unwrap_or(0);
        let ((segment, before), ends) = (self.edges[*hint], &self.polyline.points()[*hint..]);
        let (direction, length) = (ends[1] - ends[0]).normalize_and_length();
        Spot { segment, along: before + (point - ends[0]).dot(direction).max(0.0).min(length), direction }
    }

    fn claim(&self, entity: usize, segments: &[Segment], hint: &mut usize) -> Claim {
        let lengths: Vec<_> = segments.iter().map(Segment::length).collect();
        let length: f64 = lengths.iter().sum();
        let (mut index, mut rest) = (0, length / 2.0);
        while index + 1 < segments.len() && rest > lengths[index] {
            (index, rest) = (index + 1, rest - lengths[index]);
        }
        // Away from the segment's ends, where a corner would blur the direction.
        let t = (rest / lengths[index]).clamp(0.25, 0.75);
        let frame = segments[index].frame(t);
        let mut spot = self.locate(frame.point, hint);
        let flipped = spot.direction.dot(frame.tangent) < 0.0;
        spot.along += (rest - t * lengths[index]) * if flipped { -1.0 } else { 1.0 };
        Claim { entity, spot, length, flipped }
    }
}
