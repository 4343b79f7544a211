//! A designspace: the masters of a family, each a layer of a UFO, which must stay compatible.

mod families;
mod halfway;
mod sources;

use std::collections::BTreeMap;

use fairline_model::text::{Edit, head};
use fairline_model::{
    Arguments, Content, Diagnostic, DiagnosticKind, Document, Format, FormatInfo, Input, Log, Output,
    Recognition, Result, Source, WriteOptions, plane,
};

use crate::redraw::Style;
use crate::ufo::read::{Folder, Layer};
use crate::ufo::{Files, drawing, patch};
use crate::xml::XmlFile;
use crate::{format_info, some_of, split_name};
use sources::{Entry, Location};

/// How much of a file is searched for the root element.
const HEAD_BYTES: usize = 4096;

pub(crate) struct Designspace;

pub(crate) struct DesignspaceSource {
    input: Input,
    entries: Vec<Entry>,
    masters: Vec<Master>,
}

struct Master {
    name: String,
    /// The UFO, by its path from the designspace's folder.
    path: String,
    location: Location,
    layer: Layer,
}

impl Format for Designspace {
    fn info(&self) -> FormatInfo {
        format_info("designspace", "The UFO masters of a font family, kept compatible", &["designspace"])
    }

    fn recognise(&self, input: &Input) -> Recognition {
        let Content::File(bytes) = &input.content else { return Recognition::No };
        let is_named = split_name(&input.name).1.eq_ignore_ascii_case("designspace");
        if is_named || head(bytes, HEAD_BYTES).contains("<designspace") {
            Recognition::Certain
        } else {
            Recognition::No
        }
    }

    fn companions(&self, input: &Input) -> Result<Vec<String>> {
        let mut paths: Vec<_> = sources::read(&xml(input)?)?.into_iter().map(|entry| entry.path).collect();
        paths.sort();
        paths.dedup();
        Ok(paths)
    }

    fn read(&self, input: &Input, _: &Arguments, log: &mut Log) -> Result<Document> {
        let entries = sources::read(&xml(input)?)?;
        let (mut document, mut masters) = (Document::default(), Vec::<Master>::new());
        let beside = &input.name[..input.name.rfind(['/', '\\']).map_or(0, |at| at + 1)];
        for Entry { name, path, layer, location, .. } in &entries {
            let content = input.companions.get(path);
            let content =
                content.ok_or_else(|| Diagnostic::error(format!("the master `{path}` is missing")))?;
            let folder = Folder::open(&format!("{beside}{path}"), content)?;
            let directory = folder.directory(layer.as_deref())?;
            // One drawing may serve at several locations.
            if masters.iter().all(|master| master.path != *path || master.layer.directory != directory) {
                let group = document.add_group(name, None);
                let layer = Layer::read(&folder, layer.as_deref(), &mut document, Some(group), log)?;
                masters.push(Master {
                    name: name.clone(),
                    path: path.clone(),
                    location: location.clone(),
                    layer,
                });
            }
        }
        log_other_layers(&masters, log)?;
        families::assign(&masters, &mut document, log);
        document.source = Some(Source::new(DesignspaceSource { input: input.clone(), entries, masters }));
        Ok(document)
    }

    fn write(&self, document: &Document, options: &WriteOptions, log: &mut Log) -> Result<Output> {
        let source =
            document.source.as_ref().and_then(Source::get::<DesignspaceSource>).ok_or_else(|| {
                Diagnostic::error("a designspace can only be written from a designspace")
                    .remedy("write a .ufo instead")
            })?;
        let document = &*plane::lay_flat(document, options, log)?;
        drawing::log_losses(document, log);
        let masters = &source.masters;
        let (chains, spelled_out) = families::align(masters, document, log);
        let style = |chain: &fairline_model::Chain| {
            let mut style = Style::new(options, document.units);
            style.implies_nodes = chain.family.is_none_or(|family| !spelled_out.contains(&family));
            style
        };
        let mut changes: BTreeMap<&str, (&Folder, Files)> = BTreeMap::new();
        let mut rest: Vec<_> = chains.iter().map(|chain| &**chain).collect();
        for Master { path, layer, .. } in masters {
            let revisions;
            (revisions, rest) = layer.typeface.revise(rest);
            let files = &mut changes.entry(path).or_insert_with(|| (&layer.folder, Files::new())).1;
            files.extend(patch::changes(layer, &revisions, style, log)?);
        }
        if !rest.is_empty() {
            let cause = format!("chains that belong to no glyph of a master were left out: {}", rest.len());
            log.push(Diagnostic::warning(DiagnosticKind::Lost, cause));
        }
        log.extend(halfway::report(masters, document, options.corner_angle));

        let homes = sources::homes(&source.entries, &source.input.name, &options.name);
        let moved = source.entries.iter().filter(|entry| homes[&entry.path] != entry.path);
        let edits: Vec<_> = moved
            .map(|entry| Edit::new(entry.path_range.clone(), quick_xml::escape::escape(&homes[&entry.path])))
            .collect();
        if !edits.is_empty() {
            let places: Vec<_> = homes.values().collect();
            let cause = format!("to spare the originals, the masters are written to {}", some_of(&places));
            log.push(Diagnostic::note(DiagnosticKind::Assumed, cause));
        }
        let mut output = Output::new(xml(&source.input)?.decoded.splice(&edits));
        output.companions = changes
            .into_iter()
            .map(|(path, (folder, files))| (homes[path].clone(), folder.with(files)))
            .collect();
        Ok(output)
    }
}

fn xml(input: &Input) -> Result<XmlFile<'_>> {
    XmlFile::new(input.name.clone(), input.content.bytes()?)
}

fn log_other_layers(masters: &[Master], log: &mut Log) -> Result<()> {
    let mut others = Vec::new();
    for master in masters {
        let siblings = masters.iter().filter(|other| other.path == master.path);
        others.extend(
            master.layer.folder.layers_besides(&siblings.map(|other| &other.layer).collect::<Vec<_>>())?,
        );
    }
    others.sort();
    others.dedup();
    if !others.is_empty() {
        let cause = format!("layers that are no masters were not read: {}", some_of(&others));
        log.push(Diagnostic::note(DiagnosticKind::Skipped, cause));
    }
    Ok(())
}
