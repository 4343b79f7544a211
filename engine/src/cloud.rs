//! Points that lie closer together than the tolerance, gathered into clusters.
//!
//! A polyline through such points is mostly noise, in its length and its directions. The clusters' means give
//! a clean one to work on, and only the points that lie far from it need to be looked at again.

use fairline_model::Point;
use fairline_model::measure::distance_to_edge;

/// A cluster takes in points up to this many tolerances from its mean: well over any noise that can be fitted.
const RADIUS: f64 = 2.0;
/// With fewer points than this to a cluster, on average, clustering gains nothing.
const LEAST_GAIN: usize = 3;

#[derive(Debug)]
pub(crate) struct Cloud {
    /// Where each cluster starts among the points, and where the last ends.
    starts: Vec<usize>,
    /// The points with their distances from the polyline of means; in each cluster, the farthest first.
    points: Vec<(Point, f64)>,
}

impl Cloud {
    /// The cloud and its means, of which the first and last are the path's ends. `None` if it is not dense.
    pub fn of(path: &[Point]) -> Option<(Self, Vec<Point>)> {
        let last = path.len() - 1;
        let (mut starts, mut means) = (Vec::new(), Vec::<Point>::new());
        for (i, &point) in path.iter().enumerate() {
            match (starts.last(), means.last_mut()) {
                (Some(start), Some(mean)) if i > 1 && i < last && mean.distance(point) <= RADIUS => {
                    *mean += (point - *mean) / (i - start + 1) as f64;
                }
                _ if LEAST_GAIN * (starts.len() + 1) > path.len() => return None,
                _ => {
                    starts.push(i);
                    means.push(point);
                }
            }
        }
        starts.push(path.len());
        let mut points = Vec::with_capacity(path.len());
        for (k, range) in starts.windows(2).enumerate() {
            let beside = [means[k.saturating_sub(1)], means[(k + 1).min(means.len() - 1)]];
            let off = |point: Point| beside.map(|other| distance_to_edge(point, means[k], other));
            points.extend(
                path[range[0]..range[1]].iter().map(|&p| (p, off(p).into_iter().fold(f64::MAX, f64::min))),
            );
            points[range[0]..].sort_by(|a, b| b.1.total_cmp(&a.1));
        }
        Some((Self { starts, points }, means))
    }

    /// The mean at or before the point `index`, and how far on that point is towards the next, as a share.
    pub fn place(&self, index: usize) -> (usize, f64) {
        let middle = |k: usize| 0.5 * (self.starts[k] + self.starts[k + 1] - 1) as f64;
        let own = self.starts.partition_point(|start| *start <= index) - 1;
        let behind = (own - usize::from((index as f64) < middle(own))).min(self.starts.len() - 3);
        (behind, (index as f64 - middle(behind)) / (middle(behind + 1) - middle(behind)))
    }

    /// The points of a cluster that are farther than `distance` from the polyline of means.
    pub fn beyond(&self, cluster: usize, distance: f64) -> impl Iterator<Item = Point> {
        let points = self.points[self.starts[cluster]..self.starts[cluster + 1]].iter();
        points.take_while(move |(_, off)| *off > distance).map(|(point, _)| *point)
    }
}
