//! The glyphs of a compiled font.

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};

use fairline_model::glam::{DAffine2, DMat2, DVec2};
use fairline_model::limits::MAX_EXPANSION;
use fairline_model::{Diagnostic, Result};
use skrifa::font::glyph::outline::{DrawMemory, DrawOptions, OutlineGlyph};
use skrifa::raw::ps::agl::name_to_char;
use skrifa::raw::tables::glyf::outline::{Outline, OutlineContext, ScaleF32};
use skrifa::raw::tables::glyf::{self, Anchor, CompositeGlyph};
use skrifa::raw::tables::post::DEFAULT_GLYPH_NAMES;
use skrifa::raw::types::Point;
use skrifa::{Font, GlyphId};

use super::{damaged, pen};
use crate::contour::{Contour, ContourPoint, Kind};
use crate::digits::round_to;
use crate::typeface::{Component, Glyph, Names, try_each, unique_name};

/// TrueType outlines are loaded in single precision, which holds this many decimals of a coordinate.
const DECIMALS: i32 = 3;

struct Loader<'a> {
    font: &'a Font,
    names: &'a [String],
    /// How many more points may be loaded.
    room: AtomicUsize,
}

/// Every glyph of `font`, whose file has `size` bytes, in the font's order.
pub(super) fn read(font: &Font, size: usize) -> Result<Vec<Glyph>> {
    if font.outline_glyphs().is_empty() {
        return Err(Diagnostic::error("the font has no `glyf`, `CFF` or `CFF2` outlines that can be read")
            .remedy("a bitmap font has no curves; otherwise copy, download or export the font again"));
    }
    let characters = characters(font);
    let names = names(font, &characters);
    let loader = Loader { font, names: &names, room: AtomicUsize::new(size + MAX_EXPANSION) };
    let (metrics, is_vertical) = (font.glyph_metrics(), font.metrics().vhea_line.is_some());
    try_each(&names, |index, name| {
        let id = GlyphId::new(index as u32);
        let mut glyph =
            Glyph { name: name.clone(), characters: characters[index].clone(), ..Glyph::default() };
        glyph.width = exact(metrics.h_advance(id));
        glyph.vertical = is_vertical.then(|| (exact(metrics.v_advance(id)), exact(metrics.v_origin_y(id))));
        loader.draw(id, &mut glyph)?;
        Ok(glyph)
    })
}

fn exact(value: f32) -> f64 {
    round_to(value.into(), DECIMALS)
}

fn position(x: f32, y: f32) -> DVec2 {
    DVec2::new(exact(x), exact(y))
}

fn characters(font: &Font) -> Vec<Vec<char>> {
    let mut characters = vec![Vec::new(); font.num_glyphs() as usize];
    // The ranges of a damaged table may repeat without end.
    for (code, glyph) in font.charmap().unicodes().take(char::MAX as usize) {
        if let Some(list) = characters.get_mut(glyph.to_u32() as usize).filter(|_| glyph != GlyphId::NOTDEF) {
            list.extend(char::from_u32(code));
        }
    }
    for list in &mut characters {
        list.sort_unstable();
        list.dedup();
    }
    characters
}

/// The font's own names. A glyph that has none is called after its character, or else its number.
fn names(font: &Font, characters: &[Vec<char>]) -> Vec<String> {
    let usual: HashMap<_, _> =
        DEFAULT_GLYPH_NAMES.iter().filter_map(|name| Some((name_to_char(name)?, *name))).collect();
    let (mut stated, mut taken) = (font.glyph_names(), Names::new());
    let name = |(index, characters): (usize, &Vec<char>)| {
        let stated = stated.next().filter(|(_, name)| !name.is_synthesized() && !font.is_cid_keyed());
        let wanted = match (stated, characters.first()) {
            (Some((_, name)), _) => name.to_string(),
            _ if index == 0 => ".notdef".into(),
            (_, Some(character)) => match (usual.get(character), u32::from(*character)) {
                (Some(name), _) => (*name).into(),
                (_, code @ ..0x10000) => format!("uni{code:04X}"),
                (_, code) => format!("u{code:X}"),
            },
            _ => format!("glyph{index:05}"),
        };
        unique_name(&wanted, &mut taken)
    };
    characters.iter().enumerate().map(name).collect()
}

impl Loader<'_> {
    fn fault(&self, id: GlyphId, cause: impl std::fmt::Display) -> Diagnostic {
        let name = self.names.get(id.to_u32() as usize).map_or("", String::as_str);
        damaged(format!("the outline cannot be read ({cause})"))
            .within(format!("glyph {} `{name}`", id.to_u32()))
    }

    /// Counts `points` against the limit.
    fn spend(&self, points: usize) -> Result<()> {
        let before = self
            .room
            .fetch_update(Ordering::Relaxed, Ordering::Relaxed, |room| Some(room.saturating_sub(points)));
        if before.is_ok_and(|room| room > points) {
            return Ok(());
        }
        Err(Diagnostic::limit(format!(
            "the glyphs have over {MAX_EXPANSION} points more than the file has bytes"
        )))
    }

    fn draw(&self, id: GlyphId, glyph: &mut Glyph) -> Result<()> {
        self.spend(0)?;
        let outline = self.font.outline_glyphs().get(id);
        let outline =
            outline.ok_or_else(|| self.fault(id, "its data is out of bounds, or it contains itself"))?;
        if matches!(outline, OutlineGlyph::Glyf(_)) {
            let points = self.load(id)?;
            if let Some(glyf::Glyph::Composite(composite)) =
                (&self.font).glyph(id).and_then(|entry| entry.into_glyph())
            {
                glyph.components = self.components(id, &composite, points.points())?;
                return Ok(());
            }
            if !points.flags().iter().any(|flags| flags.is_off_curve_cubic()) {
                glyph.contours = truetype_contours(&points);
                return Ok(());
            }
        }
        let contours = if let OutlineGlyph::Cff(outline) = &outline {
            pen::charstring(outline.cff_font(), id, outline.normalized_coords())
                .map_err(|cause| self.fault(id, cause))?
        } else {
            let mut path = Vec::new();
            outline
                .draw(&DrawOptions::new(), DrawMemory::Scratch, &mut path)
                .map_err(|error| self.fault(id, error))?;
            pen::path(&path)
        };
        self.spend(contours.iter().map(|contour| contour.points.len()).sum())?;
        glyph.contours = contours;
        Ok(())
    }

    /// The points of a TrueType glyph, with those of its components in place.
    fn load(&self, id: GlyphId) -> Result<Outline<ScaleF32>> {
        let mut outline = Outline::<ScaleF32>::new();
        outline.load(&self.font, id, None).map_err(|error| self.fault(id, error))?;
        self.spend(outline.points().len())?;
        Ok(outline)
    }

    /// Each offset is found from where the component's first point is in the `whole`. That covers variation,
    /// scaled offsets, anchoring by points and side bearings alike.
    fn components(
        &self,
        id: GlyphId,
        composite: &CompositeGlyph,
        whole: &[Point<f32>],
    ) -> Result<Vec<Component>> {
        let mut first = 0;
        let component = |part: glyf::Component| {
            let base = self.names.get(part.glyph.to_u32() as usize);
            let base = base.ok_or_else(|| self.fault(id, "a component is not in the font"))?.clone();
            let glyf::Transform { xx, yx, xy, yy } = part.transform;
            let matrix = DMat2::from_cols_array(&[xx, yx, xy, yy].map(|factor| factor.to_f32().into()));
            let alone = self.load(part.glyph)?;
            let offset = match (alone.points().first().zip(whole.get(first)), part.anchor) {
                (Some((own, placed)), _) => {
                    let [own, placed] = [own, placed].map(|point| DVec2::new(point.x.into(), point.y.into()));
                    (placed - matrix * own).map(|value| round_to(value, DECIMALS - 1))
                }
                (None, Anchor::Offset { x, y }) => DVec2::new(x.into(), y.into()),
                (None, Anchor::Point { .. }) => DVec2::ZERO,
            };
            first += alone.points().len();
            Ok(Component { base, placement: DAffine2::from_mat2_translation(matrix, offset) })
        };
        composite.components().map(component).collect()
    }
}

fn truetype_contours(outline: &Outline<ScaleF32>) -> Vec<Contour> {
    let mut start = 0;
    let contour = |last: &u16| {
        let range = std::mem::replace(&mut start, usize::from(*last) + 1)..usize::from(*last) + 1;
        let (points, flags) = (outline.points().get(range.clone())?, outline.flags().get(range)?);
        let mut follows_node = flags.last()?.is_on_curve();
        let point = |(point, flags): (&Point<f32>, &glyf::PointFlags)| {
            let kind = match (flags.is_on_curve(), std::mem::replace(&mut follows_node, flags.is_on_curve()))
            {
                _ if points.len() == 1 => Kind::Move,
                (false, _) => Kind::OffCurve,
                (true, true) => Kind::Line,
                (true, false) => Kind::QCurve,
            };
            ContourPoint::new(position(point.x, point.y), kind)
        };
        Some(Contour { points: points.iter().zip(flags).map(point).collect() })
    };
    outline.contours().iter().filter_map(contour).collect()
}
