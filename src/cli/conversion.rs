//! One file through a pipeline: read, run, write.

use std::fs;
use std::path::Path;

use fairline_model::{Diagnostic, DiagnosticKind, Document, FormatInfo, Result, Sheets, Tolerance};

use super::args::Files;
use super::convert::extension;
use super::record::Record;
use super::session::{Opened, Session, Target};
use super::wording;
use crate::{Pipeline, Selection, Settings, Summary, files};

pub struct Conversion<'a> {
    pub args: &'a Files,
    pub pipeline: &'a Pipeline,
    /// Whether the result is held to a tolerance.
    pub bounded: bool,
    pub session: &'a Session<'a>,
}

impl Conversion<'_> {
    pub fn run(&self, input: &Path, output: &Path, record: &mut Record) -> Result<()> {
        let Self { args, pipeline, session, .. } = *self;
        let Opened { mut document, format } = session.read(input, record)?;
        let target = match args.in_place {
            true => Target::in_place(input, format)?,
            false => session.target(output, args.to.as_deref(), Some((input, format)))?,
        };
        let (from, to) = (format.info(), target.format.info());
        session.warn_of_unused_flags(&[from.read_parameters, to.write_parameters].concat(), record);
        record.log.extend(self.nothing_to_do(&document));

        let chosen = session.settings.selection.resolve_and_explain(&document, &mut record.log)?;
        let cells = chosen.cells(&document);
        let mut settings = self.narrow(&mut document, &chosen, &from, &to);
        let had_source = document.source.is_some();
        let mut before = record.wants_picture.then(|| document.clone());
        let summary = match &mut before {
            Some(before) => pipeline.run_beside(&mut document, Some(before), &settings, &mut record.log)?,
            None => pipeline.run(&mut document, &settings, &mut record.log)?,
        };
        if args.in_place && had_source && document.source.is_none() {
            let error = Diagnostic::error("not overwritten, since all else in the file would be lost");
            return Err(error.remedy("write the result to a new file with -o"));
        }
        self.write(&document, &cells, &target, summary.tolerance, record)?;

        self.summarise(&summary, record);
        settings.tolerance = Some(summary.tolerance);
        if Sheets::of(&document).is_some() {
            settings.selection = chosen;
        }
        record.draw(before, document, &settings);
        if let Some(subject) = record.subject.as_mut().filter(|_| !self.bounded) {
            subject.tolerance = None;
        }
        Ok(())
    }

    fn nothing_to_do(&self, document: &Document) -> Option<Diagnostic> {
        let cause = match self.session.verb {
            _ if !document.chains.is_empty() || !document.point_sets.is_empty() => return None,
            _ if document.surfaces.is_empty() => "the file holds no curves".into(),
            "convert" => return None,
            verb => format!("the file holds only surfaces, and `{verb}` works on curves"),
        };
        Some(Diagnostic::warning(DiagnosticKind::Skipped, cause))
    }

    /// The settings for this file. In its own format it keeps what was not chosen; another gets only the selection.
    fn narrow(
        &self,
        document: &mut Document,
        chosen: &Selection,
        from: &FormatInfo,
        to: &FormatInfo,
    ) -> Settings {
        let mut settings = self.session.settings.clone();
        let is_font = Sheets::of(document).is_some();
        (settings.kinds, settings.patches) = (to.segments, from.name == to.name || is_font && to.cells);
        if !settings.patches && !chosen.is_everything() {
            chosen.with_components(document).retain(document);
            settings.selection = Selection::default();
        }
        settings
    }

    /// Of a font, a format with no glyphs gets just `cells`.
    fn write(
        &self,
        document: &Document,
        cells: &[usize],
        target: &Target,
        tolerance: Tolerance,
        record: &mut Record,
    ) -> Result<()> {
        if self.args.output.as_ref().is_some_and(|folder| *folder != target.path) {
            create_folder(target.path.parent().unwrap_or(&target.path))?;
        }
        match Sheets::of(document) {
            _ if self.args.split => self.split(document, cells, &target.path, tolerance, record),
            Some(sheets)
                if !target.format.info().cells && !self.session.settings.selection.is_everything() =>
            {
                self.session.write(target, &sheets.lay_out(cells)?, tolerance, record)
            }
            _ => self.session.write(target, document, tolerance, record),
        }
    }

    fn split(
        &self,
        font: &Document,
        cells: &[usize],
        folder: &Path,
        tolerance: Tolerance,
        record: &mut Record,
    ) -> Result<()> {
        let sheets = Sheets::of(font)
            .ok_or_else(|| Diagnostic::error("--split needs a font, and this has no glyphs"))?;
        let extension = extension(self.args, self.session)?.unwrap_or_default();
        record.sources.protect_from(&folder.join(extension))?;
        create_folder(folder)?;
        for (&cell, stem) in cells.iter().zip(sheets.file_stems(cells)) {
            let path = folder.join(format!("{stem}.{extension}"));
            let target = self.session.target(&path, self.args.to.as_deref(), None)?;
            self.session.write(&target, &sheets.lay_out(&[cell])?, tolerance, record)?;
        }
        record.output = Some(folder.display().to_string());
        record.lines.push(wording::count(cells.len(), "file"));
        Ok(())
    }

    fn summarise(&self, summary: &Summary, record: &mut Record) {
        record.lines.extend(wording::summary(summary, self.bounded));
        record.add_data(summary);
        record.totals = vec![
            ("chains", summary.chains),
            ("segments before", summary.segments_before),
            ("segments", summary.segments),
        ];
        if let Some(joints) = summary.joints {
            record.totals.extend([("joints mended", joints.mended), ("joints left", joints.left)]);
            record.tolerance_used = self.bounded.then_some(summary.tolerance_used);
        }
    }
}

fn create_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).map_err(|error| files::io_error("make this folder", folder, &error))
}
