//! Takes nodes out of a short, settled spline for as long as it settles again.

use super::seed::{fit_handles, fit_segment};
use crate::flaws::Flaws;
use crate::solver::{Settings, Verdict, settle};
use crate::spline::{Node, Spline};
use crate::target::Target;

/// The likeliest nodes that are tried before giving up.
const CANDIDATES: usize = 3;
/// Where one cubic in place of two is this many tolerances off, the solver will not close the gap.
const HOPELESS: f64 = 25.0;
/// Among the input's own nodes, one was added for a reason. It goes only if it now looks idle by this measure.
const IDLE: f64 = 2.0;

pub(super) fn prune(spline: &mut Spline, target: &Target, settings: &Settings) {
    let least = if spline.lap.is_some() { 3 } else { 1 };
    let hopeless = if settings.guess_is_input { IDLE } else { HOPELESS };
    // Every round but the last takes a node out.
    while spline.segments() > least {
        let severity = || Flaws::of(spline, target, settings).severity();
        let mut candidates: Vec<_> =
            (0..spline.nodes.len()).filter_map(|i| Some((merge_error(spline, i, target)?, i))).collect();
        candidates.retain(|(error, _)| *error < hopeless);
        candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
        let merged = candidates.iter().take(CANDIDATES).map(|&(_, node)| without(spline, node, target));
        let respaced = std::iter::once_with(|| respaced(spline, target, hopeless)).flatten();
        let found = merged.chain(respaced).find_map(|mut trial| match settle(&mut trial, target, settings) {
            Verdict::Fair => Some(trial),
            Verdict::Flawed(flaws) if flaws.severity() <= severity() => Some(trial),
            _ => None,
        });
        let Some(fewer) = found else { return };
        *spline = fewer;
    }
}

/// How far one cubic is from the target, in place of the two at `node`. `None` if the node must stay.
fn merge_error(spline: &Spline, node: usize, target: &Target) -> Option<f64> {
    let [Some(incoming), Some(outgoing)] = spline.beside(node) else { return None };
    let mut start = spline.nodes[incoming];
    let mut end = Node {
        station: start.station + spline.span(incoming) + spline.span(outgoing),
        ..spline.nodes[spline.next(outgoing)]
    };
    spline.nodes[node].is_spare().then(|| fit_handles(&mut start, &mut end, target))
}

fn without(spline: &Spline, node: usize, target: &Target) -> Spline {
    let mut fewer = spline.clone();
    fewer.nodes.remove(node);
    let segment = node.checked_sub(1).unwrap_or(fewer.nodes.len() - 1);
    fit_segment(&mut fewer, segment, target);
    fewer
}

/// One segment fewer, with the loss spread over all. `None` if that is hopeless or some node must stay.
fn respaced(spline: &Spline, target: &Target, hopeless: f64) -> Option<Spline> {
    let count = spline.segments();
    if count < 3 || !spline.nodes[1..count].iter().all(Node::is_spare) {
        return None;
    }
    let inner = (1..count - 1).map(|i| {
        let place = (i * count) as f64 / (count - 1) as f64;
        let (segment, t) = (place as usize, place.fract());
        let (cubic, (from, to)) = (spline.cubic(segment), spline.stations(segment));
        let point = cubic.at(t);
        let (behind, ahead) = (point.distance(cubic.at(0.0)), point.distance(cubic.at(1.0)));
        let tangent = cubic.velocity(t).normalize_or(spline.nodes[segment].tangent);
        Node::free(point, tangent, from + (to - from) * behind / (behind + ahead).max(f64::MIN_POSITIVE))
    });
    let nodes =
        std::iter::once(spline.nodes[0]).chain(inner).chain(spline.nodes.get(count).copied()).collect();
    let mut fewer = Spline { nodes, lap: spline.lap, end_bends: spline.end_bends };
    (0..count - 1).all(|segment| fit_segment(&mut fewer, segment, target) < hopeless).then_some(fewer)
}
