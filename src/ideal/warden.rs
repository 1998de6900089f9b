//! Decides when the computation of a basis stops, and remembers why.

use std::ops::ControlFlow;
use std::sync::OnceLock;
use std::time::Duration;

use web_time::Instant;

use super::{Limit, Options, Progress};
use crate::completion::Completion;
use crate::stop::{Limits, Reason, UNCANCELLED};

/// The work between two checks of the limits: a few milliseconds.
pub(super) const SLICE: u64 = 300_000;

/// The time that a completion gets to pause. After that it is interrupted, and is not interreduced.
const GRACE: Duration = Duration::from_millis(5);

/// The estimated cost of printing a basis, which counts against the time limit.
const NANOSECONDS_TO_WRITE_A_BYTE: u64 = 8;

/// Above this many elements, it is worth trying to do without a copy of the basis.
const LARGE: usize = 1000;

pub type Observer<'a> = &'a (dyn Fn(Progress) -> ControlFlow<()> + Sync);

pub struct Warden<'a> {
    observer: Observer<'a>,
    limits: Limits<'static>,
    memory: Option<usize>,
    stopped: OnceLock<(Limit, Instant)>,
}

impl<'a> Warden<'a> {
    pub fn new(options: &Options, observer: Observer<'a>) -> Self {
        Self {
            observer,
            limits: Limits::new(options.time, options.memory, &UNCANCELLED),
            memory: options.memory,
            stopped: OnceLock::new(),
        }
    }

    /// Whether the computation must stop. `basis` is the size in bytes of the elements to print.
    pub fn stops(&self, progress: Progress, basis: usize) -> bool {
        let writing = Duration::from_nanos(basis as u64 * NANOSECONDS_TO_WRITE_A_BYTE);
        let limit = match self.limits.reached() {
            _ if (self.observer)(progress).is_break() => Some(Limit::Stopped),
            Some(Reason::Time) => Some(Limit::Time),
            Some(_) => Some(Limit::Memory),
            None if self.limits.remaining().is_some_and(|left| left < writing) => Some(Limit::Time),
            None => {
                (self.memory).is_some_and(|most| progress.memory > most).then_some(Limit::Memory)
            }
        };
        if let Some(limit) = limit {
            self.stopped.get_or_init(|| (limit, Instant::now()));
        }
        self.limit().is_some()
    }

    /// Whether a limit was reached more than [`GRACE`] ago.
    pub fn is_overdue(&self) -> bool {
        self.stopped.get().is_some_and(|(_, at)| at.elapsed() > GRACE)
    }

    pub fn limit(&self) -> Option<Limit> {
        self.stopped.get().map(|&(limit, _)| limit)
    }
}

/// Whether the basis is complete, or a brief run past the degree limit ends with no new rule.
pub(super) fn is_complete(completion: &Completion) -> bool {
    if completion.is_complete() {
        return true;
    } else if completion.size() > LARGE && completion.has_open_overlap(SLICE / 10) {
        return false;
    }
    let mut trial = completion.clone();
    trial.set_limits(u64::MAX, 0);
    trial.use_no_matrices();
    let deadline = trial.work() + trial.work() / 100 + SLICE;
    while trial.version() == completion.version() && trial.work() < deadline {
        if trial.run(1000) {
            return trial.version() == completion.version();
        }
    }
    false
}
