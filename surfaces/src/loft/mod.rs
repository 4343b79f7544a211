//! Surfaces through a stack of sections.
//!
//! The sections are made to end alike (`ends`) and to run the same way (`stack`). Each gets a parameter of its
//! own (`pace`), and these are made one by pairing corners and noses (`matching`, `steady`). Between corners,
//! all are fitted on the same knots (`fit`, `knots`), and the rows of control points are joined across the
//! stack (`skin`, `blend`).
//!
//! Weak spot: neighbouring sections with no corners that are twisted against each other by more than a right
//! angle are matched the short way round.

mod basis;
mod blend;
mod drawn;
mod ends;
mod fit;
mod fitted;
mod guide;
mod knots;
mod matching;
mod outline;
mod pace;
mod section;
mod skin;
mod spline;
mod stack;
mod stations;
mod steady;
mod strip;
mod swing;
mod trailing;

use std::ops::Range;

use fairline_model::measure::CORNER_ANGLE;
use fairline_model::{Chain, Diagnostic, Document, Log, PointSet, Result, Surface, Tolerance, Units, limits};
pub use section::Section;
use stack::Stack;
use strip::{Strip, with_area};

use crate::ring::Ring;
use crate::runs::{Piece, SPECK, reversed};
use crate::{cap, named};

/// From this many sections on, it pays to leave part of the tolerance for dropping knots across the stack.
const MANY_SECTIONS: usize = 8;
/// The share of the tolerance that the sections' own curves then aim for.
const SECTIONS_SHARE: f64 = 0.8;
/// A tolerance under this share of a section's size, or of its distance from the origin, is lost in rounding.
const LEAST_TOLERANCE: f64 = 1e-11;
/// A mesh is no finer than this share of the largest section's tolerance, however small another section is.
const LEAST_MESH_SHARE: f64 = 0.1;
/// Sections cross over if the ruled surface keeps less than this share of their area, as a turn of 135 degrees does.
const LEAST_WAIST: f64 = 0.15;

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
    /// The sheets, facing outwards. Its default tolerance is the least of the sections', but no less than a
    /// tenth of the largest.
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
    (1..stack.sections.len()).try_for_each(|index| check_twist(&stack, &strips, index))?;
    let finite = || stack.curves.iter().map(|index| tolerances[*index]);
    let tolerance =
        finite().fold(f64::INFINITY, f64::min).max(LEAST_MESH_SHARE * finite().fold(0.0, f64::max));
    let (sides, base) = (strips.len(), options.cap && !closed);
    let (sheets, deviation) = match &options.mode {
        LoftMode::Smooth => smooth(&stack, &mut strips, base, tolerance)?,
        LoftMode::Ruled => blended(&stack, &mut strips, base, &[0.0, 1.0])?,
        LoftMode::Blend(shares) => blended(&stack, &mut strips, base, shares)?,
    };
    let mut document = Document::default();
    (document.units, document.default_tolerance) = (options.units, Some(Tolerance::Absolute(tolerance)));
    document.surfaces = named(sheets.into_iter().flat_map(with_area).collect(), "side");
    let ends = [(0, "start cap"), (stack.sections.len() - 1, "end cap")];
    let is_open = |index: usize| !(stack.ring || stack.is_point(index) || stack.rings[index].is_straight());
    for (index, name) in ends.into_iter().filter(|(index, _)| options.cap && is_open(*index)) {
        let outline = section(&strips, index, stack.rings[index].size());
        let outline = if index == 0 { reversed(&outline) } else { outline };
        let caps = cap::fill(&outline, &[], tolerances[index])
            .map_err(|why| stack.sections[index].blame(index, why))?;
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

/// Refuses a loop whose points lie on the other side from their partners in the section before.
fn check_twist(stack: &Stack, strips: &[Strip], index: usize) -> Result<()> {
    let [before, own] = [index - 1, index].map(|section| Strip::row(strips, section));
    let waist = Ring::new(before.iter().zip(&own).map(|(a, b)| a.midpoint(*b)).collect()).area;
    let [a, b] = [index - 1, index].map(|section| &stack.rings[section]);
    let least = LEAST_WAIST * a.area.length().min(b.area.length());
    if a.is_loop() && b.is_loop() && waist.dot((a.area + b.area).normalize()) < least {
        let cause =
            format!("it is turned so far against {} that the surface would pinch", stack.name(index - 1));
        let remedy = "turn it so that its ends and corners face the same way, or add a section between them";
        return Err(stack.refuse(index, cause).remedy(remedy));
    }
    Ok(())
}

/// The largest distance from a known point of some `sections` to its row.
fn fit_deviation(strips: &[Strip], sections: Range<usize>) -> f64 {
    let feet = strips.iter().flat_map(|strip| &strip.feet[sections.clone()]).flatten();
    feet.filter(|foot| foot.target.known).map(|foot| foot.distance).fold(0.0, f64::max)
}

/// The sheets of the smooth mode, and their deviation. If `base`, a strip across the gap is added.
fn smooth(stack: &Stack, strips: &mut Vec<Strip>, base: bool, tolerance: f64) -> Result<(Vec<Surface>, f64)> {
    let count = stack.sections.len();
    // The surface cannot pass smoothly through a point, so it starts afresh there.
    let stops: Vec<_> = (0..count).filter(|i| [0, count - 1].contains(i) || stack.is_point(*i)).collect();
    let (mut sheets, mut deviation) = (Vec::new(), 0.0_f64);
    for sections in stops.windows(2).map(|ends| ends[0]..ends[1] + 1) {
        let skin = skin::smooth(stack, strips, sections.clone(), base, tolerance).ok_or_else(|| {
            Diagnostic::error("the sections are too unevenly spaced to be joined smoothly")
                .remedy("try the ruled mode")
        })?;
        deviation = deviation.max(skin.deviation.unwrap_or_else(|| fit_deviation(strips, sections)));
        sheets.extend(skin.sheets);
    }
    if base {
        strips.push(Strip::base(strips));
    }
    Ok((sheets, deviation))
}

/// The same for the blend with the ordinates `shares`.
fn blended(
    stack: &Stack,
    strips: &mut Vec<Strip>,
    base: bool,
    shares: &[f64],
) -> Result<(Vec<Surface>, f64)> {
    if base {
        strips.push(Strip::base(strips));
    }
    let most = limits::MAX_DEGREE + 1;
    let usable = matches!(shares, [0.0, .., 1.0]) && shares.len() <= most;
    let sheets = usable.then(|| blend::blend(strips, stack.ring, shares, |from, to| stack.axis(from, to)));
    let sheets = sheets.flatten().ok_or_else(|| {
        Diagnostic::error(format!("a blend must be 2 to {most} numbers that start with 0 and end with 1"))
            .remedy("0,0,1,1 is the cubic step")
    })?;
    Ok((sheets, fit_deviation(strips, 0..stack.sections.len())))
}

/// The pieces of one section that have a length.
fn section(strips: &[Strip], index: usize, size: f64) -> Vec<Piece> {
    strips
        .iter()
        .flat_map(|strip| strip.pieces(index))
        .filter(|piece| piece.curve.reach() > SPECK * size)
        .collect()
}
