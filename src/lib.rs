//! An automatic prover for statements about matrices and linear operators.

mod algebra;
mod certificate;
mod completion;
mod refute;
mod statement;
mod syntax;
