//! Answers a question: the search proposes terms, and each is proved like a theorem.

use std::time::Duration;

use itertools::Itertools;
use kernel::Lemmas;
use kernel::file::answer::claim;
use kernel::statement::{QuestionKind, Renaming, Statement, Substitution, Term, VariableId};
use web_time::Instant;

use super::hints::Hints;
use super::judge::{Judge, guarded};
use super::{Options, entries, multiples};
use crate::print::Show;
use crate::report::{Account, Digest, Note, Notes, Outcome, Reply, Unknown, Verdict};
use crate::search::{self, Proposed};
use crate::statement::{Guess, Question};
use crate::stop::Reason;

/// The work for a brief search for answers. Proving a proposed answer may take ten times as much.
const WORK_PER_ANSWER: u64 = 3_000_000;

impl Judge<'_> {
    /// One account for each answer, or a single one that says why there is none.
    pub fn answer(&self, question: &Question, lemmas: &Lemmas) -> Vec<(Reply, Account)> {
        let inquiry = Inquiry { judge: self, lemmas, started: Instant::now() };
        let mut notes = Notes::new(&question.remarks);
        let subject = (&question.statement, &question.remarks);
        let collapse =
            guarded(|| Hints::on_question(self, subject, &lemmas.names(&question.statement)));
        collapse.into_iter().flatten().for_each(|note| notes.push(note));
        let mut replies = inquiry.replies(question, &mut notes);
        if let (QuestionKind::Simplify(asked), [(reply, _)]) = (&question.kind, &replies[..])
            && reply.terms.first() == Some(asked)
            && !matches!(asked, Term::Variable(_) | Term::Zero(_) | Term::Identity(_))
        {
            let hint =
                "nothing shorter was found. `expand` in place of `simplify` gives the normal form.";
            notes.push(Note::Hint(hint.to_owned()));
            inquiry.with_scalars(question).into_iter().for_each(|hint| notes.push(hint));
        }
        for (_, account) in &mut replies {
            account.notes = notes.clone();
        }
        replies
    }
}

/// The searches for one question, which share its time.
struct Inquiry<'a> {
    judge: &'a Judge<'a>,
    lemmas: &'a Lemmas,
    started: Instant,
}

impl Inquiry<'_> {
    fn time_left(&self) -> Option<Duration> {
        (self.judge.options.timeout).map(|all| all.saturating_sub(self.started.elapsed()))
    }

    fn settle(&self, statement: &Statement) -> Account {
        let (own, work) = (self.judge.options, 10 * WORK_PER_ANSWER);
        let options = &Options {
            timeout: self.time_left(),
            work: Some(own.work.map_or(work, |all| all.min(work))),
            ..own.clone()
        };
        let mut account = Judge { options, ..*self.judge }.settle(statement, self.lemmas);
        account.elapsed = self.started.elapsed();
        account
    }

    fn propose(&self, question: &Question, work: Option<u64>) -> Proposed {
        let Judge { options, cancel, .. } = self.judge;
        let (lemmas, wanted) = (self.lemmas.names(&question.statement), options.answers.max(1));
        let ask = |question: &Question, parts: usize| {
            let mut settings = options.settings();
            // A part of the time is kept for the proofs, and after a brief search for what follows it.
            let share = |left: Duration| {
                if work == Some(WORK_PER_ANSWER) { left / 3 } else { left - left / 5 }
            };
            settings.timeout = self.time_left().map(|left| share(left) / parts as u32);
            settings.work = work.into_iter().chain(settings.work).min();
            let mut proposed = search::propose(question, &lemmas, wanted, &settings, cancel);
            if question.statement.has_unit() {
                proposed.answers.iter_mut().for_each(|answer| multiples::settle(question, answer));
            }
            proposed
        };
        let proposed = guarded(|| entries::propose(question, ask));
        proposed
            .unwrap_or_else(|fault| Proposed { reason: Some(fault.reason), ..Proposed::default() })
    }

    /// Returns the proposed answers that are proved. `unknown` records why one was undecided.
    fn proved(
        &self,
        question: &Question,
        answers: Vec<Vec<Term>>,
        unknown: &mut Unknown,
    ) -> Vec<(Reply, Account)> {
        let mut replies = Vec::new();
        for terms in answers {
            let Some(statement) = claim(&question.statement, &question.kind, &terms) else {
                continue;
            };
            let account = self.settle(&statement);
            match &account.outcome {
                Outcome::Proved(_) => {
                    replies.push((Reply::new(question, statement, terms, replies.len()), account));
                }
                Outcome::Unknown(why) => {
                    (unknown.reason, unknown.fault) = (why.reason, why.fault.clone())
                }
                Outcome::Refuted(_) => {}
            }
        }
        replies
    }

    fn replies(&self, question: &Question, notes: &mut Notes) -> Vec<(Reply, Account)> {
        // If only zero or nothing is found, try again with the inverses that are assumed to exist.
        let richer = question.with_known_inverses();
        let (mut asked, mut proposed) = (question, self.propose(question, Some(WORK_PER_ANSWER)));
        if let Some(richer) =
            richer.as_ref().filter(|_| proposed.answers.iter().all(|terms| is_zero(terms)))
        {
            let further = self.propose(richer, Some(WORK_PER_ANSWER));
            if proposed.answers.is_empty() || !further.answers.iter().all(|terms| is_zero(terms)) {
                (asked, proposed) = (richer, further);
            }
        }
        if proposed.answers.is_empty() {
            let existence =
                (question.kind == QuestionKind::Find).then(|| self.settle(&question.statement));
            if let Some(account) = existence.clone().filter(|one| one.verdict() == Verdict::Refuted)
            {
                self.if_invertible(question).into_iter().for_each(|hint| notes.push(hint));
                return vec![(Reply::none(question, proposed.reach), account)];
            }
            // A solution may exist with no term to name it, so once that is proved, the work is capped.
            let proof = existence.as_ref().and_then(Account::proved);
            let witnesses = proof.map(|proved| Vec::from_iter(taken(asked, &proved.digest)));
            let replies =
                self.proved(asked, witnesses.unwrap_or_default(), &mut Unknown::new(Reason::Work));
            if !replies.is_empty() {
                return replies;
            }
            proposed = self.propose(asked, proof.map(|_| 10 * WORK_PER_ANSWER));
            if let Some(proved) = proof.filter(|_| proposed.answers.is_empty()) {
                notes.push(Note::Hint(unwritten_solution(&proved.digest)));
            }
        }
        let mut unknown = Unknown::new(proposed.reason.unwrap_or(Reason::Exhausted));
        let mut replies = self.proved(asked, proposed.answers, &mut unknown);
        if replies.is_empty() {
            let account = Account {
                outcome: Outcome::Unknown(unknown),
                elapsed: self.started.elapsed(),
                notes: Notes::default(),
                necessities: None,
            };
            replies.push((Reply::none(question, proposed.reach), account));
        }
        replies
    }

    /// For a term that is not simplified: a hint that it is, if some of its names are scalars.
    fn with_scalars(&self, question: &Question) -> Option<Note> {
        let guess = Guess::all(&question.statement).into_iter().next()?;
        let mut others = guess.read(&question.remarks.text)?.questions.into_iter();
        let mut other = others.find(|other| other.statement.name == question.statement.name)?;
        other.statement.lemmas.clear();
        let mut answers = self.propose(&other, Some(WORK_PER_ANSWER / 10)).answers;
        answers.truncate(1);
        let (reply, _) = self.proved(&other, answers, &mut Unknown::new(Reason::Work)).pop()?;
        let (QuestionKind::Simplify(asked), [term]) = (&other.kind, &reply.terms[..]) else {
            return None;
        };
        let shown = other.statement.show_term(term);
        (term != asked).then(|| Note::Hint(format!("{}: then it is `{shown}`.", guess.advice())))
    }

    /// For a `find` with no general solution: a hint that solves it if a coefficient is invertible.
    fn if_invertible(&self, question: &Question) -> Option<Note> {
        question.with_invertible_coefficient().find_map(|(coefficient, richer)| {
            let mut answers = self.propose(&richer, Some(WORK_PER_ANSWER / 10)).answers;
            answers.truncate(1);
            let (reply, _) = self.proved(&richer, answers, &mut Unknown::new(Reason::Work)).pop()?;
            let statement = &richer.statement;
            let inverse = Term::Variable(*statement.parameters.variables.last()?);
            let is_used = |&&id: &&VariableId| reply.terms.iter().any(|term| term.mentions(id));
            let used = statement.parameters.variables.iter().rev().filter(is_used);
            Some(Note::Hint(format!(
                "if `{}` exists, `{}` is a solution: put `assume invertible({});` above the question, or end it with `using {}`.",
                statement.show_term(&inverse),
                reply.answer.as_ref()?,
                statement.show_term(&coefficient),
                used.map(|&id| statement.show_term(&Term::Variable(id))).format(", "),
            )))
        })
    }
}

/// The values that a proof of a `find` takes for the unknowns, if they keep to the terms after `using`.
fn taken(question: &Question, digest: &Digest) -> Option<Vec<Term>> {
    fn keeps_to(allowed: &[Term], term: &Term) -> bool {
        allowed.contains(term)
            || !matches!(term, Term::Variable(_) | Term::Image(..) | Term::Apply(..))
                && term.parts().iter().all(|part| keeps_to(allowed, part))
    }
    // An inverse that the proof chooses may be one that the question has as a parameter.
    let parameters = &question.statement.parameters.variables;
    let known = digest.inverses.iter().filter_map(|(chosen, call)| {
        let is_it =
            |&&id: &&VariableId| question.statement.variable(id).call.as_ref() == Some(call);
        Some((*chosen, Term::Variable(*parameters.iter().find(is_it)?)))
    });
    let values = &known.collect_vec();
    let value = |id: &VariableId| {
        let (_, term) = digest.terms.iter().find(|(own, _)| own == id)?;
        let term = Substitution { objects: &[], values }.term(term);
        question.using.as_ref().is_none_or(|allowed| keeps_to(allowed, &term)).then_some(term)
    };
    question.statement.conclusion.binder()?.variables.iter().map(value).collect()
}

fn is_zero(terms: &[Term]) -> bool {
    terms.iter().all(|term| matches!(term, Term::Zero(_)))
}

/// The hint for a solution that is proved to exist, but for which no term was found.
fn unwritten_solution(digest: &Digest) -> String {
    let values = digest.witnesses.iter().map(|one| format!("`{} = {}`", one.variable, one.term));
    let conditions = digest.introduced.iter().filter_map(|new| new.such_that.as_ref()).unique();
    let mut text = "a solution exists".to_owned();
    if !digest.witnesses.is_empty() {
        text += &format!(": the proof takes {}", values.format(", "));
    }
    let conditions = conditions.map(|condition| format!("`{condition}`")).join(" and ");
    if !conditions.is_empty() {
        text += &format!(", where {conditions}");
    }
    text + ", but an answer may mention only `given` operators and inverses that the file writes or assumes."
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use crate::{Certificate, Options, Report, Source, Validity, Verdict};

    const PAIRS: &str = "given a, b, c, d;
        assume a b a = a and b a b = b and c d c = c and d c d = d and a b = c d and b a = d c;";

    /// The reports, and their certificate, which must be valid.
    fn ask(text: &str) -> (Source, Vec<Report>, Certificate) {
        let source = Source::read("q.op", text).unwrap();
        let options = Options { timeout: None, work: Some(3_000_000), ..Options::default() };
        let reports: Vec<Report> = source.prove(&options).collect();
        let mut certificate = Certificate::default();
        reports.iter().for_each(|report| certificate.add(report));
        let checks = source.check(&certificate.to_string().parse().unwrap());
        assert!(
            !checks.iter().any(|check| matches!(check.validity, Validity::Invalid(_))),
            "{checks:?}"
        );
        (source, reports, certificate)
    }

    /// Every answer must also be valid `.op`, to be pasted back.
    #[track_caller]
    fn check(givens: &str, question: &str, expected: &str) {
        let (_, reports, _) = ask(&format!("{givens} {question};"));
        let answers: Vec<&str> = reports.iter().filter_map(Report::answer).collect();
        assert!(answers.contains(&expected), "{answers:?}");
        for answer in answers {
            assert!(
                Source::read("a.op", &format!("{givens} forall X. {answer}")).is_ok(),
                "{answer}"
            );
        }
    }

    #[test]
    fn simplify_gives_the_simplest_equal_term() {
        check("given x, y; assume x y x = x y and y x^2 y = y;", "simplify y^2", "y^2 = y");
        check("given x, y: R;", "simplify (x + y)^3", "(x + y)^3 = (x + y)^3");
        check("use hilbert; given A; assume A^* A = 0;", "simplify A", "A = 0");
        check(
            "function f(R): R; given a, b: R; assume a = b;",
            "simplify f(a) - f(b)",
            "f(a) - f(b) = 0",
        );
    }

    #[test]
    fn using_keeps_to_the_given_terms() {
        check(PAIRS, "simplify a b using c, d", "a b = c d");
        check(
            "given x, y: R; assume x y = 0 and y x = 0;",
            "simplify x^2 + y^2 using x + y",
            "x^2 + y^2 = (x + y)^2",
        );
        check(PAIRS, "find X. a = X a using c, d", "X = c d");
    }

    #[test]
    fn find_gives_solutions() {
        check("given A;", "find X. A^† = A^* X", "X = A^†^* A^†");
        check(PAIRS, "find X. a b = X b", "X = a");
        check(&format!("with identities; {PAIRS}"), "find X. c X = 0", "X = I - b a");
        check("given A, G; assume A G A = A;", "find X. A X A = A and X A X = X", "X = G A G");
    }

    #[test]
    fn find_needs_no_equation_that_can_be_solved() {
        check("function f(R): R; given a: R;", "find X: R. f(X) = f(a)", "X = a");
        check("given a: R; assume a != 0;", "find X: R. X != 0", "X = a");
    }

    #[test]
    fn a_solution_that_cannot_be_written_is_mentioned() {
        let (_, reports, _) = ask("given A, B; assume range_le(B, A); find X. A X = B;");
        assert_eq!(reports[0].verdict(), Verdict::Unknown);
        assert!(reports[0].warnings()[0].starts_with("a solution exists: the proof takes `X = "));
    }

    #[test]
    fn eliminate_gives_what_follows_about_the_rest() {
        check("given A, B, C, Y; assume Y = A B and Y C = 0;", "eliminate Y", "A B C = 0");
    }

    #[test]
    fn there_is_none_only_with_a_counterexample() {
        let verdict = |text| ask(text).1.iter().map(Report::verdict).collect::<Vec<_>>();
        assert_eq!(verdict("given A; find X. A X = I;"), [Verdict::Refuted]);
        assert_eq!(verdict("given A; find X. X = A^† using A, A^*;"), [Verdict::Unknown]);
    }

    #[test]
    fn a_proposal_that_fails_the_rest_of_the_formula_is_not_shown() {
        let (_, reports, _) = ask("given A: R; find X. A X = A A and X != A;");
        assert!(reports.iter().all(|report| report.answer().is_none()));
    }

    #[test]
    fn a_damaged_answer_is_rejected() {
        let (source, _, certificate) =
            ask("given A: U -> V, B: V -> U; assume A B A = A; find X: U. A X = A;");
        let saved: Value = serde_json::from_str(&certificate.to_string()).unwrap();
        let answers = [
            json!([]),
            json!([["variable", 0]]),
            json!([["variable", 2]]),
            json!([["identity", 0]]),
            json!([["zero", [0, 0]]]),
            json!([["product", ["variable", 0], ["variable", 0]]]),
            json!([["product", ["adjoint", ["variable", 0]], ["variable", 0]]]),
            json!(null),
        ];
        for answer in answers {
            let mut damaged = saved.clone();
            damaged["theorems"][0]["answer"] = answer;
            let checks = source.check(&damaged.to_string().parse().unwrap());
            assert!(matches!(checks[0].validity, Validity::Invalid(_)), "{damaged}");
        }
    }
}
