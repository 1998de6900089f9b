//! A report before it is laid out as text or as LaTeX.
//!
//! Invariant: all mathematics is `.op` text. In prose it stands between two `$`, a sign that
//! the language does not have.

use itertools::Itertools;

/// Words, with mathematics between `$` signs.
pub type Prose = String;

/// The name by which an equation is cited, such as `(H1)`, or `(E2)^*` for its adjoint.
pub type Label = String;

#[derive(Clone, Debug)]
pub enum Block {
    Paragraph(Prose),
    /// Formulas that are set off, each with its label if it has one.
    Formulas(Vec<(Option<Label>, String)>),
    /// `start`, and terms that are equal to it, each with the equation that gives it.
    Chain {
        label: Label,
        start: String,
        links: Vec<(String, Option<Label>)>,
    },
    /// `claim` holds, since the difference of its sides is the sum of the `summands`.
    Cofactors {
        label: Label,
        claim: String,
        difference: String,
        summands: Vec<Multiple>,
    },
    /// Terms with their values.
    Values(Vec<(String, Value)>),
    Section(Prose, Vec<Block>),
}

/// A multiple of the difference of the sides of an equation.
#[derive(Clone, Debug)]
pub struct Multiple {
    pub is_negative: bool,
    /// The size of the scalar and the left cofactor. May be empty, like `right`.
    pub left: String,
    pub equation: Label,
    pub right: String,
}

pub use crate::certificate::counterexample::Value;

/// `a`, `a and b`, `a, b and c`.
pub fn listed(items: impl IntoIterator<Item = String>) -> Prose {
    let mut items = items.into_iter().collect_vec();
    match items.pop() {
        Some(last) if items.is_empty() => last,
        Some(last) => format!("{} and {last}", items.join(", ")),
        None => Prose::new(),
    }
}

/// `1 step`, `2 steps`.
pub fn counted(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

pub fn math(text: impl std::fmt::Display) -> Prose {
    format!("${text}$")
}
