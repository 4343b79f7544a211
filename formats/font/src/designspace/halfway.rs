//! How smooth the outlines are halfway between masters. Points interpolate linearly, and curvature does not.

use std::collections::HashMap;

use fairline_model::measure::{Joint, JointClass, describe_mismatch, joints};
use fairline_model::{Chain, Diagnostic, DiagnosticKind, Document, Segment};
use rayon::prelude::*;

use super::Master;
use super::families::{Member, members};

/// A note on the joints halfway between neighbouring masters, if there are any.
pub(super) fn report(masters: &[Master], document: &Document, corner_angle: f64) -> Option<Diagnostic> {
    let places = places(masters);
    let (mut known, mut pairs) = (HashMap::new(), Vec::new());
    for family in members(masters, document).into_values() {
        // A sparse master comes between the others only in the glyphs that it has.
        let present: Vec<_> = family.iter().map(|member| member.master).collect();
        let seats = known.entry(present).or_insert_with_key(|present| neighbours(present, &places));
        pairs.extend(seats.iter().map(|&(a, b)| [family[a], family[b]]));
    }
    let measure = |(index, pair): (usize, &[Member; 2])| {
        let [a, b] = pair.map(|member| &document.chains[member.chain]);
        halfway_joints(a, b, corner_angle).into_iter().map(move |joint| (index, joint))
    };
    let found: Vec<_> = pairs.par_iter().enumerate().flat_map_iter(measure).collect();
    let name = |index: usize| {
        let [a, b] = pairs[index];
        let glyph =
            document.lineage(document.chains[a.chain].meta.group).next().map_or("", |glyph| &glyph.name);
        format!("`{glyph}` between `{}` and `{}`", masters[a.master].name, masters[b.master].name)
    };
    let cause = format!("halfway between masters, {}", describe_mismatch(&found, name));
    (!found.is_empty()).then(|| Diagnostic::note(DiagnosticKind::Unmended, cause))
}

/// The joints of the average of two chains, where both of them are meant to be smooth.
fn halfway_joints(a: &Chain, b: &Chain, corner_angle: f64) -> Vec<Joint> {
    if a.segments.len() != b.segments.len() {
        return Vec::new();
    }
    let average = |(a, b): (&Segment, &Segment)| {
        let (mut mean, b) = (a.elevated(b.degree()), b.elevated(a.degree()));
        mean.points_mut()
            .iter_mut()
            .zip(b.points())
            .for_each(|(point, other)| *point = point.midpoint(*other));
        mean
    };
    let mut smooth_in = vec![0; a.segments.len()];
    for joint in joints(a).into_iter().chain(joints(b)) {
        let is_smooth = !matches!(joint.class(corner_angle), JointClass::Corner | JointClass::Facet);
        smooth_in[joint.index] += usize::from(is_smooth);
    }
    let mut found = joints(&Chain::new(a.segments.iter().zip(&b.segments).map(average).collect(), a.closed));
    found.retain(|joint| smooth_in[joint.index] == 2);
    found
}

/// The masters' locations, with each axis scaled to the range that they span.
fn places(masters: &[Master]) -> Vec<Vec<f64>> {
    let span = |axis: usize| {
        let values = || masters.iter().map(|master| master.location.continuous[axis]);
        (values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)).max(f64::MIN_POSITIVE.sqrt())
    };
    let spans: Vec<_> = (0..masters[0].location.continuous.len()).map(span).collect();
    let scaled =
        |master: &Master| master.location.continuous.iter().zip(&spans).map(|(at, span)| at / span).collect();
    masters.iter().map(scaled).collect()
}

/// The pairs of `present`, by their seats in it, that have no third master between them: none from which the
/// two lie at a right angle or wider.
fn neighbours(present: &[usize], places: &[Vec<f64>]) -> Vec<(usize, usize)> {
    let place = |seat: usize| &places[present[seat]];
    let is_between = |a: usize, b: usize, third: usize| {
        let products = place(third).iter().zip(place(a)).zip(place(b)).map(|((c, a), b)| (a - c) * (b - c));
        place(third) != place(a) && place(third) != place(b) && products.sum::<f64>() <= 0.0
    };
    let seats = 0..present.len();
    let pairs = seats.clone().flat_map(|b| (0..b).map(move |a| (a, b)));
    pairs.filter(|&(a, b)| !seats.clone().any(|third| is_between(a, b, third))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbours_are_the_edges_of_a_square_and_skip_no_master() {
        let places = [[0., 0.], [1., 0.], [0., 1.], [1., 1.], [0.4, 0.]].map(Vec::from);
        assert_eq!(neighbours(&[0, 1, 2, 3], &places), [(0, 1), (0, 2), (1, 3), (2, 3)]);
        assert_eq!(neighbours(&[0, 1, 4], &places), [(0, 2), (1, 2)]);
    }
}
