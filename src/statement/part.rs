//! The parts that a search reports on when it gives up.

use kernel::statement::Formula;

/// A part of a theorem that can be proved by itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Part {
    /// Between two members of a chain of equivalences, counted from 0.
    Implication(usize, usize),
    Formula(Formula),
}
