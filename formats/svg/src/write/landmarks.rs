//! Finding again what a changed subpath has kept, although mapping to the page and back blurs its numbers.

use fairline_model::glam::DVec2;

/// Points are sorted along this direction, on which no drawing is likely to line up.
const SLANT: DVec2 = DVec2::new(0.754_877_666, 0.569_840_291);
/// How many points of about one rank are compared, which bounds the time of a search.
const MAX_CANDIDATES: usize = 16;

/// Values by position.
pub(super) struct Landmarks<T> {
    sorted: Vec<(f64, DVec2, T)>,
    noise: f64,
}

impl<T> Landmarks<T> {
    /// Positions within `noise` on each axis count as one.
    pub fn new(entries: impl IntoIterator<Item = (DVec2, T)>, noise: f64) -> Self {
        let mut sorted: Vec<_> = entries.into_iter().map(|(at, value)| (at.dot(SLANT), at, value)).collect();
        sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        Self { sorted, noise }
    }

    /// The entries at `point`.
    pub fn at(&self, point: DVec2) -> impl Iterator<Item = (DVec2, &T)> {
        let (rank, reach) = (point.dot(SLANT), 2.0 * self.noise);
        self.sorted[self.sorted.partition_point(|entry| entry.0 < rank - reach)..]
            .iter()
            .take(MAX_CANDIDATES)
            .take_while(move |entry| entry.0 <= rank + reach)
            .filter(move |entry| entry.1.abs_diff_eq(point, self.noise))
            .map(|(_, at, value)| (*at, value))
    }
}
