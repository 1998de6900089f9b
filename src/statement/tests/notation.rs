//! Blocks, scalars, vectors, measures, inequalities and natural numbers.

use super::*;

const GIVENS: &str = "use matrices; given A, B, C, D: V, R: U -> V, x, y: 1 -> V;
    given scalar s, t; given natural n, m;";

fn reading(formula: &str) -> Statement {
    last(&format!("{GIVENS} {formula}"))
}

fn printed(formula: &str) -> String {
    let statement = reading(formula);
    statement.show_formula(&statement.conclusion).to_string()
}

#[test]
fn formulas_print_as_written() {
    let formulas = [
        "[A, B; C, D]^-1 [x; y] = [x; 0]",
        "[[A, R]]^† [[A, R]] = [I, 0; 0, I]",
        "[(A x); B x] = [x; y]",
        "[[A, B; C, D], [x; y]; [[x^*, y^*]], s] = 0",
        "exists X: U + V -> 1 + V. X = 0",
        "s A + t I = (s - t) B",
        "(x^* A y) (y^* x) = 1",
        "(x^* y) A = x y^*",
        "A x y^* / (1 + y^* x) = s^-1 A",
        "i s^* = 2",
        "tr(A B) det(A) = rank(R) + nullity(R) - dim(U + V) + 1",
        "norm2(R) > 0 and A <= B and s < t and A >= 0 and n > m",
        "sqrt(A) A^D = A^n (A^*)^(2 n + m + 1)",
        "(-1)^n s^m A = n A",
        "(I - A) sum(k < n, A^k) = sum(k < n + 1, k B)",
        "exists scalar u, v. forall natural k. u^k = v",
    ];
    table(&formulas.map(|formula| (formula, formula)), printed, |actual, expected| {
        actual == expected
    });
}

#[test]
fn spellings_are_read_alike_and_print_back() {
    let rows = [
        ("[[A, B], [C, D]] = 0", "[A, B; C, D] = 0"),
        ("[A, B; C, D;] = 0", "[A, B; C, D] = 0"),
        ("diag(A, B) = 0", "[A, 0; 0, B] = 0"),
        ("exists X: U ⊕ V. X = 0", "exists X: U + V. X = 0"),
        ("A s = A + t", "s A = A + t I"),
        ("[s, 0; 0, A] [1; x] = 0", "[s, 0; 0, A] [1; x] = 0"),
        ("[s, B; C, D] = 0", "[s I, B; C, D] = 0"),
        ("A x^* y B = 0", "(x^* y) A B = 0"),
        ("A / s = A / 2", "s^-1 A = 1/2 A"),
        ("s t / (s + 1) = 0", "s t / (s + 1) = 0"),
        ("s^C = s", "s^* = s"),
        ("A ⪰ B and A ≻ 0 and s ≤ t", "A >= B and A > 0 and s <= t"),
        ("0 <= A < B", "0 <= A and A < B"),
        ("A^{1/2} = A^{-1/2}", "sqrt(A) = sqrt(A)^-1"),
        ("A^{n+1} = drazin(A)", "A^(n + 1) = A^D"),
        ("sum(k <= n, A^k) = 0", "sum(k < n + 1, A^k) = 0"),
    ];
    table(&rows, printed, |actual, expected| actual == expected);
    assert_eq!(printed("A - s = -2 t"), "A - s I = -2 t I");
    for (written, shown) in rows {
        assert_eq!(reading(written).conclusion, reading(shown).conclusion, "{written}");
    }
}

#[test]
fn sorts_are_inferred_through_the_notation() {
    let rows = [
        ("forall A, B, C, D. [A, B; C, D]^2 = 0", "A: V1, B: V2 -> V1, C: V1 -> V2, D: V2"),
        ("forall A, B, X. X [A; B] = I", "A: V1 -> V2, B: V1 -> V3, X: V2 + V3 -> V1"),
        ("given scalar s; forall A. s A = A s", "s: 1, A: V1 -> V2"),
        ("given x: 1 -> V; forall A. A x = x", "x: 1 -> V, A: V"),
        ("A^n = A", "A: V1, n: 1"),
    ];
    let sorts = |text: &str| describe(&last(text));
    table(&rows, sorts, |actual, expected| actual.contains(&format!("}} {expected} |")));
}

#[test]
fn inequalities_mean_what_the_manual_says() {
    let rows = [
        ("A <= B", "B >= A"),
        ("A > B", "(A >= B and (exists {} X: V. ((A - B) X = I and X (A - B) = I)))"),
        ("s > t", "(s >= t and not s = t)"),
        ("n < m", "m >= n + 1"),
    ];
    let meaning = |formula: &str| {
        let statement = reading(formula);
        explicit(&statement, &statement.conclusion)
    };
    table(&rows, meaning, |actual, expected| actual == expected);
    // In a field of characteristic 2, equal scalars may be different numbers.
    let plain = last("given natural n, m; n = m");
    assert_eq!(explicit(&plain, &plain.conclusion), "(n >= m and m >= n)");
}

#[test]
fn structure_follows_from_the_notation() {
    let rows = [
        ("[A; B] = 0", "identities direct_sums"),
        ("given scalar s; given A; s A = 0", "scalars"),
        ("given scalar s; given A; A = s", "identities scalars"),
        ("A^(n + 1) = 0", ""),
        ("A^n = 0", "identities"),
    ];
    table(
        &rows,
        |text| last(text).structure.names().join(" "),
        |actual, expected| actual == expected,
    );
}

#[test]
fn old_uses_of_the_new_words_keep_their_meaning() {
    for text in [
        "given scalar, natural, tr, i: V; scalar natural = tr i",
        "function tr(R): R; forall A. tr(A) = A",
        "use matrices; def rank(A) := A A; forall i, sum, dim. rank(i) = sum dim",
        "forall A. I [V] A = A",
        "forall scalar. exists natural. scalar = natural",
    ] {
        assert!(!last(text).is_extended(), "{text}");
    }
}

#[test]
fn abbreviations_are_printed_by_name() {
    assert_eq!(printed("def S := D - C A^-1 B; def f(X) := X X^*; S^-1 f(S) = S"), "S^-1 f(S) = S");
}

#[test]
fn mistakes_are_explained() {
    let rows = [
        ("[A, R; R, D] = 0", "column 1 of this block need one source"),
        ("[A, R^*; C, D] = 0", "row 1 of this block need one target"),
        ("[A, B; C] = 0", "row 2 of this block has 1 entry, but row 1 has 2"),
        ("[A, B] = 0", "`comm(A, B)`"),
        ("[A, B, C] = 0", "`[[A, B, C]]`"),
        ("[A 0; 0 B] = 0", "`[A, 0; 0, B]`"),
        ("[A, B; C, D] = A", "a block acts on a direct sum"),
        ("forall X. X = [X, 0; 0, X]", "no object is a summand of itself"),
        ("[A, B; C, D = 0", "never closed"),
        ("diag(A) = 0", "two or more blocks"),
        ("forall X: 2. X = 0", "the only number that is an object is `1`"),
        ("A / B = 0", "only a scalar can divide"),
        ("A / s t = 0", "`A / (s t)` or `(A / s) t`"),
        ("A / 0 = 0", "divides by zero"),
        ("x y = 0", "does not fit"),
        ("tr(R) = 0", "`tr` needs an operator from an object to itself"),
        ("R >= 0", "an inequality needs an operator from an object to itself"),
        ("dim(A) = 0", "`dim` takes an object"),
        ("A^s = 0", "`s` must be a natural number"),
        ("A^(n - 1) = 0", "nothing may be subtracted"),
        ("sum(A) = 0", "`sum(k < n, TERM)`"),
        ("sum(k < n, sum(j < k, A)) = 0", "a sum cannot stand inside a sum"),
        ("true and exists scalar u. A / u = 0", "cannot depend on the bound variable `u`"),
        ("function f(_): _; f([A, B; C, D]) = 0", "a function of the entries"),
        ("kron(A, B) = 0", "no tensor"),
        ("norm(A) = 0", "`norm2(A)`"),
    ];
    let message = |formula: &str| refuse(&format!("{GIVENS} {formula}"));
    table(&rows, message, |actual, expected| actual.contains(expected));
    check_refused(&[
        ("rank(A) = 0", "`use matrices;`"),
        ("use hilbert; tr(A) = 0", "in place of `use hilbert;`"),
        ("A >= 0", "needs a theory"),
        ("use real_matrices; given A; i A = A", "the imaginary unit needs `use matrices;`"),
        ("given A, scalar s;", "a list of their own"),
        ("given X: U -> V, λ; X^T X + λ I = 0 and X X^T + λ I = 0", "`given scalar λ;`"),
    ]);
}

#[test]
fn spaces_between_entries_get_a_warning() {
    let warnings = |text| accept(text).remarks.pop().unwrap().warnings.join(" ");
    assert!(warnings("[A B; C D] = 0").contains("`[A, B; C, D]`"));
    assert_eq!(warnings("[(A B); C D] = 0"), "");
}

#[test]
fn the_limits_cover_the_notation() {
    let doubled = |levels| {
        let step = |n| format!("def d{}(X) := [d{n}(X), 0; 0, d{n}(X)];", n + 1);
        format!("def d0(X) := X; {} d{levels}(A) = 0", (0..levels).map(step).join(" "))
    };
    let deep =
        |open: &str, close: &str| format!("{}A{} = 0", open.repeat(5000), close.repeat(5000));
    let rows = [
        (format!("diag({}) = 0", ["A"; 65].join(", ")), "at most 64 rows"),
        (format!("[{}] = 0", ["A"; 65].join("; ")), "at most 64 rows"),
        (doubled(7), "at most 64 rows"),
        (doubled(40), "at most 64 rows"),
        (format!("exists X: {}. X = 0", ["V"; 65].join(" + ")), "at most 64 rows"),
        ("[A, B; C, D]^40 = 0".to_owned(), "too large to multiply out"),
        ("(s (A + B))^40 = 0".to_owned(), "too large to multiply out"),
        ("sum(k < n + 40, (A + B)^k) = 0".to_owned(), "too large to multiply out"),
        ("A^(n + 100001) = 0".to_owned(), "at most 100000"),
        ("sum(k < 1000000000, A^k) = 0".to_owned(), "at most 100000"),
        (deep("[", "; A]"), "levels deep"),
        (deep("tr(", ")"), "levels deep"),
        (deep("", " / s"), "levels deep"),
        (deep("", "^n"), "levels deep"),
        (format!("{}x^* x{} = 0", "x^* ".repeat(3000), " x".repeat(3000)), "levels deep"),
    ];
    let rows = rows.iter().map(|(text, expected)| (&**text, *expected)).collect_vec();
    let message = |formula: &str| refuse(&format!("{GIVENS} {formula}"));
    table(&rows, message, |actual, expected| actual.contains(expected));
    assert!(reading(&doubled(4)).is_extended());
}
