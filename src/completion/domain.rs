//! The ring of coefficients.
//!
//! Invariant: modulo a prime `p`, a coefficient is an integer in `(-p/2, p/2]`.

use super::prime::Prime;
use crate::algebra::Coefficient;

/// Where the coefficients of a completion lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Domain {
    Integers,
    Rationals,
    Modulo(Prime),
}

impl Domain {
    /// Whether a rational has a value in this ring.
    pub fn contains(self, value: &Coefficient) -> bool {
        match self {
            Self::Integers => value.is_integer(),
            Self::Rationals => true,
            Self::Modulo(prime) => prime.residue(value).is_some(),
        }
    }

    /// The canonical representative of a rational in this ring. Its denominator must be a unit.
    #[inline]
    pub fn canonical(self, value: Coefficient) -> Coefficient {
        match self {
            Self::Modulo(prime) => {
                let residue = prime.residue(&value).expect("the denominator is a unit");
                prime.signed(residue).into()
            }
            _ => value,
        }
    }

    #[inline]
    pub fn add(self, a: &Coefficient, b: &Coefficient) -> Coefficient {
        self.canonical(a + b)
    }

    #[inline]
    pub fn multiply(self, a: &Coefficient, b: &Coefficient) -> Coefficient {
        self.canonical(a * b)
    }

    /// The unit that makes a leading coefficient 1, or positive over the integers.
    pub(super) fn normaliser(self, leading: &Coefficient) -> Coefficient {
        match self {
            Self::Integers if leading.is_negative() => Coefficient::from(-1),
            Self::Integers => Coefficient::ONE,
            _ => self.canonical(&Coefficient::ONE / leading),
        }
    }
}

/// The extra work of one operation on `value`, compared with one on a machine integer.
#[inline]
pub(super) fn surcharge(value: &Coefficient) -> u64 {
    if value.to_i64().is_some() {
        return 0;
    }
    let limbs = value.bits() as u64 / 64;
    match value.is_integer() {
        true => 15 + limbs + limbs * limbs / 32,
        false => 30 + 40 * limbs + limbs * limbs / 2,
    }
}
