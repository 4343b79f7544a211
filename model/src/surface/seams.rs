//! How smoothly patches meet.
//!
//! Two patches with one tangent plane along an edge are G2 there if they bend alike in any one direction
//! across it (Pegna and Wolter's linkage curve theorem), so one normal curvature is compared.

use std::collections::BTreeMap;

use super::{Borders, Patch, PatchJet, Side};
use crate::measure::{JointClass, MAX_CURVATURE_JUMP, MAX_KINK};
use crate::segment::NEGLIGIBLE;
use crate::{Point, Surface, Vector};

/// Where each patch edge is measured. The ends are left out, since a pole has no one tangent plane.
const PROBES: [f64; 7] = [0.02, 0.17, 0.33, 0.49, 0.67, 0.83, 0.98];

/// A line along which patches meet: a line of a sheet's grid, or what two of its sides, or those of two
/// sheets, have in common. Each figure is the worst along it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Seam {
    /// The indices of the sheets on either hand; twice the same within a sheet.
    pub surfaces: [usize; 2],
    /// Which line of the first sheet it is, in words.
    pub name: String,
    /// Where it is least smooth.
    pub point: Point,
    /// The distance between the patches.
    pub gap: f64,
    /// Whether that is more than rounding explains.
    pub torn: bool,
    /// The angle between the tangent planes, in radians.
    pub turn: f64,
    /// The change of curvature across it, as a share of the largest curvature there or of one over the size.
    pub jump: f64,
    /// Whether the patches on both hands run straight up to it.
    pub between_lines: bool,
}

impl Seam {
    /// What the seam is if those that turn more than `corner_angle` radians anywhere are corners. So a crease
    /// that fades out is a corner all along.
    pub fn class(&self, corner_angle: f64) -> JointClass {
        match self.turn {
            turn if turn <= MAX_KINK && self.jump <= MAX_CURVATURE_JUMP => JointClass::G2,
            turn if turn <= MAX_KINK => JointClass::G1,
            turn if turn > corner_angle => JointClass::Corner,
            _ if self.between_lines => JointClass::Facet,
            _ => JointClass::Kink,
        }
    }

    /// Whether `check` calls it a fault: it is torn, or neither G2 nor meant as an edge.
    pub fn is_fault(&self, corner_angle: f64) -> bool {
        self.torn || matches!(self.class(corner_angle), JointClass::Kink | JointClass::G1)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Line {
    AfterColumn(usize),
    AfterRow(usize),
    Rim(Side),
}

impl Line {
    fn name(self) -> String {
        match self {
            Self::AfterColumn(column) => format!("between columns {} and {}", column + 1, column + 2),
            Self::AfterRow(row) => format!("between rows {} and {}", row + 1, row + 2),
            Self::Rim(Side::Left) => "at the start of u".into(),
            Self::Rim(Side::Right) => "at the end of u".into(),
            Self::Rim(Side::Bottom) => "at the start of v".into(),
            Self::Rim(Side::Top) => "at the end of v".into(),
        }
    }
}

/// A patch at a point of one of its edges.
struct Brink {
    jet: PatchJet,
    normal: Vector,
    along: Vector,
    /// In the tangent plane, at right angles to the edge.
    inwards: Vector,
    straight: bool,
}

impl Brink {
    fn new(patch: &Patch, side: Side, t: f64) -> Option<Self> {
        let (u, v) = side.at(t);
        let jet = patch.jet(u, v);
        let (along, inwards, bend) = match side {
            Side::Bottom => (jet.du, jet.dv, jet.dvv),
            Side::Top => (jet.du, -jet.dv, jet.dvv),
            Side::Left => (jet.dv, jet.du, jet.duu),
            Side::Right => (jet.dv, -jet.du, jet.duu),
        };
        let straight = inwards.cross(bend).length() <= MAX_KINK * inwards.length_squared();
        let normal = jet.du.cross(jet.dv);
        if normal.length() <= NEGLIGIBLE * (jet.du.length_squared() + jet.dv.length_squared()) {
            return None;
        }
        let along = along.try_normalize()?;
        let inwards = inwards.reject_from_normalized(along).try_normalize()?;
        Some(Self { jet, normal: normal.try_normalize()?, along, inwards, straight })
    }

    /// The normal curvature in a unit `direction` of the tangent plane, as a vector.
    fn curvature(&self, direction: Vector) -> Vector {
        let PatchJet { du, dv, duu, duv, dvv, .. } = self.jet;
        let area = du.cross(dv).dot(self.normal);
        let (a, b) =
            (direction.cross(dv).dot(self.normal) / area, du.cross(direction).dot(self.normal) / area);
        (duu * a * a + 2.0 * duv * a * b + dvv * b * b).project_onto_normalized(self.normal)
    }
}

/// Every seam within and between `surfaces`, in the order of the sheets.
pub fn seams(surfaces: &[Surface]) -> Vec<Seam> {
    let borders = Borders::new(surfaces);
    let sizes: Vec<_> = surfaces.iter().map(|sheet| sheet.bounds().diagonal()).collect();
    let mut seams = BTreeMap::new();
    let mut measure = |mut lines: [(usize, Line); 2], a: Option<Brink>, b: Option<Brink>| {
        let (Some(a), Some(b)) = (a, b) else { return };
        lines.sort_unstable();
        let surfaces = lines.map(|(surface, _)| surface);
        let seam = seams.entry(lines).or_insert_with(|| Seam {
            surfaces,
            name: lines[0].1.name(),
            point: a.jet.point,
            gap: 0.0,
            torn: false,
            turn: 0.0,
            jump: 0.0,
            between_lines: true,
        });
        worsen(seam, &a, &b, sizes[surfaces[0]].max(sizes[surfaces[1]]));
        seam.torn = seam.gap > borders.gap();
    };
    for (index, sheet) in surfaces.iter().enumerate() {
        let columns = sheet.spans_u.len().max(1);
        for ((at, patch), t) in sheet.patches.iter().enumerate().flat_map(|patch| PROBES.map(|t| (patch, t)))
        {
            let (column, row) = (at % columns, at / columns);
            if let Some(next) = sheet.patches.get(at + 1).filter(|_| column + 1 < columns) {
                let line = (index, Line::AfterColumn(column));
                measure([line; 2], Brink::new(patch, Side::Right, t), Brink::new(next, Side::Left, t));
            }
            if let Some(next) = sheet.patches.get(at + columns) {
                let line = (index, Line::AfterRow(row));
                measure([line; 2], Brink::new(patch, Side::Top, t), Brink::new(next, Side::Bottom, t));
            }
        }
    }
    for ((index, border), t) in borders.proper().flat_map(|border| PROBES.map(|t| (border, t))) {
        let Some(contact) = borders.across(index, t) else { continue };
        let sides = [(border, t), (&borders.all()[contact.border], contact.t)];
        let [a, b] = sides.map(|(b, t)| Brink::new(surfaces[b.surface].patch(b.column, b.row), b.side, t));
        measure(sides.map(|(b, _)| (b.surface, Line::Rim(b.side))), a, b);
    }
    seams.into_values().collect()
}

fn worsen(seam: &mut Seam, a: &Brink, b: &Brink, size: f64) {
    let (bend_a, bend_b) = (a.curvature(a.inwards), b.curvature(b.inwards));
    let scale =
        [bend_a, bend_b, a.curvature(a.along)].map(Vector::length).into_iter().fold(size.recip(), f64::max);
    let (turn, jump) =
        (2.0 * ((a.inwards + b.inwards).length() / 2.0).min(1.0).asin(), bend_a.distance(bend_b) / scale);
    if turn > seam.turn.max(MAX_KINK) || (seam.turn <= MAX_KINK && jump > seam.jump) {
        seam.point = a.jet.point;
    }
    seam.gap = seam.gap.max(a.jet.point.distance(b.jet.point));
    seam.turn = seam.turn.max(turn);
    seam.jump = seam.jump.max(jump);
    seam.between_lines &= a.straight && b.straight;
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::measure::CORNER_ANGLE;

    /// The graph of `z = slope x + bend x² / 2` from `x = 0` to `to`, for `y` from 0 to `depth`.
    fn trough(to: f64, slope: f64, bend: f64, depth: f64) -> Patch {
        let row = [(0.0, 0.0), (to / 2.0, slope * to / 2.0), (to, slope * to + bend * to * to / 2.0)];
        let points = [0.0, depth].into_iter().flat_map(|y| row.map(|(x, z)| Point::new(x, y, z)));
        Patch::new(2, 1, points.collect(), None).unwrap()
    }

    #[test]
    fn seams_are_classed_within_a_sheet_and_between_unlike_sheets() {
        let cases = [
            (0.0, 2.0, JointClass::G2),
            (0.0, 1.0, JointClass::G1),
            (0.05, 2.0, JointClass::Kink),
            (1.0, 2.0, JointClass::Corner),
        ];
        for (slope, bend, class) in cases {
            let left = trough(-1.0, 0.0, 2.0, 1.0);
            let one =
                Surface::new(vec![left.flipped(), trough(3.0, slope, bend, 1.0)], vec![1.0; 2], vec![1.0]);
            let two =
                [left, trough(3.0, slope, bend, 1.7)].map(|p| Surface::new(vec![p], vec![1.0], vec![1.0]));
            for found in [seams(&[one]), seams(&two)] {
                let [seam] = &found[..] else { panic!("{found:?}") };
                assert_eq!((seam.class(CORNER_ANGLE), seam.torn), (class, false));
                assert!((seam.turn - f64::atan(slope)).abs() < 1e-12);
                assert!(slope != 0.0 || (seam.jump - (2.0 - bend) / 2.0).abs() < 1e-12);
            }
        }
    }

    #[test]
    fn a_tear_within_a_sheet_is_a_fault() {
        let lifted =
            trough(1.0, 0.0, 2.0, 1.0).transformed(&crate::Transform::from_translation(Vector::Z * 0.1));
        let sheet =
            Surface::new(vec![trough(-1.0, 0.0, 2.0, 1.0).flipped(), lifted], vec![1.0; 2], vec![1.0]);
        let seam = &seams(&[sheet])[0];
        assert!(seam.is_fault(CORNER_ANGLE) && (seam.gap - 0.1).abs() < 1e-12);
    }
}
