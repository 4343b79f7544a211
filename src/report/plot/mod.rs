//! The plot: before and after beside each other, with their combs at one scale.
//!
//! It has no background, and its colours are mid-tones that stand out on white and on black alike.

mod caption;
mod curves;
mod figure;
mod pen;
mod surfaces;

use std::collections::BTreeSet;

use fairline_model::measure::JointClass;
use fairline_model::{Bounds, Point, Vector};

use super::Subject;
use super::scene::{self, Curve, Tiling};
use super::view::View;
use caption::{FONT_SIZE, text};
use curves::Layers;
use figure::{Figure, Panel};
use pen::{FINENESS, Pixel, escaped};

const BEFORE: &str = "#d4741a";
const AFTER: &str = "#2f7fe8";
const GOOD: &str = "#1a9e6c";
const FAULT: &str = "#e8356d";
const INK: &str = "#747f8d";

/// In pixels. The width is that of a README's column.
const WIDTH: f64 = 840.0;
const TALLEST_PANEL: f64 = 440.0;
const MARGIN: f64 = 10.0;
const GUTTER: f64 = 32.0;
const LINE: f64 = 26.0;
/// Before goes above after if that draws them this many times as large, and in no more height than this.
const STACKING_GAIN: f64 = 1.25;
const TALLEST_STACKED_PANEL: f64 = 280.0;
/// More than these cannot be judged in a still picture.
const MAX_FILES: usize = 24;
const MAX_GLYPHS: usize = 5;
const MAX_CHOSEN_GLYPHS: usize = 24;

/// An SVG picture of `subjects`, one below the other.
///
/// It shows at most 24 files and, of a font, 5 glyphs or 24 chosen ones, and says so where there are more.
pub fn plot(subjects: &[Subject]) -> String {
    let mut sheet = Sheet::default();
    for subject in subjects.iter().take(MAX_FILES) {
        sheet.add(subject, subjects.len() > 1);
    }
    if subjects.len() > MAX_FILES {
        sheet.add_line(&format!("and {}", caption::plural(subjects.len() - MAX_FILES, "more file")));
    }
    sheet.body += &caption::legend(&sheet.classes, sheet.height + FONT_SIZE);
    let height = (sheet.height + LINE).ceil();
    let names: Vec<_> = subjects.iter().take(MAX_FILES).map(|subject| subject.name.as_str()).collect();
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" viewBox=\"0 0 {} {}\" \
         fill=\"none\" stroke-linecap=\"round\" stroke-linejoin=\"round\" font-size=\"{}\" \
         font-family=\"system-ui,Helvetica,Arial,sans-serif\">\n<title>Curvature combs of {}</title>\n{}</svg>\n",
        WIDTH * FINENESS,
        height * FINENESS,
        FONT_SIZE * FINENESS,
        escaped(&names.join(", ")),
        sheet.body
    )
}

/// From the model to the picture.
#[derive(Clone, Copy)]
struct Lens {
    view: View,
    /// Pixels to a unit of length.
    scale: f64,
    /// The point that is drawn at `origin`.
    anchor: Point,
    origin: Pixel,
}

impl Lens {
    fn pixel(&self, point: Point) -> Pixel {
        let seen = self.view.project(point - self.anchor);
        self.origin + self.scale * Pixel::new(seen.x, -seen.y)
    }

    /// The lens for a glyph that is drawn at `offset`.
    fn shifted(self, offset: Vector) -> Self {
        Self { anchor: self.anchor - offset, ..self }
    }
}

/// The picture so far.
#[derive(Default)]
struct Sheet {
    body: String,
    height: f64,
    /// The classes of joint that are marked.
    classes: Vec<JointClass>,
}

impl Sheet {
    fn add_line(&mut self, markup: &str) {
        self.body += &text(Pixel::new(MARGIN, self.height + FONT_SIZE + 4.0), markup);
        self.height += LINE;
    }

    fn add(&mut self, subject: &Subject, named: bool) {
        if named {
            self.add_line(&format!("<tspan font-weight=\"600\">{}</tspan>", escaped(&subject.name)));
        }
        let mut curves = scene::curves(subject);
        let left_out = keep_few_glyphs(subject, &mut curves);
        let tiling = Tiling::of(&subject.after, &curves);
        let points = tiling.points(&curves, &scene::surfaces(subject));
        let size = Bounds::of(points.iter().copied()).diagonal();
        if size == 0.0 {
            return self.add_line("nothing to draw");
        }
        let mut figure = Figure::new(subject, &curves, &tiling);
        figure.comb = figure.comb.map(|comb| comb.within(size / (4.5 + (curves.len() as f64).sqrt())));
        let trial =
            Lens { view: View::of(&points), scale: WIDTH / size, anchor: points[0], origin: Pixel::ZERO };
        self.add_figure(&figure, trial);
        let more = (left_out > 0).then(|| format!("{} not shown", caption::plural(left_out, "glyph")));
        let remarks: Vec<_> = caption::deviation(subject, &curves).into_iter().chain(more).collect();
        if !remarks.is_empty() {
            // For a lone file, it shares its line with the legend.
            self.body += &caption::text_at_right(self.height + FONT_SIZE, &remarks.join("; "));
            self.height += if named { LINE } else { 0.0 };
        }
    }

    /// Lays the panels out by how large they come out through the lens `trial`.
    fn add_figure(&mut self, figure: &Figure, trial: Lens) {
        let drawn = figure.extent(trial);
        let (size, centre) = (drawn.extent().truncate(), drawn.min.midpoint(drawn.max).truncate());
        let full = WIDTH - 2.0 * MARGIN;
        let zoom_for =
            |width: f64, height: f64| (Pixel::new(width, height) / size.max(Pixel::ONE)).min_element();
        let halves = zoom_for((full - GUTTER) / 2.0, TALLEST_PANEL);
        let (columns, zoom) = match zoom_for(full, TALLEST_STACKED_PANEL) {
            _ if figure.panels.len() == 1 => (1, zoom_for(full, 1.3 * TALLEST_PANEL)),
            stacked if stacked > STACKING_GAIN * halves => (1, stacked),
            _ => (2, halves),
        };
        let width = (full + GUTTER) / columns as f64 - GUTTER;
        for row in figure.panels.chunks(columns) {
            for (column, panel) in row.iter().enumerate() {
                let corner = Pixel::new(MARGIN + column as f64 * (width + GUTTER), self.height);
                let middle = corner + Pixel::new(width, 2.0 * (LINE + MARGIN) + zoom * size.y) / 2.0;
                let lens = Lens { scale: zoom * trial.scale, origin: middle - zoom * centre, ..trial };
                self.add_panel(figure, panel, lens);
                self.add_caption(figure, panel, corner);
            }
            self.height += LINE + 2.5 * MARGIN + zoom * size.y;
        }
    }

    fn add_panel(&mut self, figure: &Figure, panel: &Panel, lens: Lens) {
        let mut layers = Layers::new(figure.mark_room * lens.scale);
        for &(shape, offset) in &panel.shapes {
            layers.add_comb(&figure.teeth(shape, lens.shifted(offset)));
            layers.add_shape(shape, lens.shifted(offset), figure.corner_angle);
        }

        self.body += &surfaces::elements(&panel.surfaces, lens);
        self.body += &layers.elements(panel.colour, figure.filled);
        self.classes.append(&mut layers.marks.classes);
    }

    fn add_caption(&mut self, figure: &Figure, panel: &Panel, corner: Pixel) {
        let shapes: Vec<_> = panel.shapes.iter().map(|(shape, _)| *shape).collect();
        let facts = caption::contents(&shapes, &panel.surfaces, figure.corner_angle);

        let title = |title| {
            let style = format!("font-weight=\"700\" font-size=\"150\" fill=\"{}\"", panel.colour);
            format!("<tspan {style}>{title}</tspan>\u{2002} ")
        };
        let markup = panel.title.map(title).unwrap_or_default() + &facts.join(", ");
        self.body += &text(corner + Pixel::new(0.0, FONT_SIZE + 6.0), &markup);
    }
}

/// Keeps the curves of a few glyphs, and returns the count of the other glyphs. Unless the user chose them,
/// small letters that changed come first.
fn keep_few_glyphs(subject: &Subject, curves: &mut Vec<Curve>) -> usize {
    let chosen = !subject.selection.is_everything();
    let rank = |(position, curve): (usize, &Curve)| {
        let cell = curve.cell?;
        let text = subject.after.groups[cell].labels.get("text");
        let lower_case = text.is_some_and(|text| text.starts_with(char::is_lowercase));
        Some(((!chosen).then(|| (curve.is_unchanged(), !lower_case)), position, cell))
    };
    let ranked: BTreeSet<_> = curves.iter().enumerate().filter_map(rank).collect();
    let all: BTreeSet<_> = ranked.iter().map(|(.., cell)| *cell).collect();
    let mut kept = BTreeSet::new();
    for (.., cell) in ranked {
        if kept.len() < if chosen { MAX_CHOSEN_GLYPHS } else { MAX_GLYPHS } {
            kept.insert(cell);
        }
    }
    curves.retain(|curve| curve.cell.is_none_or(|cell| kept.contains(&cell)));
    all.len() - kept.len()
}
