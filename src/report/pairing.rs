//! Finds which curves of an input became which of a result.

use std::collections::{HashMap, VecDeque};

use fairline_model::Document;

use super::shape::Shape;

/// A shape and its place in a document.
pub(super) struct Item<'a> {
    pub shape: Shape<'a>,
    /// Among the chains, or among the point sets.
    pub index: usize,
    /// The group that is the glyph in which it lies.
    pub cell: Option<usize>,
    /// That glyph's name, and those of the groups round it.
    pub glyph: Vec<&'a str>,
}

/// What a curve is known by across a run.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key<'a> {
    Glyph(&'a [&'a str]),
    Origin(usize),
    Name(Option<&'a str>),
}

impl<'a> Item<'a> {
    /// A document's chains and then its point sets.
    pub fn all(document: &'a Document) -> Vec<Self> {
        let parent = |index: &usize| document.groups.get(*index)?.parent.filter(|parent| parent < index);
        let is_cell = |index: &usize| document.groups.get(*index).is_some_and(|group| group.cell.is_some());
        let item = |(index, shape): (usize, Shape<'a>)| {
            let cell = std::iter::successors(shape.meta().group, parent).find(is_cell);
            Self {
                shape,
                index,
                cell,
                glyph: document.lineage(cell).map(|group| group.name.as_str()).collect(),
            }
        };
        let chains = document.chains.iter().map(Shape::Chain).enumerate();
        chains.chain(document.point_sets.iter().map(Shape::Points).enumerate()).map(item).collect()
    }

    fn keys(&self, by_glyph: bool) -> Vec<Key<'_>> {
        let meta = self.shape.meta();
        match &meta.origins[..] {
            _ if by_glyph => vec![Key::Glyph(&self.glyph)],
            [] => vec![Key::Name(meta.name.as_deref())],
            origins => origins.iter().copied().map(Key::Origin).collect(),
        }
    }
}

/// For each item of `after`, the indices of those of `before` that it stands for.
pub(super) fn pair<'a>(before: &'a [Item<'a>], after: &'a [Item<'a>]) -> Vec<Vec<usize>> {
    // Two files of one font may order their glyphs differently, and number their origins so too.
    let by_glyph = [before, after].iter().all(|side| side.iter().any(|item| item.cell.is_some()));
    // Fitting only some of the point sets puts them ahead of the rest.
    let sets = |items: &[Item]| items.iter().filter(|item| item.shape.chain().is_none()).count();
    if !by_glyph && before.len() == after.len() && (sets(after) == 0 || sets(after) == sets(before)) {
        return (0..after.len()).map(|index| vec![index]).collect();
    }
    // Curves that share a key, as the placements of one definition do, are told apart by their order.
    let mut waiting: HashMap<Key, VecDeque<usize>> = HashMap::new();
    for (index, item) in before.iter().enumerate() {
        waiting.entry(item.keys(by_glyph)[0]).or_default().push_back(index);
    }
    let mut claims: HashMap<Key, usize> = HashMap::new();
    after.iter().flat_map(|item| item.keys(by_glyph)).for_each(|key| *claims.entry(key).or_default() += 1);
    // A name that has gained or lost curves does not say which they are.
    waiting.retain(|key, queue| matches!(key, Key::Origin(_)) || claims.get(key) == Some(&queue.len()));
    let originals = |item: &'a Item| {
        item.keys(by_glyph).iter().filter_map(|key| waiting.get_mut(key)?.pop_front()).collect()
    };
    after.iter().map(originals).collect()
}

#[cfg(test)]
mod tests {
    use fairline_model::{Bounds, Cell, Chain, PointSet};

    use super::*;

    fn paired(before: &Document, after: &Document) -> Vec<Vec<usize>> {
        pair(&Item::all(before), &Item::all(after))
    }

    fn with_origins(origins: &[&[usize]]) -> Document {
        let mut document = Document::default();
        document.chains.resize(origins.len(), Chain::default());
        document.chains.iter_mut().zip(origins).for_each(|(chain, own)| chain.meta.origins = own.to_vec());
        document
    }

    #[test]
    fn merged_removed_and_appended_chains_are_followed() {
        let found =
            paired(&with_origins(&[&[4], &[5, 6], &[7], &[8]]), &with_origins(&[&[8], &[6, 5, 4], &[]]));
        assert_eq!(found, [vec![3], vec![1, 0], vec![]]);
    }

    #[test]
    fn placements_of_one_definition_keep_their_order() {
        assert_eq!(paired(&with_origins(&[&[1], &[2], &[1]]), &with_origins(&[&[1], &[1]])), [[0], [2]]);
    }

    #[test]
    fn nameless_chains_are_not_guessed_at() {
        assert_eq!(paired(&with_origins(&[&[], &[], &[]]), &with_origins(&[&[], &[]])), [[0; 0], [0; 0]]);
    }

    #[test]
    fn glyphs_are_found_by_name() {
        let font = |names: [&str; 2]| {
            let mut font = with_origins(&[&[0], &[1]]);
            for (index, name) in names.into_iter().enumerate() {
                font.chains[index].meta.group = Some(font.add_group(name, None));
                font.groups[index].cell = Some(Cell::new(Bounds::EMPTY));
            }
            font
        };
        assert_eq!(paired(&font(["a", "b"]), &font(["b", "a"])), [[1], [0]]);
    }

    #[test]
    fn a_fitted_set_is_found_by_name_among_those_left_alone() {
        let mut before = Document::default();
        before.point_sets.resize(2, PointSet::default());
        before.point_sets[1].meta.name = Some("tip".into());
        let mut after = before.clone();
        after.chains.push(Chain::default());
        after.chains[0].meta = after.point_sets.remove(1).meta;
        assert_eq!(paired(&before, &after), [[1], [0]]);
    }
}
