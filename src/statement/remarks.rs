//! What the reader has noticed besides the meaning.

/// What the writer should be told about how a theorem or a question was read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Remarks {
    /// Possible misreadings in it, or in the assumptions and definitions above it.
    pub warnings: Vec<String>,
    /// The names that nothing binds, and that are read as `forall`.
    pub implicit: Vec<String>,
    /// Whether its daggers may have been meant as adjoints.
    pub has_only_daggers: bool,
}
