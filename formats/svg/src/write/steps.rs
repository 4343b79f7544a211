//! From segments to the commands that draw them.

use fairline_model::arc::EllipticArc;
use fairline_model::glam::{DAffine2, DVec2};
use fairline_model::{Diagnostic, DiagnosticKind, Log, Segment};

use super::digits::{self, Precision, TOLERANCE_SHARE, TURN, shorten};
use super::landmarks::Landmarks;
use crate::outline::{Arc, MAX_SWEEP, Step, Subpath};

/// Weights are between a half and one, and carry no error from the way to the page and back.
const WEIGHT_NOISE: f64 = 1e-12;
/// Halving the sweep this often brings any arc of one segment under [`MAX_SWEEP`].
const MAX_HALVINGS: usize = 8;

/// Makes subpaths, and counts the segments that SVG cannot hold.
#[derive(Default)]
pub(super) struct Speller {
    approximated: usize,
}

impl Speller {
    /// The rounded subpath for `segments`, which are in its coordinates. What it shares with `original`
    /// keeps its numbers.
    pub fn subpath(
        &mut self,
        segments: &[Segment],
        closed: bool,
        original: Option<&Subpath>,
        precision: Precision,
    ) -> Subpath {
        let start = segments.first().map_or(DVec2::ZERO, |first| first.start().truncate());
        let mut subpath = Subpath { start, steps: Vec::with_capacity(segments.len()), closed, text: 0..0 };
        let arcs = Landmarks::new(original.into_iter().flat_map(arcs), precision.noise);
        let mut rest = segments;
        while let Some(segment) = rest.first() {
            // A whole arc keeps its command: one near a half turn cannot be written afresh without moving.
            let is_next = |pieces: &[Segment]| {
                rest.get(..pieces.len()).is_some_and(|next| same_curve(next, pieces, precision.noise))
            };
            let apex = segment.weights().map(|_| segment.points()[1].truncate());
            match apex.and_then(|apex| arcs.at(apex).find(|(_, (_, pieces))| is_next(pieces))) {
                Some((_, (step, pieces))) => {
                    subpath.steps.push(*step);
                    rest = &rest[pieces.len()..];
                }
                None => {
                    self.add(segment, precision, MAX_HALVINGS, &mut subpath.steps);
                    rest = &rest[1..];
                }
            }
        }
        // A seam that is open only by rounding must not become a line of its own.
        let sliver = TOLERANCE_SHARE * precision.tolerance;
        if let Some(end) = subpath.steps.last_mut().and_then(|step| step.points_mut().last_mut())
            && closed
            && end.distance(start) <= sliver
        {
            *end = start;
        }
        digits::round(&mut subpath, original, precision);
        subpath
    }

    fn add(&mut self, segment: &Segment, precision: Precision, halvings: usize, steps: &mut Vec<Step>) {
        match (segment.points(), segment.weights(), EllipticArc::of(segment)) {
            (&[_, end], ..) => steps.push(Step::Line([end.truncate()])),
            (&[_, a, end], None, _) => steps.push(Step::Quadratic([a, end].map(|p| p.truncate()))),
            (&[_, a, b, end], None, _) => steps.push(Step::Cubic([a, b, end].map(|p| p.truncate()))),
            (_, Some(&[first, _, last]), Some(arc)) if arc.sweep > MAX_SWEEP && halvings > 0 => {
                let (before, after) = segment.split(1.0 / (1.0 + (last / first).sqrt()));
                self.add(&before, precision, halvings - 1, steps);
                self.add(&after, precision, halvings - 1, steps);
            }
            (.., Some(arc)) => steps.push(Step::Arc(parameters(&arc, precision), [segment.end().truncate()])),
            _ => {
                self.approximated += 1;
                let cubics = segment.to_cubics(precision.tolerance).into_iter();
                steps.extend(cubics.map(|[_, a, b, end]| Step::Cubic([a, b, end].map(|p| p.truncate()))));
            }
        }
    }

    pub fn report(&self, log: &mut Log) {
        if self.approximated > 0 {
            let cause = format!(
                "SVG has no segments of high degree or with free weights: {} became cubics within the tolerance",
                self.approximated
            );
            log.push(Diagnostic::note(DiagnosticKind::Lost, cause));
        }
    }
}

/// Each arc command of `subpath` with its segments, at the apex of the first.
fn arcs(subpath: &Subpath) -> impl Iterator<Item = (DVec2, (Step, Vec<Segment>))> {
    subpath.walk().filter(|(_, step)| matches!(step, Step::Arc(..))).filter_map(|(from, step)| {
        let mut pieces = Vec::new();
        step.draw(from, &DAffine2::IDENTITY, &mut pieces);
        Some((pieces.first()?.points()[1].truncate(), (*step, pieces)))
    })
}

/// Whether the segments are the same but for `noise` in each coordinate.
pub(super) fn same_curve(a: &[Segment], b: &[Segment], noise: f64) -> bool {
    let same = |(a, b): (&Segment, &Segment)| {
        let (first, second) = (a.weights().unwrap_or(&[]), b.weights().unwrap_or(&[]));
        (a.degree(), first.len()) == (b.degree(), second.len())
            && a.points().iter().zip(b.points()).all(|(p, q)| p.abs_diff_eq(*q, noise))
            && first.iter().zip(second).all(|(v, w)| (v - w).abs() <= WEIGHT_NOISE)
    };
    a.len() == b.len() && a.iter().zip(b).all(same)
}

fn parameters(arc: &EllipticArc, precision: Precision) -> Arc {
    let (major, minor) = arc.principal_axes();
    let (long, short) = (major.length(), minor.length());
    let slack = (TOLERANCE_SHARE * precision.tolerance).min(TURN * short / precision.distortion.powi(2));
    // The rounding of the ends has its own share; an error in a slender ellipse's axes is magnified.
    let slack = slack / 10.0 * (short / long).powi(2);
    let mut radii = DVec2::new(shorten(long, slack), shorten(short, slack));
    let mut degrees =
        shorten(major.y.atan2(major.x).to_degrees().rem_euclid(180.0), (slack / long).to_degrees());
    if long - short <= slack || degrees == 180.0 {
        degrees = 0.0;
    } else if degrees == 90.0 {
        (radii, degrees) = (DVec2::new(radii.y, radii.x), 0.0);
    }
    Arc { radii, degrees, large: false, clockwise: arc.u.cross(arc.v).z > 0.0 }
}
