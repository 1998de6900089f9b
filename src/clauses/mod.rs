//! Formulas as clauses: what is assumed, what must be shown, and in which sorts.
//!
//! The search opens formulas lazily and meets each universal one as a [`Rule`]. The whole
//! conjunctive normal form, which may be huge, is built only for display.

mod expansion;
mod idealisation;
mod rule;
mod sorts;

pub use expansion::{expand, to_term, with_image};
pub use idealisation::{Idealisation, idealise};
pub use rule::{Move, Rule, Side, applications, is_claim, side, visit_equations};
pub use sorts::{Class, ClassSort, Sorts};
