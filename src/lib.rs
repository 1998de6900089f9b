//! An automatic prover for statements about matrices and linear operators.

mod algebra;
mod certificate;
mod clauses;
mod completion;
mod refute;
mod search;
mod statement;
mod syntax;

/// The entry points of the targets in `fuzz/`.
#[cfg(fuzzing)]
pub mod fuzzing {
    pub use crate::statement::invariant::check_bytes as read_op;
}
