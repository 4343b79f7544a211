//! Surfaces through a stack of sections.
//!
//! The sections are turned to run the same way (`stack`), each gets a parameter of its own (`pace`), and these
//! are made one by pairing corners and noses (`matching`). Between corners, all are fitted on the same knots
//! (`fit`, `knots`), and the rows of control points are joined across the stack (`skin`, `blend`).
//!
//! Weak spot: neighbouring sections with no corners that are twisted against each other by more than a right
//! angle are matched the short way round.

mod basis;
mod blend;
mod drawn;
mod fit;
mod fitted;
mod guide;
mod knots;
mod matching;
mod outline;
mod pace;
mod section;
mod skin;
mod stack;
mod strip;

use fairline_model::measure::CORNER_ANGLE;
use fairline_model::{
    Chain, Diagnostic, Document, Log, Patch, PointSet, Result, Surface, Tolerance, Units, limits,
};
pub use section::Section;
use stack::Stack;
use strip::Strip;

use crate::runs::{Piece, SPECK, reversed};
use crate::{cap, named};

/// From this many sections on, it pays to leave part of the tolerance for dropping knots across the stack.
const MANY_SECTIONS: usize = 8;
/// The share of the tolerance that the sections' own curves then aim for.
const SECTIONS_SHARE: f64 = 0.8;
/// A tolerance under this share of a section's size, or of its distance from the origin, is lost in rounding.
const LEAST_TOLERANCE: f64 = 1e-11;

/// How a loft runs from section to section.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum LoftMode {
    /// Curvature-continuous in both directions, apart from corners.
    #[default]
    Smooth,
    /// Straight from each section to the next.
    Ruled,
    /// Deniskin's non-linear blend: the station advances evenly while the shape changes by the Bezier function
    /// with these ordinates, from 0 to 1. `[0, 0, 1, 1]` is the cubic step and `[0, 0, 0, 1, 1, 1]` the quintic.
    Blend(Vec<f64>),
}

/// Settings for [`loft`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LoftOptions {
    /// How far the surface may be from a section. A percentage is one of each section's chord, its greatest width.
    pub tolerance: Tolerance,
    /// The units of the sections.
    pub units: Option<Units>,
    /// A joint that turns more than this, in radians, is a corner.
    pub corner_angle: f64,
    /// How the loft runs from section to section.
    pub mode: LoftMode,
    /// Whether to close the ends, and the gap of open sections.
    pub cap: bool,
    /// How far to move each section along z first, if at all.
    pub stations: Vec<f64>,
}

impl LoftOptions {
    /// The usual settings for `tolerance`.
    pub fn new(tolerance: Tolerance) -> Self {
        let (mode, stations) = (LoftMode::Smooth, Vec::new());
        Self { tolerance, units: None, corner_angle: CORNER_ANGLE, mode, cap: false, stations }
    }
}

/// What [`loft`] makes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loft {
    /// The sheets, facing outwards. Its default tolerance is the least of the sections'.
    pub document: Document,
    /// The sections, as they were placed and turned.
    pub sections: Document,
    /// The curve of the surface at each section that is no point, under that section's name.
    pub curves: Vec<Chain>,
    /// The largest distance from a section to the surface.
    pub deviation: f64,
}

/// The surface through `sections`, in their order. They may differ in kind, point count, start and direction.
/// If the last repeats the first, the loft closes into a ring.
pub fn loft(sections: Vec<Section>, options: &LoftOptions, log: &mut Log) -> Result<Loft> {
    let stack = Stack::new(sections, options, log)?;
    let tolerances = tolerances(&stack, options)?;
    let many = stack.sections.len() >= MANY_SECTIONS && options.mode == LoftMode::Smooth;
    let share = if many { SECTIONS_SHARE } else { 1.0 };
    let (strips, closed) = fitted::strips(&stack, &tolerances, share, options.corner_angle)?;
    finish(stack, strips, closed, &tolerances, options)
}

/// The surface through sections that are divided alike, with a column of patches for each segment. Curves are
/// taken as they are, and point sets are given to `fit`, which must return equally many cubics for each. No
/// tolerance bounds the deviation.
pub fn loft_in_step(
    sections: Vec<Section>,
    fit: impl Fn(&[&PointSet]) -> Result<Vec<Chain>>,
    options: &LoftOptions,
    log: &mut Log,
) -> Result<Loft> {
    let mut stack = Stack::new(sections, options, log)?;
    let tolerances = tolerances(&stack, options)?;
    let (strips, closed, deviation) = drawn::strips(&mut stack, &fit)?;
    Ok(Loft { deviation, ..finish(stack, strips, closed, &tolerances, options)? })
}

/// The tolerance of each section; infinite for a point, which is met exactly.
fn tolerances(stack: &Stack, options: &LoftOptions) -> Result<Vec<f64>> {
    let mut tolerances = vec![f64::INFINITY; stack.sections.len()];
    for &index in &stack.curves {
        let ring = &stack.rings[index];
        let [a, b] = ring.far_pair().map(|at| ring.points[at]);
        tolerances[index] = options.tolerance.resolve(options.units, a.distance(b));
        if tolerances[index] < LEAST_TOLERANCE * ring.size().max(ring.centre.length()) {
            return Err(stack
                .refuse(index, "the tolerance is smaller than its coordinates can hold")
                .remedy("give a larger --tolerance"));
        }
    }
    Ok(tolerances)
}

fn finish(
    stack: Stack,
    mut strips: Vec<Strip>,
    closed: bool,
    tolerances: &[f64],
    options: &LoftOptions,
) -> Result<Loft> {
    let tolerance = tolerances.iter().copied().fold(f64::INFINITY, f64::min);
    let sides = strips.len();
    if options.cap && !closed {
        strips.push(Strip::base(&strips));
    }
    let (sheets, deviation) = join(&stack, &mut strips, &options.mode, tolerance)?;
    let mut document = Document::default();
    (document.units, document.default_tolerance) = (options.units, Some(Tolerance::Absolute(tolerance)));
    document.surfaces = named(sheets.into_iter().filter(has_area).collect(), "side");
    let ends = [(0, "start cap"), (stack.sections.len() - 1, "end cap")];
    for (index, name) in
        ends.into_iter().filter(|(index, _)| options.cap && !stack.ring && !stack.is_point(*index))
    {
        let outline = section(&strips, index, stack.rings[index].size());
        let outline = if index == 0 { reversed(&outline) } else { outline };
        let caps = cap::fill(outline, &[], tolerances[index]).ok_or_else(|| {
            stack
                .refuse(index, "it cannot be capped, since it crosses itself or encloses no area")
                .remedy("mend it, or leave out --cap")
        })?;
        document.surfaces.extend(named(caps, name));
    }
    let curve = |&index: &usize| {
        let pieces = section(&strips[..sides], index, stack.rings[index].size());
        let mut chain = Chain::new(pieces.iter().map(|piece| piece.curve.clone()).collect(), closed);
        chain.spans = Some(pieces.iter().map(|piece| piece.span).collect());
        chain.meta.name = Some(stack.sections[index].label(index));
        chain
    };
    let curves = stack.curves.iter().map(curve).collect();
    let mut sections = Document::default();
    sections.units = options.units;
    stack.sections.into_iter().for_each(|section| section.add_to(&mut sections));
    Ok(Loft { document, sections, curves, deviation })
}

/// The sheets across the stack, and the largest distance from a known point to them.
fn join(stack: &Stack, strips: &mut [Strip], mode: &LoftMode, tolerance: f64) -> Result<(Vec<Surface>, f64)> {
    let count = stack.sections.len();
    let unsolvable = || {
        Diagnostic::error("the sections are too unevenly spaced to be joined smoothly")
            .remedy("try the ruled mode")
    };
    let fitted = |strips: &[Strip], sections: std::ops::Range<usize>| {
        let feet = strips.iter().flat_map(|strip| &strip.feet[sections.clone()]).flatten();
        feet.filter(|foot| foot.target.known).map(|foot| foot.distance).fold(0.0, f64::max)
    };
    let shares = match mode {
        LoftMode::Ruled => &[0.0, 1.0][..],
        LoftMode::Blend(shares) => shares,
        LoftMode::Smooth => {
            // The surface cannot pass smoothly through a point, so it starts afresh there.
            let stops: Vec<_> =
                (0..count).filter(|i| [0, count - 1].contains(i) || stack.is_point(*i)).collect();
            let (mut sheets, mut deviation) = (Vec::new(), 0.0_f64);
            for sections in stops.windows(2).map(|ends| ends[0]..ends[1] + 1) {
                let skin =
                    skin::smooth(strips, sections.clone(), stack.ring, tolerance).ok_or_else(unsolvable)?;
                deviation = deviation.max(skin.deviation.unwrap_or_else(|| fitted(strips, sections)));
                sheets.extend(skin.sheets);
            }
            return Ok((sheets, deviation));
        }
    };
    let usable = matches!(shares, [0.0, .., 1.0]) && shares.len() <= limits::MAX_DEGREE + 1;
    let sheets =
        usable.then(|| blend::blend(strips, stack.ring, shares, |from, to| stack.axis(from, to))).flatten();
    let cause =
        format!("a blend must be 2 to {} numbers that start with 0 and end with 1", limits::MAX_DEGREE + 1);
    Ok((
        sheets.ok_or_else(|| Diagnostic::error(cause).remedy("0,0,1,1 is the cubic step"))?,
        fitted(strips, 0..count),
    ))
}

/// The pieces of one section that have a length.
fn section(strips: &[Strip], index: usize, size: f64) -> Vec<Piece> {
    strips
        .iter()
        .flat_map(|strip| strip.pieces(index))
        .filter(|piece| piece.curve.reach() > SPECK * size)
        .collect()
}

/// False for the base of a trailing edge that is sharp all along.
fn has_area(sheet: &Surface) -> bool {
    let wide = |patch: &Patch| {
        [0.0, 0.5, 1.0].into_iter().any(|v| patch.along_u(v).reach() > SPECK * patch.bounds().diagonal())
    };
    sheet.patches.iter().any(wide)
}
