//! New files.

use fairline_model::arc::EllipticArc;
use fairline_model::interpolate::{Ends, spline};
use fairline_model::measure::joints;
use fairline_model::{Transform, Units};

use super::*;

fn document(chains: &[Chain]) -> Document {
    let mut document = Document::default();
    document.chains = chains.to_vec();
    document
}

fn arc(y: f64, sweep: f64) -> Chain {
    Chain::new(
        EllipticArc::new(xy(1., 2.), 3.0 * Point::X, y * Point::Y, 0.4, sweep).segments(),
        sweep.abs() > 7.0,
    )
}

fn with_chord(mut chain: Chain) -> Chain {
    let [start, end] = ends(&chain);
    chain.segments.push(Segment::line(end, start));
    chain.closed = true;
    chain
}

fn wave(height: f64) -> Chain {
    let points = [xy(0., 0.), xy(1., 3.), Point::new(4., 4., height), xy(7., 1.), xy(12., 2.)];
    let cubics = spline(&points, &[3., 1., 2., 5.], Ends::Open(None, None)).unwrap();
    Chain::new(cubics.into_iter().map(Segment::cubic).collect(), false)
}

#[test]
fn each_chain_becomes_the_plainest_entity_that_holds_it() {
    let tilt = Transform::from_translation(Point::splat(40.0))
        * Transform::from_axis_angle(Point::new(0.6, 0.0, 0.8), 2.5);
    for (chain, kind) in [
        (Chain::polyline(&[Point::X, Point::Z], false), "LINE"),
        (arc(3.0, 5.0), "ARC"),
        (arc(3.0, -2.0), "ARC"),
        (arc(3.0, 9.0), "CIRCLE"),
        (arc(5.0, 4.0), "ELLIPSE"),
        (arc(-1.0, 9.0), "ELLIPSE"),
        (with_chord(arc(3.0, -6.0)), "LWPOLYLINE"),
        (with_chord(arc(3.0, 2.0)), "LWPOLYLINE"),
        (
            Chain::polyline(&[Point::ZERO, Point::X, Point::Y, Point::Z], true),
            "POLYLINE VERTEX VERTEX VERTEX VERTEX SEQEND",
        ),
        (with_chord(arc(1.0, 4.0)), "SPLINE"),
        (wave(2.0), "SPLINE"),
    ] {
        for chain in [chain.transformed(&tilt), chain] {
            let text = write(&document(std::slice::from_ref(&chain)));
            assert_eq!(kinds(&text), kind);
            assert_same_curves(&read(text).chains, &[chain]);
        }
    }
}

#[test]
fn a_c2_run_has_single_knots_and_stays_g2() {
    let text = write(&document(&[wave(2.0)]));
    assert!(words(&text).contains("71:3 72:11 73:7"));
    assert!(joints(&read(text).chains[0]).iter().all(|joint| joint.jump < 1e-9));
}

#[test]
fn on_request_lines_and_arcs_are_entities_of_their_own() {
    let mut chain = wave(0.0);
    chain.segments.extend(EllipticArc::new(xy(12., 0.), 2.0 * Point::Y, 2.0 * Point::X, 0.0, 3.0).segments());
    let chain = with_chord(chain);
    let (bytes, _) = write_with(&document(std::slice::from_ref(&chain)), &[("dxf-pieces", "true")]);
    assert_eq!(kinds(&bytes), "SPLINE ARC LINE");
    assert_same_curves(&read(bytes).chains, &[chain]);
}

#[test]
fn r12_gets_tangent_arcs_and_says_so() {
    for chain in [wave(0.0), arc(1.0, 9.0), wave(2.0)] {
        let (bytes, log) = write_with(&document(std::slice::from_ref(&chain)), &[("dxf-version", "r12")]);
        assert!(
            kinds(&bytes).starts_with("POLYLINE")
                && !words(&bytes).contains("AcDb")
                && said(&log, "R12 has no SPLINE")
        );
        let written = read(bytes).chains.remove(0);
        assert!(deviation(&written.segments, &chain.segments, 1e-4 * TOLERANCE) <= 1e-3 * TOLERANCE);
        assert!(chain.bounds().extent().z > 0.0 || joints(&written).iter().all(|joint| joint.turn < 1e-6));
    }
}

#[test]
fn names_and_layers_stay_text() {
    let mut chain = wave(0.0);
    chain.meta.name = Some("rib\n0\nEOF é".into());
    chain.meta.labels.push(("layer", "Schnitt/ä\r".into()));
    let meta = read(write(&document(std::slice::from_ref(&chain)))).chains.remove(0).meta;
    assert_eq!((meta.name, meta.labels[0].1.as_str()), (chain.meta.name, "Schnitt_ä"));
}

#[test]
fn units_are_stated_or_converted() {
    let mut document = document(&[Chain::polyline(&[Point::ZERO, xy(96., 0.)], false)]);
    for (given, written, length) in [("in", Units::INCH, 96.0), ("px", Units::MM, 25.4)] {
        document.units = given.parse().ok();
        let back = read(write(&document));
        assert!(back.units == Some(written) && (back.chains[0].length() - length).abs() < 1e-12);
    }
}

#[test]
fn a_degree_that_receivers_refuse_is_lowered_and_said() {
    let chain = Chain::new(vec![wave(0.0).segments[1].elevated(14)], false);
    let (bytes, log) = write_with(&document(std::slice::from_ref(&chain)), &[]);
    assert!(words(&bytes).contains("71:3") && said(&log, "degree"));
    assert_same_curves(&read(bytes).chains, &[chain]);
}

#[test]
fn flat_arcs_and_those_far_from_the_origin_stay_circular() {
    for (entity, kind) in [
        ("0:LWPOLYLINE 10:0.1 20:0 42:0.00002 10:30 20:7 42:-0.001 10:60 20:0", "LWPOLYLINE"),
        ("0:ARC 10:512345.678 20:5412345.678 40:0.01 50:10 51:200", "ARC"),
        ("0:CIRCLE 10:512345.678 20:5412345.678 40:0.01", "CIRCLE"),
    ] {
        let chains = [chain(entity)];
        let text = write(&document(&chains));
        assert_eq!(kinds(&text), kind);
        assert_same_curves(&read(text).chains, &chains);
    }
}
