//! The keys of version 1. Each record that can be wrong is checked as it is parsed, so that the error has a place.

use std::collections::BTreeMap;

use fairline_model::limits::{MAX_COORDINATE, MAX_DEGREE};
use fairline_model::{Patch, Point, Segment, Transform};
use serde::de::{Error, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

pub(crate) const FORMAT: &str = "fairline";
pub(crate) const VERSION: u64 = 1;

/// Keys that this release does not know.
pub(crate) type Unknown = BTreeMap<String, serde::de::IgnoredAny>;

fn is_false(flag: &bool) -> bool {
    !flag
}

#[derive(Serialize, Deserialize)]
pub(crate) struct File {
    pub format: String,
    /// Checked by the reader; some tools write every number with a fraction.
    pub version: serde_json::Value,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub units: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tolerance: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub groups: Vec<GroupRecord>,
    #[serde(default)]
    pub chains: Vec<ChainRecord>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub point_sets: Vec<PointSetRecord>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub surfaces: Vec<SurfaceRecord>,
    #[serde(flatten, skip_serializing)]
    pub unknown: Unknown,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct GroupRecord {
    pub name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parent: Option<usize>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub labels: BTreeMap<String, String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cell: Option<CellRecord>,
    #[serde(flatten, skip_serializing)]
    pub unknown: Unknown,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct CellRecord {
    /// Two opposite corners, or none.
    pub frame: Vec<Xyz>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub components: Vec<ComponentRecord>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct ComponentRecord {
    pub group: usize,
    pub placement: Placement,
}

/// The images of the three axes, then of the origin.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Placement([Xyz; 4]);

impl From<Transform> for Placement {
    fn from(transform: Transform) -> Self {
        Self(transform.to_cols_array_2d().map(|column| Xyz(column.into())))
    }
}

impl From<Placement> for Transform {
    fn from(Placement([x, y, z, origin]): Placement) -> Self {
        Self::from_cols(x.0, y.0, z.0, origin.0)
    }
}

/// The keys that chains, point sets and surfaces share.
#[derive(Serialize, Deserialize)]
pub(crate) struct MetaRecord {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub group: Option<usize>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub labels: Vec<(String, String)>,
    #[serde(flatten, skip_serializing)]
    pub unknown: Unknown,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct ChainRecord {
    #[serde(flatten)]
    pub meta: MetaRecord,
    #[serde(default)]
    pub closed: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub locked: Option<String>,
    #[serde(default, skip_serializing_if = "is_false")]
    pub keep_node_count: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub family: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub instance: Option<InstanceRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub spans: Option<Vec<f64>>,
    pub segments: Vec<CheckedSegment>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct InstanceRecord {
    pub key: usize,
    pub placement: Placement,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct PointSetRecord {
    #[serde(flatten)]
    pub meta: MetaRecord,
    #[serde(default)]
    pub closed: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub breaks: Vec<BreakRecord>,
    pub points: Vec<Xyz>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct BreakRecord {
    pub index: usize,
    #[serde(default)]
    pub corner: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tangent: Option<Xyz>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub normal: Option<Xyz>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct SurfaceRecord {
    #[serde(flatten)]
    pub meta: MetaRecord,
    pub spans_u: Vec<f64>,
    pub spans_v: Vec<f64>,
    pub patches: Vec<CheckedPatch>,
}

/// A point or a vector. It is read from two numbers or three, and written as three.
#[derive(Clone, Copy, Serialize)]
#[serde(into = "[f64; 3]")]
pub(crate) struct Xyz(pub Point);

impl From<Xyz> for [f64; 3] {
    fn from(point: Xyz) -> Self {
        point.0.to_array()
    }
}

impl<'de> Deserialize<'de> for Xyz {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(XyzVisitor)
    }
}

struct XyzVisitor;

impl<'de> Visitor<'de> for XyzVisitor {
    type Value = Xyz;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("a point: [x, y, z] or [x, y]")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut numbers: A) -> Result<Xyz, A::Error> {
        let (mut point, mut count) = (Point::ZERO, 0);
        while let Some(number) = numbers.next_element::<f64>()? {
            if number.abs() > MAX_COORDINATE {
                return Err(Error::custom(format!("{number:e} is beyond the limit of {MAX_COORDINATE:e}")));
            }
            if count < 3 {
                point[count] = number;
            }
            count += 1;
        }
        if matches!(count, 2 | 3) { Ok(Xyz(point)) } else { Err(Error::invalid_length(count, &self)) }
    }
}

pub(crate) fn points(records: Vec<Xyz>) -> Vec<Point> {
    records.into_iter().map(|record| record.0).collect()
}

pub(crate) fn records(points: &[Point]) -> Vec<Xyz> {
    points.iter().copied().map(Xyz).collect()
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "SegmentRecord", into = "SegmentRecord")]
pub(crate) struct CheckedSegment(pub Segment);

/// Any further key would change the shape, so a misspelt `weights` must not pass unseen.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SegmentRecord {
    points: Vec<Xyz>,
    #[serde(skip_serializing_if = "Option::is_none")]
    weights: Option<Vec<f64>>,
}

impl TryFrom<SegmentRecord> for CheckedSegment {
    type Error = String;

    fn try_from(record: SegmentRecord) -> Result<Self, String> {
        let count = record.points.len();
        if !(2..=MAX_DEGREE + 1).contains(&count) {
            return Err(format!("a segment needs 2 to {} points, and this one has {count}", MAX_DEGREE + 1));
        }
        Segment::new(&points(record.points), record.weights.as_deref())
            .map(Self)
            .ok_or_else(|| format!("this segment needs one positive weight for each of its {count} points"))
    }
}

impl From<CheckedSegment> for SegmentRecord {
    fn from(CheckedSegment(segment): CheckedSegment) -> Self {
        Self { points: records(segment.points()), weights: segment.weights().map(Vec::from) }
    }
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "PatchRecord", into = "PatchRecord")]
pub(crate) struct CheckedPatch(pub Patch);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct PatchRecord {
    degrees: (usize, usize),
    points: Vec<Xyz>,
    #[serde(skip_serializing_if = "Option::is_none")]
    weights: Option<Vec<f64>>,
}

impl TryFrom<PatchRecord> for CheckedPatch {
    type Error = String;

    fn try_from(record: PatchRecord) -> Result<Self, String> {
        let (u, v) = record.degrees;
        if u.min(v) == 0 || u.max(v) > MAX_DEGREE {
            return Err(format!("the degrees of a patch must be 1 to {MAX_DEGREE}, not {u} and {v}"));
        }
        Patch::new(u, v, points(record.points), record.weights).map(Self).ok_or_else(|| {
            let count = (u + 1) * (v + 1);
            format!(
                "a patch of degrees {u} and {v} needs {count} points, and as many positive weights or none"
            )
        })
    }
}

impl From<CheckedPatch> for PatchRecord {
    fn from(CheckedPatch(patch): CheckedPatch) -> Self {
        Self {
            degrees: patch.degrees(),
            points: records(patch.points()),
            weights: patch.weights().map(Vec::from),
        }
    }
}
