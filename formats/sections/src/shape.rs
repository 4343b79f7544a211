//! What a run of points looks like: a loop, an airfoil, a jumble. Every test is free of scale.

use fairline_model::{Bounds, Point, PointSet};

/// Points this close, as a share of the size, are one point written twice.
const SAME: f64 = 1e-9;
/// The ends of a smooth loop may differ by this share of the size: the last of five or six printed digits.
const ROUNDING: f64 = 1e-5;
/// The most that a smooth loop turns at a point: a little more than a hexagon's corner.
const MAX_LOOP_TURN: f64 = 65_f64.to_radians();
/// How much more a loop may turn at its gap than twice what it does nearby.
const SPARE_TURN: f64 = 10_f64.to_radians();
/// A turn beyond this doubles back.
const REVERSAL: f64 = 100_f64.to_radians();
/// Steps under this share of the size may double back through noise alone.
const NOISE: f64 = 0.02;
/// A step that is this many times its neighbours is a jump.
pub(crate) const JUMP: f64 = 3.0;
/// How many reversals are compared with all points, which keeps the test linear.
const SAMPLED_REVERSALS: usize = 32;

pub(crate) fn size(points: &[Point]) -> f64 {
    Bounds::of(points.iter().copied()).diagonal()
}

/// The angle by which the path `a`, `b`, `c` turns at `b`; zero where a point is repeated.
pub(crate) fn turn(a: Point, b: Point, c: Point) -> f64 {
    (b - a).cross(c - b).length().atan2((b - a).dot(c - b) + 0.0)
}

pub(crate) fn coincide(a: Point, b: Point, size: f64) -> bool {
    a.distance(b) <= SAME * size
}

/// Whether the last point repeats the first, with a loop between them.
pub(crate) fn ends_meet(points: &[Point]) -> bool {
    let [first, second, .., before, last] = *points else { return false };
    let (gap, size) = (first.distance(last), size(points));
    let rounded = gap <= ROUNDING * size
        && gap <= ROUNDING.sqrt() * last.distance(before).min(first.distance(second))
        && turn(before, first, second) <= MAX_LOOP_TURN;
    size > 0.0 && (coincide(first, last, size) || rounded)
}

/// Whether the step from the last point to the first carries on smoothly, and is at most `max_steps` times those
/// beside it. A blunt trailing edge turns too sharply, and lost data leaves too long a step.
pub(crate) fn omits_closing_point(points: &[Point], max_steps: f64) -> bool {
    let [a, b, c, .., x, y, z] = *points else { return false };
    let limit = MAX_LOOP_TURN.min(2.0 * turn(a, b, c).max(turn(x, y, z)) + SPARE_TURN);
    let gap = z.distance(a);
    gap > 0.0
        && gap <= max_steps * a.distance(b).max(y.distance(z))
        && turn(y, z, a).max(turn(z, a, b)) <= limit
}

/// Whether x falls from a trailing edge to a nose and rises again, once, in one plane.
pub(crate) fn is_airfoil(points: &[Point]) -> bool {
    /// The share of the chord that x may run the wrong way, as in a cove or round a blunt base.
    const BACKTRACK: f64 = 0.1;
    /// The share of the chord that each side covers at least.
    const SIDE: f64 = 0.8;
    let bounds = Bounds::of(points.iter().copied());
    let chord = bounds.extent().x;
    let [first, _, _, .., last] = *points else { return false };
    let travel: f64 = points.windows(2).map(|pair| (pair[1].x - pair[0].x).abs()).sum();
    bounds.extent().z == 0.0
        && chord > bounds.extent().y
        && first.x.min(last.x) - bounds.min.x >= SIDE * chord
        && travel <= (2.0 + BACKTRACK) * chord
}

/// If the points are in no curve's order: how many of them double back, and the first that does.
///
/// Saw teeth and noise double back too. But noise takes short steps, an instrument's trace advances evenly, and
/// the tip of a tooth has no point much nearer than its neighbours in the file.
pub(crate) fn disorder(set: &PointSet) -> Option<(usize, usize)> {
    let points = &set.points[..];
    let long = NOISE * set.size();
    let reach = |i: usize| points[i].distance(points[i - 1]).max(points[i].distance(points[i + 1]));
    let is_marked = |i: usize| set.breaks.binary_search_by_key(&i, |mark| mark.index).is_ok();
    let doubles_back = |i: &usize| {
        reach(*i) > long && turn(points[i - 1], points[*i], points[i + 1]) > REVERSAL && !is_marked(*i)
    };
    let reversals: Vec<usize> = (1..points.len().saturating_sub(1)).filter(doubles_back).collect();
    if reversals.len() < (points.len() / 10).max(4) || advances_evenly(points) || winds_once(points) {
        return None;
    }
    if 4 * reversals.len() >= points.len() && is_sorted_outline(points) {
        return Some((reversals.len(), reversals[0]));
    }
    let passes_over = |i: usize| {
        let near = |(j, other): (usize, &Point)| {
            j.abs_diff(i) > 1 && *other != points[i] && JUMP * other.distance(points[i]) < reach(i)
        };
        points.iter().enumerate().any(near)
    };
    let sampled = reversals.iter().step_by(reversals.len().div_ceil(SAMPLED_REVERSALS));
    (2 * sampled.clone().filter(|i| passes_over(**i)).count() >= sampled.len())
        .then(|| (reversals.len(), reversals[0]))
}

/// Whether a zigzag is sorted by a coordinate and narrows at both ends, as the two sides of an outline do.
fn is_sorted_outline(points: &[Point]) -> bool {
    (0..3).any(|axis| {
        let advance = points[points.len() - 1][axis] - points[0][axis];
        let across =
            || points.windows(2).map(|pair| (pair[1] - pair[0]).reject_from(Point::AXES[axis]).length());
        let at_ends = across().take(2).chain(across().rev().take(2)).fold(0.0, f64::max);
        advance != 0.0
            && points.is_sorted_by_key(|point| point[axis] * advance.signum())
            && 2.0 * at_ends < across().fold(0.0, f64::max)
    })
}

/// Whether the points go round their centre once, always the same way, as a star's or a gear's do.
fn winds_once(points: &[Point]) -> bool {
    let centre = points.iter().sum::<Point>() / points.len() as f64;
    let spokes = || points.windows(2).map(|pair| (pair[0] - centre, pair[1] - centre));
    let axis: Point = spokes().map(|(a, b)| a.cross(b)).sum();
    let angle: f64 = spokes().map(|(a, b)| a.cross(b).length().atan2(a.dot(b))).sum();
    spokes().all(|(a, b)| a.cross(b).dot(axis) > 0.0) && angle < 1.01 * std::f64::consts::TAU
}

/// Whether every step in x is within a half of the mean step.
fn advances_evenly(points: &[Point]) -> bool {
    let mean = (points[points.len() - 1].x - points[0].x) / (points.len() - 1) as f64;
    points.windows(2).all(|pair| (pair[1].x - pair[0].x - mean).abs() < 0.5 * mean.abs())
}

/// The points that are reached by a long jump back, as where a new run starts with no mark.
pub(crate) fn restarts(points: &[Point]) -> impl Iterator<Item = usize> {
    /// The share of the size that such a jump covers at least.
    const FAR: f64 = 0.5;
    let far = FAR * size(points);
    let is_restart = move |window: &[Point]| {
        let [a, b, c, d] = *window else { return false };
        let jump = b.distance(c);
        // One of the runs may start or end at right angles to the jump, as at a nose.
        jump > far
            && jump > 1.5 * a.distance(b).max(c.distance(d))
            && turn(a, b, c) + turn(b, c, d) > 2.0 * REVERSAL
    };
    points.windows(4).enumerate().filter(move |(_, window)| is_restart(window)).map(|(i, _)| i + 2)
}
