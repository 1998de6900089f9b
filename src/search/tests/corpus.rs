//! The corpus, as written and in other guises, and spoilt copies of it.

use std::path::Path;

use itertools::Itertools;
use kernel::counterexample;
use kernel::statement::{Formula, Involution, Sort, Statement, Term};

use super::{is_proved, statements};
use crate::refute::Refuter;

/// These take too much work for a test, or are not proved at all. The benchmark has them.
const HARD: [&str; 12] = [
    "hartwig",
    "inverse_axb_pair_common_solution",
    "inverse_ep_product_commuting",
    "inverse_finite_ring_one_sided_group_inverse",
    "inverse_idempotent_is_pinv_of_product",
    "inverse_positive_sum_range",
    "inverse_product_of_projections_crimmins",
    "inverse_weighted_pinv_exists",
    "ring_fourth_power_commutative",
    "ring_radical_one_sided_suffices",
    "ring_regular_two_generators",
    "ring_unique_left_identity",
];

pub fn folder(path: &str) -> Vec<(String, Statement)> {
    let files = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap();
    let files = files.map(|file| file.unwrap().path()).sorted();
    let files = files.filter(|path| path.extension().is_some_and(|ending| ending == "op"));
    let read = |path: std::path::PathBuf| {
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        let all = statements(&std::fs::read_to_string(path).unwrap());
        all.into_iter().map(move |statement| (name.clone(), statement))
    };
    files.flat_map(read).collect()
}

fn true_statements() -> Vec<(String, Statement)> {
    let mut all = [folder("examples"), folder("corpus/basic/true")].concat();
    all.retain(|(name, _)| !HARD.contains(&name.as_str()));
    all
}

fn each_term(term: &mut Term, change: &mut dyn FnMut(&mut Term)) {
    term.parts_mut().iter_mut().for_each(|part| each_term(part, change));
    change(term);
}

fn each_formula(formula: &mut Formula, change: &mut dyn FnMut(&mut Formula)) {
    formula.children_mut().into_iter().for_each(|child| each_formula(child, change));
    change(formula);
}

fn change_formulas(statement: &mut Statement, change: &mut dyn FnMut(&mut Formula)) {
    statement.lemmas.clear();
    let hypotheses = statement.hypotheses.iter_mut().map(|hypothesis| &mut hypothesis.formula);
    hypotheses.chain([&mut statement.conclusion]).for_each(|formula| each_formula(formula, change));
}

fn change_terms(statement: &mut Statement, change: &mut dyn FnMut(&mut Term)) {
    change_formulas(statement, &mut |formula| {
        if let Formula::Equal(left, right) = formula {
            each_term(left, change);
            each_term(right, change);
        }
    });
}

/// The same statement about the opposite category.
fn mirror(statement: &mut Statement) {
    let turn = |sort: &mut Sort| std::mem::swap(&mut sort.source, &mut sort.target);
    statement.variables.iter_mut().for_each(|variable| turn(&mut variable.sort));
    for function in &mut statement.functions {
        function.arguments.iter_mut().chain([&mut function.result]).for_each(turn);
    }
    change_terms(statement, &mut |term| match term {
        Term::Product(factors) => factors.reverse(),
        Term::Zero(sort) => turn(sort),
        _ => {}
    });
}

/// Other names in another order, the hypotheses reordered, and the sides swapped.
fn shuffle(statement: &mut Statement) {
    for (number, variable) in statement.variables.iter_mut().rev().enumerate() {
        variable.name = format!("v{number}");
    }
    statement.parameters.variables.reverse();
    statement.hypotheses.reverse();
    change_formulas(statement, &mut |formula| match formula {
        Formula::Equal(left, right) => std::mem::swap(left, right),
        Formula::And(parts) | Formula::Or(parts) | Formula::Equivalent(parts) => parts.reverse(),
        _ => {}
    });
}

fn all_are_proved(disguise: fn(&mut Statement)) {
    let lost = true_statements().into_iter().filter_map(|(name, mut statement)| {
        disguise(&mut statement);
        (!is_proved(&statement, &[], 200_000_000, &[])).then_some(name)
    });
    assert_eq!(lost.collect_vec(), [""; 0]);
}

#[test]
fn true_statements_are_proved() {
    all_are_proved(|_| {});
}

#[test]
fn mirroring_loses_no_proof() {
    all_are_proved(mirror);
}

#[test]
fn renaming_reordering_and_swapping_sides_lose_no_proof() {
    all_are_proved(shuffle);
}

#[test]
fn the_triple_reverse_order_law_is_proved() {
    let statement = &statements(include_str!("../../../examples/hartwig.op"))[0];
    assert!(is_proved(statement, &[], 300_000_000, &[]));
}

#[test]
fn false_statements_are_not_proved() {
    for (name, statement) in folder("corpus/basic/false") {
        assert!(!is_proved(&statement, &[], 1_000_000, &[]), "{name}");
    }
}

/// Drops a hypothesis or a conjunct, swaps two factors, or moves an adjoint. Factors are
/// touched only where all sorts stay as they are.
fn mutate(statement: &Statement, random: &mut fastrand::Rng) -> Statement {
    let mut mutant = statement.clone();
    let mut wait = random.usize(..8);
    let mut is_due = || {
        wait = wait.wrapping_sub(1);
        wait == usize::MAX
    };
    let is_square = |term: &Term| statement.sort_of(term).source == statement.sort_of(term).target;
    match random.usize(..4) {
        0 if !mutant.hypotheses.is_empty() => {
            drop(mutant.hypotheses.remove(random.usize(..mutant.hypotheses.len())))
        }
        0 | 1 => change_formulas(&mut mutant, &mut |formula| match formula {
            Formula::And(parts) if parts.len() > 1 && is_due() => drop(parts.remove(0)),
            _ => {}
        }),
        kind => change_terms(&mut mutant, &mut |term| {
            if let Term::Product(factors) = term
                && let [a, b, ..] = &mut factors[..]
                && is_square(a)
                && is_square(b)
                && is_due()
            {
                match (kind, a.clone()) {
                    (3, Term::Image(Involution::Adjoint, inner)) => {
                        (*a, *b) = (*inner, Term::Image(Involution::Adjoint, Box::new(b.clone())));
                    }
                    _ => std::mem::swap(a, b),
                }
            }
        }),
    }
    mutant
}

#[test]
fn no_mutant_is_both_proved_and_refuted() {
    let mut random = fastrand::Rng::with_seed(4);
    let mut counts = [0; 2];
    for (name, statement) in true_statements() {
        let mutant = mutate(&statement, &mut random);
        if mutant == statement {
            continue;
        }
        let model = Refuter::new(&mutant).run(1_000_000);
        let is_refuted = model.is_some_and(|model| counterexample::check(&mutant, &model).is_ok());
        let is_proved = is_proved(&mutant, &[], 1_000_000, &[]);
        assert!(!(is_proved && is_refuted), "{name}: {mutant:?}");
        counts = [counts[0] + usize::from(is_proved), counts[1] + usize::from(is_refuted)];
    }
    assert!(counts.iter().all(|&count| count >= 20), "{counts:?}");
}
