//! Mends one run of pieces.

use fairline_model::{Point, Segment};

use super::guess::Guesser;
use crate::Options;
use crate::end::End;
use crate::pieces::{Piece, extend_path};
use crate::search::{Nodes, search};
use crate::spline::{Node, Spline};
use crate::stretch::{INPUT_FLATNESS, Stretch};
use crate::target::Evidence;

/// The error, in tolerances, that a second try aims under.
const CAREFUL_LIMIT: f64 = 0.85;

/// A piece of a run. `slot` is where the caller wants what becomes of it.
#[derive(Clone)]
pub(super) struct Part {
    pub piece: Piece,
    pub slot: usize,
}

pub(super) struct Mended {
    /// In order, each with the slot of the part that it replaces.
    pub segments: Vec<(usize, Segment)>,
    pub deviation: f64,
}

pub(super) struct Mender<'a> {
    pub options: &'a Options,
    /// The size of the whole chain.
    pub size: f64,
    pub nodes: Nodes,
}

impl Mender<'_> {
    /// `None` if nothing could be mended.
    pub fn mend(&self, parts: &[Part], ends: Option<[End; 2]>) -> Option<Mended> {
        self.solve(parts, ends).or_else(|| self.in_halves(parts, ends, 0))
    }

    pub fn solve(&self, parts: &[Part], ends: Option<[End; 2]>) -> Option<Mended> {
        let (path, vertices) = self.path(parts, ends);
        let mut stretch =
            Stretch::new(&path, ends, Evidence::Curve { flatness: INPUT_FLATNESS }, self.size, self.options);
        stretch.settings.guess_is_input = true;
        // The usual try is quick. The second looks closer and keeps more in hand; the last lets levels go.
        for (trust_samples, hold_levels) in [(true, true), (false, true), (false, false)] {
            stretch.settings.trust_samples = trust_samples;
            if !trust_samples {
                stretch.settings.limit = CAREFUL_LIMIT;
            }
            let guess =
                Guesser { mender: self, stretch: &stretch, parts, hold_levels }.spline(&vertices, ends);
            let Some(spline) = search(guess, &stretch.target, &stretch.settings, self.nodes) else {
                continue;
            };
            let segments = stretch.segments(&spline);
            if let Some(deviation) = stretch.deviation(&segments) {
                return Some(Mended { segments: in_slots(&spline, segments, parts), deviation });
            }
        }
        None
    }

    /// The polyline that stands for the run and the lines at its ends, and the vertex of each node in it.
    fn path(&self, parts: &[Part], ends: Option<[End; 2]>) -> (Vec<Point>, Vec<usize>) {
        let far = |side: usize| if let End::Line { far, .. } = ends?[side] { Some(far) } else { None };
        let mut path: Vec<_> = far(0).into_iter().chain([parts[0].piece.shape.start()]).collect();
        let mut vertices = vec![path.len() - 1];
        for part in parts {
            extend_path(&mut path, part.piece.drawn(), INPUT_FLATNESS * self.options.tolerance);
            vertices.push(path.len() - 1);
        }
        path.extend(far(1));
        (path, vertices)
    }
}

/// Gives each segment the slot of the input node last passed, and starts a loop at its first.
fn in_slots(spline: &Spline, segments: Vec<Segment>, parts: &[Part]) -> Vec<(usize, Segment)> {
    let start =
        spline.nodes.iter().position(|node| node.home.is_some_and(|home| home.index == 0)).unwrap_or(0);
    let mut pairs: Vec<_> = spline.nodes.iter().zip(segments).collect();
    pairs.rotate_left(start);
    let mut index = 0;
    let slotted = |(node, segment): (&Node, Segment)| {
        index = node.home.map_or(index, |home| home.index);
        (parts[index].slot, segment)
    };
    pairs.into_iter().map(slotted).collect()
}
