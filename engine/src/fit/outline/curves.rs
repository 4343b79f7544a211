//! The outline of a chain with curves in it.

use std::ops::Range;

use fairline_model::Chain;
use fairline_model::arc::EllipticArc;
use fairline_model::measure::{Joint, JointClass};

use super::{Cut, Good, Outline};
use crate::Options;
use crate::end::End;
use crate::pieces::{Piece, extend_path, joints, pieces, swallow_specks, trim_arcs};
use crate::stretch::INPUT_FLATNESS;
use crate::target::Evidence;

impl Outline {
    pub(super) fn of_curves(chain: &Chain, options: &Options) -> Option<Self> {
        let (size, mut pieces) = (chain.size(), pieces(chain));
        swallow_specks(&mut pieces, chain.closed, size, options);
        if options.keep_arcs {
            pieces = trim_arcs(pieces, chain.closed, size, options);
        }
        let (count, joints) = (pieces.len(), joints(&pieces, chain.closed, size));
        let mut path = vec![pieces.first()?.shape.start()];
        let (mut cuts, mut firsts) = (Vec::new(), Vec::new());
        for (i, piece) in pieces.iter().enumerate() {
            if let Some(ends) = ends_at(&pieces[(i + count - 1) % count], piece, joints[i], options) {
                cuts.push(Cut::new(path.len() - 1, ends));
                firsts.push(i);
            }
            extend_path(&mut path, piece.drawn(), INPUT_FLATNESS * options.tolerance);
        }
        for (k, cut) in cuts.iter_mut().enumerate() {
            let (from, next) = (firsts[k], firsts[(k + 1) % firsts.len()]);
            cut.good = good(&pieces, &joints, from..if next > from { next } else { next + count }, options);
        }
        if !chain.closed {
            cuts.push(Cut::new(path.len() - 1, [End::open(pieces[count - 1].shape.frame(1.0).tangent); 2]));
        }
        let evidence = Evidence::Curve { flatness: INPUT_FLATNESS };
        Some(Self { path, closed: chain.closed, cuts, anchors: Vec::new(), evidence, deviation: 0.0 })
    }
}

/// What the runs on both sides of a joint meet there; `None` if one run passes through.
fn ends_at(incoming: &Piece, outgoing: &Piece, joint: Option<Joint>, options: &Options) -> Option<[End; 2]> {
    let Some(joint) = joint else { return Some([End::open(outgoing.shape.frame(0.0).tangent); 2]) };
    if joint.class(options.corner_angle) == JointClass::Corner {
        let sides = [joint.before, joint.after];
        return Some(sides.map(|side| End::corner(side.tangent, joint.turn, options.corner_angle)));
    }
    let kept = if incoming.exact { joint.before } else { joint.after };
    (incoming.exact != outgoing.exact).then_some([End::Join { tangent: kept.tangent, bend: kept.bend }; 2])
}

/// The pieces of `run`, which may pass the seam, if they can stay as they are.
fn good(pieces: &[Piece], joints: &[Option<Joint>], run: Range<usize>, options: &Options) -> Option<Good> {
    let count = pieces.len();
    let (piece, joint) = (|i: usize| &pieces[i % count], |i: usize| joints[i % count]);
    let is_plain = |i: usize| piece(i).swallowed.is_none() && options.kinds.holds(&piece(i).shape);
    let flows = |i: usize| !options.c2 && joint(i).is_some_and(|joint| joint.is_g2());
    let may_end = |i: usize| joint(i).is_none_or(|joint| joint.is_g2() || joint.turn > options.corner_angle);
    let as_it_stands =
        run.clone().all(is_plain) && run.clone().skip(1).all(flows) && may_end(run.start) && may_end(run.end);
    let (kept, may_stay) = (piece(run.start).exact, as_it_stands && options.segments.is_none());
    // Arcs that flow into each other are one circle or ellipse, which no cubics improve on.
    let exact = kept || run.clone().all(|i| EllipticArc::of(&piece(i).shape).is_some());
    (kept || may_stay).then(|| Good { segments: run.map(|i| piece(i).shape.clone()).collect(), exact })
}
