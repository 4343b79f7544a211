//! Writes a document back into the file that it came from, replacing only the entities that changed.

use std::collections::{BTreeMap, VecDeque};

use fairline_model::text::{Edit, decode};
use fairline_model::{
    Chain, Diagnostic, DiagnosticKind, Document, Log, Point, Result, Segment, Transform, WriteOptions,
};

use super::entities::{Dress, Speller};
use super::references::Successors;
use super::shapes::{Chooser, Shape};
use super::stretches::difference;
use super::tags::Tags;
use crate::drawing::{Drawing, MODEL_SPACE, middle};
use crate::groups::{Reader, Record, handle, newline};
use crate::{names, units};

/// Placements that differ by less than this share of the tolerance still draw one definition.
const AGREEMENT: f64 = 1e-4;
/// Old and new entities come in the same order, so a new one finds its old self among this many at each end.
const SEARCHED: usize = 4;

pub(super) fn patched(
    drawing: &Drawing,
    document: &Document,
    options: &WriteOptions,
    log: &mut Log,
) -> Result<Vec<u8>> {
    let decoded = decode(&drawing.bytes, None)?;
    let facts = &drawing.facts;
    let mut patch = Patch {
        drawing,
        document,
        options,
        text: &decoded.text,
        speller: Speller {
            tags: Tags::new(newline(&decoded.text), facts.free_handle),
            has_subclasses: facts.has_splines,
            has_light_polylines: facts.has_light_polylines,
        },
        chooser: Chooser::new(facts.has_splines),
        settled: vec![false; drawing.entities.len()],
        successors: Successors::default(),
        edits: Vec::new(),
    };
    patch.state_units();
    patch.write_curves(log)?;
    patch.chooser.report(log);
    Ok(decoded.splice(&patch.finish()?))
}

struct Patch<'a> {
    drawing: &'a Drawing,
    document: &'a Document,
    options: &'a WriteOptions,
    text: &'a str,
    speller: Speller,
    chooser: Chooser,
    /// For each entity, whether it is kept or replaced. The rest are removed.
    settled: Vec<bool>,
    successors: Successors,
    edits: Vec<Edit>,
}

/// The place of an entity that changed.
struct Slot {
    entity: usize,
    middle: Point,
    dress: Dress,
}

impl<'a> Patch<'a> {
    /// The document's units differ from the file's if the user has stated them.
    fn state_units(&mut self) {
        let facts = &self.drawing.facts;
        let stated = self.document.units.filter(|stated| Some(*stated) != facts.units);
        if let Some((range, code)) = facts.units_group.clone().zip(stated.and_then(units::code)) {
            self.edits.push(Edit::new(range, self.speller.tags.put(70, code).take()));
        }
    }

    fn write_curves(&mut self, log: &mut Log) -> Result<()> {
        let curves: Vec<_> = super::curves(self.document).collect();
        let count = self.settled.len();
        let origin = |chain: &Chain| chain.meta.origins.first().copied().filter(|origin| *origin < count);
        let mut chains: Vec<&Chain> = curves.iter().map(AsRef::as_ref).collect();
        chains.sort_by_key(|chain| origin(chain));
        let mut loose = Vec::new();
        for placed in chains.chunk_by(|a, b| origin(a) == origin(b)) {
            let origin = origin(placed[0]);
            if !origin.map_or(Ok(false), |origin| self.settle(origin, placed))? {
                loose.extend(placed.iter().map(|chain| (*chain, origin)));
            }
        }
        let unblocked = loose.iter().filter(|(chain, _)| chain.instance.is_some()).count();
        if unblocked > 0 {
            let cause = format!(
                "curves that their blocks can no longer draw are now in model space ({unblocked} in all)"
            );
            log.push(Diagnostic::warning(DiagnosticKind::Lost, cause));
        }
        self.append(&loose)
    }

    /// Keeps or rewrites the entities behind `chains`, and says whether one definition can still draw them all.
    fn settle(&mut self, origin: usize, chains: &[&Chain]) -> Result<bool> {
        let figure = &self.drawing.figures[self.drawing.entities[origin].figure];
        let placement = |chain: &&Chain| match figure.block {
            MODEL_SPACE => Some(Transform::IDENTITY),
            block => self
                .drawing
                .placements
                .get(chain.meta.group?)
                .filter(|p| p.block == block)
                .map(|p| p.transform),
        };
        let placements: Option<Vec<_>> = chains.iter().map(placement).collect();
        let Some(placements) = placements.filter(|all| all.len() == figure.placed) else { return Ok(false) };
        let as_read = |(chain, placement): (&&Chain, &Transform)| {
            let placed = figure.chain.segments.iter().map(|segment| segment.transformed(placement));
            chain.meta.origins == figure.chain.meta.origins && placed.eq(chain.segments.iter().cloned())
        };
        if chains.iter().zip(&placements).all(as_read) {
            figure.chain.meta.origins.iter().for_each(|entity| self.settled[*entity] = true);
            return Ok(true);
        }
        let mut tolerance = f64::INFINITY;
        for (chain, placement) in chains.iter().zip(&placements) {
            let allowed = self.tolerance(chain);
            if !is_image(chain, chains[0], &(*placement * placements[0].inverse()), AGREEMENT * allowed) {
                return Ok(false);
            }
            let axes = placement.matrix3;
            tolerance = tolerance.min(allowed / axes.x_axis.length().max(axes.y_axis.length()));
        }
        self.rewrite(chains[0], figure.block, &placements[0], tolerance)?;
        Ok(true)
    }

    fn rewrite(&mut self, chain: &Chain, block: usize, placement: &Transform, tolerance: f64) -> Result<()> {
        let Drawing { entities, figures, .. } = self.drawing;
        let as_read =
            |index: usize| &figures[entities[index].figure].chain.segments[entities[index].segments.clone()];
        let mut origins = chain.meta.origins.clone();
        origins.retain(|&index| {
            entities.get(index).is_some_and(|entity| figures[entity.figure].block == block)
                && !std::mem::replace(&mut self.settled[index], true)
        });
        let moved = |segments: &[Segment], by: &Transform| {
            segments.iter().map(|s| s.transformed(by)).collect::<Vec<_>>()
        };
        let change = difference(
            chain,
            &origins.iter().map(|index| moved(as_read(*index), placement)).collect::<Vec<_>>(),
        );
        let closed = chain.closed && !change.kept.contains(&true);
        // What came as one entity stays one.
        let in_pieces = origins.len() > 1 || self.options.arguments.flag(crate::PIECES.name);
        let shapes = change.stretches.iter().flat_map(|stretch| {
            self.chooser.shapes(&moved(stretch, &placement.inverse()), closed, in_pieces, tolerance)
        });
        let shapes: Vec<_> = shapes.collect();
        let mut slots: BTreeMap<&str, VecDeque<Slot>> = BTreeMap::new();
        for (&entity, _) in origins.iter().zip(&change.kept).filter(|(_, kept)| !**kept) {
            let record = self.record(entity)?;
            let slot = Slot { entity, middle: middle(as_read(entity)), dress: Dress::of(&record) };
            slots.entry(record.kind()).or_default().push_back(slot);
            self.settled[entity] = false;
        }
        self.fill(slots, &shapes, chain.meta.origins[0])
    }

    /// Gives each shape the place and handle of an old entity, of its own kind if it can. Those left over
    /// follow the entity that comes before them in the chain, or else `first`.
    fn fill(
        &mut self,
        mut slots: BTreeMap<&str, VecDeque<Slot>>,
        shapes: &[Shape],
        first: usize,
    ) -> Result<()> {
        let alike = |shape: &Shape| nearest(slots.get_mut(self.speller.kind(shape))?, shape.middle());
        let mut chosen: Vec<_> = shapes.iter().map(alike).collect();
        let mut spare: Vec<_> = slots.into_values().flatten().collect();
        spare.sort_by_key(|slot| slot.entity);
        chosen
            .iter_mut()
            .filter(|slot| slot.is_none())
            .zip(spare)
            .for_each(|(empty, slot)| *empty = Some(slot));
        let mut leader = chosen.iter().flatten().next().map_or(first, |slot| slot.entity);
        let mut model = Dress::of(&self.record(leader)?);
        for (shape, slot) in shapes.iter().zip(chosen) {
            let range = if let Some(slot) = slot {
                (leader, model, self.settled[slot.entity]) = (slot.entity, slot.dress, true);
                self.speller.entity(shape, &model);
                self.drawing.entities[leader].range.clone()
            } else {
                let added = self.speller.entity(shape, &model.sibling());
                if let Some((old, new)) = model.handle.as_deref().and_then(handle).zip(added) {
                    self.successors.added.entry(old).or_default().push(new);
                }
                let end = self.drawing.entities[leader].range.end;
                end..end
            };
            self.edits.push(Edit::new(range, self.speller.tags.take()));
        }
        Ok(())
    }

    /// Adds chains to model space, each with the properties of the entity that it came from, if any.
    fn append(&mut self, chains: &[(&Chain, Option<usize>)]) -> Result<()> {
        let facts = &self.drawing.facts;
        for (chain, origin) in chains {
            let layer = names::layer(super::layer(self.document, &chain.meta), !facts.has_splines);
            let mut dress =
                Dress::new(layer, facts.model_space.map(|owner| format!("{owner:X}")), Vec::new());
            if let Some(origin) = origin {
                dress = Dress::of(&self.record(*origin)?).moved_to(dress);
            }
            let in_pieces = chain.meta.origins.len() > 1 || self.options.arguments.flag(crate::PIECES.name);
            for shape in self.chooser.shapes(&chain.segments, chain.closed, in_pieces, self.tolerance(chain))
            {
                self.speller.entity(&shape, &dress);
            }
        }
        let mut text = self.speller.tags.take();
        if !text.is_empty() {
            if !facts.has_entities_section {
                self.speller.tags.put(0, "SECTION").put(2, "ENTITIES").text += &text;
                text = self.speller.tags.put(0, "ENDSEC").take();
            }
            self.edits.push(Edit::new(facts.end_of_entities..facts.end_of_entities, text));
        }
        Ok(())
    }

    /// Removes the entities that nothing stands for, and returns all edits in order.
    fn finish(mut self) -> Result<Vec<Edit>> {
        for (index, entity) in self.drawing.entities.iter().enumerate() {
            if !self.settled[index] && self.drawing.figures[entity.figure].placed > 0 {
                self.successors.removed.extend(self.record(index)?.handle());
                self.edits.push(Edit::new(entity.range.clone(), ""));
            }
        }
        let (facts, tags) = (&self.drawing.facts, &mut self.speller.tags);
        self.edits.extend(self.successors.edits(self.text, tags)?);
        if let Some((range, seed)) = facts.seed_group.clone().zip(tags.free_handle)
            && tags.free_handle != facts.free_handle
        {
            self.edits.push(Edit::new(range, tags.put(5, format_args!("{seed:X}")).take()));
        }
        self.edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
        Ok(self.edits)
    }

    fn record(&self, entity: usize) -> Result<Record<'a>> {
        let mut record = Record::default();
        Reader::new(self.text, self.drawing.entities[entity].range.start).next(&mut record)?;
        Ok(record)
    }

    fn tolerance(&self, chain: &Chain) -> f64 {
        self.options.tolerance.resolve(self.document.units, chain.size())
    }
}

/// Takes the slot whose middle is nearest to `point`. A loop may have a new start, so both ends are searched.
fn nearest(slots: &mut VecDeque<Slot>, point: Point) -> Option<Slot> {
    let candidates = (0..slots.len().min(SEARCHED)).chain(slots.len().saturating_sub(SEARCHED)..slots.len());
    let distance = |index: &usize| slots[*index].middle.distance(point);
    let best = candidates.min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
    slots.remove(best)
}

fn is_image(chain: &Chain, of: &Chain, map: &Transform, slack: f64) -> bool {
    let same = |(image, segment): (&Segment, &Segment)| {
        let near = |(a, b): (&Point, &Point)| a.distance(map.transform_point3(*b)) <= slack;
        image.degree() == segment.degree()
            && image.weights() == segment.weights()
            && image.points().iter().zip(segment.points()).all(near)
    };
    std::ptr::eq(chain, of)
        || chain.segments.len() == of.segments.len() && chain.segments.iter().zip(&of.segments).all(same)
}
