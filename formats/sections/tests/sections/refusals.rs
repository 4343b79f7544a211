//! What is not a curve gets a message, not a guess.

use proptest::prelude::*;

use super::layouts::{GHS, IBL, LAWGS, MASCARET, OFFSETS, PDSTRIP};
use super::*;

#[track_caller]
fn refused(text: impl AsRef<[u8]>, message: &str) {
    let error = try_read("a.txt", text, &[]).map(|(document, _)| sizes(&document)).unwrap_err().to_string();
    assert!(error.contains(message), "{error}");
}

#[test]
fn unknown_layouts() {
    refused(" \n", "the file is empty");
    refused(format!("xu,yu,xl,yl\n{}", "0.5,(0.25),0.5,(0.5)\n".repeat(3)), "in brackets");
    refused("Dear Ann,\nwe met in\n2019 2020\nand 2021.\nYours, B.\n", "not known");
    refused("x,y,z\n0,a1,0\n1,a2,1\n2,a3,1\n", "the column `y` does not hold numbers");
    refused(
        pairs(&ring(1.0, 0.0, 20))
            .replace(" -", " (")
            .lines()
            .map(|row| format!("{row})\n"))
            .collect::<String>(),
        "in brackets",
    );
    refused("1\n2\n3\n4\n", "not known");
    refused("v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 1\n", "words as well as numbers");
    refused("0 1\n1 2\n2 2 7 8\n3 1\n4 0\n", "line 3, column 1: this row has 4 numbers and most have 2");
    refused("0 1\n1 2\n2 2,5.\n3 1\n4 0\n", "line 3, column 3: `2,5.` is not a number");
    refused(b"PK\x03\x04\0\0\0\x08\x01\x02\x03\x04\x05\x06\x07\x08\x09\x10", "binary");
}

#[test]
fn counts_that_the_file_does_not_bear_out() {
    refused(LAWGS.replace("1 2 3 0", "1 4000000000 4000000000 0"), "more than the file could hold");
    refused(LAWGS.replace("1 2 3 0", "1 3 3 0"), "the file ends after 18");
    refused(PDSTRIP.replace("2 T", "4000000000 T"), "the file has 2");
    refused(PDSTRIP.replace("-4 3 0", "-4 3 1"), "gaps");
    refused(GHS.replace("5,2", "5,4000000000"), "not a pair");
    refused(OFFSETS.replace(",keel,0-0-0,0-0-0,\nWidth", "Width"), "not known");
}

#[test]
fn unordered_points() {
    let circle = ring(1.0, 0.0, 41);
    let shuffled: Vec<_> = (0..41).map(|i| circle[i * i * i % 41]).collect();
    refused(pairs(&shuffled), "not in curve order");
    let mut by_x = foil(0.002).iter().flat_map(|p| [*p, *p * 0.99]).collect::<Vec<_>>();
    by_x.sort_by(|a, b| a.x.total_cmp(&b.x));
    refused(pairs(&by_x), "not in curve order");
    let mut sides_by_x = foil(0.002);
    sides_by_x.sort_by(|a, b| a.x.total_cmp(&b.x));
    refused(pairs(&sides_by_x), "not in curve order");
    assert_eq!(sizes(&read_with(&pairs(&shuffled), &[("ordered", "true")]).0), [41]);
}

#[test]
fn teeth_and_noise_are_in_order() {
    let star: Vec<_> =
        ring(1.0, 0.0, 24).iter().zip([1.0, 0.4].iter().cycle()).map(|(p, scale)| *p * *scale).collect();
    let trace: Vec<_> =
        (0..200_u32).map(|i| xy(f64::from(i) * 1e-3, f64::from(i * i * 7919 % 101))).collect();
    let ratchet = (0..20).map(|i| xy(f64::from((i + 1) / 2), f64::from(i % 2))).collect();
    for points in [star, trace, ratchet] {
        assert_eq!(single(&pairs(&points)).points, points);
    }
}

proptest! {
    #[test]
    fn damage_gives_an_error_or_a_file_that_comes_back(
        which in 0..7_usize,
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..4_usize, "[-0-9 .,;\n\"#e]{0,3}"), 1..4),
    ) {
        let mut text = [GHS, IBL, LAWGS, MASCARET, OFFSETS, PDSTRIP, xsec::VERSION_1][which].to_owned();
        for (at, length, new) in edits {
            let start = at.index(text.len());
            text.replace_range(start..text.len().min(start + length), &new);
        }
        if let Ok((document, _)) = try_read("a.txt", &text, &[]) {
            prop_assert_eq!(write(&document, "b.txt"), text);
        }
    }
}
