use std::sync::atomic::AtomicBool;

use crate::{Certificate, Need, Options, Reason, Report, Source, Validity, Verdict};

pub fn options() -> Options {
    Options { timeout: None, work: Some(300_000_000), ..Options::default() }
}

#[track_caller]
pub fn settled(text: &str, options: &Options) -> Report {
    let source = Source::read("test.op", text).unwrap();
    source.prove(options).last().unwrap()
}

fn saved(text: &str) -> String {
    let mut certificate = Certificate::default();
    let source = Source::read("test.op", text).unwrap();
    source.prove(&options()).for_each(|report| certificate.add(&report));
    certificate.to_string()
}

fn validities(text: &str, certificate: &str) -> Vec<Validity> {
    let source = Source::read("test.op", text).unwrap();
    let checks = source.check(&certificate.parse().unwrap());
    checks.into_iter().map(|check| check.validity).collect()
}

#[track_caller]
fn assert_invalid(validity: &Validity, text: &str) {
    assert!(matches!(validity, Validity::Invalid(why) if why.contains(text)), "{validity:?}");
}

#[test]
fn results_can_be_sent_to_other_threads() {
    fn is_shareable<T: Send + Sync + 'static>() {}
    is_shareable::<(Source, Report, Certificate, Options, crate::ReadError)>();
}

#[test]
fn a_cancelled_search_is_unknown() {
    let source =
        Source::read("test.op", "(forall x: R. x^23 = x) -> forall a, b: R. a b = b a").unwrap();
    let flag = AtomicBool::new(true);
    let report = source.prove(&options()).cancel_on(&flag).next().unwrap();
    assert_eq!((report.verdict(), report.reason()), (Verdict::Unknown, Some(Reason::Cancelled)));
}

#[test]
fn a_witness_comes_with_the_operators_that_it_needs() {
    let report =
        settled("forall A, B, C. range_le(A, B) and range_le(B, C) -> range_le(A, C)", &options());
    let [first, second] = report.introduced() else { panic!("{report:?}") };
    let conditions = [first, second].map(|new| new.such_that.clone().unwrap()).join(" and ");
    let term = &report.witnesses()[0].term;
    let pasted =
        format!("forall A, B, C, {}, {}. {conditions} -> A = C ({term})", first.name, second.name);
    assert_eq!(settled(&pasted, &options()).verdict(), Verdict::Proved);
}

#[test]
fn an_inverse_that_a_hypothesis_promises_has_its_usual_name() {
    let report = settled("forall A. has_pinv(A) -> has_pinv(A^*)", &options());
    assert_eq!(report.introduced()[0].name, "A^†");
    let pasted = format!("forall A. is_pinv(A^*, {})", report.witnesses()[0].term);
    assert_eq!(settled(&pasted, &options()).verdict(), Verdict::Proved);
}

#[test]
fn entries_are_matched_with_the_input_by_name_and_statement() {
    let text = "theorem s: forall A. A = 0 -> A A = 0; theorem t: forall A. A = 0 -> 2 A = 0;";
    let good = saved(text);
    assert_eq!(validities(text, &good), [Validity::Proved, Validity::Proved]);
    for (name, fault) in [("s", "same name"), ("u", "no theorem")] {
        let checks =
            validities(text, &good.replace("\"name\": \"t\"", &format!("\"name\": \"{name}\"")));
        assert_invalid(&checks[1], fault);
        assert_eq!(checks[2], Validity::Missing);
    }
    assert_invalid(&validities(&text.replace("2 A", "3 A"), &good)[1], "`conclusion`");
    assert_invalid(&validities(&format!("with rationals; {text}"), &good)[0], "`structure`");
}

#[test]
fn a_lemma_counts_only_through_an_earlier_valid_entry() {
    let text = include_str!("../../tests/certificates/rules.op");
    let file: serde_json::Value =
        serde_json::from_str(include_str!("../../tests/certificates/rules.json")).unwrap();
    let (lemma, user) = (&file["theorems"][0], &file["theorems"][1]);
    let mut broken = lemma.clone();
    broken["proof"] = serde_json::json!([]);
    let check = |entries: &[&serde_json::Value]| {
        let file =
            serde_json::json!({"format": "opprove-certificate", "version": 1, "theorems": entries});
        validities(text, &file.to_string())
    };
    assert_eq!(check(&[lemma, user])[1], Validity::Proved);
    assert_invalid(&check(&[user, lemma])[0], "lemma");
    assert_invalid(&check(&[&broken, user])[1], "lemma");
}

#[test]
fn a_file_that_is_no_certificate_is_refused() {
    let good = saved("forall A. A = 0 -> A A = 0");
    let cases = [
        (String::new(), "not a certificate"),
        ("{}".to_owned(), "not a certificate"),
        (good.replace("\"version\": 1", "\"version\": \"1\""), "`version`"),
        (good.replace("\"version\": 1", "\"version\": 7, \"new\": 0"), "version 7"),
        (good.replace("\"version\": 1", "\"version\": 1, \"new\": 0"), "unknown field `new`"),
        (good.replace("\"proof\"", "\"note\": 0, \"proof\""), "unknown field `note`"),
        (good.replace("\"proof\"", "\"proof\": [], \"proof\""), "duplicate field"),
        (format!("{good}{good}"), "trailing"),
        (format!("{{\"a\": {}", "[".repeat(100_000)), "levels deep"),
    ];
    for (text, expected) in cases {
        let error = text.parse::<Certificate>().unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
        assert_eq!(error.is_newer(), expected == "version 7");
    }
}

#[test]
fn decomposed_accents_name_the_same_things() {
    let text = "theorem größe: forall Ä. Ä = 0 -> Ä Ä = 0;";
    let decomposed = saved(text).replace('Ä', "A\u{308}").replace('ö', "o\u{308}");
    assert_eq!(validities(text, &decomposed), [Validity::Proved]);
}

#[test]
fn a_deeply_nested_statement_survives_the_file() {
    let text = format!("forall A. {}A = A", "not not ".repeat(90));
    assert_eq!(validities(&text, &saved(&text)), [Validity::Proved]);
}

/// Each hypothesis with its need, and whether it is among those that can go at once.
fn minimised(text: &str) -> Vec<String> {
    let report = settled(text, &Options { minimise: true, ..options() });
    let show = |found: &crate::Necessity| {
        assert_eq!(found.counterexample.is_some(), found.need() == Need::Needed);
        format!(
            "{} {:?}{}",
            found.hypothesis(),
            found.need(),
            if found.dropped() { ", dropped" } else { "" }
        )
    };
    report.necessities().iter().map(show).collect()
}

#[test]
fn minimising_looks_inside_definitions() {
    let expected = [
        "is_pinv(A, X) Needed",
        "A X A = A NotNeeded, dropped",
        "X A X = X NotNeeded",
        "(A X)^* = A X NotNeeded, dropped",
        "(X A)^* = X A NotNeeded, dropped",
    ];
    assert_eq!(minimised("forall A, X. is_pinv(A, X) -> idempotent(A X)"), expected);
}

#[test]
fn minimising_weakens_the_members_of_an_equivalence() {
    assert_eq!(
        minimised("forall P. projection(P) <-> P^* P = P and P^3 = P"),
        [
            "idempotent(P) Needed",
            "hermitian(P) Needed",
            "P^* P = P Needed",
            "P^3 = P NotNeeded, dropped"
        ]
    );
}

#[test]
fn minimising_does_not_lean_on_a_lemma_that_needs_the_hypothesis() {
    let text = "given A; assume nil: A A = 0; lemma cube: A^3 = 0; theorem t: A^4 = 0;";
    assert_eq!(minimised(text), ["nil Needed"]);
}

#[test]
fn powers_and_products_may_be_as_long_as_the_reader_allows() {
    let long = format!("forall A, B. A B = 0 -> {} = 0", "A B ".repeat(10_000));
    for text in ["forall A. A^2 = 0 -> A^100000 = 0", &long] {
        assert_eq!(settled(text, &options()).verdict(), Verdict::Proved);
    }
}

#[test]
fn a_real_model_is_complex_only_if_no_witness_is_imaginary() {
    let is_complex = |claim: &str| {
        let report = settled(
            &format!(
                "with rationals, adjoint, identities; forall A: R. A != 0 -> exists X: R. {claim}"
            ),
            &options(),
        );
        assert_eq!(report.verdict(), Verdict::Refuted);
        report.to_json().contains(r#""complex_matrices":true"#)
    };
    assert!(!is_complex("X != 0 and X^* = -X"));
    assert!(is_complex("A X - X A = I"));
}
