//! Space curves for formats that hold only plane ones.
//!
//! A planar curve is laid flat at its true size. Any other needs a stated view, since every view shortens it.

use std::borrow::Cow;

use glam::DMat3;

use crate::segment::NEGLIGIBLE;
use crate::{
    Bounds, Diagnostic, DiagnosticKind, Document, Log, Meta, Parameter, ParameterKind, Point, Result,
    Transform, Vector, WriteOptions,
};

/// The write parameter that [`lay_flat`] reads. A flat format lists it among its own.
pub const VIEW: Parameter = Parameter::new(
    "view",
    ParameterKind::Text("SIDE|X,Y,Z"),
    "Project space curves as seen from the top, bottom, front, back, left, right, iso, or from a direction",
);

/// Named views by the direction towards the viewer, with z up. The first three are the usual ones.
const VIEWS: [(&str, Vector); 10] = [
    ("top", Vector::Z),
    ("front", Vector::NEG_Y),
    ("right", Vector::X),
    ("bottom", Vector::NEG_Z),
    ("back", Vector::Y),
    ("left", Vector::NEG_X),
    ("iso", Vector::new(1.0, -1.0, 1.0)),
    ("xy", Vector::Z),
    ("xz", Vector::NEG_Y),
    ("yz", Vector::X),
];
/// A curve is tried against this many earlier planes, which keeps the time linear.
const PLANES_TRIED: usize = 32;
/// The space between planes that are set side by side, as a share of the drawing's size.
const GAP: f64 = 0.05;

/// A chain or a point set.
struct Curve<'a> {
    points: Vec<Point>,
    tolerance: f64,
    meta: &'a Meta,
}

impl Curve<'_> {
    fn lies_across(&self, normal: Vector) -> bool {
        thickness(&self.points, normal) <= 2.0 * self.tolerance
    }
}

/// The document with its chains and point sets in the plane z = 0; borrowed if they are there already.
///
/// With a [`VIEW`] argument they are projected. Without one, each must be planar within the tolerance and
/// keeps its true size: those in parallel planes keep their relative places too, and other planes are set
/// side by side. What that loses is logged. Surfaces are left as they are.
pub fn lay_flat<'a>(
    document: &'a Document,
    options: &WriteOptions,
    log: &mut Log,
) -> Result<Cow<'a, Document>> {
    let view = options.arguments.text(VIEW.name).map(parse_view).transpose()?;
    let controls = document.chains.iter().flat_map(|c| &c.segments).flat_map(|s| s.points());
    let mut points = controls.chain(document.point_sets.iter().flat_map(|set| &set.points));
    if view.is_none_or(|view| view == Vector::Z) && points.all(|p| p.z == 0.0) {
        return Ok(Cow::Borrowed(document));
    }
    let maps = match view {
        Some(view) => vec![facing(view); document.chains.len() + document.point_sets.len()],
        None => true_views(&curves(document, options), log)?,
    };
    let mut flat = document.clone();
    let (chain_maps, set_maps) = maps.split_at(document.chains.len());
    for (chain, map) in flat.chains.iter_mut().zip(chain_maps) {
        *chain = chain.transformed(map);
        chain.instance = None;
        chain.segments.iter_mut().flat_map(|s| s.points_mut()).for_each(|p| p.z = 0.0);
    }
    for (set, map) in flat.point_sets.iter_mut().zip(set_maps) {
        *set = set.transformed(map);
        let directions = set.breaks.iter_mut().flat_map(|mark| [&mut mark.tangent, &mut mark.normal]);
        set.points.iter_mut().chain(directions.flatten()).for_each(|p| p.z = 0.0);
    }
    Ok(Cow::Owned(flat))
}

fn parse_view(text: &str) -> Result<Vector> {
    let named = VIEWS.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)).map(|(_, view)| *view);
    let numbers: Option<Vec<f64>> = text.split(',').map(|word| word.trim().parse().ok()).collect();
    let given = numbers.and_then(|numbers| numbers.try_into().ok()).map(Vector::from_array);
    named.or(given).and_then(Vector::try_normalize).ok_or_else(|| {
        Diagnostic::error(format!("`{text}` is not a view")).remedy(
            "give top, bottom, front, back, left, right, iso, or the direction of the viewer as X,Y,Z",
        )
    })
}

fn curves<'a>(document: &'a Document, options: &WriteOptions) -> Vec<Curve<'a>> {
    let chains = document.chains.iter();
    let chains = chains.map(|c| (c.segments.iter().flat_map(|s| s.points()).copied().collect(), &c.meta));
    let sets = document.point_sets.iter().map(|set| (set.points.clone(), &set.meta));
    let curve = |(points, meta): (Vec<Point>, _)| {
        let size = Bounds::of(points.iter().copied()).diagonal();
        let noise = NEGLIGIBLE * points.first().map_or(0.0, |p| p.length());
        Curve { tolerance: options.tolerance.resolve(document.units, size).max(noise), points, meta }
    };
    chains.chain(sets).map(curve).collect()
}

/// For each curve, a rigid motion that makes it parallel to the xy plane.
fn true_views(curves: &[Curve], log: &mut Log) -> Result<Vec<Transform>> {
    let Some(first) = curves.first() else { return Ok(Vec::new()) };
    let whole = Curve {
        points: curves.iter().flat_map(|curve| &curve.points).copied().collect(),
        tolerance: curves.iter().map(|curve| curve.tolerance).fold(0.0, f64::max),
        meta: first.meta,
    };
    let holds_all = |normal: &Vector| curves.iter().all(|curve| curve.lies_across(*normal));
    if let Some(normal) = plane_of(&whole).filter(holds_all) {
        if normal != Vector::Z {
            let cause = format!("the curves lie in {}, which is laid flat at true size", describe(normal));
            log.push(Diagnostic::note(DiagnosticKind::Assumed, cause));
        }
        return Ok(vec![facing(normal); curves.len()]);
    }
    let (normals, planes) = sort_by_plane(curves)?;
    if let [normal] = normals[..] {
        let cause = format!(
            "the curves are parallel to {}; they keep their true size, but not their heights above it",
            describe(normal)
        );
        log.push(Diagnostic::warning(DiagnosticKind::Lost, cause));
        return Ok(vec![facing(normal); curves.len()]);
    }
    let cause =
        format!("the curves lie in {} planes, which are laid flat side by side at true size", normals.len());
    log.push(Diagnostic::warning(DiagnosticKind::Lost, cause).remedy("give --view for one picture of them"));
    let mut maps: Vec<_> = normals.into_iter().map(facing).collect();
    let mut boxes = vec![Bounds::EMPTY; maps.len()];
    for (curve, &plane) in curves.iter().zip(&planes) {
        let laid = curve.points.iter().map(|p| maps[plane].transform_point3(*p).with_z(0.0));
        boxes[plane] = boxes[plane].union(Bounds::of(laid));
    }
    shelve(&mut maps, &boxes);
    Ok(planes.into_iter().map(|plane| maps[plane]).collect())
}

/// The normals of the planes in use, and each curve's index into them.
fn sort_by_plane(curves: &[Curve]) -> Result<(Vec<Vector>, Vec<usize>)> {
    // A straight curve lies in many planes, so the bent ones choose first.
    let mut order: Vec<_> = (0..curves.len()).collect();
    order.sort_by_cached_key(|&i| spread(&curves[i].points).1.length() <= curves[i].tolerance);
    let (mut normals, mut planes) = (Vec::new(), vec![0; curves.len()]);
    for i in order {
        let curve = &curves[i];
        let mut earlier = (0..normals.len()).rev().take(PLANES_TRIED);
        planes[i] = earlier.find(|&k| curve.lies_across(normals[k])).unwrap_or(normals.len());
        if planes[i] == normals.len() {
            normals.push(plane_of(curve).ok_or_else(|| not_planar(curve, i))?);
        }
    }
    Ok((normals, planes))
}

fn not_planar(curve: &Curve, index: usize) -> Diagnostic {
    let off = thickness(&curve.points, best_normal(&curve.points)) / 2.0;
    let name = curve.meta.name.as_ref().map_or_else(|| (index + 1).to_string(), |name| format!("`{name}`"));
    Diagnostic::error(format!(
        "it leaves its plane by about {off:.2e}, and this format holds only flat curves"
    ))
    .within(format!("curve {name}"))
    .remedy("state a view with --view top, front, right, iso or X,Y,Z")
}

/// The normal of a plane that holds `curve`: a coordinate plane if one does.
fn plane_of(curve: &Curve) -> Option<Vector> {
    let usual = VIEWS[..3].iter().map(|(_, view)| *view);
    usual.chain(std::iter::once_with(|| best_normal(&curve.points))).find(|n| curve.lies_across(*n))
}

/// The farthest that `points` get from the first of them, and then from that line.
fn spread(points: &[Point]) -> (Vector, Vector) {
    let farthest = |offset: &dyn Fn(Vector) -> Vector| {
        let offsets = points.iter().map(|p| offset(*p - points[0]));
        offsets.max_by(|a, b| a.length_squared().total_cmp(&b.length_squared())).unwrap_or_default()
    };
    let along = farthest(&|offset| offset);
    let direction = along.normalize_or_zero();
    (along, farthest(&|offset| offset.reject_from_normalized(direction)))
}

/// The normal of the least-squares plane, on the side of the nearest usual view.
fn best_normal(points: &[Point]) -> Vector {
    let (along, across) = spread(points);
    let u = along.normalize_or(Vector::X);
    let mut normal = u.cross(across).normalize();
    if across.length() <= NEGLIGIBLE * along.length() {
        normal = Vector::Z.reject_from_normalized(u).normalize_or(Vector::NEG_Y);
    } else {
        // Three far points give the plane roughly; a regression of the heights above it corrects the tilt.
        let v = normal.cross(u);
        let centre = points[0] + points.iter().map(|p| *p - points[0]).sum::<Vector>() / points.len() as f64;
        let local = |p: &Point| Vector::from_array([u, v, normal].map(|axis| axis.dot(*p - centre)));
        let sums = (Vector::ZERO, Vector::ZERO);
        let (x, y) = points.iter().map(local).fold(sums, |(x, y), q| (x + q * q.x, y + q * q.y));
        let tilt = x.cross(y);
        normal = (u * tilt.x + v * tilt.y + normal * tilt.z).normalize_or(normal);
    }
    let leanings = VIEWS[..3].iter().map(|(_, view)| view.dot(normal));
    normal * leanings.max_by(|a, b| a.abs().total_cmp(&b.abs())).map_or(1.0, f64::signum)
}

fn thickness(points: &[Point], normal: Vector) -> f64 {
    let heights = points.iter().map(|p| normal.dot(*p - points[0]));
    let (low, high) = heights.fold((0.0_f64, 0.0_f64), |(low, high), h| (low.min(h), high.max(h)));
    high - low
}

/// The rotation that turns `normal` to the viewer, with z up; or, from above or below, with x to the right.
fn facing(normal: Vector) -> Transform {
    let steep = normal.z.abs() > normal.x.abs().max(normal.y.abs());
    let right = if steep { Vector::X.reject_from_normalized(normal) } else { Vector::Z.cross(normal) };
    let right = right.normalize();
    Transform::from_mat3(DMat3::from_cols(right, normal.cross(right), normal).transpose())
}

/// Moves each of `boxes`, through its map, to a place of its own in rows from the top left.
fn shelve(maps: &mut [Transform], boxes: &[Bounds]) {
    let gap = GAP * boxes.iter().map(Bounds::diagonal).fold(0.0, f64::max);
    let area: f64 = boxes.iter().map(|b| (b.extent().x + gap) * (b.extent().y + gap)).sum();
    let (mut corner, mut row_height) = (Point::ZERO, 0.0_f64);
    for (map, bounds) in maps.iter_mut().zip(boxes).filter(|(_, bounds)| !bounds.is_empty()) {
        if corner.x > area.sqrt() {
            corner = Point::new(0.0, corner.y - row_height - gap, 0.0);
            row_height = 0.0;
        }
        map.translation += corner - Point::new(bounds.min.x, bounds.max.y, 0.0);
        corner.x += bounds.extent().x + gap;
        row_height = row_height.max(bounds.extent().y);
    }
}

fn describe(normal: Vector) -> String {
    match VIEWS.iter().rfind(|(_, view)| *view == normal) {
        Some((name, _)) => format!("the {name} plane"),
        None => format!("the plane with normal {:.3},{:.3},{:.3}", normal.x, normal.y, normal.z),
    }
}

#[cfg(test)]
mod tests;
