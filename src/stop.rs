//! What ends work from outside: the clock, the memory limit, or a request.
//!
//! A search counts work, so one thread takes the same path until it is short of time or memory.
//! They interrupt a long step through [`kernel::interrupt`]. In a build that cannot unwind, they
//! hold only where a caller asks [`Limits::reached`].

use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::time::Duration;

use kernel::interrupt::until;
use serde::Serialize;
use web_time::Instant;

const BETWEEN_MEMORY_READINGS: Duration = Duration::from_millis(2);

/// The estimated cost of freeing memory, which counts against the time limit.
const NANOSECONDS_TO_FREE_A_BYTE: u64 = 1;

/// Why a verdict is unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Reason {
    /// The time ran out.
    Time,
    /// The allowed work is done.
    Work,
    /// The memory limit was reached.
    Memory,
    /// The caller cancelled the search.
    Cancelled,
    /// The search has nothing left to try.
    Exhausted,
    /// The checker did not accept what the search found, or the search failed.
    Rejected,
}

/// A timeout, a limit on the resident memory of the process, and a flag that cancels the work.
pub struct Limits<'a> {
    started: Instant,
    timeout: Option<Duration>,
    memory: Option<usize>,
    cancel: &'a AtomicBool,
    /// When to read the memory in use again, in microseconds from the start.
    next_reading: AtomicU64,
    first_reading: OnceLock<usize>,
    last_reading: AtomicUsize,
    reason: OnceLock<Reason>,
}

/// A cancel flag that is never set, for work that cannot be cancelled.
pub static UNCANCELLED: AtomicBool = AtomicBool::new(false);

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

    pub fn remaining(&self) -> Option<Duration> {
        (self.timeout).map(|timeout| timeout.saturating_sub(self.started.elapsed()))
    }

    /// How many bytes the process had gained, at the last reading of its memory.
    pub fn growth(&self) -> usize {
        self.first_reading
            .get()
            .map_or(0, |&first| self.last_reading.load(Relaxed).saturating_sub(first))
    }

    /// The limit that has been reached, if any. Once there is one, every later call returns the same.
    pub fn reached(&self) -> Option<Reason> {
        if let Some(&reason) = self.reason.get() {
            return Some(reason);
        }
        let elapsed = self.started.elapsed();
        let (resident, growth) = self.memory_in_use(elapsed);
        let freeing = Duration::from_nanos(growth as u64 * NANOSECONDS_TO_FREE_A_BYTE);
        let reason = if self.cancel.load(Relaxed) {
            Reason::Cancelled
        } else if (self.timeout).is_some_and(|timeout| elapsed + freeing >= timeout) {
            Reason::Time
        } else if (self.memory).is_some_and(|limit| resident > limit && growth > limit / 50) {
            // Growth is required too, or memory left from earlier work would end this work at once.
            Reason::Memory
        } else {
            return None;
        };
        Some(*self.reason.get_or_init(|| reason))
    }

    /// Does `work`, or abandons it when a limit is reached.
    pub fn enforce<T>(&self, work: impl FnOnce() -> T) -> Result<T, Reason> {
        until(&|| self.reached().is_some(), work)
            .ok_or_else(|| self.reached().expect("the first reason stays"))
    }

    /// The resident bytes at the last reading, and how many of them are new since the start:
    /// the allocator may still hold what earlier work freed.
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cancelled_work_is_abandoned() {
        let cancel = AtomicBool::new(true);
        let long = || kernel::interrupt::tick(usize::MAX);
        assert_eq!(Limits::new(None, None, &cancel).enforce(long), Err(Reason::Cancelled));
    }
}
