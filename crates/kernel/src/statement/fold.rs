//! The value of a term in any algebra: polynomials, matrices, degrees.
//!
//! Only the walk is shared. Each algebra brings its own arithmetic.

use itertools::Itertools;
use num_rational::BigRational;

use super::{FunctionId, Involution, ObjectId, Sort, Term, VariableId};

type Outcome<A> = Result<<A as Algebra>::Value, <A as Algebra>::Error>;

pub trait Algebra {
    type Value: Clone;
    type Error;

    /// Whether a long product is multiplied in pairs, which keeps a word from being copied once
    /// for each letter. Otherwise it is multiplied from the left.
    const MULTIPLIES_IN_PAIRS: bool = false;

    /// A hook that runs at each term, before its parts are evaluated. It may count work, or give up.
    fn enter(&mut self) -> Result<(), Self::Error> {
        Ok(())
    }

    fn variable(&mut self, id: VariableId) -> Outcome<Self>;
    fn zero(&mut self, sort: Sort) -> Outcome<Self>;
    fn identity(&mut self, object: ObjectId) -> Outcome<Self>;
    fn apply(&mut self, function: FunctionId, arguments: &[Term]) -> Outcome<Self>;
    fn image(&mut self, involution: Involution, of: Self::Value) -> Outcome<Self>;
    fn scale(&mut self, factor: &BigRational, of: Self::Value) -> Outcome<Self>;
    /// Adds up two or more summands.
    fn sum(&mut self, summands: Vec<Self::Value>) -> Outcome<Self>;
    fn multiply(&mut self, left: &Self::Value, right: &Self::Value) -> Outcome<Self>;
    /// Evaluates a term that is not built by ring operations: a multiple by a scalar, a block, an
    /// entry, a measure, a dimension, a power with a symbolic exponent, or a series.
    fn operation(&mut self, term: &Term) -> Outcome<Self>;

    fn values(&mut self, terms: &[Term]) -> Result<Vec<Self::Value>, Self::Error> {
        terms.iter().map(|term| self.evaluate(term)).collect()
    }

    fn evaluate(&mut self, term: &Term) -> Outcome<Self> {
        self.enter()?;
        match term {
            Term::Variable(id) => self.variable(*id),
            Term::Zero(sort) => self.zero(*sort),
            Term::Identity(object) => self.identity(*object),
            Term::Apply(function, arguments) => self.apply(*function, arguments),
            Term::Image(involution, inner) => {
                let inner = self.evaluate(inner)?;
                self.image(*involution, inner)
            }
            Term::Scale(factor, inner) => {
                let inner = self.evaluate(inner)?;
                self.scale(factor, inner)
            }
            Term::Sum(summands) => {
                let summands = self.values(summands)?;
                self.sum(summands)
            }
            Term::Product(factors) => product(self, factors),
            Term::Power(base, exponent) => {
                let base = self.evaluate(base)?;
                power(self, base, *exponent)
            }
            Term::Multiple(_)
            | Term::Block(_)
            | Term::Entry(..)
            | Term::Measure(..)
            | Term::Dimension(_)
            | Term::Raised(_)
            | Term::Series(..) => self.operation(term),
        }
    }
}

fn product<A: Algebra + ?Sized>(algebra: &mut A, factors: &[Term]) -> Outcome<A> {
    if A::MULTIPLIES_IN_PAIRS {
        let values = factors.iter().map(|factor| algebra.evaluate(factor)).collect_vec();
        let product = values.into_iter().tree_reduce(|a, b| algebra.multiply(&a?, &b?));
        return product.expect("a product has factors");
    }
    let first = algebra.evaluate(&factors[0])?;
    factors[1..].iter().try_fold(first, |left, next| {
        let next = algebra.evaluate(next)?;
        algebra.multiply(&left, &next)
    })
}

/// Squares and multiplies, from the highest bit of the exponent down. The exponent is at least 1.
pub fn power<A: Algebra + ?Sized>(algebra: &mut A, base: A::Value, exponent: u32) -> Outcome<A> {
    (0..exponent.ilog2()).rev().try_fold(base.clone(), |root, bit| {
        let square = algebra.multiply(&root, &root)?;
        match exponent >> bit & 1 {
            0 => Ok(square),
            _ => algebra.multiply(&square, &base),
        }
    })
}
