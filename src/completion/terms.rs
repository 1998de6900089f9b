//! A polynomial as the completion stores it: all its words in one array.
//!
//! Invariant: no coefficient is zero, and the words strictly decrease in the
//! completion's order.

use super::alphabet::Alphabet;
use super::domain::Domain;
use crate::algebra::{Coefficient, Letter, Polynomial, Word};

#[derive(Clone, Default)]
pub struct Terms {
    letters: Vec<Letter>,
    /// Where each word ends in `letters`, and its coefficient.
    ends: Vec<(usize, Coefficient)>,
}

impl Terms {
    pub fn with_capacity(terms: usize, letters: usize) -> Self {
        Self { letters: Vec::with_capacity(letters), ends: Vec::with_capacity(terms) }
    }

    pub fn new(polynomial: &Polynomial, alphabet: &Alphabet, domain: Domain) -> Self {
        let mut sorted: Vec<_> = polynomial.terms().iter().collect();
        sorted.sort_by(|a, b| alphabet.compare(&b.0, &a.0));
        let letters = sorted.iter().map(|term| term.0.len()).sum();
        let mut terms = Self::with_capacity(sorted.len(), letters);
        for (word, coefficient) in sorted {
            let coefficient = domain.canonical(coefficient.clone());
            if !coefficient.is_zero() {
                terms.push(word, coefficient);
            }
        }
        terms
    }

    /// Appends a term that is smaller than all so far.
    pub fn push(&mut self, word: &[Letter], coefficient: Coefficient) {
        self.letters.extend_from_slice(word);
        self.ends.push((self.letters.len(), coefficient));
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
            for (_, coefficient) in &mut self.ends {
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
