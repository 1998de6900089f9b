//! Inputs as people first type them. No verdict may stand on a misreading without a warning.

mod common;

use itertools::Itertools;

use common::{Ended, Folder};

fn prove(text: &str, options: &str) -> Ended {
    let ended = Folder::with(&[("t.op", text)]).run(&format!("t.op --jobs 1 {options}"));
    // Where a line is broken does not matter here.
    let out = ended.out.split_whitespace().join(" ");
    Ended { out, ..ended }
}

fn warnings(text: &str) -> String {
    let ended = Folder::with(&[("t.op", text)]).run("t.op --jobs 1 --json");
    assert_ne!(ended.status, 2, "{}", ended.err);
    ended.lines().pop().unwrap()["warnings"].to_string()
}

#[test]
fn a_possible_misreading_is_a_warning_and_under_strict_an_error() {
    let cases = [
        ("forall A. A = A#", 0, "line 1, column 16", "`A^#`"),
        ("forall A, B. A B = (A B)# x", 0, "column 25", "`(A B)^#`"),
        ("given P, Q; assume P^2 = P\n Q^2 = Q; P^2 = Q", 0, "line 2, column 2", "`and`"),
        ("given P, Q; assume P = Q\n -P = Q; Q = Q", 0, "line 2, column 2", "`and`"),
        ("use hilbert; forall A. A*A = 0 -> A = 0", 1, "column 25", "`A^*`"),
        ("forall A, B, C. A B*C = A B C", 0, "column 20", "`B^*`"),
        ("forall A, B. (A B)-1 = B-1 A-1", 1, "column 19", "`(A B)^-1`"),
        ("forall a. a a−1 = 1", 1, "column 14", "`a^-1`"),
        ("assume invertible(2); forall a: R. 2 a = 0 -> a = 0", 1, "column 19", "`2 I[R]`"),
        ("forall a. I = 0 -> a = 0", 1, "column 11", "`I[R]`"),
        ("A2 = A -> A2 A = A", 1, "column 1", "`A^2`"),
        ("given A; def P := A*A; simplify P", 0, "column 20", "`A^*`"),
    ];
    for (text, status, place, fix) in cases {
        prove(text, "-q").says(status, "Warning").says(status, place).says(status, fix);
        assert!(warnings(text).contains(fix), "{text}");
        assert_eq!(prove(text, "--strict").says(2, fix).out, "", "{text}");
    }
    prove("forall A. A A# A = A", "").says(2, "`A^#`");
    prove("theorem a: forall A. A = A#;\ntheorem b: true;", "").says(2, "`A^#`");
}

#[test]
fn ordinary_writing_gets_no_warning() {
    for text in [
        "forall A. A = A # a remark",
        "given M, N, x;# a remark\n(M + N)*x = M*x + N*x",
        "forall x. (x-1)*(x+1) = x^2-1",
        "forall A, B. A B\n= A B\n= A\nB",
        "forall A, B. A B = (A\nB) = A B",
        "assume invertible(2 I[R]); forall a: R. 2 a = 0 -> a = 0",
        "assume forall X. invertible(I + X^* X); forall A. A = A",
        "theorem a: forall A. A*A = A A; theorem b: forall A. A^*^* = A",
        "A1 A2 = A -> A = A1 A2",
        "2 * 3 = 6",
        "forall a: R. (exists i, p. p i a = a and i p = I) -> a = a",
    ] {
        assert_eq!(warnings(text), "[]", "{text}");
    }
    let first = "theorem a: forall A. A*A = A^2; theorem b: forall A. A = A";
    assert_eq!(warnings(first), "[]");
}

#[test]
fn the_other_reading_of_the_dagger_is_tried() {
    const SWITCH: &str = "with adjoint_dagger;";
    let boson = "given b; assume b b† - b† b = 1;";
    let question = format!("{boson} simplify b (b†)^3 - (b†)^3 b;");
    for (text, status, switched) in [
        ("forall A, B. (A B)† = B† A†", 1, "proved"),
        ("(A + B)^† = A^† + B^†", 1, "proved"),
        (&question, 0, "= 3 (b^†)^2"),
    ] {
        prove(text, "-q").says(status, SWITCH);
        prove(&format!("{SWITCH} {text}"), "--strict").says(0, switched);
    }
    prove(&format!("{boson} b† b b† = 5 b†"), "").says(0, SWITCH);
    prove(&format!("{boson} b† b b† - 5 b† = 0"), "--strict").says(2, SWITCH);
    prove(&format!("{SWITCH} A A^+ A = A"), "").says(0, "Assumed to exist: A^+");
    assert_eq!(warnings("forall A, B. (A B)^† = B^† A^† and A^*^* = A"), "[]");
    assert_eq!(warnings("forall A. A^† A = 0 -> A = 0"), "[]");
}

#[test]
fn a_collapse_is_noticed_in_theorems_and_questions() {
    let cases = [
        ("A = 0 and A != 0 -> A A = A", "contradict"),
        ("A A = A and A^3 = 0 -> A^* = A", "every operator"),
        ("given A, B; assume A B - B A = I and A B = B A; simplify A;", "every operator"),
        ("A A = A and A^3 = 0 -> A = 0", "[]"),
        ("A A = A -> A^3 = A", "[]"),
    ];
    for (text, note) in cases {
        assert!(warnings(text).contains(note), "{text}");
    }
}

#[test]
fn a_hint_leads_to_a_proof() {
    for (text, line) in [
        ("2 A = 0 -> A = 0", "with rationals;"),
        ("exists X. A X = A", "with identities;"),
        ("exists X. 2 A X = A", "with identities, rationals;"),
        ("A^* A = 0 -> A = 0", "use hilbert;"),
        ("regular(A)", "use matrices;"),
        ("forall A, B: V. A B = I -> B A = I", "use matrices;"),
        ("A^T A = 0 -> A = 0", "use real_matrices;"),
        ("use matrices; A^T A = 0 -> A = 0", "use real_matrices;"),
    ] {
        prove(text, "--timeout 0").says(1, &format!("once `{line}`"));
        prove(&format!("{line} {text}"), "").says(0, "proved");
    }
    assert_eq!(warnings("A B = B A"), "[]");
}

#[test]
fn a_refutation_under_a_theory_is_one_of_that_theory() {
    use opprove::{Options, Source, Verdict};
    let mut options = Options::default();
    (options.timeout, options.work) = (None, Some(20_000_000));
    for text in [
        "use matrices; forall A, B: R. (forall X: R. A X B = 0) -> A = 0 or B = 0",
        "use matrices; not forall X, Y. X Y = Y X",
        "use matrices; forall A: V. similar(A, A^T)",
        "use hilbert; forall A: V. A != 0 -> exists J: V. J != 0 and J^* = -J",
        "use real_matrices; forall A: V. exists P. invertible(P) and A P = P A^T",
    ] {
        let report = Source::read("t.op", text).unwrap().prove(&options).next().unwrap();
        let is_noted = report.warnings().iter().any(|note| note.contains("axioms"));
        let is_right =
            report.verdict() == Verdict::Proved || report.verdict() == Verdict::Unknown && is_noted;
        assert!(is_right, "{text}: {}", report.to_json());
    }
    let caveat = "may still hold for complex matrices";
    assert!(!prove("use real_matrices; A B = B A", "").says(1, "refuted").out.contains(caveat));
    prove("use hilbert; forall A, B: H. A B = I -> B A = I", "").says(1, caveat);
    prove("not forall X, Y. X Y = Y X", "").says(1, caveat);
    prove("use matrices; A B - B A != I", "--timeout 0")
        .says(1, "size 0. For positive sizes the theorem is proved");
}

#[test]
fn a_bare_formula_binds_its_letters() {
    prove("(A B)^T = B^T A^T", "").says(0, "Read with forall A, B. in front");
    prove("use hilbert; forall A. A (B_1 + C') = A B_1 + A C'.", "").says(0, "forall B_1, C'.");
    prove("A(B + C) = A B + A C", "").says(0, "proved");
    prove("f(A + B) = f(A) + f(B)", "").says(2, "function f(R)");
    prove("(exists X. A X = B) -> X = 0", "").says(2, "`X`");
    prove("А = A", "").says(2, "Cyrillic");
    prove("given A; theorem t: A B C = D B;", "").says(2, "given B, C, D;");
    let folder = Folder::with(&[]);
    let mut command = folder.command("-q -e");
    assert!(command.arg("-A=-A").output().unwrap().stdout.starts_with(b"proved"));
}

#[test]
fn foreign_notation_gets_a_fix() {
    for (text, fix) in [
        ("forall A. A I_n = A", "write `I`"),
        ("forall A, B. {A, B} = {B, A}", "`A B + B A`"),
        ("forall A, B. A*(A\\B) = B", "`A^-1 B`"),
        ("forall A, B, C. [A, B C] = [A, B] C + B [A, C]", "`comm(A, B C)`"),
        ("given A: m x n;", "`A: n -> m`"),
        ("given A: m × n;", "`A: n -> m`"),
        ("forall A in R^{n x n}. A = A", "`A: V -> V`"),
        ("forall A in R. A = A", "`A: V -> V`"),
        ("forall A. exp(A) exp(-A) = I", "no exponential"),
        ("forall A. A A^- A = A", "`inner_inv(A)`"),
        ("given u[1,1], u[1,2];", "`u_1_1`"),
        ("forall H, psi. H |psi> = E |psi>", "write `psi`"),
        ("forall A, B. A ⊗ B = B ⊗ A", "no tensor"),
        ("let H = X (X^T X)^-1 X^T\nH^2 = H", "`def NAME := TERM;`"),
        ("given A; prove A^T^T = A;", "`theorem NAME: FORMULA;`"),
    ] {
        prove(text, "").says(2, fix);
    }
}

#[test]
fn questions_get_the_answers_that_people_expect() {
    let ladder = "given a; assume a a^* - a^* a = 1;";
    for (text, answer) in [
        ("given c; assume c c† + c† c = 1 and c c = 0; simplify c† c c† c;", "= c^† c"),
        (&format!("{ladder} expand a (a^* + a);"), "= a^2 + a^* a + I"),
        (&format!("{ladder} simplify a (a^* + a);"), "`expand`"),
        ("given a; assume a^* a = a a^* + 1; expand a^* a;", "= a a^* + I"),
        ("given A, B; expand (A + B)^2;", "= A^2 + A B + B A + B^2"),
        ("given A; expand(A (A + 1)); expand -A;", "= A^2 + A"),
        ("given expand; expand expand = expand^2", "proved"),
        ("def expand(A) := A = A; given A; expand(A)", "proved"),
        ("given M, N, y; assume invertible(M); find x. M*x + N*y = 0;", "x = -M^-1 N y"),
        ("use matrices; given A; find X. A X A = A;", "X = A^†"),
        ("use matrices; given A, b; assume range_le(b, A); find x. A x = b;", "x = A^† b"),
    ] {
        let folder = Folder::with(&[("t.op", text)]);
        folder.run("t.op --certificate t.json").says(0, answer);
        folder.run("check t.op t.json").says(0, "The certificate is valid.");
    }
    prove("given A, b; find x. A*x - b = 0;", "").says(1, "`using A^-1, b`");
    prove("given A, b; find x. A*x - b = 0 using A^-1, b;", "").says(0, "x = A^-1 b");
}
