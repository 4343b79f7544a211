//! Ties the corresponding contours of the masters together, and keeps their points compatible.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap, HashSet};

use fairline_model::{Chain, Diagnostic, DiagnosticKind, Document, Log, Segment};

use super::Master;
use crate::contour::Trace;
use crate::some_of;

/// A chain of the document, by its index, and the master that it belongs to.
#[derive(Clone, Copy)]
pub(super) struct Member {
    pub chain: usize,
    pub master: usize,
}

/// Sets [`Chain::family`] on the contours of each glyph, in those masters that draw it with the same segments.
pub(super) fn assign(masters: &[Master], document: &mut Document, log: &mut Log) {
    let structure =
        |chain: &Chain| (chain.closed, chain.segments.iter().map(Segment::degree).collect::<Vec<_>>());
    let mut variants: HashMap<_, Vec<(Vec<_>, usize)>> = HashMap::new();
    let (mut families, mut incompatible) = (0, Vec::new());
    for contours in document.chains.chunk_by_mut(|a, b| a.meta.group == b.meta.group) {
        let Some(group) = contours[0].meta.group else { continue };
        let Some(master) = master_of(masters, &contours[0]) else { continue };
        let name = document.groups[group].name.as_str();
        let known = variants.entry((name, &masters[master].location.discrete)).or_default();
        let shape: Vec<_> = contours.iter().map(structure).collect();
        let first =
            known.iter().find(|(other, _)| *other == shape).map(|(_, first)| *first).unwrap_or_else(|| {
                incompatible.extend((!known.is_empty()).then_some(name));
                known.push((shape, families));
                families += contours.len();
                families - contours.len()
            });
        contours.iter_mut().zip(first..).for_each(|(chain, family)| chain.family = Some(family));
    }
    incompatible.sort_unstable();
    incompatible.dedup();
    if !incompatible.is_empty() {
        let cause = format!("the masters have different contours or segments in {}", some_of(&incompatible));
        let warning = Diagnostic::warning(DiagnosticKind::Invalid, cause);
        log.push(
            warning.remedy("make them compatible first; masters that differ are changed each on its own"),
        );
    }
}

fn master_of(masters: &[Master], chain: &Chain) -> Option<usize> {
    masters.iter().position(|master| master.layer.typeface.glyph_of(chain.meta.group).is_some())
}

/// The members of each family.
pub(super) fn members(masters: &[Master], document: &Document) -> BTreeMap<usize, Vec<Member>> {
    let mut families: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (index, chain) in document.chains.iter().enumerate() {
        if let Some((family, master)) = chain.family.zip(master_of(masters, chain)) {
            families.entry(family).or_default().push(Member { chain: index, master });
        }
    }
    families
}

/// The chains of `document`, with one degree for each segment throughout its family; and the families that
/// changed, in all of whose masters implied nodes must therefore be written out.
pub(super) fn align<'a>(
    masters: &[Master],
    document: &'a Document,
    log: &mut Log,
) -> (Vec<Cow<'a, Chain>>, HashSet<usize>) {
    let mut chains: Vec<_> = document.chains.iter().map(Cow::Borrowed).collect();
    let (mut changed, mut broken) = (HashSet::new(), Vec::new());
    for (family, members) in members(masters, document) {
        let of = |member: &Member| &document.chains[member.chain];
        let is_as_read = |member: &Member| {
            as_read(&masters[member.master], of(member)).is_some_and(|old| old.is(of(member)))
        };
        if members.len() < 2 || members.iter().all(is_as_read) {
            continue;
        }
        changed.insert(family);
        let first = of(&members[0]);
        if members
            .iter()
            .map(of)
            .any(|chain| (chain.closed, chain.segments.len()) != (first.closed, first.segments.len()))
        {
            broken.extend(document.lineage(first.meta.group).next().map(|glyph| &glyph.name));
            continue;
        }
        for index in 0..first.segments.len() {
            let degree = members.iter().map(|member| of(member).segments[index].degree()).max().unwrap_or(1);
            for member in members.iter().filter(|member| of(member).segments[index].degree() < degree) {
                chains[member.chain].to_mut().segments[index] = of(member).segments[index].elevated(degree);
            }
        }
    }
    broken.dedup();
    if !broken.is_empty() {
        let cause = format!("the masters are no longer compatible in {}", some_of(&broken));
        log.push(
            Diagnostic::warning(DiagnosticKind::Lost, cause)
                .remedy("`smooth` adds the same nodes to every master"),
        );
    }
    (chains, changed)
}

fn as_read(master: &Master, chain: &Chain) -> Option<Trace> {
    let (glyph, contour) = master.layer.typeface.place_of(chain)?;
    Some(master.layer.typeface.glyphs[glyph].contours[contour?].trace())
}
