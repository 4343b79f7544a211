//! The moments of a length, an area or a volume.

use std::ops::{Add, Mul};

use fairline_model::glam::DMat3;
use fairline_model::{Point, Vector};

/// Jacobi's method converges quadratically; a 3 by 3 matrix is done in five or six sweeps.
const SWEEPS: usize = 8;

/// How much there is of something, where, and how widely it is spread, at a density of one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moments {
    /// A point nearby, about which the sums are taken so that a part far from the origin keeps its digits.
    origin: Point,
    amount: f64,
    first: Vector,
    second: DMat3,
}

impl Default for Moments {
    fn default() -> Self {
        Self::about(Point::ZERO)
    }
}

impl Moments {
    pub(super) fn about(origin: Point) -> Self {
        Self { origin, amount: 0.0, first: Vector::ZERO, second: DMat3::ZERO }
    }

    /// Adds `amount`, which fills the cone of the given dimension from the origin to `offset`. A dimension of
    /// infinity puts it all at `offset`.
    pub(super) fn include(&mut self, offset: Vector, amount: f64, dimension: f64) {
        self.amount += amount;
        self.first += offset * (amount / (1.0 + 1.0 / dimension));
        self.second += outer(offset, offset * (amount / (1.0 + 2.0 / dimension)));
    }

    /// The length, area or volume.
    pub fn amount(&self) -> f64 {
        self.amount
    }

    /// The centroid, unless there is nothing.
    pub fn centroid(&self) -> Option<Point> {
        (self.amount != 0.0).then(|| self.origin + self.first / self.amount)
    }

    /// The inertia tensor about the centroid. Its diagonal holds the second moments, such as `∫ (y² + z²)`,
    /// and the rest are the negated products, such as `-∫ x y`.
    pub fn inertia(&self) -> DMat3 {
        let spread = self.centroid().map_or(DMat3::ZERO, |centroid| self.moved(centroid).second);
        DMat3::from_diagonal(Vector::splat(spread.diagonal().element_sum())) - spread
    }

    /// The principal moments about the centroid, the least first, each with its unit axis.
    pub fn principal(&self) -> [(f64, Vector); 3] {
        let (mut tensor, mut axes) = (self.inertia(), DMat3::IDENTITY);
        let noise = 1e-13 * tensor.diagonal().abs().element_sum();
        for (p, q) in [(0, 1), (1, 2), (2, 0)].repeat(SWEEPS) {
            if tensor.col(p)[q].abs() > noise {
                let angle = 0.5 * (2.0 * tensor.col(p)[q] / (tensor.col(p)[p] - tensor.col(q)[q])).atan();
                let turn = DMat3::from_axis_angle(Vector::AXES[3 - p - q], angle);
                (tensor, axes) = (turn.transpose() * tensor * turn, axes * turn);
            }
        }
        let mut principal = [0, 1, 2].map(|i| (tensor.col(i)[i], axes.col(i)));
        principal.sort_by(|a, b| a.0.total_cmp(&b.0));
        principal
    }

    fn moved(&self, origin: Point) -> Self {
        let shift = self.origin - origin;
        let first = self.first + shift * self.amount;
        Self {
            origin,
            amount: self.amount,
            first,
            second: self.second + outer(shift, first) + outer(self.first, shift),
        }
    }
}

impl Add for Moments {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        if self == Self::about(self.origin) {
            return other;
        }
        let Self { origin, amount, first, second } = other.moved(self.origin);
        Self { origin, amount: self.amount + amount, first: self.first + first, second: self.second + second }
    }
}

impl Mul<f64> for Moments {
    type Output = Self;

    /// The moments at another density.
    fn mul(self, density: f64) -> Self {
        Self {
            amount: self.amount * density,
            first: self.first * density,
            second: self.second * density,
            ..self
        }
    }
}

fn outer(a: Vector, b: Vector) -> DMat3 {
    DMat3::from_cols(a * b.x, a * b.y, a * b.z)
}
