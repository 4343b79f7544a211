//! `transform`: scale, rotate, move, and change units.

use fairline_model::glam::DMat3;
use fairline_model::{
    Arguments, Diagnostic, DiagnosticKind, Document, Meta, Parameter, ParameterKind, Result, Transform,
    Units, Vector,
};

use crate::{Context, Stage, StageInfo};

const PARAMETERS: [Parameter; 6] = [
    Parameter::new(
        "scale",
        ParameterKind::Text("S|X,Y[,Z]"),
        "Multiply the coordinates; a negative factor mirrors",
    ),
    Parameter::new("rotate", ParameterKind::Number, "Turn anticlockwise by this many degrees"),
    Parameter::new("axis", ParameterKind::Text("x|y|z|X,Y,Z"), "The axis to turn about").or("z"),
    Parameter::new(
        "about",
        ParameterKind::Text("X,Y[,Z]"),
        "The point that scaling and turning leave in place",
    )
    .or("0,0"),
    Parameter::new("move", ParameterKind::Text("X,Y[,Z]"), "Add this to the coordinates"),
    Parameter::new("units", ParameterKind::Text("UNIT"), "Convert to these units, keeping the true size"),
];

pub(super) struct Transformation;

impl Stage for Transformation {
    fn info(&self) -> StageInfo {
        StageInfo::new("transform", "Scale, then rotate, then move, then change units", &PARAMETERS).bounded()
    }

    fn validate(&self, arguments: &Arguments) -> Result<()> {
        if ["scale", "rotate", "move", "units"].iter().all(|name| arguments.text(name).is_none()) {
            return Err(Diagnostic::error("there is nothing to do")
                .remedy("give `scale`, `rotate`, `move` or `units`"));
        }
        map(arguments).and(units(arguments)).map(drop)
    }

    fn run(&self, document: &mut Document, context: &mut Context) -> Result<()> {
        let mut map = map(context.arguments())?;
        let chosen = Chosen::of(document, context);
        let mut patchable = chosen.can_be_patched(document);
        if let Some(units) = units(context.arguments())? {
            if !chosen.is_everything() {
                return Err(Diagnostic::error("units cannot change for only a part of a file")
                    .within("stage `transform`"));
            }
            let factor = document.units.unwrap_or(Units::MM).millimetres() / units.millimetres();
            map = Transform::from_scale(Vector::splat(factor)) * map;
            patchable &= document.units == Some(units);
            document.units = Some(units);
        }
        if !patchable && document.source.take().is_some() {
            document.chains.iter_mut().for_each(|chain| chain.instance = None);
            if context.settings.patches {
                let cause =
                    "the output is built anew, and holds only the input's curves, points and surfaces";
                context.log(Diagnostic::warning(DiagnosticKind::Lost, cause).within("stage `transform`"));
            }
        }
        let extent = document.bounds().extent();
        chosen.apply(document, &map);
        if document.bounds().diagonal() > fairline_model::limits::MAX_COORDINATE {
            return Err(Diagnostic::limit("the coordinates would grow too large").within("stage `transform`"));
        }
        context.summary.changed = chosen.count();
        if chosen.is_everything() {
            move_cells(document, &map);
            let columns = [map.matrix3.x_axis, map.matrix3.y_axis, map.matrix3.z_axis];
            let used = if extent.z == 0.0 { &columns[..2] } else { &columns };
            context.rescaled = Some(used.iter().map(|column| column.length()).fold(0.0, f64::max));
        }
        // Moving a drawing is no deviation, so what it is measured against moves with it.
        if let Some(original) = context.original.take() {
            Chosen::of(original, context).apply(original, &map);
        }
        Ok(())
    }
}

/// Whether each chain, point set and surface is to move.
struct Chosen([Vec<bool>; 3]);

impl Chosen {
    fn of(document: &Document, context: &Context) -> Self {
        let chosen = |(index, meta): (usize, &Meta)| context.selects(document, index, meta);
        Self([
            document.chains.iter().map(|chain| &chain.meta).enumerate().map(chosen).collect(),
            document.point_sets.iter().map(|set| &set.meta).enumerate().map(chosen).collect(),
            document.surfaces.iter().map(|surface| &surface.meta).enumerate().map(chosen).collect(),
        ])
    }

    fn count(&self) -> usize {
        self.0.iter().flatten().filter(|chosen| **chosen).count()
    }

    fn is_everything(&self) -> bool {
        self.0.iter().flatten().all(|chosen| *chosen)
    }

    /// A writer can replace a free curve in its source, but cannot move a placement or a surface there.
    fn can_be_patched(&self, document: &Document) -> bool {
        let [chains, _, surfaces] = &self.0;
        let mut moved = document.chains.iter().zip(chains).filter(|(_, chosen)| **chosen);
        !surfaces.contains(&true)
            && moved.all(|(chain, _)| chain.instance.is_none() && chain.locked.is_none())
    }

    fn apply(&self, document: &mut Document, map: &Transform) {
        fn replace<T>(items: &mut [T], chosen: &[bool], moved: impl Fn(&T) -> T) {
            items
                .iter_mut()
                .zip(chosen)
                .filter(|(_, chosen)| **chosen)
                .for_each(|(item, _)| *item = moved(item));
        }
        let [chains, sets, surfaces] = &self.0;
        replace(&mut document.chains, chains, |chain| chain.transformed(map));
        replace(&mut document.point_sets, sets, |set| set.transformed(map));
        replace(&mut document.surfaces, surfaces, |surface| surface.transformed(map));
    }
}

/// Keeps accents on their letters, and gives each glyph the room that it now needs.
fn move_cells(document: &mut Document, map: &Transform) {
    for cell in document.groups.iter_mut().filter_map(|group| group.cell.as_mut()) {
        cell.frame =
            fairline_model::Bounds::of([cell.frame.min, cell.frame.max].map(|p| map.transform_point3(p)));
        cell.components.iter_mut().for_each(|(_, placement)| *placement = *map * *placement * map.inverse());
    }
}

fn units(arguments: &Arguments) -> Result<Option<Units>> {
    arguments.text("units").map(str::parse).transpose()
}

fn map(arguments: &Arguments) -> Result<Transform> {
    let uniform = arguments.get::<f64>("scale").filter(|factor| factor.is_finite()).map(Vector::splat);
    let scale = uniform.map_or_else(|| vector(arguments, "scale", 1.0), Ok)?;
    if scale.abs().min_element() == 0.0 {
        return Err(
            Diagnostic::error("`scale` cannot be 0").remedy("to flatten a space curve, write it with --view")
        );
    }
    let axis = match arguments.text("axis") {
        Some("x") => Vector::X,
        Some("y") => Vector::Y,
        Some("z") => Vector::Z,
        _ => vector(arguments, "axis", 0.0)?
            .try_normalize()
            .ok_or_else(|| Diagnostic::error("`axis` has no direction"))?,
    };
    let matrix = rotation(axis, arguments.get("rotate").unwrap_or(0.0)) * DMat3::from_diagonal(scale);
    let about = vector(arguments, "about", 0.0)?;
    Ok(Transform::from_mat3_translation(matrix, about - matrix * about + vector(arguments, "move", 0.0)?))
}

/// Quarter turns about an axis come out exact, so that a flat drawing lands in a coordinate plane.
fn rotation(axis: Vector, degrees: f64) -> DMat3 {
    let matrix = DMat3::from_axis_angle(axis, degrees.to_radians());
    let exact = degrees % 90.0 == 0.0 && axis.abs().max_element() == 1.0;
    if exact { DMat3::from_cols_array(&matrix.to_cols_array().map(f64::round)) } else { matrix }
}

/// `X,Y` or `X,Y,Z`; what is not given is `rest`.
fn vector(arguments: &Arguments, name: &str, rest: f64) -> Result<Vector> {
    let Some(text) = arguments.text(name) else { return Ok(Vector::splat(rest)) };
    let number = |item: &str| item.trim().parse().ok().filter(|value: &f64| value.is_finite());
    match text.split(',').map(number).collect::<Option<Vec<_>>>().as_deref() {
        Some(&[x, y]) => Ok(Vector::new(x, y, rest)),
        Some(&[x, y, z]) => Ok(Vector::new(x, y, z)),
        _ => Err(Diagnostic::error(format!("`{name}` cannot be `{text}`")).remedy("give X,Y or X,Y,Z")),
    }
}
