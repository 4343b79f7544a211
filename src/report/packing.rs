//! Geometry in few bytes of JSON, as `page/geometry.js` unpacks it.

use std::collections::BTreeMap;

use fairline_model::measure::JointClass;
use fairline_model::{Patch, Point, Vector};
use serde::{Serialize, Serializer};

use super::shape::Shape;

/// A number that is written with about seven digits.
#[derive(Clone, Copy, Debug)]
pub(super) struct Short(pub f64);

impl Serialize for Short {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 as f32 {
            _ if f64::from(self.0 as i32) == self.0 => serializer.serialize_i32(self.0 as i32),
            single if single.is_normal() => serializer.serialize_f32(single),
            _ => serializer.serialize_f64(self.0),
        }
    }
}

/// Points as steps from one to the next. Seven digits of each step keep the curvature of a short segment,
/// however far it is from the origin.
#[derive(Serialize)]
struct Steps {
    start: [f64; 3],
    /// Two if z does not change.
    dimensions: usize,
    steps: Vec<Short>,
}

impl Steps {
    fn of(points: &[Point], offset: Vector) -> Self {
        let start = points.first().copied().unwrap_or_default();
        let dimensions = if points.iter().all(|point| point.z == start.z) { 2 } else { 3 };
        let steps =
            points.windows(2).flat_map(|pair| (pair[1] - pair[0]).to_array().into_iter().take(dimensions));
        Self { start: (start + offset).to_array(), dimensions, steps: steps.map(Short).collect() }
    }
}

#[derive(Serialize)]
pub(super) struct PackedShape<'a> {
    #[serde(flatten)]
    points: Steps,
    #[serde(flatten)]
    structure: Structure<'a>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Structure<'a> {
    Chain {
        degrees: Vec<usize>,
        /// A letter for the start of each segment.
        joints: String,
        #[serde(skip_serializing_if = "BTreeMap::is_empty")]
        weights: BTreeMap<usize, &'a [f64]>,
    },
    Points {
        closed: bool,
        corners: Vec<usize>,
    },
}

impl<'a> PackedShape<'a> {
    pub fn of(shape: Shape<'a>, offset: Vector, corner_angle: f64) -> Self {
        let structure = match shape {
            Shape::Chain(chain) => Structure::Chain {
                degrees: chain.segments.iter().map(|segment| segment.degree()).collect(),
                joints: shape.joint_classes(corner_angle).into_iter().map(letter).collect(),
                weights: chain
                    .segments
                    .iter()
                    .enumerate()
                    .filter_map(|(i, s)| Some((i, s.weights()?)))
                    .collect(),
            },
            Shape::Points(set) => Structure::Points { closed: set.closed, corners: shape.corner_points() },
        };
        Self { points: Steps::of(&shape.points().collect::<Vec<_>>(), offset), structure }
    }
}

fn letter(class: Option<JointClass>) -> char {
    match class {
        Some(JointClass::G2) => '2',
        Some(JointClass::G1) => '1',
        Some(JointClass::Kink) => 'k',
        Some(JointClass::Facet) => 'f',
        Some(JointClass::Corner) => 'c',
        _ => '-',
    }
}

#[derive(Serialize)]
pub(super) struct PackedPatch<'a> {
    #[serde(flatten)]
    points: Steps,
    degrees: (usize, usize),
    #[serde(skip_serializing_if = "Option::is_none")]
    weights: Option<&'a [f64]>,
}

impl<'a> PackedPatch<'a> {
    pub fn of(patch: &'a Patch) -> Self {
        Self {
            points: Steps::of(patch.points(), Vector::ZERO),
            degrees: patch.degrees(),
            weights: patch.weights(),
        }
    }
}
