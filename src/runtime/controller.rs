//! Pausing a run from another thread, and deciding how it goes on.

use super::{Gait, Runtime};
use crate::engine::Debugger;
use crate::term::control::Control;
use std::sync::Arc;

/// Like an [`Interrupter`](super::Interrupter), but it can also pause a run and turn the debugger on.
pub struct Controller {
    control: Arc<Control>,
    debugger: Arc<Debugger>,
}

impl Runtime {
    pub(crate) fn controller(&self) -> Controller {
        Controller { control: self.program.control.clone(), debugger: self.program.debugger.clone() }
    }
}

impl Controller {
    /// Has each worker wait at its next check for interrupts. This does not wait for them to get there.
    pub fn pause(&self) {
        self.control.set_paused(true);
    }

    pub fn resume(&self) {
        self.control.set_paused(false);
    }

    pub fn abort(&self) {
        self.control.abort();
    }

    /// Has the debugger follow the rest of the query that is running.
    pub fn debug(&self, gait: Gait) {
        self.debugger.change(|settings| settings.gait = gait);
    }

    /// Forgets all that was asked of the last run, so that a request that came too late does not affect the next.
    pub fn reset(&self) {
        self.control.reset();
        self.debugger.end_query();
    }
}
