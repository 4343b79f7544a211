//! Ctrl-C: the writes under way end, and then the process does.
//!
//! If no handler can be set, a signal still damages no output, but may leave a hidden temporary file.

use std::sync::{Mutex, PoisonError};

use crate::files;

/// Held from the signal on, so that nothing reports the writes that it stopped as failures.
static ENDING: Mutex<()> = Mutex::new(());

/// Returns at once, unless a signal is ending the process.
pub fn yield_to_signal() {
    drop(ENDING.lock().unwrap_or_else(PoisonError::into_inner));
}

/// The process dies of the signal itself: a shell goes on with its loop after one that merely exits.
#[cfg(unix)]
pub fn watch() {
    use signal_hook::consts::{SIGINT, SIGTERM};

    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]) else { return };
    std::thread::spawn(move || {
        if let Some(signal) = signals.forever().next() {
            let _ending = ENDING.lock();
            files::finish_writes();
            _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
}

#[cfg(not(unix))]
pub fn watch() {
    /// What a Unix shell reports for a process that Ctrl-C ended.
    const EXIT_INTERRUPTED: i32 = 130;

    _ = ctrlc::set_handler(|| {
        let _ending = ENDING.lock();
        files::finish_writes();
        std::process::exit(EXIT_INTERRUPTED);
    });
}
