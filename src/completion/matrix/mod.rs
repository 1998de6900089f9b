//! Reduces many polynomials at once, as a sparse matrix (after Faugère's F4).
//!
//! Which rule rewrites which word is found once for the whole batch, and the
//! arithmetic is then done modulo a prime, for several rows at a time.
//!
//! Invariant: the first columns are the reducible words, each with one reducer
//! whose entries lie in later columns. The irreducible words follow, largest first.

mod build;
mod echelon;
mod finder;
mod lanes;
mod lift;
mod order;
mod rational;
mod replay;
mod words;

pub use build::Builder;
pub use echelon::{Selection, echelon};
pub use finder::Finder;
pub use lift::{lift, lift_bases};

use super::element::Element;
use super::prime::{Prime, Residues};
use super::terms::Terms;
use crate::algebra::{Coefficient, Sort, Word};

/// A callback that gets the bytes in use besides the basis, and returns true to stop the computation.
pub type Watch<'a> = &'a (dyn Fn(usize) -> bool + Sync);

/// Where the entries of a row lie. The multiples of one polynomial share their coefficients.
#[derive(Clone, Copy, Default)]
struct Span {
    columns: usize,
    coefficients: u32,
    len: u32,
}

impl Span {
    #[inline]
    fn new(columns: usize, coefficients: std::ops::Range<usize>) -> Self {
        Self { columns, coefficients: coefficients.start as u32, len: coefficients.len() as u32 }
    }

    #[inline(always)]
    fn range(self) -> std::ops::Range<usize> {
        self.columns..self.columns + self.len as usize
    }
}

#[derive(Default)]
pub struct Matrix {
    columns: Vec<u32>,
    /// The tail of the reducer of each reducible column.
    reducers: Vec<Span>,
    /// The rows to reduce, each the first span minus the second.
    inputs: Vec<[Span; 2]>,
    /// The polynomials whose coefficients the spans refer to, one after the other.
    polynomials: Vec<Element>,

    /// The word and the sort of each irreducible column.
    irreducible: Vec<(Word, Sort)>,
}

impl Matrix {
    pub fn rows(&self) -> usize {
        self.inputs.len()
    }

    /// Whether eliminating takes long enough to be shared among threads.
    pub fn is_large(&self) -> bool {
        self.columns.len() * self.rows() > 1 << 20
    }

    fn width(&self) -> usize {
        self.reducers.len() + self.irreducible.len()
    }

    /// The polynomial of a row that has only irreducible columns.
    pub fn terms(
        &self,
        columns: &[u32],
        values: impl Iterator<Item = Coefficient>,
    ) -> (Terms, Sort) {
        let column = |column: u32| &self.irreducible[column as usize - self.reducers.len()];
        let words = columns.iter().map(|&at| &column(at).0[..]);
        let letters = words.clone().map(<[_]>::len).sum();
        let terms = words.zip(values).filter(|(_, value)| !value.is_zero());
        (Terms::from_sorted(terms, letters), column(columns[0]).1)
    }

    /// The columns of a span, and its part of `values`, which stand for all coefficients.
    #[inline(always)]
    fn entries<'a, V>(&'a self, span: Span, values: &'a [V]) -> lanes::Entries<'a, V> {
        (&self.columns[span.range()], &values[span.coefficients as usize..][..span.len as usize])
    }

    fn coefficients(&self) -> impl Iterator<Item = &Coefficient> {
        self.polynomials.iter().flat_map(|element| element.terms().iter()).map(|(_, value)| value)
    }

    /// All coefficients modulo `prime`, unless it divides a denominator.
    fn residues(&self, prime: Prime) -> Option<Vec<u32>> {
        let mut residues = Residues::new(prime);
        // Batch inversion: each numerator is scaled by the denominators before it, and fixed below.
        let (mut values, mut denominators, mut product) = (Vec::new(), Vec::new(), 1);
        for coefficient in self.coefficients() {
            let (mut value, denominator) = residues.of(coefficient);
            if denominator != 1 {
                denominators.push((values.len(), denominator));
                value = prime.multiply(value, product);
                product = prime.multiply(product, denominator);
            }
            values.push(value);
        }
        let mut inverse = prime.invert(product);
        for (at, denominator) in denominators.into_iter().rev() {
            values[at] = prime.multiply(values[at], inverse);
            inverse = prime.multiply(inverse, denominator);
        }
        (product != 0).then_some(values)
    }

    fn memory(&self) -> usize {
        4 * self.columns.len() + 16 * self.reducers.len() + 48 * self.irreducible.len()
    }
}
