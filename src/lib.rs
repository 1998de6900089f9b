//! An automatic prover for statements about matrices and linear operators.

mod algebra;
mod statement;
