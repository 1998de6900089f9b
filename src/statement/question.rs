//! `simplify`, `expand`, `find` and `eliminate`: each is a statement of what is given, and what is asked of it.

use kernel::statement::{QuestionKind, Statement, Term};

use super::remarks::Remarks;
use super::scope::{FormulaExpr, GivenId, TermExpr};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Question {
    /// The context of the question: every `given` and every assumption above it.
    pub statement: Statement,
    pub kind: QuestionKind,
    /// The terms in which the answer is wanted.
    pub using: Option<Vec<Term>>,
    /// The question printed back, without its `;`.
    pub text: String,
    /// How many statements precede it.
    pub position: usize,
    pub remarks: Remarks,
}

/// A question with its names resolved.
pub enum Query {
    Simplify(TermExpr),
    Expand(TermExpr),
    Find(FormulaExpr),
    Eliminate(Vec<GivenId>),
}
