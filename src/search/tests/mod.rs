//! Each truth stands beside a near miss. All limits are on work, not on time.

mod corpus;
mod enumerator;
mod instances;
mod notation;
mod random;

use std::sync::atomic::AtomicBool;

use kernel::proof::replay;
use kernel::statement::{Formula, Statement};

use super::{Outcome, Settings, Technique, settle};
use crate::print::Show;
use crate::statement::{NoFiles, Part, read};
use crate::stop::Reason;

fn statements(source: &str) -> Vec<Statement> {
    read("test.op", source, &NoFiles).expect(source).statements
}

fn search(statement: &Statement, lemmas: &[String], work: u64, without: &[Technique]) -> Outcome {
    let settings = Settings { work: Some(work), without: without.to_vec(), ..Settings::default() };
    settle(statement, lemmas, &settings, &AtomicBool::new(false), &|_| {})
}

/// Whether a proof is found. Any proof must pass the checker.
fn is_proved(statement: &Statement, lemmas: &[String], work: u64, without: &[Technique]) -> bool {
    let without = [without, &[Technique::REFUTER]].concat();
    let Outcome::Proof(proof) = search(statement, lemmas, work, &without) else {
        return false;
    };
    let verdict = replay(statement, &proof, lemmas).map(drop);
    assert_eq!(verdict, Ok(()), "{}", statement.show_formula(&statement.conclusion));
    true
}

#[track_caller]
fn check(truth: &str, near_miss: &str) {
    assert!(is_proved(&statements(truth)[0], &[], 20_000_000, &[]), "{truth}");
    assert!(!is_proved(&statements(near_miss)[0], &[], 500_000, &[]), "{near_miss}");
}

#[test]
fn coefficients_are_integers_unless_rationals_are_on() {
    check("forall A. 2 A = 0 and 3 A = 0 -> A = 0", "forall A. 2 A = 0 and 4 A = 0 -> A = 0");
    check("with rationals; forall A. 2 A = 0 -> A = 0", "forall A. 2 A = 0 -> A = 0");
    check("forall A. 5 A = 0 -> exists X. 2 X = A", "forall A. 6 A = 0 -> exists X. 2 X = A");
}

#[test]
fn witnesses_have_no_constant_part_without_identities() {
    check("with identities; forall A. exists X. A X = A", "forall A. exists X. A X = A");
}

#[test]
fn a_witness_mentions_only_what_is_bound_before_it() {
    check("forall X: R. exists Y. X + Y = 0", "exists Y: R. forall X. X + Y = 0");
}

#[test]
fn a_zero_identity_kills_only_its_own_object() {
    check("forall A: U -> V. I[U] = 0 -> A = 0", "forall A: U -> V, B: V. I[U] = 0 -> B = 0");
}

#[test]
fn there_is_always_an_object() {
    check("exists X. X = 0", "exists X. X != 0");
}

#[test]
fn functions_respect_equality_and_nothing_more() {
    check(
        "function f(R): R; forall a, b. a b = b a -> f(a b) = f(b a)",
        "function f(R): R; forall a, b. f(a b) = f(b a)",
    );
}

#[test]
fn a_chain_of_twenty_equivalences_is_twenty_problems() {
    let chain = |last: &str| {
        let members = (1..20).map(|n| format!("A + {n} B = {n} B"));
        format!("forall A, B. {} <-> {last}", members.collect::<Vec<_>>().join(" <-> "))
    };
    check(&chain("-A = 0"), &chain("B = 0"));
}

#[test]
fn many_disjunctions_are_split_in_one_order() {
    let source = |last: &str| {
        let names = (0..7).map(|n| format!("a{n}")).collect::<Vec<_>>();
        let cases: Vec<_> = names.iter().map(|a| format!("({a} = 0 or {a} {a} = 0)")).collect();
        let (names, sum) = (names.join(", "), names.join("^2 + "));
        format!("forall {names}: R. {} -> {sum}{last} = 0", cases.join(" and "))
    };
    check(&source("^2"), &source(""));
}

#[test]
fn nested_equivalences_that_the_proof_does_not_need_stay_shut() {
    let nested =
        (0..20).fold("A = 0".to_owned(), |inner, n| format!("(A^{} = B <-> {inner})", n + 2));
    check(
        &format!("forall A, B. {nested} and A B = 0 -> A B B = 0"),
        &format!("forall A, B. {nested} and A B = 0 -> A = 0"),
    );
}

#[test]
fn a_lemma_is_used_only_once_it_is_proved() {
    let source = "given A, B: R; lemma swap: A B = B A; theorem t: A B A = A A B;";
    let theorem = &statements(source)[1];
    assert!(is_proved(theorem, &["swap".to_owned()], 500_000, &[]));
    assert!(!is_proved(theorem, &[], 500_000, &[]));
}

#[test]
fn giving_up_says_what_is_proved_and_what_is_open() {
    let source = "forall A, B. A B A = B A B -> A B A B = B A B B and A B = B A";
    let statement = &statements(source)[0];
    let outcome = search(statement, &[], 300_000, &[Technique::REFUTER]);
    let Outcome::Unknown { reason, proved, open, .. } = outcome else {
        panic!("{outcome:?}");
    };
    assert_eq!(reason, Reason::Work);
    let Formula::Implies(_, goal) = &statement.conclusion else {
        panic!("{source}");
    };
    let parts = |index: usize| vec![Part::Formula(goal.children()[index].clone())];
    assert_eq!((proved, open), (parts(0), parts(1)));
}

#[test]
fn one_thread_always_finds_the_same_proof_and_two_find_a_valid_one() {
    let statement = &statements(include_str!("../../../examples/hartwig_improved_1.op"))[0];
    let run = |jobs| {
        let settings = Settings { jobs, ..Settings::default() };
        match settle(statement, &[], &settings, &AtomicBool::new(false), &|_| {}) {
            Outcome::Proof(proof) => proof,
            other => panic!("{other:?}"),
        }
    };
    assert_eq!(run(1), run(1));
    assert!(replay(statement, &run(2), &[]).is_ok());
}

#[test]
fn deeply_nested_values_of_a_function_do_not_overflow_their_sizes() {
    let source = "given A, B; function f(_ -> _): _ -> _; assume exists Y. forall X. X^* B X = Y^*;
        theorem t: exists X. f(X A) = X;";
    assert!(!is_proved(&statements(source)[0], &[], 10_000_000, &[]));
}

/// The truth is proved with `technique`, and within the same work not without it.
#[track_caller]
fn needs(technique: Technique, work: u64, truth: &str) {
    let statement = &statements(truth)[0];
    assert!(is_proved(statement, &[], work, &[]), "{truth}");
    assert!(!is_proved(statement, &[], work, &[technique]), "{truth}");
}

#[test]
fn axioms_about_functions_are_unfolded_and_joined() {
    needs(
        Technique::UNFOLDING,
        3_000_000,
        "function d(R): R; assume forall x, y. d(x y) = d(x) y + x d(y);
        assume forall x. d(x^*) = d(x)^*;
        theorem t: forall a: R. d(a^†) = -a^† d(a) a^† + a^† a^†^* d(a)^* (I - a a^†)
            + (I - a^† a) d(a)^* a^†^* a^†;",
    );
    let pair = "with identities; function L(R): R; function M(R): R;
        theorem t: (forall x, y. x L(y) = M(x) y) -> exists c. forall x. L(x) = c x and";
    check(&format!("{pair} M(x) = x c;"), &format!("{pair} M(x) = c x;"));
}

#[test]
fn a_step_of_block_elimination_is_tried() {
    needs(
        Technique::PROJECTIONS,
        60_000_000,
        "use matrices; forall A, B, b, c. range_le(c, B) ->
        exists x, y. A^* A x + B^* y = A^* b and B x = c",
    );
}

#[test]
fn an_instance_with_a_premise_is_tried_by_itself() {
    needs(
        Technique::CAUTION,
        25_000_000,
        "def qnil(a) := forall x: R. a x = x a -> invertible(1 + a x);
        theorem t: forall a, b: R. qnil(a b) -> qnil(b a);",
    );
}

#[test]
fn semiprimeness_is_applied_inside_its_own_premise() {
    let nil = "theorem t: forall a: R. (forall x: R. (a x)^2 = 0) -> a = 0;";
    check(&format!("assume forall a: R. (forall x: R. a x a = 0) -> a = 0; {nil}"), nil);
}
