//! Reads one layer of a UFO, of version 1, 2 or 3.

use std::cell::LazyCell;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use fairline_model::{Content, Diagnostic, Document, Log, Result};
use roxmltree::Node;

use super::property_list::{entries, strings, top};
use super::{Files, glif};
use crate::some_of;
use crate::typeface::{Metrics, Typeface, try_each};
use crate::xml::{XmlFile, parse_number};

/// Where the default layer always is.
pub(super) const DEFAULT_DIRECTORY: &str = "glyphs";
const LATEST_VERSION: f64 = 3.0;
/// The em of a font that states none.
pub(super) const DEFAULT_EM: f64 = 1000.0;

/// The files of a UFO. Cheap to clone.
#[derive(Clone)]
pub(crate) struct Folder {
    path: String,
    pub files: Arc<Files>,
}

/// One layer, with what its writer needs.
pub(crate) struct Layer {
    pub folder: Folder,
    pub directory: String,
    pub typeface: Typeface,
    /// The file of each glyph, by its path within the UFO.
    pub paths: Vec<String>,
    /// The version of the UFO.
    pub version: f64,
}

impl Folder {
    pub(crate) fn open(path: &str, content: &Content) -> Result<Self> {
        let Content::Folder(files) = content else {
            return Err(Diagnostic::error("a UFO is a folder, and this is a file")
                .in_file(path)
                .remedy("unzip a .ufoz first"));
        };
        Ok(Self { path: path.trim_end_matches(['/', '\\']).into(), files: files.clone() })
    }

    /// These files with some replaced or added.
    pub(crate) fn with(&self, changes: Files) -> Content {
        if changes.is_empty() {
            return Content::Folder(self.files.clone());
        }
        let kept = self.files.iter().filter(|(path, _)| !changes.contains_key(*path));
        let kept: Vec<_> = kept.map(|(path, bytes)| (path.clone(), bytes.clone())).collect();
        kept.into_iter().chain(changes).collect::<Files>().into()
    }

    pub(super) fn xml(&self, path: &str) -> Result<XmlFile<'_>> {
        let shown = format!("{}/{path}", self.path);
        match self.files.get(path) {
            Some(bytes) => XmlFile::new(shown, bytes),
            None => Err(Diagnostic::error("the UFO needs this file, and it is missing")
                .in_file(shown)
                .remedy("restore the file, or save the font again from its editor")),
        }
    }

    /// Passes the entries of a property list to `take`.
    fn dictionary<T>(
        &self,
        path: &str,
        take: impl FnOnce(&XmlFile, &[(&str, Node)]) -> Result<T>,
    ) -> Result<T> {
        let file = self.xml(path)?;
        let tree = file.parse("plist")?;
        take(&file, &entries(&file, top(&file, &tree, "dict")?)?)
    }

    fn version(&self) -> Result<f64> {
        self.dictionary("metainfo.plist", |file, entries| match number(file, entries, "formatVersion")? {
            Some(version) if version <= LATEST_VERSION => Ok(version),
            _ => Err(Diagnostic::error("`formatVersion` must be 1, 2 or 3").in_file(&file.path)),
        })
    }

    fn metrics(&self) -> Result<Metrics> {
        if !self.files.contains_key("fontinfo.plist") {
            return Ok(Metrics::of_em(DEFAULT_EM));
        }
        self.dictionary("fontinfo.plist", |file, entries| {
            let em = number(file, entries, "unitsPerEm")?.filter(|em| *em > 0.0).unwrap_or(DEFAULT_EM);
            let usual = Metrics::of_em(em);
            let ascender = number(file, entries, "ascender")?.unwrap_or(usual.ascender);
            let descender = number(file, entries, "descender")?.unwrap_or(usual.descender);
            Ok(Metrics { em, ascender, descender })
        })
    }

    /// The place of each glyph in the designer's order.
    fn ranks(&self) -> Result<HashMap<String, usize>> {
        if !self.files.contains_key("lib.plist") {
            return Ok(HashMap::new());
        }
        self.dictionary("lib.plist", |_, entries| {
            let order = entries.iter().filter(|(key, _)| *key == "public.glyphOrder");
            Ok(order.flat_map(|(_, names)| strings(*names)).map(String::from).zip(0..).collect())
        })
    }

    /// The name and directory of each layer.
    fn layers(&self) -> Result<Vec<(String, String)>> {
        if !self.files.contains_key("layercontents.plist") {
            return Ok(vec![("public.default".into(), DEFAULT_DIRECTORY.into())]);
        }
        let file = self.xml("layercontents.plist")?;
        let tree = file.parse("plist")?;
        let layer = |pair: Node| match strings(pair).collect::<Vec<_>>()[..] {
            [name, directory] => Ok((name.into(), directory.into())),
            _ => Err(file.error(pair, "a layer must be an array of its name and its directory")),
        };
        top(&file, &tree, "array")?.children().filter(Node::is_element).map(layer).collect()
    }

    /// The names of the layers that have glyphs and are not among `read`.
    pub(crate) fn layers_besides(&self, read: &[&Layer]) -> Result<Vec<String>> {
        let has_glyphs = |directory: &str| {
            let prefix = format!("{directory}/");
            let mut inside =
                self.files.range(prefix.clone()..).take_while(|(path, _)| path.starts_with(&prefix));
            inside.any(|(path, _)| path.ends_with(".glif"))
        };
        let mut layers = self.layers()?;
        layers
            .retain(|(_, directory)| read.iter().all(|l| l.directory != *directory) && has_glyphs(directory));
        Ok(layers.into_iter().map(|(name, _)| name).collect())
    }

    /// The directory of the layer `name`, or of the default layer.
    pub(crate) fn directory(&self, name: Option<&str>) -> Result<String> {
        let Some(name) = name else { return Ok(DEFAULT_DIRECTORY.into()) };
        let (names, mut directories): (Vec<_>, Vec<_>) = self.layers()?.into_iter().unzip();
        let found = names.iter().position(|known| known == name);
        found.map(|index| directories.swap_remove(index)).ok_or_else(|| {
            Diagnostic::error(format!("there is no layer `{name}`"))
                .in_file(&self.path)
                .remedy(format!("the layers are {}", some_of(&names)))
        })
    }

    /// The name and path of each glyph in `directory`.
    fn contents(&self, directory: &str) -> Result<Vec<(String, String)>> {
        // A font made where case does not count may list a file with other capitals than it has.
        let caseless = LazyCell::new(|| -> HashMap<_, _> {
            self.files.keys().map(|path| (path.to_lowercase(), path)).collect()
        });
        let find = |listed: &str| {
            let exact = self.files.get_key_value(listed).map(|(path, _)| path);
            exact.or_else(|| caseless.get(&listed.to_lowercase()).copied())
        };
        self.dictionary(&format!("{directory}/contents.plist"), |file, entries| {
            let (mut names, mut paths) = (HashSet::new(), HashSet::new());
            let mut glyph = |&(name, value): &(&str, Node)| {
                let listed = format!("{directory}/{}", value.text().unwrap_or_default());
                let fault = |cause: String| file.error(value, cause).within(format!("glyph `{name}`"));
                let path = find(&listed).ok_or_else(|| fault(format!("its file `{listed}` is missing")))?;
                if !(names.insert(name.to_owned()) && paths.insert(path)) {
                    return Err(fault("it or its file is listed twice".into()));
                }
                Ok((name.to_owned(), path.to_owned()))
            };
            entries.iter().map(&mut glyph).collect()
        })
    }
}

impl Layer {
    /// Adds the glyphs of the layer `name` to `document`, under the group `parent`.
    pub(crate) fn read(
        folder: &Folder,
        name: Option<&str>,
        document: &mut Document,
        parent: Option<usize>,
        log: &mut Log,
    ) -> Result<Self> {
        let (version, directory) = (folder.version()?, folder.directory(name)?);
        let (contents, ranks) = rayon::join(|| folder.contents(&directory), || folder.ranks());
        let (mut contents, ranks) = (contents?, ranks?);
        contents.sort_by_cached_key(|(name, _)| ranks.get(name).copied().unwrap_or(usize::MAX));
        let glyphs = try_each(&contents, |_, (name, path)| {
            folder
                .xml(path)
                .and_then(|file| glif::read(&file, name))
                .map_err(|e| e.within(format!("glyph `{name}`")))
        })?;
        let typeface = Typeface::add(glyphs, folder.metrics()?, document, parent, log);
        let paths = contents.into_iter().map(|(_, path)| path).collect();
        Ok(Self { folder: folder.clone(), directory, typeface, paths, version })
    }
}

fn number(file: &XmlFile, entries: &[(&str, Node)], key: &str) -> Result<Option<f64>> {
    let Some((_, value)) = entries.iter().find(|(name, _)| *name == key) else { return Ok(None) };
    let number = value.text().and_then(parse_number);
    number.map(Some).ok_or_else(|| file.error(*value, format!("`{key}` must be a number")))
}
