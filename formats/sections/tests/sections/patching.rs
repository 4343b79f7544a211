//! Writing into the file that was read.

use fairline_model::arc::EllipticArc;
use fairline_model::{Transform, Units};

use super::layouts::{GHS, IBL, LAWGS, MASCARET, OFFSETS, PDSTRIP, airfoils};
use super::writing::stray;
use super::*;

/// Puts `chain` in the place of a section, as fitting does.
fn replace(document: &mut Document, index: usize, mut chain: Chain) {
    chain.meta = document.point_sets.remove(index).meta;
    document.chains.push(chain);
}

fn words(text: &str) -> Vec<&str> {
    text.split_whitespace().filter(|word| word.chars().all(char::is_alphabetic)).collect()
}

#[test]
fn an_unchanged_file_comes_back() {
    let others = [GHS, IBL, LAWGS, MASCARET, OFFSETS, PDSTRIP, xsec::VERSION_1].map(String::from);
    for text in airfoils().into_iter().map(|(_, text)| text).chain(others) {
        assert_eq!(write(&read(&text).0, "out.txt"), text);
    }
}

#[test]
fn a_fitted_airfoil_keeps_its_layout_and_its_words() {
    let curve = foil_curve(0.002);
    for (layout, text) in airfoils() {
        for flags in [&[][..], &[("points", "40")]] {
            let (mut document, _) = read(&text);
            replace(&mut document, 0, curve.clone());
            let (written, log) = write_with(&document, "sections", "out.txt", flags);
            let (again, read_log) = read(&written);
            let set = &again.point_sets[0];
            assert!(
                again.point_sets.len() == 1 && !read_log.contains("Warning"),
                "{layout}: {read_log}\n{written}"
            );
            if layout.ends_with("columns") {
                assert_eq!(log.contains("fixes the number"), !flags.is_empty(), "{layout}");
                continue;
            }
            assert_eq!(words(&written), words(&text), "{layout}");
            assert!(
                stray(set, &curve) <= if flags.is_empty() { TOLERANCE } else { 2.0 * TOLERANCE },
                "{layout}\n{written}"
            );
            let keeps = |old: &Point| set.points.iter().any(|new| new.distance(*old) < 2e-5);
            assert!(
                if flags.is_empty() { foil(0.002).iter().all(keeps) } else { set.points.len() == 40 },
                "{layout}\n{written}"
            );
        }
    }
}

#[test]
fn a_closed_curve_starts_where_the_file_did() {
    let [upper, lower] = sides(0.0).map(|side| pairs(&side));
    for text in [format!("wing\n{}", pairs(&foil(0.0))), format!("wing\n11. 11.\n\n{upper}\n{lower}")] {
        let (mut document, _) = read(&text);
        let mut curve = foil_curve(0.0);
        curve.segments.rotate_left(1);
        replace(&mut document, 0, curve.clone());
        let (again, log) = read(&write(&document, "out.txt"));
        let set = &again.point_sets[0];
        assert!(
            set.closed && set.points[0] == Point::X && stray(set, &curve) <= TOLERANCE && log.is_empty(),
            "{log}"
        );
    }
}

#[test]
fn a_node_just_beside_the_first_point_does_not_take_its_row() {
    let (mut document, _) = read(&pairs(&looped(&ring(1.0, 0.0, 40))));
    let circle = EllipticArc::new(Point::ZERO, Point::X, Point::Y, 1.7 * TOLERANCE, TAU);
    replace(&mut document, 0, Chain::new(circle.segments(), true));
    let first = single(&write(&document, "out.txt")).points[0];
    assert!(first.distance(Point::X) < 0.1 * TOLERANCE, "{first}");
}

#[test]
fn a_moved_section_is_all_that_changes() {
    for text in [GHS, IBL, LAWGS, MASCARET, PDSTRIP, xsec::VERSION_1] {
        let (mut document, _) = read(text);
        document.point_sets[0] =
            document.point_sets[0].transformed(&Transform::from_translation(xy(0.0, 0.125)));
        let (written, log) = write_with(&document, "sections", "out.txt", &[]);
        assert_eq!((read(&written).0.point_sets, &*log), (document.point_sets, ""), "{written}");
        assert_eq!(words(&written), words(text));
        assert!(written.ends_with(&text[text.len() - 14..]), "{written}");
    }
}

#[test]
fn rows_keep_their_style_and_remarks() {
    let text = "Nr;x;y;Art\r\n1;0;0;a # start\r\n2;1,5;1;a\r\n# middle\r\n3;3;0;b\r\nEnde";
    let (mut document, _) = read(text);
    replace(&mut document, 0, Chain::polyline(&[xy(0., 0.), xy(1.5, 1.), xy(2.25, 1.), xy(3., 0.)], false));
    let expected = "Nr;x;y;Art\r\n1;0;0;a # start\r\n2;1,5;1;a\r\n3;2,25;1;a\r\n# middle\r\n4;3;0;b\r\nEnde";
    assert_eq!(write(&document, "out.txt"), expected);
}

#[test]
fn xsec_follows_stations_ends_units_and_sections_that_come_and_go() {
    let (mut document, _) = read(xsec::VERSION_1);
    document.point_sets[0] = document.point_sets[0].transformed(&Transform::from_translation(Point::Z));
    document.point_sets[0].closed = true;
    document.point_sets.remove(1);
    document.point_sets.push(PointSet::new(ring(1.0, 7.0, 5), false));
    document.units = Some(Units::INCH);
    let written = write(&document, "out.xsec");
    assert!(
        written.starts_with("# a comment\nunits in\nsection bow z=1 closed # name and station"),
        "{written}"
    );
    assert!(written.contains("# between rows") && written.contains("# or normal=..."));
    let shape = |set: &PointSet| (set.points.clone(), set.closed, set.breaks.clone());
    assert!(
        read(&written).0.point_sets.iter().map(shape).eq(document.point_sets.iter().map(shape)),
        "{written}"
    );
}

#[test]
fn what_a_layout_cannot_hold_is_written_anew_with_a_warning() {
    let (mut document, _) = read(&format!("wing\n{}", pairs(&foil(0.0))));
    document.point_sets[0] = document.point_sets[0].transformed(&Transform::from_rotation_x(0.5));
    let (written, log) = write_with(&document, "sections", "out.txt", &[]);
    assert!(log.contains("left its plane"), "{log}");
    assert_eq!(single(&written).points, document.point_sets[0].points);
}

#[test]
fn another_layout_is_written_anew() {
    let lednicer = &airfoils()[4].1;
    let (document, _) = read(lednicer);
    assert_eq!(&write_with(&document, "lednicer", "out.dat", &[]).0, lednicer);
    assert!(write(&document, "out.dat").starts_with("wing\n 1.0          0.002\n"));
    assert!(write(&document, "out.xsec").starts_with("section wing z=0\n1 0.002\n"));
}
