//! Reading and writing files.
//!
//! [`Registry::read`] and [`Registry::write`] do the usual thing. They are made of the steps here: [`load`]
//! and [`decode`] on the way in, [`encode`] and [`store`] on the way out.

mod foreign;
mod gate;
mod load;
mod store;

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use fairline_model::{
    Arguments, Diagnostic, Document, Format, Input, Log, Output, Result, Sheets, WriteOptions,
};
pub(crate) use foreign::refusal;
pub use load::load;
pub use store::{Replace, store};
pub(crate) use store::{finish_writes, is_standard_output, is_stream, require_folder_for};

use crate::{Registry, Settings};

impl Registry {
    /// Reads the file or UFO at `path`, in the format that its content shows.
    pub fn read(&self, path: impl AsRef<Path>, log: &mut Log) -> Result<Document> {
        let input = load(path.as_ref())?;
        let format = self.recognise(&input)?;
        let arguments = Arguments::parse(format.info().read_parameters, [])?;
        decode(format, input, &arguments, log)
    }

    /// Writes `document` to `path`, in the format of its extension. What is there is replaced atomically.
    pub fn write(
        &self,
        path: impl AsRef<Path>,
        document: &Document,
        settings: &Settings,
        log: &mut Log,
    ) -> Result<()> {
        let path = path.as_ref();
        let name = path.display().to_string();
        let unknown = || Diagnostic::error("no format has this extension").in_file(&name);
        let format = self.format_of_path(path).ok_or_else(unknown)?;
        let mut options = WriteOptions::new(&name, settings.tolerance_for(document));
        options.corner_angle = settings.corner_angle;
        options.arguments = Arguments::parse(format.info().write_parameters, [])?;
        store(path, &encode(format, document, &options, log)?, Replace::SameKind)
    }
}

/// Reads `input`, with whatever other files it refers to, and sets the document's default tolerance.
pub fn decode(format: &dyn Format, input: Input, arguments: &Arguments, log: &mut Log) -> Result<Document> {
    decode_with_companions(format, input, arguments, log).map(|(document, _)| document)
}

/// Like [`decode`], and returns the paths of the other files too.
pub(crate) fn decode_with_companions(
    format: &dyn Format,
    mut input: Input,
    arguments: &Arguments,
    log: &mut Log,
) -> Result<(Document, Vec<PathBuf>)> {
    let name = input.name.clone();
    let mut paths = Vec::new();
    for companion in format.companions(&input).map_err(|error| error.in_file(&name))? {
        let path = Path::new(&name).with_file_name(&companion);
        let loaded = load::companion(&path).map_err(|error| error.remedy(format!("{name} refers to it")))?;
        input.companions.insert(companion, loaded);
        paths.push(path);
    }
    let mut document = named(&name, log, |log| format.read(&input, arguments, log))?;
    document.default_tolerance.get_or_insert(format.info().tolerance);
    Ok((document, paths))
}

/// The bytes of `document` in `format`. A font's glyphs are set in rows for a format that has no glyphs.
pub fn encode(
    format: &dyn Format,
    document: &Document,
    options: &WriteOptions,
    log: &mut Log,
) -> Result<Output> {
    named(&options.name, log, |log| {
        let document = match Sheets::of(document).filter(|_| !format.info().cells) {
            Some(sheets) => Cow::Owned(sheets.lay_out(&sheets.cells())?),
            None => Cow::Borrowed(document),
        };
        format.write(&document, options, log)
    })
}

/// Puts the file's name on whatever `work` logs or fails with.
fn named<T>(name: &str, log: &mut Log, work: impl FnOnce(&mut Log) -> Result<T>) -> Result<T> {
    let mut own = Log::new();
    let result = work(&mut own);
    log.extend(own.into_iter().map(|entry| entry.in_file(name)));
    result.map_err(|error| error.in_file(name))
}

/// `action` is what could not be done, such as `read`.
pub(crate) fn io_error(action: &str, path: &Path, error: &std::io::Error) -> Diagnostic {
    let text = error.to_string();
    let reason = text.split(" (os error").next().unwrap_or_default().to_lowercase();
    Diagnostic::error(format!("cannot {action}: {reason}")).in_file(path.display().to_string())
}
