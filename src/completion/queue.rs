//! What a completion has still to do, by degree and then by age.
//!
//! Invariant: each degree only ever receives finitely many entries, so taking the
//! lowest one first is fair. Within a degree, pairs are listed before any is reduced.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use super::basis::RuleId;
use super::element::Element;
use super::overlaps::Pair;
use super::torsion::Gap;

/// Something that yields tasks of its degree or higher.
#[derive(Clone)]
pub enum Source {
    /// The overlaps of a monic rule with monic rules, from this degree on.
    Overlaps(RuleId),
    /// The pairs of a rule in which a torsion rule takes part.
    Torsion(RuleId),
    Gap(Arc<Gap>),
}

/// A polynomial to reduce.
#[derive(Clone)]
pub enum Task {
    /// The difference of the two ways to rewrite a word.
    Pair(Pair),
    Element(Element),
}

#[derive(Clone, Default)]
struct Level {
    sources: VecDeque<Source>,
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
        self.levels
            .entry(degree)
            .or_default()
            .sources
            .push_back(source);
        self.len += 1;
    }

    pub fn push_task(&mut self, degree: u64, task: Task) {
        self.levels.entry(degree).or_default().tasks.push_back(task);
        self.len += 1;
    }

    /// The lowest degree with something to do.
    pub fn degree(&self) -> Option<u64> {
        self.levels.keys().next().copied()
    }

    /// The oldest source of the lowest degree.
    pub fn pop_source(&mut self) -> Option<Source> {
        self.pop(|level| level.sources.pop_front())
    }

    /// The oldest task of the lowest degree.
    pub fn pop_task(&mut self) -> Option<Task> {
        self.pop(|level| level.tasks.pop_front())
    }

    pub fn len(&self) -> usize {
        self.len
    }

    fn pop<T>(&mut self, take: impl FnOnce(&mut Level) -> Option<T>) -> Option<T> {
        let mut level = self.levels.first_entry()?;
        let taken = take(level.get_mut())?;
        if level.get().sources.is_empty() && level.get().tasks.is_empty() {
            level.remove();
        }
        self.len -= 1;
        Some(taken)
    }
}
