//! Wavefront OBJ: a group of triangles for each sheet, and a polyline for each curve.

use std::fmt::Write;

use fairline_model::{
    Arguments, Diagnostic, DiagnosticKind, Document, Format, FormatInfo, Input, Log, Meta, Output, Point,
    Recognition, Result, WriteOptions,
};

use crate::mesh::Mesh;

pub(crate) struct Obj;

impl Format for Obj {
    fn info(&self) -> FormatInfo {
        crate::write_only(
            "obj",
            "Wavefront OBJ: surfaces as a watertight mesh, curves as polylines",
            &["obj"],
        )
    }

    fn recognise(&self, _: &Input) -> Recognition {
        Recognition::No
    }

    fn read(&self, _: &Input, _: &Arguments, _: &mut Log) -> Result<Document> {
        Err(crate::unreadable())
    }

    fn write(&self, document: &Document, options: &WriteOptions, log: &mut Log) -> Result<Output> {
        let mesh = Mesh::of(document, options.tolerance, log)?;
        let mut file = File::default();
        let mut numbers = vec![0; mesh.points.len()];
        for (index, (sheet, triangles)) in document.surfaces.iter().zip(&mesh.sheets).enumerate() {
            file.group(&sheet.meta, "surface", index);
            // A smoothing group for each sheet shades it smoothly and keeps its edges sharp.
            let _ = writeln!(file.elements, "s {}", index + 1);
            for triangle in triangles {
                let [a, b, c] = triangle.map(|vertex| {
                    if numbers[vertex] == 0 {
                        numbers[vertex] = file.vertex(mesh.points[vertex]);
                    }
                    numbers[vertex]
                });
                let _ = writeln!(file.elements, "f {a} {b} {c}");
            }
        }
        for (index, chain) in document.chains.iter().enumerate() {
            let points = chain.flatten(options.tolerance.resolve(document.units, chain.size()));
            file.group(&chain.meta, "chain", index);
            file.polyline(&points[..points.len().saturating_sub(usize::from(chain.closed))], chain.closed);
        }
        for (index, set) in document.point_sets.iter().enumerate() {
            file.group(&set.meta, "section", index);
            file.polyline(&set.points, set.closed);
        }
        if !document.chains.is_empty() {
            let cause = format!("curves written as polylines: {}", document.chains.len());
            log.push(Diagnostic::note(DiagnosticKind::Lost, cause));
        }
        let units = document.units.map_or(String::new(), |units| format!(", units: {units}"));
        Ok(Output::new(format!("# fairline{units}\n{}{}", file.vertices, file.elements).into_bytes()))
    }
}

#[derive(Default)]
struct File {
    vertices: String,
    count: usize,
    elements: String,
}

impl File {
    /// Adds a vertex and returns its number.
    fn vertex(&mut self, Point { x, y, z }: Point) -> usize {
        let _ = writeln!(self.vertices, "v {x:?} {y:?} {z:?}");
        self.count += 1;
        self.count
    }

    fn group(&mut self, meta: &Meta, kind: &str, index: usize) {
        let name = meta.name.as_deref().filter(|name| !name.is_empty());
        let _ = writeln!(self.elements, "g {}", name.map_or(format!("{kind}_{}", index + 1), crate::word));
    }

    fn polyline(&mut self, points: &[Point], closed: bool) {
        let mut numbers: Vec<_> = points.iter().map(|point| self.vertex(*point).to_string()).collect();
        numbers.extend(numbers.first().filter(|_| closed).cloned());
        if !numbers.is_empty() {
            let _ =
                writeln!(self.elements, "{} {}", if points.len() > 1 { "l" } else { "p" }, numbers.join(" "));
        }
    }
}
