//! Entities on their way into a file.

use fairline_model::{Diagnostic, DiagnosticKind, Log, Point, Segment, Transform};
use iges_parser::{Editor, Entry, Fields, Id, Status};

use super::{Accuracy, Style, curves, scale, surfaces};
use crate::source::Shape;

/// The form of a 106 that lists points in space.
const POINTS_FORM: i32 = 2;

/// An entity that has no directory entry yet.
pub(super) struct Draft {
    pub fields: Fields,
    pub form: i32,
    /// The 124 that it needs.
    pub matrix: Option<Transform>,
}

impl Draft {
    pub fn new(fields: Fields) -> Self {
        Self { fields, form: 0, matrix: None }
    }

    /// Its entry, with the looks of `template`, and its fields. Appends its matrix.
    pub fn settle(self, template: Entry, editor: &mut Editor) -> (Entry, Fields) {
        let mut entry = template;
        entry.form = self.form;
        entry.transform = self.matrix.map_or(0, |matrix| {
            let columns = matrix.to_cols_array_2d();
            let rows = (0..12).map(|i| columns[i % 4][i / 4]);
            editor.append(Entry::default(), Fields::new(124).reals(rows)).pointer()
        });
        (entry, self.fields)
    }

    /// Appends it as a member of a composite, with the looks of `template` but not its label.
    pub fn append_member(self, template: Entry, editor: &mut Editor) -> Id {
        let (mut entry, fields) = self.settle(template, editor);
        (entry.label, entry.subscript, entry.label_display) = (Default::default(), 0, 0);
        entry.status.subordinate = Status::PART;
        editor.append(entry, fields)
    }

    /// The only one of `drafts`, or a composite of them all, which are appended.
    pub fn joined(mut drafts: Vec<Self>, template: Entry, editor: &mut Editor) -> Option<Self> {
        if drafts.len() < 2 {
            return drafts.pop();
        }
        let members: Vec<_> = drafts.into_iter().map(|draft| draft.append_member(template, editor)).collect();
        Some(Self::new(Fields::new(102).list(&members)))
    }
}

/// Drafts whole shapes, and counts what IGES cannot hold of them.
pub(super) struct Drafter {
    pub style: Style,
    approximated: usize,
    torn: usize,
    unmarked: usize,
}

impl Drafter {
    pub fn new(style: Style) -> Self {
        Self { style, approximated: 0, torn: 0, unmarked: 0 }
    }

    /// The free entities that draw `shape` under `transform`: one, unless it is empty or a torn sheet.
    pub fn shape(
        &mut self,
        shape: Shape,
        transform: &Transform,
        template: Entry,
        editor: &mut Editor,
    ) -> Vec<Draft> {
        let scale = scale(&transform.inverse());
        match shape {
            Shape::Chain(chain) => {
                let chain = chain.transformed(transform);
                let accuracy = self.style.accuracy(chain.bounds(), scale);
                let spans = chain.spans.as_deref().filter(|spans| spans.len() == chain.segments.len());
                let runs = curves::runs(&chain.segments, self.style.corner_angle, accuracy, |_| false);
                let drafts = runs.into_iter().filter_map(|run| {
                    self.run(&chain.segments[run.clone()], spans.map(|spans| &spans[run]), accuracy)
                });
                Draft::joined(drafts.collect(), template, editor).into_iter().collect()
            }
            Shape::Points(set) if set.points.is_empty() => Vec::new(),
            Shape::Points(set) => {
                self.unmarked += usize::from(!set.breaks.is_empty());
                let points = set.points.iter().chain(set.points.first().filter(|_| set.closed));
                let points: Vec<_> = points.map(|point| transform.transform_point3(*point)).collect();
                let fields =
                    Fields::new(106).integers([POINTS_FORM, points.len() as i32]).reals(coordinates(&points));
                vec![Draft { form: POINTS_FORM, ..Draft::new(fields) }]
            }
            Shape::Surface(surface) => {
                let surface = surface.transformed(transform);
                let drafts = surfaces::drafts(&surface, self.style.accuracy(surface.bounds(), scale));
                self.torn += usize::from(drafts.len() > 1);
                drafts
            }
        }
    }

    /// One of [`curves::runs`]; `None` if it has no length.
    pub fn run(&mut self, segments: &[Segment], spans: Option<&[f64]>, accuracy: Accuracy) -> Option<Draft> {
        if segments.iter().all(|segment| segment.reach() == 0.0) {
            return None;
        }
        curves::line(segments).or_else(|| curves::arc(segments, accuracy)).or_else(|| {
            if !self.style.parametric {
                return curves::bspline(segments, spans, accuracy);
            }
            self.approximated += usize::from(segments.iter().any(|segment| segment.as_cubic().is_none()));
            curves::parametric_spline(segments, spans, accuracy)
        })
    }

    pub fn report(self, log: &mut Log) {
        let losses = [
            (self.approximated, "entity 112 holds only cubics; curves approximated within the tolerance"),
            (self.torn, "sheets whose patches do not share their edges, written as a 128 for each patch"),
            (self.unmarked, "IGES cannot mark corners or tangents in a list of points; lists that lost them"),
        ];
        for (count, what) in losses.into_iter().filter(|(count, _)| *count > 0) {
            log.push(Diagnostic::warning(DiagnosticKind::Lost, format!("{what}: {count}")));
        }
    }
}

pub(super) fn coordinates(points: &[Point]) -> impl Iterator<Item = f64> {
    points.iter().flat_map(Point::to_array)
}
