//! Every IGES file of the corpus.

use std::path::Path;

use fairline_model::{Document, Severity, Units};
use iges_parser::{Entity, File};

use crate::support::*;

fn corpus() -> Vec<(String, Vec<u8>)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/corpus/iges");
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files: Vec<_> = paths
        .filter(|path| path.extension().is_some_and(|extension| extension == "igs"))
        .map(|path| (path.file_stem().unwrap().to_string_lossy().into_owned(), std::fs::read(path).unwrap()))
        .collect();
    assert!(files.len() > 60);
    files
}

fn named(name: &str) -> Vec<u8> {
    corpus().into_iter().find(|(own, _)| own == name).unwrap().1
}

fn for_each(check: impl Fn(&str, &[u8], Document)) {
    for (name, bytes) in corpus() {
        println!("{name}");
        check(&name, &bytes, read(&bytes));
    }
}

#[test]
#[ignore = "needs the corpus"]
fn an_unchanged_file_comes_back_byte_for_byte() {
    for_each(|_, bytes, document| {
        assert!(write(&document) == bytes);
        let (everything, _) = try_read(bytes, &[("surface-curves", "true"), ("annotation", "true")]).unwrap();
        assert!(write(&everything) == bytes);
    });
}

#[test]
#[ignore = "needs the corpus"]
fn only_damaged_headers_get_a_warning() {
    let damaged = [
        ("handmade-arc-short-global", Units::MM),
        ("handmade-slot-bad-global", Units::INCH),
        ("rhino-bad-hollerith", Units::MM),
        ("splinelib-bad-global", Units::MM),
    ];
    for_each(|name, bytes, document| {
        let warned = try_read(bytes, &[]).unwrap().1.iter().any(|found| found.severity == Severity::Warning);
        let expected = damaged.iter().find(|(own, _)| *own == name).map(|(_, units)| *units);
        assert_eq!(warned.then(|| document.units.unwrap()), expected);
    });
}

#[test]
#[ignore = "needs the corpus"]
fn patching_every_chain_draws_it_and_keeps_all_other_entities() {
    for_each(|_, bytes, mut document| {
        for chain in document.chains.iter_mut().filter(|chain| chain.locked.is_none()) {
            let (head, tail) = chain.segments[0].split(0.4);
            chain.segments.splice(..1, [head, tail]);
            chain.spans = None;
        }
        let patched = write(&document);
        assert_same_curves(&read(&patched), &document);
        let (old, new) = (File::parse(bytes.to_vec()).unwrap(), File::parse(patched).unwrap());
        for id in old.ids().filter(|id| !matches!(old.entry(*id).kind, 100..=106 | 110 | 112 | 126)) {
            assert_eq!((old.entry(id), old.record(id).ok()), (new.entry(id), new.record(id).ok()));
        }
    });
}

#[test]
#[ignore = "needs the corpus"]
fn new_files_draw_the_same() {
    for_each(|_, _, document| {
        let found = read(&write_with(&document, &[("new-file", "true")]).0);
        let length = |document: &Document| document.chains.iter().map(|chain| chain.length()).sum::<f64>();
        assert!((length(&found) - length(&document)).abs() <= 1e-6 * length(&document));
        let samples = |document: &Document| -> Vec<_> {
            document.surfaces.iter().flat_map(|s| &s.patches).map(|patch| patch.jet(0.3, 0.6).point).collect()
        };
        let (found, wanted, allowed) =
            (samples(&found), samples(&document), 1e-7 * document.bounds().diagonal());
        assert!(
            found.len() == wanted.len() && found.iter().zip(wanted).all(|(a, b)| a.distance(b) <= allowed)
        );
    });
}

/// OpenCASCADE misreads several of these, so their own ends are the reference.
#[test]
#[ignore = "needs the corpus"]
fn conics_start_and_end_where_they_say() {
    for_each(|_, bytes, _| {
        let whole = File::parse(bytes.to_vec()).unwrap();
        for id in whole.ids().filter(|id| whole.entry(*id).kind == 104) {
            let Entity::Conic { start, end, .. } = whole.record(id).unwrap().entity else { panic!() };
            let text = parameters(bytes, id.pointer() as usize);
            let chain = read(&file(&[item(text)])).chains.remove(0);
            let all = nodes(&chain);
            let miss =
                all[0].distance(xy(start[0], start[1])).max(all[all.len() - 1].distance(xy(end[0], end[1])));
            // Some ends are given to two digits.
            assert!(miss < 2e-2 * chain.size(), "{id} misses by {miss}");
        }
    });
}

#[test]
#[ignore = "needs the corpus"]
fn boundaries_are_extracted_in_place() {
    let extracted = |name| try_read(&named(name), &[("surface-curves", "true")]).unwrap().0.chains;
    assert_eq!(extracted("inventor-cube").len(), 12);
    let loops = extracted("euclid-hammer");
    assert!(loops.len() == 48 && loops.iter().all(|chain| chain.closed));
    assert!(extracted("hoops-assembly").iter().all(|chain| chain.instance.is_some()));
}
