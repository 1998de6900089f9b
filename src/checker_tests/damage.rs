//! Saved certificates of version 2, damaged at random. The checkers must neither panic nor hang.

use fastrand::Rng;
use kernel::Lemmas;
use kernel::file::{self, Shown};
use serde_json::{Value, json};

use crate::statement::{NoFiles, read};

const SAMPLES: [(&str, &str); 3] = [
    (
        include_str!("../../tests/certificates/operations.op"),
        include_str!("../../tests/certificates/operations.json"),
    ),
    (
        include_str!("../../tests/certificates/induction.op"),
        include_str!("../../tests/certificates/induction.json"),
    ),
    (
        include_str!("../../tests/certificates/values.op"),
        include_str!("../../tests/certificates/values.json"),
    ),
];

/// The JSON pointers to all that is inside a value.
fn pointers(value: &Value, path: &str, found: &mut Vec<String>) {
    let fields = value.as_object().into_iter().flatten().map(|(key, inner)| (key.clone(), inner));
    let items = value.as_array().into_iter().flatten().enumerate();
    for (key, inner) in fields.chain(items.map(|(at, inner)| (at.to_string(), inner))) {
        found.push(format!("{path}/{key}"));
        pointers(inner, &format!("{path}/{key}"), found);
    }
}

/// Replaces one part by another of its type, or by an odd value, or makes a list shorter.
fn damage(evidence: &mut Value, random: &mut Rng) {
    let mut all = Vec::new();
    pointers(evidence, "", &mut all);
    let place = random.choice(&all).unwrap();
    let old = evidence.pointer(place).unwrap();
    let parts = all.iter().map(|path| evidence.pointer(path).unwrap());
    let alike: Vec<_> =
        parts.filter(|part| std::mem::discriminant(*part) == std::mem::discriminant(old)).collect();
    let odd = match old {
        Value::Number(_) => json!([0, 1, 2, 65, u32::MAX - 1, u32::MAX, "unit"]),
        Value::String(_) => json!(["", "0", "1", "-1", "1/2", "100000", "V + 1", "tr(", "tr( )"]),
        Value::Array(items) => json!([[], items.get(1..)]),
        _ => json!([null, true, false]),
    };
    let new = match random.bool() {
        true => random.choice(alike),
        false => random.choice(odd.as_array().unwrap()),
    };
    *evidence.pointer_mut(place).unwrap() = new.unwrap().clone();
}

#[test]
fn damage_is_met_with_a_rejection() {
    let (mut random, mut tried, mut rejected) = (Rng::with_seed(6), 0, 0);
    for (source, saved) in SAMPLES {
        let statements = read("sample.op", source, &NoFiles).unwrap().statements;
        let mut certificate: Value = serde_json::from_str(saved).unwrap();
        for entry in certificate["theorems"].take().as_array().unwrap() {
            let Some(statement) = statements.iter().find(|own| entry["name"] == own.name) else {
                continue;
            };
            let field = if entry["proof"].is_null() { "counterexample" } else { "proof" };
            for _ in 0..40 {
                certificate["theorems"] = json!([entry]);
                damage(&mut certificate["theorems"][0][field], &mut random);
                let entries = file::read(&certificate.to_string()).unwrap_or_default();
                let shown = entries.first().map(|entry| entry.check(statement, &Lemmas::default()));
                tried += 1;
                rejected +=
                    usize::from(!matches!(shown, Some(Ok(Shown::True(_) | Shown::False(_)))));
            }
        }
    }
    assert!(tried > 1000 && 2 * rejected > tried, "{rejected} of {tried}");
}
