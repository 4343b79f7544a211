//! The checked settings of a run, and reading and writing with them.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use fairline_model::{
    Diagnostic, DiagnosticKind, Document, Format, Log, Parameter, Result, Tolerance, WriteOptions,
};

use super::args::Common;
use super::format_flags::FormatFlags;
use super::guard::Sources;
use super::interruption;
use super::record::Record;
use crate::files::{self, Replace};
use crate::{Registry, Selection, Settings};

/// The main thread's usual stack, so that nesting within the limits reads the same on any thread.
const STACK_BYTES: usize = 8 << 20;
/// More threads than this for each core only fight for it, and thousands stall the machine.
const MAX_THREADS_PER_CORE: usize = 4;

pub struct Session<'a> {
    pub verb: &'a str,
    pub registry: &'a Registry,
    pub common: &'a Common,
    /// The tolerance, corner angle and selection.
    pub settings: Settings,
    /// The inputs of a whole batch.
    pub(super) sources: Sources,
    /// Whether there are several files, so that a flag need not apply to each.
    pub(super) batch: bool,
    /// Files in the input folders that hold no curves or points.
    pub(super) passed_over: Vec<String>,
    flags: FormatFlags,
    from: Option<&'a dyn Format>,
}

/// A document, and the format that it was read from.
pub struct Opened<'a> {
    pub document: Document,
    pub format: &'a dyn Format,
}

/// Where and how to write.
pub struct Target<'a> {
    pub format: &'a dyn Format,
    pub path: PathBuf,
    /// What the writer is told: the path, with any extension that `--to` asks for.
    name: String,
    replace: Replace,
}

impl<'a> Target<'a> {
    /// The input itself.
    pub fn in_place(path: &Path, format: &'a dyn Format) -> Result<Self> {
        Self { format, path: path.to_owned(), name: path.display().to_string(), replace: Replace::Source }
            .writable()
    }

    /// A format that only reads knows best what to do instead.
    fn writable(self) -> Result<Self> {
        let info = self.format.info();
        if !info.writes {
            let options = WriteOptions::new(&self.name, info.tolerance);
            files::encode(self.format, &Document::default(), &options, &mut Log::new())?;
            return Err(
                Diagnostic::error(format!("fairline does not write {}", info.name)).in_file(self.name)
            );
        }
        Ok(self)
    }
}

impl<'a> Session<'a> {
    pub fn new(
        verb: &'a str,
        registry: &'a Registry,
        common: &'a Common,
        mut flags: FormatFlags,
    ) -> Result<Self> {
        start_threads(common.jobs)?;
        interruption::watch();
        if let Some(units) = common.units {
            flags.insert("units", units.to_string());
        }
        let from = common.from.as_deref().map(|name| registry.format(name)).transpose()?;
        let (settings, sources) = (Settings::default(), Sources::default());
        let mut session = Self {
            verb,
            registry,
            common,
            settings,
            sources,
            batch: false,
            passed_over: Vec::new(),
            flags,
            from,
        };
        session.configure(Settings::default());
        Ok(session)
    }

    /// Takes from `defaults` the settings that no flag gives.
    pub fn configure(&mut self, defaults: Settings) {
        self.settings = defaults;
        self.settings.tolerance = self.common.tolerance.or(self.settings.tolerance);
        self.settings.corner_angle = self.common.corner_angle.unwrap_or(self.settings.corner_angle);
        if !self.common.select.is_empty() {
            self.settings.selection = Selection::new(&self.common.select);
        }
    }

    /// Reads `path` as `--from`, `--units` and the formats' flags say. It applies no selection.
    pub fn read(&self, path: &Path, record: &mut Record) -> Result<Opened<'a>> {
        self.read_as(path, self.from, record)
    }

    /// Like [`Session::read`], in `format` or else the one that the content shows.
    pub fn read_as(
        &self,
        path: &Path,
        format: Option<&'a dyn Format>,
        record: &mut Record,
    ) -> Result<Opened<'a>> {
        let input = files::load(path)?;
        let format = format.map_or_else(|| self.registry.recognise(&input), Ok)?;
        let arguments = self.flags.arguments(format.info().read_parameters)?;
        let (mut document, companions) =
            files::decode_with_companions(format, input, &arguments, &mut record.log)?;
        for source in companions.iter().map(PathBuf::as_path).chain([path]) {
            record.sources.add(source);
        }
        if let Some(given) = self.common.units
            && let Some(own) = document.units.replace(given).filter(|own| *own != given)
        {
            let cause = format!("the file says {own}; its coordinates are taken as {given}");
            record
                .log
                .push(Diagnostic::note(DiagnosticKind::Assumed, cause).in_file(path.display().to_string()));
        }
        Ok(Opened { document, format })
    }

    /// The format for `path`: `to`, or that of its extension. A pipe, or a name with the extension of the
    /// `source` that is being converted, gets that one's format.
    pub fn target(
        &self,
        path: &Path,
        to: Option<&str>,
        source: Option<(&Path, &'a dyn Format)>,
    ) -> Result<Target<'a>> {
        let extension = |path: &Path| path.extension().map(|extension| extension.to_ascii_lowercase());
        let mut name = path.to_owned();
        let named = self.registry.format_of_path(path);
        let format = match (to, source) {
            (Some(to), _) => {
                let format = self.registry.format(to)?;
                if format.info().extensions.contains(&to) && (to != format.info().name || named.is_none()) {
                    name.set_extension(to);
                }
                Some(format)
            }
            (None, Some((input, format))) if files::is_stream(path) && named.is_none() => {
                if !format.info().writes || format.info().folder {
                    let error =
                        Diagnostic::error("a pipe gets the input's format, and this one cannot go down one");
                    return Err(error.remedy("give --to, as in --to svg"));
                }
                name.set_extension(input.extension().unwrap_or_default());
                Some(format)
            }
            (None, Some((input, format)))
                if extension(input) == extension(path) && extension(path).is_some() =>
            {
                Some(format)
            }
            (None, _) => named,
        };
        let format = format.ok_or_else(|| no_format_for(path))?;
        Target { format, path: path.to_owned(), name: name.display().to_string(), replace: Replace::SameKind }
            .writable()
    }

    /// Writes `document` atomically, unless that would change anything that was read.
    pub fn write(
        &self,
        target: &Target,
        document: &Document,
        tolerance: Tolerance,
        record: &mut Record,
    ) -> Result<()> {
        let mut options = WriteOptions::new(&target.name, tolerance);
        options.corner_angle = self.settings.corner_angle;
        options.arguments = self.flags.arguments(target.format.info().write_parameters)?;
        let output = files::encode(target.format, document, &options, &mut record.log)?;
        if target.replace != Replace::Source {
            let companions = output.companions.keys().map(|name| target.path.with_file_name(name));
            for path in companions.chain([target.path.clone()]) {
                self.sources.protect_from(&path).and_then(|()| record.sources.protect_from(&path))?;
            }
        }
        files::store(&target.path, &output, target.replace)?;
        record.output = Some(target.path.display().to_string());
        Ok(())
    }

    /// Warns of the formats' flags that are none of `parameters`, which would otherwise pass unnoticed.
    pub fn warn_of_unused_flags(&self, parameters: &[Parameter], record: &mut Record) {
        for name in self.flags.unused(parameters).filter(|name| !self.batch && *name != "units") {
            let warning = Diagnostic::warning(DiagnosticKind::Skipped, format!("--{name} does nothing here"));
            record.log.push(warning.remedy("`fairline formats` lists the options of each format"));
        }
    }
}

fn start_threads(jobs: Option<NonZeroUsize>) -> Result<()> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let threads = jobs.map_or(cores, usize::from).min(MAX_THREADS_PER_CORE * cores);
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).use_current_thread();
    pool.build_global().map_err(|error| Diagnostic::error(format!("cannot start threads: {error}")))
}

fn no_format_for(output: &Path) -> Diagnostic {
    let error = match output.extension() {
        Some(extension) => Diagnostic::error(format!("fairline writes no .{} files", extension.display()))
            .remedy("`fairline formats` lists those that it does; --to gives one of them any name"),
        None => Diagnostic::error("the name does not show which format to write")
            .remedy("give it an extension from `fairline formats`, use --to, or end a folder's name with /"),
    };
    error.in_file(output.display().to_string())
}
