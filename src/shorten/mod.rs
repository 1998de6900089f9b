//! Makes proofs shorter. Nothing here is trusted: the result is checked again.

mod measure;
mod prune;

pub use measure::longest_identity;
pub use prune::{dependencies, prune};
