//! Runs the search for one statement, and lets the checker decide what its result is worth.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use super::hints::{self, Hints};
use super::{Options, Progress};
use crate::certificate::proof::Proof;
use crate::certificate::{counterexample, replay};
use crate::report::{Account, Note, Notes, Outcome, Proved, Unknown};
use crate::search::{self, Settings};
use crate::shorten;
use crate::statement::{Remarks, Statement};
use crate::stop::Limits;

/// Evidence that is found at the last moment is still checked and reported, within one part in
/// `OVERTIME.0` of the timeout and `OVERTIME.1` more.
const OVERTIME: (u32, Duration) = (16, Duration::from_millis(60));

/// A proof is checked, and then reported and saved, which together take this many times as long.
const CHECKS_TO_FINISH: u32 = 3;

pub struct Judge<'a> {
    pub options: &'a Options,
    pub cancel: &'a AtomicBool,
    pub observe: &'a (dyn Fn(Progress) + Sync),
}

impl Judge<'_> {
    /// The verdict on a theorem, with what its author should be told.
    pub fn theorem(&self, statement: &Statement, remarks: &Remarks, lemmas: &[String]) -> Account {
        let started = Instant::now();
        let mut account = self.settle(statement, lemmas);
        let hints =
            guarded(|| Hints::on_theorem(self, (statement, remarks), lemmas, &account.outcome));
        account.notes = Notes::new(remarks);
        if let (Some(theory), Some(true)) = (
            statement.theory,
            account.unknown().map(|why| why.is_independent),
        ) {
            account.notes.push(Note::Hint(format!(
                "it does not follow from the axioms that `{}` lists, but the model that shows this is not made of {}, so it may still be true.",
                theory.name(),
                theory.subject()
            )));
        }
        hints
            .into_iter()
            .flatten()
            .for_each(|note| account.notes.push(note));
        account.elapsed = started.elapsed();
        account
    }

    /// The verdict alone. It leaves a share of the time for hints.
    pub fn settle(&self, statement: &Statement, lemmas: &[String]) -> Account {
        let started = Instant::now();
        let outcome = guarded(|| {
            let mut settings = self.options.settings();
            let clock = self.clock(started, &settings);
            settings.timeout = settings.timeout.map(|time| time - time / hints::SHARE);
            let found = self.search(statement, lemmas, &settings, None);
            checked(statement, found, &clock, |proof| {
                self.polish(statement, proof, lemmas, &clock)
            })
        });
        Account {
            outcome: outcome.unwrap_or_else(Outcome::Unknown),
            elapsed: started.elapsed(),
            notes: Notes::default(),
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
        let clock = self.clock(Instant::now(), settings);
        guarded(|| {
            let found = self.search(statement, &[], settings, Some(without));
            checked(statement, found, &clock, |proof| {
                clock.check(|| Proved::check(statement, proof, &[]))
            })
        })
        .unwrap_or_else(Outcome::Unknown)
    }

    fn clock(&self, started: Instant, settings: &Settings) -> Clock<'_> {
        Clock {
            started,
            timeout: settings.timeout,
            memory: settings.memory,
            cancel: self.cancel,
        }
    }

    fn search(
        &self,
        statement: &Statement,
        lemmas: &[String],
        settings: &Settings,
        without: Option<&str>,
    ) -> search::Outcome {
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
        clock: &Clock,
    ) -> Result<Proved, Unknown> {
        let before = Instant::now();
        let verified = clock.check(|| replay(statement, &proof, lemmas))?;
        let finishing = CHECKS_TO_FINISH * before.elapsed();
        // Shortening hands back what it has at the first limit, and is abandoned at the second.
        let soft = clock.limits(|timeout, _| {
            (timeout - timeout / 20).saturating_sub(clock.started.elapsed() + 2 * finishing)
        });
        let hard = clock.limits(|_, left| left.saturating_sub(finishing));
        let shortened = || {
            let short = match self.options.shorten {
                _ if soft.reached().is_some() => None,
                true => shorten::shorten(statement, &proof, &verified, lemmas, &soft),
                false => shorten::tidy(statement, &proof, &verified, &soft),
            };
            Proved::check(statement, short?, lemmas).ok()
        };
        let short = hard.enforce(shortened).ok().flatten();
        Ok(short.unwrap_or_else(|| Proved::new(statement, proof, &verified)))
    }
}

/// The limits on what follows the search for one theorem.
struct Clock<'a> {
    started: Instant,
    timeout: Option<Duration>,
    memory: Option<usize>,
    cancel: &'a AtomicBool,
}

impl Clock<'_> {
    /// `time` gets the timeout, and what is left of it with its overtime.
    fn limits(&self, time: impl FnOnce(Duration, Duration) -> Duration) -> Limits<'_> {
        let time = self.timeout.map(|timeout| {
            let all = timeout.saturating_add(timeout / OVERTIME.0 + OVERTIME.1);
            time(timeout, all.saturating_sub(self.started.elapsed()))
        });
        Limits::new(time, self.memory, self.cancel)
    }

    fn check<T, E: Display>(&self, check: impl FnOnce() -> Result<T, E>) -> Result<T, Unknown> {
        let limits = self.limits(|_, left| left / CHECKS_TO_FINISH);
        let checked = limits.enforce(check).map_err(Unknown::new)?;
        checked.map_err(|why| Unknown::rejected(why.to_string()))
    }
}

/// A fault of ours costs one theorem its verdict, and not the caller all the others.
pub fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, Unknown> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text
            .or(panic.downcast_ref::<&str>().copied())
            .unwrap_or("no message");
        Unknown::rejected(format!("internal error ({text})"))
    })
}

fn checked(
    statement: &Statement,
    found: search::Outcome,
    clock: &Clock,
    check_proof: impl FnOnce(Proof) -> Result<Proved, Unknown>,
) -> Outcome {
    let outcome = match found {
        search::Outcome::Proof(proof) => check_proof(proof).map(Outcome::Proved),
        search::Outcome::Counterexample(model) => clock
            .check(|| counterexample::check(statement, &model))
            .and_then(
                |refutation| match refutation.reach.refutes(statement.theory) {
                    true => Ok(Outcome::Refuted(Box::new((model, refutation)))),
                    false => Err(Unknown::rejected(
                        "the model is not one of the theory".to_owned(),
                    )),
                },
            ),
        search::Outcome::Unknown {
            reason,
            proved,
            open,
            is_independent,
        } => Err(Unknown {
            proved,
            open,
            is_independent,
            ..Unknown::new(reason)
        }),
    };
    outcome.unwrap_or_else(Outcome::Unknown)
}
