//! Warnings and notes about how a statement was read.

/// What the writer should be told about how a theorem or a question was read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Remarks {
    /// Possible misreadings in it, or in the assumptions and definitions above it.
    pub warnings: Vec<String>,
    /// The names that nothing binds, and that are read as `forall`.
    pub implicit: Vec<String>,
    /// Whether the file writes `†` but never `^*` or `^+`, so that the adjoint may have been meant.
    pub has_only_daggers: bool,
    /// The text of the file, from which other readings are tried.
    pub text: std::sync::Arc<str>,
}
