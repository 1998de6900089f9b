//! Answers a question: the search proposes terms, and each is proved like a theorem.

use std::time::Instant;

use crate::stop::Reason;
use itertools::Itertools;

use super::Options;
use super::judge::{Judge, guarded};
use crate::certificate::answer::claim;
use crate::report::{Account, Digest, Outcome, Reply, Unknown, Verdict};
use crate::search::{self, Proposed};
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
            let wanted = self.options.answers.max(1);
            let proposed =
                guarded(|| search::propose(question, lemmas, wanted, &settings, self.cancel));
            proposed.unwrap_or_else(|fault| Proposed {
                reason: Some(fault.reason),
                ..Proposed::default()
            })
        };
        let mut proposed = propose(Some(WORK_PER_ANSWER));
        let mut warnings = Vec::new();
        if proposed.answers.is_empty() {
            if question.kind == QuestionKind::Find {
                let account = settle(&question.statement, 10 * WORK_PER_ANSWER);
                if account.verdict() == Verdict::Refuted {
                    return vec![(Reply::none(question, proposed.reach), account)];
                }
                warnings.extend(account.proved().map(|proved| existence(&proved.digest)));
            }
            // What exists only by an assumption is not worth the whole time.
            proposed = propose((!warnings.is_empty()).then_some(10 * WORK_PER_ANSWER));
        }
        let mut replies = Vec::new();
        let mut unknown = Unknown::new(proposed.reason.unwrap_or(Reason::Exhausted));
        for terms in proposed.answers {
            let Some(statement) = claim(question, &terms) else {
                continue;
            };
            let mut account = settle(&statement, 10 * WORK_PER_ANSWER);
            match &account.outcome {
                Outcome::Proved(_) => {
                    account.elapsed = started.elapsed();
                    replies.push((
                        Reply::new(question, statement, terms, replies.len()),
                        account,
                    ));
                }
                Outcome::Unknown(why) => {
                    (unknown.reason, unknown.fault) = (why.reason, why.fault.clone())
                }
                Outcome::Refuted(_) => {}
            }
        }
        if replies.is_empty() {
            let account = Account {
                outcome: Outcome::Unknown(unknown),
                elapsed: started.elapsed(),
                warnings,
                necessities: None,
            };
            replies.push((Reply::none(question, proposed.reach), account));
        }
        replies
    }
}

/// What to say if a solution is proved to exist, but is not an answer.
fn existence(digest: &Digest) -> String {
    let values = digest
        .witnesses
        .iter()
        .map(|one| format!("`{} = {}`", one.variable, one.term));
    let conditions = digest
        .introduced
        .iter()
        .filter_map(|new| new.such_that.as_ref())
        .unique();
    let mut text = "a solution exists".to_owned();
    if !digest.witnesses.is_empty() {
        text += &format!(": the proof takes {}", values.format(", "));
    }
    let conditions = conditions
        .map(|condition| format!("`{condition}`"))
        .join(" and ");
    if !conditions.is_empty() {
        text += &format!(", where {conditions}");
    }
    text + ", but an answer may mention only `given` operators and inverses that the file writes."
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
        let options = Options {
            timeout: None,
            work: Some(3_000_000),
            ..Options::default()
        };
        let reports: Vec<Report> = source.prove(&options).collect();
        let mut certificate = Certificate::default();
        reports.iter().for_each(|report| certificate.add(report));
        let checks = source.check(&certificate.to_string().parse().unwrap());
        assert!(
            !checks
                .iter()
                .any(|check| matches!(check.validity, Validity::Invalid(_))),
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
        check(
            "given x, y; assume x y x = x y and y x^2 y = y;",
            "simplify y^2",
            "y^2 = y",
        );
        check(
            "given x, y: R;",
            "simplify (x + y)^3",
            "(x + y)^3 = (x + y)^3",
        );
        check(
            "use hilbert; given A; assume A^* A = 0;",
            "simplify A",
            "A = 0",
        );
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
        check(
            &format!("with identities; {PAIRS}"),
            "find X. c X = 0",
            "X = I - b a",
        );
        check(
            "given A, G; assume A G A = A;",
            "find X. A X A = A and X A X = X",
            "X = G A G",
        );
    }

    #[test]
    fn find_needs_no_equation_that_can_be_solved() {
        check(
            "function f(R): R; given a: R;",
            "find X: R. f(X) = f(a)",
            "X = a",
        );
        check("given a: R; assume a != 0;", "find X: R. X != 0", "X = a");
    }

    #[test]
    fn a_solution_that_cannot_be_written_is_mentioned() {
        let (_, reports, _) = ask("given A; assume has_pinv(A); find X. A X A = A;");
        assert_eq!(reports[0].verdict(), Verdict::Unknown);
        assert!(reports[0].warnings()[0].starts_with("a solution exists: the proof takes `X = "));
    }

    #[test]
    fn eliminate_gives_what_follows_about_the_rest() {
        check(
            "given A, B, C, Y; assume Y = A B and Y C = 0;",
            "eliminate Y",
            "A B C = 0",
        );
    }

    #[test]
    fn there_is_none_only_with_a_counterexample() {
        let verdict = |text| ask(text).1.iter().map(Report::verdict).collect::<Vec<_>>();
        assert_eq!(verdict("given A; find X. A X = I;"), [Verdict::Refuted]);
        assert_eq!(
            verdict("given A; find X. X = A^† using A, A^*;"),
            [Verdict::Unknown]
        );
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
            assert!(
                matches!(checks[0].validity, Validity::Invalid(_)),
                "{damaged}"
            );
        }
    }
}
