//! From a file to a document.

mod css;
mod drawing;
mod findings;
mod length;
mod paint;
mod path;
mod references;
mod shapes;
mod style;
mod transform;
mod walk;
mod xml;

use std::sync::Arc;

use fairline_model::glam::DVec2;
use fairline_model::{Document, Log, Result, Source, Units};
use roxmltree::Node;

use self::findings::Findings;
use self::length::{Axis, PIXELS_PER_INCH, Ruler};
use self::walk::{Context, Walk};
use crate::encoding::File;
use crate::record::Record;

/// Scales that differ by less are one: a page's size and its `viewBox` are rounded separately.
const SAME_SCALE: f64 = 1.001;

pub(crate) fn read(bytes: &Arc<Vec<u8>>, reads_hidden: bool, log: &mut Log) -> Result<Document> {
    let file = File::new(bytes, log)?;
    let tree = xml::parse(file.text())?;
    let root = tree.root_element();
    let mut walk = Walk::new(&tree, reads_hidden)?;
    let (ruler, pixels) = page(root, &mut walk.findings);
    walk.root(root, Context::new(ruler))?;
    walk.findings.report(log);
    let (mut document, shapes, items) = walk.drawing.finish()?;
    document.units = units(pixels);
    let root = root.range();
    document.source = Some(Source::new(Record { file, root, shapes, items }));
    Ok(document)
}

/// The ruler inside the root, and the CSS pixels in one of its user units.
fn page<'a>(root: Node<'a, 'a>, findings: &mut Findings<'a>) -> (Ruler, f64) {
    let side = |name, axis| {
        let mut outside = Ruler::OUTSIDE;
        outside.length(xml::value(root, name)?, axis).filter(|length| *length > 0.0 && !outside.guessed)
    };
    let (width, height) = (side("width", Axis::X), side("height", Axis::Y));
    let mut ruler = Ruler::OUTSIDE;
    let Some((_, extent)) = transform::view_box(root) else {
        ruler.viewport = DVec2::new(width.unwrap_or(ruler.viewport.x), height.unwrap_or(ruler.viewport.y));
        ruler.viewport_known = width.and(height).is_some();
        return (ruler, 1.0);
    };
    (ruler.viewport, ruler.viewport_known) = (extent, true);
    let Some(size) = width.zip(height) else {
        return (
            ruler,
            width.map(|width| width / extent.x).or(height.map(|height| height / extent.y)).unwrap_or(1.0),
        );
    };
    let map = transform::into_viewport(root, size.into());
    let scales = DVec2::new(map.matrix2.x_axis.x, map.matrix2.y_axis.y);
    if scales.max_element() > SAME_SCALE * scales.min_element() {
        findings.assumed(root, "the page stretches x and y unequally; true lengths go by the larger scale");
    }
    (ruler, scales.max_element())
}

/// The unit that is `pixels` long. The way through pixels must not turn a millimetre into 0.9999999999999999.
fn units(pixels: f64) -> Option<Units> {
    let exact = Units::from_millimetres(pixels * Units::INCH.millimetres() / PIXELS_PER_INCH)?;
    match exact.name() {
        Some(name) => name.parse().ok(),
        None => Units::from_millimetres(format!("{:.14e}", exact.millimetres()).parse().ok()?),
    }
}
