//! How far a smooth loft may swing away from the ruled one between two sections.
//!
//! A plain spline rings: it bulges along a cylinder that leads up to a shoulder, balloons over a long step
//! between short ones, and passes through itself where a thick blade turns thin. The limits here say what
//! the sections round a step give reason for.

use fairline_model::{Bounds, Point, Vector};

use super::spline::{Row, Spline};
use super::stations::mean;
use super::strip::Strip;
use crate::ring::Ring;

/// A step may bend this many times as much as the calmer side of the stack does.
const BEND_GROWTH: f64 = 3.0;
/// A step may swing this many times as far as its sections stand out from their neighbours.
const SAG_GROWTH: f64 = 2.0;
/// An end step may swing this many times as far as it would with no bend at the end.
const END_GROWTH: f64 = 2.0;
/// Two sections count as equal if the next differs this many times as much.
const NECK_CONTRAST: f64 = 30.0;
/// A swing under this share of the step's length, or of its sections' size if that is less, is not seen.
const UNSEEN: f64 = 0.002;
/// A wall keeps this share of the thickness that it has in the thinner section.
const LEAST_THICKNESS: f64 = 0.4;
/// The places round a section at which the thickness is watched.
const WALLS: usize = 32;
/// Two places face each other if the cosine between their tangents is less than this.
const FACING: f64 = -0.5;
/// Where each step is looked at.
const PROBES: [f64; 3] = [0.25, 0.5, 0.75];

/// How a section stands out from the ruled surface between its neighbours.
struct Bend {
    offsets: Vec<Vector>,
    sag: f64,
    curvature: f64,
}

/// The root mean square.
fn size(offsets: &[Vector]) -> f64 {
    (offsets.iter().map(|offset| offset.length_squared()).sum::<f64>() / offsets.len() as f64).sqrt()
}

pub(super) struct Limits<'a> {
    rows: &'a [Row],
    stations: &'a [f64],
    /// For each column, those before and after it in its strip, or itself at an end.
    beside: Vec<[usize; 2]>,
    swings: Vec<f64>,
    /// For each step, pairs of columns on opposite sides of the section.
    walls: Vec<Vec<[usize; 2]>>,
    tolerance: f64,
}

impl<'a> Limits<'a> {
    /// `natural` is the spline through all of `rows`, which are those of `strips`.
    pub(super) fn new(
        strips: &[Strip],
        rows: &'a [Row],
        stations: &'a [f64],
        natural: &Spline,
        tolerance: f64,
    ) -> Self {
        let mut beside = Vec::new();
        for strip in strips {
            let (first, last) = (beside.len(), beside.len() + strip.width() - 1);
            beside.extend((first..=last).map(|at| [at.saturating_sub(1).max(first), last.min(at + 1)]));
        }
        let mut limits = Self { rows, stations, beside, swings: Vec::new(), walls: Vec::new(), tolerance };
        limits.swings = limits.allowed_swings(natural);
        limits.walls = (0..stations.len() - 1).map(|step| limits.opposite_columns(step)).collect();
        limits
    }

    /// The steps on which `spline` swings too far, or leaves a wall too thin.
    pub(super) fn broken_by(&self, spline: &Spline) -> Vec<usize> {
        let breaks = |step: &usize| {
            self.probes(spline, *step).any(|(share, row)| {
                self.swing(&row, *step) > self.swings[*step] || self.pinches(*step, share, &row)
            })
        };
        (0..self.swings.len()).filter(breaks).collect()
    }

    fn ends(&self, step: usize) -> [&Row; 2] {
        [&self.rows[step], &self.rows[(step + 1) % self.rows.len()]]
    }

    fn probes(&self, spline: &Spline, step: usize) -> impl Iterator<Item = (f64, Row)> {
        let (from, to) = (self.stations[step], self.stations[step + 1]);
        PROBES.into_iter().map(move |share| (share, spline.row(from + share * (to - from))))
    }

    fn tangent(&self, row: &[Point], column: usize) -> Vector {
        row[self.beside[column][1]] - row[self.beside[column][0]]
    }

    /// Where each point of `row` lies off the ruled surface between two others. Only at the edge of a strip
    /// does a move along the section change the shape.
    fn offsets(&self, row: &[Point], [from, to]: [&Row; 2]) -> Vec<Vector> {
        let offset = |at: usize| {
            let (offset, ruling) = (row[at] - from[at], to[at] - from[at]);
            let normal = ruling.cross(self.tangent(from, at) + self.tangent(to, at)).try_normalize();
            match normal.filter(|_| !self.beside[at].contains(&at)) {
                Some(normal) => offset.project_onto_normalized(normal),
                None => offset.reject_from_normalized(ruling.normalize_or_zero()),
            }
        };
        (0..row.len()).map(offset).collect()
    }

    fn swing(&self, row: &[Point], step: usize) -> f64 {
        size(&self.offsets(row, self.ends(step)))
    }

    /// How far the sections of a step differ once one is moved onto the other.
    fn change(&self, step: usize) -> f64 {
        let [from, to] = self.ends(step);
        let shift = Ring::new(to.clone()).centre - Ring::new(from.clone()).centre;
        let across = |at: usize| {
            (to[at] - from[at] - shift)
                .cross((self.tangent(from, at) + self.tangent(to, at)).normalize_or_zero())
        };
        size(&(0..from.len()).map(across).collect::<Vec<_>>())
    }

    /// The swing that the sections round each step give reason for.
    fn allowed_swings(&self, natural: &Spline) -> Vec<f64> {
        let (count, steps) = (self.rows.len(), self.stations.len() - 1);
        let lengths: Vec<_> =
            (0..steps).map(|step| self.ends(step)).map(|[a, b]| mean(a, b, Vector::length)).collect();
        let bend = |section: usize| {
            let before = (section + count - 1) % count;
            let product = lengths.get(before)? * lengths.get(section)?;
            let offsets = self.offsets(&self.rows[section], [&self.rows[before], self.ends(section)[1]]);
            Some(Bend { sag: size(&offsets), curvature: 2.0 * size(&offsets) / product, offsets })
        };
        let bends: Vec<_> = (0..count).map(bend).collect();
        let allowed = |(step, length): (usize, &f64)| {
            let [a, b, c, d] = [0, 1, 2, 3].map(|at| bends[(step + count + at - 1) % count].as_ref());
            let sides = [[b, a], [c, d]].map(|side| {
                side.into_iter().map_while(|bend| bend).map(|bend| bend.curvature).reduce(f64::max)
            });
            let calmer = sides.into_iter().flatten().fold(f64::INFINITY, f64::min);
            let sag = [b, c].into_iter().flatten().map(|bend| bend.sag).fold(0.0, f64::max);
            let mut swing = (BEND_GROWTH * calmer * length * length / 8.0).min(SAG_GROWTH * sag);
            if b.is_none() || c.is_none() {
                swing = swing.min(self.end_swing(step, natural));
            }
            let straight = [[a, b, c], [b, c, d]].into_iter().any(|bends| self.runs_straight(bends));
            let [from, to] = self.ends(step).map(|row| Bounds::of(row.iter().copied()).diagonal());
            self.tolerance + UNSEEN * length.min(from.max(to)) + if straight { 0.0 } else { swing }
        };
        lengths.iter().enumerate().map(allowed).collect()
    }

    /// Whether the middle one of three sections is in line with the others, and not by way of an inflection.
    fn runs_straight(&self, bends: [Option<&Bend>; 3]) -> bool {
        let [Some(before), Some(own), Some(after)] = bends else { return false };
        let agreement: f64 = before.offsets.iter().zip(&after.offsets).map(|(a, b)| a.dot(*b)).sum();
        own.sag <= self.tolerance && agreement >= 0.0
    }

    /// Two equal sections at an end, before the shape starts to change, are a root or a neck, and straight.
    fn end_swing(&self, step: usize, natural: &Spline) -> f64 {
        let next = if step == 0 { 1 } else { step - 1 };
        if self.change(next) > NECK_CONTRAST * (self.change(step) + self.tolerance) {
            return 0.0;
        }
        END_GROWTH * self.probes(natural, step).map(|(_, row)| self.swing(&row, step)).fold(0.0, f64::max)
    }

    fn ruled(&self, step: usize, share: f64) -> Row {
        let [from, to] = self.ends(step);
        from.iter().zip(to).map(|(a, b)| a.lerp(*b, share)).collect()
    }

    fn opposite_columns(&self, step: usize) -> Vec<[usize; 2]> {
        let row = self.ruled(step, 0.5);
        let tangents: Vec<_> = (0..row.len()).map(|at| self.tangent(&row, at).normalize_or_zero()).collect();
        let pair = |own: usize| {
            let facing = (0..row.len()).filter(|other| tangents[*other].dot(tangents[own]) < FACING);
            Some([own, facing.min_by_key(|other| row[*other].distance_squared(row[own]).to_bits())?])
        };
        (0..row.len()).step_by(row.len().div_ceil(WALLS)).filter_map(pair).collect()
    }

    fn pinches(&self, step: usize, share: f64, row: &[Point]) -> bool {
        let ([from, to], ruled) = (self.ends(step), self.ruled(step, share));
        self.walls[step].iter().any(|&[own, other]| {
            let across = |row: &[Point]| {
                (row[other] - row[own]).reject_from_normalized(self.tangent(row, own).normalize_or_zero())
            };
            let (direction, width) = across(&ruled).normalize_and_length();
            let least = width.min(across(from).length()).min(across(to).length());
            width > self.tolerance && across(row).dot(direction) < LEAST_THICKNESS * least - self.tolerance
        })
    }
}
