//! Replaces, removes and appends entities, and keeps the lists that name them true.

use std::collections::BTreeMap;
use std::ops::Range;

use fairline_model::link::weld;
use fairline_model::{Bounds, Chain, Diagnostic, DiagnosticKind, Log, Point, Result, Segment, Transform};
use iges_parser::{Editor, Entity, Entry, Fields, Id, Record, Unit};

use super::draft::{Draft, Drafter};
use super::succession::{Fate, fates};
use super::{Style, curves, finish, scale};
use crate::fault::from_parser;
use crate::read::{Matrices, Strand, Structure, strands};
use crate::source::{Leaf, MODEL, Part, Shape, Source};

/// What a few transforms leave of a coordinate, as a share of its size.
const NOISE: f64 = 1e-13;

/// How far points within `bounds` may differ from themselves after passing through `transform`.
pub(super) fn noise(bounds: Bounds, transform: &Transform) -> f64 {
    NOISE * (bounds.min.abs().max(bounds.max.abs()).length() + transform.translation.length())
}

/// A curve entity as it was read.
struct Old {
    leaf: Leaf,
    entry: Entry,
    record: Record,
    /// As in the chain, with the gaps to its neighbours closed.
    segments: Vec<Segment>,
    /// Where it starts and ends in the file, in the order of the chain.
    ends: [Point; 2],
}

impl Old {
    /// Whether one entity can stand for both without losing a colour, a name or a place in a list.
    fn looks_like(&self, other: &Self) -> bool {
        let looks = |e: &Entry| (e.level, e.colour, e.font, e.weight, e.view, e.status);
        // Labels that only number the entities say nothing.
        let letters = |entry: &Entry| entry.label.into_iter().filter(u8::is_ascii_alphabetic);
        looks(&self.entry) == looks(&other.entry)
            && letters(&self.entry).eq(letters(&other.entry))
            && (self.leaf.composite, self.leaf.frame) == (other.leaf.composite, other.leaf.frame)
            && (&self.record.associativities, &self.record.properties)
                == (&other.record.associativities, &other.record.properties)
    }
}

pub(super) struct Surgery<'a> {
    source: &'a Source,
    structure: Structure<'a>,
    matrices: Matrices,
    editor: Editor<'a>,
    drafter: Drafter,
    /// What takes an entity's place in the lists that name it; nothing if it was removed.
    successors: BTreeMap<Id, Vec<Id>>,
}

impl<'a> Surgery<'a> {
    pub fn new(source: &'a Source, style: Style) -> Result<Self> {
        Ok(Self {
            source,
            structure: Structure::scan(&source.file, &mut Log::new())?,
            matrices: Matrices::default(),
            editor: Editor::new(&source.file),
            drafter: Drafter::new(style),
            successors: BTreeMap::new(),
        })
    }

    /// States that the file's numbers are in `unit`, if IGES has it.
    pub fn relabel(&mut self, unit: Option<Unit>, log: &mut Log) {
        let cause = match unit {
            Some(unit) => {
                self.editor.set_global(self.source.file.global().with_unit(unit));
                format!("the file's unit is now {}, also for the entities that were not read", unit.name)
            }
            None => "IGES has no flag for the document's units, so the file keeps its own".into(),
        };
        log.push(Diagnostic::warning(DiagnosticKind::Assumed, cause));
    }

    /// Adds a free entity, with the looks of `like`.
    pub fn append(&mut self, shape: Shape, like: Option<&Part>) {
        let mut template = Entry::default();
        if let Some(leaf) = like.map(|part| part.leaves[0]) {
            template = *self.source.file.entry(leaf.composite.unwrap_or(leaf.id));
            template.status = Default::default();
        }
        let to_model = self.source.placements[MODEL as usize].inverse();
        for draft in self.drafter.shape(shape, &to_model, template, &mut self.editor) {
            let (entry, fields) = draft.settle(template, &mut self.editor);
            self.editor.append(entry, fields);
        }
    }

    pub fn remove(&mut self, part: &Part) {
        part.leaves.iter().for_each(|leaf| self.remove_entity(leaf.id));
    }

    fn remove_entity(&mut self, id: Id) {
        self.editor.remove(id);
        self.successors.insert(id, Vec::new());
    }

    /// Puts `shape`, as `placement` shows it, in the place of `parts`.
    pub fn replace(&mut self, parts: &[&Part], shape: Shape, placement: &Transform) -> Result<()> {
        if let Shape::Chain(chain) = shape
            && parts.iter().all(|part| part.is_chain)
            && !chain.segments.is_empty()
        {
            return self.replace_chain(parts, chain, placement);
        }
        let mut leaves = parts.iter().flat_map(|part| &part.leaves);
        let Some(heir) = leaves.find(|leaf| leaf.composite.is_none()) else {
            parts.iter().for_each(|part| self.remove(part));
            self.append(shape, parts.first().copied());
            return Ok(());
        };
        let others = parts.iter().flat_map(|part| &part.leaves).filter(|leaf| leaf.id != heir.id);
        others.for_each(|leaf| self.remove_entity(leaf.id));
        let (file, frame) = (&self.source.file, self.source.frames[heir.frame as usize]);
        let (template, record) = (*file.entry(heir.id), file.record(heir.id).map_err(from_parser)?);
        let drafts = self.drafter.shape(shape, &(*placement * frame).inverse(), template, &mut self.editor);
        self.install(heir.id, &record, drafts, |draft, editor| {
            let (entry, fields) = draft.settle(template, editor);
            editor.append(entry, fields)
        });
        Ok(())
    }

    /// Puts the first of `drafts` in the place of `id`, and lists the rest after it.
    fn install(
        &mut self,
        id: Id,
        record: &Record,
        drafts: Vec<Draft>,
        append: impl Fn(Draft, &mut Editor) -> Id,
    ) {
        let mut drafts = drafts.into_iter();
        let Some(first) = drafts.next() else { return self.remove_entity(id) };
        let (entry, fields) = first.settle(*self.source.file.entry(id), &mut self.editor);
        self.editor.replace(id, entry, fields.trailing_of(record));
        let all: Vec<_> =
            std::iter::once(id).chain(drafts.map(|draft| append(draft, &mut self.editor))).collect();
        if all.len() > 1 {
            self.successors.insert(id, all);
        }
    }

    fn replace_chain(&mut self, parts: &[&Part], chain: &Chain, placement: &Transform) -> Result<()> {
        let mut olds = Vec::new();
        parts.iter().try_for_each(|part| self.read_again(part, &mut olds))?;
        let to_definition = placement.inverse();
        let chain = chain.transformed(&to_definition);
        let (new, noise) = (&chain.segments[..], noise(chain.bounds(), &to_definition));
        let mut fates = fates(&olds.iter().map(|old| &old.segments[..]).collect::<Vec<_>>(), new, noise);
        let mut owners = vec![0; new.len()];
        fates.iter().enumerate().for_each(|(index, fate)| owners[fate.segments.clone()].fill(index));

        let style = self.drafter.style;
        let accuracy = style.accuracy(chain.bounds(), scale(placement));
        let cut = |i: usize| {
            let (a, b) = (owners[i - 1], owners[i]);
            a != b && (fates[a].intact || fates[b].intact || !olds[a].looks_like(&olds[b]))
        };
        let mut runs = vec![Vec::new(); olds.len()];
        for run in curves::runs(new, style.corner_angle, accuracy, cut) {
            runs[owners[run.start.midpoint(run.end - 1)]].push(run);
        }
        keep_first_entity(&olds, &mut fates, &mut runs);
        for ((old, fate), runs) in olds.iter().zip(&fates).zip(runs).filter(|((_, fate), _)| !fate.intact) {
            let frame = self.source.frames[old.leaf.frame as usize];
            let accuracy = accuracy.within(scale(&frame));
            let mut drafts = Vec::new();
            for run in runs {
                let mut strand = heir(old, fate, &chain, run, noise);
                let to_parent = frame.inverse();
                strand.segments.iter_mut().for_each(|segment| *segment = segment.transformed(&to_parent));
                drafts.extend(self.drafter.run(&strand.segments, Some(&strand.spans), accuracy));
            }
            if old.leaf.composite.is_some() {
                if old.leaf.listed_backwards != fate.flipped {
                    drafts.reverse();
                }
            } else {
                if old.leaf.reversed != fate.flipped {
                    drafts.reverse();
                }
                drafts = Draft::joined(drafts, old.entry, &mut self.editor).into_iter().collect();
            }
            self.install(old.leaf.id, &old.record, drafts, |draft, editor| {
                draft.append_member(old.entry, editor)
            });
        }
        Ok(())
    }

    /// Adds the entities of a part to `olds`, with the very segments that the reader made of them.
    fn read_again(&mut self, part: &Part, olds: &mut Vec<Old>) -> Result<()> {
        let (file, first) = (&self.source.file, olds.len());
        for &leaf in &part.leaves {
            let (entry, record) = (*file.entry(leaf.id), file.record(leaf.id).map_err(from_parser)?);
            let transform = self.source.frames[leaf.frame as usize] * self.matrices.of(file, leaf.id)?;
            for mut strand in strands(record.entity.clone(), entry.form, &transform)? {
                if leaf.reversed {
                    strand.reverse();
                }
                olds.push(Old {
                    leaf,
                    entry,
                    record: record.clone(),
                    ends: strand.ends(),
                    segments: strand.segments,
                });
            }
        }
        let mut welded: Vec<_> = olds[first..].iter().flat_map(|old| old.segments.iter().cloned()).collect();
        weld(&mut welded, part.closed);
        olds[first..]
            .iter_mut()
            .flat_map(|old| &mut old.segments)
            .zip(welded)
            .for_each(|(raw, welded)| *raw = welded);
        Ok(())
    }

    pub fn finish(mut self, log: &mut Log) -> Result<Vec<u8>> {
        // Emptied composites go too, and then the lists that name them are mended. Nesting bounds the rounds.
        loop {
            let is_gone = |id: &Id| self.successors.get(id).is_some_and(Vec::is_empty);
            let emptied = self.structure.parents().filter(|(id, record)| match &record.entity {
                Entity::Composite(members) | Entity::Group(members) => {
                    !is_gone(id) && !members.is_empty() && members.iter().all(is_gone)
                }
                Entity::Array { base, .. } | Entity::Instance { definition: base, .. } => {
                    !is_gone(id) && is_gone(base)
                }
                _ => false,
            });
            let emptied: Vec<_> = emptied.map(|(id, _)| id).collect();
            if emptied.is_empty() {
                break;
            }
            emptied.into_iter().for_each(|id| self.remove_entity(id));
        }
        for (id, record) in self.structure.parents().filter(|(id, _)| !self.successors.contains_key(id)) {
            let entry = *self.source.file.entry(id);
            let (head, members) = match &record.entity {
                Entity::Composite(members) | Entity::Group(members) => (Fields::new(entry.kind), members),
                Entity::Subfigure { depth, name, members } => {
                    (Fields::new(308).integers([*depth]).strings([name]), members)
                }
                _ => continue,
            };
            if members.iter().any(|member| self.successors.contains_key(member)) {
                let heirs =
                    |member| self.successors.get(member).map_or(std::slice::from_ref(member), Vec::as_slice);
                let members: Vec<_> = members.iter().flat_map(heirs).copied().collect();
                self.editor.replace(id, entry, head.list(&members).trailing_of(record));
            }
        }
        self.drafter.report(log);
        finish(self.editor)
    }
}

/// A chain's place among the others, and its direction, come from its first entity in the directory. So if that
/// one was merged into a neighbour, it takes the neighbour's runs, and the neighbour goes instead.
fn keep_first_entity(olds: &[Old], fates: &mut [Fate], runs: &mut [Vec<Range<usize>>]) {
    let Some(first) = (0..olds.len()).min_by_key(|i| olds[*i].leaf.id) else { return };
    let stays = |i: &usize| fates[*i].intact || !runs[*i].is_empty();
    let neighbours = [(first..olds.len()).find(stays), (0..first).rfind(stays)];
    let can_swap = |i: &usize| !fates[*i].intact && olds[*i].looks_like(&olds[first]);
    if !stays(&first)
        && let Some(other) =
            neighbours.into_iter().flatten().filter(can_swap).min_by_key(|i| i.abs_diff(first))
    {
        fates.swap(first, other);
        runs.swap(first, other);
    }
}

/// A run of `chain` as it is written for `old`: in that entity's direction, and ending exactly where it did
/// if the chain still has that node. So a gap that linking closed is the same gap in the new file.
fn heir(old: &Old, fate: &Fate, chain: &Chain, run: Range<usize>, noise: f64) -> Strand {
    let spans = chain.spans.as_ref().and_then(|spans| spans.get(run.clone())).unwrap_or_default();
    let mut strand = Strand { segments: chain.segments[run].to_vec(), spans: spans.to_vec() };
    if fate.flipped {
        strand.reverse();
    }
    let nodes = [old.segments[0].start(), old.segments[old.segments.len() - 1].end()];
    let [start, end] = [0, 1]
        .map(|i| if strand.ends()[i].distance(nodes[i]) <= noise { old.ends[i] } else { strand.ends()[i] });
    // Welding moves the longer side, so a segment of no length is an anchor.
    strand.segments.insert(0, Segment::line(start, start));
    strand.segments.push(Segment::line(end, end));
    weld(&mut strand.segments, false);
    strand.segments.pop();
    strand.segments.remove(0);
    if old.leaf.reversed {
        strand.reverse();
    }
    strand
}
