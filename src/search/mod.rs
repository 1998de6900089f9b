//! The search for a proof or a counterexample. Nothing that it returns is trusted.
//!
//! The `scheduler` runs `attempt`s at the problems of a `plan`. An attempt is either the
//! fair tableau of `herbrand`, or a guided `branch`, whose `agent`s find instances of
//! universal facts with the `solver`. `docs/search.md` tells the story.

mod agent;
mod alphabet;
mod asker;
mod attempt;
mod branch;
mod combinations;
mod context;
mod elimination;
mod enumerator;
mod factoring;
mod herbrand;
mod instance;
mod knowledge;
mod matching;
mod novelty;
mod pattern;
mod plan;
mod pool;
mod portfolio;

mod proposals;
mod question;
mod residues;
mod scheduler;
mod scope;
mod script;

mod solver;

mod technique;
#[cfg(test)]
mod tests;
mod transcript;
mod trigger;
mod words;

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::certificate::counterexample::Counterexample;
use crate::certificate::proof::Proof;
use crate::statement::{Part, Statement};
use crate::stop::{Limits, Reason};
pub use question::{Proposed, propose};
use scheduler::Scheduler;
pub use technique::Technique;

#[derive(Clone, Debug)]
pub struct Settings {
    pub timeout: Option<Duration>,
    /// In units of about 10 ns.
    pub work: Option<u64>,
    /// The resident size of the process, in bytes.
    pub memory: Option<usize>,
    pub jobs: usize,
    pub without: Vec<Technique>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            timeout: None,
            work: None,
            memory: None,
            jobs: 1,
            without: Vec::new(),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Progress {
    pub work: u64,
    pub settled: usize,
    pub parts: usize,
}

#[derive(Clone, Debug)]
pub enum Outcome {
    Proof(Proof),
    Counterexample(Counterexample),
    Unknown {
        reason: Reason,
        proved: Vec<Part>,
        open: Vec<Part>,
        /// Whether the checker has accepted a model of the theory's axioms that is not one of its own.
        is_independent: bool,
    },
}

/// Searches for a proof, which may use the `lemmas` named, and for a counterexample.
pub fn settle(
    statement: &Statement,
    lemmas: &[String],
    settings: &Settings,
    cancel: &AtomicBool,
    observe: &(dyn Fn(Progress) + Sync),
) -> Outcome {
    let limits = Limits::new(settings.timeout, settings.memory, cancel);
    Scheduler::new(statement, lemmas, settings, &limits, observe).run()
}
