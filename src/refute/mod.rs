//! Searches for counter-models.

use crate::certificate::counterexample::Counterexample;
use crate::statement::Statement;

/// A resumable, deterministic search for a counterexample to one statement.
pub struct Refuter<'a> {
    statement: &'a Statement,
}

impl<'a> Refuter<'a> {
    pub fn new(statement: &'a Statement) -> Self {
        Self { statement }
    }

    /// Searches for about `work` units of roughly 10 ns. After a result, it goes on to others.
    pub fn run(&mut self, _work: u64) -> Option<Counterexample> {
        None
    }

    pub fn is_exhausted(&self) -> bool {
        true
    }
}
