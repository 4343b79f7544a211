//! The smooth loft: a C2 spline across the sections, with as few knots as their points allow.
//!
//! Sections seldom need a knot each, and leaving knots out also irons out the small differences between
//! their fits, which would otherwise show as ripples. A step that swings too far is drawn taut, as in de
//! Boor's taut spline: it gets a knot near each end and runs straight between them.

use std::collections::BTreeSet;
use std::ops::Range;

use fairline_model::Surface;

use super::basis::Basis;
use super::fit::Foot;
use super::spline::{Row, Spline};
use super::stack::Stack;
use super::stations::stations;
use super::strip::Strip;
use super::swing::Limits;
use super::trailing;
use crate::runs::SPECK;

/// Steps towards the point of a sheet that is nearest to a target.
const MAX_STEPS: usize = 5;
/// Knots are tried on every so many targets before they are tried on all.
const THINNING: usize = 5;
/// The share of a taut step that bends at either end: at first, and at the least.
const EASE: (f64, f64) = (1.0 / 3.0, 5e-4);
/// Rounds beyond one for each section. Most rounds add many knots, or tighten many steps.
const SPARE_ROUNDS: usize = 32;

pub(super) struct Skin {
    pub(super) sheets: Vec<Surface>,
    /// The largest distance to a known point, if the sheets do not pass through the rows as they were.
    pub(super) deviation: Option<f64>,
}

/// Where a spline has its knots.
struct Layout {
    /// Whether it is one straight step from the first section to the last.
    ruled: bool,
    /// The sections that have one. A ring counts its first again.
    knots: BTreeSet<usize>,
    /// For each step that is taut, the share that bends at either end.
    eases: Vec<Option<f64>>,
}

struct Task<'a> {
    strips: &'a [Strip],
    sections: Range<usize>,
    rows: Vec<Row>,
    stations: Vec<f64>,
    ring: bool,
    /// If the sections are loops, the gap between their ends that counts as none.
    speck: Option<f64>,
}

/// A sheet for each strip through some `sections` of the stack, and one across their gap if `base`. The rows
/// are changed to the sheets' own curves.
pub(super) fn smooth(
    stack: &Stack,
    strips: &mut [Strip],
    sections: Range<usize>,
    base: bool,
    tolerance: f64,
) -> Option<Skin> {
    let rows: Vec<_> = sections.clone().map(|section| Strip::row(strips, section)).collect();
    let axis = |step| stack.axis(sections.start + step, sections.start + (step + 1) % sections.len());
    let stations = stations(&rows, stack.ring, axis);
    let size = stack.rings.iter().map(|ring| ring.size()).fold(0.0, f64::max);
    let speck = stack.curves.iter().all(|at| stack.rings[*at].is_loop()).then_some(SPECK * size);
    let task = Task { strips, sections: sections.clone(), rows, stations, ring: stack.ring, speck };
    let (spline, deviation) = task.solve(tolerance)?;
    let mut sheets = task.sheets(&spline)?;
    if base {
        let net = spline.net([spline.columns.len() - 1, 0]);
        sheets.push(Strip::base(strips).sheet(&net, spline.basis.degree, spline.basis.widths())?);
    }
    let stations = task.stations;
    for (section, station) in sections.clone().zip(stations).take(sections.len() - 1).skip(1) {
        Strip::set_row(strips, section, &spline.row(station));
    }
    Some(Skin { sheets, deviation })
}

impl Layout {
    /// Adds a knot between each two that have a section with an error over one between them. None goes to the
    /// second section or the last but one, which leaves the ends free to bend.
    fn refine(&mut self, errors: &[f64]) {
        if std::mem::take(&mut self.ruled) {
            return;
        }
        let knots: Vec<_> = self.knots.iter().copied().collect();
        let free = |ends: &[usize]| (ends[0] + 1).max(2)..ends[1].min(errors.len() - 2);
        let fails = |ends: &&[usize]| errors[ends[0]..=ends[1]].iter().any(|error| *error > 1.0);
        let middle = |ends: &[usize]| free(ends).nth(free(ends).len() / 2);
        self.knots.extend(knots.windows(2).filter(fails).filter_map(middle));
        if self.knots.len() == knots.len() {
            let worst = (0..errors.len()).max_by(|a, b| errors[*a].total_cmp(&errors[*b])).unwrap_or(0);
            self.knots.extend(knots.windows(2).flat_map(free).min_by_key(|section| section.abs_diff(worst)));
        }
    }

    /// Gives a step knots at its ends, or else draws it tauter. False if it is as taut as it gets.
    fn tighten(&mut self, step: usize) -> bool {
        if self.knots.insert(step) | self.knots.insert(step + 1) {
            return true;
        }
        let ease = self.eases[step].map_or(EASE.0, |ease| ease / 2.0);
        self.eases[step] = Some(ease).filter(|ease| *ease >= EASE.1).or(self.eases[step]);
        ease >= EASE.1
    }
}

impl Task<'_> {
    /// The spline with the fewest knots found that meets all targets and keeps its limits, and its deviation.
    fn solve(&self, tolerance: f64) -> Option<(Spline, Option<f64>)> {
        let steps = self.stations.len() - 1;
        let mut layout = Layout { ruled: steps == 1, knots: (0..=steps).collect(), eases: vec![None; steps] };
        let (natural, _) = self.spline(&layout)?;
        if layout.ruled {
            return Some((natural, None));
        }
        let limits = Limits::new(self.strips, &self.rows, &self.stations, &natural, tolerance);
        if !self.ring {
            layout.ruled = self.may_approximate();
            let needed = |at: usize| !layout.ruled && at != 1 && at != steps - 1;
            layout.knots.retain(|at| [0, steps].contains(at) || needed(*at));
        }
        for _ in 0..steps + SPARE_ROUNDS {
            let Some((spline, interpolates)) = self.spline(&layout) else { break };
            let mut deviation = None;
            if !interpolates {
                let (errors, largest) = self.errors(&spline)?;
                if errors.iter().any(|error| *error > 1.0) {
                    layout.refine(&errors);
                    continue;
                }
                deviation = Some(largest);
            }
            let wild = if layout.ruled { Vec::new() } else { limits.broken_by(&spline) };
            if wild.into_iter().filter(|step| layout.tighten(*step)).count() == 0 {
                return Some((spline, deviation));
            }
        }
        Some((natural, None))
    }

    /// Whether the rows were fitted, so that the surface is held to their targets and not to them. A trailing
    /// edge that is sharp only in some sections must close exactly there.
    fn may_approximate(&self) -> bool {
        let sharp = |row: &&Row| self.speck.is_some_and(|speck| trailing::gap(row).length() <= speck);
        let is_point = |row: &&Row| row.iter().all(|point| *point == row[0]);
        let curves = || self.rows.iter().filter(|row| !is_point(row));
        let mut feet = self.strips.iter().flat_map(|strip| &strip.feet[self.sections.clone()]);
        feet.any(|feet| !feet.is_empty()) && [0, curves().count()].contains(&curves().filter(sharp).count())
    }

    fn eased(&self, step: usize, ease: f64) -> [f64; 2] {
        let (from, to) = (self.stations[step], self.stations[step + 1]);
        [from + ease * (to - from), to - ease * (to - from)]
    }

    /// The spline on `layout`, and whether it passes through all the rows. An end step that has a knot of its
    /// own does not bend at the end.
    fn spline(&self, layout: &Layout) -> Option<(Spline, bool)> {
        let steps = layout.eases.len();
        let (mut breaks, mut unbent) = (Vec::new(), Vec::new());
        for &section in &layout.knots {
            breaks.push(self.stations[section]);
            if let Some(Some(ease)) = layout.eases.get(section) {
                unbent.extend([(breaks.len(), 0.0), (breaks.len(), 1.0)]);
                breaks.extend(self.eased(section, *ease));
            }
        }
        let degree = match breaks.len() {
            _ if layout.ruled => 1,
            2 => steps.min(3),
            _ => 3,
        };
        let ends = [(1, (0, 0.0)), (steps - 1, (breaks.len() - 2, 1.0))];
        let is_natural = |knot: usize| !self.ring && degree == 3 && layout.knots.contains(&knot);
        unbent.extend(ends.into_iter().filter(|(knot, _)| is_natural(*knot)).map(|(_, place)| place));
        let basis = Basis::new(degree, breaks, self.ring);
        let interpolates = basis.controls() == self.rows.len() + unbent.len();
        let mut spline = Spline::fit(basis, &self.stations, &self.rows, &unbent)?;
        let crosses =
            |speck: &f64| degree > 1 && trailing::crosses(&spline, &self.rows, &self.stations, *speck);
        if let Some(speck) = self.speck.filter(crosses) {
            let step = |(step, ease): (usize, &Option<f64>)| {
                [self.stations[step]].into_iter().chain(self.eased(step, ease.unwrap_or(EASE.0)))
            };
            spline = spline.refined(layout.eases.iter().enumerate().flat_map(step).chain([1.0]).collect())?;
            trailing::uncross(&mut spline, self.strips, &self.stations, speck);
        }
        Some((spline, interpolates))
    }

    fn sheets(&self, spline: &Spline) -> Option<Vec<Surface>> {
        let mut columns = 0..;
        let sheet = |strip: &Strip| {
            let net = spline.net(columns.by_ref().take(strip.width()));
            strip.sheet(&net, spline.basis.degree, spline.basis.widths())
        };
        self.strips.iter().map(sheet).collect()
    }

    /// Each section's largest distance to `spline` as a share of its limit, or less where that is under one;
    /// and if all are, the largest distance to a known point.
    fn errors(&self, spline: &Spline) -> Option<(Vec<f64>, f64)> {
        let sheets = self.sheets(spline)?;
        let (mut errors, mut deviation) = (vec![0.0_f64; self.rows.len()], 0.0_f64);
        for thinning in [THINNING, 1] {
            for ((section, error), station) in self.sections.clone().zip(&mut errors).zip(&self.stations) {
                let start = spline.basis.locate(*station);
                let feet = self.strips.iter().zip(&sheets).flat_map(|(strip, sheet)| {
                    strip.feet[section].iter().step_by(thinning).map(move |foot| (sheet, foot))
                });
                for (sheet, foot) in feet {
                    let (limit, counts) = (foot.target.limit, foot.target.known && thinning == 1);
                    let distance =
                        nearest(sheet, foot, start, if counts { deviation.min(limit) } else { limit });
                    deviation = if counts { deviation.max(distance) } else { deviation };
                    *error = error.max(distance / limit);
                    if *error > 1.0 {
                        break;
                    }
                }
            }
            if errors.iter().any(|error| *error > 1.0) {
                break;
            }
        }
        Some((errors, deviation))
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
