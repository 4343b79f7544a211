//! Decides, for each shape of a document, whether it stays, replaces its entities or is appended.

use std::collections::BTreeMap;

use fairline_model::{Content, Diagnostic, DiagnosticKind, Document, Log, Result, Transform};

use super::surgery::{Surgery, noise};
use super::{Style, iges_unit, succession};
use crate::source::{Access, Item, MODEL, Shape, Source};

/// A shape and the items that it stands for, the first of which it replaces.
struct Claim<'a> {
    shape: Shape<'a>,
    items: Vec<&'a Item>,
}

impl Claim<'_> {
    fn is_unchanged(&self) -> bool {
        matches!(self.items[..], [item] if item.fingerprint == self.shape.fingerprint())
    }

    fn parts(&self) -> impl Iterator<Item = usize> {
        self.items.iter().map(|item| item.part as usize)
    }
}

pub(crate) fn patch(document: &Document, source: &Source, style: Style, log: &mut Log) -> Result<Content> {
    if document.units == source.units && is_as_read(document, source) {
        return Ok(Content::File(source.wide.as_ref().map_or(source.file.bytes(), |wide| &wide.0).clone()));
    }
    let bytes = changed(document, source, style, log)?;
    Ok(source.wide.as_ref().map(|wide| wide.encode(&bytes)).transpose()?.unwrap_or(bytes).into())
}

fn changed(document: &Document, source: &Source, style: Style, log: &mut Log) -> Result<Vec<u8>> {
    let mut surgery = Surgery::new(source, style)?;
    if document.units != source.units {
        surgery.relabel(document.units.and_then(iges_unit), log);
    }
    let (claims, unclaimed) = claims(document, source);
    let mut kept: Vec<_> =
        source.parts.iter().map(|part| part.access != Access::Free || part.placed == 0).collect();
    let (mut refused, mut copied, mut unshared) = (0, 0, 0);
    for (index, claims) in claims {
        let part = &source.parts[index];
        let changed = || claims.iter().filter(|claim| !claim.is_unchanged());
        match part.access {
            Access::Locked(_) => refused += changed().count(),
            Access::Borrowed => {
                copied += changed().count();
                changed().for_each(|claim| surgery.append(claim.shape, Some(part)));
            }
            Access::Free if claims.len() == part.placed as usize && changed().next().is_none() => {
                kept[index] = true
            }
            Access::Free if fits_in_place(&claims, source) => {
                let parts: Vec<_> = claims[0].parts().map(|part| &source.parts[part]).collect();
                surgery.replace(
                    &parts,
                    claims[0].shape,
                    &source.placements[claims[0].items[0].placement as usize],
                )?;
                claims[0].parts().for_each(|part| kept[part] = true);
            }
            Access::Free => {
                unshared += claims.iter().filter(|claim| claim.items[0].placement != MODEL).count();
                claims.iter().for_each(|claim| surgery.append(claim.shape, Some(part)));
            }
        }
    }
    unclaimed.into_iter().for_each(|shape| surgery.append(shape, None));
    source.parts.iter().zip(kept).filter(|(_, kept)| !kept).for_each(|(part, _)| surgery.remove(part));
    let outcomes = [
        (refused, "shapes that other entities depend on were written as they were, without their changes"),
        (copied, "curves that surfaces use stay as they were; changed ones added as free curves"),
        (unshared, "placements of a subfigure no longer agree; shapes taken out of it and added one by one"),
    ];
    for (count, what) in outcomes.into_iter().filter(|(count, _)| *count > 0) {
        log.push(Diagnostic::warning(DiagnosticKind::Lost, format!("{what}: {count}")));
    }
    surgery.finish(log)
}

/// The usual case, checked without building anything.
fn is_as_read(document: &Document, source: &Source) -> bool {
    let mut seen = vec![false; source.items.len()];
    let is_original = |shape: Shape| match shape.meta().origins[..] {
        [origin] if origin < seen.len() => {
            !std::mem::replace(&mut seen[origin], true)
                && source.items[origin].fingerprint == shape.fingerprint()
        }
        _ => false,
    };
    Shape::all(document).all(is_original) && seen.iter().all(|seen| *seen)
}

/// The claims on each part, and the shapes that are new. An item goes to the first shape that names it.
fn claims<'a>(
    document: &'a Document,
    source: &'a Source,
) -> (BTreeMap<usize, Vec<Claim<'a>>>, Vec<Shape<'a>>) {
    let mut unclaimed: Vec<_> = source.items.iter().map(Some).collect();
    let (mut claims, mut new) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
    for shape in Shape::all(document) {
        let items: Vec<_> =
            shape.meta().origins.iter().filter_map(|origin| unclaimed.get_mut(*origin)?.take()).collect();
        match items.first() {
            Some(first) => claims.entry(first.part as usize).or_default().push(Claim { shape, items }),
            None => new.push(shape),
        }
    }
    (claims, new)
}

/// Whether one new definition serves every placement of the parts that `claims` stand for.
fn fits_in_place(claims: &[Claim], source: &Source) -> bool {
    let placement = |claim: &Claim| -> &Transform { &source.placements[claim.items[0].placement as usize] };
    let first = &claims[0];
    let is_all_here = |part: usize| {
        source.parts[part].access == Access::Free && source.parts[part].placed as usize == claims.len()
    };
    let is_one_placement =
        |claim: &Claim| claim.items.iter().all(|item| item.placement == claim.items[0].placement);
    let to_definition = placement(first).inverse();
    let agrees = |claim: &Claim| match (first.shape, claim.shape) {
        (Shape::Chain(model), Shape::Chain(chain)) => {
            let expected = model.transformed(&(*placement(claim) * to_definition));
            // A stage maps one placement to the others, and each map rounds.
            let allowed =
                16.0 * noise(chain.bounds(), placement(claim)).max(noise(model.bounds(), placement(first)));
            claim.parts().eq(first.parts())
                && succession::same(&expected.segments, &chain.segments, false, allowed)
        }
        _ => false,
    };
    to_definition.is_finite()
        && first.parts().all(is_all_here)
        && claims.iter().all(is_one_placement)
        && claims[1..].iter().all(agrees)
}
