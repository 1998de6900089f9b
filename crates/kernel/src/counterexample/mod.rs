//! Counterexamples and their checker.
//!
//! The checker first makes sure that the data is a model with the structure in force. Then it
//! evaluates the statement there, exactly and in three values. What it cannot settle within a
//! fixed amount of work is a rejection, never a guess.

mod abelian;
mod columns;
mod decide;
pub mod degree;
mod dense;
mod describe;
mod echelon;
mod evaluate;
mod facts;
pub mod format;
mod matrices;
mod model;
mod naturals;
mod quotient;
mod ring;
mod shifts;
mod values;

pub use describe::{Binding, Finding, NamedLetter, Space, Summary, Value};
pub use facts::Fact;
pub use format::Counterexample;
pub use shifts::CORNER;

use crate::statement::{Hypothesis, Origin, Signed, Statement, Theory};
use evaluate::{Evaluator, Range, Scope, Solvable, Truth};
use format::{Interpretation, Matrix, MatrixModel, Operator, Scalars};
use matrices::Matrices;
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
    #[error("the model satisfies the axioms of the theory, but is not made of its operators")]
    OnlyAxioms,
    #[error("order, measures and powers of blocks need a model of matrices")]
    NoMatrices,
}

impl Rejection {
    pub fn malformed(place: impl Into<String>, fault: impl Into<String>) -> Self {
        Self::Malformed { place: place.into(), fault: fault.into() }
    }
}

type Checked<T> = Result<T, Rejection>;

/// How many cases one outermost quantifier may split into, pass by pass. The cheap passes keep
/// a quantifier that does not matter from using up the work that another one needs.
const CASES: [u64; 3] = [16, 1024, u64::MAX];

/// The most concrete operators for which a model shows that a statement fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    /// The model satisfies the hypotheses as they are written, and no more is known of it.
    Axioms,
    /// The model is, or extends to, a complex C*-category with direct sums.
    Hilbert,
    /// The statement fails among complex matrices of all sizes, or real ones under `real_matrices`.
    Matrices,
}

impl Reach {
    /// Whether such a model refutes a statement under this theory.
    pub fn refutes(self, theory: Option<Theory>) -> bool {
        self >= match theory {
            None => Self::Axioms,
            Some(Theory::Hilbert) => Self::Hilbert,
            Some(Theory::ComplexMatrices | Theory::RealMatrices) => Self::Matrices,
        }
    }
}

/// Accepts only a model in which every hypothesis of `statement` holds and its conclusion fails.
/// Under a theory, the model is a refutation only if its [`Reach`] is enough for that theory.
pub fn check(original: &Statement, counterexample: &Counterexample) -> Checked<Summary> {
    let entrywise = original.entrywise().map_err(|_| Rejection::TooLarge)?;
    let statement = &*entrywise.statement;
    // With direct sums, the model consists of the listed objects and all their sums.
    let needs_sums = statement.structure.direct_sums && statement.theory.is_none();
    match counterexample {
        Counterexample::Matrices(written) => {
            let (model, values) = (Matrices::read(statement, written)?, &written.interpretation);
            let listed = check_in(statement, &model, values, (Range::Listed, decide::solvable));
            let is_axiom = |own: &Hypothesis| abelian::is_axiom(statement, &own.formula);
            if listed.is_err()
                && written.span.is_none()
                && statement.hypotheses.iter().any(is_axiom)
            {
                // Kernels and sums exist only among the matrices of all sizes.
                let model = Matrices::read(statement, &with_all_sizes(written.clone()))?;
                let (evaluator, scope) =
                    check_in(statement, &model, values, (Range::Sums, decide::solvable))?;
                return Summary::new(
                    (original, &entrywise),
                    &evaluator,
                    &scope,
                    reach_of_matrices(statement, written, true),
                );
            }
            let (evaluator, scope) = listed?;
            let reach = reach_of_matrices(statement, written, evaluator.exhausted.get());
            if needs_sums && evaluator.exhausted.get() && reach == Reach::Axioms {
                let mut larger = written.clone();
                larger.dimensions.extend(written.span.is_none().then_some(1));
                check_in(
                    statement,
                    &Matrices::read(statement, &larger)?,
                    values,
                    (Range::Sums, decide::solvable),
                )?;
            }
            Summary::new((original, &entrywise), &evaluator, &scope, reach)
        }
        Counterexample::Quotient(written) => {
            let (model, values) =
                (quotient::Quotient::read(statement, written)?, &written.interpretation);
            let range = if needs_sums { Range::Sums } else { Range::Listed };
            let (evaluator, scope) =
                check_in(statement, &model, values, (range, shifts::solvable))?;
            // The shift generates the Toeplitz algebra, where the argument of `shifts` holds too.
            model.ring().renew();
            let is_hilbert = model.shift().is_some()
                && check_in(statement, &model, values, (Range::Sums, shifts::solvable)).is_ok();
            let reach = if is_hilbert { Reach::Hilbert } else { Reach::Axioms };
            Summary::new((original, &entrywise), &evaluator, &scope, reach)
        }
    }
}

/// Evaluates the same values among all complex matrices, or failing that in the complex span.
///
/// Gaussian rationals stand in for the complex numbers: a quantifier is found to have no instance
/// only by linear algebra and polynomial identities, which come out the same in any larger field.
fn reach_of_matrices(statement: &Statement, written: &MatrixModel, exhausted: bool) -> Reach {
    let is_real = statement.theory == Some(Theory::RealMatrices);
    if matches!(written.scalars, Scalars::Modulo(_)) || is_real && written.gaussian {
        return Reach::Axioms;
    }
    // What was settled by witnesses alone, or by facts about all matrices, holds in the larger
    // model too.
    if !exhausted {
        return Reach::Matrices;
    }
    let structure = statement.structure;
    // Only an involution that conjugates can tell real unknowns from complex ones.
    let conjugates = structure.adjoint || structure.conjugate;
    let mut larger = MatrixModel {
        scalars: Scalars::Rationals,
        gaussian: written.gaussian || conjugates && !is_real,
        span: None,
        ..written.clone()
    };
    let holds_in = |model: &MatrixModel| {
        Matrices::read(statement, model).is_ok_and(|model| {
            check_in(statement, &model, &written.interpretation, (Range::Sums, decide::solvable))
                .is_ok()
        })
    };
    if holds_in(&with_all_sizes(larger.clone())) {
        return Reach::Matrices;
    }
    let Some(span) = written.span.as_ref().filter(|_| statement.theory == Some(Theory::Hilbert))
    else {
        return Reach::Axioms;
    };
    larger.dimensions = [&written.dimensions[..], &[0]].concat();
    larger.span = Some(span.iter().flat_map(|one| [one.clone(), times_i(one)]).collect());
    if holds_in(&larger) { Reach::Hilbert } else { Reach::Axioms }
}

/// Adds the objects of which those of all sizes are direct sums.
fn with_all_sizes(mut model: MatrixModel) -> MatrixModel {
    let missing = [0, 1].into_iter().filter(|size| !model.dimensions.contains(size));
    model.dimensions.extend(missing.collect::<Vec<_>>());
    model
}

fn times_i(operator: &Operator<Matrix>) -> Operator<Matrix> {
    let Matrix { real, imaginary } = &operator.value;
    let map = |rows: &[Vec<String>], entry: fn(&String) -> String| {
        rows.iter().map(|row| row.iter().map(entry).collect()).collect()
    };
    let negated =
        |entry: &String| entry.strip_prefix('-').map_or(format!("-{entry}"), str::to_owned);
    let value = Matrix {
        real: imaginary
            .as_ref()
            .map_or_else(|| map(real, |_| "0".to_owned()), |rows| map(rows, negated)),
        imaginary: Some(real.clone()),
    };
    Operator { value, ..*operator }
}

/// Checks that the hypotheses hold and the conclusion fails. Returns the evaluator and its scope.
fn check_in<'a, M: Model>(
    statement: &'a Statement,
    model: &'a M,
    interpretation: &Interpretation<M::Written>,
    quantifiers: (Range, Solvable<M>),
) -> Checked<(Evaluator<'a, M>, Scope<M>)> {
    let (evaluator, scope) = Evaluator::read(statement, model, interpretation, quantifiers)?;
    // Without the object `1`, the costly steps come last, so they take no work from the others.
    let is_thorough = statement.has_unit();
    let last_resort = (!is_thorough && statement.theory.is_some()).then_some((u64::MAX, true));
    let settle = |goal: Signed| {
        let mut is_worth_more_cases = true;
        for (cases, thorough) in
            CASES.map(|cases| (cases, is_thorough)).into_iter().chain(last_resort)
        {
            if is_worth_more_cases || thorough != is_thorough {
                evaluator.allow(cases);
                evaluator.is_thorough.set(thorough);
                match evaluator.truth(goal, &scope)? {
                    Truth::Unknown => is_worth_more_cases = evaluator.ran_out.take(),
                    settled => return Ok(settled),
                }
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
        match settle(Signed::asserted(&hypothesis.formula))? {
            Truth::True => {}
            Truth::False => return Err(Rejection::HypothesisFails(name())),
            Truth::Unknown => return Err(Rejection::Unsettled(name())),
        }
    }
    match settle(Signed::asserted(&statement.conclusion))? {
        Truth::False => Ok((evaluator, scope)),
        Truth::True => Err(Rejection::ConclusionHolds),
        Truth::Unknown => Err(Rejection::Unsettled("the conclusion".into())),
    }
}
