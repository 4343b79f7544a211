//! The XML files of font sources, with errors that give the place.

use fairline_model::limits::MAX_COORDINATE;
use fairline_model::text::{Decoded, Edit, decode};
use fairline_model::{Diagnostic, Place, Result};
use roxmltree::{Document, Error, Node, ParsingOptions};

pub(crate) struct XmlFile<'a> {
    /// As messages give it.
    pub path: String,
    pub decoded: Decoded<'a>,
}

impl<'a> XmlFile<'a> {
    pub(crate) fn new(path: String, bytes: &'a [u8]) -> Result<Self> {
        Ok(Self { path, decoded: decode(bytes, None)? })
    }

    /// The tree, if the file is well formed and its root is called `root`.
    pub(crate) fn parse(&self, root: &str) -> Result<Document<'_>> {
        let text = &*self.decoded.text;
        // A patch could not reach points that an entity spells, and no font tool writes any.
        let prologue = text.split(&format!("<{root}")).next().unwrap_or_default();
        if let Some(offset) = prologue.find("<!ENTITY") {
            return Err(self.error_at(offset, "entity declarations are not allowed in a font source"));
        }
        let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
        let tree = Document::parse_with_options(text, options).map_err(|error| {
            let error = match error {
                Error::UnexpectedEndOfStream | Error::UnclosedRootNode | Error::NoRootNode => {
                    self.error_at(text.len(), "the XML ends early: the file is cut short")
                }
                _ => {
                    let (place, message) = (error.pos(), error.to_string());
                    let cause = message.replace(&format!(" at {place}"), "");
                    Diagnostic::error(format!("the XML is damaged: {cause}"))
                        .in_file(&self.path)
                        .at(Place { line: place.row as usize, column: place.col as usize })
                }
            };
            error.remedy("restore the file, or save the font again from its editor")
        })?;
        if !tree.root_element().has_tag_name(root) {
            return Err(self.error(tree.root_element(), format!("the root element must be `{root}`")));
        }
        Ok(tree)
    }

    pub(crate) fn error(&self, node: Node, cause: impl Into<String>) -> Diagnostic {
        self.error_at(node.range().start, cause)
    }

    fn error_at(&self, offset: usize, cause: impl Into<String>) -> Diagnostic {
        Diagnostic::error(cause)
            .in_file(&self.path)
            .at(Place::of_offset(self.decoded.text.as_bytes(), offset))
    }

    /// An attribute that must be there.
    pub(crate) fn text<'n>(&self, node: Node<'n, '_>, name: &str) -> Result<&'n str> {
        node.attribute(name)
            .ok_or_else(|| self.error(node, format!("`{}` has no `{name}`", node.tag_name().name())))
    }

    /// A numeric attribute, which must be there unless it has a `default`.
    pub(crate) fn number(&self, node: Node, name: &str, default: Option<f64>) -> Result<f64> {
        if let Some(default) = default.filter(|_| !node.has_attribute(name)) {
            return Ok(default);
        }
        let text = self.text(node, name)?;
        parse_number(text).ok_or_else(|| {
            self.error(node, format!("`{name}` is `{text}`, which is not a number under {MAX_COORDINATE:e}"))
        })
    }
}

pub(crate) fn parse_number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|value: &f64| value.abs() <= MAX_COORDINATE)
}

/// The children of `parent` that are elements called `name`.
pub(crate) fn children<'n, 'i>(
    parent: Node<'n, 'i>,
    name: &'static str,
) -> impl Iterator<Item = Node<'n, 'i>> {
    parent.children().filter(move |child| child.has_tag_name(name))
}

/// The line break and indentation before `offset`.
pub(crate) fn indentation(text: &str, offset: usize) -> &str {
    let space = &text[text[..offset].trim_end().len()..offset];
    let line = space.rfind('\n').map_or(0, |at| if space[..at].ends_with('\r') { at - 1 } else { at });
    &space[line..]
}

/// An edit that adds `lines` as the last children of `parent`, indented like those that it has. A tab at the
/// start of a line stands for one further level.
pub(crate) fn append(text: &str, parent: Node, lines: &[String]) -> Edit {
    let (range, outer) = (parent.range(), indentation(text, parent.range().start));
    let inner = match parent.last_element_child() {
        Some(child) => indentation(text, child.range().start).to_owned(),
        None => format!("{outer}  "),
    };
    let level = inner.strip_prefix(outer).unwrap_or_default();
    let body: String = lines.iter().map(|line| format!("{inner}{}", line.replace('\t', level))).collect();
    if text[range.clone()].ends_with("/>") {
        let close = format!(">{body}{outer}</{}>", parent.tag_name().name());
        return Edit::new(range.end - 2..range.end, close);
    }
    let end_tag = text[..range.end].rfind('<').unwrap_or(range.end);
    let end = text[..end_tag].trim_end().len();
    Edit::new(end..end, body)
}
