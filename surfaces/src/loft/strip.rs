//! The curves of all sections between two corners, on one segmentation.

use fairline_model::{Patch, Point, Segment, Surface};

use super::fit::Foot;
use crate::runs::Piece;

pub(super) struct Strip {
    pub(super) degree: usize,
    /// The parameter length of each segment.
    pub(super) spans: Vec<f64>,
    /// The Bezier points of each section. Neighbouring segments share their joint.
    pub(super) rows: Vec<Vec<Point>>,
    /// What each row was fitted to, if it was.
    pub(super) feet: Vec<Vec<Foot>>,
}

impl Strip {
    /// The lines from the end of each section to its start.
    pub(super) fn base(strips: &[Self]) -> Self {
        let (first, last) = (&strips[0], &strips[strips.len() - 1]);
        let rows: Vec<_> = last
            .rows
            .iter()
            .zip(&first.rows)
            .map(|(end, start)| vec![end[end.len() - 1], start[0]])
            .collect();
        Self { degree: 1, spans: vec![1.0], feet: vec![Vec::new(); rows.len()], rows }
    }

    pub(super) fn pieces(&self, section: usize) -> impl Iterator<Item = Piece> {
        let curves = self.rows[section].windows(self.degree + 1).step_by(self.degree);
        curves
            .zip(&self.spans)
            .filter_map(|(points, &span)| Some(Piece { curve: Segment::new(points, None)?, span }))
    }

    /// The sheet on `net`: rows like this strip's, which are the Bezier points of the given degree along v.
    pub(super) fn sheet(&self, net: &[Vec<Point>], degree: usize, spans: Vec<f64>) -> Option<Surface> {
        let mut patches = Vec::with_capacity(spans.len() * self.spans.len());
        for rows in net.windows(degree + 1).step_by(degree) {
            for column in 0..self.spans.len() {
                let mut points = Vec::with_capacity((self.degree + 1) * (degree + 1));
                rows.iter()
                    .for_each(|row| points.extend_from_slice(&row[column * self.degree..][..=self.degree]));
                patches.push(Patch::new(self.degree, degree, points, None)?);
            }
        }
        Some(Surface::new(patches, self.spans.clone(), spans))
    }
}

/// The mean distance between the matching points of two sections.
pub(super) fn distance(strips: &[Strip], a: usize, b: usize) -> f64 {
    let pairs = || strips.iter().flat_map(|strip| strip.rows[a].iter().zip(&strip.rows[b]));
    pairs().map(|(a, b)| a.distance(*b)).sum::<f64>() / pairs().count() as f64
}
