//! Runs the work on each file in parallel, and hands the records on in order.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::process::ExitCode;

use fairline_model::{Diagnostic, Result};
use rayon::prelude::*;

use super::batch::require_one_reader;
use super::console::Console;
use super::interruption;
use super::pictures::Pictures;
use super::record::Record;
use super::session::Session;
use super::tally::Tally;
use crate::files::is_standard_output;

/// Files for each thread between two printings: enough to keep all busy, and a bound on the memory.
const FILES_PER_THREAD: usize = 32;

impl Session<'_> {
    /// Runs one piece of work on the `inputs`, and prints its record. It writes to `output`, if given.
    pub fn once(
        mut self,
        inputs: &[&Path],
        output: Option<&Path>,
        work: impl Fn(&Self, &mut Record) -> Result<()> + Sync,
    ) -> Result<ExitCode> {
        require_one_reader(inputs.iter().copied())?;
        for input in inputs {
            self.sources.add(input);
        }
        let name = inputs.iter().map(|path| path.display().to_string()).collect::<Vec<_>>().join(", ");
        self.each(&[()], |()| (name.clone(), output), |session, (), record| work(session, record))
    }

    /// Runs `work` on each task. `names` gives a task's input and its output, if it has one.
    pub(super) fn each<'t, T: Sync>(
        self,
        tasks: &'t [T],
        names: impl Fn(&'t T) -> (String, Option<&'t Path>) + Sync,
        work: impl Fn(&Self, &T, &mut Record) -> Result<()> + Sync,
    ) -> Result<ExitCode> {
        let outputs = || tasks.iter().filter_map(|task| names(task).1);
        let mut pictures = Pictures::new(&self, outputs())?;
        let mut console = Console::default();
        if self.batch && !self.common.quiet {
            console.show_progress(tasks.len());
        }
        if outputs().chain(pictures.paths()).any(is_standard_output) {
            console.leave_standard_output();
        }
        let mut tally = Tally::new(&self, &console, outputs().next().is_none());
        let round = FILES_PER_THREAD * rayon::current_num_threads();
        for (first, tasks) in (0..).step_by(round).zip(tasks.chunks(round)) {
            let attempt = |(index, task): (usize, &'t T)| {
                let mut record = Record::new(names(task).0, pictures.draws(first + index), self.common.json);
                let outcome = catch_unwind(AssertUnwindSafe(|| work(&self, task, &mut record)));
                record.close(outcome.unwrap_or_else(|_| Err(own_fault())));
                console.advance();
                (index, record)
            };
            // A bridge keeps a thread that waits within one file from opening another, which bounds the memory.
            let mut records: Vec<_> = tasks.iter().enumerate().par_bridge().map(attempt).collect();
            records.sort_by_key(|(index, _)| *index);
            interruption::yield_to_signal();
            for (_, mut record) in records {
                tally.add(&mut record);
                pictures.add(record);
            }
        }
        console.end_progress();
        let drawn = pictures.store(self.verb);
        interruption::yield_to_signal();
        tally.finish(drawn)
    }
}

fn own_fault() -> Diagnostic {
    Diagnostic::error("fairline failed on this file, through a fault of its own")
}
