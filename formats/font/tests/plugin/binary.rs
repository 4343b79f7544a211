use fairline_model::measure::deviation;
use fairline_model::{Chain, DiagnosticKind, Point, Recognition};

use crate::*;

const TRUETYPE: &[u8] = include_bytes!("../data/pebble.ttf");
const CFF: &[u8] = include_bytes!("../data/pebble-bold.otf");
const CFF2: &[u8] = include_bytes!("../data/pebble-cff2.otf");

fn open(bytes: &[u8], given: &[(&str, &str)], log: &mut Log) -> Result<Document> {
    read("font", &Input::new("a.ttf", bytes.to_vec()), given, log)
}

fn instance(bytes: &[u8], wanted: &str) -> Document {
    open(bytes, &[("instance", wanted)], &mut Log::new()).unwrap()
}

fn group(document: &Document, name: &str) -> usize {
    document.groups.iter().position(|group| group.name == name).unwrap()
}

fn contour<'a>(document: &'a Document, name: &str) -> &'a Chain {
    let group = Some(group(document, name));
    document.chains.iter().find(|chain| chain.meta.group == group).unwrap()
}

#[test]
fn the_three_kinds_of_outline_draw_the_same_letters() {
    let bold = open(CFF, &[], &mut Log::new()).unwrap();
    assert_eq!(contour(&bold, "r").segments[0].end(), Point::new(210., 0., 0.));
    // Making quadratics and rounding them moves a curve by up to two units.
    for (font, limit) in [(instance(CFF2, "bold"), 1e-9), (instance(TRUETYPE, "wght=700"), 2.0)] {
        for name in ["n", "o", "r"] {
            assert!(deviation(&contour(&font, name).segments, &contour(&bold, name).segments, 0.01) <= limit);
        }
    }
}

#[test]
fn an_instance_interpolates_points_widths_and_components() {
    let measure = |wanted| {
        let font = instance(TRUETYPE, wanted);
        let cell = font.groups[group(&font, "oacute")].cell.clone().unwrap();
        assert_eq!(
            cell.components.iter().map(|part| part.0).collect::<Vec<_>>(),
            ["o", "acute"].map(|n| group(&font, n))
        );
        Point::new(contour(&font, "n").bounds().max.x, cell.frame.max.x, cell.components[1].1.translation.x)
    };
    let (light, bold) = (measure("Light"), measure("Bold"));
    assert!(light.cmplt(bold).all());
    assert_eq!(measure("wght=400"), light.lerp(bold, 0.25));
}

#[test]
fn postscript_outlines_keep_the_fractions_of_their_coordinates() {
    let stem = |wanted| contour(&instance(CFF2, wanted), "n").segments[0].end().x;
    let expected = 0.875 * stem("Light") + 0.125 * stem("Bold");
    assert!(expected.fract() != 0.0 && (stem("wght=350") - expected).abs() < 1e-3, "{expected}");
}

#[test]
fn a_wrong_instance_gets_the_choices() {
    for wanted in ["Heavy", "wdth=80", "wght=900", "wght=nan"] {
        let remedy =
            open(TRUETYPE, &[("instance", wanted)], &mut Log::new()).unwrap_err().remedy.clone().unwrap();
        assert!(remedy.contains("wght=300..700") && remedy.contains("`Medium`"), "{remedy}");
    }
    assert!(open(CFF, &[("instance", "Bold")], &mut Log::new()).unwrap_err().cause.contains("not variable"));
}

#[test]
fn a_ufo_made_of_a_font_has_its_glyphs_and_says_what_it_lacks() {
    for bytes in [TRUETYPE, CFF2] {
        let (font, mut log) = (instance(bytes, "wght=433"), Log::new());
        let made = write("ufo", "a.ufo", &font, &mut log).unwrap().content;
        assert!(
            log[0].kind == DiagnosticKind::Lost && says(&log, "kerning") && says(&log, "other instances")
        );
        assert!(text(&made, "glyphs/o.glif").contains(r#"smooth="yes""#));
        let again = read("ufo", &Input::new("a.ufo", made), &[], &mut log).unwrap();
        assert_eq!((&again.groups, &again.chains), (&font.groups, &font.chains));
    }
}

#[test]
fn each_font_of_a_collection_can_be_read() {
    let mut collection = [b"ttcf\0\x01\0\0".as_slice(), &2_u32.to_be_bytes(), &[0; 8]].concat();
    for (seat, font) in [CFF, TRUETYPE].into_iter().enumerate() {
        let (start, mut font) = (collection.len() as u32, font.to_vec());
        for table in 0..usize::from(font[5]) {
            let offset: &mut [u8; 4] = font[20 + 16 * table..].first_chunk_mut().unwrap();
            *offset = (u32::from_be_bytes(*offset) + start).to_be_bytes();
        }
        collection[12 + 4 * seat..][..4].copy_from_slice(&start.to_be_bytes());
        collection.extend(font);
    }
    let mut log = Log::new();
    assert_eq!(open(&collection, &[], &mut log).unwrap().chains, open(CFF, &[], &mut log).unwrap().chains);
    assert!(says(&log, "first of 2 fonts"));
    assert_eq!(
        open(&collection, &[("face", "1")], &mut log).unwrap().chains,
        instance(TRUETYPE, "Light").chains
    );
    assert!(open(&collection, &[("face", "2")], &mut log).is_err());
}

#[test]
fn every_truncation_is_an_error() {
    for bytes in [TRUETYPE, CFF, CFF2] {
        // The last three bytes may be padding.
        for length in 0..bytes.len() - 3 {
            let input = Input::new("a.ttf", bytes[..length].to_vec());
            assert_eq!(format("font").recognise(&input), Recognition::Certain);
            let error = open(&bytes[..length], &[], &mut Log::new()).unwrap_err();
            assert!(error.cause.starts_with("the font is damaged"), "{length}: {error}");
        }
    }
}

#[test]
fn a_damaged_byte_never_changes_a_glyph_in_silence() {
    for bytes in [TRUETYPE, CFF, CFF2] {
        let sound = open(bytes, &[], &mut Log::new()).unwrap();
        let directory = 12 + 16 * usize::from(bytes[5]);
        for at in 0..bytes.len() {
            let (mut damaged, mut log) = (bytes.to_vec(), Log::new());
            damaged[at] ^= 0x80 >> (at % 3 * 3);
            let Ok(font) = open(&damaged, &[], &mut log) else { continue };
            let is_same =
                font.chains.iter().map(|c| &c.segments).eq(sound.chains.iter().map(|c| &c.segments));
            assert!(is_same || says(&log, "checksum") || at < directory, "byte {at}");
            if at % 64 == 0 {
                let made = write("ufo", "a.ufo", &font, &mut log).unwrap().content;
                read("ufo", &Input::new("a.ufo", made), &[], &mut log).unwrap();
            }
        }
    }
}

#[test]
fn web_fonts_and_compiled_targets_are_explained() {
    assert!(open(b"wOF2OTTO", &[], &mut Log::new()).unwrap_err().cause.contains("web font"));
    let error = write("font", "out/Text.otf", &Document::default(), &mut Log::new()).unwrap_err();
    assert!(error.to_string().contains("fontmake -u Text.ufo -o otf"));
}
