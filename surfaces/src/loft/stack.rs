//! How the sections stand to each other: whether they can be lofted at all, and which way round each runs.

use fairline_model::glam::DQuat;
use fairline_model::{Diagnostic, DiagnosticKind, Log, Point, Result, Transform, Vector};

use super::section::Shape;
use super::stations::running_sums;
use super::{LoftOptions, Section, ends};
use crate::ring::Ring;
use crate::runs::SPECK;

/// In telling directions, how much more it counts that two sections face along the line between them than
/// that they face alike. So a stack may turn by up to 140 degrees at a step.
const ALONG_THE_STACK: f64 = 8.0;
/// Sections whose centres and sizes differ by less than this share of their size are in one place.
const SAME_PLACE: f64 = 1e-6;
/// Points along an open section that say which way it runs.
const SAMPLES: usize = 16;

/// Checked sections that all run the same way, anticlockwise about the way ahead.
pub(super) struct Stack {
    pub(super) sections: Vec<Section>,
    pub(super) rings: Vec<Ring>,
    /// The indices of those that are no points.
    pub(super) curves: Vec<usize>,
    /// Whether the last leads on to the first, which the input said by repeating it.
    pub(super) ring: bool,
}

impl Stack {
    pub(super) fn new(mut sections: Vec<Section>, options: &LoftOptions, log: &mut Log) -> Result<Self> {
        if sections.len() < 2 {
            return Err(Diagnostic::error(format!(
                "a loft needs two sections or more, and there are {}",
                sections.len()
            ))
            .remedy("give more files, or one that holds several sections"));
        }
        if !options.stations.is_empty() && options.stations.len() != sections.len() {
            let cause =
                format!("there are {} stations for {} sections", options.stations.len(), sections.len());
            return Err(Diagnostic::error(cause).remedy("give one for each section, in their order"));
        }
        for (section, z) in sections.iter_mut().zip(&options.stations) {
            section.transform(&Transform::from_translation(Vector::Z * *z));
        }
        let ring = |(index, section): (usize, &Section)| {
            section.ring().ok_or_else(|| section.blame(index, Diagnostic::error("it has no points")))
        };
        let rings: Vec<_> = sections.iter().enumerate().map(ring).collect::<Result<_>>()?;
        let size = rings.iter().map(Ring::size).fold(0.0, f64::max);
        let curves: Vec<_> = (0..rings.len()).filter(|index| rings[*index].size() > SPECK * size).collect();
        for &index in &curves {
            let points = &rings[index].points;
            if points[0].distance(points[points.len() - 1]) <= SPECK * rings[index].size() {
                sections[index].close();
            }
        }
        let mut stack = Self { sections, rings, curves, ring: false };
        log.extend(ends::close_loops(&mut stack, options.cap));
        ends::double_lines(&mut stack);
        let last = stack.sections.len() - 1;
        if last >= 3 && stack.curves.len() > last && stack.coincide(0, last) {
            stack.sections.pop();
            stack.rings.pop();
            stack.curves.pop();
            stack.ring = true;
        }
        (1..stack.sections.len()).try_for_each(|index| stack.check_step(index))?;
        stack.orient();
        log.extend(stack.doubling_back());
        Ok(stack)
    }

    pub(super) fn is_point(&self, index: usize) -> bool {
        self.curves.binary_search(&index).is_err()
    }

    pub(super) fn reshape(&mut self, index: usize, shape: Shape) {
        self.sections[index].shape = shape;
        if let Some(ring) = self.sections[index].ring() {
            self.rings[index] = ring;
        }
    }

    pub(super) fn refuse(&self, index: usize, cause: impl Into<String>) -> Diagnostic {
        self.sections[index].blame(index, Diagnostic::error(cause))
    }

    pub(super) fn name(&self, index: usize) -> String {
        self.sections[index].name(index)
    }

    fn coincide(&self, a: usize, b: usize) -> bool {
        let (a, b) = (&self.rings[a], &self.rings[b]);
        let limit = SAME_PLACE * a.size();
        [(a.centre, b.centre), (a.bounds.min, b.bounds.min), (a.bounds.max, b.bounds.max)]
            .iter()
            .all(|(a, b)| a.distance(*b) <= limit)
    }

    fn check_step(&self, index: usize) -> Result<()> {
        let (before, own, other) = (&self.rings[index - 1], &self.rings[index], self.name(index - 1));
        let stations = "sections in one plane need --stations, which moves each along z";
        if self.is_point(index - 1) && self.is_point(index) {
            return Err(self.refuse(index, format!("it and {other} are both points, which span no surface")));
        }
        if self.coincide(index - 1, index) {
            return Err(self.refuse(index, format!("it is in the same place as {other}")).remedy(stations));
        }
        let level = before.is_loop() && own.is_loop() && before.is_level_with(own);
        if level && !before.encloses(own) && !own.encloses(before) {
            let cause = format!("it lies in one plane with {other}, and neither is inside the other");
            return Err(self.refuse(index, cause).remedy(stations));
        }
        Ok(())
    }

    fn ahead(&self, from: usize, to: usize) -> Vector {
        (self.rings[to].centre - self.rings[from].centre).normalize_or_zero()
    }

    fn orient(&mut self) {
        for step in 1..self.curves.len() {
            let (from, to) = (self.curves[step - 1], self.curves[step]);
            if !self.agree(from, to) {
                self.reverse(to);
            }
        }
        let flux = |index: usize| {
            (self.rings[index - 1].area + self.rings[index].area)
                .dot(self.rings[index].centre - self.rings[index - 1].centre)
        };
        if (1..self.rings.len()).map(flux).sum::<f64>() < 0.0 {
            self.curves.clone().into_iter().for_each(|index| self.reverse(index));
        }
    }

    fn reverse(&mut self, index: usize) {
        self.sections[index].reverse();
        self.rings[index].points.reverse();
        self.rings[index].area *= -1.0;
    }

    /// Whether two sections run the same way.
    fn agree(&self, from: usize, to: usize) -> bool {
        let (a, b, ahead) = (&self.rings[from], &self.rings[to], self.ahead(from, to));
        if let (true, Some(m), Some(n)) = (a.is_loop() || b.is_loop(), a.normal(), b.normal()) {
            return m.dot(n) + ALONG_THE_STACK * m.dot(ahead) * n.dot(ahead) >= 0.0;
        }
        let (a, b) = (evenly(a), evenly(b));
        a.iter().zip(b.iter().zip(b.iter().rev())).map(|(a, (b, back))| a.dot(*b - *back)).sum::<f64>() >= 0.0
    }

    /// The least rotation from the plane of one section to that of another.
    pub(super) fn turn(&self, from: usize, to: usize) -> DQuat {
        let normal = |index: usize| self.rings[index].normal().filter(|_| self.rings[index].is_loop());
        normal(from).zip(normal(to)).map_or(DQuat::IDENTITY, |(m, n)| DQuat::from_rotation_arc(m, n))
    }

    /// The direction at right angles to two sections, or else from one to the other.
    pub(super) fn axis(&self, from: usize, to: usize) -> Vector {
        let ahead = self.ahead(from, to);
        let normals = [from, to]
            .into_iter()
            .filter(|index| !self.is_point(*index))
            .filter_map(|index| self.rings[index].normal());
        normals.map(|normal| normal * normal.dot(ahead).signum()).sum::<Vector>().normalize_or(ahead)
    }

    /// A warning for the first section that lies back on the side from which the stack came.
    fn doubling_back(&self) -> Option<Diagnostic> {
        let turns_back = |index: &usize| {
            let side = |normal: Vector, other: usize| {
                normal.dot(self.rings[other].centre - self.rings[*index].centre)
            };
            let least = (SAME_PLACE * self.rings[*index].size()).powi(2);
            let one_side =
                self.rings[*index].normal().map(|n| side(n, index - 1) * side(n, index + 1) > least);
            // The plane of an open section is less sure, so its centre must turn back too.
            let reverses = self.ahead(index - 1, *index).dot(self.ahead(*index, index + 1)) < -0.9;
            one_side.unwrap_or(true) && (reverses || self.rings[*index].is_loop())
        };
        let index = (1..self.rings.len() - 1).find(turns_back)?;
        let cause = format!("the loft doubles back here from {}", self.name(index));
        let warning = Diagnostic::warning(DiagnosticKind::Assumed, cause)
            .remedy("sections are taken in the order given");
        Some(self.sections[index + 1].blame(index + 1, warning))
    }
}

/// Points at even distances along a ring, about its centre.
fn evenly(ring: &Ring) -> Vec<Point> {
    let lengths = running_sums(ring.points.windows(2).map(|edge| edge[0].distance(edge[1])));
    let at = |step: usize| {
        let length = lengths[lengths.len() - 1] * (step as f64 + 0.5) / SAMPLES as f64;
        let i = lengths.partition_point(|passed| *passed < length).clamp(1, lengths.len() - 1);
        ring.points[i - 1].lerp(ring.points[i], (length - lengths[i - 1]) / (lengths[i] - lengths[i - 1]))
            - ring.centre
    };
    (0..SAMPLES).map(at).collect()
}
