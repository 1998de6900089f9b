use kernel::counterexample::{Finding, Reach, Rejection, Summary, Value, check};
use kernel::statement::Statement;
use serde_json::{Value as Json, json};

use crate::print::Show;
use crate::statement::{NoFiles, read};

pub fn statement(source: &str) -> Statement {
    let mut document = read("test", source, &NoFiles).unwrap();
    document.statements.pop().unwrap()
}

pub fn check_json(statement: &Statement, counterexample: &Json) -> Result<Summary, Rejection> {
    let read = serde_json::from_value(counterexample.clone());
    check(statement, &read.map_err(|error| Rejection::malformed("JSON", error.to_string()))?)
}

fn operator(value: Json) -> Json {
    json!({"source": 0, "target": 0, "value": value})
}

/// Reads `1 2; 3 4`.
fn matrix(text: &str) -> Json {
    let rows: Vec<Vec<_>> = text.split(';').map(|row| row.split_whitespace().collect()).collect();
    operator(json!({"real": rows}))
}

/// Reads `2:10 -1:` as twice the word of the letters 1 and 0, minus the identity.
fn polynomial(text: &str) -> Json {
    let monomial = |text: &str| {
        let (coefficient, word) = text.split_once(':').unwrap();
        let word: Vec<_> = word.chars().map(|letter| letter.to_digit(10)).collect();
        json!({"coefficient": coefficient, "word": word})
    };
    operator(text.split_whitespace().map(monomial).collect())
}

/// All of the statement's objects are the model's first.
fn interpretation(statement: &Statement, values: impl Iterator<Item = Json>) -> Json {
    let parameters = &statement.parameters;
    let objects = parameters.objects.iter().map(|id| json!({"object": id.0, "is": 0}));
    let variables = parameters.variables.iter().zip(values);
    let variables = variables.map(|(id, value)| json!({"variable": id.0, "is": value}));
    json!({
        "parameters": {"objects": Json::from_iter(objects), "variables": Json::from_iter(variables)},
        "functions": [],
        "instances": [],
    })
}

fn scalars(text: &str) -> Json {
    match text {
        "Z" => json!("integers"),
        "Q" => json!("rationals"),
        modulus => json!({"modulo": modulus}),
    }
}

fn matrices(statement: &Statement, ring: &str, values: &[&str], span: Option<&[&str]>) -> Json {
    let mut model = json!({
        "scalars": scalars(ring),
        "gaussian": false,
        "dimensions": [values[0].split(';').count()],
        "interpretation": interpretation(statement, values.iter().map(|text| matrix(text))),
    });
    if let Some(span) = span {
        model["span"] = span.iter().map(|text| matrix(text)).collect();
    }
    json!({"matrices": model})
}

/// The adjoint, if it is in force, swaps the letters 0 and 1, 2 and 3, and so on.
fn quotient(
    statement: &Statement,
    ring: &str,
    letters: u32,
    relations: &[&str],
    values: &[&str],
) -> Json {
    let letter = |at: u32| match statement.structure.adjoint {
        true => json!({"source": 0, "target": 0, "adjoint": at ^ 1}),
        false => json!({"source": 0, "target": 0}),
    };
    json!({"quotient": {
        "scalars": scalars(ring),
        "objects": 1,
        "letters": Json::from_iter((0..letters).map(letter)),
        "relations": Json::from_iter(relations.iter().map(|text| polynomial(text))),
        "interpretation": interpretation(statement, values.iter().map(|text| polynomial(text))),
    }})
}

/// `expected` is a part of the rejection's message, or `accepted`.
#[track_caller]
fn expect(statement: &Statement, counterexample: &Json, expected: &str) {
    let outcome =
        check_json(statement, counterexample).map_or_else(|e| e.to_string(), |_| "accepted".into());
    assert!(outcome.contains(expected), "{outcome}");
}

#[track_caller]
fn with_matrices(source: &str, ring: &str, values: &[&str], expected: &str) {
    let statement = statement(source);
    expect(&statement, &matrices(&statement, ring, values, None), expected);
}

#[track_caller]
fn with_span(source: &str, ring: &str, value: &str, span: &[&str], expected: &str) {
    let statement = statement(source);
    expect(&statement, &matrices(&statement, ring, &[value], Some(span)), expected);
}

#[track_caller]
fn with_basis(source: &str, ring: &str, relations: &[&str], values: &[&str], expected: &str) {
    let statement = statement(source);
    expect(&statement, &quotient(&statement, ring, 2, relations, values), expected);
}

#[test]
fn the_scalars_respect_the_structure() {
    let halving = "theorem t: forall A: R. 2 A = 0 -> A = 0;";
    with_matrices(halving, "2", &["1"], "accepted");
    with_matrices(halving, "3", &["1"], "conclusion is true");
    with_matrices(halving, "1", &["1"], "modulus is 2 or more");
    with_matrices(halving, "0", &["1"], "modulus is 2 or more");
    with_matrices(&format!("with rationals; {halving}"), "2", &["1"], "must be the rationals");
    for entry in ["1/2", "+1", "1_0", "1.0", "-", "0x1"] {
        with_matrices("forall A: R. A = 0", "Z", &[entry], "not a scalar");
    }
    with_matrices("forall A: R. A = 0", "Q", &["1/0"], "not a scalar");
}

#[test]
fn witnesses_are_sought_in_the_ring_of_the_model() {
    let has_pinv = "forall A: R. has_pinv(A)";
    with_matrices(has_pinv, "Z", &["1 1; 0 0"], "accepted");
    with_matrices(has_pinv, "Q", &["1 1; 0 0"], "conclusion is true");
    with_matrices(has_pinv, "5", &["1 2; 0 0"], "accepted");
    with_matrices(has_pinv, "7", &["1 2; 0 0"], "conclusion is true");
    let douglas = "forall A, B: R. kernel_le(A, B) -> exists X. B = X A";
    with_matrices(douglas, "Z", &["2", "1"], "accepted");
    with_matrices(douglas, "4", &["2", "1"], "conclusion is true");
    let onto = "forall A: R. (forall Y: R. exists X. A X = Y) -> A = I";
    with_matrices(onto, "Q", &["2"], "accepted");
    with_matrices(onto, "Z", &["2"], "conclusion is true");
}

#[test]
fn what_cannot_be_settled_is_rejected() {
    with_matrices("forall A: R. exists X. X X = A", "Q", &["4"], "cannot be settled");
    with_matrices("forall A: R. exists X. X X = A", "5", &["2"], "accepted");
    // This identity of degree 3 holds at 0, 1 and 2.
    let cubic = "assume forall x: R. x (x - 1) (x - 2) = 0; theorem t: forall A: R. A = 0;";
    with_matrices(cubic, "Q", &["1"], "hypothesis 1 is false");
    with_matrices(cubic, "6", &["1"], "accepted");
    let root = "forall A: R. (forall x: R. x x = A -> x = 0) -> A = 0";
    with_matrices(root, "Q", &["4"], "cannot be settled");
}

#[test]
fn facts_are_known_by_their_formulas_and_only_where_they_hold() {
    let goal = "theorem t: forall A: R. A = 0;";
    let proper = format!("assume other_name: forall Y. Y Y^* = 0 -> Y = 0; {goal}");
    with_matrices(&proper, "Q", &["1 0; 0 0"], "accepted");
    with_matrices(&proper, "5", &["1 0; 0 0"], "`other_name` is false");
    let impostor = format!("assume proper_involution: forall Y. Y Y = 0 -> Y = 0; {goal}");
    with_matrices(&impostor, "Q", &["1"], "accepted");
    with_matrices(&impostor, "Q", &["1 0; 0 0"], "cannot be settled");
    for (axiom, expected) in [
        ("forall X, Y: R. X^* X + Y Y^* = 0 -> Y = 0", "accepted"),
        ("forall X, Y: R. X^* X - Y^* Y = 0 -> Y = 0", "cannot be settled"),
        ("forall X, Y: R. X^* X + Y^* X = 0 -> X = 0", "cannot be settled"),
        ("forall X: R. invertible(I + X^* X)", "accepted"),
        ("forall X: R. invertible(I - X^* X)", "cannot be settled"),
        ("forall X: R. invertible(I + X X)", "cannot be settled"),
        ("forall X: R. exists Y. (I + X^* X) Y = I and Y (I + X X^*) = I", "cannot be settled"),
    ] {
        with_matrices(&format!("assume {axiom}; {goal}"), "Q", &["1 0; 0 0"], expected);
    }
    let inverses = format!("assume forall Y. has_pinv(Y); {goal}");
    with_matrices(&inverses, "Q", &["1 0; 0 0"], "accepted");
    with_matrices(&inverses, "Z", &["1 0; 0 0"], "cannot be settled");
    let regular = format!("assume forall Y. regular(Y); {goal}");
    with_span(&regular, "Q", "0 1; 0 0", &["0 1; 0 0"], "cannot be settled");
}

#[test]
fn a_span_is_closed() {
    let multiple = "theorem t: forall A: R. range_le(A, A);";
    with_span(multiple, "4", "2", &["2"], "accepted");
    with_span(multiple, "4", "1", &["2"], "not in the span");
    with_span(multiple, "Q", "2", &["2"], "conclusion is true");
    with_span(&format!("with identities; {multiple}"), "4", "2", &["2"], "lacks the identity");
    with_span(multiple, "Q", "0 1; 0 0", &["0 1; 0 0"], "accepted");
    with_span(
        &format!("with adjoint; {multiple}"),
        "Q",
        "0 1; 0 0",
        &["0 1; 0 0"],
        "lacks an image",
    );
    with_span(multiple, "Q", "0 1; 1 0", &["0 1; 1 0"], "lacks a product");
}

#[test]
fn a_basis_is_complete() {
    let letters = ["1:0", "1:1"];
    let one_sided = "forall A, B: R. A B = I -> B A = I";
    with_basis(one_sided, "Z", &["1:01 -1:"], &letters, "accepted");
    with_basis(one_sided, "Z", &[], &letters, "conclusion is true");
    let truncated = "forall a, b: R. b a b = a b a -> b a a b a = a b a a b";
    with_basis(truncated, "Q", &["1:101 -1:010"], &letters, "not complete");
    let coprime = "forall A, B: R. 2 A = 0 and 3 A = 0 -> A = 0";
    with_basis(coprime, "Z", &["2:0", "3:0"], &letters, "conclusion is true");
    // Here `A B B = 2 B B B = B B A` is a consequence that no overlap shows.
    let apart = "forall A, B: R. 2 B = A -> A B B = B B A";
    with_basis(apart, "Z", &["2:1 -1:0"], &letters, "not complete");
    let constant = "forall A, B: R. 2 I[R] = 0 and 2 B = A -> A = 0";
    with_basis(constant, "Z", &["2:", "2:1 -1:0"], &letters, "not complete");
    let starred = "forall A: R. A A = 0 -> A^* A^* = 0";
    with_basis(starred, "Z", &["1:00"], &["1:0"], "under an involution");
}

#[test]
fn the_shift_lacks_only_what_it_lacks() {
    let with_shift = |claim: &str, value, expected| {
        let source = format!("use hilbert; theorem t: forall A: R. {claim};");
        with_basis(&source, "Q", &["1:10 -1:"], &[value], expected);
    };
    with_shift("right_invertible(A)", "1:0", "accepted");
    with_shift("left_invertible(A)", "1:0", "cannot be settled");
    with_shift("exists X. X^* A = I", "1:0", "cannot be settled");
    with_shift("exists X. (A X)^* = I", "1:0", "accepted");
    with_shift("has_group_inverse(A)", "1:1", "accepted");
    with_shift("has_pinv(A)", "1:001", "cannot be settled");
    with_shift("has_pinv(A)", "1: -1:0", "accepted");
    with_shift("exists X. X + X^* = A", "1:0000000 1:1111111", "cannot be settled");
    let source = "use matrices; theorem t: forall A: R. A = 0;";
    with_basis(source, "Q", &["1:10 -1:"], &["1:0"], "`pinv_exists` cannot be settled");
    let source = "use hilbert; theorem t: forall A: R. A^* A = 0 -> A = 0;";
    with_basis(source, "Q", &["1:10"], &["1:0"], "`proper_involution` cannot be settled");
}

#[test]
fn huge_models_are_refused() {
    let row = "9".repeat(400) + " ";
    let dense = vec![row.repeat(64); 64].join(";");
    with_matrices("forall A: R. A^1000 = 0", "Z", &[&dense], "too large");
    let ones = vec!["1 ".repeat(64); 64].join(";");
    with_matrices("forall A: R. has_pinv(A)", "Q", &[&ones], "too large");
    with_matrices(
        "forall A: R. A^100000 = 0",
        "Q",
        &[&format!("{}/7", "9".repeat(100))],
        "too large",
    );
    with_matrices("forall A: R. exists X. X X = A", "1000000000000000003", &["2"], "too large");
    with_matrices("forall A: R. A = 0", "Z", &[&vec!["1"; 65].join(";")], "too large");
    with_basis("forall A: R. A^100000 = 0", "Z", &[], &["1:0 1:1"], "too large");
}

#[test]
fn the_report_has_both_sides() {
    let statement = statement("forall A, B: R. A A = 0 -> A B = B A");
    let model = matrices(&statement, "Q", &["0 1/2; 0 0", "1 0; 0 0"], None);
    let refutation = check_json(&statement, &model).unwrap();
    let [Finding::Differ(sides)] = &refutation.findings[..] else {
        panic!("{:?}", refutation.findings);
    };
    let shown = sides.clone().map(|(term, value)| (statement.show_term(&term).to_string(), value));
    let real = |text: &str| [text, "0"].map(|part| part.parse().unwrap());
    let value = |corner: &str| Value::Matrix {
        columns: 2,
        rows: vec![vec![real("0"), real(corner)], vec![real("0"); 2]],
    };
    assert_eq!(shown, [("A B".into(), value("0")), ("B A".into(), value("1/2"))]);
    assert_eq!(refutation.reach, Reach::Matrices);
}

#[test]
fn a_missing_object_says_nothing_about_complex_matrices() {
    let has_caveat = |claim: &str, value| {
        let statement = statement(&format!("use matrices; theorem t: forall A: R. {claim};"));
        let model = matrices(&statement, "Q", &[value], None);
        check_json(&statement, &model).unwrap().reach < Reach::Matrices
    };
    assert!(has_caveat("exists K. A K = 0 and monic(K)", "1"));
    assert!(!has_caveat("monic(A) -> A = I", "2"));
    assert!(!has_caveat("kernel_eq(A, A A) and epic(A) -> A = I", "2"));
    // These hold for size 1, and fail for larger sizes or for complex numbers.
    assert!(has_caveat("not forall X, Y. X Y = Y X", "1"));
    assert!(has_caveat("(forall X: _. X^2 = 0 -> X = 0) -> false", "1"));
    assert!(has_caveat("not forall X: R. X^* = X", "1"));
}

/// Each copy of `json` with one thing changed, removed or added.
fn damaged(json: &Json) -> Vec<Json> {
    let mut all = Vec::new();
    match json {
        Json::Null => {}
        Json::Bool(value) => all.push(json!(!value)),
        Json::Number(value) => {
            all.extend([json!(value.as_u64().unwrap() + 1), json!(u32::MAX), json!(-1)])
        }
        Json::String(text) => all.extend([json!(format!("{text}1")), json!("")]),
        Json::Array(items) => {
            for (at, item) in items.iter().enumerate() {
                let with = |new: &[Json]| json!([&items[..at], new, &items[at + 1..]].concat());
                all.push(with(&[]));
                all.extend(damaged(item).into_iter().map(|item| with(&[item])));
            }
        }
        Json::Object(fields) => {
            let with = |key: &str, new: Option<Json>| {
                let mut fields = fields.clone();
                fields.remove(key);
                fields.extend(new.map(|new| (key.into(), new)));
                Json::Object(fields)
            };
            all.push(with("unknown", Some(json!(0))));
            for (key, field) in fields {
                all.push(with(key, None));
                all.extend(damaged(field).into_iter().map(|field| with(key, Some(field))));
            }
        }
    }
    all
}

#[track_caller]
fn check_is_rigid(statement: &Statement, counterexample: &Json) {
    expect(statement, counterexample, "accepted");
    for copy in damaged(counterexample) {
        assert!(check_json(statement, &copy).is_err(), "{copy}");
    }
}

#[test]
fn matrices_damaged_in_any_field_are_rejected() {
    let statement = statement(
        "function f(R): R; given A: R; assume A^* = -A and A A = -4 I and A != 0;
         assume f(A) = 3 I and exists X: R. X X = 49 I;
         theorem t: exists Y. Y Y = -I and 2 Y = A;",
    );
    let imaginary = operator(json!({"real": [["0"]], "imaginary": [["2"]]}));
    let mut model = matrices(&statement, "Z", &["0"], Some(&["1"]));
    let fields = &mut model["matrices"];
    fields["gaussian"] = json!(true);
    fields["span"] = json!([matrix("1"), imaginary]);
    let values = &mut fields["interpretation"];
    values["parameters"]["variables"][0]["is"] = imaginary.clone();
    values["functions"] = json!([{"rows": [{"arguments": [imaginary], "result": matrix("3")}]}]);
    let root = statement.variables.iter().position(|variable| variable.name == "X");
    values["instances"] =
        json!([{"objects": [], "variables": [{"variable": root, "is": matrix("7")}]}]);
    expect(&statement, &model, "accepted");
    // The real part of the second generator may be any multiple of the first.
    let harmless = |copy: &Json| copy["matrices"]["span"][1]["value"]["real"] == json!([["01"]]);
    for copy in damaged(&model) {
        assert_eq!(check_json(&statement, &copy).is_ok(), harmless(&copy), "{copy}");
    }
}

#[test]
fn a_quotient_damaged_in_any_field_is_rejected() {
    let statement =
        statement("use hilbert; theorem t: forall A: R. A^* A = I -> A A^* = I or A = 0;");
    let mut model = quotient(&statement, "Q", 2, &["1:10 -1:"], &["1:0"]);
    check_is_rigid(&statement, &model);
    model["quotient"]["letters"][0]["conjugate"] = json!(0);
    expect(&statement, &model, "laws of the involutions");
}
