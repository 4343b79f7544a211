//! Property lists. They are read as XML, so that an error has a place and an entry can be added.

use fairline_model::{Diagnostic, Result};
use plist::Value;
use roxmltree::{Document, Node};

use crate::xml::XmlFile;

/// The one value of a property list, which must be a `dict` or an `array` as `kind` says.
pub(super) fn top<'n, 'i>(file: &XmlFile, tree: &'n Document<'i>, kind: &str) -> Result<Node<'n, 'i>> {
    let root = tree.root_element();
    let value = root.first_element_child().filter(|value| value.has_tag_name(kind));
    value.ok_or_else(|| file.error(root, format!("the property list must hold one `{kind}`")))
}

/// The keys of a `dict`, each with its value.
pub(super) fn entries<'n, 'i>(file: &XmlFile, dict: Node<'n, 'i>) -> Result<Vec<(&'n str, Node<'n, 'i>)>> {
    let mut elements = dict.children().filter(Node::is_element);
    let mut entries = Vec::new();
    while let Some(key) = elements.next() {
        let value = elements.next().filter(|value| key.has_tag_name("key") && !value.has_tag_name("key"));
        let value = value.ok_or_else(|| file.error(key, "keys and values must take turns in a `dict`"))?;
        entries.push((key.text().unwrap_or_default(), value));
    }
    Ok(entries)
}

/// The texts of the items of an `array`.
pub(super) fn strings<'n>(array: Node<'n, '_>) -> impl Iterator<Item = &'n str> {
    array.children().filter(Node::is_element).map(|item| item.text().unwrap_or_default())
}

pub(super) fn to_bytes(value: impl Into<Value>) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let written = value.into().to_writer_xml(&mut bytes);
    written.map_err(|error| Diagnostic::error(format!("a property list cannot be written: {error}")))?;
    bytes.push(b'\n');
    Ok(bytes)
}
