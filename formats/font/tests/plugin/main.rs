//! The font formats through the plugin interface, in memory.

mod binary;
mod designspace;
mod ufo;

use std::collections::BTreeMap;

use fairline_model::{
    Arguments, Content, Document, Format, Input, Log, Output, Result, Tolerance, WriteOptions,
};

type Files = BTreeMap<String, Vec<u8>>;

fn format(name: &str) -> Box<dyn Format> {
    fairline_font::formats().into_iter().find(|format| format.info().name == name).unwrap()
}

fn read(name: &str, input: &Input, given: &[(&str, &str)], log: &mut Log) -> Result<Document> {
    let format = format(name);
    format.read(input, &Arguments::parse(format.info().read_parameters, given.iter().copied())?, log)
}

fn write(name: &str, path: &str, document: &Document, log: &mut Log) -> Result<Output> {
    format(name).write(document, &WriteOptions::new(path, Tolerance::Absolute(1.0)), log)
}

fn files(content: &Content) -> &Files {
    let Content::Folder(files) = content else { panic!("not a folder") };
    files
}

fn text<'a>(content: &'a Content, path: &str) -> &'a str {
    std::str::from_utf8(&files(content)[path]).unwrap()
}

fn plist(body: &str) -> Vec<u8> {
    format!("<?xml version=\"1.0\"?>\n<plist version=\"1.0\">\n{body}\n</plist>\n").into()
}

/// A UFO whose glyphs have these names and files.
fn ufo(glyphs: &[(&str, &str)]) -> Files {
    let entry = |(name, _): &(&str, &str)| format!("  <key>{name}</key>\n  <string>{name}.glif</string>\n");
    let contents = format!("<dict>\n{}</dict>", glyphs.iter().map(entry).collect::<String>());
    let mut files: Files =
        glyphs.iter().map(|(name, glif)| (format!("glyphs/{name}.glif"), (*glif).into())).collect();
    files.insert("glyphs/contents.plist".into(), plist(&contents));
    files.insert("metainfo.plist".into(), plist("<dict><key>formatVersion</key><integer>3</integer></dict>"));
    files.insert("data/com.example.bin".into(), vec![0, 255, 13, 10]);
    files
}

/// The text of a glyph with one contour, given as `x,y` or `x,y,type` for each point.
fn glif(points: &str) -> String {
    let point = |point: &str| match point.split(',').collect::<Vec<_>>()[..] {
        [x, y, kind] => format!(r#"<point x="{x}" y="{y}" type="{kind}"/>"#),
        [x, y] => format!(r#"<point x="{x}" y="{y}"/>"#),
        _ => panic!("{point}"),
    };
    let points: String = points.split(' ').map(point).collect();
    format!(r#"<glyph name="a" format="2"><outline><contour>{points}</contour></outline></glyph>"#)
}

fn split_segment(document: &mut Document, chain: usize, segment: usize) {
    let segments = &mut document.chains[chain].segments;
    let (head, tail) = segments[segment].split(0.5);
    segments.splice(segment..=segment, [head, tail]);
}

fn says(log: &Log, text: &str) -> bool {
    log.iter().any(|entry| entry.cause.contains(text))
}
