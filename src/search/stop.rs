//! What ends a search from outside: the clock, the memory limit, or a request.
//!
//! These never steer the search, which counts work, so one thread always takes the same path.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::Reason;

const BETWEEN_MEMORY_READINGS: Duration = Duration::from_millis(5);

/// Dropping what a search has built is part of its time.
const NANOSECONDS_TO_FREE_A_BYTE: u64 = 1;

pub struct Limits<'a> {
    started: Instant,
    timeout: Option<Duration>,
    memory: Option<usize>,
    cancel: &'a AtomicBool,
    /// In microseconds from the start.
    next_reading: AtomicU64,
    first_reading: OnceLock<usize>,
    last_reading: AtomicUsize,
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
            last_reading: AtomicUsize::new(0),
            reason: OnceLock::new(),
        }
    }

    /// Why the search must end, if it must. The first reason stays.
    pub fn reached(&self) -> Option<Reason> {
        if let Some(&reason) = self.reason.get() {
            return Some(reason);
        }
        let elapsed = self.started.elapsed();
        let (resident, growth) = self.memory_in_use(elapsed);
        let freeing = Duration::from_nanos(growth as u64 * NANOSECONDS_TO_FREE_A_BYTE);
        let reason = if self.cancel.load(Relaxed) {
            Reason::Cancelled
        } else if self
            .timeout
            .is_some_and(|timeout| elapsed + freeing >= timeout)
        {
            Reason::Time
        } else if growth > 0 && self.memory.is_some_and(|limit| resident > limit) {
            Reason::Memory
        } else {
            return None;
        };
        Some(*self.reason.get_or_init(|| reason))
    }

    /// The resident bytes at the last reading, and how many of them this search has added:
    /// the allocator may still hold what an earlier search freed.
    fn memory_in_use(&self, elapsed: Duration) -> (usize, usize) {
        if elapsed.as_micros() as u64 >= self.next_reading.load(Relaxed) {
            let next = elapsed + BETWEEN_MEMORY_READINGS;
            self.next_reading.store(next.as_micros() as u64, Relaxed);
            let resident = memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem);
            self.first_reading.get_or_init(|| resident);
            self.last_reading.store(resident, Relaxed);
        }
        let resident = self.last_reading.load(Relaxed);
        let first = self.first_reading.get().copied().unwrap_or(resident);
        (resident, resident.saturating_sub(first))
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
