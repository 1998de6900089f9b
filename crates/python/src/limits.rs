//! The limits of one call.

use std::sync::LazyLock;
use std::time::Duration;

use pyo3::prelude::*;

static DEFAULT_MEMORY: LazyLock<usize> = LazyLock::new(opprove::safe_memory);

/// `opprove._limits.Limits`, which has checked the values.
#[derive(FromPyObject)]
pub struct Limits {
    timeout: Option<f64>,
    memory: Option<usize>,
    pub jobs: usize,
}

impl Limits {
    pub fn time(&self) -> Option<Duration> {
        self.timeout.map(Duration::from_secs_f64)
    }

    /// The library limits the size of the whole process, so what that holds already is added.
    pub fn process_memory(&self) -> usize {
        let held = memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem);
        held.saturating_add(self.memory.unwrap_or(*DEFAULT_MEMORY))
    }
}
