//! Definitions, sort inference and the quiver: one closed, sorted formula per theorem.
//!
//! Each item goes through `resolve` (what each name stands for), `expand` (definitions and
//! sorts) and `close` (who binds each object). `document` runs them over the items of a file.

mod chosen;
mod clash;
mod close;
mod document;
mod expand;
mod files;
mod inference;
#[cfg(any(test, fuzzing))]
pub mod invariant;
mod lemma;
mod limits;
mod naming;
mod operand;
mod polynomial;
mod question;
mod quiver;
mod resolve;
mod scope;
mod show;
mod sorted;
mod spelling;
mod state;
mod stray;
mod substitution;
#[cfg(test)]
mod tests;
mod unbound;
mod variants;

pub use crate::syntax::ReadError;
pub use document::{Document, Remarks, read, read_assumptions};
pub use files::{Loader, NoFiles};
pub use question::{Question, QuestionKind};
pub use sorted::*;
