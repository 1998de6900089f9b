//! The parts that a search reports on when it gives up.

use kernel::statement::Formula;

/// A part of a theorem that can be proved by itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Part {
    /// The implication from one member of a chain of equivalences to another, counted from 0.
    Implication(usize, usize),
    Formula(Formula),
}
