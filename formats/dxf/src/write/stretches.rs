//! Finds the entities that a changed chain still holds as they were, and the stretches between them.

use std::collections::HashMap;

use fairline_model::{Chain, Segment};

/// How a chain differs from the entities that it was read from.
pub(super) struct Difference {
    /// For each of the entities, whether the chain still holds it.
    pub kept: Vec<bool>,
    /// The runs of segments that no kept entity draws.
    pub stretches: Vec<Vec<Segment>>,
}

/// `entities` gives the segments of each, as they were read. A chain may now run through one backwards.
pub(super) fn difference(chain: &Chain, entities: &[Vec<Segment>]) -> Difference {
    let (segments, count) = (&chain.segments, chain.segments.len());
    let key = |segment: &Segment| {
        [segment.start(), segment.end()].map(|point| (point + 0.0).to_array().map(f64::to_bits))
    };
    let places: HashMap<_, _> =
        segments.iter().enumerate().map(|(index, segment)| (key(segment), index)).collect();
    let mut drawn = vec![false; count];
    let mut find = |wanted: &[Segment]| {
        let Some(&start) = wanted.first().and_then(|first| places.get(&key(first))) else { return false };
        let indices = (start..start + wanted.len()).map(|index| index % count);
        let fits = wanted.len() <= if chain.closed { count } else { count - start };
        let found =
            fits && indices.clone().zip(wanted).all(|(index, old)| !drawn[index] && segments[index] == *old);
        indices.filter(|_| found).for_each(|index| drawn[index] = true);
        found
    };
    let backwards = |entity: &[Segment]| entity.iter().rev().map(Segment::reversed).collect::<Vec<_>>();
    let kept = entities.iter().map(|entity| find(entity) || find(&backwards(entity))).collect();
    // On a loop, a stretch may pass the seam.
    let first = drawn.iter().position(|drawn| *drawn).filter(|_| chain.closed).unwrap_or(0);
    let order: Vec<_> = (first..count).chain(0..first).collect();
    let runs = order.split(|index| drawn[*index]).filter(|run| !run.is_empty());
    Difference {
        kept,
        stretches: runs.map(|run| run.iter().map(|index| segments[*index].clone()).collect()).collect(),
    }
}
