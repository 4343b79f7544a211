//! The `Format` trait: bytes to a document, and back.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::{Arguments, Diagnostic, Document, Log, Parameter, Result, SegmentKinds, Tolerance};

/// A file's bytes, or all the files of a folder such as a UFO. Cheap to clone, so a reader can keep it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Content {
    /// One file.
    File(Arc<Vec<u8>>),
    /// Files by their path within the folder, with `/` between the parts.
    Folder(Arc<BTreeMap<String, Vec<u8>>>),
}

impl Content {
    /// The bytes of a file; an error for a folder.
    pub fn bytes(&self) -> Result<&Arc<Vec<u8>>> {
        match self {
            Self::File(bytes) => Ok(bytes),
            Self::Folder(_) => Err(Diagnostic::error("this is a folder, and the format needs one file")),
        }
    }
}

impl From<Vec<u8>> for Content {
    fn from(bytes: Vec<u8>) -> Self {
        Self::File(Arc::new(bytes))
    }
}

impl From<BTreeMap<String, Vec<u8>>> for Content {
    fn from(files: BTreeMap<String, Vec<u8>>) -> Self {
        Self::Folder(Arc::new(files))
    }
}

/// What a reader is given.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Input {
    /// The path as the user gave it, for messages and as a hint to the format.
    pub name: String,
    /// What is there.
    pub content: Content,
    /// What [`Format::companions`] asked for, under the paths it gave.
    pub companions: BTreeMap<String, Content>,
}

impl Input {
    /// An input with no companions.
    pub fn new(name: impl Into<String>, content: impl Into<Content>) -> Self {
        Self { name: name.into(), content: content.into(), companions: BTreeMap::new() }
    }
}

/// What a writer returns. The host stores it atomically.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Output {
    /// What goes to the output path.
    pub content: Content,
    /// What goes beside it, by path relative to the output's folder.
    pub companions: BTreeMap<String, Content>,
}

impl Output {
    /// An output with no companions.
    pub fn new(content: impl Into<Content>) -> Self {
        Self { content: content.into(), companions: BTreeMap::new() }
    }
}

/// What a writer is told besides the document.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The output's path, whose extension may choose a layout.
    pub name: String,
    /// How far sampling, or a stand-in for a segment that the format cannot hold, may stray. Rounding must
    /// take under a thousandth of it, since stages use the rest, and must keep G2 joints G2.
    pub tolerance: Tolerance,
    /// Where a writer must tell corners from smooth joints, those that turn more than this, in radians.
    pub corner_angle: f64,
    /// Values for [`FormatInfo::write_parameters`].
    pub arguments: Arguments,
}

impl WriteOptions {
    /// Options with the usual corner angle and no arguments.
    pub fn new(name: impl Into<String>, tolerance: Tolerance) -> Self {
        Self {
            name: name.into(),
            tolerance,
            corner_angle: crate::measure::CORNER_ANGLE,
            arguments: Arguments::default(),
        }
    }
}

/// How sure a format is that an input is its own. The surest format reads it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Recognition {
    /// Not this format.
    No,
    /// It could be, as any text could be a table.
    Possible,
    /// It bears this format's signature.
    Certain,
}

/// What the host needs to know of a format.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FormatInfo {
    /// For `--from` and `--to`.
    pub name: &'static str,
    /// One line for `fairline formats`.
    pub summary: &'static str,
    /// In lower case, without the dot; the usual one first.
    pub extensions: &'static [&'static str],
    /// The default tolerance for files read from this format.
    pub tolerance: Tolerance,
    /// Whether [`Format::read`] works.
    pub reads: bool,
    /// Whether [`Format::write`] works.
    pub writes: bool,
    /// Whether a document of this format is a folder.
    pub folder: bool,
    /// Whether it holds groups in their own coordinates. For other formats the host lays the cells out first.
    pub cells: bool,
    /// The segments that it writes exactly. `smooth` and `fit` make no others for it.
    pub segments: SegmentKinds,
    /// Options of the reader. Each becomes a flag of the command.
    pub read_parameters: &'static [Parameter],
    /// Options of the writer. Each becomes a flag of the command.
    pub write_parameters: &'static [Parameter],
}

impl FormatInfo {
    /// A format of single files that reads and writes any segment and has no options.
    pub fn new(
        name: &'static str,
        summary: &'static str,
        extensions: &'static [&'static str],
        tolerance: Tolerance,
    ) -> Self {
        Self {
            name,
            summary,
            extensions,
            tolerance,
            reads: true,
            writes: true,
            folder: false,
            cells: false,
            segments: SegmentKinds::Any,
            read_parameters: &[],
            write_parameters: &[],
        }
    }
}

/// A file format. It knows no stage and touches no file.
pub trait Format: Send + Sync {
    /// Its name, extensions and options.
    fn info(&self) -> FormatInfo;

    /// Whether the content looks like this format. Must be quick.
    fn recognise(&self, input: &Input) -> Recognition;

    /// Other files or folders that reading needs, by path relative to the input's folder.
    fn companions(&self, _input: &Input) -> Result<Vec<String>> {
        Ok(Vec::new())
    }

    /// Reads a document, and logs whatever it skipped or had to assume.
    fn read(&self, input: &Input, arguments: &Arguments, log: &mut Log) -> Result<Document>;

    /// Writes a document, and logs whatever the format cannot hold. If [`Document::source`] is this format's
    /// own, only geometry that differs from what was read is rewritten.
    fn write(&self, document: &Document, options: &WriteOptions, log: &mut Log) -> Result<Output>;
}
