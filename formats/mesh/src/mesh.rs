//! Triangles over sheets, sewn together along their borders.

use std::collections::BTreeMap;

use fairline_model::surface::{Border, Borders, Side};
use fairline_model::{Bounds, Diagnostic, DiagnosticKind, Document, Log, Point, Result, Surface, Tolerance};

use crate::grid::{Steps, lines};

/// More would take gigabytes, and comes of a mistaken tolerance.
const MAX_TRIANGLES: usize = 20_000_000;

pub(crate) struct Mesh {
    /// Some are merged into others, and belong to no triangle.
    pub(crate) points: Vec<Point>,
    /// The triangles of each sheet, anticlockwise from outside.
    pub(crate) sheets: Vec<Vec<[usize; 3]>>,
    /// How far they may stray.
    pub(crate) tolerance: f64,
}

/// A sheet's vertices within the list of all, row by row.
struct Grid {
    first: usize,
    steps: Steps,
    across: Vec<(usize, f64)>,
    up: Vec<(usize, f64)>,
    /// Vertices of neighbouring sheets on a side of a cell, with their parameters along it.
    guests: BTreeMap<(usize, usize, Side), Vec<(f64, usize)>>,
}

impl Grid {
    fn new(sheet: &Surface, steps: Steps, points: &mut Vec<Point>) -> Self {
        let (first, across, up) = (points.len(), lines(&steps.columns), lines(&steps.rows));
        for &(row, v) in &up {
            let curves: Vec<_> =
                (0..sheet.spans_u.len()).map(|column| sheet.patch(column, row).along_u(v)).collect();
            points.extend(across.iter().map(|&(column, u)| curves[column].at(u)));
        }
        Self { first, steps, across, up, guests: BTreeMap::new() }
    }

    fn vertex(&self, (i, j): (usize, usize)) -> usize {
        self.first + j * self.across.len() + i
    }

    fn steps_along(&self, border: &Border) -> usize {
        match border.side {
            Side::Bottom | Side::Top => self.steps.columns[border.column],
            Side::Left | Side::Right => self.steps.rows[border.row],
        }
    }

    /// The grid position that is `step` steps along `border`.
    fn node(&self, border: &Border, step: usize) -> (usize, usize) {
        let start = |lines: &[(usize, f64)], patch: usize| lines.partition_point(|line| line.0 < patch);
        match border.side {
            Side::Bottom => (start(&self.across, border.column) + step, 0),
            Side::Top => (start(&self.across, border.column) + step, self.up.len() - 1),
            Side::Left => (0, start(&self.up, border.row) + step),
            Side::Right => (self.across.len() - 1, start(&self.up, border.row) + step),
        }
    }

    /// The vertices round a cell, anticlockwise.
    fn outline(&self, i: usize, j: usize, outline: &mut Vec<usize>) {
        let on_rim = i == 0 || j == 0 || i + 2 == self.across.len() || j + 2 == self.up.len();
        let corners = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)];
        outline.clear();
        for (corner, side) in corners.into_iter().zip([Side::Bottom, Side::Right, Side::Top, Side::Left]) {
            outline.push(self.vertex(corner));
            if let Some(guests) = on_rim.then(|| self.guests.get(&(i, j, side))).flatten() {
                let start = outline.len();
                outline.extend(guests.iter().map(|(_, vertex)| *vertex));
                if !side.runs_anticlockwise() {
                    outline[start..].reverse();
                }
            }
        }
    }

    fn middle(&self, sheet: &Surface, i: usize, j: usize) -> Point {
        let ((column, u), (row, v)) = (self.across[i], self.up[j]);
        let half = |steps: usize| 0.5 / steps as f64;
        sheet.patch(column, row).at(u + half(self.steps.columns[column]), v + half(self.steps.rows[row]))
    }
}

/// For each vertex, an earlier one in the same place, or itself.
struct Welds(Vec<usize>);

impl Welds {
    fn root(&mut self, mut vertex: usize) -> usize {
        while self.0[vertex] != vertex {
            self.0[vertex] = self.0[self.0[vertex]];
            vertex = self.0[vertex];
        }
        vertex
    }

    fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.root(a), self.root(b));
        self.0[a.max(b)] = a.min(b);
    }
}

impl Mesh {
    pub(crate) fn of(document: &Document, tolerance: Tolerance, log: &mut Log) -> Result<Self> {
        let surfaces = &document.surfaces;
        let size = surfaces.iter().map(Surface::bounds).fold(Bounds::EMPTY, Bounds::union).diagonal();
        let tolerance = tolerance.resolve(document.units, size);
        let steps: Vec<_> = surfaces.iter().map(|sheet| Steps::of(sheet, tolerance)).collect();
        let count: f64 = steps.iter().map(Steps::cells).map(|(m, n)| 2.0 * m as f64 * n as f64).sum();
        if count > MAX_TRIANGLES as f64 {
            let cause =
                format!("a mesh this fine takes {count:.0} triangles, and the limit is {MAX_TRIANGLES}");
            return Err(Diagnostic::limit(cause).remedy("give a larger --tolerance"));
        }
        let mut points = Vec::new();
        let mut grids: Vec<_> =
            surfaces.iter().zip(steps).map(|(sheet, steps)| Grid::new(sheet, steps, &mut points)).collect();
        let borders = Borders::new(surfaces);
        let mut welds = sew(&borders, &mut grids, &points);
        let mut sheets: Vec<_> = surfaces
            .iter()
            .zip(&grids)
            .map(|(sheet, grid)| triangles(sheet, grid, &mut welds, &mut points))
            .collect();
        let shells = borders.shells();
        for (sheet, _) in shells.iter().flat_map(|shell| &shell.sheets).filter(|(_, flipped)| *flipped) {
            sheets[*sheet].iter_mut().for_each(|triangle| triangle.swap(1, 2));
        }
        if let Some(Point { x, y, z }) = shells.iter().find_map(|shell| shell.opening) {
            let cause =
                format!("the surface is open at ({x:.4}, {y:.4}, {z:.4}), so its mesh is not watertight");
            log.push(
                Diagnostic::note(DiagnosticKind::Lost, cause).remedy("loft or sweep with --cap for a solid"),
            );
        }
        Ok(Self { points, sheets, tolerance })
    }
}

/// Merges border vertices that coincide, and enters the others as guests in the cells that they touch.
fn sew(borders: &Borders, grids: &mut [Grid], points: &[Point]) -> Welds {
    let mut welds = Welds((0..points.len()).collect());
    for border in borders.all() {
        let grid = &grids[border.surface];
        let own: Vec<_> =
            (0..=grid.steps_along(border)).map(|step| grid.vertex(grid.node(border, step))).collect();
        let is_pole = border.curve.reach() <= borders.gap();
        for &vertex in &own {
            if is_pole {
                welds.join(vertex, own[0]);
            }
            if is_pole && vertex != own[0] {
                continue;
            }
            for contact in borders.touching(points[vertex]) {
                let other = &borders.all()[contact.border];
                let host = &mut grids[other.surface];
                let steps = host.steps_along(other);
                let along = contact.t * steps as f64;
                let nearest = host.vertex(host.node(other, along.round() as usize));
                if points[nearest].distance(points[vertex]) <= 2.0 * borders.gap() {
                    welds.join(vertex, nearest);
                } else {
                    let (i, j) = host.node(other, (along as usize).min(steps - 1));
                    let cell = (i.min(host.across.len() - 2), j.min(host.up.len() - 2), other.side);
                    host.guests.entry(cell).or_default().push((along, vertex));
                }
            }
        }
    }
    for guests in grids.iter_mut().flat_map(|grid| grid.guests.values_mut()) {
        guests.sort_by(|a, b| a.0.total_cmp(&b.0));
    }
    welds
}

fn triangles(sheet: &Surface, grid: &Grid, welds: &mut Welds, points: &mut Vec<Point>) -> Vec<[usize; 3]> {
    let (across, up) = grid.steps.cells();
    let (mut triangles, mut outline) = (Vec::with_capacity(2 * across * up), Vec::new());
    for (i, j) in (0..up).flat_map(|j| (0..across).map(move |i| (i, j))) {
        grid.outline(i, j, &mut outline);
        let has_guests = outline.len() > 4;
        outline.iter_mut().for_each(|vertex| *vertex = welds.root(*vertex));
        // Where a sheet narrows to nothing, its sides are welded and the outline pinches into several loops.
        let mut middle = has_guests.then(|| grid.middle(sheet, i, j));
        let mut at = 1;
        while at < outline.len() {
            if let Some(first) = outline[..at].iter().position(|vertex| *vertex == outline[at]) {
                middle = middle.filter(|_| at - first == 1 || at - first + 1 == outline.len());
                cover(&outline[first..at], has_guests, middle, points, &mut triangles);
                outline.drain(first..at);
                at = first;
            }
            at += 1;
        }
        cover(&outline, has_guests, middle, points, &mut triangles);
    }
    triangles
}

/// Adds triangles within `outline`. With guests, which lie in line, they fan out from `middle` or its centre.
fn cover(
    outline: &[usize],
    has_guests: bool,
    middle: Option<Point>,
    points: &mut Vec<Point>,
    triangles: &mut Vec<[usize; 3]>,
) {
    let span = |a: usize, b: usize| points[a].distance_squared(points[b]);
    match *outline {
        [] | [_] | [_, _] => {}
        [a, b, c] => triangles.push([a, b, c]),
        [a, b, c, d] if !has_guests => {
            let [a, b, c, d] = if span(a, c) <= span(b, d) { [a, b, c, d] } else { [b, c, d, a] };
            let normal = |p: usize, q: usize| (points[p] - points[a]).cross(points[q] - points[a]);
            // The shorter diagonal of a dart lies outside it.
            let dart = normal(b, c).dot(normal(c, d)) <= 0.0;
            triangles.extend(if dart { [[b, c, d], [b, d, a]] } else { [[a, b, c], [a, c, d]] });
        }
        _ => {
            let next = outline.iter().cycle().skip(1);
            triangles.extend(outline.iter().zip(next).map(|(a, b)| [*a, *b, points.len()]));
            let centre = outline.iter().map(|vertex| points[*vertex]).sum::<Point>() / outline.len() as f64;
            points.push(middle.unwrap_or(centre));
        }
    }
}
