//! From the paths that the user gave to the list of documents, and their names in an output folder.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use fairline_model::{Diagnostic, Input, Result};

use super::guard::Sources;
use super::session::Session;
use crate::files;

/// A file that lists others, as a designspace does, is small; larger ones are not searched for such a list.
const MAX_LISTING_BYTES: u64 = 4 << 20;

/// Extensions that say nothing of the content: a folder of drawings may hold a licence or a manifest.
const GENERAL_EXTENSIONS: [&str; 4] = ["txt", "csv", "tsv", "json"];
/// As much of a file as any format looks at to recognise it.
const HEAD_BYTES: u64 = 1 << 16;

/// One document to work on.
pub struct Item {
    pub path: PathBuf,
    /// Its path within the folder that the user gave, or else its name.
    pub relative: PathBuf,
}

impl Session<'_> {
    /// The documents in `inputs`. Folders are searched, apart from `output`.
    pub(super) fn gather(&mut self, inputs: &[PathBuf], output: Option<&Path>) -> Result<Vec<Item>> {
        require_one_reader(inputs.iter().map(PathBuf::as_path))?;
        let mut avoided = Sources::default();
        output.into_iter().for_each(|folder| avoided.add(folder));
        let mut items = Vec::new();
        self.batch = inputs.len() > 1;
        for input in inputs {
            if self.is_plain_folder(input) {
                self.batch = true;
                items.extend(self.documents_in(input, &avoided)?);
            } else {
                items.push(Item {
                    path: input.clone(),
                    relative: input.file_name().unwrap_or_default().into(),
                });
            }
        }
        if self.batch {
            self.drop_companions(&mut items);
        }
        // A file that goes by two names is worked on once, unless each name has an output of its own.
        let mut seen = HashSet::new();
        items.retain(|item| {
            seen.insert((
                item.path.canonicalize().unwrap_or(item.path.clone()),
                output.map(|_| item.relative.clone()),
            ))
        });
        items.iter().for_each(|item| self.sources.add(&item.path));
        Ok(items)
    }

    fn documents_in(&mut self, folder: &Path, avoided: &Sources) -> Result<Vec<Item>> {
        let (kept, passed): (Vec<_>, Vec<_>) =
            self.search(folder, avoided)?.into_iter().partition(|item| self.may_hold_geometry(&item.path));
        self.passed_over.extend(passed.iter().map(|item| item.path.display().to_string()));
        if kept.is_empty() {
            let error = Diagnostic::error("this folder holds no file in a format that fairline reads");
            return Err(error.in_file(folder.display().to_string()).remedy("`fairline formats` lists them"));
        }
        Ok(kept)
    }

    /// Whether `path` is a folder of documents, and not itself one as a UFO is.
    pub(super) fn is_plain_folder(&self, path: &Path) -> bool {
        let stated = self.common.from.as_deref().and_then(|name| self.registry.format(name).ok());
        let is_document =
            self.registry.format_of_path(path).or(stated).is_some_and(|format| format.info().folder);
        path.is_dir() && !is_document
    }

    fn search(&self, root: &Path, avoided: &Sources) -> Result<Vec<Item>> {
        let wanted = self.common.from.as_deref().map(|name| self.registry.format(name)).transpose()?;
        let readers = self
            .registry
            .formats()
            .filter(|format| wanted.is_none_or(|one| one.info().name == format.info().name));
        let extensions: Vec<_> = readers
            .map(|format| format.info())
            .filter(|info| info.reads)
            .flat_map(|info| info.extensions)
            .collect();
        let is_known = |path: &Path| {
            path.extension().is_some_and(|own| extensions.iter().any(|known| own.eq_ignore_ascii_case(known)))
        };
        let item =
            |path: PathBuf| Item { relative: path.strip_prefix(root).unwrap_or(&path).to_owned(), path };

        let (mut items, mut pending) = (Vec::new(), vec![root.to_owned()]);
        while let Some(folder) = pending.pop() {
            let entries = match visible_entries(&folder) {
                Ok(entries) => entries,
                Err(error) if folder == root => return Err(files::io_error("read", root, &error)),
                // As an item it fails by itself, and the rest of the batch goes on.
                Err(_) => {
                    items.push(item(folder));
                    continue;
                }
            };
            for path in entries {
                if self.is_plain_folder(&path) {
                    // A linked folder may lead in a circle.
                    pending.extend((!path.is_symlink() && !avoided.contains(&path)).then_some(path));
                } else if is_known(&path) && !files::is_stream(&path) {
                    items.push(item(path));
                }
            }
        }
        items.sort_by(|a, b| a.path.cmp(&b.path));
        Ok(items)
    }

    /// False for a file with a general extension whose content no format takes for its own.
    fn may_hold_geometry(&self, path: &Path) -> bool {
        let general = path
            .extension()
            .is_some_and(|own| GENERAL_EXTENSIONS.iter().any(|known| own.eq_ignore_ascii_case(known)));
        let mut head = Vec::new();
        !general
            || self.common.from.is_some()
            || File::open(path).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut head)).is_err()
            || self.registry.recognise(&Input::new("", head)).is_ok()
    }

    /// The masters of a designspace are worked on with it, and must not be again on their own.
    fn drop_companions(&self, items: &mut Vec<Item>) {
        if !items.iter().any(|item| item.path.is_dir()) {
            return;
        }
        let mut companions = Sources::default();
        let is_small = |path: &&PathBuf| {
            path.metadata().is_ok_and(|file| file.is_file() && file.len() <= MAX_LISTING_BYTES)
        };
        for path in items.iter().map(|item| &item.path).filter(is_small) {
            let names =
                files::load(path).and_then(|input| self.registry.recognise(&input)?.companions(&input));
            for name in names.unwrap_or_default() {
                companions.add(&path.with_file_name(name));
            }
        }
        items.retain(|item| !companions.contains(&item.path));
    }
}

fn visible_entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()?;
    let visible = entries.iter().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    Ok(visible.map(fs::DirEntry::path).collect())
}

/// An error if more than one of `inputs` is standard input.
pub fn require_one_reader<'a>(inputs: impl Iterator<Item = &'a Path>) -> Result<()> {
    if inputs.filter(|input| *input == Path::new("-")).count() > 1 {
        return Err(
            Diagnostic::error("standard input can be read only once").remedy("save it to a file first")
        );
    }
    Ok(())
}

/// Where each item goes in `folder`, with `extension` in place of its own if given.
pub fn outputs(items: &[Item], folder: &Path, extension: Option<&str>) -> Result<Vec<PathBuf>> {
    let mut taken = HashMap::new();
    let mut paths = Vec::new();
    for item in items {
        if item.path == Path::new("-") {
            return Err(Diagnostic::error("standard input has no name to keep in a folder")
                .remedy("give -o a file's name"));
        }
        let mut path = folder.join(&item.relative);
        extension.map(|extension| path.set_extension(extension));
        // The usual file systems of macOS and Windows take names that differ in case for one.
        let key = path.to_string_lossy();
        let key = if cfg!(any(windows, target_os = "macos")) { key.to_lowercase() } else { key.into_owned() };
        if let Some(first) = taken.insert(key, &item.path) {
            let cause = format!("both {} and {} would be written here", first.display(), item.path.display());
            return Err(Diagnostic::error(cause)
                .in_file(path.display().to_string())
                .remedy("rename one, or convert them in separate runs"));
        }
        paths.push(path);
    }
    Ok(paths)
}
