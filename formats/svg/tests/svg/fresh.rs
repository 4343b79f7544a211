use std::f64::consts::TAU;

use fairline_model::arc::EllipticArc;
use fairline_model::measure::{deviation, joints};
use fairline_model::{Chain, Document, Point, PointSet, Segment, Sheets, Transform, Units, Vector};

use crate::{TOLERANCE, read, write, write_as};

fn document(chains: Vec<Chain>) -> Document {
    let mut document = Document::default();
    document.chains = chains;
    document
}

fn attribute<'a>(text: &'a str, name: &str) -> &'a str {
    text.split_once(&format!(" {name}=\"")).unwrap().1.split('"').next().unwrap()
}

#[test]
fn a_new_file_has_true_size_and_a_visible_stroke_at_any_scale() {
    for (size, units) in [(1e-6, "m"), (1.0, "in"), (300.0, "mm"), (1e6, "0.01mm")] {
        let corners = [Point::ZERO, Point::new(4.0, 0.0, 0.0), Point::new(4.0, 3.0, 0.0)];
        let mut source = document(vec![Chain::polyline(&corners.map(|p| p * size), true)]);
        source.units = units.parse::<Units>().ok();
        let text = String::from_utf8(write_as(&source, "out.svg", 1e-3 * size).0).unwrap();
        let back = read(&text);
        assert_eq!(back.chains[0].segments, source.chains[0].segments);
        assert!(
            (back.units.unwrap().millimetres() / source.units.unwrap().millimetres() - 1.0).abs() < 1e-12
        );

        let numbers = |name| attribute(&text, name).split(' ').map(|n| n.parse::<f64>().unwrap() / size);
        let expected = [-0.1, -3.1, 4.2, 3.2, 0.01];
        let found = numbers("viewBox").chain(numbers("stroke-width"));
        assert!(found.zip(expected).all(|(a, b)| (a - b).abs() < 1e-3), "{text}");
    }
}

#[test]
fn ellipses_stay_arcs_and_g2() {
    for (ratio, turn, sweep) in [(1.0, 0.3, TAU), (0.5, 0.0, -TAU), (2.0, 0.0, 2.0), (0.02, 2.5, 5.0)] {
        let arc =
            EllipticArc::new(Point::new(7.0, 3.0, 0.0), Vector::X * 9.0, Vector::Y * 9.0 * ratio, 0.4, sweep);
        let chain =
            Chain::new(arc.segments(), sweep.abs() == TAU).transformed(&Transform::from_rotation_z(turn));
        let back = read(write(&document(vec![chain.clone()]))).chains.remove(0);
        assert!(back.segments.iter().all(|segment| segment.weights().is_some()));
        assert!(joints(&back).iter().all(|joint| joint.turn < 1e-4 && joint.jump < 2e-3));
        assert!(deviation(&back.segments, &chain.segments, 1e-6) < 2e-3 * TOLERANCE);
    }
}

#[test]
fn other_segments_are_drawn_within_the_tolerance() {
    let points =
        [(0.0, 0.0), (3.0, 9.0), (9.0, 1.0), (7.0, -4.0), (2.0, 2.0)].map(|(x, y)| Point::new(x, y, 0.0));
    let near_half_turn = Segment::new(&points[..3], Some(&[1.0, 0.02, 4.0]));
    let hyperbola = Segment::new(&points[..3], Some(&[1.0, 3.0, 1.0]));
    for (segment, notes) in [(near_half_turn, 0), (hyperbola, 1), (Segment::new(&points, None), 1)] {
        let segments = vec![segment.unwrap()];
        let (bytes, log) =
            write_as(&document(vec![Chain::new(segments.clone(), false)]), "out.svg", TOLERANCE);
        assert!(deviation(&read(bytes).chains[0].segments, &segments, 1e-4) < TOLERANCE);
        assert_eq!(log.len(), notes);
    }
}

#[test]
fn a_tilted_plane_curve_is_laid_flat() {
    let tilted = Chain::polyline(&[Point::ZERO, Point::new(3.0, 0.0, 4.0), Point::new(3.0, 12.0, 4.0)], true);
    assert!((read(write(&document(vec![tilted]))).chains[0].length() - 30.0).abs() < 1e-4);
}

#[test]
fn a_glyph_is_one_filled_path() {
    let ring = |size: f64| Chain::polyline(&[Point::ZERO, Point::X * size, Point::Y * size], true);
    let mut source = document(vec![ring(2.0), ring(1.0).reversed()]);
    let glyph = source.add_group("o", None);
    source.groups[glyph].labels.insert(Sheets::FILL.into(), "nonzero".into());
    source.chains.iter_mut().for_each(|chain| chain.meta.group = Some(glyph));
    assert!(write(&source).contains(r#"<path fill="black" stroke="none" d="M0 0H2L0 -2ZM0 0V-1L1 0Z"/>"#));
}

#[test]
fn names_stay_text_and_ids_stay_unique() {
    let names = ["rib", "rib", "rib-2", "<\"é&\t'>", "1"];
    let mut source = Document::default();
    let hull = source.add_group("hull & deck", None);
    for name in names {
        let mut set = PointSet::new(vec![Point::ZERO, Point::X], false);
        (set.meta.name, set.meta.group) = (Some(name.into()), Some(hull));
        source.point_sets.push(set);
    }
    let back = read(write(&source));
    assert!(back.chains.iter().map(|chain| chain.meta.name.as_deref().unwrap()).eq(names));
    let ids: std::collections::HashSet<_> = back.chains.iter().map(|chain| &chain.meta.labels[0].1).collect();
    assert_eq!((ids.len(), back.groups.len(), back.groups[0].name.as_str()), (5, 1, "hull & deck"));
}
