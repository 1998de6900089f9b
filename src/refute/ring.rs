//! Scalars in one machine word, and the meter for the work done with them.
//!
//! Invariant: a residue is the one nearest to zero, so small integers look the same in every
//! ring. The rationals are imitated modulo a large prime, and recovered by rational reconstruction.
//! That could mislead the search, with a chance too small to matter, but never the checker.

use std::cell::Cell;

use kernel::interrupt::tick;
use num_bigint::{BigInt, Sign};
use num_rational::BigRational;

/// The modulus that imitates the rationals. It is 3 modulo 4, so that adjoining `i` gives a field.
const PRIME: i64 = 2_000_000_011_111_111_147;
/// Scalars stay below half of this, so sums of 64 products fit in 128 bits.
pub const MAX_MODULUS: i64 = 1 << 61;
/// A residue stands for a fraction only if numerator times denominator is below this.
const MAX_HEIGHT: i128 = 1 << 42;

const TICKS_PER_UNIT: u64 = 7;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scalars {
    Rationals,
    Integers,
    Modulo(i64),
}

pub struct Ring {
    pub scalars: Scalars,
    /// Whether matrices have an imaginary part.
    pub gaussian: bool,
    /// The characteristic in which the arithmetic is done, which is zero for the integers.
    pub modulus: i64,
    least: i64,
    greatest: i64,
    ticks: Cell<u64>,
    limit: Cell<u64>,
}

impl Ring {
    /// A ring with a budget of `work` units: see [`Self::is_spent`].
    pub fn new(scalars: Scalars, gaussian: bool, work: u64) -> Self {
        let modulus = match scalars {
            Scalars::Rationals => PRIME,
            Scalars::Integers => 0,
            Scalars::Modulo(modulus) => modulus,
        };
        let range = if modulus == 0 { MAX_MODULUS } else { modulus };
        Self {
            scalars,
            gaussian,
            modulus,
            least: -((range - 1) / 2),
            greatest: range / 2,
            ticks: Cell::new(0),
            limit: Cell::new(work * TICKS_PER_UNIT),
        }
    }

    /// Charges estimated work, which is the same on every machine. A tick is about one multiplication.
    pub fn charge(&self, ticks: usize) {
        tick(1 + ticks / TICKS_PER_UNIT as usize);
        (self.ticks).set(self.ticks.get() + ticks as u64);
    }

    pub fn work(&self) -> u64 {
        self.ticks.get() / TICKS_PER_UNIT
    }

    /// Whether the work is used up or an integer overflowed. Results are then meaningless.
    pub fn is_spent(&self) -> bool {
        self.ticks.get() >= self.limit.get()
    }

    pub fn is_finite(&self) -> bool {
        matches!(self.scalars, Scalars::Modulo(_))
    }

    #[inline]
    pub fn reduce(&self, value: i128) -> i64 {
        if (i128::from(self.least)..=i128::from(self.greatest)).contains(&value) {
            value as i64
        } else {
            self.wrap(value)
        }
    }

    fn wrap(&self, value: i128) -> i64 {
        self.charge(8);
        if self.modulus == 0 {
            self.limit.set(0);
            return 0;
        }
        let residue = match i64::try_from(value) {
            Ok(small) => small.rem_euclid(self.modulus),
            Err(_) => value.rem_euclid(self.modulus.into()) as i64,
        };
        residue - if residue > self.greatest { self.modulus } else { 0 }
    }

    pub fn multiply(&self, a: i64, b: i64) -> i64 {
        self.reduce(i128::from(a) * i128::from(b))
    }

    /// Adds `factor` times `other` to `sum`.
    pub fn add_multiple(&self, sum: &mut [i64], factor: i64, other: &[i64]) {
        self.charge(4 + other.len());
        for (x, &y) in sum.iter_mut().zip(other) {
            if y != 0 {
                *x = self.reduce(i128::from(*x) + i128::from(factor) * i128::from(y));
            }
        }
    }

    pub fn scale(&self, vector: &mut [i64], factor: i64) {
        self.charge(4 + vector.len());
        for x in vector {
            *x = self.multiply(*x, factor);
        }
    }

    /// The positive generator `g` of the ideal of `a`, and a factor that takes `a` to `g`.
    pub fn generator(&self, a: i64) -> (i64, i64) {
        let (mut now, mut next) = ((a.abs(), a.signum()), (self.modulus, 0));
        while next.0 != 0 && now.0 != 1 {
            self.charge(8);
            let quotient = now.0 / next.0;
            (now, next) = (next, (now.0 - quotient * next.0, now.1 - quotient * next.1));
        }
        (now.0, self.reduce(now.1.into()))
    }

    pub fn inverse(&self, a: i64) -> Option<i64> {
        let (generator, factor) = self.generator(a);
        (generator == 1).then_some(factor)
    }

    fn integer(&self, number: &BigInt) -> i64 {
        let digits = number.iter_u64_digits().rev();
        let size =
            digits.fold(0, |high, digit| self.reduce((i128::from(high) << 64) + i128::from(digit)));
        self.multiply(size, if number.sign() == Sign::Minus { -1 } else { 1 })
    }

    /// The image in this ring of a rational number from the statement.
    pub fn scalar(&self, number: &BigRational) -> i64 {
        let inverse = self.inverse(self.integer(number.denom())).unwrap_or(0);
        self.multiply(self.integer(number.numer()), inverse)
    }

    /// The numerator and positive denominator that a scalar stands for, if they are small.
    pub fn fraction(&self, value: i64) -> Option<(i64, i64)> {
        match self.scalars {
            Scalars::Integers => return Some((value, 1)),
            Scalars::Modulo(modulus) => return Some((value.rem_euclid(modulus), 1)),
            Scalars::Rationals => {}
        }
        // Rational reconstruction: each remainder of Euclid's algorithm is `value` times its cofactor.
        let (mut before, mut now) = ((PRIME, 0), (value.abs(), 1_i64));
        while i128::from(now.0) * i128::from(now.1.abs()) >= MAX_HEIGHT {
            let quotient = before.0 / now.0;
            (before, now) = (now, (before.0 - quotient * now.0, before.1 - quotient * now.1));
        }
        (now.0 != 0 || value == 0).then(|| (now.0 * now.1.signum() * value.signum(), now.1.abs()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_fractions_are_read_back() {
        let ring = Ring::new(Scalars::Rationals, false, 0);
        for (top, bottom) in [(0, 1), (-7, 1), (1, 2), (-355, 113), (1 << 32, 1)] {
            let value = ring.scalar(&BigRational::new(top.into(), bottom.into()));
            assert_eq!(ring.fraction(value), Some((top, bottom)));
        }
        assert_eq!(ring.fraction(0x0123_4567_89ab_cdef), None);
    }

    #[test]
    fn an_overflow_spends_the_integers() {
        let ring = Ring::new(Scalars::Integers, false, 1000);
        assert_eq!(ring.multiply(1 << 20, -1 << 20), -1 << 40);
        assert!(!ring.is_spent());
        ring.multiply(1 << 32, 1 << 32);
        assert!(ring.is_spent());
    }
}
