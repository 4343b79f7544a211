//! INSERT: counts what the blocks would expand to, and then draws them.

use std::collections::HashMap;

use fairline_model::glam::DMat3;
use fairline_model::limits::{MAX_COORDINATE, MAX_EXPANSION, MAX_NESTING};
use fairline_model::{
    Diagnostic, DiagnosticKind, Document, Instance, Place, Point, Result, Transform, Vector,
};

use super::scan::Block;
use super::tally::Tally;
use crate::drawing::{Figure, MODEL_SPACE, Placement};
use crate::groups::Record;
use crate::ocs::axes_of;

pub(super) struct Insert {
    name: String,
    layer: String,
    place: Place,
    /// For the first cell, from the block's coordinates less its base point.
    transform: Transform,
    /// The number of columns and rows, each with the step from one to the next.
    grid: [(usize, Vector); 2],
}

impl Insert {
    pub fn of(record: &Record, name: String, layer: String) -> Result<Self> {
        let axes = axes_of(record)?;
        let turned = axes * DMat3::from_rotation_z(record.number_or(50, 0.0)?.to_radians());
        // 2-D exporters write a z scale of 0. CAD systems read any such scale as 1.
        let scale =
            |code: i32| record.number_or(code, 1.0).map(|scale| if scale == 0.0 { 1.0 } else { scale });
        let scaling = DMat3::from_diagonal(Vector::new(scale(41)?, scale(42)?, scale(43)?));
        let repeat = |count: i32, spacing: i32, axis: Vector| -> Result<_> {
            let (count, spacing) = (record.number_or(count, 1.0)? as usize, record.number_or(spacing, 0.0)?);
            Ok((if spacing == 0.0 { 1 } else { count.max(1) }, spacing * axis))
        };
        Ok(Self {
            name,
            layer,
            place: record.groups[0].place(),
            transform: Transform::from_mat3_translation(
                turned * scaling,
                axes * record.point_or(10, Point::ZERO)?,
            ),
            grid: [repeat(70, 44, turned.x_axis)?, repeat(71, 45, turned.y_axis)?],
        })
    }

    fn blame(&self, diagnostic: Diagnostic) -> Diagnostic {
        diagnostic.at(self.place).within(format!("INSERT of block `{}`", self.name))
    }
}

/// What one drawing of a block takes.
#[derive(Clone, Copy, Default)]
struct Cost {
    /// Segments and placements.
    items: usize,
    /// Levels of blocks below it.
    depth: usize,
}

#[derive(Clone, Copy)]
enum Visit {
    Not,
    Open,
    Done(Cost),
}

struct Placer<'a> {
    blocks: &'a [Block],
    by_name: HashMap<String, usize>,
    visits: Vec<Visit>,
    /// For each block, the inserts that draw something, and their blocks.
    drawn: Vec<Vec<(&'a Insert, usize)>>,
    figures: &'a mut [Figure],
    document: &'a mut Document,
    placements: Vec<Placement>,
}

/// Adds the chains of model space to `document`, and a group for each placement of a block.
pub(super) fn place(
    blocks: &[Block],
    figures: &mut [Figure],
    document: &mut Document,
    tally: &mut Tally,
) -> Result<Vec<Placement>> {
    let written: usize = figures.iter().map(|figure| figure.chain.segments.len()).sum();
    let by_name = blocks.iter().enumerate().skip(1).map(|(index, block)| (block.name.to_uppercase(), index));
    let mut placer = Placer {
        blocks,
        by_name: by_name.collect(),
        visits: vec![Visit::Not; blocks.len()],
        drawn: vec![Vec::new(); blocks.len()],
        figures,
        document,
        placements: Vec::new(),
    };
    if placer.count(MODEL_SPACE, 0, tally)?.items > MAX_EXPANSION + written {
        return Err(Diagnostic::limit(format!("its blocks expand to more than {MAX_EXPANSION} segments"))
            .remedy("export a part of the drawing"));
    }
    placer.draw(MODEL_SPACE, Transform::IDENTITY, None, "0")?;
    Ok(placer.placements)
}

impl Placer<'_> {
    /// Visits each block once, however often it is inserted.
    fn count(&mut self, index: usize, level: usize, tally: &mut Tally) -> Result<Cost> {
        let block = &self.blocks[index];
        self.visits[index] = Visit::Open;
        tally.absorb(&block.tally);
        let items =
            self.figures[block.figures.clone()].iter().map(|figure| figure.chain.segments.len()).sum();
        let mut cost = Cost { items, depth: 0 };
        for insert in &block.inserts {
            let Some(&inner) = self.by_name.get(&insert.name.to_uppercase()) else {
                tally.doubt(
                    insert.blame(Diagnostic::warning(DiagnosticKind::Skipped, "there is no such block")),
                );
                continue;
            };
            let each = match self.visits[inner] {
                Visit::Open => return Err(insert.blame(Diagnostic::error("the block holds itself"))),
                Visit::Not if level < MAX_NESTING => self.count(inner, level + 1, tally)?,
                Visit::Done(each) if level + each.depth < MAX_NESTING => each,
                _ => {
                    let cause = format!("blocks are nested more than {MAX_NESTING} deep");
                    return Err(insert.blame(Diagnostic::limit(cause)));
                }
            };
            if each.items > 0 {
                let cells = insert.grid[0].0.saturating_mul(insert.grid[1].0);
                cost.items = cost.items.saturating_add(cells.saturating_mul(each.items.saturating_add(1)));
                cost.depth = cost.depth.max(each.depth + 1);
                self.drawn[index].push((insert, inner));
            }
        }
        self.visits[index] = Visit::Done(cost);
        Ok(cost)
    }

    /// What a block has on layer 0 is drawn on `layer`, that of its insert.
    fn draw(&mut self, index: usize, transform: Transform, group: Option<usize>, layer: &str) -> Result<()> {
        for key in self.blocks[index].figures.clone() {
            let figure = &mut self.figures[key];
            figure.placed += 1;
            let mut chain =
                if group.is_some() { figure.chain.transformed(&transform) } else { figure.chain.clone() };
            if !chain
                .segments
                .iter()
                .flat_map(|s| s.points())
                .all(|p| p.abs().cmple(Point::splat(MAX_COORDINATE)).all())
            {
                return Err(Diagnostic::limit(format!(
                    "a curve reaches beyond the limit of {MAX_COORDINATE:e}"
                )));
            }
            (chain.meta.group, chain.instance) = (group, group.map(|_| Instance::new(key, transform)));
            if let Some((_, own)) = chain.meta.labels.first_mut().filter(|(_, own)| own == "0") {
                layer.clone_into(own);
            }
            self.document.chains.push(chain);
        }
        for position in 0..self.drawn[index].len() {
            let (insert, inner) = self.drawn[index][position];
            let (block, [(columns, across), (rows, up)]) = (&self.blocks[inner], insert.grid);
            for cell in 0..columns * rows {
                let step = Transform::from_translation(
                    (cell % columns) as f64 * across + (cell / columns) as f64 * up,
                );
                let transform =
                    transform * step * insert.transform * Transform::from_translation(-block.base);
                if !transform.matrix3.determinant().is_normal() {
                    return Err(insert.blame(Diagnostic::limit("its scale is too small or too large")));
                }
                let group = Some(self.document.add_group(&block.name, group));
                self.placements.push(Placement { block: inner, transform });
                self.draw(inner, transform, group, if insert.layer == "0" { layer } else { &insert.layer })?;
            }
        }
        Ok(())
    }
}
