//! Fits half of a symmetric outline and mirrors it, so that the curve is as symmetric as the data.

use fairline_model::{Point, Segment, Vector};

use super::outline::{Cut, Outline};
use super::run::{Fitted, Fitter};
use crate::end::End;
use crate::pieces::is_line;

/// Points this close to their mirror images, in tolerances, are symmetric; it fits in the engine's margin.
const SYMMETRIC: f64 = 5e-4;
/// Mirrors tried on a loop. One with more that look likely is a circle or a gear, and the first serves.
const MAX_CANDIDATES: usize = 16;
/// A half may be symmetric again, as an ellipse's is. More folds would only force more nodes.
const MAX_FOLDS: usize = 2;

#[derive(Clone, Copy)]
struct Mirror {
    point: Point,
    normal: Vector,
    /// Vertex `i` faces vertex `sum - i`.
    sum: usize,
}

impl Mirror {
    fn turn(&self, vector: Vector) -> Vector {
        vector - self.normal * (2.0 * vector.dot(self.normal))
    }

    fn image(&self, point: Point) -> Point {
        point - self.normal * (2.0 * (point - self.point).dot(self.normal))
    }
}

pub(super) fn fit(outline: &Outline, fitter: &Fitter) -> Fitted {
    folded(outline, fitter, MAX_FOLDS)
}

fn folded(outline: &Outline, fitter: &Fitter, folds: usize) -> Fitted {
    let plain = outline.anchors.is_empty() && outline.cuts.iter().all(|cut| cut.good.is_none());
    let mirror =
        (folds > 0 && plain).then(|| find_mirror(outline, SYMMETRIC * fitter.options.tolerance)).flatten();
    let Some(mirror) = mirror else { return outline.fit(fitter) };
    let half = half(outline, &mirror);
    let mut fitted = folded(&half, fitter, folds - 1);
    let curves = fitted.segments.iter().filter(|segment| !is_line(segment)).count();
    // One cubic across the mirror is symmetric by itself, and may do for two.
    if curves == 1 && half.cuts.iter().any(|cut| matches!(cut.ends[0], End::Mirror { .. })) {
        let whole = outline.fit(fitter);
        if whole.segments.iter().filter(|segment| !is_line(segment)).count() == 1 {
            return whole;
        }
    }
    unfold(&mut fitted.segments, outline, &half, &mirror, 4.0 * SYMMETRIC * fitter.options.tolerance);
    fitted
}

fn find_mirror(outline: &Outline, slack: f64) -> Option<Mirror> {
    let (path, lap) = (&outline.path, outline.path.len() - 1);
    let count = if outline.closed { lap } else { lap + 1 };
    let is_cut = |vertex: usize| outline.cuts.binary_search_by_key(&vertex, |cut| cut.vertex).is_ok();
    let mirror_for = |sum: usize| {
        let facing = |i: usize| (sum + count - i) % count;
        let across = |i: &usize| path[*i].distance_squared(path[facing(*i)]);
        let widest = (0..count).step_by(count / 64 + 1).max_by(|a, b| across(a).total_cmp(&across(b)))?;
        let (a, b) = (path[widest], path[facing(widest)]);
        let mirror = Mirror { point: a.midpoint(b), normal: (b - a).try_normalize()?, sum };
        let ends_match = outline.closed
            || mirrors(&mirror, outline.cuts[0].ends[1], outline.cuts[outline.cuts.len() - 1].ends[0]);
        let holds = ends_match
            && (0..count).all(|i| mirror.image(path[i]).distance(path[facing(i)]) <= slack)
            && outline.cuts.iter().all(|cut| is_cut(facing(cut.vertex)));
        holds.then_some(mirror)
    };
    if !outline.closed {
        return mirror_for(lap).filter(|_| lap >= 2);
    }
    // A vertex's image is as far from the centre as it is.
    let centre = path[0] + path[..count].iter().map(|p| *p - path[0]).sum::<Vector>() / count as f64;
    let radius = |i: usize| path[i].distance(centre);
    let greatest = (0..count).map(radius).fold(0.0, f64::max);
    let outermost: Vec<_> =
        (0..count).filter(|&i| radius(i) >= greatest - 2.0 * slack).take(MAX_CANDIDATES).collect();
    outermost.iter().find_map(|i| mirror_for((outermost[0] + i) % count))
}

/// Whether the conditions at the two ends of an open outline are each other's image.
fn mirrors(mirror: &Mirror, start: End, end: End) -> bool {
    let opposed = |a: Vector, b: Vector| (mirror.turn(a) + b).length() < 1e-9;
    match (start, end) {
        (End::Corner { tangent: a, swing }, End::Corner { tangent: b, swing: other }) => {
            swing.min(other) > 0.0 || opposed(a, b)
        }
        (End::Mirror { tangent: a, .. }, End::Mirror { tangent: b, .. }) => opposed(a, b),
        _ => false,
    }
}

/// The open outline from its start, or from where it crosses the mirror, to where it next does.
fn half(outline: &Outline, mirror: &Mirror) -> Outline {
    let lap = outline.path.len() - 1;
    // Counted in half steps, since a mirror may cross between two vertices.
    let (from, to) = if outline.closed { (mirror.sum, mirror.sum + lap) } else { (0, lap) };
    let at = |half: usize| outline.path[half / 2 % lap].midpoint(outline.path[half.div_ceil(2) % lap]);
    let places: Vec<_> = (from..=to).filter(|half| half % 2 == 0 || *half == from || *half == to).collect();
    let mut path: Vec<_> = places.iter().map(|half| at(*half)).collect();
    let last = path.len() - 1;
    let mut cuts = Vec::new();
    for (vertex, half) in places.iter().enumerate() {
        let own = outline
            .cuts
            .binary_search_by_key(&(half / 2 % lap), |cut| cut.vertex)
            .ok()
            .filter(|_| half % 2 == 0);
        if let Some(k) = own {
            cuts.push(Cut::new(vertex, outline.cuts[k].ends));
        } else if vertex == 0 || vertex == last {
            let heading = if vertex == 0 { path[1] - path[0] } else { path[last] - path[last - 1] };
            path[vertex] = path[vertex].midpoint(mirror.image(path[vertex]));
            let tangent = mirror.normal * mirror.normal.dot(heading).signum();
            cuts.push(Cut::new(vertex, [End::Mirror { tangent, at_vertex: half % 2 == 0 }; 2]));
        }
    }
    Outline { path, closed: false, cuts, anchors: Vec::new(), ..*outline }
}

/// Appends the image of `segments`, with its corners exactly on the outline's.
fn unfold(segments: &mut Vec<Segment>, outline: &Outline, half: &Outline, mirror: &Mirror, slack: f64) {
    let count = outline.path.len() - usize::from(outline.closed);
    let first = if outline.closed { mirror.sum / 2 } else { 0 };
    let corners = half.cuts.iter().filter(|cut| matches!(cut.ends[0], End::Corner { .. }));
    let mut corners = corners
        .map(|cut| outline.path[(mirror.sum + count - (first + cut.vertex) % count) % count])
        .rev()
        .peekable();
    let (own, mut at) = (segments.len(), segments[segments.len() - 1].end());
    corners.next_if(|corner| corner.distance(at) <= slack);
    for i in (0..own).rev() {
        let mut image = segments[i].reversed();
        let (last, points) = (image.degree(), image.points_mut());
        points.iter_mut().for_each(|point| *point = mirror.image(*point));
        points[0] = at;
        points[last] =
            corners.next_if(|corner| corner.distance(points[last]) <= slack).unwrap_or(points[last]);
        if i == 0 && outline.closed {
            points[last] = segments[0].start();
        }
        at = points[last];
        segments.push(image);
    }
    // A line that crosses the mirror is one line.
    let crosses = |cut: &Cut| matches!(cut.ends[0], End::Mirror { .. });
    if crosses(&half.cuts[half.cuts.len() - 1]) && segments[own].degree() == 1 {
        segments[own - 1] = Segment::line(segments[own - 1].start(), segments.remove(own).end());
    }
    if outline.closed && crosses(&half.cuts[0]) && segments[0].degree() == 1 && segments.len() > 2 {
        let closing = segments.pop().map_or(at, |line| line.start());
        segments[0] = Segment::line(closing, segments[0].end());
    }
}
