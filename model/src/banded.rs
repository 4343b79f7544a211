//! Symmetric positive definite systems whose rows reach only a little way back, solved in linear time.
//!
//! Each row is stored from its first non-zero column to the diagonal. A cyclic band fits too: its last few
//! rows start at column zero.

/// The lower triangle of a symmetric matrix, by rows.
#[derive(Clone, Debug, Default)]
pub struct Skyline {
    first: Vec<usize>,
    /// Where each row begins in `values`, and then their total length.
    offsets: Vec<usize>,
    values: Vec<f64>,
}

impl Skyline {
    /// A zero matrix in which row `i` holds the columns `first[i]..=i`.
    pub fn new(first: Vec<usize>) -> Self {
        let mut offsets = vec![0; first.len() + 1];
        for (row, column) in first.iter().enumerate() {
            offsets[row + 1] = offsets[row] + row + 1 - column;
        }
        Self { values: vec![0.0; offsets[first.len()]], first, offsets }
    }

    /// The entry at `row` and `column`, where `first[row] <= column <= row`.
    #[inline]
    pub fn entry(&mut self, row: usize, column: usize) -> &mut f64 {
        debug_assert!((self.first[row]..=row).contains(&column));
        &mut self.values[self.offsets[row] + column - self.first[row]]
    }

    /// The last `count` entries of `row`, up to the diagonal.
    #[inline]
    pub fn row_end(&mut self, row: usize, count: usize) -> &mut [f64] {
        debug_assert!(count <= row + 1 - self.first[row]);
        let end = self.offsets[row + 1];
        &mut self.values[end - count..end]
    }

    /// Cholesky's factor, or `None` if the matrix is not positive definite.
    pub fn factor(mut self) -> Option<Cholesky> {
        for row in 0..self.first.len() {
            let (done, rest) = self.values.split_at_mut(self.offsets[row]);
            let start = self.first[row];
            for (own, bounds) in self.offsets[start..=row].windows(2).enumerate() {
                let (inverse, above) = done[bounds[0]..bounds[1]].split_last()?;
                rest[own] = (rest[own] - dot(&rest[..own], above)) * inverse;
            }
            let pivot = rest[row - start] - dot(&rest[..row - start], &rest[..row - start]);
            if !(pivot > 0.0 && pivot.is_finite()) {
                return None;
            }
            rest[row - start] = pivot.sqrt().recip();
        }
        Some(Cholesky(self))
    }
}

/// A factored [`Skyline`]. Its diagonal is stored inverted.
#[derive(Clone, Debug)]
pub struct Cholesky(Skyline);

impl Cholesky {
    /// Replaces the right-hand side `x` by the solution.
    pub fn solve(&self, x: &mut [f64]) {
        let Skyline { first, offsets, values } = &self.0;
        let row = |i: usize| (&values[offsets[i]..offsets[i + 1] - 1], values[offsets[i + 1] - 1]);
        for i in 0..first.len() {
            let (left, inverse) = row(i);
            x[i] = (x[i] - dot(left, &x[first[i]..i])) * inverse;
        }
        for i in (0..first.len()).rev() {
            let (left, inverse) = row(i);
            let solved = x[i] * inverse;
            x[i] = solved;
            x[first[i]..i].iter_mut().zip(left).for_each(|(value, factor)| *value -= factor * solved);
        }
    }
}

/// Of as much of the ends of `a` and `b` as both have.
#[inline]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (mut a, mut b, mut sum) = (a, b, 0.0);
    while let ([a_rest @ .., x], [b_rest @ .., y]) = (a, b) {
        (a, b, sum) = (a_rest, b_rest, sum + x * y);
    }
    sum
}
