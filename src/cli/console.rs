//! Messages on standard error, results on standard output, and the progress bar.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;
use std::sync::OnceLock;

use fairline_model::{Diagnostic, Result, Severity};
use indicatif::{ProgressBar, ProgressStyle};

use crate::files::io_error;

#[derive(Default)]
pub struct Console {
    progress: Option<ProgressBar>,
    /// Whether standard output carries a file, so that results must use standard error.
    output_is_taken: bool,
    /// The first failure to print a result.
    failure: OnceLock<io::Error>,
}

impl Console {
    /// Shows, on a terminal, how many of `files` are done.
    pub fn show_progress(&mut self, files: usize) {
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} files, {eta} left").ok();
        let style = style.filter(|_| io::stderr().is_terminal());
        self.progress = style.map(|style| ProgressBar::new(files as u64).with_style(style));
    }

    pub fn advance(&self) {
        self.progress.iter().for_each(|bar| bar.inc(1));
    }

    pub fn end_progress(&self) {
        self.progress.iter().for_each(ProgressBar::finish_and_clear);
    }

    /// Leaves standard output to a file.
    pub fn leave_standard_output(&mut self) {
        self.output_is_taken = true;
    }

    pub fn has_standard_output(&self) -> bool {
        !self.output_is_taken
    }

    pub fn diagnostic(&self, diagnostic: &Diagnostic) {
        let (label, colour) = match diagnostic.severity {
            Severity::Error => ("error", "1;31"),
            Severity::Warning => ("warning", "1;33"),
            _ => ("note", "1;36"),
        };
        let label = if is_coloured() { format!("\x1b[{colour}m{label}\x1b[0m") } else { label.to_owned() };
        _ = self.write(io::stderr(), &format!("{label}: {}\n", printable(&diagnostic.to_string())));
    }

    /// Lines for standard error, whose own failure has nowhere to be told of.
    pub fn message(&self, text: &str) {
        _ = self.write(io::stderr(), &(printable(text) + "\n"));
    }

    /// Lines for standard output.
    pub fn result(&self, text: &str) {
        self.data(&(printable(text) + "\n"));
    }

    /// Text for standard output, exactly as it is.
    pub fn data(&self, text: &str) {
        let written = if self.output_is_taken {
            self.write(io::stderr(), text)
        } else {
            self.write(io::stdout(), text)
        };
        // A reader that has gone, as `head` does, is no error.
        if let Some(error) = written.err().filter(|error| error.kind() != io::ErrorKind::BrokenPipe) {
            _ = self.failure.set(error);
        }
    }

    /// An error if a result was cut short, as on a full disk.
    pub fn require_delivery(&self) -> Result<()> {
        self.failure.get().map_or(Ok(()), |error| Err(io_error("write", Path::new("standard output"), error)))
    }

    fn write(&self, mut stream: impl Write, text: &str) -> io::Result<()> {
        let mut write = || stream.write_all(text.as_bytes()).and_then(|()| stream.flush());
        match &self.progress {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }
}

/// Prints the whole result of a verb that reads no file.
pub fn print(text: &str) -> Result<ExitCode> {
    let console = Console::default();
    console.data(text);
    console.require_delivery().map(|()| ExitCode::SUCCESS)
}

fn is_coloured() -> bool {
    let set = |name: &str| std::env::var_os(name).filter(|value| !value.is_empty());
    io::stderr().is_terminal() && set("NO_COLOR").is_none() && set("TERM").is_none_or(|term| term != "dumb")
}

/// Names come from users' files, and must not steer the terminal.
fn printable(text: &str) -> String {
    text.replace(|letter: char| letter.is_control() && letter != '\n', "\u{fffd}")
}
