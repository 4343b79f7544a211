//! The words of the plot.

use fairline_model::Surface;
use fairline_model::measure::JointClass;

use super::curves::Marks;
use super::pen::{FINENESS, Pixel};
use super::{INK, MARGIN, WIDTH};
use crate::report::Subject;
use crate::report::scene::Curve;
use crate::report::shape::Shape;

/// The height of the letters in pixels, and the width that the widest common font gives an average one.
pub(super) const FONT_SIZE: f64 = 13.0;
const LETTER_WIDTH: f64 = 0.56 * FONT_SIZE;

/// A line of text whose `markup` is escaped already.
pub(super) fn text(at: Pixel, markup: &str) -> String {
    let at = (at * FINENESS).round();
    format!("<text x=\"{}\" y=\"{}\" fill=\"{INK}\">{markup}</text>\n", at.x, at.y)
}

/// A line of text that ends at the right margin.
pub(super) fn text_at_right(baseline: f64, markup: &str) -> String {
    text(Pixel::new(WIDTH - MARGIN, baseline), markup).replacen("<text", "<text text-anchor=\"end\"", 1)
}

pub(super) fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Counts what a panel shows.
pub(super) fn contents(shapes: &[Shape], surfaces: &[&Surface], corner_angle: f64) -> Vec<String> {
    let points: usize = shapes.iter().map(|shape| shape.measured_points().len()).sum();
    let segments: usize = shapes.iter().map(|shape| shape.segments().len()).sum();
    let patches: usize = surfaces.iter().map(|surface| surface.patches.len()).sum();
    let classes: Vec<_> =
        shapes.iter().flat_map(|shape| shape.joint_classes(corner_angle)).flatten().collect();
    let count = |wanted: JointClass| classes.iter().filter(|class| **class == wanted).count();
    let faults = count(JointClass::G1) + count(JointClass::Kink);
    let facts = [
        (points > 0).then(|| plural(points, "point")),
        (segments > 0).then(|| plural(segments, "segment")),
        (patches > 0).then(|| format!("{patches} {}", if patches == 1 { "patch" } else { "patches" })),
        (faults > 0).then(|| format!("{} not G2", plural(faults, "joint"))),
        (faults == 0 && count(JointClass::G2) > count(JointClass::Facet)).then(|| "all G2".into()),
    ];
    facts.into_iter().flatten().collect()
}

/// The largest deviation, to two digits, if there is any.
pub(super) fn deviation(subject: &Subject, curves: &[Curve]) -> Option<String> {
    let largest = curves.iter().filter_map(|curve| curve.deviation).reduce(f64::max)?;
    let unit = subject.after.units.and_then(|units| units.name()).map(|name| format!(" {name}"));
    let figure = match 1.0 - largest.log10().floor() {
        _ if largest == 0.0 => return None,
        decimals if decimals > 6.0 => format!("{largest:.1e}"),
        decimals => format!("{largest:.*}", decimals.max(0.0) as usize),
    };
    Some(format!("largest deviation {figure}{}", unit.unwrap_or_default()))
}

/// Explains the marks of `classes` on a line at the height `baseline`.
pub(super) fn legend(classes: &[JointClass], baseline: f64) -> String {
    let names = [
        (JointClass::G2, "G2"),
        (JointClass::G1, "curvature jumps"),
        (JointClass::Kink, "kink"),
        (JointClass::Corner, "corner"),
    ];
    let (mut marks, mut words, mut left) = (Marks::new(1.0), String::new(), MARGIN);
    for (class, name) in names.into_iter().filter(|(class, _)| classes.contains(class)) {
        marks.add(class, Pixel::new(left + 5.0, baseline - 0.35 * FONT_SIZE));
        words += &text(Pixel::new(left + 15.0, baseline), name);
        left += 36.0 + LETTER_WIDTH * name.len() as f64;
    }
    marks.elements() + &words
}
