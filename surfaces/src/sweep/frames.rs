//! The rotation-minimising frame along one segment, by double reflection (Wang, Jüttler, Zheng and Liu, 2008).

use fairline_model::{Segment, Vector};

/// Steps along a segment. The method is of fourth order, so this leaves a twist of about 1e-9 radians.
const STEPS: usize = 128;
/// The parameter step of the differences that give the tangent's second derivative.
const DIFFERENCE: f64 = 1e-5;
/// How far inside a segment the turning at a retracted handle is read.
const JUST_INSIDE: f64 = 1e-4;

/// A value and its first two derivatives.
pub(super) type Jet = [Vector; 3];

pub(super) struct Frames<'a> {
    pub(super) curve: &'a Segment,
    /// The normal and the arc length at each step.
    table: Vec<(Vector, f64)>,
}

impl<'a> Frames<'a> {
    /// The frames that start with `normal`.
    pub(super) fn new(curve: &'a Segment, normal: Vector) -> Self {
        let mut frames = Self { curve, table: vec![(normal, 0.0)] };
        for step in 0..STEPS {
            frames.table.push(frames.advance(step, (step + 1) as f64 / STEPS as f64));
        }
        frames
    }

    /// The normal and the arc length at `t`.
    pub(super) fn at(&self, t: f64) -> (Vector, f64) {
        self.advance((t * STEPS as f64) as usize, t)
    }

    fn advance(&self, step: usize, t: f64) -> (Vector, f64) {
        let (start, (normal, length)) = (step as f64 / STEPS as f64, self.table[step]);
        let (from, to) = (self.curve.frame(start), self.curve.frame(t));
        // Over a very short step the chord is rounding noise, and the mean tangent is as good.
        let short = (t - start) * (STEPS as f64) < 1e-3;
        let chord =
            if short { from.tangent + to.tangent } else { to.point - from.point }.normalize_or(from.tangent);
        let second = (to.tangent - from.tangent.reflect(chord)).normalize_or_zero();
        let normal =
            normal.reflect(chord).reflect(second).reject_from_normalized(to.tangent).normalize_or(normal);
        let speed = |t: f64| self.curve.jet(t)[1].length();
        (normal, length + (t - start) * (speed(start) + 4.0 * speed(start.midpoint(t)) + speed(t)) / 6.0)
    }

    /// The derivative of the unit tangent.
    fn turning(&self, t: f64) -> Vector {
        let [_, velocity, acceleration] = self.curve.jet(t);
        let turning = acceleration.reject_from(velocity) / velocity.length();
        if turning.is_finite() { turning } else { Vector::ZERO }
    }

    /// How fast the frame's spin changes at `t`, both taken by length. It jumps at a joint that is only G2.
    pub(super) fn spin_change(&self, t: f64) -> Vector {
        let spin = |t: f64| {
            let [_, velocity, acceleration] = self.curve.jet(t);
            velocity.cross(acceleration) / velocity.length().powi(3)
        };
        (spin(t + DIFFERENCE) - spin(t - DIFFERENCE)) / (2.0 * DIFFERENCE * self.curve.jet(t)[1].length())
    }

    /// The x and y axes and the tangent at `t`, turned about the tangent by `twist`: an angle at the start, and one per length.
    pub(super) fn axes(&self, t: f64, twist: (f64, f64)) -> [Jet; 3] {
        let ((normal, length), tangent) = (self.at(t), self.curve.frame(t).tangent);
        let [_, velocity, acceleration] = self.curve.jet(t);
        let stalls = velocity.length() < JUST_INSIDE * self.curve.reach();
        let inside = if stalls { t.clamp(JUST_INSIDE, 1.0 - JUST_INSIDE) } else { t };
        let first = self.turning(inside);
        let second =
            (self.turning(inside + DIFFERENCE) - self.turning(inside - DIFFERENCE)) / (2.0 * DIFFERENCE);
        // The frame spins about this vector, and the vector itself changes at the second rate.
        let spin = tangent.cross(first) + twist.1 * velocity;
        let spin_rate = tangent.cross(second) + twist.1 * acceleration;
        let x = normal.rotate_axis(tangent, twist.0 + twist.1 * length);
        [x, tangent.cross(x), tangent]
            .map(|axis| [axis, spin.cross(axis), spin_rate.cross(axis) + spin.cross(spin.cross(axis))])
    }
}
