//! Proves the lemmas of the library that a proof has used.

use kernel::proof::StepId;
use kernel::statement::{Origin, Signed, Statement};

use super::attempt::Attempt;
use crate::search::proof::{EntryId, Log};
use crate::search::tableau::Status;
use crate::search::tableau::problem::{Problem, Variant};
use crate::search::technique::Techniques;
use crate::search::tuning;
use crate::statement::facts::Derived;

/// Refutes the denial of `lemma`, which the step `denial` states, by facts that apply to `theorem`.
pub fn prove(
    lemma: &'static Derived,
    denial: StepId,
    theorem: &Statement,
) -> (Log, EntryId, Vec<Origin>) {
    let mut whole =
        Statement { hypotheses: lemma.axioms.clone(), ..Statement::clone(&lemma.claim) };
    whole.theory = whole.theory.and(theorem.theory);
    // An instance at an identity needs the theorem to have identities.
    whole.structure.identities = theorem.structure.identities;
    let entrywise = whole.entrywise().expect("a lemma is small");
    let statement = &*entrywise.statement;
    let hints =
        lemma.hints.iter().flat_map(|hint| entrywise.term(hint)).flat_map(|hint| hint.entries);
    let problem = Problem {
        facts: vec![(denial, Signed::new(&statement.conclusion, false), true)],
        hints: hints.collect(),
        library_end: lemma.position,
        ..Problem::new(statement, &[])
    };
    let variant =
        Variant { as_given: true, has_scalars: statement.has_unit(), ..Variant::default() };
    let mut attempt = Attempt::new(&problem, variant, Techniques { without: &[] });
    let Status::Closed(contradiction) = attempt.run(tuning::LEMMA_WORK) else {
        panic!("the lemma `{}` was not proved", statement.name);
    };
    (attempt.into_log(), contradiction, lemma.axioms.iter().map(|one| one.origin.clone()).collect())
}
