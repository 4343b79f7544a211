//! Strips from sections of any kind, by matching them and fitting one segmentation to all.

use fairline_model::{Point, Result};

use super::fit::Trace;
use super::knots::fit_all;
use super::matching::{MAX_LANDMARKS, share_parameter};
use super::outline::Outline;
use super::section::Shape;
use super::stack::Stack;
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
    let corners = share_parameter(&mut outlines, &turns).map_err(|at| {
        let cause = format!("it brings the corners and noses to be matched to more than {MAX_LANDMARKS}");
        stack
            .refuse(stack.curves[at], cause)
            .remedy("if they are noise, give a larger --tolerance or --corner-angle")
    })?;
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

/// Where some sections have a blunt trailing edge, opens the closed ones at theirs.
fn open_alike(stack: &Stack, outlines: &mut [Outline]) -> Result<()> {
    let Some(first) = outlines.iter().position(|outline| !outline.closed) else { return Ok(()) };
    let forwards = (first + 1..outlines.len()).map(|own| (own, own - 1));
    for (own, open) in forwards.chain((0..first).rev().map(|own| (own, own + 1))) {
        let (index, other) = (stack.curves[own], stack.curves[open]);
        if !outlines[own].closed {
            continue;
        }
        if !stack.rings[other].is_loop() {
            let cause = format!("it is closed, but {} is open", stack.name(other));
            return Err(stack
                .refuse(index, cause)
                .remedy("close the open sections, or open the closed ones"));
        }
        let edges = &outlines[open].edges;
        let gap = edges[0].curve.start().midpoint(edges[edges.len() - 1].curve.end());
        let scale = stack.rings[index].size() / stack.rings[other].size();
        let aim: Point =
            stack.rings[index].centre + stack.turn(other, index) * (gap - stack.rings[other].centre) * scale;
        // A corner is taken for the trailing edge even if it is a good deal further off than a smooth place.
        let bonus = stack.rings[index].size() / 4.0;
        let costs = outlines[own]
            .edges
            .iter()
            .map(|edge| edge.curve.start().distance(aim) - if edge.corner { bonus } else { 0.0 });
        let edge = costs.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(edge, _)| edge);
        outlines[own].open_at(edge);
    }
    Ok(())
}
