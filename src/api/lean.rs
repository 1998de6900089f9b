//! Checked proofs as a file for Lean 4.

use super::{Certificate, Source, Validity};
use crate::report::lean::Export;

/// Theorems and their proofs as one file that Lean 4 checks with no library. Its `Display` form is the file.
#[derive(Clone, Debug)]
pub struct LeanFile {
    text: String,
    omitted: Vec<(String, String)>,
}

impl LeanFile {
    /// The name of each theorem or question that the file lacks, with the reason. The file lists them too.
    pub fn omitted(&self) -> impl Iterator<Item = (&str, &str)> {
        self.omitted.iter().map(|(name, why)| (&**name, &**why))
    }
}

impl std::fmt::Display for LeanFile {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&self.text)
    }
}

impl Source {
    /// Checks `certificate`, and writes its valid proofs for Lean 4.
    ///
    /// ```
    /// use opprove::{Certificate, Options, Source};
    ///
    /// let source = Source::read("t.op", "theorem absorbs: forall a, b, c. a b = 0 -> c a b = 0")?;
    /// let mut certificate = Certificate::default();
    /// for report in source.prove(&Options::default()) {
    ///     certificate.add(&report);
    /// }
    /// let file = source.to_lean(&certificate);
    /// assert_eq!(file.omitted().count(), 0);
    /// assert!(file.to_string().contains("a * b = 0 → c * a * b = 0"));
    /// # Ok::<(), opprove::ReadError>(())
    /// ```
    pub fn to_lean(&self, certificate: &Certificate) -> LeanFile {
        let mut theorems = Vec::new();
        let checks = self.check_keeping(certificate, |theorem| theorems.push(theorem));
        let mut export = Export::new(&self.document.definitions);
        let (mut theorems, mut omitted) = (theorems.iter(), Vec::new());
        for check in checks {
            let why = match check.validity {
                Validity::Proved => {
                    export.add(theorems.next().expect("each valid proof was kept")).err()
                }
                Validity::Refuted => Some("it is refuted".to_owned()),
                Validity::Invalid(_) => Some("its evidence is not valid".to_owned()),
                Validity::Independent | Validity::Missing => Some("it has no proof".to_owned()),
            };
            omitted.extend(why.map(|why| (check.theorem, why)));
        }
        LeanFile { text: export.finish(self.name(), &omitted), omitted }
    }
}
