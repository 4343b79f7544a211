use super::*;
use crate::{Arguments, Chain, PointSet, Tolerance};

const TRIANGLE: [Point; 3] = [Point::ZERO, Point::new(4.0, 0.0, 0.0), Point::new(4.0, 3.0, 0.0)];

fn triangle(placement: Transform) -> Chain {
    Chain::polyline(&TRIANGLE, true).transformed(&placement)
}

fn lay(chains: Vec<Chain>, view: Option<&str>) -> Result<(Vec<Chain>, Log)> {
    let mut options = WriteOptions::new("out", Tolerance::Absolute(1e-3));
    options.arguments = Arguments::parse(&[VIEW], view.map(|view| ("view", view)))?;
    let (document, mut log) = (Document { chains, ..Document::default() }, Log::new());
    Ok((lay_flat(&document, &options, &mut log)?.into_owned().chains, log))
}

#[test]
fn a_tilted_curve_keeps_its_size_far_from_the_origin() {
    for angle in [0.01, 0.7, 1.6, 3.0] {
        let tilt = Transform::from_axis_angle(Vector::new(1.0, 2.0, 2.0) / 3.0, angle);
        let (flat, log) =
            lay(vec![triangle(Transform::from_translation(Vector::splat(1e4)) * tilt)], None).unwrap();
        assert!((flat[0].length() - 12.0).abs() < 1e-9);
        assert_eq!((flat[0].bounds().min.z, flat[0].bounds().max.z), (0.0, 0.0));
        assert_eq!(log[0].kind, DiagnosticKind::Assumed);
    }
}

#[test]
fn coordinate_planes_keep_their_numbers() {
    let in_xz = TRIANGLE.map(|p| Point::new(p.x, 7.0, p.y));
    let in_yz = TRIANGLE.map(|p| Point::new(7.0, p.x, p.y));
    for points in [in_xz, in_yz, TRIANGLE.map(|p| p.with_z(7.0))] {
        let (flat, _) = lay(vec![Chain::polyline(&points, true)], None).unwrap();
        assert_eq!(flat[0], triangle(Transform::IDENTITY));
    }
}

#[test]
fn a_stack_stays_aligned_and_other_planes_are_set_apart() {
    let raised = triangle(Transform::from_translation(Vector::new(1.0, 0.0, 5.0)));
    let (flat, log) = lay(vec![triangle(Transform::IDENTITY), raised], None).unwrap();
    assert_eq!((flat[1].segments[0].start(), log[0].kind), (Point::X, DiagnosticKind::Lost));

    let (flat, _) =
        lay(vec![triangle(Transform::IDENTITY), triangle(Transform::from_rotation_x(1.0))], None).unwrap();
    assert!(flat.iter().all(|chain| (chain.length() - 12.0).abs() < 1e-12));
    assert!(flat[0].bounds().max.x < flat[1].bounds().min.x);
}

#[test]
fn a_twisted_curve_needs_a_view() {
    let twisted = Chain::polyline(&[Point::ZERO, Point::X, Point::new(1.0, 1.0, 0.0), Point::ONE], false);
    assert!(lay(vec![twisted.clone()], None).unwrap_err().to_string().contains("--view"));
    assert!(lay(vec![twisted.clone()], Some("0,0,0")).is_err());
    for view in ["front", "0, -2, 0"] {
        let (flat, _) = lay(vec![twisted.clone()], Some(view)).unwrap();
        assert_eq!((flat[0].segments[2].end(), flat[0].length()), (Point::new(1.0, 1.0, 0.0), 2.0));
    }
}

#[test]
fn noise_within_the_tolerance_is_still_planar() {
    let tilt = Transform::from_rotation_y(0.5);
    let point = |i: i32| {
        let (sin, cos) = (0.1 * f64::from(i)).sin_cos();
        tilt.transform_point3(Point::new(cos, 0.1 * sin, if i % 2 == 0 { 8e-4 } else { -8e-4 }))
    };
    let set = PointSet::new((0..63).map(point).collect(), true);
    let document = Document { point_sets: vec![set], ..Document::default() };
    let options = WriteOptions::new("out", Tolerance::Absolute(1e-3));
    let flat = lay_flat(&document, &options, &mut Log::new()).unwrap();
    assert!((flat.bounds().extent() - Vector::new(2.0, 0.2, 0.0)).length() < 2e-3);
}
