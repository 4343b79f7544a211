//! Changes the contours in the text of a GLIF file, and no other byte.

use fairline_model::Result;
use fairline_model::text::Edit;
use roxmltree::Node;

use super::glif::{PointElement, outline_parts};
use crate::contour::{Contour, ContourPoint};
use crate::redraw::Redrawn;
use crate::xml::{XmlFile, append, children, indentation};

/// Keys of a glyph's lib whose hints are tied to the outline that they were made for.
const HINT_KEYS: [&str; 3] =
    ["public.truetype.instructions", "public.postscript.hints", "com.adobe.type.autohint"];

/// What becomes of a contour.
pub(super) enum Fate {
    Same,
    Gone,
    Redrawn(Vec<Redrawn>),
}

pub(super) struct Patched {
    pub bytes: Vec<u8>,
    /// Whether a point with a name or an identifier is gone.
    pub lost_label: bool,
    /// Whether the glyph has hints, which no longer fit.
    pub has_hints: bool,
}

/// `file`, from which `old` was read, with each contour's fate and with `added` after them.
pub(super) fn patch(
    file: &XmlFile,
    old: &[Contour],
    fates: &[Fate],
    added: &[Vec<Redrawn>],
) -> Result<Patched> {
    let (text, tree) = (&*file.decoded.text, file.parse("glyph")?);
    let root = tree.root_element();
    let (mut edits, mut lost_label) = (Vec::new(), false);
    let elements = outline_parts(root).filter(|part| part.has_tag_name("contour"));
    for ((element, old), fate) in elements.zip(old).zip(fates) {
        let points: Vec<_> = children(element, "point").collect();
        let mut kept = vec![false; points.len()];
        match fate {
            Fate::Same => continue,
            Fate::Gone => {
                let range = element.range();
                edits.push(Edit::new(range.start - indentation(text, range.start).len()..range.end, ""));
            }
            Fate::Redrawn(new) => {
                new.iter().filter_map(|point| point.was).for_each(|was| kept[was] = true);
                edits.push(replace_points(text, &points, old, new));
            }
        }
        let is_labelled = |point: &Node| point.has_attribute("name") || point.has_attribute("identifier");
        lost_label |= points.iter().zip(kept).any(|(point, kept)| !kept && is_labelled(point));
    }
    if !added.is_empty() {
        edits.push(add_contours(text, root, added));
    }
    let mut keys =
        children(root, "lib").flat_map(|lib| lib.descendants()).filter(|node| node.has_tag_name("key"));
    let has_hints =
        keys.any(|key| HINT_KEYS.iter().any(|hint| key.text().is_some_and(|key| key.starts_with(hint))));
    Ok(Patched { bytes: file.decoded.splice(&edits), lost_label, has_hints })
}

fn add_contours(text: &str, glyph: Node, added: &[Vec<Redrawn>]) -> Edit {
    let mut lines = Vec::new();
    for contour in added {
        lines.push("<contour>".into());
        lines.extend(contour.iter().map(|new| format!("\t{}", PointElement(&new.point))));
        lines.push("</contour>".into());
    }
    if let Some(outline) = children(glyph, "outline").last() {
        return append(text, outline, &lines);
    }
    let inner = lines.iter().map(|line| format!("\t{line}"));
    let lines: Vec<_> = ["<outline>".into()].into_iter().chain(inner).chain(["</outline>".into()]).collect();
    append(text, glyph, &lines)
}

/// Replaces the `elements` of a contour. A point that lives on keeps its spelling and the comments before it.
fn replace_points(text: &str, elements: &[Node], old: &Contour, new: &[Redrawn]) -> Edit {
    let range = elements[0].range().start..elements[elements.len() - 1].range().end;
    let separator = indentation(text, range.start);
    let between = elements.windows(2).map(|pair| Some(&text[pair[0].range().end..pair[1].range().start]));
    let mut gaps: Vec<_> = [None].into_iter().chain(between).collect();
    let mut body = String::new();
    for (index, Redrawn { point, was }) in new.iter().enumerate() {
        if index > 0 {
            body.push_str(was.and_then(|was| gaps[was].take()).unwrap_or(separator));
        }
        match *was {
            Some(was) => respell(text, elements[was], &old.points[was], point, &mut body),
            None => body.push_str(&PointElement(point).to_string()),
        }
    }
    body.extend(gaps.into_iter().flatten().map(str::trim_end));
    Edit::new(range, body)
}

/// Writes `element` with just those attributes changed in which `new` differs from `old`.
fn respell(text: &str, element: Node, old: &ContourPoint, new: &ContourPoint, out: &mut String) {
    let mut done = element.range().start;
    let mut replace = |range: std::ops::Range<usize>, with: &str| {
        out.push_str(&text[done..range.start]);
        out.push_str(with);
        done = range.end;
    };
    for attribute in element.attributes() {
        let (whole, value) = (attribute.range(), attribute.range_value());
        match attribute.name() {
            _ if attribute.namespace().is_some() => {}
            "x" if new.at.x != old.at.x => replace(value, &new.at.x.to_string()),
            "y" if new.at.y != old.at.y => replace(value, &new.at.y.to_string()),
            "type" => {
                replace(value, new.kind.name());
                if new.smooth && !element.has_attribute("smooth") {
                    replace(whole.end..whole.end, r#" smooth="yes""#);
                }
            }
            "smooth" if new.smooth => replace(value, "yes"),
            "smooth" if old.smooth => replace(text[..whole.start].trim_end().len()..whole.end, ""),
            _ => {}
        }
    }
    let end = element.range().end;
    replace(end..end, "");
}
