//! The promises to the users of each release: saved certificates, JSON fields, flags and exit codes.
//!
//! A release wrote the files in `tests/certificates`. They are never written again, only added to.

mod common;

use std::fs;
use std::path::Path;

use serde_json::Value;

use common::{FALSE, Folder, HARD, TRUE};

/// A folder with copies of the saved files.
fn samples() -> Folder {
    let folder = Folder::with(&[]);
    let saved = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/certificates");
    for entry in fs::read_dir(saved).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        folder.write(&name, fs::read(entry.path()).unwrap());
    }
    folder
}

/// Checks each certificate, and returns the text of them all.
fn checked(names: &str) -> String {
    let folder = samples();
    let check = |name| {
        folder.run(&format!("check {name}.op {name}.json")).says(0, "The certificate is valid.");
        folder.read(&format!("{name}.json"))
    };
    names.split(' ').map(check).collect()
}

#[test]
fn certificates_of_version_1_are_still_accepted() {
    let all = checked("rules counterexamples models axioms questions names views long");
    let rules = "hypothesis lemma denial part instance choose object define apply cofactors image \
                 congruence suppose suppose_member discharge resolve contradiction equivalence";
    for rule in rules.split(' ') {
        assert!(all.contains(&format!("\"rule\":\"{rule}\"")), "{rule}");
    }
    for kind in "matrices quotient span imaginary modulo integers result answer".split(' ') {
        assert!(all.contains(&format!("\"{kind}\"")), "{kind}");
    }
}

#[test]
fn certificates_of_version_2_are_still_accepted() {
    let all = checked("notation operations induction values");
    for rule in "fact claim name trace positive induction".split(' ') {
        assert!(all.contains(&format!("\"rule\":\"{rule}\"")), "{rule}");
    }
    for operation in "rank determinant dimension index series".split(' ') {
        assert!(all.contains(&format!("\"operation\":\"{operation}\"")), "{operation}");
    }
    let kinds = "power block multiple trace nullity raised at_least summands natural answer \
                 matrices quotient imaginary modulo integers";
    for kind in kinds.split(' ') {
        assert!(all.contains(&format!("\"{kind}\"")), "{kind}");
    }
    assert!(all.contains("\"of\":null") && all.contains("\"general\":[2]"));
}

#[test]
fn version_2_is_written_only_where_it_is_needed() {
    let folder = Folder::with(&[
        ("plain.op", TRUE),
        ("theory.op", "use matrices; forall A. A^* A = 0 -> A = 0"),
        ("trace.op", "use matrices; forall A, B: V. A B = I -> B A = I"),
        ("block.op", "forall A. [A; A] = [A; A]"),
    ]);
    for (name, version) in [("plain", 1), ("theory", 1), ("trace", 2), ("block", 2)] {
        assert_eq!(folder.run(&format!("{name}.op -j 1 --certificate {name}.json")).status, 0);
        let saved: Value = serde_json::from_str(&folder.read(&format!("{name}.json"))).unwrap();
        assert_eq!(saved["version"], version, "{name}");
    }
    let saved = folder.read("trace.json");
    let older = saved.replace("\"version\": 2", "\"version\": 1");
    for (damaged, fault) in [
        (older.replace(",\"theory\":\"matrices\"", ""), "must name its `theory`"),
        (saved.replace("\"theory\":\"matrices\"", "\"theory\":\"hilbert\""), "another statement"),
    ] {
        folder.write("damaged.json", damaged);
        folder.run("check trace.op damaged.json").says(1, fault);
    }
    folder.write("damaged.json", older);
    assert_eq!(folder.run("check trace.op damaged.json").status, 1);
}

#[test]
fn a_saved_model_of_the_axioms_alone_is_no_refutation() {
    let ended = samples().run("check axioms.op axioms.json");
    ended.says(0, "unknown  prime").says(0, "too weak");
    assert!(!ended.out.contains("refuted"), "{}", ended.out);
}

/// Asserts that `now` has each field of `then`, with a value of the same type.
#[track_caller]
fn assert_extends(now: &Value, then: &Value) {
    assert_eq!(std::mem::discriminant(now), std::mem::discriminant(then), "{now} was {then}");
    match then {
        Value::Object(fields) => {
            for (name, value) in fields {
                assert!(now.get(name).is_some(), "{now} lacks {name}");
                assert_extends(&now[name], value);
            }
        }
        Value::Array(items) if !items.is_empty() => assert_extends(&now[0], &items[0]),
        _ => {}
    }
}

#[test]
fn the_json_keeps_its_fields() {
    let folder = samples();
    let saved = folder.read("fields.jsonl");
    for line in saved.lines() {
        let mut then: Value = serde_json::from_str(line).unwrap();
        let name = then["theorem"].as_str().unwrap();
        let time = if then["verdict"] == "unknown" { 1 } else { 0 };
        let ended = folder
            .run(&format!("fields.op --only {name} --jobs 1 --timeout {time} --minimise --json"));
        let now = ended.lines().pop().unwrap();
        for field in ["file", "theorem", "kind", "verdict", "assumed", "unused"] {
            assert_eq!(now[field], then[field], "{field}");
        }
        // What a search finds before its time runs out depends on the machine.
        if time > 0 {
            for field in ["warnings", "proved_parts", "open_parts"] {
                then[field] = Value::Array(Vec::new());
            }
        }
        assert_extends(&now, &then);
    }
    assert_eq!(saved.lines().count(), 6);
}

#[test]
fn commands_and_flags_keep_their_exit_codes() {
    let folder = Folder::with(&[
        ("t.op", TRUE),
        ("f.op", FALSE),
        ("u.op", HARD),
        ("e.op", "A* ="),
        ("i.ms", "x, y\n0\nx*y - y"),
        ("damaged.json", "{\"format\": \"opprove-certificate\""),
        ("empty.json", r#"{"format": "opprove-certificate", "version": 1, "theorems": []}"#),
        ("newer.json", r#"{"format": "opprove-certificate", "version": 1000}"#),
    ]);
    let calls = [
        (0, "t.op --certificate t.json --latex t.tex"),
        (0, "t.op --only statement --shorten --minimise --full"),
        (0, "t.op --timeout 0 --memory 0 --jobs 2 --answers 1 --json"),
        (0, "t.op -t 60 -j 1 -q --minimize --view cofactors"),
        (0, "t.op --quiet --view chains"),
        (1, "f.op --certificate f.json"),
        (2, "e.op"),
        (2, "missing.op"),
        (2, "t.op --no-such-flag"),
        (3, "u.op -t 0.01"),
        (1, "u.op f.op -t 1"),
        (2, "e.op f.op"),
        (0, "check t.op t.json"),
        (0, "check f.op f.json"),
        (1, "check f.op t.json"),
        (1, "check t.op damaged.json"),
        (2, "check t.op newer.json"),
        (3, "check t.op empty.json"),
        (0, "goals t.op --only statement --dot"),
        (0, "basis i.ms"),
        (0, "completions bash"),
        (0, "manual"),
    ];
    for (status, call) in calls {
        assert_eq!(folder.run(call).status, status, "{call}");
    }
}
