//! How a shape is painted, as far as it decides whether its curves may be joined to others.

use roxmltree::NodeId;

use super::style::Style;
use super::xml;
use crate::outline::Subpath;

const MARKERS: [&str; 3] = ["marker-start", "marker-mid", "marker-end"];
/// The properties that an element does not pass on, but applies to all within it; with their idle values.
const EFFECTS: [(&str, &str); 4] =
    [("clip-path", "none"), ("mask", "none"), ("filter", "none"), ("opacity", "1")];

#[derive(Clone, Copy, Default)]
pub(super) struct Paint<'a> {
    pub hidden: bool,
    fill: Option<&'a str>,
    stroke: Option<&'a str>,
    width: Option<&'a str>,
    dashed: bool,
    /// Whether each of [`MARKERS`] is set.
    markers: [bool; 3],
    /// The innermost element with one of [`EFFECTS`].
    effect: Option<NodeId>,
}

impl<'a> Paint<'a> {
    pub fn inherit(&mut self, style: &Style<'a>) {
        self.hidden = style.get("visibility").map_or(self.hidden, |v| matches!(v, "hidden" | "collapse"));
        self.fill = style.get("fill").or(self.fill);
        self.stroke = style.get("stroke").or(self.stroke);
        self.width = style.get("stroke-width").or(self.width);
        self.dashed = style.get("stroke-dasharray").map_or(self.dashed, |dashes| dashes != "none");
        for (set, name) in self.markers.iter_mut().zip(MARKERS) {
            *set = style.get(name).map_or(*set, |marker| marker.contains("url("));
        }
        if EFFECTS.iter().any(|(name, idle)| style.get(name).is_some_and(|value| value != *idle)) {
            self.effect = Some(style.node.id());
        }
    }

    pub fn has_markers(&self) -> bool {
        self.markers.contains(&true)
    }

    pub fn marks_nodes(&self) -> bool {
        self.markers[1]
    }

    /// Whether `subpaths` are mere lines that would be filled in the default black if they were bent.
    pub fn fills_nothing(&self, subpaths: &[Subpath]) -> bool {
        self.fill.is_none() && subpaths.iter().all(Subpath::is_one_line)
    }

    /// Whether joining `subpath` to another curve, or dropping it as a duplicate, would show.
    pub fn is_fragile(&self, subpath: &Subpath) -> bool {
        // Exports of loose pieces often leave the fill unsaid, and mean none.
        let encloses = subpath.closed || subpath.end() == subpath.start;
        self.dashed || self.has_markers() || self.fill.map_or(encloses, |fill| fill != "none")
    }

    /// The same for strokes that look the same, when magnified by `scale`.
    pub fn describe(&self, scale: f64) -> String {
        let mut text =
            [self.stroke.unwrap_or("none"), self.width.unwrap_or("1")].map(xml::abridged).join(" ");
        if scale != 1.0 {
            text += &format!(" x{scale:.2e}");
        }
        if let Some(effect) = self.effect {
            text += &format!(" under {}", effect.get());
        }
        text
    }
}
