//! The rules of version 2: each good proof stands beside copies that are spoilt in one place.

use kernel::proof::{Claim, Fault, Rejection, StepId, replay};
use kernel::{Lemmas, Theorem};
use serde_json::{Value, json};

use super::models::statement;
use super::proofs::Case;
use crate::statement::{NoFiles, facts, read};

/// Reads `2 A B, -1` as `2 A B - I`.
fn polynomial(text: &str) -> Value {
    let term = |term: &str| json!(term.trim().split_once(' ').unwrap_or((term.trim(), "")));
    text.split(',').filter(|term| !term.is_empty()).map(term).collect()
}

/// An operator between plain objects, in the form of one between direct sums.
fn plain(source: &str, target: &str, value: &str) -> Value {
    json!([[source, target], [polynomial(value)]])
}

fn denial() -> Value {
    json!({"rule": "denial"})
}

fn part(of: usize, index: usize) -> Value {
    json!({"rule": "part", "of": of, "index": index})
}

fn fact(name: &str) -> Value {
    json!({"rule": "fact", "name": name})
}

fn instance(of: usize, objects: &[&str], values: &[&str]) -> Value {
    let operators: Value = values.iter().map(|value| polynomial(value)).collect();
    json!({"rule": "instance", "of": of, "objects": objects, "operators": operators})
}

fn cofactors(sort: [&str; 2], claim: &str, summands: Value) -> Value {
    json!({"rule": "cofactors", "sort": sort, "claim": polynomial(claim), "summands": summands})
}

fn against(of: usize, other: usize) -> Value {
    json!({"rule": "contradiction", "of": of, "against": other})
}

fn claim(source: &str) -> Value {
    json!({"rule": "claim", "claim": Claim(facts::closed(statement(source)).into())})
}

/// The proof that the sides of the conclusion are the same, multiplied out.
fn evaluation(source: &'static str, sort: [&str; 2]) -> Case {
    Case::new(source, json!([denial(), cofactors(sort, "", json!([])), against(0, 1)]))
}

#[test]
fn scalars_are_central_and_vectors_are_not() {
    let case = evaluation("given scalar s, t; given A, B: V; s A (t B) = t s A B", ["V", "V"]);
    case.is_no_proof_of("given scalar s, t; given A, B: V; s A (t B) = t s B A");
    let case = evaluation("given x, y, z: 1 -> V; x y^* z = (y^* z) x", ["1", "V"]);
    case.is_no_proof_of("given x, y, z: 1 -> V; x y^* z = z y^* x");
    case.is_no_proof_of("given x, y, z: 1 -> V; x y^* z = (z^* y) x");
    let case = evaluation("given scalar s; given A: V; (s A)^* = s^* A^*", ["V", "V"]);
    case.is_no_proof_of("given scalar s; given A: V; (s A)^* = s A^*");
    evaluation("given natural n; given A: V; (n A)^* = n A^*", ["V", "V"]);
}

#[test]
fn only_an_equation_of_scalars_multiplies_any_sort() {
    let case = Case::new(
        "given scalar s; given A: U -> V; s = 0 -> s A = 0",
        json!([
            denial(),
            part(0, 0),
            part(0, 1),
            cofactors(["U", "V"], "1 A s", json!([["1", "", 1, "A"]])),
            against(2, 3),
        ]),
    );
    case.damage("/3/summands/0/3", json!("s"), 3, Fault::IllSorted(" s".into()));
    case.damage("/3/claim/0/1", json!("A"), 3, Fault::Leftover);
    case.is_no_proof_of("given s: W; given A: U -> V; s = 0 -> A = 0");
}

#[test]
fn an_equation_of_blocks_is_the_conjunction_of_its_entries() {
    let case = Case::new(
        "given M: U + V, A: U, B: V -> U, C: U -> V, D: V; M = [A, B; C, D] and M = 0 -> B = 0",
        json!([
            denial(),
            part(0, 0),
            part(1, 0),
            part(1, 1),
            part(2, 1),
            part(3, 1),
            cofactors(["V", "U"], "1 B", json!([["-1", "", 4, ""], ["1", "", 5, ""]])),
            part(0, 1),
            against(7, 6),
        ]),
    );
    case.damage("/4/index", json!(4), 4, Fault::OutOfRange);
    case.damage("/4/index", json!(2), 6, Fault::IllSorted("".into()));
    case.damage("/6/summands/0/2", json!(2), 6, Fault::WrongShape(StepId(2), "an equation"));
    // That blocks differ says of no entry that it differs.
    let unequal = "given A, B: V; A = 0 -> [A; B] = 0";
    let steps = json!([denial(), part(0, 0), part(0, 1), part(2, 0), against(1, 3)]);
    let fault = Fault::WrongShape(StepId(2), "a conjunction");
    assert_eq!(case.verdict(unequal, &steps, &[]), Err(Rejection::Step { at: StepId(3), fault }));
}

#[test]
fn an_object_may_be_a_direct_sum_only_if_there_are_sums() {
    let case = Case::new(
        "with direct_sums; given A: U -> V; (forall X. X = 0) -> A = 0",
        json!([
            denial(),
            part(0, 0),
            part(0, 1),
            instance(1, &["U + U", "V"], &["", "1 A"]),
            part(3, 1),
            against(2, 4),
        ]),
    );
    case.damage("/3/operators", json!([[]]), 3, Fault::WrongCount);
    case.damage("/3/objects/0", json!("U"), 3, Fault::WrongCount);
    case.damage("/3/objects/0", json!("U + 1"), 3, Fault::SwitchedOff("scalars"));
    case.damage("/3/objects/0", json!(["U"; 65].join(" + ")), 3, Fault::TooLarge);
    case.is_no_proof_of("given A: U -> V; (forall X. X = 0) -> A = 0");
}

#[test]
fn a_fact_applies_only_on_its_ground() {
    let case = Case::new(
        "use matrices; not forall scalar s. s s != -1",
        json!([
            denial(),
            fact("imaginary_unit"),
            {"rule": "choose", "of": 1, "objects": [], "operators": ["j"]},
            part(2, 0),
            instance(0, &[], &["1 j"]),
            against(3, 4),
        ]),
    );
    case.damage("/1/name", json!("imaginary"), 1, Fault::NoSuchFact("imaginary".into()));
    case.is_no_proof_of("use real_matrices; not forall scalar s. s s != -1");
    case.is_no_proof_of("with adjoint; not forall scalar s. s s != -1");
    let refused = |source, name: &str| {
        let fault = Fault::NoSuchFact(name.into());
        case.verdict(source, &json!([fact(name)]), &[])
            == Err(Rejection::Step { at: StepId(0), fault })
    };
    assert!(refused("given natural n; n >= 0", "field"));
    assert!(refused("given scalar s; s = s", "scalar_transpose"));
    assert!(refused("use hilbert; given scalar s; s = s", "vectors_separate"));
    assert!(!refused("use real_matrices; given scalar s; s = s", "vectors_separate"));
}

#[test]
fn a_lemma_that_needs_complex_numbers_does_not_reach_real_matrices() {
    let source = "use matrices; lemma l: not forall scalar s. s s != -1;
        theorem complex: not forall scalar s. s s != -1;
        use real_matrices; theorem real: not forall scalar s. s s != -1;";
    let statements = read("t.op", source, &NoFiles).unwrap().statements;
    let steps = json!([
        denial(),
        fact("imaginary_unit"),
        {"rule": "choose", "of": 1, "objects": [], "operators": ["j"]},
        part(2, 0),
        instance(0, &[], &["1 j"]),
        against(3, 4),
    ]);
    let (proof, mut lemmas) = (serde_json::from_value(steps).unwrap(), Lemmas::default());
    let theorem = Theorem::new(&replay(&statements[0], &proof, &[]).unwrap(), &lemmas).unwrap();
    lemmas.add(&theorem);
    assert_eq!(lemmas.names(&statements[1]), ["l"]);
    assert!(lemmas.names(&statements[2]).is_empty());
}

/// The category in which every operator is zero is a C*-category, but not that of matrices.
#[test]
fn a_c_star_category_need_not_have_the_object_one() {
    let absurd = |of| json!({"rule": "positive", "claim": plain("1", "1", "-1"), "squares": [], "equations": [of]});
    let direct = json!([denial(), instance(0, &["1", "1"], &["1"]), absurd(1)]);
    let case = Case::new("use matrices; exists X. X != 0", direct);
    case.is_no_proof_of("use hilbert; exists X. X != 0");
    let case = Case::new(
        "use matrices; exists X. X != 0",
        json!([
            claim("exists X. X != 0"),
            instance(0, &["1", "1"], &["1"]),
            absurd(1),
            {"rule": "discharge", "supposition": 0, "contradiction": 2},
            {"rule": "choose", "of": 3, "objects": ["S", "T"], "operators": ["Y"]},
            denial(),
            instance(5, &["S", "T"], &["1 Y"]),
            against(4, 6),
        ]),
    );
    let fault = Fault::SwitchedOff("scalars");
    let verdict = case.verdict("use hilbert; exists X. X != 0", &case.steps, &[]);
    assert_eq!(verdict, Err(Rejection::Step { at: StepId(6), fault }));
}

#[test]
fn a_claim_is_well_formed_and_must_be_proved() {
    let case = Case::new(
        "given A: V; (A + A) A = 2 A^2",
        json!([
            claim("forall X: R. (X + X) X = 2 X^2"),
            {"rule": "choose", "of": 0, "objects": ["R"], "operators": ["X"]},
            cofactors(["R", "R"], "", json!([])),
            against(1, 2),
            {"rule": "discharge", "supposition": 0, "contradiction": 3},
            instance(4, &["V"], &["1 A"]),
            denial(),
            against(6, 5),
        ]),
    );
    case.damage("/0", claim("forall X: R. (X + X) X = X^2"), 3, Fault::NotOpposite(StepId(2)));
    let open = json!(case.steps.as_array().unwrap()[..4]);
    assert_eq!(case.verdict(case.source, &open, &[]), Err(Rejection::Unfinished));
    for beyond in [
        "forall X: R. X^* = X",
        "forall X: R. 1/2 X = X",
        "forall X: R. forall scalar s. s X = X",
        "forall X: R. [X; X] = 0",
        "function f(R): R; forall X: R. f(X) = X",
        "use hilbert; forall X: R. X >= 0",
        "use matrices; forall X: R. rank(X) >= 0",
    ] {
        case.damage("/0", claim(beyond), 0, Fault::IllFormed);
    }
    let (x, binder) = (json!(["variable", 0]), &case.steps[0]["claim"]["conclusion"][1]);
    for ill in [
        json!(["equal", x, x]),
        json!(["forall", binder, ["forall", binder, ["equal", x, x]]]),
        json!(["forall", binder, ["equal", x, ["variable", 7]]]),
        json!(["forall", binder, ["equal", x, ["zero", [0, 7]]]]),
        json!(["forall", binder, ["equal", x, ["identity", "unit"]]]),
        json!(["forall", binder, ["equal", x, ["power", x, 0]]]),
        json!(["forall", binder, ["equal", x, ["product"]]]),
        json!(["forall", binder, ["equal", x, ["sum"]]]),
        json!(["forall", binder, ["equal", x, ["raised", x, x]]]),
        json!(["forall", binder, ["equal", x, ["multiple", x, x]]]),
        json!(["forall", binder, ["equal", x, ["series", 0, ["identity", "unit"], x]]]),
        json!(["forall", binder, ["equal", x, ["block", [0, 0], 0, x, x]]]),
        json!(["forall", binder, ["equal", x, ["block", [0, 0], 1, x, x]]]),
    ] {
        case.damage("/0/claim/conclusion", ill, 0, Fault::IllFormed);
    }
    let circular = json!([{"name": "R", "summands": [0, 0]}]);
    case.damage("/0/claim/objects", circular, 0, Fault::IllFormed);
}

#[test]
fn traces_are_cyclic_across_sorts_and_no_more() {
    let case =
        evaluation("use matrices; given A: U -> V, B: V -> U; tr(A B) = tr(B A)", ["1", "1"]);
    case.is_no_proof_of("use matrices; given A, B, C: V; tr(A B C) = tr(B A C)");
    case.is_no_proof_of("use matrices; given A, B: V; tr(A B) = tr(A) tr(B)");
    case.is_no_proof_of("use matrices; given A: V; tr(A^*) = tr(A)");
    case.is_no_proof_of("use matrices; tr(I[U]) = tr(I[V])");
    for source in [
        "use matrices; given A: V, x, y: 1 -> V; tr(A x y^*) = y^* A x",
        "use matrices; given A, B: V; tr(A B)^* = tr(A^* B^*)",
        "use matrices; given A: V; given scalar s; tr(s A + I[V]) = s tr(A) + dim(V)",
        "use matrices; given A: U, B: V -> U, D: V; tr([A, B; 0, D]) = tr(A) + tr(D)",
        "use matrices; given A: U -> V; rank(A) + nullity(A) = dim(U)",
    ] {
        evaluation(source, ["1", "1"]);
    }
}

#[test]
fn the_trace_of_an_equation_needs_square_matrices() {
    let case = Case::new(
        "use matrices; given A: V, B: U -> V; A = I and B = 0 -> tr(A) = dim(V)",
        json!([denial(), part(0, 0), part(1, 0), part(1, 1), {"rule": "trace", "of": 2}, part(0, 1), against(5, 4)]),
    );
    case.damage(
        "/4/of",
        json!(3),
        4,
        Fault::WrongShape(StepId(3), "an equation of square matrices"),
    );
    case.damage("/4/of", json!(1), 4, Fault::WrongShape(StepId(1), "an equation"));
    let at_step_4 = |fault| Err(Rejection::Step { at: StepId(4), fault });
    let infinite = "use hilbert; given A: V, B: U -> V; A = I and B = 0 -> A = 0";
    let verdict = case.verdict(infinite, &case.steps, &[]);
    assert_eq!(verdict, at_step_4(Fault::SwitchedOff("a theory of matrices")));
    let mut written = case.steps.clone();
    written[4] = cofactors(["1", "1"], "1 tr( A ), -1 tr( A )", json!([]));
    assert_eq!(case.verdict(infinite, &written, &[]), at_step_4(Fault::Unknown("tr(".into())));
    let of_b = cofactors(["1", "1"], "1 tr( B )", json!([]));
    case.damage("/4", of_b, 4, Fault::IllSorted("B".into()));
}

#[test]
fn a_name_stands_for_one_operation_at_one_argument() {
    let case = Case::new(
        "use matrices; given A: U -> V; rank(A) >= 0",
        json!([
            denial(),
            {"rule": "name", "name": "r", "operation": "rank", "arguments": [plain("U", "V", "1 A")]},
            fact("natural_not_negative"),
            instance(2, &[], &["1 r"]),
            against(0, 3),
        ]),
    );
    case.damage("/1/arguments/0", plain("U", "V", "2 A"), 4, Fault::NotOpposite(StepId(3)));
    case.damage("/1/name", json!("A"), 1, Fault::NotFresh("A".into()));
    case.damage("/1/arguments/0/1", json!([]), 1, Fault::WrongCount);
    for operation in
        [json!("determinant"), json!("dimension"), json!("index"), json!({"function": 0})]
    {
        case.damage("/1/operation", operation, 1, Fault::WrongArguments);
    }
    for value in ["-1 r", "1/2 r", "1 r, -1", "1 tr( A A^* )"] {
        case.damage("/3/operators/0", polynomial(value), 3, Fault::NotNatural);
    }
    let named = |operation, arguments| {
        let name = "r";
        json!({"rule": "name", "name": name, "operation": operation, "arguments": arguments})
    };
    let determinant = named("determinant", json!([plain("V", "V", "1 A A^*")]));
    case.damage("/1", determinant, 3, Fault::NotNatural);
    case.damage("/1", named("index", json!([])), 3, Fault::IndexOutside);
    let verdict = case.verdict("use hilbert; given A: U -> V; A^* A >= 0", &case.steps, &[]);
    assert_eq!(verdict, Err(Rejection::Step { at: StepId(1), fault: Fault::WrongArguments }));
}

#[test]
fn powers_and_series_unfold_by_evaluation() {
    let case = evaluation("given A: V; given natural n; A^(n + 2) = A^n A A", ["V", "V"]);
    case.is_no_proof_of("given A: V; given natural n; A^(n + 2) = A^n A");
    case.is_no_proof_of("given A: V; given natural n, m; A^n = A^m");
    case.is_no_proof_of("given A, B: V; given natural n; A^n = B^n");
    evaluation(
        "given A: V; given natural n; sum(k < n + 1, k A^k) = sum(j < n, j A^j) + n A^n",
        ["V", "V"],
    );
    case.is_no_proof_of(
        "given A: V; given natural n; sum(k < n + 1, A^k) = sum(k < n, A^k) + A^(n + 1)",
    );
    case.is_no_proof_of("given A: V; given natural n; sum(k < n, k A) = sum(k < n, n A)");
}

#[test]
fn a_power_is_no_witness_without_identities() {
    let power = json!({"power": {"row": 0, "column": 0}});
    let arguments = [plain("V", "V", "1 A"), plain("1", "1", "1 n")];
    let case = Case::new(
        "given A: V; given natural n; exists X. X A = A^(n + 2)",
        json!([
            denial(),
            {"rule": "name", "name": "P", "operation": power, "arguments": arguments},
            instance(0, &[], &["1 P A"]),
            cofactors(["V", "V"], "", json!([])),
            against(2, 3),
        ]),
    );
    case.damage("/2/operators/0", polynomial("1 P"), 2, Fault::SwitchedOff("`identities`"));
    case.damage("/2/operators/0", polynomial("1 n"), 2, Fault::SwitchedOff("`identities`"));
    case.damage("/1/arguments/1", plain("1", "1", "-1 n"), 1, Fault::WrongArguments);
    case.damage("/1/operation/power/row", json!(1), 1, Fault::WrongArguments);
}

#[test]
fn a_positive_operator_is_a_sum_of_squares() {
    let squares = json!([["1", 2, plain("U", "V", "1 B")], ["2", null, plain("U", "V", "1 C")]]);
    let case = Case::new(
        "use hilbert; given A: V, B, C: U -> V, D: U; A >= 0 and D = 2 C^* C -> B^* A B + D >= 0",
        json!([
            denial(),
            part(0, 0),
            part(1, 0),
            part(1, 1),
            part(0, 1),
            {"rule": "positive", "claim": plain("U", "U", "1 B^* A B, 1 D"), "squares": squares, "equations": [3]},
            against(4, 5),
        ]),
    );
    for weight in ["0", "-2", "two"] {
        case.damage("/5/squares/1/0", json!(weight), 5, Fault::NotPositive);
    }
    case.damage("/5/squares/1/0", json!("1"), 5, Fault::Leftover);
    case.damage("/5/equations", json!([]), 5, Fault::Leftover);
    case.damage("/5/equations", json!([3, 3]), 5, Fault::WrongCount);
    case.damage("/5/squares/0/1", json!(4), 5, Fault::WrongShape(StepId(4), "an inequality"));
    case.damage("/5/squares/0/1", json!(3), 5, Fault::WrongShape(StepId(3), "an inequality"));
    case.damage("/5/squares/0/2", json!(null), 5, Fault::WrongArguments);
    case.damage("/5/squares/0/2", plain("U", "U", "1 D"), 5, Fault::WrongArguments);
    case.damage("/5/claim", plain("U", "V", "1 B"), 5, Fault::WrongArguments);
}

#[test]
fn a_negative_identity_is_absurd_only_for_scalars() {
    let steps = |object| {
        let claim = plain(object, object, "-1");
        let sum = json!({"rule": "positive", "claim": claim, "squares": [["1", 1, null]], "equations": []});
        json!([denial(), part(0, 0), sum])
    };
    let case = Case::new("use hilbert; given scalar s; -I[1] >= 0 -> s = 0", steps("1"));
    let empty = "use hilbert; given scalar s; -I[V] >= 0 -> s = 0";
    assert_eq!(case.verdict(empty, &steps("V"), &[]), Err(Rejection::Unfinished));
}

/// In characteristic 2 the scalar `2` is zero, and the number 2 is still positive.
#[test]
fn without_a_theory_no_equation_enters_an_inequality() {
    let positive = json!({
        "rule": "positive", "claim": plain("1", "1", "-1"), "squares": [["1", null, null]], "equations": [4],
    });
    let steps = json!([
        denial(),
        part(0, 0),
        part(1, 0),
        part(1, 1),
        cofactors(["1", "1"], "2", json!([["1", "", 2, ""], ["-2", "", 3, ""]])),
        positive,
    ]);
    let case = Case::new("use hilbert; given scalar s; 2 s = 0 and s = 1 -> s = 0", steps);
    let verdict = case.verdict("given scalar s; 2 s = 0 and s = 1 -> s = 0", &case.steps, &[]);
    assert_eq!(
        verdict,
        Err(Rejection::Step { at: StepId(5), fault: Fault::SwitchedOff("a theory") })
    );

    let sum = json!({
        "rule": "positive", "claim": plain("1", "1", "2 n, -1"),
        "squares": [["2", 1, null], ["3", null, null]], "equations": [],
    });
    let case = Case::new(
        "given natural n; n >= 2 -> 2 n >= 1",
        json!([denial(), part(0, 0), part(0, 1), sum, against(2, 3)]),
    );
    case.damage("/3/squares/1/2", plain("1", "1", "1"), 3, Fault::SwitchedOff("a theory"));
    case.is_no_proof_of("given natural n; n >= 0 -> 2 n >= 1");
}

/// The theorem fails at 0, or at `m + 1` and not at `m`.
fn induction_on_the_theorem() -> Case {
    let power = json!({"power": {"row": 0, "column": 0}});
    let arguments = [plain("V", "V", "1 A"), plain("1", "1", "1 m")];
    Case::new(
        "given natural n; given A, X: V; assume A X = X; theorem t: A^n X = X;",
        json!([
            {"rule": "induction", "of": null, "variable": 0, "general": [], "name": "m"},
            {"rule": "suppose", "of": 0, "index": 0},
            part(1, 0),
            cofactors(["V", "V"], "", json!([])),
            against(2, 3),
            {"rule": "discharge", "supposition": 1, "contradiction": 4},
            {"rule": "resolve", "of": 0, "keep": 1, "against": [5]},
            part(6, 0),
            part(6, 1),
            {"rule": "hypothesis", "index": 0},
            {"rule": "resolve", "of": 7, "keep": 0, "against": []},
            {"rule": "name", "name": "P", "operation": power, "arguments": arguments},
            cofactors(["V", "V"], "1 P A X, -1 X", json!([["1", "P", 9, ""], ["1", "", 10, ""]])),
            part(8, 0),
            against(13, 12),
        ]),
    )
}

#[test]
fn an_induction_needs_its_base_case() {
    let case = induction_on_the_theorem();
    case.damage("/6/against", json!([]), 6, Fault::MissingCase);
    case.damage("/6", part(0, 1), 6, Fault::WrongShape(StepId(0), "a conjunction"));
    let mut supposed = case.steps.clone();
    supposed[6] = json!({"rule": "suppose", "of": 0, "index": 1});
    assert_eq!(case.verdict(case.source, &supposed, &[]), Err(Rejection::Unfinished));
    // The step of this one is right.
    let no_base = "given natural n; given A, X: V; assume A X = X; theorem t: A^n X = 2 X;";
    let fault = Fault::NotOpposite(StepId(3));
    assert_eq!(
        case.verdict(no_base, &case.steps, &[]),
        Err(Rejection::Step { at: StepId(4), fault })
    );
}

#[test]
fn the_induction_hypothesis_is_about_one_fresh_number() {
    let case = induction_on_the_theorem();
    case.damage("/0/name", json!("n"), 0, Fault::NotFresh("n".into()));
    case.damage("/0/variable", json!(1), 0, Fault::NotNatural);
    case.damage("/0/variable", json!(9), 0, Fault::OutOfRange);
    case.damage("/0/general", json!([0]), 0, Fault::OutOfRange);
    case.damage("/11/arguments/1", plain("1", "1", "1 n"), 12, Fault::Leftover);
    case.damage("/11/arguments/1", plain("1", "1", "1 m, 1"), 12, Fault::Leftover);
    // It is not the statement at `m + 1`, nor at the theorem's own number.
    case.damage("/14/against", json!(10), 14, Fault::NotOpposite(StepId(10)));
    let mut own = case.steps.clone();
    (own[13], own[14]) = (denial(), against(13, 10));
    let fault = Fault::NotOpposite(StepId(10));
    assert_eq!(
        case.verdict(case.source, &own, &[]),
        Err(Rejection::Step { at: StepId(14), fault })
    );
}

/// The statement at `m` has the hypothesis `m >= 1`, and that at `m + 1` does not give it.
#[test]
fn a_hypothesis_about_the_number_is_part_of_what_is_proved_by_induction() {
    let source = "given natural n; given A: V; assume n >= 1; theorem t: A^n = 0;";
    let verdict = |against: Value| {
        let steps = json!([
            {"rule": "induction", "of": null, "variable": 0, "general": [], "name": "m"},
            {"rule": "suppose", "of": 0, "index": 1},
            part(1, 0),
            part(1, 1),
            part(3, 0),
            {"rule": "hypothesis", "index": 0},
            {"rule": "resolve", "of": 2, "keep": 1, "against": against},
        ]);
        replay(&statement(source), &serde_json::from_value(steps).unwrap(), &[]).map(drop)
    };
    let rejected = |fault| Err(Rejection::Step { at: StepId(6), fault });
    assert_eq!(verdict(json!([])), rejected(Fault::MissingCase));
    assert_eq!(verdict(json!([4])), rejected(Fault::NotOpposite(StepId(4))));
    assert_eq!(verdict(json!([5])), rejected(Fault::NotOpposite(StepId(5))));
}

#[test]
fn a_general_parameter_may_change_in_the_induction_hypothesis() {
    let choose = |of, name| json!({"rule": "choose", "of": of, "objects": [], "operators": [name]});
    let case = Case::new(
        "given natural n; given A, X: V; assume X = 0; theorem t: A^n X = 0;",
        json!([
            {"rule": "induction", "of": null, "variable": 0, "general": [2], "name": "m"},
            {"rule": "suppose", "of": 0, "index": 0},
            choose(1, "Y"),
            part(2, 0),
            part(2, 1),
            against(3, 4),
            {"rule": "discharge", "supposition": 1, "contradiction": 5},
            {"rule": "resolve", "of": 0, "keep": 1, "against": [6]},
            part(7, 0),
            part(7, 1),
            choose(9, "Z"),
            part(10, 0),
            part(10, 1),
            instance(8, &[], &["1 A Z"]),
            cofactors(["V", "V"], "1 A Z", json!([["1", "A", 11, ""]])),
            {"rule": "resolve", "of": 13, "keep": null, "against": [14, 12]},
        ]),
    );
    case.damage("/0/general", json!([]), 2, Fault::WrongShape(StepId(1), "existential"));
    case.damage("/13/of", json!(9), 13, Fault::WrongShape(StepId(9), "universal"));
    case.damage("/15", against(8, 9), 15, Fault::NotOpposite(StepId(9)));
    case.damage("/15/against/0", json!(11), 15, Fault::NotOpposite(StepId(11)));
}

#[test]
fn an_induction_may_start_from_an_existential_fact() {
    let induction = |of, name| json!({"rule": "induction", "of": of, "variable": 2, "general": [], "name": name});
    let case = Case::new(
        "given A, X: V; assume X = 0; theorem t: not exists natural n. A^n X != 0;",
        json!([
            denial(),
            {"rule": "hypothesis", "index": 0},
            induction(0, "m"),
            {"rule": "name", "name": "P", "operation": {"power": {"row": 0, "column": 0}},
             "arguments": [plain("V", "V", "1 A"), plain("1", "1", "1 m")]},
            {"rule": "resolve", "of": 2, "keep": 1, "against": [1]},
            part(4, 1),
            cofactors(["V", "V"], "1 P A X", json!([["1", "P A", 1, ""]])),
            against(5, 6),
        ]),
    );
    case.damage("/2/of", json!(1), 2, Fault::WrongShape(StepId(1), "existential"));
    case.damage("/2/general", json!([0]), 2, Fault::WrongShape(StepId(0), "existential"));
    case.damage("/2/variable", json!(0), 2, Fault::OutOfRange);
    case.damage("/5/index", json!(0), 7, Fault::NotOpposite(StepId(6)));
    case.is_no_proof_of("given A, X: V; assume X = 0; theorem t: exists natural n. A^n X != 0;");
}

#[test]
fn many_squares_of_a_large_claim_are_refused() {
    let word = |length| "A ".repeat(length);
    let claim: Value = (0..300).map(|length| json!(["1", word(length)])).collect();
    let squares = vec![json!(["1", null, null]); 2000];
    let steps = json!([{"rule": "positive", "claim": [["V", "V"], [claim]], "squares": squares, "equations": []}]);
    let proof = serde_json::from_value(steps).unwrap();
    let verdict = replay(&statement("use hilbert; given A: V; A >= 0"), &proof, &[]).map(drop);
    assert_eq!(verdict, Err(Rejection::Step { at: StepId(0), fault: Fault::TooLarge }));
}
