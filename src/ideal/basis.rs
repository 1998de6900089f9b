//! The result of a completion.

use std::fmt;

use super::{Error, Ideal, LOOP, Number, Polynomial, write};
use crate::completion::{Completion, Element, Terms};

/// What ended a computation before the basis was known to be complete.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// Everything up to the highest degree is done, and the elements are reduced.
    Degree,
    /// The time was up.
    Time,
    /// The memory was used up.
    Memory,
    /// The observer said to stop.
    Stopped,
}

/// A Gröbner basis, or the part of one that was found within the limits.
/// It is displayed in the `.ms` format, leading terms first.
#[derive(Clone)]
pub struct Basis {
    pub(super) ideal: Ideal,
    pub(super) elements: Vec<Element>,
    pub(super) limit: Option<Limit>,
    pub(super) probable: bool,
    pub(super) has_cofactors: bool,
    pub(super) rules: Completion,
}

impl Basis {
    /// Whether this is the whole reduced Gröbner basis.
    pub fn is_complete(&self) -> bool {
        self.limit.is_none()
    }

    /// Why it is not known to be complete.
    pub fn limit(&self) -> Option<Limit> {
        self.limit
    }

    /// Whether it was computed modulo several primes and not verified over the rationals.
    /// It is then wrong with a tiny probability. [`Options::verify`](super::Options) settles that.
    pub fn is_probable(&self) -> bool {
        self.probable
    }

    /// The elements, smallest leading word first. After a limit other than the degree, they are
    /// followed by the generators that may not reduce to zero yet, so that the ideal is still the same.
    pub fn elements(&self) -> impl ExactSizeIterator<Item = Polynomial> {
        self.elements.iter().map(|element| self.polynomial(element.terms()))
    }

    /// The number of terms in all elements.
    pub fn term_count(&self) -> usize {
        self.elements.iter().map(|element| element.terms().len()).sum()
    }

    /// The remainder of a polynomial. If it is zero, the polynomial lies in the ideal. Any other
    /// remainder shows the opposite only if the basis is complete.
    pub fn normal_form(&self, polynomial: &Polynomial) -> Result<Polynomial, Error> {
        self.ideal.check(polynomial, self.ideal.domain)?;
        let remainder = self.rules.clone().remainder(&self.ideal.ranker()(polynomial), LOOP);
        Ok(self.polynomial(&remainder.ok_or(Error::TooLarge)?))
    }

    fn polynomial(&self, terms: &Terms) -> Polynomial {
        Polynomial::from_terms(
            terms.iter().map(|(word, c)| (Number(c.clone()), self.ideal.unranked(word))),
        )
    }
}

impl fmt::Display for Basis {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = |word| self.ideal.unranked(word).map(|number| self.ideal.name(number));
        self.ideal.write_file(out, self.elements.iter(), |line, element| {
            write::write_sum(line, element.terms().iter().map(|(word, c)| (c, names(word))))
        })
    }
}

impl fmt::Debug for Basis {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        (out.debug_struct("Basis"))
            .field("elements", &self.elements.len())
            .field("limit", &self.limit)
            .field("probable", &self.probable)
            .finish_non_exhaustive()
    }
}
