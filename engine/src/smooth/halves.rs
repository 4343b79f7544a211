//! A run that will not settle is cut, so that only its worst joint keeps its input.

use fairline_model::Segment;

use super::mend::{Mended, Mender, Part};
use crate::end::End;
use crate::pieces::{Piece, stretch_to};
use crate::search::Nodes;

/// Times that the neighbourhood of one stubborn joint is halved before the joint is left.
const MAX_NARROWINGS: usize = 3;

impl Mender<'_> {
    /// Cuts the run in the middle of a piece, where the input is G2, and mends the halves apart.
    pub fn in_halves(&self, parts: &[Part], ends: Option<[End; 2]>, narrowings: usize) -> Option<Mended> {
        if self.nodes == Nodes::Keep || self.options.c2 && parts.len() > 2 {
            return None;
        }
        let Some(ends) = ends else {
            let (head, tail, join) = halve(&parts[0])?;
            let opened: Vec<_> = [tail].into_iter().chain(parts[1..].iter().cloned()).chain([head]).collect();
            let mut mended = self.in_halves(&opened, Some([join; 2]), 0)?;
            let leading = mended.segments.iter().take_while(|(slot, _)| *slot == parts[0].slot).count();
            mended.segments.rotate_left(leading);
            return Some(mended);
        };
        let at_line = ends.map(|end| matches!(end, End::Line { .. }));
        let faults = parts.len() - 1 + at_line.iter().filter(|at| **at).count();
        if faults == 0 || faults == 1 && narrowings >= 2 * MAX_NARROWINGS {
            return None;
        }
        let cut = match parts {
            [a, b] if faults == 1 => usize::from(b.piece.shape.reach() > a.piece.shape.reach()),
            [_, _] => usize::from(!at_line[0]),
            _ => parts.len() / 2,
        };
        let (head, tail, join) = halve(&parts[cut])?;
        let before: Vec<_> = parts[..cut].iter().cloned().chain([head]).collect();
        let after: Vec<_> = [tail].into_iter().chain(parts[cut + 1..].iter().cloned()).collect();
        let narrowings = narrowings + usize::from(faults == 1);
        let halves =
            [(before, [ends[0], join], 0), (after, [join, ends[1]], 1)].map(|(parts, ends, side)| {
                let needed =
                    parts.len() > 1 || at_line[side] || !self.options.kinds.holds(&parts[0].piece.shape);
                let mend = || {
                    self.solve(&parts, Some(ends)).or_else(|| self.in_halves(&parts, Some(ends), narrowings))
                };
                (needed.then(mend).flatten(), parts)
            });
        halves.iter().any(|(mended, _)| mended.is_some()).then(|| {
            let mut whole = Mended { segments: Vec::new(), deviation: 0.0 };
            for (mended, parts) in halves {
                let half = mended.unwrap_or_else(|| unchanged(&parts));
                whole.segments.extend(half.segments);
                whole.deviation = whole.deviation.max(half.deviation);
            }
            whole
        })
    }
}

fn unchanged(parts: &[Part]) -> Mended {
    let segments =
        parts.iter().flat_map(|part| part.piece.drawn().iter().map(|segment| (part.slot, segment.clone())));
    Mended { segments: segments.collect(), deviation: 0.0 }
}

/// The two halves of a part, cut clear of a cusp in its middle, and the joint between them.
fn halve(part: &Part) -> Option<(Part, Part, End)> {
    let drawn = part.piece.drawn();
    let main = (0..drawn.len()).max_by(|&a, &b| drawn[a].reach().total_cmp(&drawn[b].reach()))?;
    let speed = |t: &f64| drawn[main].jet(*t)[1].length();
    let t = if speed(&0.5) > 0.3 * drawn[main].length() {
        0.5
    } else if speed(&0.25) > speed(&0.75) {
        0.25
    } else {
        0.75
    };
    let ((head, tail), middle) = (drawn[main].split(t), drawn[main].frame(t));
    let half = |shape: Segment, drawn: Vec<Segment>| {
        let mut piece = Piece::new(shape, part.piece.source);
        if let [first, .., last] = &drawn[..] {
            stretch_to(&mut piece.shape, first.start(), last.end());
            piece.swallowed = Some(drawn);
        }
        Part { piece, slot: part.slot }
    };
    let before = drawn[..main].iter().cloned().chain([head.clone()]).collect();
    let after = [tail.clone()].into_iter().chain(drawn[main + 1..].iter().cloned()).collect();
    let join = End::Join { tangent: middle.tangent, bend: middle.bend };
    Some((half(head, before), half(tail, after), join))
}
