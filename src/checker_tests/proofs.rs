//! Proofs written out by hand: each good one stands beside copies damaged in one field.

use kernel::proof::{Fault, Proof, Rejection, StepId, replay};
use serde_json::{Value, json};

use crate::statement::{NoFiles, read};

pub struct Case {
    pub source: &'static str,
    pub steps: Value,
}

impl Case {
    /// The proof is of the last theorem of `source`.
    #[track_caller]
    pub fn new(source: &'static str, steps: Value) -> Self {
        let case = Self { source, steps };
        assert_eq!(case.verdict(source, &case.steps, &["l"]), Ok(()));
        case
    }

    pub fn verdict(&self, source: &str, steps: &Value, proved: &[&str]) -> Result<(), Rejection> {
        let statement = read("t.op", source, &NoFiles).unwrap().statements.pop().unwrap();
        let proof: Proof = serde_json::from_value(steps.clone()).unwrap();
        let proved: Vec<String> = proved.iter().map(|&name| name.into()).collect();
        replay(&statement, &proof, &proved).map(drop)
    }

    /// Puts `value` at a JSON pointer, and expects step `at` to be rejected.
    #[track_caller]
    pub fn damage(&self, pointer: &str, value: Value, at: usize, fault: Fault) {
        let mut steps = self.steps.clone();
        *steps.pointer_mut(pointer).unwrap() = value;
        assert_eq!(
            self.verdict(self.source, &steps, &["l"]),
            Err(Rejection::Step { at: StepId(at), fault })
        );
    }

    #[track_caller]
    pub fn is_no_proof_of(&self, other: &str) {
        assert!(self.verdict(other, &self.steps, &["l"]).is_err(), "{other}");
    }
}

fn membership() -> Case {
    Case::new(
        "forall A: U -> V, B: V -> U. A B = 0 -> 2 B A B = 0",
        json!([
            {"rule": "denial"},
            {"rule": "part", "of": 0, "index": 0},
            {"rule": "part", "of": 0, "index": 1},
            {"rule": "cofactors", "sort": ["V", "U"], "claim": [["2", "B A B"]], "summands": [["2", "B", 1, ""]]},
            {"rule": "contradiction", "of": 2, "against": 3},
        ]),
    )
}

#[test]
fn cofactors_are_multiplied_out() {
    let case = membership();
    case.damage("/3/summands/0/0", json!("3"), 3, Fault::Leftover);
    case.damage("/3/summands/0/0", json!("18446744073709551618"), 3, Fault::Leftover);
    case.damage("/3/summands/0/1", json!("B A B"), 3, Fault::Leftover);
    case.damage("/3/summands", json!([]), 3, Fault::Leftover);
    case.damage("/3/claim/0/1", json!("B"), 3, Fault::Leftover);
    for number in ["", "2.0", "+2", "--2", "0x2", "2_0", " 2"] {
        case.damage("/3/summands/0/0", json!(number), 3, Fault::NotANumber);
    }
    case.damage("/3/summands/0/0", json!("4/2"), 3, Fault::SwitchedOff("`rationals`"));
}

#[test]
fn words_and_sorts_are_checked() {
    let case = membership();
    case.damage("/3/summands/0/1", json!("A"), 3, Fault::IllSorted("A".into()));
    case.damage("/3/summands/0/1", json!(""), 3, Fault::IllSorted("".into()));
    case.damage("/3/summands/0/1", json!("C"), 3, Fault::Unknown("C".into()));
    case.damage("/3/summands/0/1", json!("A^*"), 3, Fault::SwitchedOff("this involution"));
    case.damage("/3/sort", json!(["U", "V"]), 3, Fault::IllSorted("B A B".into()));
    case.damage("/3/sort/0", json!("W"), 3, Fault::Unknown("W".into()));
}

#[test]
fn a_step_uses_only_earlier_steps_of_the_right_shape() {
    let case = membership();
    case.damage("/3/summands/0/2", json!(3), 3, Fault::NotEarlier(StepId(3)));
    case.damage("/1/of", json!(2), 1, Fault::NotEarlier(StepId(2)));
    case.damage("/3/summands/0/2", json!(2), 3, Fault::WrongShape(StepId(2), "an equation"));
    case.damage("/2/index", json!(2), 2, Fault::OutOfRange);
    case.damage("/4/against", json!(1), 4, Fault::NotOpposite(StepId(1)));
    case.damage("/4/against", json!(2), 4, Fault::NotOpposite(StepId(2)));
    case.damage("/0", json!({"rule": "hypothesis", "index": 0}), 0, Fault::OutOfRange);
}

#[test]
fn a_proof_ends_in_a_contradiction_and_fits_one_theorem() {
    let case = membership();
    for length in 0..5 {
        let steps = json!(case.steps.as_array().unwrap()[..length]);
        assert_eq!(case.verdict(case.source, &steps, &[]), Err(Rejection::Unfinished));
    }
    case.is_no_proof_of("forall A: U -> V, B: V -> U. A B = 0 -> B A = 0");
    case.is_no_proof_of("forall A: U -> V, B: V -> U. A B != 0 -> 2 B A B = 0");
}

#[test]
fn identities_belong_to_their_objects() {
    let case = Case::new(
        "forall A: U -> V. I[U] = 0 -> I[U] = 0",
        json!([
            {"rule": "denial"},
            {"rule": "part", "of": 0, "index": 0},
            {"rule": "part", "of": 0, "index": 1},
            {"rule": "contradiction", "of": 2, "against": 1},
        ]),
    );
    case.is_no_proof_of("forall A: U -> V. I[U] = 0 -> I[V] = 0");
}

#[test]
fn witnesses_are_terms_of_the_right_sort() {
    let case = Case::new(
        "with identities; forall A: U -> V. exists X: U. A X = A",
        json!([
            {"rule": "denial"},
            {"rule": "instance", "of": 0, "objects": [], "operators": [[["1", ""]]]},
            {"rule": "cofactors", "sort": ["U", "V"], "claim": [], "summands": []},
            {"rule": "contradiction", "of": 1, "against": 2},
        ]),
    );
    case.damage("/1/operators/0/0/0", json!("2"), 3, Fault::NotOpposite(StepId(2)));
    case.damage("/1/operators/0/0/1", json!("A"), 1, Fault::IllSorted("A".into()));
    case.damage("/1/operators", json!([]), 1, Fault::WrongCount);
    case.damage("/1/objects", json!(["U"]), 1, Fault::WrongCount);
    case.is_no_proof_of("forall A: U -> V. exists X: U. A X = A");
}

#[test]
fn chosen_names_are_fresh() {
    let case = Case::new(
        "forall A: R. (exists X: R. X A = A) -> exists Y: R. Y A = A",
        json!([
            {"rule": "denial"},
            {"rule": "part", "of": 0, "index": 0},
            {"rule": "part", "of": 0, "index": 1},
            {"rule": "object", "name": "S"},
            {"rule": "choose", "of": 1, "objects": [], "operators": ["X"]},
            {"rule": "instance", "of": 2, "objects": [], "operators": [[["1", "X"]]]},
            {"rule": "contradiction", "of": 5, "against": 4},
        ]),
    );
    case.damage("/4/operators/0", json!("A"), 4, Fault::NotFresh("A".into()));
    case.damage("/4/operators/0", json!("A^*"), 4, Fault::NotFresh("A^*".into()));
    case.damage("/4/operators/0", json!("A A"), 4, Fault::NotFresh("A A".into()));
    case.damage("/3/name", json!("R"), 3, Fault::NotFresh("R".into()));
    case.damage("/3", case.steps[4].clone(), 4, Fault::NotFresh("X".into()));
    case.damage("/3", case.steps[5].clone(), 3, Fault::Unknown("X".into()));
    case.damage("/4/of", json!(2), 4, Fault::WrongShape(StepId(2), "existential"));
    case.damage("/5/of", json!(1), 5, Fault::WrongShape(StepId(1), "universal"));
    let circular = json!({"rule": "define", "name": "T", "sort": ["R", "R"], "value": [["1", "T"], ["1", "A"]]});
    case.damage("/3", circular, 3, Fault::Unknown("T".into()));
}

#[test]
fn every_case_is_covered_and_every_supposition_discharged() {
    let case = Case::new(
        "forall A: R. A = 0 or -A = 0 -> A = 0",
        json!([
            {"rule": "denial"},
            {"rule": "part", "of": 0, "index": 0},
            {"rule": "part", "of": 0, "index": 1},
            {"rule": "suppose", "of": 1, "index": 0},
            {"rule": "contradiction", "of": 2, "against": 3},
            {"rule": "discharge", "supposition": 3, "contradiction": 4},
            {"rule": "resolve", "of": 1, "keep": 1, "against": [5]},
            {"rule": "contradiction", "of": 2, "against": 6},
        ]),
    );
    case.damage("/6/keep", json!(null), 6, Fault::MissingCase);
    case.damage("/6/against", json!([]), 6, Fault::MissingCase);
    case.damage("/6/keep", json!(2), 6, Fault::OutOfRange);
    case.damage("/6/against/0", json!(3), 6, Fault::NotOpposite(StepId(3)));
    case.damage("/5/supposition", json!(2), 5, Fault::WrongShape(StepId(2), "a supposition"));
    case.damage("/5/contradiction", json!(3), 5, Fault::WrongShape(StepId(3), "a contradiction"));
    let open = json!(case.steps.as_array().unwrap()[..5]);
    assert_eq!(case.verdict(case.source, &open, &[]), Err(Rejection::Unfinished));
    case.is_no_proof_of("forall A: R. A = 0 or 2 A = 0 -> A = 0");
}

#[test]
fn implications_must_connect_the_chain() {
    let case = Case::new(
        "forall A: R. A = 0 <-> A^* = 0",
        json!([
            {"rule": "denial"},
            {"rule": "suppose_member", "of": 0, "index": 0, "holds": true},
            {"rule": "suppose_member", "of": 0, "index": 1, "holds": false},
            {"rule": "image", "of": 1, "involution": "adjoint"},
            {"rule": "contradiction", "of": 2, "against": 3},
            {"rule": "suppose_member", "of": 0, "index": 1, "holds": true},
            {"rule": "suppose_member", "of": 0, "index": 0, "holds": false},
            {"rule": "image", "of": 5, "involution": "adjoint"},
            {"rule": "contradiction", "of": 6, "against": 7},
            {"rule": "equivalence", "of": 0, "implications": [
                {"from": 0, "to": 1, "suppositions": [1, 2], "contradiction": 4},
                {"from": 1, "to": 0, "suppositions": [5, 6], "contradiction": 8},
            ]},
        ]),
    );
    let first = case.steps[9]["implications"][0].clone();
    case.damage("/9/implications/1", first, 9, Fault::MissingCase);
    let foreign = |id| Fault::WrongShape(StepId(id), "a supposition of this implication");
    case.damage("/9/implications/0/suppositions", json!([5, 2]), 9, foreign(5));
    case.damage("/9/implications/1/suppositions", json!([1, 2]), 9, foreign(1));
    case.damage("/9/implications/1/to", json!(2), 9, Fault::OutOfRange);
    case.damage("/3/involution", json!("transpose"), 3, Fault::SwitchedOff("this involution"));
    let mut borrowed = case.steps.clone();
    borrowed[9]["implications"][1]["contradiction"] = json!(4);
    assert_eq!(case.verdict(case.source, &borrowed, &[]), Err(Rejection::Unfinished));
}

#[test]
fn congruence_needs_one_function_and_equal_arguments() {
    let case = Case::new(
        "function f(R): R; function g(R): R; forall a, b. a = b and g(a) = a -> f(a) = f(b)",
        json!([
            {"rule": "denial"},
            {"rule": "part", "of": 0, "index": 0},
            {"rule": "part", "of": 1, "index": 0},
            {"rule": "part", "of": 1, "index": 1},
            {"rule": "apply", "name": "u", "function": 0, "arguments": [[["1", "a"]]]},
            {"rule": "apply", "name": "v", "function": 0, "arguments": [[["1", "b"]]]},
            {"rule": "congruence", "left": "u", "right": "v", "equations": [2]},
            {"rule": "part", "of": 0, "index": 1},
            {"rule": "contradiction", "of": 7, "against": 6},
        ]),
    );
    case.damage("/5/function", json!(1), 6, Fault::NotOneFunction);
    case.damage("/6/right", json!("b"), 6, Fault::NotOneFunction);
    case.damage("/6/equations", json!([]), 6, Fault::WrongCount);
    case.damage(
        "/6/equations/0",
        json!(3),
        6,
        Fault::WrongShape(StepId(3), "the equation of the arguments"),
    );
    case.damage("/5/name", json!("u"), 5, Fault::NotFresh("u".into()));
}

#[test]
fn a_lemma_counts_only_once_it_is_proved() {
    let case = Case::new(
        "given A: R; lemma l: A = 0; theorem t: A = 0;",
        json!([
            {"rule": "denial"},
            {"rule": "lemma", "name": "l"},
            {"rule": "contradiction", "of": 0, "against": 1},
        ]),
    );
    let unproved = Rejection::Step { at: StepId(1), fault: Fault::UnprovedLemma };
    assert_eq!(case.verdict(case.source, &case.steps, &[]), Err(unproved));
    case.damage("/1/name", json!("t"), 1, Fault::UnprovedLemma);
}

#[test]
fn a_step_that_is_too_large_is_refused() {
    let statement =
        &read("t.op", "forall a, b: R. exists x: R. x^60 = 0", &NoFiles).unwrap().statements[0];
    let steps = json!([
        {"rule": "denial"},
        {"rule": "instance", "of": 0, "objects": [], "operators": [[["1", "a"], ["1", "b"]]]},
    ]);
    let verdict = replay(statement, &serde_json::from_value(steps).unwrap(), &[]).map(drop);
    assert_eq!(verdict, Err(Rejection::Step { at: StepId(1), fault: Fault::TooLarge }));
}
