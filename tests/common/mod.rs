//! Runs the built command in a folder of its own.

// Each test file is a crate, and uses its own part of this.
#![allow(dead_code)]

use std::path::{Path, PathBuf};
use std::process::Command;

use fairline::Registry;
use fairline::model::{Chain, Document, Log};
use serde_json::Value;

/// A file of the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A file of the corpus of real files, for tests marked `#[ignore = "needs the corpus"]`.
pub fn corpus(path: &str) -> String {
    repository("../shared/corpus").join(path).display().to_string()
}

/// A file of `samples/`.
pub fn sample(name: &str) -> String {
    repository("samples").join(name).display().to_string()
}

/// A temporary folder, in which the command runs and names are looked up.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    /// Writes `chains` in the format of the name's extension.
    pub fn write_chains(&self, name: &str, chains: impl IntoIterator<Item = Chain>) -> &Self {
        let mut document = Document::default();
        document.chains.extend(chains);
        Registry::builtin().write(self.path(name), &document, &Default::default(), &mut Log::new()).unwrap();
        self
    }

    /// Reads a file of any format. An absolute name is read where it is.
    pub fn document(&self, name: &str) -> Document {
        Registry::builtin().read(self.path(name), &mut Log::new()).unwrap()
    }

    /// The command, ready to be given more or to be spawned.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_fairline"));
        command.args(arguments).current_dir(self.0.path());
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        Run::from(self.command(arguments).output().unwrap())
    }

    /// Runs arguments that hold no spaces of their own.
    pub fn line(&self, arguments: &str) -> Run {
        self.run(&arguments.split_whitespace().collect::<Vec<_>>())
    }
}

/// What the command did.
#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<std::process::Output> for Run {
    fn from(output: std::process::Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self { code: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }
}

impl Run {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "\n{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn succeeds(self) -> Self {
        self.exits(0)
    }

    /// Requires `text` on standard output or standard error.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(
            self.stdout.contains(text) || self.stderr.contains(text),
            "no `{text}` in\n{}{}",
            self.stdout,
            self.stderr
        );
        self
    }

    /// The entry of the first file in the output of `--json`.
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str::<Value>(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))["files"][0].take()
    }
}
