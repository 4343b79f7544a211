//! The plugin through its `Format`, on drawings that are spelt out here.

mod faults;
mod patching;
mod reading;
mod writing;

use fairline_model::measure::deviation;
use fairline_model::{
    Arguments, Chain, Document, Format, Input, Log, Point, Result, Segment, Tolerance, WriteOptions,
};

const TOLERANCE: f64 = 0.01;

fn format() -> Box<dyn Format> {
    fairline_dxf::formats().remove(0)
}

/// DXF text from words such as `0:LINE 10:1.5`.
fn groups(words: &str) -> String {
    words.split_whitespace().map(|word| word.replacen(':', "\n", 1) + "\n").collect()
}

fn drawing(header: &str, blocks: &str, entities: &str, objects: &str) -> String {
    let section = |(name, content)| groups(&format!("0:SECTION 2:{name} {content} 0:ENDSEC"));
    [("HEADER", header), ("BLOCKS", blocks), ("ENTITIES", entities), ("OBJECTS", objects)]
        .map(section)
        .concat()
        + "0\nEOF\n"
}

const MODERN: &str = "9:$ACADVER 1:AC1015 9:$HANDSEED 5:100 9:$INSUNITS 70:4";

fn with_entities(entities: &str) -> String {
    drawing(MODERN, "", entities, "")
}

fn try_read(bytes: impl AsRef<[u8]>) -> Result<(Document, Log)> {
    let mut log = Log::new();
    let document =
        format().read(&Input::new("in.dxf", bytes.as_ref().to_vec()), &Arguments::default(), &mut log)?;
    Ok((document, log))
}

fn read(bytes: impl AsRef<[u8]>) -> Document {
    try_read(bytes).unwrap().0
}

/// The one chain of a drawing with these entities.
fn chain(entities: &str) -> Chain {
    let mut chains = read(with_entities(entities)).chains;
    assert_eq!(chains.len(), 1);
    chains.remove(0)
}

fn write_with(document: &Document, arguments: &[(&str, &str)]) -> (Vec<u8>, Log) {
    let (mut options, mut log) = (WriteOptions::new("out.dxf", Tolerance::Absolute(TOLERANCE)), Log::new());
    options.arguments =
        Arguments::parse(format().info().write_parameters, arguments.iter().copied()).unwrap();
    let output = format().write(document, &options, &mut log).unwrap();
    (output.content.bytes().unwrap().to_vec(), log)
}

fn write(document: &Document) -> String {
    String::from_utf8(write_with(document, &[]).0).unwrap()
}

/// The text as words, the way [`groups`] takes them.
fn words(text: impl AsRef<[u8]>) -> String {
    let text = String::from_utf8_lossy(text.as_ref());
    let lines: Vec<_> = text.lines().map(str::trim).collect();
    lines.chunks(2).map(|pair| pair.join(":")).collect::<Vec<_>>().join(" ")
}

/// The kinds of the records in the ENTITIES section.
fn kinds(text: impl AsRef<[u8]>) -> String {
    let words = words(text);
    let section = words.split("2:ENTITIES").nth(1).unwrap().split("0:ENDSEC").next().unwrap();
    section.split(' ').filter_map(|word| word.strip_prefix("0:")).collect::<Vec<_>>().join(" ")
}

fn xy(x: f64, y: f64) -> Point {
    Point::new(x, y, 0.0)
}

/// A cubic that bows out from the line between two points.
fn bow(start: Point, end: Point) -> Segment {
    let side = (end - start).cross(Point::Z) / 5.0;
    Segment::cubic([start, start.lerp(end, 0.25) + side, start.lerp(end, 0.5) + side, end])
}

fn ends(chain: &Chain) -> [Point; 2] {
    [chain.segments[0].start(), chain.segments[chain.segments.len() - 1].end()]
}

#[track_caller]
fn assert_near<const N: usize>(found: [Point; N], expected: [Point; N]) {
    assert!(found.iter().zip(expected).all(|(a, b)| a.distance(b) < 1e-9), "{found:?} is not {expected:?}");
}

#[track_caller]
fn assert_same_curves(found: &[Chain], expected: &[Chain]) {
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().zip(expected) {
        let (size, length) = (expected.size(), expected.length());
        assert_eq!(found.closed, expected.closed);
        assert!(
            deviation(&found.segments, &expected.segments, 1e-6 * size) < 2e-6 * size,
            "{found:?}\n{expected:?}"
        );
        assert!((found.length() / length - 1.0).abs() < 1e-4);
    }
}

fn said(log: &Log, text: &str) -> bool {
    log.iter().any(|entry| entry.to_string().contains(text))
}
