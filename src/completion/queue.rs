//! What a completion has still to do, by degree and then by age.
//!
//! Invariant: each degree only ever receives finitely many entries, so taking the
//! lowest one first is fair. Within a degree, pairs are listed before any is reduced.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use super::element::Element;
use super::overlaps::Pair;
use super::rule::RuleId;
use super::torsion::Gap;

/// A queue entry that is expanded into critical pairs of its degree or higher.
#[derive(Clone)]
pub enum Source {
    /// The overlaps of a monic rule with monic rules, from this degree on.
    Overlaps(RuleId),
    /// The critical pairs of this rule in which at least one of the two rules is a torsion rule.
    Torsion(RuleId),
    Gap(Arc<Gap>),
}

/// A polynomial to reduce.
#[derive(Clone)]
pub enum Task {
    /// The S-polynomial of a critical pair.
    Pair(Pair),
    Element(Element),
}

#[derive(Clone, Default)]
struct Level {
    sources: VecDeque<Source>,
    /// Tasks that a batch or a parallel pass has handed back, to be reduced one by one.
    singles: VecDeque<Task>,
    tasks: VecDeque<Task>,
}

#[derive(Clone, Default)]
pub struct Queue {
    /// No level is empty.
    levels: BTreeMap<u64, Level>,
    len: usize,
}

impl Queue {
    pub fn push_source(&mut self, degree: u64, source: Source) {
        self.levels.entry(degree).or_default().sources.push_back(source);
        self.len += 1;
    }

    pub fn push_task(&mut self, degree: u64, task: Task) {
        self.levels.entry(degree).or_default().tasks.push_back(task);
        self.len += 1;
    }

    pub fn push_single(&mut self, degree: u64, task: Task) {
        self.levels.entry(degree).or_default().singles.push_back(task);
        self.len += 1;
    }

    /// The number of sources of the lowest degree.
    pub fn sources(&self) -> usize {
        self.levels.values().next().map_or(0, |level| level.sources.len())
    }

    /// The number of tasks of the lowest degree that a batch may take.
    pub fn tasks(&self) -> usize {
        self.levels.values().next().map_or(0, |level| level.tasks.len())
    }

    /// The lowest degree with something to do.
    pub fn degree(&self) -> Option<u64> {
        self.levels.keys().next().copied()
    }

    /// The oldest source of the lowest degree.
    pub fn pop_source(&mut self) -> Option<Source> {
        self.pop(|level| level.sources.pop_front())
    }

    /// The oldest single task of the lowest degree.
    pub fn pop_single(&mut self) -> Option<Task> {
        self.pop(|level| level.singles.pop_front())
    }

    /// The oldest task of the lowest degree.
    pub fn pop_task(&mut self) -> Option<Task> {
        self.pop(|level| level.tasks.pop_front())
    }

    /// Up to `most` of the oldest sources of the lowest degree.
    pub fn pop_sources(&mut self, most: usize) -> Vec<Source> {
        (0..most.min(self.sources())).filter_map(|_| self.pop_source()).collect()
    }

    /// Up to `most` of the oldest tasks of the lowest degree.
    pub fn pop_tasks(&mut self, most: usize) -> Vec<Task> {
        (0..most.min(self.tasks())).filter_map(|_| self.pop_task()).collect()
    }

    /// Up to `most` tasks of the lowest degree, evenly spread over the oldest ones.
    pub fn sample_tasks(&mut self, most: usize) -> Vec<Task> {
        let stride = (self.tasks() / most).clamp(1, 64);
        if let Some(level) = self.levels.values_mut().next().filter(|_| stride > 1) {
            (0..most).for_each(|at| level.tasks.swap(at, at * stride));
        }
        self.pop_tasks(most)
    }

    pub fn len(&self) -> usize {
        self.len
    }

    fn pop<T>(&mut self, take: impl FnOnce(&mut Level) -> Option<T>) -> Option<T> {
        let mut level = self.levels.first_entry()?;
        let taken = take(level.get_mut())?;
        let Level { sources, singles, tasks } = level.get_mut();
        // A long queue gives its room back to the rules that come of it.
        if tasks.capacity() > 4 * tasks.len() + (1 << 16) {
            tasks.shrink_to_fit();
        }
        if sources.is_empty() && singles.is_empty() && tasks.is_empty() {
            level.remove();
        }
        self.len -= 1;
        Some(taken)
    }
}
