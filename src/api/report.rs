//! The result for one theorem, as callers see it.

use std::time::Duration;

use kernel::statement::Statement;

use super::Source;
use crate::report::{self, Account, Introduced, Necessity, Reply, Style, Verdict, View, Witness};
use crate::stop::Reason;

/// The verdict on one theorem or lemma, with its evidence.
///
/// A question gets one report for each answer, with the verdict proved. If no answer is found, it gets
/// a single report: refuted if no answer exists, and unknown otherwise.
#[derive(Clone, Debug)]
pub struct Report {
    source: Source,
    position: usize,
    pub(super) account: Account,
    pub(super) reply: Option<Box<Reply>>,
}

impl Report {
    pub(super) fn new(source: Source, position: usize, account: Account) -> Self {
        Self { source, position, account, reply: None }
    }

    pub(super) fn on_question(source: Source, reply: Reply, account: Account) -> Self {
        Self { reply: Some(Box::new(reply)), ..Self::new(source, 0, account) }
    }

    pub(super) fn statement(&self) -> &Statement {
        match &self.reply {
            Some(reply) => &reply.statement,
            None => &self.source.statements()[self.position],
        }
    }

    /// The name of the theorem.
    pub fn theorem(&self) -> &str {
        &self.statement().name
    }

    /// The question in `.op` syntax, if this report replies to one.
    pub fn question(&self) -> Option<&str> {
        self.reply.as_ref().map(|reply| &*reply.question)
    }

    /// The answer to a question, as a formula in `.op` syntax.
    pub fn answer(&self) -> Option<&str> {
        self.reply.as_ref()?.answer.as_deref()
    }

    /// The verdict. Proved and refuted both mean that the checker has accepted the evidence.
    pub fn verdict(&self) -> Verdict {
        self.account.verdict()
    }

    /// Why the verdict is unknown, if it is.
    pub fn reason(&self) -> Option<Reason> {
        self.account.unknown().map(|unknown| unknown.reason)
    }

    /// The time taken to search, shorten and check.
    pub fn elapsed(&self) -> Duration {
        self.account.elapsed
    }

    /// The values that the proof chooses for the theorem's existential variables. A proof by cases may
    /// choose several for one variable.
    pub fn witnesses(&self) -> &[Witness] {
        report::witnesses_of(&self.account, self.reply.as_deref())
    }

    /// The operators in the witnesses that are not the theorem's own, each after those it depends on.
    pub fn introduced(&self) -> &[Introduced] {
        (self.account.proved()).map_or(&[], |proved| &proved.digest.introduced)
    }

    /// The hypotheses that the proof does not use, each by its name or in `.op` syntax.
    pub fn unused(&self) -> &[String] {
        (self.account.proved()).map_or(&[], |proved| &proved.digest.unused)
    }

    /// The names of the built-in facts that the proof cites, such as `field`.
    pub fn facts(&self) -> &[String] {
        (self.account.proved()).map_or(&[], |proved| &proved.digest.facts)
    }

    /// Which hypotheses are needed. Empty without [`Options::minimise`](crate::Options::minimise).
    pub fn necessities(&self) -> &[Necessity] {
        self.account.necessities.as_deref().unwrap_or_default()
    }

    /// Warnings and hints as sentences, such as that the hypotheses contradict each other.
    pub fn warnings(&self) -> &[String] {
        &self.account.notes.sentences
    }

    /// Whether one of the warnings says that the file may not have been read as it was meant.
    pub(crate) fn may_be_misread(&self) -> bool {
        self.account.notes.misreadings > 0
    }

    /// The report for a person, ending in a line break.
    pub fn to_text(&self, style: &Style) -> String {
        match &self.reply {
            Some(reply) => reply.to_text(self.source.name(), &self.account, style),
            None => report::to_text(self.source.name(), self.statement(), &self.account, style),
        }
    }

    /// The report as a fragment of a web page. Each formula is LaTeX between `\(` and `\)`, in an
    /// element of the class `math`, for KaTeX or MathJax to typeset. A long proof is only outlined.
    pub fn to_html(&self) -> String {
        report::to_html(self.statement(), &self.account, self.reply.as_deref())
    }

    /// The report as one line of JSON, without a line break: what `prove --json` prints.
    pub fn to_json(&self) -> String {
        report::to_json(self.source.name(), self.statement(), &self.account, self.reply.as_deref())
    }
}

/// A LaTeX document with each theorem and its whole proof or its counterexample.
pub fn to_latex(reports: &[Report], view: View) -> String {
    report::to_latex(
        reports
            .iter()
            .filter(|report| report.reply.is_none() || report.verdict() != Verdict::Unknown)
            .map(|report| (report.statement(), &report.account)),
        view,
    )
}
