//! Arithmetic on operators between direct sums, entry by entry.

use std::convert::Infallible;

use kernel::statement::{Grid, Involution};

use super::alphabet::{Alphabet, Matrix, UNIT};
use crate::algebra::{Object, Polynomial, Word};

pub fn build(
    rows: &[Object],
    columns: &[Object],
    mut entry: impl FnMut(usize, usize) -> Polynomial,
) -> Matrix {
    let Ok(matrix) = Grid::build(rows.to_vec(), columns.to_vec(), |row, column| {
        Ok::<_, Infallible>(entry(row, column))
    });
    matrix
}

pub fn scalar(value: Polynomial) -> Matrix {
    Grid::single(value, UNIT, UNIT)
}

pub fn zero(rows: &[Object], columns: &[Object]) -> Matrix {
    build(rows, columns, |_, _| Polynomial::zero())
}

pub fn identity(summands: &[Object]) -> Matrix {
    build(
        summands,
        summands,
        |row, column| if row == column { Polynomial::one() } else { Polynomial::zero() },
    )
}

pub fn difference(left: &Matrix, right: &Matrix) -> Matrix {
    build(&left.rows, &left.columns, |row, column| left.get(row, column) - right.get(row, column))
}

pub fn product(alphabet: &Alphabet, left: &Matrix, right: &Matrix) -> Matrix {
    build(&left.rows, &right.columns, |row, column| {
        alphabet.canonical(
            (0..left.columns.len()).map(|at| left.get(row, at) * right.get(at, column)).sum(),
        )
    })
}

pub fn image(alphabet: &Alphabet, of: &Matrix, involution: Involution) -> Matrix {
    of.image(involution, |entry| alphabet.image(entry, Some(involution)))
}

/// The trace of a square matrix, if traces are in use.
pub fn trace(alphabet: &Alphabet, of: &Matrix) -> Option<Polynomial> {
    of.rows.iter().enumerate().map(|(at, &object)| alphabet.trace(of.get(at, at), object)).sum()
}

/// The entries in these rows and columns, in this order.
pub fn select(of: &Matrix, rows: &[usize], columns: &[usize]) -> Matrix {
    let objects =
        |all: &[Object], places: &[usize]| places.iter().map(|&at| all[at]).collect::<Vec<_>>();
    build(&objects(&of.rows, rows), &objects(&of.columns, columns), |row, column| {
        of.get(rows[row], columns[column]).clone()
    })
}

pub fn is_zero(of: &Matrix) -> bool {
    of.entries.iter().all(Polynomial::is_zero)
}

pub fn negated(of: &Matrix) -> Matrix {
    of.map(|entry| -entry)
}

/// Whether two matrices have the same sort.
pub fn is_alike(this: &Matrix, that: &Matrix) -> bool {
    this.rows == that.rows && this.columns == that.columns
}

pub fn is_identity(of: &Matrix) -> bool {
    of.rows == of.columns && *of == identity(&of.rows)
}

/// The words of all entries.
pub fn words(of: &Matrix) -> impl Iterator<Item = &Word> + Clone {
    of.entries.iter().flat_map(Polynomial::terms).map(|(word, _)| word)
}
