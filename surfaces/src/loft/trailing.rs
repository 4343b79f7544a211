//! Keeps the two sides of a trailing edge from crossing where a blunt section leads to a sharp one.
//!
//! The gap is a spline like any column, so it swings through zero beside a sharp section. With two more knots
//! in each step, three control points belong to each section alone, and the gap can be brought to rest there
//! without moving the section. The change is spread evenly round the surface, which keeps it C2.

use fairline_model::{Point, Vector};

use super::spline::{Row, Spline};
use super::stations::running_sums;
use super::strip::Strip;

/// Where in each step the gap is looked at.
const PROBES: [f64; 5] = [0.05, 0.25, 0.5, 0.75, 0.95];

pub(super) fn gap(row: &[Point]) -> Vector {
    row[row.len() - 1] - row[0]
}

/// Whether the gap of `spline` turns inside out, or opens between sharp `rows`, by more than `speck`.
pub(super) fn crosses(spline: &Spline, rows: &[Row], stations: &[f64], speck: f64) -> bool {
    stations.windows(2).enumerate().any(|(step, ends)| {
        let way = gap(&rows[step]) + gap(&rows[(step + 1) % rows.len()]);
        let mut gaps = PROBES.iter().map(|share| gap(&spline.row(ends[0] + share * (ends[1] - ends[0]))));
        // Touching zero on the way is as bad: the base must end there.
        let pinched = step > 0 && gap(&rows[step]).length() <= speck && way.length() > speck;
        pinched || gaps.any(|gap| gap.length() > speck && (way.length() <= speck || gap.dot(way) < 0.0))
    })
}

/// Mends `spline`, which has a knot at each of `stations` and two in each step.
pub(super) fn uncross(spline: &mut Spline, strips: &[Strip], stations: &[f64], speck: f64) {
    let legs = |strip: &Strip| {
        let within = strip.spans.iter().flat_map(|span| vec![span / strip.degree as f64; strip.degree]);
        within.chain([0.0]).collect::<Vec<_>>()
    };
    let places = running_sums(strips.iter().flat_map(legs));
    let (last, count) = (spline.columns.len() - 1, spline.basis.controls());
    for (section, station) in stations[..count / 3].iter().enumerate() {
        let wanted = gap(&spline.row(*station));
        let own = 3 * section..3 * section + 3;
        let gaps: Vec<_> = own.clone().map(|at| spline.columns[last][at] - spline.columns[0][at]).collect();
        if wanted.length() > speck && gaps.iter().all(|gap| gap.dot(wanted) >= 0.0) {
            continue;
        }
        for (column, place) in spline.columns.iter_mut().zip(&places) {
            for (control, gap) in column[own.clone()].iter_mut().zip(&gaps) {
                *control += (wanted - *gap) * (place / places[last] - 0.5);
            }
        }
    }
}
