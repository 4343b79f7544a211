//! `--report` and `--plot`: keeps what they draw, and writes them at the end of the run.

use std::path::{self, Path};

use fairline_model::{Diagnostic, DiagnosticKind, Document, Log, Output, Result};

use super::args::Common;
use super::record::Record;
use super::session::Session;
use crate::files::{self, Replace};
use crate::report::{self, Subject};

/// Files of a batch in one picture. A browser copes with this many, and memory stays bounded.
const MAX_DRAWN_FILES: usize = 200;

pub struct Pictures<'a> {
    common: &'a Common,
    subjects: Vec<Subject>,
    files: usize,
    any_done: bool,
    /// Why one may not be written, where only reading the inputs showed it.
    refusal: Option<Diagnostic>,
}

impl<'a> Pictures<'a> {
    /// An error, before any work is done, if a picture has nowhere to go or would replace another file of the run.
    pub fn new<'o>(session: &Session<'a>, outputs: impl Iterator<Item = &'o Path>) -> Result<Self> {
        let pictures =
            Self { common: session.common, subjects: Vec::new(), files: 0, any_done: false, refusal: None };
        let Common { report, plot, .. } = session.common;
        report.iter().try_for_each(|path| require_extension(path, "--report", &["html", "htm"]))?;
        plot.iter().try_for_each(|path| require_extension(path, "--plot", &["svg"]))?;
        let mut taken = Vec::new();
        for path in pictures.paths() {
            session.sources.protect_from(path)?;
            require_unclaimed(path, &taken)?;
            taken.extend(path::absolute(path));
        }
        // A batch makes its folders as it goes, and a picture may lie in one of them.
        let mut homeless: Vec<_> = pictures.paths().collect();
        for output in outputs.filter(|_| !taken.is_empty()) {
            require_unclaimed(output, &taken)?;
            homeless.retain(|path| !path.parent().is_some_and(|folder| output.starts_with(folder)));
        }
        homeless.into_iter().try_for_each(files::require_folder_for)?;
        Ok(pictures)
    }

    pub fn paths(&self) -> impl Iterator<Item = &'a Path> + use<'a> {
        [&self.common.report, &self.common.plot].into_iter().filter_map(Option::as_deref)
    }

    /// Whether the file at this place in the batch is drawn.
    pub fn draws(&self, index: usize) -> bool {
        index < MAX_DRAWN_FILES && self.paths().next().is_some()
    }

    pub fn add(&mut self, record: Record) {
        self.files += 1;
        self.any_done |= !record.failed();
        if self.refusal.is_none() {
            self.refusal = self.paths().find_map(|path| record.sources.protect_from(path).err());
        }
        if record.wants_picture {
            let mut subject =
                record.subject.unwrap_or_else(|| Subject::new(record.input, Document::default()));
            subject.log.extend(record.log);
            self.subjects.push(subject);
        }
    }

    /// Writes the pictures, and returns what there is to say of that.
    pub fn store(self, verb: &str) -> Log {
        // A page that shows only an error should not replace an earlier report.
        if self.subjects.is_empty() || !self.any_done {
            return Log::new();
        }
        if let Some(refusal) = self.refusal {
            return vec![refusal];
        }
        let store = |path: &Path, text: String| {
            files::store(path, &Output::new(text.into_bytes()), Replace::SameKind).err()
        };
        let report =
            self.common.report.as_ref().and_then(|path| store(path, report::html(verb, &self.subjects)));
        let plot = self.common.plot.as_ref().and_then(|path| store(path, report::plot(&self.subjects)));
        let cut = (self.files > MAX_DRAWN_FILES).then(|| {
            Diagnostic::note(
                DiagnosticKind::Skipped,
                format!("only the first {MAX_DRAWN_FILES} files are drawn"),
            )
        });
        [cut, report, plot].into_iter().flatten().collect()
    }
}

fn require_unclaimed(path: &Path, taken: &[path::PathBuf]) -> Result<()> {
    if path::absolute(path).is_ok_and(|path| taken.contains(&path)) {
        let error = Diagnostic::error("two outputs have this name").remedy("give each a name of its own");
        return Err(error.in_file(path.display().to_string()));
    }
    Ok(())
}

/// Another extension promises a format that the file would not have, or names an input that the flag swallowed.
fn require_extension(path: &Path, flag: &str, known: &[&str]) -> Result<()> {
    if path.extension().is_none_or(|own| known.iter().any(|known| own.eq_ignore_ascii_case(known))) {
        return Ok(());
    }
    Err(Diagnostic::error(format!("{flag} writes {}", known[0].to_uppercase()))
        .in_file(path.display().to_string())
        .remedy(format!("give it a name that ends in .{}", known[0])))
}
