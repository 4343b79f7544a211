//! Paths and basic shapes as subpaths. A basic shape starts and turns as the specification's equivalent
//! path does, so that its dashes stay put if it is rewritten.

use fairline_model::glam::DVec2;
use roxmltree::Node;
use svgtypes::{NumberListParser, PointsParser};

use super::findings::Findings;
use super::length::{Axis, Ruler};
use super::path::{self, decimal_sum};
use super::style::Style;
use super::xml::{self, INKSCAPE, SODIPODI};
use crate::outline::{Arc, Step, Subpath};
use crate::record::{Shape, Spelling};

/// The attributes that give an element its outline; none if it is no shape.
pub(super) fn geometry(node: Node) -> &'static [&'static str] {
    match node.tag_name().name() {
        "path" | "glyph" | "missing-glyph" => &["d"],
        "polyline" | "polygon" => &["points"],
        "line" => &["x1", "y1", "x2", "y2"],
        "rect" => &["x", "y", "width", "height", "rx", "ry"],
        "circle" => &["cx", "cy", "r"],
        "ellipse" => &["cx", "cy", "rx", "ry"],
        _ => &[],
    }
}

/// Reads a shape, and locks it for whatever its own markup makes unsafe to rewrite.
pub(super) fn read<'a>(style: &Style<'a>, ruler: &mut Ruler, findings: &mut Findings<'a>) -> Shape {
    let node = style.node;
    let attributes = geometry(node);
    let ((subpaths, valid), spelling) = match attributes {
        ["d"] => path_data(style),
        _ => {
            let own = attributes.iter().chain(&["d"]).filter_map(|name| xml::plain(node, name));
            let spelling = Spelling::Attributes(own.map(|attribute| attribute.range()).collect());
            let (subpath, valid) = basic_shape(style, ruler);
            ((Vec::from_iter(subpath), valid), spelling)
        }
    };
    if !valid {
        findings.invalid(node, "its geometry has an error, and is read as far as it is drawn");
    }
    let locked = if !valid {
        Some("its geometry has an error")
    } else if xml::foreign(node, INKSCAPE, "original-d")
        .or(xml::foreign(node, INKSCAPE, "path-effect"))
        .is_some()
    {
        Some("Inkscape rebuilds it from a live path effect; Path > Object to Path frees it")
    } else if attributes.iter().any(|name| style.css(name).is_some()) {
        Some("CSS sets its geometry")
    } else {
        None
    };
    Shape {
        subpaths,
        element: node.range(),
        spelling,
        locked,
        marked: false,
        referenced: false,
        fills_nothing: true,
    }
}

fn path_data(style: &Style) -> ((Vec<Subpath>, bool), Spelling) {
    let node = style.node;
    let attribute = xml::plain(node, "d");
    let value = attribute.map_or(0..0, |attribute| attribute.range_value());
    // The parser's copy has its line ends changed, so offsets into it would not fit the file.
    let raw = &node.document().input_text()[value.clone()];
    let expanded = attribute.filter(|_| raw.contains('&')).map(|attribute| attribute.value().to_owned());
    let from_css = style.css("d").map(|text| text.split(['"', '\'']).nth(1).unwrap_or(""));
    let data = from_css.or(expanded.as_deref()).unwrap_or(raw);
    let parsed = path::parse(if data == "none" { "" } else { data });
    let inkscape = |name| xml::foreign(node, SODIPODI, name).map(|attribute| attribute.range());
    (
        parsed,
        Spelling::Data { value, expanded, node_types: inkscape("nodetypes"), generator: inkscape("type") },
    )
}

/// The outline if there is one, and whether the attributes are valid.
fn basic_shape(style: &Style, ruler: &mut Ruler) -> (Option<Subpath>, bool) {
    let mut valid = true;
    let mut length = |name, axis| {
        let length = ruler.length(style.get(name).filter(|text| !matches!(*text, "" | "auto"))?, axis);
        valid &= length.is_some();
        length
    };
    let mut point = |x, y| DVec2::new(length(x, Axis::X).unwrap_or(0.0), length(y, Axis::Y).unwrap_or(0.0));
    let subpath = match style.node.tag_name().name() {
        "line" => Some(subpath(point("x1", "y1"), vec![Step::Line([point("x2", "y2")])], false)),
        "rect" => rectangle(point("x", "y"), point("width", "height"), radii(&mut length)),
        "ellipse" => ellipse(point("cx", "cy"), radii(&mut length)),
        "circle" => ellipse(point("cx", "cy"), DVec2::splat(length("r", Axis::Diagonal).unwrap_or(0.0))),
        name => return polyline(xml::value(style.node, "points").unwrap_or(""), name == "polygon"),
    };
    (subpath, valid)
}

/// `rx` and `ry`; one that is missing or negative follows the other.
fn radii(length: &mut impl FnMut(&'static str, Axis) -> Option<f64>) -> DVec2 {
    let [x, y] = [length("rx", Axis::X), length("ry", Axis::Y)].map(|radius| radius.filter(|r| *r >= 0.0));
    DVec2::new(x.or(y).unwrap_or(0.0), y.or(x).unwrap_or(0.0))
}

fn subpath(start: DVec2, steps: Vec<Step>, closed: bool) -> Subpath {
    Subpath { start, steps, closed, text: 0..0 }
}

fn polyline(text: &str, closed: bool) -> (Option<Subpath>, bool) {
    let mut points = PointsParser::from(text).map(DVec2::from);
    let subpath =
        points.next().map(|start| subpath(start, points.map(|p| Step::Line([p])).collect(), closed));
    (subpath, NumberListParser::from(text.trim()).all(|number| number.is_ok()))
}

fn quarter(radii: DVec2, end: DVec2) -> Step {
    Step::Arc(Arc { radii, degrees: 0.0, large: false, clockwise: true }, [end])
}

fn offset(point: DVec2, by: DVec2) -> DVec2 {
    DVec2::new(decimal_sum(point.x, by.x), decimal_sum(point.y, by.y))
}

fn ellipse(centre: DVec2, radii: DVec2) -> Option<Subpath> {
    let ends = [DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y, DVec2::X].map(|way| offset(centre, way * radii));
    (radii.min_element() > 0.0).then(|| subpath(ends[3], ends.map(|end| quarter(radii, end)).to_vec(), true))
}

fn rectangle(corner: DVec2, size: DVec2, radii: DVec2) -> Option<Subpath> {
    if size.min_element() <= 0.0 {
        return None;
    }
    let radii = if radii.min_element() > 0.0 { radii.min(size / 2.0) } else { DVec2::ZERO };
    let far = offset(corner, size);
    // The inner corners both come from one, so that they are equal where the radii take a whole side.
    let (low, high) = (offset(corner, radii), offset(corner, offset(size, -radii)));
    let high = DVec2::select(radii.cmpeq(size / 2.0), low, high);
    let sides = [
        (high.with_y(corner.y), low.with_x(far.x)),
        (high.with_x(far.x), high.with_y(far.y)),
        (low.with_y(far.y), high.with_x(corner.x)),
        (low.with_x(corner.x), low.with_y(corner.y)),
    ];
    let steps = sides.into_iter().flat_map(|(line, arc)| [Step::Line([line]), quarter(radii, arc)]);
    Some(subpath(sides[3].1, steps.collect(), true))
}
