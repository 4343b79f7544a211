//! Surfaces in the plot: shaded facets, painted from the back to the front.

use fairline_model::{Patch, Point, Surface, Vector};

use super::Lens;
use super::pen::{Pen, Pixel};

/// Facets in one panel. Each takes some forty bytes.
const FACETS: f64 = 2000.0;
/// Facets are no smaller than this many pixels across.
const SMALLEST: f64 = 11.0;
/// Levels of light. Facets of one level that follow each other share a path.
const SHADES: f64 = 24.0;
/// Towards the light: to the right, up, and towards the viewer.
const LIGHT: Vector = Vector::new(-0.4, 0.55, 0.73);

struct Facet {
    corners: [Pixel; 4],
    depth: f64,
    shade: u8,
}

/// The length of a patch's longest control polygon along u, and along v.
fn reaches(patch: &Patch) -> [f64; 2] {
    let longest = |reach: &dyn Fn(f64) -> f64| [0.0, 0.5, 1.0].map(reach).into_iter().fold(0.0, f64::max);
    [longest(&|v| patch.along_u(v).reach()), longest(&|u| patch.along_v(u).reach())]
}

/// The places along one direction of a sheet where facets meet: a column or row, and a parameter in it.
fn stations(reaches: &[f64], facet_size: f64) -> Vec<(usize, f64)> {
    let mut stations = vec![(0, 0.0)];
    let mut skipped = 0.0;
    for (index, reach) in reaches.iter().enumerate() {
        skipped += reach;
        if skipped >= facet_size / 4.0 || index + 1 == reaches.len() {
            let steps = (reach / facet_size).ceil().max(1.0);
            stations.extend((1..=steps as usize).map(|step| (index, step as f64 / steps)));
            skipped = 0.0;
        }
    }
    stations
}

fn facets(surface: &Surface, lens: Lens, facet_size: f64) -> Vec<Facet> {
    let columns = surface.spans_u.len();
    if surface.patches.is_empty() || surface.patches.len() != columns * surface.spans_v.len() {
        return Vec::new();
    }
    let (mut widths, mut heights) = (vec![0.0_f64; columns], vec![0.0_f64; surface.spans_v.len()]);
    for (index, [width, height]) in surface.patches.iter().map(reaches).enumerate() {
        widths[index % columns] = widths[index % columns].max(width);
        heights[index / columns] = heights[index / columns].max(height);
    }
    let across = stations(&widths, facet_size);
    let line = |(row, v): (usize, f64)| -> Vec<Point> {
        across.iter().map(|&(column, u)| surface.patches[row * columns + column].at(u, v)).collect()
    };
    let grid: Vec<_> = stations(&heights, facet_size).into_iter().map(line).collect();
    let facet = |mut corners: [Point; 4]| {
        let normal = lens.view.project((corners[2] - corners[0]).cross(corners[3] - corners[1]));
        // Facets that share a path and turn opposite ways would cancel where they overlap.
        if normal.z < 0.0 {
            corners.reverse();
        }
        let normal = normal.normalize_or(Vector::Z) * normal.z.signum();
        let lit = 0.3 * normal.z + 0.7 * normal.dot(LIGHT).max(0.0);
        let depth = lens.view.project(corners.iter().sum()).z;
        Facet { corners: corners.map(|point| lens.pixel(point)), depth, shade: (lit * SHADES) as u8 }
    };
    let strips = grid.windows(2).flat_map(|rows| rows[0].windows(2).zip(rows[1].windows(2)));
    strips.map(|(near, far)| facet([near[0], near[1], far[1], far[0]])).collect()
}

pub(super) fn elements(surfaces: &[&Surface], lens: Lens) -> String {
    let patches = surfaces.iter().flat_map(|surface| &surface.patches);
    let area: f64 = patches.map(|patch| reaches(patch).iter().product::<f64>()).sum();
    let facet_size = (area / FACETS).sqrt().max(SMALLEST / lens.scale);
    let mut facets: Vec<_> = surfaces.iter().flat_map(|surface| facets(surface, lens, facet_size)).collect();
    if facets.is_empty() {
        return String::new();
    }
    facets.sort_by(|a, b| a.depth.total_cmp(&b.depth));
    let paths = facets.chunk_by(|a, b| a.shade == b.shade).map(|alike| {
        let mut pen = Pen::default();
        alike.iter().for_each(|facet| pen.polygon(facet.corners));
        let lit = f64::from(alike[0].shade) / SHADES;
        let colour = Vector::new(38.0, 88.0, 168.0).lerp(Vector::new(176.0, 210.0, 255.0), lit);
        let [red, green, blue] = colour.to_array().map(|channel| channel as u8);
        pen.element(&format!(r##"fill="#{red:02x}{green:02x}{blue:02x}""##))
    });
    format!("<g stroke=\"#3f78c9\" stroke-width=\"4\">\n{}</g>\n", paths.collect::<String>())
}
