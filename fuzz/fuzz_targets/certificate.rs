//! Any bytes are refused as a certificate, or checked with no panic and no wrong verdict.

#![no_main]

use std::sync::LazyLock;

use opprove::{Certificate, Source, Validity};

/// The inputs of the sample certificates, each with the verdict that none of its theorems may get.
static SOURCES: LazyLock<[(Source, Validity); 3]> = LazyLock::new(|| {
    let samples = [
        (include_str!("../../tests/certificates/rules.op"), Validity::Refuted),
        (include_str!("../../tests/certificates/views.op"), Validity::Refuted),
        (include_str!("../../tests/certificates/counterexamples.op"), Validity::Proved),
    ];
    samples.map(|(text, wrong)| (Source::read("sample.op", text).unwrap(), wrong))
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let certificate = match Certificate::from_bytes(bytes) {
        Ok(certificate) => certificate,
        Err(error) => return assert!(!error.to_string().contains(char::is_control)),
    };
    for (source, wrong) in &*SOURCES {
        for check in source.check(&certificate) {
            assert_ne!(check.validity, *wrong, "{}", check.theorem);
        }
    }
});
