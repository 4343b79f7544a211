//! What the page is told of a file: the tree of its parts, its faults and its messages.

use std::collections::HashMap;

use fairline_model::measure::{JointClass, MAX_KINK};
use fairline_model::surface::{Seam, seams};
use fairline_model::{Diagnostic, DiagnosticKind, Document, Meta, Point, Severity, Vector};
use rayon::prelude::*;
use serde::Serialize;

use super::Subject;
use super::comb::Comb;
use super::packing::{PackedPatch, PackedShape, Short};
use super::scene::{self, Curve, Tiling};
use super::shape::Shape;
use super::view::View;

/// The part that is the file itself.
const ROOT: usize = 0;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct File<'a> {
    units: Option<String>,
    /// Whether there is a before.
    compared: bool,
    /// Whether the surfaces were built from the curves.
    built: bool,
    view: [[f64; 3]; 2],
    flat: bool,
    has_depth: bool,
    /// A part comes after its parent.
    parts: Vec<Part<'a>>,
    faults: Vec<Fault>,
    messages: Vec<Message>,
}

/// The file, a group, a curve or a surface.
#[derive(Default, Serialize)]
struct Part<'a> {
    name: String,
    parent: Option<usize>,
    /// Whether the name is only a number of ours.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    unnamed: bool,
    /// A glyph's characters.
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<&'a str>,
    /// How far a glyph is drawn from its own coordinates.
    #[serde(skip_serializing_if = "Option::is_none")]
    offset: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    curve: Option<CurveData<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    surface: Option<SurfaceData<'a>>,
}

#[derive(Serialize)]
struct CurveData<'a> {
    before: Vec<PackedShape<'a>>,
    after: Vec<PackedShape<'a>>,
    comb: Option<Comb>,
    tolerance: Option<Short>,
    #[serde(skip_serializing_if = "Option::is_none")]
    deviation: Option<Short>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    strays: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    unchanged: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    locked: Option<&'a str>,
}

#[derive(Serialize)]
struct SurfaceData<'a> {
    patches: Vec<PackedPatch<'a>>,
}

#[derive(Serialize)]
struct Fault {
    part: usize,
    kind: FaultKind,
    size: Short,
    point: [f64; 3],
}

/// Each with the measure of its size.
#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
enum FaultKind {
    /// In tolerances.
    Strays,
    /// In units of length.
    Gap,
    /// In radians.
    Kink,
    /// As a share of the larger curvature.
    Jump,
}

#[derive(Serialize)]
struct Message {
    severity: &'static str,
    text: String,
}

impl<'a> File<'a> {
    pub fn of(subject: &'a Subject) -> Self {
        let document = &subject.after;
        let curves = scene::curves(subject);
        let tiling = Tiling::of(document, &curves);
        let surfaces = scene::surfaces(subject);
        let points = tiling.points(&curves, &surfaces);
        let view = View::of(&points);
        let compared = curves.iter().any(|curve| !curve.before.is_empty());
        let built = scene::is_built(subject);

        let mut tree = Tree::new(subject, &tiling);
        let mut sheets = HashMap::new();
        for &(index, surface) in &surfaces {
            let patches = surface.patches.iter().map(PackedPatch::of).collect();
            let parent = tree.group(surface.meta.group);
            let part = Part {
                surface: Some(SurfaceData { patches }),
                ..leaf("surface", index, &surface.meta, parent)
            };
            sheets.insert(index, tree.add(part));
        }
        let seams = seams(&document.surfaces).into_iter().filter(|seam| seam.is_fault(subject.corner_angle));
        let of_seam =
            |seam: Seam| Some(Fault::of_seam(&seam, *seam.surfaces.iter().find_map(|i| sheets.get(i))?));
        let mut faults: Vec<_> = seams.filter_map(of_seam).collect();

        let packed: Vec<_> = curves
            .par_iter()
            .map(|curve| {
                let offset = tiling.offset(curve.cell).unwrap_or_default();
                (CurveData::of(curve, offset, subject.corner_angle), faults_of(curve, subject.corner_angle))
            })
            .collect();
        let mut inputs = None;
        for (curve, (data, found)) in curves.iter().zip(packed) {
            let Some(shape) = curve.shapes().next() else { continue };
            let parent = match curve.after {
                Some(_) => tree.group(shape.meta().group),
                None if curve.cell.is_some() => tree.group(curve.cell),
                None => *inputs.get_or_insert_with(|| {
                    let name = if built { "Input curves" } else { "Only in the input" };
                    tree.add(Part { name: name.into(), parent: Some(ROOT), ..Part::default() })
                }),
            };
            let kind = if shape.chain().is_some() { "chain" } else { "section" };
            let part = tree.add(Part { curve: Some(data), ..leaf(kind, curve.index, shape.meta(), parent) });
            let fault = |(kind, size, point): (_, _, Point)| Fault {
                part,
                kind,
                size: Short(size),
                point: point.into(),
            };
            faults.extend(found.into_iter().map(fault));
        }

        Self {
            units: document.units.map(|units| units.to_string()),
            compared,
            built,
            view: [view.right.into(), view.up.into()],
            flat: view.flat && surfaces.is_empty(),
            has_depth: points.iter().any(|point| point.z != 0.0),
            parts: tree.parts,
            faults,
            // The table of faults has the unmended joints.
            messages: subject
                .log
                .iter()
                .filter(|d| d.kind != DiagnosticKind::Unmended)
                .map(Message::of)
                .collect(),
        }
    }
}

/// Gathers the parts. A group is added when something is found in it, so that empty ones stay out.
struct Tree<'a, 'b> {
    document: &'a Document,
    tiling: &'b Tiling,
    parts: Vec<Part<'a>>,
    groups: Vec<Option<usize>>,
}

impl<'a, 'b> Tree<'a, 'b> {
    fn new(subject: &'a Subject, tiling: &'b Tiling) -> Self {
        let parts = vec![Part { name: subject.name.clone(), ..Part::default() }];
        Self { document: &subject.after, tiling, parts, groups: vec![None; subject.after.groups.len()] }
    }

    fn add(&mut self, part: Part<'a>) -> usize {
        self.parts.push(part);
        self.parts.len() - 1
    }

    /// The part for one of the document's groups.
    fn group(&mut self, index: Option<usize>) -> usize {
        let Some((index, group)) = index.and_then(|i| Some((i, self.document.groups.get(i)?))) else {
            return ROOT;
        };
        if let Some(part) = self.groups[index] {
            return part;
        }
        let parent = Some(self.group(group.parent.filter(|parent| *parent < index)));
        let unnamed = group.name.is_empty();
        let part = self.add(Part {
            name: if unnamed { format!("group {}", index + 1) } else { group.name.clone() },
            parent,
            unnamed,
            text: group.labels.get("text").map(String::as_str),
            offset: self.tiling.offset(Some(index)).map(Into::into),
            ..Part::default()
        });
        *self.groups[index].insert(part)
    }
}

/// A curve's or a surface's part. One with no name is numbered as in messages.
fn leaf<'a>(kind: &str, index: usize, meta: &Meta, parent: usize) -> Part<'a> {
    let given = meta.name.clone().filter(|name| !name.is_empty());
    let unnamed = given.is_none();
    let name = given.unwrap_or_else(|| format!("{kind} {}", index + 1));
    Part { name, parent: Some(parent), unnamed, ..Part::default() }
}

impl<'a> CurveData<'a> {
    fn of(curve: &Curve<'a>, offset: Vector, corner_angle: f64) -> Self {
        let pack = |shape: &Shape<'a>| PackedShape::of(*shape, offset, corner_angle);
        Self {
            before: curve.before.iter().map(pack).collect(),
            after: curve.after.iter().map(pack).collect(),
            comb: Comb::fitting(curve.shapes(), curve.bounds().diagonal()),
            tolerance: curve.tolerance.map(Short),
            deviation: curve.deviation.map(Short),
            strays: curve.excess().is_some(),
            unchanged: curve.is_unchanged(),
            locked: curve.after.and_then(|shape| shape.chain()?.locked.as_deref()),
        }
    }
}

fn faults_of(curve: &Curve, corner_angle: f64) -> Vec<(FaultKind, f64, Point)> {
    let Some(after) = curve.after else { return Vec::new() };
    let joints = after.joints().into_iter().filter_map(|joint| match joint.class(corner_angle) {
        JointClass::Kink => Some((FaultKind::Kink, joint.turn, joint.point())),
        JointClass::G1 => Some((FaultKind::Jump, joint.jump, joint.point())),
        _ => None,
    });
    let stray = curve.excess().zip(curve.tolerance).and_then(|(excess, tolerance)| {
        Some((FaultKind::Strays, excess, after.farthest_place(&curve.before, excess * tolerance)?))
    });
    stray.into_iter().chain(joints).collect()
}

impl Fault {
    fn of_seam(seam: &Seam, part: usize) -> Self {
        let (kind, size) = match seam.turn {
            _ if seam.torn => (FaultKind::Gap, seam.gap),
            turn if turn > MAX_KINK => (FaultKind::Kink, turn),
            _ => (FaultKind::Jump, seam.jump),
        };
        Self { part, kind, size: Short(size), point: seam.point.into() }
    }
}

impl Message {
    fn of(diagnostic: &Diagnostic) -> Self {
        let severity = match diagnostic.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            _ => "note",
        };
        Self { severity, text: diagnostic.to_string() }
    }
}
