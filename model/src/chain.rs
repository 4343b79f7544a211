//! Segments joined end to end.

use crate::{Bounds, Meta, Point, Segment, Transform};

/// A curve: each segment starts where the one before it ends.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Chain {
    /// In drawing order. A closed chain holds its closing segment too.
    pub segments: Vec<Segment>,
    /// Whether the last segment leads into the first.
    pub closed: bool,
    /// The parameter length of each segment in the source, if it has knots. C1 and C2 refer to these.
    pub spans: Option<Vec<f64>>,
    /// Names, and the way back to the source.
    pub meta: Meta,
    /// Set if the source draws this curve from a definition that other chains may share.
    pub instance: Option<Instance>,
    /// Why stages must leave this chain alone, if they must.
    pub locked: Option<String>,
    /// Whether nodes may move but not come or go, as on a path with a marker at each.
    pub keep_node_count: bool,
    /// Chains with the same key are one contour in several masters, and must keep one structure.
    pub family: Option<usize>,
}

/// One placement of a shared definition: an SVG `use`, an IGES 408, a DXF INSERT.
///
/// The chain itself is in the document's coordinates. A stage changes one chain of each key, within a
/// tolerance that holds for every placement, and the others follow.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Instance {
    /// The same for all placements of one curve.
    pub key: usize,
    /// From the definition's coordinates to the document's. Invertible.
    pub placement: Transform,
}

impl Instance {
    /// The placement of the curve `key`.
    pub fn new(key: usize, placement: Transform) -> Self {
        Self { key, placement }
    }
}

impl Chain {
    /// A chain with no name and no source.
    pub fn new(segments: Vec<Segment>, closed: bool) -> Self {
        Self { segments, closed, ..Self::default() }
    }

    /// The lines through `points`, with a closing one if it is needed.
    pub fn polyline(points: &[Point], closed: bool) -> Self {
        let mut lines: Vec<_> = points.windows(2).map(|pair| Segment::line(pair[0], pair[1])).collect();
        if let [first, .., last] = *points
            && closed
            && first != last
        {
            lines.push(Segment::line(last, first));
        }
        Self::new(lines, closed)
    }

    /// This chain's names and source with another shape.
    pub fn with_segments(&self, segments: Vec<Segment>) -> Self {
        Self { segments, spans: None, meta: self.meta.clone(), locked: self.locked.clone(), ..*self }
    }

    /// The box round the control points, which holds the curve.
    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.segments.iter().flat_map(|s| s.points().iter().copied()))
    }

    /// The diagonal of [`Chain::bounds`]: what relative thresholds refer to.
    pub fn size(&self) -> f64 {
        self.bounds().diagonal()
    }

    /// The arc length.
    pub fn length(&self) -> f64 {
        self.segments.iter().map(Segment::length).sum()
    }

    /// The same curve, run backwards.
    pub fn reversed(&self) -> Self {
        Self {
            spans: self.spans.as_ref().map(|spans| spans.iter().rev().copied().collect()),
            ..self.with_segments(self.segments.iter().rev().map(Segment::reversed).collect())
        }
    }

    /// The image under `transform`.
    pub fn transformed(&self, transform: &Transform) -> Self {
        Self {
            spans: self.spans.clone(),
            instance: self.instance.map(|i| Instance::new(i.key, *transform * i.placement)),
            ..self.with_segments(self.segments.iter().map(|s| s.transformed(transform)).collect())
        }
    }

    /// Points on the curve, both ends included, whose chords stay within `flatness` of it.
    pub fn flatten(&self, flatness: f64) -> Vec<Point> {
        crate::measure::flatten(&self.segments, flatness)
    }
}
