//! Proves the lemmas of the library that a proof has used.

use itertools::Itertools;
use kernel::proof::{Step, StepId};
use kernel::statement::{Formula, Hypothesis, Signed, Statement, Term};

use super::attempt::Attempt;
use crate::search::instances::skeleton::Skeleton;
use crate::search::proof::{Entry, EntryId, Log};
use crate::search::state::sorts_of_lemma;
use crate::search::tableau::Status;
use crate::search::tableau::hints::Hints;
use crate::search::tableau::problem::{Problem, Variant};
use crate::search::technique::Techniques;
use crate::search::tuning;
use crate::statement::facts::{self, Derived};

/// Refutes the denial of `lemma`, which the step `denial` states, by facts that apply to `theorem`.
pub fn prove(lemma: &'static Derived, denial: StepId, theorem: &Statement) -> (Log, EntryId) {
    if lemma.is_assumed {
        let found = from_hypotheses(lemma, denial, theorem, &mut 0);
        return found.expect("the axiom was proved before it was cited");
    }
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

/// Refutes the denial of an axiom by the hypotheses that are about all objects. Each of those is tried
/// alone, since one mostly says the same, and then all together. Adds its work to `spent`.
fn from_hypotheses(
    axiom: &'static Derived,
    denial: StepId,
    theorem: &Statement,
    spent: &mut u64,
) -> Option<(Log, EntryId)> {
    let general = theorem.hypotheses.iter().positions(|own| is_general(theorem, own)).collect_vec();
    let start = |used: &[usize]| {
        let problem = Problem {
            left_out: (0..theorem.hypotheses.len()).filter(|index| !used.contains(index)).collect(),
            denied_lemma: Some((denial, sorts_of_lemma(axiom))),
            ..Problem::new(theorem, &[])
        };
        Attempt::new(&problem, Variant::default(), Techniques { without: &[] })
    };
    let skeleton = |formula| Skeleton::of(Signed::asserted(formula)).fingerprint;
    let is_alike = |&index: &usize| {
        skeleton(&theorem.hypotheses[index].formula) == skeleton(&axiom.claim.conclusion)
    };
    let alike = general.iter().copied().find(is_alike).map(|index| vec![index]);
    let general = alike.as_ref().unwrap_or(&general);
    let mut attempts = general.chunks(1).chain([&general[..]]).dedup().map(start).collect_vec();
    let (mut slice, mut closed) = (tuning::AXIOM_WORK.0, None);
    while closed.is_none() && slice <= tuning::AXIOM_WORK.1 {
        closed = attempts.iter_mut().enumerate().find_map(|(at, own)| match own.run(slice) {
            Status::Closed(contradiction) => Some((at, contradiction)),
            _ => None,
        });
        slice *= 4;
    }
    *spent += attempts.iter().map(Attempt::spent).sum::<u64>();
    closed.map(|(at, contradiction)| (attempts.swap_remove(at).into_log(), contradiction))
}

/// Whether a hypothesis binds objects, and mentions no operator of the theorem.
fn is_general(theorem: &Statement, hypothesis: &Hypothesis) -> bool {
    let is_special = |side: &Term| theorem.parameters.variables.iter().any(|&id| side.mentions(id));
    let binds_objects = |part: &Formula| part.binder().is_some_and(|own| !own.objects.is_empty());
    hypothesis.formula.any(&binds_objects) && !hypothesis.formula.any_side(&is_special)
}

/// Lists the hypotheses that make the category abelian. There are none if it is not known to be. Adds its
/// work to `spent`.
pub fn abelian_hypotheses(theorem: &Statement, spent: &mut u64) -> Vec<usize> {
    let names_objects =
        |part: &Formula| matches!(part, Formula::Exists(binder, _) if !binder.objects.is_empty());
    let is_promising =
        |own: &Hypothesis| own.formula.any(&names_objects) && is_general(theorem, own);
    if !theorem.structure.identities || !theorem.hypotheses.iter().any(is_promising) {
        return Vec::new();
    }
    let mut used = Vec::new();
    for axiom in facts::abelian_axioms() {
        let Some((log, contradiction)) = from_hypotheses(axiom, StepId::default(), theorem, spent)
        else {
            return Vec::new();
        };
        used.extend(log.needed(contradiction).into_iter().filter_map(|id| match log.entry(id) {
            Entry::Plain(Step::Hypothesis { index }) => Some(*index),
            _ => None,
        }));
    }
    used
}

#[cfg(test)]
mod tests {
    use kernel::proof::replay;
    use kernel::statement::Theory;

    use super::*;
    use crate::search::proof::ProofWriter;
    use crate::statement::under;

    #[test]
    fn every_lemma_is_proved_and_checked_wherever_it_applies() {
        let mut failures = Vec::new();
        // The lemmas of abelian categories need their axioms. The tests of diagrams prove those.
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
