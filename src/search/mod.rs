//! The search for a proof or a counterexample. Nothing that it returns is trusted.
//!
//! `docs/search.md` explains it. The folders, each of which uses only those before it:
//!
//! - `proof`: the log of derived facts, and the writer that turns it into a proof.
//! - `state`: the ideal of a branch, the scopes of variables, and what an attempt's branches share.
//! - `solver`: solves equations for unknown operators, modulo the ideal.
//! - `instances`: finds the instances of one universal fact that are worth taking.
//! - `tableau`: takes facts apart and splits cases, in a fair or in a guided order.
//! - `topics`: chooses the admitted facts and the lemmas to cite, for each kind of mathematics.
//! - `chase`: chases elements through a diagram, up to covers in an abelian category.
//! - `lemmas`: learns lemmas about all operators of a prime or semiprime ring.
//! - `activities`: the things that a guided branch can spend its work on.
//! - `schedule`: divides a theorem into problems, and the work among attempts at them.
//! - `questions`: proposes answers to `simplify`, `find` and `eliminate`.

mod activities;
mod alphabet;
mod chase;
mod instances;
mod lemmas;
mod matrix;
mod proof;
mod questions;
mod schedule;
mod solver;
mod state;
mod tableau;
mod technique;
#[cfg(test)]
mod tests;
mod topics;
mod tuning;

use std::str::FromStr;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use itertools::Itertools;
use kernel::counterexample::Counterexample;
use kernel::proof::Proof;
use kernel::statement::Statement;

use crate::statement::Part;
use crate::stop::{Limits, Reason};
use schedule::Scheduler;
use tableau::problem::Problem;

pub use questions::{Proposed, propose};
pub use technique::Technique;

impl FromStr for Technique {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let sources = instances::SOURCES.iter().map(|source| source.technique());
        let all = Self::BUILT_IN.iter().copied().chain(sources);
        let mut names = all.clone().map(|technique| technique.0).unique();
        let choices = || format!("write one of {}", names.join(", "));
        all.clone().find(|technique| technique.0 == text).ok_or_else(choices)
    }
}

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
        Self { timeout: None, work: None, memory: None, jobs: 1, without: Vec::new() }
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
    let entrywise = statement.entrywise().expect("the reader has multiplied the blocks out");
    // The checker generalises whole parameters, not their entries.
    let schemes = tableau::induction::schemes(&entrywise.statement, entrywise.entries.is_empty());
    let common = Problem { schemes: &schemes, ..Problem::new(&entrywise.statement, lemmas) };
    Scheduler::new(statement, common, settings, &limits, observe).run()
}
