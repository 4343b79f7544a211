//! Choosing parts of a document by name, label or number.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use fairline_model::{Diagnostic, DiagnosticKind, Document, Log, Meta, Result, Sheets, nearest_name};

/// The label under which a glyph lists its characters.
const TEXT: &str = "text";
/// A label that describes a part without naming it, so only a pattern with its prefix matches it.
const STYLE: &str = "style";
/// The label that [`Selection::pin`] puts on the chosen parts. No format has a kind of label with a space.
const PIN: &str = "chosen part";
/// As many layers or levels as a message can list.
const MAX_LISTED: usize = 12;

/// The parts of a document that any of some patterns match; with no pattern, all of it.
///
/// A pattern is a name, id, layer or level, of the part or of a group that holds it, and may hold `*` and
/// `?`. A prefix narrows it: `name:`, `group:`, a label such as `id:`, `layer:` or `level:`, `text:` for the
/// glyphs of some characters, or `chain:` for a number or a range such as `2-5`, counted from 1.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selection {
    patterns: Vec<String>,
    /// Glyphs that are taken because chosen ones draw them as components.
    components: BTreeSet<usize>,
}

impl Selection {
    /// What any of `patterns` matches.
    pub fn new(patterns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { patterns: patterns.into_iter().map(Into::into).collect(), components: BTreeSet::new() }
    }

    /// Whether it has no pattern, and so takes everything.
    pub fn is_everything(&self) -> bool {
        self.patterns.is_empty()
    }

    /// Whether it takes the part with `meta`, which is at `index` among the chains, point sets or surfaces.
    pub fn matches(&self, document: &Document, index: usize, meta: &Meta) -> bool {
        self.is_everything()
            || meta.group.is_some_and(|group| self.components.contains(&group))
            || self.patterns.iter().any(|pattern| matches(pattern, document, index, meta))
    }

    /// This selection as it applies to `document`: a pattern that names nothing there may be a list with
    /// commas or, in a font, text. An error if nothing at all is chosen.
    pub fn resolve(&self, document: &Document) -> Result<Self> {
        let finds = |pattern: &str| finds(pattern, document);
        let has_text = document.groups.iter().any(|group| group.labels.contains_key(TEXT));
        let mut patterns = Vec::new();
        for pattern in &self.patterns {
            let items = list_items(pattern);
            if finds(pattern) {
                patterns.push(pattern.clone());
            } else if has_text && !pattern.contains(':') && !items.iter().any(|item| finds(item)) {
                patterns.push(format!("{TEXT}:{pattern}"));
            } else {
                patterns.extend(items);
            }
        }
        if self.is_everything() || patterns.iter().any(|pattern| finds(pattern)) {
            return Ok(Self { patterns, components: self.components.clone() });
        }
        let error = Diagnostic::error(format!("nothing matches `{}`", self.patterns.join("` or `")));
        Err(error.remedy(advice(&self.patterns[0], document)))
    }

    /// [`Selection::resolve`], and a message for each pattern that may be misspelt.
    pub(crate) fn resolve_and_explain(&self, document: &Document, log: &mut Log) -> Result<Self> {
        let resolved = self.resolve(document)?;
        for pattern in &resolved.patterns {
            let word =
                pattern.strip_prefix("text:").filter(|word| self.patterns.iter().any(|own| own == word));
            if !finds(pattern, document) {
                let cause = format!("nothing matches `{}`", word.unwrap_or(pattern));
                log.push(
                    Diagnostic::warning(DiagnosticKind::Skipped, cause).remedy(advice(pattern, document)),
                );
            } else if let Some(word) = word {
                let cause = format!("no glyph is named `{word}`, so the glyphs of its letters are chosen");
                log.push(Diagnostic::note(DiagnosticKind::Assumed, cause));
            }
        }
        Ok(resolved)
    }

    /// The glyphs of a font that it chooses, as indices of groups, in the order that they were asked for.
    pub(crate) fn cells(&self, document: &Document) -> Vec<usize> {
        let cells = Sheets::of(document).map(|sheets| sheets.cells()).unwrap_or_default();
        if self.is_everything() {
            return cells;
        }
        let mut chosen = Vec::new();
        for pattern in &self.patterns {
            let letters = pattern
                .strip_prefix("text:")
                .map(|text| text.chars().map(|c| format!("{TEXT}:{c}")).collect());
            for single in letters.unwrap_or_else(|| vec![pattern.clone()]) {
                let chains = document.chains.iter().enumerate();
                let holding: BTreeSet<_> = chains
                    .filter(|(i, chain)| matches(&single, document, *i, &chain.meta))
                    .map(|(_, c)| c.meta.group)
                    .collect();
                chosen.extend(cells.iter().filter(|&&cell| {
                    holding.contains(&Some(cell)) || matches_group(&single, document, cell)
                }));
            }
        }
        let mut seen = BTreeSet::new();
        chosen.retain(|cell| seen.insert(*cell));
        chosen
    }

    /// This selection, and the glyphs that the chosen ones draw as components.
    pub(crate) fn with_components(&self, document: &Document) -> Self {
        let sheets = Sheets::of(document).filter(|_| !self.is_everything());
        let components = sheets.map(|sheets| sheets.with_components(&self.cells(document)));
        Self { patterns: self.patterns.clone(), components: components.unwrap_or_default() }
    }

    /// Marks the chosen parts, and returns the selection of the marked. Unlike their numbers, the marks stay
    /// with them while stages join, drop and add chains.
    pub(crate) fn pin(&self, document: &mut Document) -> Self {
        if !self.patterns.iter().any(|pattern| pattern.starts_with("chain")) {
            return self.clone();
        }
        let chosen = self.choices(document);
        for (meta, _) in parts_mut(document).zip(chosen).filter(|(_, chosen)| *chosen) {
            meta.labels.push((PIN, PIN.into()));
        }
        Self::new([format!("{PIN}:{PIN}")])
    }

    /// Removes the marks of [`Selection::pin`].
    pub(crate) fn unpin(document: &mut Document) {
        parts_mut(document).for_each(|meta| meta.labels.retain(|(kind, _)| *kind != PIN));
    }

    /// Whether it takes each chain, then each point set, then each surface.
    fn choices(&self, document: &Document) -> Vec<bool> {
        parts(document).map(|(index, meta)| self.matches(document, index, meta)).collect()
    }

    /// Removes from `document` what is not chosen.
    pub fn retain(&self, document: &mut Document) {
        fn keep<T>(items: &mut Vec<T>, chosen: &mut impl Iterator<Item = bool>) {
            items.retain(|_| chosen.next().unwrap_or(true));
        }
        let mut chosen = self.choices(document).into_iter();
        keep(&mut document.chains, &mut chosen);
        keep(&mut document.point_sets, &mut chosen);
        keep(&mut document.surfaces, &mut chosen);
    }
}

fn parts(document: &Document) -> impl Iterator<Item = (usize, &Meta)> {
    let chains = document.chains.iter().map(|chain| &chain.meta).enumerate();
    let sets = document.point_sets.iter().map(|set| &set.meta).enumerate();
    chains.chain(sets).chain(document.surfaces.iter().map(|surface| &surface.meta).enumerate())
}

fn parts_mut(document: &mut Document) -> impl Iterator<Item = &mut Meta> {
    let chains = document.chains.iter_mut().map(|chain| &mut chain.meta);
    let sets = document.point_sets.iter_mut().map(|set| &mut set.meta);
    chains.chain(sets).chain(document.surfaces.iter_mut().map(|surface| &mut surface.meta))
}

fn finds(pattern: &str, document: &Document) -> bool {
    parts(document).any(|(index, meta)| matches(pattern, document, index, meta))
        || (0..document.groups.len()).any(|group| matches_group(pattern, document, group))
}

/// What to do about a pattern that matches nothing.
fn advice(pattern: &str, document: &Document) -> String {
    let (kind, wanted) = pattern.split_once(':').unwrap_or(("", pattern));
    if kind == "chain" {
        let count = document.chains.len().max(document.point_sets.len()).max(document.surfaces.len());
        return format!("give a number or a range, such as chain:2-5; the numbers here go from 1 to {count}");
    }
    let labels = || parts(document).flat_map(|(_, meta)| &meta.labels);
    let of_kind: BTreeSet<_> =
        labels().filter(|(own, _)| *own == kind).map(|(_, value)| value.as_str()).collect();
    if (1..=MAX_LISTED).contains(&of_kind.len()) {
        return format!("the {kind}s here are {}", Vec::from_iter(of_kind).join(", "));
    }
    let names = parts(document).flat_map(|(_, meta)| &meta.name).chain(labels().map(|(_, value)| value));
    let names = names.chain(document.groups.iter().map(|group| &group.name));
    let names: BTreeMap<_, _> = names.map(|name| (name.to_lowercase(), name)).collect();
    match nearest_name(&wanted.to_lowercase(), names.keys().map(String::as_str)).map(|key| names[key]) {
        Some(nearest) if nearest != pattern => format!("did you mean `{nearest}`?"),
        _ => "`fairline check --all` lists the chains with their numbers and names".into(),
    }
}

/// `layer:a,b` as `layer:a` and `layer:b`.
fn list_items(pattern: &str) -> Vec<String> {
    let mut prefix = "";
    let mut items = Vec::new();
    for item in pattern.split(',').map(str::trim) {
        let (own, value) = item.split_at(item.find(':').map_or(0, |colon| colon + 1));
        if !own.is_empty() {
            prefix = own;
        }
        items.push(format!("{prefix}{value}"));
    }
    items
}

fn matches_group(pattern: &str, document: &Document, group: usize) -> bool {
    let mut meta = Meta::default();
    meta.group = Some(group);
    !pattern.starts_with("chain") && matches(pattern, document, 0, &meta)
        || document.groups[group].name == pattern
}

fn matches(pattern: &str, document: &Document, index: usize, meta: &Meta) -> bool {
    let labels = || {
        let own = meta.labels.iter().map(|(kind, value)| (*kind, value.as_str()));
        let inherited = document.lineage(meta.group).flat_map(|group| {
            let labels = group.labels.iter().map(|(kind, value)| (kind.as_str(), value.as_str()));
            labels.chain([("group", group.name.as_str()), ("name", group.name.as_str())])
        });
        own.chain(meta.name.as_deref().map(|name| ("name", name))).chain(inherited)
    };
    let narrowed = |(wanted, value): (&str, &str)| match wanted {
        "chain" => number_range(value).is_some_and(|range| range.contains(&(index + 1))),
        TEXT => labels().any(|(kind, text)| kind == TEXT && text.chars().any(|c| value.contains(c))),
        _ => labels().any(|(kind, text)| kind == wanted && glob(value, text)),
    };
    labels().any(|(kind, text)| kind != STYLE && glob(pattern, text))
        || pattern.split_once([':', '=']).is_some_and(narrowed)
}

/// `3` or `2-5`.
pub(crate) fn number_range(text: &str) -> Option<RangeInclusive<usize>> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    Some(first.trim().parse().ok()?..=last.trim().parse().ok()?).filter(|range| !range.is_empty())
}

/// Whether `text` matches `pattern`, in which `*` is any run of characters and `?` any one.
fn glob(pattern: &str, text: &str) -> bool {
    let (mut pattern, mut text) = (pattern.chars(), text.chars());
    let mut after_star = None;
    loop {
        match (pattern.next(), text.clone().next()) {
            (Some('*'), _) => after_star = Some((pattern.clone(), text.clone())),
            (None, None) => return true,
            (Some(wanted), Some(found)) if wanted == '?' || wanted == found => drop(text.next()),
            _ => {
                let Some((rest, from)) = &mut after_star else { return false };
                if from.next().is_none() {
                    return false;
                }
                (pattern, text) = (rest.clone(), from.clone());
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use fairline_model::Chain;

    use super::*;

    fn chosen(document: &Document, pattern: &str) -> Vec<usize> {
        let selection = Selection::new([pattern]).resolve(document).unwrap();
        (0..document.chains.len())
            .filter(|&i| selection.matches(document, i, &document.chains[i].meta))
            .collect()
    }

    fn drawing() -> Document {
        let mut document = Document::default();
        let hull = document.add_group("hull", None);
        let ribs = document.add_group("ribs", Some(hull));
        for (name, level, group) in [("rib 1", "7", Some(ribs)), ("keel", "2", Some(hull)), ("7", "2", None)]
        {
            let mut chain = Chain::default();
            chain.meta.name = Some(name.into());
            chain.meta.labels.push(("level", level.into()));
            chain.meta.group = group;
            document.chains.push(chain);
        }
        document
    }

    #[test]
    fn patterns_match_names_labels_groups_and_numbers() {
        let document = drawing();
        assert_eq!(chosen(&document, "hull"), [0, 1]);
        assert_eq!(chosen(&document, "r*b ?"), [0]);
        assert_eq!(chosen(&document, "7"), [0, 2]);
        assert_eq!(chosen(&document, "level:7"), [0]);
        assert_eq!(chosen(&document, "chain:2-3"), [1, 2]);
        assert_eq!(chosen(&document, "chain:1,3"), [0, 2]);
        assert_eq!(chosen(&document, "keel,ribs"), [0, 1]);
    }

    #[test]
    fn a_pattern_that_matches_nothing_gets_the_nearest_name() {
        let error = Selection::new(["kele"]).resolve(&drawing()).unwrap_err();
        assert_eq!(error.remedy.as_deref(), Some("did you mean `keel`?"));
        let mut idle = Log::new();
        Selection::new(["keel", "level:3", "HULL"]).resolve_and_explain(&drawing(), &mut idle).unwrap();
        let remedies: Vec<_> = idle.iter().map(|warning| warning.remedy.as_deref()).collect();
        assert_eq!(remedies, [Some("the levels here are 2, 7"), Some("did you mean `hull`?")]);
    }

    #[test]
    fn in_a_font_a_word_that_is_no_name_is_text() {
        let mut font = Document::default();
        for (name, text) in [("a", "a"), ("n", "n"), ("one", "1"), ("o", "o")] {
            let mut chain = Chain::default();
            chain.meta.group = Some(font.add_group(name, None));
            font.groups.last_mut().unwrap().labels.insert(TEXT.into(), text.into());
            font.chains.push(chain);
        }
        assert_eq!(chosen(&font, "one"), [2]);
        assert_eq!(chosen(&font, "text:one"), [1, 3]);
        assert_eq!(chosen(&font, "an1"), [0, 1, 2]);
        assert_eq!(chosen(&font, "a,noe"), [0]);
    }
}
