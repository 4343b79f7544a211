//! Markup for geometry that has no place in a source file.

use std::collections::{HashMap, HashSet};

use fairline_model::glam::DVec2;
use fairline_model::{
    Bounds, Chain, Diagnostic, DiagnosticKind, Document, Log, Result, Sheets, Transform, Units, Vector,
    WriteOptions,
};

use super::data::{push_move, push_number, push_steps};
use super::digits::{Precision, shorten};
use super::steps::Speller;
use crate::outline::check_coordinates;

/// As a share of the drawing's diagonal: two or three pixels when it fills a screen.
const STROKE_WIDTH: f64 = 0.002;
/// The space round the drawing, as a share of its diagonal.
const MARGIN: f64 = 0.02;
/// The page and the stroke are given to this share of the diagonal.
const PAGE_SLACK: f64 = 1e-4;
/// Lets a browser show a drawing of no stated size, such as an airfoil of unit chord, as large as it can.
const FILL_WINDOW: &str = "<style>@media screen{svg:root{width:100%;height:100%}}</style>\n";

/// A whole file, at true size, whose user units are the document's.
pub(crate) fn new_file(document: &Document, options: &WriteOptions, log: &mut Log) -> Result<String> {
    let outlines = outlines_of_others(document, log);
    let chains: Vec<_> = document.chains.iter().chain(&outlines).collect();
    if chains.is_empty() && !document.surfaces.is_empty() {
        return Err(Diagnostic::error("there are only surfaces, and SVG holds only curves")
            .remedy("write IGES, STL, OBJ or JSON instead"));
    }
    let extent = |chain: &&Chain| Bounds::of(chain.flatten(PAGE_SLACK * chain.size()));
    let bounds = chains.iter().map(extent).fold(Bounds::EMPTY, Bounds::union);
    let bounds = if bounds.is_empty() { Bounds::of([Vector::ZERO]) } else { bounds };
    let diagonal = if bounds.diagonal() > 0.0 { bounds.diagonal() } else { 1.0 };
    let margin = DVec2::splat(MARGIN * diagonal);
    let round = |value: f64| shorten(value, PAGE_SLACK * diagonal);
    let corner = (DVec2::new(bounds.min.x, -bounds.max.y) - margin).map(round);
    let size = (bounds.extent().truncate() + 2.0 * margin).map(round);

    let units = document.units.unwrap_or(Units::MM);
    let (scale, unit) = match units.name() {
        Some(name @ ("mm" | "cm" | "in" | "pt" | "px")) => (1.0, name),
        _ => (units.millimetres(), "mm"),
    };
    let [width, height] = (size * scale).to_array().map(|side| number(shorten(side, 1e-13 * side)));
    let view_box = [corner.x, corner.y, size.x, size.y].map(number).join(" ");
    let mut text = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<svg xmlns=\"http://www.w3.org/2000/svg\" \
         width=\"{width}{unit}\" height=\"{height}{unit}\" viewBox=\"{view_box}\" {}>\n",
        stroke(diagonal)
    );
    if document.units.is_none() {
        text.push_str(FILL_WINDOW);
    }
    let mut markup = Markup::new(document, options, "", Some(Ids::default()));
    markup.add(&mut text, &chains)?;
    markup.speller.report(log);
    Ok(text + "</svg>\n")
}

/// A group to put at the end of an existing file, whose elements' names take `prefix`.
pub(super) fn group(
    document: &Document,
    chains: &[&Chain],
    prefix: &str,
    options: &WriteOptions,
    log: &mut Log,
) -> Result<String> {
    let mut text = format!("<{prefix}g {}>\n", stroke(document.bounds().diagonal()));
    let mut markup = Markup::new(document, options, prefix, None);
    markup.add(&mut text, chains)?;
    markup.speller.report(log);
    Ok(format!("{text}</{prefix}g>\n"))
}

/// Polylines for the point sets. Logs them and the surfaces as lost.
pub(super) fn outlines_of_others(document: &Document, log: &mut Log) -> Vec<Chain> {
    if !document.surfaces.is_empty() {
        let cause = format!("SVG holds no surfaces: {} left out", document.surfaces.len());
        log.push(Diagnostic::warning(DiagnosticKind::Lost, cause));
    }
    if !document.point_sets.is_empty() {
        let note =
            Diagnostic::note(DiagnosticKind::Lost, "measured points are drawn joined by straight lines");
        log.push(note.remedy("`fairline fit` makes curves of them"));
    }
    let outlines = document.point_sets.iter().map(|set| {
        // A lone point is a line of no length, which draws a dot.
        let repeats = if set.points.len() == 1 { 2 } else { 1 };
        let mut chain = Chain::polyline(&set.points.repeat(repeats), set.closed);
        chain.meta = set.meta.clone();
        chain
    });
    outlines.collect()
}

fn number(value: f64) -> String {
    let mut text = String::new();
    push_number(&mut text, value);
    text
}

fn stroke(diagonal: f64) -> String {
    let width = number(shorten(STROKE_WIDTH * diagonal, PAGE_SLACK * diagonal));
    format!(
        r#"fill="none" stroke="black" stroke-width="{width}" stroke-linecap="round" stroke-linejoin="round""#
    )
}

struct Markup<'a> {
    document: &'a Document,
    options: &'a WriteOptions,
    prefix: &'a str,
    /// None in an existing file, whose own ids and selectors a new id could disturb.
    ids: Option<Ids>,
    speller: Speller,
}

impl<'a> Markup<'a> {
    fn new(document: &'a Document, options: &'a WriteOptions, prefix: &'a str, ids: Option<Ids>) -> Self {
        Self { document, options, prefix, ids, speller: Speller::default() }
    }

    /// Adds the chains, in order, inside its groups.
    fn add(&mut self, text: &mut String, chains: &[&Chain]) -> Result<()> {
        let (prefix, groups) = (self.prefix, &self.document.groups);
        let mut open: Vec<usize> = Vec::new();
        let chains: Vec<_> = chains.iter().copied().filter(|chain| !chain.segments.is_empty()).collect();
        for siblings in chains.chunk_by(|a, b| a.meta.group == b.meta.group) {
            let known = |group: Option<usize>| group.filter(|index| *index < groups.len());
            let lineage =
                std::iter::successors(known(siblings[0].meta.group), |&child| known(groups[child].parent));
            let mut wanted: Vec<_> = lineage.take(groups.len()).collect();
            wanted.reverse();
            let shared = open.iter().zip(&wanted).take_while(|(a, b)| a == b).count();
            *text += &format!("</{prefix}g>\n").repeat(open.len() - shared);
            for &group in &wanted[shared..] {
                *text += &format!("<{prefix}g{}>\n", self.naming(&groups[group].name));
            }
            open = wanted;

            let is_filled = open.last().is_some_and(|&group| groups[group].labels.contains_key(Sheets::FILL));
            if is_filled && siblings.iter().all(|chain| chain.closed) {
                // The counters of a glyph are holes only within one path.
                self.path(text, r#" fill="black" stroke="none""#, siblings)?;
                continue;
            }
            for chain in siblings {
                let naming = self.naming(chain.meta.name.as_deref().unwrap_or(""));
                self.path(text, &naming, &[chain])?;
            }
        }
        *text += &format!("</{prefix}g>\n").repeat(open.len());
        Ok(())
    }

    fn path(&mut self, text: &mut String, attributes: &str, chains: &[&Chain]) -> Result<()> {
        let flip = Transform::from_scale(Vector::new(1.0, -1.0, 1.0));
        *text += &format!("<{}path{attributes} d=\"", self.prefix);
        for chain in chains {
            check_coordinates(chain)?;
            let tolerance = self.options.tolerance.resolve(self.document.units, chain.size());
            let precision = Precision { tolerance, noise: 0.0, distortion: 1.0 };
            let flipped: Vec<_> = chain.segments.iter().map(|segment| segment.transformed(&flip)).collect();
            let subpath = self.speller.subpath(&flipped, chain.closed, None, precision);
            push_move(text, subpath.start);
            push_steps(text, &subpath, false);
        }
        text.push_str("\"/>\n");
        Ok(())
    }

    /// The attributes that name an element: an id, and the name itself if the id had to differ.
    fn naming(&mut self, name: &str) -> String {
        if name.is_empty() {
            return String::new();
        }
        match self.ids.as_mut().map(|ids| ids.claim(name)) {
            Some(id) if id == name => format!(" id=\"{id}\""),
            Some(id) => format!(" id=\"{id}\" data-name=\"{}\"", escape(name)),
            None => format!(" data-name=\"{}\"", escape(name)),
        }
    }
}

#[derive(Default)]
struct Ids {
    taken: HashSet<String>,
    /// The last number that was put after each stem.
    counts: HashMap<String, usize>,
}

impl Ids {
    /// A valid id like `name` that is not in use yet.
    fn claim(&mut self, name: &str) -> String {
        let mut stem = name.replace(|c: char| !c.is_ascii_alphanumeric() && !"-_.".contains(c), "_");
        if !stem.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') {
            stem.insert(0, '_');
        }
        let count = self.counts.entry(stem.clone()).or_insert(1);
        let mut id = stem.clone();
        while !self.taken.insert(id.clone()) {
            *count += 1;
            id = format!("{stem}-{count}");
        }
        id
    }
}

/// An attribute value in ASCII, which fits any file's encoding. XML has no way to hold most control codes.
fn escape(name: &str) -> String {
    let spell = |c: char| match c {
        ' '..='~' => c.to_string(),
        '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}' => "&#xFFFD;".into(),
        _ => format!("&#x{:X};", u32::from(c)),
    };
    quick_xml::escape::escape(name).chars().map(spell).collect()
}
