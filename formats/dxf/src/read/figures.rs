//! Links the curve entities of a block into chains, where their ends meet and they are drawn alike.

use std::collections::HashMap;

use fairline_model::link::link;
use fairline_model::{Bounds, Chain, Meta, Units};

use super::scan::{Block, Curve};
use crate::drawing::{Entity, Figure, middle};

/// Ends meet if they are within this share of their block's size...
const LINK_SHARE: f64 = 1e-6;
/// ...and within a hundredth of the usual tolerance, in millimetres...
const LINK_MILLIMETRES: f64 = 1e-4;
/// ...or within the rounding of six decimals, if that is more.
const SIX_DECIMALS: f64 = 2e-6;

/// Takes the curves out of `blocks`. Entities are numbered figure by figure, in the order of their segments.
pub(super) fn link_blocks(blocks: &mut [Block], units: Option<Units>) -> (Vec<Entity>, Vec<Figure>) {
    let most = (LINK_MILLIMETRES / units.unwrap_or(Units::MM).millimetres()).max(SIX_DECIMALS);
    let (mut entities, mut figures) = (Vec::new(), Vec::new());
    for (index, block) in blocks.iter_mut().enumerate() {
        let curves = std::mem::take(&mut block.curves);
        let size =
            curves.iter().map(|curve| curve.chain.bounds()).fold(Bounds::EMPTY, Bounds::union).diagonal();
        let first = figures.len();
        for (members, mut chain) in chains(&curves, most.min(LINK_SHARE * size)) {
            chain.meta = meta(members.iter().map(|member| &curves[*member]));
            let mut done = 0;
            for curve in members.iter().map(|member| &curves[*member]) {
                let segments = done..done + curve.chain.segments.len();
                done = segments.end;
                chain.meta.origins.push(entities.len());
                entities.push(Entity { range: curve.range.clone(), figure: figures.len(), segments });
            }
            figures.push(Figure { chain, block: index, placed: 0 });
        }
        block.figures = first..figures.len();
    }
    (entities, figures)
}

/// The chains in the file's order, each with its curves in the chain's order.
fn chains(curves: &[Curve], distance: f64) -> Vec<(Vec<usize>, Chain)> {
    let mut chains = Vec::new();
    let mut alike: HashMap<_, Vec<usize>> = HashMap::new();
    for (index, Curve { chain, look, .. }) in curves.iter().enumerate() {
        if chain.closed || chain.locked.is_some() || chain.size() <= distance {
            chains.push((vec![index], chain.clone()));
        } else {
            alike.entry(look).or_default().push(index);
        }
    }
    for members in alike.into_values() {
        let segments = |member: usize| &curves[members[member]].chain.segments[..];
        let ends =
            |member: usize| [segments(member)[0].start(), segments(member)[segments(member).len() - 1].end()];
        for run in link(&(0..members.len()).map(ends).collect::<Vec<_>>(), distance) {
            if let [first, second] = run.pieces[..]
                && run.closed
                && middle(segments(first.index)).distance(middle(segments(second.index))) <= distance
            {
                // One curve drawn twice is no loop.
                let twins = [first, second].map(|piece| members[piece.index]);
                chains.extend(twins.map(|index| (vec![index], curves[index].chain.clone())));
                continue;
            }
            let mut chain = run.chain(segments);
            chain.segments.shrink_to_fit();
            if let [only] = run.pieces[..] {
                chain.spans.clone_from(&curves[members[only.index]].chain.spans);
            }
            chains.push((run.pieces.iter().map(|piece| members[piece.index]).collect(), chain));
        }
    }
    chains.sort_by_cached_key(|(members, _)| members.iter().min().copied());
    chains
}

fn meta<'a>(curves: impl Iterator<Item = &'a Curve> + Clone) -> Meta {
    let mut meta = Meta::default();
    if let Some(Curve { look, .. }) = curves.clone().next() {
        meta.name.clone_from(&look.name);
        meta.labels.push(("layer", look.layer.clone()));
        meta.labels.extend((!look.style.is_empty()).then(|| ("style", look.style.clone())));
    }
    meta.labels.extend(curves.filter_map(|curve| Some(("id", format!("{:X}", curve.handle?)))));
    meta
}
