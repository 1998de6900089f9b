//! Answers a question: the search proposes terms, and each is proved like a theorem.

use std::time::Instant;

use super::Options;
use super::judge::{Judge, reason_of};
use crate::certificate::answer::claim;
use crate::report::{Account, Outcome, Reason, Reply, Unknown, Verdict};
use crate::search;
use crate::statement::{Question, QuestionKind};

/// A proposal is proved at once, unless it solves only the equations of a larger formula.
const WORK_PER_ANSWER: u64 = 3_000_000;

impl Judge<'_> {
    /// One account for each answer, or a single one that says why there is none.
    pub fn answer(&self, question: &Question, lemmas: &[String]) -> Vec<(Reply, Account)> {
        let started = Instant::now();
        let left = || {
            self.options
                .timeout
                .map(|all| all.saturating_sub(started.elapsed()))
        };
        let settle = |statement: &_, work: u64| {
            let work = Some(self.options.work.map_or(work, |all| all.min(work)));
            let options = &Options {
                timeout: left(),
                work,
                ..self.options.clone()
            };
            Judge { options, ..*self }.settle(statement, lemmas)
        };
        let propose = |work: Option<u64>| {
            let mut settings = self.options.settings();
            // A part of the time is kept for the proofs.
            settings.timeout = left().map(|left| left - left / 5);
            settings.work = work.into_iter().chain(settings.work).min();
            search::propose(
                question,
                lemmas,
                self.options.answers.max(1),
                &settings,
                self.cancel,
            )
        };
        let mut proposed = propose(Some(WORK_PER_ANSWER));
        if proposed.answers.is_empty() {
            if question.kind == QuestionKind::Find {
                let account = settle(&question.statement, 10 * WORK_PER_ANSWER);
                if account.verdict() == Verdict::Refuted {
                    return vec![(Reply::none(question, proposed.reach), account)];
                }
            }
            proposed = propose(None);
        }
        let mut replies = Vec::new();
        for terms in proposed.answers {
            let Some(statement) = claim(question, &terms) else {
                continue;
            };
            let mut account = settle(&statement, 10 * WORK_PER_ANSWER);
            if account.verdict() == Verdict::Proved {
                account.elapsed = started.elapsed();
                replies.push((
                    Reply::new(question, statement, terms, replies.len()),
                    account,
                ));
            }
        }
        if replies.is_empty() {
            let reason = proposed.reason.map_or(Reason::Exhausted, reason_of);
            let unknown = Unknown {
                reason,
                fault: None,
                proved: Vec::new(),
                open: Vec::new(),
            };
            let account = Account {
                outcome: Outcome::Unknown(unknown),
                elapsed: started.elapsed(),
                warnings: Vec::new(),
                necessities: None,
            };
            replies.push((Reply::none(question, proposed.reach), account));
        }
        replies
    }
}
