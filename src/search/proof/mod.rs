//! The log of what a search has derived, and the writer that turns it into a proof.

mod log;
mod writer;

pub use log::{Entry, EntryId, Log, Square};
pub use writer::ProofWriter;
