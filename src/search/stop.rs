//! What ends a search from outside: the clock, the memory limit, or a request.
//!
//! These never steer the search, which counts work, so one thread always takes the same path.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::Reason;

const BETWEEN_MEMORY_READINGS: Duration = Duration::from_millis(5);

pub struct Limits<'a> {
    started: Instant,
    timeout: Option<Duration>,
    memory: Option<usize>,
    cancel: &'a AtomicBool,
    /// In microseconds from the start.
    next_reading: AtomicU64,
    first_reading: OnceLock<usize>,
    reason: OnceLock<Reason>,
}

impl<'a> Limits<'a> {
    pub fn new(timeout: Option<Duration>, memory: Option<usize>, cancel: &'a AtomicBool) -> Self {
        Self {
            started: Instant::now(),
            timeout,
            memory,
            cancel,
            next_reading: AtomicU64::new(BETWEEN_MEMORY_READINGS.as_micros() as u64),
            first_reading: OnceLock::new(),
            reason: OnceLock::new(),
        }
    }

    /// Why the search must end, if it must. The first reason stays.
    pub fn reached(&self) -> Option<Reason> {
        if let Some(&reason) = self.reason.get() {
            return Some(reason);
        }
        let elapsed = self.started.elapsed();
        let reason = if self.cancel.load(Relaxed) {
            Reason::Cancelled
        } else if self.timeout.is_some_and(|timeout| elapsed >= timeout) {
            Reason::Time
        } else if self.is_out_of_memory(elapsed) {
            Reason::Memory
        } else {
            return None;
        };
        Some(*self.reason.get_or_init(|| reason))
    }

    fn is_out_of_memory(&self, elapsed: Duration) -> bool {
        let Some(limit) = self.memory else {
            return false;
        };
        if (elapsed.as_micros() as u64) < self.next_reading.load(Relaxed) {
            return false;
        }
        let next = elapsed + BETWEEN_MEMORY_READINGS;
        self.next_reading.store(next.as_micros() as u64, Relaxed);
        let resident = memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem);
        // The allocator may still hold what an earlier search freed; only growth counts.
        resident > limit && resident > *self.first_reading.get_or_init(|| resident)
    }
}

/// The limits, and one task's own flag: another task has made it pointless.
#[derive(Clone, Copy)]
pub struct Stop<'s> {
    pub limits: &'s Limits<'s>,
    pub obsolete: &'s AtomicBool,
}

impl Stop<'_> {
    pub fn is_due(self) -> bool {
        self.obsolete.load(Relaxed) || self.limits.reached().is_some()
    }
}
