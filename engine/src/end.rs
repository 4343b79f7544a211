//! What a stretch meets at one end.

use fairline_model::{Point, Vector};

/// Tangents point the way the chain runs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum End {
    /// A corner or an open end, whose tangent may swing this many radians.
    Corner { tangent: Vector, swing: f64 },
    /// A curve that stays as it is.
    Join { tangent: Vector, bend: Vector },
    /// A line from its `far` end to its `near` one. The first or last `edges` of the path lie along it.
    Line { far: Point, near: Point, edges: usize },
    /// The plane of a mirror, which the chain crosses along `tangent`, at a vertex of the data or between two.
    Mirror { tangent: Vector, at_vertex: bool },
}

impl End {
    pub fn free(tangent: Vector) -> Self {
        Self::Corner { tangent, swing: f64::INFINITY }
    }

    /// The open end of a drawn curve, which may swing as far as any corner.
    pub fn open(tangent: Vector) -> Self {
        Self::corner(tangent, f64::MAX, 0.0)
    }

    /// A corner that turns by `turn`. Its two sides together cannot swing it under the corner angle.
    pub fn corner(tangent: Vector, turn: f64, corner_angle: f64) -> Self {
        /// The most that any corner's side swings, in radians: more would change how the corner looks.
        const MAX_SWING: f64 = 0.2;
        Self::Corner { tangent, swing: (0.45 * (turn - corner_angle)).clamp(0.0, MAX_SWING) }
    }

    pub fn held_tangent(&self) -> Option<Vector> {
        match *self {
            Self::Corner { tangent, swing: 0.0 }
            | Self::Join { tangent, .. }
            | Self::Mirror { tangent, .. } => Some(tangent),
            Self::Corner { .. } | Self::Line { .. } => None,
        }
    }

    pub fn is_between_points(&self) -> bool {
        matches!(self, Self::Mirror { at_vertex: false, .. })
    }

    pub fn directions(&self) -> [Vector; 2] {
        match *self {
            Self::Corner { tangent, .. } | Self::Mirror { tangent, .. } => [tangent; 2],
            Self::Join { tangent, bend } => [tangent, bend.cross(tangent)],
            Self::Line { far, near, .. } => [near - far; 2],
        }
    }
}
