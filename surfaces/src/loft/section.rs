//! The sections of a loft as they are given.

use fairline_model::{Chain, Diagnostic, Document, Meta, Point, PointSet, Transform};

use crate::ring::Ring;

/// One section of a loft: measured points or a curve. If all its points are one, it is a tip.
#[derive(Clone, Debug)]
pub struct Section {
    pub(super) shape: Shape,
    file: Option<String>,
}

#[derive(Clone, Debug)]
pub(super) enum Shape {
    Points(PointSet),
    Curve(Chain),
}

impl From<PointSet> for Section {
    fn from(set: PointSet) -> Self {
        Self { shape: Shape::Points(set), file: None }
    }
}

impl From<Chain> for Section {
    fn from(chain: Chain) -> Self {
        Self { shape: Shape::Curve(chain), file: None }
    }
}

impl Section {
    /// Names the file that it came from, for messages.
    pub fn in_file(self, file: impl Into<String>) -> Self {
        Self { file: Some(file.into()), ..self }
    }

    pub(super) fn meta(&self) -> &Meta {
        match &self.shape {
            Shape::Points(set) => &set.meta,
            Shape::Curve(chain) => &chain.meta,
        }
    }

    /// As messages call it if it has this index in the loft.
    pub(super) fn name(&self, index: usize) -> String {
        let name = self.meta().name.as_ref().map_or(String::new(), |name| format!(" `{name}`"));
        format!("section {}{name}", index + 1)
    }

    /// Its own name, or else its number.
    pub(super) fn label(&self, index: usize) -> String {
        self.meta().name.clone().unwrap_or_else(|| self.name(index))
    }

    /// Adds it to `document` under its label alone, since its group and origins were those of another document.
    pub(super) fn add_to(self, document: &mut Document) {
        let mut meta = Meta::default();
        meta.name = Some(self.label(document.chains.len() + document.point_sets.len()));
        match self.shape {
            Shape::Points(mut set) => {
                set.meta = meta;
                document.point_sets.push(set);
            }
            Shape::Curve(mut chain) => {
                (chain.meta, chain.instance) = (meta, None);
                document.chains.push(chain);
            }
        }
    }

    /// `diagnostic`, said of this section.
    pub(super) fn blame(&self, index: usize, diagnostic: Diagnostic) -> Diagnostic {
        self.file.iter().fold(diagnostic.within(self.name(index)), Diagnostic::in_file)
    }

    pub(super) fn ring(&self) -> Option<Ring> {
        match &self.shape {
            Shape::Points(set) => {
                let again = set.points.first().filter(|_| set.closed);
                (!set.points.is_empty()).then(|| Ring::new(set.points.iter().chain(again).copied().collect()))
            }
            Shape::Curve(chain) => (!chain.segments.is_empty()).then(|| Ring::along(&chain.segments)),
        }
    }

    pub(super) fn is_closed(&self) -> bool {
        match &self.shape {
            Shape::Points(set) => set.closed,
            Shape::Curve(chain) => chain.closed,
        }
    }

    /// Marks it closed, now that its ends are known to meet.
    pub(super) fn close(&mut self) {
        match &mut self.shape {
            Shape::Points(set) if !set.closed => {
                set.points.pop();
                let count = set.points.len();
                set.breaks.retain(|mark| mark.index < count);
                set.closed = true;
            }
            Shape::Points(_) => {}
            Shape::Curve(chain) => chain.closed = true,
        }
    }

    pub(super) fn transform(&mut self, transform: &Transform) {
        match &mut self.shape {
            Shape::Points(set) => *set = set.transformed(transform),
            Shape::Curve(chain) => *chain = chain.transformed(transform),
        }
    }

    pub(super) fn reverse(&mut self) {
        match &mut self.shape {
            Shape::Points(set) => {
                set.points.reverse();
                set.breaks.reverse();
                for mark in &mut set.breaks {
                    mark.index = set.points.len() - 1 - mark.index;
                    mark.tangent = mark.tangent.map(|tangent| -tangent);
                }
                // A loop keeps its start, which is a break when none is marked.
                if set.closed {
                    start_at(set, set.points.len() - 1);
                }
            }
            Shape::Curve(chain) => *chain = chain.reversed(),
        }
    }

    /// The marked points, or the starts of the segments.
    pub(super) fn nodes(&self) -> Vec<Point> {
        match &self.shape {
            Shape::Points(set) => set.breaks.iter().map(|mark| set.points[mark.index]).collect(),
            Shape::Curve(chain) => chain.segments.iter().map(|segment| segment.start()).collect(),
        }
    }

    /// Makes a closed section start at one of its [`Section::nodes`].
    pub(super) fn start_at_node(&mut self, node: usize) {
        match &mut self.shape {
            Shape::Points(set) => start_at(set, set.breaks[node].index),
            Shape::Curve(chain) => {
                chain.segments.rotate_left(node);
                chain.spans.iter_mut().for_each(|spans| spans.rotate_left(node));
            }
        }
    }
}

fn start_at(set: &mut PointSet, index: usize) {
    let count = set.points.len();
    set.points.rotate_left(index);
    set.breaks.iter_mut().for_each(|mark| mark.index = (mark.index + count - index) % count);
    set.breaks.sort_by_key(|mark| mark.index);
}
