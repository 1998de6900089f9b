//! Tests of the kernel that need the reader for their statements.

mod exhaustive;
mod models;
mod proofs;
