//! Blocks, scalars, measures, order and powers, through each command and kind of output.

mod common;

use serde_json::{Value, json};

use common::{Ended, Folder};

const TRIANGLE: &str = "given A: U, B: V -> U, D: V;";

fn prove(text: &str, options: &str) -> Ended {
    Folder::with(&[("t.op", text)]).run(&format!("t.op --jobs 1 --timeout 0 {options}"))
}

fn line(text: &str, options: &str) -> Value {
    prove(text, &format!("--json {options}")).lines().pop().unwrap()
}

#[test]
fn a_block_witness_is_laid_out_and_can_be_pasted_back() {
    let inverses = "assume invertible(A) and invertible(D);";
    let folder =
        Folder::with(&[("t.op", &format!("{TRIANGLE} {inverses} invertible([A, B; 0, D])"))]);
    let report = folder.run("t.op --latex t.tex").says(0, "proved").out.clone();
    let witness = report.split("Witness: X = ").nth(1).unwrap().split("\n\n").next().unwrap();
    assert_eq!(witness, "[A^-1,  -A^-1 B D^-1;\n                0,     D^-1]");
    prove(&format!("{TRIANGLE} is_inverse([A, B; 0, D], {witness})"), "").says(0, "proved");
    assert!(folder.read("t.tex").contains(r"\begin{bmatrix} A^{-1} & {-}A^{-1} B D^{-1} \\ 0 &"));
}

#[test]
fn the_entries_of_an_operator_are_introduced() {
    let text = "given M: U + V; M [I, 0; 0, 0] = M -> exists X. M = [[X, 0]]";
    assert!(!prove(text, "--full").says(0, "Write M = [M_11,").out.contains("M[1"));
    let line = line(text, "");
    assert_eq!(line["witnesses"][0]["term"], "[M_11; M_21]");
    assert_eq!(line["introduced"][0]["such_that"], "M = [M_11, M_12; M_21, M_22]");
}

#[test]
fn a_counterexample_has_blocks_numbers_and_columns() {
    let text = "use matrices; given M: 1 + 1, x: 1 -> 1 + 1; given scalar s; x != 0 -> M x = i s x";
    let values = &line(text, "")["counterexample"]["values"];
    let shape =
        |value: &Value| (value["matrix"].as_array().unwrap().len(), value["columns"].clone());
    assert_eq!([&values[0], &values[1]].map(shape), [(2, json!(2)), (2, json!(1))]);
    assert!(values[2]["term"].is_string() && values[3].is_null(), "{values}");
    prove("use matrices; A >= B and B >= 0 -> A^2 >= B^2", "").says(1, "x^* (A^2 - B^2) x = -");
}

#[test]
fn divisors_and_facts_are_listed() {
    let text = "use matrices; given A; given scalar s, t; i s A / (t + 1) = 0 and s != 0 -> A = 0";
    prove(text, "").says(0, "Assumed not to be 0: t + 1").says(0, "Facts used: field.");
    let line = line(text, "");
    let fields = ["assumed", "nonzero", "facts"].map(|field| &line[field]);
    assert_eq!(fields, [&json!([]), &json!(["t + 1"]), &json!(["field"])]);
}

#[test]
fn questions_are_answered_in_the_notation() {
    let eigen = "given A: V, x: 1 -> V; given scalar s; assume A x = s x;";
    for (givens, question, answer) in [
        (
            TRIANGLE,
            "find X. is_inverse([A, B; 0, D], X) using A^-1, B, D^-1",
            "X = [A^-1, -A^-1 B D^-1; 0, D^-1]",
        ),
        (TRIANGLE, "expand [A, B; 0, D]^2", "= [A^2, A B + B D; 0, D^2]"),
        (TRIANGLE, "simplify [A, 0; 0, D] [A^-1, 0; 0, D^-1]", "= I"),
        ("given M: U + V;", "simplify M M^-1 M", "= M"),
        ("given M: U + V, A;", "assume M = [A, 0; 0, 0]; eliminate A", "[[0, I]] M [0; I] = 0"),
        (
            "given a, b; assume has_drazin(a b);",
            "find X. is_drazin(b a, X)",
            "X = b (a b)^D (a b)^D a",
        ),
        ("use matrices; given A, B;", "simplify tr(A B) - tr(B A)", "= 0"),
        ("given A;", "expand sum(k < 3, A^k)", "= A^2 + A + I"),
        (eigen, "simplify A^3 x", "= s^3 x"),
        (eigen, "find scalar t. A A x = t x", "t = s^2"),
        (eigen, "expand (x^* A x) (x x^* + 1)", "= s (x^* x) x x^* + s (x^* x) I"),
        (
            "given u, v: 1 -> V;",
            "find X. is_inverse(I + u v^*, X) using u, v^*, (1 + v^* u)^-1",
            "X = I - u v^* / (1 + v^* u)",
        ),
    ] {
        let folder = Folder::with(&[("t.op", &format!("{givens} {question};"))]);
        let answers = folder.run("t.op --json --timeout 0 --certificate t.json").field("answer");
        let is_it = |one: &Value| one.as_str().is_some_and(|one| one.ends_with(answer));
        assert!(answers.as_array().unwrap().iter().any(is_it), "{question}: {answers}");
        folder.run("check t.op t.json").says(0, "The certificate is valid.");
    }
}

#[test]
fn a_missing_declaration_is_suggested_if_it_helps() {
    let notes = |text| line(text, "")["warnings"].to_string();
    for (text, advice) in [
        ("forall A, x, lambda. A x = lambda x -> A^2 x = lambda^2 x", "`given scalar lambda;`"),
        ("use real_matrices; (X^T X + λ I)^-1 X^T = X^T (X X^T + λ I)^-1", "`given scalar λ;`"),
        ("use real_matrices; x^T y = y^T x", "`x, y: 1 -> _`"),
        ("use real_matrices; given x, y: one -> n; x^T y = y^T x", "if `one` has dimension 1"),
        ("given a, c1, c2; simplify c1 a c2 - c1 c2 a;", "`given scalar c1, c2;`"),
    ] {
        assert!(notes(text).contains(advice), "{text}: {}", notes(text));
    }
    assert_eq!(notes("a b = b a"), "[]");
    assert_eq!(notes("λ A = A"), "[]");
}

#[test]
fn scalars_are_no_part_of_a_collapse() {
    let notes = |text| {
        line(&format!("given A; given scalar s; given natural n; {text}"), "")["warnings"]
            .to_string()
    };
    assert!(notes("A A = A and A^3 = 0 -> A^(n + 1) / s = A^*").contains("every operator"));
    assert!(notes("s = 0 and s != 0 -> s A = A").contains("contradict"));
    assert_eq!(notes("s = 0 -> s A = s s A"), "[]");
}

#[test]
fn a_theory_that_is_needed_is_not_dropped() {
    let tried = |text| {
        let all = line(text, "--minimise --shorten")["hypotheses"].clone();
        all.as_array().unwrap().iter().map(|one| one["hypothesis"].clone()).collect::<Value>()
    };
    assert_eq!(tried("use matrices; A = 0 -> tr(A B) = 0"), json!(["A = 0"]));
    assert_eq!(tried("use hilbert; A = 0 -> [A; A] = 0"), json!(["proper_involution", "A = 0"]));
}

#[test]
fn goals_and_bases_take_blocks_entry_by_entry() {
    let folder = Folder::with(&[
        ("block.op", "given M: U + V; assume M M = M; M^3 = M"),
        ("rank.op", "use matrices; given x: 1 -> V; rank(x) <= 1"),
    ]);
    folder.run("goals block.op").says(0, "M_11^2 - M_11 + M_12 M_21");
    folder.run("goals block.op --dot").says(0, "label=\"U + V\"");
    folder.run("basis block.op --max-degree 3").says(0, "M_12");
    folder.run("goals rank.op").says(0, "does not come down");
    folder.run("goals rank.op --dot").says(0, "label=\"1\"");
    folder.run("basis rank.op").says(2, "not an ideal");
}

#[test]
fn an_instance_of_a_generalised_hypothesis_of_induction_is_shown() {
    let text = "function f(R): R; given A, B, X: R; given natural n;
        assume forall Y. f(A Y) = f(Y B); f(A^(n + 1) X) = f(X B^(n + 1))";
    let report = prove(text, "").says(0, "forall X: R. f(A^(n + 1) X)").out.clone();
    assert!(report.contains(") with X = ") && !report.contains("by ()"), "{report}");
}
