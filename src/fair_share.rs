//! Divides work among tasks in fixed proportions (weighted fair queueing).
//!
//! Each task has a virtual clock, which starts at its delay and advances with the work that it
//! gets. The task whose clock is earliest goes next. Only counted work moves a clock, so the same
//! input always takes the same path.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// How a task's clock runs.
#[derive(Clone, Copy, Debug)]
pub struct Share {
    /// What a unit of work adds to the clock. A task gets work in inverse proportion to this.
    pub price: f64,
    /// Where the clock starts.
    pub delay: f64,
}

impl Share {
    /// The share of a task that gets `weight` times as much work as a task of price 1.
    pub const fn weighted(weight: f64, delay: f64) -> Self {
        Self { price: 1.0 / weight, delay }
    }
}

/// The work that each task has had.
pub struct FairShare<Task> {
    used: FxHashMap<Task, u64>,
}

impl<Task> Default for FairShare<Task> {
    fn default() -> Self {
        Self { used: FxHashMap::default() }
    }
}

impl<Task: Eq + Hash> FairShare<Task> {
    pub fn used(&self, task: Task) -> u64 {
        self.used.get(&task).copied().unwrap_or(0)
    }

    pub fn record(&mut self, task: Task, work: u64) {
        *self.used.entry(task).or_default() += work;
    }

    /// Chooses the candidate whose clock is earliest, and the first of those on a tie. `terms` gives
    /// a candidate's task, its share, and any work to count as if the task had had it already.
    pub fn next<C>(
        &self,
        candidates: impl IntoIterator<Item = C>,
        terms: impl Fn(&C) -> (Task, Share, u64),
    ) -> Option<C> {
        let clocks = candidates.into_iter().map(|candidate| {
            let (task, share, advance) = terms(&candidate);
            let work = self.used(task).saturating_add(advance);
            (share.delay + share.price * work as f64, candidate)
        });
        clocks.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, candidate)| candidate)
    }
}

#[cfg(test)]
mod tests {
    use super::{FairShare, Share};

    #[test]
    fn work_follows_the_weights_once_the_delays_are_over() {
        let shares = [(1.0, 0.0), (3.0, 0.0), (1.0, 100.0)].map(|(w, d)| Share::weighted(w, d));
        let mut fair = FairShare::default();
        let mut run = |turns| {
            for _ in 0..turns {
                let task = fair.next(0..3, |&task| (task, shares[task], 0));
                fair.record(task.unwrap(), 1);
            }
            [0, 1, 2].map(|task| fair.used(task))
        };
        assert_eq!(run(400), [100, 300, 0]);
        assert_eq!(run(500), [200, 600, 100]);
    }
}
