//! Makes glyphs of curves that come from no font.

use std::collections::HashMap;

use fairline_model::glam::{DAffine2, DMat2};
use fairline_model::{
    Bounds, Chain, Diagnostic, DiagnosticKind, Document, Log, Parameter, ParameterKind, Result, Transform,
    Vector, WriteOptions,
};

use super::read::DEFAULT_EM;
use crate::contour::Contour;
use crate::redraw::{Style, redrawn};
use crate::split_name;
use crate::typeface::{Component, Glyph, Names, TEXT, try_each, unique_name};

pub(super) const GLYPH_HEIGHT: Parameter = Parameter::new(
    "glyph-height",
    ParameterKind::Number,
    "Scales a drawing so that its tallest glyph has this many of the em's 1000 units, and sets each on the baseline",
);

/// The space on either side of a glyph that `glyph-height` places, in ems.
const SIDE_BEARING: f64 = 0.05;
/// Curves are boxed to this share of their size.
const BOX_ACCURACY: f64 = 1e-6;

/// The chains that become one glyph, and the group that names it.
struct Drawing<'a> {
    group: Option<usize>,
    chains: Vec<&'a Chain>,
}

/// Logs what a UFO cannot hold of `document`.
pub(crate) fn log_losses(document: &Document, log: &mut Log) {
    for (count, what, remedy) in [
        (document.point_sets.len(), "point sets", "`fairline fit` makes curves of them"),
        (document.surfaces.len(), "surfaces", "write IGES or JSON to keep them"),
    ] {
        if count > 0 {
            let cause = format!("a UFO holds no {what}: {count} left out");
            log.push(Diagnostic::warning(DiagnosticKind::Lost, cause).remedy(remedy));
        }
    }
    let segments = document.chains.iter().flat_map(|chain| &chain.segments);
    let count = segments.filter(|segment| segment.degree() > 3 || segment.weights().is_some()).count();
    if count > 0 {
        let cause =
            format!("a UFO holds no arcs or high degrees: {count} replaced by cubics within the tolerance");
        log.push(Diagnostic::note(DiagnosticKind::Lost, cause));
    }
}

/// A glyph for each cell or outermost named group that holds some of `chains`, and one for the rest.
pub(super) fn glyphs(
    document: &Document,
    chains: Vec<&Chain>,
    options: &WriteOptions,
    style: Style,
) -> Result<Vec<Glyph>> {
    from_drawings(document, &gather(document, chains, Vec::new()), options, style)
}

/// The same for a whole document, in which a cell is a glyph even if it has no chains.
pub(super) fn all_glyphs(document: &Document, options: &WriteOptions, style: Style) -> Result<Vec<Glyph>> {
    let cells = (0..document.groups.len()).filter(|&group| document.groups[group].cell.is_some());
    let cells = cells.map(|group| Drawing { group: Some(group), chains: Vec::new() }).collect();
    from_drawings(document, &gather(document, document.chains.iter().collect(), cells), options, style)
}

fn gather<'a>(
    document: &Document,
    chains: Vec<&'a Chain>,
    mut drawings: Vec<Drawing<'a>>,
) -> Vec<Drawing<'a>> {
    // The groups that hold each chain, outermost first.
    let lineage = |chain: &Chain| {
        let parent = |group: &usize| document.groups[*group].parent.filter(|parent| parent < group);
        let own = chain.meta.group.filter(|group| *group < document.groups.len());
        let mut groups: Vec<_> = std::iter::successors(own, parent).collect();
        groups.retain(|&group| !document.groups[group].name.is_empty());
        groups.reverse();
        groups
    };
    let lineages: Vec<_> = chains.iter().map(|chain| lineage(chain)).collect();
    // Groups that hold everything, as a layer does, tell no glyphs apart.
    let is_shared = |depth: &usize| {
        lineages.iter().all(|groups| groups.len() > depth + 1 && groups[*depth] == lineages[0][*depth])
    };
    let depth = (0..lineages.first().map_or(0, Vec::len)).take_while(is_shared).count();
    let mut seats: HashMap<_, _> = drawings.iter().map(|drawing| drawing.group).zip(0..).collect();
    for (chain, groups) in chains.into_iter().zip(&lineages).filter(|(chain, _)| !chain.segments.is_empty()) {
        let cell = groups.iter().rev().find(|&&group| document.groups[group].cell.is_some());
        let group = cell.or(groups.get(depth)).copied();
        let seat = *seats.entry(group).or_insert_with(|| {
            drawings.push(Drawing { group, chains: Vec::new() });
            drawings.len() - 1
        });
        drawings[seat].chains.push(chain);
    }
    drawings
}

fn from_drawings(
    document: &Document,
    drawings: &[Drawing],
    options: &WriteOptions,
    style: Style,
) -> Result<Vec<Glyph>> {
    let mut taken = Names::new();
    let name = |drawing: &Drawing| {
        let wanted = drawing.group.map_or(split_name(&options.name).0, |group| &document.groups[group].name);
        (drawing.group, unique_name(wanted, &mut taken))
    };
    let names: HashMap<_, _> = drawings.iter().map(name).collect();
    let boxes = try_each(drawings, |_, drawing| {
        Ok(Bounds::of(drawing.chains.iter().flat_map(|chain| chain.flatten(BOX_ACCURACY * chain.size()))))
    })?;
    let tallest = boxes.iter().map(|bounds| bounds.extent().y).fold(0.0, f64::max);
    let scale = match options.arguments.get::<f64>(GLYPH_HEIGHT.name) {
        Some(height) if height <= 0.0 => return Err(Diagnostic::error("`glyph-height` must be more than 0")),
        height => height.filter(|_| tallest > 0.0).map(|height| height / tallest),
    };
    try_each(drawings, |index, drawing| {
        let (group, bounds) = (drawing.group.map(|group| &document.groups[group]), boxes[index]);
        let mut glyph = Glyph { name: names[&drawing.group].clone(), ..Glyph::default() };
        glyph.characters = characters(&glyph.name, group.and_then(|group| group.labels.get(TEXT)));
        let mut placement = Transform::IDENTITY;
        if let Some(cell) = group.and_then(|group| group.cell.as_ref()) {
            glyph.width = cell.frame.max.x;
            glyph.components = cell.components.iter().filter_map(|part| component(part, &names)).collect();
        } else if let Some(scale) = scale {
            let bearing = SIDE_BEARING * DEFAULT_EM;
            let shift = Vector::X * bearing - bounds.min * scale;
            placement = Transform::from_translation(shift) * Transform::from_scale(Vector::splat(scale));
            glyph.width = (bounds.extent().x * scale + 2.0 * bearing).round();
        } else {
            glyph.width = (bounds.max.x + bounds.min.x.max(0.0)).ceil().max(0.0);
        }
        let style = style.scaled(placement.matrix3.x_axis.x);
        let contour = |chain: &&Chain| redrawn(&Contour::default(), &chain.transformed(&placement), style);
        glyph.contours = drawing.chains.iter().map(contour).collect();
        Ok(glyph)
    })
}

/// The characters of a glyph's label, or else the one that its name spells, such as `A`, `eacute` or `uni20AC`.
fn characters(name: &str, label: Option<&String>) -> Vec<char> {
    let spelled = || skrifa::raw::ps::agl::name_to_char(name).filter(|_| !name.contains(['.', '_']));
    label.map_or_else(|| spelled().into_iter().collect(), |text| text.chars().collect())
}

fn component((base, map): &(usize, Transform), names: &HashMap<Option<usize>, String>) -> Option<Component> {
    let matrix = DMat2::from_cols(map.matrix3.x_axis.truncate(), map.matrix3.y_axis.truncate());
    let placement = DAffine2::from_mat2_translation(matrix, map.translation.truncate());
    Some(Component { base: names.get(&Some(*base))?.clone(), placement })
}
