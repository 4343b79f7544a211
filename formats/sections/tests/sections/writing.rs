//! New files.

use fairline_model::measure::deviation;
use fairline_model::{Break, Units};
use proptest::prelude::*;

use super::*;

fn holding(chains: impl IntoIterator<Item = Chain>) -> Document {
    let mut document = Document::default();
    document.chains.extend(chains);
    document
}

/// How far the lines between the points are from `chain`, either way.
pub fn stray(set: &PointSet, chain: &Chain) -> f64 {
    deviation(&Chain::polyline(&set.points, set.closed).segments, &chain.segments, 1e-3 * TOLERANCE)
}

fn circle(z: f64) -> Chain {
    let corners =
        [(1., 0.), (1., 1.), (0., 1.), (-1., 1.), (-1., 0.), (-1., -1.), (0., -1.), (1., -1.), (1., 0.)];
    let points = corners.map(|(x, y)| Point::new(x, y, z));
    let quarter =
        |i: usize| Segment::new(&points[2 * i..2 * i + 3], Some(&[1.0, 0.5_f64.sqrt(), 1.0])).unwrap();
    Chain::new((0..4).map(quarter).collect(), true)
}

#[test]
fn every_layout_reads_back_within_the_tolerance() {
    for format in fairline_sections::formats() {
        for chain in [foil_curve(0.0), foil_curve(0.002), circle(0.0)] {
            let (info, document) = (format.info(), holding([chain.clone()]));
            let name = format!("a.{}", info.extensions[0]);
            let (text, log) = write_with(&document, info.name, &name, &[]);
            let (again, read_log) = try_read(&name, &text, &[]).unwrap();
            let [set] = &again.point_sets[..] else { panic!("one section expected in\n{text}") };
            assert!(stray(set, &chain) <= TOLERANCE && set.closed == chain.closed, "{text}");
            assert!(log.is_empty() && !read_log.contains("Warning"), "{log}{read_log}");
        }
    }
}

#[test]
fn a_circle_takes_few_more_points_than_the_least() {
    let least = std::f64::consts::PI / (1.0 - TOLERANCE).acos();
    let set = single(&write(&holding([circle(0.0)]), "a.txt"));
    assert!((set.points.len() as f64) < 1.5 * least, "{} against {least}", set.points.len());
    assert!(set.points.iter().all(|point| (point.length() - 1.0).abs() < 1e-3 * TOLERANCE));
}

#[test]
fn breaks_are_marked() {
    let set = single(&write(&holding([foil_curve(0.0)]), "a.xsec"));
    let nose = set.points.iter().position(|point| *point == Point::ZERO).unwrap();
    assert_eq!(set.breaks, [Break::corner(0), Break::smooth(nose)]);
    let triangle = Chain::polyline(&[xy(0., 0.), xy(4., 0.), xy(0., 3.)], true);
    assert_eq!(
        write(&holding([triangle.clone()]), "a.xsec"),
        "section z=0 closed\n0 0 corner\n4 0 corner\n0 3 corner\n"
    );
    assert_eq!(write(&holding([triangle]), "a.ibl").matches("begin curve").count(), 3);
}

#[test]
fn a_given_number_of_points_is_the_number_of_rows() {
    for (count, name) in
        [3, 4, 9, 50, 161].into_iter().flat_map(|count| [(count, "a.xsec"), (count + 1, "a.dat")])
    {
        for chain in [foil_curve(0.0), foil_curve(0.002), circle(0.0)] {
            let (text, _) =
                write_with(&holding([chain]), "sections", name, &[("points", &count.to_string())]);
            assert_eq!(text.lines().count(), count + 1, "{text}");
        }
    }
    assert!(try_write(&holding([circle(0.0)]), "xsec", "a", &[("points", "1")]).is_err());
}

#[test]
fn an_airfoil_starts_at_its_tail_and_runs_over_the_top() {
    let mut chain = foil_curve(0.0).reversed();
    chain.segments.rotate_left(1);
    let set = single(&write(&holding([chain]), "a.dat"));
    assert!(set.points[0] == Point::X && set.points[1].y > 0.0);
    assert!(try_write(&holding([circle(0.0), circle(1.0)]), "selig", "a.dat", &[]).is_err());
}

#[test]
fn stacks_keep_their_sections_and_names_stay_text() {
    let mut document = holding([circle(0.0), circle(0.01), circle(0.02)]);
    for (chain, name) in document.chains.iter_mut().zip(["=1+1\n5 5 5", "closed", "a, \"b\" # c"]) {
        chain.meta.name = Some(name.into());
    }
    document.units = Some(Units::INCH);
    for name in ["a.xsec", "a.csv", "a.tsv", "a.txt", "a.dat", "a.crv", "a.ibl"] {
        let (text, log) = write_with(&document, "sections", name, &[]);
        let (again, _) = try_read(name, &text, &[]).unwrap();
        assert_eq!(again.point_sets.len(), 3, "{text}");
        assert!(
            again.point_sets.iter().zip(&document.chains).all(|(set, chain)| stray(set, chain) <= TOLERANCE)
        );
        assert!((again.units == document.units) != log.contains("in in"), "{name}: {log}");
        assert!(!text.contains("\n=") && !text.contains("\n\"="));
    }
    let (again, _) = read(&write(&document, "a.xsec"));
    assert!(
        again.point_sets.iter().zip(&document.chains).all(|(set, chain)| set.meta.name == chain.meta.name)
    );
    let (output, _) = try_write(&document, "sections", "out/blade.sldcrv", &[]).unwrap();
    assert_eq!(output.companions.keys().collect::<Vec<_>>(), ["blade-2.sldcrv", "blade-3.sldcrv"]);
}

#[test]
fn a_table_whose_x_counts_up_is_not_read_back_as_indexed() {
    let mut document = Document::default();
    document
        .point_sets
        .push(PointSet::new((0..5).map(|i| Point::new(i.into(), 0.5, f64::from(i * i))).collect(), false));
    for name in ["a.txt", "a.csv", "a.sldcrv", "a.crv", "a.xsec"] {
        let (again, _) = try_read(name, write(&document, name), &[]).unwrap();
        assert_eq!(again.point_sets[0].points, document.point_sets[0].points, "{name}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(48))]

    #[test]
    fn any_chain_is_sampled_within_the_tolerance(xyz in prop::array::uniform7([-2.0..2.0, -2.0..2.0, -2.0..2.0])) {
        let p = xyz.map(Point::from);
        let chain = Chain::new(vec![Segment::cubic([p[0], p[1], p[2], p[3]]), Segment::cubic([p[3], p[4], p[5], p[6]])], false);
        let set = single(&write(&holding([chain.clone()]), "a.xsec"));
        prop_assert!(stray(&set, &chain) <= TOLERANCE);
    }
}
