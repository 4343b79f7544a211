//! The command as users run it: usage, files, batches, checks and pipelines.

mod batches;
mod check;
#[path = "../common/mod.rs"]
mod common;
mod files;
mod json;
mod main_job;
mod manual;
mod pipelines;
mod usage;

use fairline::model::{Chain, Point, Segment};

fn point(x: f64, y: f64) -> Point {
    Point::new(x, y, 0.0)
}

/// Cubics end to end in the xy plane, from their 4, 7, 10... control points.
fn cubics(points: &[[f64; 2]]) -> Chain {
    let segment = |run: &[[f64; 2]]| Segment::cubic([0, 1, 2, 3].map(|i| point(run[i][0], run[i][1])));
    Chain::new(points.windows(4).step_by(3).map(segment).collect(), false)
}

/// A line, a bend and a line: two joints that are G1 and not G2.
fn elbow(name: &str) -> Chain {
    let mut chain = cubics(&[[100., 0.], [128., 0.], [150., 22.], [150., 50.]]);
    chain.segments.insert(0, Segment::line(point(0., 0.), point(100., 0.)));
    chain.segments.push(Segment::line(point(150., 50.), point(150., 150.)));
    chain.meta.name = Some(name.into());
    chain
}

/// The elbow as a drawing.
const ELBOW_SVG: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 200 200"><!-- kept -->
<path id="elbow" fill="none" stroke="red" d="M0 10H100C128 10 150 32 150 60V160"/></svg>"#;
