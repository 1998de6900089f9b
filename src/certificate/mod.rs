//! The certificate format and its checker, which alone decides a verdict.
//!
//! With the reader, this is all that a user must trust. It has its own plain arithmetic and
//! uses nothing of the search. `docs/certificate.md` is its specification.

pub mod answer;
pub mod counterexample;
pub mod fact;
pub mod file;
mod json;
pub mod proof;
mod rejection;
mod replay;
pub mod shape;
pub mod subject;
pub mod sum;
#[cfg(test)]
mod tests;
mod vocabulary;

pub use rejection::{Fault, Rejection};
pub use replay::{Verified, replay};
pub use vocabulary::{Operator, Vocabulary};
