//! The walk through the tree that finds each shape in each place where it is drawn.

use std::collections::{HashMap, HashSet};

use fairline_model::Result;
use fairline_model::glam::{DAffine2, DVec2};
use roxmltree::{Node, NodeId};

use super::drawing::Drawing;
use super::findings::Findings;
use super::length::{Axis, Ruler};
use super::paint::Paint;
use super::references::{References, check_depth};
use super::style::{Sheets, Style};
use super::{shapes, transform, xml};
use crate::outline::stretches;

/// Glyphs and symbols are set out in cells this many ems wide, which holds swashes and accents.
const CELL: f64 = 1.5;
/// The specification's default for a font.
const DEFAULT_EM: f64 = 1000.0;

/// What an element takes from those round it.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    /// From the element's coordinates to the document's.
    pub placement: DAffine2,
    pub ruler: Ruler,
    pub through_use: bool,
    pub paint: Paint<'a>,
    /// Inside a clip path, mask, marker, pattern or filter: by how much the page may magnify it.
    indirect: Option<f64>,
    depth: usize,
}

impl<'a> Context<'a> {
    pub fn new(ruler: Ruler) -> Self {
        let placement = DAffine2::from_scale(DVec2::new(1.0, -1.0));
        Self { placement, ruler, through_use: false, paint: Paint::default(), indirect: None, depth: 0 }
    }

    fn inherit(&mut self, style: &Style<'a>) {
        style.get("font-size").into_iter().for_each(|size| self.ruler.set_font_size(size));
        self.paint.inherit(style);
    }
}

pub(super) struct Walk<'a> {
    sheets: Sheets<'a>,
    references: References<'a>,
    reads_hidden: bool,
    /// For each clip path and mask, the most that an element which uses it is magnified.
    clip_scales: HashMap<NodeId, f64>,
    /// The hidden elements, so that one under many `use` elements is reported once.
    hidden: HashSet<NodeId>,
    pub drawing: Drawing<'a>,
    pub findings: Findings<'a>,
}

impl<'a> Walk<'a> {
    pub fn new(tree: &'a roxmltree::Document<'a>, reads_hidden: bool) -> Result<Self> {
        let mut findings = Findings::default();
        Ok(Self {
            sheets: Sheets::new(tree, &mut findings),
            references: References::new(tree)?,
            reads_hidden,
            clip_scales: HashMap::new(),
            hidden: HashSet::new(),
            drawing: Drawing::default(),
            findings,
        })
    }

    /// Reads the drawing; or, if the file draws nothing, its glyphs and symbols.
    pub fn root(&mut self, root: Node<'a, 'a>, mut context: Context<'a>) -> Result<()> {
        // The root's own `display` is passed over: sprite sheets and inline icons set it for the web page.
        context.inherit(&self.sheets.style(root)?);
        self.children(root, &context)?;
        if self.drawing.is_empty() {
            self.catalogue(root, &context)?;
        }
        for node in root.descendants() {
            match xml::name(node) {
                Some("clipPath" | "mask" | "marker" | "pattern") => self.indirect(node, &context)?,
                Some("feImage") => self.filter_image(node, &context)?,
                Some("text") => {
                    self.findings.skipped(node, "text is not read; convert it to paths to include it")
                }
                Some("image") => self.findings.skipped(node, "images are not read"),
                _ => {}
            }
        }
        self.report_unused(root);
        Ok(())
    }

    fn children(&mut self, parent: Node<'a, 'a>, context: &Context<'a>) -> Result<()> {
        let drawn = parent.children().filter(|child| xml::name(*child).is_some() && conditions_hold(*child));
        if parent.tag_name().name() == "switch" {
            let is_content = |child: &Node| !matches!(child.tag_name().name(), "title" | "desc" | "metadata");
            return drawn.filter(is_content).take(1).try_for_each(|child| self.element(child, context, None));
        }
        for child in drawn {
            self.element(child, context, None)?;
        }
        Ok(())
    }

    /// `user` is the `use` that draws `node` itself.
    fn element(&mut self, node: Node<'a, 'a>, outer: &Context<'a>, user: Option<Node<'a, 'a>>) -> Result<()> {
        let name = node.tag_name().name();
        let is_shape = !name.ends_with("glyph") && !shapes::geometry(node).is_empty();
        if !(is_shape
            || matches!(name, "g" | "a" | "switch" | "svg" | "use")
            || name == "symbol" && user.is_some())
        {
            return Ok(());
        }
        let style = self.sheets.style(node)?;
        let Some(mut context) = self.enter(&style, outer, user)? else { return Ok(()) };
        if is_shape {
            return self.shape(&style, &context);
        }
        self.drawing.open_group(node);
        match (name == "use").then(|| self.references.target(node)) {
            None => self.children(node, &context)?,
            Some(Err(cause)) => self.findings.invalid(node, cause),
            Some(Ok(target)) => {
                context.through_use = true;
                self.element(target, &context, Some(node))?;
            }
        }
        self.drawing.close_group();
        Ok(())
    }

    /// The context inside an element, unless it draws nothing.
    fn enter(
        &mut self,
        style: &Style<'a>,
        outer: &Context<'a>,
        user: Option<Node<'a, 'a>>,
    ) -> Result<Option<Context<'a>>> {
        let (node, name) = (style.node, style.node.tag_name().name());
        let mut context = Context { depth: outer.depth + 1, ..*outer };
        check_depth(node, context.depth)?;
        context.inherit(style);
        if name != "symbol" {
            if style.get("display") == Some("none") && self.hides(node) {
                return Ok(None);
            }
            context.placement *= transform::own(style, &mut context.ruler, &mut self.findings);
        }
        if self.references.has_uses() {
            for clip in ["clip-path", "mask"].iter().filter_map(|name| self.references.url(style.get(name)?))
            {
                let scale = self.clip_scales.entry(clip.id()).or_default();
                *scale = scale.max(stretches(&context.placement).1);
            }
        }
        if matches!(name, "use" | "svg" | "symbol") {
            let mut offset = |name, axis| xml::value(node, name).and_then(|v| context.ruler.length(v, axis));
            let corner = DVec2::new(offset("x", Axis::X).unwrap_or(0.0), offset("y", Axis::Y).unwrap_or(0.0));
            context.placement *= DAffine2::from_translation(corner);
        }
        if matches!(name, "svg" | "symbol") && !enter_viewport(node, user, &mut context) {
            return Ok(None);
        }
        Ok(context.placement.matrix2.determinant().is_normal().then_some(context))
    }

    /// Whether the hidden element `node` is passed over.
    fn hides(&mut self, node: Node<'a, 'a>) -> bool {
        let holds_shapes = || node.tag_name().name() != "g" || node.first_element_child().is_some();
        if !self.reads_hidden && self.hidden.insert(node.id()) && holds_shapes() {
            self.findings.skipped(node, "it is hidden, and is read only with --hidden");
        }
        !self.reads_hidden
    }

    fn shape(&mut self, style: &Style<'a>, context: &Context<'a>) -> Result<()> {
        let node = style.node;
        if let Some(scale) = context.indirect {
            self.drawing.show_indirectly(node, scale * stretches(&context.placement).1);
            return Ok(());
        }
        if context.paint.hidden && self.hides(node) {
            return Ok(());
        }
        let mut context = *context;
        let (shape, is_new) = self.drawing.place(style, &mut context, &mut self.findings);
        if context.ruler.guessed {
            self.findings.assumed(node, "its size or place depends on the viewer, and is estimated");
            shape.locked.get_or_insert("its size or place depends on the viewer");
        }
        let name = node.tag_name().name();
        if matches!(name, "rect" | "circle" | "ellipse") && context.paint.has_markers() {
            shape.locked.get_or_insert("as a path it would gain markers");
        }
        shape.marked |= context.paint.marks_nodes();
        shape.fills_nothing &= context.paint.fills_nothing(&shape.subpaths);
        if is_new {
            shape.referenced = self.references.is_linked(node);
            if self.references.is_animated(node) || self.sheets.may_reshape(node) {
                shape.locked.get_or_insert("its geometry is animated");
            }
            let is_basic = shapes::geometry(node) != ["d"];
            if is_basic && self.sheets.tell_from_path(node)? {
                shape.locked.get_or_insert("as a path it could match other CSS rules");
            }
            if is_basic && self.references.is_scripted(node) {
                shape.locked.get_or_insert("a script may rely on its attributes, which a path lacks");
            }
        }
        Ok(())
    }

    /// Finds the drawn shapes that a clip path, mask, marker or pattern uses too.
    fn indirect(&mut self, node: Node<'a, 'a>, root: &Context<'a>) -> Result<()> {
        if node.first_element_child().is_some() {
            self.findings.skipped(node, "shapes in clip paths, masks, markers and patterns are not read");
        }
        if !self.references.has_uses() {
            return Ok(());
        }
        let units = xml::value(node, "clipPathUnits").or(xml::value(node, "maskContentUnits"));
        let scale = match node.tag_name().name() {
            "clipPath" | "mask" if units != Some("objectBoundingBox") => {
                self.clip_scales.get(&node.id()).copied().unwrap_or(0.0)
            }
            _ => f64::INFINITY,
        };
        let mut context = Context { indirect: Some(scale), ..*root };
        context.placement = transform::own(&self.sheets.style(node)?, &mut context.ruler, &mut self.findings);
        self.children(node, &context)
    }

    /// Finds the drawn shapes that a filter shows too, at a scale of its own.
    fn filter_image(&mut self, node: Node<'a, 'a>, root: &Context<'a>) -> Result<()> {
        let Ok(target) = self.references.target(node) else { return Ok(()) };
        self.element(target, &Context { indirect: Some(f64::INFINITY), ..*root }, None)
    }

    /// Sets out in a square the glyphs of a font or the symbols of a sprite sheet, each in its own units.
    fn catalogue(&mut self, root: Node<'a, 'a>, outer: &Context<'a>) -> Result<()> {
        let (mut entries, mut em) = (Vec::new(), 0.0_f64);
        for node in root.descendants() {
            let size = match xml::name(node) {
                Some("font-face") => xml::value(node, "units-per-em").and_then(|em| em.parse().ok()),
                Some("symbol") => {
                    entries.push(node);
                    transform::view_box(node).map(|(_, extent)| extent.max_element())
                }
                Some("glyph" | "missing-glyph") if xml::plain(node, "d").is_some() => {
                    entries.push(node);
                    None
                }
                _ => None,
            };
            em = em.max(size.unwrap_or(0.0));
        }
        let cell = CELL * if em > 0.0 { em } else { DEFAULT_EM };
        let columns = entries.len().isqrt() + 1;
        for (i, entry) in entries.into_iter().enumerate() {
            let corner = DVec2::new((i % columns) as f64, -((i / columns) as f64)) * cell;
            let mut context = Context { placement: DAffine2::from_translation(corner), ..*outer };
            let style = self.sheets.style(entry)?;
            self.drawing.open_group(entry);
            if entry.tag_name().name() == "symbol" {
                context.placement *= outer.placement;
                if let Some((_, extent)) = transform::view_box(entry) {
                    (context.ruler.viewport, context.ruler.viewport_known) = (extent, true);
                }
                context.inherit(&style);
                self.children(entry, &context)?;
            } else {
                // A glyph's y is up already.
                self.shape(&style, &context)?;
            }
            self.drawing.close_group();
        }
        Ok(())
    }

    /// Notes the definitions that nothing draws.
    fn report_unused(&mut self, root: Node<'a, 'a>) {
        let mut pending = vec![(root, false)];
        while let Some((node, defined)) = pending.pop() {
            match xml::name(node) {
                None | Some("clipPath" | "mask" | "marker" | "pattern") => {}
                Some(_) if self.hidden.contains(&node.id()) => {}
                Some(name) if shapes::geometry(node).is_empty() => {
                    let defined = defined || matches!(name, "defs" | "symbol" | "font");
                    pending.extend(node.children().rev().map(|child| (child, defined)));
                }
                Some(_) => {
                    let has_geometry =
                        || shapes::geometry(node).iter().any(|a| xml::plain(node, a).is_some());
                    if defined && !self.drawing.shows(node) && has_geometry() {
                        self.findings.skipped(node, "it is defined but never drawn, so it is not read");
                    }
                }
            }
        }
    }
}

/// Moves `context` into a nested `svg` or a `symbol`. Returns whether that has any area.
fn enter_viewport<'a>(node: Node<'a, 'a>, user: Option<Node<'a, 'a>>, context: &mut Context) -> bool {
    let mut ruler = context.ruler;
    ruler.guessed = false;
    let mut side = |name, axis| {
        let given = user.into_iter().chain([node]).find_map(|n| ruler.length(xml::value(n, name)?, axis));
        given.or_else(|| ruler.length("100%", axis)).unwrap_or(0.0)
    };
    let size = DVec2::new(side("width", Axis::X), side("height", Axis::Y));
    let view_box = transform::view_box(node);
    context.placement *= transform::into_viewport(node, size);
    context.ruler.guessed |= ruler.guessed && view_box.is_some();
    context.ruler.viewport = view_box.map_or(size, |(_, extent)| extent);
    context.ruler.viewport_known = view_box.is_some() || !ruler.guessed;
    size.min_element() > 0.0
}

/// Whether a renderer with no extensions, set to English, would draw `node`.
fn conditions_hold<'a>(node: Node<'a, 'a>) -> bool {
    let is_english = |tag: &str| tag.trim().split('-').next() == Some("en");
    xml::value(node, "requiredExtensions").is_none()
        && xml::value(node, "systemLanguage").is_none_or(|tags| tags.split(',').any(is_english))
}
