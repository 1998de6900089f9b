//! Full matrices of Gaussian rationals: ranks, determinants, powers and positivity, all exact.

use num_complex::Complex;
use num_traits::{One, Signed, Zero};

use super::Checked;
use super::ring::{Number, Ring};

pub type Entry = Complex<Number>;

#[derive(Clone, Debug, PartialEq)]
pub struct Dense {
    pub columns: usize,
    pub rows: Vec<Vec<Entry>>,
}

/// Why a matrix is not positive semidefinite.
pub enum Indefinite {
    NotHermitian,
    /// A column `x`, and the negative number `x^* A x`.
    Negative(Dense, Entry),
}

/// Multiplies, and pays by the size of the numbers.
fn times(ring: &Ring, a: &Entry, b: &Entry) -> Checked<Entry> {
    if a.is_zero() || b.is_zero() {
        return ring.spend(1).map(|()| Entry::zero());
    }
    let bits: u64 =
        [&a.re, &a.im, &b.re, &b.im].iter().map(|x| x.numer().bits() + x.denom().bits()).sum();
    ring.spend((4 + bits * (1 + bits / 1024)) as usize)?;
    Ok(a * b)
}

impl Dense {
    pub fn build(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> Entry) -> Self {
        Self {
            columns,
            rows: (0..rows)
                .map(|row| (0..columns).map(|column| entry(row, column)).collect())
                .collect(),
        }
    }

    pub fn scalar(size: usize, value: &Entry) -> Self {
        Self::build(
            size,
            size,
            |row, column| if row == column { value.clone() } else { Entry::zero() },
        )
    }

    pub fn minus(&self, other: &Self) -> Self {
        Self::build(self.rows.len(), self.columns, |row, column| {
            &self.rows[row][column] - &other.rows[row][column]
        })
    }

    pub fn trace(&self) -> Entry {
        self.rows.iter().enumerate().map(|(at, row)| &row[at]).sum()
    }

    fn times(&self, ring: &Ring, right: &Self) -> Checked<Self> {
        let mut product = Self::build(self.rows.len(), right.columns, |_, _| Entry::zero());
        for (out, row) in product.rows.iter_mut().zip(&self.rows) {
            for (factor, other) in row.iter().zip(&right.rows) {
                add_multiple(ring, out, factor, other)?;
            }
        }
        Ok(product)
    }

    pub fn power(&self, ring: &Ring, exponent: u64) -> Checked<Self> {
        let identity = Self::scalar(self.columns, &Entry::one());
        (0..u64::BITS - exponent.leading_zeros()).rev().try_fold(identity, |root, bit| {
            let square = root.times(ring, &root)?;
            if exponent >> bit & 1 == 1 { square.times(ring, self) } else { Ok(square) }
        })
    }

    /// The rank, and for a square matrix the determinant, by Gaussian elimination.
    pub fn rank_and_determinant(mut self, ring: &Ring) -> Checked<(usize, Entry)> {
        let (mut rank, mut determinant) = (0, Entry::one());
        for column in 0..self.columns {
            let Some(found) =
                (rank..self.rows.len()).find(|&row| !self.rows[row][column].is_zero())
            else {
                determinant = Entry::zero();
                continue;
            };
            self.rows.swap(rank, found);
            let (done, rest) = self.rows.split_at_mut(rank + 1);
            let pivot = &done[rank][column];
            determinant =
                times(ring, &if found == rank { determinant } else { -determinant }, pivot)?;
            for row in rest {
                let factor = times(ring, &-&row[column], &pivot.inv())?;
                add_multiple(ring, row, &factor, &done[rank])?;
            }
            rank += 1;
        }
        Ok((rank, determinant))
    }

    /// Completes squares one variable after another. Returns `None` if the matrix is positive semidefinite.
    pub fn indefinite(&self, ring: &Ring) -> Checked<Option<Indefinite>> {
        let size = self.columns;
        if (0..size).any(|i| (0..=i).any(|j| self.rows[i][j] != self.rows[j][i].conj())) {
            return Ok(Some(Indefinite::NotHermitian));
        }
        // Invariant: `form[i][j]` is `b_i^* A b_j` for the rows `b` of `basis`, where `i` and `j` are
        // not yet done.
        let (mut form, mut basis) = (self.rows.clone(), Self::scalar(size, &Entry::one()).rows);
        let negative = |vector: &[Entry], value| {
            Ok(Some(Indefinite::Negative(
                Self::build(size, 1, |row, _| vector[row].clone()),
                value,
            )))
        };
        for at in 0..size {
            let (row, mut vector) = (form[at].clone(), basis[at].clone());
            if row[at].re.is_negative() {
                return negative(&vector, row[at].clone());
            }
            for other in (at + 1..size).filter(|&other| !row[other].is_zero()) {
                if row[at].is_zero() {
                    // The form is affine along `b_at`, and not constant, so it reaches -1.
                    let step = (-Entry::one() - &form[other][other])
                        / (row[other].conj() + row[other].conj());
                    vector = basis[other].clone();
                    add_multiple(ring, &mut vector, &step, &basis[at])?;
                    return negative(&vector, -Entry::one());
                }
                let factor = times(ring, &-&row[other], &row[at].inv())?;
                add_multiple(ring, &mut basis[other], &factor, &vector)?;
                add_multiple(ring, &mut form[other], &factor.conj(), &row)?;
            }
        }
        Ok(None)
    }

    /// All eigenvalues, if they are all among `guesses` and the diagonal entries.
    pub fn eigenvalues(
        &self,
        ring: &Ring,
        guesses: impl Iterator<Item = Entry>,
    ) -> Checked<Option<Vec<Entry>>> {
        let size = self.columns;
        let (mut found, mut missing) = (Vec::new(), size);
        for guess in (0..size).map(|at| self.rows[at][at].clone()).chain(guesses) {
            let shifted = self.minus(&Self::scalar(size, &guess));
            if missing > 0
                && !found.contains(&guess)
                && shifted.clone().rank_and_determinant(ring)?.0 < size
            {
                missing -= size - shifted.power(ring, size as u64)?.rank_and_determinant(ring)?.0;
                found.push(guess);
            }
        }
        Ok((missing == 0).then_some(found))
    }
}

fn add_multiple(ring: &Ring, row: &mut [Entry], factor: &Entry, other: &[Entry]) -> Checked<()> {
    for (entry, other) in row.iter_mut().zip(other) {
        *entry = &*entry + times(ring, factor, other)?;
    }
    Ok(())
}
