//! Runs the work on each file, prints the records in order, and ends with the totals and the exit code.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::process::ExitCode;

use fairline::files::{self, Replace};
use fairline::model::{Diagnostic, DiagnosticKind, Document, Output, Result, Severity};
use fairline::report::{self, Subject};
use rayon::prelude::*;
use serde_json::json;

use super::console::Console;
use super::record::Record;
use super::session::Session;
use super::wording::count;
use super::{EXIT_ERROR, EXIT_FAULT};

/// Files for each thread between two printings: enough to keep all busy, and a bound on the memory.
const FILES_PER_THREAD: usize = 32;
/// Warnings and notes for one file, beyond which they would bury the summary.
const MAX_MESSAGES: usize = 12;
/// Files of a batch in one report. A browser copes with this many, and memory stays bounded.
const MAX_DRAWN_FILES: usize = 200;
/// Failures that the end of a batch names again.
const MAX_NAMED_FAILURES: usize = 50;

impl Session<'_> {
    /// Runs one piece of work on the `inputs`, and prints its record. It writes to `output`, if given.
    pub fn once(
        mut self,
        inputs: &[&Path],
        output: Option<&Path>,
        work: impl Fn(&Self, &mut Record) -> Result<()> + Sync,
    ) -> Result<ExitCode> {
        for input in inputs {
            self.sources.add(input);
        }
        let name = inputs.iter().map(|path| path.display().to_string()).collect::<Vec<_>>().join(", ");
        self.each(&[()], |()| (name.clone(), output), |session, (), record| work(session, record))
    }

    /// Runs `work` on each task, in parallel. `names` gives a task's input and its output, if it has one.
    pub(super) fn each<'t, T: Sync>(
        mut self,
        tasks: &'t [T],
        names: impl Fn(&'t T) -> (String, Option<&'t Path>) + Sync,
        work: impl Fn(&Self, &T, &mut Record) -> Result<()> + Sync,
    ) -> Result<ExitCode> {
        let outputs = || tasks.iter().filter_map(|task| names(task).1);
        self.pipes_output = outputs().any(is_standard_output) || self.pictures().any(is_standard_output);
        for picture in self.pictures() {
            self.sources.protect_from(picture)?;
            let same = |other: &Path| std::path::absolute(other).ok() == std::path::absolute(picture).ok();
            if outputs().any(same) || self.pictures().filter(|other| same(other)).count() > 1 {
                return Err(
                    Diagnostic::error("two outputs have this name").in_file(picture.display().to_string())
                );
            }
        }
        let console = if self.batch && !self.common.quiet {
            Console::with_progress(tasks.len())
        } else {
            Console::default()
        };
        let mut tally = Tally { prints_results: outputs().next().is_none(), ..Tally::default() };
        let attempt = |(index, task): (usize, &'t T)| {
            let wants_picture = index < MAX_DRAWN_FILES && self.pictures().next().is_some();
            let mut record = Record {
                input: names(task).0,
                wants_picture,
                wants_data: self.common.json,
                ..Record::default()
            };
            let outcome = catch_unwind(AssertUnwindSafe(|| work(&self, task, &mut record)));
            let error = outcome
                .unwrap_or_else(|_| {
                    Err(Diagnostic::error("fairline failed on this file, through a fault of its own"))
                })
                .err();
            record.log = std::mem::take(&mut record.log)
                .into_iter()
                .chain(error)
                .map(|entry| entry.in_file(&record.input))
                .collect();
            console.advance();
            record
        };
        let round = FILES_PER_THREAD * rayon::current_num_threads();
        for (number, tasks) in tasks.chunks(round).enumerate() {
            let numbered =
                tasks.par_iter().enumerate().with_max_len(1).map(|(i, task)| (number * round + i, task));
            for record in numbered.map(attempt).collect::<Vec<_>>() {
                tally.add(record, &self, &console);
            }
        }
        console.end_progress();
        Ok(tally.finish(&self, &console))
    }

    fn pictures(&self) -> impl Iterator<Item = &Path> {
        [&self.common.report, &self.common.plot].into_iter().filter_map(Option::as_deref)
    }

    fn print_json(&self, console: &Console, text: &str) {
        if self.pipes_output { console.write(io::stderr(), text) } else { console.write(io::stdout(), text) }
    }
}

fn is_standard_output(path: &Path) -> bool {
    path == Path::new("-") || path == Path::new("/dev/stdout")
}

#[derive(Default)]
struct Tally {
    /// Whether the records' lines are the result itself, and so belong on standard output.
    prints_results: bool,
    files: usize,
    failures: usize,
    failed: Vec<String>,
    faulty: usize,
    warnings: usize,
    totals: Vec<(&'static str, usize)>,
    subjects: Vec<Subject>,
    /// Why a picture may not be written.
    refusal: Option<Diagnostic>,
}

impl Tally {
    fn add(&mut self, mut record: Record, session: &Session, console: &Console) {
        let failed = record.count(Severity::Error) > 0;
        if session.common.json {
            let opening = format!("{{\n  \"command\": {},\n  \"files\": [", json!(session.verb));
            let entry = format!("\n{:#}", record.take_json()).replace('\n', "\n    ");
            session.print_json(console, &(if self.files == 0 { opening } else { ",".into() } + &entry));
        }
        self.print(&record, failed, session, console);
        self.files += 1;
        self.failures += usize::from(failed);
        self.failed.extend((failed && self.failures <= MAX_NAMED_FAILURES).then(|| record.input.clone()));
        self.faulty += usize::from(record.fault);
        self.warnings += record.count(Severity::Warning);
        for &(noun, number) in record.totals.iter().filter(|_| !failed) {
            match self.totals.iter_mut().find(|(known, _)| *known == noun) {
                Some((_, total)) => *total += number,
                None => self.totals.push((noun, number)),
            }
        }
        if record.wants_picture {
            self.refusal = self
                .refusal
                .take()
                .or(session.pictures().find_map(|path| record.sources.protect_from(path).err()));
            let mut subject =
                record.subject.unwrap_or_else(|| Subject::new(record.input, Document::default()));
            subject.log.extend(record.log);
            self.subjects.push(subject);
        }
    }

    fn print(&self, record: &Record, failed: bool, session: &Session, console: &Console) {
        let common = session.common;
        // JSON on standard error must stand alone there.
        if common.json && session.pipes_output {
            return;
        }
        let silent = common.quiet || common.json;
        let least = match (silent, session.batch && !common.verbose) {
            (true, _) if !(common.strict && common.quiet) => Severity::Error,
            (false, false) => Severity::Note,
            _ => Severity::Warning,
        };
        let (mut shown, mut hidden) = (std::collections::HashMap::new(), 0);
        for entry in record.log.iter().filter(|entry| entry.severity >= least) {
            let of_its_kind =
                shown.entry(std::mem::discriminant(&entry.kind)).and_modify(|n| *n += 1).or_insert(1);
            if *of_its_kind <= MAX_MESSAGES || common.verbose || entry.severity == Severity::Error {
                console.diagnostic(entry);
            } else {
                hidden += 1;
            }
        }
        if hidden > 0 {
            let cause = format!("{hidden} more like these; --verbose, --json and --report list them all");
            console.diagnostic(&Diagnostic::note(DiagnosticKind::Skipped, cause).in_file(&record.input));
        }
        if silent || failed || session.batch && !(common.verbose || self.prints_results) {
            return;
        }
        let title = match &record.output {
            Some(output) if *output != record.input => format!("{} -> {output}", record.input),
            _ => record.input.clone(),
        };
        self.say(console, &record.lines.iter().fold(title, |text, line| text + "\n  " + line));
    }

    fn say(&self, console: &Console, text: &str) {
        if self.prints_results { console.result(text) } else { console.message(text) }
    }

    fn finish(self, session: &Session, console: &Console) -> ExitCode {
        let drawn = self.draw(session, console).inspect_err(|error| console.diagnostic(error));
        if session.common.json {
            let mut total = json!({"files": self.files, "failed": self.failures, "faulty": self.faulty, "warnings": self.warnings});
            total["passed_over"] = json!(session.passed_over);
            self.totals.iter().for_each(|(noun, number)| total[noun.replace(' ', "_")] = json!(number));
            let total = format!("{total:#}").replace('\n', "\n  ");
            session.print_json(console, &format!("\n  ],\n  \"total\": {total}\n}}\n"));
        } else if session.batch && !session.common.quiet {
            self.say(console, &self.batch_summary(&session.passed_over));
        }
        match () {
            () if self.failures > 0 || drawn.is_err() => EXIT_ERROR.into(),
            () if self.faulty > 0 || session.common.strict && self.warnings > 0 => EXIT_FAULT.into(),
            () => ExitCode::SUCCESS,
        }
    }

    fn batch_summary(&self, passed_over: &[String]) -> String {
        let faulty = if self.faulty > 0 { format!(" ({} with faults)", self.faulty) } else { String::new() };
        let (files, done) = (count(self.files, "file"), self.files - self.failures);
        let mut text = format!(
            "{files}: {done} done{faulty}, {} failed, {}",
            self.failures,
            count(self.warnings, "warning")
        );
        let totals: Vec<_> = self.totals.iter().map(|(noun, number)| format!("{noun}: {number}")).collect();
        if !totals.is_empty() {
            text = text + "\n  " + &totals.join(", ");
        }
        if let [first, others @ ..] = passed_over {
            let others =
                if others.is_empty() { String::new() } else { format!(" and {} more", others.len()) };
            text += &format!("\n  passed over, with no curves or points: {first}{others}");
        }
        text.extend(self.failed.iter().map(|name| format!("\n  failed: {name}")));
        text.extend(
            (self.failures > self.failed.len())
                .then(|| format!("\n  and {} more", self.failures - self.failed.len())),
        );
        text
    }

    fn draw(&self, session: &Session, console: &Console) -> Result<()> {
        // A page that shows only an error should not replace an earlier report.
        if session.pictures().next().is_none() || self.failures == self.files {
            return Ok(());
        }
        self.refusal.clone().map_or(Ok(()), Err)?;
        if self.files > MAX_DRAWN_FILES && !session.common.quiet {
            let cause = format!("only the first {MAX_DRAWN_FILES} files are drawn");
            console.diagnostic(&Diagnostic::note(DiagnosticKind::Skipped, cause));
        }
        let store = |path: &Path, text: String| {
            files::store(path, &Output::new(text.into_bytes()), Replace::SameKind)
        };
        session
            .common
            .report
            .iter()
            .try_for_each(|path| store(path, report::html(session.verb, &self.subjects)))?;
        session.common.plot.iter().try_for_each(|path| store(path, report::plot(&self.subjects)))
    }
}
