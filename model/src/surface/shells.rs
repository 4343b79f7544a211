//! Sheets that hang together, and which of their sides is the outside.

use super::Borders;
use crate::{Bounds, Point, Surface};

/// Where along each border its neighbour is sought. Uneven, so as to miss the neighbours' corners.
const PROBES: [f64; 3] = [0.13, 0.47, 0.89];
/// Cells along each side of a patch in the rough volume that tells inside from outside.
const CELLS: usize = 4;

/// Sheets joined along their borders.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shell {
    /// The index of each sheet, rising, and whether it must be flipped to face out of the material.
    pub sheets: Vec<(usize, bool)>,
    /// A point on a border with nothing across it. A shell without one encloses a volume.
    pub opening: Option<Point>,
}

impl Borders<'_> {
    /// The shells that the sheets form, in the order of their first sheets.
    ///
    /// A closed shell faces outwards, unless it was drawn facing inwards and within another: then it is a cavity.
    pub fn shells(&self) -> Vec<Shell> {
        let mut shells = self.connect();
        let boxes: Vec<_> = shells.iter().map(|shell| self.bounds(shell)).collect();
        let volumes: Vec<_> = shells.iter().zip(&boxes).map(|(shell, b)| self.volume(shell, b.min)).collect();
        for (index, shell) in shells.iter_mut().enumerate().filter(|(index, _)| volumes[*index] < 0.0) {
            let holds = |outer: usize| {
                volumes[outer] > -volumes[index] && boxes[outer].union(boxes[index]) == boxes[outer]
            };
            if !(0..boxes.len()).any(holds) {
                shell.sheets.iter_mut().for_each(|(_, flipped)| *flipped ^= true);
            }
        }
        shells
    }

    /// Each shell with all its sheets facing the way of its first.
    fn connect(&self) -> Vec<Shell> {
        let mut neighbours = vec![Vec::new(); self.surfaces.len()];
        let mut openings = vec![None; self.surfaces.len()];
        for ((index, border), t) in self.proper().flat_map(|border| PROBES.map(|t| (border, t))) {
            let Some(contact) = self.across(index, t) else {
                openings[border.surface].get_or_insert(border.curve.at(t));
                continue;
            };
            let other = &self.all()[contact.border];
            let parallel = border.curve.frame(t).tangent.dot(other.curve.frame(contact.t).tangent) > 0.0;
            // Sheets that face the same way run round their common border in opposite directions.
            let opposed = parallel == (border.side.runs_anticlockwise() == other.side.runs_anticlockwise());
            neighbours[border.surface].push((other.surface, opposed));
            neighbours[other.surface].push((border.surface, opposed));
        }
        let mut seen = vec![false; self.surfaces.len()];
        let mut shells = Vec::new();
        for first in 0..seen.len() {
            let (mut sheets, mut pending) = (Vec::new(), vec![(first, false)]);
            while let Some((sheet, flipped)) = pending.pop() {
                if !std::mem::replace(&mut seen[sheet], true) {
                    sheets.push((sheet, flipped));
                    pending
                        .extend(neighbours[sheet].iter().map(|&(next, opposed)| (next, flipped ^ opposed)));
                }
            }
            if !sheets.is_empty() {
                sheets.sort_unstable();
                shells.push(Shell { opening: sheets.iter().find_map(|(sheet, _)| openings[*sheet]), sheets });
            }
        }
        shells
    }

    fn bounds(&self, shell: &Shell) -> Bounds {
        shell
            .sheets
            .iter()
            .map(|(sheet, _)| self.surfaces[*sheet].bounds())
            .fold(Bounds::EMPTY, Bounds::union)
    }

    /// Roughly, and with its sign; zero for an open shell.
    fn volume(&self, shell: &Shell, origin: Point) -> f64 {
        let signed = |&(sheet, flipped): &(usize, bool)| {
            cone_volume(&self.surfaces[sheet], origin) * if flipped { -1.0 } else { 1.0 }
        };
        if shell.opening.is_some() { 0.0 } else { shell.sheets.iter().map(signed).sum() }
    }
}

/// The volume between `sheet` and `origin`, by Gauss's two-point rule on each cell.
fn cone_volume(sheet: &Surface, origin: Point) -> f64 {
    let offset = 0.5 / 3.0_f64.sqrt();
    let cells = (0..CELLS).map(|cell| cell as f64 + 0.5);
    let nodes: Vec<_> = cells.flat_map(|middle| [middle - offset, middle + offset]).collect();
    let mut sum = 0.0;
    for patch in &sheet.patches {
        for (u, v) in nodes.iter().flat_map(|u| nodes.iter().map(move |v| (u, v))) {
            let jet = patch.jet(u / CELLS as f64, v / CELLS as f64);
            sum += (jet.point - origin).dot(jet.du.cross(jet.dv));
        }
    }
    sum / (3 * nodes.len() * nodes.len()) as f64
}
