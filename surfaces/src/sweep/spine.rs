//! The path of a sweep and the profile's two axes along it, as Bezier curves over one parameter.
//!
//! A profile point `(a, b)` then follows `centre + a x + b y`. On a general path these are quintics that match
//! the true frame's value and two derivatives at both ends, so the surface is G2 wherever the path is.

use fairline_model::arc::EllipticArc;
use fairline_model::measure::{Joint, MAX_KINK};
use fairline_model::{Diagnostic, DiagnosticKind, Log, Result, Segment, Transform, Vector};

use super::frames::{Frames, Jet};
use super::profile::Profile;
use crate::place;
use crate::runs::{Piece, SPECK};

/// A corner sharper than this, in radians, has a mitre more than ten times as long as the profile is wide.
const MAX_MITRE: f64 = 2.95;
/// Each halving divides the error by 64, so only a cusp outlasts this many.
const MAX_HALVINGS: usize = 12;
/// Steps along a stretch at which its error and its folding are tested.
const PROBES: usize = 8;
/// The share of the tolerance that the sampled error may reach.
const MARGIN: f64 = 0.8;

/// The centre, the x axis and the y axis along part of the path. All three have the same degree and weights.
#[derive(Clone, Debug)]
pub(super) struct Stretch {
    pub(super) curves: [Segment; 3],
    pub(super) span: f64,
    pub(super) follows_corner: bool,
}

pub(super) struct Spine {
    pub(super) stretches: Vec<Stretch>,
    pub(super) closed: bool,
    pub(super) remarks: Log,
}

/// The true motion of the profile along one segment.
struct Motion<'a> {
    frames: Frames<'a>,
    twist: (f64, f64),
    /// The normals of the planes in which it starts and ends, at a corner.
    mitres: [Option<Vector>; 2],
    /// What is added to the change of spin at its start and its end, so that it meets its neighbours'.
    easings: [Vector; 2],
}

impl Motion<'_> {
    fn at(&self, t: f64) -> [Jet; 3] {
        let curve = self.frames.curve;
        let [x, y, [ahead, turning, turning_rate]] = self.frames.axes(t, self.twist);
        let mut axes = [x, y];
        if let Some(end) = [0.0, 1.0].iter().position(|end| *end == t) {
            let easing = self.easings[end] * curve.jet(t)[1].length_squared();
            axes.iter_mut().for_each(|[axis, _, bend]| *bend += easing.cross(*axis));
        }
        for (end, mitre) in [0.0, 1.0].into_iter().zip(self.mitres) {
            let Some(mitre) = mitre else { continue };
            // The slant fades out towards the other end: evenly on a line, or else keeping the curvature there.
            let (near, sign) = if end == 0.0 { (1.0 - t, -1.0) } else { (t, 1.0) };
            let fade = if curve.is_straight() {
                [near, sign, 0.0]
            } else {
                [near.powi(3), 3.0 * sign * near * near, 6.0 * near]
            };
            let [share, rate, bend] = fade;
            let lean = [
                ahead * share,
                ahead * rate + turning * share,
                ahead * bend + 2.0 * turning * rate + turning_rate * share,
            ];
            let [x, y, tangent] = self.frames.axes(end, self.twist).map(|[axis, ..]| axis.dot(mitre));
            for (axis, slope) in axes.iter_mut().zip([-x / tangent, -y / tangent]) {
                axis.iter_mut().zip(lean).for_each(|(value, lean)| *value += lean * slope);
            }
        }
        [curve.jet(t), axes[0], axes[1]]
    }

    /// The whole motion along a line or an arc of a circle.
    fn exact(&self) -> Option<[Segment; 3]> {
        let curve = self.frames.curve;
        let [start, end] = [0.0, 1.0].map(|t| self.at(t).map(|[value, ..]| value));
        if self.twist.1 != 0.0 {
            return None;
        }
        if curve.is_straight() {
            return Some([0, 1, 2].map(|i| Segment::line(start[i], end[i])));
        }
        let arc = EllipticArc::of(curve).filter(|arc| arc.radius().is_some() && self.mitres == [None; 2])?;
        let (axis, cos) = (arc.u.cross(arc.v).normalize(), (arc.sweep / 2.0).cos());
        let revolved = |i: usize| {
            let along = start[i].project_onto_normalized(axis);
            let apex = along + (start[i].midpoint(end[i]) - along) / (cos * cos);
            Segment::new(&[start[i], apex, end[i]], curve.weights())
        };
        Some([curve.clone(), revolved(1)?, revolved(2)?])
    }

    /// Quintics from `from` to `to`, and the farthest that they put a point at `reach` from its true place.
    fn quintics(&self, from: f64, to: f64, reach: f64) -> Option<([Segment; 3], f64)> {
        let (start, end, h) = (self.at(from), self.at(to), to - from);
        let quintic = |i: usize| {
            let half = |[p, d, dd]: Jet, h: f64| [p, p + d * h / 5.0, p + d * 0.4 * h + dd * h * h / 20.0];
            let ([a, b, c], [f, e, d]) = (half(start[i], h), half(end[i], -h));
            Segment::new(&[a, b, c, d, e, f], None)
        };
        let curves = [quintic(0)?, quintic(1)?, quintic(2)?];
        let error = |probe: usize| {
            let t = probe as f64 / PROBES as f64;
            let truth = self.at(from + h * t);
            let [centre, x, y] = [0, 1, 2].map(|i| curves[i].at(t).distance(truth[i][0]));
            centre + reach * x.hypot(y)
        };
        let worst = (1..PROBES).map(error).fold(0.0, f64::max);
        Some((curves, worst))
    }
}

impl Spine {
    pub(super) fn new(route: &[Piece], closed: bool, profile: &Profile, tolerance: f64) -> Result<Self> {
        let reach = profile.reach();
        let mut spine = Self { stretches: Vec::new(), closed, remarks: Log::new() };
        let motions = motions(route, closed, profile, tolerance)?;
        for (piece, motion) in route.iter().zip(&motions) {
            let first = spine.stretches.len();
            let mut add =
                |curves, span| spine.stretches.push(Stretch { curves, span, follows_corner: false });
            let mut pending = match motion.exact() {
                Some(curves) => {
                    add(curves, piece.span);
                    Vec::new()
                }
                None => vec![(0.0, 1.0, 0)],
            };
            while let Some((from, to, depth)) = pending.pop() {
                let middle = f64::midpoint(from, to);
                match motion.quintics(from, to, reach) {
                    Some((curves, error)) if error <= MARGIN * tolerance => {
                        add(curves, piece.span * (to - from))
                    }
                    _ if depth < MAX_HALVINGS => {
                        pending.extend([(middle, to, depth + 1), (from, middle, depth + 1)])
                    }
                    _ => return Err(turns_back(piece.curve.at(middle))),
                }
            }
            spine.stretches[first].follows_corner = motion.mitres[0].is_some();
        }
        spine.weld();
        spine.remarks.extend(spine.fold(profile, &motions));
        let bent = motions.iter().filter(|motion| !motion.frames.curve.is_straight());
        let mut slanted = bent.flat_map(|m| {
            (0..2).filter(|end| m.mitres[*end].is_some()).map(|end| m.frames.curve.at(end as f64))
        });
        if let Some(corner) = slanted.next() {
            let cause =
                format!("the profile leans over along a curve to meet the mitre at {}", place(corner));
            spine.remarks.push(Diagnostic::note(DiagnosticKind::Assumed, cause));
        }
        Ok(spine)
    }

    /// Makes each stretch end exactly where the next starts.
    fn weld(&mut self) {
        let count = self.stretches.len();
        for index in 0..count - usize::from(!self.closed) {
            let starts = self.stretches[(index + 1) % count].curves.each_ref().map(Segment::start);
            for (curve, start) in self.stretches[index].curves.iter_mut().zip(starts) {
                // The inner points go along, which keeps the end's derivatives.
                let (shift, moved) = (start - curve.end(), curve.points().len() / 2);
                curve.points_mut().iter_mut().rev().take(moved).for_each(|point| *point += shift);
                curve.points_mut().iter_mut().rev().take(1).for_each(|point| *point = start);
            }
        }
    }

    /// A warning at the worst place where part of the profile moves backwards.
    fn fold(&self, profile: &Profile, motions: &[Motion]) -> Option<Diagnostic> {
        let probes = (0..PROBES).map(|probe| (probe as f64 + 0.5) / PROBES as f64);
        let places = self.stretches.iter().flat_map(|stretch| probes.clone().map(move |t| (stretch, t)));
        let progress = |(stretch, t): (&Stretch, f64)| {
            let [centre, x, y] = stretch.curves.each_ref().map(|curve| curve.jet(t)[1]);
            let lag =
                fairline_model::glam::DVec2::new(x.dot(centre), y.dot(centre)) / centre.length_squared();
            (
                profile.hull.iter().map(|point| 1.0 + lag.dot(*point)).fold(1.0, f64::min),
                stretch.curves[0].frame(t),
            )
        };
        let (_, frame) =
            places.map(progress).filter(|(least, _)| *least <= SPECK).min_by(|a, b| a.0.total_cmp(&b.0))?;
        let radius = frame.bend.length().recip();
        let mitred = motions.iter().any(|motion| motion.mitres != [None; 2]);
        let why = if mitred && radius > 2.0 * profile.reach() {
            "the profile is too wide for the mitre".into()
        } else {
            let digits = (3.0 - radius.log10().floor()).clamp(0.0, 12.0) as usize;
            format!("the profile is wider than the path's radius of curvature, {radius:.digits$},")
        };
        let cause = format!("{why} at {}, so the surface folds into itself", place(frame.point));
        Some(
            Diagnostic::warning(DiagnosticKind::Invalid, cause)
                .remedy("use a smaller profile or a gentler bend"),
        )
    }

    /// From the profile's plane to its place at the start of the path.
    pub(super) fn start(&self) -> Transform {
        placement(self.stretches[0].curves.each_ref().map(Segment::start))
    }

    /// From the profile's plane to its place at the end of the path.
    pub(super) fn end(&self) -> Transform {
        placement(self.stretches[self.stretches.len() - 1].curves.each_ref().map(Segment::end))
    }
}

fn placement([centre, x, y]: [Vector; 3]) -> Transform {
    Transform::from_cols(x, y, x.cross(y), centre)
}

fn turns_back(point: Vector) -> Diagnostic {
    Diagnostic::error(format!("it turns back on itself at {}", place(point)))
        .remedy("round the path there, or sweep each part on its own")
}

/// Carries the frame along the route, and spreads what a closed one leaves over evenly along its length.
fn motions<'a>(
    route: &'a [Piece],
    closed: bool,
    profile: &Profile,
    tolerance: f64,
) -> Result<Vec<Motion<'a>>> {
    // A kink that opens the surface by a small part of the tolerance is rounding, and is welded shut.
    let least_corner = MAX_KINK.min((1.0 - MARGIN) * tolerance / profile.reach());
    let mut motions = Vec::new();
    let (mut normal, mut mitre) = (profile.x_axis, None);
    for (index, piece) in route.iter().enumerate() {
        let frames = Frames::new(&piece.curve, normal);
        let start = mitre.take();
        normal = frames.at(1.0).0;
        if let Some(next) = route.get(index + 1).or(route.first().filter(|_| closed)) {
            let (arriving, leaving) = (piece.curve.frame(1.0).tangent, next.curve.frame(0.0).tangent);
            let turn = arriving.cross(leaving).length().atan2(arriving.dot(leaving));
            if turn > MAX_MITRE {
                return Err(turns_back(piece.curve.end()));
            }
            let bisector = (arriving + leaving).normalize();
            normal = normal.reflect(bisector);
            mitre = (turn > least_corner).then_some(bisector);
        }
        motions.push(Motion {
            frames,
            twist: (0.0, 0.0),
            mitres: [start, mitre],
            easings: [Vector::ZERO; 2],
        });
    }
    if closed {
        motions[0].mitres[0] = mitre;
        let tangent = route[0].curve.frame(0.0).tangent;
        let leftover = normal.cross(profile.x_axis).dot(tangent).atan2(normal.dot(profile.x_axis));
        let length: f64 = motions.iter().map(|motion| motion.frames.at(1.0).1).sum();
        let rate = if leftover.abs() > SPECK { leftover / length } else { 0.0 };
        let mut angle = 0.0;
        for motion in &mut motions {
            motion.twist = (angle, rate);
            angle += rate * motion.frames.at(1.0).1;
        }
        if rate != 0.0 {
            ease(&mut motions);
        }
    }
    Ok(motions)
}

/// Where the path is G2 and no more, points off it change speed abruptly. That does not show while they move
/// along the path, but with a twist it would break the surface's curvature, so both sides meet halfway.
fn ease(motions: &mut [Motion]) {
    for (before, after) in (0..motions.len()).zip((0..motions.len()).cycle().skip(1)) {
        let (arriving, leaving) = (&motions[before].frames, &motions[after].frames);
        let half = (leaving.spin_change(0.0) - arriving.spin_change(1.0)) / 2.0;
        let size = arriving.curve.reach() + leaving.curve.reach();
        if half.is_finite() && Joint::between(arriving.curve, leaving.curve, size).is_g2() {
            (motions[before].easings[1], motions[after].easings[0]) = (half, -half);
        }
    }
}
