//! Keeps outputs off the inputs, under whatever name they go.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use fairline_model::{Diagnostic, Result};

/// The same for every name of one file or folder.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Identity(#[cfg(unix)] (u64, u64), #[cfg(not(unix))] PathBuf);

impl Identity {
    /// `None` if nothing is there, or a pipe or device, which writing does not destroy.
    fn of(path: &Path) -> Option<Self> {
        let metadata = path
            .metadata()
            .ok()
            .filter(|kind| (kind.is_file() || kind.is_dir()) && path != Path::new("-"))?;
        #[cfg(unix)]
        let identity = {
            use std::os::unix::fs::MetadataExt;
            (metadata.dev(), metadata.ino())
        };
        #[cfg(not(unix))]
        let identity = path.canonicalize().ok().filter(|_| !metadata.is_symlink())?;
        Some(Self(identity))
    }
}

/// Files and folders that are read.
#[derive(Default)]
pub struct Sources {
    identities: HashSet<Identity>,
    /// The folders that hold them, at any depth.
    holders: HashSet<PathBuf>,
}

impl Sources {
    pub fn add(&mut self, path: &Path) {
        let Some(identity) = Identity::of(path) else { return };
        for folder in path.canonicalize().iter().flat_map(|real| real.ancestors().skip(1)) {
            if !self.holders.insert(folder.to_owned()) {
                break;
            }
        }
        self.identities.insert(identity);
    }

    pub fn contains(&self, path: &Path) -> bool {
        Identity::of(path).is_some_and(|identity| self.identities.contains(&identity))
    }

    /// An error if writing `output` would change one of these.
    pub fn protect_from(&self, output: &Path) -> Result<()> {
        let real = output.canonicalize().ok();
        let existing = real.clone().or_else(|| {
            std::path::absolute(output).ok()?.ancestors().find_map(|part| part.canonicalize().ok())
        });
        let (cause, remedy) = if self.contains(output) {
            ("this is an input", "choose another output, or give --in-place to overwrite it")
        } else if real.is_some_and(|real| self.holders.contains(&real)) {
            ("this folder holds an input", "choose another output")
        } else if existing.is_some_and(|real| real.ancestors().any(|folder| self.contains(folder))) {
            ("this lies inside an input", "choose another output")
        } else {
            return Ok(());
        };
        Err(Diagnostic::error(format!("cannot write: {cause}"))
            .in_file(output.display().to_string())
            .remedy(remedy))
    }
}
