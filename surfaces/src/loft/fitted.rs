//! Strips from sections of any kind, by matching them and fitting one segmentation to all.

use fairline_model::Result;

use super::ends::open_alike;
use super::fit::Trace;
use super::knots::fit_all;
use super::matching::{MAX_LANDMARKS, Shared, share_parameter};
use super::outline::Outline;
use super::section::Shape;
use super::stack::Stack;
use super::stations::running_sums;
use super::steady::steady;
use super::strip::Strip;

/// The strips of `stack`, whose curves are to lie within `share` of their `tolerances`, and whether they close.
pub(super) fn strips(
    stack: &Stack,
    tolerances: &[f64],
    share: f64,
    corner_angle: f64,
) -> Result<(Vec<Strip>, bool)> {
    let outline = |&index: &usize| match &stack.sections[index].shape {
        Shape::Points(set) => Outline::of_points(set, tolerances[index], corner_angle),
        Shape::Curve(chain) => Outline::of_curve(chain, tolerances[index], corner_angle),
    };
    let mut outlines: Vec<_> = stack.curves.iter().map(outline).collect();
    open_alike(stack, &mut outlines)?;
    let closed = outlines[0].closed;
    let turns: Vec<_> = stack.curves.windows(2).map(|pair| stack.turn(pair[0], pair[1])).collect();
    let Shared { corners, anchors } = share_parameter(&mut outlines, &turns).map_err(|at| {
        let cause = format!("it brings the corners and noses to be matched to more than {MAX_LANDMARKS}");
        stack
            .refuse(stack.curves[at], cause)
            .remedy("if they are noise, give a larger --tolerance or --corner-angle")
    })?;
    let step = |pair: &[usize]| {
        let [a, b] = [0, 1].map(|at| &stack.rings[pair[at]]);
        a.centre.distance(b.centre).hypot((a.size() - b.size()) / 2.0)
    };
    steady(&mut outlines, &anchors, &running_sums(stack.curves.windows(2).map(step)), &turns);
    let traces: Vec<_> = outlines.iter().map(|outline| Trace::between(outline, &corners)).collect();
    let strip = |part: usize| {
        let column: Vec<_> = traces.iter().map(|parts| &parts[part]).collect();
        let (basis, fits) = fit_all(&column, corners.is_empty(), share).map_err(|at| {
            stack
                .refuse(stack.curves[at], "no smooth curve through it stays within the tolerance")
                .remedy("check that its points are in order, or give a larger --tolerance")
        })?;
        let width = corners.get(part + 1).unwrap_or(&1.0) - corners.get(part).unwrap_or(&0.0);
        let tip = |ring: &crate::ring::Ring| vec![ring.points[0]; basis.degree * basis.spans() + 1];
        let mut strip = Strip {
            degree: basis.degree,
            spans: basis.widths().iter().map(|span| span * width).collect(),
            rows: stack.rings.iter().map(tip).collect(),
            feet: vec![Vec::new(); stack.sections.len()],
        };
        for (&index, fit) in stack.curves.iter().zip(fits) {
            (strip.rows[index], strip.feet[index]) = (basis.bezier(&fit.controls), fit.feet);
        }
        Ok(strip)
    };
    Ok(((0..traces[0].len()).map(strip).collect::<Result<_>>()?, closed))
}
