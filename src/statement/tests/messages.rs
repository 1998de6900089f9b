use super::*;

#[test]
fn a_product_in_the_wrong_order() {
    let message = refuse("given a: U -> V;\ngiven b: V -> W;\ntheorem t: a b = 0;");
    for part in [
        "test.op:3:12",
        "U -> V",
        "V -> W",
        "`U` comes from here",
        "`W` comes from here",
        "did you mean `b a`?",
    ] {
        assert!(message.contains(part), "{part}\n{message}");
    }
}

#[test]
fn sort_clashes() {
    check_refused(&[
        ("forall A: U -> V. A A = 0", "did you mean `A^* A`?"),
        ("forall A: U -> V, B: V -> U. A + B = 0", "`A` is `U -> V` and `B` is `V -> U`"),
        ("forall A: U -> V. A = A^*", "opposite directions"),
        ("forall A: U -> V. A = I", "the sides of an equation need one sort"),
        ("forall A: U -> V. A^2 = 0", "a power needs an operator from an object to itself"),
        ("forall A: U -> V. A^0 = 0", "a power needs"),
        (
            "function f(R): R; forall A: S. f(A) = 0",
            "`f` takes an operator `R -> R`, but `A` is `S -> S`",
        ),
        ("forall A: U -> V. is_pinv(A, A)", "in the definition of `is_pinv(A, A)`"),
        ("forall A: U -> V. A^# = 0", "used here on U -> V"),
        ("given A; assume A = I[U]; theorem t: A = I[V];", "`U` comes from here"),
        ("given A: U -> V; assume A = A^*;", "need one sort"),
        ("forall A: H, B: Н. A = B", "the Latin `H` (U+0048) in place of the Cyrillic `Н`"),
        (
            "def z(A) := some X. A X = 0; z(2 I[R]) I[U] = 0 and I[R] z(2) I[V] = 0",
            "one operator has two sorts",
        ),
    ]);
}

#[test]
fn habits_from_elsewhere() {
    check_refused(&[
        ("forall A, B. AB = 0", "write the product as `A B`"),
        ("forall A, B1. AB1A = 0", "write the product as `A B1 A`"),
        ("forall A, B. A* B = 0", "write `A^*`"),
        ("forall A. A* = A", "write `A^*`"),
        ("forall A. A = A*", "write `A^*`"),
        ("forall A, B. (A B)* = 0", "write `(A B)^*`"),
        ("forall A, B. (A*)^2 = 0", "write `A^*`"),
        ("forall A. A∗A = 0", "write `A^*`"),
        ("forall A. A' A = 0", "write `A^T` for the transpose"),
        ("forall A. (A A)' = 0", "write `^T` for the transpose"),
        ("forall A. A^\\dagger = A", "write `^†` or `^+`"),
        ("forall A. A^{\\top} = A", "write `^T`"),
        ("\\forall A. A = A", "write `forall`"),
        ("$A = A$", "LaTeX is not read"),
        ("forall A. A == A", "write `=`"),
        ("forall A. A <> A", "write `!=`"),
        ("forall A. A = 0 ==> false", "write `->`"),
        ("forall A. A = 0 implies A = 0", "write `->`"),
        ("forall A. A ⊆ A", "range_le"),
        ("forall A. A**2 = A", "write a power as `A^2`"),
        ("forall A. 0.5 A = A", "write `1/2`"),
        ("forall A. ½ A = A", "write a fraction as `1/2`"),
        ("forall A. A^TA = A", "`^T A`"),
        ("forall A. A^{-T} = A", "`^-1^T`"),
        ("forall A. A^(-1) = A", "write no parentheses"),
        ("forall A. A^¢Ó = A", "save it as UTF-8"),
        ("forall A. A^% = A", "the marks are"),
        ("forall A. A^", "`^` is not followed by a mark"),
        ("forall A. A_{1} = A", "`A_1`"),
        ("forall A ∈ R. A = A", "write `A: V -> V`"),
        ("/* note */ true", "a comment starts with"),
    ]);
}

#[test]
fn misspellings() {
    check_refused(&[
        ("Forall A. A = A", "write `forall`"),
        ("for all A. A = A", "write `forall`"),
        ("forall A. exist B. A = B", "write `exists`"),
        ("Theorem t: true;", "write `theorem`"),
        ("theorme t: true;", "write `theorem`"),
        ("let p := true;", "write `def NAME := TERM;`"),
        ("Given A; true", "write `given`"),
        ("given A; asume A = 0; true", "did you mean `assume`?"),
        ("forall A. A = 0 AND A = 0", "write `and`"),
        ("forall A. A != 0 AND A = 0", "write `and`"),
        ("forall A. hermitean(A)", "did you mean `hermitian`?"),
        ("theorem t: forall A. a = 0", "did you mean `A`?"),
        ("forall A. А = A", "the Cyrillic `А` (U+0410) in place of the Latin `A`"),
        ("forall A. 𝐴 = A", "looks like `A`"),
        ("theorem t: forall A. A = B", "`given B;`"),
        ("forall A. g(A) = A", "`def g(A) := …;`"),
        ("forall A: U. A = U", "its identity is `I[U]`"),
        ("(exists X. X = 0) and X = 0", "nothing binds the name `X`"),
        ("use hilbret;", "did you mean `hilbert`?"),
        ("use mine;", "use \"mine.op\";"),
        ("use mine.op;", "use \"file.op\";"),
        ("with adjoints;", "did you mean `adjoint`?"),
        ("with hilbert;", "write `use hilbert;`"),
    ]);
}

#[test]
fn broken_syntax() {
    check_refused(&[
        ("true -> true <-> true", "mixed without parentheses"),
        ("true <-> true -> true", "mixed without parentheses"),
        ("given A\ntheorem t: A = A;", "a `;` is missing before `theorem`"),
        ("given A; assume A = 0\ntheorem t: A = A;", "a `;` is missing before `theorem`"),
        ("given A; assume A = 0\nassume A = A;", "end the one before it with `;`"),
        ("given A, find; theorem t: A find = ;", "expected a term, found `;`"),
        ("forall A. (A = A", "this `(` is never closed"),
        ("forall A. A = A)", "this `)` closes nothing"),
        ("forall A. A =", "expected a term, but the file ends after `=`"),
        ("forall A B. A = B", "put commas between the variables"),
        ("forall A: A = A", "and `.` after them"),
        ("forall A. A = A. A = A", "end an item with `;`"),
        ("forall A. A = A, A = 0", "join formulas with `and`"),
        ("forall A. A != A != A", "`!=` cannot be chained"),
        ("theorem forall A. A = A;", "write `theorem NAME: FORMULA;`"),
        ("def p(A B) := true;", "write `def NAME := BODY;`"),
        ("given A: U <-> V;", "write `given A, B: U -> V, C;`"),
        ("(true -> true <-> true)", "mixed without parentheses"),
        ("def p = true;", "write `def NAME := BODY;`"),
        ("function c: R;", "`given c: R;`"),
        ("forall A. A = some X. X = A", "whole body of a `def`"),
        ("given or;", "`or` is a reserved word"),
        ("given A; A = 0; theorem t: true;", "only the last item may be a bare formula"),
    ]);
}

#[test]
fn misused_names() {
    check_refused(&[
        ("forall A. A A", "`A A` is a term, but a formula must stand here"),
        ("forall A. hermitian(A) = A", "is a formula, but a term must stand here"),
        ("forall A. (A = A) + A = A", "is a formula"),
        ("forall A. is_pinv(A)", "`is_pinv` takes 2 arguments, but has 1 here"),
        ("forall A. pinv A = A", "write `pinv(A)`"),
        ("forall A. A(A, A) = A", "a list stands only after"),
        ("forall A. A[U] = A", "only the identity"),
        ("forall A. 1/0 A = A", "divides by zero"),
        ("forall I. I = 0", "`I` is the identity"),
        ("forall A, A. A = 0", "in this list twice"),
        ("given A; given A: R;", "`A` is declared twice"),
        ("function f(R): R; def f := 0;", "`f` is declared twice"),
        ("def p(A) := p(A);", "cannot be recursive"),
        ("def p := B; given B;", "nothing binds the name `B`"),
        ("theorem t: true; lemma t: true;", "two theorems are named `t`"),
        ("def p := 0; eliminate p;", "only a `given` operator"),
        ("given A; find X. X = A using X;", "nothing binds the name `X`"),
    ]);
}

#[test]
fn an_assumed_inverse_depends_on_parameters_only() {
    check_refused(&[
        ("exists X. X^† = X", "say `is_pinv(…, Y)`"),
        ("assume forall X. X^-1 = X;", "say `is_inverse(…, Y)`"),
        ("true -> forall X. X^† = X", "the bound variable `X`"),
        ("forall A. exists B. forall X. (A + X - X)^† = B", "the bound variable `X`"),
        ("def p(A) := A^† = A; exists X. p(X)", "the bound variable `X`"),
        ("def w(A) := some X. X^† = A; forall A. w(A) = A", "the bound variable `X`"),
        ("given A; find X. X^† = A;", "the bound variable `X`"),
    ]);
}

#[test]
fn control_characters_are_shown_as_pictures() {
    check_refused(&[
        ("forall A. A = \x1b[2J A", "␛[2J"),
        ("# \x1b]0;title\x07 \u{9b} \u{202e}\nforall A. BB = A", "␛]0;title␇ \u{fffd} \u{fffd}"),
        ("use \"\x1b[31m\";", "␛[31m"),
    ]);
    assert_eq!(read("\x1b[1m.op", "(", &NoFiles).unwrap_err().file(), "␛[1m.op");
}

#[test]
fn a_long_line_is_shown_only_near_the_error() {
    let sum = "A + ".repeat(30_000);
    let message = refuse(&format!("forall A: U -> V. {sum} A^* + {sum} A = 0"));
    assert!(
        message.len() < 2000 && message.contains("A^*") && message.contains("forall"),
        "{message}"
    );
}
