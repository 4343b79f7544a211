//! The curves of all sections between two corners, on one segmentation.

use fairline_model::{Patch, Point, Segment, Surface};

use super::fit::Foot;
use super::spline::Row;
use crate::runs::{Piece, SPECK};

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

    /// The number of points in a row.
    pub(super) fn width(&self) -> usize {
        self.rows[0].len()
    }

    /// The points of one section in all `strips`.
    pub(super) fn row(strips: &[Self], section: usize) -> Row {
        strips.iter().flat_map(|strip| &strip.rows[section]).copied().collect()
    }

    pub(super) fn set_row(strips: &mut [Self], section: usize, row: &[Point]) {
        strips
            .iter_mut()
            .flat_map(|strip| &mut strip.rows[section])
            .zip(row)
            .for_each(|(old, new)| *old = *new);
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

/// The parts of `sheet` that have an area. The base of a trailing edge has none where that is sharp.
pub(super) fn with_area(sheet: Surface) -> Vec<Surface> {
    let least = SPECK * sheet.bounds().diagonal();
    let rows: Vec<_> = sheet.patches.chunks(sheet.spans_u.len()).zip(sheet.spans_v.iter().copied()).collect();
    let wide = |row: &[Patch], v: f64| row.iter().any(|patch| patch.along_u(v).reach() > least);
    let runs = rows.chunk_by(|(before, _), _| wide(before, 1.0));
    let part = |run: &[(&[Patch], f64)]| {
        let patches = run.iter().flat_map(|(row, _)| *row).cloned().collect();
        Surface::new(patches, sheet.spans_u.clone(), run.iter().map(|(_, span)| *span).collect())
    };
    runs.filter(|run| run.iter().any(|(row, _)| wide(row, 0.5))).map(part).collect()
}
