//! What `fit` works from: one polyline, with the places where the curve must break or pass.

use fairline_model::measure::JointClass;
use fairline_model::{Break, Chain, Point, PointSet, Segment, Vector};

use super::corners;
use super::run::{Anchor, Fitted, Fitter};
use crate::Options;
use crate::cubic::angle;
use crate::pieces::{extend_path, joints, pieces, swallow_specks, trim_arcs};
use crate::stretch::{End, INPUT_FLATNESS};
use crate::target::Evidence;

/// Points closer than this many tolerances are one point written twice.
const REPEATED: f64 = 1e-4;
/// Sharp turns this many tolerances apart, several in a row, are jitter rather than corners.
const JITTER_REACH: f64 = 4.0;
const JITTER_TURNS: usize = 3;

/// A vertex at which one run ends and the next begins.
#[derive(Clone, Debug)]
pub(super) struct Cut {
    pub vertex: usize,
    /// What the run before meets here, and what the run after does.
    pub ends: [End; 2],
    /// The input of the run after, if it is G2 as it stands, and whether it must stay so.
    pub good: Option<(Vec<Segment>, bool)>,
}

impl Cut {
    pub fn new(vertex: usize, ends: [End; 2]) -> Self {
        Self { vertex, ends, good: None }
    }
}

pub(super) struct Outline {
    /// A closed outline repeats its first point.
    pub path: Vec<Point>,
    pub closed: bool,
    /// By rising vertex. An open outline has one at each end; a closed one none at its last vertex.
    pub cuts: Vec<Cut>,
    pub anchors: Vec<Anchor>,
    pub evidence: Evidence,
}

impl Outline {
    pub fn fit(&self, fitter: &Fitter) -> Fitted {
        let lap = self.path.len() - 1;
        if self.cuts.is_empty() {
            return fitter.run(&self.path, None, &self.anchors);
        }
        let mut fitted = Fitted::default();
        for (i, cut) in self.cuts.iter().enumerate().take(self.cuts.len() - usize::from(!self.closed)) {
            let next = &self.cuts[(i + 1) % self.cuts.len()];
            let to = if next.vertex > cut.vertex { next.vertex } else { next.vertex + lap };
            let wrapped = (to > lap).then(|| [&self.path[cut.vertex..], &self.path[1..=to - lap]].concat());
            let path = wrapped.as_deref().unwrap_or_else(|| &self.path[cut.vertex..=to]);
            let shifted = self
                .anchors
                .iter()
                .map(|anchor| Anchor { vertex: (anchor.vertex + lap - cut.vertex) % lap, ..*anchor });
            let mut anchors: Vec<_> =
                shifted.filter(|anchor| (1..path.len() - 1).contains(&anchor.vertex)).collect();
            anchors.sort_by_key(|anchor| anchor.vertex);
            let run = || fitter.run(path, Some([cut.ends[1], next.ends[0]]), &anchors);
            fitted.append(match &cut.good {
                Some((input, exact)) => Some(())
                    .filter(|()| !exact && input.len() > 1)
                    .map(|()| run())
                    .filter(|fewer| fewer.segments.len() < input.len())
                    .unwrap_or_else(|| Fitted { segments: input.clone(), deviation: 0.0 }),
                None => run(),
            });
        }
        fitted
    }

    /// `None` if there are not two distinct points.
    pub fn of_points(set: &PointSet, options: &Options) -> Option<Self> {
        let (mut path, places) = distinct(set, options.tolerance);
        let count = Some(path.len()).filter(|count| *count >= 2)?;
        let closed = set.closed && count > 2;
        let marks: Vec<_> =
            set.breaks.iter().filter_map(|mark| Some((*places.get(mark.index)? as usize, mark))).collect();
        let mut vertices = corners_among(&path, closed, &marks, set.size(), options);
        if !closed {
            vertices = [0].into_iter().chain(vertices).chain([count - 1]).collect();
            vertices.dedup();
        }
        let step = |vertex: usize, side: usize| {
            let from =
                if closed { vertex + count + side - 1 } else { (vertex + side).clamp(1, count - 1) - 1 };
            (path[(from + 1) % count] - path[from % count]).normalize()
        };
        let stated = |vertex: usize, estimate: Vector| {
            let (_, mark) =
                marks.get(marks.partition_point(|(at, _)| *at < vertex)).filter(|(at, _)| *at == vertex)?;
            let given =
                mark.tangent.or(mark.normal.map(|normal| estimate.reject_from(normal)))?.try_normalize()?;
            Some(if given.dot(estimate) < 0.0 { -given } else { given })
        };
        let cut = |&vertex: &usize| {
            let end = |side: usize| match stated(vertex, step(vertex, side))
                .filter(|_| side == 1 || !closed && vertex == count - 1)
            {
                Some(tangent) => End::Corner { tangent, swing: 0.0 },
                None => End::free(step(vertex, side)),
            };
            Cut::new(vertex, [end(0), end(1)])
        };
        let cuts = vertices.iter().map(cut).collect();
        let smooth = marks.iter().filter(|(vertex, _)| vertices.binary_search(vertex).is_err());
        let mut anchors: Vec<_> = smooth
            .map(|&(vertex, _)| Anchor { vertex, tangent: stated(vertex, step(vertex, 0) + step(vertex, 1)) })
            .collect();
        anchors.sort_by_key(|anchor| anchor.vertex);
        anchors.dedup_by_key(|anchor| anchor.vertex);
        path.extend(closed.then_some(path[0]));
        Some(Self { path, closed, cuts, anchors, evidence: Evidence::Points })
    }

    /// `None` if the chain has no length.
    pub fn of_chain(chain: &Chain, options: &Options) -> Option<Self> {
        if chain.segments.iter().all(|segment| segment.degree() == 1) {
            return Self::of_polyline(chain, options);
        }
        let (size, mut pieces) = (chain.size(), pieces(chain));
        swallow_specks(&mut pieces, chain.closed, size, options);
        if options.keep_arcs {
            pieces = trim_arcs(pieces, chain.closed, size, options);
        }
        let (count, joints) = (pieces.len(), joints(&pieces, chain.closed, size));
        let mut path = vec![pieces.first()?.shape.start()];
        let mut cuts: Vec<(usize, Cut)> = Vec::new();
        for (i, piece) in pieces.iter().enumerate() {
            let exact = [pieces[(i + count - 1) % count].exact, piece.exact];
            let ends = match joints[i] {
                None => Some([open_end(piece.shape.frame(0.0).tangent); 2]),
                Some(joint) if joint.class(options.corner_angle) == JointClass::Corner => Some(
                    [joint.before, joint.after]
                        .map(|side| End::corner(side.tangent, joint.turn, options.corner_angle)),
                ),
                Some(joint) => {
                    let kept = if exact[0] { joint.before } else { joint.after };
                    (exact[0] != exact[1])
                        .then_some([End::Join { tangent: kept.tangent, bend: kept.bend }; 2])
                }
            };
            cuts.extend(ends.map(|ends| (i, Cut::new(path.len() - 1, ends))));
            extend_path(&mut path, piece.drawn(), INPUT_FLATNESS * options.tolerance);
        }
        for k in 0..cuts.len() {
            let (from, next) = (cuts[k].0, cuts[(k + 1) % cuts.len()].0);
            let run = from..if next > from { next } else { next + count };
            let as_it_stands = run.clone().all(|i| {
                let (piece, joint) = (&pieces[i % count], joints[i % count]);
                piece.swallowed.is_none()
                    && options.kinds.holds(&piece.shape)
                    && (i == from || !options.c2 && joint.is_some_and(|j| j.is_g2()))
            });
            let joined = [from, next]
                .iter()
                .all(|&i| joints[i].is_none_or(|joint| joint.is_g2() || joint.turn > options.corner_angle));
            if pieces[from].exact || as_it_stands && joined && options.segments.is_none() {
                cuts[k].1.good =
                    Some((run.map(|i| pieces[i % count].shape.clone()).collect(), pieces[from].exact));
            }
        }
        let mut cuts: Vec<_> = cuts.into_iter().map(|(_, cut)| cut).collect();
        if !chain.closed {
            cuts.push(Cut::new(path.len() - 1, [open_end(pieces[count - 1].shape.frame(1.0).tangent); 2]));
        }
        Some(Self {
            path,
            closed: chain.closed,
            cuts,
            anchors: Vec::new(),
            evidence: Evidence::Curve { flatness: INPUT_FLATNESS },
        })
    }

    /// A polyline may have millions of lines, so it is read without a copy of them.
    fn of_polyline(chain: &Chain, options: &Options) -> Option<Self> {
        let mut path: Vec<_> = chain
            .segments
            .iter()
            .map(Segment::start)
            .chain(chain.segments.last().map(Segment::end))
            .collect();
        let end = *path.last()?;
        path.dedup_by(|a, b| a.distance(*b) <= REPEATED * options.tolerance);
        let lap = Some(path.len() - 1).filter(|lap| *lap > 0)?;
        path[lap] = end;
        let edge = |i: usize| path[i % lap + 1] - path[i % lap];
        let turn = |vertex: usize| angle(edge(vertex + lap - 1), edge(vertex));
        let sharp: Vec<_> =
            (usize::from(!chain.closed)..lap).filter(|&vertex| turn(vertex) > options.corner_angle).collect();
        let is_jitter = |k: usize| {
            let vertex = sharp[k];
            let others = (1..=JITTER_TURNS)
                .flat_map(|d| [k.checked_sub(d), Some(k + d)])
                .flatten()
                .filter_map(|j| sharp.get(j));
            let crowded = others
                .filter(|&&other| path[other].distance(path[vertex]) < JITTER_REACH * options.tolerance)
                .count();
            let short = [vertex + lap - 1, vertex].map(|i| edge(i).length() < options.tolerance);
            let across = |i: usize| {
                (chain.closed || (lap + 1..2 * lap - 1).contains(&i))
                    && angle(edge(i + lap - 1), edge(i + 1)) <= options.corner_angle
            };
            let sliver = short[0] && across(vertex + lap - 1) || short[1] && across(vertex + lap);
            sliver || short.contains(&true) && crowded >= JITTER_TURNS
        };
        let (jitter, firm): (Vec<usize>, Vec<usize>) = (0..sharp.len()).partition(|&k| is_jitter(k));
        let corner = |&k: &usize| {
            let ends = [edge(sharp[k] + lap - 1), edge(sharp[k])]
                .map(|edge| End::corner(edge.normalize(), turn(sharp[k]), options.corner_angle));
            Cut::new(sharp[k], ends)
        };
        let mut cuts: Vec<_> = firm.iter().map(corner).collect();
        let free = |vertex: usize| {
            Cut::new(vertex, [edge(vertex + lap - 1), edge(vertex)].map(|edge| End::free(edge.normalize())))
        };
        if !jitter.is_empty() {
            let points = &path[..path.len() - usize::from(chain.closed)];
            let found =
                corners::find(points, chain.closed, chain.size(), options.tolerance, options.corner_angle);
            cuts.extend(
                found
                    .into_iter()
                    .filter(|vertex| jitter.binary_search_by_key(vertex, |&k| sharp[k]).is_ok())
                    .map(free),
            );
        }
        if !chain.closed {
            cuts.extend([free(0), free(lap)]);
        }
        cuts.sort_by_key(|cut| cut.vertex);
        Some(Self {
            path,
            closed: chain.closed,
            cuts,
            anchors: Vec::new(),
            evidence: Evidence::Curve { flatness: 0.0 },
        })
    }
}

fn open_end(tangent: Vector) -> End {
    End::corner(tangent, f64::MAX, 0.0)
}

/// The points of `set` without repeats, and where each of its own went.
fn distinct(set: &PointSet, tolerance: f64) -> (Vec<Point>, Vec<u32>) {
    let (mut points, mut places) =
        (Vec::<Point>::with_capacity(set.points.len() + 1), Vec::with_capacity(set.points.len()));
    let same = |a: Point, b: Point| a.distance(b) <= REPEATED * tolerance;
    for &point in &set.points {
        if points.last().is_none_or(|last| !same(*last, point)) {
            points.push(point);
        }
        places.push(points.len() as u32 - 1);
    }
    match (&mut points[..], set.points.last()) {
        ([first, .., last], _) if set.closed && same(*first, *last) => {
            points.pop();
            places.iter_mut().for_each(|place| *place %= points.len() as u32);
        }
        ([_, .., last], Some(end)) => *last = *end,
        _ => {}
    }
    (points, places)
}

/// The corners that are stated, and those found at points that are not marked smooth.
fn corners_among(
    points: &[Point],
    closed: bool,
    marks: &[(usize, &Break)],
    size: f64,
    options: &Options,
) -> Vec<usize> {
    let mut vertices = corners::find(points, closed, size, options.tolerance, options.corner_angle);
    let marked: std::collections::BTreeSet<_> = marks.iter().map(|(vertex, _)| *vertex).collect();
    vertices.retain(|vertex| !marked.contains(vertex));
    vertices.extend(marks.iter().filter(|(_, mark)| mark.corner).map(|(vertex, _)| *vertex));
    vertices.sort_unstable();
    vertices.dedup();
    vertices
}

/// The corners of `set`, by index into its points.
pub(crate) fn corners_of(set: &PointSet, options: &Options) -> Vec<usize> {
    let (points, places) = distinct(set, options.tolerance);
    let marks: Vec<_> =
        set.breaks.iter().filter_map(|mark| Some((*places.get(mark.index)? as usize, mark))).collect();
    let vertices = corners_among(&points, set.closed && points.len() > 2, &marks, set.size(), options);
    let is_first = |i: usize| i == 0 || places[i] > places[i - 1];
    (0..places.len())
        .filter(|&i| is_first(i) && vertices.binary_search(&(places[i] as usize)).is_ok())
        .collect()
}
