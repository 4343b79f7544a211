//! Entities as the file gives them: in their own coordinates, and unchecked but for their layout.

use crate::Id;

/// An entity's parameters and the pointers that end them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Record {
    /// The parameters of its type.
    pub entity: Entity,
    /// The groups and notes that it points back to. Known only where the whole layout is.
    pub associativities: Vec<Id>,
    /// Its properties, such as a name. Known only where the whole layout is.
    pub properties: Vec<Id>,
}

/// The parameters of one entity.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Entity {
    /// 100: runs counter-clockwise; a whole circle if it ends where it starts.
    Arc {
        /// The plane that it lies in.
        z: f64,
        /// The centre.
        centre: [f64; 2],
        /// The start, which sets the radius.
        start: [f64; 2],
        /// The end.
        end: [f64; 2],
    },
    /// 102: curves and points, in order.
    Composite(Vec<Id>),
    /// 104: part of the conic Ax² + Bxy + Cy² + Dx + Ey + F = 0.
    Conic {
        /// A to F.
        coefficients: [f64; 6],
        /// The plane that it lies in.
        z: f64,
        /// The start.
        start: [f64; 2],
        /// The end.
        end: [f64; 2],
    },
    /// 106: points, without the vectors that they may carry. The form says how they are joined.
    Points(Vec<[f64; 3]>),
    /// 110: a line. In forms 1 and 2 it runs on past one or both points.
    Line {
        /// The start.
        start: [f64; 3],
        /// The end.
        end: [f64; 3],
    },
    /// 112: cubics in powers of the distance from each breakpoint.
    Spline {
        /// One more than there are segments.
        breaks: Vec<f64>,
        /// For each segment, four coefficients each for x, y and z, lowest power first.
        segments: Vec<[f64; 12]>,
    },
    /// 114: bicubics in powers of the distances from each pair of breakpoints.
    SplineSurface {
        /// Along u and v.
        breaks: [Vec<f64>; 2],
        /// For each patch, v index fastest, 16 coefficients each for x, y and z: 1, s, s², s³, t, st and so on.
        patches: Vec<[f64; 48]>,
    },
    /// 124: three rows of a rotation and a shift.
    Transform([f64; 12]),
    /// 126: a rational B-spline curve.
    BSpline {
        /// The degree.
        degree: usize,
        /// The knots.
        knots: Vec<f64>,
        /// One for each point.
        weights: Vec<f64>,
        /// Not multiplied by the weights.
        points: Vec<[f64; 3]>,
        /// The first and last parameter, unless the record stops before them.
        range: Option<[f64; 2]>,
    },
    /// 128: a rational B-spline surface.
    BSplineSurface {
        /// Along u and v.
        degrees: [usize; 2],
        /// Along u and v.
        knots: [Vec<f64>; 2],
        /// One for each point.
        weights: Vec<f64>,
        /// The u index runs fastest.
        points: Vec<[f64; 3]>,
        /// Along u and v: the first and last parameter, unless the record stops before them.
        ranges: [Option<[f64; 2]>; 2],
    },
    /// 308: a definition, drawn only where it is placed.
    Subfigure {
        /// How deeply it claims to nest others.
        depth: i32,
        /// Its name.
        name: Vec<u8>,
        /// What it draws.
        members: Vec<Id>,
    },
    /// 402, forms 1, 7, 14 and 15: the members of a group.
    Group(Vec<Id>),
    /// 406, form 1: the levels of an entity that is on several.
    Levels(Vec<i32>),
    /// 406, form 3: what a level is called.
    LevelName {
        /// The level.
        level: i32,
        /// Its name.
        name: Vec<u8>,
    },
    /// 406, form 15: the name of the entities that point to it.
    Name(Vec<u8>),
    /// 408: one placement of a subfigure.
    Instance {
        /// The 308.
        definition: Id,
        /// Added after scaling.
        shift: [f64; 3],
        /// About the origin.
        scale: f64,
    },
    /// 412 and 414: placements in a grid or round a circle.
    Array {
        /// What is placed.
        base: Id,
        /// The grid's first position, or the circle's centre.
        origin: [f64; 3],
        /// Where the positions are.
        layout: Array,
        /// Positions, from 1. If there are none, all are drawn.
        listed: Vec<usize>,
        /// Whether the listed positions are those left out.
        omits_listed: bool,
    },
    /// A surface, face, solid, offset or hatching that is built on other entities. Only its pointers are read.
    Builds(Vec<Use>),
    /// Any other type. Its parameters are not read.
    Other,
}

/// The positions of an array.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Array {
    /// 412: numbered up each column in turn.
    Grid {
        /// Of each copy.
        scale: f64,
        /// Columns and rows.
        counts: [usize; 2],
        /// Between columns and between rows.
        steps: [f64; 2],
        /// Of the whole, in radians.
        angle: f64,
    },
    /// 414: numbered counter-clockwise.
    Circle {
        /// How many positions.
        count: usize,
        /// The radius.
        radius: f64,
        /// The angle of the first, in radians.
        start: f64,
        /// The angle between two, in radians.
        step: f64,
    },
}

/// A pointer from [`Entity::Builds`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Use {
    /// What is used.
    pub id: Id,
    /// Whether it is a curve in a surface's (u, v) space.
    pub parametric: bool,
}
