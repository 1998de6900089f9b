//! Proves the lemmas of the library that a proof has used.

use kernel::proof::StepId;
use kernel::statement::{Signed, Statement};

use super::attempt::Attempt;
use crate::search::proof::{EntryId, Log};
use crate::search::tableau::Status;
use crate::search::tableau::hints::Hints;
use crate::search::tableau::problem::{Problem, Variant};
use crate::search::technique::Techniques;
use crate::search::tuning;
use crate::statement::facts::Derived;

/// Refutes the denial of `lemma`, which the step `denial` states, by facts that apply to `theorem`.
pub fn prove(lemma: &'static Derived, denial: StepId, theorem: &Statement) -> (Log, EntryId) {
    let mut whole = Statement::clone(&lemma.claim);
    whole.theory = whole.theory.and(theorem.theory);
    // An instance at an identity needs the theorem to have identities.
    whole.structure.identities = theorem.structure.identities;
    let entrywise = whole.entrywise().expect("a lemma is small");
    let statement = &*entrywise.statement;
    let hints = lemma.hints.iter().map(|call| {
        let split = |term| entrywise.term(term).expect("a hint is small");
        (call.name.strip_prefix("by_"), call.arguments.iter().map(split).collect())
    });
    let problem = Problem {
        facts: vec![(denial, Signed::new(&statement.conclusion, false), true)],
        hints: Hints { citations: hints.collect(), witnesses: lemma.witnesses.clone() },
        library_end: lemma.position,
        ..Problem::new(statement, &[])
    };
    let variant = Variant {
        as_given: true,
        has_scalars: statement.has_unit(),
        is_deep: true,
        ..Variant::default()
    };
    let mut attempt = Attempt::new(&problem, variant, Techniques { without: &[] });
    let Status::Closed(contradiction) = attempt.run(tuning::LEMMA_WORK) else {
        panic!("the lemma `{}` was not proved", statement.name);
    };
    (attempt.into_log(), contradiction)
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use kernel::proof::{Step, replay};
    use kernel::statement::Theory;

    use super::*;
    use crate::search::proof::ProofWriter;
    use crate::statement::{facts, under};

    #[test]
    fn every_lemma_is_proved_and_checked_wherever_it_applies() {
        let mut failures = Vec::new();
        for lemma in facts::all_lemmas() {
            let own = Statement::clone(&lemma.claim);
            let stronger = Theory::ALL.into_iter().filter(|&theory| Some(theory) > own.theory);
            let mut unital = own.clone();
            unital.structure.identities = true;
            for theorem in [own.clone(), unital]
                .into_iter()
                .dedup()
                .chain(stronger.map(|theory| under(&own, theory)))
            {
                let check = || {
                    let mut writer = ProofWriter::new(&theorem);
                    let (log, contradiction) = prove(lemma, writer.push(Step::Denial {}), &theorem);
                    writer.append(&log, contradiction, &|lemma, denial| {
                        prove(lemma, denial, &theorem)
                    });
                    let proof = writer.finish();
                    replay(&theorem, &proof, &[]).map(|_| ()).map_err(|why| why.to_string())
                };
                let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(check));
                let fault = outcome.unwrap_or(Err("it was not proved".to_owned())).err();
                failures.extend(
                    fault.map(|why| format!("{} under {:?}: {why}", own.name, theorem.theory)),
                );
            }
        }
        assert!(failures.is_empty(), "{}", failures.join("\n"));
    }
}
