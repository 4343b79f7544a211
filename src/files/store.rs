//! From bytes to a path, so that a failure or an interruption damages nothing.
//!
//! All new content is first written beside its target under a hidden name. Only when all of it is there do
//! renames put it in place. In a folder that exists, just the files that differ are touched.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

use fairline_model::{Content, Diagnostic, Output, Result};
use rayon::prelude::*;
use tempfile::{Builder, TempDir, TempPath};

use super::gate::Gate;
use super::io_error;
use super::load::list_files;

const TEMPORARY_PREFIX: &str = ".fairline-";
/// The most links that the system itself follows in one path.
const MAX_LINKS: usize = 40;

/// Counts the calls of [`store`] that have temporary files.
static UNDER_WAY: Gate = Gate::new();

/// What [`store`] may replace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Replace {
    /// A file, or a folder that is empty or an earlier document of the format. Nothing outside the output's
    /// own folder is touched.
    SameKind,
    /// The input itself. The new content reaches the disk before the old goes, and equal content is left.
    Source,
}

/// Waits for the writes under way to end, and makes any later ones fail. For a signal handler to call
/// before it ends the process.
pub fn finish_writes() {
    UNDER_WAY.close();
}

/// Puts `output` at `path`, and its companions beside it. `-` is standard output.
pub fn store(path: &Path, output: &Output, replace: Replace) -> Result<()> {
    if is_stream(path) {
        return stream(path, output);
    }
    // A document of several files may have a new folder, as only there can they all keep their names.
    if output.companions.is_empty() {
        require_folder_for(path)?;
    }
    let mut parts = Vec::new();
    for (name, content) in &output.companions {
        if replace != Replace::Source {
            require_inside(name, path)?;
        }
        parts.push((path.with_file_name(name), content));
    }
    let _pass =
        UNDER_WAY.enter().ok_or_else(|| io_error("write", path, &io::ErrorKind::Interrupted.into()))?;
    for folder in parts.iter().filter_map(|(path, _)| path.parent()) {
        fs::create_dir_all(folder).map_err(|error| io_error("write", folder, &error))?;
    }
    parts.push((path.to_owned(), &output.content));
    let mut staged = Vec::new();
    for (path, content) in &parts {
        let target = follow_links(path);
        require_replaceable(&target, content, replace)
            .map_err(|error| error.in_file(path.display().to_string()))?;
        staged.push(Staged::new(target, content, replace).map_err(|error| io_error("write", path, &error))?);
    }
    let mut commits = staged.into_iter().zip(&parts);
    commits
        .try_for_each(|(staged, (path, _))| staged.commit().map_err(|error| io_error("write", path, &error)))
}

/// An error if the folder that is to hold `path` is not there. Making it would hide a mistyped path.
pub fn require_folder_for(path: &Path) -> Result<()> {
    match path.parent().filter(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
        Some(folder) => {
            Err(Diagnostic::error(format!("cannot write: there is no folder {}", folder.display()))
                .in_file(path.display().to_string())
                .remedy("make the folder first"))
        }
        None => Ok(()),
    }
}

/// Whether `path` is `-`, a pipe or a device, which is written directly since a rename would destroy it.
pub fn is_stream(path: &Path) -> bool {
    let descriptor = ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|name| path.starts_with(name));
    path == Path::new("-")
        || descriptor
        || fs::metadata(path).is_ok_and(|kind| !kind.is_file() && !kind.is_dir())
}

pub fn is_standard_output(path: &Path) -> bool {
    ["-", "/dev/stdout", "/dev/fd/1"].iter().any(|name| path == Path::new(name))
}

fn stream(path: &Path, output: &Output) -> Result<()> {
    let (Content::File(bytes), true) = (&output.content, output.companions.is_empty()) else {
        return Err(Diagnostic::error("this format is several files, which cannot go down a pipe")
            .remedy("give -o a path"));
    };
    let written = if path == Path::new("-") {
        io::stdout().write_all(bytes).and_then(|()| io::stdout().flush())
    } else {
        File::options().append(true).open(path).and_then(|mut file| file.write_all(bytes))
    };
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(io_error("write", path, &error)),
        _ => Ok(()),
    }
}

/// Where a link leads, whether or not anything is there yet, so that the link itself survives.
fn follow_links(path: &Path) -> PathBuf {
    let next = |path: &PathBuf| fs::read_link(path).ok().map(|target| path.with_file_name(target));
    let start: PathBuf = path.components().collect();
    std::iter::successors(Some(start), next).take(MAX_LINKS).last().unwrap_or_default()
}

fn require_inside(name: &str, output: &Path) -> Result<()> {
    if Path::new(name).components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir)) {
        return Ok(());
    }
    Err(Diagnostic::error(format!("`{name}` would lie outside the output's folder"))
        .in_file(output.display().to_string()))
}

fn require_replaceable(target: &Path, content: &Content, replace: Replace) -> Result<()> {
    if let Content::Folder(files) = content {
        files.keys().try_for_each(|name| require_inside(name, target))?;
    }
    let Ok(existing) = fs::metadata(target) else { return Ok(()) };
    let fault = match content {
        _ if existing.permissions().readonly() => "it is read-only",
        Content::Folder(_) if !existing.is_dir() => "it is a file, and this format is a folder",
        Content::Folder(files) if replace != Replace::Source && !is_document_like(target, files) => {
            "it is a folder that holds other things"
        }
        Content::File(_) if existing.is_dir() => "it is a folder",
        _ => return Ok(()),
    };
    Err(Diagnostic::error(format!("cannot write: {fault}")).remedy("choose another output"))
}

/// Whether `folder` is empty, or an earlier document: one that has a top file of the new one.
fn is_document_like(folder: &Path, files: &BTreeMap<String, Vec<u8>>) -> bool {
    let shared = || {
        files.keys().any(|name| !name.contains('/') && !name.starts_with('.') && folder.join(name).is_file())
    };
    fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_none()) || shared()
}

/// Content that is on the disk under a temporary name. Dropping it removes that.
enum Staged {
    Unchanged,
    File { new: TempPath, target: PathBuf },
    NewFolder { new: TempDir, target: PathBuf },
    Update { new: TempDir, target: PathBuf, changed: Vec<String>, stale: Vec<PathBuf> },
}

impl Staged {
    fn new(target: PathBuf, content: &Content, replace: Replace) -> io::Result<Self> {
        let beside =
            target.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let mut builder = Builder::new();
        builder.prefix(TEMPORARY_PREFIX);
        match content {
            Content::File(bytes) if replace == Replace::Source && holds(&target, bytes) => {
                Ok(Self::Unchanged)
            }
            Content::File(bytes) => {
                fs::metadata(beside)?;
                let (file, new) = builder.make_in(beside, |path| File::create_new(path))?.into_parts();
                fill(file, bytes, &target, replace)?;
                Ok(Self::File { new, target })
            }
            Content::Folder(files) if target.is_dir() => {
                let changed: Vec<_> =
                    files.par_iter().filter(|(name, bytes)| !holds(&target.join(name), bytes)).collect();
                require_own_folders(&target, changed.iter().map(|(name, _)| *name))?;
                let old = list_files(&target, false)?.into_iter();
                let stale = old.filter(|(name, _)| !files.contains_key(name) && !name.starts_with('.'));
                let new = builder.tempdir_in(&target)?;
                fill_folder(new.path(), &changed, &target, replace)?;
                let changed = changed.into_iter().map(|(name, _)| name.clone()).collect();
                Ok(Self::Update { new, changed, stale: stale.map(|(_, path)| path).collect(), target })
            }
            Content::Folder(files) => {
                fs::metadata(beside)?;
                let new = builder.tempdir_in(beside)?;
                fill_folder(new.path(), &files.iter().collect::<Vec<_>>(), &target, replace)?;
                Ok(Self::NewFolder { new, target })
            }
            _ => Err(io::ErrorKind::Unsupported.into()),
        }
    }

    fn commit(self) -> io::Result<()> {
        match self {
            Self::Unchanged => Ok(()),
            Self::File { new, target } => Ok(new.persist(target)?),
            Self::NewFolder { new, target } => fs::rename(new.path(), target),
            Self::Update { new, target, changed, stale } => {
                // Stale files go first: where case does not count, one may bear a new file's name.
                for path in &stale {
                    fs::remove_file(path)?;
                    let emptied = path.ancestors().skip(1).take_while(|folder| *folder != target);
                    emptied.map_while(|folder| fs::remove_dir(folder).ok()).for_each(drop);
                }
                create_folders(&target, changed.iter())?;
                changed.iter().try_for_each(|name| fs::rename(new.path().join(name), target.join(name)))
            }
        }
    }
}

fn holds(path: &Path, bytes: &[u8]) -> bool {
    fs::metadata(path).is_ok_and(|file| file.is_file() && file.len() == bytes.len() as u64)
        && fs::read(path).is_ok_and(|old| old == bytes)
}

/// Writes a file that is to become `target`, whose permissions it takes.
fn fill(mut file: File, bytes: &[u8], target: &Path, replace: Replace) -> io::Result<()> {
    if let Ok(old) = fs::metadata(target) {
        // Only root may give a file away, and only root would otherwise take it from its owner.
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            _ = fchown(&file, Some(old.uid()), Some(old.gid()));
        }
        file.set_permissions(old.permissions())?;
    }
    file.write_all(bytes)?;
    if replace == Replace::Source { file.sync_data() } else { Ok(()) }
}

fn fill_folder(
    folder: &Path,
    files: &[(&String, &Vec<u8>)],
    target: &Path,
    replace: Replace,
) -> io::Result<()> {
    create_folders(folder, files.iter().map(|(name, _)| *name))?;
    let write = |(name, bytes): &(&String, &Vec<u8>)| {
        fill(File::create(folder.join(name))?, bytes, &target.join(name), replace)
    };
    files.par_iter().try_for_each(write)
}

/// The folders within `root` that hold the files with these names.
fn folders<'a>(root: &Path, names: impl Iterator<Item = &'a String>) -> Vec<PathBuf> {
    let mut folders: Vec<_> = names.filter_map(|name| Some(name.rsplit_once('/')?.0)).collect();
    folders.dedup();
    folders.into_iter().map(|folder| root.join(folder)).collect()
}

fn create_folders<'a>(root: &Path, names: impl Iterator<Item = &'a String>) -> io::Result<()> {
    folders(root, names).iter().try_for_each(fs::create_dir_all)
}

/// A linked folder may belong to another document, such as the input.
fn require_own_folders<'a>(root: &Path, names: impl Iterator<Item = &'a String>) -> io::Result<()> {
    let own = root.canonicalize()?;
    let leads_out = |folder: &&PathBuf| {
        folder
            .ancestors()
            .find_map(|part| part.canonicalize().ok())
            .is_some_and(|real| !real.starts_with(&own))
    };
    match folders(root, names).iter().find(leads_out) {
        Some(folder) => {
            Err(io::Error::other(format!("{} is a link to a folder elsewhere", folder.display())))
        }
        None => Ok(()),
    }
}
