//! The outline of measured points, with the breaks that they state and the corners that they show.

use fairline_model::{Break, Point, PointSet, Vector};

use super::{Cut, Outline, REPEATED};
use crate::Options;
use crate::end::End;
use crate::fit::corners;
use crate::fit::run::Anchor;
use crate::fit::simplify::scatter;
use crate::target::Evidence;

/// A point set without repeats.
struct Distinct<'a> {
    points: Vec<Point>,
    closed: bool,
    /// Where each of the set's own points went.
    places: Vec<u32>,
    /// By rising vertex.
    marks: Vec<(usize, &'a Break)>,
}

impl<'a> Distinct<'a> {
    fn new(set: &'a PointSet, tolerance: f64) -> Self {
        let mut points = Vec::<Point>::with_capacity(set.points.len() + 1);
        let mut places = Vec::with_capacity(set.points.len());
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
        let placed = |mark: &'a Break| Some((*places.get(mark.index)? as usize, mark));
        let mut marks: Vec<_> = set.breaks.iter().filter_map(placed).collect();
        marks.sort_by_key(|(vertex, _)| *vertex);
        Self { closed: set.closed && points.len() > 2, points, places, marks }
    }

    fn mark(&self, vertex: usize) -> Option<&Break> {
        let (at, mark) = self.marks.get(self.marks.partition_point(|(at, _)| *at < vertex))?;
        (*at == vertex).then_some(mark)
    }

    /// The corners that are stated, and those found at points that are not marked smooth.
    fn corners(&self, options: &Options) -> Vec<usize> {
        let mut vertices = corners::find(&self.points, self.closed, options.tolerance, options.corner_angle);
        vertices.retain(|vertex| self.mark(*vertex).is_none());
        vertices.extend(self.marks.iter().filter(|(_, mark)| mark.corner).map(|(vertex, _)| *vertex));
        vertices.sort_unstable();
        vertices.dedup();
        vertices
    }

    /// The direction of the step to (side 0) or from (side 1) `vertex`; at an open end, of the one it has.
    fn step(&self, vertex: usize, side: usize) -> Vector {
        let count = self.points.len();
        let from =
            if self.closed { vertex + count + side - 1 } else { (vertex + side).clamp(1, count - 1) - 1 };
        (self.points[(from + 1) % count] - self.points[from % count]).normalize()
    }

    /// The tangent that a mark gives `vertex`, pointing the way of `estimate`.
    fn stated(&self, vertex: usize, estimate: Vector) -> Option<Vector> {
        let mark = self.mark(vertex)?;
        let given =
            mark.tangent.or(mark.normal.map(|normal| estimate.reject_from(normal)))?.try_normalize()?;
        Some(if given.dot(estimate) < 0.0 { -given } else { given })
    }

    /// Where the curve ends or turns for `vertex`: that point, unless others lie out of reach behind it, as
    /// they can when the points are closer together than their noise. Then it is halfway to the farthest.
    fn centred(&self, vertex: usize, tolerance: f64) -> Point {
        /// In tolerances: the length over which the curve's way is taken, and the distance that is out of reach.
        const ARM: f64 = 4.0;
        const REACH: f64 = 0.8;
        /// Within this many tolerances of its end, a curve has not yet come any nearer to a point beside it.
        const BESIDE: f64 = 0.3;
        /// A few stray points are the data's shape; noise has at least this many within the arm.
        const CROWD: usize = 12;
        let (count, own) = (self.points.len(), self.points[vertex]);
        let behind = [false, true].into_iter().flat_map(|forwards| {
            let steps = if self.closed {
                count - 1
            } else if forwards {
                count - 1 - vertex
            } else {
                vertex
            };
            let offset = move |k: usize| {
                self.points[(if forwards { vertex + k } else { vertex + count - k }) % count] - own
            };
            let end = (1..=steps).find(|&k| offset(k).length() > ARM * tolerance).filter(|end| *end > CROWD);
            let way = end.map_or(Vector::ZERO, |end| offset(end).normalize());
            (1..end.unwrap_or(0)).map(offset).filter(move |offset| offset.dot(way) < BESIDE * tolerance)
        });
        let farthest = behind.max_by(|a, b| a.length().total_cmp(&b.length()));
        let out_of_reach = farthest.filter(|offset| offset.length() > REACH * tolerance);
        out_of_reach.map_or(own, |offset| own + (0.5 * offset).clamp_length_max(REACH * tolerance))
    }

    /// At a corner, a stated tangent is that of the curve which leaves it.
    fn cut(&self, vertex: usize) -> Cut {
        let [is_first, is_last] = [0, self.points.len() - 1].map(|end| !self.closed && vertex == end);
        let ends = [0, 1].map(|side| {
            let step = self.step(vertex, side);
            let stated = self.stated(vertex, step).filter(|_| side == 1 || is_last);
            stated.map_or(End::free(step), |tangent| End::Corner { tangent, swing: 0.0 })
        });
        Cut { guessed: !is_first && !is_last && self.mark(vertex).is_none(), ..Cut::new(vertex, ends) }
    }
}

impl Outline {
    /// `None` if there are not two distinct points.
    pub fn of_points(set: &PointSet, options: &Options) -> Option<Self> {
        let data = Distinct::new(set, options.tolerance);
        let last = data.points.len().checked_sub(1).filter(|last| *last > 0)?;
        let mut vertices = data.corners(options);
        if !data.closed {
            vertices = [0].into_iter().chain(vertices).chain([last]).collect();
            vertices.dedup();
        }
        let cuts = vertices.iter().map(|vertex| data.cut(*vertex)).collect();
        let smooth = data.marks.iter().filter(|(vertex, _)| vertices.binary_search(vertex).is_err());
        let heading = |vertex: usize| data.step(vertex, 0) + data.step(vertex, 1);
        let mut anchors: Vec<_> = smooth
            .map(|&(vertex, _)| Anchor { vertex, tangent: data.stated(vertex, heading(vertex)) })
            .collect();
        anchors.dedup_by_key(|anchor| anchor.vertex);
        let unmarked = vertices.iter().filter(|vertex| data.mark(**vertex).is_none());
        let centres: Vec<_> =
            unmarked.map(|&vertex| (vertex, data.centred(vertex, options.tolerance))).collect();
        let Distinct { points: mut path, closed, .. } = data;
        let moved =
            |(vertex, centre): (usize, Point)| std::mem::replace(&mut path[vertex], centre).distance(centre);
        let deviation = centres.into_iter().map(moved).fold(0.0, f64::max);
        path.extend(closed.then_some(path[0]));
        Some(Self { path, closed, cuts, anchors, evidence: Evidence::Points, deviation })
    }
}

/// The corners of `set`, by index into its points.
pub(crate) fn corners_of(set: &PointSet, options: &Options) -> Vec<usize> {
    let data = Distinct::new(set, options.tolerance);
    let (vertices, places) = (data.corners(options), &data.places);
    let is_first = |i: usize| i == 0 || places[i] > places[i - 1];
    (0..places.len())
        .filter(|&i| is_first(i) && vertices.binary_search(&(places[i] as usize)).is_ok())
        .collect()
}

pub(crate) fn scatter_of(set: &PointSet) -> Option<f64> {
    scatter(&Distinct::new(set, 0.0).points)
}
