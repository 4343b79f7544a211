//! A contour as fonts list it, point by point, and the segments that it stands for.

use fairline_model::glam::DVec2;
use fairline_model::{Chain, Segment};

/// What a point is. That of a node tells the segment which ends there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Move,
    Line,
    Curve,
    QCurve,
    OffCurve,
}

impl Kind {
    pub(crate) const ALL: [Self; 5] = [Self::Move, Self::Line, Self::Curve, Self::QCurve, Self::OffCurve];

    /// As a GLIF file spells it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Move => "move",
            Self::Line => "line",
            Self::Curve => "curve",
            Self::QCurve => "qcurve",
            Self::OffCurve => "offcurve",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ContourPoint {
    pub at: DVec2,
    pub kind: Kind,
    pub smooth: bool,
}

impl ContourPoint {
    pub(crate) fn new(at: DVec2, kind: Kind) -> Self {
        Self { at, kind, smooth: false }
    }

    pub(crate) fn is_node(&self) -> bool {
        self.kind != Kind::OffCurve
    }
}

/// Closed unless it starts with a `move`. The list of a closed contour may start anywhere in a segment.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Contour {
    pub points: Vec<ContourPoint>,
}

/// A contour's curve, and the way back from it to the points.
#[derive(Debug, Default)]
pub(crate) struct Trace {
    /// Starts at the first node of the list.
    pub chain: Chain,
    /// The point at the start of each segment, and at the end of an open contour. `None` for a node that
    /// is only implied, halfway between two quadratic handles.
    pub nodes: Vec<Option<usize>>,
    /// The first and last handle of each segment that has any.
    pub handles: Vec<Option<[usize; 2]>>,
}

impl Contour {
    pub(crate) fn is_closed(&self) -> bool {
        self.points.first().is_none_or(|point| point.kind != Kind::Move)
    }

    /// Whether it has a segment. A lone point, which old fonts use as an anchor, has none.
    pub(crate) fn draws(&self) -> bool {
        self.points.len() > 1
    }

    /// The first point that cannot follow those before it, and why.
    pub(crate) fn fault(&self) -> Option<(usize, &'static str)> {
        let trailing = self.points.iter().rev().take_while(|point| !point.is_node()).count();
        if trailing > 0 && !self.is_closed() {
            return Some((self.points.len() - 1, "an open contour ends with an off-curve point"));
        }
        let mut handles = trailing;
        for (index, point) in self.points.iter().enumerate() {
            match point.kind {
                Kind::Move if index > 0 => return Some((index, "a `move` point is not the first")),
                Kind::Line if handles > 0 => {
                    return Some((index, "a `line` point follows an off-curve point"));
                }
                Kind::Curve if handles > 2 => {
                    return Some((index, "a `curve` point follows more than two off-curve points"));
                }
                Kind::OffCurve => handles += 1,
                _ => handles = 0,
            }
        }
        None
    }

    /// The curve of a contour that has no [`Contour::fault`].
    pub(crate) fn trace(&self) -> Trace {
        let (mut trace, count) = (Trace::default(), self.points.len());
        trace.chain.closed = self.is_closed();
        if !self.draws() {
            return trace;
        }
        let at = |index: usize| self.points[index % count].at.extend(0.0);
        let Some(first) = self.points.iter().position(ContourPoint::is_node) else {
            for i in 0..count {
                let (start, end) = (at(i + count - 1).midpoint(at(i)), at(i).midpoint(at(i + 1)));
                trace.push(Segment::quadratic([start, at(i), end]), None, Some([i, i]));
            }
            return trace;
        };
        let last = if trace.chain.closed { first + count } else { count - 1 };
        let mut from = first;
        for to in (first + 1..=last).filter(|to| self.points[to % count].is_node()) {
            let node = Some(from % count);
            match (to - from - 1, self.points[to % count].kind) {
                (0, _) => trace.push(Segment::line(at(from), at(to)), node, None),
                (2, Kind::Curve) => {
                    let cubic = Segment::cubic([0, 1, 2, 3].map(|step| at(from + step)));
                    trace.push(cubic, node, Some([(from + 1) % count, (from + 2) % count]));
                }
                _ => {
                    for i in from + 1..to {
                        let start = if i == from + 1 { at(from) } else { at(i - 1).midpoint(at(i)) };
                        let end = if i + 1 == to { at(to) } else { at(i).midpoint(at(i + 1)) };
                        let node = node.filter(|_| i == from + 1);
                        trace.push(Segment::quadratic([start, at(i), end]), node, Some([i % count; 2]));
                    }
                }
            }
            from = to;
        }
        if !trace.chain.closed {
            trace.nodes.push(Some(last));
        }
        trace
    }
}

impl Trace {
    fn push(&mut self, segment: Segment, node: Option<usize>, handles: Option<[usize; 2]>) {
        self.chain.segments.push(segment);
        self.nodes.push(node);
        self.handles.push(handles);
    }

    /// Whether `chain` is this very curve.
    pub(crate) fn is(&self, chain: &Chain) -> bool {
        self.chain.closed == chain.closed && self.chain.segments == chain.segments
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::Kind::*;
    use super::*;

    pub(crate) fn contour(points: &[(f64, f64, Kind)]) -> Contour {
        Contour {
            points: points.iter().map(|&(x, y, kind)| ContourPoint::new(DVec2::new(x, y), kind)).collect(),
        }
    }

    #[test]
    fn a_closed_list_may_start_with_handles() {
        let points = [(9., 5., OffCurve), (5., 9., OffCurve), (0., 9., Curve), (9., 0., Line)];
        let trace = contour(&points).trace();
        assert_eq!(trace.chain.segments.iter().map(Segment::degree).collect::<Vec<_>>(), [1, 3]);
        assert_eq!((trace.nodes, trace.handles), (vec![Some(2), Some(3)], vec![None, Some([0, 1])]));
    }

    #[test]
    fn quadratic_handles_imply_the_nodes_between_them() {
        let square = [(0., 0., OffCurve), (4., 0., OffCurve), (4., 4., OffCurve), (0., 4., OffCurve)];
        let trace = contour(&square).trace();
        let starts: Vec<_> = trace.chain.segments.iter().map(|s| s.start().truncate().to_array()).collect();
        assert_eq!(starts, [[0., 2.], [2., 0.], [4., 2.], [2., 4.]]);
        let open = contour(&[(0., 0., Move), square[1], square[2], (0., 4., QCurve)]).trace();
        assert_eq!((open.chain.closed, open.nodes), (false, vec![Some(0), None, Some(3)]));
    }

    #[test]
    fn impossible_orders_are_faults() {
        let fault = |kinds: &[Kind]| {
            contour(&kinds.iter().map(|&kind| (0., 0., kind)).collect::<Vec<_>>()).fault().map(|(at, _)| at)
        };
        assert_eq!(fault(&[Line, Line, OffCurve]), Some(0));
        assert_eq!(fault(&[Line, Move]), Some(1));
        assert_eq!(fault(&[Move, Line, OffCurve]), Some(2));
        assert_eq!(fault(&[OffCurve, Curve, Line, OffCurve, OffCurve]), Some(1));
        assert_eq!(fault(&[OffCurve, QCurve, Line, OffCurve, OffCurve]), None);
    }
}
