//! One ruled sheet over a whole region, if there is one that does not fold.

use fairline_model::{Segment, Surface, Vector};

use super::cut::Polygon;
use crate::ring::Ring;
use crate::runs::{Piece, SPECK, reversed, ruled};

/// Breaks of the two sides that are closer than this share of a side are made one, to avoid slivers.
const SAME_BREAK: f64 = 1e-6;
/// Steps along each patch at which its rulings are tested.
const PROBES: usize = 8;

/// A sheet may fold where it is thinner than the tolerance, as at a cusp. If `lenient`, it may also fold
/// anywhere by less than the tolerance.
pub(super) fn fill(polygon: &Polygon, normal: Vector, tolerance: f64, lenient: bool) -> Option<Surface> {
    let ring = Ring::new(polygon.points.iter().chain(polygon.points.first()).copied().collect());
    let [a, b] = ring.far_pair().map(|vertex| vertex % polygon.points.len());
    let (near, far) = (polygon.between(a, b), reversed(&polygon.between(b, a)));
    let overlap = if lenient { tolerance } else { SPECK * ring.size() };
    let unfolded = |(near, far): (Vec<Piece>, Vec<Piece>)| {
        let flat =
            near.iter().zip(&far).all(|(a, b)| lies_flat(&a.curve, &b.curve, normal, tolerance, overlap));
        flat.then(|| ruled(&near, &far)).flatten()
    };
    // Pairing by parameter keeps the sheet as smooth as the outline; pairing by length folds less readily.
    let measures: [fn(&Piece) -> f64; 2] = [|piece| piece.span, |piece| piece.curve.length()];
    let sides = sides(&near, &far);
    let mut ladders = sides.iter().flat_map(|(near, far)| measures.map(|measure| paired(near, far, measure)));
    ladders.find_map(unfolded).or_else(|| {
        let rim = polygon.between(0, 0);
        let hub = vec![Piece::new(Segment::line(ring.centre, ring.centre)); rim.len()];
        unfolded((rim, hub))
    })
}

/// Ways to take two halves that share their ends as the sides of a ladder, the best first: a straight piece at
/// either end can be its first or last rung, as a blunt trailing edge should be.
fn sides<'a>(near: &'a [Piece], far: &'a [Piece]) -> Vec<(&'a [Piece], &'a [Piece])> {
    let rungs = |near: Option<&Piece>, far: Option<&Piece>| {
        let straight =
            |piece: Option<&Piece>| piece.filter(|p| p.curve.is_straight()).map(|p| p.curve.reach());
        let lines = [straight(near).map(|length| (1, 0, length)), straight(far).map(|length| (0, 1, length))];
        lines.into_iter().flatten().chain([(0, 0, 0.0)]).collect::<Vec<_>>()
    };
    let mut ways = Vec::new();
    for start in rungs(near.first(), far.first()) {
        for end in rungs(near.last(), far.last()) {
            if start.0 + end.0 < near.len() && start.1 + end.1 < far.len() {
                let poles = usize::from(start.2 == 0.0) + usize::from(end.2 == 0.0);
                let sides = (&near[start.0..near.len() - end.0], &far[start.1..far.len() - end.1]);
                ways.push((poles, start.2 + end.2, sides));
            }
        }
    }
    ways.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    ways.into_iter().map(|(.., sides)| sides).collect()
}

/// Both sides cut at each other's breaks, which are placed by `measure`.
fn paired(near: &[Piece], far: &[Piece], measure: fn(&Piece) -> f64) -> (Vec<Piece>, Vec<Piece>) {
    let sides = [near, far];
    let breaks = sides.map(|side| {
        let mut breaks = vec![0.0];
        side.iter().enumerate().for_each(|(i, piece)| breaks.push(breaks[i] + measure(piece)));
        breaks.iter().map(|at| at / breaks[side.len()]).collect::<Vec<_>>()
    });
    let mut cut = [Vec::new(), Vec::new()];
    let (mut index, mut done, mut from) = ([0, 0], [0.0, 0.0], 0.0);
    while index[0] < near.len() && index[1] < far.len() {
        let to = breaks[0][index[0] + 1].min(breaks[1][index[1] + 1]);
        let others_remain = [index[1] + 1 < far.len(), index[0] + 1 < near.len()];
        for side in 0..2 {
            let (start, end) = (breaks[side][index[side]], breaks[side][index[side] + 1]);
            let is_last = index[side] + 1 == sides[side].len();
            let whole = end - to <= SAME_BREAK && !(is_last && others_remain[side]);
            let t = if whole { 1.0 } else { (to - start) / (end - start) };
            cut[side].push(Piece { span: to - from, ..sides[side][index[side]].part(done[side], t) });
            (index[side], done[side]) = if whole { (index[side] + 1, 0.0) } else { (index[side], t) };
        }
        from = to;
    }
    cut.into()
}

/// Whether the rulings from `near` to `far` all lead to the left of both.
fn lies_flat(near: &Segment, far: &Segment, normal: Vector, tolerance: f64, overlap: f64) -> bool {
    (0..=PROBES).map(|i| i as f64 / PROBES as f64).all(|t| {
        let (a, b) = (near.frame(t), far.frame(t));
        let ruling = b.point - a.point;
        ruling.length() <= 2.0 * tolerance
            || [a, b].iter().all(|end| end.tangent.cross(ruling).dot(normal) >= -overlap)
    })
}
