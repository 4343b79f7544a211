//! How finely a sheet must be divided.
//!
//! A triangle of a cell `h` by `k` strays by at most `(a h² + 2 b h k + c k²) / 8`, where `a`, `b` and `c` are
//! the second derivatives. Only their parts that lead off the surface or off its edges count, which is what
//! keeps a flat cap coarse. They are sampled, so the result is an estimate with a margin.

use fairline_model::{Patch, PatchJet, Surface};

/// Steps along each side of a patch at which its derivatives are sampled, per degree.
const SAMPLES: usize = 2;
/// The share of the tolerance that the estimate may reach; the rest covers peaks between samples.
const MARGIN: f64 = 0.85;
/// No step turns more than this, in radians, so that a part thinner than the tolerance keeps its inside.
const MAX_TURN: f64 = 0.6;

/// The number of equal steps in each column and each row of patches.
pub(crate) struct Steps {
    pub(crate) columns: Vec<usize>,
    pub(crate) rows: Vec<usize>,
}

#[derive(Default)]
struct Bends {
    uu: f64,
    uv: f64,
    vv: f64,
    turn_u: f64,
    turn_v: f64,
}

impl Bends {
    fn of(patch: &Patch) -> Self {
        let (m, n) = patch.degrees();
        let (m, n) = (SAMPLES * m, SAMPLES * n);
        let mut bends = Self::default();
        // Derivatives this short are those of a pole, and their directions are rounding noise.
        let least = 1e-9 * patch.bounds().diagonal();
        for (i, j) in (0..=n).flat_map(|j| (0..=m).map(move |i| (i, j))) {
            let PatchJet { du, dv, duu, duv, dvv, .. } = patch.jet(i as f64 / m as f64, j as f64 / n as f64);
            let (speed_u, speed_v) = (du.length(), dv.length());
            if speed_u > least {
                bends.uu = bends.uu.max(duu.cross(du).length() / speed_u);
            }
            if speed_v > least {
                bends.vv = bends.vv.max(dvv.cross(dv).length() / speed_v);
            }
            if du.cross(dv).length() > least * speed_u.max(speed_v) {
                bends.uv = bends.uv.max(duv.dot(du.cross(dv).normalize_or_zero()).abs());
            }
        }
        let turn = |points: &[fairline_model::Point]| {
            let legs: Vec<_> =
                points.windows(2).map(|p| p[1] - p[0]).filter(|leg| leg.length() > least).collect();
            legs.windows(2)
                .map(|pair| pair[0].cross(pair[1]).length().atan2(pair[0].dot(pair[1])))
                .sum::<f64>()
        };
        bends.turn_u = turn(patch.along_u(0.5).points());
        bends.turn_v = turn(patch.along_v(0.5).points());
        bends
    }
}

impl Steps {
    pub(crate) fn of(sheet: &Surface, tolerance: f64) -> Self {
        let budget = 8.0 * MARGIN * tolerance;
        let width = sheet.spans_u.len();
        let bends: Vec<_> = sheet.patches.iter().map(Bends::of).collect();
        let (mut columns, mut rows) = (vec![1.0_f64; width], vec![1.0_f64; sheet.spans_v.len()]);
        for (index, bend) in bends.iter().enumerate() {
            let (column, row) = (&mut columns[index % width], &mut rows[index / width]);
            // A patch that bends both ways gives each half the budget.
            let share = if bend.uu.min(bend.vv) > budget / 2.0 { budget / 2.0 } else { budget };
            *column = column.max((bend.uu / share).sqrt()).max(bend.turn_u / MAX_TURN).ceil();
            *row = row.max((bend.vv / share).sqrt()).max(bend.turn_v / MAX_TURN).ceil();
        }
        for (index, bend) in bends.iter().enumerate() {
            let (column, row) = (&mut columns[index % width], &mut rows[index / width]);
            let error = |m: f64, n: f64| bend.uu / (m * m) + 2.0 * bend.uv / (m * n) + bend.vv / (n * n);
            let more = |steps: f64| (steps * 1.05).ceil();
            // Each round shrinks the error by a fixed share, until a count is too large to be built anyway.
            while error(*column, *row) > budget && *column * *row < f64::from(u32::MAX) {
                let now = error(*column, *row);
                let gain_u = (now / error(more(*column), *row)).ln() / (more(*column) / *column).ln();
                let gain_v = (now / error(*column, more(*row))).ln() / (more(*row) / *row).ln();
                let finer = if gain_u > gain_v || (gain_u == gain_v && *column < *row) {
                    &mut *column
                } else {
                    &mut *row
                };
                *finer = more(*finer);
            }
        }
        let whole = |steps: Vec<f64>| steps.into_iter().map(|count| count as u32 as usize).collect();
        Self { columns: whole(columns), rows: whole(rows) }
    }

    /// The cells across and up the whole sheet.
    pub(crate) fn cells(&self) -> (usize, usize) {
        (self.columns.iter().sum(), self.rows.iter().sum())
    }
}

/// For each grid line, the patch that it starts a cell in and its parameter there; the last line ends one.
pub(crate) fn lines(steps: &[usize]) -> Vec<(usize, f64)> {
    let within = |(patch, &count): (usize, &usize)| (0..count).map(move |i| (patch, i as f64 / count as f64));
    steps.iter().enumerate().flat_map(within).chain([(steps.len() - 1, 1.0)]).collect()
}
