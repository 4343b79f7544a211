//! Chains that must change together: the placements of one definition, and one contour in several masters.

use std::collections::HashMap;

use fairline_model::glam::DMat3;
use fairline_model::{Chain, Transform};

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

/// The map that takes one placement of a definition to another.
pub(super) fn carry(leader: &Chain, copy: &Chain) -> Transform {
    let placement = |chain: &Chain| chain.instance.map_or(Transform::IDENTITY, |instance| instance.placement);
    placement(copy) * placement(leader).inverse()
}

/// The most that the map from `leader` to `copy` lengthens a move of the curve.
pub(super) fn stretch(leader: &Chain, copy: &Chain) -> f64 {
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
