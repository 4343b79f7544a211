//! A spline across the stack for each column of control points. All share their knots and one linear rule, so
//! every curve between the sections is as smooth as the sections are.

use fairline_model::Point;

use super::basis::{Basis, Four};

/// The weight that holds the first and the last row in place.
const HELD: f64 = 1e8;
/// Normal equations lose digits where sections are unevenly spaced, and a second pass wins them back.
const PASSES: usize = 2;

/// The Bezier points of one section, strip after strip.
pub(super) type Row = Vec<Point>;

pub(super) struct Spline {
    pub(super) basis: Basis,
    /// The control points of each column.
    pub(super) columns: Vec<Vec<Point>>,
}

impl Spline {
    /// The least-squares spline through `rows` at `stations`, which does not bend at the places `unbent`: each
    /// a span and a parameter within it.
    pub(super) fn fit(basis: Basis, stations: &[f64], rows: &[Row], unbent: &[(usize, f64)]) -> Option<Self> {
        let last = rows.len() - 1;
        let through = stations[..=last].iter().enumerate().map(|(row, at)| {
            let (span, x) = basis.locate(*at);
            (span, basis.values(span, x), if !basis.closed && [0, last].contains(&row) { HELD } else { 1.0 })
        });
        let conditions: Vec<(usize, Four, f64)> =
            through.chain(unbent.iter().map(|&(span, x)| (span, basis.bends(span, x), 1.0))).collect();
        let mut matrix = basis.matrix(1);
        for (span, shares, weight) in &conditions {
            for (i, j) in (0..=basis.degree).flat_map(|i| (0..=basis.degree).map(move |j| (i, j))) {
                let (a, b) = (basis.control(*span, i), basis.control(*span, j));
                if a >= b {
                    *matrix.entry(a, b) += weight * shares[i] * shares[j];
                }
            }
        }
        let factor = matrix.factor()?;
        let column = |column: usize| {
            let origin = rows[0][column];
            let mut controls = vec![Point::ZERO; basis.controls()];
            for _ in 0..PASSES {
                let mut right = [(); 3].map(|()| vec![0.0; controls.len()]);
                for (index, (span, shares, weight)) in conditions.iter().enumerate() {
                    let wanted = rows.get(index).map_or(Point::ZERO, |row| row[column] - origin);
                    let miss = (wanted - basis.blend(&controls, *span, shares)) * *weight;
                    for (i, axis) in (0..=basis.degree).flat_map(|i| [(i, 0), (i, 1), (i, 2)]) {
                        right[axis][basis.control(*span, i)] += shares[i] * miss[axis];
                    }
                }
                for (axis, right) in right.iter_mut().enumerate() {
                    factor.solve(right);
                    controls.iter_mut().zip(right).for_each(|(control, step)| control[axis] += *step);
                }
            }
            controls.iter_mut().for_each(|control| *control += origin);
            if !basis.closed {
                (controls[0], controls[basis.controls() - 1]) = (origin, rows[last][column]);
            }
            controls
        };
        Some(Self { columns: (0..rows[0].len()).map(column).collect(), basis })
    }

    /// The same spline as a cubic on `breaks`, which include its own.
    pub(super) fn refined(&self, breaks: Vec<f64>) -> Option<Self> {
        let mut stations: Vec<_> = breaks.windows(2).flat_map(|e| [e[0], e[0].midpoint(e[1])]).collect();
        stations.extend((!self.basis.closed).then_some(1.0));
        let rows: Vec<_> = stations.iter().map(|at| self.row(*at)).collect();
        Self::fit(Basis::new(3, breaks, self.basis.closed), &stations, &rows, &[])
    }

    pub(super) fn row(&self, at: f64) -> Row {
        let (span, x) = self.basis.locate(at);
        let shares = self.basis.values(span, x);
        self.columns.iter().map(|controls| self.basis.blend(controls, span, &shares)).collect()
    }

    /// The rows of Bezier points of some `columns`.
    pub(super) fn net(&self, columns: impl IntoIterator<Item = usize>) -> Vec<Row> {
        let columns: Vec<_> = columns.into_iter().map(|at| self.basis.bezier(&self.columns[at])).collect();
        (0..columns[0].len()).map(|row| columns.iter().map(|column| column[row]).collect()).collect()
    }
}
