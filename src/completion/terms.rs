//! A polynomial as the completion stores it: all its words in one array.
//!
//! Invariant: no coefficient is zero, and the words strictly decrease in the
//! completion's order.

use std::sync::Arc;

use super::alphabet::Alphabet;
use super::domain::Domain;
use crate::algebra::{Coefficient, Letter, Polynomial, Word};

/// Where each word ends among the letters, and its coefficient.
pub(super) type Shape = Arc<[(usize, Coefficient)]>;

#[derive(Clone, Default)]
pub struct Terms {
    letters: Box<[Letter]>,
    ends: Shape,
}

impl Terms {
    /// The terms, which come largest first and have about this many letters in all.
    #[inline]
    pub(super) fn from_sorted(
        terms: impl Iterator<Item = (impl AsRef<[Letter]>, Coefficient)>,
        letters: usize,
    ) -> Self {
        let mut letters = Vec::with_capacity(letters);
        let ends = terms.map(|(word, coefficient)| {
            letters.extend_from_slice(word.as_ref());
            (letters.len(), coefficient)
        });
        Self { ends: ends.collect(), letters: letters.into() }
    }

    pub fn new(polynomial: &Polynomial, alphabet: &Alphabet, domain: Domain) -> Self {
        let terms = polynomial.terms().iter().map(|(word, c)| (word, domain.canonical(c.clone())));
        let mut sorted: Vec<_> = terms.filter(|(_, coefficient)| !coefficient.is_zero()).collect();
        sorted.sort_by(|a, b| alphabet.compare(b.0, a.0));
        let letters = sorted.iter().map(|term| term.0.len()).sum();
        Self::from_sorted(sorted.into_iter(), letters)
    }

    /// The shape, to be replaced by an equal one.
    pub(super) fn shape_mut(&mut self) -> &mut Shape {
        &mut self.ends
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    #[inline]
    pub fn lead(&self) -> &[Letter] {
        &self.letters[..self.ends[0].0]
    }

    pub fn word(&self, term: usize) -> &[Letter] {
        let start = term.checked_sub(1).map_or(0, |before| self.ends[before].0);
        &self.letters[start..self.ends[term].0]
    }

    pub fn leading_coefficient(&self) -> &Coefficient {
        &self.ends[0].1
    }

    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&[Letter], &Coefficient)> {
        self.from(0, 0)
    }

    /// All terms but the leading one.
    #[inline]
    pub fn tail(&self) -> impl ExactSizeIterator<Item = (&[Letter], &Coefficient)> {
        self.from(1, self.ends[0].0)
    }

    #[inline]
    fn from(
        &self,
        term: usize,
        mut start: usize,
    ) -> impl ExactSizeIterator<Item = (&[Letter], &Coefficient)> {
        self.ends[term..].iter().map(move |(end, coefficient)| {
            let word = &self.letters[start..*end];
            start = *end;
            (word, coefficient)
        })
    }

    pub fn scale(&mut self, unit: &Coefficient, domain: Domain) {
        if !unit.is_one() {
            for (_, coefficient) in Arc::make_mut(&mut self.ends) {
                *coefficient = domain.multiply(coefficient, unit);
            }
        }
    }

    pub fn to_polynomial(&self) -> Polynomial {
        Polynomial::from_terms(self.iter().map(|(w, c)| (Word::from_slice(w), c.clone())))
    }

    /// The size in bits of the largest coefficient.
    pub fn bits(&self) -> usize {
        self.ends.iter().map(|(_, c)| c.bits()).max().unwrap_or(0)
    }

    pub fn memory(&self) -> usize {
        let big = self.ends.iter().filter(|(_, c)| c.to_i64().is_none());
        let big: usize = big.map(|(_, c)| 96 + c.bits() / 8).sum();
        size_of_val(&self.letters[..]) + size_of_val(&self.ends[..]) + big
    }
}
