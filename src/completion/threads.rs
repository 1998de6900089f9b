//! Spreads independent jobs over the current rayon pool, or runs them in turn.

use rayon::prelude::*;

/// How many threads may work at once.
#[derive(Clone, Copy)]
pub struct Threads(usize);

impl Threads {
    /// The calling thread alone. No pool is started.
    pub const ONE: Self = Self(1);

    /// As many threads as the caller's rayon pool has.
    pub fn of_pool() -> Self {
        Self(rayon::current_num_threads())
    }

    pub(super) fn count(self) -> usize {
        self.0
    }

    /// Runs every job, and returns the results in the order of the jobs.
    pub(super) fn map<T: Sync, R: Send>(self, jobs: &[T], run: impl Fn(&T) -> R + Sync) -> Vec<R> {
        if self.0 > 1 && jobs.len() > 1 {
            jobs.par_iter().with_max_len(jobs.len().div_ceil(16 * self.0)).map(&run).collect()
        } else {
            jobs.iter().map(run).collect()
        }
    }
}
