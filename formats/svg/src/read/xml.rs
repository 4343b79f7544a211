//! The XML tree, after checking that building it is safe.

use std::collections::HashMap;

use fairline_model::limits::MAX_EXPANSION;
use fairline_model::{Diagnostic, Place, Result};
use roxmltree::{Attribute, Document, Error, Node, ParsingOptions};

const SVG: &str = "http://www.w3.org/2000/svg";
const XLINK: &str = "http://www.w3.org/1999/xlink";
pub(super) const INKSCAPE: &[&str] = &["http://www.inkscape.org/namespaces/inkscape"];
pub(super) const SODIPODI: &[&str] = &[
    "http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd",
    "http://inkscape.sourceforge.net/DTD/sodipodi-0.dtd",
];

/// Entities may add this many times a file's length. Illustrator's style entities add up to four.
const MAX_ENTITY_GROWTH: usize = 10;
/// Entities within entities; the parser stops at the same depth.
const MAX_ENTITY_DEPTH: usize = 10;
/// Entities times references, since the parser searches all of the first for each of the second.
const MAX_ENTITY_SEARCH: usize = 1_000_000_000;
/// Attributes of one element, which the parser compares in pairs. SVG defines under 300.
const MAX_ATTRIBUTES: usize = 1000;
/// Characters of a name that are kept. Each of a path's chains holds a copy.
const MAX_NAME: usize = 256;

pub(super) fn parse(text: &str) -> Result<Document<'_>> {
    // Some exporters leave the end of a C string in the file.
    let text = text.trim_end_matches('\0');
    check_entities(text)?;
    check_attributes(text)?;
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let tree = Document::parse_with_options(text, options).map_err(|error| malformed(text, &error))?;
    let root = tree.root_element();
    if name(root) != Some("svg") {
        let cause = match root.tag_name().name() {
            "svg" => format!("the root element is not in the namespace {SVG}"),
            other => format!("the root element is <{other}>, not <svg>"),
        };
        return Err(Diagnostic::error(cause).at(place(root)).remedy("save the drawing as an SVG file"));
    }
    Ok(tree)
}

fn malformed(text: &str, error: &Error) -> Diagnostic {
    let position = error.pos();
    let cut_short =
        matches!(error, Error::NoRootNode | Error::UnclosedRootNode | Error::UnexpectedEndOfStream);
    let place = if cut_short {
        Place::of_offset(text.as_bytes(), text.len())
    } else {
        Place { line: position.row as usize, column: position.col as usize }
    };
    let remedy = match error {
        _ if cut_short => "the file may be cut short; save or copy it again".into(),
        Error::UnexpectedDeclaration(_) => "remove whatever stands before <?xml, even blank lines".into(),
        Error::UnknownNamespace(prefix, _) if prefix == "xlink" => {
            format!("add xmlns:xlink=\"{XLINK}\" to the <svg> element")
        }
        Error::UnknownEntityReference(..) => {
            "HTML's entities are not XML's; write the character itself".into()
        }
        _ => "correct the markup there, or export the drawing again".to_owned(),
    };
    let cause = error.to_string().replace(&format!(" at {position}"), "");
    Diagnostic::error(format!("not well-formed XML: {cause}")).at(place).remedy(remedy)
}

/// Counts what entities would expand to.
fn check_entities(text: &str) -> Result<()> {
    let mut values = HashMap::<_, Vec<_>>::new();
    for (offset, keyword) in text.match_indices("<!ENTITY") {
        let declaration = text[offset + keyword.len()..].trim_start_matches([' ', '\t', '\r', '\n', '%']);
        let (name, rest) = declaration.split_at(declaration.find([' ', '\t', '\r', '\n', '<']).unwrap_or(0));
        let rest = rest.trim_start();
        if let Some(quote @ ('"' | '\'')) = rest.chars().next() {
            // One in a comment could hide the real one, so all of a name count.
            values.entry(name).or_default().extend(rest[1..].split(quote).next());
        }
    }
    if values.is_empty() {
        return Ok(());
    }
    let limit = MAX_EXPANSION + MAX_ENTITY_GROWTH * text.len();
    let (bytes, references) = Entities { values: &values, costs: HashMap::new() }.cost(text, 0);
    let declared: usize = values.values().map(Vec::len).sum();
    let cause = if bytes > limit {
        format!("its entities refer to themselves, or expand to over {limit} bytes")
    } else if references.saturating_mul(declared) > MAX_ENTITY_SEARCH {
        format!("it has {declared} entities and {references} references to them")
    } else {
        return Ok(());
    };
    Err(Diagnostic::limit(cause)
        .at(Place::of_offset(text.as_bytes(), text.find("<!ENTITY").unwrap_or(0)))
        .remedy("export the drawing without entity references"))
}

struct Entities<'a> {
    values: &'a HashMap<&'a str, Vec<&'a str>>,
    costs: HashMap<&'a str, (usize, usize)>,
}

impl<'a> Entities<'a> {
    /// The bytes that `text` expands to, and the references that are followed on the way.
    fn cost(&mut self, text: &'a str, depth: usize) -> (usize, usize) {
        let add = |a: (usize, usize), b: (usize, usize)| (a.0.saturating_add(b.0), a.1.saturating_add(b.1));
        let mut total = (text.len(), 0);
        for (name, _) in text.split('&').skip(1).filter_map(|rest| rest.split_once(';')) {
            let Some(values) = self.values.get(name) else { continue };
            if !self.costs.contains_key(name) {
                // It stays endless for a reference from within itself, or from too deep.
                self.costs.insert(name, (usize::MAX, 0));
                if depth < MAX_ENTITY_DEPTH {
                    let cost = values.iter().map(|value| self.cost(value, depth + 1)).fold((0, 1), add);
                    self.costs.insert(name, cost);
                }
            }
            total = add(total, self.costs[name]);
        }
        total
    }
}

fn check_attributes(text: &str) -> Result<()> {
    let mut offset = 0;
    for tag in text.split('<') {
        if tag.len() > MAX_ATTRIBUTES
            && !tag.starts_with(['!', '?'])
            && count_attributes(tag) > MAX_ATTRIBUTES
        {
            return Err(Diagnostic::limit(format!("an element has over {MAX_ATTRIBUTES} attributes"))
                .at(Place::of_offset(text.as_bytes(), offset)));
        }
        offset += tag.len() + 1;
    }
    Ok(())
}

fn count_attributes(mut tag: &str) -> usize {
    let next = || {
        let opening = tag.find(['"', '\'', '>'])?;
        let quote = tag[opening..].chars().next().filter(|found| *found != '>')?;
        tag = tag[opening + 1..].split_once(quote)?.1;
        Some(())
    };
    std::iter::from_fn(next).count()
}

/// The name of an SVG element. Drawings cut from web pages have no namespace, and count too.
pub(super) fn name<'a>(node: Node<'a, 'a>) -> Option<&'a str> {
    let tag = node.tag_name();
    let bare = || node.document().root_element().tag_name().namespace().is_none();
    (node.is_element() && tag.namespace().map_or_else(bare, |space| space == SVG)).then(|| tag.name())
}

/// The attribute `name` that has no prefix.
pub(super) fn plain<'a>(node: Node<'a, 'a>, name: &str) -> Option<Attribute<'a, 'a>> {
    node.attributes().find(|attribute| attribute.name() == name && attribute.namespace().is_none())
}

/// The value of the attribute `name` that has no prefix.
pub(super) fn value<'a>(node: Node<'a, 'a>, name: &str) -> Option<&'a str> {
    plain(node, name).map(|attribute| attribute.value())
}

/// The attribute `name` of one of the namespaces `spaces`.
pub(super) fn foreign<'a>(node: Node<'a, 'a>, spaces: &[&str], name: &str) -> Option<Attribute<'a, 'a>> {
    node.attributes().find(|a| a.name() == name && a.namespace().is_some_and(|space| spaces.contains(&space)))
}

/// What an element links to.
pub(super) fn href<'a>(node: Node<'a, 'a>) -> Option<&'a str> {
    plain(node, "href").or_else(|| foreign(node, &[XLINK], "href")).map(|link| link.value().trim())
}

/// What the user calls an element: its label in Inkscape, Illustrator or Affinity, or else its id.
pub(super) fn label<'a>(node: Node<'a, 'a>) -> Option<&'a str> {
    let label = foreign(node, INKSCAPE, "label")
        .or_else(|| plain(node, "data-name"))
        .or_else(|| foreign(node, &["http://www.serif.com/"], "id"));
    label.or_else(|| plain(node, "id")).map(|attribute| attribute.value())
}

/// As much of a name as a document keeps.
pub(super) fn abridged(name: &str) -> &str {
    name.char_indices().nth(MAX_NAME).map_or(name, |(end, _)| &name[..end])
}

/// Where an element starts. Takes time in proportion to the text before it.
pub(super) fn place(node: Node) -> Place {
    Place::of_offset(node.document().input_text().as_bytes(), node.range().start)
}

/// `diagnostic` with the place and the name of the element at fault.
pub(super) fn blame<'a>(diagnostic: Diagnostic, node: Node<'a, 'a>) -> Diagnostic {
    let tag = node.tag_name().name();
    let element = value(node, "id").map_or_else(|| format!("<{tag}>"), |id| format!("<{tag} id={id:?}>"));
    diagnostic.at(place(node)).within(element)
}
