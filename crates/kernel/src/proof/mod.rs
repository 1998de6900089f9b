//! Proofs and their checker, which has its own plain arithmetic.

pub mod expand;
pub mod fact;
mod format;
mod rejection;
mod replay;
pub mod sum;
mod vocabulary;
pub mod word;

pub use format::*;
pub use rejection::{Fault, Rejection};
pub use replay::{Verified, replay};
pub use vocabulary::{Matrix, Operator, Vocabulary, number};
