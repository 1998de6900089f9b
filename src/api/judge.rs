//! Runs the search for one statement, and has the checker verify the proof or counterexample.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use kernel::proof::{Proof, replay};
use kernel::statement::Statement;
use kernel::{Lemmas, Refutation};
use web_time::Instant;

use super::{Options, Progress};
use crate::report::{Account, Notes, Outcome, Proved, Unknown};
use crate::search::{self, Settings};
use crate::shorten;
use crate::stop::Limits;

/// Evidence that is found at the last moment is still checked and reported. That may overrun the
/// timeout by `timeout / OVERTIME.0 + OVERTIME.1`.
const OVERTIME: (u32, Duration) = (16, Duration::from_millis(60));

/// Checking, reporting and saving a proof together take about this many times as long as checking it.
const CHECKS_TO_FINISH: u32 = 3;

/// Hint searches get the timeout divided by this, and likewise the work if that is limited.
pub const HINT_SHARE: u32 = 20;

pub struct Judge<'a> {
    pub options: &'a Options,
    pub cancel: &'a AtomicBool,
    pub observe: &'a (dyn Fn(Progress) + Sync),
}

impl Judge<'_> {
    /// Searches for a verdict and checks it, without hints. It leaves their share of the time unused.
    pub fn settle(&self, statement: &Statement, lemmas: &Lemmas) -> Account {
        let started = Instant::now();
        let outcome = guarded(|| {
            let mut settings = self.options.settings();
            let clock = self.clock(started, &settings);
            settings.timeout = settings.timeout.map(|time| time - time / HINT_SHARE);
            let found = self.search(statement, &lemmas.names(statement), &settings, None);
            checked(statement, found, &clock, |proof| {
                let proof = self.repeatable(statement, lemmas, &settings, started).unwrap_or(proof);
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

    /// Settles a statement from which the hypothesis `without` was dropped. The proof is not shortened.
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
                clock.check(|| Proved::check(statement, &proof, &Lemmas::default()))
            })
        })
        .unwrap_or_else(Outcome::Unknown)
    }

    fn clock(&self, started: Instant, settings: &Settings) -> Clock<'_> {
        Clock { started, timeout: settings.timeout, memory: settings.memory, cancel: self.cancel }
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

    /// The proof that one thread finds in half the time left, if it is to be shortened. Several threads
    /// race for a proof, and how short it gets depends on which they found.
    fn repeatable(
        &self,
        statement: &Statement,
        lemmas: &Lemmas,
        settings: &Settings,
        started: Instant,
    ) -> Option<Proof> {
        if !self.options.shorten || settings.jobs == 1 {
            return None;
        }
        let timeout = settings.timeout.map(|time| time.saturating_sub(started.elapsed()) / 2);
        let alone = Settings { jobs: 1, timeout, ..settings.clone() };
        match self.search(statement, &lemmas.names(statement), &alone, None) {
            search::Outcome::Proof(proof) => Some(proof),
            _ => None,
        }
    }

    /// The shortened proof if the checker accepts it, and otherwise the one that was found.
    fn polish(
        &self,
        statement: &Statement,
        proof: Proof,
        lemmas: &Lemmas,
        clock: &Clock,
    ) -> Result<Proved, Unknown> {
        let before = Instant::now();
        let verified = clock.check(|| replay(statement, &proof, &lemmas.names(statement)))?;
        let finishing = CHECKS_TO_FINISH * before.elapsed();
        // Shortening returns its best proof at the soft limit, and is abandoned at the hard one.
        let soft = clock.limits(|timeout, _| {
            (timeout - timeout / 20).saturating_sub(clock.started.elapsed() + 2 * finishing)
        });
        let hard = clock.limits(|_, left| left.saturating_sub(finishing));
        let shortened = || {
            let short = match self.options.shorten {
                _ if soft.reached().is_some() => None,
                true => shorten::shorten(&verified, &lemmas.names(statement), &soft),
                false => shorten::tidy(&verified, &soft),
            };
            Proved::check(statement, &short?, lemmas).ok()
        };
        let short = hard.enforce(shortened).ok().flatten();
        let found =
            || Proved::new(&verified, lemmas).map_err(|why| Unknown::rejected(why.to_string()));
        short.map_or_else(found, Ok)
    }
}

/// The limits on checking and shortening, which follow the search for one theorem.
struct Clock<'a> {
    started: Instant,
    timeout: Option<Duration>,
    memory: Option<usize>,
    cancel: &'a AtomicBool,
}

impl Clock<'_> {
    /// Limits whose duration `time` computes from the timeout and the time left, overtime included.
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

/// Turns a panic into an unknown verdict, so that a bug costs one theorem and not the whole run.
pub fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, Unknown> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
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
        search::Outcome::Proof(proof) => {
            check_proof(proof).map(|proved| Outcome::Proved(Box::new(proved)))
        }
        search::Outcome::Counterexample(model) => (clock
            .check(|| Refutation::new(statement, model)))
        .map(|refutation| Outcome::Refuted(Box::new(refutation))),
        search::Outcome::Unknown { reason, proved, open, is_independent } => {
            Err(Unknown { proved, open, is_independent, ..Unknown::new(reason) })
        }
    };
    outcome.unwrap_or_else(Outcome::Unknown)
}
