//! Seeded random chains and point sets, and the checks of the promise.

use std::f64::consts::{PI, TAU};

use fairline_model::arc::EllipticArc;
use fairline_model::glam::DQuat;
use fairline_model::measure::{CORNER_ANGLE, Polyline, deviation, joints};
use fairline_model::{Chain, Point, PointSet, Segment, Transform, Vector};

pub fn p(x: f64, y: f64) -> Point {
    Point::new(x, y, 0.0)
}

pub struct Random(pub u64);

impl Random {
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        let mixed = (self.0 ^ (self.0 >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        low + (high - low) * (mixed >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn chance(&mut self, share: f64) -> bool {
        self.between(0.0, 1.0) < share
    }

    pub fn vector(&mut self, space: bool) -> Vector {
        Vector::new(
            self.between(-1.0, 1.0),
            self.between(-1.0, 1.0),
            if space { self.between(-1.0, 1.0) } else { 0.0 },
        )
    }

    /// A rotation, a scale from 1e-6 to 1e6 and a shift of up to ten thousand sizes; and that scale.
    pub fn placement(&mut self) -> (Transform, f64) {
        let scale = 10f64.powf(self.between(-6.0, 6.0));
        let turn = if self.chance(0.5) { self.vector(true) * PI } else { Vector::Z * self.between(0.0, TAU) };
        let shift = self.vector(true) * scale * 10f64.powf(self.between(0.0, 6.0));
        (
            Transform::from_scale_rotation_translation(
                Vector::splat(scale),
                DQuat::from_scaled_axis(turn),
                shift,
            ),
            scale,
        )
    }

    /// Lines, arcs, quadratics and cubics from 1 to 100 long, with corners, kinks and retracted handles.
    pub fn chain(&mut self, count: usize, space: bool, closed: bool) -> Chain {
        let (mut at, mut heading) = (Point::ZERO, Vector::X);
        let mut segments: Vec<Segment> = Vec::new();
        for _ in 0..count {
            let axis = if space { heading.cross(self.vector(true)).normalize() } else { Vector::Z };
            let turned = |direction: Vector, angle: f64| DQuat::from_axis_angle(axis, angle) * direction;
            let kink = match self.between(0.0, 1.0) {
                x if x < 0.1 => self.between(0.3, 2.5),
                x if x < 0.3 => self.between(-0.1, 0.1),
                _ => 0.0,
            };
            heading = turned(heading, kink);
            let (length, sweep) = (10f64.powf(self.between(0.0, 2.0)), self.between(-1.5, 1.5));
            let end = at + turned(heading, sweep * self.between(0.3, 0.7)) * length;
            let segment = match self.between(0.0, 1.0) {
                x if x < 0.2 => Segment::line(at, at + heading * length),
                x if x < 0.35 => {
                    let inwards = turned(heading, sweep.signum() * PI / 2.0) * length;
                    let mut arc = EllipticArc {
                        centre: at + inwards,
                        u: -inwards,
                        v: heading * length,
                        sweep: sweep.abs().max(0.2),
                    }
                    .segments();
                    arc[0].points_mut()[0] = at;
                    arc.remove(0)
                }
                x if x < 0.5 => Segment::quadratic([at, at + heading * length * self.between(0.3, 0.6), end]),
                _ => {
                    let mut handle = || if self.chance(0.08) { 0.0 } else { length * self.between(0.2, 0.5) };
                    Segment::cubic([
                        at,
                        at + heading * handle(),
                        end - turned(heading, sweep) * handle(),
                        end,
                    ])
                }
            };
            (at, heading) = (segment.end(), segment.frame(1.0).tangent);
            segments.push(segment);
        }
        if closed {
            let (reach, opening) = (at.length().max(30.0), segments[0].frame(0.0).tangent);
            let side = at.normalize().cross(Vector::Z).normalize() * reach;
            let (middle, across) = (at / 2.0 + side, -at.normalize() * reach * 0.5);
            segments.push(Segment::cubic([at, at + heading * reach * 0.4, middle - across, middle]));
            segments.push(Segment::cubic([
                middle,
                middle + across * 0.7,
                -opening * reach * 0.4,
                Point::ZERO,
            ]));
        }
        Chain::new(segments, closed)
    }

    /// Points along `chain`, about `step` apart, each moved by up to `noise` on each axis.
    pub fn points(&mut self, chain: &Chain, step: f64, noise: f64, space: bool) -> PointSet {
        let mut points = Vec::new();
        for segment in &chain.segments {
            let count = (segment.length() / step).ceil() as usize;
            points.extend((0..count).map(|i| segment.at(i as f64 / count as f64)));
        }
        points.extend(chain.segments.last().map(Segment::end).filter(|_| !chain.closed));
        PointSet::new(
            points.into_iter().map(|point| point + self.vector(space) * noise).collect(),
            chain.closed,
        )
    }
}

pub fn faults(chain: &Chain) -> usize {
    joints(chain).iter().filter(|joint| joint.is_fault(CORNER_ANGLE)).count()
}

pub fn corners(chain: &Chain) -> Vec<Point> {
    joints(chain).iter().filter(|joint| joint.turn > CORNER_ANGLE).map(|joint| joint.point()).collect()
}

pub fn assert_connected(chain: &Chain) {
    assert!(chain.segments.iter().flat_map(|s| s.points()).all(|point| point.is_finite()));
    assert!(chain.segments.windows(2).all(|pair| pair[0].end() == pair[1].start()), "a gap");
    assert!(!chain.closed || chain.segments[0].start() == chain.segments.last().unwrap().end(), "reopened");
}

/// All of the promise but G2, which a caller may count instead.
pub fn assert_faithful(before: &Chain, after: &Chain, tolerance: f64) {
    assert_connected(after);
    assert_eq!(before.closed, after.closed);
    let moved = deviation(&before.segments, &after.segments, 1e-3 * tolerance) / tolerance;
    assert!(moved <= 1.0, "moved {moved} tolerances");
    if !before.closed {
        assert_eq!(before.segments[0].start(), after.segments[0].start());
        assert_eq!(before.segments.last().unwrap().end(), after.segments.last().unwrap().end());
    }
    let kept = joints(after);
    for joint in joints(before).iter().filter(|joint| joint.turn > CORNER_ANGLE) {
        let firm = [joint.previous, joint.index].iter().all(|&i| before.segments[i].reach() > tolerance);
        let stays = kept.iter().any(|other| other.point() == joint.point() && other.turn > 1e-3);
        assert!(stays || !firm, "the corner at {} is lost", joint.point());
    }
}

pub fn assert_near_points(set: &PointSet, chain: &Chain, tolerance: f64) {
    assert_connected(chain);
    let farthest = Polyline::new(chain.flatten(1e-3 * tolerance)).farthest_of_points(&set.points) / tolerance;
    assert!(farthest <= 1.0, "a point is {farthest} tolerances away");
}

/// `count + 1` points of `curve`, from parameter zero to `to`.
pub fn sampled(count: usize, to: f64, curve: impl Fn(f64) -> Point) -> Vec<Point> {
    (0..=count).map(|i| curve(to * i as f64 / count as f64)).collect()
}

/// `count` points round a loop of period two pi.
pub fn looped(count: usize, curve: impl Fn(f64) -> Point) -> PointSet {
    PointSet::new((0..count).map(|i| curve(TAU * i as f64 / count as f64)).collect(), true)
}

/// A rectangle of 300 by 200 with exact quarter circles for corners.
pub fn rounded_rectangle(radius: f64) -> Chain {
    let quarters =
        [(1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0), (1.0, -1.0)].into_iter().enumerate().map(|(k, (x, y))| {
            let (corner, across, up) = (p(150.0 * x, 100.0 * y), p(radius * x, 0.0), p(0.0, radius * y));
            let [from, to] = if k % 2 == 0 { [up, across] } else { [across, up] };
            Segment::new(&[corner - from, corner, corner - to], Some(&[1.0, 0.5_f64.sqrt(), 1.0])).unwrap()
        });
    let arcs: Vec<_> = quarters.collect();
    let side = |k: usize| [arcs[k].clone(), Segment::line(arcs[k].end(), arcs[(k + 1) % 4].start())];
    Chain::new((0..4).flat_map(side).collect(), true)
}

pub fn lines(chain: &Chain) -> usize {
    chain.segments.iter().filter(|segment| segment.degree() == 1).count()
}

/// Joints that are neither G2 nor corners, between lines too.
pub fn rough_joints(chain: &Chain) -> usize {
    joints(chain).iter().filter(|joint| !joint.is_g2() && joint.turn <= CORNER_ANGLE).count()
}

/// The signed curvature, seen along z, at even parameters of every segment.
pub fn comb(chain: &Chain) -> Vec<f64> {
    chain.segments.iter().flat_map(|s| (0..=40).map(|i| s.frame(f64::from(i) / 40.0).bend.z)).collect()
}
