//! A chain's segments, tidied for planning: none of no length, specks joined to a neighbour, arcs trimmed.

use fairline_model::arc::EllipticArc;
use fairline_model::measure::{Joint, JointClass, MAX_KINK};
use fairline_model::{Chain, Point, Segment};

use crate::Options;
use crate::cubic::angle;

/// Under this share of the chain's size a segment has no length, as for [`fairline_model::measure::joints`].
const NO_LENGTH: f64 = 1e-9;
/// Segments shorter than this many tolerances, taken together, are rounding debris rather than design.
pub(crate) const SPECK: f64 = 0.7;
/// The most of an arc that is kept exact gives up at one end.
const ARC_SHARE: f64 = 0.4;

#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub shape: Segment,
    /// The input that `shape` stands for, where it has swallowed specks.
    pub swallowed: Option<Vec<Segment>>,
    /// The index of its segment in the chain.
    pub source: usize,
    /// Whether it is the middle of an arc that must stay exact.
    pub exact: bool,
}

impl Piece {
    pub fn new(shape: Segment, source: usize) -> Self {
        Self { shape, swallowed: None, source, exact: false }
    }

    /// The input, as it was.
    pub fn drawn(&self) -> &[Segment] {
        self.swallowed.as_deref().unwrap_or(std::slice::from_ref(&self.shape))
    }
}

/// The segments of `chain` that have a length.
pub(crate) fn pieces(chain: &Chain) -> Vec<Piece> {
    let least = NO_LENGTH * chain.size();
    let real = chain.segments.iter().enumerate().filter(|(_, segment)| segment.reach() > least);
    real.map(|(source, segment)| Piece::new(segment.clone(), source)).collect()
}

/// The joint at the start of each piece. The first of an open chain has none.
pub(crate) fn joints(pieces: &[Piece], closed: bool, size: f64) -> Vec<Option<Joint>> {
    let joint = |i: usize| {
        Joint::between(&pieces[(i + pieces.len() - 1) % pieces.len()].shape, &pieces[i].shape, size)
    };
    (0..pieces.len()).map(|i| (closed || i > 0).then(|| joint(i))).collect()
}

/// Whether `segment` is a line that runs one way.
pub(crate) fn is_line(segment: &Segment) -> bool {
    let chord = segment.start().distance(segment.end());
    segment.is_straight()
        && segment
            .points()
            .iter()
            .all(|p| p.distance(segment.start()).max(p.distance(segment.end())) <= chord)
}

/// Joins each run of specks that spoils a smooth joint, or hides one beside a corner, to a curve next to it.
pub(crate) fn swallow_specks(pieces: &mut Vec<Piece>, closed: bool, size: f64, options: &Options) {
    let count = pieces.len();
    let is_speck: Vec<_> =
        pieces.iter().map(|piece| piece.shape.reach() < SPECK * options.tolerance).collect();
    let mut gone = vec![false; count];
    let neighbour = |i: usize| (closed || (count..2 * count).contains(&i)).then_some(i % count);
    for first in (0..count).filter(|&i| is_speck[i] && neighbour(count + i - 1).is_none_or(|j| !is_speck[j]))
    {
        let run: Vec<_> =
            (count + first..2 * count + first).map_while(neighbour).take_while(|&i| is_speck[i]).collect();
        let (behind, ahead) = (neighbour(count + first - 1), neighbour(count + first + run.len()));
        if run.iter().map(|&i| pieces[i].shape.reach()).sum::<f64>() >= SPECK * options.tolerance {
            continue;
        }
        let joint = |a: Option<usize>, b: Option<usize>| {
            Some(Joint::between(&pieces[a?].shape, &pieces[b?].shape, size))
        };
        let outer = [joint(behind, Some(first)), joint(run.last().copied(), ahead)];
        let smooth_through = joint(behind, ahead).is_some_and(|through| through.turn <= options.corner_angle);
        let at_corner = outer.iter().any(|joint| joint.is_none_or(|joint| joint.turn > options.corner_angle));
        let spoilt = outer.iter().flatten().any(|joint| !joint.is_g2());
        let takes = |side: usize, host: Option<usize>| {
            let hidden = at_corner && outer[side].is_some_and(|joint| joint.is_fault(options.corner_angle));
            host.filter(|&host| !pieces[host].shape.is_straight() && (smooth_through && spoilt || hidden))
        };
        let specks = || run.iter().map(|&i| pieces[i].shape.clone());
        let (host, drawn): (usize, Vec<_>) = match (takes(0, behind), takes(1, ahead)) {
            (Some(host), _) => (host, pieces[host].drawn().iter().cloned().chain(specks()).collect()),
            (_, Some(host)) => (host, specks().chain(pieces[host].drawn().iter().cloned()).collect()),
            _ => continue,
        };
        stretch_to(&mut pieces[host].shape, drawn[0].start(), drawn[drawn.len() - 1].end());
        pieces[host].swallowed = Some(drawn);
        run.iter().for_each(|&i| gone[i] = true);
    }
    let mut gone = gone.into_iter();
    pieces.retain(|_| gone.next() == Some(false));
}

/// Moves the ends of a curve, and its handles with them.
pub(crate) fn stretch_to(shape: &mut Segment, start: Point, end: Point) {
    *shape = shape.elevated(3);
    let (head, tail, last) = (start - shape.start(), end - shape.end(), shape.degree());
    let points = shape.points_mut();
    (points[1], points[last - 1]) = (points[1] + head, points[last - 1] + tail);
    (points[0], points[last]) = (start, end);
}

/// The length, either side of `joint`, over which its jump can be eased within `tolerance`.
///
/// Easing a curvature jump `dk` over `2 L` moves a curve by `dk L^2 / 6`, and rounding a kink by `turn L / 4`;
/// the solver spreads that over both sides, which nearly doubles the length.
pub(crate) fn transition(turn: f64, jump: f64, tolerance: f64) -> f64 {
    let for_kink = if turn > MAX_KINK { 5.0 * tolerance / turn } else { f64::INFINITY };
    (4.0 * (tolerance / jump).sqrt()).min(for_kink).max(4.0 * tolerance)
}

/// Cuts from each arc the ends that transitions need, and marks the rest as exact.
pub(crate) fn trim_arcs(pieces: Vec<Piece>, closed: bool, size: f64, options: &Options) -> Vec<Piece> {
    let joints = joints(&pieces, closed, size);
    let mut trimmed = Vec::with_capacity(pieces.len());
    for (i, piece) in pieces.into_iter().enumerate() {
        if EllipticArc::of(&piece.shape).is_none() || !options.kinds.holds(&piece.shape) {
            trimmed.push(piece);
            continue;
        }
        let share = |joint: Option<Joint>| match joint {
            Some(joint) if matches!(joint.class(options.corner_angle), JointClass::G1 | JointClass::Kink) => {
                let jump = joint.before.bend.distance(joint.after.bend);
                (1.5 * transition(joint.turn, jump, options.tolerance) / piece.shape.length()).min(ARC_SHARE)
            }
            _ => 0.0,
        };
        let cuts = [0.0, share(joints[i]), 1.0 - share(joints[(i + 1) % joints.len()]), 1.0];
        let parts = cuts.windows(2).enumerate().filter(|(_, cut)| cut[0] < cut[1]);
        trimmed.extend(parts.map(|(k, cut)| Piece {
            exact: k == 1,
            ..Piece::new(piece.shape.part(cut[0], cut[1]), piece.source)
        }));
    }
    trimmed
}

/// Appends to `path` the points of `segments` after their first, within `flatness` of them.
pub(crate) fn extend_path(path: &mut Vec<Point>, segments: &[Segment], flatness: f64) {
    /// However small a curve is, this many steps show its shape.
    const LEAST_STEPS: usize = 8;
    for segment in segments {
        let steps = if is_line(segment) { 1 } else { segment.flattening_steps(flatness).max(LEAST_STEPS) };
        segment.extend_polyline(path, steps);
    }
}

/// Knot spans over which G2 segments of equal surge are C2: each in the ratio of the handles at its joint.
pub(crate) fn spans(segments: &[Segment], corner_angle: f64) -> Vec<f64> {
    let mut spans: Vec<f64> = Vec::with_capacity(segments.len());
    for (i, segment) in segments.iter().enumerate() {
        let outgoing = segment.jet(0.0)[1];
        let carried = i.checked_sub(1).map(|behind| (segments[behind].jet(1.0)[1], spans[behind]));
        let smooth = carried.filter(|(incoming, _)| angle(*incoming, outgoing) <= corner_angle);
        let span = smooth.map(|(incoming, span)| span * outgoing.length() / incoming.length());
        spans.push(span.filter(|span| span.is_normal()).unwrap_or(segment.reach().max(f64::MIN_POSITIVE)));
    }
    spans
}
