//! Turns a chain into the points of a contour, and tells which of the old points each one carries on.

use fairline_model::measure::{Joint, JointClass, joints};
use fairline_model::{Chain, Segment, Tolerance, Units, WriteOptions};

use crate::contour::{Contour, ContourPoint, Kind, Trace};
use crate::digits::shorten;
use crate::nodes::{ending_at, match_nodes, nodes_of};

/// Font editors take a node that turns less than this, in radians, for a smooth one.
const SMOOTH_TURN: f64 = 0.05;
/// How far rounding to whole units can move the end of a handle sideways.
const ROUNDING: f64 = std::f64::consts::FRAC_1_SQRT_2;

/// How contours are written.
#[derive(Clone, Copy)]
pub(crate) struct Style {
    tolerance: Tolerance,
    units: Option<Units>,
    corner_angle: f64,
    /// Whether a node halfway between two quadratic handles stays unwritten if it was.
    pub implies_nodes: bool,
}

impl Style {
    pub(crate) fn new(options: &WriteOptions, units: Option<Units>) -> Self {
        Self { tolerance: options.tolerance, units, corner_angle: options.corner_angle, implies_nodes: true }
    }

    /// The style for curves that were enlarged by `factor`.
    pub(crate) fn scaled(self, factor: f64) -> Self {
        let tolerance = match self.tolerance {
            Tolerance::Percent(_) => self.tolerance,
            length => Tolerance::Absolute(length.resolve(self.units, 0.0) * factor),
        };
        Self { tolerance, ..self }
    }
}

/// A point of the new contour.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Redrawn {
    pub point: ContourPoint,
    /// The old point whose name and identifier it keeps. No two have the same.
    pub was: Option<usize>,
}

/// The points for `chain`, which takes the place of `old`; for a new contour, `old` is empty.
pub(crate) fn redraw(old: &Contour, chain: &Chain, style: Style) -> Vec<Redrawn> {
    let before = old.trace();
    let tolerance = style.tolerance.resolve(style.units, chain.size());
    let chain = if before.is(chain) {
        before.chain.clone()
    } else {
        shorten(&polynomial(chain, tolerance), &before.chain, tolerance, style.corner_angle)
    };
    let (segments, nodes) = (&chain.segments, nodes_of(&chain));
    let partners = match_nodes(&before.chain, &chain);
    let mut joint_at = vec![None; nodes.len()];
    joints(&chain).into_iter().for_each(|joint| joint_at[joint.index] = Some(joint));

    let mut points = Vec::new();
    for (i, node) in nodes.iter().enumerate() {
        let (incoming, outgoing) = (ending_at(&chain, i).map(|j| &segments[j]), segments.get(i));
        let was = partners[i].and_then(|partner| before.nodes[partner]);
        let implied = partners[i].is_some() && was.is_none() && is_halfway(incoming, outgoing);
        if !(implied && style.implies_nodes) {
            let old_point = was.map(|was| old.points[was]);
            let was_straight = partners[i]
                .and_then(|partner| ending_at(&before.chain, partner))
                .is_some_and(|j| before.handles[j].is_none());
            let kind = match incoming.map(Segment::degree) {
                None => Kind::Move,
                Some(1) => old_point.filter(|_| was_straight).map_or(Kind::Line, |point| point.kind),
                Some(2) => Kind::QCurve,
                Some(_) => Kind::Curve,
            };
            let was_smooth = old_point.is_some_and(|point| point.smooth);
            let smooth = joint_at[i].is_some_and(|joint| is_smooth(&joint, segments, was_smooth, style));
            points.push(Redrawn { point: ContourPoint { at: node.truncate(), kind, smooth }, was });
        }
        if let Some(segment) = outgoing {
            let heirs = old_handles(&before, partners[i], partners[(i + 1) % nodes.len()]);
            points.extend(segment.points()[1..segment.degree()].iter().zip(heirs).map(|(handle, was)| {
                Redrawn { point: ContourPoint::new(handle.truncate(), Kind::OffCurve), was }
            }));
        }
    }
    let mut taken = vec![false; old.points.len()];
    for point in &mut points {
        point.was = point.was.filter(|was| !std::mem::replace(&mut taken[*was], true));
    }
    if chain.closed {
        start_like(old, &mut points);
    }
    points
}

/// The same as a whole contour, for a file that is written afresh.
pub(crate) fn redrawn(old: &Contour, chain: &Chain, style: Style) -> Contour {
    Contour { points: redraw(old, chain, style).into_iter().map(|new| new.point).collect() }
}

/// `chain` with cubics in place of the segments that a font cannot hold.
fn polynomial(chain: &Chain, tolerance: f64) -> Chain {
    let mut segments = Vec::new();
    for segment in &chain.segments {
        match segment.as_cubic() {
            Some(_) => segments.push(segment.clone()),
            None => segments.extend(segment.to_cubics(tolerance).into_iter().map(Segment::cubic)),
        }
    }
    Chain::new(segments, chain.closed)
}

fn is_halfway(incoming: Option<&Segment>, outgoing: Option<&Segment>) -> bool {
    matches!((incoming.map(Segment::points), outgoing.map(Segment::points)),
        (Some([_, behind, node]), Some([_, ahead, _])) if behind.midpoint(*ahead) == *node)
}

/// The old handles that left the node `from` and entered the node `to`.
fn old_handles(before: &Trace, from: Option<usize>, to: Option<usize>) -> [Option<usize>; 2] {
    let leaving = from.and_then(|from| *before.handles.get(from)?);
    let entering = to.and_then(|to| before.handles[ending_at(&before.chain, to)?]);
    [leaving.map(|[first, _]| first), entering.map(|[_, last]| last)]
}

fn is_smooth(joint: &Joint, segments: &[Segment], was_smooth: bool, style: Style) -> bool {
    let (incoming, outgoing) = (&segments[joint.previous], &segments[joint.index]);
    let handles = [incoming.points()[incoming.degree() - 1], outgoing.points()[1]];
    match joint.class(style.corner_angle) {
        JointClass::Corner => false,
        _ if incoming.degree() == 1 && outgoing.degree() == 1 => was_smooth,
        JointClass::G1 | JointClass::G2 => true,
        _ => {
            let shortest =
                handles.map(|handle| handle.distance(joint.point())).into_iter().fold(f64::MAX, f64::min);
            was_smooth || joint.turn <= SMOOTH_TURN.max(ROUNDING / shortest)
        }
    }
}

/// If the old list began with handles of the closing segment, so does the new one.
fn start_like(old: &Contour, points: &mut [Redrawn]) {
    let Some(leading) = old.points.iter().position(ContourPoint::is_node) else { return };
    let trailing = points.iter().rev().take_while(|new| !new.point.is_node()).count();
    let all_led = leading > 0 && old.points.last().is_some_and(ContourPoint::is_node);
    points.rotate_right(if all_led { trailing } else { leading.min(trailing) });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::contour::Kind::*;
    use crate::contour::tests::contour;

    fn style() -> Style {
        Style::new(&WriteOptions::new("a.ufo", Tolerance::Absolute(1.0)), None)
    }

    fn heirs(points: &[Redrawn]) -> Vec<Option<usize>> {
        points.iter().map(|point| point.was).collect()
    }

    fn arch() -> Contour {
        contour(&[
            (100., 55., OffCurve),
            (55., 100., OffCurve),
            (0., 100., Curve),
            (-200., 100., Line),
            (100., 0., Line),
        ])
    }

    #[test]
    fn an_unchanged_curve_gives_the_same_points() {
        let quadratics = [(0., 0., OffCurve), (40., 0., OffCurve), (40., 41., OffCurve), (0., 41., OffCurve)];
        let open = [(0., 9., Move), quadratics[0], quadratics[1], (40., 9., QCurve), (0., 20., Curve)];
        for old in [arch(), contour(&quadratics), contour(&open)] {
            let new = redraw(&old, &old.trace().chain, style());
            let shape = |point: &ContourPoint| (point.at, point.kind);
            assert!(new.iter().map(|new| shape(&new.point)).eq(old.points.iter().map(shape)));
            assert!(heirs(&new).into_iter().eq((0..old.points.len()).map(Some)));
        }
    }

    #[test]
    fn a_new_node_is_smooth_and_the_old_points_keep_their_places() {
        let mut chain = arch().trace().chain;
        let (head, tail) = chain.segments.pop().unwrap().split(0.4);
        chain.segments.extend([head, tail]);
        let new = redraw(&arch(), &chain, style());
        assert_eq!(heirs(&new), [None, Some(1), Some(2), Some(3), Some(4), Some(0), None, None]);
        let smooth: Vec<_> = (0..new.len()).filter(|&i| new[i].point.smooth).collect();
        assert_eq!(smooth, [2, 7]);
    }

    #[test]
    fn no_point_has_two_heirs_when_a_contour_is_reversed() {
        let new = redraw(&arch(), &arch().trace().chain.reversed(), style());
        let mut kept: Vec<_> = heirs(&new).into_iter().flatten().collect();
        assert!(
            new.iter()
                .filter(|new| new.point.is_node())
                .all(|n| arch().points[n.was.unwrap()].at == n.point.at)
        );
        let count = kept.len();
        kept.sort_unstable();
        kept.dedup();
        assert_eq!(kept.len(), count);
    }
}
