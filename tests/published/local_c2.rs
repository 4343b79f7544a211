//! Roach and Forrest's task 1.

use super::*;

const COPLANAR: [[f64; 3]; 7] = [
    [-1.39545, 0.76603, 1.58301],
    [-0.71244, 1.63205, 1.76603],
    [0.13878, 2.48076, 1.84038],
    [0.88660, 2.67128, 1.53564],
    [2.00833, 2.95707, 1.07853],
    [3.09808, 1.63205, -0.43397],
    [3.08109, 0.07321, -1.46340],
];
const AXIS_ORDERS: [[usize; 3]; 6] = [[0, 1, 2], [1, 2, 0], [2, 0, 1], [0, 2, 1], [2, 1, 0], [1, 0, 2]];

fn permuted(row: [f64; 3], order: [usize; 3]) -> Point {
    Point::from_array(order.map(|axis| row[axis]))
}

#[test]
fn tables_one_and_two_hold_for_every_order_of_the_axes() {
    for order in AXIS_ORDERS {
        let before = COPLANAR.map(|row| permuted(row, order));
        let ratios = second_difference_ratios(&joints_of(&cubics(&before))[0]);
        assert_near(ratios, permuted([3.2333, 0.4086, 0.3592], order), 1e-4);

        let after = Staged::chain(&cubics(&before), "local-c2");
        assert_near(second_difference_ratios(&after.joints()[0]), Point::splat(0.4444), 2e-4);
        assert_near(after.segments()[1].start(), permuted([0.74326, 2.66856, 1.61659], order), 1e-5);
        assert_eq!(after.segments()[0].points()[..2], before[..2]);
        assert_eq!(after.segments()[1].points()[2..], before[5..]);
    }
}

#[test]
fn table_three_holds_for_every_order_of_the_axes() {
    for order in AXIS_ORDERS {
        let mut before = COPLANAR.map(|row| permuted(row, order));
        before[0] = permuted([-1.04904, 0.36603, 2.18301], order);
        let after = Staged::chain(&cubics(&before), "local-c2");
        assert_near(
            second_difference_ratios(&after.joints()[0]),
            permuted([0.3963, 0.3996, 0.3904], order),
            1e-4,
        );
        assert_near(after.segments()[1].start(), permuted([0.91825, 2.67968, 1.51949], order), 1e-5);
        after.run.says("joint 1").says("gap of 0.137");
    }
}

#[test]
fn curvature_at_a_far_end_is_not_kept() {
    let before = cubics(&points(&COPLANAR));
    let curvature = |segments: &[Segment]| segments[0].frame(0.0).bend.length();
    assert!((curvature(&before.segments) - 0.1002).abs() < 1e-4);
    assert!((curvature(Staged::chain(&before, "local-c2").segments()) - 0.0131).abs() < 1e-4);
}

fn three_arches() -> Vec<Point> {
    let rows = [
        [0., 0.],
        [0., 2.],
        [1., 4.],
        [3., 4.],
        [5., 4.],
        [7., 2.5],
        [7., 0.],
        [7., -2.],
        [5.5, -4.],
        [3., -4.],
    ];
    points(&rows)
}

#[test]
fn it_works_in_each_coordinate_plane_and_on_a_chosen_joint() {
    for order in AXIS_ORDERS {
        let before =
            cubics(&three_arches().iter().map(|p| permuted(p.to_array(), order)).collect::<Vec<_>>());
        let after = Staged::chain(&before, "local-c2:joint=2");
        assert_eq!(after.segments()[0], before.segments[0]);
        assert!(joints_of(&before)[1]["g2"] == false && after.joints()[1]["c2"] == true);
    }
}

#[test]
fn it_says_when_one_joint_undoes_another() {
    Staged::chain(&cubics(&three_arches()), "local-c2").run.says("joint 1").says("undid");
}

#[test]
fn a_move_beyond_a_given_tolerance_is_refused() {
    assert_left_alone(&cubics(&points(&COPLANAR)), "local-c2 --tolerance 0.001", &["times the tolerance"]);
}

#[test]
fn degenerate_joints_are_left_and_named() {
    let parallel = [[0., 0.], [1., 2.], [2., 3.], [3., 3.], [4., 3.], [5., 1.], [6., -3.]];
    assert_left_alone(&cubics(&points(&parallel)), "local-c2", &["joint 1 at (3, 3)", "parallel"]);
    let after_line = [[0., 3.], [1., 3.], [2., 3.], [3., 3.], [4., 3.], [5., 1.], [5., -3.]];
    assert_left_alone(&cubics(&points(&after_line)), "local-c2", &["joint 1", "zero"]);
    let retracted = [[0., 0.], [1., 3.], [3., 3.], [3., 3.], [4., 3.], [5., 1.], [5., -3.]];
    assert_left_alone(&cubics(&points(&retracted)), "local-c2", &["joint 1", "retracted"]);
    let reversing = [[0., 0.], [1., 2.], [2.1, 3.], [3., 3.], [4., 3.], [9., 1.], [14., -3.]];
    assert_left_alone(&cubics(&points(&reversing)), "local-c2", &["joint 1", "reverse"]);
    assert_left_alone(&cubics(&three_arches()), "local-c2:joint=3", &["none of the chosen joints"]);
    assert_left_alone(&cubics(&points(&parallel[..4])), "local-c2", &["chain 1", "one segment"]);
}
