//! Finds which curves of an input became which of a result.

use std::collections::{HashMap, VecDeque};

use fairline_model::Meta;

use super::shape::Shape;

/// What a curve is known by across a run.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key<'a> {
    Origin(usize),
    Name(Option<&'a str>),
}

fn keys(meta: &Meta) -> impl Iterator<Item = Key<'_>> {
    let name = meta.origins.is_empty().then_some(Key::Name(meta.name.as_deref()));
    meta.origins.iter().map(|origin| Key::Origin(*origin)).chain(name)
}

/// For each shape of `after`, the indices of those of `before` that it stands for.
pub(super) fn pair<'a>(before: &[Shape<'a>], after: &[Shape<'a>]) -> Vec<Vec<usize>> {
    // Fitting only some of the point sets puts them ahead of the rest.
    let sets = |shapes: &[Shape]| shapes.iter().filter(|shape| shape.chain().is_none()).count();
    if before.len() == after.len() && (sets(after) == 0 || sets(after) == sets(before)) {
        return (0..after.len()).map(|index| vec![index]).collect();
    }
    // The placements of one definition share their origins, and are told apart by their order.
    let mut waiting: HashMap<Key, VecDeque<usize>> = HashMap::new();
    for (index, shape) in before.iter().enumerate() {
        keys(shape.meta()).take(1).for_each(|key| waiting.entry(key).or_default().push_back(index));
    }
    let mut claims: HashMap<Key, usize> = HashMap::new();
    after.iter().flat_map(|shape| keys(shape.meta())).for_each(|key| *claims.entry(key).or_default() += 1);
    // A name that has gained or lost curves does not say which they are.
    waiting.retain(|key, queue| matches!(key, Key::Origin(_)) || claims.get(key) == Some(&queue.len()));
    let originals = |shape: &Shape<'a>| {
        keys(shape.meta()).filter_map(|key| waiting.get_mut(&key)?.pop_front()).collect::<Vec<_>>()
    };
    after.iter().map(originals).collect()
}

#[cfg(test)]
mod tests {
    use fairline_model::{Chain, PointSet};

    use super::*;

    fn chains(origins: &[&[usize]]) -> Vec<Chain> {
        let chain = |origins: &&[usize]| {
            let mut chain = Chain::default();
            chain.meta.origins = origins.to_vec();
            chain
        };
        origins.iter().map(chain).collect()
    }

    fn paired(before: &[&[usize]], after: &[&[usize]]) -> Vec<Vec<usize>> {
        let (before, after) = (chains(before), chains(after));
        let [before, after] = [&before, &after].map(|side| side.iter().map(Shape::Chain).collect::<Vec<_>>());
        pair(&before, &after)
    }

    #[test]
    fn merged_removed_and_appended_chains_are_followed() {
        let found = paired(&[&[4], &[5, 6], &[7], &[8]], &[&[8], &[6, 5, 4], &[]]);
        assert_eq!(found, [vec![3], vec![1, 0], vec![]]);
    }

    #[test]
    fn placements_of_one_definition_keep_their_order() {
        assert_eq!(paired(&[&[1], &[2], &[1]], &[&[1], &[1]]), [[0], [2]]);
    }

    #[test]
    fn nameless_chains_are_not_guessed_at() {
        assert_eq!(paired(&[&[], &[], &[]], &[&[], &[]]), [[0; 0], [0; 0]]);
    }

    #[test]
    fn a_fitted_set_is_found_by_name_among_those_left_alone() {
        let sets = ["root", "tip"].map(|name| {
            let mut set = PointSet::default();
            set.meta.name = Some(name.into());
            set
        });
        let mut fitted = Chain::default();
        fitted.meta = sets[1].meta.clone();
        let before = sets.each_ref().map(Shape::Points);
        assert_eq!(pair(&before, &[Shape::Chain(&fitted), before[0]]), [[1], [0]]);
    }
}
