//! The table of formats and stages.

use std::path::Path;
use std::sync::Arc;

use fairline_model::{Diagnostic, Format, Input, Recognition, Result, nearest_name};

use crate::{Stage, files};

/// Formats and stages, found by name. The default is empty; see [`Registry::builtin`].
#[derive(Clone, Default)]
pub struct Registry {
    formats: Vec<Arc<dyn Format>>,
    stages: Vec<Arc<dyn Stage>>,
}

impl Registry {
    /// Everything that comes with fairline.
    pub fn builtin() -> Self {
        let formats = [
            fairline_iges::formats(),
            fairline_svg::formats(),
            fairline_dxf::formats(),
            fairline_font::formats(),
            fairline_sections::formats(),
            fairline_json::formats(),
            fairline_mesh::formats(),
        ];
        Self {
            formats: formats.into_iter().flatten().map(Arc::from).collect(),
            stages: crate::stages::all().into_iter().map(Arc::from).collect(),
        }
    }

    /// Adds a format, in place of any with the same name.
    pub fn add_format(&mut self, format: impl Format + 'static) {
        self.formats.retain(|known| known.info().name != format.info().name);
        self.formats.push(Arc::new(format));
    }

    /// Adds a stage, in place of any with the same name.
    pub fn add_stage(&mut self, stage: impl Stage + 'static) {
        self.stages.retain(|known| known.info().name != stage.info().name);
        self.stages.push(Arc::new(stage));
    }

    /// Every format.
    pub fn formats(&self) -> impl Iterator<Item = &dyn Format> {
        self.formats.iter().map(Arc::as_ref)
    }

    /// Every stage.
    pub fn stages(&self) -> impl Iterator<Item = &dyn Stage> {
        self.stages.iter().map(Arc::as_ref)
    }

    /// The format with this name or, failing that, this extension.
    pub fn format(&self, name: &str) -> Result<&dyn Format> {
        let lower = name.trim_start_matches('.').to_ascii_lowercase();
        let named = self.formats().find(|format| format.info().name == lower);
        named
            .or_else(|| self.with_extension(&lower))
            .ok_or_else(|| unknown("format", name, self.formats().map(|format| format.info().name).collect()))
    }

    /// The stage with this name.
    pub fn stage(&self, name: &str) -> Result<Arc<dyn Stage>> {
        let named = self.stages.iter().find(|stage| stage.info().name == name).cloned();
        named.ok_or_else(|| unknown("stage", name, self.stages().map(|stage| stage.info().name).collect()))
    }

    /// The format that the extension of `path` stands for.
    pub fn format_of_path(&self, path: &Path) -> Option<&dyn Format> {
        self.with_extension(&extension(path)?)
    }

    /// The format that should read `input`: the surest of its content, with the extension to settle doubt.
    pub fn recognise(&self, input: &Input) -> Result<&dyn Format> {
        let extension = extension(Path::new(&input.name)).unwrap_or_default();
        // A damaged IGES file should get the IGES reader's error, not that of whatever takes any text.
        let rank = |format: &dyn Format| {
            let (found, named) = (format.recognise(input), format.info().extensions.contains(&&*extension));
            (found == Recognition::Certain, named && found > Recognition::No, named, found > Recognition::No)
        };
        let ranked = self.formats().filter(|format| format.info().reads).map(|format| (rank(format), format));
        let best = ranked.reduce(|best, next| if next.0 > best.0 { next } else { best });
        if let Some(((true, ..), certain)) = best {
            return Ok(certain);
        }
        let unknown = || {
            Diagnostic::error("this is in no format that fairline reads")
                .remedy("`fairline formats` lists them, and --from names one")
        };
        // A format that is only written knows best why it is not read.
        let unread = self.with_extension(&extension).filter(|format| !format.info().reads);
        let likely = best.filter(|(rank, _)| *rank != Default::default()).map(|(_, format)| format);
        let found = files::refusal(input).map_or_else(|| unread.or(likely).ok_or_else(unknown), Err);
        found.map_err(|error| error.in_file(&input.name))
    }

    /// Of several formats with one extension, the first that writes.
    fn with_extension(&self, extension: &str) -> Option<&dyn Format> {
        let matching = self.formats().filter(|format| format.info().extensions.contains(&extension));
        matching.min_by_key(|format| !format.info().writes)
    }
}

fn extension(path: &Path) -> Option<String> {
    Some(path.extension()?.to_str()?.to_ascii_lowercase())
}

fn unknown(kind: &str, name: &str, known: Vec<&str>) -> Diagnostic {
    let remedy = match nearest_name(name, known.iter().copied()) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => format!("the {kind}s are {}", known.join(", ")),
    };
    Diagnostic::error(format!("there is no {kind} `{name}`")).remedy(remedy)
}
