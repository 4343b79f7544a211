//! Where sheets meet. They are matched by position alone, so neighbours need not share their patch corners.

use super::boxes::BoxTree;
use crate::{Bounds, Point, Segment, Surface};

/// Borders closer than this share of the model's size are one: what seven written digits leave of a fit.
const RELATIVE_GAP: f64 = 1e-6;
/// A border under this many gaps long is too short to tell its neighbours from what lies across it.
const SHORTEST: f64 = 20.0;
/// Starting points for the search along a border, per degree.
const STARTS: usize = 4;
/// The search converges quadratically for a point on the curve, and slowly only beside a retracted handle.
const MAX_STEPS: usize = 24;

/// A side of a patch or a sheet, with u to the right and v upwards.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    /// Where v is least.
    Bottom,
    /// Where u is greatest.
    Right,
    /// Where v is greatest.
    Top,
    /// Where u is least.
    Left,
}

impl Side {
    /// The u and v of the point `t` along this side.
    pub fn at(self, t: f64) -> (f64, f64) {
        match self {
            Self::Bottom => (t, 0.0),
            Self::Right => (1.0, t),
            Self::Top => (t, 1.0),
            Self::Left => (0.0, t),
        }
    }

    /// Whether its parameter runs anticlockwise round the patch, seen from outside.
    pub fn runs_anticlockwise(self) -> bool {
        matches!(self, Self::Bottom | Self::Right)
    }
}

/// An edge of a patch on the rim of its sheet.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Border {
    /// The index of the sheet.
    pub surface: usize,
    /// The patch's column.
    pub column: usize,
    /// The patch's row.
    pub row: usize,
    /// Which edge of the patch, and so of the sheet.
    pub side: Side,
    /// The edge.
    pub curve: Segment,
}

/// A place on a border that a point touches.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Contact {
    /// An index into [`Borders::all`].
    pub border: usize,
    /// The parameter on its curve.
    pub t: f64,
    /// How far the point is from there.
    pub distance: f64,
}

/// The borders of some sheets, indexed by position.
#[derive(Clone, Debug)]
pub struct Borders<'a> {
    pub(super) surfaces: &'a [Surface],
    borders: Vec<Border>,
    gap: f64,
    tree: BoxTree,
}

impl<'a> Borders<'a> {
    /// Collects the borders of `surfaces`.
    pub fn new(surfaces: &'a [Surface]) -> Self {
        let mut borders = Vec::new();
        for (surface, sheet) in surfaces.iter().enumerate().filter(|(_, sheet)| !sheet.patches.is_empty()) {
            let (columns, rows) = (sheet.spans_u.len(), sheet.spans_v.len());
            for (side, row, v) in [(Side::Bottom, 0, 0.0), (Side::Top, rows - 1, 1.0)] {
                let curves = (0..columns).map(|column| (column, sheet.patch(column, row).along_u(v)));
                borders.extend(curves.map(|(column, curve)| Border { surface, column, row, side, curve }));
            }
            for (side, column, u) in [(Side::Left, 0, 0.0), (Side::Right, columns - 1, 1.0)] {
                let curves = (0..rows).map(|row| (row, sheet.patch(column, row).along_v(u)));
                borders.extend(curves.map(|(row, curve)| Border { surface, column, row, side, curve }));
            }
        }
        let boxes: Vec<_> = borders.iter().map(|b| Bounds::of(b.curve.points().iter().copied())).collect();
        let size = surfaces.iter().map(|sheet| sheet.bounds().diagonal()).fold(0.0, f64::max);
        Self { surfaces, borders, gap: RELATIVE_GAP * size, tree: BoxTree::new(&boxes) }
    }

    /// Every border, sheet by sheet. Those at a pole have no length.
    pub fn all(&self) -> &[Border] {
        &self.borders
    }

    /// How close a point must be to touch a border: a millionth of the size of the largest sheet.
    pub fn gap(&self) -> f64 {
        self.gap
    }

    /// The borders that `point` touches.
    pub fn touching(&self, point: Point) -> Vec<Contact> {
        let mut contacts = Vec::new();
        self.tree.search(point, self.gap, |border| {
            let (t, distance) = foot(&self.borders[border].curve, point);
            if distance <= self.gap {
                contacts.push(Contact { border, t, distance });
            }
            self.gap
        });
        contacts
    }

    /// The borders that are long enough to have something across them.
    pub(super) fn proper(&self) -> impl Iterator<Item = (usize, &Border)> {
        self.borders.iter().enumerate().filter(|(_, border)| border.curve.reach() > SHORTEST * self.gap)
    }

    /// What lies across the point `t` of a border. Where parts touch, the one in the same group.
    pub(super) fn across(&self, border: usize, t: f64) -> Option<Contact> {
        let group = |border: usize| self.surfaces[self.borders[border].surface].meta.group;
        let rank = |contact: &Contact| (group(contact.border) != group(border), contact.distance.to_bits());
        let contacts = self.touching(self.borders[border].curve.at(t));
        contacts.into_iter().filter(|contact| contact.border != border).min_by_key(rank)
    }
}

/// The parameter of the point of `curve` nearest to `point`, and the distance.
fn foot(curve: &Segment, point: Point) -> (f64, f64) {
    let starts = STARTS * curve.degree();
    let measured = |t: f64| (t, curve.at(t).distance(point));
    let nearer = |a: (f64, f64), b: (f64, f64)| if b.1 < a.1 { b } else { a };
    // Starting between the ends keeps clear of a retracted handle, where the step is undefined.
    let inner = (0..starts).map(|i| measured((i as f64 + 0.5) / starts as f64));
    let mut t = inner.fold((0.5, f64::MAX), nearer).0;
    for _ in 0..MAX_STEPS {
        let [at, speed, _] = curve.jet(t);
        let next =
            (t + (point - at).dot(speed) / speed.length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        if (std::mem::replace(&mut t, next) - next).abs() < 1e3 * f64::EPSILON {
            break;
        }
    }
    [0.0, 1.0].map(measured).into_iter().fold(measured(t), nearer)
}
