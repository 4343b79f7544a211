//! A sweep's profile, in the coordinates of its own plane.

use std::f64::consts::TAU;

use fairline_model::glam::{DMat3, DVec2};
use fairline_model::measure::MAX_KINK;
use fairline_model::{Chain, Diagnostic, Point, Result, Segment, Surface, Transform, Vector};

use super::{PROFILE, SweepOptions};
use crate::cap;
use crate::ring::{Ring, holes};
use crate::runs::{Piece, ends_meet, pieces, reversed};

/// The profile's extent is taken in this many directions, which gives it to about a thousandth.
const DIRECTIONS: usize = 64;

/// A curve with the material on its left.
pub(super) struct Outline {
    pub(super) pieces: Vec<Piece>,
    pub(super) closed: bool,
    hole_in: Option<usize>,
}

pub(super) struct Profile {
    pub(super) outlines: Vec<Outline>,
    /// Its outermost points.
    pub(super) hull: Vec<DVec2>,
    /// Where its x axis points at the start of the path.
    pub(super) x_axis: Vector,
}

impl Profile {
    /// The shape of `chains`, for a path that sets out along `tangent`.
    pub(super) fn new(
        chains: &[Chain],
        tangent: Vector,
        options: &SweepOptions,
        tolerance: f64,
    ) -> Result<Self> {
        let refuse = |cause: String| Diagnostic::error(cause).within(PROFILE);
        let points: Vec<_> = chains.iter().flat_map(|chain| Ring::along(&chain.segments).points).collect();
        if points.is_empty() {
            return Err(refuse("there is no curve to sweep".into()));
        }
        let (normal, thickness) = plane(points, tolerance);
        if thickness > tolerance {
            return Err(refuse(format!("it is not planar: it stands {thickness:.3e} off its plane")).remedy(
                "use --select to pick one planar curve, or a larger --tolerance to have it flattened",
            ));
        }
        let stands_across = normal.cross(tangent).length() <= MAX_KINK;
        let normal = if stands_across { normal * normal.dot(tangent).signum() } else { normal };
        let x = level_axis(normal);
        let start =
            if stands_across { x.reject_from_normalized(tangent).normalize() } else { level_axis(tangent) };
        let x_axis = start.rotate_axis(tangent, options.roll);
        let to_plane = Transform::from_mat3(DMat3::from_cols(x, normal.cross(x), Vector::ZERO).transpose())
            * Transform::from_translation(-options.origin);
        let mut flat: Vec<_> = chains.iter().map(|chain| chain.transformed(&to_plane)).collect();
        for chain in &mut flat {
            let gap =
                Segment::line(chain.segments[chain.segments.len() - 1].end(), chain.segments[0].start());
            chain.closed = ends_meet(chain);
            if options.cap && !chain.closed {
                if Ring::along(&chain.segments).normal().is_none() {
                    return Err(refuse("it encloses no area".into()).remedy("leave out --cap"));
                }
                chain.segments.push(gap);
                chain.closed = true;
            }
        }
        let rings: Vec<_> = flat.iter().map(|chain| Ring::along(&chain.segments)).collect();
        let hosts = holes(&rings.iter().collect::<Vec<_>>());
        let outline = |((chain, ring), host): ((&Chain, &Ring), Option<usize>)| {
            let hole_in = host.filter(|host| chain.closed && flat[*host].closed);
            let backwards = ring.normal().is_some_and(|normal| (normal.z < 0.0) != hole_in.is_some());
            let pieces = if backwards { reversed(&pieces(chain)) } else { pieces(chain) };
            Outline { pieces, closed: chain.closed, hole_in }
        };
        let outlines = flat.iter().zip(&rings).zip(hosts).map(outline).collect();
        let outermost = |step: usize| {
            let direction = DVec2::from_angle(TAU * step as f64 / DIRECTIONS as f64);
            let points = rings.iter().flat_map(|ring| &ring.points).map(|point| point.truncate());
            points.max_by(|a, b| a.dot(direction).total_cmp(&b.dot(direction)))
        };
        Ok(Self { outlines, hull: (0..DIRECTIONS).filter_map(outermost).collect(), x_axis })
    }

    /// How far it reaches from its origin.
    pub(super) fn reach(&self) -> f64 {
        self.hull.iter().map(|point| point.length()).fold(0.0, f64::max)
    }

    /// Sheets that fill it, facing along z.
    pub(super) fn caps(&self, tolerance: f64) -> Result<Vec<Surface>> {
        let mut sheets = Vec::new();
        for (index, outline) in
            self.outlines.iter().enumerate().filter(|(_, outline)| outline.hole_in.is_none())
        {
            let holes = self.outlines.iter().filter(|hole| hole.hole_in == Some(index));
            let holes: Vec<_> = holes.map(|hole| hole.pieces.clone()).collect();
            sheets.extend(cap::fill(&outline.pieces, &holes, tolerance).map_err(|why| why.within(PROFILE))?);
        }
        Ok(sheets)
    }
}

/// The x axis of a plane whose y axis points upwards, or along y if the plane is level.
fn level_axis(normal: Vector) -> Vector {
    let up = if normal.truncate().length() <= MAX_KINK { Vector::Y } else { Vector::Z };
    up.cross(normal).normalize()
}

/// The normal of a plane through `points`, and how far they stand off it. The coordinate planes come first,
/// since they settle the plane of a straight profile.
fn plane(points: Vec<Point>, tolerance: f64) -> (Vector, f64) {
    let ring = Ring::new(points);
    let [a, b] = ring.far_pair().map(|index| ring.points[index]);
    let spread =
        ring.points.iter().map(|p| (b - a).cross(*p - a)).max_by(|p, q| p.length().total_cmp(&q.length()));
    let own = spread.and_then(Vector::try_normalize).unwrap_or_else(|| level_axis((b - a).normalize()));
    let own = own * own.dot(Vector::new(1e-3, -1e-6, 1.0)).signum();
    let thickness =
        |normal: Vector| ring.points.iter().map(|p| (*p - a).dot(normal).abs()).fold(0.0, f64::max);
    let exact = thickness(own) + crate::runs::SPECK * ring.size();
    let usual =
        [Vector::Z, Vector::NEG_Y, Vector::X].into_iter().find(|n| thickness(*n) <= exact.min(tolerance));
    let normal = usual.unwrap_or(own);
    (normal, thickness(normal))
}
