//! The report on one answer to a question, or on the lack of any.

use super::page::{Block, math};
use super::{Account, Detail, Outcome, Style, Unknown, Verdict, Witness, text, verdict};
use crate::statement::{Formula, Question, QuestionKind, Statement, Term};
use crate::stop::Reason;
use crate::syntax::printable;

/// What a report on a question has besides what one on a theorem has.
#[derive(Clone, Debug)]
pub struct Reply {
    /// The question, printed back.
    pub question: String,
    /// The claim that the answer is right, or without one, the question's own statement.
    pub statement: Statement,
    /// Empty if there is no answer.
    pub terms: Vec<Term>,
    /// The answer as a formula.
    pub answer: Option<String>,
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
            witnesses.extend(
                binder
                    .variables
                    .iter()
                    .zip(&terms)
                    .map(|(&id, term)| Witness {
                        variable: claim.variable(id).name.clone(),
                        term: claim.show_term(term),
                        claim: question.text.clone(),
                    }),
            );
            let values = witnesses
                .iter()
                .map(|one| format!("{} = {}", one.variable, one.term));
            answer = values.collect::<Vec<_>>().join(" and ");
        }
        Self {
            statement: claim,
            terms,
            answer: Some(answer),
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

    /// The first answer also states the question. Proofs are shown only in full detail.
    pub fn to_text(&self, file: &str, account: &Account, style: &Style) -> String {
        let paint = console::Style::new().force_styling(style.colour).bold();
        let word = match account.verdict() {
            Verdict::Proved => paint.green().apply_to("answered"),
            Verdict::Refuted => paint.red().apply_to("no solution"),
            Verdict::Unknown => paint.yellow().apply_to("none found"),
        };
        let mut blocks: Vec<Block> = self
            .answer
            .iter()
            .map(|answer| Block::Formulas(vec![(None, answer.clone())]))
            .collect();
        let (mut headline, mut lines) = (String::new(), Vec::new());
        if self.position == 0 {
            headline = format!(
                "{word}  {}  ({})\n",
                printable(&self.question),
                printable(file)
            );
            let assumed = super::theorem::assumed(&self.statement);
            if !assumed.is_empty() && style.detail != Detail::Verdict {
                let assumed: Vec<_> = assumed.iter().map(math).collect();
                let note = Block::Paragraph(format!("Assumed to exist: {}", assumed.join(", ")));
                lines = text::lines(&[note], style.width);
            }
        }
        match &account.outcome {
            _ if style.detail == Detail::Verdict => {}
            Outcome::Proved(_) => {}
            Outcome::Refuted(found) => {
                blocks.extend(super::counterexample::describe(&self.statement, &found.1))
            }
            Outcome::Unknown(unknown) => blocks.push(Block::Paragraph(self.extent(unknown))),
        }
        if self.position == 0 {
            blocks.extend(verdict::warnings(account));
        }
        lines.extend(text::lines(&blocks, style.width));
        if let (Outcome::Proved(proved), Detail::Full) = (&account.outcome, style.detail) {
            lines.extend(verdict::proof(&self.statement, proved, style));
            lines.push(String::new());
        }
        headline
            + &lines
                .iter()
                .map(|line| printable(line) + "\n")
                .collect::<String>()
    }
}

/// The values of a question's unknowns, or else those that the proof takes.
pub fn witnesses_of<'a>(account: &'a Account, reply: Option<&'a Reply>) -> &'a [Witness] {
    let taken = || {
        account
            .proved()
            .map_or(&[][..], |proved| &proved.digest.witnesses)
    };
    reply.map_or_else(taken, |reply| &reply.witnesses)
}
