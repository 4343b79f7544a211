//! What the methods that mend one joint at a time share.

use fairline_model::measure::{Joint, JointClass, joints};
use fairline_model::{Chain, Diagnostic, DiagnosticKind, Point, Result, Segment};

use super::{NEGLIGIBLE, at_joint};
use crate::Job;

/// The control points of two cubics that meet; the joint is the middle one.
pub(super) type Seven = [Point; 7];

/// The joints to work on: those that the user chose, or else all but corners and joints between lines.
pub(super) fn wanted_joints(chain: &Chain, job: &Job) -> Result<Vec<Joint>> {
    if chain.segments.len() < 2 {
        return Err(Diagnostic::error("it has one segment, and so no joint between two"));
    }
    let mut wanted = joints(chain);
    wanted.retain(|joint| {
        let smooth = joint.class(job.corner_angle) != JointClass::Corner && !joint.between_lines;
        job.wants_joint(joint.index) && (smooth || job.has_chosen_joints())
    });
    if wanted.is_empty() && job.has_chosen_joints() {
        return Err(
            Diagnostic::error("it has none of the chosen joints").remedy("`fairline check` numbers them")
        );
    }
    Ok(wanted)
}

/// The seven control points round `joint`.
pub(super) fn seven(segments: &[Segment], joint: &Joint) -> Result<Seven> {
    if (joint.previous + 1) % segments.len() != joint.index || joint.previous == joint.index {
        return Err(Diagnostic::error("a segment beside it has no length").remedy("run `heal` first"));
    }
    match (segments[joint.previous].as_cubic(), segments[joint.index].as_cubic()) {
        (Some([b0, b1, b2, b3]), Some([_, b4, b5, b6])) => Ok([b0, b1, b2, b3, b4, b5, b6]),
        _ => Err(Diagnostic::error("a segment beside it is an arc or of a higher degree than a cubic")
            .remedy("run `cubic` first")),
    }
}

/// Puts `new` in place of `old` round `joint`, unless they differ only by rounding.
pub(super) fn replace(segments: &mut [Segment], joint: &Joint, old: &Seven, new: &Seven) {
    let noise = NEGLIGIBLE * old[2].distance(old[4]);
    if old.iter().zip(new).any(|(old, new)| old.distance(*new) > noise) {
        let [b0, b1, b2, b3, b4, b5, b6] = *new;
        segments[joint.previous] = Segment::cubic([b0, b1, b2, b3]);
        segments[joint.index] = Segment::cubic([b3, b4, b5, b6]);
    }
}

/// A warning that `stage` left `joint` as it was, for the reason `why`.
pub(super) fn refusal(stage: &str, joint: &Joint, why: &Diagnostic) -> Diagnostic {
    let cause = format!("left unchanged by `{stage}`: {}", why.cause);
    let warning = Diagnostic::warning(DiagnosticKind::Unmended, cause);
    let remedy = why.remedy.as_deref().unwrap_or("`smooth` mends any joint");
    at_joint(warning.remedy(remedy), joint.index, joint.point())
}
