//! A tangent-continuous curve through measured points, which says where a fit should run between them.
//!
//! It is exact for points on a circle or a line, however they are spaced. Noisy points are first averaged.

use std::f64::consts::PI;

use fairline_model::{Point, PointSet, Segment, Vector};

use super::outline::Edge;
use crate::runs::SPECK;

/// Points are noisy if their turns alternate by more than this angle in all, and by this share of all turning.
const NOISE: (f64, f64) = (1.0, 0.15);
/// Averaging never reaches further than this share of the section's size.
const MAX_AVERAGING: f64 = 0.02;
/// An edge bends at most this many times as much as the far end suggests, so that a straight run stays straight.
const MAX_BEND_GROWTH: f64 = 4.0;
/// A leg leaves a much shorter one at no more than this angle to its own direction, in radians.
const MAX_LONG_BEND: f64 = 0.3;
/// How unsure the curve is between two points: these shares of its bulge, and of its lopsidedness.
const DOUBT: (f64, f64) = (0.01, 0.5);

/// A point, or the mean of several in a row.
#[derive(Clone, Copy)]
struct Node {
    point: Point,
    /// The first of the points that it stands for, and how many they are.
    first: usize,
    count: usize,
    /// A corner, or an end of an open section.
    sharp: bool,
}

struct Nodes {
    list: Vec<Node>,
    closed: bool,
}

impl Nodes {
    /// Merges the points that lie within `reach` of the first of their run.
    fn new(set: &PointSet, sharp: &[bool], reach: f64, speck: f64) -> Self {
        let mut list: Vec<Node> = Vec::new();
        for (index, &point) in set.points.iter().enumerate() {
            let joins = |node: &&mut Node| {
                set.points[node.first].distance(point)
                    <= if node.sharp || sharp[index] { speck } else { reach }
            };
            if let Some(node) = list.last_mut().filter(joins) {
                node.count += 1;
                node.point += (point - node.point) / node.count as f64;
                node.sharp |= sharp[index];
            } else {
                list.push(Node { point, first: index, count: 1, sharp: sharp[index] });
            }
        }
        if set.closed && list.len() > 1 && list[0].point.distance(list[list.len() - 1].point) <= speck {
            list[0].sharp |= list.pop().is_some_and(|repeat| repeat.sharp);
        }
        Self { list, closed: set.closed }
    }

    fn next(&self, index: usize) -> usize {
        if index + 1 == self.list.len() { 0 } else { index + 1 }
    }

    fn previous(&self, index: usize) -> usize {
        index.checked_sub(1).unwrap_or(self.list.len() - 1)
    }

    /// The direction and length of the leg from each node to the next.
    fn legs(&self) -> Vec<(Vector, f64)> {
        (0..self.list.len())
            .map(|i| (self.list[self.next(i)].point - self.list[i].point).normalize_and_length())
            .collect()
    }

    /// The turn at each node, as its angle times its axis. Zero at a sharp one.
    fn turns(&self, legs: &[(Vector, f64)]) -> Vec<Vector> {
        let turn = |i: usize| {
            if self.list[i].sharp { Vector::ZERO } else { turn(legs[self.previous(i)].0, legs[i].0) }
        };
        (0..self.list.len()).map(turn).collect()
    }
}

/// The angle from one unit vector to another, times the axis.
pub(super) fn turn(from: Vector, to: Vector) -> Vector {
    let (axis, cos) = (from.cross(to), from.dot(to));
    let sin = axis.length();
    match sin {
        // The series is good to a millionth here, and most turns are this small.
        _ if sin < 0.05 && cos > 0.0 => axis * (1.0 + sin * sin / 6.0),
        0.0 => from.any_orthonormal_vector() * PI,
        _ => axis * (sin.atan2(cos) / sin),
    }
}

fn is_noisy(turns: &[Vector]) -> bool {
    let alternating = turns.windows(2).filter(|pair| pair[0].dot(pair[1]) < 0.0);
    let noise: f64 =
        alternating.map(|pair| pair[0].length_squared().min(pair[1].length_squared()).sqrt()).sum();
    noise > NOISE.0 && noise > NOISE.1 * turns.iter().map(|turn| turn.length()).sum::<f64>()
}

/// The edges of the curve through `set`, and the place of each point: its edge's index plus its share of it.
pub(super) fn through(set: &PointSet, corners: &[usize]) -> (Vec<Edge>, Vec<(f64, Point)>) {
    let size = set.size();
    let mut sharp = vec![false; set.points.len()];
    let ends = [0, set.points.len() - 1].into_iter().filter(|_| !set.closed);
    corners.iter().copied().chain(ends).for_each(|index| sharp[index] = true);
    let mut reach = SPECK * size;
    let (nodes, legs, turns) = loop {
        let nodes = Nodes::new(set, &sharp, reach, SPECK * size);
        let legs = nodes.legs();
        let turns = nodes.turns(&legs);
        let further = (2.0 * reach).max(size / set.points.len() as f64);
        if further > MAX_AVERAGING * size || !is_noisy(&turns) {
            break (nodes, legs, turns);
        }
        reach = further;
    };
    let mut tangents: Vec<_> = (0..nodes.list.len()).map(|i| tangent(&nodes, &legs, &turns, i)).collect();
    for mark in set.breaks.iter().filter(|mark| !mark.corner) {
        let node = nodes.list.partition_point(|node| node.first <= mark.index) - 1;
        let heading = tangents[node].unwrap_or(legs[if set.closed || node == 0 { node } else { node - 1 }].0);
        let stated = mark.tangent.or(mark.normal.map(|normal| heading.reject_from(normal)));
        let stated =
            stated.and_then(Vector::try_normalize).filter(|_| !(set.closed && nodes.list[node].sharp));
        tangents[node] = stated.map(|stated| stated * stated.dot(heading).signum()).or(tangents[node]);
    }
    let count = nodes.list.len() - usize::from(!nodes.closed);
    let edges = (0..count).map(|i| {
        let (a, b) = (nodes.list[i], nodes.list[nodes.next(i)]);
        let mut edge = edge(a.point, b.point, [tangents[i], tangents[nodes.next(i)]]);
        edge.corner = a.sharp;
        edge.slack += if a.count.max(b.count) > 1 { reach / 2.0 } else { 0.0 };
        edge
    });
    let mut places = Vec::with_capacity(set.points.len());
    for (index, node) in nodes.list.iter().enumerate() {
        for &point in &set.points[node.first..][..node.count] {
            let share = |(direction, length): (Vector, f64)| (point - node.point).dot(direction) / length;
            let offset =
                share(legs[index]).clamp(0.0, 1.0) + share(legs[nodes.previous(index)]).clamp(-1.0, 0.0);
            let place = index as f64 + if node.sharp || node.count == 1 { 0.0 } else { offset };
            places.push((if place < 0.0 { place + count as f64 } else { place }, point));
        }
    }
    (edges.collect(), places)
}

/// Shares the turn at a node between its legs, so that each bends as the points round it do.
fn tangent(nodes: &Nodes, legs: &[(Vector, f64)], turns: &[Vector], index: usize) -> Option<Vector> {
    if nodes.list[index].sharp {
        return None;
    }
    let (before, after) = (legs[nodes.previous(index)], legs[index]);
    let (axis, angle) = turns[index].normalize_and_length();
    if angle == 0.0 {
        return Some(after.0);
    }
    let curvature = |node: usize| {
        let node = if nodes.list[node].sharp { index } else { node };
        2.0 * turns[node].dot(axis) / (legs[nodes.previous(node)].1 + legs[node].1)
    };
    let own = curvature(index);
    let [(left, most_left), (right, most_right)] =
        [(before.1, nodes.previous(index)), (after.1, nodes.next(index))].map(|(length, neighbour)| {
            // The curvature at this node is mostly the longer leg's, and says little about a much shorter one.
            let trust = 2.0 / 3.0 * (2.0 * length / (before.1 + after.1)).min(1.0);
            let beyond = curvature(neighbour);
            (length * (beyond + trust * (own - beyond)) / 2.0, MAX_BEND_GROWTH * length * beyond.abs())
        });
    let left = left + (angle - left - right) * before.1.powi(2) / (before.1.powi(2) + after.1.powi(2));
    let left = match most_left + most_right {
        most if most >= angle => left.max(angle - most_right).min(most_left).clamp(0.0, angle),
        0.0 => angle / 2.0,
        most => angle * most_left / most,
    };
    // A long leg between short ones that turn sharply is a side of a polygon, not an arc through their ends.
    let bulges = |bend: f64, own: f64, other: f64| bend > MAX_LONG_BEND + PI * other / own;
    let is_side = bulges(left, before.1, after.1) || bulges(angle - left, after.1, before.1);
    let left = if is_side { angle * after.1 / (before.1 + after.1) } else { left };
    let (sin, cos) = left.sin_cos();
    Some(before.0 * cos + axis.cross(before.0) * sin)
}

/// A cubic that is an arc of a circle if its tangents allow, and is made so where one of them is free.
fn edge(start: Point, end: Point, tangents: [Option<Vector>; 2]) -> Edge {
    let (direction, length) = (end - start).normalize_and_length();
    let [leaving, arriving] = match tangents {
        [None, None] => return Edge { curve: Segment::line(start, end), slack: 0.0, corner: false },
        [Some(given), None] => [given, -given.reflect(direction)],
        [None, Some(given)] => [-given.reflect(direction), given],
        [Some(leaving), Some(arriving)] => [leaving, arriving],
    };
    let handle = length / (1.5 + 0.75 * (leaving + arriving).dot(direction).max(0.0));
    let lopsidedness = (leaving + arriving).reject_from_normalized(direction).length();
    Edge {
        curve: Segment::cubic([start, start + leaving * handle, end - arriving * handle, end]),
        slack: length / 8.0 * (DOUBT.0 * leaving.distance(arriving) + DOUBT.1 * lopsidedness),
        corner: false,
    }
}
