//! Random matrices of the kinds that hypotheses ask for.
//!
//! Linear hypotheses are solved, so the kinds here aim at the others: low rank, idempotent,
//! nilpotent, normal, unitary, or made from a matrix that was chosen before.

use fastrand::Rng;

use super::matrix::{Matrix, Shape};
use super::ring::Ring;

pub struct Sampler<'a> {
    pub ring: &'a Ring,
    pub random: Rng,
    /// Whether entries may be larger than 2.
    pub is_bold: bool,
}

/// A set of matrices that is closed under products.
#[derive(Clone, Copy)]
pub enum Pattern {
    Any,
    Triangular,
    Nilpotent,
    NoLastRow,
    NoFirstColumn,
    /// The multiples of a number.
    Multiples(i64),
}

impl Pattern {
    pub fn random(random: &mut Rng) -> Self {
        match random.u32(..10) {
            0 | 1 => Self::Triangular,
            2 | 3 => Self::Nilpotent,
            4 => Self::NoLastRow,
            5 => Self::NoFirstColumn,
            6 => Self::Multiples(random.i64(2..=3)),
            _ => Self::Any,
        }
    }
}

impl Sampler<'_> {
    pub fn one_in(&mut self, cases: u32) -> bool {
        self.random.u32(..cases) == 0
    }

    fn scalar(&mut self) -> i64 {
        let value = if self.is_bold && self.random.bool() {
            let range = if self.ring.is_finite() { self.ring.modulus } else { 4 };
            self.random.i64(1..range) * if self.random.bool() { 1 } else { -1 }
        } else {
            [1, 1, 1, 1, 1, -1, -1, 2][self.random.usize(..8)]
        };
        self.ring.reduce(value.into())
    }

    /// Random entries in the places that `keep` accepts.
    fn filled(
        &mut self,
        shape: Shape,
        mut keep: impl FnMut(&mut Rng, usize, usize) -> bool,
    ) -> Matrix {
        let mut matrix = Matrix::zero(self.ring, shape);
        let size = shape.0 * shape.1;
        self.ring.charge(20 + 12 * size);
        for at in 0..size {
            if keep(&mut self.random, at / shape.1, at % shape.1) {
                let parts = if self.ring.gaussian { self.random.u32(..5) } else { 0 };
                if parts < 2 || parts == 4 {
                    matrix.entries[at] = self.scalar();
                }
                if parts >= 2 {
                    matrix.entries[size + at] = self.scalar();
                }
            }
        }
        matrix
    }

    pub fn sparse(&mut self, shape: Shape) -> Matrix {
        let density = self.random.u32(3..=9);
        self.filled(shape, |random, _, _| random.u32(..10) < density)
    }

    pub fn patterned(&mut self, shape: Shape, pattern: Pattern) -> Matrix {
        let is_free = |row, column| match pattern {
            Pattern::Triangular => row <= column,
            Pattern::Nilpotent => row < column,
            Pattern::NoLastRow => row + 1 < shape.0,
            _ => column > 0,
        };
        match pattern {
            Pattern::Any => self.matrix(shape, &[]),
            Pattern::Multiples(factor) => self.sparse(shape).scaled(self.ring, factor),
            _ => self
                .filled(shape, |random, row, column| is_free(row, column) && random.u32(..3) > 0),
        }
    }

    fn diagonal(&mut self, shape: Shape) -> Matrix {
        self.filled(shape, |random, row, column| row == column && random.u32(..4) > 0)
    }

    /// A diagonal matrix whose entries are drawn from `values`.
    fn spectrum(&mut self, shape: Shape, values: &[i64]) -> Matrix {
        let mut matrix = Matrix::zero(self.ring, shape);
        for at in 0..shape.0.min(shape.1) {
            let value = values[self.random.usize(..values.len())];
            matrix.entries[at * shape.1 + at] = self.ring.reduce(value.into());
        }
        matrix
    }

    fn permutation(&mut self, size: usize) -> Matrix {
        let mut columns: Vec<_> = (0..size).collect();
        self.random.shuffle(&mut columns);
        let mut matrix = Matrix::zero(self.ring, (size, size));
        for (row, column) in columns.into_iter().enumerate() {
            let part = usize::from(self.ring.gaussian && self.one_in(3)) * size * size;
            let sign = if self.one_in(4) { -1 } else { 1 };
            matrix.entries[part + row * size + column] = self.ring.reduce(sign);
        }
        matrix
    }

    fn projection(&mut self, size: usize) -> Matrix {
        let ring = self.ring;
        let vector = self.filled((size, 1), |random, _, _| random.u32(..5) > 0);
        let row = vector.adjoint(ring);
        let length = row.times(ring, &vector).entries[0];
        match ring.inverse(length) {
            Some(inverse) if self.one_in(4) || size > 2 && self.one_in(3) => {
                Matrix::identity(ring, (size, size)).plus(ring, -inverse, &vector.times(ring, &row))
            }
            Some(inverse) if !self.one_in(4) => vector.times(ring, &row).scaled(ring, inverse),
            _ => self.spectrum((size, size), &[0, 1]),
        }
    }

    pub fn unitary(&mut self, size: usize) -> Matrix {
        let (ring, permutation) = (self.ring, self.permutation(size));
        if self.random.bool() {
            return permutation;
        }
        let reflection =
            Matrix::identity(ring, (size, size)).plus(ring, -2, &self.projection(size));
        permutation.times(ring, &reflection)
    }

    /// `S matrix S^-1` for a product `S` of elementary matrices.
    fn similar(&mut self, mut matrix: Matrix) -> Matrix {
        let (ring, size) = (self.ring, matrix.shape.0);
        for _ in 0..self.random.usize(..=size) {
            let (row, column) = (self.random.usize(..size), self.random.usize(..size));
            let step = self.filled(matrix.shape, |_, i, j| i != j && (i, j) == (row, column));
            let side = |sign| Matrix::identity(ring, step.shape).plus(ring, sign, &step);
            matrix = side(1).times(ring, &matrix).times(ring, &side(-1));
        }
        matrix
    }

    /// A matrix of any kind. `earlier` are the matrices that have been chosen so far.
    pub fn matrix(&mut self, shape: Shape, earlier: &[&Matrix]) -> Matrix {
        let (ring, (rows, columns)) = (self.ring, shape);
        if rows * columns == 0 {
            return Matrix::zero(ring, shape);
        }
        match self.random.u32(..if rows == columns && rows > 1 { 32 } else { 20 }) {
            0 => Matrix::identity(ring, shape).scaled(ring, self.random.i64(0..=1)),
            1 => self.diagonal(shape),
            2..=4 => {
                let rank = self.random.usize(1..rows.min(columns).max(2));
                self.sparse((rows, rank)).times(ring, &self.sparse((rank, columns)))
            }
            5 => self.permutation(rows).times(ring, &self.diagonal(shape)),
            6 | 7 => {
                let (left, right) = (self.unitary(rows), self.unitary(columns));
                let middle = self.spectrum(shape, &[1, 1, 0]);
                left.times(ring, &middle).times(ring, &right)
            }
            8..=11 if !earlier.is_empty() => {
                let other = earlier[self.random.usize(..earlier.len())];
                self.relative(shape, other)
            }
            12 if ring.is_finite() => self.sparse(shape).scaled(ring, self.divisor()),
            20.. => self.square(rows),
            _ => self.sparse(shape),
        }
    }

    /// A positive semidefinite matrix, or an earlier matrix plus one.
    pub fn positive(&mut self, size: usize, earlier: &[&Matrix]) -> Matrix {
        let (ring, rank) = (self.ring, self.random.usize(1..=size));
        let factor = self.sparse((size, rank));
        let square = factor.times(ring, &factor.adjoint(ring));
        let other = self.random.choice(earlier).filter(|other| other.shape == square.shape);
        match (self.random.u32(..6), other) {
            (0 | 1, Some(other)) => square.plus(ring, 1, other),
            (2, _) => square.plus(ring, 1, &Matrix::identity(ring, (size, size))),
            (3, _) => self.spectrum((size, size), &[0, 1, 1, 2, 3, 4]),
            _ => square,
        }
    }

    /// A divisor of the modulus.
    fn divisor(&mut self) -> i64 {
        let guess = self.random.i64(2..10).pow(self.random.u32(1..4));
        let divisor = self.ring.generator(guess).0;
        if self.one_in(3) { self.ring.modulus / divisor } else { divisor }
    }

    fn square(&mut self, size: usize) -> Matrix {
        let (ring, shape) = (self.ring, (size, size));
        match self.random.u32(..12) {
            0..=2 => self.projection(size),
            3..=5 => {
                let values: &[i64] = if self.one_in(4) { &[1, -1, 0] } else { &[0, 1] };
                let spectrum = self.spectrum(shape, values);
                self.similar(spectrum)
            }
            6 | 7 => {
                let chain = self.random.bool();
                let nilpotent = self.filled(shape, |random, row, column| {
                    if chain {
                        column == row + 1 && random.u32(..6) > 0
                    } else {
                        row < column && random.bool()
                    }
                });
                let shift = match self.random.u32(..4) {
                    0 => self.diagonal(shape),
                    1 => Matrix::identity(ring, shape),
                    _ => Matrix::zero(ring, shape),
                };
                self.similar(nilpotent.plus(ring, 1, &shift))
            }
            8 => self.unitary(size),
            9 => {
                let part = self.sparse(shape);
                let sign = if self.random.bool() { 1 } else { -1 };
                let normal = part.adjoint(ring).plus(ring, sign, &part);
                normal.plus(ring, self.random.i64(0..=1), &Matrix::identity(ring, shape))
            }
            10 => {
                let projection = self.projection(size);
                projection.times(ring, &self.sparse(shape)).times(ring, &projection)
            }
            _ => {
                let factor = self.sparse(shape);
                factor.times(ring, &factor.adjoint(ring))
            }
        }
    }

    fn relative(&mut self, shape: Shape, other: &Matrix) -> Matrix {
        let (ring, (rows, columns)) = (self.ring, shape);
        let flip = other.shape != shape && other.shape == (columns, rows) || self.one_in(4);
        let other = if flip { other.adjoint(ring) } else { other.clone() };
        if other.shape == shape && self.random.bool() {
            return match self.random.u32(..5) {
                0 => other.scaled(ring, self.scalar()),
                1 => Matrix::identity(ring, shape).plus(ring, -1, &other),
                2 => self.unitary(rows).times(ring, &other),
                3 => other.times(ring, &self.unitary(columns)),
                _ => other.plus(ring, 1, &self.matrix(shape, &[])),
            };
        }
        let skip_left = self.random.bool();
        let mut side = |shape: Shape, may_skip: bool| {
            if may_skip && shape.0 == shape.1 {
                Matrix::identity(ring, shape)
            } else {
                self.matrix(shape, &[])
            }
        };
        let left = side((rows, other.shape.0), skip_left);
        let right = side((other.shape.1, columns), !skip_left);
        left.times(ring, &other).times(ring, &right)
    }
}
