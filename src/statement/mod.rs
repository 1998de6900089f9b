//! Definitions and sort inference: one closed, sorted formula per theorem.
//!
//! Each item goes through `resolve` (what each name stands for), `expand` (definitions and
//! sorts) and `close` (who binds each object). `document` runs them over the items of a file.

mod ask;
mod blocks;
mod chosen;
mod clash;
mod close;
mod compare;
mod document;
mod expand;
pub mod facts;
mod files;
mod guess;
mod inference;
#[cfg(any(test, fuzzing))]
pub mod invariant;
mod lemma;
mod limits;
mod naming;
mod notation;
mod operand;
mod part;
mod polynomial;
mod question;
mod remarks;
mod resolve;
mod scalars;
mod scope;
mod spelling;
mod state;
mod stray;
mod template;
#[cfg(test)]
mod tests;
mod unbound;
mod uses;
mod variants;

pub use crate::syntax::ReadError;
pub use document::{Document, read, read_assumptions};
pub use files::{Loader, NoFiles};
pub use guess::Guess;
pub use part::Part;
pub use question::Question;
pub use remarks::Remarks;
pub use template::{Definitions, Template};
pub use variants::{under, with_adjoint_daggers};
