//! Lets a signal handler wait for work under way, and stop any more from starting.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

pub(super) struct Gate {
    state: Mutex<State>,
    changed: Condvar,
}

struct State {
    inside: usize,
    closed: bool,
}

/// Leaves the gate when dropped.
pub(super) struct Pass<'a>(&'a Gate);

impl Gate {
    pub const fn new() -> Self {
        Self { state: Mutex::new(State { inside: 0, closed: false }), changed: Condvar::new() }
    }

    /// `None` once the gate is closed. It never waits, since a thread that does may owe work to one inside.
    pub fn enter(&self) -> Option<Pass<'_>> {
        let mut state = self.lock();
        (!state.closed).then(|| {
            state.inside += 1;
            Pass(self)
        })
    }

    /// Returns when nobody is inside.
    pub fn close(&self) {
        let mut state = self.lock();
        state.closed = true;
        drop(self.changed.wait_while(state, |state| state.inside > 0));
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Pass<'_> {
    fn drop(&mut self) {
        self.0.lock().inside -= 1;
        self.0.changed.notify_all();
    }
}
