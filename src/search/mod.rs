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
mod hints;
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
use crate::statement::{Part, Statement, Structure};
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
    },
}

/// Why a true theorem says nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Emptiness {
    Contradictory,
    AllZero,
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub outcome: Outcome,
    /// What would make an unproved theorem provable, if it were switched on.
    pub missing: Option<Structure>,
    pub emptiness: Option<Emptiness>,
}

/// The work for a side question about a proved, a refuted and an undecided theorem.
const SIDE_WORK: [u64; 3] = [15_000, 200_000, 20_000_000];

/// The side questions have one part in this many of the time.
const SIDE_TIME: u32 = 20;

/// Searches for a proof, which may use the `lemmas` named, and for a counterexample.
pub fn settle(
    statement: &Statement,
    lemmas: &[String],
    settings: &Settings,
    cancel: &AtomicBool,
    observe: &(dyn Fn(Progress) + Sync),
) -> Finding {
    let side_time = settings.timeout.map(|timeout| timeout / SIDE_TIME);
    let limits = Limits::new(
        settings
            .timeout
            .zip(side_time)
            .map(|(all, side)| all - side),
        settings.memory,
        cancel,
    );
    let outcome = Scheduler::new(statement, lemmas, settings, &limits, observe).run();
    let work = match outcome {
        Outcome::Proof(_) => SIDE_WORK[0],
        Outcome::Counterexample(_) => SIDE_WORK[1],
        Outcome::Unknown {
            reason: Reason::Memory,
            ..
        } => 0,
        Outcome::Unknown { .. } => SIDE_WORK[2],
    };
    let side_settings = Settings {
        work: Some(
            settings
                .work
                .map_or(work, |all| work.min(all / u64::from(SIDE_TIME))),
        ),
        without: [&settings.without[..], &[Technique::Refuter]].concat(),
        ..Settings::default()
    };
    let side = |changed: &Statement| {
        let limits = Limits::new(side_time.map(|time| time / 3), settings.memory, cancel);
        Scheduler::new(changed, lemmas, &side_settings, &limits, &|_| {}).run()
    };
    let is_proved = matches!(outcome, Outcome::Proof(_));
    Finding {
        outcome,
        missing: (!is_proved)
            .then(|| hints::missing_structure(statement, &side))
            .flatten(),
        emptiness: is_proved
            .then(|| hints::emptiness(statement, &side))
            .flatten(),
    }
}
