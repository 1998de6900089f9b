//! Terms multiplied out to polynomials, and polynomials written as terms.

use std::num::TryFromIntError;

use indexmap::IndexSet;
use itertools::Itertools;
use kernel::statement::{Algebra, FunctionId, Involution, ObjectId, Sort, Term, VariableId};
use num_rational::BigRational;

use crate::algebra::{Letter, Polynomial};

/// Gives the letter of a variable or of a function's value, under an involution or none.
pub type Letters<'l> = dyn FnMut(&Term, Option<Involution>) -> Option<Letter> + 'l;

/// Multiplies out the image of a term. Its depth and size were bounded when the file was read.
pub fn expand(term: &Term, image: Option<Involution>, letters: &mut Letters) -> Option<Polynomial> {
    let mut free = FreeAlgebra { atoms: IndexSet::default() };
    let value = free.evaluate(&with_image(term.clone(), image)).ok()?;
    let mut letter = |code: &Letter| {
        letters(&free.atoms[usize::from(code.0 / 4)], Involution::from_code(code.0))
    };
    let terms = value.terms().iter().rev().map(|(word, scalar)| {
        Some((word.iter().map(&mut letter).collect::<Option<_>>()?, scalar.clone()))
    });
    Some(Polynomial::from_terms(terms.collect::<Option<Vec<_>>>()?))
}

/// The free algebra on the atoms: variables, and the values of functions and other operations,
/// compared as they are written. A letter is four times the index of its atom, plus the code of an involution.
struct FreeAlgebra {
    atoms: IndexSet<Term>,
}

impl FreeAlgebra {
    fn atom(&mut self, term: Term) -> Result<Polynomial, TryFromIntError> {
        let (number, _) = self.atoms.insert_full(term);
        Ok(Polynomial::letter(Letter((4 * number).try_into()?)))
    }
}

impl Algebra for FreeAlgebra {
    type Value = Polynomial;
    type Error = TryFromIntError;
    const MULTIPLIES_IN_PAIRS: bool = true;

    fn variable(&mut self, id: VariableId) -> Result<Polynomial, Self::Error> {
        self.atom(Term::Variable(id))
    }

    fn zero(&mut self, _: Sort) -> Result<Polynomial, Self::Error> {
        Ok(Polynomial::zero())
    }

    fn identity(&mut self, _: ObjectId) -> Result<Polynomial, Self::Error> {
        Ok(Polynomial::one())
    }

    fn apply(
        &mut self,
        function: FunctionId,
        arguments: &[Term],
    ) -> Result<Polynomial, Self::Error> {
        self.atom(Term::Apply(function, arguments.to_vec()))
    }

    fn image(&mut self, involution: Involution, of: Polynomial) -> Result<Polynomial, Self::Error> {
        Ok(of.coded_image(Some(involution)))
    }

    fn scale(&mut self, factor: &BigRational, of: Polynomial) -> Result<Polynomial, Self::Error> {
        Ok(of.scaled(&factor.into()))
    }

    fn sum(&mut self, summands: Vec<Polynomial>) -> Result<Polynomial, Self::Error> {
        Ok(summands.into_iter().sum())
    }

    fn multiply(
        &mut self,
        left: &Polynomial,
        right: &Polynomial,
    ) -> Result<Polynomial, Self::Error> {
        Ok(left * right)
    }

    fn operation(&mut self, term: &Term) -> Result<Polynomial, Self::Error> {
        self.atom(term.clone())
    }
}

/// A polynomial as a paper would write it: a positive term first, and powers for repeats.
pub fn to_term(polynomial: &Polynomial, sort: Sort, letter: &dyn Fn(Letter) -> Term) -> Term {
    let mut terms = polynomial.terms().iter().rev().collect_vec();
    let first = terms.iter().position(|(_, scalar)| !scalar.is_negative());
    terms[..first.map_or(0, |first| first + 1)].rotate_right(usize::from(first.is_some()));
    let summands = terms.into_iter().map(|(word, scalar)| {
        let factors = word.iter().dedup_with_count().map(|(count, &one)| match count {
            1 => letter(one),
            _ => Term::Power(Box::new(letter(one)), count as u32),
        });
        let product =
            joined(factors.collect(), Term::Product).unwrap_or(Term::Identity(sort.source));
        match scalar.is_one() {
            true => product,
            false => Term::Scale(scalar.into(), Box::new(product)),
        }
    });
    joined(summands.collect(), Term::Sum).unwrap_or(Term::Zero(sort))
}

fn joined(mut terms: Vec<Term>, join: fn(Vec<Term>) -> Term) -> Option<Term> {
    if terms.len() > 1 { Some(join(terms)) } else { terms.pop() }
}

pub fn with_image(term: Term, image: Option<Involution>) -> Term {
    match image {
        Some(involution) => Term::Image(involution, Box::new(term)),
        None => term,
    }
}
