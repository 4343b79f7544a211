//! Strips from sections that already have one segmentation, such as the curves of `fit-stack`.

use fairline_model::measure::Polyline;
use fairline_model::{Chain, PointSet, Result, Vector};

use super::section::Shape;
use super::stack::Stack;
use super::strip::Strip;
use crate::runs::{is_crease, pieces, split};

/// The flatness at which distances to the curves are measured, as a share of their size.
const FLATNESS: f64 = 1e-7;

/// Turns point sets into chains with equally many cubics.
pub(super) type Fitter<'a> = &'a dyn Fn(&[&PointSet]) -> Result<Vec<Chain>>;

/// The strips of `stack`, whether they close, and the largest distance from a measured point to its curve.
pub(super) fn strips(stack: &mut Stack, fit: Fitter) -> Result<(Vec<Strip>, bool, f64)> {
    align(stack);
    let shapes = || stack.curves.iter().map(|index| &stack.sections[*index].shape);
    let sets: Vec<_> =
        shapes().filter_map(|shape| if let Shape::Points(set) = shape { Some(set) } else { None }).collect();
    let fits = if sets.is_empty() { Vec::new() } else { fit(&sets)? };
    let distance = |(set, chain): (&&PointSet, &Chain)| {
        Polyline::new(chain.flatten(FLATNESS * chain.size())).farthest_of_points(&set.points)
    };
    let deviation = sets.iter().zip(&fits).map(distance).fold(0.0, f64::max);
    let mut fits = fits.iter();
    let chains: Vec<_> = shapes()
        .filter_map(|shape| if let Shape::Curve(chain) = shape { Some(chain) } else { fits.next() })
        .collect();
    let curves: Vec<_> = chains.iter().map(|chain| pieces(chain)).collect();
    let (first, count, closed) = (stack.name(stack.curves[0]), curves[0].len(), chains[0].closed);
    for ((&index, chain), pieces) in stack.curves.iter().zip(&chains).zip(&curves) {
        let cause = match pieces.len() {
            _ if chain.closed != closed => {
                format!("it is {}closed, unlike {first}", if closed { "not " } else { "" })
            }
            own if own != count => format!("it has {own} segments, and {first} has {count}"),
            _ if pieces.iter().any(|piece| piece.curve.as_cubic().is_none()) => {
                "it is not made of cubics".into()
            }
            _ => continue,
        };
        return Err(stack.refuse(index, cause).remedy("the smooth mode matches unlike sections by itself"));
    }
    let creased =
        |a: &usize, b: &usize| curves.iter().any(|pieces| is_crease(&pieces[*a].curve, &pieces[*b].curve));
    let strip = |run: Vec<usize>| {
        let mut rows: Vec<_> =
            stack.rings.iter().map(|ring| vec![ring.points[0]; 3 * run.len() + 1]).collect();
        for (&index, pieces) in stack.curves.iter().zip(&curves) {
            for (place, cubic) in
                run.iter().filter_map(|segment| pieces[*segment].curve.as_cubic()).enumerate()
            {
                rows[index][3 * place..][..4].copy_from_slice(&cubic);
            }
        }
        let spans = run.iter().map(|segment| curves[0][*segment].span).collect();
        Strip { degree: 3, spans, feet: vec![Vec::new(); rows.len()], rows }
    };
    let runs = split(&(0..count).collect::<Vec<_>>(), closed, creased);
    Ok((runs.into_iter().map(strip).collect(), closed, deviation))
}

/// Starts each closed section at the node that brings its nodes nearest to those of the one before.
fn align(stack: &mut Stack) {
    for step in 1..stack.curves.len() {
        let (from, to) = (stack.curves[step - 1], stack.curves[step]);
        let turn = stack.turn(from, to);
        let before: Vec<Vector> = stack.sections[from]
            .nodes()
            .iter()
            .map(|node| turn * (*node - stack.rings[from].centre))
            .collect();
        let own = stack.sections[to].nodes();
        let likeness = |start: &usize| {
            before
                .iter()
                .zip(own.iter().cycle().skip(*start))
                .map(|(a, b)| a.dot(*b - stack.rings[to].centre))
                .sum::<f64>()
        };
        let scores = (0..own.len()).map(|start| (likeness(&start), start));
        let best = scores.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, start)| start);
        if let Some(start) = best.filter(|_| stack.sections[to].is_closed() && before.len() == own.len()) {
            stack.sections[to].start_at_node(start);
        }
    }
}
