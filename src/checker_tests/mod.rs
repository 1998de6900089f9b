//! Tests of the kernel that need the reader for their statements.

mod damage;
mod exhaustive;
mod facts;
mod models;
mod numbers;
mod planted;
mod proofs;
mod rules;
mod soundness;
