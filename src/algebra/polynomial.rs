//! Polynomials in letters that do not commute.
//!
//! Invariant: no coefficient is zero, and the words strictly decrease by length
//! and then by letters. So equal polynomials are equal values, whatever order a
//! completion uses.

use std::cmp::Ordering;
use std::iter::Sum;
use std::ops::{Add, Mul, Neg, Sub};

use kernel::interrupt::tick;
use kernel::statement::Involution;

use super::{Coefficient, Letter, Word, coded_image, concatenate};

/// From this many terms on, sorting is done in place and can be interrupted.
const LONG: usize = 10_000;

/// A finite sum of words with rational coefficients.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Polynomial {
    terms: Vec<(Word, Coefficient)>,
}

fn decreasing(a: &[Letter], b: &[Letter]) -> Ordering {
    b.len().cmp(&a.len()).then_with(|| b.cmp(a))
}

impl Polynomial {
    pub fn zero() -> Self {
        Self::default()
    }

    pub fn one() -> Self {
        Self::monomial(Coefficient::ONE, Word::new())
    }

    pub fn monomial(coefficient: Coefficient, word: Word) -> Self {
        if coefficient.is_zero() {
            return Self::zero();
        }
        let terms = vec![(word, coefficient)];
        Self { terms }
    }

    pub fn letter(letter: Letter) -> Self {
        Self::monomial(Coefficient::ONE, Word::from_slice(&[letter]))
    }

    /// The sum of the terms, which may come in any order and repeat a word.
    pub fn from_terms(terms: impl IntoIterator<Item = (Word, Coefficient)>) -> Self {
        let mut terms: Vec<_> = terms.into_iter().collect();
        if terms.len() < LONG {
            terms.sort_by(|a, b| decreasing(&a.0, &b.0));
        } else {
            terms.sort_unstable_by(|a, b| {
                tick(2);
                decreasing(&a.0, &b.0)
            });
        }
        terms.dedup_by(|later, kept| {
            let alike = later.0 == kept.0;
            if alike {
                kept.1 = &kept.1 + &later.1;
            }
            alike
        });
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        Self { terms }
    }

    /// The terms, longest word first.
    pub fn terms(&self) -> &[(Word, Coefficient)] {
        &self.terms
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// The length of the longest word, and 0 for zero.
    pub fn degree(&self) -> usize {
        self.terms.first().map_or(0, |(word, _)| word.len())
    }

    pub fn scaled(&self, scalar: &Coefficient) -> Self {
        if scalar.is_zero() {
            return Self::zero();
        }
        let terms = self.terms.iter().map(|(w, c)| (w.clone(), c * scalar));
        let terms = terms.collect();
        Self { terms }
    }

    /// The image under an involution. The letters must be coded as [`coded_image`] requires.
    pub fn coded_image(&self, image: Option<Involution>) -> Self {
        let terms = self.terms.iter();
        Self::from_terms(terms.map(|(word, scalar)| (coded_image(word, image), scalar.clone())))
    }

    /// The product `left self right`.
    pub fn between(&self, left: &[Letter], right: &[Letter]) -> Self {
        let terms = self.terms.iter();
        let terms = terms.map(|(w, c)| (concatenate(left, w, right), c.clone()));
        let terms = terms.collect();
        Self { terms }
    }
}

impl Sum for Polynomial {
    fn sum<I: Iterator<Item = Self>>(summands: I) -> Self {
        Self::from_terms(summands.flat_map(|summand| summand.terms))
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: Self) -> Polynomial {
        Polynomial::from_terms(self.terms.iter().chain(&other.terms).cloned())
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;

    fn sub(self, other: Self) -> Polynomial {
        let negated = other.terms.iter().map(|(w, c)| (w.clone(), -c));
        Polynomial::from_terms(self.terms.iter().cloned().chain(negated))
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;

    fn mul(self, other: Self) -> Polynomial {
        let pairs = itertools::iproduct!(&self.terms, &other.terms);
        Polynomial::from_terms(pairs.map(|((u, a), (v, b))| (concatenate(u, v, &[]), a * b)))
    }
}

impl Neg for &Polynomial {
    type Output = Polynomial;

    fn neg(self) -> Polynomial {
        self.scaled(&Coefficient::from(-1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn letters_do_not_commute_and_like_terms_cancel() {
        let (x, y) = (Polynomial::letter(Letter(0)), Polynomial::letter(Letter(1)));
        let product = &(&x + &y) * &(&x - &y);
        let squares = &(&x * &x) - &(&y * &y);
        assert_eq!(&product - &squares, &(&y * &x) - &(&x * &y));
        assert_eq!((product.terms().len(), product.degree()), (4, 2));
        assert!((&product + &-&product).is_zero());
        assert_eq!(x.between(&[Letter(1)], &[]), &y * &x);
    }
}
