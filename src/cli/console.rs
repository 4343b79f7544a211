//! Messages on standard error, results on standard output, and the progress bar.

use std::io::{self, IsTerminal, Write};

use fairline::model::{Diagnostic, Severity};
use indicatif::{ProgressBar, ProgressStyle};

#[derive(Default)]
pub struct Console {
    progress: Option<ProgressBar>,
}

impl Console {
    /// A console that shows, on a terminal, how many of `files` are done.
    pub fn with_progress(files: usize) -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} files, {eta} left").ok();
        let progress = style.filter(|_| io::stderr().is_terminal());
        Self { progress: progress.map(|style| ProgressBar::new(files as u64).with_style(style)) }
    }

    pub fn advance(&self) {
        self.progress.iter().for_each(|bar| bar.inc(1));
    }

    pub fn end_progress(&self) {
        self.progress.iter().for_each(ProgressBar::finish_and_clear);
    }

    pub fn diagnostic(&self, diagnostic: &Diagnostic) {
        let (label, colour) = match diagnostic.severity {
            Severity::Error => ("error", "1;31"),
            Severity::Warning => ("warning", "1;33"),
            _ => ("note", "1;36"),
        };
        let set = |name: &str| std::env::var_os(name).filter(|value| !value.is_empty());
        let coloured = io::stderr().is_terminal()
            && set("NO_COLOR").is_none()
            && set("TERM").is_none_or(|term| term != "dumb");
        let label = if coloured { format!("\x1b[{colour}m{label}\x1b[0m") } else { label.to_owned() };
        self.write(io::stderr(), &format!("{label}: {}\n", printable(&diagnostic.to_string())));
    }

    /// Lines for standard error.
    pub fn message(&self, text: &str) {
        self.write(io::stderr(), &(printable(text) + "\n"));
    }

    /// Lines for standard output.
    pub fn result(&self, text: &str) {
        self.write(io::stdout(), &(printable(text) + "\n"));
    }

    /// A reader that has gone, as `head` does, is no error, and a full disk has nowhere to be told of.
    pub fn write(&self, mut stream: impl Write, text: &str) {
        let mut write = || drop(stream.write_all(text.as_bytes()).and_then(|()| stream.flush()));
        match &self.progress {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }
}

/// Names come from users' files, and must not steer the terminal.
fn printable(text: &str) -> String {
    text.replace(|letter: char| letter.is_control() && letter != '\n', "\u{fffd}")
}
