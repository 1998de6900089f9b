//! The span of some vectors in echelon form: Gauss over the rationals, Hermite over the
//! integers, Howell modulo `n`.
//!
//! Invariant: the vectors of the span whose first key is `k` or later are spanned by the rows
//! whose first key is `k` or later. Modulo `n` this holds because a missing row counts as `n`
//! times a unit vector, which makes the form that of a lattice over the integers.

use std::collections::BTreeMap;

use num_traits::{One, Zero};

use super::Checked;
use super::ring::{Number, Ring, Sum, integer};

pub struct Echelon<K> {
    /// By first key. Modulo `n`, the first coefficient of a row divides `n`.
    rows: BTreeMap<K, Sum<K>>,
}

impl<K: Ord + Copy> Echelon<K> {
    pub fn new() -> Self {
        Self { rows: BTreeMap::new() }
    }

    pub fn rows(&self) -> impl Iterator<Item = &Sum<K>> {
        self.rows.values()
    }

    pub fn insert(&mut self, ring: &Ring, mut vector: Sum<K>) -> Checked<()> {
        loop {
            self.reduce(ring, &mut vector)?;
            let Some((&key, b)) = vector.first_key_value() else {
                return Ok(());
            };
            let (a, row) = match (self.rows.remove(&key), &ring.modulus) {
                (Some(row), _) => (row[&key].clone(), row),
                (None, Some(modulus)) => (integer(modulus.clone()), Sum::new()),
                (None, None) => {
                    self.rows.insert(key, vector);
                    return Ok(());
                }
            };
            // A unimodular transformation of the two vectors: the row gets the gcd as its pivot,
            // and the other vector gets a zero there.
            let [gcd, s, t] = ring.bezout(&a, b)?;
            let (a, b) = (ring.quotient(&a, &gcd)?, -ring.quotient(b, &gcd)?);
            self.rows.insert(key, ring.combine((&s, &row), (&t, &vector))?);
            vector = ring.combine((&a, &vector), (&b, &row))?;
        }
    }

    /// Subtracts rows until no vector of the span cancels the first term. So the result is zero
    /// exactly for the vectors of the span.
    pub fn reduce(&self, ring: &Ring, vector: &mut Sum<K>) -> Checked<()> {
        while let Some((&key, value)) = vector.first_key_value() {
            let Some(row) = self.rows.get(&key) else {
                break;
            };
            let quotient = ring.quotient(value, &row[&key])?;
            if !quotient.is_zero() {
                ring.add_multiple(vector, &-quotient, row)?;
            }
            if vector.contains_key(&key) {
                break;
            }
        }
        Ok(())
    }

    pub fn contains(&self, ring: &Ring, vector: &Sum<K>) -> Checked<bool> {
        let mut rest = ring.multiple(&Number::one(), vector)?;
        self.reduce(ring, &mut rest)?;
        Ok(rest.is_empty())
    }
}
