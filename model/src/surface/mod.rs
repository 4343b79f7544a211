//! Sheets of Bezier patches: how they meet, what they enclose, and how far they lie apart.

mod borders;
mod boxes;
mod distance;
mod patch;
mod seams;
mod shells;

pub use borders::{Border, Borders, Contact, Side};
pub use distance::{deviation, farthest_of_points};
use patch::reverse_rows;
pub use patch::{Patch, PatchJet};
pub use seams::{Seam, seams};
pub use shells::Shell;

use crate::{Bounds, Meta, Transform};

/// One smooth sheet: a rectangular grid of patches of equal degrees. Its outside is where `du x dv` points.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Surface {
    /// `spans_u.len()` times `spans_v.len()` patches, u index fastest.
    pub patches: Vec<Patch>,
    /// The parameter length of each column of patches.
    pub spans_u: Vec<f64>,
    /// The parameter length of each row of patches.
    pub spans_v: Vec<f64>,
    /// Names, and the way back to the source.
    pub meta: Meta,
}

impl Surface {
    /// A sheet with no name and no source.
    pub fn new(patches: Vec<Patch>, spans_u: Vec<f64>, spans_v: Vec<f64>) -> Self {
        Self { patches, spans_u, spans_v, meta: Meta::default() }
    }

    /// The patch in a column (along u) and a row (along v).
    pub fn patch(&self, column: usize, row: usize) -> &Patch {
        &self.patches[row * self.spans_u.len() + column]
    }

    /// The same shape with u run backwards, and so with its other side out.
    pub fn flipped(&self) -> Self {
        let patches = reverse_rows(&self.patches, self.spans_u.len()).iter().map(Patch::flipped).collect();
        let spans_u = self.spans_u.iter().rev().copied().collect();
        Self { meta: self.meta.clone(), ..Self::new(patches, spans_u, self.spans_v.clone()) }
    }

    /// The box round the control points, which holds the sheet.
    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.patches.iter().flat_map(|patch| patch.points().iter().copied()))
    }

    /// The image under `transform`.
    pub fn transformed(&self, transform: &Transform) -> Self {
        let patches = self.patches.iter().map(|patch| patch.transformed(transform)).collect();
        Self { meta: self.meta.clone(), ..Self::new(patches, self.spans_u.clone(), self.spans_v.clone()) }
    }
}
