//! Counterexamples with blocks, scalars, measures, order and natural numbers, written out by hand.

use kernel::counterexample::{Finding, Value};
use kernel::statement::{ObjectId, Statement};
use serde_json::{Value as Json, json};

use super::models::{check_json, statement};

/// Reads `1 2; 3 i`, where an entry is real or a multiple of `i`.
fn matrix(text: &str) -> Json {
    let part = |of: fn(&str) -> &str| -> Json {
        text.split(';').map(|row| row.split_whitespace().map(of).collect::<Json>()).collect()
    };
    let real = part(|entry| if entry.ends_with('i') { "0" } else { entry });
    match text.contains('i') {
        true => {
            json!({"real": real, "imaginary": part(|entry| entry.strip_suffix('i').unwrap_or("0"))})
        }
        false => json!({"real": real}),
    }
}

/// A model in which each object has this size. `ring` is `Z`, `Q`, `C` or a modulus.
pub fn model(statement: &Statement, ring: &str, size: u32, values: &[&str]) -> Json {
    let split = statement.entrywise().unwrap().statement;
    let place = |object| u32::from(object != ObjectId::UNIT);
    let objects = split.parameters.objects.iter().map(|id| json!({"object": id.0, "is": 1}));
    assert_eq!(split.parameters.variables.len(), values.len());
    let variables = split.parameters.variables.iter().zip(values).map(|(&id, text)| {
        let sort = split.variable(id).sort;
        let is = json!({"source": place(sort.source), "target": place(sort.target), "value": matrix(text)});
        json!({"variable": id.0, "is": is})
    });
    let scalars = match ring {
        "Z" => json!("integers"),
        "Q" | "C" => json!("rationals"),
        modulus => json!({"modulo": modulus}),
    };
    let parameters =
        json!({"objects": Json::from_iter(objects), "variables": Json::from_iter(variables)});
    json!({"matrices": {
        "scalars": scalars, "gaussian": ring == "C", "dimensions": [1, size],
        "interpretation": {"parameters": parameters, "functions": [], "instances": []},
    }})
}

pub fn outcome(statement: &Statement, model: &Json) -> String {
    match check_json(statement, model) {
        Ok(summary) if summary.reach.refutes(statement.theory) => "refuted".into(),
        Ok(_) => "only the axioms".into(),
        Err(rejection) => rejection.to_string(),
    }
}

const REFUTED: &str = "refuted";
const HOLDS: &str = "conclusion is true";
const UNSETTLED: &str = "cannot be settled";

/// The size is the most rows of a value. `expected` is a part of the outcome.
#[track_caller]
fn expect(source: &str, ring: &str, values: &[&str], expected: &str) {
    let (statement, sizes) = (statement(source), values.iter().map(|text| text.split(';').count()));
    let outcome =
        outcome(&statement, &model(&statement, ring, sizes.max().unwrap() as u32, values));
    assert!(outcome.contains(expected), "{source} at {values:?}: {outcome}");
}

#[test]
fn scalars_lie_in_a_field() {
    let source = "given scalar s; given A: V; s A = 0 -> s = 0 or A = 0";
    expect(source, "4", &["2", "2"], "must form a field");
    expect(source, "Z", &["2", "2"], "must form a field");
    expect(source, "5", &["2", "2"], HOLDS);
    expect("given scalar s; s + s = 0 -> s = 0", "2", &["1"], REFUTED);
    let statement = statement("given a, b: 1; a b = b a");
    let mut wide = model(&statement, "Q", 2, &["0 1; 0 0", "0 0; 1 0"]);
    wide["matrices"]["dimensions"][0] = json!(2);
    assert!(outcome(&statement, &wide).contains("needs dimension 1"));
}

#[test]
fn a_natural_number_is_whole_and_is_not_reduced() {
    for value in ["-1", "1/2"] {
        expect("given natural n; n >= 1 or n = 0", "Q", &[value], "wrong sort");
    }
    expect("use matrices; given natural n; n n >= 0", "C", &["1i"], "wrong sort");
    let torsion = "given natural n; given A: V; n A = 0 -> n = 0 or A = 0";
    expect(torsion, "2", &["2", "1"], REFUTED);
    expect(torsion, "2", &["0", "1"], HOLDS);
    expect("given natural n; given A: V; A^(n + 1) = A", "3", &["3", "2"], REFUTED);
    expect("given natural n; n + 1 >= n", "2", &["1"], HOLDS);
    expect("given natural n; given A: V; A^n = A", "Q", &["99999999999", "2"], "too large");
}

#[test]
fn measures_are_exact() {
    let is = |claim: &str, value| {
        expect(&format!("use matrices; given A: V; {claim}"), "C", &[value], HOLDS);
    };
    is("det(A) = -2 and tr(A) = 5 and rank(A) = 2", "1 2; 3 4");
    is("det(A) = -1 and nullity(A) = 0", "0 1; 1 0");
    is("rank(A) = 1 and rank(A^T A) = 0 and norm2(A) = 2", "1 0; 1i 0");
    is("rank([A, I; 0, A]) = 2 and det([0, A + I; I, 0]) = 1 and dim(V + V) = 4", "0 1; 0 0");
    is("rank(A) = 2", "1 1; 1 1000000000000000000001/1000000000000000000000");
}

#[test]
fn positivity_is_exact_and_its_failure_has_a_vector() {
    let source = "use matrices; given A: V; A >= 0";
    for positive in ["0 0; 0 0", "1 1; 1 1", "1 1i; -1i 1", "0 0 0; 0 2 1; 0 1 1"] {
        expect(source, "C", &[positive], HOLDS);
    }
    for not_hermitian in ["1 1; 0 1", "1 1i; 1i 1", "1i"] {
        expect(source, "C", &[not_hermitian], REFUTED);
    }
    let statement = statement(source);
    for indefinite in ["0 1; 1 5", "0 0; 0 -1", "1 2i; -2i 1", "1 1 0; 1 1 1i; 0 -1i 9"] {
        let size = indefinite.split(';').count() as u32;
        let summary = check_json(&statement, &model(&statement, "C", size, &[indefinite])).unwrap();
        let [
            Finding::Compared(
                _,
                Some([Value::Matrix { rows, .. }, Value::Matrix { rows: value, .. }]),
            ),
        ] = &summary.findings[..]
        else {
            panic!("{:?}", summary.findings);
        };
        // The vector is put into the form by the checker itself, as `x + i y`.
        let column = |part: usize| {
            rows.iter().map(|row| row[0][part].to_string()).collect::<Vec<_>>().join(";")
        };
        let form = format!(
            "use matrices; given A: V, x, y: 1 -> V; given scalar j; (x + j y)^* A (x + j y) = {} and {0} < 0",
            value[0][0][0]
        );
        expect(&form, "C", &[indefinite, &column(0), &column(1), "1i"], HOLDS);
    }
}

#[test]
fn no_exponent_is_ruled_out_without_a_reason() {
    let nilpotent = "given A: V; nilpotent(A)";
    expect(nilpotent, "Q", &["0 1; 0 0"], HOLDS);
    expect(nilpotent, "Q", &["1 1; 0 0"], REFUTED);
    expect(nilpotent, "6", &["2"], REFUTED);
    expect(nilpotent, "1048576", &["2"], UNSETTLED);
    expect("given A: V; nilpotent([0, A; A, 0])", "Q", &["1"], REFUTED);
    expect("given A: V; nilpotent([0, A; 0, 0])", "Q", &["1"], HOLDS);
    for late in [
        "exists natural n. A^n = 1048576 I",
        "exists natural n. n >= 20 and A^n != 0",
        "exists natural n. n A = 40 I",
        "exists natural n. n n >= 400 and A = A",
        "exists natural n. (n - 20) A^n = 0",
        "exists natural n, m. n = m + 20 and A = A",
    ] {
        expect(&format!("given A: V; {late}"), "Q", &["2"], UNSETTLED);
    }
    expect("given A: V; exists natural n. n A = I", "41", &["2"], UNSETTLED);
    expect("given A: V; exists natural n. n A = 41 I", "Q", &["2"], REFUTED);
    expect("given A: V; exists natural n. 2 n = 3 and A = A", "Q", &["2"], REFUTED);
    let always = |claim: &str, value, expected| {
        let source = format!("use matrices; given A: V; not forall natural k. {claim}");
        expect(&source, "Q", &[value], expected);
    };
    always("tr(A^(2 k + 1)) = 0", "0 1; 1 0", REFUTED);
    always("tr(A^(k + 1)) = 0", "0 1; 1 0", HOLDS);
    always("(I - A) sum(j < k, A^j) = I - A^k", "2", REFUTED);
    always("rank(A^(k + 1)) = 1", "2 0; 0 0", REFUTED);
    always("rank(A^k - 1048576 I) = 1", "2", UNSETTLED);
    always("A^k <= 1048576 I", "2", UNSETTLED);
}

#[test]
fn an_exponent_may_stand_under_an_unknown_operator() {
    let source = "given A: V; has_drazin(A)";
    expect(source, "Z", &["2"], REFUTED);
    expect(source, "Q", &["2"], HOLDS);
    expect(source, "Z", &["-1"], HOLDS);
    expect(
        "given A: V; exists X. X X = X and exists natural k. k X = 20 A",
        "Q",
        &["1"],
        UNSETTLED,
    );
}

#[test]
fn all_eigenvalues_must_be_known() {
    for singular in [
        "eigenvalue(A, s)",
        "exists x: 1 -> V. x != 0 and (A - s I) x = 0",
        "not invertible(s I - A)",
        "det(A - s I) = 0",
        "rank([[A - s I, 0 A]]) != dim(V)",
    ] {
        let source =
            |theory| format!("use {theory}; given A: V; exists scalar s. s != 0 and {singular}");
        expect(&source("matrices"), "Q", &["0 1; 0 0"], REFUTED);
        expect(&source("matrices"), "Q", &["0 1; 0 7/2"], HOLDS);
        expect(&source("real_matrices"), "Q", &["0 1; -1 0"], REFUTED);
        expect(&source("matrices"), "Q", &["0 1; -1 0"], "only the axioms");
        expect(&source("real_matrices"), "Q", &["0 2; 1 0"], UNSETTLED);
    }
    let conjugated =
        "use matrices; given A: V; exists scalar s. s != s^* and s^* s != 1 and eigenvalue(A, s^*)";
    expect(conjugated, "C", &["2i"], UNSETTLED);
    let same = "use matrices; given A, B: V; exists scalar s. det(s I - A) != det(s I - B)";
    expect(same, "Q", &["0 1; 0 0", "0 0; 0 0"], REFUTED);
    expect(same, "Q", &["0 0; 0 1", "0 0; 0 0"], HOLDS);
}

#[test]
fn signs_rule_out_only_what_has_no_real_solution() {
    let real = |claim: &str, value, expected| {
        expect(&format!("use real_matrices; given A: V; {claim}"), "Q", &[value], expected);
    };
    real("exists X: V. X^T X = A", "-1", REFUTED);
    real("exists X: V. X^T X = A", "2", UNSETTLED);
    real("exists x: 1 -> V. x^T A x < 0", "1 2; 0 1", REFUTED);
    real("exists x: 1 -> V. x^T A x < 0", "1 201/100; 0 1", UNSETTLED);
    real("exists x: 1 -> V. x != 0 and x^T A x <= 0", "1 1; 0 1", REFUTED);
    real("exists x: 1 -> V. x^T x = 1 and x^T A x > 2", "1 1; 1 1", REFUTED);
    real("exists x: 1 -> V. x^T x = 1 and x^T A x >= 2", "1 1; 1 1", UNSETTLED);
    real("exists P. P > 0 and A^T P + P A <= 0", "1", REFUTED);
    real("exists scalar s. [A, A; A, 0] - s [A, 0; 0, 0] >= 0", "1", REFUTED);
    real("exists X, Y: V. X Y - Y X = A", "1 0; 0 0", REFUTED);
    expect("use matrices; given A: V; exists X: V. X X = A", "Q", &["-1"], "only the axioms");
    // A complex form that is not real is not positive either.
    expect(
        "use matrices; given A: V; exists x: 1 -> V. not x^* A x >= 0",
        "C",
        &["1 1; 0 1"],
        UNSETTLED,
    );
}

#[test]
fn a_known_fact_has_no_natural_witness() {
    let source =
        "use matrices; given A: V; A = 0 or not forall scalar a. exists natural x. a x a = a";
    expect(source, "Q", &["1"], UNSETTLED);
}

/// Each single column is killed by some `Y`, but no `Y` kills the identity of `U + U`.
#[test]
fn a_formula_is_not_column_wise_if_its_witness_depends_on_the_column() {
    let source =
        "given A: U; A = 0 or not forall Z: _ -> U + U. exists Y: U + U -> U. Y != 0 and Y Z = 0";
    expect(source, "2", &["1"], UNSETTLED);
}

#[test]
fn a_quotient_keeps_its_scalars_apart() {
    let statement = statement(
        "use hilbert; given scalar s; given A, B: V; A B = I -> exists X. (B A - s I) X = I",
    );
    let operator = |object: u32, word: &[u32], coefficient: &str| {
        let value = json!([{"coefficient": coefficient, "word": word}]);
        json!({"source": object, "target": object, "value": value})
    };
    let shift = |s| {
        let values = [operator(0, &[], s), operator(1, &[1], "1"), operator(1, &[0], "1")];
        let variables: Json =
            (0..).zip(values).map(|(id, is)| json!({"variable": id, "is": is})).collect();
        let relation =
            json!([{"coefficient": "1", "word": [1, 0]}, {"coefficient": "-1", "word": []}]);
        json!({"quotient": {
            "scalars": "rationals", "objects": 2,
            "letters": [{"source": 1, "target": 1, "adjoint": 1}, {"source": 1, "target": 1, "adjoint": 0}],
            "relations": [{"source": 1, "target": 1, "value": relation}],
            "interpretation": {"functions": [], "instances": [],
                "parameters": {"objects": [{"object": 0, "is": 1}], "variables": variables}},
        }})
    };
    assert_eq!(outcome(&statement, &shift("0")), REFUTED);
    assert!(outcome(&statement, &shift("2")).contains(UNSETTLED));
    let mut collapsed = shift("0");
    collapsed["quotient"]["relations"].as_array_mut().unwrap().push(operator(0, &[], "1"));
    assert!(outcome(&statement, &collapsed).contains("no letters and no relations"));
}
