//! Makes chains of a scope's curves: first along each composite, then wherever exactly two ends meet.

use std::ops::Range;

use fairline_model::link::{link, weld};
use fairline_model::{Bounds, Chain, Meta, Point, Segment};
use iges_parser::Id;
use smallvec::{SmallVec, smallvec};

use super::geometry::Strand;
use super::scope::{Geometry, Scope};
use super::structure::Structure;
use crate::source::{Access, Leaf, Part};

/// Ends this near, as a share of the drawing's size, meet even if the file claims a finer resolution.
const ALWAYS_MEET: f64 = 1e-8;
/// Ends further apart than this share of the largest coordinate do not, however coarse the resolution. Linking
/// closes the gap, and a larger one is a change of shape that only `heal` may make.
const NEVER_MEET: f64 = 1e-6;

/// A free curve or composite. A file may hold millions, so it is kept small.
pub(super) struct Root {
    pub id: Id,
    pub name: Option<Box<str>>,
    pub group: Option<u32>,
    pub access: Access,
    /// How many of [`Loose::strands`] are its own.
    pub strands: u32,
}

/// The curves of one scope before they are linked.
#[derive(Default)]
pub(super) struct Loose {
    pub roots: Vec<Root>,
    /// Those of each root in turn, in the order of its list.
    pub strands: Vec<(Leaf, Strand)>,
}

/// Strands of one root that follow one another.
struct Stretch {
    root: usize,
    strands: Range<usize>,
}

/// Stretches that make one chain, each with whether it is passed backwards.
type Route = SmallVec<[(usize, bool); 1]>;

impl Loose {
    pub fn link(mut self, structure: &Structure, parts: &mut Vec<Part>, scope: &mut Scope) {
        let distance = self.meeting_distance(structure.file.global().resolution());
        let stretches = self.follow_lists(distance);
        let mut routes = self.routes(structure, &stretches, distance);
        routes.sort_by_cached_key(|route| route.iter().map(|(i, _)| self.roots[stretches[*i].root].id).min());
        parts.reserve(routes.len());
        scope.reserve(routes.len());
        for route in routes {
            let (mut chain, leaves) = self.take(&route, &stretches);
            let (start, end) = (chain.segments[0].start(), chain.segments[chain.segments.len() - 1].end());
            chain.closed = start.distance(end) <= distance && chain.size() > 2.0 * distance;
            weld(&mut chain.segments, chain.closed);
            let roots = route.iter().map(|(i, _)| &self.roots[stretches[*i].root]);
            let access = self.roots[stretches[route[0].0].root].access;
            chain.meta = meta_of(roots, structure);
            if let Access::Locked(lock) = access {
                chain.locked = Some(lock.reason().into());
            }
            let part = Part { leaves, is_chain: true, closed: chain.closed, access, placed: 0 };
            scope.add(Geometry::Chain(chain), part, parts);
        }
    }

    fn segments(&self, strands: Range<usize>) -> impl Iterator<Item = &Segment> {
        self.strands[strands].iter().flat_map(|(_, strand)| &strand.segments)
    }

    fn bounds(&self, strands: Range<usize>) -> Bounds {
        Bounds::of(self.segments(strands).flat_map(|segment| segment.points().iter().copied()))
    }

    fn meeting_distance(&self, resolution: Option<f64>) -> f64 {
        let bounds = self.bounds(0..self.strands.len());
        let largest = bounds.min.abs().max(bounds.max.abs()).max_element().max(bounds.diagonal());
        let coarsest = resolution.unwrap_or(NEVER_MEET * bounds.diagonal()).min(NEVER_MEET * largest);
        coarsest.max(ALWAYS_MEET * bounds.diagonal())
    }

    /// Turns each member of a composite to follow the one before it, and cuts the list at gaps.
    fn follow_lists(&mut self, distance: f64) -> Vec<Stretch> {
        let mut stretches: Vec<Stretch> = Vec::with_capacity(self.roots.len());
        let mut range = 0..0;
        for (root, Root { strands, .. }) in self.roots.iter().enumerate() {
            range = range.end..range.end + *strands as usize;
            let mut reached: Option<Point> = None;
            for i in range.clone() {
                let [start, end] = self.strands[i].1.ends();
                let behind = reached.map(|at| [start, end].map(|own| own.distance(at)));
                let behind = behind.filter(|gaps| gaps[0].min(gaps[1]) <= distance);
                let reversed = match behind {
                    Some([to_start, to_end]) => to_end < to_start && start.distance(end) > distance,
                    None if i + 1 < range.end => {
                        let next = self.strands[i + 1].1.ends();
                        let meets = |own: Point| next.iter().any(|other| other.distance(own) <= distance);
                        meets(start) && !meets(end)
                    }
                    None => false,
                };
                if reversed {
                    self.strands[i].0.reversed = true;
                    self.strands[i].1.reverse();
                }
                reached = Some(if reversed { start } else { end });
                match stretches.last_mut().filter(|_| behind.is_some()) {
                    Some(stretch) => stretch.strands.end += 1,
                    None => stretches.push(Stretch { root, strands: i..i + 1 }),
                }
            }
        }
        stretches
    }

    fn routes(&self, structure: &Structure, stretches: &[Stretch], distance: f64) -> Vec<Route> {
        let root = |i: usize| &self.roots[stretches[i].root];
        // A speck would look like a branch, and neighbouring faces each have their own copy of an edge.
        let (linkable, alone): (Vec<_>, Vec<_>) = (0..stretches.len()).partition(|&i| {
            root(i).access != Access::Borrowed
                && self.bounds(stretches[i].strands.clone()).diagonal() > distance
        });
        let ends = |&i: &usize| {
            let Range { start, end } = stretches[i].strands;
            [self.strands[start].1.ends()[0], self.strands[end - 1].1.ends()[1]]
        };
        let setting = |i: usize| (structure.file.entry(root(i).id).level, root(i).group, root(i).access);
        let together = |a: &(usize, bool), b: &(usize, bool)| setting(a.0) == setting(b.0);
        let mut routes: Vec<Route> = alone.into_iter().map(|i| smallvec![(i, false)]).collect();
        for run in link(&linkable.iter().map(ends).collect::<Vec<_>>(), distance) {
            let mut route: Route =
                run.pieces.iter().map(|piece| (linkable[piece.index], piece.reversed)).collect();
            if let [(a, _), (b, _)] = route[..]
                && run.closed
                && self.are_copies(&stretches[a], &stretches[b], distance)
            {
                routes.extend([smallvec![(a, false)], smallvec![(b, false)]]);
                continue;
            }
            if run.closed && together(&route[0], &route[route.len() - 1]) {
                let cut = route.windows(2).position(|pair| !together(&pair[0], &pair[1]));
                route.rotate_left(cut.map_or(0, |cut| cut + 1));
            }
            routes.extend(route.chunk_by(together).map(Route::from_slice));
        }
        routes
    }

    /// Whether two stretches with the same ends are one curve drawn twice, and so no loop.
    fn are_copies(&self, a: &Stretch, b: &Stretch, distance: f64) -> bool {
        let [a, b] =
            [a, b].map(|s| Bounds::of(self.segments(s.strands.clone()).map(|segment| segment.at(0.5))));
        a.min.distance(b.min) <= distance && a.max.distance(b.max) <= distance
    }

    /// Moves the strands of a route into one chain, not yet welded.
    fn take(&mut self, route: &Route, stretches: &[Stretch]) -> (Chain, SmallVec<[Leaf; 1]>) {
        let (mut whole, mut leaves) = (Strand::default(), SmallVec::new());
        for &(stretch, backwards) in route {
            let range = stretches[stretch].strands.clone();
            for step in 0..range.len() {
                let (leaf, strand) =
                    &mut self.strands[if backwards { range.end - 1 - step } else { range.start + step }];
                let mut strand = std::mem::take(strand);
                if backwards {
                    strand.reverse();
                }
                leaves.push(Leaf {
                    reversed: leaf.reversed != backwards,
                    listed_backwards: backwards,
                    ..*leaf
                });
                whole.append(strand);
            }
        }
        whole.segments.shrink_to_fit();
        let mut chain = Chain::new(whole.segments, false);
        chain.spans = Some(whole.spans).filter(|spans| !spans.is_empty());
        (chain, leaves)
    }
}

/// A chain goes by the first name and level among its `roots`, and can be selected by any of their names.
fn meta_of<'a>(roots: impl Iterator<Item = &'a Root> + Clone, structure: &Structure) -> Meta {
    let mut meta = Meta::default();
    let mut names = roots.clone().filter_map(|root| root.name.as_deref());
    let name = names.next();
    let ids = names.filter(|other| Some(*other) != name).map(String::from);
    let ids = ids.chain(roots.clone().map(|root| root.id.to_string()));
    if let Some(first) = roots.clone().next() {
        meta.group = first.group.map(|group| group as usize);
        meta.labels = structure.labels(first.id, ids);
    }
    meta.name = name.map(String::from);
    meta
}
