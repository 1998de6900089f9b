//! Proves a statement, looks at its witness, and checks the saved certificate.
//!
//! Run it with `cargo run --example library`.

use std::error::Error;
use std::time::Duration;

use opprove::{Certificate, Options, Source, Style, Validity};

const TEXT: &str = "
theorem exists_pinv: forall A, P, Q. exists B. P A^* A = A and A A^* Q = A -> is_pinv(A, B);
theorem reverse_order: forall A, B. (A B)^† = B^† A^†;
";

fn main() -> Result<(), Box<dyn Error>> {
    let source = Source::read("example.op", TEXT)?;
    let mut options = Options::default();
    options.timeout = Some(Duration::from_secs(60));

    let mut certificate = Certificate::default();
    for report in source.prove(&options) {
        println!("{}", report.to_text(&Style::default()));
        for witness in report.witnesses() {
            println!("So {} can be {}.\n", witness.variable, witness.term);
        }
        certificate.add(&report);
    }

    // This text is all that somebody else needs, besides the source, to believe the verdicts.
    let saved = certificate.to_string();
    for check in source.check(&saved.parse()?) {
        println!("{}: {:?}", check.theorem, check.validity);
        assert!(matches!(check.validity, Validity::Proved | Validity::Refuted));
    }
    Ok(())
}
