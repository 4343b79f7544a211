//! Schwing and Spangler's fit of a stack of sections.

use std::f64::consts::{PI, TAU};

use nalgebra::{DMatrix, DVector};

use super::*;

/// A section's points, cut at its breaks.
type Pieces = Vec<Vec<Point>>;

/// Three unlike sections with unlike numbers of points. `warp` takes them out of their planes.
fn stack(closed: bool, warp: f64) -> Vec<Pieces> {
    let breaks = if closed { [0.0, 1.9, 4.0, TAU] } else { [0.3, 1.2, 2.1, PI] };
    let section = |j: usize| {
        let size = j as f64;
        let point = |angle: f64| {
            let (a, radius) = (angle % TAU, 3.0 + size + 0.2 * size * (2.0 * (angle % TAU)).sin());
            Point::new(
                radius * a.cos(),
                (1.0 + 0.3 * size) * 2.0 * a.sin(),
                10.0 * size + warp * (a + size).sin(),
            )
        };
        let piece = |k: usize| {
            let (steps, from, to) = (4 + j + 2 * k, breaks[k], breaks[k + 1]);
            (0..steps)
                .map(|i| point(from + (to - from) * i as f64 / steps as f64))
                .chain([point(to)])
                .collect()
        };
        (0..3).map(piece).collect()
    };
    (0..3).map(section).collect()
}

fn text(stack: &[Pieces], closed: bool) -> String {
    let mut text = String::new();
    for (j, pieces) in stack.iter().enumerate() {
        text += &format!("section s{j} {}\n", if closed { "closed" } else { "" });
        for (k, piece) in pieces.iter().enumerate() {
            let shown = piece.len() - usize::from(closed || k + 1 < pieces.len());
            for (i, p) in piece[..shown].iter().enumerate() {
                text += &format!(
                    "{} {} {} {}\n",
                    p.x,
                    p.y,
                    p.z,
                    if i == 0 && (closed || k > 0) { "smooth" } else { "" }
                );
            }
        }
    }
    text
}

/// From each end to its handle.
fn handles(segment: &Segment) -> [Point; 2] {
    let p = segment.points();
    [p[1] - p[0], p[2] - p[3]]
}

/// Piece `k` of every section by one dense solve. `tied` gives the handle, if any, that one is a multiple of.
fn dense_handles(
    stack: &[Pieces],
    found: &[Chain],
    k: usize,
    tied: impl Fn(usize, usize) -> Option<Point>,
) -> Vec<[Point; 2]> {
    let unknown = |j: usize, side: usize| match tied(j, side) {
        Some(handle) => (side, -handle),
        None => (2 + 2 * j + side, handles(&found[j].segments[k])[side].normalize()),
    };
    let (mut rows, mut right) = (Vec::new(), Vec::new());
    for (j, piece) in stack.iter().map(|pieces| &pieces[k]).enumerate() {
        let reach = |i: usize| piece[..=i].windows(2).map(|pair| pair[0].distance(pair[1])).sum::<f64>();
        for (i, point) in piece.iter().enumerate() {
            let t = reach(i) / reach(piece.len() - 1);
            let basis = [(1.0 - t).powi(3), 3.0 * t * (1.0 - t).powi(2), 3.0 * t * t * (1.0 - t), t.powi(3)];
            let miss =
                *point - (basis[0] + basis[1]) * piece[0] - (basis[2] + basis[3]) * piece[piece.len() - 1];
            for axis in 0..3 {
                let mut row = vec![0.0; 2 + 2 * stack.len()];
                (0..2).for_each(|side| row[unknown(j, side).0] = basis[1 + side] * unknown(j, side).1[axis]);
                rows.extend(row);
                right.push(miss[axis]);
            }
        }
    }
    let matrix = DMatrix::from_row_slice(right.len(), 2 + 2 * stack.len(), &rows);
    let solved = matrix.svd(true, true).solve(&DVector::from_vec(right), 1e-12).unwrap();
    (0..stack.len()).map(|j| [0, 1].map(|side| solved[unknown(j, side).0] * unknown(j, side).1)).collect()
}

#[test]
fn it_agrees_with_a_dense_solve_and_shares_each_ratio() {
    for (closed, warp) in [(false, 0.0), (false, 0.7), (true, 0.0), (true, 0.7)] {
        let stack = stack(closed, warp);
        let found = Staged::sections(&text(&stack, closed), "fit-stack").chains;
        assert!(
            found.len() == 3 && found.iter().all(|chain| chain.segments.len() == 3 && chain.closed == closed)
        );
        for k in 0..3 {
            let tied = |j: usize, side: usize| match side {
                0 => (k > 0).then(|| handles(&found[j].segments[k - 1])[1]),
                _ => (closed && k == 2).then(|| handles(&found[j].segments[0])[0]),
            };
            for (chain, expected) in found.iter().zip(dense_handles(&stack, &found, k, tied)) {
                (0..2).for_each(|side| assert_near(handles(&chain.segments[k])[side], expected[side], 1e-10));
            }
        }
        for k in usize::from(!closed)..3 {
            let ratio = |chain: &Chain| {
                handles(&chain.segments[k])[0].length() / handles(&chain.segments[(k + 2) % 3])[1].length()
            };
            assert!(found.iter().all(|chain| (ratio(chain) / ratio(&found[0]) - 1.0).abs() < 1e-12));
        }
    }
}

#[test]
fn tangents_follow_akima_lines_and_corners() {
    let rows = "0 0\n2 0 smooth\n4 1\n5 3\n5 4 smooth\n4 6\n1 7\n0 7 corner\n-1 6\n-2 3\n";
    let after = Staged::sections(rows, "fit-stack:snap=0 --ends open");
    let tangent = |k: usize, t: f64| after.segments()[k].frame(t).tangent;
    assert!(after.segments()[0].is_straight());
    assert_near(tangent(1, 0.0), Point::X, 1e-14);
    // The chords (0, 1) and (-1, 2), weighted 5 and 1 by the bends beyond them.
    assert_near(tangent(2, 0.0), Point::new(-1.0, 7.0, 0.0).normalize(), 1e-14);
    // The parabola through the last three points.
    assert_near(tangent(3, 0.0), -Point::X, 1e-14);
    assert_near(tangent(3, 1.0), Point::new(-1.0, -4.0, 0.0).normalize(), 1e-14);
}

#[test]
fn an_end_tangent_snaps_to_an_axis_and_keeps_its_sign() {
    let rows = "0 0\n-1 -1.02\n-2 -4.04\n-3 -9.06\n";
    let start = |stage: &str| Staged::sections(rows, stage).segments()[0].frame(0.0).tangent;
    assert_eq!(start("fit-stack"), -Point::X);
    assert_near(start("fit-stack:snap=0"), Point::new(-1.0, -0.02, 0.0).normalize(), 1e-12);
}

#[test]
fn pieces_that_do_not_decide_their_handles_get_plain_ones() {
    let after = Staged::sections("0 0\n1 0\n3 0 corner\n3 6 corner\n2 6\n0 6\n", "fit-stack");
    assert_eq!(after.segments().len(), 3);
    for segment in after.segments() {
        assert_near(segment.points()[1], segment.start().lerp(segment.end(), 1.0 / 3.0), 1e-6);
    }
}

#[test]
fn unequal_numbers_of_breaks_change_nothing_and_name_the_section() {
    let rows = "section bow z=0\n0 0\n1 2\n2 3 smooth\n4 4\n6 4\nsection aft z=5\n0 0\n1 2\n2 3\n4 4\n6 4\n";
    let after = Staged::sections(rows, "fit-stack");
    assert!(after.chains.is_empty() && after.scratch.document("out.json").point_sets.len() == 2);
    after.run.says("section 2 `aft`").says("2 breaks").says("`bow` has 3");
}
