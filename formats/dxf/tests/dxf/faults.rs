//! Broken and oversized files.

use fairline_model::DiagnosticKind;
use fairline_model::limits::MAX_NESTING;
use proptest::prelude::*;

use super::*;

fn error(bytes: impl AsRef<[u8]>) -> fairline_model::Diagnostic {
    try_read(bytes).unwrap_err()
}

fn sampler() -> String {
    let entities = "0:INSERT 5:1 2:b 10:1 20:2 41:2 70:2 44:9 0:ARC 5:2 10:0 20:0 40:1 50:0 51:90 \
        0:ELLIPSE 5:3 10:0 20:0 11:2 21:0 40:0.5 41:0 42:3 0:LWPOLYLINE 5:4 90:2 70:1 10:0 20:0 42:1 10:3 20:0 \
        0:POLYLINE 5:5 70:0 0:VERTEX 10:0 20:9 42:2 0:VERTEX 10:4 20:9 0:SEQEND \
        0:SPLINE 5:6 70:0 71:2 72:6 73:3 40:0 40:0 40:0 40:1 40:1 40:1 41:1 41:2 41:1 10:0 20:5 10:1 20:6 10:2 20:5 \
        0:SPLINE 5:7 70:1 74:3 11:0 21:7 11:1 21:8 11:2 21:7";
    drawing(MODERN, "0:BLOCK 2:b 10:0 20:0 0:LINE 5:8 10:0 20:0 11:1 21:1 0:ENDBLK", entities, "")
}

#[test]
fn an_error_gives_the_line_the_entity_and_the_cause() {
    let text = with_entities("0:LINE 5:2F 10:0 20:0 11:1.2.3 21:0");
    let line = text.lines().position(|line| line == "1.2.3").unwrap() + 1;
    let expected =
        format!("line {line}, column 1: LINE with handle 2F: group 11 must be a number, not `1.2.3`");
    assert!(error(text).to_string().starts_with(&expected));
}

#[test]
fn entities_that_make_no_sense_are_refused() {
    let controls = "10:0 20:0 10:1 20:1 10:2 20:0";
    for (entity, cause) in [
        ("0:LINE 10:0 20:0 11:1".into(), "group 21 is missing"),
        ("0:LINE 10:nan 20:0 11:1 21:0".into(), "must be a number"),
        ("0:LINE 10:1e300 20:0 11:1 21:0".into(), "beyond the limit"),
        ("0:LWPOLYLINE 10:0 20:0 10:1".into(), "needs one group 20"),
        ("0:LWPOLYLINE 90:2000000000 10:0 20:0".into(), "declares 2000000000"),
        (format!("0:SPLINE 71:2 40:0 40:1 {controls}"), "need 6 knots"),
        (format!("0:SPLINE 71:1e20 {controls}"), "too few"),
        (format!("0:SPLINE 71:2 40:0 40:0 40:2 40:1 40:1 40:1 {controls}"), "less than"),
        (format!("0:SPLINE 71:2 40:0 40:0 40:0 40:1 40:1 40:1 41:1 41:-1 41:1 {controls}"), "weight"),
    ] {
        let error = error(with_entities(&entity));
        assert!(error.cause.contains(cause) && error.place.is_some(), "{error}");
    }
}

#[test]
fn other_files_are_named_for_what_they_are() {
    assert!(error(b"AutoCAD Binary DXF\r\n\x1A\0").cause.contains("binary DXF"));
    assert!(error(b"AC1027\0\0\0").cause.contains("DWG"));
    assert!(error("<svg/>").cause.contains("no DXF"));
    assert!(error(with_entities("0:LINE 10:0 20:0").replace("LINE\n", "")).cause.contains("group code"));
}

#[test]
fn a_file_that_is_cut_short_is_never_taken_for_whole() {
    let text = sampler();
    let whole = read(&text).chains;
    for length in 0..text.trim_end().len() {
        if let Ok((document, log)) = try_read(&text[..length]) {
            assert!(document.chains == whole && said(&log, "cut short"), "{length}");
        }
    }
}

/// Blocks that each insert the next `times` times, and end in a line.
fn tower(levels: usize, times: usize) -> String {
    let block = |level| {
        format!("0:BLOCK 2:b{level} {} 0:ENDBLK ", format!("0:INSERT 2:b{} ", level + 1).repeat(times))
    };
    let last = format!("0:BLOCK 2:b{levels} 0:LINE 10:0 20:0 11:1 21:0 0:ENDBLK");
    drawing(MODERN, &((1..levels).map(block).collect::<String>() + &last), "0:INSERT 2:b1", "")
}

#[test]
fn cycles_depth_and_expansion_are_bounded() {
    let cycle = drawing(
        MODERN,
        "0:BLOCK 2:a 0:INSERT 2:b 0:ENDBLK 0:BLOCK 2:b 0:INSERT 2:A 0:ENDBLK",
        "0:INSERT 2:a",
        "",
    );
    assert!(error(cycle).cause.contains("holds itself"));
    assert_eq!(read(tower(MAX_NESTING, 1)).chains.len(), 1);
    let array = tower(1, 1).replace("INSERT\n", &groups("INSERT 70:30000 71:30000 44:1 45:1"));
    for text in [tower(MAX_NESTING + 1, 1), tower(100, 10), array] {
        assert_eq!(error(text).kind, DiagnosticKind::Limit);
    }
    // Blocks with no curves cost nothing.
    assert!(read(tower(100, 10).replace("LINE", "TEXT")).groups.is_empty());
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::with_cases(1000) })]

    #[test]
    fn a_damaged_file_is_refused_or_comes_back_the_same(damage in prop::collection::vec((any::<prop::sample::Index>(), 0..12_usize), 1..4)) {
        let text = sampler();
        let mut lines: Vec<_> = text.lines().collect();
        for (place, value) in damage {
            *place.get_mut(&mut lines) = ["0", "-1", "1", "3", "1e-300", "1e29", "102", "40", "10", "", "ENDSEC", "VERTEX"][value];
        }
        let text = lines.join("\n");
        if let Ok((mut document, _)) = try_read(&text) {
            prop_assert_eq!(write(&document), text);
            document.chains.iter_mut().for_each(|chain| chain.segments[0] = bow(ends(chain)[0], chain.segments[0].end()));
            let again = try_read(write(&document)).map(drop);
            prop_assert!(again.as_ref().err().is_none_or(|error| error.kind == DiagnosticKind::Limit), "{again:?}");
        }
    }
}
