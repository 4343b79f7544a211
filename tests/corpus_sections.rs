//! Real section files, against the counts in each folder's `SOURCES.tsv`.

mod common;

use common::{Scratch, corpus};
use fairline::model::measure::Polyline;
use fairline::model::{Chain, Document, Point};

/// The default tolerance of section text, as a share of a section's diagonal.
const TOLERANCE: f64 = 1e-4;
/// Flattening and rounding may add this share of the tolerance to a measurement.
const SLACK: f64 = 0.02;

struct Listed {
    path: String,
    layout: String,
    sections: String,
    /// Rows of the file, a repeated nose or closing point included.
    rows: usize,
    notes: String,
}

/// Every file but the one whose rows are in no order.
fn listed() -> Vec<Listed> {
    let mut files = Vec::new();
    for folder in ["sections/airfoils", "sections/stacks"] {
        let table = std::fs::read_to_string(corpus(&format!("{folder}/SOURCES.tsv"))).unwrap();
        files.extend(table.lines().skip(1).map(|line| {
            let fields: Vec<_> = line.split('\t').collect();
            Listed {
                path: corpus(&format!("{folder}/{}", fields[0])),
                layout: fields[4].into(),
                sections: fields[5].into(),
                rows: fields[6].split('+').map(|count| count.parse::<usize>().unwrap()).sum(),
                notes: fields[7].into(),
            }
        }));
    }
    files.retain(|file| !file.layout.contains("unordered"));
    assert!(files.len() > 60);
    files
}

/// A name with the same extension as `path`.
fn beside(path: &str) -> String {
    format!("out.{}", path.rsplit('.').next().unwrap())
}

/// The largest distance from `points` to `chain`, in tolerances.
fn distance(points: &[Point], size: f64, chain: &Chain) -> f64 {
    let tolerance = TOLERANCE * size.max(f64::MIN_POSITIVE);
    Polyline::new(chain.flatten(0.1 * SLACK * tolerance)).farthest_of_points(points) / tolerance
}

#[test]
#[ignore = "needs the corpus"]
fn every_file_is_read_whole_and_comes_back_byte_for_byte() {
    let scratch = Scratch::new();
    for file in listed() {
        let (path, sets) = (&file.path, scratch.document(&file.path).point_sets);
        assert_eq!(sets.len().to_string(), file.sections, "{path}");
        let points: usize = sets.iter().map(|set| set.points.len()).sum();
        let closed = sets.iter().filter(|set| set.closed).count();
        assert!((points..=points + closed + 1).contains(&file.rows), "{path}: {points} points");
        if file.notes.contains("ends meet") || file.layout == "turbogrid" {
            assert_eq!(closed, sets.len(), "{path}");
        } else if file.notes.contains(" apart") || file.notes.contains("cut short") {
            assert_eq!(closed, 0, "{path}");
        }
        scratch.run(&["convert", path, "-o", &beside(path)]).succeeds();
        assert!(scratch.bytes(&beside(path)) == std::fs::read(path).unwrap(), "{path}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn every_file_fits_within_the_tolerance() {
    let scratch = Scratch::new();
    for Listed { path, .. } in listed() {
        scratch.run(&["fit", &path, "-o", "out.json"]).succeeds();
        let (Document { point_sets: sets, .. }, fitted) =
            (scratch.document(&path), scratch.document("out.json"));
        assert_eq!(fitted.chains.len() + fitted.point_sets.len(), sets.len(), "{path}");
        // A section that is one point has no curve.
        assert!(fitted.point_sets.iter().all(|set| set.size() == 0.0), "{path}");
        let chains = fitted.chains.iter().filter(|chain| chain.size() > 0.0);
        for (set, chain) in sets.iter().filter(|set| set.size() > 0.0).zip(chains) {
            let found = distance(&set.points, set.size(), chain);
            assert!(found <= 1.0 + SLACK && chain.closed == set.closed, "{path}: {found} tolerances");
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn a_fitted_file_keeps_its_layout_and_stays_within_the_tolerance() {
    let scratch = Scratch::new();
    let words = |path: &str| {
        let bytes = std::fs::read(scratch.path(path)).unwrap();
        let text = fairline::model::text::decode(&bytes, None).unwrap().text;
        let lines = text
            .lines()
            .filter(|line| line.trim_start().starts_with(|c: char| c.is_alphabetic() || c == '#'));
        lines.filter(|line| !line.starts_with("XYPoints")).map(String::from).collect::<Vec<_>>()
    };
    for Listed { path, layout, .. } in listed() {
        if layout == "table of offsets" {
            continue;
        }
        scratch.run(&["fit", &path, "-o", &beside(&path)]).succeeds();
        assert_eq!(words(&beside(&path)), words(&path), "{path}");
        let (before, after) =
            (scratch.document(&path).point_sets, scratch.document(&beside(&path)).point_sets);
        assert_eq!(before.len(), after.len(), "{path}");
        for (old, new) in before.iter().zip(&after).filter(|(old, _)| old.size() > 0.0) {
            let found = distance(&old.points, old.size(), &Chain::polyline(&new.points, new.closed));
            assert!(found <= 1.0 + SLACK && new.closed == old.closed, "{path}: {found} tolerances");
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn selig_and_lednicer_give_one_outline() {
    let read = |name: &str| {
        Scratch::new().document(&corpus(&format!("sections/airfoils/{name}"))).point_sets.remove(0)
    };
    let (selig, lednicer) = (read("clarky.dat"), read("clarky.led.txt"));
    assert_eq!((selig.points.len(), selig.closed), (lednicer.points.len(), lednicer.closed));
    // One file has seven decimals and the other six.
    assert!(selig.points.iter().zip(&lednicer.points).all(|(a, b)| a.distance(*b) < 1e-6));
}

#[test]
#[ignore = "needs the corpus"]
fn a_cloud_of_mesh_nodes_is_refused() {
    let cloud = corpus("sections/stacks/rotor67_cloud.txt");
    Scratch::new().run(&["fit", &cloud, "-o", "out.json"]).exits(2).says("not in curve order");
}
