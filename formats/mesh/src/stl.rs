//! STL, binary or as text.

use std::fmt::Write;

use fairline_model::{
    Arguments, Diagnostic, DiagnosticKind, Document, Format, FormatInfo, Input, Log, Output, Parameter,
    ParameterKind, Point, Recognition, Result, Vector, WriteOptions,
};

use crate::mesh::Mesh;

const ASCII: Parameter =
    Parameter::new("ascii", ParameterKind::Flag, "Write STL as text, with all digits, instead of binary");
const HEADER_BYTES: usize = 80;
/// The share of the tolerance that the mesh leaves for rounding.
const ROUNDING_SHARE: f64 = 0.05;

pub(crate) struct Stl;

impl Format for Stl {
    fn info(&self) -> FormatInfo {
        let mut info = crate::write_only("stl", "STL: surfaces as a watertight mesh", &["stl"]);
        info.write_parameters = &[ASCII];
        info
    }

    fn recognise(&self, _: &Input) -> Recognition {
        Recognition::No
    }

    fn read(&self, _: &Input, _: &Arguments, _: &mut Log) -> Result<Document> {
        Err(crate::unreadable())
    }

    fn write(&self, document: &Document, options: &WriteOptions, log: &mut Log) -> Result<Output> {
        if document.surfaces.is_empty() {
            return Err(Diagnostic::error("STL holds only surfaces, and there are none")
                .remedy("make one from the curves with `fairline loft` or `fairline sweep`"));
        }
        let curves = document.chains.len() + document.point_sets.len();
        if curves > 0 {
            let cause = format!("STL holds only surfaces; curves left out: {curves}");
            log.push(Diagnostic::warning(DiagnosticKind::Lost, cause));
        }
        let mesh = Mesh::of(document, options.tolerance, log)?;
        let title = document.units.map_or("fairline".into(), |units| format!("fairline units={units}"));
        if options.arguments.flag(ASCII.name) {
            return Ok(Output::new(text(&title, &mesh).into_bytes()));
        }
        let rounding = mesh.points.iter().map(|p| p.distance(single(*p))).fold(0.0, f64::max);
        if rounding > ROUNDING_SHARE * mesh.tolerance {
            let cause = format!("binary STL keeps seven digits, which moves points by up to {rounding:.1e}");
            let remedy = "move the part nearer to the origin, or write OBJ or use --ascii";
            log.push(Diagnostic::warning(DiagnosticKind::Lost, cause).remedy(remedy));
        }
        Ok(Output::new(binary(&title, &mesh)))
    }
}

fn single(point: Point) -> Point {
    point.as_vec3().as_dvec3()
}

/// The normal and corners of each triangle that rounding leaves three corners. The neighbours of one that
/// collapses meet each other, so the mesh stays closed.
fn facets(mesh: &Mesh, round: fn(Point) -> Point) -> impl Iterator<Item = [Vector; 4]> {
    mesh.sheets.iter().flatten().filter_map(move |triangle| {
        // Adding zero turns -0 into 0, for readers that match vertices by their bytes.
        let [a, b, c] = triangle.map(|vertex| round(mesh.points[vertex]) + 0.0);
        (a != b && b != c && c != a).then(|| [(b - a).cross(c - a).normalize_or_zero(), a, b, c])
    })
}

fn binary(title: &str, mesh: &Mesh) -> Vec<u8> {
    let mut bytes = title.as_bytes().to_vec();
    bytes.resize(HEADER_BYTES, b' ');
    bytes.extend([0; 4]);
    let mut count = 0_u32;
    for facet in facets(mesh, single) {
        facet.iter().flat_map(|v| v.as_vec3().to_array()).for_each(|x| bytes.extend(x.to_le_bytes()));
        bytes.extend([0; 2]);
        count += 1;
    }
    bytes[HEADER_BYTES..][..4].copy_from_slice(&count.to_le_bytes());
    bytes
}

fn text(title: &str, mesh: &Mesh) -> String {
    let mut text = format!("solid {title}\n");
    for [normal, corners @ ..] in facets(mesh, |point| point) {
        let _ = writeln!(text, "facet normal {:.6} {:.6} {:.6}\n outer loop", normal.x, normal.y, normal.z);
        for Point { x, y, z } in corners {
            let _ = writeln!(text, "  vertex {x:e} {y:e} {z:e}");
        }
        text.push_str(" endloop\nendfacet\n");
    }
    text + "endsolid " + title + "\n"
}
