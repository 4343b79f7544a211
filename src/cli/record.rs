//! What came of one piece of work, kept until its turn to be printed.

use fairline_model::{Diagnostic, DiagnosticKind, Document, Log, Result, Severity};
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::guard::Sources;
use crate::Settings;
use crate::report::Subject;

#[derive(Default)]
pub struct Record {
    /// The input, as the user named it.
    pub input: String,
    /// What was written.
    pub output: Option<String>,
    /// Warnings and notes, and last the error if the work failed.
    pub log: Log,
    /// The summary, for people. It goes to standard error, unless the verb writes no file.
    pub lines: Vec<String>,
    /// Whether `check` found a fault.
    pub fault: bool,
    /// Counts that a batch adds up, each with its noun.
    pub totals: Vec<(&'static str, usize)>,
    /// The largest deviation as a share of the tolerance, if the result is held to one.
    pub tolerance_used: Option<f64>,
    /// Whether `--report` or `--plot` will draw this. If not, [`Record::draw`] need not be called.
    pub wants_picture: bool,
    pub(super) wants_data: bool,
    pub(super) data: Map<String, Value>,
    pub(super) subject: Option<Subject>,
    /// Everything that was read, which must not be written.
    pub(super) sources: Sources,
}

impl Record {
    pub(super) fn new(input: String, wants_picture: bool, wants_data: bool) -> Self {
        Self { input, wants_picture, wants_data, ..Self::default() }
    }

    /// Adds the error, if the work failed, and names the input in each message that names no file.
    pub(super) fn close(&mut self, outcome: Result<()>) {
        let entries = std::mem::take(&mut self.log).into_iter().chain(outcome.err());
        self.log = entries.map(|entry| entry.in_file(&self.input)).collect();
    }

    pub(super) fn failed(&self) -> bool {
        self.count(Severity::Error) > 0
    }

    /// Adds the fields of a struct to what `--json` prints for this file.
    pub fn add_data(&mut self, data: &impl Serialize) {
        if self.wants_data
            && let Ok(Value::Object(fields)) = serde_json::to_value(data)
        {
            self.data.extend(fields);
        }
    }

    /// Keeps the documents for `--report` and `--plot`.
    pub fn draw(&mut self, before: Option<Document>, after: Document, settings: &Settings) {
        if self.wants_picture {
            let mut subject = Subject::new(&self.input, after);
            subject.tolerance = Some(settings.tolerance_for(&subject.after));
            subject.corner_angle = settings.corner_angle;
            subject.selection = settings.selection.clone();
            subject.before = before;
            subject.before.iter_mut().chain([&mut subject.after]).for_each(|document| document.source = None);
            self.subject = Some(subject);
        }
    }

    pub(super) fn count(&self, severity: Severity) -> usize {
        self.log.iter().filter(|entry| entry.severity == severity).count()
    }

    /// The entry of `--json`.
    pub(super) fn take_json(&mut self) -> Value {
        let mut fields = std::mem::take(&mut self.data);
        let status = match (self.count(Severity::Error), self.fault) {
            (0, false) => "ok",
            (0, true) => "fault",
            _ => "error",
        };
        let messages: Vec<_> = self.log.iter().map(message_json).collect();
        let own = [
            ("input", json!(self.input)),
            ("output", json!(self.output)),
            ("status", json!(status)),
            ("messages", json!(messages)),
        ];
        fields.extend(own.map(|(key, value)| (key.to_owned(), value)));
        Value::Object(fields)
    }
}

pub fn message_json(entry: &Diagnostic) -> Value {
    let severity = match entry.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        _ => "note",
    };
    let kind = match entry.kind {
        DiagnosticKind::Limit => "limit",
        DiagnosticKind::Assumed => "assumed",
        DiagnosticKind::Skipped => "skipped",
        DiagnosticKind::Lost => "lost",
        DiagnosticKind::Unmended => "unmended",
        _ => "invalid",
    };
    json!({
        "severity": severity,
        "kind": kind,
        "file": entry.file,
        "line": entry.place.map(|place| place.line),
        "column": entry.place.map(|place| place.column),
        "within": entry.within,
        "cause": entry.cause,
        "remedy": entry.remedy,
    })
}
