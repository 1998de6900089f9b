//! One line of JSON for a theorem. `docs/commands.md` lists the fields, which stay for ever.

use kernel::statement::Statement;
use serde::Serialize;
use serde_json::Value;

use super::page::Piece;
use super::{
    Account, Introduced, Need, Outcome, Reply, Verdict, Witness, counterexample, theorem,
    witnesses_of,
};
use crate::print::Math;
use crate::stop::Reason;

#[derive(Serialize)]
struct Line<'a> {
    file: &'a str,
    theorem: &'a str,
    kind: &'static str,
    #[serde(flatten)]
    question: Option<Asked<'a>>,
    verdict: Verdict,
    seconds: f64,
    witnesses: &'a [Witness],
    introduced: &'a [Introduced],
    certificate_terms: usize,
    longest_identity: Option<usize>,
    assumed: Vec<String>,
    nonzero: Vec<String>,
    facts: &'a [String],
    unused: &'a [String],
    implicit: &'a [String],
    warnings: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    counterexample: Option<Value>,
    #[serde(flatten)]
    unknown: Option<Unsettled>,
    #[serde(skip_serializing_if = "Option::is_none")]
    hypotheses: Option<Vec<Hypothesis<'a>>>,
}

#[derive(Serialize)]
struct Asked<'a> {
    question: &'a str,
    answer: Option<&'a str>,
}

#[derive(Serialize)]
struct Unsettled {
    reason: Reason,
    proved_parts: Vec<String>,
    open_parts: Vec<String>,
}

#[derive(Serialize)]
struct Hypothesis<'a> {
    hypothesis: &'a str,
    inside: Option<&'a str>,
    member: Option<usize>,
    need: Need,
    dropped: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    counterexample: Option<Value>,
}

pub fn to_json(
    file: &str,
    statement: &Statement,
    account: &Account,
    reply: Option<&Reply>,
) -> String {
    let proved = account.proved();
    let part = |part| match theorem::part(statement, part) {
        Piece::Words(words) => words,
        Piece::Math(math) => math.to_string(),
    };
    let hypotheses = account.necessities.as_ref().map(|all| {
        let shown = all.iter().map(|necessity| Hypothesis {
            hypothesis: necessity.hypothesis(),
            inside: necessity.inside(),
            member: necessity.member(),
            need: necessity.need(),
            dropped: necessity.dropped(),
            counterexample: necessity.counterexample.as_ref().map(counterexample::to_json),
        });
        shown.collect()
    });
    let assumed = theorem::assumed(statement);
    let line = Line {
        file,
        theorem: &statement.name,
        question: reply
            .map(|reply| Asked { question: &reply.question, answer: reply.answer.as_deref() }),
        kind: if reply.is_some() {
            "question"
        } else if statement.is_lemma {
            "lemma"
        } else {
            "theorem"
        },
        verdict: account.verdict(),
        seconds: account.elapsed.as_micros() as f64 / 1e6,
        witnesses: witnesses_of(account, reply),
        introduced: proved.map_or(&[], |proved| &proved.digest.introduced),
        certificate_terms: proved.map_or(0, |proved| proved.theorem.proof().terms()),
        longest_identity: proved.and_then(|proved| proved.longest_identity),
        assumed: assumed.existing.iter().map(Math::to_string).collect(),
        nonzero: assumed.divisors.iter().map(Math::to_string).collect(),
        facts: proved.map_or(&[], |proved| &proved.digest.facts),
        unused: proved.map_or(&[], |proved| &proved.digest.unused),
        implicit: &account.notes.implicit,
        warnings: &account.notes.sentences,
        counterexample: match &account.outcome {
            Outcome::Refuted(found) => Some(counterexample::to_json(found)),
            _ => None,
        },
        unknown: account.unknown().map(|unknown| Unsettled {
            reason: unknown.reason,
            proved_parts: unknown.proved.iter().map(part).collect(),
            open_parts: unknown.open.iter().map(part).collect(),
        }),
        hypotheses,
    };
    serde_json::to_string(&line).expect("a line has no map with other keys than strings")
}
