//! The edits that bring a source file up to date with its document.

use std::collections::BTreeMap;
use std::ops::Range;

use fairline_model::glam::DVec2;
use fairline_model::{Diagnostic, DiagnosticKind, Document, Log, Result, WriteOptions};

use super::data::{push_anchored, push_move, push_steps};
use super::{changes, fresh};
use crate::encoding::Edit;
use crate::outline::Subpath;
use crate::record::{Record, Shape, Spelling};

pub(crate) fn edits(
    document: &Document,
    record: &Record,
    options: &WriteOptions,
    log: &mut Log,
) -> Result<Vec<Edit>> {
    let text = record.file.text();
    let outlines = fresh::outlines_of_others(document, log);
    let mut changes = changes::find(document, record, options, log)?;
    let (mut edits, mut converted) = (Vec::new(), 0);
    for (&index, replaced) in &changes.replaced {
        converted += usize::from(rewrite(text, &record.shapes[index], replaced, &mut edits));
    }
    if converted > 0 {
        let cause =
            format!("rectangles, stars and other such shapes that changed are now paths: {converted} in all");
        log.push(Diagnostic::note(DiagnosticKind::Lost, cause));
    }
    changes.appended.extend(&outlines);
    if !changes.appended.is_empty() {
        let root = Tags::of(text, &record.root);
        let prefix = &text[record.root.start + 1..root.opening.start];
        if !prefix.is_ascii() {
            return Err(Diagnostic::error(format!("curves cannot be added under the prefix `{prefix}`")));
        }
        let group = fresh::group(document, &changes.appended, prefix, options, log)?;
        edits.push(match root.closing {
            Some(name) => {
                let tag = name.start - prefix.len() - "</".len();
                Edit::new(tag..tag, group)
            }
            None => {
                Edit::new(record.root.end - "/>".len()..record.root.end, format!(">\n{group}</{prefix}svg>"))
            }
        });
    }
    Ok(edits)
}

/// Adds the edits for one element. Returns whether it has ceased to be a parametric shape.
fn rewrite(
    text: &str,
    shape: &Shape,
    replaced: &BTreeMap<usize, Vec<Subpath>>,
    edits: &mut Vec<Edit>,
) -> bool {
    let old_data = match &shape.spelling {
        Spelling::Data { value, expanded, .. } => expanded.as_deref().unwrap_or(&text[value.clone()]),
        Spelling::Attributes(_) => "",
    };
    let (data, same_nodes) = path_data(old_data, shape, replaced);
    let remove = |range: &Range<usize>| Edit::new(text[..range.start].trim_ascii_end().len()..range.end, "");
    if data.trim_ascii().is_empty() && !shape.referenced {
        edits.push(remove(&shape.element));
        return false;
    }
    let Tags { opening, closing } = Tags::of(text, &shape.element);
    // Within an entity's value only one kind of quote is free.
    let quote = text[shape.element.clone()].matches(['"', '\'']).next().unwrap_or("\"");
    if shape.fills_nothing && !replaced.values().flatten().all(Subpath::is_one_line) {
        edits.push(Edit::new(opening.end..opening.end, format!(" fill={quote}none{quote}")));
    }
    match &shape.spelling {
        Spelling::Data { value, node_types, generator, .. } => {
            edits.push(Edit::new(value.clone(), data));
            edits.extend(node_types.iter().filter(|_| !same_nodes).chain(generator).map(remove));
            generator.is_some()
        }
        Spelling::Attributes(attributes) => {
            edits.extend(closing.into_iter().chain([opening]).map(|name| Edit::new(name, "path")));
            if let Some((first, rest)) = attributes.split_first() {
                edits.push(Edit::new(first.clone(), format!("d={quote}{data}{quote}")));
                edits.extend(rest.iter().map(remove));
            }
            true
        }
    }
}

/// The new path data, in which other subpaths keep their text; and whether the nodes are as many as before.
fn path_data(old: &str, shape: &Shape, replaced: &BTreeMap<usize, Vec<Subpath>>) -> (String, bool) {
    let mut data = String::with_capacity(2 * old.len());
    let (mut copied, mut same_nodes) = (0, true);
    // The current point in the old data; and in the new, with whether a `Z` has just left it there.
    let (mut old_pen, mut pen) = (DVec2::ZERO, (DVec2::ZERO, false));
    for (position, subpath) in shape.subpaths.iter().enumerate() {
        let spaced = &old[subpath.text.clone()];
        let body = spaced.trim_ascii();
        let start = subpath.text.end - spaced.trim_ascii_start().len();
        data.push_str(&old[copied..start]);
        copied = start + body.len();
        let has_move = body.is_empty() || body.starts_with(['M', 'm']);
        if let Some(subpaths) = replaced.get(&position) {
            same_nodes &= subpaths.len() == 1;
            for new in subpaths {
                if has_move || pen != (new.start, true) {
                    push_move(&mut data, new.start);
                }
                let spelled = subpath.closed && subpath.end() == subpath.start && shape.marked;
                same_nodes &= push_steps(&mut data, new, spelled) == subpath.steps.len();
                pen = (new.pen(), new.closed);
            }
        } else {
            if pen.0 == old_pen && (has_move || pen.1) {
                data.push_str(body);
            } else {
                push_anchored(&mut data, body, subpath.start);
            }
            pen = (subpath.pen(), subpath.closed);
        }
        old_pen = subpath.pen();
    }
    data.push_str(&old[copied..]);
    (data, same_nodes)
}

/// Where an element's name stands in its tags, without its prefix.
struct Tags {
    opening: Range<usize>,
    closing: Option<Range<usize>>,
}

impl Tags {
    fn of(text: &str, element: &Range<usize>) -> Self {
        let markup = &text[element.clone()];
        let end = markup.find(|c: char| c.is_ascii_whitespace() || c == '/' || c == '>').unwrap_or(0);
        let length = end - markup[..end].rfind([':', '<']).map_or(0, |before| before + 1);
        let ending_at = |end: usize| element.start + end - length..element.start + end;
        let closed = markup.strip_suffix('>').filter(|rest| !rest.ends_with('/'));
        Self { opening: ending_at(end), closing: closed.map(|rest| ending_at(rest.trim_ascii_end().len())) }
    }
}
