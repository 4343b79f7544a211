//! The layout of each entity type.

use crate::parameters::{Cursor, Fault};
use crate::{Array, Entity, Entry, File, Id, Record, Use};

type Result<T> = std::result::Result<T, Fault>;

/// Whether [`decode`] knows the layout of this type and form.
pub(crate) fn is_known(entry: &Entry) -> bool {
    matches!(
        (entry.kind, entry.form),
        (100 | 102 | 104 | 106 | 110 | 112 | 114 | 124 | 126 | 128 | 308 | 408 | 412 | 414, _)
            | (402, 1 | 7 | 14 | 15)
            | (406, 1 | 3 | 15)
    ) || builds(entry.kind)
}

fn builds(kind: u32) -> bool {
    matches!(
        kind,
        108 | 118 | 120 | 122 | 125 | 130 | 140..=144 | 162 | 164 | 186 | 230 | 320 | 504 | 508 | 510 | 514
    )
}

pub(crate) fn decode(file: &File, entry: &Entry, c: &mut Cursor) -> Result<Record> {
    let kind = c.integer()?;
    if kind.unsigned_abs() != entry.kind {
        return Err(format!("the directory points here, to parameters of type {kind}"));
    }
    if builds(entry.kind) {
        return Ok(Record::bare(Entity::Builds(uses(file, entry.kind, c)?)));
    }
    let entity = match (entry.kind, entry.form) {
        (100, _) => Entity::Arc { z: c.real()?, centre: c.reals()?, start: c.reals()?, end: c.reals()? },
        (102, _) => Entity::Composite(pointers(file, c)?),
        (104, _) => {
            Entity::Conic { coefficients: c.reals()?, z: c.real()?, start: c.reals()?, end: c.reals()? }
        }
        (106, _) => points(c)?,
        (110, _) => Entity::Line { start: c.reals()?, end: c.reals()? },
        (112, _) => spline(c)?,
        (114, _) => spline_surface(c)?,
        (124, _) => Entity::Transform(c.reals()?),
        (126, _) => bspline(file, c)?,
        (128, _) => bspline_surface(c)?,
        (308, _) => Entity::Subfigure { depth: c.integer()?, name: c.string()?, members: pointers(file, c)? },
        (402, _) => Entity::Group(pointers(file, c)?),
        (406, form) => property(form, c)?,
        (408, _) => {
            Entity::Instance { definition: required(file, c)?, shift: c.reals()?, scale: c.real_or(1.0)? }
        }
        (412 | 414, _) => array(file, entry.kind, c)?,
        _ => Entity::Other,
    };
    // Exporters leave all manner of things here, and none of it is geometry.
    let [associativities, properties] = trailing(file, &mut c.clone()).unwrap_or_default();
    Ok(Record { entity, associativities, properties })
}

impl Record {
    pub(crate) fn bare(entity: Entity) -> Self {
        Self { entity, associativities: Vec::new(), properties: Vec::new() }
    }
}

fn pointer(file: &File, c: &mut Cursor) -> Result<Option<Id>> {
    match c.integer()? {
        0 => Ok(None),
        pointer => {
            file.id(pointer).map(Some).ok_or_else(|| format!("{pointer} points to no directory entry"))
        }
    }
}

fn required(file: &File, c: &mut Cursor) -> Result<Id> {
    pointer(file, c)?.ok_or_else(|| "the pointer to what it places is 0".into())
}

fn pointers(file: &File, c: &mut Cursor) -> Result<Vec<Id>> {
    let count = c.count()?;
    Ok(c.list(count, "pointers", |c| pointer(file, c))?.into_iter().flatten().collect())
}

fn trailing(file: &File, c: &mut Cursor) -> Result<[Vec<Id>; 2]> {
    let mut list = || {
        let count = c.count()?;
        let found = c.list(count, "pointers", |c| Ok(file.id(c.integer()?)))?;
        Ok::<_, Fault>(found.into_iter().flatten().collect())
    };
    Ok([list()?, list()?])
}

fn points(c: &mut Cursor) -> Result<Entity> {
    let (layout, count) = (c.integer()?, c.count()?);
    Ok(Entity::Points(match layout {
        1 => {
            let z = c.real()?;
            c.list(count, "points", |c| Ok([c.real()?, c.real()?, z]))?
        }
        2 => c.list(count, "points", Cursor::reals)?,
        3 => c.list(count, "points", |c| c.reals().map(|[x, y, z, _, _, _]| [x, y, z]))?,
        _ => return Err(format!("the interpretation flag is {layout}, and must be 1, 2 or 3")),
    }))
}

fn spline(c: &mut Cursor) -> Result<Entity> {
    c.skip(3)?;
    let count = c.count()?;
    let breaks = c.list(count + 1, "breakpoints", Cursor::real)?;
    let segments = c.list(count, "segments", Cursor::reals)?;
    c.skip(12)?;
    Ok(Entity::Spline { breaks, segments })
}

fn spline_surface(c: &mut Cursor) -> Result<Entity> {
    c.skip(2)?;
    let (m, n) = (c.count()?, c.count()?);
    let breaks = [c.list(m + 1, "breakpoints", Cursor::real)?, c.list(n + 1, "breakpoints", Cursor::real)?];
    // A block of filler follows each row of patches, and a row of filler ends the record.
    let row = |c: &mut Cursor| {
        let row = c.list(n, "patches", Cursor::reals)?;
        c.skip(48).map(|()| row)
    };
    let patches = c.list(m, "rows of patches", row)?.concat();
    c.skip(48 * (n + 1))?;
    Ok(Entity::SplineSurface { breaks, patches })
}

fn range(c: &mut Cursor) -> Result<Option<[f64; 2]>> {
    let range = [c.real()?, c.real_or(f64::NAN)?];
    Ok((!range[1].is_nan()).then_some(range))
}

fn bspline(file: &File, c: &mut Cursor) -> Result<Entity> {
    let (count, degree) = (c.count()? + 1, c.count()?);
    c.skip(4)?;
    let entity = Entity::BSpline {
        degree,
        knots: c.list(count.saturating_add(degree + 1), "knots", Cursor::real)?,
        weights: c.list(count, "weights", Cursor::real)?,
        points: c.list(count, "control points", Cursor::reals)?,
        range: range(c)?,
    };
    // The normal may be left out. No unit vector reads as a complete list of pointers.
    let mut ahead = c.clone();
    let lists = trailing(file, &mut ahead).map(|lists| lists[0].len() + lists[1].len());
    if !(ahead.ended && lists.is_ok_and(|count| count > 0 && ahead.taken - c.taken == count + 2)) {
        c.skip(3)?;
    }
    Ok(entity)
}

fn bspline_surface(c: &mut Cursor) -> Result<Entity> {
    let (counts, degrees) = ([c.count()? + 1, c.count()? + 1], [c.count()?, c.count()?]);
    c.skip(5)?;
    let mut knots =
        |axis: usize| c.list(counts[axis].saturating_add(degrees[axis] + 1), "knots", Cursor::real);
    let count = counts[0].saturating_mul(counts[1]);
    Ok(Entity::BSplineSurface {
        degrees,
        knots: [knots(0)?, knots(1)?],
        weights: c.list(count, "weights", Cursor::real)?,
        points: c.list(count, "control points", Cursor::reals)?,
        ranges: [range(c)?, range(c)?],
    })
}

fn property(form: i32, c: &mut Cursor) -> Result<Entity> {
    let count = c.count()?;
    Ok(match form {
        1 => Entity::Levels(c.list(count, "levels", Cursor::integer)?),
        3 => Entity::LevelName { level: c.integer()?, name: c.string()? },
        _ => Entity::Name(c.string()?),
    })
}

fn array(file: &File, kind: u32, c: &mut Cursor) -> Result<Entity> {
    let base = required(file, c)?;
    let (origin, layout) = if kind == 412 {
        let (scale, origin) = (c.real_or(1.0)?, c.reals()?);
        (origin, Array::Grid { scale, counts: [c.count()?, c.count()?], steps: c.reals()?, angle: c.real()? })
    } else {
        let (count, origin) = (c.count()?, c.reals()?);
        (origin, Array::Circle { count, radius: c.real()?, start: c.real()?, step: c.real()? })
    };
    let (count, omits_listed) = (c.count()?, c.integer()? != 0);
    Ok(Entity::Array {
        base,
        origin,
        layout,
        listed: c.list(count, "positions", Cursor::count)?,
        omits_listed,
    })
}

fn uses(file: &File, kind: u32, c: &mut Cursor) -> Result<Vec<Use>> {
    // One letter a field: `m` points into model space and `p` into (u, v) space, `n` is the length of a list
    // that follows the head, `s` a string and `-` anything else. The items of a list may hold a list too.
    let layout: &[&str] = match kind {
        108 | 140 => &["----m"],
        118 | 120 => &["mm"],
        125 => &["-----m"],
        130 => &["m-p"],
        141 => &["--mn", "m-n", "p"],
        142 => &["-mpm"],
        143 => &["-mn", "m"],
        144 => &["m-nm", "m"],
        186 => &["m-n", "m-"],
        230 => &["m------n", "m"],
        320 => &["-sn", "m"],
        504 => &["n", "m----"],
        508 => &["n", "-m--n", "-p"],
        510 => &["mn-", "m"],
        514 => &["n", "m-"],
        _ => &["m"],
    };
    let mut found = Vec::new();
    read_uses(file, layout, c, &mut found)?;
    Ok(found)
}

fn read_uses(file: &File, layout: &[&str], c: &mut Cursor, found: &mut Vec<Use>) -> Result<()> {
    let mut count = 0;
    for letter in layout[0].chars() {
        match letter {
            'm' | 'p' => found.extend(pointer(file, c)?.map(|id| Use { id, parametric: letter == 'p' })),
            'n' => count = c.count()?,
            's' => drop(c.string()?),
            _ => c.skip(1)?,
        }
    }
    c.list(count, "items", |c| read_uses(file, &layout[1..], c, found)).map(drop)
}
