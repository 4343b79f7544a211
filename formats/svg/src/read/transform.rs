//! The maps from an element's coordinates to its parent's: transforms and viewports.

use std::f64::consts::TAU;

use fairline_model::glam::{DAffine2, DVec2};
use roxmltree::Node;
use svgtypes::{Align, AspectRatio, ViewBox};

use super::findings::Findings;
use super::length::{Axis, Ruler, split_unit};
use super::style::Style;
use super::xml;

/// The transform that an element's attribute or CSS gives it, about its `transform-origin`.
pub(super) fn own<'a>(style: &Style<'a>, ruler: &mut Ruler, findings: &mut Findings<'a>) -> DAffine2 {
    let attribute = || xml::value(style.node, "transform").filter(|text| text.trim() != "none");
    let listed = match style.css("transform") {
        Some(text) => Some(css_list(text, ruler).or_else(|| svg_list(text))),
        None => attribute().map(|text| svg_list(text).or_else(|| css_list(text, ruler))),
    };
    let single = ["translate", "rotate", "scale"].map(|name| {
        style.css(name).filter(|text| *text != "none").map(|text| css_function(name, text, ruler))
    });
    let mut product = None;
    for part in single.into_iter().chain([listed]).flatten() {
        match part {
            Some(part) => product = Some(product.unwrap_or(DAffine2::IDENTITY) * part),
            None if is_computed(style) => ruler.guessed = true,
            None => findings.invalid(style.node, "its transform cannot be read, and is passed over"),
        }
    }
    let Some(product) = product else { return DAffine2::IDENTITY };
    // Such a box is the painted extent of the element, text and all, which only a renderer knows.
    ruler.guessed |= style.css("transform-box").is_some_and(|reference| reference != "view-box");
    match style.get("transform-origin").and_then(|text| origin(text, ruler)) {
        Some(origin) => DAffine2::from_translation(origin) * product * DAffine2::from_translation(-origin),
        None => product,
    }
}

/// Whether CSS gives a transform through variables or arithmetic, which only a browser works out.
fn is_computed(style: &Style) -> bool {
    let mut values = ["transform", "translate", "rotate", "scale"].into_iter().filter_map(|n| style.css(n));
    values.any(|value| value.contains("var(") || value.contains("calc("))
}

fn svg_list(text: &str) -> Option<DAffine2> {
    let svgtypes::Transform { a, b, c, d, e, f } = text.parse().ok()?;
    Some(DAffine2::from_cols_array(&[a, b, c, d, e, f]))
}

fn css_list(text: &str, ruler: &mut Ruler) -> Option<DAffine2> {
    text.split_terminator(')').filter(|call| !matches!(call.trim(), "" | "none")).try_fold(
        DAffine2::IDENTITY,
        |product, call| {
            let (name, arguments) = call.split_once('(')?;
            Some(product * css_function(&name.trim().to_ascii_lowercase(), arguments, ruler)?)
        },
    )
}

fn css_function(name: &str, arguments: &str, ruler: &mut Ruler) -> Option<DAffine2> {
    let arguments: Vec<_> = arguments.split([',', ' ']).filter(|word| !word.is_empty()).collect();
    let mut shift = |x, y| Some(DVec2::new(ruler.length(x, Axis::X)?, ruler.length(y, Axis::Y)?));
    let factor =
        |text| split_unit(text).map(|(number, unit)| if unit == "%" { number / 100.0 } else { number });
    let scale = |x, y| Some(DAffine2::from_scale(DVec2::new(factor(x)?, factor(y)?)));
    let skew =
        |x, y| Some(DAffine2::from_cols_array(&[1.0, angle(y)?.tan(), angle(x)?.tan(), 1.0, 0.0, 0.0]));
    match (name, &arguments[..]) {
        ("translate" | "translatex", &[x]) => shift(x, "0").map(DAffine2::from_translation),
        ("translatey", &[y]) => shift("0", y).map(DAffine2::from_translation),
        ("translate" | "translate3d", &[x, y, ..]) => shift(x, y).map(DAffine2::from_translation),
        ("translatez", _) => Some(DAffine2::IDENTITY),
        ("scale", &[both]) => scale(both, both),
        ("scale" | "scale3d", &[x, y, ..]) => scale(x, y),
        ("scalex", &[x]) => scale(x, "1"),
        ("scaley", &[y]) => scale("1", y),
        ("rotate" | "rotatez", &[turn]) => angle(turn).map(DAffine2::from_angle),
        ("skew" | "skewx", &[x]) => skew(x, "0"),
        ("skewy", &[y]) => skew("0", y),
        ("skew", &[x, y]) => skew(x, y),
        ("matrix", _) => svg_list(&format!("matrix({})", arguments.join(" "))),
        _ => None,
    }
}

/// In radians.
fn angle(text: &str) -> Option<f64> {
    match split_unit(text)? {
        (number, "" | "deg") => Some(number.to_radians()),
        (number, "rad") => Some(number),
        (number, "grad") => Some(number * TAU / 400.0),
        (number, "turn") => Some(number * TAU),
        _ => None,
    }
}

fn origin(text: &str, ruler: &mut Ruler) -> Option<DVec2> {
    let mut words = text.split([',', ' ']).filter(|word| !word.is_empty());
    let (mut x, mut y) = (words.next()?, words.next().unwrap_or("center"));
    if matches!(x, "top" | "bottom") || matches!(y, "left" | "right") {
        (x, y) = (y, x);
    }
    let length = |word| match word {
        "left" | "top" => "0",
        "center" => "50%",
        "right" | "bottom" => "100%",
        _ => word,
    };
    Some(DVec2::new(ruler.length(length(x), Axis::X)?, ruler.length(length(y), Axis::Y)?))
}

/// The corner and the size of an element's `viewBox`.
pub(super) fn view_box<'a>(node: Node<'a, 'a>) -> Option<(DVec2, DVec2)> {
    let ViewBox { x, y, w, h } = xml::value(node, "viewBox")?.parse().ok()?;
    Some((DVec2::new(x, y), DVec2::new(w, h)))
}

/// The map from an element's `viewBox` into a viewport of `size` at the origin.
pub(super) fn into_viewport<'a>(node: Node<'a, 'a>, size: DVec2) -> DAffine2 {
    let Some((corner, extent)) = view_box(node) else { return DAffine2::IDENTITY };
    let fit: AspectRatio =
        xml::value(node, "preserveAspectRatio").and_then(|t| t.parse().ok()).unwrap_or_default();
    let scale = match size / extent {
        scale if fit.align == Align::None => scale,
        scale => DVec2::splat(if fit.slice { scale.max_element() } else { scale.min_element() }),
    };
    let share = DVec2::from(match fit.align {
        Align::None | Align::XMinYMin => (0.0, 0.0),
        Align::XMidYMin => (0.5, 0.0),
        Align::XMaxYMin => (1.0, 0.0),
        Align::XMinYMid => (0.0, 0.5),
        Align::XMidYMid => (0.5, 0.5),
        Align::XMaxYMid => (1.0, 0.5),
        Align::XMinYMax => (0.0, 1.0),
        Align::XMidYMax => (0.5, 1.0),
        Align::XMaxYMax => (1.0, 1.0),
    });
    DAffine2::from_translation((size - extent * scale) * share - corner * scale) * DAffine2::from_scale(scale)
}
