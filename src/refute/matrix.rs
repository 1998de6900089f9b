//! Small dense matrices.
//!
//! Invariant: the entries are the real parts row by row and then, over a Gaussian ring, the
//! imaginary parts. They are also the matrix's coordinates in linear systems.

use kernel::statement::Involution;
use smallvec::SmallVec;

use super::ring::Ring;

const INLINE: usize = 9;

/// Rows and columns.
pub type Shape = (usize, usize);

#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub struct Matrix {
    pub shape: Shape,
    pub entries: SmallVec<[i64; INLINE]>,
}

impl Clone for Matrix {
    /// Copies the entries as one slice, which the derived `clone` does not.
    fn clone(&self) -> Self {
        Self::new(self.shape, &self.entries)
    }
}

pub fn coordinates(ring: &Ring, (rows, columns): Shape) -> usize {
    rows * columns * (1 + usize::from(ring.gaussian))
}

pub fn is_zero(vector: &[i64]) -> bool {
    vector.iter().all(|&x| x == 0)
}

/// A row times a column whose entries lie `stride` apart.
#[inline]
fn dot(row: &[i64], column: &[i64], stride: usize) -> i128 {
    let mut sum = 0;
    for (at, &x) in row.iter().enumerate() {
        sum += i128::from(x) * i128::from(column[at * stride]);
    }
    sum
}

impl Matrix {
    pub fn new(shape: Shape, entries: &[i64]) -> Self {
        let entries = SmallVec::from_slice(entries);
        Self { shape, entries }
    }

    pub fn zero(ring: &Ring, shape: Shape) -> Self {
        ring.charge(15);
        let entries = match coordinates(ring, shape) {
            length @ ..=INLINE => SmallVec::from_buf_and_len([0; INLINE], length),
            length => SmallVec::from_vec(vec![0; length]),
        };
        Self { shape, entries }
    }

    /// Ones on the diagonal, whether or not the shape is square.
    pub fn identity(ring: &Ring, shape: Shape) -> Self {
        let mut identity = Self::zero(ring, shape);
        for at in 0..shape.0.min(shape.1) {
            identity.entries[at * shape.1 + at] = 1;
        }
        identity
    }

    pub fn is_zero(&self) -> bool {
        is_zero(&self.entries)
    }

    pub fn plus(mut self, ring: &Ring, factor: i64, other: &Self) -> Self {
        ring.add_multiple(&mut self.entries, factor, &other.entries);
        self
    }

    pub fn scaled(mut self, ring: &Ring, factor: i64) -> Self {
        ring.scale(&mut self.entries, factor);
        self
    }

    pub fn times(&self, ring: &Ring, right: &Self) -> Self {
        let ((rows, inner), columns) = (self.shape, right.shape.1);
        let mut product = Self::zero(ring, (rows, columns));
        ring.charge((rows * columns * (2 + inner)) << (2 * usize::from(ring.gaussian)));
        let size = rows * columns;
        if inner == 0 || size == 0 {
            return product;
        }
        let (a, a_imaginary) = self.entries.split_at(rows * inner);
        let (b, b_imaginary) = right.entries.split_at(inner * columns);
        let entries = product.entries.as_mut_slice();
        for row in 0..rows {
            let of_row = row * inner..(row + 1) * inner;
            let a = &a[of_row.clone()];
            if !ring.gaussian && is_zero(a) {
                continue;
            }
            for column in 0..columns {
                let (at, b) = (row * columns + column, &b[column..]);
                if ring.gaussian {
                    let (c, d) = (&a_imaginary[of_row.clone()], &b_imaginary[column..]);
                    entries[at] = ring.reduce(dot(a, b, columns) - dot(c, d, columns));
                    entries[size + at] = ring.reduce(dot(a, d, columns) + dot(c, b, columns));
                } else {
                    entries[at] = ring.reduce(dot(a, b, columns));
                }
            }
        }
        product
    }

    pub fn image(&self, ring: &Ring, involution: Involution) -> Self {
        let (rows, columns) = self.shape;
        let mut image = self.clone();
        ring.charge(15 + 2 * self.entries.len());
        if involution.reverses() {
            image.shape = (columns, rows);
            for start in [0, rows * columns].into_iter().take(1 + usize::from(ring.gaussian)) {
                for row in 0..rows {
                    for column in 0..columns {
                        image.entries[start + column * rows + row] =
                            self.entries[start + row * columns + column];
                    }
                }
            }
        }
        if ring.gaussian && involution != Involution::Transpose {
            ring.scale(&mut image.entries[rows * columns..], -1);
        }
        image
    }

    pub fn adjoint(&self, ring: &Ring) -> Self {
        self.image(ring, Involution::Adjoint)
    }
}
