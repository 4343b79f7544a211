//! SVG in few bytes: paths in relative steps of whole tenths of a pixel.

use std::fmt::Write;

use fairline_model::glam::{DVec2, I64Vec2};

/// A place in the picture, in pixels from the top left.
pub(super) type Pixel = DVec2;

/// Units of path data to a pixel.
pub(super) const FINENESS: f64 = 10.0;

/// Path data under construction.
#[derive(Default)]
pub(super) struct Pen {
    data: String,
    position: I64Vec2,
    start: I64Vec2,
    /// The command that further numbers would repeat.
    command: char,
}

impl Pen {
    pub fn move_to(&mut self, to: Pixel) {
        self.command = ' ';
        self.put('m', &[to]);
        (self.start, self.command) = (self.position, 'l');
    }

    /// A line, a quadratic or a cubic from the pen's position, by the count of `points`.
    pub fn draw(&mut self, points: &[Pixel]) {
        self.put(['l', 'q', 'c'][points.len() - 1], points);
    }

    pub fn polyline(&mut self, points: impl IntoIterator<Item = Pixel>) {
        let mut points = points.into_iter();
        let Some(first) = points.next() else { return };
        self.move_to(first);
        points.for_each(|point| self.draw(&[point]));
    }

    pub fn polygon(&mut self, points: impl IntoIterator<Item = Pixel>) {
        self.polyline(points);
        self.close();
    }

    pub fn close(&mut self) {
        self.data.push('z');
        (self.position, self.command) = (self.start, 'z');
    }

    /// A stroke of no length, which its caps make a dot.
    pub fn dot(&mut self, at: Pixel) {
        self.move_to(at);
        self.data.push_str("h0");
        self.command = 'h';
    }

    fn put(&mut self, command: char, points: &[Pixel]) {
        if command != self.command {
            self.data.push(command);
        }
        let from = self.position;
        for point in points {
            self.position = (*point * FINENESS).round().as_i64vec2();
            for step in self.position.saturating_sub(from).to_array() {
                let gap =
                    if step >= 0 && self.data.ends_with(|c: char| c.is_ascii_digit()) { " " } else { "" };
                let _ = write!(self.data, "{gap}{step}");
            }
        }
        self.command = command;
    }

    /// The path as an element; nothing if it is empty.
    pub fn element(&self, attributes: &str) -> String {
        if self.data.is_empty() {
            String::new()
        } else {
            format!("<path {attributes} d=\"{}\"/>\n", self.data)
        }
    }
}

/// A user's text as XML character data. Characters that XML cannot hold are replaced.
pub(super) fn escaped(text: &str) -> String {
    let legal = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}");
    quick_xml::escape::escape(legal).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_are_relative_and_rounding_does_not_pile_up() {
        let mut pen = Pen::default();
        pen.polygon([1.0, 1.14, 1.28].map(|x| Pixel::new(x, -x)));
        pen.dot(Pixel::new(2.0, 2.0));
        pen.draw(&[Pixel::ZERO, Pixel::ONE]);
        assert_eq!(pen.data, "m10-10 1-1 2-2zm10 30h0q-20-20-10-10");
    }
}
