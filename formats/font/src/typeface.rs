//! The glyphs of one font, whatever file they came from: into a document, and what became of them there.

use std::collections::HashMap;

use fairline_model::glam::{DAffine2, DMat3};
use fairline_model::{
    Bounds, Cell, Chain, Diagnostic, DiagnosticKind, Document, Log, Point, Tolerance, Transform, Vector,
};
use rayon::prelude::*;

use crate::contour::Contour;
use crate::some_of;

/// The default tolerance, in ems.
const TOLERANCE: f64 = 1e-3;
/// Glyphs that a thread takes at a time. Their sizes vary widely, so long runs would leave threads idle.
const BATCH: usize = 16;
/// The label under which a glyph lists its characters.
pub(crate) const TEXT: &str = "text";

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Component {
    pub base: String,
    pub placement: DAffine2,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Glyph {
    pub name: String,
    pub characters: Vec<char>,
    pub width: f64,
    /// The advance height and the height of the origin, for vertical text.
    pub vertical: Option<(f64, f64)>,
    pub contours: Vec<Contour>,
    pub components: Vec<Component>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Metrics {
    pub em: f64,
    pub ascender: f64,
    pub descender: f64,
}

impl Metrics {
    /// The usual proportions, for a font that states none.
    pub(crate) fn of_em(em: f64) -> Self {
        Self { em, ascender: 0.75 * em, descender: -0.25 * em }
    }
}

/// The glyphs as they were read, and their numbers in the document.
pub(crate) struct Typeface {
    pub glyphs: Vec<Glyph>,
    /// The glyphs are the groups from this one on.
    first_group: usize,
    /// The origin of each glyph's first contour.
    first_origins: Vec<usize>,
}

/// What stands for one glyph in a document that is to be written.
#[derive(Clone, Default)]
pub(crate) struct Revision<'a> {
    /// For each contour that was read; `None` if it is gone, or draws nothing.
    pub kept: Vec<Option<&'a Chain>>,
    pub added: Vec<&'a Chain>,
}

impl Typeface {
    /// Adds `glyphs` to `document`, under the group `parent`.
    pub(crate) fn add(
        glyphs: Vec<Glyph>,
        metrics: Metrics,
        document: &mut Document,
        parent: Option<usize>,
        log: &mut Log,
    ) -> Self {
        document.default_tolerance.get_or_insert(Tolerance::Absolute(TOLERANCE * metrics.em));
        let first_group = document.groups.len();
        let mut origin = document.chains.last().map_or(0, |chain| chain.meta.origins[0] + 1);
        let mut first_origins = Vec::new();
        let groups: HashMap<_, _> =
            glyphs.iter().map(|glyph| glyph.name.as_str()).zip(first_group..).collect();
        let mut missing = Vec::new();
        for glyph in &glyphs {
            let corners = [(0.0, metrics.descender), (glyph.width, metrics.ascender)];
            let mut cell = Cell::new(Bounds::of(corners.map(|(x, y)| Point::new(x, y, 0.0))));
            for Component { base, placement } in &glyph.components {
                match groups.get(base.as_str()) {
                    Some(&group) => cell.components.push((group, in_space(placement))),
                    None => missing.push(base),
                }
            }
            let index = document.add_group(&glyph.name, parent);
            let group = &mut document.groups[index];
            group.cell = Some(cell);
            if !glyph.characters.is_empty() {
                group.labels.insert(TEXT.into(), glyph.characters.iter().collect());
            }
            first_origins.push(origin);
            origin += glyph.contours.len();
        }
        missing.sort_unstable();
        missing.dedup();
        if !missing.is_empty() {
            let cause = format!("components refer to glyphs that are not there: {}", some_of(&missing));
            log.push(Diagnostic::note(DiagnosticKind::Skipped, cause));
        }
        document.chains.par_extend(glyphs.par_iter().enumerate().flat_map_iter(|(index, glyph)| {
            let numbered = glyph.contours.iter().zip(first_origins[index]..);
            numbered.filter(|(contour, _)| contour.draws()).map(move |(contour, origin)| {
                let mut chain = contour.trace().chain;
                (chain.meta.group, chain.meta.origins) = (Some(first_group + index), vec![origin]);
                chain
            })
        }));
        Self { glyphs, first_group, first_origins }
    }

    /// The glyph that is the group `group`.
    pub(crate) fn glyph_of(&self, group: Option<usize>) -> Option<usize> {
        group?.checked_sub(self.first_group).filter(|glyph| *glyph < self.glyphs.len())
    }

    /// The glyph that holds `chain`, and the contour that it was read from if there is one.
    pub(crate) fn place_of(&self, chain: &Chain) -> Option<(usize, Option<usize>)> {
        let glyph = self.glyph_of(chain.meta.group)?;
        let contours = &self.glyphs[glyph].contours;
        let contour =
            chain.meta.origins.first().and_then(|origin| origin.checked_sub(self.first_origins[glyph]));
        Some((glyph, contour.filter(|&contour| contours.get(contour).is_some_and(Contour::draws))))
    }

    /// Sorts `chains` into the glyphs. Also returns those that belong to none.
    pub(crate) fn revise<'a>(
        &self,
        chains: impl IntoIterator<Item = &'a Chain>,
    ) -> (Vec<Revision<'a>>, Vec<&'a Chain>) {
        let blank = |glyph: &Glyph| Revision { kept: vec![None; glyph.contours.len()], added: Vec::new() };
        let (mut revisions, mut strays): (Vec<_>, _) = (self.glyphs.iter().map(blank).collect(), Vec::new());
        for chain in chains.into_iter().filter(|chain| !chain.segments.is_empty()) {
            match self.place_of(chain) {
                Some((glyph, Some(contour))) if revisions[glyph].kept[contour].is_none() => {
                    revisions[glyph].kept[contour] = Some(chain);
                }
                Some((glyph, _)) => revisions[glyph].added.push(chain),
                None => strays.push(chain),
            }
        }
        (revisions, strays)
    }
}

fn in_space(placement: &DAffine2) -> Transform {
    let DAffine2 { matrix2, translation } = placement;
    let matrix = DMat3::from_cols(matrix2.x_axis.extend(0.0), matrix2.y_axis.extend(0.0), Vector::Z);
    Transform::from_mat3_translation(matrix, translation.extend(0.0))
}

/// Runs `work` on `items` in parallel. The error is that of the first to fail, for any number of threads.
pub(crate) fn try_each<T: Sync, U: Send>(
    items: &[T],
    work: impl Fn(usize, &T) -> fairline_model::Result<U> + Sync,
) -> fairline_model::Result<Vec<U>> {
    let results: Vec<_> =
        items.par_iter().with_max_len(BATCH).enumerate().map(|(index, item)| work(index, item)).collect();
    results.into_iter().collect()
}

/// `text` without the characters that XML cannot hold.
pub(crate) fn printable(text: &str) -> String {
    let is_legal = |c: &char| {
        matches!(c, '\t' | '\n' | '\r') || !(c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'))
    };
    text.chars().filter(is_legal).collect()
}

/// `wanted` as a glyph's name, with a number if it is among `taken`, which it then joins.
pub(crate) fn unique_name(wanted: &str, taken: &mut Names) -> String {
    let base = printable(wanted).replace(['\t', '\n', '\r'], " ");
    let base = if base.is_empty() { "glyph".into() } else { base };
    let mut name = base.clone();
    while taken.contains_key(&name) {
        let copies = taken.entry(base.clone()).or_default();
        *copies += 1;
        name = format!("{base}.{copies}");
    }
    taken.insert(name.clone(), 0);
    name
}

/// The names in use, each with the last number given to a copy of it.
pub(crate) type Names = HashMap<String, usize>;
