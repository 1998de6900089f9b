//! The report on one answer to a question, or on the lack of any.

use kernel::statement::{Formula, QuestionKind, Statement, Term};

use super::page::{Block, paragraph};
use super::style::painted;
use super::{Account, Detail, Outcome, Style, Unknown, Verdict, Witness, text, verdict};
use crate::print::{Math, Show};
use crate::statement::Question;
use crate::stop::Reason;
use crate::syntax::printable;

/// The data that a report on a question has in addition to that of a report on a theorem.
#[derive(Clone, Debug)]
pub struct Reply {
    /// The question, printed back.
    pub question: String,
    /// The statement that the answer is right or, if there is no answer, the question's own statement.
    pub statement: Statement,
    /// The terms of the answer, which are empty if there is none.
    pub terms: Vec<Term>,
    /// The answer as a formula.
    pub answer: Option<String>,
    shown: Option<Math>,
    /// For `find`, the value of each unknown.
    pub witnesses: Vec<Witness>,
    /// How many answers to the question come before this one.
    pub position: usize,
    /// The most factors in a product that the search looked at.
    pub reach: usize,
}

impl Reply {
    pub fn none(question: &Question, reach: usize) -> Self {
        Self {
            question: question.text.clone(),
            statement: question.statement.clone(),
            terms: Vec::new(),
            answer: None,
            shown: None,
            witnesses: Vec::new(),
            position: 0,
            reach,
        }
    }

    pub fn new(question: &Question, claim: Statement, terms: Vec<Term>, position: usize) -> Self {
        let mut witnesses = Vec::new();
        let mut answer = claim.show_formula(&claim.conclusion);
        if let (QuestionKind::Find, Formula::Exists(binder, _)) =
            (&question.kind, &question.statement.conclusion)
        {
            let values = (binder.variables.iter().zip(&terms))
                .map(|(&id, term)| (&claim.variable(id).name, claim.show_term(term)));
            witnesses.extend(values.clone().map(|(variable, term)| Witness {
                variable: variable.clone(),
                term: term.to_string(),
                claim: question.text.clone(),
            }));
            let equations = values.map(|(variable, term)| Math::name(variable).related("=", term));
            answer = equations.reduce(|all, next| all.related("and", next)).unwrap_or(answer);
        }
        Self {
            statement: claim,
            terms,
            answer: Some(answer.to_string()),
            shown: Some(answer),
            witnesses,
            position,
            ..Self::none(question, 0)
        }
    }

    /// How far a search without an answer went.
    fn extent(&self, unknown: &Unknown) -> String {
        let mut text = match unknown.reason {
            Reason::Time => "The time ran out",
            Reason::Work => "The search gave up",
            Reason::Memory => "The search reached its memory limit",
            Reason::Cancelled => "The search was interrupted",
            Reason::Exhausted => "The search has nothing left to try",
            Reason::Rejected => "The search gave no result that the checker accepts",
        }
        .to_owned();
        text.extend(unknown.fault.iter().map(|fault| format!(": {fault}")));
        if self.reach > 0 {
            text += &format!(". It looked at products of length up to {}", self.reach);
        }
        text + ". That does not show that there is no answer."
    }

    /// What is said of the question, and what of its answer. The proof is in neither.
    pub fn blocks(&self, account: &Account, detail: Detail) -> [Vec<Block>; 2] {
        let mut opening = Vec::new();
        if self.position == 0 && detail != Detail::Verdict {
            opening = super::theorem::existence(&self.statement);
        }
        let mut blocks = Vec::from_iter(self.shown.clone().map(|answer| Block::formulas([answer])));
        match &account.outcome {
            _ if detail == Detail::Verdict => {}
            Outcome::Proved(_) => {}
            Outcome::Refuted(found) => blocks.extend(super::counterexample::describe(found)),
            Outcome::Unknown(unknown) => blocks.push(paragraph![self.extent(unknown)]),
        }
        if self.position == 0 {
            blocks.extend(verdict::warnings(account));
        }
        [opening, blocks]
    }

    /// The word that stands for the verdict on a question.
    pub fn word(verdict: Verdict) -> &'static str {
        match verdict {
            Verdict::Proved => "answered",
            Verdict::Refuted => "no solution",
            Verdict::Unknown => "none found",
        }
    }

    /// The report as text. The first answer also states the question, and proofs need [`Detail::Full`].
    pub fn to_text(&self, file: &str, account: &Account, style: &Style) -> String {
        let word = painted(Self::word(account.verdict()), account.verdict(), style.colour);
        let headline = match self.position {
            0 => format!("{word}  {}  ({})\n", printable(&self.question), printable(file)),
            _ => String::new(),
        };
        let blocks = self.blocks(account, style.detail);
        let mut lines = blocks.map(|part| text::lines(&part, style.width)).concat();
        if let (Outcome::Proved(proved), Detail::Full) = (&account.outcome, style.detail) {
            lines.extend(verdict::proof(proved, style));
            lines.extend(text::lines(verdict::facts(&proved.digest).as_slice(), style.width));
            lines.push(String::new());
        }
        headline + &lines.iter().map(|line| printable(line) + "\n").collect::<String>()
    }
}

/// The values of a question's unknowns or, for a theorem, the witnesses in its proof.
pub fn witnesses_of<'a>(account: &'a Account, reply: Option<&'a Reply>) -> &'a [Witness] {
    let taken = || account.proved().map_or(&[][..], |proved| &proved.digest.witnesses);
    reply.map_or_else(taken, |reply| &reply.witnesses)
}
