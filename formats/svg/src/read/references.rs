//! Which element refers to which: ids, `use` with its cycles and its expansion, and animation.

use std::collections::{HashMap, HashSet};

use fairline_model::limits::{MAX_EXPANSION, MAX_NESTING};
use fairline_model::{Diagnostic, Result};
use roxmltree::{Document, Node, NodeId};

use super::{path, shapes, xml};

/// Attribute text that costs as much to place again as one segment does.
const BYTES_PER_SEGMENT: usize = 64;

pub(super) struct References<'a> {
    ids: HashMap<&'a str, Node<'a, 'a>>,
    /// The ids that some element links to.
    linked: HashSet<&'a str>,
    /// What each `use` or `feImage` draws. Those that lead nowhere, or back to themselves, are not here.
    targets: HashMap<NodeId, Node<'a, 'a>>,
    /// The elements whose geometry is animated.
    animated: HashSet<NodeId>,
    scripted: bool,
}

impl<'a> References<'a> {
    /// Refuses a file that `use` would nest too deeply or make too large.
    pub fn new(tree: &'a Document<'a>) -> Result<Self> {
        let (mut ids, mut linked, mut uses, mut animations) =
            (HashMap::new(), HashSet::new(), vec![], vec![]);
        for node in tree.descendants() {
            let Some(name) = xml::name(node) else { continue };
            if let Some(id) = xml::value(node, "id") {
                ids.entry(id).or_insert(node);
            }
            linked.extend(xml::href(node).and_then(|link| link.strip_prefix('#')));
            match name {
                "use" | "feImage" => uses.push(node),
                "animate" | "set" => animations.push(node),
                _ => {}
            }
        }
        let scripted = tree.descendants().any(|node| xml::name(node) == Some("script"));
        let mut references =
            Self { ids, linked, targets: HashMap::new(), animated: HashSet::new(), scripted };
        references.targets = uses.iter().filter_map(|&u| Some((u.id(), references.link(u)?))).collect();
        for animation in animations {
            let target = references.link(animation).or_else(|| animation.parent_element());
            let attribute = xml::value(animation, "attributeName").unwrap_or("");
            let reshaped = target.filter(|node| shapes::geometry(*node).contains(&attribute));
            references.animated.extend(reshaped.map(|node| node.id()));
        }
        if !uses.is_empty() {
            references.cut_cycles(tree, &uses)?;
            references.check_expansion(&uses)?;
        }
        Ok(references)
    }

    fn link(&self, node: Node<'a, 'a>) -> Option<Node<'a, 'a>> {
        self.ids.get(xml::href(node)?.strip_prefix('#')?).copied()
    }

    /// The element that a value such as `url(#clip)` names.
    pub fn url(&self, value: &str) -> Option<Node<'a, 'a>> {
        self.ids.get(value.split_once('#')?.1.split([')', '"', '\'']).next()?.trim()).copied()
    }

    /// What a `use` draws, or why it draws nothing.
    pub fn target(&self, node: Node<'a, 'a>) -> Result<Node<'a, 'a>, &'static str> {
        self.targets.get(&node.id()).copied().ok_or_else(|| match self.link(node) {
            Some(_) => "it refers to itself, so it draws nothing",
            None => "it refers to nothing in this file, so it is not read",
        })
    }

    pub fn has_uses(&self) -> bool {
        !self.targets.is_empty()
    }

    pub fn is_linked(&self, node: Node<'a, 'a>) -> bool {
        xml::value(node, "id").is_some_and(|id| self.linked.contains(id))
    }

    pub fn is_animated(&self, node: Node) -> bool {
        self.animated.contains(&node.id())
    }

    /// Whether the file has a script, and `node` a name by which that could find it.
    pub fn is_scripted(&self, node: Node<'a, 'a>) -> bool {
        self.scripted && xml::value(node, "id").or(xml::value(node, "class")).is_some()
    }

    fn successors(&self, node: Node<'a, 'a>) -> impl Iterator<Item = Node<'a, 'a>> {
        node.children().chain(self.targets.get(&node.id()).copied())
    }

    /// Drops every `use` that is part of a cycle, as browsers do.
    fn cut_cycles(&mut self, tree: &'a Document<'a>, uses: &[Node<'a, 'a>]) -> Result<()> {
        let count = tree.descendants().count();
        let mut search =
            Components { order: vec![0; count], component: vec![0; count], open: vec![], seen: 0 };
        for &node in uses {
            search.visit(self, node, 0)?;
        }
        let component = |id: NodeId| search.component[id.get_usize()];
        self.targets.retain(|user, target| component(*user) != component(target.id()));
        Ok(())
    }

    fn check_expansion(&self, uses: &[Node<'a, 'a>]) -> Result<()> {
        let (mut costs, mut total) = (HashMap::new(), 0_usize);
        for &node in uses {
            let Ok(target) = self.target(node) else { continue };
            total = total.saturating_add(self.cost(target, &mut costs, 0)?);
            if total > MAX_EXPANSION {
                let cause = format!("<use> elements add over {MAX_EXPANSION} segments and placements");
                return Err(xml::blame(Diagnostic::limit(cause), node).remedy("split the drawing"));
            }
        }
        Ok(())
    }

    /// The segments and placements that drawing `node` takes.
    fn cost(&self, node: Node<'a, 'a>, costs: &mut HashMap<NodeId, usize>, depth: usize) -> Result<usize> {
        if !node.is_element() {
            return Ok(usize::from(node.is_comment() || node.is_pi()));
        }
        if let Some(cost) = costs.get(&node.id()) {
            return Ok(*cost);
        }
        check_depth(node, depth)?;
        let own = node.attributes().map(|attribute| match attribute.name() {
            "d" => path::parse(attribute.value()).0.iter().map(|subpath| subpath.steps.len() + 1).sum(),
            "points" => svgtypes::PointsParser::from(attribute.value()).count(),
            name => (name.len() + attribute.value().len()) / BYTES_PER_SEGMENT,
        });
        let mut cost = 1 + shapes::geometry(node).len() + own.sum::<usize>();
        for next in self.successors(node) {
            cost = cost.saturating_add(self.cost(next, costs, depth + 1)?);
        }
        costs.insert(node.id(), cost);
        Ok(cost)
    }
}

pub(super) fn check_depth<'a>(node: Node<'a, 'a>, depth: usize) -> Result<()> {
    if depth <= MAX_NESTING {
        return Ok(());
    }
    let cause = format!("elements and <use> references are nested over {MAX_NESTING} deep");
    Err(xml::blame(Diagnostic::limit(cause), node).remedy("ungroup the drawing"))
}

/// Tarjan's search for strongly connected components. Both tables are by node, with zero for "not yet".
struct Components {
    order: Vec<usize>,
    component: Vec<usize>,
    open: Vec<usize>,
    seen: usize,
}

impl Components {
    /// Returns the order of the earliest open node that `node` reaches.
    fn visit<'a>(&mut self, references: &References<'a>, node: Node<'a, 'a>, depth: usize) -> Result<usize> {
        let index = node.id().get_usize();
        if !node.is_element() || self.component[index] != 0 {
            return Ok(usize::MAX);
        }
        if self.order[index] != 0 {
            return Ok(self.order[index]);
        }
        check_depth(node, depth)?;
        self.seen += 1;
        let (order, height) = (self.seen, self.open.len());
        self.order[index] = order;
        self.open.push(index);
        let mut earliest = order;
        for next in references.successors(node) {
            earliest = earliest.min(self.visit(references, next, depth + 1)?);
        }
        if earliest == order {
            self.open.drain(height..).for_each(|member| self.component[member] = order);
        }
        Ok(earliest)
    }
}
