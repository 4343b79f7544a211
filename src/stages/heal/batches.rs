//! Which chains are healed together.
//!
//! Chains are compared only with those that are drawn alike: in the same group and placement, and with the same
//! labels apart from their ids.

use std::collections::HashMap;
use std::hash::Hash;

use fairline_model::Chain;

use super::{ID, keeps_nodes};

/// The indices of chains that are drawn alike, once for each placement of their definition.
pub(super) type Batch = Vec<Vec<usize>>;

/// What is known of all the placements of one curve.
#[derive(Default)]
struct Definition {
    placed: usize,
    chosen: bool,
    held: bool,
}

/// Puts each chain that may change into one batch. To choose one placement of a curve is to choose all.
pub(super) fn batches(chains: &[Chain], is_chosen: impl Fn(usize) -> bool) -> Vec<Batch> {
    // A chain that is no instance is a definition of its own.
    let key = |index: usize| chains[index].instance.map(|instance| instance.key).ok_or(index);
    let mut definitions: HashMap<_, Definition> = HashMap::new();
    for (index, chain) in chains.iter().enumerate() {
        let definition = definitions.entry(key(index)).or_default();
        definition.placed += 1;
        definition.chosen |= is_chosen(index);
        definition.held |= keeps_nodes(chain) || chain.locked.is_some() || chain.segments.is_empty();
    }
    let definition = |index: usize| &definitions[&key(index)];
    let free = (0..chains.len()).filter(|index| definition(*index).chosen && !definition(*index).held);
    let sets = gathered(free, |&index| {
        let Chain { meta, instance, .. } = &chains[index];
        let labels: Vec<_> = meta.labels.iter().filter(|(kind, _)| *kind != ID).collect();
        let placement = instance.map(|instance| instance.placement.to_cols_array().map(f64::to_bits));
        (meta.group, labels, placement, definition(index).placed)
    });
    let batches = gathered(sets, |set| set.iter().map(|index| key(*index)).collect::<Vec<_>>());
    // A curve that has other neighbours in another place can be joined to none.
    let (mut whole, torn): (Vec<_>, Vec<_>) =
        batches.into_iter().partition(|batch| batch.len() == definition(batch[0][0]).placed);
    whole.extend(gathered(torn.into_iter().flatten().flatten().map(|index| vec![index]), |set| key(set[0])));
    whole
}

/// The items with each key, in the order in which they come.
fn gathered<T, K: Hash + Eq>(items: impl IntoIterator<Item = T>, key: impl Fn(&T) -> K) -> Vec<Vec<T>> {
    let mut places = HashMap::new();
    let mut lists: Vec<Vec<T>> = Vec::new();
    for item in items {
        let place = *places.entry(key(&item)).or_insert(lists.len());
        lists.resize_with(lists.len().max(place + 1), Vec::new);
        lists[place].push(item);
    }
    lists
}
