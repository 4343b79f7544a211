//! Chains that must change together: the placements of one definition, and one contour in several masters.

use std::collections::{BTreeMap, HashMap};

use fairline_model::glam::DMat3;
use fairline_model::measure::{MAX_KINK, each_joint};
use fairline_model::{Chain, Segment, Transform};

/// Indices of chains that change together.
#[derive(Default)]
pub(super) struct Tie {
    /// The chains that a stage sees: one, or one for each master.
    pub leaders: Vec<usize>,
    /// Further placements, each with its leader's position in `leaders`.
    pub copies: Vec<(usize, usize)>,
}

impl Tie {
    pub fn members(&self) -> impl Iterator<Item = usize> {
        self.leaders.iter().copied().chain(self.copies.iter().map(|(copy, _)| *copy))
    }
}

/// Every chain, in exactly one tie.
pub(super) fn ties(chains: &[Chain]) -> Vec<Tie> {
    // The largest placement leads, as it shows every fault that the others do.
    let mut largest: HashMap<usize, (f64, usize)> = HashMap::new();
    for (index, chain) in chains.iter().enumerate() {
        if let Some(instance) = chain.instance {
            let size = chain.size();
            let best = largest.entry(instance.key).or_insert((size, index));
            if size > best.0 * (1.0 + 1e-9) {
                *best = (size, index);
            }
        }
    }
    let leader_of = |index: usize| chains[index].instance.map_or(index, |instance| largest[&instance.key].1);
    let mut ties: Vec<Tie> = Vec::new();
    let (mut of_family, mut seats) = (HashMap::new(), HashMap::new());
    for index in (0..chains.len()).filter(|&index| leader_of(index) == index) {
        let tie = chains[index].family.map_or(ties.len(), |key| *of_family.entry(key).or_insert(ties.len()));
        if tie == ties.len() {
            ties.push(Tie::default());
        }
        if chains[index].instance.is_some() {
            seats.insert(index, (tie, ties[tie].leaders.len()));
        }
        ties[tie].leaders.push(index);
    }
    for index in (0..chains.len()).filter(|&index| leader_of(index) != index) {
        let (tie, seat) = seats[&leader_of(index)];
        ties[tie].copies.push((index, seat));
    }
    ties
}

/// `new`, which replaces `old`, in the place of `copy`. Segments that did not change stay the same to the bit.
pub(crate) fn carried(old: &Chain, new: &Chain, copy: &Chain) -> Chain {
    let key = |segment: &Segment| [segment.start(), segment.end()].map(|p| p.to_array().map(f64::to_bits));
    let kept: BTreeMap<_, _> =
        old.segments.iter().zip(&copy.segments).map(|pair| (key(pair.0), pair)).collect();
    let nodes: BTreeMap<_, _> =
        kept.iter().flat_map(|(ends, (_, same))| [(ends[0], same.start()), (ends[1], same.end())]).collect();
    let mut shape = new.transformed(&carry(old, copy));
    for (placed, segment) in shape.segments.iter_mut().zip(&new.segments) {
        let ends = key(segment);
        match kept.get(&ends) {
            Some((before, same)) if *before == segment => placed.clone_from(same),
            _ => {
                for (end, at) in ends.iter().zip([0, segment.degree()]) {
                    placed.points_mut()[at] = nodes.get(end).copied().unwrap_or(placed.points()[at]);
                }
            }
        }
    }
    shape
}

/// `corner_angle`, lowered until it spares each joint of `leader` that a shear makes a corner in `copy`.
pub(super) fn corner_angle_for(leader: &Chain, copy: &Chain, corner_angle: f64) -> f64 {
    let sharpened = each_joint(leader).zip(each_joint(copy)).filter(|(own, placed)| {
        own.turn > MAX_KINK && own.turn <= corner_angle && placed.turn > corner_angle
    });
    sharpened.map(|(own, _)| own.turn - MAX_KINK).fold(corner_angle, f64::min)
}

/// The map that takes one placement of a definition to another.
fn carry(leader: &Chain, copy: &Chain) -> Transform {
    let placement = |chain: &Chain| chain.instance.map_or(Transform::IDENTITY, |instance| instance.placement);
    placement(copy) * placement(leader).inverse()
}

/// The most that the map from `leader` to `copy` lengthens a move of the curve.
pub(crate) fn stretch(leader: &Chain, copy: &Chain) -> f64 {
    let mut map = carry(leader, copy).matrix3;
    // A drawing's placements leave z unscaled, which says nothing about moves within its plane.
    if leader.bounds().extent().z == 0.0 {
        map.z_axis = Default::default();
    }
    largest_eigenvalue(map.transpose() * map).sqrt()
}

/// Of a symmetric matrix, by the trigonometric solution of its characteristic cubic.
fn largest_eigenvalue(matrix: DMat3) -> f64 {
    let mean = (matrix.x_axis.x + matrix.y_axis.y + matrix.z_axis.z) / 3.0;
    let rest = matrix - DMat3::IDENTITY * mean;
    let spread = (rest.to_cols_array().iter().map(|entry| entry * entry).sum::<f64>() / 6.0).sqrt();
    if spread <= f64::EPSILON * mean {
        return mean;
    }
    let cosine = ((rest * spread.recip()).determinant() / 2.0).clamp(-1.0, 1.0);
    mean + 2.0 * spread * (cosine.acos() / 3.0).cos()
}
