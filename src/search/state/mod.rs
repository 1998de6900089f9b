//! What a search knows: the ideal of one branch, and what all branches of an attempt share.

mod attempt;
mod citation;
mod engine;
mod expansion;
mod ideal;
mod scope;

pub use attempt::{AttemptState, NewValues};
pub use citation::sorts_of_lemma;
pub use ideal::{Application, Equation, Ideal, Named};
pub use scope::{Fact, Scope};
