//! Exact rationals that are machine integers for as long as they fit.
//!
//! Invariant: a value has one representation. It is `Small` exactly when it is
//! an integer in `-i64::MAX..=i64::MAX`, so negation never overflows.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::str::FromStr;
use std::sync::Arc;

use dashu_base::{BitTest, DivRemEuclid, ExtendedGcd, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use kernel::interrupt::tick;
use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::ToPrimitive;

use Value::{Big, Small};

/// An exact rational number.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Coefficient(Value);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Value {
    Small(i64),
    Big(Arc<RBig>),
}

impl Coefficient {
    pub const ZERO: Self = Self(Small(0));
    pub const ONE: Self = Self(Small(1));

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Small(0))
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self.0, Small(1))
    }

    /// Whether this is 1 or -1.
    #[inline]
    pub fn is_unit_integer(&self) -> bool {
        matches!(self.0, Small(1 | -1))
    }

    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Small(_) => true,
            Big(value) => value.denominator().is_one(),
        }
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Small(value) => *value < 0,
            Big(value) => value.sign() == Sign::Negative,
        }
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The size in bits: that of the numerator plus that of the denominator, minus 1.
    #[inline]
    pub fn bits(&self) -> usize {
        match &self.0 {
            Small(value) => value.unsigned_abs().bit_len(),
            Big(value) => value.numerator().bit_len() + value.denominator().bit_len() - 1,
        }
    }

    /// The positive denominator in lowest terms.
    pub fn denominator(&self) -> Self {
        match &self.0 {
            Small(_) => Self::ONE,
            Big(value) => RBig::from(value.denominator().clone()).into(),
        }
    }

    /// The value, if it is an integer that fits a machine word.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Small(value) => Some(value),
            Big(_) => None,
        }
    }

    /// The value, if it is a fraction or too large for [`Self::to_i64`].
    pub fn as_big(&self) -> Option<&RBig> {
        match &self.0 {
            Small(_) => None,
            Big(value) => Some(value),
        }
    }

    /// For integers: `(q, r)` with `self = q d + r` and `-|d|/2 < r <= |d|/2`.
    pub fn div_rem_nearest(&self, divisor: &Self) -> (Self, Self) {
        if let (Small(a), Small(d)) = (&self.0, &divisor.0) {
            let (quotient, rest) = (i64::div_euclid(*a, *d), i64::rem_euclid(*a, *d));
            return if rest > d.abs() / 2 {
                ((quotient + d.signum()).into(), (rest - d.abs()).into())
            } else {
                (quotient.into(), rest.into())
            };
        }
        let d = divisor.to_integer();
        let (quotient, rest) = self.to_integer().div_rem_euclid(&d);
        let size = (&d).unsigned_abs();
        if &rest * 2u8 > size {
            let rest = IBig::from(rest) - size;
            ((quotient + d.signum()).into(), rest.into())
        } else {
            (quotient.into(), IBig::from(rest).into())
        }
    }

    /// For integers: `(g, s, t)` with `g = s self + t other`, the non-negative gcd.
    pub fn extended_gcd(&self, other: &Self) -> (Self, Self, Self) {
        if self.is_zero() && other.is_zero() {
            return (Self::ZERO, Self::ZERO, Self::ZERO);
        }
        let (gcd, s, t) = self.to_integer().gcd_ext(other.to_integer());
        (IBig::from(gcd).into(), s.into(), t.into())
    }

    fn to_integer(&self) -> IBig {
        debug_assert!(self.is_integer());
        match &self.0 {
            Small(value) => IBig::from(*value),
            Big(value) => value.numerator().clone(),
        }
    }

    /// Applies `operation` to both values as big rationals, without copying a big one.
    #[cold]
    fn with_big<T>(&self, other: &Self, operation: impl FnOnce(&RBig, &RBig) -> T) -> T {
        let limbs = (self.bits() + other.bits()) / 64;
        tick(10 + limbs + limbs * limbs / 16);
        match (&self.0, &other.0) {
            (Big(a), Big(b)) => operation(a, b),
            (Big(a), Small(b)) => operation(a, &RBig::from(*b)),
            (Small(a), Big(b)) => operation(&RBig::from(*a), b),
            (Small(a), Small(b)) => operation(&RBig::from(*a), &RBig::from(*b)),
        }
    }
}

impl From<i64> for Coefficient {
    #[inline]
    fn from(value: i64) -> Self {
        if value == i64::MIN { Self(Big(Arc::new(RBig::from(value)))) } else { Self(Small(value)) }
    }
}

/// Converts from the number type that the checker uses.
impl From<&BigRational> for Coefficient {
    fn from(number: &BigRational) -> Self {
        let part = |part: &BigInt| IBig::from_le_bytes(&part.to_signed_bytes_le());
        match number.numer().to_i64().filter(|_| number.is_integer()) {
            Some(small) => small.into(),
            None => RBig::from_parts_signed(part(number.numer()), part(number.denom())).into(),
        }
    }
}

impl From<&Coefficient> for BigRational {
    fn from(number: &Coefficient) -> Self {
        match &number.0 {
            Small(small) => Self::from_integer((*small).into()),
            Big(big) => Self::new_raw(
                BigInt::from_signed_bytes_le(&big.numerator().to_le_bytes()),
                BigUint::from_bytes_le(&big.denominator().to_le_bytes()).into(),
            ),
        }
    }
}

impl From<IBig> for Coefficient {
    fn from(value: IBig) -> Self {
        RBig::from(value).into()
    }
}

impl From<RBig> for Coefficient {
    fn from(value: RBig) -> Self {
        match i64::try_from(value.numerator()) {
            Ok(small) if value.denominator().is_one() => small.into(),
            _ => Self(Big(Arc::new(value))),
        }
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $small:expr) => {
        impl $name for &Coefficient {
            type Output = Coefficient;

            #[inline]
            fn $method(self, other: Self) -> Coefficient {
                if let (Small(a), Small(b)) = (&self.0, &other.0)
                    && let Some(result) = $small(*a, *b)
                {
                    return result.into();
                }
                self.with_big(other, |a, b| a.$method(b).into())
            }
        }
    };
}

operator!(Add, add, i64::checked_add);
operator!(Sub, sub, i64::checked_sub);
operator!(Mul, mul, i64::checked_mul);
operator!(Div, div, exact_quotient);

fn exact_quotient(a: i64, b: i64) -> Option<i64> {
    (a % b == 0).then(|| a / b)
}

impl Neg for &Coefficient {
    type Output = Coefficient;

    #[inline]
    fn neg(self) -> Coefficient {
        match &self.0 {
            Small(value) => Coefficient(Small(-value)),
            Big(value) => (-&**value).into(),
        }
    }
}

impl Ord for Coefficient {
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Small(a), Small(b)) => a.cmp(b),
            _ => self.with_big(other, RBig::cmp),
        }
    }
}

impl PartialOrd for Coefficient {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Coefficient {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Small(value) => value.fmt(formatter),
            Big(value) => value.fmt(formatter),
        }
    }
}

impl fmt::Debug for Coefficient {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

/// A text that is not a decimal integer or a fraction with a non-zero denominator.
#[derive(Debug, thiserror::Error)]
#[error("expected an integer or a fraction such as `-3/2`")]
pub struct NotANumber;

impl FromStr for Coefficient {
    type Err = NotANumber;

    fn from_str(text: &str) -> Result<Self, NotANumber> {
        if let Ok(small) = text.parse::<i64>() {
            return Ok(small.into());
        }
        let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
        let numerator: IBig = numerator.parse().map_err(|_| NotANumber)?;
        let denominator: UBig = denominator.parse().map_err(|_| NotANumber)?;
        if denominator.is_zero() {
            return Err(NotANumber);
        }
        Ok(RBig::from_parts(numerator, denominator).into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn integers() -> Vec<Coefficient> {
        let small = [0, 1, -1, 2, -2, 3, 6, -7, i64::MAX, -i64::MAX, i64::MIN];
        let big = ["9223372036854775808", "-36893488147419103232"];
        let big = big.map(|text| text.parse().unwrap());
        small.map(Coefficient::from).into_iter().chain(big).collect()
    }

    #[test]
    fn arithmetic_agrees_with_big_rationals_around_overflow() {
        let mut values = integers();
        values.push("-3/2".parse().unwrap());
        for (a, b) in itertools::iproduct!(&values, &values) {
            let (x, y) = a.with_big(b, |x, y| (x.clone(), y.clone()));
            assert_eq!(a + b, (&x + &y).into());
            assert_eq!(a - b, (&x - &y).into());
            assert_eq!(a * b, (&x * &y).into());
            assert_eq!(-a, (-&x).into());
            assert_eq!(a.cmp(b), x.cmp(&y));
            if !b.is_zero() {
                assert_eq!(&(a / b) * b, *a);
            }
        }
    }

    #[test]
    fn remainders_are_nearest_and_gcds_are_combinations() {
        for (a, b) in itertools::iproduct!(&integers(), &integers()) {
            let (gcd, s, t) = a.extended_gcd(b);
            assert_eq!(&(&s * a) + &(&t * b), gcd);
            if !b.is_zero() {
                assert!((a / &gcd).is_integer() && (b / &gcd).is_integer());
                let (quotient, rest) = a.div_rem_nearest(b);
                assert_eq!(&(&quotient * b) + &rest, *a);
                let twice = &rest + &rest;
                assert!(-&b.abs() < twice && twice <= b.abs());
            }
        }
    }

    #[test]
    fn fractions_are_read_in_lowest_terms() {
        assert_eq!("-6/4".parse::<Coefficient>().unwrap().to_string(), "-3/2");
        assert_eq!("6/3".parse::<Coefficient>().unwrap(), 2.into());
        assert!("1/0".parse::<Coefficient>().is_err());
    }
}
