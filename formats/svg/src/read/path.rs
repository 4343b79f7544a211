//! The grammar of path data.

use fairline_model::glam::DVec2;
use svgtypes::{PathParser, PathSegment};

use crate::outline::{Arc, Step, Subpath};

/// The subpaths of `data`, and whether all of it was valid. Like a renderer, it stops at the first error.
pub(super) fn parse(data: &str) -> (Vec<Subpath>, bool) {
    let mut subpaths: Vec<Subpath> = Vec::new();
    let mut pen = DVec2::ZERO;
    // The parser gives no offsets, but no number holds the letters that divide subpaths.
    let mut searched = 0;
    let mut find = |letter: u8| {
        let rest = &data.as_bytes()[searched..];
        searched += rest.iter().position(|byte| byte.to_ascii_lowercase() == letter).map_or(0, |at| at + 1);
        searched
    };
    for command in PathParser::from(data) {
        let Ok(command) = command else { return (subpaths, false) };
        let relative = !command.is_abs();
        let coordinate = |pen: f64, value: f64| if relative { decimal_sum(pen, value) } else { value };
        let point = |x, y| DVec2::new(coordinate(pen.x, x), coordinate(pen.y, y));
        let begin = match (command, subpaths.last()) {
            (PathSegment::MoveTo { x, y, .. }, _) => Some((point(x, y), find(b'm') - 1)),
            (_, Some(last)) if last.closed => Some((pen, last.text.end)),
            _ => None,
        };
        if let Some((start, offset)) = begin {
            subpaths.last_mut().into_iter().for_each(|last| last.text.end = offset);
            subpaths.push(Subpath { start, text: offset..data.len(), ..Subpath::default() });
        }
        let Some(subpath) = subpaths.last_mut() else { return (subpaths, false) };
        let mirrored = |handle: DVec2| {
            DVec2::new(decimal_sum(2.0 * pen.x, -handle.x), decimal_sum(2.0 * pen.y, -handle.y))
        };
        let step = match command {
            PathSegment::MoveTo { .. } => None,
            PathSegment::ClosePath { .. } => {
                (subpath.closed, subpath.text.end) = (true, find(b'z'));
                None
            }
            PathSegment::LineTo { x, y, .. } => Some(Step::Line([point(x, y)])),
            PathSegment::HorizontalLineTo { x, .. } => Some(Step::Line([pen.with_x(coordinate(pen.x, x))])),
            PathSegment::VerticalLineTo { y, .. } => Some(Step::Line([pen.with_y(coordinate(pen.y, y))])),
            PathSegment::CurveTo { x1, y1, x2, y2, x, y, .. } => {
                Some(Step::Cubic([point(x1, y1), point(x2, y2), point(x, y)]))
            }
            PathSegment::SmoothCurveTo { x2, y2, x, y, .. } => {
                let first = match subpath.steps.last() {
                    Some(&Step::Cubic([_, handle, _])) => mirrored(handle),
                    _ => pen,
                };
                Some(Step::Cubic([first, point(x2, y2), point(x, y)]))
            }
            PathSegment::Quadratic { x1, y1, x, y, .. } => {
                Some(Step::Quadratic([point(x1, y1), point(x, y)]))
            }
            PathSegment::SmoothQuadratic { x, y, .. } => {
                let control = match subpath.steps.last() {
                    Some(&Step::Quadratic([handle, _])) => mirrored(handle),
                    _ => pen,
                };
                Some(Step::Quadratic([control, point(x, y)]))
            }
            PathSegment::EllipticalArc { rx, ry, x_axis_rotation, large_arc, sweep, x, y, .. } => {
                let radii = DVec2::new(rx, ry);
                let arc = Arc { radii, degrees: x_axis_rotation, large: large_arc, clockwise: sweep };
                Some(Step::Arc(arc, [point(x, y)]))
            }
        };
        subpath.steps.extend(step);
        pen = subpath.pen();
    }
    (subpaths, true)
}

/// The sum of two numbers that were written as decimals, free of the error of their binary forms.
///
/// Relative commands then close exactly where their digits say so, and add up to short absolute numbers.
pub(super) fn decimal_sum(a: f64, b: f64) -> f64 {
    let (sum, size) = (a + b, a.abs().max(b.abs()));
    // The finest decimal grid that is still coarser than the error.
    let grid = if size < 1e2 {
        1e12
    } else if size < 1e5 {
        1e9
    } else {
        1e6
    };
    let decimal = (sum * grid).round() / grid;
    if (decimal - sum).abs() <= 2.0 * f64::EPSILON * size { decimal } else { sum }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn points(data: &str) -> Vec<Vec<[f64; 2]>> {
        parse(data).0.iter().map(|subpath| subpath.points().map(Into::into).collect()).collect()
    }

    #[test]
    fn shorthand_mirrors_only_its_own_kind() {
        assert_eq!(points("M0 0C1 1 2 3 4 4S9 9 9 0")[0][4], [6.0, 5.0]);
        assert_eq!(points("M0 0Q2 3 4 4S9 9 9 0")[0][3], [4.0, 4.0]);
        assert_eq!(points("M0 0C1 1 2 3 4 4T9 0")[0][4], [4.0, 4.0]);
        assert_eq!(points("M0 0Q1 1 2 0T4 0t2 0")[0][5], [5.0, 1.0]);
        assert_eq!(points("M0 0C1 1 2 3 4 4ZS9 9 9 0")[1][1], [0.0, 0.0]);
    }

    #[test]
    fn packed_numbers_and_flags_read_like_spaced_ones() {
        assert_eq!(points("M2 6a3 3 0 016 0 2 2 0 104 0l.5-.5.5.5 4e1-1e1"), {
            points("M 2 6 A 3 3 0 0 1 8 6 A 2 2 0 1 0 12 6 L 12.5 5.5 L 13 6 L 53 -4")
        });
    }

    #[test]
    fn a_close_returns_the_pen_and_starts_a_subpath() {
        let data = "m1 1 2 0z m4 0h1z v2";
        let texts: Vec<_> = parse(data).0.into_iter().map(|subpath| &data[subpath.text]).collect();
        assert_eq!(texts, ["m1 1 2 0z ", "m4 0h1z", " v2"]);
        assert_eq!(points(data)[2], [[5.0, 1.0], [5.0, 3.0]]);
    }

    #[test]
    fn relative_decimals_add_up_exactly() {
        assert_eq!(points("m.1 1000.1l.2.2-.3-1000.3")[0], [[0.1, 1000.1], [0.3, 1000.3], [0.0, 0.0]]);
    }

    #[test]
    fn an_error_keeps_what_came_before() {
        let (subpaths, valid) = parse("M0 0L1 1L2 x3");
        assert_eq!((subpaths[0].steps.len(), valid), (1, false));
        assert_eq!(parse("L1 1"), (Vec::new(), false));
    }
}
