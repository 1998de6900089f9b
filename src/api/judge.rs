//! Runs the search for one statement, and lets the checker decide what its result is worth.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use itertools::Itertools;

use super::{Options, Progress};
use crate::certificate::proof::Proof;
use crate::certificate::{Rejection, counterexample, replay};
use crate::report::{Account, Outcome, Proved, Reason, Unknown};
use crate::search::{self, Emptiness, Finding, Settings};
use crate::shorten::{self, Deadline};
use crate::statement::{Statement, Structure};

pub struct Judge<'a> {
    pub options: &'a Options,
    pub cancel: &'a AtomicBool,
    pub observe: &'a (dyn Fn(Progress) + Sync),
}

impl Judge<'_> {
    pub fn settle(&self, statement: &Statement, lemmas: &[String]) -> Account {
        let started = Instant::now();
        let mut warnings = Vec::new();
        let outcome = guarded(|| {
            let finding = self.search(statement, lemmas, &self.options.settings(), None);
            warnings.extend(finding.emptiness.map(emptiness));
            warnings.extend(finding.missing.map(missing));
            checked(statement, finding.outcome, |proof| {
                self.polish(statement, proof, lemmas, started)
            })
        });
        Account {
            outcome,
            elapsed: started.elapsed(),
            warnings,
            necessities: None,
        }
    }

    /// Settles a statement that lacks the hypothesis `without`. Its proof is left as it is found.
    pub fn try_without(
        &self,
        statement: &Statement,
        settings: &Settings,
        without: &str,
    ) -> Outcome {
        guarded(|| {
            let finding = self.search(statement, &[], settings, Some(without));
            checked(statement, finding.outcome, |proof| {
                Proved::check(statement, proof, &[])
            })
        })
    }

    fn search(
        &self,
        statement: &Statement,
        lemmas: &[String],
        settings: &Settings,
        without: Option<&str>,
    ) -> Finding {
        let observe = |progress: search::Progress| {
            (self.observe)(Progress {
                theorem: &statement.name,
                without,
                work: progress.work,
                settled: progress.settled,
                parts: progress.parts,
            });
        };
        search::settle(statement, lemmas, settings, self.cancel, &observe)
    }

    /// The shortened proof if the checker accepts it, and otherwise the one that was found.
    fn polish(
        &self,
        statement: &Statement,
        proof: Proof,
        lemmas: &[String],
        started: Instant,
    ) -> Result<Proved, Rejection> {
        let verified = replay(statement, &proof, lemmas)?;
        // The rest of the time is for writing the result out and checking it.
        let time = self
            .options
            .timeout
            .and_then(|time| started.checked_add(time - time / 20));
        let deadline = Deadline {
            cancel: self.cancel,
            time,
        };
        let short = match self.options.shorten {
            _ if deadline.is_due() => None,
            true => shorten::shorten(statement, &proof, &verified, lemmas, deadline),
            false => shorten::tidy(statement, &proof, &verified, deadline),
        };
        let short = short.and_then(|short| Proved::check(statement, short, lemmas).ok());
        Ok(short.unwrap_or_else(|| Proved::new(statement, proof, &verified)))
    }
}

/// A fault of ours costs one theorem its verdict, and not the caller all the others.
fn guarded(work: impl FnOnce() -> Outcome) -> Outcome {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text
            .or(panic.downcast_ref::<&str>().copied())
            .unwrap_or("no message");
        Outcome::Unknown(Unknown::rejected(format!("internal error ({text})")))
    })
}

fn checked(
    statement: &Statement,
    found: search::Outcome,
    check_proof: impl FnOnce(Proof) -> Result<Proved, Rejection>,
) -> Outcome {
    let outcome = match found {
        search::Outcome::Proof(proof) => {
            (check_proof(proof).map(Outcome::Proved)).map_err(|why| why.to_string())
        }
        search::Outcome::Counterexample(model) => counterexample::check(statement, &model)
            .map(|refutation| Outcome::Refuted(Box::new((model, refutation))))
            .map_err(|why| why.to_string()),
        search::Outcome::Unknown {
            reason,
            proved,
            open,
        } => Ok(Outcome::Unknown(Unknown {
            reason: reason_of(reason),
            fault: None,
            proved,
            open,
        })),
    };
    outcome.unwrap_or_else(|fault| Outcome::Unknown(Unknown::rejected(fault)))
}

pub fn reason_of(reason: search::Reason) -> Reason {
    match reason {
        search::Reason::Time => Reason::Time,
        search::Reason::Work => Reason::Work,
        search::Reason::Memory => Reason::Memory,
        search::Reason::Cancelled => Reason::Cancelled,
        search::Reason::Exhausted => Reason::Exhausted,
    }
}

fn emptiness(emptiness: Emptiness) -> String {
    match emptiness {
        Emptiness::Contradictory => {
            "the hypotheses contradict each other, so anything follows from them."
        }
        Emptiness::AllZero => {
            "the hypotheses force every operator to be zero, so the theorem says little."
        }
    }
    .to_owned()
}

fn missing(wanted: Structure) -> String {
    format!(
        "it can be proved once `with {};` stands above it.",
        wanted.names().format(", ")
    )
}
