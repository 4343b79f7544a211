//! What the plot draws of one file, and in which panels.

use fairline_model::{Bounds, Surface, Vector};

use super::{AFTER, BEFORE, Lens, curves};
use crate::report::Subject;
use crate::report::comb::Comb;
use crate::report::scene::{self, Curve, Tiling};
use crate::report::shape::Shape;

/// The comb of a curve that is much smaller than the others is shrunk to this share of its size.
const LONGEST_TOOTH: f64 = 0.25;
/// Lines and marks get finer in a figure with more segments than this.
const CROWD: f64 = 100.0;

/// One side of a comparison.
pub(super) struct Panel<'a> {
    pub title: Option<&'static str>,
    pub colour: &'static str,
    /// Each with its offset on the sheet of glyphs.
    pub shapes: Vec<(Shape<'a>, Vector)>,
    pub surfaces: Vec<&'a Surface>,
}

/// What is drawn of one file.
pub(super) struct Figure<'a> {
    pub panels: Vec<Panel<'a>>,
    pub comb: Option<Comb>,
    /// The size of a curve that the lines and marks should suit.
    pub mark_room: f64,
    /// Whether the curves are outlines of glyphs.
    pub filled: bool,
    pub corner_angle: f64,
}

impl<'a> Figure<'a> {
    pub fn new(subject: &'a Subject, curves: &[Curve<'a>], tiling: &Tiling) -> Self {
        let side = |shapes: &dyn Fn(&Curve<'a>) -> Vec<Shape<'a>>| {
            let placed = curves.iter().flat_map(|curve| {
                let offset = tiling.offset(curve.cell).unwrap_or_default();
                shapes(curve).into_iter().map(move |shape| (shape, offset))
            });
            placed.collect::<Vec<_>>()
        };
        let panel = |title, colour, shapes, surfaces| Panel { title, colour, shapes, surfaces };
        let (before, after) = (side(&|curve| curve.before.clone()), side(&|c| c.after.into_iter().collect()));
        let surfaces: Vec<_> = scene::surfaces(subject).into_iter().map(|(_, surface)| surface).collect();
        let built = scene::is_built(subject);
        let panels = if built || (before.is_empty() && !after.is_empty() && !surfaces.is_empty()) {
            // Sections and paths lie in the surface that was made of them, and would be drawn through it.
            let (title, curves) =
                (if built { "Sections" } else { "Curves" }, if after.is_empty() { before } else { after });
            vec![
                panel(Some(title), AFTER, curves, Vec::new()),
                panel(Some("Surfaces"), AFTER, Vec::new(), surfaces),
            ]
        } else if before.is_empty() {
            vec![panel(None, AFTER, after, surfaces)]
        } else {
            vec![
                panel(Some("Before"), BEFORE, before, surfaces.clone()),
                panel(Some("After"), AFTER, after, surfaces),
            ]
        };
        let typical_size = typical_size(curves);
        let segments: usize = curves.iter().filter_map(|curve| Some(curve.after?.segments().len())).sum();
        Self {
            panels,
            comb: Comb::fitting(curves.iter().flat_map(Curve::shapes), typical_size),
            mark_room: typical_size * (CROWD / segments as f64).min(1.0),
            filled: curves.iter().all(|curve| curve.cell.is_some()),
            corner_angle: subject.corner_angle,
        }
    }

    /// The box round all that the panels draw through `lens`, in pixels.
    pub fn extent(&self, lens: Lens) -> Bounds {
        let mut pixels = Vec::new();
        for panel in &self.panels {
            for &(shape, offset) in &panel.shapes {
                let lens = lens.shifted(offset);
                let outline =
                    shape.chain().map(|chain| chain.flatten(lens.scale.recip())).unwrap_or_default();
                pixels.extend(outline.iter().chain(shape.measured_points()).map(|point| lens.pixel(*point)));
                pixels.extend(self.teeth(shape, lens).iter().flatten().map(|tooth| tooth.tip));
            }
            for patch in panel.surfaces.iter().flat_map(|surface| &surface.patches) {
                let grid = (0..49).map(|i| patch.at(f64::from(i % 7) / 6.0, f64::from(i / 7) / 6.0));
                pixels.extend(grid.map(|point| lens.pixel(point)));
            }
        }
        Bounds::of(pixels.into_iter().map(|pixel| pixel.extend(0.0)))
    }

    pub fn teeth(&self, shape: Shape, lens: Lens) -> Vec<Vec<curves::Tooth>> {
        let comb = self.comb.map(|comb| comb.within(LONGEST_TOOTH * shape.bounds().diagonal()));
        comb.map(|comb| curves::teeth(shape, lens, comb, self.corner_angle)).unwrap_or_default()
    }
}

/// The diagonal of the curve that the middle of all the length lies in.
fn typical_size(curves: &[Curve]) -> f64 {
    let mut sizes: Vec<_> = curves.iter().map(|curve| curve.bounds().diagonal()).collect();
    sizes.sort_unstable_by(f64::total_cmp);
    let mut left = sizes.iter().sum::<f64>() / 2.0;
    let typical = sizes.into_iter().find(|size| {
        left -= size;
        left <= 0.0
    });
    typical.unwrap_or_default()
}
