//! Arithmetic modulo a prime that fits half a machine word.
//!
//! Invariant: the prime is below 2^31, so two products add up within an `i64`.

use dashu_int::Word as Digit;
use itertools::Itertools;

use crate::algebra::Coefficient;

/// A prime below 2^31.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Prime {
    value: u32,
    /// `2^64 / value`, for Barrett's reduction.
    reciprocal: u64,
}

impl Prime {
    /// `None` unless `value` is a prime below 2^31.
    pub fn new(value: u32) -> Option<Self> {
        if !(2..1 << 31).contains(&value) {
            return None;
        }
        let reciprocal = u64::MAX / u64::from(value);
        let candidate = Self { value, reciprocal };
        // These three bases decide the Miller-Rabin test below 2^32.
        let passes = [2, 7, 61].iter().all(|&base| candidate.passes(base));
        passes.then_some(candidate)
    }

    pub fn get(self) -> u32 {
        self.value
    }

    #[inline(always)]
    pub(super) fn reduce(self, value: u64) -> u32 {
        let quotient = ((u128::from(value) * u128::from(self.reciprocal)) >> 64) as u64;
        let rest = (value - quotient * u64::from(self.value)) as u32;
        rest.min(rest.wrapping_sub(self.value))
    }

    #[inline(always)]
    pub(super) fn multiply(self, a: u32, b: u32) -> u32 {
        self.reduce(u64::from(a) * u64::from(b))
    }

    /// The inverse of a non-zero residue.
    pub(super) fn invert(self, value: u32) -> u32 {
        self.power(value, self.value - 2)
    }

    /// `None` if the prime divides the denominator.
    #[inline]
    pub fn residue(self, value: &Coefficient) -> Option<u32> {
        match Residues::new(self).of(value) {
            (_, 0) => None,
            (numerator, 1) => Some(numerator),
            (numerator, denominator) => Some(self.multiply(numerator, self.invert(denominator))),
        }
    }

    /// The representative of a residue that is nearest to zero.
    #[inline(always)]
    pub(super) fn signed(self, residue: u32) -> i64 {
        i64::from(residue) - i64::from(if residue > self.value / 2 { self.value } else { 0 })
    }

    fn power(self, mut base: u32, mut exponent: u32) -> u32 {
        let mut result = 1;
        while exponent > 0 {
            if exponent & 1 == 1 {
                result = self.multiply(result, base);
            }
            base = self.multiply(base, base);
            exponent >>= 1;
        }
        result
    }

    /// Whether the number passes the Miller-Rabin test to this base.
    fn passes(self, base: u32) -> bool {
        let minus_one = self.value - 1;
        let twos = minus_one.trailing_zeros();
        let start = self.power(base % self.value, minus_one >> twos);
        let squares = std::iter::successors(Some(start), |&x| Some(self.multiply(x, x)));
        base == self.value || start == 1 || squares.take(twos as usize).any(|x| x == minus_one)
    }
}

/// Distinct primes, drawn uniformly from the 25 million between 3 * 2^29 and 2^31.
pub fn primes(seed: u64) -> impl Iterator<Item = Prime> {
    let mut random = fastrand::Rng::with_seed(seed);
    let candidates = std::iter::repeat_with(move || random.u32(3 << 29..1 << 31) | 1);
    let rough = candidates.filter(|n| [3, 5, 7, 11, 13].iter().all(|small| n % small != 0));
    rough.filter_map(Prime::new).unique_by(|prime| prime.value)
}

/// Reduces many big numbers modulo one prime. A residue is the dot product of the number's digits with
/// cached powers of the base, which needs no division.
pub struct Residues {
    prime: Prime,
    places: Vec<u32>,
}

impl Residues {
    #[inline]
    pub fn new(prime: Prime) -> Self {
        Self { prime, places: Vec::new() }
    }

    /// The residues of the numerator and the denominator.
    #[inline]
    pub fn of(&mut self, value: &Coefficient) -> (u32, u32) {
        let (size, denominator) = match (value.to_i64(), value.as_big()) {
            (_, Some(big)) => (
                self.of_digits(big.numerator().as_sign_words().1),
                self.of_digits(big.denominator().as_words()),
            ),
            (small, None) => (self.prime.reduce(small.unwrap_or(0).unsigned_abs()), 1),
        };
        let negative = value.is_negative() && size != 0;
        (if negative { self.prime.value - size } else { size }, denominator)
    }

    fn of_digits(&mut self, digits: &[Digit]) -> u32 {
        let prime = self.prime;
        let wide = |value: u128| {
            let fold = |high: u32, low: u32| prime.reduce(u64::from(high) << 32 | u64::from(low));
            fold(fold(prime.reduce((value >> 64) as u64), (value >> 32) as u32), value as u32)
        };
        while self.places.len() < digits.len() {
            let last = self.places.last();
            self.places.push(last.map_or(1, |&place| wide(u128::from(place) << Digit::BITS)));
        }
        let mut sum = 0;
        for (at, &digit) in digits.iter().enumerate() {
            sum += u128::from(digit) * u128::from(self.places[at]);
        }
        wide(sum)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn primality_agrees_with_trial_division() {
        for n in (0..5000u32).chain((1 << 31) - 200..1 << 31) {
            let prime = n > 1 && (2..=n.isqrt()).all(|d| n % d != 0);
            assert_eq!(Prime::new(n).is_some(), prime, "{n}");
        }
    }
}
