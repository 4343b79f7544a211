//! Files as people save them, and damaged ones.

use fairline_model::{Input, Recognition, Severity, Transform, Units, Vector};
use proptest::prelude::*;

use crate::support::*;

fn plain() -> String {
    String::from_utf8(file(&[line(0., 0., 1., 2.), line(5., 5., 6., 6.)])).unwrap()
}

#[test]
fn line_ends_and_encodings_change_nothing() {
    let spellings = [
        plain().replace('\n', "\r\n"),
        plain().replace('\n', "\r"),
        plain().replace('\n', ""),
        plain().replace('\n', "  \n\n"),
        plain().replace("test", "tést").replace("1Hb,", "1Hß,"),
        format!("\u{feff}{}\x1a", plain()),
        plain().replace("       1P", "        P"),
        plain().lines().take(9).map(|line| format!("{line}\n")).collect(),
    ];
    for text in spellings {
        assert_eq!(format().recognise(&Input::new("a", text.clone().into_bytes())), Recognition::Certain);
        let mut document = read(text.as_bytes());
        assert_eq!(document.units, Some(Units::MM));
        assert_near(&nodes(&document.chains[0]), &[xy(0., 0.), xy(1., 2.)]);
        assert_eq!(write(&document), text.as_bytes());
        document.chains[0] = document.chains[0].transformed(&Transform::from_scale(Vector::splat(1.0 / 3.0)));
        assert_same_curves(&read(&write(&document)), &document);
    }
    assert_eq!(format().recognise(&Input::new("a.igs", b"0 1\n2 3\n".to_vec())), Recognition::No);
}

#[test]
fn utf16_is_read_and_kept() {
    let utf16 = |text: &[u8]| -> Vec<u8> {
        format!("\u{feff}{}", str::from_utf8(text).unwrap())
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect()
    };
    let saved = utf16(plain().as_bytes());
    assert_eq!(format().recognise(&Input::new("a", saved.clone())), Recognition::Certain);
    assert_eq!(write(&read(&saved)), saved);
    let patched = |bytes: &[u8]| {
        let mut document = read(bytes);
        document.chains[0].segments[0].points_mut()[1].y = 3.0;
        write(&document)
    };
    assert_eq!(patched(&saved), utf16(&patched(plain().as_bytes())));
}

#[test]
fn other_delimiters_are_read_and_kept() {
    let global = GLOBAL.replace(',', "/").replace(';', "#");
    let mut document = read(&file_with(&global, &[item("110/0/0/0/1.5D+01/2/0#a comment")]));
    assert_near(&nodes(&document.chains[0]), &[xy(0., 0.), xy(15., 2.)]);
    document.chains[0].segments[0].points_mut()[1].y = 3.0;
    assert_eq!(parameters(&write(&document), 1), "110/0./0./0./15./3./0.#");
}

#[test]
fn doubtful_units_get_a_warning() {
    let (document, log) = try_read(&file_with(&GLOBAL.replace("2,2HMM", ","), &[]), &[]).unwrap();
    assert_eq!((document.units, log[0].severity), (Some(Units::INCH), Severity::Warning));
}

#[test]
fn faults_name_their_place_and_cause() {
    let refused = |text: &str| refusal(&file(&[item(text)]));
    assert!(
        refused("110,0,0,0,1,x,0;").starts_with("line 6, column 13: entity 110 at D1: `x` is not a number")
    );
    assert!(refused("110,0,0,0,1,1,0").contains("without its closing delimiter"));
    assert!(refused("102,1,8;").contains("8 points to no directory entry"));
    assert!(
        refused("126,1,1,0,0,1,0,0,.5,.25,1,1,1,0,0,0,1,1,1,0,1;")
            .contains("knot 3 is 0.25, less than the 0.5")
    );
    assert!(refused("126,1,1,0,0,0,0,0,0,1,1,1,0,0,0,0,1,1,1,0,1;").contains("weight 2 is 0"));
    assert!(refused("126,1,1,0,0,1,0,0,0,1,1,1,1,0,0,0;").contains("ends after 1 of its 2 control points"));
    assert!(refused("104,1,0,1,0,0,1,0,1,0,0,1;").contains("describe no arc"));
    assert!(refusal(&file(&[Item { transform: 1, ..line(0., 0., 1., 1.) }])).contains("points to no 124"));
    assert!(refusal(plain().replacen("S      1", "C      1", 1).as_bytes()).contains("compressed form"));
    assert!(refusal(plain().replacen("S      1", "B      1", 1).as_bytes()).contains("binary form"));
    assert!(refusal(b"").contains("empty"));
}

#[test]
fn a_file_that_is_cut_short_is_refused_or_complete() {
    let text = plain();
    for length in 0..text.len() {
        if let Ok((document, _)) = try_read(&text.as_bytes()[..length], &[]) {
            assert_near(&nodes(&document.chains[1]), &[xy(5., 5.), xy(6., 6.)]);
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn whatever_is_read_from_a_damaged_file_can_be_patched_and_read_again(
        damage in prop::collection::vec((any::<prop::sample::Index>(), prop::sample::select(&b"0123579-.,; E"[..])), 1..4),
    ) {
        let mut bytes = file(&[
            line(0., 0., 1., 0.),
            Item { transform: 5, ..item("100,0,1,1,1,0,2,1;") },
            item("124,1,0,0,0,0,1,0,0,0,0,1,0;"),
            item("102,2,1,3;"),
            item("126,2,2,0,0,0,0,0,0,0,1,1,1,1,2,1,5,5,0,6,7,0,8,5,0,0,1,0,0,1;"),
            item("308,0,1Ha,2,9,17;"),
            item("408,11,1,2,3,2;"),
            item("412,11,1,0,0,0,2,1,9,9,0,0,0;"),
            item("104,1,0,4,0,0,-4,0,2,0,0,1;"),
            item("128,1,1,1,1,0,0,1,0,0,0,0,1,1,0,0,1,1,1,1,1,1,0,0,0,1,0,0,0,1,0,1,1,1,0,1,0,1;"),
        ]);
        let data: Vec<_> = (0..bytes.len()).filter(|at| at % 81 < 72 && bytes[*at] != b' ').collect();
        damage.iter().for_each(|(at, byte)| bytes[*at.get(&data)] = *byte);
        if let Ok((mut document, _)) = try_read(&bytes, &[]) {
            prop_assert_eq!(&write(&document), &bytes);
            for chain in &mut document.chains {
                let (head, tail) = chain.segments[0].split(0.5);
                chain.segments.splice(..1, [head, tail]);
            }
            prop_assert!(try_read(&write(&document), &[]).is_ok());
        }
    }
}
