//! Finds the lines and arcs among some segments.

use std::f64::consts::TAU;

use fairline_model::arc::EllipticArc;
use fairline_model::{Point, Segment};

/// A difference under this share of a curve's size is rounding.
pub(super) const NOISE: f64 = 1e-10;

/// A segment, or several that make up one arc.
pub(super) struct Part<'a> {
    pub segments: &'a [Segment],
    pub form: Form,
}

#[derive(Clone, Copy)]
pub(super) enum Form {
    Line,
    Arc(EllipticArc),
    Curve,
}

pub(super) fn parts(segments: &[Segment]) -> Vec<Part<'_>> {
    let mut parts: Vec<Part> = Vec::new();
    for (index, segment) in segments.iter().enumerate() {
        let form = form(segment);
        if let (Some(Part { segments: so_far, form: Form::Arc(arc) }), Form::Arc(next)) =
            (parts.last_mut(), form)
            && continues(arc, &next)
        {
            arc.sweep += next.sweep;
            *so_far = &segments[index - so_far.len()..=index];
        } else {
            parts.push(Part { segments: &segments[index..=index], form });
        }
    }
    parts
}

fn form(segment: &Segment) -> Form {
    let (start, end) = (segment.start(), segment.end());
    let between = |point: &Point| (*point - start).dot(end - *point) >= -NOISE * start.distance_squared(end);
    if segment.degree() == 1 || segment.is_straight() && segment.points().iter().all(between) {
        return Form::Line;
    }
    // The centre of a nearly straight arc is too uncertain to give its ends back.
    let exact = |arc: &EllipticArc| {
        arc.at(0.0).distance(start).max(arc.at(arc.sweep).distance(end)) <= rounding(segment.reach(), start)
    };
    circle(segment).or_else(|| EllipticArc::of(segment)).filter(exact).map_or(Form::Curve, Form::Arc)
}

/// The circular arc that `segment` draws, but for rounding. Its weights alone would make an ellipse of a flat arc,
/// or of a small one far from the origin.
fn circle(segment: &Segment) -> Option<EllipticArc> {
    let (&[start, apex, end], &[first, middle, last]) = (segment.points(), segment.weights()?) else {
        return None;
    };
    let (half_chord, rise) = ((end - start) / 2.0, (apex - start).reject_from(end - start));
    let half_sweep = rise.length().atan2(half_chord.length());
    let lopsided = apex.distance(start) - apex.distance(end);
    let swollen = (middle / (first * last).sqrt() - half_sweep.cos()) * rise.length();
    let radius = half_chord.length() / half_sweep.sin();
    let (up, along) = (rise.try_normalize()? * radius, half_chord.try_normalize()? * radius);
    let centre = start + half_chord - up * half_sweep.cos();
    (lopsided.abs().max(swollen.abs()) <= rounding(segment.reach(), start))
        .then(|| EllipticArc::new(centre, up, along, -half_sweep, 2.0 * half_sweep))
}

/// What rounding may do to a curve of this `size` that lies `near` there.
pub(super) fn rounding(size: f64, near: Point) -> f64 {
    NOISE * size + 64.0 * f64::EPSILON * near.length()
}

fn continues(arc: &EllipticArc, next: &EllipticArc) -> bool {
    let on = EllipticArc::new(arc.centre, arc.u, arc.v, arc.sweep, 0.0);
    let slack = rounding(arc.u.length().min(arc.v.length()), arc.centre);
    let same = [(on.centre, next.centre), (on.u, next.u), (on.v, next.v)]
        .iter()
        .all(|(a, b)| a.distance(*b) <= slack);
    same && arc.sweep + next.sweep <= TAU * (1.0 + NOISE)
}
