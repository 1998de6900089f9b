//! Shares out work that is too sparse for a matrix: listing overlaps, and
//! reducing pairs of monic rules.
//!
//! Invariant: the threads only read the basis. What they find is queued in the
//! order of the jobs, so a run does not depend on how they were scheduled.

use super::batch::WARM_UP;
use super::queue::{Source, Task};
use super::reducer::Reducer;
use super::{Completion, overlaps, pairs};

/// The fewest jobs that are worth waking other threads for.
const FEWEST: usize = 128;

/// The most jobs between two checks of the budget.
const MOST: usize = 4096;

/// The tasks that a thread takes at a time.
const SHARE: usize = 16;

/// The work after which a thread leaves the rest of its share to the main loop, which can pause.
const PATIENCE: u64 = 200_000;

impl Completion {
    /// Whether this many jobs should be done in parallel.
    pub(super) fn shares(&self, jobs: usize) -> bool {
        self.settings.threads.count() > 1
            && jobs >= FEWEST
            && self.work > WARM_UP
            && !self.basis.has_torsion()
    }

    pub(super) fn open_in_parallel(&mut self) {
        let mut active = Vec::new();
        for source in self.queue.pop_sources(MOST) {
            match source {
                Source::Overlaps(id) => active.extend(self.activate(id).then_some(id)),
                // No torsion rule is left, so these sources yield no pairs.
                Source::Torsion(_) | Source::Gap(_) => {}
            }
        }
        let list = |&id: &_| overlaps::list(&self.basis, id, self.window(id));
        let listings = self.settings.threads.map(&active, list);
        for (id, listing) in active.into_iter().zip(listings) {
            self.enqueue(id, listing);
        }
    }

    /// Reduces S-polynomials in parallel by the current basis, and queues the non-zero remainders.
    pub(super) fn sift_in_parallel(&mut self) {
        // The first few tasks show whether the rest is better left to matrices.
        let most = (FEWEST + self.pace.tasks as usize).min(MOST);
        // Where many tasks give the same new rule, a sample finds most rules, and the rest then
        // reduce to zero. Elsewhere the order of the queue is kinder to the cache.
        let (survivors, created) = self.pace.last_sifting;
        self.pace.is_repetitive |= survivors > FEWEST + 8 * (self.basis.created() - created);
        let tasks = match self.pace.is_repetitive {
            true => self.queue.sample_tasks(most),
            false => self.queue.pop_tasks(most),
        };
        self.pace.last_sifting = (0, self.basis.created());
        let shares: Vec<&[Task]> = tasks.chunks(SHARE).collect();
        self.pace.tasks += tasks.len() as u64;
        for (survivors, work) in self.settings.threads.map(&shares, |share| self.sift(share)) {
            self.work += work;
            self.pace.work += work;
            self.pace.last_sifting.0 += survivors.len();
            for task in survivors {
                self.queue.push_single(self.degree, task);
            }
        }
    }

    /// Returns the non-zero remainders and the tasks that it left unreduced, with the work done.
    fn sift(&self, tasks: &[Task]) -> (Vec<Task>, u64) {
        let (basis, mut reducer) = (&*self.basis, Reducer::new(self.settings.rewriting));
        let (mut survivors, mut work) = (Vec::new(), 0);
        for task in tasks {
            let (Task::Pair(pair), ..PATIENCE) = (task, work) else {
                survivors.push(task.clone());
                continue;
            };
            let Some(word) = pair.word(basis) else {
                continue;
            };
            reducer.start(basis.alphabet.sort_of(&word), self.settings.derivations);
            pairs::add_difference(&mut reducer, basis, *pair, &word);
            if !reducer.reduce(basis, PATIENCE) {
                survivors.push(task.clone());
            } else if !reducer.is_zero() {
                let terms = reducer.terms(&basis.alphabet);
                let unit = basis.domain.normaliser(terms.leading_coefficient());
                survivors.push(Task::Element(reducer.element(basis, terms, &unit)));
            }
            work += reducer.take_work();
        }
        (survivors, work)
    }
}
