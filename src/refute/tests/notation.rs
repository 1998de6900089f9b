//! False statements with blocks, scalars, measures, order and powers.

use kernel::Refutation;
use kernel::counterexample::Summary;
use kernel::statement::ObjectId;

use super::{Refuter, statement};

/// The model is found entry by entry, and checked against the statement as it is written.
#[track_caller]
fn refuted(source: &str) -> Summary {
    let statement = statement(source);
    let model = Refuter::new(&statement.entrywise().unwrap().statement).run(60_000_000);
    Refutation::new(&statement, model.expect(source)).expect(source).summary().clone()
}

/// Each statement must be refuted by matrices of positive sizes, none above its bound.
#[track_caller]
fn check_sizes(cases: &[(u32, &str)]) {
    for &(largest, source) in cases {
        let spaces = refuted(source).spaces;
        let own = spaces.iter().filter(|space| space.object.is_some_and(|id| id != ObjectId::UNIT));
        for size in own.map(|space| space.dimension.expect(source)) {
            assert!((1..=largest).contains(&size), "{source}: size {size}");
        }
    }
}

#[test]
fn blocks_scalars_and_vectors_get_small_values() {
    check_sizes(&[
        (2, "given A, B, C, D: V; invertible([A, B; C, D]) <-> invertible(A D - B C)"),
        (
            1,
            "use matrices; given A: U, B: V -> U, D: V; [A, B; 0, D]^† = [A^†, -A^† B D^†; 0, D^†]",
        ),
        (1, "use matrices; given A: V, b, c: 1 -> V; invertible(A) -> invertible(A + b c^T)"),
        (1, "use matrices; given A: V; hermitian(A) -> hermitian(i A)"),
        (2, "use matrices; given x: 1 -> V; x^T x = 0 -> x = 0"),
        (2, "use real_matrices; given A: V; (forall x: 1 -> V. x^T A x = 0) -> A = 0"),
        (2, "use matrices; given A: V; (forall scalar s. eigenvalue(A, s) -> s = 0) -> A = 0"),
    ]);
}

#[test]
fn measures_get_small_values() {
    check_sizes(&[
        (2, "use matrices; given A, B, C: V; tr(A B C) = tr(B A C)"),
        (2, "use matrices; given A: U -> V, B: V -> U; det(A B) = det(B A)"),
        (3, "use matrices; given A: V; rank(A^2) = rank(A^3) -> rank(A) = rank(A^2)"),
        (
            2,
            "use matrices; given A, B: V; (forall scalar s. det(s I - A) = det(s I - B)) -> similar(A, B)",
        ),
        (2, "use matrices; given A, B: V; similar(A B, B A)"),
    ]);
}

#[test]
fn inequalities_get_small_values() {
    check_sizes(&[
        (2, "use matrices; given A, B: V; A >= B and B >= 0 -> A^2 >= B^2"),
        (2, "use hilbert; given A, B: V; 0 < A and A < I and 0 < B and B < I -> A B = B A"),
        (2, "use matrices; given A, B: V; sqrt(A) >= sqrt(B) -> A >= B"),
        (2, "use matrices; given A, B: V; sqrt(A + B) = sqrt(A) + sqrt(B)"),
        (2, "use real_matrices; given A: V; (forall x: 1 -> V. x^T A x >= 0) -> A >= 0"),
        (1, "use real_matrices; given A: V; exists P. P > 0 and A^T P + P A < 0"),
    ]);
}

#[test]
fn exponents_get_numbers() {
    check_sizes(&[
        (2, "given a, b: R; given natural n; (a b)^n = a^n b^n"),
        (3, "given a, b: R; nilpotent(a) and nilpotent(b) -> nilpotent(a + b)"),
        (1, "given a, b: R; (b a)^D = b (a b)^D a"),
        (3, "given A: V; given natural n; n >= 10 and A^n = 0 -> A^2 = 0"),
        (2, "use matrices; given A: V; (forall natural k. tr(A^(k + 1)) = 0) -> A = 0"),
    ]);
}

#[test]
fn without_a_theory_the_model_may_be_a_ring() {
    for (source, kind) in [
        ("given A: V; given scalar s; s A + s A = 0 -> s = 0 or A = 0", "modulo 2"),
        ("given A: V; given natural n; n A = 0 -> n = 0 or A = 0", "modulo"),
        (
            "given a: R; (forall x: R. nilpotent(x) or invertible(x)) -> a = 0 or invertible(a)",
            "Matrices",
        ),
        ("given a: R; has_drazin(a)", "the integers."),
    ] {
        let model = refuted(source).model;
        assert!(model.contains(kind), "{source}: {model}");
    }
}

#[test]
fn the_shift_refutes_with_blocks_scalars_and_exponents() {
    for source in [
        "given A, B: V; A B = I -> B A = I",
        "use hilbert; given A: U, B: V -> U, D: V; invertible([A, B; 0, D]) -> invertible(A)",
        "use hilbert; given a, b: R; given scalar s; invertible(s I - a b) <-> invertible(s I - b a)",
        "use hilbert; given a: R; given natural n; (a^*)^n a^n = I and n >= 1 -> invertible(a)",
    ] {
        let model = refuted(source).model;
        assert!(model.contains("shift"), "{source}: {model}");
    }
}

#[test]
fn size_zero_is_the_last_resort() {
    let summary = refuted("use matrices; given A: V; A > 0 -> tr(A) > 0");
    assert!(summary.spaces.iter().any(|space| space.dimension == Some(0)));
    check_sizes(&[(
        3,
        "use matrices; given A: U -> V; (forall x: 1 -> U. norm2(A x) = norm2(x)) -> A A^* = I",
    )]);
}

#[test]
fn a_space_of_singular_matrices_has_no_invertible_point() {
    check_sizes(&[
        (2, "use matrices; given A, B: V; similar(A B, B A)"),
        (
            3,
            "use matrices; given A, B: V; A^3 = 0 and B^3 = 0 and (A = 0 <-> B = 0) -> similar(A, B)",
        ),
    ]);
}

#[test]
fn all_matrices_form_an_abelian_category() {
    refuted("use abelian; given f: X -> Y, g: Y -> Z; g f = 0 -> exact(f, g)");
    refuted("use abelian; forall f, g. monic(g f) -> monic(g)");
    // This is false for abelian groups, but no matrices over a field show that.
    let splits = statement("use abelian; given f: X -> Y; epic(f) -> right_invertible(f)");
    assert!(Refuter::new(&splits).run(3_000_000).is_none());
}
