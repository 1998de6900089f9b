//! Each admitted fact is evaluated on exact random matrices, under each theory that may cite it.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use itertools::Itertools;
use kernel::counterexample::{Counterexample, Rejection, check};
use kernel::facts::{Admitted, Ground};
use kernel::proof::Claim;
use kernel::statement::{Formula, Statement, Theory};
use serde_json::json;

use super::models::statement;
use crate::refute::{Refuter, samples};
use crate::statement::facts;

/// The fact under each of its theories, with its outermost variables as parameters. For `hilbert`, the
/// refuter also tries the shift.
fn readings(fact: &Admitted) -> Vec<Statement> {
    let mut open = fact.statement.clone();
    if let Formula::Forall(binder, body) = open.conclusion {
        (open.parameters, open.conclusion) = (binder, *body);
    }
    let theories: &[_] = match fact.ground {
        Ground::Naturals | Ground::Field => &[None],
        Ground::Ordered => &[Some(Theory::Hilbert), Some(Theory::RealMatrices)],
        Ground::Complex => &[Some(Theory::Hilbert)],
        Ground::Finite => &[Some(Theory::ComplexMatrices), Some(Theory::RealMatrices)],
        Ground::ComplexMatrices => &[Some(Theory::ComplexMatrices)],
        Ground::RealMatrices => &[Some(Theory::RealMatrices)],
    };
    theories.iter().map(|&theory| Statement { theory, ..open.clone() }).collect()
}

/// What the samples for one statement have shown.
#[derive(Default)]
struct Evidence {
    confirmed: usize,
    undecided: usize,
    sizes: BTreeSet<u32>,
}

/// Fails with a counterexample, if the samples or the refuter find one.
fn examine(statement: &Statement) -> Result<Evidence, Box<Counterexample>> {
    let mut evidence = Evidence::default();
    let entrywise = statement.entrywise().unwrap();
    let aimed = Refuter::new(&entrywise.statement).run(1_500_000);
    for model in aimed.into_iter().chain(samples(statement, 120, 3)) {
        match check(statement, &model) {
            Ok(summary) if summary.reach.refutes(statement.theory) => return Err(model.into()),
            Err(Rejection::ConclusionHolds) => evidence.confirmed += 1,
            // The witness may be irrational.
            Ok(_) | Err(Rejection::Unsettled(_) | Rejection::TooLarge) => evidence.undecided += 1,
            Err(other) => panic!("{}: {other}", statement.name),
        }
        if let Counterexample::Matrices(model) = model {
            evidence.sizes.extend(model.dimensions);
        }
    }
    Ok(evidence)
}

#[test]
fn each_fact_holds_for_random_matrices() {
    let mut sizes = BTreeSet::new();
    for fact in facts::all() {
        for statement in readings(fact) {
            let place = format!("`{}` under {:?}", statement.name, statement.theory);
            let evidence = examine(&statement).unwrap_or_else(|model| {
                panic!("{place} is false: {}", json!(model));
            });
            let enough = if statement.parameters.objects.is_empty() { 1 } else { 4 };
            assert!(evidence.confirmed + evidence.undecided >= enough, "{place} was hardly tested");
            let has_witness = statement.conclusion.any(&|part| part.binder().is_some());
            assert!(has_witness || evidence.undecided < evidence.confirmed, "{place} is undecided");
            sizes.extend(evidence.sizes);
        }
    }
    assert_eq!(sizes, (0..=4).collect());
}

/// Each of these lacks one premise of a true fact, or has the wrong theory.
#[test]
fn a_false_fact_would_be_noticed() {
    for source in [
        "use matrices; given A: V; A > 0 -> tr(A) > 0",
        "use matrices; given A: U -> V, B: V -> U; A B = I -> B A = I",
        "use hilbert; given A, B: V; A B = I -> B A = I",
        "use matrices; given A, B: V; A B = 0 -> rank(A + B) = rank(A) + rank(B)",
        "use matrices; given A: V; rank(A) = rank(A^2) -> exists X. A X = I",
        "use matrices; given A: V; A^T A >= 0",
        "use matrices; given A, B: V; A^2 = B^2 and A >= 0 -> A = B",
        "use real_matrices; given scalar s; exists scalar t. t t = s",
        "given A: V; given natural m, n; m A = n A and A != 0 -> m = n",
    ] {
        assert!(examine(&statement(source)).is_err(), "{source}");
    }
}

/// The kernel matches places and bindings on the assumption that a fact is closed and well sorted.
#[test]
fn each_fact_is_well_formed_and_is_found_by_its_name() {
    for fact in facts::all() {
        let own = &fact.statement;
        assert!(own.is_well_formed(&[]) && own.functions.is_empty(), "{}", own.name);
        assert!(std::ptr::eq(facts::find(&own.name).unwrap(), fact), "{}", own.name);
        let is_general = matches!(fact.ground, Ground::Naturals | Ground::Field);
        assert_eq!(own.theory.is_none(), is_general, "{}", own.name);
    }
}

/// `docs/facts.json` is for checkers that cannot read `.op` files.
#[test]
fn the_facts_are_written_out_for_other_checkers() {
    let mut entries = facts::all().map(|fact| {
        let mut structure = fact.statement.structure;
        structure.scalars |= fact.ground == Ground::Field;
        let theories = [None].into_iter().chain(Theory::ALL.map(Some)).filter(|&theory| {
            fact.ground.covers(&Statement { theory, structure, ..Statement::default() })
        });
        json!({
            "theories": theories.map(|theory| theory.map(Theory::name)).collect_vec(),
            "structure": structure.names().collect_vec(),
            "claim": Claim(fact.statement.clone().into()),
        })
    });
    let text = format!("[\n{}\n]\n", entries.join(",\n"));
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/facts.json");
    if std::env::var_os("UPDATE_FACTS").is_some() {
        fs::write(&path, &text).unwrap();
    }
    let is_current = fs::read_to_string(&path).unwrap() == text;
    assert!(is_current, "docs/facts.json is out of date: run this test with UPDATE_FACTS=1");
}
