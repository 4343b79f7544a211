//! The text of path data. Commands are absolute and spelled out, so that none depends on a neighbour.

use fairline_model::glam::DVec2;

use crate::outline::{Step, Subpath};

/// Adds the shortest text that reads back as `value`.
pub(super) fn push_number(text: &mut String, value: f64) {
    let mut buffer = zmij::Buffer::new();
    let digits = buffer.format(value + 0.0);
    text.push_str(digits.strip_suffix(".0").unwrap_or(digits));
}

fn push_command(text: &mut String, letter: char, numbers: impl IntoIterator<Item = f64>) {
    let mut separator = letter;
    for number in numbers {
        text.push(std::mem::replace(&mut separator, ' '));
        push_number(text, number);
    }
}

pub(super) fn push_move(text: &mut String, to: DVec2) {
    push_command(text, 'M', to.to_array());
}

/// Adds the commands after the move, and returns how many there are. A closing line is left to the `Z`
/// unless `spells_closing_line`.
pub(super) fn push_steps(text: &mut String, subpath: &Subpath, spells_closing_line: bool) -> usize {
    let implied = subpath.closed
        && !spells_closing_line
        && matches!(subpath.steps[..], [_, .., Step::Line([end])] if end == subpath.start);
    let count = subpath.steps.len() - usize::from(implied);
    for (from, step) in subpath.walk().take(count) {
        let numbers = step.points().iter().flat_map(DVec2::to_array);
        match *step {
            Step::Line([end]) if end.y == from.y => push_command(text, 'H', [end.x]),
            Step::Line([end]) if end.x == from.x => push_command(text, 'V', [end.y]),
            Step::Line(_) => push_command(text, 'L', numbers),
            Step::Quadratic(_) => push_command(text, 'Q', numbers),
            Step::Cubic(_) => push_command(text, 'C', numbers),
            Step::Arc(arc, _) => {
                let shape = [arc.radii.x, arc.radii.y, arc.degrees, arc.large.into(), arc.clockwise.into()];
                push_command(text, 'A', shape.into_iter().chain(numbers));
            }
        }
    }
    if subpath.closed {
        text.push('Z');
    }
    count
}

/// Adds the valid `data` of a subpath that starts at `start`, made independent of the current point.
pub(super) fn push_anchored(text: &mut String, data: &str, start: DVec2) {
    if data.starts_with('M') {
        return text.push_str(data);
    }
    push_move(text, start);
    let Some(arguments) = data.strip_prefix('m') else { return text.push_str(data) };
    let rest = after_number(after_number(arguments));
    let next = rest.trim_start_matches(is_separator);
    if next.starts_with(|c: char| !c.is_ascii_alphabetic()) {
        // Further pairs of a relative move are relative lines.
        text.push('l');
        text.push_str(next);
    } else {
        text.push_str(rest);
    }
}

fn is_separator(c: char) -> bool {
    c.is_ascii_whitespace() || c == ','
}

fn after_number(text: &str) -> &str {
    fn after_digits(text: &str) -> &str {
        text.trim_start_matches(|c: char| c.is_ascii_digit())
    }
    fn after_integer(text: &str) -> &str {
        after_digits(text.strip_prefix(['+', '-']).unwrap_or(text))
    }
    let text = after_integer(text.trim_start_matches(is_separator));
    let text = text.strip_prefix('.').map_or(text, after_digits);
    text.strip_prefix(['e', 'E']).map_or(text, after_integer)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn anchoring_changes_only_the_move() {
        let cases = [
            ("m1.5.5.5-1e1z", "M7 8l.5-1e1z"),
            ("m 1e-2, 3\nc1 2 3 4 5 6", "M7 8\nc1 2 3 4 5 6"),
            ("m1 2", "M7 8"),
            ("l1 2", "M7 8l1 2"),
            ("M7,8 9,9", "M7,8 9,9"),
        ];
        for (data, expected) in cases {
            let mut text = String::new();
            push_anchored(&mut text, data, DVec2::new(7.0, 8.0));
            assert_eq!(text, expected);
        }
    }
}
