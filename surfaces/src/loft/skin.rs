//! The smooth loft: a C2 spline across the sections, with as few knots as their points allow.
//!
//! Sections seldom need a knot each, and leaving knots out also irons out the small differences between
//! their fits, which would otherwise show as ripples.

use std::ops::Range;

use fairline_model::{Point, Surface};

use super::basis::{Basis, Four};
use super::fit::Foot;
use super::strip::{Strip, distance};

/// The weight that holds the first and the last section in place.
const HELD: f64 = 1e8;
/// Steps towards the point of a sheet that is nearest to a target.
const MAX_STEPS: usize = 5;
/// Knots are tried on every so many targets before they are tried on all.
const THINNING: usize = 5;

pub(super) struct Skin {
    pub(super) sheets: Vec<Surface>,
    /// The largest distance to a known point, if the sheets do not pass through the rows as they were.
    pub(super) deviation: Option<f64>,
}

/// The control points across the sections, for each strip and each of its columns.
struct Spline {
    basis: Basis,
    columns: Vec<Vec<Vec<Point>>>,
}

struct Stack<'a> {
    strips: &'a [Strip],
    sections: Range<usize>,
    /// The parameter of each section, and for a ring that of the first again.
    stations: Vec<f64>,
    ring: bool,
}

/// A sheet for each strip through the `sections`, and back to the first if they form a `ring`. The rows are
/// changed to the sheets' own curves.
pub(super) fn smooth(
    strips: &mut [Strip],
    sections: Range<usize>,
    ring: bool,
    tolerance: f64,
) -> Option<Skin> {
    let mut stations = vec![0.0];
    for (from, to) in sections.clone().zip(sections.clone().skip(1).chain(ring.then_some(sections.start))) {
        stations.push(stations[stations.len() - 1] + distance(strips, from, to));
    }
    let stations = stations.iter().map(|at| at / stations[stations.len() - 1]).collect();
    let stack = Stack { strips, sections: sections.clone(), stations, ring };
    let degree = if sections.len() == 2 { 1 } else { 3 };
    let natural = stack.spline(Basis::new(degree, stack.stations.clone(), ring))?;
    let leaner = if ring || degree == 1 { None } else { stack.leaner(&natural, tolerance) };
    let Some((spline, skin)) = leaner else {
        return Some(Skin { sheets: stack.sheets(&natural)?, deviation: None });
    };
    let stations = stack.stations;
    for (strip, columns) in strips.iter_mut().zip(&spline.columns) {
        for (row, station) in
            strip.rows[sections.clone()].iter_mut().zip(&stations).skip(1).take(sections.len() - 2)
        {
            *row = spline.row(columns, *station).collect();
        }
    }
    Some(skin)
}

impl Spline {
    fn row<'a>(&'a self, columns: &'a [Vec<Point>], at: f64) -> impl Iterator<Item = Point> + 'a {
        let (span, x) = self.basis.locate(at);
        let shares = self.basis.values(span, x);
        columns.iter().map(move |controls| self.basis.blend(controls, span, &shares))
    }

    fn points(&self, at: f64) -> impl Iterator<Item = Point> {
        self.columns.iter().flat_map(move |columns| self.row(columns, at))
    }
}

impl Stack<'_> {
    /// The least-squares spline. If it has more control points than there are sections, its ends are natural.
    fn spline(&self, basis: Basis) -> Option<Spline> {
        let count = self.sections.len();
        let is_end = |section: usize| !self.ring && (section == 0 || section + 1 == count);
        let through = self.stations[..count].iter().enumerate().map(|(section, at)| {
            let (span, x) = basis.locate(*at);
            (span, basis.values(span, x), if is_end(section) { HELD } else { 1.0 })
        });
        let ends = [(0, 0.0), (basis.spans() - 1, 1.0)].map(|(span, x)| (span, basis.bends(span, x), 1.0));
        let rows: Vec<(usize, Four, f64)> =
            through.chain(ends.into_iter().filter(|_| basis.controls() > count)).collect();
        let mut matrix = basis.matrix(1);
        for (span, shares, weight) in &rows {
            for (i, j) in (0..=basis.degree).flat_map(|i| (0..=basis.degree).map(move |j| (i, j))) {
                let (a, b) = (basis.control(*span, i), basis.control(*span, j));
                if a >= b {
                    *matrix.entry(a, b) += weight * shares[i] * shares[j];
                }
            }
        }
        let factor = matrix.factor()?;
        let mut right = vec![0.0; basis.controls()];
        let mut column = |data: &[Vec<Point>], column: usize| {
            let origin = data[0][column];
            let mut controls = vec![origin; basis.controls()];
            for axis in 0..3 {
                right.fill(0.0);
                for ((span, shares, weight), row) in rows.iter().zip(data) {
                    let value = weight * (row[column][axis] - origin[axis]);
                    (0..=basis.degree).for_each(|i| right[basis.control(*span, i)] += shares[i] * value);
                }
                factor.solve(&mut right);
                controls.iter_mut().zip(&right).for_each(|(control, offset)| control[axis] += offset);
            }
            if !self.ring {
                (controls[0], controls[right.len() - 1]) = (origin, data[count - 1][column]);
            }
            controls
        };
        let strip = |strip: &Strip| {
            (0..strip.rows[0].len()).map(|i| column(&strip.rows[self.sections.clone()], i)).collect()
        };
        let columns = self.strips.iter().map(strip).collect();
        Some(Spline { basis, columns })
    }

    fn sheets(&self, spline: &Spline) -> Option<Vec<Surface>> {
        let sheet = |(strip, columns): (&Strip, &Vec<Vec<Point>>)| {
            let columns: Vec<_> = columns.iter().map(|controls| spline.basis.bezier(controls)).collect();
            let net: Vec<_> =
                (0..columns[0].len()).map(|row| columns.iter().map(|column| column[row]).collect()).collect();
            strip.sheet(&net, spline.basis.degree, spline.basis.widths())
        };
        self.strips.iter().zip(&spline.columns).map(sheet).collect()
    }

    /// The spline with the fewest knots found that meets all targets and swings no wider than `natural`. Knots
    /// lie at sections, but never at the second or the last but one, so the sections always settle it.
    fn leaner(&self, natural: &Spline, tolerance: f64) -> Option<(Spline, Skin)> {
        let count = self.sections.len();
        let fitted = self
            .strips
            .iter()
            .flat_map(|strip| &strip.feet[self.sections.clone()])
            .any(|feet| !feet.is_empty());
        let mut knots: Vec<_> = (0..count)
            .filter(|i| [0, count - 1].contains(i) || !(fitted || [1, count - 2].contains(i)))
            .collect();
        let mut degree = if fitted { 1 } else { 3.min(count - 1) };
        // Each round but the first adds a knot.
        for _ in 0..count {
            let spline =
                self.spline(Basis::new(degree, knots.iter().map(|i| self.stations[*i]).collect(), false))?;
            let sheets = self.sheets(&spline)?;
            let interpolates = spline.basis.controls() == count;
            let (errors, deviation) = match interpolates {
                true => (vec![0.0; count], None),
                false => self.errors(&spline.basis, &sheets),
            };
            if errors.iter().all(|error| *error <= 1.0) {
                return self
                    .is_calm(&spline, natural, tolerance)
                    .then_some((spline, Skin { sheets, deviation }));
            }
            if degree == 1 {
                degree = 3.min(count - 1);
                continue;
            }
            let free = |ends: &[usize]| (ends[0] + 1).max(2)..ends[1].min(count - 2);
            let fails = |ends: &&[usize]| errors[ends[0]..=ends[1]].iter().any(|error| *error > 1.0);
            let mut fresh: Vec<_> = knots
                .windows(2)
                .filter(fails)
                .filter_map(|ends| free(ends).nth(free(ends).len() / 2))
                .collect();
            if fresh.is_empty() {
                let worst = (0..count).max_by(|a, b| errors[*a].total_cmp(&errors[*b]))?;
                fresh.extend(knots.windows(2).flat_map(free).min_by_key(|section| section.abs_diff(worst)));
            }
            knots.extend(fresh);
            knots.sort_unstable();
        }
        None
    }

    /// Each section's largest distance to `sheets` as a share of its limit, or less where that is under one;
    /// and if all are, the largest distance to a known point.
    fn errors(&self, basis: &Basis, sheets: &[Surface]) -> (Vec<f64>, Option<f64>) {
        let mut errors = vec![0.0_f64; self.sections.len()];
        let mut deviation = 0.0_f64;
        for thinning in [THINNING, 1] {
            for (strip, sheet) in self.strips.iter().zip(sheets) {
                for ((feet, error), station) in
                    strip.feet[self.sections.clone()].iter().zip(&mut errors).zip(&self.stations)
                {
                    let start = basis.locate(*station);
                    for foot in feet.iter().step_by(thinning) {
                        let limit = foot.target.limit;
                        let enough =
                            if foot.target.known && thinning == 1 { deviation.min(limit) } else { limit };
                        let distance = nearest(sheet, foot, start, enough);
                        deviation = if foot.target.known && thinning == 1 {
                            deviation.max(distance)
                        } else {
                            deviation
                        };
                        *error = error.max(distance / limit);
                        if *error > 1.0 {
                            break;
                        }
                    }
                }
            }
            if errors.iter().any(|error| *error > 1.0) {
                break;
            }
        }
        (errors, Some(deviation))
    }

    /// Whether `spline` strays from `natural` by no more than that bulges between the sections.
    fn is_calm(&self, spline: &Spline, natural: &Spline, tolerance: f64) -> bool {
        let (mut stray, mut bulge) = (0.0_f64, 0.0_f64);
        for (section, ends) in self.sections.clone().zip(self.stations.windows(2)) {
            let chords =
                self.strips.iter().flat_map(|strip| strip.rows[section].iter().zip(&strip.rows[section + 1]));
            let middle = ends[0].midpoint(ends[1]);
            for ((own, other), (a, b)) in spline.points(middle).zip(natural.points(middle)).zip(chords) {
                let along = (*b - *a).normalize_or_zero();
                stray = stray.max((own - other).cross(along).length());
                bulge = bulge.max((other - *a).cross(along).length());
            }
        }
        spline.basis.degree == 1
            || spline.basis.spans() + 3 < self.sections.len() / 2
            || stray <= bulge + 2.0 * tolerance
    }
}

/// The distance from a target to `sheet`, or any distance to it that is no more than `enough`.
fn nearest(sheet: &Surface, foot: &Foot, (mut row, mut v): (usize, f64), enough: f64) -> f64 {
    let (mut column, mut u) = (foot.span, foot.x);
    let mut least = f64::INFINITY;
    let onwards = |index: usize, t: f64, count: usize| match t {
        _ if t <= 0.0 && index > 0 => (index - 1, 1.0),
        _ if t >= 1.0 && index + 1 < count => (index + 1, 0.0),
        _ => (index, t),
    };
    for _ in 0..MAX_STEPS {
        let jet = sheet.patch(column, row).jet(u, v);
        least = least.min(jet.point.distance(foot.target.point));
        if least <= enough {
            break;
        }
        let (step_u, step_v) = jet.step_towards(foot.target.point, u, v);
        (column, u) = onwards(column, u + step_u, sheet.spans_u.len());
        (row, v) = onwards(row, v + step_v, sheet.spans_v.len());
    }
    least
}
