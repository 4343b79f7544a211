//! The object coordinate system, in which arcs, flat polylines and inserts are given.

use fairline_model::glam::DMat3;
use fairline_model::{Result, Vector};

use crate::groups::Record;

/// The format's own bound for a normal that counts as near the z axis.
const NEAR_Z: f64 = 1.0 / 64.0;

/// The axes of the plane with the unit `normal`, by DXF's arbitrary axis algorithm.
pub(crate) fn axes(normal: Vector) -> DMat3 {
    let reference = if normal.x.abs() < NEAR_Z && normal.y.abs() < NEAR_Z { Vector::Y } else { Vector::Z };
    let x = reference.cross(normal).normalize();
    DMat3::from_cols(x, normal.cross(x), normal)
}

/// The axes of an entity. Some exporters write a zero extrusion direction, which stands for the usual one.
pub(crate) fn axes_of(record: &Record) -> Result<DMat3> {
    Ok(axes(record.point_or(210, Vector::Z)?.normalize_or(Vector::Z)))
}
