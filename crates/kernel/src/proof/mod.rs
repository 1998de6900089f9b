//! Proofs and their checker, which has its own plain arithmetic.

pub mod fact;
mod format;
mod rejection;
mod replay;
pub mod sum;
mod vocabulary;

pub use format::*;
pub use rejection::{Fault, Rejection};
pub use replay::{Verified, replay};
pub use vocabulary::{Operator, Vocabulary};
