//! The cascade, for the properties that shape, place, paint or hide an element.

use std::cell::Cell;
use std::collections::{HashMap, HashSet};

use fairline_model::{Diagnostic, Result};
use roxmltree::{Document, Node};
use simplecss::{AttributeOperator, PseudoClass, Selector, SelectorToken, SelectorTokenizer};

use super::css::{self, Declaration};
use super::findings::Findings;
use super::{shapes, xml};

#[rustfmt::skip]
const PROPERTIES: &[&str] = &[
    "cx", "cy", "d", "height", "r", "rx", "ry", "width", "x", "y", "font-size",
    "rotate", "scale", "transform", "transform-box", "transform-origin", "translate",
    "display", "visibility", "marker", "marker-end", "marker-mid", "marker-start",
    "clip-path", "fill", "filter", "mask", "opacity", "stroke", "stroke-dasharray", "stroke-width",
];
/// Matching recurses once for each part of a selector. Those in use have under ten.
const MAX_SELECTOR_PARTS: usize = 64;
/// Steps of selector matching that a file starts with, and that each element adds. Descendant selectors
/// can take exponential time.
const MATCHING_STEPS: (usize, usize) = (5_000_000, 1000);
/// Text that takes as long to read as a step.
const BYTES_PER_STEP: usize = 8;

/// The properties of one element.
pub(super) struct Style<'a> {
    pub node: Node<'a, 'a>,
    /// From style sheets and the `style` attribute, the strongest last.
    declared: Vec<Declaration<'a>>,
}

impl<'a> Style<'a> {
    /// The value that CSS gives `name`.
    pub fn css(&self, name: &str) -> Option<&'a str> {
        let sets = |d: &&Declaration| d.name == name || (d.name == "marker" && name.starts_with("marker-"));
        self.declared.iter().rfind(sets).map(|declaration| declaration.value)
    }

    /// The value that CSS or else an attribute gives `name`, unless it is inherited.
    pub fn get(&self, name: &str) -> Option<&'a str> {
        self.css(name).or_else(|| xml::value(self.node, name).map(str::trim)).filter(|v| *v != "inherit")
    }
}

struct Rule<'a> {
    selector: Selector<'a>,
    block: usize,
}

/// Rules by the id or class that their subject must have, so that an element meets few of them.
#[derive(Default)]
struct Index<'a>(HashMap<Option<&'a str>, Vec<Rule<'a>>>);

/// All the style sheets of a file.
#[derive(Default)]
pub(super) struct Sheets<'a> {
    blocks: Vec<Vec<Declaration<'a>>>,
    /// The rules that set one of [`PROPERTIES`].
    relevant: Index<'a>,
    /// The rules that test their subject's name or attributes, whatever they set.
    naming: Index<'a>,
    /// The words of selectors whose effect is not worked out.
    doubtful: HashSet<&'a str>,
    /// The properties that key frames, or rules for a state such as `:hover`, set.
    varying: HashSet<&'a str>,
    /// Whether some rules are in another file.
    external: bool,
    steps: Cell<usize>,
}

impl<'a> Sheets<'a> {
    pub fn new(tree: &'a Document<'a>, findings: &mut Findings<'a>) -> Self {
        let mut sheets = Self { steps: Cell::new(MATCHING_STEPS.0), ..Self::default() };
        for node in tree.descendants() {
            sheets.external |= node.pi().is_some_and(|instruction| instruction.target == "xml-stylesheet");
            if xml::name(node) == Some("style")
                && matches!(xml::value(node, "type"), None | Some("" | "text/css"))
            {
                let texts = node.children().filter(Node::is_text).filter_map(|text| text.text());
                for (prelude, block) in texts.flat_map(css::rules) {
                    if is_transient(prelude) {
                        sheets.varying.extend(property_names(block));
                    }
                    if !sheets.add(prelude, block) && moves_or_hides(block) {
                        findings.assumed(
                            node,
                            "a conditional CSS rule that moves or hides shapes is not applied",
                        );
                    }
                }
            }
        }
        sheets
    }

    /// Returns whether the rule is understood.
    fn add(&mut self, prelude: &'a str, block: &'a str) -> bool {
        if prelude.starts_with('@') {
            self.external |= prelude.starts_with("@import") && !prelude.contains("font");
            self.doubtful
                .extend(block.split(['}', ';']).filter_map(|s| s.rsplit_once('{')).flat_map(|s| words(s.0)));
            return !prelude.starts_with("@media") && !prelude.starts_with("@supports");
        }
        let declarations: Vec<_> = css::declarations(block).filter(is_relevant).collect();
        let mut understood = true;
        for text in css::split(prelude, b',') {
            let tokens: Result<Vec<_>, _> = SelectorTokenizer::from(text).take(MAX_SELECTOR_PARTS).collect();
            let tokens = tokens.ok().filter(|tokens| tokens.len() < MAX_SELECTOR_PARTS);
            let Some((tokens, selector)) = tokens.and_then(|tokens| Some((tokens, Selector::parse(text)?)))
            else {
                self.doubtful.extend(words(text));
                understood = false;
                continue;
            };
            let subject = tokens.rsplit(is_combinator).next().unwrap_or(&[]);
            let key = subject.iter().find_map(|token| match *token {
                SelectorToken::IdSelector(key) | SelectorToken::ClassSelector(key) => Some(key),
                _ => None,
            });
            let rule = || Rule { selector: selector.clone(), block: self.blocks.len() };
            if !declarations.is_empty() {
                self.relevant.0.entry(key).or_default().push(rule());
            }
            if text.contains([':', '+']) {
                self.doubtful.extend(words(text));
            } else if subject.iter().any(is_naming) {
                self.naming.0.entry(key).or_default().push(rule());
            }
        }
        self.blocks.push(declarations);
        understood
    }

    pub fn style(&self, node: Node<'a, 'a>) -> Result<Style<'a>> {
        let rules = self.matching(&self.relevant, node, false)?;
        let mut declared: Vec<_> = rules.iter().flat_map(|rule| &self.blocks[rule.block]).copied().collect();
        declared
            .extend(xml::value(node, "style").into_iter().flat_map(css::declarations).filter(is_relevant));
        declared.sort_by_key(|declaration| declaration.important);
        Ok(Style { node, declared })
    }

    /// Whether CSS may, at times, set one of the attributes that give `node` its outline.
    pub fn may_reshape(&self, node: Node) -> bool {
        shapes::geometry(node).iter().any(|name| self.varying.contains(name))
    }

    /// Whether the basic shape `node` might be styled otherwise as a `path`.
    pub fn tell_from_path(&self, node: Node<'a, 'a>) -> Result<bool> {
        let names = [node.tag_name().name(), "path"];
        let blocks = |as_path| -> Result<Vec<_>> {
            Ok(self.matching(&self.naming, node, as_path)?.iter().map(|rule| rule.block).collect())
        };
        Ok(self.external
            || names.iter().chain(shapes::geometry(node)).any(|word| self.doubtful.contains(word))
            || blocks(false)? != blocks(true)?)
    }

    /// The rules that apply, the strongest last.
    fn matching<'s>(
        &self,
        index: &'s Index<'a>,
        node: Node<'a, 'a>,
        as_path: bool,
    ) -> Result<Vec<&'s Rule<'a>>> {
        if index.0.is_empty() {
            return Ok(Vec::new());
        }
        self.steps.set(self.steps.get() + MATCHING_STEPS.1);
        let element = Element { node, as_path, steps: &self.steps };
        let classes = xml::value(node, "class").into_iter().flat_map(str::split_ascii_whitespace);
        let keys = classes.chain(xml::value(node, "id")).map(Some).chain([None]);
        let candidates = keys.filter_map(|key| index.0.get(&key)).flatten().take_while(|_| element.spend(1));
        let mut rules: Vec<_> = candidates.filter(|rule| rule.selector.matches(&element)).collect();
        let mut values = rules.iter().flat_map(|rule| &self.blocks[rule.block]);
        if !values.all(|declaration| element.spend(1 + declaration.value.len() / BYTES_PER_STEP))
            || !element.spend(1)
        {
            let error = Diagnostic::limit("the style sheet takes too long to apply");
            return Err(xml::blame(error, node).remedy("simplify it, or export with inline styles"));
        }
        rules.sort_by_key(|rule| (rule.selector.specificity(), rule.block));
        Ok(rules)
    }
}

fn is_relevant(declaration: &Declaration) -> bool {
    PROPERTIES.contains(&declaration.name)
}

fn is_combinator(token: &SelectorToken) -> bool {
    use SelectorToken::{AdjacentCombinator, ChildCombinator, DescendantCombinator};
    matches!(token, DescendantCombinator | ChildCombinator | AdjacentCombinator)
}

fn is_naming(token: &SelectorToken) -> bool {
    matches!(token, SelectorToken::TypeSelector(_) | SelectorToken::AttributeSelector(..))
}

/// The names of elements and attributes in a selector, and perhaps more.
fn words(selector: &str) -> impl Iterator<Item = &str> {
    let parts = selector.split(|c: char| !c.is_alphanumeric() && !"-_.#".contains(c));
    parts.filter_map(|part| part.split(['.', '#']).next())
}

/// The properties that a block sets, at any depth.
fn property_names(block: &str) -> impl Iterator<Item = &str> {
    block.split(['{', '}', ';']).filter_map(|text| Some(text.split_once(':')?.0.trim()))
}

fn moves_or_hides(block: &str) -> bool {
    property_names(block).any(|name| matches!(name, "transform" | "d" | "display" | "visibility"))
}

/// Whether a rule holds only at times.
fn is_transient(prelude: &str) -> bool {
    ["keyframes", ":hover", ":active", ":focus", ":target"].iter().any(|word| prelude.contains(word))
}

/// An element as selectors see it.
struct Element<'a, 's> {
    node: Node<'a, 'a>,
    /// Whether to answer as the `path` that would replace it.
    as_path: bool,
    steps: &'s Cell<usize>,
}

impl<'a> Element<'a, '_> {
    /// Whether there were that many steps left.
    fn spend(&self, steps: usize) -> bool {
        self.steps.replace(self.steps.get().saturating_sub(steps)) >= steps
    }

    fn other(&self, node: Option<Node<'a, 'a>>) -> Option<Self> {
        node.filter(|_| self.spend(1)).map(|node| Self { node, as_path: false, steps: self.steps })
    }
}

impl simplecss::Element for Element<'_, '_> {
    fn parent_element(&self) -> Option<Self> {
        self.other(self.node.parent_element())
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.other(self.node.prev_sibling_element())
    }

    fn has_local_name(&self, name: &str) -> bool {
        name == if self.as_path { "path" } else { self.node.tag_name().name() }
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator<'_>) -> bool {
        match xml::value(self.node, name) {
            _ if self.as_path && (name == "d" || shapes::geometry(self.node).contains(&name)) => name == "d",
            value => value.is_some_and(|v| self.spend(v.len() / BYTES_PER_STEP) && operator.matches(v)),
        }
    }

    fn pseudo_class_matches(&self, class: PseudoClass<'_>) -> bool {
        class == PseudoClass::FirstChild && self.node.prev_sibling_element().is_none()
    }
}
