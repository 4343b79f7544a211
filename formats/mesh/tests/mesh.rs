//! Meshes of solids are closed, face outwards and keep the tolerance.

use std::collections::HashMap;
use std::f64::consts::{PI, TAU};

use fairline_model::arc::EllipticArc;
use fairline_model::surface::farthest_of_points;
use fairline_model::{Chain, Document, Log, Point, PointSet, Result, Tolerance, Vector, WriteOptions};
use fairline_surfaces::{LoftMode, LoftOptions, Section, SweepOptions, loft, props, sweep};

const TOLERANCE: f64 = 2e-3;

fn write(format: &str, document: &Document, tolerance: f64, log: &mut Log) -> Result<Vec<u8>> {
    let format = fairline_mesh::formats().into_iter().find(|known| known.info().name == format).unwrap();
    let output = format.write(document, &WriteOptions::new("part", Tolerance::Absolute(tolerance)), log)?;
    Ok(output.content.bytes()?.to_vec())
}

fn stl_triangles(bytes: &[u8]) -> Vec<[Point; 3]> {
    let count = u32::from_le_bytes(bytes[80..84].try_into().unwrap());
    assert_eq!(bytes.len(), 84 + 50 * count as usize);
    let number = |bytes: &[u8]| f64::from(f32::from_le_bytes(bytes[..4].try_into().unwrap()));
    let point = |bytes: &[u8]| Point::from([0, 4, 8].map(|at| number(&bytes[at..])));
    bytes[84..].chunks(50).map(|facet| [12, 24, 36].map(|at| point(&facet[at..]))).collect()
}

fn obj_triangles(bytes: &[u8]) -> Vec<[Point; 3]> {
    let rows = |key: &'static str| {
        let lines = str::from_utf8(bytes).unwrap().lines().filter_map(move |line| line.strip_prefix(key));
        lines.map(|line| line.split(' ').map(|word| word.parse().unwrap()).collect::<Vec<f64>>())
    };
    let points: Vec<_> = rows("v ").map(|row| Point::from_slice(&row)).collect();
    rows("f ").map(|row| [0, 1, 2].map(|at| points[row[at] as usize - 1])).collect()
}

#[track_caller]
fn assert_sound(solid: &Document) {
    let exact = props(solid, Tolerance::Absolute(TOLERANCE), &mut Log::new()).total;
    let mut log = Log::new();
    let mut bytes = |format: &str| write(format, solid, TOLERANCE, &mut log).unwrap();
    for triangles in [stl_triangles(&bytes("stl")), obj_triangles(&bytes("obj"))] {
        let mut edges = HashMap::new();
        for [a, b, c] in triangles.iter().map(|corners| corners.map(|p| p.to_array().map(f64::to_bits))) {
            [(a, b), (b, c), (c, a)].into_iter().for_each(|edge| *edges.entry(edge).or_insert(0) += 1);
        }
        assert!(edges.iter().all(|(&(a, b), count)| *count == 1 && edges.contains_key(&(b, a))));
        let volume: f64 = triangles.iter().map(|[a, b, c]| a.dot(b.cross(*c)) / 6.0).sum();
        assert!((volume - exact.volume.amount()).abs() <= TOLERANCE * exact.surface.amount());
        let probes = triangles.iter().step_by(7).flat_map(|&[a, b, c]| [(a + b + c) / 3.0, a.midpoint(c)]);
        let stray = farthest_of_points(&probes.collect::<Vec<_>>(), &solid.surfaces, TOLERANCE / 100.0);
        assert!(stray <= TOLERANCE, "{stray}");
    }
    assert_eq!(log, []);
}

fn circle(radius: f64, z: f64) -> Chain {
    Chain::new(
        EllipticArc::new(Vector::Z * z, Vector::X * radius, Vector::Y * radius, 0.0, TAU).segments(),
        true,
    )
}

fn lofted(sections: Vec<Section>, mode: LoftMode, cap: bool) -> Document {
    let mut options = LoftOptions::new(Tolerance::Absolute(TOLERANCE));
    (options.mode, options.cap) = (mode, cap);
    loft(sections, &options, &mut Log::new()).unwrap().document
}

fn swept(profile: Vec<Chain>, path: Chain) -> Document {
    let [mut shape, mut along] = [Document::default(), Document::default()];
    (shape.chains, along.chains) = (profile, vec![path]);
    let mut options = SweepOptions::new(Tolerance::Absolute(TOLERANCE));
    options.cap = true;
    sweep(&shape, &along, &options, &mut Log::new()).unwrap()
}

#[test]
fn rings_poles_holes_and_mitres_are_closed() {
    assert_sound(&swept(vec![circle(0.5, 0.0)], circle(1.5, 0.0)));
    let elbow = Chain::polyline(&[Point::ZERO, Point::Z * 3.0, Point::new(3.0, 0.0, 3.0)], false);
    assert_sound(&swept(vec![circle(1.0, 0.0), circle(0.7, 0.0)], elbow));
    let square = [(1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0), (1.0, -1.0)].map(|(x, y)| Point::new(x, y, 0.0));
    let tip = PointSet::new(vec![Point::Z * 3.0], false);
    let spire = vec![Chain::polyline(&square, true).into(), circle(1.0, 2.0).into(), tip.into()];
    assert_sound(&lofted(spire, LoftMode::Smooth, true));
}

#[test]
fn a_trailing_edge_that_narrows_to_nothing_is_closed() {
    let rib = |gap: f64, z: f64| {
        let point =
            |a: f64| Point::new(a.cos().powi(2), 0.1 * (2.0 * a).sin() * a.sin() + gap * a.cos().powi(3), z);
        PointSet::new((0..=60).map(|i| point(PI * f64::from(i) / 60.0)).collect(), false).into()
    };
    for mode in [LoftMode::Smooth, LoftMode::Ruled, LoftMode::Blend(vec![0.0, 0.0, 0.0, 1.0, 1.0, 1.0])] {
        assert_sound(&lofted(vec![rib(1e-3, 0.0), rib(0.0, 1.0), rib(0.0, 2.0), rib(4e-4, 4.0)], mode, true));
    }
}

#[test]
fn sheets_that_face_inwards_are_turned() {
    let mut can = lofted(vec![circle(1.0, 0.0).into(), circle(1.0, 1.0).into()], LoftMode::Ruled, true);
    can.surfaces[0] = can.surfaces[0].flipped();
    assert_sound(&can);
}

#[test]
fn what_gives_no_closed_mesh_says_so() {
    let tube = lofted(vec![circle(1.0, 0.0).into(), circle(1.0, 1.0).into()], LoftMode::Ruled, false);
    let mut log = Log::new();
    write("stl", &tube, TOLERANCE, &mut log).unwrap();
    assert!(log[0].cause.contains("not watertight"));
    let torus = swept(vec![circle(0.5, 0.0)], circle(1.5, 0.0));
    assert!(write("obj", &torus, 1e-12, &mut log).unwrap_err().cause.contains("the limit is"));
    assert!(
        write("stl", &Document::default(), TOLERANCE, &mut log).unwrap_err().cause.contains("there are none")
    );
}
