//! Blocks, scalars, traces, ranks, determinants, order and powers.

use itertools::Itertools;

use super::corpus::folder;
use super::{Technique, check, is_proved, needs};

/// These take too much work for a test, or are not proved at all. The benchmark has them.
const HARD: [&str; 6] = [
    "blocks_scalar_matrix",
    "blocks_symplectic",
    "order_range",
    "powers_drazin_double_commutes",
    "powers_drazin_unique",
    "trace_det_sym",
];

#[test]
fn textbook_statements_are_proved() {
    let all = folder("corpus/notation/true")
        .into_iter()
        .filter(|(name, _)| !HARD.contains(&name.as_str()));
    let lost = all.filter(|(_, statement)| !is_proved(statement, &[], 40_000_000, &[]));
    assert_eq!(lost.map(|(name, _)| name).collect_vec(), [""; 0]);
}

#[test]
fn most_of_the_literature_is_proved_at_once_and_nothing_false() {
    for (kind, least) in [("blocks", 32), ("trace", 52), ("order", 18), ("powers", 10)] {
        let count = |truth: &str| {
            let all = folder(&format!("corpus/literature/{kind}/{truth}"));
            all.iter().filter(|(_, statement)| is_proved(statement, &[], 2_000_000, &[])).count()
        };
        let proved = count("true");
        assert!(proved >= least, "{kind}: {proved}");
        assert_eq!(count("false"), 0, "{kind}");
    }
}

#[test]
fn scalars_lie_in_a_field_of_any_characteristic() {
    check("forall scalar s, t. s t = 0 -> s = 0 or t = 0", "forall scalar s, t. s t = 0 -> s = 0");
    check(
        "given scalar s; theorem t: forall A. 2 s != 0 and 2 A = 0 -> A = 0;",
        "given scalar s; theorem t: forall A. s != 0 and 2 A = 0 -> A = 0;",
    );
}

#[test]
fn only_complex_forms_determine_every_operator() {
    let theorem = "given A: V; theorem t: (forall x: 1 -> V. x^* A x = 0) -> A = 0;";
    check(&format!("use matrices; {theorem}"), &format!("use real_matrices; {theorem}"));
}

#[test]
fn only_matrices_are_finite() {
    let theorem = "given A, B: V; theorem t: A B = I -> B A = I;";
    check(&format!("use matrices; {theorem}"), &format!("use hilbert; {theorem}"));
    check(
        &format!("use real_matrices; {theorem}"),
        "use matrices; given A: U -> V, B: V -> U; theorem t: A B = I -> B A = I;",
    );
}

#[test]
fn a_proof_may_use_the_disequation_that_it_refutes() {
    let theorem =
        "use matrices; given T: V; theorem t: (forall x, y: 1 -> V. (T y)^* T x = y^* x) ->";
    check(&format!("{theorem} unitary(T);"), &format!("{theorem} hermitian(T);"));
}

#[test]
fn inversion_reverses_order_and_squaring_does_not_keep_it() {
    let start = "use hilbert; given A, B: V; theorem t: 0 < A and A <= B ->";
    check(&format!("{start} B^-1 <= A^-1;"), &format!("{start} A^2 <= B^2;"));
}

#[test]
fn an_induction_needs_its_base() {
    let start = "given A: V; given natural n; theorem t: A A = A ->";
    check(&format!("{start} A^(n + 1) = A;"), &format!("{start} A^n = A;"));
    check(
        "forall A. hermitian(A) -> forall natural n. hermitian(A^n)",
        "forall A. normal(A) -> forall natural n. hermitian(A^n)",
    );
}

#[test]
fn drazin_inverses_are_found_with_identities_and_without() {
    check(
        "forall a, b: R. has_drazin(1 - a b) -> has_drazin(1 - b a)",
        "forall a, b: R. has_drazin(a b) -> has_drazin(1 - b a)",
    );
    let start = "given a, x, y: R; given natural n; theorem t: a^(n + 2) x = a^(n + 1)";
    check(
        &format!("{start} and y a^(n + 2) = a^(n + 1) -> has_drazin(a);"),
        &format!("{start} -> has_drazin(a);"),
    );
}

#[test]
fn rank_is_subadditive_over_any_number_of_terms() {
    let start = "use matrices; given A, B, C: V; theorem t: rank(A + B - C) <= rank(A) + rank(B)";
    check(&format!("{start} + rank(C);"), &format!("{start};"));
}

#[test]
fn a_form_is_polarised() {
    let truth = "use matrices; given A, B, C: V;
        theorem t: (forall x: 1 -> V. x^* A B C x = x^* C B A x) -> A B C = C B A;";
    needs(Technique("polarisation"), 3_000_000, truth);
}

#[test]
fn a_quadratic_goal_is_solved_where_it_is_stationary() {
    let truth = "use hilbert; given A: V, b, c, d: 1 -> V; assume A > 0; def e := b + 2 c - 3 d;
        theorem t: exists y: 1 -> V. y^* A y - y^* e - e^* y = -e^* A^-1 e;";
    needs(Technique("stationary"), 2_000_000, truth);
}

#[test]
fn facts_are_tried_on_a_statement_without_their_notation() {
    needs(
        Technique::FACTS,
        5_000_000,
        "use hilbert; given A, B: U -> V; theorem t: A^* A + B^* B = 0 -> A = 0;",
    );
}

#[test]
fn an_induction_generalises_the_other_parameters() {
    let start = "function f(R): R; given A, B, X: R; given natural n;
        assume forall Y. f(A Y) = f(Y B); theorem t: f(A^(n + 1) X) =";
    check(&format!("{start} f(X B^(n + 1));"), &format!("{start} f(X B^(n + 2));"));
}
