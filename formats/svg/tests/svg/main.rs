//! The plugin through its public interface.

mod files;
mod fresh;
mod limits;
mod patch;
mod read;

use fairline_model::{
    Arguments, Bounds, Chain, Document, Format, Input, Log, Point, Result, Tolerance, WriteOptions,
};

const TOLERANCE: f64 = 0.01;

fn plugin() -> Box<dyn Format> {
    fairline_svg::formats().remove(0)
}

/// A file of 200 by 100 user units round `content`.
fn page(content: &str) -> String {
    let namespaces = r#"xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink""#;
    format!(r#"<svg {namespaces} viewBox="0 0 200 100">{content}</svg>"#)
}

fn try_read(bytes: impl AsRef<[u8]>) -> Result<(Document, Log)> {
    let mut log = Log::new();
    let input = Input::new("in.svg", bytes.as_ref().to_vec());
    Ok((plugin().read(&input, &Arguments::default(), &mut log)?, log))
}

fn read(bytes: impl AsRef<[u8]>) -> Document {
    try_read(bytes).unwrap().0
}

fn chains(content: &str) -> Vec<Chain> {
    read(page(content)).chains
}

fn write_as(document: &Document, name: &str, tolerance: f64) -> (Vec<u8>, Log) {
    let (options, mut log) = (WriteOptions::new(name, Tolerance::Absolute(tolerance)), Log::new());
    (plugin().write(document, &options, &mut log).unwrap().content.bytes().unwrap().to_vec(), log)
}

fn write(document: &Document) -> String {
    String::from_utf8(write_as(document, "out.svg", TOLERANCE).0).unwrap()
}

/// The model's point for page coordinates.
fn at(x: f64, y: f64) -> Point {
    Point::new(x, -y, 0.0)
}

/// Left, top, right and bottom on the page, to four decimals.
fn extent(chain: &Chain) -> [f64; 4] {
    let Bounds { min, max } = Bounds::of(chain.flatten(1e-6));
    [min.x, -max.y, max.x, -min.y].map(|side| (side * 1e4).round() / 1e4)
}
