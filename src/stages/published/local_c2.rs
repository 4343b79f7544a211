//! Roach and Forrest's task 1: C2 at one joint, by moving it and its two handles.
//!
//! Each handle may slide only along the second difference at the far end of its segment. That keeps the
//! direction of that difference but not its length, so mending one joint changes the curvature at the next.

use fairline_model::measure::Joint;
use fairline_model::{Chain, Diagnostic, DiagnosticKind, Document, Result, Segment, Vector};

use super::joint::{Seven, refusal, replace, seven, wanted_joints};
use super::{NEGLIGIBLE, at_joint, pass_over_points};
use crate::{Changed, Context, Job, Stage, StageInfo, describe_length};

const NAME: &str = "local-c2";
/// Lines that meet at a smaller sine count as parallel: the crossing would be a million handles away.
const MIN_SINE: f64 = 1e-6;
/// A gap under this share of the handles is what five or six written digits leave of coplanar points.
const COPLANAR_GAP: f64 = 1e-4;

pub(super) struct LocalC2;

impl Stage for LocalC2 {
    fn info(&self) -> StageInfo {
        StageInfo::new(NAME, "C2 at a joint, by moving it and its two handles (Roach and Forrest)", &[])
            .by_joint()
    }

    fn run(&self, document: &mut Document, context: &mut Context) -> Result<()> {
        context.each_chain(document, mend_chain);
        pass_over_points(document, context);
        Ok(())
    }
}

fn mend_chain(chain: &Chain, job: &mut Job) -> Result<Option<Changed>> {
    let mut segments = chain.segments.clone();
    let mut mended = Vec::new();
    for joint in wanted_joints(chain, job)? {
        match seven(&segments, &joint).and_then(|old| Ok((old, solve(&old)?))) {
            Ok((old, (new, gap))) => {
                replace(&mut segments, &joint, &old, &new);
                let coplanar = gap <= COPLANAR_GAP * new[2].distance(new[4]);
                if !coplanar {
                    let gap = describe_length(gap);
                    let cause =
                        format!("the points are not coplanar; the nearest to C2 leaves a gap of {gap}");
                    let note = Diagnostic::note(DiagnosticKind::Unmended, cause);
                    job.log(at_joint(note, joint.index, new[3]));
                }
                mended.extend(coplanar.then_some(joint));
            }
            Err(_) if joint.is_g2() && !job.has_chosen_joints() => {}
            Err(why) => job.log(refusal(NAME, &joint, &why)),
        }
    }
    let size = chain.size();
    for &Joint { previous, index, .. } in &mended {
        if !Joint::between(&segments[previous], &segments[index], size).is_g2() {
            let warning =
                Diagnostic::warning(DiagnosticKind::Unmended, "mending the next joint undid this one")
                    .remedy("`spline` makes all joints C2 at once");
            job.log(at_joint(warning, index, segments[index].start()));
        }
    }
    let mut result = chain.with_segments(segments);
    result.spans = spans(&result.segments, chain.spans.as_deref(), &mended);
    Ok(Some(result.into()))
}

/// The knot spans over which the `mended` joints are C2. Any other joint keeps its ratio of spans.
fn spans(segments: &[Segment], old: Option<&[f64]>, mended: &[Joint]) -> Option<Vec<f64>> {
    let count = segments.len();
    let speed = |index: usize, t: f64| segments[index].jet(t)[1].length();
    let mut ratios = vec![None; count];
    for joint in mended {
        ratios[joint.index] = Some(speed(joint.index, 0.0) / speed(joint.previous, 1.0));
    }
    let old = |index: usize| old.and_then(|spans| spans.get(index)).map_or(1.0, |span| *span);
    // Round a loop the ratios need not multiply to 1, so a joint that was not mended takes up the rest.
    let first = ratios.iter().position(Option::is_none).unwrap_or(0);
    let mut spans = vec![old(first); count];
    for index in (first + 1..count).chain(0..first) {
        let previous = (index + count - 1) % count;
        spans[index] = spans[previous] * ratios[index].unwrap_or(old(index) / old(previous));
    }
    spans.iter().all(|span| span.is_normal()).then_some(spans)
}

/// The moved points, and the gap between the two lines on which the C2 apex must lie.
fn solve(points: &Seven) -> Result<(Seven, f64)> {
    let joint = points[3];
    let [b0, b1, b2, _, b4, b5, b6] = points.map(|point| point - joint);
    let t = b2.length() / b2.distance(b4);
    if !(t > NEGLIGIBLE && t < 1.0 - NEGLIGIBLE) {
        return Err(Diagnostic::error("a handle is retracted, or the joint is not between its handles"));
    }
    let (d1, d2) = (b1 + (b2 - b1) / t, (b4 - t * b5) / (1.0 - t));
    let noise = NEGLIGIBLE * b2.distance(b4);
    if d1.distance(d2) <= noise && ((1.0 - t) * b2 + t * b4).length() <= noise {
        return Ok((*points, 0.0));
    }
    let (c1, c2) = (b0 - 2.0 * b1 + b2, b6 - 2.0 * b5 + b4);
    if c1.length() <= noise || c2.length() <= noise {
        return Err(Diagnostic::error("the second difference at a far end is zero, as on a line"));
    }
    let normal = c1.cross(c2);
    if normal.length() <= MIN_SINE * c1.length() * c2.length() {
        return Err(Diagnostic::error("the second differences at the far ends are parallel"));
    }
    let along = |other: Vector| (d2 - d1).cross(other).dot(normal) / normal.length_squared();
    let (k1, k2) = (along(c2), along(c1));
    // The far second differences become these multiples of what they were.
    if 1.0 + t * k1 <= 0.0 || 1.0 + (1.0 - t) * k2 <= 0.0 {
        return Err(Diagnostic::error("the move would reverse the bend at a far end"));
    }
    let (p, q) = (d1 + k1 * c1, d2 + k2 * c2);
    let (b2, b4) = (b1.lerp(p, t), q.lerp(b5, t));
    let mut moved = *points;
    moved[2..5].copy_from_slice(&[b2, b2.lerp(b4, t), b4].map(|point| point + joint));
    Ok((moved, p.distance(q)))
}
