//! Builds IGES text by hand, so that the reader is not tested with the writer's own idea of the format.

use fairline_model::{
    Arguments, Chain, Diagnostic, Document, Format, Input, Log, Point, Segment, Tolerance, WriteOptions,
};
use iges_parser::File;

pub const GLOBAL: &str =
    "1H,,1H;,1Ha,5Ha.igs,1Hb,1Hc,32,38,6,308,15,1Ha,1.,2,2HMM,1,1.,15H20200101.000000,1.E-4,9.;";

#[derive(Clone, Default)]
pub struct Item {
    pub text: String,
    pub form: i32,
    pub transform: i32,
    pub level: i32,
    pub colour: i32,
    pub status: u32,
    pub label: &'static str,
}

/// An entity with default directory fields. The n-th of a file, from 0, has the pointer 2n + 1.
pub fn item(text: impl Into<String>) -> Item {
    Item { text: text.into(), ..Item::default() }
}

pub fn line(x0: f64, y0: f64, x1: f64, y1: f64) -> Item {
    item(format!("110,{x0},{y0},0,{x1},{y1},0;"))
}

pub fn file(items: &[Item]) -> Vec<u8> {
    file_with(GLOBAL, items)
}

pub fn file_with(global: &str, items: &[Item]) -> Vec<u8> {
    let chunks = |text: &str, width| -> Vec<String> {
        text.as_bytes().chunks(width).map(|chunk| String::from_utf8_lossy(chunk).into_owned()).collect()
    };
    let (mut directory, mut parameters) = (Vec::new(), Vec::new());
    for (index, Item { text, form, transform, level, colour, status, label }) in items.iter().enumerate() {
        let kind: String = text.chars().take_while(char::is_ascii_digit).collect();
        let (first, lines) = (parameters.len() + 1, chunks(text, 64));
        directory
            .push(format!("{kind:>8}{first:8}{:16}{level:8}{:8}{transform:8}{:8}{status:08}", "", "", ""));
        directory.push(format!("{kind:>8}{:8}{colour:8}{:8}{form:8}{:16}{label:>8}", "", lines.len(), ""));
        parameters.extend(lines.iter().map(|line| format!("{line:64}{:8}", 2 * index + 1)));
    }
    let mut sections =
        vec![('S', vec!["test".into()]), ('G', chunks(global, 72)), ('D', directory), ('P', parameters)];
    let counts = sections.iter().map(|(letter, lines)| format!("{letter}{:7}", lines.len())).collect();
    sections.push(('T', vec![counts]));
    let numbered = sections.iter().flat_map(|(letter, lines)| {
        lines.iter().zip(1..).map(move |(line, number)| format!("{line:72}{letter}{number:7}\n"))
    });
    numbered.collect::<String>().into_bytes()
}

pub fn format() -> Box<dyn Format> {
    fairline_iges::formats().remove(0)
}

pub fn try_read(bytes: &[u8], arguments: &[(&str, &str)]) -> Result<(Document, Log), Diagnostic> {
    let (format, mut log) = (format(), Log::new());
    let arguments = Arguments::parse(format.info().read_parameters, arguments.iter().copied())?;
    Ok((format.read(&Input::new("a.igs", bytes.to_vec()), &arguments, &mut log)?, log))
}

pub fn read(bytes: &[u8]) -> Document {
    try_read(bytes, &[]).unwrap().0
}

pub fn refusal(bytes: &[u8]) -> String {
    try_read(bytes, &[]).map(|(document, _)| document.chains.len()).unwrap_err().to_string()
}

pub fn write_with(document: &Document, arguments: &[(&str, &str)]) -> (Vec<u8>, Log) {
    let (format, mut log) = (format(), Log::new());
    let mut options = WriteOptions::new("b.igs", Tolerance::Absolute(1e-6));
    options.arguments = Arguments::parse(format.info().write_parameters, arguments.iter().copied()).unwrap();
    (format.write(document, &options, &mut log).unwrap().content.bytes().unwrap().to_vec(), log)
}

pub fn write(document: &Document) -> Vec<u8> {
    write_with(document, &[]).0
}

pub fn document(chains: impl IntoIterator<Item = Chain>) -> Document {
    let mut document = Document::default();
    document.chains.extend(chains);
    document
}

pub fn says(log: &Log, text: &str) -> bool {
    log.iter().any(|diagnostic| diagnostic.cause.contains(text))
}

/// The type of each entity.
pub fn kinds(bytes: &[u8]) -> Vec<u32> {
    let file = File::parse(bytes.to_vec()).unwrap();
    file.ids().map(|id| file.entry(id).kind).collect()
}

/// The parameters of the entity at `pointer`, without blanks.
pub fn parameters(bytes: &[u8], pointer: usize) -> String {
    let text = String::from_utf8_lossy(bytes);
    let own = |line: &&str| &line[72..73] == "P" && line[64..72].trim().parse() == Ok(pointer);
    text.lines().filter(own).map(|line| line[..64].trim()).collect()
}

pub fn xy(x: f64, y: f64) -> Point {
    Point::new(x, y, 0.0)
}

pub fn nodes(chain: &Chain) -> Vec<Point> {
    chain.segments.iter().map(Segment::start).chain(chain.segments.last().map(Segment::end)).collect()
}

pub fn samples(chain: &Chain) -> impl Iterator<Item = Point> {
    chain.segments.iter().flat_map(|segment| [0.0, 0.3, 0.5, 0.9, 1.0].map(|t| segment.at(t)))
}

#[track_caller]
pub fn assert_near(found: &[Point], wanted: &[Point]) {
    let near = found.len() == wanted.len() && found.iter().zip(wanted).all(|(a, b)| a.distance(*b) < 1e-9);
    assert!(near, "{found:?} is not {wanted:?}");
}

/// That both documents draw the same curves, to a hundred-thousandth of each one's size.
#[track_caller]
pub fn assert_same_curves(found: &Document, wanted: &Document) {
    assert_eq!(found.chains.len(), wanted.chains.len());
    for chain in &wanted.chains {
        let allowed = 1e-5 * chain.size();
        let mut alike =
            found.chains.iter().filter(|other| (other.length() - chain.length()).abs() < 10.0 * allowed);
        let is_it = |other: &Chain| {
            other.bounds().distance_squared(chain.segments[0].start()) <= allowed * allowed
                && fairline_model::measure::deviation(&other.segments, &chain.segments, allowed) <= allowed
        };
        assert!(alike.any(is_it), "nothing draws {:?}", chain.meta);
    }
}
