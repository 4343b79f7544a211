//! Chooses between patching the source and writing a new file, and in which layout.

mod align;
mod fresh;
mod number;
mod patch;
mod rows;
mod sample;
mod track;
mod xsec;

use std::path::Path;

use fairline_model::{
    Chain, Diagnostic, DiagnosticKind, Document, Log, Meta, Output, PointSet, Result, Source, WriteOptions,
    text,
};
use fresh::Outline;
use number::Digits;
use sample::Plan;
use track::Track;

use crate::read::{self, counted};
use crate::scan::{Separator, Sheet};
use crate::section::Reading;
use crate::settings::{self, Layout};
use crate::{Original, shape};

/// The most points that `--points` may ask for on one curve.
const MAX_POINTS: usize = 10_000_000;
/// Sampling is no finer than this share of a curve's size, which takes about 100,000 points for each turn.
const MIN_RELATIVE_TOLERANCE: f64 = 1e-10;

/// A layout in which a new file can be written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Target {
    Xsec,
    Selig,
    Lednicer,
    /// With this between the fields.
    Csv(char),
    Table,
    TurboGrid,
    Ibl,
    Sldcrv,
}

impl Target {
    /// The layout that an extension asks for. `.txt` and others say nothing.
    fn of_extension(extension: &str) -> Option<Self> {
        Some(match extension {
            "xsec" => Self::Xsec,
            "dat" => Self::Selig,
            "csv" => Self::Csv(','),
            "tsv" => Self::Csv('\t'),
            "crv" | "curve" => Self::TurboGrid,
            "ibl" => Self::Ibl,
            "sldcrv" => Self::Sldcrv,
            _ => return None,
        })
    }

    /// Whether a file that was read is in this layout already.
    fn describes(self, reading: &Reading, sheet: &Sheet, extension: &str) -> bool {
        let is_table = matches!(reading.layout, Layout::Table | Layout::Blocks);
        let has_title = sheet.len() > 0 && sheet.line(0).numbers().is_empty();
        match self {
            Self::Xsec => reading.layout == Layout::Xsec || (is_table && extension == "xsec"),
            Self::Selig => {
                (is_table && has_title && !sheet.dialect.is_delimited() && !sheet.dialect.decimal_comma)
                    && reading.sections.iter().all(|section| {
                        sheet.line(section.slots[0] as usize).values().len() == 2
                            && shape::is_airfoil(&section.set.points)
                    })
            }
            Self::Lednicer => reading.layout == Layout::Lednicer,
            Self::Csv(separator) => {
                extension == "csv" && sheet.dialect.separator == Separator::Each(separator)
            }
            Self::Ibl => reading.layout == Layout::Ibl,
            Self::TurboGrid | Self::Sldcrv => Self::of_extension(extension) == Some(self),
            Self::Table => false,
        }
    }
}

/// A curve to be written.
#[derive(Clone, Copy)]
enum Item<'a> {
    Chain(&'a Chain),
    Points(&'a PointSet),
}

impl<'a> Item<'a> {
    fn meta(self) -> &'a Meta {
        match self {
            Self::Chain(chain) => &chain.meta,
            Self::Points(set) => &set.meta,
        }
    }
}

/// What there is to write.
struct Job<'a> {
    document: &'a Document,
    options: &'a WriteOptions,
    /// None is empty.
    items: Vec<Item<'a>>,
    count: Option<usize>,
    /// Whether the source's coordinates are cylindrical.
    is_wrapped: bool,
}

pub(crate) fn write(
    document: &Document,
    asked: Option<Target>,
    options: &WriteOptions,
    log: &mut Log,
) -> Result<Output> {
    let original: Option<&Original> = document.source.as_ref().and_then(Source::get);
    let job = Job::new(document, options, original, log)?;
    let extension = settings::extension(&options.name);
    let implied = Target::of_extension(&extension);
    if let Some(Original { input, settings }) = original {
        let decoded = text::decode(input.content.bytes()?, settings.encoding.as_deref())?;
        let sheet = Sheet::new(&decoded.text, settings.decimal_comma)?;
        let reading = read::read(&sheet, settings, &mut Log::new())?;
        let keeps_name = asked.is_none() && (implied.is_none() || extension == settings.extension);
        if keeps_name
            || asked.or(implied).is_some_and(|target| target.describes(&reading, &sheet, &settings.extension))
        {
            match patch::edits(&job, &sheet, &reading, log) {
                Ok(edits) => return Ok(Output::new(decoded.splice(&edits))),
                Err(misfit) => log.push(Diagnostic::warning(
                    DiagnosticKind::Lost,
                    format!("the file's own layout and remarks could not be kept: {misfit}"),
                )),
            }
        }
    }
    let is_table = ["txt", "xyz", "pts"].contains(&&*extension);
    let target = asked.or(implied).unwrap_or(if is_table { Target::Table } else { Target::Xsec });
    if asked.or(implied).is_none() && !is_table && crate::EXTENSIONS.contains(&&*extension) {
        return Err(Diagnostic::error(format!(
            "a .{extension} file can be changed in place, but not written anew"
        ))
        .remedy("write .xsec, .csv or .dat instead"));
    }
    job.write_fresh(target, asked.is_some(), log)
}

fn lost_marks() -> Diagnostic {
    Diagnostic::warning(DiagnosticKind::Lost, "this layout cannot mark breaks, tangents or normals")
        .remedy(".xsec can")
}

impl<'a> Job<'a> {
    fn new(
        document: &'a Document,
        options: &'a WriteOptions,
        original: Option<&Original>,
        log: &mut Log,
    ) -> Result<Self> {
        let count = options.arguments.get::<usize>("points");
        if count.is_some_and(|count| !(2..=MAX_POINTS).contains(&count)) {
            return Err(Diagnostic::error(format!("--points must be from 2 to {MAX_POINTS}")));
        }
        let chains = document.chains.iter().filter(|chain| !chain.segments.is_empty());
        let sets = document.point_sets.iter().filter(|set| !set.points.is_empty());
        let controls = chains.clone().flat_map(|chain| &chain.segments).flat_map(|segment| segment.points());
        if !controls.chain(sets.clone().flat_map(|set| &set.points)).all(|point| point.is_finite()) {
            return Err(Diagnostic::error("the geometry holds a number that is not finite"));
        }
        if count.is_some() && sets.clone().next().is_some() {
            let cause = "--points samples curves, so measured points were written as they are";
            log.push(
                Diagnostic::warning(DiagnosticKind::Skipped, cause)
                    .remedy("`fit` makes curves of them first"),
            );
        }
        if !document.surfaces.is_empty() {
            let cause = format!("section text cannot hold {}", counted(document.surfaces.len(), "surface"));
            log.push(Diagnostic::warning(DiagnosticKind::Lost, cause));
        }
        let mut items: Vec<_> = chains.map(Item::Chain).chain(sets.map(Item::Points)).collect();
        if original.is_some() {
            items.sort_by_key(|item| item.meta().origins.first().copied().unwrap_or(usize::MAX));
        }
        Ok(Self {
            document,
            options,
            items,
            count,
            is_wrapped: original.is_some_and(|o| o.settings.cylindrical),
        })
    }

    /// `--points` counts rows, so a repeated first point is one of them.
    fn plan(&self, item: Item, marks_joints: bool, repeats_first: bool) -> Plan {
        let (size, closed) = match item {
            Item::Chain(chain) => (chain.size(), chain.closed),
            Item::Points(set) => (set.size(), set.closed),
        };
        let tolerance = self.options.tolerance.resolve(self.document.units, size);
        Plan {
            tolerance: tolerance.max(MIN_RELATIVE_TOLERANCE * size).max(f64::MIN_POSITIVE),
            corner_angle: self.options.corner_angle,
            count: self
                .count
                .map(|count| if closed { (count - usize::from(repeats_first)).max(3) } else { count }),
            marks_joints,
        }
    }

    fn outlines(&self, items: &[Item], target: Target, log: &mut Log) -> Vec<Outline> {
        let (mut sag, mut crowded) = (0.0_f64, 0);
        let mut outline = |item: &Item| {
            let meta = item.meta();
            let name =
                meta.name.clone().or_else(|| Some(self.document.lineage(meta.group).next()?.name.clone()));
            match *item {
                Item::Points(set) => Outline { set: set.clone(), name, digits: Digits::default() },
                Item::Chain(chain) => {
                    let plan = self.plan(*item, target == Target::Xsec, target != Target::Xsec);
                    let samples =
                        sample::sample(chain, &Track::new(&chain.segments, plan.tolerance), &[], plan);
                    sag = sag.max(samples.sag / plan.tolerance);
                    crowded += usize::from(plan.count.is_some_and(|count| samples.places.len() > count));
                    Outline { set: samples.set, name, digits: Digits::within(plan.tolerance) }
                }
            }
        };
        let outlines = items.iter().map(&mut outline).collect();
        self.report_sag(sag, log);
        if crowded > 0 {
            let cause =
                format!("{} got more points than asked for, to keep every corner", counted(crowded, "curve"));
            log.push(Diagnostic::warning(DiagnosticKind::Assumed, cause));
        }
        outlines
    }

    /// `sag` is in tolerances.
    fn report_sag(&self, sag: f64, log: &mut Log) {
        if sag > 1.0 {
            let cause = format!(
                "the points lie on the curves, but lines between them stray {sag:.1} times the tolerance"
            );
            log.push(Diagnostic::note(DiagnosticKind::Lost, cause));
        }
    }

    fn write_fresh(&self, mut target: Target, was_asked_for: bool, log: &mut Log) -> Result<Output> {
        let outlines = self.outlines(&self.items, target, log);
        if outlines.is_empty() && target != Target::Xsec {
            return Err(Diagnostic::error("there are no curves or points to write"));
        }
        if matches!(target, Target::Selig | Target::Lednicer) {
            let station = outlines[0].station();
            let in_one_plane =
                station.is_some() && outlines.iter().all(|outline| outline.station() == station);
            let is_at_zero = in_one_plane && station == Some(0.0);
            if !was_asked_for && !is_at_zero {
                target = Target::Table;
            } else if !in_one_plane || (target == Target::Lednicer && outlines.len() > 1) {
                return Err(Diagnostic::error("an airfoil file holds one section, in a plane of constant z")
                    .remedy("pick one with --select, or write .xsec"));
            } else if station != Some(0.0) {
                log.push(Diagnostic::warning(
                    DiagnosticKind::Lost,
                    "an airfoil file cannot hold the section's z",
                ));
            }
        }
        self.report_losses(target, log);
        if target == Target::Sldcrv {
            return self.one_file_each(&outlines, log);
        }
        let text =
            fresh::preamble(target, &outlines, self.document.units) + &fresh::sections(target, &outlines, 1)?;
        Ok(Output::new(text.into_bytes()))
    }

    fn report_losses(&self, target: Target, log: &mut Log) {
        if target == Target::Xsec {
            return;
        }
        let mut marks = self.document.point_sets.iter().flat_map(|set| &set.breaks);
        if marks.any(|mark| target != Target::Ibl || !mark.corner) {
            log.push(lost_marks());
        }
        let states =
            |units: &fairline_model::Units| matches!(target, Target::Csv(_)) && units.name().is_some();
        if let Some(units) = self.document.units.filter(|units| !states(units)) {
            log.push(Diagnostic::note(
                DiagnosticKind::Lost,
                format!("the numbers are in {units}, which this layout cannot say"),
            ));
        }
    }

    /// The first curve goes to the output, and the others beside it.
    fn one_file_each(&self, outlines: &[Outline], log: &mut Log) -> Result<Output> {
        let file = |index: usize| {
            fresh::sections(Target::Sldcrv, &outlines[index..=index], 1).map(String::into_bytes)
        };
        let mut output = Output::new(file(0)?);
        if outlines.len() == 1 {
            return Ok(output);
        }
        let Some(stem) = Path::new(&self.options.name).file_stem().filter(|stem| *stem != "-") else {
            return Err(Diagnostic::error(format!(
                "a .sldcrv file holds one curve, and there are {}",
                outlines.len()
            ))
            .remedy("pick one with --select, or name an output file for the others to go beside"));
        };
        let name = |index: usize| format!("{}-{}.sldcrv", stem.to_string_lossy(), index + 1);
        for index in 1..outlines.len() {
            output.companions.insert(name(index), file(index)?.into());
        }
        let last = name(outlines.len() - 1);
        let others = if outlines.len() == 2 { last } else { format!("{} to {last}", name(1)) };
        log.push(Diagnostic::note(
            DiagnosticKind::Assumed,
            format!("a .sldcrv file holds one curve; the rest went to {others}"),
        ));
        Ok(output)
    }
}
