//! The nodes of a chain, and which node of the old contour each one stands for.

use std::collections::{HashMap, VecDeque};
use std::ops::Range;

use fairline_model::{Chain, Point, Segment, Vector};

/// Between two nodes that stayed, no more pairs than this are weighed: a thousand nodes on either side.
const MAX_PAIRS: usize = 1 << 20;

/// The start of each segment, and the end of an open chain.
pub(crate) fn nodes_of(chain: &Chain) -> Vec<Point> {
    let end = chain.segments.last().filter(|_| !chain.closed).map(Segment::end);
    chain.segments.iter().map(Segment::start).chain(end).collect()
}

/// The index of the segment that ends at a node.
pub(crate) fn ending_at(chain: &Chain, node: usize) -> Option<usize> {
    node.checked_sub(1).or(chain.segments.len().checked_sub(1).filter(|_| chain.closed))
}

/// For each node of `new`, the node of `old` that it stands for: the one in the same place if there is one,
/// and otherwise the likeliest that keeps their order.
pub(crate) fn match_nodes(old: &Chain, new: &Chain) -> Vec<Option<usize>> {
    let (old_nodes, new_nodes) = (nodes_of(old), nodes_of(new));
    let key = |point: &Point| [point.x, point.y].map(|value| (value + 0.0).to_bits());
    let mut waiting: HashMap<_, VecDeque<usize>> = HashMap::new();
    for (index, node) in old_nodes.iter().enumerate() {
        waiting.entry(key(node)).or_default().push_back(index);
    }
    let mut partners: Vec<_> =
        new_nodes.iter().map(|node| waiting.get_mut(&key(node))?.pop_front()).collect();
    let mut free = vec![true; old_nodes.len()];
    partners.iter().flatten().for_each(|&index| free[index] = false);
    if let (Some(start @ None), Some(true)) = (partners.first_mut(), free.first()) {
        (*start, free[0]) = (Some(0), false);
    }

    let mut anchors: Vec<_> = partners.iter().enumerate().filter_map(|(i, j)| Some((i, (*j)?))).collect();
    anchors.push((new_nodes.len(), old_nodes.len()));
    let (mut new_from, mut old_from) = (0, 0);
    for (new_to, old_to) in anchors {
        let pairs = align(old, old_from..old_to, new, new_from..new_to);
        pairs.into_iter().filter(|&(_, j)| free[j]).for_each(|(i, j)| partners[i] = Some(j));
        (new_from, old_from) = (new_to + 1, old_from.max(old_to + 1));
    }
    partners
}

/// What tells a node from its neighbours.
struct Place {
    point: Point,
    tangent: Vector,
    /// The size of the longer segment beside it.
    reach: f64,
}

impl Place {
    fn of(chain: &Chain, node: usize) -> Self {
        let incoming = ending_at(chain, node).map(|index| &chain.segments[index]);
        let outgoing = chain.segments.get(node);
        let frame =
            outgoing.map_or_else(|| chain.segments[node - 1].frame(1.0), |segment| segment.frame(0.0));
        let reach =
            incoming.into_iter().chain(outgoing).map(Segment::reach).fold(f64::MIN_POSITIVE, f64::max);
        Self { point: frame.point, tangent: frame.tangent, reach }
    }

    /// One if `other` is this very node; under zero if it is a segment away, or turned by a radian.
    fn likeness(&self, other: &Self) -> f64 {
        1.0 - self.point.distance(other.point) / self.reach - self.tangent.distance(other.tangent)
    }
}

/// The pairs of a new and an old node, in the order of both, that are most alike in sum.
fn align(old: &Chain, theirs: Range<usize>, new: &Chain, ours: Range<usize>) -> Vec<(usize, usize)> {
    if ours.len() == theirs.len() {
        return ours.zip(theirs).collect();
    }
    if !(1..=MAX_PAIRS).contains(&ours.len().saturating_mul(theirs.len())) {
        return Vec::new();
    }
    let olds: Vec<_> = theirs.clone().map(|node| Place::of(old, node)).collect();
    // The best sum for the first `i` new and the first `j` old nodes is at `[i][j]`.
    let mut sums = vec![vec![0.0_f64; olds.len() + 1]; ours.len() + 1];
    for (i, place) in ours.clone().map(|node| Place::of(new, node)).enumerate() {
        for (j, old) in olds.iter().enumerate() {
            sums[i + 1][j + 1] = (sums[i][j] + old.likeness(&place)).max(sums[i][j + 1]).max(sums[i + 1][j]);
        }
    }
    let (mut i, mut j, mut pairs) = (ours.len(), theirs.len(), Vec::new());
    while i > 0 && j > 0 {
        if sums[i][j] == sums[i - 1][j] {
            i -= 1;
        } else if sums[i][j] == sums[i][j - 1] {
            j -= 1;
        } else {
            (i, j) = (i - 1, j - 1);
            pairs.push((ours.start + i, theirs.start + j));
        }
    }
    pairs
}

#[cfg(test)]
mod tests {
    use super::*;

    fn along_x(xs: &[f64]) -> Chain {
        Chain::polyline(&xs.iter().map(|&x| Point::new(x, 0., 0.)).collect::<Vec<_>>(), false)
    }

    #[test]
    fn a_node_that_moved_beside_a_new_one_is_still_itself() {
        let partners = match_nodes(&along_x(&[0., 50., 100.]), &along_x(&[1., 20., 52., 100.]));
        assert_eq!(partners, [Some(0), None, Some(1), Some(2)]);
    }

    #[test]
    fn two_nodes_that_slid_the_same_way_are_both_found() {
        let (old, new) = (along_x(&[0., 500., 540., 999.]), along_x(&[0., 200., 530., 565., 999.]));
        assert_eq!(match_nodes(&old, &new), [Some(0), None, Some(1), Some(2), Some(3)]);
    }

    #[test]
    fn a_node_that_was_removed_has_no_heir() {
        let (old, new) = (along_x(&[0., 10., 20., 30., 40.]), along_x(&[0., 21., 40.]));
        assert_eq!(match_nodes(&old, &new), [Some(0), Some(2), Some(4)]);
    }
}
