//! From a path to bytes.

use std::collections::{BTreeMap, HashSet};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use fairline_model::limits::MAX_FILE_BYTES;
use fairline_model::{Content, Diagnostic, Input, Result};
use rayon::prelude::*;

use super::io_error;

/// The bytes of the file at `path`, or of every file in a folder such as a UFO. `-` is standard input.
pub fn load(path: &Path) -> Result<Input> {
    let content = if path == Path::new("-") {
        read_stream(io::stdin().lock(), 0, path)?.into()
    } else if path.is_dir() {
        read_folder(path)?
    } else {
        read_file(path)?.into()
    };
    Ok(Input::new(path.display().to_string(), content))
}

/// A file that another names. Unlike the user, that file may not send us to a pipe or a device.
pub(super) fn companion(path: &Path) -> Result<Content> {
    let kind = fs::metadata(path).map_err(|error| io_error("read", path, &error))?;
    if kind.is_dir() {
        read_folder(path)
    } else if kind.is_file() {
        read_file(path).map(Content::from)
    } else {
        Err(Diagnostic::error("this is neither a file nor a folder").in_file(path.display().to_string()))
    }
}

fn read_file(path: &Path) -> Result<Vec<u8>> {
    let file = File::open(path).map_err(|error| io_error("read", path, &error))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    require_size(size, path)?;
    read_stream(file, size, path)
}

fn read_stream(stream: impl Read, expected: u64, path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(expected as usize);
    stream
        .take(MAX_FILE_BYTES + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| io_error("read", path, &error))?;
    require_size(bytes.len() as u64, path).map(|()| bytes)
}

fn require_size(size: u64, path: &Path) -> Result<()> {
    if size <= MAX_FILE_BYTES {
        return Ok(());
    }
    let cause = format!("this is larger than the limit of {} GiB", MAX_FILE_BYTES >> 30);
    Err(Diagnostic::limit(cause).in_file(path.display().to_string()).remedy("export the curves in parts"))
}

fn read_folder(folder: &Path) -> Result<Content> {
    let files = list_files(folder, true).map_err(|error| io_error("read", folder, &error))?;
    let sizes = files.par_iter().map(|(_, path)| fs::metadata(path).map_or(0, |metadata| metadata.len()));
    require_size(sizes.sum(), folder)?;
    let read: Vec<_> = files.into_par_iter().map(|(name, path)| Ok((name, read_file(&path)?))).collect();
    Ok(read.into_iter().collect::<Result<BTreeMap<_, _>>>()?.into())
}

/// The files under `folder`, each with its name within it. Hidden folders, such as those of version
/// control, are no part of a document.
pub(super) fn list_files(folder: &Path, follow_links: bool) -> io::Result<Vec<(String, PathBuf)>> {
    let (mut files, mut visited) = (Vec::new(), HashSet::new());
    let mut pending = vec![(String::new(), folder.to_owned())];
    while let Some((prefix, directory)) = pending.pop() {
        if !visited.insert(directory.canonicalize()?) {
            continue;
        }
        for entry in fs::read_dir(&directory)? {
            let entry = entry?;
            let (name, path, mut kind) =
                (entry.file_name().to_string_lossy().into_owned(), entry.path(), entry.file_type()?);
            if follow_links && kind.is_symlink() {
                kind = fs::metadata(&path).map_or(kind, |target| target.file_type());
            }
            if kind.is_file() {
                files.push((format!("{prefix}{name}"), path));
            } else if kind.is_dir() && !name.starts_with('.') {
                pending.push((format!("{prefix}{name}/"), path));
            }
        }
    }
    Ok(files)
}
