//! Numbers as text.

/// Rounding takes at most this share of the tolerance.
const ROUNDING_SHARE: f64 = 1e-3;
/// Sizes outside this range are written with an exponent.
const PLAIN_RANGE: std::ops::Range<f64> = 1e-9..1e15;

/// How one section's numbers are written.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Digits {
    /// `None` gives every digit, so that data comes back the same to the bit.
    decimals: Option<usize>,
    pub decimal_comma: bool,
}

impl Digits {
    /// Enough for points that were worked out to within `tolerance`.
    pub fn within(tolerance: f64) -> Self {
        let decimals = (-(ROUNDING_SHARE * tolerance).log10()).ceil().max(0.0);
        Self { decimals: (decimals <= 60.0).then_some(decimals as usize), decimal_comma: false }
    }

    /// The same for numbers that are `factor` times as large.
    pub fn scaled(self, factor: f64) -> Self {
        let more = (-factor.log10()).ceil().max(0.0) as usize;
        Self { decimals: self.decimals.map(|decimals| decimals + more), ..self }
    }

    pub fn round(self, value: f64) -> f64 {
        let rounded = self.decimals.and_then(|decimals| format!("{value:.decimals$}").parse().ok());
        // Adding zero drops the sign of a negative zero.
        rounded.unwrap_or(value) + 0.0
    }

    pub fn text(self, value: f64) -> String {
        let value = self.round(value);
        let is_plain = value == 0.0 || PLAIN_RANGE.contains(&value.abs());
        let text = if is_plain { value.to_string() } else { format!("{value:e}") };
        if self.decimal_comma { text.replace('.', ",") } else { text }
    }
}
