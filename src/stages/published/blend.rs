//! Coons's compound function, as Deniskin uses it: `R = L + a(t) (P - L)`.
//!
//! `L` runs along the chord with no speed or acceleration at its ends, and `a(t) = e + (m - e) (4t(1 - t))^p`.
//! End tangents are kept and end curvature is divided by `e`. The products are taken in Bernstein form, so the
//! result is exact, for rational segments too.

use std::ops::RangeInclusive;

use fairline_model::glam::DVec4;
use fairline_model::limits::MAX_DEGREE;
use fairline_model::{
    Arguments, Chain, Diagnostic, Document, Parameter, ParameterKind, Point, Result, Segment,
};

use super::pass_over_points;
use crate::select::number_range;
use crate::{Changed, Context, Stage, StageInfo};

const PARAMETERS: &[Parameter] = &[
    Parameter::new("m", ParameterKind::Number, "The bulge at the middle: 1 keeps it, 0 is the chord")
        .or("0.5"),
    Parameter::new("e", ParameterKind::Number, "The same at the ends; 1 keeps their curvature").or("1"),
    Parameter::new("p", ParameterKind::Count, "Higher powers keep the change nearer the middle").or("1"),
    Parameter::new(
        "segment",
        ParameterKind::Text("N[-M]"),
        "The segments to change, counted from 1 [default: all]",
    ),
];
/// The Bernstein coefficients of `10t^3 - 15t^4 + 6t^5`.
const QUINTIC_STEP: [f64; 6] = [0.0, 0.0, 0.0, 1.0, 1.0, 1.0];
/// Those of `4t(1 - t)`.
const HUMP: [f64; 3] = [0.0, 2.0, 0.0];

pub(super) struct Blend;

impl Stage for Blend {
    fn info(&self) -> StageInfo {
        let summary = "Flatten or swell segments, and keep their joints G2 (Coons; Deniskin)";
        StageInfo::new("blend", summary, PARAMETERS)
    }

    fn validate(&self, arguments: &Arguments) -> Result<()> {
        Blending::of(arguments).map(drop)
    }

    fn run(&self, document: &mut Document, context: &mut Context) -> Result<()> {
        let blending = Blending::of(context.arguments())?;
        context.each_chain(document, |chain, _| blending.apply(chain).map(Some));
        pass_over_points(document, context);
        Ok(())
    }
}

struct Blending {
    /// The Bernstein coefficients of `a(t)`.
    factor: Vec<f64>,
    segments: Option<RangeInclusive<usize>>,
}

impl Blending {
    fn of(arguments: &Arguments) -> Result<Self> {
        let [middle, ends] = ["m", "e"].map(|name| arguments.get(name).unwrap_or(1.0));
        if ends < 0.0 {
            return Err(Diagnostic::error("`e` cannot be negative: the end tangents would reverse"));
        }
        let most = (MAX_DEGREE + 1 - QUINTIC_STEP.len()) / 2;
        let power = arguments.get("p").filter(|power| (1..=most).contains(power));
        let power = power.ok_or_else(|| Diagnostic::error(format!("`p` must be from 1 to {most}")))?;
        let power = if middle == ends { 0 } else { power };
        let hump = (0..power).fold(vec![1.0], |so_far, _| product(&HUMP, &so_far));
        let range = |text: &str| {
            number_range(text).filter(|range| *range.start() > 0).ok_or_else(|| {
                Diagnostic::error(format!("`segment` cannot be `{text}`"))
                    .remedy("give a number from 1, or a range such as 2-4")
            })
        };
        Ok(Self {
            factor: hump.iter().map(|height| ends + (middle - ends) * height).collect(),
            segments: arguments.text("segment").map(range).transpose()?,
        })
    }

    fn apply(&self, chain: &Chain) -> Result<Changed> {
        let count = chain.segments.len();
        if let Some(first) = self.segments.as_ref().map(|range| *range.start()).filter(|first| *first > count)
        {
            return Err(Diagnostic::error(format!("it has no segment {first}, only {count}")));
        }
        let blended = |(number, segment): (usize, &Segment)| {
            let chosen = self.segments.as_ref().is_none_or(|range| range.contains(&number));
            if !chosen || segment.is_straight() || self.factor == [1.0] {
                return Ok(segment.clone());
            }
            self.compound(segment).map_err(|why| why.within(format!("segment {number}")))
        };
        Ok(chain.with_segments((1..).zip(&chain.segments).map(blended).collect::<Result<_>>()?).into())
    }

    fn compound(&self, segment: &Segment) -> Result<Segment> {
        let (start, end) = (segment.start(), segment.end());
        if self.factor == [0.0] {
            return Ok(Segment::line(start, end));
        }
        // Homogeneous and relative to the start. The chord takes on the segment's denominator.
        let weight = |i: usize| segment.weights().map_or(1.0, |weights| weights[i]);
        let curve: Vec<_> =
            segment.points().iter().enumerate().map(|(i, p)| (*p - start).extend(1.0) * weight(i)).collect();
        let chord = QUINTIC_STEP.map(|share| ((end - start) * share).extend(1.0));
        let chord = product(segment.weights().unwrap_or(&[1.0]), &chord);
        let common = curve.len().max(chord.len());
        let degree = common + self.factor.len() - 2;
        if degree > MAX_DEGREE {
            return Err(Diagnostic::error(format!(
                "the result would have degree {degree}, over {MAX_DEGREE}"
            ))
            .remedy("run `cubic` first, or lower `p`"));
        }
        let raised = |net: &[DVec4]| product(&vec![1.0; common + 1 - net.len()], net);
        let rest: Vec<_> = self.factor.iter().map(|a| 1.0 - a).collect();
        let parts = product(&self.factor, &raised(&curve)).into_iter().zip(product(&rest, &raised(&chord)));
        let (mut points, weights): (Vec<Point>, Vec<f64>) =
            parts.map(|(a, b)| a + b).map(|sum| (start + sum.truncate() / sum.w, sum.w)).unzip();
        (points[0], points[degree]) = (start, end);
        Segment::new(&points, segment.weights().map(|_| &weights[..]))
            .ok_or_else(|| Diagnostic::error("`m` or `e` is too large"))
    }
}

/// The product of two polynomials, each given by its Bernstein coefficients.
fn product<T>(scalars: &[f64], values: &[T]) -> Vec<T>
where
    T: Copy + Default + std::ops::AddAssign + std::ops::Mul<f64, Output = T>,
{
    let count = scalars.len() + values.len() - 1;
    let [left, right, whole] = [scalars.len(), values.len(), count].map(binomials);
    let mut result = vec![T::default(); count];
    for (i, scalar) in scalars.iter().enumerate() {
        for (j, value) in values.iter().enumerate() {
            result[i + j] += *value * (scalar * left[i] * right[j] / whole[i + j]);
        }
    }
    result
}

/// The row of Pascal's triangle that has `count` entries.
fn binomials(count: usize) -> Vec<f64> {
    let mut row = vec![1.0; count];
    for i in 1..count {
        row[i] = row[i - 1] * (count - i) as f64 / i as f64;
    }
    row
}
