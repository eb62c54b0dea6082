//! Watching from another thread how busy the workers are.

use super::Runtime;
use crate::machines::Pool;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

/// Reads the counters that the workers update as they run. It never makes them wait.
pub struct Monitor(Arc<Pool>);

impl Runtime {
    pub(crate) fn monitor(&self) -> Monitor {
        Monitor(self.pool.clone())
    }
}

impl Monitor {
    /// A running count of the calls that all workers have made.
    pub fn calls(&self) -> u64 {
        self.0.activity.calls.load(Relaxed)
    }

    pub fn busy_workers(&self) -> usize {
        self.0.activity.busy.load(Relaxed)
    }

    pub fn workers(&self) -> usize {
        self.0.workers
    }
}
