//! The checker's polynomials: a plain map from words to exact fractions.
//!
//! Invariant: no coefficient is zero, and each word is in normal form. A sum does not know its
//! sort; the empty word is the identity of whichever object the sort kept beside the sum names.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use num_rational::BigRational;
use num_traits::{One, Zero};

use super::Fault;
use super::word::{self, Atom};
use crate::interrupt::tick;
use crate::statement::Involution;

/// The remaining budget for arithmetic, counted in letters and machine words written.
#[derive(Debug)]
pub struct Fuel(usize);

impl Fuel {
    /// The budget for one step of a proof.
    pub fn full() -> Self {
        Self(60_000_000)
    }

    pub fn new(amount: usize) -> Self {
        Self(amount)
    }

    pub fn burn(&mut self, amount: usize) -> Result<(), Fault> {
        tick(amount);
        self.0 = self.0.checked_sub(amount).ok_or(Fault::TooLarge)?;
        Ok(())
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Sum(BTreeMap<Vec<Atom>, BigRational>);

impl Sum {
    pub fn word(word: Vec<Atom>) -> Self {
        Self(BTreeMap::from([(word, BigRational::one())]))
    }

    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&Vec<Atom>, &BigRational)> {
        self.0.iter()
    }

    /// The size of the sum in letters and machine words.
    pub fn size(&self) -> usize {
        let size = |(word, scalar): (&Vec<Atom>, &BigRational)| {
            word.len() + scalar.numer().bits() as usize / 64 + 1
        };
        self.terms().map(size).sum()
    }

    pub fn coefficient(&self, word: &[Atom]) -> Option<&BigRational> {
        self.0.get(word)
    }

    pub fn add_term(&mut self, word: Vec<Atom>, scalar: BigRational) {
        match self.0.entry(word) {
            Entry::Vacant(_) if scalar.is_zero() => {}
            Entry::Vacant(entry) => drop(entry.insert(scalar)),
            Entry::Occupied(mut entry) => {
                let total = plus(entry.get(), &scalar);
                if total.is_zero() {
                    entry.remove();
                } else {
                    entry.insert(total);
                }
            }
        }
    }

    /// Adds `scalar * left * middle * right`.
    pub fn add_multiple(
        &mut self,
        scalar: &BigRational,
        (left, middle, right): (&[Atom], &Sum, &[Atom]),
        fuel: &mut Fuel,
    ) -> Result<(), Fault> {
        for (word, coefficient) in middle.terms() {
            let letters = left.len() + word.len() + right.len();
            fuel.burn(20 + letters + cost(scalar, coefficient))?;
            self.add_term(word::normal([left, word, right].concat()), times(scalar, coefficient));
        }
        Ok(())
    }

    pub fn scaled(&self, scalar: &BigRational, fuel: &mut Fuel) -> Result<Sum, Fault> {
        let mut multiple = Sum::default();
        multiple.add_multiple(scalar, (&[], self, &[]), fuel)?;
        Ok(multiple)
    }

    pub fn total(summands: impl IntoIterator<Item = Sum>, fuel: &mut Fuel) -> Result<Sum, Fault> {
        let mut total = Sum::default();
        for summand in summands {
            total.add_multiple(&BigRational::one(), (&[], &summand, &[]), fuel)?;
        }
        Ok(total)
    }

    pub fn times(&self, other: &Sum, fuel: &mut Fuel) -> Result<Sum, Fault> {
        let mut product = Sum::default();
        product.add_product(self, other, fuel).map(|()| product)
    }

    pub fn add_product(&mut self, left: &Sum, right: &Sum, fuel: &mut Fuel) -> Result<(), Fault> {
        left.terms()
            .try_for_each(|(word, scalar)| self.add_multiple(scalar, (word, right, &[]), fuel))
    }

    /// The trace of a sum from an object to itself. `dimension` is that of the object.
    pub fn trace(&self, dimension: Option<Atom>) -> Sum {
        let mut trace = Sum::default();
        for (word, scalar) in self.terms() {
            trace.add_term(word::trace(word, dimension), scalar.clone());
        }
        trace
    }

    pub fn minus(&self, other: &Sum) -> Sum {
        let mut difference = self.clone();
        for (word, scalar) in other.terms() {
            difference.add_term(word.clone(), -scalar);
        }
        difference
    }

    pub fn image(&self, involution: Involution) -> Sum {
        let terms = self.terms().map(|(word, scalar)| {
            let mut word: Vec<Atom> = word.iter().map(|atom| atom.under(involution)).collect();
            if involution.reverses() {
                word.reverse();
            }
            (word::normal(word), scalar.clone())
        });
        Sum(terms.collect())
    }

    /// Whether `self = 0` and `other = 0` are one equation, read in either direction.
    pub fn same_equation(&self, other: &Sum) -> bool {
        self == other || Sum::default().minus(self) == *other
    }
}

/// The fuel for one multiplication. Fractions cost more: each result is reduced by a gcd, in time
/// quadratic in their size.
fn cost(a: &BigRational, b: &BigRational) -> usize {
    let words = |x: &BigRational| (x.numer().bits() + x.denom().bits()) as usize / 64;
    let (m, n) = (words(a), words(b));
    if a.is_integer() && b.is_integer() {
        (m + 1).saturating_mul(n + 1)
    } else {
        (m + n + 1).saturating_pow(2).saturating_mul(16)
    }
}

fn plus(a: &BigRational, b: &BigRational) -> BigRational {
    if a.is_integer() && b.is_integer() {
        return BigRational::from_integer(a.numer() + b.numer());
    }
    a + b
}

fn times(a: &BigRational, b: &BigRational) -> BigRational {
    if a.is_integer() && b.is_integer() {
        return BigRational::from_integer(a.numer() * b.numer());
    }
    a * b
}
