//! Terms multiplied out to polynomials, and polynomials written as terms.

use itertools::Itertools;
use num_rational::BigRational;

use crate::algebra::{Coefficient, Letter, Polynomial};
use crate::statement::{Involution, Sort, Term};

/// Gives the letter of a variable or of a function's value, under an involution or none.
pub type Letters<'l> = dyn FnMut(&Term, Option<Involution>) -> Option<Letter> + 'l;

/// The image of a term, multiplied out. The reader has bounded its depth and its size.
pub fn expand(term: &Term, image: Option<Involution>, letters: &mut Letters) -> Option<Polynomial> {
    let mut all = |terms: &[Term]| -> Option<Vec<_>> {
        terms
            .iter()
            .map(|term| expand(term, image, letters))
            .collect()
    };
    Some(match term {
        Term::Zero(_) => Polynomial::zero(),
        Term::Identity(_) => Polynomial::one(),
        Term::Sum(summands) => all(summands)?.into_iter().tree_reduce(|a, b| &a + &b)?,
        Term::Product(factors) => {
            let reverses = image.is_some_and(Involution::reverses);
            let product = |a: Polynomial, b: Polynomial| if reverses { &b * &a } else { &a * &b };
            all(factors)?.into_iter().tree_reduce(product)?
        }
        Term::Variable(_) | Term::Apply(..) => Polynomial::letter(letters(term, image)?),
        Term::Image(involution, inner) => expand(inner, involution.after(image), letters)?,
        Term::Scale(scalar, inner) => {
            expand(inner, image, letters)?.scaled(&scalar.to_string().parse::<Coefficient>().ok()?)
        }
        Term::Power(base, exponent) => {
            let base = expand(base, image, letters)?;
            (0..exponent.ilog2())
                .rev()
                .fold(base.clone(), |power, bit| {
                    let square = &power * &power;
                    if exponent >> bit & 1 == 1 {
                        &square * &base
                    } else {
                        square
                    }
                })
        }
    })
}

/// A polynomial as a paper would write it: a positive term first, and powers for repeats.
pub fn to_term(polynomial: &Polynomial, sort: Sort, letter: &dyn Fn(Letter) -> Term) -> Term {
    let mut terms = polynomial.terms().iter().rev().collect_vec();
    let first = terms.iter().position(|(_, scalar)| !scalar.is_negative());
    terms[..first.map_or(0, |first| first + 1)].rotate_right(usize::from(first.is_some()));
    let summands = terms.into_iter().map(|(word, scalar)| {
        let factors = word
            .iter()
            .dedup_with_count()
            .map(|(count, &one)| match count {
                1 => letter(one),
                _ => Term::Power(Box::new(letter(one)), count as u32),
            });
        let product =
            joined(factors.collect(), Term::Product).unwrap_or(Term::Identity(sort.source));
        match scalar.to_string().parse::<BigRational>() {
            Ok(factor) if !scalar.is_one() => Term::Scale(factor, Box::new(product)),
            _ => product,
        }
    });
    joined(summands.collect(), Term::Sum).unwrap_or(Term::Zero(sort))
}

fn joined(mut terms: Vec<Term>, join: fn(Vec<Term>) -> Term) -> Option<Term> {
    if terms.len() > 1 {
        Some(join(terms))
    } else {
        terms.pop()
    }
}

pub fn with_image(term: Term, image: Option<Involution>) -> Term {
    match image {
        Some(involution) => Term::Image(involution, Box::new(term)),
        None => term,
    }
}
