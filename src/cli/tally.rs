//! Prints the records in order, and ends with the totals and the exit code.

use std::collections::HashMap;
use std::process::ExitCode;

use fairline_model::{Diagnostic, DiagnosticKind, Log, Result, Severity};
use serde_json::{Value, json};

use super::console::Console;
use super::record::{Record, message_json};
use super::session::Session;
use super::wording::count;
use super::{EXIT_ERROR, EXIT_FAULT};

/// Warnings and notes of one kind for one file, beyond which they would bury the summary.
const MAX_MESSAGES: usize = 12;
/// Failures that the end of a batch names again.
const MAX_NAMED_FAILURES: usize = 50;

pub struct Tally<'a> {
    session: &'a Session<'a>,
    console: &'a Console,
    /// Whether the records' lines are the result itself, as they are where no file is written.
    prints_results: bool,
    files: usize,
    failures: usize,
    failed: Vec<String>,
    faulty: usize,
    warnings: usize,
    totals: Vec<(&'static str, usize)>,
    tolerance_used: Option<f64>,
}

impl<'a> Tally<'a> {
    pub fn new(session: &'a Session<'a>, console: &'a Console, prints_results: bool) -> Self {
        let (failed, totals) = (Vec::new(), Vec::new());
        Self {
            session,
            console,
            prints_results,
            files: 0,
            failures: 0,
            failed,
            faulty: 0,
            warnings: 0,
            totals,
            tolerance_used: None,
        }
    }

    pub fn add(&mut self, record: &mut Record) {
        if self.session.common.json {
            // Each entry is printed as it comes, so that a batch's memory does not grow.
            let opening = format!("{{\n  \"command\": {},\n  \"files\": [", json!(self.session.verb));
            let entry = format!("\n{:#}", record.take_json()).replace('\n', "\n    ");
            self.console.data(&(if self.files == 0 { opening } else { ",".into() } + &entry));
        }
        self.print_log(&record.log);
        self.print_lines(record);
        self.files += 1;
        self.faulty += usize::from(record.fault);
        self.warnings += record.count(Severity::Warning);
        if record.failed() {
            self.failures += 1;
            self.failed.extend((self.failures <= MAX_NAMED_FAILURES).then(|| record.input.clone()));
            return;
        }
        self.tolerance_used = self.tolerance_used.into_iter().chain(record.tolerance_used).reduce(f64::max);
        for &(noun, number) in &record.totals {
            match self.totals.iter_mut().find(|(known, _)| *known == noun) {
                Some((_, total)) => *total += number,
                None => self.totals.push((noun, number)),
            }
        }
    }

    /// `log` holds the messages that belong to no one file.
    pub fn finish(self, log: Log) -> Result<ExitCode> {
        let common = self.session.common;
        self.print_log(&log);
        if common.json {
            let messages: Value = log.iter().map(message_json).collect();
            let [messages, total] =
                [messages, self.total_json()].map(|value| format!("{value:#}").replace('\n', "\n  "));
            self.console.data(&format!("\n  ],\n  \"messages\": {messages},\n  \"total\": {total}\n}}\n"));
        } else if self.session.batch && !common.quiet {
            self.say(&self.batch_summary());
        }
        self.console.require_delivery()?;
        Ok(if self.failures > 0 || log.iter().any(|entry| entry.severity == Severity::Error) {
            EXIT_ERROR.into()
        } else if self.faulty > 0 || common.strict && self.warnings > 0 {
            EXIT_FAULT.into()
        } else {
            ExitCode::SUCCESS
        })
    }

    /// The least that is worth printing; `None` where JSON goes to standard error, and must stand alone there.
    fn threshold(&self) -> Option<Severity> {
        let common = self.session.common;
        match (common.json, common.quiet) {
            (true, _) if !self.console.has_standard_output() => None,
            // A strict run fails on its warnings, and must say why.
            (false, true) if common.strict => Some(Severity::Warning),
            (true, _) | (_, true) => Some(Severity::Error),
            _ if self.session.batch && !common.verbose => Some(Severity::Warning),
            _ => Some(Severity::Note),
        }
    }

    fn print_log(&self, log: &Log) {
        let Some(threshold) = self.threshold() else { return };
        let (errors, others): (Vec<_>, Vec<_>) = log
            .iter()
            .filter(|entry| entry.severity >= threshold)
            .partition(|entry| entry.severity == Severity::Error);
        let (mut seen, mut hidden) = (HashMap::new(), Vec::new());
        for entry in others {
            let of_its_kind =
                seen.entry(std::mem::discriminant(&entry.kind)).and_modify(|n| *n += 1).or_insert(1);
            if *of_its_kind <= MAX_MESSAGES || self.session.common.verbose {
                self.console.diagnostic(entry);
            } else {
                hidden.push(entry);
            }
        }
        if let Some(first) = hidden.first() {
            let cause =
                format!("{} more like these; --verbose, --json and --report list them all", hidden.len());
            let note = Diagnostic::note(DiagnosticKind::Skipped, cause);
            self.console.diagnostic(&first.file.iter().fold(note, Diagnostic::in_file));
        }
        errors.into_iter().for_each(|error| self.console.diagnostic(error));
    }

    fn print_lines(&self, record: &Record) {
        let common = self.session.common;
        let in_totals_only = self.session.batch && !(common.verbose || self.prints_results);
        if common.quiet || common.json || record.failed() || in_totals_only {
            return;
        }
        let title = match record.output.as_deref() {
            Some(output) if output != record.input => format!("{} -> {output}", record.input),
            _ => record.input.clone(),
        };
        self.say(&record.lines.iter().fold(title, |text, line| text + "\n  " + line));
    }

    fn say(&self, text: &str) {
        if self.prints_results { self.console.result(text) } else { self.console.message(text) }
    }

    fn total_json(&self) -> Value {
        let mut total = json!({
            "files": self.files,
            "failed": self.failures,
            "faulty": self.faulty,
            "warnings": self.warnings,
            "passed_over": self.session.passed_over,
            "tolerance_used": self.tolerance_used,
        });
        self.totals.iter().for_each(|(noun, number)| total[noun.replace(' ', "_")] = json!(number));
        total
    }

    fn batch_summary(&self) -> String {
        let faulty = if self.faulty > 0 { format!(" ({} with faults)", self.faulty) } else { String::new() };
        let (files, warnings) = (count(self.files, "file"), count(self.warnings, "warning"));
        let (done, failed) = (self.files - self.failures, self.failures);
        let mut lines = vec![format!("{files}: {done} done{faulty}, {failed} failed, {warnings}")];
        let totals: Vec<_> = self.totals.iter().map(|(noun, number)| format!("{noun}: {number}")).collect();
        lines.extend((!totals.is_empty()).then(|| totals.join(", ")));
        lines.extend(
            self.tolerance_used
                .map(|used| format!("largest deviation: {:.0}% of the tolerance", 100.0 * used)),
        );
        if let [first, others @ ..] = &self.session.passed_over[..] {
            let others =
                if others.is_empty() { String::new() } else { format!(" and {} more", others.len()) };
            lines.push(format!("passed over, with no curves or points: {first}{others}"));
        }
        lines.extend(self.failed.iter().map(|name| format!("failed: {name}")));
        lines
            .extend((failed > self.failed.len()).then(|| format!("and {} more", failed - self.failed.len())));
        lines.join("\n  ")
    }
}
