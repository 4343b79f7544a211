//! Section text, through the crate's public interface.

mod layouts;
mod patching;
mod refusals;
mod spellings;
mod tables;
mod writing;
mod xsec;

use std::f64::consts::TAU;

use fairline_model::{
    Arguments, Chain, Document, Format, Input, Log, Output, Point, PointSet, Result, Segment, Tolerance,
    WriteOptions,
};

/// The tolerance that files are written with.
const TOLERANCE: f64 = 1e-3;

fn format(name: &str) -> Box<dyn Format> {
    fairline_sections::formats().into_iter().find(|format| format.info().name == name).unwrap()
}

/// A document, and its log as one text.
fn try_read(name: &str, bytes: impl AsRef<[u8]>, flags: &[(&str, &str)]) -> Result<(Document, String)> {
    let (format, mut log) = (format("sections"), Log::new());
    let arguments = Arguments::parse(format.info().read_parameters, flags.iter().copied())?;
    let document = format.read(&Input::new(name, bytes.as_ref().to_vec()), &arguments, &mut log)?;
    Ok((document, said(&log)))
}

fn said(log: &Log) -> String {
    log.iter().map(|entry| format!("{:?}: {entry}\n", entry.severity)).collect()
}

#[track_caller]
fn read(text: &str) -> (Document, String) {
    read_with(text, &[])
}

#[track_caller]
fn read_with(text: &str, flags: &[(&str, &str)]) -> (Document, String) {
    try_read("in.txt", text, flags).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// The only section.
#[track_caller]
fn single(text: &str) -> PointSet {
    let (mut document, log) = read(text);
    assert_eq!(document.point_sets.len(), 1, "{log}\n{text}");
    document.point_sets.remove(0)
}

fn sizes(document: &Document) -> Vec<usize> {
    document.point_sets.iter().map(|set| set.points.len()).collect()
}

fn try_write(document: &Document, to: &str, name: &str, flags: &[(&str, &str)]) -> Result<(Output, String)> {
    let (format, mut log) = (format(to), Log::new());
    let mut options = WriteOptions::new(name, Tolerance::Absolute(TOLERANCE));
    options.arguments = Arguments::parse(format.info().write_parameters, flags.iter().copied())?;
    Ok((format.write(document, &options, &mut log)?, said(&log)))
}

/// The text and the log.
#[track_caller]
fn write_with(document: &Document, to: &str, name: &str, flags: &[(&str, &str)]) -> (String, String) {
    let (output, log) = try_write(document, to, name, flags).unwrap();
    (String::from_utf8(output.content.bytes().unwrap().to_vec()).unwrap(), log)
}

#[track_caller]
fn write(document: &Document, name: &str) -> String {
    write_with(document, "sections", name, &[]).0
}

fn xy(x: f64, y: f64) -> Point {
    Point::new(x, y, 0.0)
}

fn rows(points: &[Point], row: impl Fn(Point) -> String) -> String {
    points.iter().map(|point| row(*point) + "\n").collect()
}

fn pairs(points: &[Point]) -> String {
    rows(points, |p| format!("{} {}", p.x, p.y))
}

fn triples(points: &[Point]) -> String {
    rows(points, |p| format!("{} {} {}", p.x, p.y, p.z))
}

/// `count` points of a circle, without the closing one.
fn ring(radius: f64, z: f64, count: usize) -> Vec<Point> {
    let at = |i: usize| (TAU * i as f64 / count as f64).sin_cos();
    (0..count).map(at).map(|(sine, cosine)| Point::new(radius * cosine, radius * sine, z)).collect()
}

fn looped(points: &[Point]) -> Vec<Point> {
    [points, &points[..1]].concat()
}

/// A smooth-nosed section of unit chord, from the tail over the top, with its ends `2 * base` apart.
fn foil_curve(base: f64) -> Chain {
    let upper = Segment::cubic([xy(1.0, base), xy(0.5, 0.1), xy(0.0, 0.125), xy(0.0, 0.0)]);
    let lower = Segment::cubic([xy(0.0, 0.0), xy(0.0, -0.0625), xy(0.5, -0.03125), xy(1.0, 0.0 - base)]);
    Chain::new(vec![upper, lower], base == 0.0)
}

/// The upper and the lower side of [`foil_curve`], each from the nose, to five decimals.
fn sides(base: f64) -> [Vec<Point>; 2] {
    let [upper, lower] = &foil_curve(base).segments[..] else { unreachable!() };
    let side =
        |segment: &Segment| (0..=10).map(|i| (segment.at(f64::from(i) / 10.0) * 1e5).round() / 1e5).collect();
    [side(&upper.reversed()), side(lower)]
}

/// The 21 points of [`sides`] in Selig's order.
fn foil(base: f64) -> Vec<Point> {
    let [upper, lower] = sides(base);
    upper.into_iter().rev().chain(lower.into_iter().skip(1)).collect()
}
