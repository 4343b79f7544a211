//! Farin's G2 condition, `r^2 = r0 * r1`, met by sliding a joint between its handles.
//!
//! The curvature on each side is in proportion to the height of the outer handle over the tangent, divided by
//! the square of the inner handle's length. Working with those heights needs no crossing of the legs, so
//! parallel legs are no special case. Curvature at the far ends does not depend on the joint's place.

use fairline_model::measure::Joint;
use fairline_model::{Chain, Diagnostic, DiagnosticKind, Document, Point, Result};

use super::joint::{Seven, refusal, replace, seven, wanted_joints};
use super::{NEGLIGIBLE, at_joint, pass_over_points};
use crate::{Changed, Context, Job, Stage, StageInfo};

const NAME: &str = "harmonize";

pub(super) struct Harmonize;

impl Stage for Harmonize {
    fn info(&self) -> StageInfo {
        StageInfo::new(NAME, "G2 by sliding each joint between its handles (Farin and Hansford)", &[])
            .by_joint()
    }

    fn run(&self, document: &mut Document, context: &mut Context) -> Result<()> {
        context.each_chain(document, mend_chain);
        pass_over_points(document, context);
        Ok(())
    }
}

fn mend_chain(chain: &Chain, job: &mut Job) -> Result<Option<Changed>> {
    let (mut segments, size) = (chain.segments.clone(), chain.size());
    for joint in wanted_joints(chain, job)? {
        match seven(&segments, &joint).and_then(|old| Ok((old, slide(&old)?))) {
            Ok((old, new)) => {
                replace(&mut segments, &joint, &old, &new);
                if !Joint::between(&segments[joint.previous], &segments[joint.index], size).is_g2() {
                    let cause = "the curvatures are now equal, but the two sides bend in different planes";
                    let warning = Diagnostic::warning(DiagnosticKind::Unmended, cause);
                    job.log(at_joint(warning.remedy("`smooth` mends any joint"), joint.index, new[3]));
                }
            }
            Err(_) if joint.is_g2() => {}
            Err(why) => job.log(refusal(NAME, &joint, &why)),
        }
    }
    Ok(Some(chain.with_segments(segments).into()))
}

fn slide(points: &Seven) -> Result<Seven> {
    let [_, b1, b2, _, b4, b5, _] = *points;
    let noise = NEGLIGIBLE * (b1.distance(b2) + b2.distance(b4) + b4.distance(b5));
    if b2.distance(b4) <= noise {
        return Err(Diagnostic::error("both handles are retracted, so it has no room to slide"));
    }
    let height = |outer: Point, inner: Point| (outer - inner).reject_from(b4 - b2);
    let (before, after) = (height(b1, b2), height(b5, b4));
    if before.length() <= noise || after.length() <= noise {
        return Err(Diagnostic::error("one side is straight, and no slide makes the other so"));
    }
    if before.dot(after) <= 0.0 {
        return Err(Diagnostic::error("it is an inflection: the two sides bend opposite ways"));
    }
    let (before, after) = (before.length().sqrt(), after.length().sqrt());
    let mut moved = *points;
    moved[3] = b2 + (b4 - b2) * (before / (before + after));
    Ok(moved)
}
