//! The exact shape of each curve entity, in the coordinates of its block.

use std::f64::consts::{SQRT_2, TAU};

use fairline_model::arc::EllipticArc;
use fairline_model::glam::DMat3;
use fairline_model::limits::MAX_EXPANSION;
use fairline_model::{Chain, Diagnostic, DiagnosticKind, Point, Result, Segment, Vector};

use super::spline;
use super::tally::Tally;
use crate::groups::Record;
use crate::names::decoded;
use crate::ocs::axes_of;

pub(super) const CLOSED: i64 = 1;
const POLYLINE_3D: i64 = 8;
const POLYLINE_MESH: i64 = 16 | 64;
/// A vertex of the frame that a spline-fit polyline was made from. It is not drawn.
const FRAME_VERTEX: i64 = 16;
/// A sweep this near a whole turn is one: exporters write 2 pi to as few as six digits.
const WHOLE_TURN: f64 = 1e-5;
/// With a smaller bulge the arc's weight would round to 1; it leaves its chord by 5e-9 of its length.
const MIN_BULGE: f64 = 1e-8;
/// The bulge of a quarter turn, with room for rounding.
const QUARTER_BULGE: f64 = SQRT_2 - 1.0 + 1e-6;

#[derive(Clone, Copy, Default)]
pub(super) struct Vertex {
    point: Point,
    /// The tangent of a quarter of the next segment's sweep; positive turns left.
    bulge: f64,
    wide: bool,
    drawn: bool,
}

impl Vertex {
    pub fn of(record: &Record) -> Result<Self> {
        Ok(Self {
            point: record.point_or(10, Point::ZERO)?,
            bulge: record.number_or(42, 0.0)?,
            wide: has_width(record)?,
            drawn: record.integer(70)? & FRAME_VERTEX == 0,
        })
    }
}

/// The curve that `record` draws; `vertices` are those of a POLYLINE. If there is none, `tally` is told.
pub(super) fn read(record: &Record, vertices: &[Vertex], tally: &mut Tally) -> Result<Option<Chain>> {
    let kind = record.kind();
    let mut chain = match kind {
        "LINE" => Chain::polyline(&[record.point(10)?, record.point(11)?], false),
        "ARC" | "CIRCLE" => arc(record)?,
        "ELLIPSE" => ellipse(record)?,
        "LWPOLYLINE" => light_polyline(record, tally)?,
        "POLYLINE" if record.integer(70)? & POLYLINE_MESH == 0 => polyline(record, vertices)?,
        "SPLINE" => spline::read(record, tally)?,
        _ => {
            tally.skip(&decoded(if kind == "POLYLINE" { "mesh" } else { kind }, None), 1);
            return Ok(None);
        }
    };
    let real: Vec<_> = chain.segments.iter().map(|segment| segment.reach() > 0.0).collect();
    keep(&mut chain.segments, &real);
    chain.spans.iter_mut().for_each(|spans| keep(spans, &real));
    if chain.segments.is_empty() {
        tally.skip(&format!("{kind} of no length"), 1);
        return Ok(None);
    }
    if kind.ends_with("POLYLINE") && (has_width(record)? || vertices.iter().any(|vertex| vertex.wide)) {
        chain.locked = Some("a SPLINE cannot have a polyline's width".into());
    } else if record.number_or(39, 0.0)? != 0.0 {
        chain.locked = Some("a SPLINE cannot have a thickness".into());
    }
    Ok(Some(chain))
}

/// Compares the count in group `code` with what was `found`. Nothing is ever allocated from such a count.
pub(super) fn check_count(record: &Record, code: i32, found: usize, tally: &mut Tally) -> Result<()> {
    let declared = usize::try_from(record.integer(code)?).unwrap_or_default();
    if declared > found.max(MAX_EXPANSION) {
        return Err(Diagnostic::limit(format!(
            "group {code} declares {declared} values, and there are {found}"
        )));
    }
    if declared != found && declared > 0 {
        let cause = format!("the count in group {code} is wrong; the values that are there were read");
        tally.doubt(record.blame(Diagnostic::warning(DiagnosticKind::Assumed, cause)));
    }
    Ok(())
}

fn keep<T>(items: &mut Vec<T>, wanted: &[bool]) {
    let mut wanted = wanted.iter();
    items.retain(|_| wanted.next() == Some(&true));
    // Most entities are one segment, and a drawing may have millions.
    items.shrink_to_fit();
}

fn has_width(record: &Record) -> Result<bool> {
    let mut widths = record.own().filter(|group| matches!(group.code, 40 | 41 | 43));
    widths.try_fold(false, |wide, group| Ok(wide || group.number()? != 0.0))
}

fn arc(record: &Record) -> Result<Chain> {
    let (axes, radius) = (axes_of(record)?, record.required(40)?.abs());
    let (start, end) = match record.kind() {
        "ARC" => (record.required(50)?.to_radians(), record.required(51)?.to_radians()),
        _ => (0.0, TAU),
    };
    Ok(conic(axes * record.point(10)?, radius * axes.x_axis, radius * axes.y_axis, start, end))
}

/// Unlike an arc, an ellipse is given in the block's coordinates; its normal only says which way it turns.
fn ellipse(record: &Record) -> Result<Chain> {
    let (major, ratio) = (record.point(11)?, record.required(40)?);
    let minor = axes_of(record)?.z_axis.cross(major).normalize_or_zero() * major.length() * ratio;
    let (start, end) = (record.number_or(41, 0.0)?, record.number_or(42, TAU)?);
    Ok(conic(record.point(10)?, major, minor, start, if start == end { start + TAU } else { end }))
}

/// Anticlockwise from the angle `start` to `end`.
fn conic(centre: Point, x: Vector, y: Vector, start: f64, end: f64) -> Chain {
    let whole = ((end - start).abs() - TAU).abs() <= WHOLE_TURN;
    let sweep = if whole { TAU } else { (end - start).rem_euclid(TAU) };
    let segments =
        if sweep > 0.0 { EllipticArc::new(centre, x, y, start, sweep).segments() } else { Vec::new() };
    Chain::new(segments, whole)
}

fn light_polyline(record: &Record, tally: &mut Tally) -> Result<Chain> {
    let elevation = record.number_or(38, 0.0)?;
    let flat = |point: Point| Vertex { point: point.with_z(elevation), ..Vertex::default() };
    let mut vertices: Vec<_> = record.points(10)?.into_iter().map(flat).collect();
    check_count(record, 90, vertices.len(), tally)?;
    let mut seen = 0;
    for group in record.own() {
        match group.code {
            10 => seen += 1,
            42 if seen > 0 => vertices[seen - 1].bulge = group.number()?,
            _ => {}
        }
    }
    Ok(through(&vertices, axes_of(record)?, record.integer(70)? & CLOSED != 0))
}

fn polyline(record: &Record, vertices: &[Vertex]) -> Result<Chain> {
    let flags = record.integer(70)?;
    let mut drawn: Vec<_> = vertices.iter().filter(|vertex| vertex.drawn).copied().collect();
    if flags & POLYLINE_3D != 0 {
        let points: Vec<_> = drawn.iter().map(|vertex| vertex.point).collect();
        return Ok(Chain::polyline(&points, flags & CLOSED != 0));
    }
    // The elevation belongs in the header, but some exporters give it only in the vertices.
    let stated = record.number_or(30, record.number_or(38, 0.0)?)?;
    let elevation = drawn.first().filter(|_| stated == 0.0).map_or(stated, |vertex| vertex.point.z);
    drawn.iter_mut().for_each(|vertex| vertex.point.z = elevation);
    Ok(through(&drawn, axes_of(record)?, flags & CLOSED != 0))
}

fn through(vertices: &[Vertex], axes: DMat3, closed: bool) -> Chain {
    let mut segments = Vec::with_capacity(vertices.len());
    let ends = vertices.iter().skip(1).chain(vertices.first().filter(|_| closed));
    for (from, to) in vertices.iter().zip(ends) {
        push_bulge(&mut segments, axes * from.point, axes * to.point, from.bulge, axes.z_axis);
    }
    Chain::new(segments, closed)
}

/// Built from the chord, since the centre of a flat arc is too far away to be exact. Recurses twice at most.
fn push_bulge(segments: &mut Vec<Segment>, start: Point, end: Point, bulge: f64, normal: Vector) {
    let (middle, side) = (start.midpoint(end), (end - start).cross(normal) / 2.0);
    if bulge.abs() < MIN_BULGE {
        segments.push(Segment::line(start, end));
    } else if bulge.abs() > QUARTER_BULGE {
        let (top, half) = (middle + bulge * side, bulge / (1.0 + bulge.hypot(1.0)));
        push_bulge(segments, start, top, half, normal);
        push_bulge(segments, top, end, half, normal);
    } else {
        let square = bulge * bulge;
        let apex = middle + side * (2.0 * bulge / (1.0 - square));
        segments
            .extend(Segment::new(&[start, apex, end], Some(&[1.0, (1.0 - square) / (1.0 + square), 1.0])));
    }
}
