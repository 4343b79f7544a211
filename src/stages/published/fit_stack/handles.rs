//! The handle lengths of one piece in all sections, by least squares.
//!
//! A free handle occurs in its own section's equations only, so it is eliminated there, and the shared ratios
//! follow from sums over the sections.

use super::pieces::Piece;

/// Weights for a pull of the handles towards a third of the piece's length, tried in turn. The paper's
/// solution, with none, stands unless the points do not determine it or a handle comes out backwards.
const PULLS: [f64; 6] = [0.0, 1e-6, 1e-3, 1e-1, 1e1, 1e6];
/// A determinant under this share of its diagonal leaves fewer than six digits of the solution.
const SINGULAR: f64 = 1e-10;
/// A handle under this share of its usual length is as good as retracted.
const MIN_HANDLE: f64 = 1e-3;

/// Normal equations in two unknowns: `diagonal` and `coupling` times them give `right`.
#[derive(Clone, Copy, Default)]
pub(super) struct Equations {
    diagonal: [f64; 2],
    coupling: f64,
    right: [f64; 2],
    /// The usual length of a handle: a third of the piece's.
    usual: f64,
}

impl Equations {
    /// For the distances from the piece's points to its cubic at their chord-length parameters.
    pub fn of(piece: &Piece) -> Self {
        let ([start, end], [leaving, back]) = (piece.ends(), piece.directions);
        let length: f64 = piece.points.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
        let mut sums = Self { usual: length / 3.0, ..Self::default() };
        let mut travelled = 0.0;
        for pair in piece.points[..piece.points.len() - 1].windows(2) {
            travelled += pair[0].distance(pair[1]);
            let s = travelled / length;
            let columns = [3.0 * s * (1.0 - s) * (1.0 - s) * leaving, 3.0 * s * s * (1.0 - s) * back];
            let miss = (pair[1] - start) - s * s * (3.0 - 2.0 * s) * (end - start);
            sums.coupling += columns[0].dot(columns[1]);
            for (side, column) in columns.into_iter().enumerate() {
                sums.diagonal[side] += column.length_squared();
                sums.right[side] += column.dot(miss);
            }
        }
        sums
    }

    fn pulled(mut self, weight: f64) -> Self {
        for side in 0..2 {
            self.diagonal[side] += weight;
            self.right[side] += weight * self.usual;
        }
        self
    }

    fn is_empty(&self) -> bool {
        self.diagonal == [0.0; 2]
    }

    fn both(&self) -> Option<[f64; 2]> {
        if self.is_empty() {
            return Some([self.usual; 2]);
        }
        let Self { diagonal: [a, b], coupling, right: [f, g], .. } = *self;
        let determinant = a * b - coupling * coupling;
        (determinant > SINGULAR * a * b)
            .then(|| [(f * b - g * coupling) / determinant, (g * a - f * coupling) / determinant])
    }

    /// The best second length, given the first.
    fn second(&self, first: f64) -> f64 {
        if self.is_empty() { self.usual } else { (self.right[1] - self.coupling * first) / self.diagonal[1] }
    }
}

/// Both handle lengths in each section. The first are one multiple of `incoming` if that is given, and the
/// second are then one multiple of `across_seam` if that is given too.
pub(super) fn solve(
    sections: &[Equations],
    incoming: Option<&[f64]>,
    across_seam: Option<&[f64]>,
) -> Vec<[f64; 2]> {
    let Some(incoming) = incoming else {
        let alone = |section: &Equations| {
            let found = PULLS
                .iter()
                .filter_map(|pull| section.pulled(*pull).both())
                .find(|pair| sound(section, pair));
            found.unwrap_or([section.usual; 2])
        };
        return sections.iter().map(alone).collect();
    };
    let attempt = |pull: &f64| {
        let pulled: Vec<_> = sections.iter().map(|section| section.pulled(*pull)).collect();
        match across_seam {
            None => with_one_ratio(&pulled, incoming),
            Some(outgoing) => with_two_ratios(&pulled, incoming, outgoing),
        }
    };
    let all_sound =
        |found: &Vec<[f64; 2]>| sections.iter().zip(found).all(|(section, pair)| sound(section, pair));
    PULLS.iter().filter_map(attempt).find(all_sound).unwrap_or_else(|| {
        let second = |j: usize| across_seam.map_or(sections[j].usual, |outgoing| outgoing[j]);
        (0..sections.len()).map(|j| [incoming[j], second(j)]).collect()
    })
}

fn sound(section: &Equations, lengths: &[f64; 2]) -> bool {
    lengths.iter().all(|length| length.is_finite() && *length > MIN_HANDLE * section.usual)
}

fn with_one_ratio(sections: &[Equations], incoming: &[f64]) -> Option<Vec<[f64; 2]>> {
    let (mut whole, mut left, mut right) = (0.0, 0.0, 0.0);
    for (section, scale) in sections.iter().zip(incoming).filter(|(section, _)| !section.is_empty()) {
        let share = section.coupling / section.diagonal[1];
        whole += scale * scale * section.diagonal[0];
        left += scale * scale * (section.diagonal[0] - share * section.coupling);
        right += scale * (section.right[0] - share * section.right[1]);
    }
    let ratio = (left > SINGULAR * whole).then(|| right / left)?;
    Some(
        sections
            .iter()
            .zip(incoming)
            .map(|(section, scale)| [ratio * scale, section.second(ratio * scale)])
            .collect(),
    )
}

fn with_two_ratios(sections: &[Equations], incoming: &[f64], outgoing: &[f64]) -> Option<Vec<[f64; 2]>> {
    let scales = || incoming.iter().zip(outgoing).map(|(first, second)| [*first, *second]);
    let mut sum = Equations::default();
    for (section, scale) in sections.iter().zip(scales()) {
        sum.coupling += scale[0] * scale[1] * section.coupling;
        for (side, scale) in scale.into_iter().enumerate() {
            sum.diagonal[side] += scale * scale * section.diagonal[side];
            sum.right[side] += scale * section.right[side];
        }
    }
    let ratios = sum.both()?;
    Some(scales().map(|scale| [ratios[0] * scale[0], ratios[1] * scale[1]]).collect())
}
