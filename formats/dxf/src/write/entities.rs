//! Spells shapes as entities, with the properties of the entities that they replace.

use std::f64::consts::TAU;

use fairline_model::arc::EllipticArc;
use fairline_model::bspline::Curve;
use fairline_model::{Point, Vector};

use super::shapes::{Shape, is_whole};
use super::tags::Tags;
use crate::groups::{COMMENT, Record};
use crate::ocs::axes;

/// The groups that any entity may have: space, layer, colour, linetype, material and so on.
const PROPERTIES: [i32; 17] =
    [67, 410, 8, 6, 347, 62, 370, 48, 60, 420, 430, 440, 380, 390, 284, 348, COMMENT];
const EXTENDED_DATA: i32 = 1000;

type Groups = Vec<(i32, String)>;

/// All that an entity has besides its geometry.
#[derive(Clone, Default)]
pub(super) struct Dress {
    pub handle: Option<String>,
    /// Reactors, the extension dictionary and other groups between `102 {NAME` and `102 }`.
    attached: Groups,
    owner: Option<String>,
    properties: Groups,
    extended: Groups,
}

impl Dress {
    /// For an entity of model space that replaces none. `layer` is ready to be written.
    pub fn new(layer: String, owner: Option<String>, extended: Groups) -> Self {
        Self { owner, properties: vec![(8, layer)], extended, ..Self::default() }
    }

    pub fn of(record: &Record) -> Self {
        let mut dress = Self::default();
        let mut inside = false;
        for group in &record.groups {
            let pair = (group.code, group.verbatim.to_owned());
            match group.code {
                code if code == 102 || inside => {
                    inside = code != 102 || group.value.starts_with('{');
                    dress.attached.push(pair);
                }
                5 => dress.handle = Some(group.value.to_owned()),
                330 => dress.owner = Some(pair.1),
                EXTENDED_DATA.. => dress.extended.push(pair),
                code if PROPERTIES.contains(&code) => dress.properties.push(pair),
                _ => {}
            }
        }
        dress
    }

    /// For a further entity that looks the same. A handle and an extension dictionary belong to one entity only.
    pub fn sibling(&self) -> Self {
        let reactors = self
            .attached
            .chunk_by(|_, next| !next.1.starts_with('{'))
            .find(|block| block[0].1 == "{ACAD_REACTORS");
        Self { handle: None, attached: reactors.unwrap_or_default().to_vec(), ..self.clone() }
    }

    /// For an entity that looks the same, but leaves its block for `place`.
    pub fn moved_to(&self, mut place: Self) -> Self {
        place.properties.extend(self.properties.iter().filter(|(code, _)| *code != 8).cloned());
        place.extended.clone_from(&self.extended);
        place
    }
}

/// Writes entities as one version of DXF spells them.
pub(super) struct Speller {
    pub tags: Tags,
    /// R13 and later.
    pub has_subclasses: bool,
    pub has_light_polylines: bool,
}

impl Speller {
    pub fn kind(&self, shape: &Shape) -> &'static str {
        match shape {
            Shape::Line(..) => "LINE",
            Shape::Arc { arc, .. } if arc.radius().is_none() => "ELLIPSE",
            Shape::Arc { arc, .. } if is_whole(arc) => "CIRCLE",
            Shape::Arc { .. } => "ARC",
            Shape::Polyline { normal: Some(_), .. } if self.has_light_polylines => "LWPOLYLINE",
            Shape::Polyline { .. } => "POLYLINE",
            Shape::Spline { .. } => "SPLINE",
        }
    }

    /// Writes an entity, and returns its handle.
    pub fn entity(&mut self, shape: &Shape, dress: &Dress) -> Option<String> {
        let kind = self.kind(shape);
        let handle = self.begin(kind, dress);
        match shape {
            Shape::Line(start, end) => drop(self.subclass("AcDbLine").point(10, *start).point(11, *end)),
            Shape::Arc { arc, normal } => match arc.radius() {
                Some(radius) => self.arc(arc, radius, *normal),
                None => self.ellipse(arc, *normal),
            },
            Shape::Polyline { vertices, normal: Some(normal), closed } if kind == "LWPOLYLINE" => {
                self.light_polyline(vertices, *normal, *closed);
            }
            Shape::Polyline { vertices, normal, closed } => self.polyline(vertices[0].0.z, *normal, *closed),
            Shape::Spline { curve, normal, closed } => self.spline(curve, *normal, *closed),
        }
        self.groups(&dress.extended);
        if let (Shape::Polyline { vertices, normal, .. }, "POLYLINE") = (shape, kind) {
            let owner = handle.clone().filter(|_| self.has_subclasses);
            let properties = dress.properties.iter().filter(|(code, _)| *code != COMMENT).cloned().collect();
            self.vertices(vertices, normal.is_some(), &Dress { owner, properties, ..Dress::default() });
        }
        handle
    }

    fn begin(&mut self, kind: &str, dress: &Dress) -> Option<String> {
        let handle = dress.handle.clone().or_else(|| self.tags.new_handle());
        self.tags.put(0, kind).put_all(handle.as_deref().map(|handle| (5, handle)).as_slice());
        self.groups(&dress.attached);
        self.tags.put_all(dress.owner.as_deref().map(|owner| (330, owner)).as_slice());
        self.subclass("AcDbEntity");
        self.groups(&dress.properties);
        handle
    }

    fn groups(&mut self, groups: &Groups) {
        for (code, value) in groups {
            self.tags.put(*code, value);
        }
    }

    fn subclass(&mut self, name: &str) -> &mut Tags {
        if self.has_subclasses { self.tags.put(100, name) } else { &mut self.tags }
    }

    fn extrusion(&mut self, normal: Vector) {
        if normal != Vector::Z {
            self.tags.point(210, normal);
        }
    }

    fn arc(&mut self, arc: &EllipticArc, radius: f64, normal: Vector) {
        let into_plane = axes(normal).transpose();
        self.subclass("AcDbCircle").point(10, into_plane * arc.centre).number(40, radius);
        self.extrusion(normal);
        if !is_whole(arc) {
            let start = (into_plane * arc.u).truncate().to_angle();
            let degrees = |angle: f64| angle.to_degrees().rem_euclid(360.0);
            self.subclass("AcDbArc").number(50, degrees(start)).number(51, degrees(start + arc.sweep));
        }
    }

    fn ellipse(&mut self, arc: &EllipticArc, normal: Vector) {
        let (major, minor) = arc.principal_axes();
        let start =
            (arc.u.dot(minor) / minor.length_squared()).atan2(arc.u.dot(major) / major.length_squared());
        let (start, end) = if is_whole(arc) {
            (0.0, TAU)
        } else {
            (start.rem_euclid(TAU), (start + arc.sweep).rem_euclid(TAU))
        };
        let tags = self.subclass("AcDbEllipse").point(10, arc.centre).point(11, major).point(210, normal);
        tags.number(40, (minor.length() / major.length()).min(1.0)).number(41, start).number(42, end);
    }

    fn light_polyline(&mut self, vertices: &[(Point, f64)], normal: Vector, closed: bool) {
        self.subclass("AcDbPolyline").put(90, vertices.len()).put(70, u8::from(closed));
        if vertices[0].0.z != 0.0 {
            self.tags.number(38, vertices[0].0.z);
        }
        for (point, bulge) in vertices {
            self.tags.number(10, point.x).number(20, point.y);
            self.bulge(*bulge);
        }
        self.extrusion(normal);
    }

    fn bulge(&mut self, bulge: f64) {
        if bulge != 0.0 {
            self.tags.number(42, bulge);
        }
    }

    fn polyline(&mut self, elevation: f64, normal: Option<Vector>, closed: bool) {
        let (class, elevation, flags) = match normal {
            Some(_) => ("AcDb2dPolyline", elevation, 0),
            None => ("AcDb3dPolyline", 0.0, 8),
        };
        self.subclass(class).put(66, 1).point(10, Point::Z * elevation).put(70, flags | u8::from(closed));
        self.extrusion(normal.unwrap_or(Vector::Z));
    }

    fn vertices(&mut self, vertices: &[(Point, f64)], flat: bool, dress: &Dress) {
        let (class, flags) = if flat { ("AcDb2dVertex", 0) } else { ("AcDb3dPolylineVertex", 32) };
        for (point, bulge) in vertices {
            self.begin("VERTEX", dress);
            self.subclass("AcDbVertex");
            self.subclass(class).point(10, *point);
            self.bulge(*bulge);
            self.tags.put(70, flags);
        }
        self.begin("SEQEND", dress);
    }

    fn spline(&mut self, curve: &Curve, normal: Option<Vector>, closed: bool) {
        let (knots, points, weights) = (curve.knots().values(), curve.points(), curve.weights());
        let (rational, planar) = (weights.is_some(), normal.is_some());
        let flags = u8::from(closed) + 4 * u8::from(rational) + 8 * u8::from(planar);
        self.subclass("AcDbSpline");
        if let Some(normal) = normal {
            self.tags.point(210, normal);
        }
        self.tags
            .put(70, flags)
            .put(71, curve.knots().degree())
            .put(72, knots.len())
            .put(73, points.len())
            .put(74, 0);
        // Receivers round knots to ten decimals, so the shortest span is scaled to about 1, by a power of two.
        let spans = knots.windows(2).map(|pair| pair[1] - pair[0]).filter(|span| *span > 0.0);
        let scale = (-spans.fold(f64::MAX, f64::min).log2().floor()).exp2();
        for knot in knots {
            self.tags.number(40, knot * scale);
        }
        for weight in weights.into_iter().flatten() {
            self.tags.number(41, weight);
        }
        for point in points {
            self.tags.point(10, point);
        }
    }
}
