//! Path data with its shorthand settled: absolute steps in an element's own coordinates.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use fairline_model::glam::{DAffine2, DMat2, DVec2};
use fairline_model::limits::MAX_COORDINATE;
use fairline_model::{Chain, Diagnostic, Point, Result, Segment};

/// The largest arc in one segment: a third of a turn, and room for rounded ends. Its weight is about a half.
pub(crate) const MAX_SWEEP: f64 = TAU / 3.0 * 1.001;
/// A chord this close to the diameter is one. The square root would magnify its rounding error to 1e-8.
const DIAMETER_NOISE: f64 = 1e-14;

/// The parameters of an `A` command but for its end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Arc {
    pub radii: DVec2,
    pub degrees: f64,
    pub large: bool,
    pub clockwise: bool,
}

/// One drawing command: its control points after the current point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Step {
    Line([DVec2; 1]),
    Quadratic([DVec2; 2]),
    Cubic([DVec2; 3]),
    Arc(Arc, [DVec2; 1]),
}

/// The commands from one move to the next, or to a `Z`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Subpath {
    pub start: DVec2,
    pub steps: Vec<Step>,
    pub closed: bool,
    /// Where it is in the path data, with the space after it.
    pub text: Range<usize>,
}

impl Step {
    pub fn points(&self) -> &[DVec2] {
        match self {
            Self::Line(points) | Self::Arc(_, points) => points,
            Self::Quadratic(points) => points,
            Self::Cubic(points) => points,
        }
    }

    pub fn points_mut(&mut self) -> &mut [DVec2] {
        match self {
            Self::Line(points) | Self::Arc(_, points) => points,
            Self::Quadratic(points) => points,
            Self::Cubic(points) => points,
        }
    }

    pub fn end(&self) -> DVec2 {
        match *self {
            Self::Line([end]) | Self::Quadratic([_, end]) | Self::Cubic([.., end]) | Self::Arc(_, [end]) => {
                end
            }
        }
    }

    /// Adds what this step draws from the point `from`, under `placement`.
    pub fn draw(&self, from: DVec2, placement: &DAffine2, segments: &mut Vec<Segment>) {
        let place = |p: DVec2| placement.transform_point2(p).extend(0.0);
        match *self {
            Self::Line([end]) => segments.push(Segment::line(place(from), place(end))),
            Self::Quadratic([a, end]) => segments.push(Segment::quadratic([from, a, end].map(place))),
            Self::Cubic([a, b, end]) => segments.push(Segment::cubic([from, a, b, end].map(place))),
            Self::Arc(arc, [end]) => arc.draw(from, end, place, segments),
        }
    }
}

impl Arc {
    /// Follows the implementation notes of the SVG specification, but measures from the chord, not the
    /// centre, so that a flat arc of a huge circle keeps its digits.
    fn draw(&self, from: DVec2, to: DVec2, place: impl Fn(DVec2) -> Point, segments: &mut Vec<Segment>) {
        if from == to {
            return;
        }
        let axes = DMat2::from_angle(self.degrees.to_radians());
        let (middle, along) = (from.midpoint(to), (to - from) / 2.0);
        let on_unit_circle = axes.transpose() * along / self.radii.abs();
        let sine = on_unit_circle.length();
        if !sine.is_normal() {
            return segments.push(Segment::line(place(from), place(to)));
        }
        let side = if self.clockwise { -1.0 } else { 1.0 };
        let across = axes * (on_unit_circle.perp() * self.radii.abs()) * side;
        let sine = if sine > 1.0 - DIAMETER_NOISE { 1.0 } else { sine };
        let half = if self.large { PI - sine.asin() } else { sine.asin() };
        let count = (2.0 * half / MAX_SWEEP).ceil() as usize;
        let step = half / count as f64;
        let weight = step.cos();
        let at = |index: usize, radius: f64| {
            let (sin, cos) = (step * index as f64 - half).sin_cos();
            middle + (along * (sin * radius) + across * (cos * radius - half.cos())) / sine
        };
        let mut start = from;
        for i in 1..=count {
            let apex = if count == 1 { middle + across * half.tan() } else { at(2 * i - 1, weight.recip()) };
            let end = if i == count { to } else { at(2 * i, 1.0) };
            let points = [start, apex, end].map(&place);
            // What overflows stays a quadratic, for the reader's check on coordinates to find.
            segments
                .push(Segment::new(&points, Some(&[1.0, weight, 1.0])).unwrap_or(Segment::quadratic(points)));
            start = end;
        }
    }
}

impl Subpath {
    /// Where the last step ends.
    pub fn end(&self) -> DVec2 {
        self.steps.last().map_or(self.start, Step::end)
    }

    /// The current point that it leaves.
    pub fn pen(&self) -> DVec2 {
        if self.closed { self.start } else { self.end() }
    }

    /// The start and every step's points.
    pub fn points(&self) -> impl Iterator<Item = DVec2> {
        std::iter::once(self.start).chain(self.steps.iter().flat_map(Step::points).copied())
    }

    /// Whether it is more than a point.
    pub fn has_length(&self) -> bool {
        self.points().any(|p| p != self.start)
    }

    /// Whether it is one line, perhaps there and back.
    pub fn is_one_line(&self) -> bool {
        match self.steps[..] {
            [Step::Line(_), Step::Line([end])] => end == self.start,
            [Step::Line(_)] => true,
            _ => false,
        }
    }

    /// Each step with the point that it starts from.
    pub fn walk(&self) -> impl Iterator<Item = (DVec2, &Step)> {
        self.steps.iter().scan(self.start, |pen, step| Some((std::mem::replace(pen, step.end()), step)))
    }

    /// The curve under `placement`. Steps that go nowhere count only where each node has a marker.
    pub fn segments(&self, placement: &DAffine2, marked: bool) -> Vec<Segment> {
        let closes = self.closed && self.end() != self.start;
        let mut segments = Vec::with_capacity(self.steps.len() + usize::from(closes));
        for (from, step) in self.walk() {
            if marked || step.points().iter().any(|p| *p != from) {
                step.draw(from, placement, &mut segments);
            }
        }
        if closes {
            Step::Line([self.start]).draw(self.end(), placement, &mut segments);
        }
        segments
    }
}

/// Refuses coordinates beyond the limit, and those that are not numbers.
pub(crate) fn check_coordinates(chain: &Chain) -> Result<()> {
    let mut points = chain.segments.iter().flat_map(|segment| segment.points());
    if points.all(|p| p.x.abs() <= MAX_COORDINATE && p.y.abs() <= MAX_COORDINATE) {
        return Ok(());
    }
    Err(Diagnostic::limit(format!("a coordinate is beyond {MAX_COORDINATE:e}")))
}

/// The least and the most that `map` stretches any direction.
pub(crate) fn stretches(map: &DAffine2) -> (f64, f64) {
    let [a, b, c, d] = map.matrix2.to_cols_array();
    let most = ((a + d).hypot(b - c) + (a - d).hypot(b + c)) / 2.0;
    (map.matrix2.determinant().abs() / most, most)
}
