//! The public types for exact numbers and polynomials, which wrap those of `algebra`.

use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};
use std::str::FromStr;

use super::Error;
use crate::algebra::{self, Coefficient, Letter};

/// An exact rational of any size. It is read and displayed as `-3/2`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Number(pub(super) Coefficient);

impl From<i64> for Number {
    fn from(value: i64) -> Self {
        Self(value.into())
    }
}

impl FromStr for Number {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        text.parse().map(Self).map_err(|_| Error::BadNumber(text.to_owned()))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

/// A polynomial with rational coefficients in numbered variables that do not commute.
///
/// It has `+`, `-` and `*`, by value and by reference. The default is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Polynomial(pub(super) algebra::Polynomial);

impl Polynomial {
    /// The variable with this number.
    pub fn variable(number: usize) -> Self {
        Self::from_terms([(1.into(), [number])])
    }

    /// A multiple of the empty word.
    pub fn constant(value: impl Into<Number>) -> Self {
        Self::from_terms([(value.into(), [])])
    }

    /// The sum of terms, each a coefficient and the numbers of the variables in its word.
    pub fn from_terms<W: IntoIterator<Item = usize>>(
        terms: impl IntoIterator<Item = (Number, W)>,
    ) -> Self {
        // A number that is too large becomes `u16::MAX`, which no ideal has as a variable.
        let letter = |number| Letter(u16::try_from(number).unwrap_or(u16::MAX));
        let term = |(Number(coefficient), word): (Number, W)| {
            (word.into_iter().map(letter).collect(), coefficient)
        };
        Self(algebra::Polynomial::from_terms(terms.into_iter().map(term)))
    }

    /// The terms that are not zero, by decreasing length and then by decreasing numbers.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (Number, Vec<usize>)> {
        self.0.terms().iter().map(|(word, coefficient)| {
            let word = word.iter().map(|letter| usize::from(letter.0));
            (Number(coefficient.clone()), word.collect())
        })
    }

    /// Whether there are no terms.
    pub fn is_zero(&self) -> bool {
        self.0.is_zero()
    }
}

macro_rules! operator {
    ($name:ident, $method:ident) => {
        operator!($name, $method, Polynomial, Polynomial);
        operator!($name, $method, Polynomial, &Polynomial);
        operator!($name, $method, &Polynomial, Polynomial);
        operator!($name, $method, &Polynomial, &Polynomial);
    };
    ($name:ident, $method:ident, $left:ty, $right:ty) => {
        impl $name<$right> for $left {
            type Output = Polynomial;

            fn $method(self, other: $right) -> Polynomial {
                Polynomial((&self.0).$method(&other.0))
            }
        }
    };
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);

impl Neg for &Polynomial {
    type Output = Polynomial;

    fn neg(self) -> Polynomial {
        Polynomial(-&self.0)
    }
}

impl Neg for Polynomial {
    type Output = Self;

    fn neg(self) -> Self {
        -&self
    }
}
