use super::*;

/// The lemmas that the last theorem may use, after checking that they change nothing else in it.
fn lemmas(text: &str) -> String {
    let (with, without) = (last(text), last(&text.replace("lemma", "theorem")));
    assert_eq!((describe(&with), with.structure), (describe(&without), without.structure));
    with.lemmas.iter().map(|lemma| explicit(&with, &lemma.formula)).join("; ")
}

#[track_caller]
fn check(rows: &[(&str, &str)]) {
    table(rows, lemmas, |actual, expected| actual == expected);
}

#[test]
fn what_the_theorem_lacks_is_quantified() {
    check(&[
        ("given A, B: R; lemma l: A B = B A; A = B", "A B = B A"),
        ("given A, B: R; lemma l: A B = B A; A = 0", "(forall {} B: R. A B = B A)"),
        ("lemma l: forall A. A = 0; forall A: R. A = 0", "(forall {V1 V2} A': V1 -> V2. A' = 0)"),
        ("lemma l: forall A: U -> V. A = 0; forall B: V. B = 0", "(forall {V1} A: V1 -> V. A = 0)"),
        ("given A; lemma l: exists X. A X = 0; A A = 0", "(exists {V2} X: V2 -> V1. A X = 0)"),
        ("lemma l: I = 0; I[R] = 0", "(forall {V1}. I = 0)"),
        ("lemma k: true; theorem t: false; lemma l: false; lemma m: not true", "true; false"),
    ]);
}

#[test]
fn a_lemma_that_needs_more_is_left_out() {
    check(&[
        ("given A: R; lemma l: exists X. A X = I A; A = 0", ""),
        ("given A: R; lemma l: 1/2 A = 0; A = I", ""),
        ("given A: R; lemma l: A^T = 0; A^* = 0", ""),
        ("given A: R; lemma l: A^T = 0; A^* = A^C", "A^T = 0"),
        ("given A; lemma l: A A = 0; A = 0", ""),
        ("given A; lemma l: A = 0; A A = 0", "A = 0"),
        ("given A, B; lemma l: A = B; A = 0 and B = 0", ""),
        ("given A; lemma l: A = I[U]; A = I[V] and I[U] = 0", ""),
        ("given A; assume I[U] = 0; lemma l: A = I[U]; A = I", ""),
        ("function f(R): R; lemma l: f(0) = 0; I[R] = 0", ""),
        ("function f(_ -> _): R; lemma l: forall x: U. f(x) = 0; forall x: U -> V. f(x) = 0", ""),
        ("function f(_ -> _): R; lemma l: f(0) = 0; forall x: U. f(x) = 0", "f(0) = 0"),
    ]);
}

#[test]
fn inverses_are_shared_or_become_premises() {
    let inner = "def g(A) := some X. A X A = A; given A, B: R;";
    let rows = [
        ("lemma l: g(A + B) = 0; g(B + A) = A", "g(B + A) = 0"),
        ("lemma l: g(g(A)) = 0; g(A) = A", "(forall {} g_1: R. (g(A) g_1 g(A) = g(A) -> g_1 = 0))"),
        ("lemma l: g(A) = 0; g(B) = A", "(forall {} A_g: R. (A A_g A = A -> A_g = 0))"),
        (
            "lemma l: forall A: R. g(A) = 0; g(A) = A",
            "(forall {} A': R, A_g': R. (A' A_g' A' = A' -> A_g' = 0))",
        ),
        ("assume g(A) = B; lemma l: g(A) = 0; true", "g(A) = 0"),
        (
            "lemma l: g(I[R]) = 0; g(I[S]) = 0 and A = A",
            "(forall {} g_1': R. (I g_1' I = I -> g_1' = 0))",
        ),
        (
            "def w(A) := some X. X = A 0 g(0) 0; lemma l: w(A) = A; w(A) = B",
            "(forall {V3 V4} g_1': V3 -> V4. ((0 g_1' 0 = 0 and w(A) = A 0 g_1' 0) -> w(A) = A))",
        ),
    ];
    table(&rows, |text| lemmas(&format!("{inner} {text}")), |actual, expected| actual == expected);
}

#[test]
fn questions_get_lemmas_too() {
    let question = accept("given A: R; lemma l: A = 0; simplify A A;").questions.remove(0);
    assert_eq!(
        question.statement.show_formula(&question.statement.lemmas[0].formula).to_string(),
        "A = 0"
    );
}
