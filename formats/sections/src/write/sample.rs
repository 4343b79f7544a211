//! Curves to points: within a tolerance, or a given number. Points are denser where the curve bends, and there is
//! one at every corner.

use fairline_model::measure::{JointClass, joints};
use fairline_model::{Break, Chain, PointSet};

use super::track::{Track, Vertex};

/// Chords aim at this share of the tolerance, since curvature varies along each.
const AIM: f64 = 0.7;
/// A chord is halved above this share, which leaves room for rounding and for the track's own error.
const LIMIT: f64 = 0.9;
/// Halving quarters a chord's sag, so this many rounds mend any misjudged one.
const MAX_HALVINGS: usize = 12;
/// A flat stretch of a curve still gets this many points for each length of the chain's size, so that a spline
/// through the points follows it.
const POINTS_PER_SIZE: f64 = 8.0;
/// Four points settle a cubic.
const MIN_CURVED_STEPS: usize = 3;
/// With a given number of points, the share that is spread by length rather than by bending.
const EVEN_SHARE: f64 = 0.5;
/// A place that is wanted moves to a joint within this share of the tolerance.
const SNAP: f64 = 1e-3;

/// How to sample.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    /// In the document's units.
    pub tolerance: f64,
    pub corner_angle: f64,
    /// How many points, instead of as many as the tolerance needs.
    pub count: Option<usize>,
    /// Whether smooth joints get a marked point too.
    pub marks_joints: bool,
}

/// Points on a chain, and the place of each on its [`Track`].
pub(super) struct Samples {
    pub set: PointSet,
    pub places: Vec<f64>,
    /// How far the chords stray from the curve.
    pub sag: f64,
}

/// A place that gets a point whatever the spacing.
#[derive(Clone, Copy)]
struct Node {
    place: f64,
    /// `Some(true)` at a corner, `Some(false)` at a smooth joint that is marked.
    corner: Option<bool>,
}

/// Moves each of `places` to a joint that is as good as there already.
pub(super) fn snap(places: &mut [f64], track: &Track, tolerance: f64) {
    for place in places {
        if track.at(*place).distance(track.at(place.round())) <= SNAP * tolerance
            && (*place - place.round()).abs() < 0.1
        {
            *place = place.round();
        }
    }
}

/// Samples `chain`, whose track is `track`, with a point at each of the places `wanted`.
pub(super) fn sample(chain: &Chain, track: &Track, wanted: &[f64], plan: Plan) -> Samples {
    let nodes = nodes(chain, wanted, plan);
    let size = chain.size().max(f64::MIN_POSITIVE);
    let end = track.end();
    let weight = |vertex: &Vertex| match plan.count {
        Some(_) => {
            EVEN_SHARE * vertex.length / end.length.max(f64::MIN_POSITIVE)
                + (1.0 - EVEN_SHARE) * vertex.chords / end.chords.max(1.0)
        }
        None => vertex.chords / AIM.sqrt() + POINTS_PER_SIZE * vertex.length / size,
    };
    let weights: Vec<f64> = nodes.iter().map(|node| track.convert(node.place, |v| v.place, weight)).collect();
    let steps = match plan.count {
        Some(count) => shared_steps(&weights, count - usize::from(!chain.closed)),
        None => needed_steps(&nodes, &weights, !wanted.is_empty(), track, plan),
    };

    let mut samples = Samples { set: PointSet::new(Vec::new(), chain.closed), places: Vec::new(), sag: 0.0 };
    for (index, pair) in nodes.windows(2).enumerate() {
        samples.mark(pair[0]);
        let mut from = pair[0].place;
        for step in 1..=steps[index] {
            let value =
                weights[index] + (weights[index + 1] - weights[index]) * step as f64 / steps[index] as f64;
            let to =
                if step == steps[index] { pair[1].place } else { track.convert(value, weight, |v| v.place) };
            let to = to.clamp(from, pair[1].place);
            samples.add_chord(from, to, if plan.count.is_some() { 0 } else { MAX_HALVINGS }, track, plan);
            from = to;
        }
    }
    if !chain.closed {
        samples.places.push(end.place);
    }
    samples.set.points = samples.places.iter().map(|place| track.at(*place)).collect();
    samples.set.meta = chain.meta.clone();
    samples
}

impl Samples {
    /// Marks the point that comes next.
    fn mark(&mut self, node: Node) {
        let index = self.places.len();
        self.set.breaks.extend(
            node.corner.map(|corner| if corner { Break::corner(index) } else { Break::smooth(index) }),
        );
    }

    /// Adds the start of a chord, and points between its ends if it strays too far.
    fn add_chord(&mut self, from: f64, to: f64, halvings: usize, track: &Track, plan: Plan) {
        let sag = track.sag(from, to);
        if halvings > 0 && sag > LIMIT * plan.tolerance {
            let middle = 0.5 * (from + to);
            self.add_chord(from, middle, halvings - 1, track, plan);
            self.add_chord(middle, to, halvings - 1, track, plan);
        } else {
            self.sag = self.sag.max(sag);
            self.places.push(from);
        }
    }
}

/// In rising order, from the start to the end.
fn nodes(chain: &Chain, wanted: &[f64], plan: Plan) -> Vec<Node> {
    let joints = joints(chain);
    // Given a number of points, lesser joints get theirs only if enough are left for the curve between them.
    let has_room = plan.count.is_none_or(|count| MIN_CURVED_STEPS * (joints.len() + 1) < count);
    let mut nodes: Vec<_> = joints
        .iter()
        .filter_map(|joint| {
            let corner = match joint.class(plan.corner_angle) {
                JointClass::Corner => Some(true),
                _ if !has_room => return None,
                JointClass::Facet => None,
                _ if plan.marks_joints => Some(false),
                JointClass::Kink => None,
                _ => return None,
            };
            // Segments of no length before the seam's joint do not move it from the start.
            Some(Node { place: if joint.previous >= joint.index { 0.0 } else { joint.index as f64 }, corner })
        })
        .collect();
    let ends = [0.0, chain.segments.len() as f64];
    nodes.extend(ends.iter().chain(wanted).map(|place| Node { place: *place, corner: None }));
    nodes.sort_by(|a, b| a.place.total_cmp(&b.place));
    nodes.dedup_by_key(|node| node.place);
    nodes
}

fn needed_steps(
    nodes: &[Node],
    weights: &[f64],
    has_own_spacing: bool,
    track: &Track,
    plan: Plan,
) -> Vec<usize> {
    let steps = |(pair, weight): (&[Node], &[f64])| {
        let sag = track.sag(pair[0].place, pair[1].place);
        let is_edge = sag <= SNAP * plan.tolerance && pair.iter().all(|node| node.corner != Some(false));
        let needed = (weight[1] - weight[0]).ceil() as usize;
        match (has_own_spacing, is_edge) {
            (true, _) if sag <= LIMIT * plan.tolerance => 1,
            (true, _) => needed.max(1),
            (false, true) => 1,
            (false, false) => needed.max(MIN_CURVED_STEPS),
        }
    };
    nodes.windows(2).zip(weights.windows(2)).map(steps).collect()
}

/// Shares `total` steps among the stretches between `weights`, by weight, but one each at least.
fn shared_steps(weights: &[f64], total: usize) -> Vec<usize> {
    let stretches = weights.len() - 1;
    let whole = (weights[stretches] - weights[0]).max(f64::MIN_POSITIVE);
    let (total, mut given) = (total.max(stretches), 0);
    let steps = |index: usize| {
        let due = if index == stretches {
            total
        } else {
            (total as f64 * (weights[index] - weights[0]) / whole).round() as usize
        };
        let upto = due.clamp(given + 1, total - (stretches - index));
        upto - std::mem::replace(&mut given, upto)
    };
    (1..=stretches).map(steps).collect()
}
