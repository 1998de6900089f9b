//! Goes through the theorems of a source, and remembers which lemmas are proved.

use std::sync::atomic::AtomicBool;

use itertools::Itertools;
use kernel::Lemmas;

use super::judge::Judge;
use super::{Options, Report, Source};
use crate::stop::UNCANCELLED;

/// How far the search for one theorem is.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The name of the theorem.
    pub theorem: &'a str,
    /// The hypothesis that is dropped in this search, under [`Options::minimise`].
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
    pending: std::vec::IntoIter<Item>,
    /// The reports on the last question that have not been returned yet.
    ready: std::vec::IntoIter<Report>,
    proved_lemmas: Lemmas,
}

/// A position among the statements or among the questions.
#[derive(Clone, Copy, Debug)]
enum Item {
    Statement(usize),
    Question(usize),
}

impl<'a> Run<'a> {
    pub(super) fn new(source: Source, options: Options) -> Self {
        let (statements, questions) = (source.statements(), &source.document.questions);
        let theorems =
            statements.iter().enumerate().map(|(at, one)| (at + 1, Item::Statement(at), one));
        let asked = questions.iter().enumerate();
        let asked = asked.map(|(at, one)| (one.position, Item::Question(at), &one.statement));
        let mut items: Vec<_> = theorems.merge_by(asked, |a, b| a.0 <= b.0).collect();
        if let Some(name) = &options.only {
            let wanted = items.iter().position(|item| item.2.name == *name);
            items.truncate(wanted.map_or(0, |wanted| wanted + 1));
            items.retain(|item| item.2.is_lemma || item.2.name == *name);
        }
        let pending: Vec<Item> = items.into_iter().map(|item| item.1).collect();
        Self {
            source,
            options,
            cancel: &UNCANCELLED,
            observe: &|_| {},
            pending: pending.into_iter(),
            ready: Vec::new().into_iter(),
            proved_lemmas: Lemmas::default(),
        }
    }

    /// While `flag` is set, each theorem ends at once, as unknown unless it is already settled.
    pub fn cancel_on(self, flag: &'a AtomicBool) -> Self {
        Self { cancel: flag, ..self }
    }

    /// Calls `observer` now and then during a search, from any of its threads.
    pub fn observe(self, observer: &'a (dyn Fn(Progress) + Sync)) -> Self {
        Self { observe: observer, ..self }
    }
}

impl Iterator for Run<'_> {
    type Item = Report;

    fn next(&mut self) -> Option<Report> {
        if let Some(report) = self.ready.next() {
            return Some(report);
        }
        let judge = Judge { options: &self.options, cancel: self.cancel, observe: self.observe };
        let position = match self.pending.next()? {
            Item::Statement(position) => position,
            Item::Question(position) => {
                let replies =
                    judge.answer(&self.source.document.questions[position], &self.proved_lemmas);
                let report =
                    |(reply, account)| Report::on_question(self.source.clone(), reply, account);
                self.ready = replies.into_iter().map(report).collect_vec().into_iter();
                return self.ready.next();
            }
        };
        let statement = &self.source.statements()[position];
        let mut account =
            judge.theorem(statement, &self.source.document.remarks[position], &self.proved_lemmas);
        let is_wanted = self.options.only.is_none() || self.pending.len() == 0;
        if let Some(proved) = account.proved().filter(|_| self.options.minimise && is_wanted) {
            account.necessities = Some(judge.minimise(statement, proved));
        }
        if let Some(proved) = account.proved() {
            self.proved_lemmas.add(&proved.theorem);
        }
        Some(Report::new(self.source.clone(), position, account))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.pending.len() + self.ready.len(), None)
    }
}

impl std::fmt::Debug for Run<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        (out.debug_struct("Run").field("pending", &self.pending)).finish_non_exhaustive()
    }
}
