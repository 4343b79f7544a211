//! GLIF, the XML of one glyph: read, and written afresh.

use std::fmt::Write;

use fairline_model::Result;
use fairline_model::glam::{DAffine2, DVec2};
use quick_xml::escape::escape;
use roxmltree::Node;

use crate::contour::{Contour, ContourPoint, Kind};
use crate::typeface::{Component, Glyph};
use crate::xml::{XmlFile, children};

/// The attributes of a component's placement, by columns, and their defaults.
const PLACEMENT: [(&str, f64); 6] = [
    ("xScale", 1.0),
    ("xyScale", 0.0),
    ("yxScale", 0.0),
    ("yScale", 1.0),
    ("xOffset", 0.0),
    ("yOffset", 0.0),
];

pub(super) fn read(file: &XmlFile, name: &str) -> Result<Glyph> {
    let tree = file.parse("glyph")?;
    let root = tree.root_element();
    let mut glyph = Glyph { name: name.into(), ..Glyph::default() };
    for advance in children(root, "advance") {
        glyph.width = file.number(advance, "width", Some(0.0))?;
    }
    for unicode in children(root, "unicode") {
        let hex = file.text(unicode, "hex")?;
        let code = u32::from_str_radix(hex.trim(), 16);
        let code =
            code.map_err(|_| file.error(unicode, format!("`{hex}` is not a hexadecimal code point")))?;
        glyph.characters.extend(char::from_u32(code));
    }
    for part in outline_parts(root) {
        match part.tag_name().name() {
            "contour" => glyph.contours.push(read_contour(file, part)?),
            "component" => glyph.components.push(read_component(file, part)?),
            other => return Err(file.error(part, format!("an outline cannot hold `{other}`"))),
        }
    }
    Ok(glyph)
}

/// The contours and components of a glyph.
pub(super) fn outline_parts<'n, 'i>(glyph: Node<'n, 'i>) -> impl Iterator<Item = Node<'n, 'i>> {
    children(glyph, "outline").flat_map(|outline| outline.children()).filter(Node::is_element)
}

fn read_contour(file: &XmlFile, element: Node) -> Result<Contour> {
    let elements = || element.children().filter(Node::is_element);
    let contour = Contour { points: elements().map(|point| read_point(file, point)).collect::<Result<_>>()? };
    match contour.fault() {
        Some((index, cause)) => Err(file.error(elements().nth(index).unwrap_or(element), cause)),
        None => Ok(contour),
    }
}

fn read_point(file: &XmlFile, point: Node) -> Result<ContourPoint> {
    if !point.has_tag_name("point") {
        return Err(file.error(point, format!("a contour cannot hold `{}`", point.tag_name().name())));
    }
    let name = point.attribute("type").unwrap_or(Kind::OffCurve.name());
    let kind = Kind::ALL.into_iter().find(|kind| kind.name() == name).ok_or_else(|| {
        file.error(point, format!("`{name}` is not a type of point"))
            .remedy(format!("the types are {}", Kind::ALL.map(Kind::name).join(", ")))
    })?;
    let at = DVec2::new(file.number(point, "x", None)?, file.number(point, "y", None)?);
    Ok(ContourPoint { at, kind, smooth: point.attribute("smooth") == Some("yes") })
}

fn read_component(file: &XmlFile, component: Node) -> Result<Component> {
    let mut columns = [0.0; 6];
    for (value, (name, default)) in columns.iter_mut().zip(PLACEMENT) {
        *value = file.number(component, name, Some(default))?;
    }
    Ok(Component {
        base: file.text(component, "base")?.into(),
        placement: DAffine2::from_cols_array(&columns),
    })
}

/// A whole file, of GLIF version `format`.
pub(super) fn write(glyph: &Glyph, format: u8) -> Vec<u8> {
    let mut xml = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    let mut line = |text: std::fmt::Arguments| writeln!(xml, "{text}").expect("a string takes any text");
    line(format_args!(r#"<glyph name="{}" format="{format}">"#, escape(&glyph.name)));
    let height = glyph.vertical.map(|(height, _)| format!(r#" height="{height}""#)).unwrap_or_default();
    line(format_args!(r#"  <advance width="{}"{height}/>"#, glyph.width));
    for character in &glyph.characters {
        line(format_args!(r#"  <unicode hex="{:04X}"/>"#, u32::from(*character)));
    }
    line(format_args!("  <outline>"));
    for contour in &glyph.contours {
        line(format_args!("    <contour>"));
        contour.points.iter().for_each(|point| line(format_args!("      {}", PointElement(point))));
        line(format_args!("    </contour>"));
    }
    for Component { base, placement } in &glyph.components {
        let stated =
            placement.to_cols_array().into_iter().zip(PLACEMENT).filter(|(value, usual)| *value != usual.1);
        let placement: String = stated.map(|(value, (name, _))| format!(r#" {name}="{value}""#)).collect();
        line(format_args!(r#"    <component base="{}"{placement}/>"#, escape(base)));
    }
    line(format_args!("  </outline>"));
    if let Some((_, origin)) = glyph.vertical {
        let number = if origin.fract() == 0.0 { "integer" } else { "real" };
        line(format_args!("  <lib>\n    <dict>\n      <key>public.verticalOrigin</key>"));
        line(format_args!("      <{number}>{origin}</{number}>\n    </dict>\n  </lib>"));
    }
    line(format_args!("</glyph>"));
    xml.into_bytes()
}

/// Shows a point as its element.
pub(super) struct PointElement<'a>(pub &'a ContourPoint);

impl std::fmt::Display for PointElement<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let ContourPoint { at, kind, smooth } = self.0;
        write!(f, r#"<point x="{}" y="{}""#, at.x, at.y)?;
        if self.0.is_node() {
            write!(f, r#" type="{}""#, kind.name())?;
        }
        f.write_str(if *smooth { r#" smooth="yes"/>"# } else { "/>" })
    }
}
