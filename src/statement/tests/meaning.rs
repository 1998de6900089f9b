use super::*;

#[track_caller]
fn check(rows: &[(&str, &str)]) {
    table(rows, |text| describe(&last(text)), |actual, expected| actual == expected);
}

/// Each row is two formulas about operators on one object, which must be read alike.
#[track_caller]
fn check_same(rows: &[(&str, &str)]) {
    let read =
        |formula| last(&format!("given A, B, C, A', é, fix: R; function f(R): R; {formula}"));
    for &(one, other) in rows {
        assert_eq!(read(one), read(other), "{one}");
    }
}

#[test]
fn precedence() {
    check_same(&[
        ("A B^†^* = 0", "A ((B^†)^*) = 0"),
        ("-A B + C = 0", "(-(A B)) + C = 0"),
        ("A -B = 0", "A - B = 0"),
        ("A(B)^* = 0", "A B^* = 0"),
        ("A f(B)^* = 0", "A (f(B))^* = 0"),
        ("f (A) (B) = 0", "f(A) * B = 0"),
        ("A^2^3 = 0", "(A^2)^3 = 0"),
        ("A^-2 = 0", "inv(A)^2 = 0"),
        ("A^# = 0 # a comment", "group_inv(A) = 0 // another"),
        ("A = B = C", "A = B and B = C"),
        ("not A = B and B = C or C = A", "((not (A = B)) and B = C) or C = A"),
        ("A = 0 -> B = 0 -> C = 0", "A = 0 -> (B = 0 -> C = 0)"),
        (
            "A = 0 and not exists X. X = A or X = B -> false",
            "A = 0 and not (exists X. ((X = A or X = B) -> false))",
        ),
        ("A = 0 -> exists X. X = A <-> true", "A = 0 -> (exists X. (X = A <-> true))"),
        ("exists X: R forall Y. X = Y", "exists X: R. forall Y. X = Y"),
    ]);
    check(&[
        ("true <-> false <-> true", "{} |- (true <-> false <-> true)"),
        ("(true <-> false) <-> true", "{} |- ((true <-> false) <-> true)"),
    ]);
}

#[test]
fn spellings() {
    check_same(&[
        ("A*B = A * B = A·B = A∘B = A ⋅ B = A ∗ B", "A B = A B = A B = A B = A B = A B"),
        ("A^H = A^{*} = A^∗ = Aᴴ = A ^ *", "A^* = A^* = A^* = A^* = A^*"),
        ("A† = A^+ = A^{†} = A⁺", "A^† = A^† = A^† = A^†"),
        ("A^{-1} = A⁻¹ = A^−1 = A^{ - 1 }", "A^-1 = A^-1 = A^-1 = A^-1"),
        ("A² B¹² = AᵀB − Aᶜ – A^⊤", "A^2 B^12 = A^T B - A^C - A^T"),
        ("A′ = A’ and e\u{301} = ﬁx", "A' = A' and é = fix"),
        (
            "∀X. ∃Y. ¬X ≠ Y ∧ X = A ∨ X = B → (true ↔ true)",
            "forall X. exists Y. not X != Y and X = A or X = B -> (true <-> true)",
        ),
        (
            "true & true | true => true ⇒ (true <=> true ⇔ true)",
            "true and true or true -> true -> (true <-> true <-> true)",
        ),
        ("A =\u{338} B", "A != B"),
        (
            "\u{feff}A\u{a0}B\t=\u{200b}\u{2009}fi\u{ad}x # c\r\n+ A # c\r+ B\x0c;;\n\x1a",
            "A B = fix + A + B",
        ),
        ("2A = 2* A", "2 A = 2 A"),
    ]);
}

#[test]
fn numbers() {
    check_same(&[
        ("A 2 B 3 = 0", "6 A B = 0"),
        ("(-2) A = 2^3 (1/4) A", "-2 A = 4/2 A"),
        ("1 - A B = 2 * 3", "I - A B = 6 I"),
        ("A^0 = A^1", "I = A"),
        ("def half := 1/2; half A = 0", "1/2 A = 0"),
    ]);
    check(&[(
        "forall A: R. 340282366920938463463374607431768211457 A = A",
        "{R} A: R |- 340282366920938463463374607431768211457 A = A",
    )]);
}

#[test]
fn structure_is_what_is_written() {
    let switched_on = |text: &str| {
        let Structure { identities, adjoint, transpose, conjugate, rationals, .. } =
            last(&format!("given A, B: R; {text}")).structure;
        let all = [
            (identities, 'I'),
            (adjoint, '*'),
            (transpose, 'T'),
            (conjugate, 'C'),
            (rationals, '/'),
        ];
        all.into_iter().filter_map(|(on, sign)| on.then_some(sign)).collect()
    };
    let rows = [
        ("2 A - 0 = (-3) A^2 2^2", ""),
        ("A = 1", "I"),
        ("A^0 = B", "I"),
        ("(1 + 1) A = B", "I"),
        ("A^-1 = B", "I"),
        ("A^# = B", ""),
        ("A^† = B", "*"),
        ("inner_inv(A^T) = B", "T"),
        ("real(A)", "C"),
        ("A^T = A^C", "*TC"),
        ("with adjoint, transpose; A = B", "*TC"),
        ("4/2 A = B", "/"),
        ("use hilbert; A = B", "I*/"),
        ("use real_matrices; A = B", "I*TC/"),
        ("assume A^* = A; A = B", "*"),
        ("def h(X) := 1/2 X^*; def J := A^-1; A = B", ""),
        ("theorem t: A^* = 1/2; A = B", ""),
        ("lemma t: A^* = 1/2; A = B", ""),
        ("simplify A^*; A = B", ""),
        ("theorem t: A = B; with identities; assume A^* = A;", ""),
        ("def first(X, Y) := X; first(A, B^*) = B", "*"),
    ];
    table(&rows, switched_on, |actual, expected| actual == expected);
}

#[test]
fn sorts_are_the_most_general() {
    check(&[
        ("forall A, B, C. A B = C", "{V1 V2 V3} A: V1 -> V2, B: V3 -> V1, C: V3 -> V2 |- A B = C"),
        (
            "forall A: U -> V, B, C: R, D. D = A^*",
            "{U V R} A: U -> V, B: R, C: R, D: V -> U |- D = A^*",
        ),
        ("forall A: _ -> V, B: _. B A = A", "{V1 V} A: V1 -> V, B: V |- B A = A"),
        ("forall A, B. A B = I = B A", "{V1 V2} A: V1 -> V2, B: V2 -> V1 |- (A B = I and I = B A)"),
        ("forall A: U, B: V. A = 0 = B", "{U V} A: U, B: V |- (A = 0 and 0 = B)"),
        ("forall A. A^C = A^1", "{V1 V2} A: V1 -> V2 |- A^C = A"),
        ("forall A. A^2 = 0", "{V1} A: V1 |- A^2 = 0"),
        ("forall A, B. 0 A = B", "{V1 V2 V3} A: V1 -> V2, B: V1 -> V3 |- 0 A = B"),
        ("forall A: V1 -> _. A = A", "{V1 V1'} A: V1 -> V1' |- A = A"),
        ("forall A: I. A = I[I]", "{I} A: I |- A = I"),
        ("given A; theorem s: A = I[U]; theorem t: A = A;", "{V1 V2} A: V1 -> V2 |- A = A"),
        ("given A; assume A A = A; theorem t: A = I[U];", "{U} A: U | A A = A |- A = I"),
        ("given A: U -> V, B: W; function f(W): W; A = A", "{U V} A: U -> V |- A = A"),
        (
            "function f(U -> V, _): W; forall A, B. f(A, B) = 0",
            "{U V V1 W} A: U -> V, B: V1 |- f(A, B) = 0",
        ),
        (
            "def z(X) := X = 0; forall A: U, B: V. z(A) and z(B)",
            "{U V} A: U, B: V |- (A = 0 and B = 0)",
        ),
    ]);
}

#[test]
fn an_open_object_goes_to_the_outermost_binder() {
    check(&[
        (
            "forall A. exists B, C. A = B C",
            "{V1 V2} A: V1 -> V2 |- (exists {V3} B: V3 -> V2, C: V1 -> V3. A = B C)",
        ),
        (
            "exists X. forall Y. X Y = 0",
            "{} |- (exists {V1 V2} X: V1 -> V2. (forall {V3} Y: V3 -> V1. X Y = 0))",
        ),
        ("not exists X: R. X = X", "{R} |- not (exists {} X: R. X = X)"),
        ("I = I", "{V1} |- I = I"),
        ("not exists X. X 0 = 0", "{V3} |- not (exists {V1 V2} X: V1 -> V2. X 0 = 0)"),
        ("function f(_): _; not forall x. f(x) = x", "{V1} |- not (forall {} x: V1. f(x) = x)"),
        (
            "kernel_eq(2, 1)",
            "{V1} |- ((forall {V2 V3} Z: V2 -> V3. ((2 I) Z = 0 -> I Z = 0)) and (forall {V4 V5} Z: V4 -> V5. (I Z = 0 -> (2 I) Z = 0)))",
        ),
    ]);
}

#[test]
fn definitions_are_hygienic() {
    check(&[
        ("forall X, B: R. range_le(X, B)", "{R} X: R, B: R |- (exists {} X': R. X = B X')"),
        ("given A: R; def p := A = 0; exists A: R. p", "{R} A: R |- (exists {} A': R. A = 0)"),
        ("given A: R; assume A = 0; forall A: R. A = 0", "{R} A: R, A': R | A = 0 |- A' = 0"),
        (
            "def hermitian(A) := false; forall P: R. projection(P)",
            "{R} P: R |- (P P = P and P^* = P)",
        ),
        ("def hermitian(A) := false; forall P: R. hermitian(P)", "{R} P: R |- false"),
        ("def p := true; def q := p; def p := false; q and p", "{} |- (true and false)"),
        ("def real(A) := not real(A); forall A: R. real(A)", "{R} A: R |- not A^C = A"),
        ("def s(X) := X X; forall A, B: R. s(A + B) = 0", "{R} A: R, B: R |- (A + B) (A + B) = 0"),
        (
            "forall inv: R. inv^-1 = inv",
            "{R} inv: R, inv^-1: R | is_inverse(inv, inv^-1) |- inv^-1 = inv",
        ),
        (
            "def inv(A) := some X. A X = I; forall A: R. A^-1 = A",
            "{R} A: R, inv(A): R | A inv(A) = I |- inv(A) = A",
        ),
        (
            "def has_pinv(A) := false; use matrices; true",
            "{} | forall X. X^* X = 0 -> X = 0; forall X. exists X'. is_pinv(X, X') |- true",
        ),
        ("given A: R; assume real(A); def real(X) := false; true", "{R} A: R | A^C = A |- true"),
        (
            "forall A: R. (forall B: R. monic(A B))",
            "{R V1} A: R, B: R, Z: V1 -> R |- (A B Z = 0 -> Z = 0)",
        ),
    ]);
}

#[test]
fn one_definition_on_one_polynomial_is_one_operator() {
    let assumed = |text: &str| {
        let statement = last(&format!(
            "given A, B: R, C: S; function f(R): R; def g(X) := inner_inv(X); {text}"
        ));
        let chosen = statement
            .parameters
            .variables
            .iter()
            .filter(|&&id| statement.variable(id).call.is_some());
        chosen.map(|&id| statement.show_term(&Term::Variable(id))).join(", ")
    };
    let rows = [
        ("A^† = pinv(A)", "A^†"),
        ("A^† = A^#", "A^†, A^#"),
        ("(A B)^† = (B A)^†", "(A B)^†, (B A)^†"),
        ("(A (B + I))^† = (A + A B + 0 B)^†", "(A (B + I))^†"),
        ("(2 A)^† = (A + A)^† = (1/2 A + 3/2 A)^† = A^†", "(2 A)^†, A^†"),
        ("(1/2 A)^† = (1/3 A)^†", "(1/2 A)^†, (1/3 A)^†"),
        ("((A B)^*)^† = (B^T A^T)^C^† = (A^* B^*)^†", "(A B)^*^†, (A^* B^*)^†"),
        ("(A B)^C^# = (A^C B^C)^# = (A^T^T B)^#", "(A B)^C^#, (A^T^T B)^#"),
        ("((A + B)^3)^# = ((A + B) (A + B)^2)^#", "((A + B)^3)^#"),
        ("f(A + B)^† = f(B + A)^† = (f(A) + f(B))^†", "f(A + B)^†, (f(A) + f(B))^†"),
        ("(A^† B)^† = ((A + 0)^† B)^†", "A^†, (A^† B)^†"),
        ("(A - A)^† = 0 and (C - C)^† = 0", "(A - A)^†, (C - C)^†"),
        ("(A - A)^† = (B - B)^†", "(A - A)^†"),
        ("2^-1 A = A 2^-1 and 2^-1 C = C", "(2 I[R])^-1, (2 I[S])^-1"),
        ("g(g(0)) = g(g(0))", "inner_inv(0), inner_inv(inner_inv(0))"),
        ("g(0) = A and g(0) = 0", "inner_inv(0), inner_inv(0)"),
        ("A^† - A^† = 0", "A^†"),
        ("def first(X, Y) := X; first(A, B^-1) = A", "B^-1"),
        ("def unused := B^-1; A = A", ""),
        ("assume A^# = B; theorem s: B^# = A; A^# = A", "A^#"),
        ("def z := some X: R. X A = 0; z = z", "z"),
        ("def z(Y) := some X. X Y^† = 0; z(A) = z(A)", "A^†, z(A)"),
        ("def claim := forall X. X^†^† = X; claim", "X^†, X^†^†"),
    ];
    table(&rows, assumed, |actual, expected| actual == expected);
}

#[test]
fn hypotheses_keep_their_origin() {
    let statement =
        last("given A; assume A^† = A; use hilbert; assume exists: A = 0; theorem 2a: true;");
    let origins: Vec<_> =
        statement.hypotheses.iter().map(|hypothesis| hypothesis.origin.clone()).collect();
    let expected = [
        Origin::Assumption(None),
        Origin::Theory("proper_involution".to_owned()),
        Origin::Assumption(Some("exists".to_owned())),
        Origin::Existence(VariableId(1)),
    ];
    assert_eq!((statement.name.as_str(), &origins[..]), ("2a", &expected[..]));
}

#[test]
fn item_words_are_names_too() {
    for word in crate::syntax::ITEM_WORDS.into_iter().chain(["using", "some"]) {
        let text = "given W, A: W; def d(W, X) := W X; theorem W: d(W, A) = A W; simplify W A W using W, A".replace('W', word);
        let document = accept(&text);
        assert_eq!(
            describe(&document.statements[0]),
            "{W} W: W, A: W |- W A = A W".replace('W', word)
        );
        assert_eq!(document.questions[0].text, "simplify W A W using W, A".replace('W', word));
    }
}

#[test]
fn questions() {
    let document = accept(
        "given a, b: R, c; assume a b = c; simplify (a*b)^† using a, (c); theorem question_2: true;
         find X, Y. a = X b Y using -c; given d; eliminate c, a, c",
    );
    let summary = |question: &Question| {
        format!(
            "{} {}: {} / {}",
            question.position,
            question.statement.name,
            question.text,
            describe(&question.statement)
        )
    };
    let expected = [
        "0 question_1: simplify (a b)^† using a, c / {R} a: R, b: R, c: R, (a b)^†: R | a b = c; is_pinv(a b, (a b)^†) |- true",
        "1 question_3: find X, Y: R. a = X b Y using -c / {R} a: R, b: R, c: R | a b = c |- (exists {} X: R, Y: R. a = X b Y)",
        "1 question_4: eliminate c, a / {R V1 V2} a: R, b: R, c: R, d: V1 -> V2 | a b = c |- true",
    ];
    assert_eq!(document.questions.iter().map(summary).collect::<Vec<_>>(), expected);
    assert_eq!(
        document.questions[2].kind,
        QuestionKind::Eliminate(vec![VariableId(2), VariableId(0)])
    );
}

#[test]
fn assumptions_alone() {
    let text = "given a: R, b: S; assume a a = a; lemma l: a^* = a; assume a = 0;";
    let statement = read_assumptions("test.op", text, &NoFiles).unwrap();
    assert_eq!(describe(&statement), "{R S} a: R, b: S | a a = a; a = 0 |- true");
    assert!(accept("# nothing\ngiven A; assume A = 0;").is_empty());
    assert!(accept("").is_empty());
}
