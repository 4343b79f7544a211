//! Roach and Forrest's task 2, and the weighted Bezier spline.

use nalgebra::DMatrix;

use super::*;

/// A chain in space with a corner at each joint, and chords of very different lengths.
fn rough_chain(count: usize, closed: bool) -> Chain {
    let point = |i: usize| {
        let s = (i % (3 * count + usize::from(!closed))) as f64;
        Point::new(s + 2.5 * (0.9 * s).sin(), 3.0 * (0.7 * s + 1.0).sin(), (0.05 * s * s).cos())
    };
    let mut chain = cubics(&(0..=3 * count).map(point).collect::<Vec<_>>());
    chain.closed = closed;
    chain
}

/// The handles, two for each segment, from the conditions as the sources state them.
fn dense_handles(chain: &Chain, chord_knots: bool, natural: bool) -> Vec<Point> {
    let (segments, count) = (&chain.segments, chain.segments.len());
    let span = |i: usize| if chord_knots { segments[i].start().distance(segments[i].end()) } else { 1.0 };
    let mut rows: Vec<(Vec<(usize, f64)>, Point)> = Vec::new();
    for (after, segment) in segments.iter().enumerate().skip(usize::from(!chain.closed)) {
        let before = (after + count - 1) % count;
        let (a, b, node) = (1.0 / span(before), 1.0 / span(after), segment.start());
        rows.push((vec![(2 * before + 1, a), (2 * after, b)], (a + b) * node));
        let (a, b) = (a * a, b * b);
        let second =
            vec![(2 * before, a), (2 * before + 1, -2.0 * a), (2 * after, 2.0 * b), (2 * after + 1, -b)];
        rows.push((second, (b - a) * node));
    }
    let (first, last, end) = (segments[0].points(), segments[count - 1].points(), 2 * count - 1);
    match (chain.closed, natural) {
        (true, _) => {}
        (_, true) => {
            rows.extend([(vec![(0, 2.0), (1, -1.0)], first[0]), (vec![(end, 2.0), (end - 1, -1.0)], last[3])])
        }
        (_, false) => rows.extend([(vec![(0, 1.0)], first[1]), (vec![(end, 1.0)], last[2])]),
    }
    let mut matrix = DMatrix::zeros(2 * count, 2 * count);
    for (row, (terms, _)) in rows.iter().enumerate() {
        terms.iter().for_each(|(column, value)| matrix[(row, *column)] += value);
    }
    let solved = matrix.lu().solve(&DMatrix::from_fn(2 * count, 3, |row, axis| rows[row].1[axis])).unwrap();
    solved.row_iter().map(|row| Point::new(row[0], row[1], row[2])).collect()
}

#[test]
fn every_combination_of_options_agrees_with_a_dense_solve() {
    for (count, closed) in [(2, false), (3, false), (3, true), (4, true), (40, false), (40, true)] {
        for (knots, ends) in
            [("chord", "slopes"), ("chord", "natural"), ("uniform", "slopes"), ("uniform", "natural")]
        {
            let before = rough_chain(count, closed);
            let after =
                Staged::chain(&before, &format!("spline:knots={knots},ends={ends} --corner-angle 180"));
            let expected = dense_handles(&before, knots == "chord", ends == "natural");
            assert_eq!((after.segments().len(), after.chains[0].closed), (count, closed));
            for ((new, old), handles) in after.segments().iter().zip(&before.segments).zip(expected.chunks(2))
            {
                assert_eq!((new.start(), new.end()), (old.start(), old.end()));
                assert_near(new.points()[1], handles[0], 1e-10);
                assert_near(new.points()[2], handles[1], 1e-10);
            }
            assert!(after.joints().iter().all(|joint| joint["c2"] == true));
        }
    }
}

#[test]
fn every_ratio_becomes_one_as_in_table_five() {
    let before = rough_chain(5, false);
    assert!(
        joints_of(&before).iter().all(|joint| !second_difference_ratios(joint).abs_diff_eq(Point::ONE, 0.01))
    );
    let joints = Staged::chain(&before, "spline:knots=uniform,ends=slopes --corner-angle 180").joints();
    assert_eq!(joints.len(), 4);
    joints.iter().for_each(|joint| assert_near(second_difference_ratios(joint), Point::ONE, 1e-10));
}

#[test]
fn a_corner_stays_and_a_run_may_pass_the_seam() {
    let rows =
        [[0., 2.], [-1., 2.], [-2., 1.], [-2., 0.], [-2., -1.], [-1., -3.], [0., -4.], [1., -3.], [2., -1.5]];
    let mut drop = cubics(&points(&[&rows[..], &[[2., 0.], [2., 1.], [1.5, 2.], [0., 2.]]].concat()));
    drop.closed = true;
    let after = Staged::chain(&drop, "spline");
    let smooth: Vec<_> = after.joints().iter().map(|joint| joint["c2"] == true).collect();
    assert_eq!(smooth, [true, true, false, true]);
    assert_near(after.segments()[2].points()[1], drop.segments[2].points()[1], 1e-14);
}

#[test]
fn it_passes_through_the_points_of_a_section() {
    let after = Staged::sections("0 0 tangent=0,1\n1 2\n3 3\n6 2 corner\n7 4\n9 5\n12 4\n", "spline");
    assert_eq!(after.segments().len(), 6);
    assert_near(after.segments()[0].frame(0.0).tangent, Point::Y, 1e-14);
    assert!(after.segments()[5].frame(1.0).bend.length() < 1e-14);
    let smooth: Vec<_> = after.joints().iter().map(|joint| joint["c2"] == true).collect();
    assert_eq!(smooth, [true, true, false, true, true]);
}

#[test]
fn degenerate_chains_are_left_and_named() {
    let repeated = Chain::polyline(&points(&[[0., 0.], [1., 1.], [1., 1.], [2., 0.]]), false);
    assert_left_alone(&repeated, "spline --corner-angle 180", &["joint 1 at (1, 1)", "coincides"]);
    assert_left_alone(&rough_chain(1, false), "spline:ends=natural", &["chain 1", "one segment"]);
    assert_left_alone(&rough_chain(2, true), "spline --corner-angle 180", &["too few points"]);
    let zigzag = Chain::polyline(&points(&[[0., 0.], [1., 1.], [2., 0.]]), false);
    assert_left_alone(&zigzag, "spline", &["--corner-angle 180"]);
}
