//! Each entity against its closed form.

use std::f64::consts::{PI, TAU};

use fairline_model::measure::joints;
use fairline_model::{Recognition, Units};

use super::*;

fn samples(chain: &Chain) -> impl Iterator<Item = Point> {
    chain.segments.iter().flat_map(|segment| [0.0, 0.3, 0.8].map(|t| segment.at(t)))
}

#[test]
fn an_arc_runs_anticlockwise_about_its_extrusion_direction() {
    let arc = "0:ARC 10:5 20:1 30:2 40:2 50:270 51:0";
    assert_near(ends(&chain(arc)), [Point::new(5., -1., 2.), Point::new(7., 1., 2.)]);
    let flipped = chain(&format!("{arc} 210:0 220:0 230:-1"));
    assert_near(ends(&flipped), [Point::new(-5., -1., -2.), Point::new(-7., 1., -2.)]);
    let upright = chain(&format!("{arc} 210:3 220:0 230:0"));
    assert_near(ends(&upright), [Point::new(2., 5., -1.), Point::new(2., 7., 1.)]);
    assert!((upright.length() - PI).abs() < 1e-9);
}

#[test]
fn whole_turns_are_closed_however_they_are_rounded() {
    for entity in [
        "0:CIRCLE 10:0 20:0 40:1",
        "0:ARC 10:0 20:0 40:1 50:30 51:390",
        "0:ELLIPSE 10:0 20:0 11:1 21:0 40:1 41:0 42:6.283185",
        "0:ELLIPSE 10:0 20:0 11:1 21:0 40:1 41:0 42:6.2831854",
    ] {
        let chain = chain(entity);
        assert!(chain.closed && (chain.length() - TAU).abs() < 1e-9, "{entity}");
    }
}

#[test]
fn an_ellipse_keeps_its_centre_when_its_normal_is_flipped() {
    let ellipse = "0:ELLIPSE 10:5 20:1 30:0 11:0 21:4 31:0 40:0.5 41:0 42:1.5707963267948966";
    assert_near(ends(&chain(ellipse)), [xy(5., 5.), xy(3., 1.)]);
    assert_near(ends(&chain(&format!("{ellipse} 210:0 220:0 230:-1"))), [xy(5., 5.), xy(7., 1.)]);
}

#[test]
fn bulges_give_exact_arcs_of_any_sweep() {
    for sweep in [0.01, 1.0, PI, -2.0, -6.2_f64] {
        let (bulge, end) = ((sweep / 4.0).tan(), xy(sweep.cos(), sweep.sin()));
        let light = format!("0:LWPOLYLINE 90:2 38:3 10:1 20:0 42:{bulge} 10:{} 20:{}", end.x, end.y);
        let heavy = format!(
            "0:POLYLINE 30:3 0:VERTEX 10:1 20:0 42:{bulge} 0:VERTEX 10:{} 20:{} 0:SEQEND",
            end.x, end.y
        );
        for chain in [chain(&light), chain(&heavy)] {
            assert!(samples(&chain).all(|point| (point.distance(3.0 * Point::Z) - 1.0).abs() < 1e-12));
            assert!((chain.length() - sweep.abs()).abs() < 1e-8);
        }
    }
}

#[test]
fn polylines_close_skip_repeats_and_leave_out_their_frame() {
    let square = chain("0:LWPOLYLINE 70:1 10:0 20:0 10:1 20:0 10:1 20:0 10:1 20:1 10:0 20:0");
    assert!(square.closed && square.segments.len() == 3);
    let vertices = "0:VERTEX 10:9 20:9 70:16 0:VERTEX 10:0 20:0 30:1 70:8 0:VERTEX 10:1 20:0 30:2 70:8";
    let fitted = chain(&format!("0:POLYLINE 70:12 {vertices} 0:SEQEND"));
    assert_eq!(fitted.segments, [Segment::line(Point::Z, Point::new(1., 0., 2.))]);
}

#[test]
fn a_rational_spline_is_exact_with_its_weights_in_either_place() {
    let knots = "0:SPLINE 70:4 71:2 40:0 40:0 40:0 40:1 40:1 40:1";
    let weight = 0.5_f64.sqrt();
    for rest in [
        format!("41:1 41:{weight} 41:1 10:1 20:0 10:1 20:1 10:0 20:1"),
        format!("10:1 20:0 41:1 10:1 20:1 41:{weight} 10:0 20:1 41:1"),
    ] {
        assert!(
            samples(&chain(&format!("{knots} {rest}"))).all(|point| (point.length() - 1.0).abs() < 1e-14)
        );
    }
}

#[test]
fn a_periodic_spline_is_the_same_wrapped_or_not() {
    let (square, again) = ("10:0 20:0 10:6 20:0 10:6 20:6 10:0 20:6", "10:0 20:0 10:6 20:0 10:6 20:6");
    let knots = |count: usize| (0..count).map(|knot| format!("40:{knot} ")).collect::<String>();
    let wrapped = chain(&format!("0:SPLINE 70:3 71:3 {} {square} {again}", knots(11)));
    assert!(wrapped.closed && joints(&wrapped).iter().all(|joint| joint.jump < 1e-12));
    assert_near(ends(&wrapped), [xy(5., 1.); 2]);
    assert_eq!(chain(&format!("0:SPLINE 70:3 71:3 {} {square}", knots(5))).segments, wrapped.segments);
}

#[test]
fn fit_points_are_interpolated_with_their_tangents_or_as_a_loop() {
    let points = "11:0 21:0 11:1 21:2 11:2 21:-1 11:5 21:0";
    let natural = chain(&format!("0:SPLINE 71:3 {points}"));
    assert_eq!(natural.segments[2].start(), xy(2., -1.));
    assert!(natural.segments[0].frame(0.0).bend.length() < 1e-12);
    let steered = chain(&format!("0:SPLINE 71:3 12:0 22:7 {points}"));
    assert_near([steered.segments[0].points()[1]], [xy(0., 5.0_f64.sqrt() / 3.0)]);
    let round = chain(&format!("0:SPLINE 70:1 71:3 {points} 11:0 21:0"));
    assert!(round.closed && joints(&round).iter().filter(|joint| joint.jump < 1e-12).count() == 4);
}

#[test]
fn entities_are_linked_only_if_they_are_drawn_alike() {
    let pair = |extra: &str| {
        read(with_entities(&format!(
            "0:LINE 5:A 8:cut 10:0 20:0 11:1 21:0 0:LINE 5:B {extra} 10:1 20:1 11:1 21:0"
        )))
        .chains
    };
    let linked = pair("8:cut 62:256 6:ByLayer");
    assert_eq!((linked.len(), ends(&linked[0])), (1, [Point::ZERO, xy(1., 1.)]));
    assert_eq!(linked[0].meta.labels, [("layer", "cut".into()), ("id", "A".into()), ("id", "B".into())]);
    for extra in ["8:mark", "8:cut 62:1", "8:cut 6:DASHED", "8:cut 39:2"] {
        assert_eq!(pair(extra).len(), 2, "{extra}");
    }
}

#[test]
fn inserts_nest_turn_scale_and_repeat() {
    let blocks = "0:BLOCK 2:Tick 10:1 20:0 0:LINE 8:0 10:1 20:0 11:2 21:1 0:ENDBLK \
                  0:BLOCK 2:Pair 10:0 20:0 0:INSERT 8:0 2:TICK 10:0 20:5 41:-1 0:ENDBLK \
                  0:BLOCK 2:Unused 0:CIRCLE 10:0 20:0 40:1 0:ENDBLK";
    let inserts = "0:INSERT 8:marks 2:tick 10:10 20:0 41:2 42:3 43:0 50:90 70:2 71:2 44:7 45:4 \
                   0:INSERT 8:other 2:Pair 10:1 20:0 210:0 220:0 230:-1";
    let document = read(drawing(MODERN, blocks, inserts, ""));
    let starts = [xy(10., 0.), xy(10., 7.), xy(6., 0.), xy(6., 7.)];
    assert_eq!(document.chains.len(), 5);
    for (chain, start) in document.chains.iter().zip(starts) {
        assert_near(ends(chain), [start, start + xy(-3., 2.)]);
        assert_eq!(chain.meta.labels, [("layer", "marks".into())]);
    }
    let nested = &document.chains[4];
    assert_near(ends(nested), [xy(-1., 5.), xy(0., 6.)]);
    assert_eq!(nested.instance.unwrap().key, document.chains[0].instance.unwrap().key);
    let names: Vec<_> = document.lineage(nested.meta.group).map(|group| &group.name).collect();
    assert_eq!(names, ["Tick", "Pair"]);
}

#[test]
fn units_come_from_the_header_or_are_said_to_be_missing() {
    assert_eq!(read(drawing("9:$INSUNITS 70:1", "", "", "")).units, Some(Units::INCH));
    let (document, log) = try_read(drawing("9:$INSUNITS 70:0", "", "", "")).unwrap();
    assert!(document.units.is_none() && said(&log, "$INSUNITS"));
}

#[test]
fn layer_names_are_read_in_the_files_code_page() {
    for (page, spelt, name) in [
        ("ANSI_1251", &b"\xD0\xE5\xE7"[..], "Рез"),
        ("ANSI_932", b"\x90\x7D\x96\xCA", "図面"),
        ("ANSI_1252", b"R\xFCmpf\\U+03B1", "Rümpfα"),
        ("ANSI_1252", "Rümpf".as_bytes(), "Rümpf"),
    ] {
        let text = drawing(&format!("9:$DWGCODEPAGE 3:{page}"), "", "0:LINE 8:@ 10:0 20:0 11:1 21:0", "");
        let (before, after) = text.split_once('@').unwrap();
        let mut document = read([before.as_bytes(), spelt, after.as_bytes()].concat());
        assert_eq!(document.chains[0].meta.labels[0].1, name);
        document.chains[0].segments[0].points_mut()[1].x = 2.0;
        assert!(write_with(&document, &[]).0.windows(spelt.len()).any(|bytes| bytes == spelt));
    }
}

#[test]
fn line_ends_encodings_and_comments_change_nothing() {
    let text = format!("999\nby hand\n{}", with_entities("0:ARC 999:note 10:0 20:0 40:1.5 50:0 51:90"));
    let wide: Vec<_> = format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let variants = [
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace("1.5", "1,5"),
        format!("\n{text}\u{1A}"),
    ];
    for bytes in variants.map(String::into_bytes).into_iter().chain([wide]) {
        assert_eq!(format().recognise(&Input::new("in", bytes.clone())), Recognition::Certain);
        let document = read(&bytes);
        assert_eq!(document.chains, read(&text).chains);
        assert_eq!(write_with(&document, &[]).0, bytes);
    }
    assert_eq!(format().recognise(&Input::new("in", b"0\n1\n2\n3\n".to_vec())), Recognition::No);
}

#[test]
fn what_is_not_read_or_must_not_change_is_said() {
    let entities = "0:TEXT 1:a 0:TEXT 1:b 0:LINE 67:1 10:0 20:0 11:1 21:0 0:CIRCLE 10:0 20:0 40:0 \
                    0:INSERT 2:lost 0:LWPOLYLINE 43:0.5 10:0 20:0 10:1 20:0";
    let (document, log) = try_read(with_entities(entities)).unwrap();
    assert!(document.chains.len() == 1 && document.chains[0].locked.as_ref().unwrap().contains("width"));
    assert!(
        ["2 TEXT", "1 in paper space", "1 CIRCLE of no length", "no such block"]
            .iter()
            .all(|text| said(&log, text))
    );
}

#[test]
fn an_entity_and_its_duplicate_are_no_loop() {
    let arc = |angles: &str| format!("0:ARC 10:0 20:0 40:1 {angles} ");
    let closed =
        |entities: String| read(with_entities(&entities)).chains.iter().map(|c| c.closed).collect::<Vec<_>>();
    assert_eq!(closed(arc("50:0 51:180").repeat(2)), [false, false]);
    assert_eq!(closed(arc("50:0 51:180") + &arc("50:180 51:0")), [true]);
}
