//! A cubic in the form that evaluates quickest, and the few measures of one that the search needs.

use fairline_model::{Point, Vector};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cubic([Vector; 4]);

impl Cubic {
    pub fn new([a, b, c, d]: [Point; 4]) -> Self {
        let (u, v, w) = (b - a, c - b, d - c);
        Self([a, 3.0 * u, 3.0 * (v - u), w - 2.0 * v + u])
    }

    #[inline]
    pub fn at(&self, t: f64) -> Point {
        let [a, b, c, d] = self.0;
        a + (b + (c + d * t) * t) * t
    }

    #[inline]
    pub fn velocity(&self, t: f64) -> Vector {
        let [_, b, c, d] = self.0;
        b + (2.0 * c + d * (3.0 * t)) * t
    }

    #[inline]
    pub fn acceleration(&self, t: f64) -> Vector {
        2.0 * self.0[2] + self.0[3] * (6.0 * t)
    }

    /// The largest acceleration, which is at an end.
    pub fn greatest_acceleration(&self) -> f64 {
        self.acceleration(0.0).length_squared().max(self.acceleration(1.0).length_squared()).sqrt()
    }

    /// Curvature times binormal.
    #[inline]
    pub fn bend(&self, t: f64) -> Vector {
        let velocity = self.velocity(t);
        velocity.cross(self.acceleration(t)) / (velocity.length_squared() * velocity.length())
    }

    /// The growth of speed per length, as a share of speed. G2 joints are C2 where it agrees too.
    #[inline]
    pub fn surge(&self, t: f64) -> f64 {
        let velocity = self.velocity(t);
        velocity.dot(self.acceleration(t)) / (velocity.length_squared() * velocity.length())
    }

    /// The parameters, in order, at which the curve seen along z changes its way of turning; one if it does not.
    pub fn inflections(&self) -> [f64; 2] {
        let [_, b, c, d] = self.0.map(Vector::truncate);
        let roots = roots(3.0 * c.perp_dot(d), 3.0 * b.perp_dot(d), b.perp_dot(c));
        let [first, second] = roots.map(|t| if t > 0.0 && t < 1.0 { t } else { 1.0 });
        [first.min(second), first.max(second)]
    }

    /// The parameter reached from `t` by climbing along the curve in the direction `up`.
    pub fn summit(&self, up: Vector, t: f64) -> f64 {
        let [_, b, c, d] = self.0.map(|coefficient| coefficient.dot(up));
        let (rising, tops) = (self.velocity(t).dot(up) > 0.0, roots(3.0 * d, 2.0 * c, b));
        let is_top = |u: &f64| (0.0..=1.0).contains(u) && c + 3.0 * d * u < 0.0;
        // A top is on the wrong side only by rounding, or beyond a valley.
        let ahead = |u: &f64| (*u > t) == rising || (u - t).abs() < 1e-6;
        tops.into_iter().filter(is_top).find(ahead).unwrap_or(f64::from(rising))
    }

    /// One guarded Newton step from `t` towards the foot of a point that the curve overshoots by `offset`.
    #[inline]
    pub fn foot_step(&self, t: f64, offset: Vector, velocity: Vector) -> f64 {
        /// Longer steps could leap to the far side of a hairpin.
        const MAX_STEP: f64 = 0.3;
        let speed_squared = velocity.length_squared();
        let stiffness = (speed_squared + offset.dot(self.acceleration(t))).max(0.5 * speed_squared);
        (-offset.dot(velocity) / stiffness.max(f64::MIN_POSITIVE)).clamp(-MAX_STEP, MAX_STEP)
    }
}

/// The roots of a quadratic, in the form that survives a vanishing `square`. Not numbers if it has none.
fn roots(square: f64, linear: f64, constant: f64) -> [f64; 2] {
    let q = -0.5 * (linear + (linear * linear - 4.0 * square * constant).sqrt().copysign(linear));
    [q / square, constant / q]
}

#[inline]
pub(crate) fn bernstein(t: f64) -> [f64; 4] {
    let s = 1.0 - t;
    [s * s * s, 3.0 * s * s * t, 3.0 * s * t * t, t * t * t]
}

/// The angle between two vectors, accurate when it is small. Zero if either is.
pub(crate) fn angle(a: Vector, b: Vector) -> f64 {
    a.cross(b).length().atan2(a.dot(b))
}
