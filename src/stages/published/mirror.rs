//! Deniskin's symmetric section, built from a half or a quarter.
//!
//! Where the curve meets a mirror at right angles, the joint with its image is G2 by symmetry.

use fairline_model::glam::DMat3;
use fairline_model::measure::{Joint, MAX_KINK};
use fairline_model::{
    Bounds, Break, Chain, Diagnostic, DiagnosticKind, Document, Parameter, ParameterKind, Point, PointSet,
    Result, Segment, Transform, Vector,
};

use super::at_joint;
use crate::{Changed, Context, Job, Stage, StageInfo, describe, describe_point};

const PARAMETERS: &[Parameter] = &[
    Parameter::new(
        "x",
        ParameterKind::Number,
        "Mirror in the plane with this x [default: the planes that the ends imply]",
    ),
    Parameter::new(
        "y",
        ParameterKind::Number,
        "Mirror in the plane with this y; give two planes for a quarter",
    ),
    Parameter::new("z", ParameterKind::Number, "Mirror in the plane with this z"),
];
/// An end this near a mirror, as a share of the curve's size, lies on it: what six written digits leave.
const ON_MIRROR: f64 = 1e-6;

pub(super) struct Mirror;

impl Stage for Mirror {
    fn info(&self) -> StageInfo {
        StageInfo::new(
            "mirror",
            "Complete a symmetric section from a half or a quarter (Deniskin)",
            PARAMETERS,
        )
    }

    fn run(&self, document: &mut Document, context: &mut Context) -> Result<()> {
        let plane = |(name, normal): (&str, Vector)| {
            Some(Plane { point: normal * context.arguments().get::<f64>(name)?, normal })
        };
        let given: Vec<_> = ["x", "y", "z"].into_iter().zip(Vector::AXES).filter_map(plane).collect();
        context.each_chain(document, |chain, job| mirror_chain(chain, &given, job));
        for index in 0..document.point_sets.len() {
            let set = &document.point_sets[index];
            if set.closed || !context.selects(document, index, &set.meta) {
                continue;
            }
            match mirror_points(set, &given) {
                Ok(whole) => {
                    context.record_change(0.0, context.tolerance(document, whole.size()));
                    document.point_sets[index] = whole;
                }
                Err(why) => {
                    let cause = format!("left unchanged by `mirror`: {}", why.cause);
                    let warning = Diagnostic::warning(DiagnosticKind::Skipped, cause);
                    let warning = why.remedy.iter().fold(warning, Diagnostic::remedy);
                    context
                        .record_skipped(1, warning.within(describe(document, "section", index, &set.meta)));
                }
            }
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
struct Plane {
    point: Point,
    /// Of unit length.
    normal: Vector,
}

impl Plane {
    fn height(&self, point: Point) -> f64 {
        (point - self.point).dot(self.normal)
    }

    fn foot(&self, point: Point) -> Point {
        point - self.height(point) * self.normal
    }

    fn reflection(&self) -> Transform {
        let [x, y, z] = Vector::AXES.map(|axis| axis.reflect(self.normal));
        let shift = 2.0 * self.point.dot(self.normal) * self.normal;
        Transform::from_mat3_translation(DMat3::from_cols(x, y, z), shift)
    }

    /// Whether the start and the end lie on the mirror; an error if neither does.
    fn touches(&self, ends: [Point; 2], slack: f64) -> Result<[bool; 2]> {
        let touching = ends.map(|end| self.height(end).abs() <= slack);
        if touching == [false; 2] {
            let [start, end] = ends.map(describe_point);
            return Err(Diagnostic::error(format!("neither end, {start} or {end}, lies on the mirror")));
        }
        Ok(touching)
    }
}

/// The mirrors that the ends of an open curve imply. `points` are its control points or its data.
fn implied_planes(points: &[Point], tangents: [Vector; 2], slack: f64) -> Result<Vec<Plane>> {
    let (start, end) = (points[0], points[points.len() - 1]);
    let extent = Bounds::of(points.iter().copied()).extent();
    let spanned = || Vector::AXES.into_iter().filter(|axis| extent.dot(*axis) > slack);
    let shared: Vec<_> = spanned().filter(|axis| (end - start).dot(*axis).abs() <= slack).collect();
    let zero_at = |point: Point| spanned().filter(|axis| point.dot(*axis).abs() <= slack).collect::<Vec<_>>();
    let planes = match (&shared[..], &zero_at(start)[..], &zero_at(end)[..]) {
        (&[normal], ..) => vec![Plane { point: start, normal }],
        ([], &[first], &[second]) => {
            [first, second].map(|normal| Plane { point: Point::ZERO, normal }).into()
        }
        ([], ..) if tangents[0].dot(tangents[1]).abs() <= MAX_KINK => {
            let normal = tangents[1].reject_from(tangents[0]).normalize();
            vec![Plane { point: start, normal: tangents[0] }, Plane { point: end, normal }]
        }
        _ => {
            let offsets = points.iter().map(|point| (*point - start).reject_from(end - start));
            let widest = offsets.max_by(|a, b| a.length().total_cmp(&b.length())).unwrap_or_default();
            let normal = if widest.length() > slack { widest.normalize() } else { Vector::NAN };
            vec![Plane { point: start, normal }]
        }
    };
    if planes.iter().all(|plane| plane.normal.is_finite()) {
        return Ok(planes);
    }
    Err(Diagnostic::error("it is straight or its ends meet, so they imply no mirror")
        .remedy("name one, as in `mirror:y=0`"))
}

fn mirror_chain(chain: &Chain, given: &[Plane], job: &mut Job) -> Result<Option<Changed>> {
    let (Some(first), Some(last), false) = (chain.segments.first(), chain.segments.last(), chain.closed)
    else {
        return Ok(None);
    };
    let (size, tangents) = (chain.size(), [first.frame(0.0).tangent, last.frame(1.0).tangent]);
    let planes = if given.is_empty() {
        let points: Vec<_> = chain.segments.iter().flat_map(Segment::points).copied().collect();
        implied_planes(&points, tangents, ON_MIRROR * size)?
    } else {
        given.to_vec()
    };
    let (mut whole, mut moved) = (chain.clone(), 0.0_f64);
    for plane in planes {
        if whole.closed {
            break;
        }
        let last = whole.segments.len() - 1;
        let ends = [whole.segments[0].start(), whole.segments[last].end()];
        let [at_start, at_end] = plane.touches(ends, ON_MIRROR * size)?;
        let mut image = whole.transformed(&plane.reflection()).reversed();
        // Both halves must share their nodes on the mirror to the bit.
        for (touches, end, own, its) in [(at_start, 0, 0, last), (at_end, 1, last, 0)] {
            if touches {
                let degree = whole.segments[own].degree();
                whole.segments[own].points_mut()[end * degree] = plane.foot(ends[end]);
                image.segments[its].points_mut()[(1 - end) * degree] = plane.foot(ends[end]);
                moved = moved.max(plane.height(ends[end]).abs());
            }
        }
        if !at_end {
            std::mem::swap(&mut whole, &mut image);
        }
        whole.segments.extend(image.segments);
        whole.spans = whole.spans.zip(image.spans).map(|(own, its)| [own, its].concat());
        whole.closed = at_start && at_end;
    }
    let count = whole.segments.len();
    for index in (0..count).step_by(chain.segments.len()).skip(usize::from(!whole.closed)) {
        let joint =
            Joint::between(&whole.segments[(index + count - 1) % count], &whole.segments[index], size);
        if joint.is_fault(job.corner_angle) {
            let cause = format!("the curve meets its image at {:.3} degrees", joint.turn.to_degrees());
            let warning = Diagnostic::warning(DiagnosticKind::Unmended, cause).remedy("follow with `smooth`");
            job.log(at_joint(warning, index, joint.point()));
        }
    }
    Ok(Some(Changed::measured(whole, moved)))
}

fn mirror_points(set: &PointSet, given: &[Plane]) -> Result<PointSet> {
    let ([first, second, ..], [.., before, last]) = (&set.points[..], &set.points[..]) else {
        return Err(Diagnostic::error("it has too few points: a curve needs two"));
    };
    let slack = ON_MIRROR * set.size();
    let tangents = [second - first, last - before].map(Vector::normalize);
    let planes =
        if given.is_empty() { implied_planes(&set.points, tangents, slack)? } else { given.to_vec() };
    let mut whole = set.clone();
    for plane in planes {
        if whole.closed {
            break;
        }
        let last = whole.points.len() - 1;
        let [at_start, at_end] = plane.touches([whole.points[0], whole.points[last]], slack)?;
        let mut image = whole.transformed(&plane.reflection());
        image.points.reverse();
        image.breaks.reverse();
        for mark in &mut image.breaks {
            (mark.index, mark.tangent) =
                (last.saturating_sub(mark.index), mark.tangent.map(|tangent| -tangent));
        }
        if !at_end {
            std::mem::swap(&mut whole, &mut image);
        }
        whole.closed = at_start && at_end;
        // The points on the mirror are not repeated.
        let added = 1..last + usize::from(!whole.closed);
        whole.points.extend(&image.points[added.clone()]);
        let marks = image.breaks.into_iter().filter(|mark| added.contains(&mark.index));
        whole.breaks.extend(marks.map(|mark: Break| {
            let mut shifted = mark;
            shifted.index += last;
            shifted
        }));
    }
    Ok(whole)
}
