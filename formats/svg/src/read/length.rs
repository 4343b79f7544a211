//! Lengths, and what their relative units refer to.

use fairline_model::glam::DVec2;

/// CSS pixels in an inch.
pub(super) const PIXELS_PER_INCH: f64 = 96.0;
/// What browsers take where nothing gives a size.
const DEFAULT_VIEWPORT: DVec2 = DVec2::new(300.0, 150.0);
const DEFAULT_FONT_SIZE: f64 = 16.0;

/// The side of the viewport that a percentage is of.
#[derive(Clone, Copy)]
pub(super) enum Axis {
    X,
    Y,
    Diagonal,
}

/// What lengths are measured against at one element.
#[derive(Clone, Copy)]
pub(super) struct Ruler {
    pub viewport: DVec2,
    /// Whether the file gives the viewport's size, rather than the window that shows it.
    pub viewport_known: bool,
    font_size: f64,
    font_size_known: bool,
    /// Whether a length so far rested on the viewer's fonts or window.
    pub guessed: bool,
}

impl Ruler {
    pub const OUTSIDE: Self = Self {
        viewport: DEFAULT_VIEWPORT,
        viewport_known: false,
        font_size: DEFAULT_FONT_SIZE,
        font_size_known: false,
        guessed: false,
    };

    /// The length `text` in user units, if it is one.
    pub fn length(&mut self, text: &str, axis: Axis) -> Option<f64> {
        let whole = match axis {
            Axis::X => self.viewport.x,
            Axis::Y => self.viewport.y,
            Axis::Diagonal => self.viewport.length() / std::f64::consts::SQRT_2,
        };
        let (length, known) = self.resolve(text, (whole, self.viewport_known))?;
        self.guessed |= !known;
        Some(length)
    }

    pub fn set_font_size(&mut self, text: &str) {
        let size = self.resolve(text, (self.font_size, self.font_size_known));
        (self.font_size, self.font_size_known) = size.unwrap_or((self.font_size, false));
    }

    /// A length, and whether it is certain. `whole` is the same for a hundred percent.
    fn resolve(&self, text: &str, whole: (f64, bool)) -> Option<(f64, bool)> {
        let (number, unit) = split_unit(text)?;
        let (size, known) = match unit.to_ascii_lowercase().as_str() {
            "" | "px" => (1.0, true),
            "in" => (PIXELS_PER_INCH, true),
            "cm" => (PIXELS_PER_INCH / 2.54, true),
            "mm" => (PIXELS_PER_INCH / 25.4, true),
            "q" => (PIXELS_PER_INCH / 101.6, true),
            "pt" => (PIXELS_PER_INCH / 72.0, true),
            "pc" => (PIXELS_PER_INCH / 6.0, true),
            "%" => return Some((number * whole.0 / 100.0, whole.1 || number == 0.0)),
            "em" => (self.font_size, self.font_size_known),
            // The rest are the fallbacks of the CSS specification, or near them.
            "ex" | "ch" => (0.5 * self.font_size, false),
            "cap" => (0.7 * self.font_size, false),
            "ic" => (self.font_size, false),
            "lh" => (1.2 * self.font_size, false),
            "rem" => (DEFAULT_FONT_SIZE, false),
            "rlh" => (1.2 * DEFAULT_FONT_SIZE, false),
            "vw" | "vi" => (self.viewport.x / 100.0, false),
            "vh" | "vb" => (self.viewport.y / 100.0, false),
            "vmin" => (self.viewport.min_element() / 100.0, false),
            "vmax" => (self.viewport.max_element() / 100.0, false),
            _ => return None,
        };
        Some((number * size, known))
    }
}

/// A finite number and the unit after it.
pub(super) fn split_unit(text: &str) -> Option<(f64, &str)> {
    let text = text.trim();
    let digits = text.trim_end_matches(|c: char| c.is_ascii_alphabetic() || c == '%');
    Some((digits.parse().ok().filter(|number: &f64| number.is_finite())?, &text[digits.len()..]))
}
