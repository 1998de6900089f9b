//! Goes through the theorems of a source, and remembers which lemmas are proved.

use std::sync::atomic::AtomicBool;

use super::judge::Judge;
use super::{Options, Report, Source};
use crate::Verdict;

/// How far the search for one theorem is.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The name of the theorem.
    pub theorem: &'a str,
    /// The hypothesis that is being done without, under [`Options::minimise`].
    pub without: Option<&'a str>,
    /// The work done so far, in the units of [`Options::work`].
    pub work: u64,
    /// How many of the parts are proved.
    pub settled: usize,
    /// How many parts the theorem falls into, such as the implications of an equivalence.
    pub parts: usize,
}

/// An iterator over the reports on the theorems of a [`Source`].
///
/// ```
/// use std::sync::atomic::{AtomicBool, Ordering};
/// use opprove::{Options, Source};
///
/// let source = Source::read("t.op", "forall A. (A^†)^* = (A^*)^†")?;
/// let stop = AtomicBool::new(false);
/// let watch = |progress: opprove::Progress| {
///     stop.store(progress.work > 1_000_000_000, Ordering::Relaxed);
/// };
/// let run = source.prove(&Options::default()).cancel_on(&stop).observe(&watch);
/// assert_eq!(run.count(), 1);
/// # Ok::<(), opprove::ReadError>(())
/// ```
#[must_use = "nothing is searched until the reports are asked for"]
pub struct Run<'a> {
    source: Source,
    options: Options,
    cancel: &'a AtomicBool,
    observe: &'a (dyn Fn(Progress) + Sync),
    /// The positions of the statements that are still to do.
    pending: std::vec::IntoIter<usize>,
    proved_lemmas: Vec<String>,
}

impl<'a> Run<'a> {
    pub(super) fn new(source: Source, options: Options) -> Self {
        static NEVER: AtomicBool = AtomicBool::new(false);
        let statements = source.statements();
        let pending: Vec<usize> = match &options.only {
            None => (0..statements.len()).collect(),
            Some(name) => {
                let wanted = statements
                    .iter()
                    .position(|statement| statement.name == *name);
                let lemmas = (0..wanted.unwrap_or(0)).filter(|&at| statements[at].is_lemma);
                lemmas.chain(wanted).collect()
            }
        };
        Self {
            source,
            options,
            cancel: &NEVER,
            observe: &|_| {},
            pending: pending.into_iter(),
            proved_lemmas: Vec::new(),
        }
    }

    /// While `flag` is set, each theorem ends at once, as unknown unless it is already settled.
    pub fn cancel_on(self, flag: &'a AtomicBool) -> Self {
        Self {
            cancel: flag,
            ..self
        }
    }

    /// Calls `observer` now and then during a search, from any of its threads.
    pub fn observe(self, observer: &'a (dyn Fn(Progress) + Sync)) -> Self {
        Self {
            observe: observer,
            ..self
        }
    }
}

impl Iterator for Run<'_> {
    type Item = Report;

    fn next(&mut self) -> Option<Report> {
        let position = self.pending.next()?;
        let statement = &self.source.statements()[position];
        let judge = Judge {
            options: &self.options,
            cancel: self.cancel,
            observe: self.observe,
        };
        let mut account = judge.settle(statement, &self.proved_lemmas);
        let is_wanted = self.options.only.is_none() || self.pending.len() == 0;
        if let Some(proved) = account
            .proved()
            .filter(|_| self.options.minimise && is_wanted)
        {
            account.necessities = Some(judge.minimise(statement, &proved.proof));
        }
        if statement.is_lemma && account.verdict() == Verdict::Proved {
            self.proved_lemmas.push(statement.name.clone());
        }
        Some(Report::new(self.source.clone(), position, account))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.pending.size_hint()
    }
}

impl std::fmt::Debug for Run<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        (out.debug_struct("Run").field("pending", &self.pending)).finish_non_exhaustive()
    }
}
