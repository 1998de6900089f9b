//! The export to Lean, as far as it can be tested without Lean. `.ci/lean` has Lean check the samples.

mod common;

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use opprove::{Certificate, Options, Source};

use common::{FALSE, Folder, TRUE};

fn certificate(source: &Source) -> Certificate {
    let (mut options, mut certificate) = (Options::default(), Certificate::default());
    (options.timeout, options.work, options.jobs) = (None, Some(300_000_000), 1);
    source.prove(&options).for_each(|report| certificate.add(&report));
    certificate
}

/// The file for some text, all of which must be exported, with single spaces for its line breaks.
#[track_caller]
fn exported(text: &str) -> String {
    let source = Source::read("t.op", text).unwrap();
    let file = source.to_lean(&certificate(&source));
    assert_eq!(file.omitted().collect::<Vec<_>>(), [], "{text}");
    file.to_string().split_whitespace().collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn states(text: &str, expected: &str) {
    let file = exported(text);
    let ours = &file[file.find("set_option maxHeartbeats").unwrap()..];
    assert!(ours.contains(expected), "{expected}\n{ours}");
}

#[test]
fn a_statement_keeps_its_names_and_its_notation() {
    states(
        "theorem t: forall A: U -> V, B: V -> U. A B = 0 -> 2 (B A)^2 != 0 -> false",
        "theorem t {𝒞 : Category} [Powers 𝒞] {U V : 𝒞.Obj} (A : 𝒞.Hom U V) (B : 𝒞.Hom V U) : \
         A * B = 0 → 2 • (B * A) ^ 2 ≠ 0 → False :=",
    );
    states(
        "forall a, b: R. a - (b - a) = 1/2 (4 a) - b",
        "a - (b - a) = (1 / 2 : Rat) • (4 • a) - b",
    );
    states("forall A, B. (A B)^*^T = A^C B^C", "(A * B)ᴴᵀ = Aᶜ * Bᶜ");
    states(
        "forall a: R. (a = 0 -> a = 0) -> (a = 0 <-> a = 0)",
        "(a = 0 → a = 0) → (a = 0 ↔ a = 0)",
    );
    states("forall B: V -> U. [I, B; 0, I] [I, -B; 0, I] = I", "⟦𝟙 U, -B; 0, 𝟙 V⟧ = 𝟙 (U ⊞ V)");
}

#[test]
fn a_definition_stays_one_whatever_its_arguments_are() {
    let text = "forall A. projection(A) -> is_pinv(A, A)";
    states(text, "projection A → is_pinv A A :=");
    states(text, "(X : 𝒞.Hom V2 V1) : Prop := A * X * A = A ∧ X * A * X = X ∧");
    states(
        "given A, B; def P := A B; theorem t: P = 0 -> P P = 0",
        "let P := A * B; P = 0 → P * P = 0",
    );
}

#[test]
fn assumptions_inverses_and_axioms_are_hypotheses() {
    let text = "use hilbert; given A: U; assume small: A A = 0; theorem t: A A^† A A = 0";
    states(text, "(proper_involution : ∀ (V1 V2 : 𝒞.Obj) (X : 𝒞.Hom V1 V2), Xᴴ * X = 0 → X = 0)");
    states(text, "(small : A * A = 0) (hA_pinv : is_pinv A A_pinv) :");
}

#[test]
fn a_statement_without_blocks_has_a_corollary_for_rings() {
    states(
        "forall a, b, c. a b = 0 -> c a b = 0",
        "theorem statement {R : Type _} [Lean.Grind.Ring R] (a b c : R) : a * b = 0 → c * a * b = 0",
    );
    states("I[R] = 0 -> 2 I[R] = 0", "(1 : R) = 0 → 2 • (1 : R) = 0");
    assert!(!exported("[A; B] = 0 -> A = 0").contains("namespace Rings"));
}

#[test]
fn a_name_is_neither_a_keyword_nor_one_of_the_prelude() {
    states(
        "theorem end: forall λ, True, 𝒞: λ. λ = True 𝒞 -> true",
        "theorem «end» {𝒞 : Category} {«λ'» : 𝒞.Obj} («λ» True' «𝒞'» : 𝒞.Hom «λ'» «λ'») :",
    );
    let source = Source::read("-/\naxiom no : False", TRUE).unwrap();
    let file = source.to_lean(&certificate(&source)).to_string();
    assert!(
        file.lines().filter(|line| line.contains("axiom no")).all(|line| line.starts_with("--"))
    );
}

#[test]
fn the_samples_take_every_step_that_is_exported_and_assume_nothing() {
    let mut rules = BTreeSet::new();
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/lean")).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_none_or(|extension| extension != "op") {
            continue;
        }
        let source = Source::read("t.op", &fs::read_to_string(&path).unwrap()).unwrap();
        let saved = fs::read_to_string(path.with_extension("json"));
        let certificate = saved.map_or_else(|_| certificate(&source), |text| text.parse().unwrap());
        let file = source.to_lean(&certificate);
        assert_eq!(file.omitted().collect::<Vec<_>>(), [], "{}", path.display());
        let file = file.to_string();
        let mut words =
            file.lines().filter(|line| !line.starts_with("--")).flat_map(str::split_whitespace);
        assert!(!words.any(|word| ["sorry", "native_decide", "axiom", "import"].contains(&word)));
        let text = certificate.to_string();
        let names = text.split("\"rule\":\"").skip(1).filter_map(|rest| rest.split('"').next());
        rules.extend(names.map(str::to_owned));
    }
    let all = "apply choose claim cofactors congruence contradiction define denial discharge equivalence \
        fact hypothesis image instance lemma object part positive resolve suppose suppose_member";
    assert_eq!(Vec::from_iter(rules).join(" "), all);
}

#[test]
fn what_is_left_out_is_listed_and_the_rest_is_written() {
    let text = format!(
        "theorem scaled: forall scalar s. forall A. s A = A s; theorem wrong: {FALSE}; theorem right: {TRUE};"
    );
    let folder = Folder::with(&[("t.op", &text)]);
    let ended = folder.run("t.op --lean t.lean --certificate t.json");
    ended.says(1, "Warning: t.lean lacks scaled: it has scalars");
    assert!(!ended.err.contains("wrong"));
    let file = folder.read("t.lean");
    for line in [
        "-- Left out: scaled, because it has scalars",
        "wrong, because it is refuted",
        "\ntheorem right ",
    ] {
        assert!(file.contains(line), "{line}");
    }
    folder.run("check t.op t.json --lean again.lean").says(0, "again.lean lacks scaled");
    assert_eq!(folder.read("again.lean"), file);
}

#[test]
fn a_damaged_proof_is_not_exported() {
    let folder = Folder::with(&[("t.op", TRUE)]);
    folder.run("t.op --certificate t.json").says(0, "proved");
    folder
        .write("t.json", folder.read("t.json").replace("\"denial\"", "\"hypothesis\",\"index\":0"));
    folder.run("check t.op t.json --lean t.lean").says(1, "NOT valid");
    let file = folder.read("t.lean");
    assert!(file.contains("its evidence is not valid") && !file.contains("\ntheorem"));
}

#[test]
fn the_file_is_for_one_input_and_replaces_no_other() {
    let folder = Folder::with(&[("t.op", TRUE), ("t.json", "{}")]);
    folder.run("t.op t.op --lean t.lean").says(2, "one input");
    folder.run("t.op --lean t.op").says(2, "cannot write");
    folder.run("t.op --lean out --certificate out").says(2, "cannot write");
    folder.run("check t.op t.json --lean t.json").says(2, "cannot write");
}
