//! Exact scalars, and finite sums of basis elements with scalar coefficients.
//!
//! Invariant: a sum stores no zero, and modulo `n` its coefficients lie in `1..n`. So equal
//! sums are equal as data. Every operation is paid for, by the size of its numbers, out of
//! one budget: that bounds the checker's time and memory on any input.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::format::Scalars;
use super::{Checked, Rejection};
use crate::interrupt::tick;

pub type Number = BigRational;
pub type Sum<K> = BTreeMap<K, Number>;

/// The work budget of one check. A unit is about one operation on small numbers.
const WORK: u64 = 6_000_000;
/// The price of a new term in a sum, which bounds the memory.
const STORING: usize = 2;
const MAX_DIGITS: usize = 20_000;

pub struct Ring {
    /// Whether the scalars are the rationals.
    pub rational: bool,
    pub modulus: Option<BigInt>,
    work: Cell<u64>,
}

pub fn integer(value: impl Into<BigInt>) -> Number {
    Number::from_integer(value.into())
}

fn limbs(number: &Number) -> u64 {
    1 + (number.numer().bits() + number.denom().bits()) / 64
}

fn parse_natural(text: &str) -> Option<BigInt> {
    let plain = text.len() <= MAX_DIGITS && text.bytes().all(|byte| byte.is_ascii_digit());
    plain.then(|| text.parse().ok())?
}

impl Ring {
    pub fn read(scalars: &Scalars, needs_rationals: bool) -> Checked<Self> {
        let rational = *scalars == Scalars::Rationals;
        if needs_rationals && !rational {
            let fault = "the statement has `rationals`, so the scalars must be the rationals";
            return Err(Rejection::malformed("scalars", fault));
        }
        let modulus = match scalars {
            Scalars::Modulo(text) => Some(
                parse_natural(text)
                    .filter(|modulus| *modulus > BigInt::one())
                    .ok_or_else(|| Rejection::malformed("scalars", "a modulus is 2 or more"))?,
            ),
            _ => None,
        };
        Ok(Self { rational, modulus, work: Cell::new(WORK) })
    }

    pub fn spend(&self, work: usize) -> Checked<()> {
        tick(work);
        let left = self.work.get().checked_sub(work as u64);
        self.work.set(left.unwrap_or(0));
        left.map(drop).ok_or(Rejection::TooLarge)
    }

    /// Refills the work budget, for what follows the first verdict: a second evaluation, or the report.
    pub fn renew(&self) {
        self.work.set(2 * WORK);
    }

    /// Pays for a greatest common divisor, which takes a step for each bit.
    fn spend_on_gcd(&self, a: &Number, b: &Number) -> Checked<()> {
        let size = limbs(a) + limbs(b) - 1;
        let bits = [a, b].map(|x| x.numer().bits() + x.denom().bits());
        self.spend(((bits[0] + bits[1]) * (1 + size / 16)) as usize)
    }

    /// Reads `-12`, or over the rationals `-12/5`.
    pub fn parse(&self, text: &str, place: &str) -> Checked<Number> {
        self.spend(1 + text.len())?;
        let unsigned = text.strip_prefix('-');
        let digits = unsigned.unwrap_or(text);
        let (numerator, denominator) = match digits.split_once('/') {
            Some((top, bottom)) if self.rational => (parse_natural(top), parse_natural(bottom)),
            _ => (parse_natural(digits), Some(BigInt::one())),
        };
        let (Some(top), Some(bottom)) = (numerator, denominator.filter(|d| !d.is_zero())) else {
            return Err(Rejection::malformed(place, "a number is not a scalar"));
        };
        let top = if unsigned.is_some() { -top } else { top };
        self.multiply(&integer(top), &Number::new_raw(BigInt::one(), bottom))
    }

    fn residue(&self, value: BigInt) -> Checked<Number> {
        Ok(integer(match &self.modulus {
            Some(modulus) => {
                self.spend(((value.bits() / 256) * (modulus.bits() / 256 + 1)) as usize)?;
                self.spend((modulus.bits() / 256) as usize)?;
                value.mod_floor(modulus)
            }
            None => value,
        }))
    }

    pub fn multiply(&self, a: &Number, b: &Number) -> Checked<Number> {
        self.spend((1 + limbs(a) * limbs(b) / 8) as usize)?;
        if a.is_integer() && b.is_integer() {
            return self.residue(a.numer() * b.numer());
        }
        if !self.rational {
            let fault = "the statement has a fraction, so the scalars must be the rationals";
            return Err(Rejection::malformed("scalars", fault));
        }
        self.spend_on_gcd(a, b)?;
        Ok(Number::new(a.numer() * b.numer(), a.denom() * b.denom()))
    }

    fn add(&self, a: &Number, b: &Number) -> Checked<Number> {
        self.spend((1 + (limbs(a) + limbs(b)) / 8) as usize)?;
        if a.is_integer() && b.is_integer() {
            return self.residue(a.numer() + b.numer());
        }
        self.spend_on_gcd(a, b)?;
        Ok(a + b)
    }

    /// Division with remainder: `a - q b` is zero over the rationals, and else `q` is `a / b`
    /// rounded down.
    pub fn quotient(&self, a: &Number, b: &Number) -> Checked<Number> {
        if self.rational {
            return self.multiply(a, &b.recip());
        }
        self.spend((1 + limbs(a) * limbs(b) / 8) as usize)?;
        Ok(integer(a.numer().div_floor(b.numer())))
    }

    /// For integers, not both zero: `[g, s, t]` with `g = s a + t b` their positive gcd.
    pub fn bezout(&self, a: &Number, b: &Number) -> Checked<[Number; 3]> {
        self.spend_on_gcd(a, b)?;
        self.spend_on_gcd(a, b)?;
        let found = a.numer().extended_gcd(b.numer());
        Ok([found.gcd, found.x, found.y].map(integer))
    }

    /// Adds `a b key` to `sum`.
    pub fn add_term<K: Ord>(
        &self,
        sum: &mut Sum<K>,
        a: &Number,
        b: &Number,
        key: K,
    ) -> Checked<()> {
        let term = self.multiply(a, b)?;
        match sum.entry(key) {
            Entry::Vacant(_) if term.is_zero() => {}
            Entry::Vacant(slot) => {
                self.spend(STORING)?;
                slot.insert(term);
            }
            Entry::Occupied(mut slot) => {
                *slot.get_mut() = self.add(slot.get(), &term)?;
                if slot.get().is_zero() {
                    slot.remove();
                }
            }
        }
        Ok(())
    }

    pub fn add_multiple<K: Ord + Clone>(
        &self,
        sum: &mut Sum<K>,
        factor: &Number,
        other: &Sum<K>,
    ) -> Checked<()> {
        other.iter().try_for_each(|(key, value)| self.add_term(sum, factor, value, key.clone()))
    }

    pub fn multiple<K: Ord + Clone>(&self, factor: &Number, of: &Sum<K>) -> Checked<Sum<K>> {
        let mut sum = Sum::new();
        self.add_multiple(&mut sum, factor, of)?;
        Ok(sum)
    }

    /// `a x + b y`.
    pub fn combine<K: Ord + Clone>(
        &self,
        (a, x): (&Number, &Sum<K>),
        (b, y): (&Number, &Sum<K>),
    ) -> Checked<Sum<K>> {
        let mut sum = self.multiple(a, x)?;
        self.add_multiple(&mut sum, b, y)?;
        Ok(sum)
    }

    pub fn copy<K: Ord + Clone>(&self, of: &Sum<K>) -> Checked<Sum<K>> {
        self.spend(of.values().map(|x| STORING + limbs(x) as usize / 8).sum())?;
        Ok(of.clone())
    }
}
