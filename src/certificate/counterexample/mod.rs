//! Counterexamples and their checker.
//!
//! The checker first makes sure that the data is a model with the structure in force. Then it
//! evaluates the statement there, exactly and in three values. What it cannot settle within a
//! fixed amount of work is a rejection, never a guess.

mod decide;
pub mod degree;
mod describe;
mod echelon;
mod evaluate;
mod facts;
pub mod format;
pub mod goal;
mod matrices;
mod model;
mod quotient;

mod ring;
mod shifts;
#[cfg(test)]
mod tests;

pub use describe::{Binding, Finding, Refutation, Space, Summary, Value};
pub use facts::Fact;
pub use format::Counterexample;
pub use shifts::CORNER;

use crate::statement::{Involution, Origin, Statement};
use evaluate::{Evaluator, Scope, Truth};
use format::{Interpretation, MatrixModel};
use goal::Goal;
use model::Model;

/// Why a counterexample was not accepted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Rejection {
    #[error("{place}: {fault}")]
    Malformed { place: String, fault: String },
    #[error("{0} is false in the model")]
    HypothesisFails(String),
    #[error("the conclusion is true in the model")]
    ConclusionHolds,
    #[error("{0} cannot be settled exactly in the model")]
    Unsettled(String),
    #[error("the model is too large to check")]
    TooLarge,
}

impl Rejection {
    fn malformed(place: impl Into<String>, fault: impl Into<String>) -> Self {
        Self::Malformed {
            place: place.into(),
            fault: fault.into(),
        }
    }
}

type Checked<T> = Result<T, Rejection>;

/// How many cases one outermost quantifier may split into, pass by pass. The cheap passes keep
/// a quantifier that does not matter from using up the work that another one needs.
const CASES: [u64; 3] = [16, 1024, u64::MAX];

/// Accepts only a model in which every hypothesis of `statement` holds and its conclusion fails.
pub fn check(statement: &Statement, counterexample: &Counterexample) -> Checked<Refutation> {
    match counterexample {
        Counterexample::Matrices(written) => {
            let model = matrices::Matrices::read(statement.structure, written)?;
            let (evaluator, scope) = check_in(statement, &model, &written.interpretation)?;
            Refutation::describe(&evaluator, &scope, &|| {
                stays_with_imaginaries(statement, written)
            })
        }
        Counterexample::Quotient(written) => {
            let model = quotient::Quotient::read(statement, written)?;
            let (evaluator, scope) = check_in(statement, &model, &written.interpretation)?;
            Refutation::describe(&evaluator, &scope, &|| false)
        }
    }
}

/// Only an involution that conjugates can tell real unknowns from complex ones.
fn stays_with_imaginaries(statement: &Statement, written: &MatrixModel) -> bool {
    let conjugates =
        [Involution::Adjoint, Involution::Conjugate].map(|i| statement.structure.has(i));
    if written.gaussian || !conjugates.contains(&true) {
        return true;
    }
    let gaussian = MatrixModel {
        gaussian: true,
        ..written.clone()
    };
    matrices::Matrices::read(statement.structure, &gaussian)
        .is_ok_and(|model| check_in(statement, &model, &written.interpretation).is_ok())
}

/// Gives what the model was evaluated with.
fn check_in<'a, M: Model>(
    statement: &'a Statement,
    model: &'a M,
    interpretation: &Interpretation<M::Written>,
) -> Checked<(Evaluator<'a, M>, Scope<M>)> {
    let (evaluator, scope) = Evaluator::read(statement, model, interpretation)?;
    let settle = |goal: Goal| {
        for cases in CASES {
            evaluator.allow(cases);
            match evaluator.truth(goal, &scope)? {
                Truth::Unknown => {}
                settled => return Ok(settled),
            }
        }
        Ok(Truth::Unknown)
    };
    for (at, hypothesis) in statement.hypotheses.iter().enumerate() {
        let name = || match &hypothesis.origin {
            Origin::Assumption(Some(name)) | Origin::Theory(name) => {
                format!("the assumption `{name}`")
            }
            Origin::Assumption(None) => format!("hypothesis {}", at + 1),
            Origin::Existence(id) => {
                format!("the definition of `{}`", statement.variable(*id).name)
            }
        };
        match settle(Goal::holds(&hypothesis.formula))? {
            Truth::True => {}
            Truth::False => return Err(Rejection::HypothesisFails(name())),
            Truth::Unknown => return Err(Rejection::Unsettled(name())),
        }
    }
    match settle(Goal::holds(&statement.conclusion))? {
        Truth::False => Ok((evaluator, scope)),
        Truth::True => Err(Rejection::ConclusionHolds),
        Truth::Unknown => Err(Rejection::Unsettled("the conclusion".into())),
    }
}
